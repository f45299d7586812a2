//! Edges along a profile, to a fraction of a sample. It knows nothing of symbologies.

use multiversion::multiversion;
use wide::f32x8;

use super::signal::{greatest, least, total, zeroed};

const LANES: usize = 8;

/// The least rise or fall that counts as an edge, as a share of the profile's standard deviation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sensitivity(f32);

impl Sensitivity {
    /// Finds narrow bars that blur has nearly wiped out.
    pub const FINE: Self = Self(0.14);
    pub const PROBE: Self = Self(0.3);
    pub const USUAL: Self = Self(0.35);
    /// Passes over grain, dirt and halftone dots.
    pub const COARSE: Self = Self(0.8);

    /// In grey levels.
    pub fn threshold(self, contrast: f32) -> f32 {
        /// Less is rounding.
        const FLOOR: f32 = 1.5;
        (self.0 * contrast).max(FLOOR)
    }
}

/// The edges of one profile. Rising and falling ones alternate.
#[derive(Clone, Default)]
pub struct Edges {
    /// In samples, ascending.
    pub positions: Vec<f32>,
    /// The index of the darkest or lightest sample of each run: one more than there are edges.
    pub extremes: Vec<usize>,
    /// Whether the first edge goes from light to dark.
    pub starts_light: bool,
    /// From each sample to the next, and then a vector of zeros or more.
    slopes: Vec<f32>,
}

impl Edges {
    /// Finds the steepest place between each peak and trough that differ by more than `threshold`.
    pub fn find(&mut self, profile: &[f32], threshold: f32) {
        find(self, profile, threshold, 0);
    }

    /// The same, but says only whether there are `least` edges or more. If not, they are not placed.
    pub fn find_at_least(&mut self, least: usize, profile: &[f32], threshold: f32) -> bool {
        find(self, profile, threshold, least);
        self.extremes.len() > least
    }

    /// Fills `extremes` with both ends and every turn between. The threshold then has far fewer samples to look at.
    #[inline(always)]
    fn find_turns(&mut self, profile: &[f32]) {
        const WORD: usize = u64::BITS as usize;
        self.extremes.clear();
        let Some(last) = profile.len().checked_sub(1) else { return };
        let slopes = zeroed(&mut self.slopes, (last + LANES).next_multiple_of(WORD));
        for ((slope, from), to) in slopes.iter_mut().zip(profile).zip(&profile[1..]) {
            *slope = to - from;
        }
        self.extremes.push(0);
        let mut before = u64::from(slopes[0] > 0.0);
        for (word, slopes) in slopes.as_chunks::<WORD>().0.iter().enumerate() {
            let masks = slopes
                .as_chunks()
                .0
                .iter()
                .map(|&slopes| f32x8::from_array(slopes).simd_gt(f32x8::ZERO).to_bitmask());
            let rising = masks.rev().fold(0, |rising, mask| rising << LANES | u64::from(mask));
            let mut turns = rising ^ (rising << 1 | before);
            before = rising >> (WORD - 1);
            self.extremes.extend((0..turns.count_ones()).map(|_| {
                let turn = word * WORD + turns.trailing_zeros() as usize;
                turns &= turns - 1;
                turn
            }));
        }
        if last == 0 || self.extremes.last() != Some(&last) {
            self.extremes.push(last);
        }
    }

    /// Keeps the turns that differ from their neighbours by more than `threshold`.
    #[inline(always)]
    fn keep_extremes(&mut self, profile: &[f32], threshold: f32) {
        let turns = &mut self.extremes[..];
        let (mut low, mut high, mut next) = (0, 0, 1);
        while next < turns.len() && profile[high] - profile[low] <= threshold {
            low = if profile[turns[next]] < profile[low] { turns[next] } else { low };
            high = if profile[turns[next]] > profile[high] { turns[next] } else { high };
            next += 1;
        }
        if turns.is_empty() || profile[high] - profile[low] <= threshold {
            return self.extremes.clear();
        }
        self.starts_light = high < low;
        (turns[0], turns[1]) = (low.min(high), low.max(high));
        let (mut kept, mut sign) = (1, if self.starts_light { -1.0 } else { 1.0 });
        for turn in next..turns.len() {
            let further = sign * (profile[turns[turn]] - profile[turns[kept]]);
            if further < -threshold {
                (kept, sign) = (kept + 1, -sign);
                turns[kept] = turns[turn];
            } else if further > 0.0 {
                turns[kept] = turns[turn];
            }
        }
        self.extremes.truncate(kept + 1);
    }

    /// Whether the run before edge `index` is light. The last run has the index one past the last edge.
    pub fn is_light(&self, index: usize) -> bool {
        index.is_multiple_of(2) == self.starts_light
    }

    /// The mean distance between edges, in samples, leaving out gaps such as quiet zones.
    pub fn typical_run(&self) -> f32 {
        let mean_below = |limit: f32| {
            let runs = self.positions.windows(2).map(|pair| pair[1] - pair[0]).filter(|&run| run <= limit);
            let (sum, count) = runs.fold((0.0, 0.0f32), |(sum, count), run| (sum + run, count + 1.0));
            sum / count.max(1.0)
        };
        mean_below(3.0 * mean_below(f32::MAX)).max(1.0)
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+popcnt", "aarch64+neon"))]
fn find(edges: &mut Edges, profile: &[f32], threshold: f32, least: usize) {
    edges.find_turns(profile);
    edges.keep_extremes(profile, threshold);
    if edges.extremes.len() <= least {
        return edges.positions.clear();
    }
    let positions = zeroed(&mut edges.positions, edges.extremes.len().saturating_sub(1));
    for (position, pair) in positions.iter_mut().zip(edges.extremes.windows(2)) {
        *position = pair[0] as i32 as f32 + steepest(&edges.slopes[pair[0]..], pair[1] - pair[0]);
    }
}

/// The centre of the first `count` slopes. Cubing them leaves out the gentle ones of a shadow, and keeps their
/// signs, so that noise cancels.
#[inline(always)]
fn steepest(slopes: &[f32], count: usize) -> f32 {
    let (mut moments, mut weights) = (f32x8::ZERO, f32x8::ZERO);
    let (mut at, end) =
        (f32x8::from_array(std::array::from_fn(|lane| lane as f32 + 0.5)), count as i32 as f32);
    for &slopes in slopes.as_chunks().0.iter().take(count.div_ceil(LANES)) {
        let slopes = f32x8::from_array(slopes) & at.simd_lt(f32x8::splat(end));
        let cubes = slopes * slopes * slopes;
        (moments, weights, at) = (moments + at * cubes, weights + cubes, at + LANES as f32);
    }
    greatest(least(total(moments.to_array()) / total(weights.to_array()), end - 0.5), 0.5)
}

/// Adds `amount` times the difference from the samples `reach` to each side, to deepen narrow bars.
pub fn sharpen(profile: &[f32], reach: usize, amount: f32, out: &mut Vec<f32>) {
    out.clear();
    out.extend_from_slice(profile);
    if profile.len() > 2 * reach {
        for (out, window) in out[reach..].iter_mut().zip(profile.windows(2 * reach + 1)) {
            *out += amount * (window[reach] - 0.5 * (window[0] + window[2 * reach]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vectorised_search_for_turns_equals_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [2, 3, 8, 9, 57, 64, 65, 66, 129, 300] {
            let profile: Vec<f32> = (0..length).map(|_| random.u8(..4).into()).collect();
            let is_turn = |i: usize| (profile[i] > profile[i - 1]) != (profile[i + 1] > profile[i]);
            let expected: Vec<_> = (0..length).filter(|&i| i == 0 || i == length - 1 || is_turn(i)).collect();
            let mut edges = Edges::default();
            edges.find_turns(&profile);
            assert_eq!(edges.extremes, expected);
        }
    }

    #[test]
    fn edges_are_found_between_samples_whatever_the_light() {
        let truth = [10.3, 17.75, 22.5, 40.1];
        let step = |x: f32| 0.5 + 0.5 * (x / 1.2).tanh();
        let profile: Vec<f32> = (0..50)
            .map(|i| {
                let [a, b, c, d] = truth.map(|edge| step(i as f32 - edge));
                (220.0 - 2.5 * i as f32) * (1.0 - 0.8 * (a - b + c - d))
            })
            .collect();
        let mut edges = Edges::default();
        edges.find(&profile, 30.0);
        assert!(edges.starts_light);
        assert_eq!(edges.positions.len(), 4);
        for (found, expected) in edges.positions.iter().zip(truth) {
            assert!((found - expected).abs() < 0.15, "{:?}", edges.positions);
        }
    }
}
