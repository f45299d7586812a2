//! Matching for symbologies of wide and narrow elements: Code 39, Codabar, ITF and Telepen.
//!
//! A pattern is a mask with one bit per element, the first (a bar) highest, and 1 for wide. The four
//! widths of narrow and wide bars and spaces are learnt from the code itself and followed along it,
//! so no ratio or ink spread is assumed.

use std::ops::RangeInclusive;

use super::Reject;
use super::symbol::{Caption, Match, RunCursor, is_quiet};

/// Wide over narrow. The standards allow 2 to 3; blur lowers what is measured, and some printers go over.
const RATIO: RangeInclusive<f32> = 1.45..=4.2;
/// The most by which ink spread may make narrow bars wider than narrow spaces, or the reverse, as a factor.
const MAX_IMBALANCE: f32 = 4.5;
/// In modules: the least by which wide must exceed narrow, in bars and in spaces alike.
const MIN_STEP: f32 = 0.35;
/// In steps from narrow to wide. Two patterns are 1.4 steps apart, or more.
const MAX_ERROR: f32 = 0.9;
/// In steps from narrow to wide. These symbologies may have no check character to catch a near tie.
const MIN_MARGIN: f32 = 0.15;
/// The share by which each character moves the four widths.
const LEARNING_RATE: f32 = 0.3;
/// In wide spaces: a quiet zone must be plainly wider than any space inside the code.
const MIN_QUIET: f32 = 1.3;
/// In modules. Gaps are meant to be narrow, but barcode fonts print them up to 5 wide.
const MAX_GAP: f32 = 6.2;
/// In modules: how much a gap may differ from the one before it. A scratch can widen one gap, but not all of them.
const MAX_GAP_STEP: f32 = 2.4;

/// The widths of a code's elements at one place, in the runs' unit: `[bar, space][narrow, wide]`.
#[derive(Clone, Copy)]
pub struct Widths([[f32; 2]; 2]);

/// Each element's place in [`Widths`].
fn classes(mask: u16, count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).map(move |i| (i % 2, usize::from(mask >> (count - 1 - i) & 1)))
}

/// The mean run of each class; not a number where the pattern has none.
fn class_means(runs: &[f32], mask: u16) -> [[f32; 2]; 2] {
    let mut sums = [[(0.0, 0.0); 2]; 2];
    for (run, (colour, wide)) in runs.iter().zip(classes(mask, runs.len())) {
        sums[colour][wide].0 += run;
        sums[colour][wide].1 += 1.0;
    }
    sums.map(|colour| colour.map(|(sum, count)| sum / count))
}

impl Widths {
    /// Learns from runs that should be `mask`, which must have all four kinds of element.
    #[inline(always)]
    pub fn learn(runs: &[f32], mask: u16) -> Option<Self> {
        let (mut widest_narrow, mut narrowest_wide) = ([0.0_f32; 2], [f32::INFINITY; 2]);
        for (&run, (colour, wide)) in runs.iter().zip(classes(mask, runs.len())) {
            if wide == 1 {
                narrowest_wide[colour] =
                    if run < narrowest_wide[colour] { run } else { narrowest_wide[colour] };
            } else {
                widest_narrow[colour] = if run > widest_narrow[colour] { run } else { widest_narrow[colour] };
            }
            if widest_narrow[colour] >= narrowest_wide[colour] {
                return None;
            }
        }
        let widths = Self(class_means(runs, mask));
        let [bar, space] = widths.0;
        let plausible = RATIO.contains(&((bar[1] + space[1]) / (bar[0] + space[0])))
            && bar[0].max(space[0]) < MAX_IMBALANCE * bar[0].min(space[0])
            && (bar[1] - bar[0]).min(space[1] - space[0]) > MIN_STEP * widths.module()
            && widths.distance(runs)(mask) <= (MAX_ERROR * widths.step()).powi(2);
        plausible.then_some(widths)
    }

    /// The mean narrow element.
    pub fn module(&self) -> f32 {
        (self.0[0][0] + self.0[1][0]) / 2.0
    }

    /// From narrow to wide, in modules.
    pub fn step(&self) -> f32 {
        (self.0[0][1] + self.0[1][1]) / 2.0 / self.module() - 1.0
    }

    /// The least quiet zone, in modules.
    pub fn min_quiet(&self) -> f32 {
        MIN_QUIET * (self.0[1][1] / self.module()).max(1.0 + self.step())
    }

    /// By how many modules the run at `position` in a character is past halfway from narrow to wide.
    pub fn wideness(&self, position: usize, run: f32) -> f32 {
        let [narrow, wide] = self.0[position % 2];
        (run - (narrow + wide) / 2.0) / self.module()
    }

    /// How much wider the runs are than `mask` would be here.
    fn scale(&self, runs: &[f32], mask: u16) -> f32 {
        let expected: f32 = classes(mask, runs.len()).map(|(colour, wide)| self.0[colour][wide]).sum();
        runs.iter().sum::<f32>() / expected
    }

    /// A function from a pattern to its squared distance in modules, at the runs' total width.
    ///
    /// The square expands into three sums over the pattern's elements. They are taken once for a pattern
    /// with no wide element, and then only corrected for each pattern's few wide ones.
    #[inline]
    pub fn distance(&self, runs: &[f32]) -> impl Fn(u16) -> f32 + use<> {
        let (per_module, mut total, mut squares) = (self.module().recip(), 0.0, 0.0);
        let (mut all_narrow, mut if_wide) = ([0.0; 3], [[0.0; 3]; u16::BITS as usize]);
        for (i, run) in runs.iter().map(|run| run * per_module).enumerate() {
            let terms = |width: f32| [width, width * width, width * run];
            let [narrow, wide] = self.0[i % 2].map(|width| terms(width * per_module));
            all_narrow = std::array::from_fn(|k| all_narrow[k] + narrow[k]);
            if_wide[runs.len() - 1 - i] = std::array::from_fn(|k| wide[k] - narrow[k]);
            (total, squares) = (total + run, squares + run * run);
        }
        let per_total = f32::recip(total);
        move |mut mask| {
            let mut sums = all_narrow;
            while mask != 0 {
                sums = std::array::from_fn(|k| sums[k] + if_wide[mask.trailing_zeros() as usize][k]);
                mask &= mask - 1;
            }
            let [width, own_squares, products] = sums;
            let shrink = width * per_total;
            // Rounding can leave a perfect match just below zero.
            (shrink * (shrink * squares - 2.0 * products) + own_squares).abs()
        }
    }

    /// The nearest pattern, if it is near and no other is. The widths then move to this character.
    #[inline]
    pub fn follow(&mut self, runs: &[f32], masks: &[u16]) -> Option<Match> {
        self.adopt(runs, masks, Match::nearest(masks.iter().copied().map(self.distance(runs)), self.module()))
    }

    /// Moves the widths to a character, if its match is near and no other is.
    #[inline]
    pub fn adopt(&mut self, runs: &[f32], masks: &[u16], found: Match) -> Option<Match> {
        if !(found.error <= MAX_ERROR * self.step() && found.margin >= MIN_MARGIN * self.step()) {
            return None;
        }
        let mask = masks[usize::from(found.index)];
        let scale = self.scale(runs, mask);
        for (width, mean) in self.0.as_flattened_mut().iter_mut().zip(class_means(runs, mask).as_flattened())
        {
            *width *= scale;
            if !mean.is_nan() {
                *width += LEARNING_RATE * (mean - *width);
            }
        }
        Some(Match { module: self.module(), ..found })
    }
}

/// Takes a symbol of Code 39 or Codabar, from quiet zone to quiet zone: characters of `N` elements with gaps between
/// them, up to the second guard. `start` has the widths of the first guard, and `next` matches each character.
/// It is told whether a guard can stand there: at the start, or before a quiet zone.
#[inline]
pub fn read_with_gaps<const N: usize>(
    cursor: &mut RunCursor,
    start: Widths,
    alphabet: &[u8],
    first_guard: u8,
    mut next: impl FnMut(&[f32; N], bool) -> Option<Match>,
) -> Result<(), Reject> {
    cursor.open(N, start.module(), start.min_quiet())?;
    let mut last_gap = None;
    loop {
        let runs = cursor.peek()?;
        let may_be_guard =
            last_gap.is_none() || is_quiet(cursor.rest()[N..].iter(), cursor.module(), start.min_quiet());
        let found = next(runs, may_be_guard).ok_or(cursor.unknown())?;
        cursor.take(N, found, Caption::Byte(alphabet[usize::from(found.index)]))?;
        if found.index >= first_guard && cursor.indices.len() > 1 {
            return cursor.close(start.min_quiet());
        }
        let gap = cursor.peek::<2>()?[0] / found.module;
        if gap > MAX_GAP || last_gap.replace(gap).is_some_and(|last| (gap - last).abs() > MAX_GAP_STEP) {
            return Err(Reject::WideGap { index: cursor.indices.len() });
        }
        cursor.skip(1);
    }
}

/// A pattern's element widths in modules, with wide elements of `wide` modules.
pub fn elements(mask: u16, count: usize, wide: u8) -> impl Iterator<Item = u8> {
    classes(mask, count).map(move |(_, is_wide)| if is_wide == 1 { wide } else { 1 })
}

/// Characters of `count` elements at a ratio of 2, with a narrow gap between them.
pub fn with_gaps(masks: &[u16], count: usize, indices: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let character = |index| elements(masks[usize::from(index)], count, 2).chain([1]);
    let mut widths: Vec<u8> = indices.into_iter().flat_map(character).collect();
    widths.pop();
    widths
}
