//! The work so far on one region, and how much more it should get.

use super::candidates::Candidates;
use super::history::RegionHistory;
use super::tries::Tries;
use super::{Limits, ScanContext};
use crate::barcode::Effort;
use crate::barcode::accept::Candidate;
use crate::barcode::diagnose::{FitSymptoms, Symptoms};
use crate::barcode::fit::{Family, FitResult};
use crate::barcode::locate::bars::shows_bars;
use crate::barcode::region::{Region, SURE_SCORE};
use crate::barcode::trace::Trace;
use crate::barcode::trace::region::RegionLog;
use crate::imaging::pyramid::Pyramid;

/// An extent with this score is nearly always a code.
pub const SURE_EXTENT: f32 = 3.5;

pub struct RegionState {
    pub region: Region,
    pub log: RegionLog,
    /// In a feed, in pixels per frame.
    pub(super) motion: f32,
    /// Whether the region comes from the last frame, and not from the locator.
    pub is_remembered: bool,
    /// Whether it is the outline of a code that was just read, and whether that took a thorough search.
    pub is_followed: bool,
    pub is_hard: bool,
    /// Whether the last frame read it, or nearly did.
    is_likely: bool,
    /// The best score of an extent on its first lines.
    pub(super) extent_score: f32,
    /// Whether the fast tries have failed, or are left out.
    pub is_slow: bool,
    pub tries: Tries,
    pub candidates: Candidates,
    /// In a feed, during the slow tries.
    pub(super) past: Option<RegionHistory>,
    pub(super) best_fit: Option<FitResult>,
    /// Whether the printed code surely fails its check.
    pub is_misprint: bool,
    /// Whether its edges bend and end like those of letters. Measured only before the slow tries.
    pub may_be_text: bool,
    /// See [`crate::barcode::locate::outline::taper`]. Measured only for the model's search.
    pub(super) taper: f32,
}

impl RegionState {
    pub fn new(pyramid: &Pyramid, region: Region, trace: &Trace) -> Self {
        Self {
            region,
            log: RegionLog::new(pyramid, &region, trace),
            motion: 0.0,
            is_remembered: false,
            is_followed: false,
            is_hard: false,
            is_likely: false,
            extent_score: 0.0,
            is_slow: false,
            tries: Tries::default(),
            candidates: Candidates::default(),
            past: None,
            best_fit: None,
            is_misprint: false,
            may_be_text: false,
            taper: 0.0,
        }
    }

    pub fn remembered(pyramid: &Pyramid, region: Region, is_likely: bool, trace: &Trace) -> Self {
        Self {
            is_remembered: true,
            is_slow: true,
            is_likely,
            extent_score: SURE_EXTENT,
            ..Self::new(pyramid, region, trace)
        }
    }

    pub fn followed(pyramid: &Pyramid, region: Region, is_hard: bool, trace: &Trace) -> Self {
        Self { is_followed: true, is_hard, is_likely: true, ..Self::new(pyramid, region, trace) }
    }

    pub(super) fn add(&mut self, context: ScanContext, candidate: Candidate) {
        self.candidates.add(context, self.region.bars, candidate, &mut self.log);
    }

    pub fn symptoms(&self) -> Symptoms {
        let fit = self.best_fit.as_ref().map(|fit| FitSymptoms {
            module: fit.module(),
            blur: fit.blur(),
            residual: fit.relative_residual(),
            log_odds: fit.log_odds,
            reject: fit.value.as_ref().err().copied(),
            is_misprint: self.is_misprint,
        });
        let Self { motion, extent_score, .. } = *self;
        Symptoms {
            fit,
            motion,
            extent_score,
            reject: Some(self.log.reject),
            has_line_reads: self.has_line_reads(),
        }
    }

    /// How many earlier frames gave it the slow tries.
    pub(super) fn turn(&self) -> usize {
        self.past.as_ref().map_or(0, |past| past.frames)
    }

    /// Higher for the regions that should get the slow decoders first.
    pub fn priority(&self) -> f32 {
        let score = if self.has_line_reads() || self.is_likely {
            2.0 * SURE_EXTENT
        } else {
            self.extent_score.min(SURE_EXTENT)
        };
        self.region.score.ln() + 2.5 * score - 2.0 * (self.region.height / self.region.length).max(0.8)
    }

    /// Whether a line showed stripes with something like a quiet zone at both ends.
    pub fn has_quiet_zones(&self) -> bool {
        self.extent_score > SURE_EXTENT - 0.8
    }

    /// Looks at its edges, unless it has shown that it is a code.
    pub fn check_for_text(&mut self, pyramid: &Pyramid) {
        self.may_be_text = !self.has_line_reads()
            && !self.is_remembered
            && !self.is_hard
            && !shows_bars(pyramid, &self.region);
    }

    /// The picture's context with the limits that this region deserves.
    pub fn context<'a>(&self, context: ScanContext<'a>) -> ScanContext<'a> {
        let usual = if self.is_hard { Limits::of(Effort::Max) } else { context.limits };
        let limits = usual.if_doubtful.filter(|_| self.may_be_text).unwrap_or(usual);
        ScanContext { limits, ..context }
    }

    pub fn needs_slow_decoders(&self, limits: &Limits) -> bool {
        let region = &self.region;
        // Lines of text and rows of spines are stripes too, but few codes are taller than they are long.
        let needed = limits.min_extent_score + if region.height > region.length { 0.6 } else { 0.0 };
        // A screen's stripes hide the quiet zones from a single line.
        let is_code = self.extent_score >= needed || (self.extent_score > 0.0 && region.score >= SURE_SCORE);
        self.has_line_reads() || self.is_hard || is_code
    }

    /// Whether any line read a value.
    pub fn has_line_reads(&self) -> bool {
        self.candidates.most_read().is_some()
    }

    /// Whether it is nearly sure to be a code.
    pub(super) fn is_sure(&self) -> bool {
        self.has_line_reads() || self.extent_score >= SURE_EXTENT - 0.25 || self.region.score >= SURE_SCORE
    }

    /// The family that scanlines suggest.
    pub(super) fn hinted_family(&self) -> Option<Family> {
        Family::of(self.candidates.most_read()?.value.as_ref().ok()?.symbology)
    }
}
