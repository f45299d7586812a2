//! Lists the hypotheses that suit an extent, and keeps the best paths that the search makes of them.

use std::ops::Range;

use super::SearchParams;
use super::alphabet::PER_MODULE;
use super::extent::{Extent, NormalisedProfile};
use super::layout::{Family, Layout};
use super::templates::{BLURS, SearchedBlur};
use super::viterbi::{Hypothesis, InitialPath, Viterbi};

/// Ranges of the share of a layout's edges that can be seen, from sharp to blurred.
pub const TIERS: [Range<f32>; 3] = [0.72..2.0, 0.48..0.72, 0.0..0.48];
/// In pixels. Finer bars leave nothing in the picture.
const MIN_MODULE: f32 = 0.7;
/// Blur merges edges, and noise adds few: no extent has more than this many for each of its code's.
const MOST_SEEN: f32 = 1.3;
/// In characters. Longer codes are searched only when most of their edges can be seen.
const MAX_BLURRED_LENGTH: usize = 22;
/// Shorter ones than this, once blurred, say too little to be told from other things. They must show all their edges.
const MIN_BLURRED_LENGTH: usize = 3;
pub const ALL_EDGES: Range<f32> = 0.96..1.03;
/// How an add-on's module may differ from its code's, as a factor.
const ADDON_MODULE: Range<f32> = 0.78..1.3;
/// A code has edges all along it, and loses some only to a blur that softens the rest. Generated codes that can be
/// read have an evenness of 0.73 or more. The few sharp edges of furniture and spines have much less.
const MIN_EVENNESS: f32 = 0.68;
/// A path that leaves this share unexplained is dropped.
const MAX_RESIDUAL: f32 = 0.6;
/// With a path this good, no more warps are tried.
pub const GOOD_RESIDUAL: f32 = 0.1;
/// The perspective terms that are taken from the bars' heights. A smaller one makes no difference to the search.
const PERSPECTIVE: Range<f32> = 0.015..0.16;
/// What to start from: a share of the measured perspective, more perspective, and curvature. The search's own shifts
/// cover about 0.03 of either. Every layout gets the first two, and only the closest ones the rest.
const WARPS: [(f32, f32, f32); 8] = [
    (1.0, 0.0, 0.0),
    (0.0, 0.0, 0.0),
    (0.5, 0.0, 0.08),
    (0.5, 0.045, 0.0),
    (0.5, -0.045, 0.0),
    (0.0, 0.09, 0.08),
    (0.0, -0.09, 0.08),
    (0.5, 0.0, 0.17),
];

/// Some families of code, over one extent, at one range of blur.
#[derive(Clone, Copy)]
pub struct SearchPass<'a> {
    pub profile: &'a NormalisedProfile,
    pub families: &'a [Family],
    pub tier: &'a Range<f32>,
    pub params: SearchParams<'a>,
}

impl SearchPass<'_> {
    fn layouts(&self) -> impl Iterator<Item = Layout> {
        let all = self.families.iter().flat_map(|&family| layouts(family, &self.profile.extent, self.params));
        all.filter(|&layout| self.tier.contains(&seen(layout, &self.profile.extent))).filter(|layout| {
            layout.family == Family::Addon
                || self.profile.evenness(layout.samples() / PER_MODULE) >= MIN_EVENNESS
        })
    }
}

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct HypothesisSearch {
    /// Of the last round, best first.
    pub paths: Vec<InitialPath>,
    viterbi: Viterbi,
}

impl HypothesisSearch {
    pub fn run(&mut self, pass: SearchPass, budget: &mut u32) {
        let SearchPass { profile, params, .. } = pass;
        let measured = Some(-0.5 * params.taper * profile.extent.length())
            .filter(|perspective| PERSPECTIVE.contains(&perspective.abs()));
        let warp = |&(share, perspective, curvature): &(f32, f32, f32)| {
            (share * measured.unwrap_or(0.0) + perspective, curvature)
        };
        self.paths.clear();
        for layout in pass.layouts() {
            let count =
                if measured.is_some() && (params.warps > 1 || layout.family.is_retail()) { 2 } else { 1 };
            let motion_blur = params.motion_blur && !matches!(layout.family, Family::Code93 | Family::Itf);
            self.search(pass, layout, WARPS[..count].iter().map(warp), motion_blur, budget);
        }
        self.rank(&profile.extent);
        if self.paths.first().is_some_and(|best| best.relative_residual < GOOD_RESIDUAL) {
            return;
        }
        // Books are often on curved covers, so they get every warp however badly the flat ones did.
        let books = pass.layouts().filter(|layout| layout.family == Family::Ean13);
        let mut closest: [Option<Layout>; 3] = [None; 3];
        for layout in books.chain(self.paths.iter().map(|path| path.hypothesis.layout)) {
            if let Some(free) = closest.iter_mut().find(|known| known.is_none_or(|known| known == layout)) {
                *free = Some(layout);
            }
        }
        for layout in closest.into_iter().flatten() {
            self.search(pass, layout, WARPS[..params.warps].iter().skip(2).map(warp), false, budget);
        }
        self.rank(&profile.extent);
    }

    /// Searches one layout under each warp, each blur that suits it, and in both directions.
    fn search(
        &mut self,
        pass: SearchPass,
        layout: Layout,
        warps: impl Iterator<Item = (f32, f32)>,
        motion_blur: bool,
        budget: &mut u32,
    ) {
        // An add-on is too short for its contrast to be judged well, and has few hypotheses anyway.
        let (most, directions) = if layout.family == Family::Addon {
            (2.0 * MAX_RESIDUAL, &[false][..])
        } else {
            (MAX_RESIDUAL, &[false, true][..])
        };
        let mut limit = most;
        for (perspective, curvature) in warps {
            for blur in blurs(layout, &pass.profile.extent, motion_blur) {
                for &reversed in directions.iter().take(*budget as usize) {
                    let hypothesis = Hypothesis { layout, reversed, blur, perspective, curvature };
                    let path = self.viterbi.search(pass.profile, hypothesis, limit);
                    *budget = budget.saturating_sub(1 + path.map_or(0, |_| layout.length as u32 / 8));
                    limit =
                        path.map_or(limit, |path| limit.min(1.5 * path.relative_residual + GOOD_RESIDUAL));
                    self.paths.extend(path.filter(|path| path.relative_residual < most));
                }
            }
        }
    }

    fn rank(&mut self, extent: &Extent) {
        let cost =
            |path: &InitialPath| description_length(path.hypothesis.layout, path.relative_residual, extent);
        self.paths.sort_unstable_by(|a, b| cost(a).total_cmp(&cost(b)));
        self.paths.dedup_by(|a, b| a.codewords == b.codewords && a.hypothesis.layout == b.hypothesis.layout);
    }
}

/// The share of a layout's edges that an extent shows.
fn seen(layout: Layout, extent: &Extent) -> f32 {
    extent.edges as f32 / layout.edges() as f32
}

/// The lengths of a family that could show this extent's edges.
pub fn layouts<'a>(
    family: Family,
    extent: &'a Extent,
    params: SearchParams<'a>,
) -> impl Iterator<Item = Layout> + 'a {
    let least_seen = match family {
        _ if family.is_retail() => 0.18,
        Family::Code93 | Family::Itf => TIERS[1].start,
        _ => 0.24,
    };
    family.layouts().take_while(move |&layout| seen(layout, extent) >= least_seen).filter(move |&layout| {
        let module = extent.length() * PER_MODULE as f32 / layout.samples() as f32;
        params.anchor.is_none_or(|anchor| ADDON_MODULE.contains(&(module / anchor.module)))
            && module * extent.pixels_per_sample >= MIN_MODULE
            && seen(layout, extent) < MOST_SEEN
            && (seen(layout, extent) > TIERS[1].end || layout.length <= MAX_BLURRED_LENGTH)
            && (ALL_EDGES.contains(&seen(layout, extent))
                || layout.length >= MIN_BLURRED_LENGTH
                || family.is_retail())
    })
}

/// The blurs that would leave about as many of a layout's edges as the extent shows.
fn blurs(layout: Layout, extent: &Extent, motion_blur: bool) -> impl Iterator<Item = usize> + use<> {
    let seen = seen(layout, extent);
    // Only the retail codes, with their few patterns and fixed length, can be read at the widest blur.
    // Those of narrow and wide elements lose all their narrow ones at once, and early.
    let (below, above, widest) = match layout.family {
        family if family.is_retail() => (0.15, 0.15, 2.0),
        family if family.is_two_width() => (0.25, -0.1, 1.4),
        _ => (0.05, 0.0, 1.5),
    };
    (0..BLURS.len()).filter(move |&blur| {
        let SearchedBlur { sigma, motion_blur: is_motion, surviving } = &BLURS[blur];
        *sigma <= widest
            && (motion_blur || !is_motion)
            && (surviving.start - below..surviving.end + above).contains(&seen)
    })
}

/// What it takes to describe the extent as this code and its residual, in nats. A longer code or a larger
/// alphabet fits anything better, and pays for that here.
pub fn description_length(layout: Layout, relative_residual: f32, extent: &Extent) -> f32 {
    /// An extent holds about two independent observations for each visible edge, plus twice this number.
    const BESIDES: f32 = 10.0;
    let choices = layout.length as f32 * (layout.family.body().alphabet().patterns.len() as f32).ln();
    (extent.edges as f32 + BESIDES) * relative_residual.ln() + choices
}
