//! A scene that has not changed, and keeps giving the same, needs no search.

use super::Search;
use crate::barcode::Report;
use crate::imaging::thumbnail::Thumbnail;

/// In frames that must give the same values before the rest. They hold a look at colour and one for a hint, and more
/// reads than a tracker asks for. A code that is unread or faint gets time for the mean of its frames.
const CALM_FRAMES: usize = 6;
const CALM_FRAMES_IF_UNSURE: usize = 48;
/// At rest, one frame in so many is still searched.
const STEP: usize = 15;

#[derive(Clone, Default)]
pub struct Rest {
    /// The last frame that was searched, and its report.
    pub seen: Thumbnail,
    report: Report,
    /// Searched frames in a row that looked the same and gave the same.
    calm: usize,
    is_unsure: bool,
    /// Frames since the last search.
    passed: usize,
    has_had_thorough: bool,
}

impl Rest {
    pub fn is_resting(&self) -> bool {
        self.calm >= if self.is_unsure { CALM_FRAMES_IF_UNSURE } else { CALM_FRAMES }
    }

    /// What a new frame needs. A scene at rest gets one thorough search, for a code that the usual one does not locate.
    pub fn look(&mut self, thumbnail: Thumbnail, is_inspected: bool) -> Search {
        if thumbnail.differs_from(&self.seen) {
            self.calm = 0;
            self.has_had_thorough = false;
        } else if self.is_resting() && self.passed < STEP && !is_inspected {
            return Search::None;
        }
        self.seen = thumbnail;
        let has_rested = std::mem::take(&mut self.passed) >= STEP;
        if has_rested && !std::mem::replace(&mut self.has_had_thorough, true) {
            Search::Thorough
        } else {
            Search::Usual
        }
    }

    pub fn pass(&mut self) -> Report {
        self.passed += 1;
        self.report.clone()
    }

    pub fn advance(&mut self, report: &Report, is_waiting: bool) {
        let values = |report: &Report| {
            let mut values: Vec<_> =
                report.barcodes.iter().map(|code| (code.text.clone(), code.addon.clone())).collect();
            values.sort_unstable();
            values
        };
        self.calm = if values(report) == values(&self.report) && !is_waiting { self.calm + 1 } else { 0 };
        self.is_unsure = report.unread().next().is_some()
            || report
                .barcodes
                .iter()
                .any(|code| code.addon_pending || code.repaired || code.frame_weight < 1.0);
        // Pieces of a code are looked for only in some frames, and their hint must last.
        let pieces = std::mem::replace(&mut self.report, report.clone()).pieces;
        if report.pieces.is_empty() && self.calm > 1 {
            self.report.pieces = pieces;
        }
    }
}
