//! Where in a profile a code may start and end, and that stretch made ready for fitting.

use std::ops::Range;

use crate::barcode::profile::Profile;
use crate::imaging::edges::{Edges, Sensitivity};
use crate::imaging::signal::{between, greatest, interpolate_all, mean, moving_mean, range, std_dev};

/// Even a badly blurred two-digit add-on shows this many.
const MIN_EDGES: usize = 4;
/// The share of the contrast by which a profile has darkened where a blurred first bar begins.
const ONSET: f32 = 0.2;
/// The samples of a quiet zone that are looked at, in mean runs. A blurred guard makes a long shoulder.
const QUIET_REACH: f32 = 6.0;
/// In mean runs: a light run that is shorter is no quiet zone.
const NARROW: f32 = 1.15;
/// In mean runs. An extent with a longer run in it probably takes in the label's border.
const LONGEST_RUN: f32 = 3.0;
/// Blur turns narrow bars after a wide space into a pale stretch with no edge before it, which lengthens that
/// space's run. It is darker than the space by at least this share of the contrast.
const PALE: f32 = 0.13;
/// In mean runs: how long before an edge its blur has darkened the paper that much.
const SHOULDER: f32 = 0.4;

/// One end of an extent. Positions are in samples of the profile.
#[derive(Clone, Copy, Debug, Default)]
pub struct End {
    /// The outer edge of the outer bar.
    pub at: f32,
    /// The length of bare paper beyond it.
    pub quiet: f32,
    /// Whether the light run there goes on to the picture's edge.
    pub cut: bool,
    /// How light it is, from 0 for the code's mean grey to 1 for the lightest space near it.
    pub brightness: f32,
    /// Past this sample lies something other than the quiet zone.
    limit: usize,
    /// How much the run is like a quiet zone: its length in mean runs, less if it is dim.
    merit: f32,
    /// The same of its bare paper alone. A label may be tinted outside its code, but within one, tint is bars.
    bare_merit: f32,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub ends: [End; 2],
    /// The edges that can be seen within it.
    pub edges: usize,
    /// About 4 for stripes with a wide, light margin at both ends and no gap between; under 3 for most other things.
    pub score: f32,
    pub pixels_per_sample: f32,
}

impl Extent {
    pub fn length(&self) -> f32 {
        self.ends[1].at - self.ends[0].at
    }

    pub fn holds(&self, other: &Self) -> bool {
        self.ends[0].at <= other.ends[0].at && other.ends[1].at <= self.ends[1].at
    }

    /// Whether this could be the EAN-13 in an extent that also holds its add-on. Blur closes the gap between the two.
    pub fn is_book_in(&self, whole: &Self) -> bool {
        /// Of the whole length: 95 modules of about 151, or of 124 with two digits, under some perspective.
        const SHARE: Range<f32> = 0.57..0.8;
        /// It covers less of the region, and has no quiet zone at one end.
        const BEHIND: f32 = 2.0;
        let shares_an_end = self.ends.iter().zip(whole.ends).any(|(own, other)| own.at == other.at);
        shares_an_end
            && self.score > whole.score - BEHIND
            && SHARE.contains(&(self.length() / whole.length()))
    }
}

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct ExtentFinder {
    /// Of the last profile, best first.
    pub extents: Vec<Extent>,
    smooth: Vec<f32>,
    edges: Edges,
    /// Per light run: its index, and what it offers as the end before and after a code.
    lights: Vec<(usize, [End; 2])>,
}

impl ExtentFinder {
    /// Fills `extents` with the stretches between light runs that are wider than any inside, best first.
    pub fn find(&mut self, profile: &Profile) {
        self.extents.clear();
        moving_mean(&profile.samples, (profile.pitch / 6.0) as usize, &mut self.smooth);
        let contrast = std_dev(between(&self.smooth, profile.core[0], profile.core[1]));
        self.edges.find(&self.smooth, Sensitivity::PROBE.threshold(contrast));
        self.lights.clear();
        for run in (0..self.edges.extremes.len()).filter(|&run| self.edges.is_light(run)) {
            let ends = [self.end(profile, run, 0), self.end(profile, run, 1)];
            self.lights.push((run, ends));
        }
        let in_core = |edges: &[f32]| {
            edges.partition_point(|&at| at < profile.core[1])
                - edges.partition_point(|&at| at < profile.core[0])
        };
        let total = in_core(&self.edges.positions).max(1) as f32;
        for (i, &(first, [start, _])) in self.lights.iter().enumerate() {
            if start.merit == 0.0 {
                continue;
            }
            let (mut inner, mut longest) = (0.7f32, 0.0f32);
            for &(last, [next, end]) in &self.lights[i + 1..] {
                let edges = &self.edges.positions[first..last];
                longest = edges.windows(2).rev().take(2).fold(longest, |most, run| most.max(run[1] - run[0]));
                let is_open = start.merit.min(end.merit) > 0.25 * inner;
                if edges.len() >= MIN_EDGES && is_open && end.at > start.at + 8.0 {
                    let clear = |end: End| (end.merit / inner).min(1.8).ln();
                    let cover = in_core(edges) as f32 / total;
                    let gap = longest * edges.len() as f32 / (end.at - start.at) / LONGEST_RUN;
                    let cramped = (start.merit.min(end.merit) / 2.0).min(1.0).ln();
                    let score =
                        clear(start) + clear(end) + 3.0 * cover - 2.0 * gap.max(1.0).ln() + 0.5 * cramped;
                    self.extents.push(Extent {
                        ends: [start, end],
                        edges: edges.len(),
                        score,
                        pixels_per_sample: profile.line.step.length(),
                    });
                }
                inner = inner.max(next.bare_merit.min(end.bare_merit));
                if inner > 4.0 * start.merit {
                    break;
                }
            }
        }
        self.extents.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
    }

    /// A light run as the quiet zone before a code (`side` 0) or after one (1).
    fn end(&self, profile: &Profile, run: usize, side: usize) -> End {
        let (samples, edges) = (&self.smooth, &self.edges.positions);
        let bounds = [run.checked_sub(1).map(|before| edges[before]), edges.get(run).copied()];
        let Some(edge) = bounds[1 - side] else { return End::default() };
        let far = bounds[side].unwrap_or((side * (samples.len() - 1)) as f32);
        let outward = if side == 0 { -1.0 } else { 1.0 };
        let walk =
            |steps: f32| (0..=steps as usize).map(|i| (edge + outward * i as f32 + 0.5) as i32 as usize);
        let sample = |index: usize| samples[index.min(samples.len() - 1)];
        let quiet = (far - edge).abs();
        let cut = bounds[side].is_none() && profile.cut[side];
        if quiet < NARROW * profile.pitch && !cut {
            return End::default();
        }
        let near = walk(quiet.min(QUIET_REACH * profile.pitch));
        let white = near.clone().map(sample).fold(0.0, greatest);
        let inward = edge - outward * 12.0 * profile.pitch;
        let inside = between(samples, edge.min(inward), edge.max(inward));
        let (grey, lightest) = (mean(inside), range(inside).1.max(white));
        let contrast = 2.0 * (white - grey).max(0.0);
        let onset =
            near.clone().find(|&index| sample(index) >= white - ONSET * contrast).map_or(edge, |i| i as f32);

        let (mut limit, mut highest, mut bare) = (onset as usize, 0.0, far);
        for index in walk(quiet) {
            if sample(index) >= highest - 0.02 * contrast {
                (limit, highest) = (index, greatest(sample(index), highest));
            } else if sample(index) < highest - PALE * contrast {
                bare = edge + outward * quiet.min((index as f32 - edge).abs() + SHOULDER * profile.pitch);
                break;
            }
        }
        let brightness = ((white - grey) / (lightest - grey).max(1.0)).max(0.0);
        let merit = |far: f32| {
            let runs = ((far - onset).abs() + 0.5 * (onset - edge).abs().min(profile.pitch)) / profile.pitch;
            (runs + if cut { 1.5 } else { 0.0 }).min(6.0) * brightness.powi(2)
        };
        End {
            at: onset - 0.5 * outward,
            quiet: (bare - onset).abs(),
            cut,
            brightness,
            limit: limit.min(samples.len() - 1),
            merit: merit(far),
            bare_merit: merit(bare),
        }
    }
}

/// A profile that can be averaged over any interval. Beyond its ends it stays level.
#[derive(Clone, Default)]
pub struct Integral {
    sums: Vec<f32>,
}

impl Integral {
    fn set(&mut self, values: impl Iterator<Item = f32>) {
        self.sums.clear();
        self.sums.push(0.0);
        self.sums.extend(values.scan(0.0, |sum, value| {
            *sum += value;
            Some(*sum)
        }));
    }

    /// Fills `out` with the means between consecutive borders, which may run backwards.
    #[inline(always)]
    pub fn resample(&self, borders: &[f32], out: &mut Vec<f32>) {
        out.clear();
        out.extend(borders.iter().map(|border| border + 0.5));
        interpolate_all(&self.sums, out, f32::MAX);
        let sums = &mut out[..borders.len()];
        for i in 1..borders.len() {
            let width = borders[i] - borders[i - 1];
            sums[i - 1] = (sums[i] - sums[i - 1]) / if width.abs() > 1e-3 { width } else { 1e-3 };
        }
        out.pop();
    }

    /// The mean size of the steps between the means of neighbouring stretches of `width` samples, as a share of their
    /// root mean square. It is 0.9 for a sine wave, and falls where a few sharp edges stand among flat runs.
    fn evenness(&self, from: f32, to: f32, width: usize) -> f32 {
        let sums = between(&self.sums, from, to);
        let (Some(middle), Some(late)) = (sums.get(width..), sums.get(2 * width..)) else { return 1.0 };
        let steps = sums.iter().zip(middle).zip(late).map(|((a, b), c)| a + c - 2.0 * b);
        let (sizes, squares) =
            steps.fold((0.0, 0.0), |sums, step| (sums.0 + step.abs(), sums.1 + step * step));
        sizes / (squares * late.len() as f32).sqrt().max(1e-9)
    }
}

/// An extent's darkness, with whatever lies beyond its quiet zones painted over.
#[derive(Default)]
pub struct NormalisedProfile {
    pub extent: Extent,
    /// In linear light, with a mean of 0.5 and about the contrast of ink on paper as 1.
    pub darkness: Integral,
    /// The same about its local mean, and with shadows evened out.
    pub evened: Integral,
    light: Vec<f32>,
    means: [Vec<f32>; 2],
}

impl NormalisedProfile {
    /// [`Integral::evenness`] over a little less than a module, if it is a code of so many modules.
    pub fn evenness(&self, modules: usize) -> f32 {
        let width = (0.7 * self.extent.length() / modules as f32).round().max(1.0) as usize;
        self.evened.evenness(self.extent.ends[0].at, self.extent.ends[1].at, width)
    }

    pub fn prepare(&mut self, samples: &[f32], extent: Extent) {
        self.extent = extent;
        let [start, end] = extent.ends;
        // A square is near enough to a camera's gamma. The fit takes up the rest.
        let linear = |index: usize| (samples[index.min(end.limit).max(start.limit)] / 255.0).powi(2) + 1e-4;
        self.light.clear();
        self.light.extend((0..samples.len()).map(linear));
        let code = between(&self.light, start.at, end.at);
        let grey = mean(code);
        let white = 0.5 * (linear(0) + linear(samples.len() - 1));
        let contrast = 2.0 * (white - grey).max(std_dev(code)).max(1e-5);
        self.darkness.set(self.light.iter().map(|light| 0.5 + (grey - light) / contrast));

        let [rough, local] = &mut self.means;
        moving_mean(code, code.len() / 8, rough);
        moving_mean(rough, code.len() / 8, local);
        let first = start.at.round() as usize;
        let local = |index: usize| local[index.saturating_sub(first).min(local.len() - 1)];
        self.evened.set(self.light.iter().enumerate().map(|(index, light)| 1.0 - light / local(index)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_wave_is_even_and_a_few_sharp_stripes_are_not() {
        let evenness = |wave: fn(f32) -> f32| {
            let mut integral = Integral::default();
            integral.set((0..800).map(|i| wave((i as f32 * std::f32::consts::TAU / 80.0).sin())));
            integral.evenness(0.0, 800.0, 4)
        };
        // The mean of |sin| over its root mean square is 2√2/π.
        assert!((evenness(|sine| sine) - 0.9).abs() < 0.01);
        assert!(evenness(f32::signum) < 0.45);
    }
}
