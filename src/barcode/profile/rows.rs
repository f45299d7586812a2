//! Averages many rows of a region into one clean profile, following bars that slant, fan out or wave.

use image::{GrayImage, Luma};

use super::Profile;
use crate::barcode::region::Region;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::{correlation, dot, interpolate_all, mean, std_dev, zeroed};

/// Points along the code at which the bars' sideways drift is measured.
const KNOTS: usize = 7;
/// A row counts from this share of the correlation that the rows next to the middle one had.
const MIN_CORRELATION: f32 = 0.8;
/// In samples: a row that is misplaced by less is not shifted again.
const CLOSE_ENOUGH: f32 = 0.25;
/// Consecutive rows that may fail before the bars are taken to have ended.
const PATIENCE: usize = 2;

/// Where and how widely to average.
#[derive(Clone, Copy, Debug)]
pub struct RowWindow {
    /// Its middle and half its height, as shares of the region's height.
    pub up: f32,
    pub reach: f32,
    /// The most rows to each side of the middle.
    pub rows: usize,
    /// Take each column's median of all rows, which ignores damage that touches every row somewhere.
    pub median: bool,
}

impl RowWindow {
    pub const fn mean(up: f32, reach: f32, rows: usize) -> Self {
        Self { up, reach, rows, median: false }
    }
}

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct RowAverager {
    pub profile: Profile,
    row: Vec<f32>,
    aligned: Vec<f32>,
    slope: Vec<f32>,
    weight: Vec<f32>,
    /// Some quantity that is known at the knots, at every sample.
    ramp: Vec<f32>,
    /// The aligned rows from top to bottom, kept only for a median or a trace.
    kept: Option<Vec<Vec<f32>>>,
}

impl RowAverager {
    /// Fills and returns [`Self::profile`]. None if the window lies outside the picture.
    pub fn average(
        &mut self,
        pyramid: &Pyramid,
        region: &Region,
        window: RowWindow,
        keep_rows: bool,
    ) -> Option<&mut Profile> {
        self.profile.take(pyramid, region, window.up * region.height, 0.0, 1.8 * region.margin());
        let Profile { line, core, .. } = self.profile;
        if core[1] - core[0] < 4.0 * KNOTS as f32 {
            return None;
        }
        let pixel = pyramid.for_step(region.step()).scale;
        zeroed(&mut self.weight, line.count).fill(2.0);
        self.kept = (keep_rows || window.median).then(|| vec![self.profile.samples.clone()]);

        let spacing = (window.reach * region.height / window.rows as f32).max(pixel);
        let rows = (window.reach * region.height / spacing).round() as usize;
        let mut slant = [0.0; KNOTS];
        for side in [-1.0, 1.0] {
            self.kept.iter_mut().for_each(|kept| kept.reverse());
            slant =
                self.follow(pyramid, region, side * spacing, rows, window.median, slant.map(|slant| -slant));
        }
        if let Some(rows) = self.kept.as_ref().filter(|_| window.median) {
            for (index, sample) in self.profile.samples.iter_mut().enumerate() {
                self.row.clear();
                self.row.extend(rows.iter().map(|row| row[index]));
                *sample = *self.row.select_nth_unstable_by(rows.len() / 2, f32::total_cmp).1;
            }
        }
        Some(&mut self.profile)
    }

    /// Adds the rows on one side. Takes and returns the drift per row at each knot, in samples.
    fn follow(
        &mut self,
        pyramid: &Pyramid,
        region: &Region,
        spacing: f32,
        rows: usize,
        take_all: bool,
        mut slant: [f32; KNOTS],
    ) -> [f32; KNOTS] {
        let line = self.profile.line;
        let plane = pyramid.for_step(line.step.length());
        let (mut drift, mut usual, mut failures) = ([0.0; KNOTS], 0.0f32, 0);
        for index in 1..=rows {
            let from = line.from + region.bars * (spacing * index as f32);
            plane.accumulate(from, line.step, 1.0, zeroed(&mut self.row, line.count));
            let before = drift;
            drift = std::array::from_fn(|k| drift[k] + slant[k]);
            self.shift(&drift);
            let mut row_correlation = [0.0; KNOTS];
            for _ in 0..if index == 1 { 3 } else { 1 } {
                let guessed = drift;
                row_correlation = self.refine(&mut drift);
                if drift
                    .iter()
                    .zip(guessed)
                    .all(|(refined, guessed)| (refined - guessed).abs() < CLOSE_ENOUGH)
                {
                    break;
                }
                self.shift(&drift);
            }
            let mut sorted = row_correlation;
            sorted.sort_unstable_by(f32::total_cmp);
            usual = usual.max(sorted[KNOTS / 2]).max(0.6);
            let weights = row_correlation.map(|own| {
                ((own / usual - MIN_CORRELATION) / (0.6 * (1.0 - MIN_CORRELATION))).clamp(0.0, 1.0)
            });
            for k in 0..KNOTS {
                slant[k] += weights[k] * (drift[k] - before[k] - slant[k]) / index.min(3) as f32;
            }
            failures = if weights.iter().sum::<f32>() < 1.5 && !take_all { failures + 1 } else { 0 };
            if failures > PATIENCE {
                break;
            }
            if failures == 0 {
                self.absorb(&weights);
            }
        }
        slant
    }

    /// Fills `ramp` with straight lines through the knots. `beyond` is the share of the outer slopes that goes
    /// on for one more knot, since the outer knots are half a spacing inside the region's ends.
    fn interpolate_knots(&mut self, values: &[f32; KNOTS], beyond: f32) {
        let [start, end] = self.profile.core;
        let spacing = (end - start) / KNOTS as f32;
        let outer = |last: usize, before: usize| values[last] + beyond * (values[last] - values[before]);
        let (first, last) = (outer(0, 1), outer(KNOTS - 1, KNOTS - 2));
        self.ramp.clear();
        let mut before = first;
        for (k, &value) in [first].iter().chain(values).chain(&[last]).enumerate() {
            let place = start + (k as f32 - 0.5) * spacing;
            let (from, slope) = (self.ramp.len() as i32, (value - before) / spacing);
            self.ramp.extend((from..place as i32).map(|i| value + slope * (i as f32 - place)));
            before = value;
        }
        self.ramp.resize(self.profile.line.count, last);
    }

    fn shift(&mut self, drift: &[f32; KNOTS]) {
        self.interpolate_knots(drift, 0.7);
        self.aligned.clear();
        self.aligned.extend(self.ramp.iter().enumerate().map(|(i, shift)| i as i32 as f32 + shift));
        interpolate_all(&self.row, &mut self.aligned, 0.0);
    }

    /// One Lucas-Kanade step at each knot. Returns the row's correlation with the mean there.
    fn refine(&mut self, drift: &mut [f32; KNOTS]) -> [f32; KNOTS] {
        let Profile { samples, core, pitch, .. } = &self.profile;
        self.slope.clear();
        self.slope.push(0.0);
        self.slope.extend(samples.windows(3).map(|three| 0.5 * (three[2] - three[0])));
        self.slope.push(0.0);
        let knot = (core[1] - core[0]) / KNOTS as f32;
        std::array::from_fn(|k| {
            let edge = |offset: f32| (core[0] + (k as f32 + offset) * knot).clamp(core[0], core[1]) as usize;
            let window = edge(-0.2)..edge(1.2);
            let (known, row, slope) =
                (&samples[window.clone()], &self.aligned[window.clone()], &self.slope[window]);
            let row_correlation = correlation(known, row);
            if row_correlation > 0.3 {
                let gain = std_dev(known) / std_dev(row).max(0.5);
                let along =
                    |values: &[f32]| dot(values, slope) - mean(values) * mean(slope) * slope.len() as f32;
                let error = (along(known) - gain * along(row)) / dot(slope, slope).max(1.0);
                drift[k] += error.clamp(-0.3 * pitch, 0.3 * pitch);
            }
            row_correlation
        })
    }

    fn absorb(&mut self, weights: &[f32; KNOTS]) {
        self.interpolate_knots(weights, 0.0);
        let samples =
            self.profile.samples.iter_mut().zip(&mut self.weight).zip(&self.aligned).zip(&self.ramp);
        for (((mean, total), &sample), &weight) in samples {
            *total += weight;
            *mean += (sample - *mean) * weight / *total;
        }
        if let Some(kept) = &mut self.kept {
            kept.push(self.aligned.clone());
        }
    }

    /// The rows that went into the last profile as they were aligned, if they were kept.
    pub fn rows_picture(&self) -> Option<GrayImage> {
        let rows = self.kept.as_ref()?;
        let width = self.profile.line.count as u32;
        let repeat = (width / 6 / rows.len() as u32).max(1);
        Some(GrayImage::from_fn(width, rows.len() as u32 * repeat, |x, y| {
            Luma([rows[(y / repeat) as usize][x as usize] as u8])
        }))
    }
}
