//! A scene that has not changed, and keeps giving the same, needs no search.

use super::Search;
use crate::barcode::Report;
use crate::imaging::thumbnail::Thumbnail;

/// How many more frames must give the same values before the rest: if there is nothing, if there are codes, which a
/// tracker must have time to confirm, and if something is unread or faint, which the mean of many frames may show.
const CALM_IF_EMPTY: usize = 1;
const CALM_IF_READ: usize = 6;
const CALM_IF_UNSURE: usize = 48;
/// At rest, a frame is still searched after so many.
const MOST_PASSED: usize = 15;

#[derive(Clone, Default)]
pub struct Rest {
    /// The last frame that was searched, and its report.
    pub seen: Thumbnail,
    report: Report,
    /// Searched frames in a row that looked like the one before, and those that also gave the same values.
    still: usize,
    calm: usize,
    needed: usize,
    /// Frames since the last search.
    passed: usize,
    has_had_thorough: bool,
}

impl Rest {
    pub fn is_resting(&self) -> bool {
        self.calm > 0 && self.calm >= self.needed
    }

    /// Whether this frame is the first that looks like the one before.
    pub fn is_settling(&self) -> bool {
        self.still == 1
    }

    /// What a new frame needs. A scene at rest gets one thorough search, for a code that the usual one does not locate.
    pub fn look(&mut self, thumbnail: Thumbnail, is_inspected: bool) -> Search {
        if thumbnail.differs_from(&self.seen) {
            self.still = 0;
            self.has_had_thorough = false;
        } else if self.is_resting() && self.passed < MOST_PASSED && !is_inspected {
            return Search::None;
        } else {
            self.still += 1;
        }
        self.seen = thumbnail;
        let is_thorough = self.still > 0 && self.passed >= MOST_PASSED && !self.has_had_thorough;
        self.has_had_thorough |= is_thorough;
        self.passed = 0;
        if is_thorough { Search::Thorough } else { Search::Usual }
    }

    pub fn pass(&mut self) -> Report {
        self.passed += 1;
        self.report.clone()
    }

    pub fn advance(&mut self, report: &Report, has_doubts: bool) {
        let values = |report: &Report| {
            let mut values: Vec<_> =
                report.barcodes.iter().map(|code| (code.text.clone(), code.addon.clone())).collect();
            values.sort_unstable();
            values
        };
        let is_same = self.still > 0 && values(report) == values(&self.report);
        let is_faint =
            report.barcodes.iter().any(|code| code.addon_pending || code.repaired || code.frame_weight < 1.0);
        let needed = match &report.barcodes[..] {
            _ if has_doubts || is_faint || report.unread().next().is_some() => CALM_IF_UNSURE,
            [] => CALM_IF_EMPTY,
            _ => CALM_IF_READ,
        };
        // A thorough search doubts more, and is no reason to wake.
        if !(is_same && self.is_resting()) {
            self.needed = needed;
        }
        self.calm = if is_same { self.calm + 1 } else { 0 };
        // Pieces of a code are looked for only in some frames, and their hint must last.
        let pieces = std::mem::replace(&mut self.report, report.clone()).pieces;
        if is_same && report.pieces.is_empty() {
            self.report.pieces = pieces;
        }
    }
}
