//! Maximum-likelihood decoding of a blurred profile: it blurs possible codes and compares them with the picture.
//!
//! `extent` finds the ends. `hypotheses` and `viterbi` find initial paths, which `gauss_newton` refines. `likelihood`
//! scores each against the alternatives from `n_best` and `beam`, and `compare` keeps the best.

mod alphabet;
mod beam;
mod compare;
mod erasure;
mod extent;
mod gauss_newton;
mod hypotheses;
mod layout;
mod likelihood;
mod model;
mod n_best;
mod result;
pub mod stages;
mod templates;
mod viterbi;

use std::ops::{Range, RangeInclusive};

use compare::Comparison;
use extent::{Extent, ExtentFinder, NormalisedProfile};
pub use hypotheses::ALL_EDGES;
use hypotheses::{GOOD_RESIDUAL, HypothesisSearch, SearchPass, TIERS, layouts};
pub use layout::Family;
use likelihood::Scorer;
use model::Model;
pub use result::FitResult;

use super::profile::Profile;
use crate::symbology::Rules;

/// Even a badly blurred EAN-8 or UPC-E shows this many.
const MIN_EDGES: usize = 10;
/// Extents that score this much less than the best are not tried: with the first family, and with the rest.
const EXTENT_RANGE: [f32; 2] = [1.6, 0.8];
/// What an extent must score above the least to be worth the search through all families.
const ALL_FAMILIES: f32 = 0.45;
/// Families whose paths compete for the same fits: first the usual library labels, and then the rest.
const FAMILIES_AT_ONCE: usize = 4;
const MAX_EXTENTS: usize = 8;

/// What to look for in a profile, and how widely.
#[derive(Clone, Copy)]
pub struct SearchParams<'a> {
    pub rules: &'a Rules,
    pub families: &'a [Family],
    /// How many extents to try, how many warps under each, and how many paths to fit.
    pub extents: usize,
    pub warps: usize,
    pub fits: usize,
    /// How many parts of the best extent to try as an EAN-13 beside its add-on.
    pub books: usize,
    /// Whether to try the blur of motion, and an EAN-13 with a digit rubbed off.
    pub motion_blur: bool,
    pub erasures: bool,
    /// A path that leaves more of the signal unexplained is not fitted.
    pub max_residual: f32,
    /// The shares of a layout's edges that may be visible, in the order in which to try them.
    pub tiers: &'a [Range<f32>],
    /// The least score of an extent that is tried.
    pub min_score: f32,
    /// By what share the bars grow taller with each sample of the profile.
    pub taper: f32,
    /// Only for an add-on.
    pub anchor: Option<Anchor>,
}

impl<'a> SearchParams<'a> {
    /// The narrowest search: one path at the best extent, laid flat.
    pub fn new(rules: &'a Rules, families: &'a [Family]) -> Self {
        Self {
            rules,
            families,
            extents: 1,
            warps: 1,
            fits: 1,
            books: 0,
            motion_blur: false,
            erasures: false,
            max_residual: f32::MAX,
            tiers: &TIERS,
            min_score: 0.0,
            taper: 0.0,
            anchor: None,
        }
    }
}

/// Where an add-on starts, running forwards, and its code's module. Both are in samples of the profile.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub start: f32,
    pub module: f32,
}

/// The out-of-focus reader. It keeps its buffers from frame to frame.
#[derive(Default)]
pub struct ModelDecoder {
    /// What may still be spent, in evaluations of a model. Counting work instead of time makes a clip give
    /// the same scans on every run.
    pub budget: u32,
    extent_finder: ExtentFinder,
    /// The extents that are being tried.
    extents: Vec<Extent>,
    profile: NormalisedProfile,
    search: HypothesisSearch,
    scorer: Scorer,
}

impl ModelDecoder {
    /// Prepares for another picture.
    pub fn start(&mut self, budget: u32, tracing: bool) {
        (self.budget, self.scorer.tracing) = (budget, tracing);
    }

    /// How plainly a profile shows stripes between two quiet zones (see [`Extent::score`]), and whether those are
    /// light stripes between dark ones.
    pub fn score_extent(&mut self, profile: &mut Profile) -> (f32, bool) {
        /// Light bars on dark are rare, and a label on a dark cover can look like them, so they must score
        /// this much more.
        const DOUBT: f32 = 0.7;
        /// An extent with this score is taken as it is.
        const PLAIN: f32 = 3.0;
        let mut score = |profile: &Profile| {
            self.extent_finder.find(profile);
            self.extent_finder
                .extents
                .iter()
                .find(|extent| extent.edges >= MIN_EDGES)
                .map_or(0.0, |extent| extent.score)
        };
        let plain = score(profile);
        if plain >= PLAIN {
            return (plain, false);
        }
        profile.invert();
        let inverted = score(profile) - DOUBT;
        profile.invert();
        (plain.max(inverted), inverted > plain)
    }

    /// The best fit in a profile; none if no hypothesis comes near.
    pub fn read(&mut self, profile: &Profile, params: SearchParams) -> Option<FitResult> {
        if self.budget == 0 {
            return None;
        }
        self.extent_finder.find(profile);
        self.read_scored(profile, params)
    }

    /// As [`Self::read`], for the profile that was last scored and found plain.
    pub fn read_scored(&mut self, profile: &Profile, params: SearchParams) -> Option<FitResult> {
        self.choose_extents(params);
        let mut best = [const { None }; MAX_EXTENTS];
        // The first family, which is usually books, is tried on every extent before the long search through the rest.
        let (first, rest) = params.families.split_at(params.families.len().min(1));
        let rest_floor = (params.min_score + ALL_FAMILIES).max(self.extents.first()?.score - EXTENT_RANGE[1]);
        for (families, floor) in [(first, f32::MIN), (rest, rest_floor)] {
            for index in 0..self.extents.len() {
                let extent = self.extents[index];
                // A value from a part of this extent may be a longer code cut short, and does not beat it.
                let beats = |best: &FitResult| best.suffices() && !extent.holds(&best.extent);
                let is_beaten = families == rest
                    && index > 0
                    && best[index].as_ref().is_none_or(|own: &FitResult| !own.suffices())
                    && best.iter().flatten().any(beats);
                if extent.score >= floor && !is_beaten && !families.is_empty() && self.budget > 0 {
                    self.profile.prepare(&profile.samples, extent);
                    if self.read_extent(families, params, &mut best[index]) {
                        return best[index].take();
                    }
                }
            }
        }
        best.into_iter().flatten().reduce(FitResult::better)
    }

    /// Does some work on a budget of its own.
    pub fn within<T>(&mut self, budget: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = std::mem::replace(&mut self.budget, budget);
        let result = work(self);
        self.budget = kept;
        result
    }

    /// Fits an earlier fit to a profile with the same samples, from where it left off.
    pub fn resume(&mut self, profile: &Profile, earlier: &FitResult, rules: &Rules) -> Option<FitResult> {
        self.extent_finder.find(profile);
        let near = |extent: &&Extent| {
            let off = |end: usize| (extent.ends[end].at - earlier.extent.ends[end].at).abs();
            off(0) + off(1) < 0.05 * extent.length()
        };
        self.profile.prepare(&profile.samples, *self.extent_finder.extents.iter().find(near)?);
        let mut model = Model { erased: None, ..earlier.score.model };
        // A fit that was refused may have lost to another hypothesis, which only a new search would try again.
        let result = self.compare(rules, |comparison| comparison.fit(&mut model, f32::INFINITY)).ok()?;
        (result.stands_alone() || (earlier.suffices() && result.value == earlier.value)).then_some(result)
    }

    /// Fits models to the prepared extent, and takes the work from the budget.
    fn compare<T>(&mut self, rules: &Rules, run: impl FnOnce(&mut Comparison) -> T) -> T {
        let result = run(&mut Comparison { scorer: &mut self.scorer, profile: &self.profile, rules });
        self.budget = self.budget.saturating_sub(std::mem::take(&mut self.scorer.fitter.work));
        result
    }

    fn choose_extents(&mut self, params: SearchParams) {
        /// In modules: how far an add-on may start from where it is expected.
        const ANCHOR_SLACK: f32 = 6.0;
        /// A digit that is rubbed off leaves a gap like a quiet zone in what is otherwise a sharp EAN-13. Such a
        /// extent scores badly, and is known by its edges.
        const ERASED_EDGES: RangeInclusive<usize> = 54..=58;
        self.extents.clone_from(&self.extent_finder.extents);
        let floor =
            self.extents.first().map_or(0.0, |best| best.score - EXTENT_RANGE[0]).max(params.min_score);
        let erasures = self
            .extents
            .iter()
            .copied()
            .find(|extent| ERASED_EDGES.contains(&extent.edges) && extent.score > 0.5);
        self.extents.retain(|extent| match params.anchor {
            Some(anchor) => {
                (extent.ends[0].at - anchor.start).abs() < ANCHOR_SLACK * anchor.module
                    && layouts(Family::Addon, extent, params).next().is_some()
            }
            None => extent.edges >= MIN_EDGES && extent.score >= floor,
        });
        self.extents.truncate(params.extents);
        let whole = self.extents.first().copied().filter(|_| params.families.first() == Some(&Family::Ean13));
        let is_book = |extent: &Extent| whole.is_some_and(|whole| extent.is_book_in(&whole));
        let books = self.extent_finder.extents.iter().copied().filter(is_book).take(params.books);
        for extra in books.chain(erasures.filter(|_| params.erasures)) {
            if self.extents.iter().all(|extent| extent.score != extra.score) {
                self.extents.push(extra);
            }
        }
        self.extents.truncate(MAX_EXTENTS);
    }

    /// Keeps in `best` whichever fit explains the prepared extent best, valid or not. Returns whether it is decisive.
    fn read_extent(
        &mut self,
        families: &[Family],
        params: SearchParams,
        best: &mut Option<FitResult>,
    ) -> bool {
        /// A path this poor is fitted only if it is one of the first two.
        const POOR_RESIDUAL: f32 = 0.4;
        for (tier, families) in params
            .tiers
            .iter()
            .flat_map(|tier| families.chunks(FAMILIES_AT_ONCE).map(move |families| (tier, families)))
        {
            let cost_before = best.as_ref().map_or(f32::INFINITY, FitResult::cost);
            self.search.run(SearchPass { profile: &self.profile, families, tier, params }, &mut self.budget);
            for index in 0..params.fits.min(self.search.paths.len()) {
                let path = &self.search.paths[index];
                // What the last of the budget found is not thrown away for want of one fit.
                let is_affordable =
                    self.budget > 0 || (index == 0 && path.relative_residual < 2.0 * GOOD_RESIDUAL);
                let is_poor = path.relative_residual > params.max_residual
                    || (path.relative_residual > POOR_RESIDUAL && index >= 2 && params.anchor.is_none());
                if !is_affordable || is_poor {
                    continue;
                }
                let model = Model::from_path(path, &self.profile);
                self.compare(params.rules, |comparison| comparison.add(model, best));
                if best.as_ref().is_some_and(|best| best.is_decisive() && best.stands_alone()) {
                    return true;
                }
            }
            if best.as_ref().is_some_and(|best| best.may_be_displaced() && best.cost() != cost_before) {
                self.compare(params.rules, |comparison| comparison.add_displaced(best));
            }
            if best.as_ref().is_some_and(FitResult::is_decisive) {
                return true;
            }
        }
        false
    }
}
