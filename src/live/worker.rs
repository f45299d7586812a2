//! The worker thread: scans the newest frame, tracks what it finds, and passes on the events.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, at, never, select_biased};

use super::decoder::Decoder;
use super::meter::Meter;
use super::print::PrintChannel;
use super::spines::SpineChannel;
use super::watchdog::Watchdog;
use super::{Event, Inspection, Latest, Overlay, ScanSettings, Stats, Viewer};
use crate::barcode::Report;
use crate::source::{Frame, Kind, Spec};
use crate::track::{Settled, Tracker};

pub enum Command {
    Read(ScanSettings),
    Pause(bool),
    DismissMissed,
    Choose(Option<String>),
}

/// The state of the worker thread.
pub struct Worker {
    events: Sender<Event>,
    viewer: Option<Viewer>,
    spec: Spec,
    decoder: Decoder,
    spines: Option<SpineChannel>,
    print: Option<PrintChannel>,
    /// For the capture thread: the longest exposure that a walk allows.
    exposures: Latest<Option<Duration>>,
    /// For the capture thread: whether frames that look like the last one may be repeats of it.
    rests: Latest<bool>,
    meter: Meter,
    /// Only cameras and streams are watched.
    watchdog: Option<Watchdog>,
    /// The last frame. A still is read again when the settings change, and any frame when tracing begins.
    picture: Option<Frame>,
    /// The values already announced from that picture.
    announced: Vec<String>,
    /// What the barcodes gave last, and that with the spine labels and the printed ISBNs.
    barcodes: (Overlay, Stats),
    shown: (Overlay, Stats),
}

impl Worker {
    pub fn new(
        spec: &Spec,
        settings: ScanSettings,
        events: Sender<Event>,
        viewer: Option<Viewer>,
        exposures: Latest<Option<Duration>>,
        rests: Latest<bool>,
    ) -> Self {
        let start = |spines| SpineChannel::start(spec, viewer.is_some(), spines, exposures.clone());
        Self {
            spines: settings.spines.clone().map(start),
            print: settings.printed.then(|| PrintChannel::start(spec, viewer.is_some())),
            exposures,
            rests,
            events,
            viewer,
            spec: spec.clone(),
            decoder: Decoder::new(settings),
            meter: Meter::default(),
            watchdog: Watchdog::of(spec),
            picture: None,
            announced: Vec::new(),
            barcodes: Default::default(),
            shown: Default::default(),
        }
    }

    /// Works until `commands` is closed, and sleeps whenever there is nothing to do.
    pub fn run(
        mut self,
        commands: &Receiver<Command>,
        mut captured: Receiver<Event>,
        mut frames: Receiver<Frame>,
    ) {
        let choices = if let Spec::Phone(link) = &self.spec { link.choices() } else { never() };
        loop {
            let stall = self.watchdog.as_ref().and_then(Watchdog::deadline).map_or_else(never, at);
            let spines = self.spines.as_ref().map_or_else(never, |spines| spines.outcomes.clone());
            let looks = self.print.as_ref().map_or_else(never, |print| print.looks.clone());
            select_biased! {
                recv(commands) -> command => match command {
                    Ok(command) => self.handle(command),
                    Err(_) => return self.flush(),
                },
                recv(captured) -> event => match event {
                    Ok(event) => self.relay(event, &frames),
                    Err(_) => captured = never(),
                },
                recv(spines) -> outcome => match outcome {
                    Ok(outcome) => self.with_spines(|spines| spines.take_in(outcome)),
                    Err(_) => self.spines = None,
                },
                recv(looks) -> look => match look {
                    Ok(look) => self.with_print(|print| print.take_in(look)),
                    Err(_) => self.print = None,
                },
                recv(choices) -> isbn => self.handle(Command::Choose(isbn.unwrap_or_default())),
                recv(frames) -> frame => match frame {
                    Ok(frame) => self.scan(frame),
                    Err(_) => frames = never(),
                },
                recv(stall) -> _ => if let Some(event) = self.watchdog.as_ref().map(Watchdog::stalled) {
                    self.relay(event, &frames);
                },
            }
        }
    }

    fn handle(&mut self, command: Command) {
        match command {
            Command::Read(settings) => {
                let begins_tracing = settings.traced && !self.decoder.settings.traced;
                if settings.spines != self.decoder.settings.spines {
                    self.with_spines(SpineChannel::flush);
                    let (has_preview, exposures) = (self.viewer.is_some(), self.exposures.clone());
                    let start = |spines| SpineChannel::start(&self.spec, has_preview, spines, exposures);
                    self.spines = settings.spines.clone().map(start);
                }
                if settings.printed != self.decoder.settings.printed {
                    self.print =
                        settings.printed.then(|| PrintChannel::start(&self.spec, self.viewer.is_some()));
                }
                self.refresh();
                self.decoder.restart(settings);
                match self.picture.clone() {
                    Some(picture) if self.spec.kind() == Kind::Still => self.scan(picture),
                    // A paused or finished feed sends no other frame to inspect.
                    Some(frame) if begins_tracing => {
                        self.decoder.read(frame, false).into_iter().for_each(|it| self.hand_over(it));
                    }
                    _ => {}
                }
            }
            Command::Pause(paused) => {
                if let Some(watchdog) = &mut self.watchdog {
                    watchdog.pause(paused, Instant::now());
                }
                self.flush();
            }
            Command::DismissMissed => {
                self.decoder.feed.tracker.dismiss_missed();
                self.show(self.decoder.feed.tracker.overlay(), self.shown.1);
            }
            Command::Choose(isbn) => {
                self.with_print(|print| print.tracker.choose(isbn.as_deref()).map(Event::Scan))
            }
        }
    }

    /// Passes on the capture thread's events, after the scans of the frames that came before it.
    fn relay(&mut self, event: Event, frames: &Receiver<Frame>) {
        if matches!(event, Event::Ended(_) | Event::Fault(_)) {
            if let Ok(frame) = frames.try_recv() {
                self.scan(frame);
            }
            self.flush();
        }
        self.send(event);
    }

    fn scan(&mut self, frame: Frame) {
        let start = Instant::now();
        let is_still = self.spec.kind() == Kind::Still;
        // A repeat that was already on its way is no second look.
        if frame.is_repeat && !self.is_resting() {
            return self.rests.put(false);
        }
        self.picture = self.viewer.is_some().then(|| frame.clone());
        let inspection = match self.decoder.read(frame, is_still) {
            Ok(inspection) => inspection,
            Err(cause) => return self.send(Event::Warning(cause)),
        };
        if self.watchdog.as_mut().is_some_and(|watchdog| watchdog.fed(start)) {
            self.send(Event::Recovered);
        }
        let Inspection { frame, report, .. } = &inspection;
        if let Some(print) = &mut self.print {
            print.tracker.set_still(self.spec.kind() == Kind::Feed && self.decoder.feed.is_resting());
        }
        let stats = self.meter.count(frame.index, start.elapsed(), start);
        let stats =
            Stats { awaited_frame: matches!(self.spec, Spec::Phone(_)).then_some(frame.index), ..stats };
        let size = (frame.width(), frame.height());
        if is_still {
            self.show(Overlay::of_report(report), Stats { decode_time: start.elapsed(), ..Stats::default() });
            self.announce_picture(report, size);
            self.with_print(|print| print.follow(frame, report));
            self.with_spines(|spines| spines.read_picture(frame));
        } else {
            let settled = self.decoder.feed.tracker.update(report, frame.index, frame.timestamp, size);
            self.announce(settled);
            let printed = self.print.as_mut().and_then(|print| print.follow(frame, report));
            let events = self.spines.as_mut().map(|spines| spines.follow(frame));
            events.into_iter().flatten().chain(printed).for_each(|event| self.send(event));
            if self.viewer.is_some() {
                self.show(self.decoder.feed.tracker.overlay(), stats);
            }
        }
        // Capture may have seen a change since it made a repeat, so that can end a rest but not begin one.
        let is_resting = self.is_resting();
        if !(frame.is_repeat && is_resting) {
            self.rests.put(is_resting);
        }
        self.hand_over(inspection);
    }

    /// Spine labels add up frames, and the inspector shows each. A clip must not depend on the threads' timing.
    fn is_resting(&self) -> bool {
        let wants_every_frame = self.spines.is_some() || self.decoder.settings.traced;
        let wants_print = self.print.as_ref().is_some_and(|print| print.tracker.wants_frame());
        self.spec.kind() == Kind::Feed && !wants_every_frame && !wants_print && self.decoder.feed.is_resting()
    }

    fn hand_over(&self, inspection: Inspection) {
        if let Some(viewer) = self.viewer.as_ref().filter(|_| inspection.trace.is_on()) {
            viewer.inspections.put(inspection);
            (viewer.wake)();
        }
    }

    fn announce_picture(&mut self, report: &Report, size: (u32, u32)) {
        let mut scans = Tracker::scans_of_picture(report, size);
        scans.retain(|scan| !self.announced.contains(&scan.barcode.text));
        self.announced.extend(scans.iter().map(|scan| scan.barcode.text.clone()));
        self.announce(Settled { scans, missed: Vec::new() });
    }

    /// No frame will come for a while, so nothing should be left waiting for one.
    fn flush(&mut self) {
        self.meter.interrupt();
        let settled = self.decoder.feed.tracker.flush();
        if !settled.missed.is_empty() {
            self.show(self.decoder.feed.tracker.overlay(), self.shown.1);
        }
        self.announce(settled);
        self.with_print(PrintChannel::flush);
        self.with_spines(SpineChannel::flush);
    }

    /// If spine labels are read: does something with their thread, and passes on what comes of it.
    fn with_spines(&mut self, action: impl FnOnce(&mut SpineChannel) -> Vec<Event>) {
        let Some(events) = self.spines.as_mut().map(action) else { return };
        self.refresh();
        events.into_iter().for_each(|event| self.send(event));
    }

    /// The same for printed ISBNs.
    fn with_print(&mut self, action: impl FnOnce(&mut PrintChannel) -> Option<Event>) {
        let Some(event) = self.print.as_mut().map(action) else { return };
        self.refresh();
        event.into_iter().for_each(|event| self.send(event));
    }

    fn announce(&mut self, Settled { mut scans, missed }: Settled) {
        if let Some(print) = &mut self.print {
            scans = scans.into_iter().filter_map(|scan| print.tracker.reconcile(scan)).collect();
        }
        let scans = scans.into_iter().map(Event::Scan);
        scans.chain(missed.into_iter().map(Event::Missed)).for_each(|event| self.send(event));
    }

    fn show(&mut self, overlay: Overlay, stats: Stats) {
        self.barcodes = (overlay, stats);
        self.refresh();
    }

    fn refresh(&mut self) {
        let (mut overlay, stats) = self.barcodes.clone();
        overlay.spines = self.spines.as_ref().map(SpineChannel::view).unwrap_or_default();
        if let Some(print) = &self.print {
            print.tracker.draw(&mut overlay);
        }
        let view = (overlay, stats);
        if let Some(viewer) = self.viewer.as_ref().filter(|_| view != self.shown) {
            self.shown.clone_from(&view);
            viewer.overlays.put(view);
            (viewer.wake)();
        }
    }

    fn send(&mut self, event: Event) {
        let is_new = self.watchdog.as_mut().is_none_or(|watchdog| watchdog.is_new(&event, Instant::now()));
        if is_new
            && self.events.send(event).is_ok()
            && let Some(viewer) = &self.viewer
        {
            (viewer.wake)();
        }
    }
}
