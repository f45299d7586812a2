//! What to draw over a frame.

use std::time::Duration;

use super::hint::Hint;
use super::label::{Track, TrackId, across_bars, shift_barcode};
use super::missed::Missed;
use super::spines::SpineView;
use super::trail::Trail;
use crate::barcode::{Barcode, Report};
use crate::imaging::Quad;
use crate::printed::PrintedIsbn;

/// A box stays for a few frames after its label was last seen, so that it does not flicker.
const BOX_LINGER: Duration = Duration::from_millis(200);
/// A value stays only this long after its last read, since the book may have been swapped for another.
const VALUE_LINGER: Duration = Duration::from_secs(1);
/// In frames. Texture seldom looks like a code for this long.
const SIGHTINGS_FOR_OUTLINE: u32 = 4;
/// In frames. With no cause in sight, the bars may be torn or under a sticker.
const SIGHTINGS_FOR_STUCK: u32 = 45;
/// In lengths of the longest code that is read. Anything longer is a row of spines or a radiator.
const MAX_UNREAD_LENGTH: f32 = 2.0;

/// The labels in view, in the frame's pixels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlay {
    pub marks: Vec<Mark>,
    pub missed: Vec<Missed>,
    /// Advice about the largest unread code, when nothing in view is being read.
    pub hint: Option<String>,
    /// Some code has stayed unread for long, whether or not a hint says why.
    is_stuck: bool,
    pub spines: SpineView,
    /// The ISBNs of a page that has several, for the person to choose from.
    pub choices: Vec<PrintedIsbn>,
    pub(super) reads_print: bool,
    trail: Trail,
}

/// One label in view.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub id: TrackId,
    pub corners: Quad,
    /// Its confirmed value, or none while it is unread.
    pub barcode: Option<Barcode>,
}

impl Overlay {
    /// Everything in a single report, without waiting for more frames.
    pub fn of_report(report: &Report) -> Self {
        let read = report.barcodes.iter().map(|barcode| (barcode.corners, Some(barcode.clone())));
        let unread = report.unread.iter().map(|region| (region.corners, None));
        let marks = read.chain(unread).zip(1..).map(|((corners, barcode), id)| Mark { id, corners, barcode });
        let hint =
            report.unread().next().filter(|_| report.barcodes.is_empty()).map(|code| code.diagnosis.advice());
        Self { marks: marks.collect(), hint, ..Self::default() }
    }

    /// What the person can do about a code that stays unread.
    pub fn advice(&self) -> Option<String> {
        match (&self.hint, self.reads_print) {
            _ if self.marks.iter().any(|mark| mark.barcode.is_some()) || !self.choices.is_empty() => None,
            (Some(hint), true) => Some(format!("{hint}, or show the printed ISBN")),
            (None, true) => self.is_stuck.then(|| "Show the printed ISBN".into()),
            (hint, false) => hint.clone(),
        }
    }

    /// What the person is asked while there are choices.
    pub fn question(&self) -> Option<&'static str> {
        match self.choices.len() {
            0 => None,
            1 => Some("This page seems to list more than one ISBN. Is this the book's?"),
            _ => Some("This page lists several ISBNs. Which is this book's?"),
        }
    }

    /// The same labels where they stand in another frame. The preview runs ahead of a slow worker, and
    /// behind it when the window is slow to repaint.
    pub fn at(&self, timestamp: Duration) -> Self {
        let (mut moved, by) = (self.clone(), self.trail.offset_at(timestamp));
        let missed = moved.missed.iter_mut().filter_map(|missed| missed.corners.as_mut());
        for corners in moved.marks.iter_mut().map(|mark| &mut mark.corners).chain(missed) {
            *corners = corners.map(|corner| corner + by);
        }
        for barcode in moved.marks.iter_mut().filter_map(|mark| mark.barcode.as_mut()) {
            shift_barcode(barcode, by);
        }
        moved.spines.move_to(timestamp);
        moved
    }

    pub(super) fn of_tracks(
        tracks: &[Track],
        missed: &[Missed],
        trail: &Trail,
        hint: &Hint,
        now: Duration,
    ) -> Self {
        let in_view = tracks.iter().filter(|track| !track.displaced && now - track.last_seen <= BOX_LINGER);
        let mut marks: Vec<Mark> = in_view.clone().filter_map(|track| mark(track, missed, now)).collect();
        let length = |corners: &Quad| across_bars(corners).length();
        let read = marks.iter().filter(|mark| mark.barcode.is_some());
        let longest_read = read.map(|mark| length(&mark.corners)).reduce(f32::max);
        marks.retain(|mark| {
            longest_read.is_none_or(|longest| length(&mark.corners) <= longest * MAX_UNREAD_LENGTH)
        });
        let is_stuck =
            longest_read.is_none() && in_view.clone().any(|it| it.sightings >= SIGHTINGS_FOR_STUCK);
        let hint = hint.advice().filter(|_| longest_read.is_none());
        // An empty overlay stays equal from frame to frame, and so wakes nobody.
        let trail = if marks.is_empty() { Trail::default() } else { trail.clone() };
        Self { marks, missed: missed.to_vec(), hint, is_stuck, trail, ..Self::default() }
    }
}

fn mark(track: &Track, missed: &[Missed], now: Duration) -> Option<Mark> {
    let barcode = (track.tally.as_ref())
        .filter(|tally| tally.confirmed_at.is_some() && now - tally.last_read <= VALUE_LINGER)
        .map(|tally| tally.barcode.clone());
    let is_worth_outlining = (track.tally.is_some() || track.sightings >= SIGHTINGS_FOR_OUTLINE)
        && !missed.iter().any(|missed| missed.marks(track));
    let corners = barcode.as_ref().map_or(track.corners, |barcode| barcode.corners);
    (barcode.is_some() || is_worth_outlining).then_some(Mark { id: track.id, corners, barcode })
}
