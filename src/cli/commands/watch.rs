//! `barlens watch`: the live pipeline in the terminal.

use std::io;
use std::path::Path;
use std::time::Duration;

use crossbeam_channel::{Receiver, never, select_biased, unbounded};

use crate::barcode::{Effort, Options};
use crate::cli::advice::Adviser;
use crate::cli::args::LiveArgs;
use crate::cli::output::{Status, message};
use crate::cli::shelf_args::{ShelfArgs, Shelves};
use crate::cli::{interrupt, phone};
use crate::desktop::DesktopError;
use crate::inventory::shelf_list::Pick;
use crate::lists::store::Store;
use crate::lists::{OpenList, SPINE_PREFIX};
use crate::live::{
    Confirmed, Event, Input, Origin, Overlay, Pipeline, ScanSettings, SpineSettings, Stats, Viewer,
};
use crate::phone::Screen;
use crate::printed::PrintedIsbn;
use crate::session::{Announced, Announcement, Catalog, Command, Job, Outcome, Session};
use crate::source::demo::Part;
use crate::source::phone::Request;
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
    let watch = Watch::open(&args.live, shelves, db)?;
    Watch { oneshot: args.oneshot, ..watch }.run(&quit)
}

/// What `barlens` does with no display. As in the window, the demo stands in for a missing camera.
pub fn run_instead_of_window(
    args: &LiveArgs,
    shelves: Shelves,
    db: Option<&Path>,
    quit: &Receiver<()>,
) -> anyhow::Result<Status> {
    let spines = shelves.spines.clone();
    match Watch::open(args, shelves, db)?.run(quit) {
        Err(error) if args.source.is_none() && error.is::<SourceError>() => {
            message(error);
            message("Running the demo instead. Its books are drawn, so their values are kept off stdout.");
            let session = Session::new(Catalog::new(OpenList::in_memory("Scans")), Job::Books, || {});
            let watch = Watch::new(args, spines, session);
            Watch { spec: Spec::Demo(Part::Whole), origin: Origin::StandIn, ..watch }.run(quit)
        }
        outcome => outcome,
    }
}

struct Watch<'a> {
    args: &'a LiveArgs,
    spines: Option<SpineSettings>,
    session: Session,
    adviser: Adviser,
    spec: Spec,
    /// A demo that was asked for counts as real, so that scripts and typing can be tried with it.
    origin: Origin,
    phone: Option<Screen>,
    oneshot: bool,
    has_opened: bool,
    has_scanned: bool,
    has_lost_frames: bool,
}

impl<'a> Watch<'a> {
    /// Fails now, and not at the first scan, if the database or the desktop refuses.
    fn open(args: &'a LiveArgs, mut shelves: Shelves, db: Option<&Path>) -> anyhow::Result<Self> {
        let picks = args.record.picks()?;
        if picks.iter().flatten().any(Pick::has_call_number) {
            shelves.spines.get_or_insert_with(|| SpineSettings::new(None));
        }
        let is_demo = args.source.as_ref().is_some_and(Spec::is_demo);
        if is_demo && args.record.list.is_some() {
            message("The demo's scans are not stored.");
        }
        let list = match args.record.list.as_ref().filter(|_| !is_demo) {
            Some(name) => OpenList::new(Store::open(db)?, name)?,
            None => OpenList::in_memory("Scans"),
        };
        let mut session = Session::new(Catalog::new(list), Job::Shelves, || {});
        session.try_send(Command::TakeStock(shelves.inventory.map(Box::new)))?;
        session.try_send(Command::Pick(picks))?;
        let actions = args.record.actions();
        session.try_send(Command::SetActions(actions))?;
        if shelves.spines.is_some() && (actions.copy || actions.typing.is_some()) {
            message("Only barcodes are typed or copied, and not spine labels.");
        }
        // A permission that the desktop remembers comes within the first wait.
        if let Err(question @ DesktopError::Unanswered) = session.permission(Duration::from_secs(1)) {
            message(question);
        }
        session.permission(Duration::MAX)?;
        Ok(Self::new(args, shelves.spines, session))
    }

    fn new(args: &'a LiveArgs, spines: Option<SpineSettings>, session: Session) -> Self {
        Self {
            args,
            spines,
            session,
            adviser: Adviser::default(),
            spec: args.source.clone().unwrap_or_default(),
            origin: Origin::Real,
            phone: None,
            oneshot: false,
            has_opened: false,
            has_scanned: false,
            has_lost_frames: false,
        }
    }

    fn run(mut self, quit: &Receiver<()>) -> anyhow::Result<Status> {
        let effort = if self.spec.kind() == Kind::Still { Effort::Max } else { Effort::Live };
        let settings = self.args.scanner.settings(Options::default().effort(effort), self.spines.clone());
        let opener = Input::opener_with(self.args.backend);
        let input = Input { mode: self.args.mode, opener, ..Input::new(self.spec.clone()) };
        let (mut pipeline, overlays, server) = match &self.spec {
            Spec::Phone(link) => {
                let server = phone::invite(link, self.args.listen)?;
                let screen = self.phone.insert(Screen::new(link.clone(), &self.session));
                screen.reads_spines = self.spines.is_some();
                screen.show_scans(&self.session);
                let viewer = Viewer::new(|| {});
                let overlays = viewer.overlays.receiver.clone();
                (Pipeline::start_viewed(input, settings.clone(), viewer), overlays, Some(server))
            }
            _ => (Pipeline::start(input, settings.clone()), never(), None),
        };
        let outcome = self.follow(&pipeline, &settings, &overlays, quit);
        self.phone = None;
        drop(server);
        let last_events = pipeline.finish();
        let status = outcome?;
        for scan in last_events.into_iter().filter_map(Event::into_scan) {
            self.announce(scan)?;
        }
        self.adviser.finish(self.session.inventory());
        for book in self.session.picks().iter().flat_map(|picks| &picks.books).filter(|book| !book.is_sighted)
        {
            message(format!("Not found: {} {}", book.name, book.place).trim_end());
        }
        Ok(status)
    }

    fn follow(
        &mut self,
        pipeline: &Pipeline,
        settings: &ScanSettings,
        overlays: &Receiver<(Overlay, Stats)>,
        quit: &Receiver<()>,
    ) -> anyhow::Result<Status> {
        let (events, requests) =
            (pipeline.events(), self.phone.as_ref().map_or_else(never, |it| it.link.requests()));
        while !self.has_enough() {
            let event = select_biased! {
                recv(quit) -> _ => break,
                recv(events) -> event => event.map_err(|_| anyhow::anyhow!("scanning stopped because of a bug in barlens"))?,
                recv(requests) -> request => {
                    if let Some(is_row_ended) = request.ok().and_then(|request| self.obey(request)) {
                        let spines = settings.spines.clone().filter(|_| !is_row_ended);
                        pipeline.set_scan_settings(ScanSettings { spines, ..settings.clone() });
                    }
                    continue;
                }
                recv(overlays) -> shown => {
                    if let (Some(phone), Ok((overlay, stats))) = (&mut self.phone, shown) {
                        self.session.look(&overlay.spines);
                        phone.show_marks(&overlay, &stats, &self.session);
                    }
                    continue;
                }
            };
            if let Some(status) = self.handle(event)? {
                return Ok(status);
            }
        }
        Ok(Status::Fine)
    }

    /// Says whether the row is ended, if that has changed. A request that fails ends nothing.
    fn obey(&mut self, request: (u64, Request)) -> Option<bool> {
        let phone = self.phone.as_mut()?;
        let was_row_ended = phone.is_row_ended;
        phone.obey(request, &mut self.session);
        while let Some(outcome) = self.session.next_outcome() {
            phone.take(&outcome, &self.session);
            if let Outcome::Advice(text) | Outcome::Warning(text) | Outcome::Failure(text) = outcome {
                message(text);
            }
        }
        phone.show_scans(&self.session);
        Some(phone.is_row_ended).filter(|&is_ended| is_ended != was_row_ended)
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
            Event::Scan(scan) => self.announce(Confirmed::Barcode(scan))?,
            Event::Choice(isbns) => self.name_choices(&isbns),
            Event::Spine(spine) => self.announce(Confirmed::Label(spine))?,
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

    fn announce(&mut self, scan: Confirmed) -> anyhow::Result<()> {
        let output = self.args.output;
        match &scan {
            _ if self.has_enough() => return Ok(()),
            Confirmed::Label(label) if self.oneshot && label.scan.value().is_none() => return Ok(()),
            // A printed line cannot be changed, and a second line would count the book twice.
            Confirmed::Barcode(late) if late.is_late_addon && (output.addons || output.json) => {
                let (addon, text) = (late.barcode.addon.as_deref().unwrap_or_default(), &late.barcode.text);
                message(format_args!("The add-on {addon} of {text} was read after its scan was printed."));
            }
            _ => {}
        }
        self.session.take(scan, self.origin);
        // The phone is told of a failure before that ends the program.
        let mut failure = None;
        while let Some(outcome) = self.session.next_outcome() {
            if let Some(phone) = &mut self.phone {
                phone.take(&outcome, &self.session);
            }
            match outcome {
                Outcome::Advice(text) | Outcome::Warning(text) => message(text),
                Outcome::Failure(text) => failure = Some(text),
                Outcome::Stored(scan, _) => self.print(&scan)?,
                Outcome::Signal(_) | Outcome::Cover(..) => {}
            }
        }
        if let Some(phone) = &mut self.phone {
            phone.show_scans(&self.session);
        }
        failure.map_or(Ok(()), |text| Err(anyhow::anyhow!(text)))
    }

    fn print(&mut self, announcement: &Announcement) -> io::Result<()> {
        let scan = &announcement.scan;
        self.has_scanned |= !matches!(scan, Announced::Label(record) if !record.is_read());
        match scan {
            _ if self.origin == Origin::Real => self.args.output.print_scan(announcement)?,
            Announced::Barcode(it) => {
                message(format_args!("demo: {}:{}", it.barcode.symbology, it.barcode.text))
            }
            Announced::Label(record) => message(format_args!("demo: {SPINE_PREFIX}{}", record.value)),
        }
        if let Announced::Barcode(it) = scan
            && let Some(lists) = self.session.also_in(&(&it.barcode).into())
        {
            message(format_args!("{} is already in {lists}.", it.barcode.text));
        }
        match (self.session.picks(), scan) {
            (Some(picks), _) if announcement.is_picked => {
                let next = picks
                    .next()
                    .map(|book| format!(" Next: {} {}", book.name, book.place))
                    .unwrap_or_default();
                message(
                    format!("Take this book: {} of {} found.{next}", picks.ticked(), picks.books.len())
                        .trim_end(),
                );
            }
            (None, Announced::Label(record)) if self.origin == Origin::Real => {
                self.adviser.note(record, self.session.inventory());
            }
            _ => {}
        }
        Ok(())
    }

    fn name_choices(&self, isbns: &[PrintedIsbn]) {
        let name = |it: &PrintedIsbn| format!("{} {}", it.barcode.text, it.note).trim_end().to_owned();
        let names = isbns.iter().map(name).collect::<Vec<_>>().join("; ");
        let lists = if isbns.len() > 1 { "lists several ISBNs" } else { "seems to list more than one ISBN" };
        let outcome = if self.phone.is_some() { "Choose one on the phone" } else { "None is stored" };
        message(format_args!("This page {lists}: {names}. {outcome}."));
    }

    fn has_enough(&self) -> bool {
        self.oneshot && self.has_scanned
    }
}
