//! Reading printed ISBNs beside the barcodes.
//!
//! The worker measures the picture's motion, which is quick. A thread of its own reads the print. The worker waits for
//! it only in a still picture, and in a clip with no preview, so that every run is the same.

use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::Event;
use super::event::describe_panic;
use crate::barcode::{Barcode, Report};
use crate::panics::contain;
use crate::printed::{IsbnReader, Page};
use crate::source::{Frame, Kind, Spec};
use crate::track::{Finding, Odometer, PrintTracker};

/// A frame's page, or why it was lost.
pub type Look = Result<Page, String>;

/// The worker's end of the print thread. Dropping it stops the thread.
pub struct PrintChannel {
    pub tracker: PrintTracker,
    odometer: Odometer,
    frames: Sender<(Frame, Vec<Barcode>)>,
    pub looks: Receiver<Look>,
    kind: Kind,
    has_preview: bool,
}

impl PrintChannel {
    pub fn start(spec: &Spec, has_preview: bool) -> Self {
        let ((frames, waiting), (sender, looks)) = (unbounded(), unbounded());
        thread::spawn(move || read_all(&waiting, &sender));
        let odometer = Odometer::new(Duration::ZERO);
        Self { tracker: PrintTracker::default(), odometer, frames, looks, kind: spec.kind(), has_preview }
    }

    /// Takes the next frame, with its barcodes.
    pub fn follow(&mut self, frame: &Frame, report: &Report) -> Option<Event> {
        if self.kind == Kind::Still {
            self.frames.send((frame.clone(), report.barcodes.clone())).ok()?;
            return self.take_in(self.looks.recv().ok()?);
        }
        let moment = (frame.index, frame.timestamp, (frame.width(), frame.height()));
        if frame.is_repeat || !self.tracker.wants_motion(report) {
            self.tracker.pass(report, moment);
            return None;
        }
        let grey = frame.grey().ok()?;
        let pose = self.odometer.follow(grey, frame.timestamp)?;
        if self.tracker.follow(pose, report, moment) {
            self.frames.send((frame.clone(), Vec::new())).ok()?;
        }
        if self.has_preview { None } else { self.flush() }
    }

    /// In a clip, waits for the frame that is being read.
    pub fn flush(&mut self) -> Option<Event> {
        let is_awaited = self.kind == Kind::Clip && self.tracker.is_looking();
        self.take_in(is_awaited.then(|| self.looks.recv())?.ok()?)
    }

    pub fn take_in(&mut self, look: Look) -> Option<Event> {
        let warning = look.as_ref().err().cloned().map(Event::Warning);
        let page = look.unwrap_or_default();
        let finding = match self.kind {
            Kind::Still => self.tracker.take_in_picture(&page),
            _ => self.tracker.take_in(&page),
        };
        warning.or(finding.map(|finding| match finding {
            Finding::Scan(scan) => Event::Scan(scan),
            Finding::Choice(isbns) => Event::Choice(isbns),
        }))
    }
}

fn read_all(frames: &Receiver<(Frame, Vec<Barcode>)>, looks: &Sender<Look>) {
    let mut reader = IsbnReader::default();
    for (frame, barcodes) in frames {
        let page =
            contain(|| frame.grey().map(|grey| reader.read(grey, &barcodes, None)).unwrap_or_default());
        if looks.send(page.map_err(|panic| describe_panic(&panic))).is_err() {
            return;
        }
    }
}
