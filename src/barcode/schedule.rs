//! Which region is tried next. Every region gets the fast decoders before any gets the slow ones.

use super::attention::Search;
use super::decode::{Accepted, Limits, RegionState, ScanContext};
use super::diagnose::{Suspect, diagnose};
use super::history::FrameHistory;
use super::locate::Locator;
use super::merge::Results;
use super::region::Region;
use super::{Cause, Trace, Unread};
use crate::imaging::Quad;
use crate::imaging::geometry::{centre, contains};

/// A region with more than this share inside other regions shows the same bars.
const SAME_BARS: f32 = 0.6;
/// In one picture: the most regions that are diagnosed although they are no whole code.
const MOST_PIECES: usize = 6;
/// How probable a code must be to get a cause: if it looks whole, and if not. Any other hint is a false alarm.
const LIKELY: (f32, f32) = (0.6, 0.95);

/// What is done when no region waits for the fast decoders.
#[derive(Clone, Copy, Default, PartialEq)]
enum Step {
    LocateIfLost,
    #[default]
    Locate,
    LocateFine,
    Done,
}

/// Its lists are kept from frame to frame. Each region in them has the number of results that it was compared with.
#[derive(Default)]
pub struct Scheduler {
    /// Regions that wait for the fast decoders, and for the slow ones. The best is last.
    fast: Vec<(Region, usize)>,
    slow: Vec<(RegionState, usize)>,
    /// How many more parts of regions may be queued.
    spare_parts: usize,
    /// How many more may be diagnosed as pieces of a code.
    spare_pieces: usize,
    /// The regions that had the slow decoders, once for each try that they count as.
    tried: Vec<Quad>,
    /// The outlines of the last frame's codes, which go first. Each has whether it is hard to read.
    followed: Vec<(Region, bool)>,
    step: Step,
    pub locator: Locator,
}

impl Scheduler {
    /// Queues the regions that the last frame read, or nearly did.
    pub fn start(&mut self, context: ScanContext, history: &FrameHistory, trace: &Trace) {
        self.step =
            if history.attention.search == Search::Follow { Step::LocateIfLost } else { Step::Locate };
        self.spare_parts = context.limits.regions;
        self.spare_pieces =
            if context.limits.keeps_clutter || history.is_hint_due() { MOST_PIECES } else { 0 };
        self.tried.clear();
        self.followed.extend(history.attention.followed());
        for (region, is_likely) in history.regions.close_fits() {
            self.queue_slow(RegionState::remembered(context.pyramid, region, is_likely, trace), 0);
        }
    }

    /// Whether the locator has seen this picture.
    #[cfg(feature = "matrix")]
    pub fn has_located(&self) -> bool {
        self.step == Step::Done
    }

    /// Takes the locator's next step, and queues what it finds. False if there is none.
    fn locate(&mut self, context: ScanContext, results: &Results, trace: &mut Trace) -> bool {
        let ScanContext { pyramid, limits, .. } = context;
        match self.step {
            Step::Done => return false,
            Step::LocateIfLost if results.len() > 0 => return false,
            Step::LocateIfLost | Step::Locate => {
                let is_coarse = limits.is_coarse_to_fine(pyramid);
                let regions = self.locator.find(pyramid, is_coarse, limits.keeps_clutter, trace).iter();
                self.fast.extend(
                    regions.filter(|region| !is_coarse || is_plain(region)).map(|&region| (region, 0)),
                );
                self.step = if is_coarse { Step::LocateFine } else { Step::Done };
            }
            Step::LocateFine => {
                let read: Vec<Quad> = results.footprints().copied().collect();
                let regions = self.locator.find_fine(pyramid, &read, trace).iter();
                let rest = regions.filter(|region| region.level_scale == 1.0 || !is_plain(region));
                self.fast.extend(rest.map(|&region| (region, 0)));
                self.step = Step::Done;
            }
        }
        self.fast.truncate(limits.regions);
        self.fast.reverse();
        true
    }

    pub fn next_region(
        &mut self,
        context: ScanContext,
        results: &mut Results,
        trace: &mut Trace,
    ) -> Option<RegionState> {
        while let Some((mut region, is_hard)) = self.followed.pop() {
            if self.locator.probe(context.pyramid, &mut region) {
                return Some(RegionState::followed(context.pyramid, region, is_hard, trace));
            }
        }
        loop {
            while let Some((region, since)) = self.fast.pop() {
                if !self.subtract(context, results, &region, since) && !is_row_of_spines(&region, results) {
                    return Some(RegionState::new(context.pyramid, region, trace));
                }
            }
            if self.locate(context, results, trace) {
                continue;
            }
            let (mut state, since) = self.slow.pop()?;
            if self.subtract(context, results, &state.region, since) {
                continue;
            }
            if self.needs_slow_decoders(context.limits, &state) {
                state.check_for_text(context.pyramid);
                let is_weak = state.region.score < context.limits.min_doubtful_score
                    || state.region.is_upright_clutter();
                if !(state.may_be_text && is_weak) && state.needs_slow_decoders(state.context(context).limits)
                {
                    return Some(state);
                }
            }
            // Text and other clutter leave no record.
            let is_new_code =
                state.region.looks_like_code() && state.region.share_within(self.tried.iter()) < SAME_BARS;
            self.diagnose(context, &state, is_new_code, results, trace);
            trace.regions.extend(state.log.finish(None).filter(|_| is_new_code));
        }
    }

    /// Takes a region back after its turn, with the code that was read in it.
    pub fn finish_region(
        &mut self,
        context: ScanContext,
        mut state: RegionState,
        read: Option<Accepted>,
        results: &mut Results,
        trace: &mut Trace,
    ) {
        trace.collect_candidates(&mut state.log);
        if state.is_slow {
            let tries = if state.is_misprint {
                context.limits.repeats
            } else {
                usize::from(!state.is_remembered && !state.is_followed)
            };
            self.tried.extend(std::iter::repeat_n(state.region.corners(), tries));
        }
        match read {
            Some(read) => {
                trace.regions.extend(state.log.finish(Some(&read.barcode.text)));
                let known = results.len();
                results.merge(read);
                self.subtract(context, results, &state.region, known);
            }
            None if state.is_slow => {
                self.diagnose(context, &state, true, results, trace);
                trace.regions.extend(state.log.finish(None));
            }
            // The locator will find it again.
            None if state.is_followed && !state.is_hard => {}
            None => {
                if context.limits.is_promising(&state.region)
                    && let Some(halves) = self.locator.split(context.pyramid, &state.region)
                {
                    self.queue_parts(context, halves.into_iter(), results.len());
                }
                state.is_slow = true;
                self.queue_slow(state, results.len());
            }
        }
    }

    fn diagnose(
        &mut self,
        context: ScanContext,
        state: &RegionState,
        may_be_whole: bool,
        results: &mut Results,
        trace: &mut Trace,
    ) {
        let region = &state.region;
        let examine = || Suspect::examine(context.pyramid, region, state.symptoms());
        if let Some(suspects) = &mut trace.suspects {
            suspects.push(examine());
        }
        let is_new =
            |known: &[Unread]| region.share_within(known.iter().map(|code| &code.corners)) < 0.5 * SAME_BARS;
        if may_be_whole && (state.has_line_reads() || (region.looks_like_code() && state.has_quiet_zones())) {
            if is_new(&results.unread) {
                results.unread.push(diagnose(&examine(), LIKELY.0));
            }
        } else if self.spare_pieces > 0
            && region.has_even_bars()
            && is_new(&results.unread)
            && is_new(&results.pieces)
        {
            self.spare_pieces -= 1;
            results
                .pieces
                .extend(Some(diagnose(&examine(), LIKELY.1)).filter(|code| code.cause() != Cause::NoCode));
        }
    }

    fn queue_slow(&mut self, state: RegionState, since: usize) {
        let priority = state.priority();
        self.slow.insert(self.slow.partition_point(|other| other.0.priority() < priority), (state, since));
    }

    /// If a code that was read lies over the region, queues the rest of the region and returns true.
    fn subtract(&mut self, context: ScanContext, results: &Results, region: &Region, since: usize) -> bool {
        let Some((index, parts)) = results.subtract(region, since) else { return false };
        self.queue_parts(context, parts, index + 1);
        true
    }

    fn queue_parts(&mut self, context: ScanContext, parts: impl Iterator<Item = Region>, since: usize) {
        for mut part in parts.take(self.spare_parts) {
            self.spare_parts -= 1;
            if self.locator.probe(context.pyramid, &mut part) {
                self.fast.push((part, since));
            }
        }
    }

    fn needs_slow_decoders(&self, limits: &Limits, state: &RegionState) -> bool {
        let region = &state.region;
        let repeats = self.tried.iter().filter(|&quad| region.share_within([quad].into_iter()) > SAME_BARS);
        state.needs_slow_decoders(limits)
            && repeats.count() < limits.repeats
            && self.tried.len() < limits.hard_regions
    }
}

/// Whether it is surely a code, and its level is fine enough to outline it. Reading these first spares full size a search.
fn is_plain(region: &Region) -> bool {
    const MIN_SCORE: f32 = 190_000.0;
    /// In pixels of its level.
    const MIN_PITCH: f32 = 1.3;
    region.score >= MIN_SCORE && region.pitch >= MIN_PITCH * region.level_scale
}

/// Whether several codes were read on it that are much shorter than it is.
fn is_row_of_spines(region: &Region, results: &Results) -> bool {
    let is_on_it = |read: &&Quad| {
        2.0 * (read[1] - read[0]).length() < region.length && contains(&region.corners(), centre(read))
    };
    results.footprints().filter(is_on_it).nth(1).is_some()
}
