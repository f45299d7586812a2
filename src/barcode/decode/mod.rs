//! A profile in, candidates out. The decoders here measure, and leave the decision to `accept`.

mod addon;
mod blurred;
mod candidates;
mod effort;
pub mod history;
mod repair;
mod scanline;
mod state;
mod tries;

use addon::AddonDecoder;
use blurred::BlurredDecoder;
pub use effort::Limits;
use history::{KnownCodes, RegionHistories, RegionHistory};
use scanline::LineDecoder;
pub use state::RegionState;
use state::SURE_EXTENT;
use tries::{Purpose, Tries};

use super::accept::Candidate;
use super::accept::evidence::Check;
use super::fit::Family;
use super::locate::outline::taper;
use super::profile::{Profile, Profiler, Sampling};
use super::{Barcode, Trace};
use crate::imaging::Quad;
use crate::imaging::pyramid::Pyramid;
use crate::symbology::Rules;

/// What stays the same for all the regions of a picture.
#[derive(Clone, Copy)]
pub struct ScanContext<'a> {
    pub pyramid: &'a Pyramid<'a>,
    pub rules: &'a Rules,
    pub limits: &'a Limits,
    pub known: &'a KnownCodes,
}

/// A code that was accepted.
pub struct Accepted {
    pub barcode: Barcode,
    pub check: Check,
    /// The outline with any add-on.
    pub footprint: Quad,
    /// In pixels.
    pub module: f32,
}

/// The decoders, with buffers that they keep from frame to frame.
#[derive(Default)]
pub struct Decoders {
    lines: LineDecoder,
    blurred: BlurredDecoder,
    addon: AddonDecoder,
    /// For a repair's second look.
    profiler: Profiler,
}

impl Decoders {
    pub fn start_picture(&mut self, context: ScanContext, trace: &Trace) {
        self.blurred.start_picture(context, trace.is_on());
    }

    /// Plans a region's tries: the fast ones on its first turn, and the slow ones on its second.
    pub fn start_region(
        &mut self,
        context: ScanContext,
        state: &mut RegionState,
        histories: &mut RegionHistories,
    ) {
        if !state.is_slow {
            state.tries = Tries::fast(context.limits, &state.region);
            return;
        }
        state.past = context.known.is_feed().then(|| histories.recall(&mut state.region));
        if state.has_line_reads() || !state.past.as_ref().is_some_and(RegionHistory::is_resting) {
            state.taper = taper(context.pyramid, &state.region);
            state.tries = Tries::slow(context.limits, &state.region, state.turn());
        }
        self.blurred.start_region(context, state);
    }

    /// Adds what a profile shows to its region's candidates, and changes the coming tries to suit.
    pub fn decode(
        &mut self,
        context: ScanContext,
        state: &mut RegionState,
        profile: &mut Profile,
        (sampling, purpose): (Sampling, Purpose),
        trace: &mut Trace,
    ) {
        let limits = context.limits;
        let read = trace.timed("scanlines", |_| self.lines.read(context, state, profile));
        if let (Some(read), Sampling::Line { up, tilt }) = (read, sampling)
            && purpose != Purpose::Confirm
        {
            state.tries.confirm(&state.region, up, tilt, read.module, read.is_clear);
        }
        let mut is_hopeless = false;
        match (sampling, purpose) {
            (_, Purpose::First(index)) => {
                let needs_only_a_line = read.is_some_and(|read| read.is_clear)
                    || (index == 0 && state.candidates.is_nearly_accepted());
                if !needs_only_a_line && limits.is_promising(&state.region) {
                    trace.timed("scanlines", |_| self.fit_line(context, state, profile));
                }
                // Two lines without a sign of quiet zones are enough for something that is no code.
                is_hopeless = index == 1 && state.extent_score < limits.min_extent_score - 0.7;
            }
            (Sampling::Rows(window), _)
                if (read.is_none() || state.candidates.accepted(&mut state.log).is_none())
                    && (self.blurred.is_new(profile) || window.reach >= 0.5) =>
            {
                trace.timed("out-of-focus search", |_| self.fit_rows(context, state, profile, purpose));
            }
            _ => {}
        }
        if (is_hopeless && !state.has_line_reads()) || state.is_misprint {
            state.tries.give_up();
        }
    }

    /// Scores a line's extent and, if that is plainly a code, fits the line.
    fn fit_line(&mut self, context: ScanContext, state: &mut RegionState, line: &mut Profile) {
        if state.extent_score < SURE_EXTENT {
            let (score, inverted) = self.blurred.model.score_extent(line);
            state.extent_score = state.extent_score.max(score);
            if score >= SURE_EXTENT
                && !inverted
                && let Some(fit) = self.blurred.fit_single_line(context, state, line)
            {
                state.add(context, fit);
            }
        }
    }

    fn fit_rows(
        &mut self,
        context: ScanContext,
        state: &mut RegionState,
        profile: &mut Profile,
        purpose: Purpose,
    ) {
        let inverted = state
            .candidates
            .most_read()
            .map_or_else(|| self.blurred.model.score_extent(profile).1, |read| read.inverted);
        if inverted {
            profile.invert();
        }
        let Some(fit) = self.blurred.search(context, state, profile, purpose == Purpose::WidestRows) else {
            return;
        };
        let fit = Candidate { inverted, ..fit };
        let again = (fit.check == Check::Spent)
            .then(|| repair::read_again(context, state, &fit, &mut self.profiler, &mut self.blurred.model));
        [fit].into_iter().chain(again.into_iter().flatten()).for_each(|fit| state.add(context, fit));
    }

    /// Ends a region's turn. An accepted candidate becomes a barcode, with its add-on.
    pub fn finish_region(
        &mut self,
        context: ScanContext,
        state: &mut RegionState,
        accepted: Option<(Candidate, f32)>,
        histories: &mut RegionHistories,
    ) -> Option<Accepted> {
        if state.is_slow {
            self.blurred.finish_region(accepted.is_some());
        }
        if let Some(past) = state.past.take() {
            state.motion = past.motion;
            histories.keep(past, accepted.as_ref().map(|accepted| &accepted.0.corners));
        }
        let (code, error) = accepted?;
        let value = code.value.clone().ok()?;
        self.blurred.usual = Family::of(value.symbology);
        let barcode = Barcode {
            guards: value.guards,
            repaired: code.check == Check::Spent,
            confidence: 1.0 - error,
            frame_weight: code.frame_weight(),
            ..Barcode::new(value.symbology, value.text, code.corners, code.ends)
        };
        let mut read = Accepted { barcode, check: code.check, footprint: code.corners, module: code.module };
        if value.symbology.is_retail() {
            self.addon.complete(context, &code, &mut read, &mut state.log);
        }
        Some(read)
    }
}
