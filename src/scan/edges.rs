//! Edges along a profile, to a fraction of a sample. It knows nothing of symbologies.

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
}

impl Edges {
    /// Finds the steepest place between each peak and trough that differ by more than `threshold`.
    pub fn find(&mut self, profile: &[f32], threshold: f32) {
        self.find_extremes(profile, threshold);
        self.positions.clear();
        self.positions.extend(self.extremes.windows(2).map(|pair| steepest(profile, pair[0], pair[1])));
    }

    fn find_extremes(&mut self, profile: &[f32], threshold: f32) {
        // Every turn of the profile first, without a branch. The threshold then has far fewer to look at.
        self.extremes.clear();
        self.extremes.resize(profile.len() + 1, 0);
        let mut count = 1;
        for (index, three) in profile.windows(3).enumerate() {
            self.extremes[count] = index + 1;
            count += usize::from((three[1] > three[0]) != (three[2] > three[1]));
        }
        let Some(last) = profile.len().checked_sub(1) else { return self.extremes.clear() };
        self.extremes[count] = last;
        let turns = &mut self.extremes[..=count];

        let (mut low, mut high, mut next) = (0, 0, 1);
        while next < turns.len() && profile[high] - profile[low] <= threshold {
            low = if profile[turns[next]] < profile[low] { turns[next] } else { low };
            high = if profile[turns[next]] > profile[high] { turns[next] } else { high };
            next += 1;
        }
        if profile[high] - profile[low] <= threshold {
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

/// The centre of the slopes between two extremes. Cubing them leaves out the gentle ones of a shadow, and
/// keeps their signs, so that noise cancels.
#[inline(always)]
fn steepest(profile: &[f32], from: usize, to: usize) -> f32 {
    let (mut moment, mut weight, mut at) = (0.0, 0.0, 0.5);
    for pair in profile[from..=to].windows(2) {
        let cube = (pair[1] - pair[0]).powi(3);
        (moment, weight, at) = (moment + at * cube, weight + cube, at + 1.0);
    }
    from as f32 + (moment / weight).min(at - 1.0).max(0.5)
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
