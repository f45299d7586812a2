//! Finds the axis of low bars. Their region also holds the printed digits, so its own axis can miss the bars.

use crate::barcode::region::Region;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::{dot, zeroed};

/// How many rows are sampled near each end, half a mean run apart.
const ROWS: usize = 21;
/// Rows are compared with those that are so many further on.
const APART: usize = 2;
/// Where the two stretches lie and how long they are, as shares of the region's length.
const STRETCH_AT: f32 = 0.3;
const STRETCH_LENGTH: f32 = 0.2;
/// The least correlation of gradients within bars. The strokes of text bend and end, and have less.
const MIN_CORRELATION: f32 = 0.8;
/// In mean runs: the lowest bars that can be read. The strokes of text stay straight for less.
const MIN_HEIGHT: f32 = 2.5;
/// In mean runs: how far outside their region the bars may be.
const MOST_ASTRAY: f32 = 2.0;

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct AxisFinder {
    samples: Vec<f32>,
    gradients: [Vec<f32>; ROWS],
}

impl AxisFinder {
    /// The region moved onto its bars and cut to their height, if both of its ends show bars.
    pub fn align(&mut self, pyramid: &Pyramid, region: &Region) -> Option<Region> {
        let along = STRETCH_AT * region.length;
        let (start, stop) =
            (self.find_bars(pyramid, region, -along)?, self.find_bars(pyramid, region, along)?);
        let (from, to) = (region.at(-along, start.0), region.at(along, stop.0));
        Some(Region {
            centre: from.lerp(to, 0.5),
            along: (to - from).unit(),
            height: start.1.min(stop.1),
            ..*region
        })
    }

    /// The middle and the height of the bars so far along the region, in pixels.
    fn find_bars(&mut self, pyramid: &Pyramid, region: &Region, along: f32) -> Option<(f32, f32)> {
        let (step, spacing) = (region.pitch / 2.5, 0.5 * region.pitch);
        let (length, plane) = (STRETCH_LENGTH * region.length, pyramid.for_step(step));
        let up = |row: f32| (row - 0.5 * (ROWS - 1) as f32) * spacing;
        for (row, gradient) in self.gradients.iter_mut().enumerate() {
            gradient.clear();
            if up(row as f32).abs() > 0.5 * region.height + MOST_ASTRAY * region.pitch {
                continue;
            }
            let samples = zeroed(&mut self.samples, (length / step) as usize + 2);
            plane.accumulate(
                region.at(along - 0.5 * length, up(row as f32)),
                region.along * step,
                1.0,
                samples,
            );
            gradient.extend(samples.iter().zip(&samples[1..]).map(|(from, to)| to - from));
        }
        let rows = &self.gradients;
        let shared: [f32; ROWS - APART] = std::array::from_fn(|row| dot(&rows[row], &rows[row + APART]));
        let best = (0..shared.len()).max_by(|&a, &b| shared[a].total_cmp(&shared[b]))?;
        let is_bars = |row: &usize| shared[*row] > 0.6 * shared[best];
        let (first, last) =
            ((0..=best).rev().take_while(is_bars).last()?, (best..shared.len()).take_while(is_bars).last()?);
        let energies = dot(&rows[best], &rows[best]) * dot(&rows[best + APART], &rows[best + APART]);
        let (middle, height) = (0.5 * (first + last + APART) as f32, (last - first + APART) as f32 * spacing);
        let is_bars = height >= MIN_HEIGHT * region.pitch && shared[best] > MIN_CORRELATION * energies.sqrt();
        is_bars.then_some((up(middle), height))
    }
}
