//! Follows labels from frame to frame, and decides what to announce and when.
//!
//! The tracker is pure and takes its time from the frames, so a clip gives the same scans on every run.

#![cfg_attr(
    not(feature = "app"),
    allow(dead_code, reason = "only the program shows missed labels and hints")
)]

mod addon;
mod clock;
mod hint;
mod label;
mod matching;
mod missed;
mod motion;
#[cfg(feature = "app")]
mod overlay;
#[cfg(feature = "app")]
mod printed;
mod shelf;
#[cfg(feature = "app")]
mod spines;
mod tally;
#[cfg(test)]
mod tests;
mod trail;

use std::time::Duration;

pub use missed::Missed;
#[cfg(feature = "app")]
pub use overlay::Overlay;
#[cfg(feature = "app")]
pub use printed::{Finding, PrintTracker};
#[cfg(feature = "app")]
pub use spines::{
    Conditions, LabelReader, Located, MovingView, Odometer, Pose, Setback, SpineScan, SpineTracker,
    SpineView, TrackedLabel,
};

use crate::barcode::{Barcode, Report};
use clock::FrameClock;
use hint::Hint;
use matching::Tracks;
use missed::MissedLabels;
use motion::Motion;
use shelf::Walk;
use trail::Trail;

/// A confirmed value, ready to be announced.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// Where it stands in that frame, with the add-on that the frames agree on.
    pub barcode: Barcode,
    /// The number of the frame at which it was announced, from 0.
    pub frame: u64,
    /// That frame's timestamp.
    pub time: Duration,
    /// The number of the frame in which the label was first located.
    #[doc(hidden)]
    pub first_frame: u64,
    /// This is no new book: it brings the add-on that an earlier scan of this value lacked.
    pub is_late_addon: bool,
}

/// What one frame settled.
#[derive(Debug, Default)]
pub struct Settled {
    /// In the order in which the labels stand.
    pub scans: Vec<Scan>,
    pub missed: Vec<Missed>,
}

/// The labels of one feed.
#[derive(Debug, Default)]
pub struct Tracker {
    clock: FrameClock,
    tracks: Tracks,
    motion: Motion,
    trail: Trail,
    walk: Walk,
    missed: MissedLabels,
    hint: Hint,
}

impl Tracker {
    /// Takes in the next frame's report.
    pub fn update(&mut self, report: &Report, frame: u64, time: Duration, size: (u32, u32)) -> Settled {
        self.clock.advance(frame, time, size);
        self.tracks.forget_departed(&self.clock, self.motion.is_sweeping());
        if self.tracks.all.iter().all(|track| track.tally.is_none()) {
            self.motion = Motion::default();
        }
        let shift = self.motion.follow(&self.tracks.all, &report.barcodes, &self.clock);
        self.tracks.all.iter_mut().for_each(|track| track.shift(shift));
        self.trail.push(time, shift);
        self.tracks.assign(report, &self.clock, self.motion.is_sweeping());
        self.missed.follow(&self.tracks.all, shift, self.clock.now);
        self.hint.follow(report);
        self.settle(false)
    }

    /// Announces whatever is confirmed but still waiting, when no more frames will come.
    pub fn flush(&mut self) -> Settled {
        self.settle(true)
    }

    /// The scans of a still picture, in shelf order. One report is all the evidence there can be.
    pub fn scans_of_picture(report: &Report, size: (u32, u32)) -> Vec<Scan> {
        let mut tracker = Self::default();
        tracker.update(report, 0, Duration::ZERO, size);
        for tally in tracker.tracks.all.iter_mut().filter_map(|track| track.tally.as_mut()) {
            tally.confirm(tracker.clock.now);
        }
        tracker.flush().scans
    }

    /// What to draw over the latest frame.
    #[cfg(feature = "app")]
    pub fn overlay(&self) -> Overlay {
        Overlay::of_tracks(&self.tracks.all, &self.missed.labels, &self.trail, &self.hint, self.clock.now)
    }

    pub fn dismiss_missed(&mut self) {
        self.missed.dismiss();
    }

    fn settle(&mut self, flush: bool) -> Settled {
        let (tracks, FrameClock { frame, timestamp: time, size, .. }) = (&mut self.tracks.all, self.clock);
        let late: Vec<_> = (0..tracks.len()).filter(|&index| tracks[index].has_late_addon()).collect();
        let due = self.walk.take_turns(tracks, &self.motion, &self.clock, flush);
        let scan = |&index: &usize| {
            let track = &mut tracks[index];
            let barcode = track.tally.as_ref()?.barcode.clone();
            track.announced_addon.clone_from(&barcode.addon);
            let (first_frame, is_late_addon) = (track.first_frame, late.contains(&index));
            Some(Scan { barcode, frame, time, first_frame, is_late_addon })
        };
        let scans = late.iter().chain(&due).filter_map(scan).collect();
        Settled { scans, missed: self.missed.mark(tracks, &self.walk, size) }
    }
}
