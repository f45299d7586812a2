//! Which region is tried next. Every region gets the fast decoders before any gets the slow ones.

use super::Trace;
use super::decode::history::RegionHistories;
use super::decode::{Accepted, Limits, RegionState, ScanContext};
use super::diagnose::{Suspect, diagnose};
use super::locate::Locator;
use super::merge::Results;
use super::region::Region;
use crate::imaging::Quad;
use crate::imaging::geometry::{centre, contains};

/// A region with more than this share inside other regions shows the same bars.
const SAME_BARS: f32 = 0.6;

/// Its lists are kept from frame to frame. Each region in them has the number of results that it was compared with.
#[derive(Default)]
pub struct Scheduler {
    /// Regions that wait for the fast decoders, and for the slow ones. The best is last.
    fast: Vec<(Region, usize)>,
    slow: Vec<(RegionState, usize)>,
    /// How many more parts of regions may be queued.
    spare_parts: usize,
    /// The regions that had the slow decoders, once for each try that they count as.
    tried: Vec<Quad>,
    /// Measures the parts of a region that a result leaves.
    locator: Locator,
}

impl Scheduler {
    /// Queues the regions of a picture, which are ranked, and those that the last frame nearly read.
    pub fn start(
        &mut self,
        context: ScanContext,
        regions: &[Region],
        histories: &RegionHistories,
        trace: &Trace,
    ) {
        let count = regions.partition_point(|region| region.score >= context.limits.min_region_score);
        self.spare_parts = context.limits.regions;
        self.tried.clear();
        self.fast
            .extend(regions[..count.min(context.limits.regions)].iter().rev().map(|&region| (region, 0)));
        for (region, is_likely) in histories.close_fits() {
            self.queue_slow(RegionState::remembered(context.pyramid, region, is_likely, trace), 0);
        }
    }

    pub fn next_region(
        &mut self,
        context: ScanContext,
        results: &mut Results,
        trace: &mut Trace,
    ) -> Option<RegionState> {
        loop {
            while let Some((region, since)) = self.fast.pop() {
                if !self.subtract(context, results, &region, since) && !is_row_of_spines(&region, results) {
                    return Some(RegionState::new(context.pyramid, region, trace));
                }
            }
            let (mut state, since) = self.slow.pop()?;
            if self.subtract(context, results, &state.region, since) {
                continue;
            }
            if self.needs_slow_decoders(context.limits, results, &state) {
                state.check_for_text(context.pyramid);
                if state.needs_slow_decoders(state.context(context).limits) {
                    return Some(state);
                }
            }
            // Text and other clutter leave no record.
            if state.region.looks_like_code() && state.region.share_within(self.tried.iter()) < SAME_BARS {
                record_unread(context, state, results, trace);
            } else if let Some(suspects) = &mut trace.suspects {
                suspects.push(examine(context, &state));
            }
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
            let tries =
                if state.is_misprint { context.limits.repeats } else { usize::from(!state.is_remembered) };
            self.tried.extend(std::iter::repeat_n(state.region.corners(), tries));
        }
        match read {
            Some(read) => {
                trace.regions.extend(state.log.finish(Some(&read.barcode.text)));
                let known = results.len();
                results.merge(read);
                self.subtract(context, results, &state.region, known);
            }
            None if state.is_slow => record_unread(context, state, results, trace),
            None => {
                state.is_slow = true;
                self.queue_slow(state, results.len());
            }
        }
    }

    fn queue_slow(&mut self, state: RegionState, since: usize) {
        let priority = state.priority();
        self.slow.insert(self.slow.partition_point(|other| other.0.priority() < priority), (state, since));
    }

    /// If a code that was read lies over the region, queues the rest of the region and returns true.
    fn subtract(&mut self, context: ScanContext, results: &Results, region: &Region, since: usize) -> bool {
        let Some((index, parts)) = results.subtract(region, since) else { return false };
        for part in parts.take(self.spare_parts) {
            self.spare_parts -= 1;
            self.fast.extend(self.locator.confirm(context.pyramid, part).map(|part| (part, index + 1)));
        }
        true
    }

    fn needs_slow_decoders(&self, limits: &Limits, results: &Results, state: &RegionState) -> bool {
        let region = &state.region;
        let repeats = self.tried.iter().filter(|&quad| region.share_within([quad].into_iter()) > SAME_BARS);
        // Stripes with other codes on them are a row of spines, or the like.
        let holds_codes = || results.footprints().any(|read| contains(&region.corners(), centre(read)));
        state.needs_slow_decoders(limits)
            && (state.has_line_reads() || !holds_codes())
            && repeats.count() < limits.repeats
            && self.tried.len() < limits.hard_regions
    }
}

/// Whether several codes were read on it that are much shorter than it is.
fn is_row_of_spines(region: &Region, results: &Results) -> bool {
    let is_on_it = |read: &&Quad| {
        2.0 * (read[1] - read[0]).length() < region.length && contains(&region.corners(), centre(read))
    };
    results.footprints().filter(is_on_it).nth(1).is_some()
}

fn examine(context: ScanContext, state: &RegionState) -> Suspect {
    Suspect::examine(context.pyramid, context.rules, &state.region, state.symptoms())
}

fn record_unread(context: ScanContext, state: RegionState, results: &mut Results, trace: &mut Trace) {
    let region = &state.region;
    let looks_like_code = state.has_line_reads() || (region.looks_like_code() && state.has_quiet_zones());
    if looks_like_code
        && region.share_within(results.unread.iter().map(|unread| &unread.corners)) < 0.5 * SAME_BARS
    {
        results.unread.push(diagnose(&examine(context, &state)));
    }
    if let Some(suspects) = &mut trace.suspects {
        suspects.push(examine(context, &state));
    }
    trace.regions.extend(state.log.finish(None));
}
