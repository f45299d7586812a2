//! Decodes blurred profiles with the model in `fit`, within a budget.

use std::ops::RangeInclusive;

use super::ScanContext;
use super::history::EAGER_FRAMES;
use super::state::RegionState;
use crate::barcode::accept::Candidate;
use crate::barcode::fit::{ALL_EDGES, Family, FitResult, ModelDecoder, SearchParams, stages};
use crate::barcode::profile::Profile;
use crate::imaging::line::Line;
use crate::imaging::signal::{between, correlation};

/// In a feed: the warps that are tried, and the families that take turns to go first.
const FEED_WARPS: usize = 5;
const LIKELIEST_FAMILIES: usize = 4;
/// The frames after its first in which a region gets the bonus.
const BONUS_FRAMES: RangeInclusive<usize> = 1..=EAGER_FRAMES;
/// How many extents a wide search tries as a book beside its add-on.
const WIDE_BOOKS: usize = 3;
/// A profile is compared with another in this many parts, each of which must correlate this well.
const PARTS: usize = 5;
const SAME_PROFILE: f32 = 0.95;

/// It keeps its buffers from frame to frame.
#[derive(Default)]
pub struct BlurredDecoder {
    pub model: ModelDecoder,
    /// The family of the picture's last read. The labels along a shelf are mostly of one family.
    pub usual: Option<Family>,
    /// What is left of the bonus in this frame.
    bonus: u32,
    /// The picture's budget before the current region, and the part of it that this region may not use.
    budget_before: u32,
    reserved: u32,
    /// The first profile of the current region that was searched.
    searched: Vec<f32>,
}

impl BlurredDecoder {
    pub fn start_picture(&mut self, context: ScanContext, tracing: bool) {
        self.model.start(context.limits.budget, tracing);
        (self.usual, self.bonus) = (None, context.limits.bonus);
    }

    /// Sets aside a region's share of the picture's budget.
    pub fn start_region(&mut self, context: ScanContext, state: &RegionState) {
        let divisor = match (state.is_remembered, state.is_sure()) {
            (true, _) => 2,
            (false, true) => 1,
            (false, false) => 4,
        };
        self.budget_before = self.model.budget;
        self.reserved = self.model.budget.saturating_sub(context.limits.region_budget / divisor);
        self.model.budget -= self.reserved;
        if state.is_hard {
            self.model.budget = context.limits.region_budget;
        }
        if BONUS_FRAMES.contains(&state.turn()) && divisor <= 2 && !state.may_be_text {
            self.model.budget += std::mem::take(&mut self.bonus);
        }
        self.searched.clear();
    }

    /// The budget is there to stop useless work, so a region that was read costs nothing.
    pub fn finish_region(&mut self, was_read: bool) {
        let left = if was_read { u32::MAX } else { self.model.budget + self.reserved };
        self.model.budget = self.budget_before.min(left);
    }

    /// Fits the scanline whose extent was just scored, as a code with all its edges showing. That is faster than
    /// more lines, and reads most small or slightly soft codes. Only a fit that leaves no doubt is returned.
    pub fn fit_single_line(
        &mut self,
        context: ScanContext,
        state: &mut RegionState,
        line: &Profile,
    ) -> Option<Candidate> {
        const BUDGET: u32 = 60;
        /// The largest relative residual of the fit, and of its initial path. One line holds little evidence.
        const MAX_RESIDUALS: (f32, f32) = (0.025, 0.3);
        let hint = state.hinted_family().or(self.usual);
        let (families, count) = families(context, hint);
        let params = SearchParams::new(context.rules, &families[..if hint.is_some() { 1 } else { count }]);
        let params = SearchParams { tiers: &[ALL_EDGES], max_residual: MAX_RESIDUALS.1, ..params };
        let fit = self.model.within(BUDGET, |model| model.read_scored(line, params))?;
        let is_plain = fit.is_decisive() && fit.value.is_ok() && !fit.repaired();
        (is_plain && fit.relative_residual() <= MAX_RESIDUALS.0)
            .then(|| record(context, state, fit, line.line))
    }

    /// Whether a profile differs from the region's first in more than noise. If not, a search would only give
    /// chance another turn.
    pub fn is_new(&mut self, profile: &Profile) -> bool {
        let core = between(&profile.samples, profile.core[0], profile.core[1]);
        if self.searched.is_empty() {
            self.searched.extend_from_slice(core);
            return true;
        }
        // Slanted bars shift from window to window, so each part may slide by a run or two.
        let (part, slack) = (core.len().div_ceil(PARTS), (2.0 * profile.pitch) as usize);
        core.chunks(part).enumerate().any(|(index, own)| {
            let known = between(
                &self.searched,
                (index * part) as f32 - slack as f32,
                ((index + 1) * part + slack) as f32,
            );
            known.windows(own.len()).all(|window| correlation(own, window) < SAME_PROFILE)
        })
    }

    /// The best fit to a profile or, `with_history` in a feed, to the mean of the region's frames.
    pub fn search(
        &mut self,
        context: ScanContext,
        state: &mut RegionState,
        profile: &Profile,
        with_history: bool,
    ) -> Option<Candidate> {
        let limits = context.limits;
        // One frame's budget does not reach every hypothesis. So later frames add motion blur and warps, and start
        // in turn with each of the likeliest families.
        let turn = if with_history { state.turn() } else { 0 };
        let is_wide = limits.exhaustive || turn > 0;
        let (mut families, count) = families(context, state.hinted_family());
        if turn > 0 && !state.has_line_reads() {
            families.swap(0, (turn - 1) % count.clamp(1, LIKELIEST_FAMILIES));
        }
        let params = SearchParams {
            extents: limits.extents,
            warps: limits.warps.max(if turn > 0 { FEED_WARPS } else { 1 }),
            fits: limits.fits,
            max_residual: limits.max_residual,
            books: if is_wide { WIDE_BOOKS } else { 1 },
            motion_blur: is_wide,
            erasures: is_wide,
            min_score: if state.has_line_reads() || state.is_remembered { 0.0 } else { limits.min_score },
            taper: state.taper * profile.line.step.length(),
            ..SearchParams::new(context.rules, &families[..count])
        };
        let (fit, line, frames) = match state.past.as_mut().filter(|_| with_history) {
            Some(past) => past.read(&mut self.model, profile, params)?,
            None => (self.model.read(profile, params)?, profile.line, 1.0),
        };
        Some(Candidate { frames, ..record(context, state, fit, line) })
    }
}

/// Notes a fit in its region's state, and turns it into a candidate.
fn record(context: ScanContext, state: &mut RegionState, fit: FitResult, line: Line) -> Candidate {
    let candidate = fit.candidate(line);
    state.is_misprint |= fit.is_misprint();
    if state.best_fit.as_ref().is_none_or(|best| fit.beats(best)) {
        state.log.fit(|| stages::trace(&fit, line, context.rules));
        state.best_fit = Some(fit);
    }
    candidate
}

/// The families that were chosen, with `hinted` first, and how many they are.
fn families(context: ScanContext, hinted: Option<Family>) -> ([Family; Family::CODES.len()], usize) {
    let (mut families, mut count) = (Family::CODES, 0);
    for family in hinted.into_iter().chain(Family::CODES.into_iter().filter(|&family| Some(family) != hinted))
    {
        families[count] = family;
        count += usize::from(
            family.symbologies().iter().any(|&symbology| context.rules.formats.contains(symbology)),
        );
    }
    (families, count)
}
