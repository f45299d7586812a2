//! `barlens watch`: the live pipeline in the terminal.

use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use crossbeam_channel::{Receiver, never, select_biased, unbounded};

use crate::barcode::{Effort, Options};
use crate::catalog::store::Store;
use crate::catalog::{Code, OpenList, SPINE_PREFIX};
use crate::cli::advice::Adviser;
use crate::cli::args::LiveArgs;
use crate::cli::interrupt;
use crate::cli::output::{Status, message};
use crate::cli::phone::Phone;
use crate::cli::shelf_args::{ShelfArgs, Shelves};
use crate::desktop::{DesktopError, Signal};
use crate::live::{Event, Input, Pipeline, Scan, ScanSettings, Spine};
use crate::printed::PrintedIsbn;
use crate::record::Recorder;
use crate::record::spine::SpineRecord;
use crate::source::{Kind, SourceError, Spec};

#[derive(clap::Args)]
pub struct Args {
    /// Exit after one scan
    #[arg(short = '1', long)]
    oneshot: bool,

    #[command(flatten)]
    live: LiveArgs,

    #[command(flatten)]
    shelf: ShelfArgs,
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    let shelves = args.shelf.open()?;
    let (sender, quit) = unbounded();
    interrupt::notify(sender)?;
    Watch::new(&args.live, &shelves, args.oneshot).recording(db)?.run(&quit)
}

/// What `barlens` does with no display. As in the window, the demo stands in for a missing camera.
pub fn run_instead_of_window(
    args: &LiveArgs,
    shelves: &Shelves,
    db: Option<&Path>,
    quit: &Receiver<()>,
) -> anyhow::Result<Status> {
    match Watch::new(args, shelves, false).recording(db)?.run(quit) {
        Err(error) if args.source.is_none() && error.is::<SourceError>() => {
            message(error);
            message("Running the demo instead. Its books are drawn, so their values are kept off stdout.");
            Watch { spec: Spec::Demo, is_stand_in: true, ..Watch::new(args, shelves, false) }.run(quit)
        }
        outcome => outcome,
    }
}

struct Watch<'a> {
    args: &'a LiveArgs,
    shelves: &'a Shelves,
    adviser: Adviser<'a>,
    spec: Spec,
    list: Option<OpenList>,
    recorder: Recorder,
    phone: Option<Phone>,
    oneshot: bool,
    is_stand_in: bool,
    has_opened: bool,
    has_scanned: bool,
    has_lost_frames: bool,
}

impl<'a> Watch<'a> {
    fn new(args: &'a LiveArgs, shelves: &'a Shelves, oneshot: bool) -> Self {
        let spec = args.source.clone().unwrap_or_default();
        Self {
            args,
            shelves,
            adviser: Adviser::new(shelves.inventory.as_ref()),
            spec,
            list: None,
            recorder: Recorder::default(),
            phone: None,
            oneshot,
            is_stand_in: false,
            has_opened: false,
            has_scanned: false,
            has_lost_frames: false,
        }
    }

    /// Fails now, and not at the first scan, if the database or the desktop refuses.
    fn recording(mut self, db: Option<&Path>) -> anyhow::Result<Self> {
        let (flags, is_demo) = (&self.args.record, self.spec == Spec::Demo);
        if is_demo && flags.list.is_some() {
            message("The demo's scans are not stored.");
        }
        self.list = match flags.list.as_ref().filter(|_| !is_demo) {
            Some(name) => Some(OpenList::new(Store::open(db)?, name)?),
            // A repeat has its own beep, so the earlier scans must be known.
            None => (flags.actions().beep || matches!(self.spec, Spec::Phone(_)))
                .then(|| OpenList::in_memory("Scans")),
        };
        self.recorder.set_actions(flags.actions())?;
        if self.shelves.spines.is_some() && (flags.actions().copy || flags.actions().typing.is_some()) {
            message("Only barcodes are typed or copied, and not spine labels.");
        }
        // A permission that the desktop remembers comes within the first wait.
        if let Err(question @ DesktopError::Unanswered) = self.recorder.permission(Duration::from_secs(1)) {
            message(question);
        }
        self.recorder.permission(Duration::MAX)?;
        Ok(self)
    }

    fn run(mut self, quit: &Receiver<()>) -> anyhow::Result<Status> {
        let effort = if self.spec.kind() == Kind::Still { Effort::Max } else { Effort::Live };
        let options = self.args.scanner.apply(Options::default().effort(effort));
        let settings = ScanSettings {
            options,
            config: self.args.scanner.method.into(),
            traced: false,
            spines: self.shelves.spines.clone(),
            printed: self.args.scanner.printed,
        };
        let opener = Input::opener_with(self.args.backend);
        let input = Input { mode: self.args.mode, opener, ..Input::new(self.spec.clone()) };
        if let (Spec::Phone(link), Some(list)) = (&self.spec, &self.list) {
            self.phone = Some(Phone::start(link, self.args.listen, list, self.shelves.inventory.as_ref())?);
        }
        let mut pipeline = match &self.phone {
            Some(phone) => Pipeline::start_viewed(input, settings, phone.viewer.clone()),
            None => Pipeline::start(input, settings),
        };
        let outcome = self.follow(pipeline.events(), quit);
        self.phone = None;
        let last_events = pipeline.finish();
        let status = outcome?;
        for event in last_events {
            match event {
                _ if self.has_enough() => break,
                Event::Scan(scan) => self.announce(&scan)?,
                Event::Spine(spine) => self.announce_spine(spine)?,
                _ => {}
            }
        }
        self.adviser.finish();
        Ok(status)
    }

    fn follow(&mut self, events: &Receiver<Event>, quit: &Receiver<()>) -> anyhow::Result<Status> {
        let overlays = self.phone.as_ref().map_or_else(never, |phone| phone.viewer.overlays.receiver.clone());
        while !self.has_enough() {
            let event = select_biased! {
                recv(quit) -> _ => break,
                recv(events) -> event => event.map_err(|_| anyhow::anyhow!("scanning stopped because of a bug in barlens"))?,
                recv(overlays) -> shown => {
                    self.phone.iter().zip(&shown).for_each(|(phone, shown)| phone.show_marks(shown));
                    continue;
                }
            };
            if let Some(status) = self.handle(event)? {
                return Ok(status);
            }
        }
        Ok(Status::Fine)
    }

    /// Returns a status when the source has ended.
    fn handle(&mut self, event: Event) -> anyhow::Result<Option<Status>> {
        match event {
            Event::Opened(source) => {
                match (source.camera, &self.spec) {
                    _ if self.has_opened => {}
                    (Some((_, mode)), _) => {
                        message(format_args!("Watching \"{}\" at {mode}. Ctrl-C stops.", source.name));
                    }
                    (_, Spec::Stream(address)) => message(format_args!("Watching {address}. Ctrl-C stops.")),
                    _ => {}
                }
                self.has_opened = true;
            }
            Event::Controls(_) => {}
            Event::Scan(scan) => self.announce(&scan)?,
            Event::Choice(isbns) => self.name_choices(&isbns),
            Event::Spine(spine) => self.announce_spine(spine)?,
            Event::Missed(label) => message(format_args!("The label next to {} was not read.", label.beside)),
            Event::Setback(setback) => message(setback),
            Event::Warning(warning) => {
                self.has_lost_frames = true;
                message(warning);
            }
            Event::Fault(SourceError::Camera(error)) if error.is_wait() => message(error),
            Event::Fault(error) if self.has_opened => message(error),
            Event::Fault(error) | Event::Ended(Err(error)) => return Err(error.into()),
            Event::Recovered => message("The camera is back."),
            Event::Ended(Ok(())) if self.has_lost_frames => return Ok(Some(Status::Failed)),
            Event::Ended(Ok(())) if self.has_scanned => return Ok(Some(Status::Fine)),
            Event::Ended(Ok(())) => return Ok(Some(Status::NothingFound)),
        }
        Ok(None)
    }

    /// Every confirmed barcode passes through here, and nowhere else is the user told of it.
    fn announce(&mut self, scan: &Scan) -> anyhow::Result<()> {
        if scan.is_late_addon {
            return self.add_addon(&Code::from(&scan.barcode));
        }
        self.has_scanned = true;
        if self.is_stand_in {
            message(format_args!("demo: {}:{}", scan.barcode.symbology, scan.barcode.text));
            return Ok(());
        }
        let code = Code::from(&scan.barcode);
        let store = || self.list.as_mut().map_or(Ok(1), |list| list.add(&code)).map(Signal::of_copies);
        let recorded = self.recorder.record(&code, false, store);
        let (signal, refusal) = recorded.with_context(|| format!("{} was not saved", code.text))?;
        refusal.iter().for_each(message);
        if let (Some(phone), Some(list)) = (&mut self.phone, &self.list) {
            phone.show_scan(&code, signal, list);
            refusal.iter().for_each(|refusal| phone.screen.warn(&refusal.to_string()));
        }
        Ok(self.args.output.print_scan(&scan.barcode, scan.frame, scan.time)?)
    }

    /// The same for a spine label. Copies are the rule on a shelf, so none is signalled as a repeat.
    fn announce_spine(&mut self, Spine { scan, unique_row }: Spine) -> anyhow::Result<()> {
        let record = SpineRecord::new(scan, self.shelves.inventory.as_ref());
        if self.oneshot && !record.is_read() {
            return Ok(());
        }
        self.has_scanned |= record.is_read();
        if self.is_stand_in {
            message(format_args!("demo: {SPINE_PREFIX}{}", record.value));
            return Ok(());
        }
        let (code, signal) =
            (record.code(unique_row), if record.is_read() { Signal::New } else { Signal::Problem });
        let store = || self.list.as_mut().map_or(Ok(1), |list| list.add(&code)).map(|_| signal);
        self.recorder.record(&code, false, store).with_context(|| format!("{} was not saved", code.text))?;
        if let (Some(phone), Some(list)) = (&mut self.phone, &self.list) {
            phone.show_scan(&code, signal, list);
        }
        self.args.output.print_spine(&record)?;
        self.adviser.note(&record);
        Ok(())
    }

    fn name_choices(&self, isbns: &[PrintedIsbn]) {
        let name = |it: &PrintedIsbn| format!("{} {}", it.barcode.text, it.note).trim_end().to_owned();
        let names = isbns.iter().map(name).collect::<Vec<_>>().join("; ");
        let lists = if isbns.len() > 1 { "lists several ISBNs" } else { "seems to list more than one ISBN" };
        let outcome = if self.phone.is_some() { "Choose one on the phone" } else { "None is stored" };
        message(format_args!("This page {lists}: {names}. {outcome}."));
    }

    /// A printed line cannot be changed, and a second line would count the book twice.
    fn add_addon(&mut self, code: &Code) -> anyhow::Result<()> {
        let stored = self.list.as_mut().map_or(Ok(()), |list| list.add_addon(code));
        stored.with_context(|| format!("the add-on of {} was not saved", code.text))?;
        if let Some(addon) = code.addon.as_ref().filter(|_| self.args.output.addons || self.args.output.json)
        {
            message(format_args!("The add-on {addon} of {} was read after its scan was printed.", code.text));
        }
        Ok(())
    }

    fn has_enough(&self) -> bool {
        self.oneshot && self.has_scanned
    }
}
