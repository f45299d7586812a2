//! A first look at a region's pixels: whether they are bars, how fine, and where they end.

use super::axis::AxisFinder;
use super::ends::EndFinder;
use crate::barcode::region::Region;
use crate::imaging::edges::{Edges, Sensitivity};
use crate::imaging::line::Line;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::{correlation, std_dev, zeroed};

/// Even a badly blurred EAN-8 or UPC-E shows this many.
const MIN_EDGES: usize = 9;
/// Lines at two heights of a code correlate far better than this, and lines through text don't.
const MIN_CORRELATION: f32 = 0.45;
/// What stripes as low as a line of text must show: such a code can only be read if it is sharp and clean.
const MIN_FLAT_EDGES: usize = 30;
const MIN_FLAT_CORRELATION: f32 = 0.85;
/// In mean runs: half the height of a low label's bars, and more than that of any text's strokes.
const TALL: f32 = 3.0;
/// The share of its score that a region keeps if its far rows do not match at all, as those of a low label may not.
const FAR_ROWS_DOUBT: f32 = 0.1;

/// A region whose rows correlate better than this needs no second look.
const PLAIN_BARS: f32 = 0.88;
/// In mean runs: a taller region may be a stack of labels.
pub const STACK_HEIGHT: f32 = 18.0;
/// Low bars are at least so many times as long as their region is high.
const LOW_ASPECT: f32 = 6.0;
/// A line that slants from them into their digits still crosses so many edges.
const MIN_LOW_EDGES: usize = 16;

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct Prober {
    rows: [Vec<f32>; 3],
    edges: Edges,
    axis: AxisFinder,
    pub ends: EndFinder,
}

impl Prober {
    /// Measures a region and stretches it to the ends of its bars. False if it holds none, or scores less than `min_score`.
    pub fn probe(&mut self, pyramid: &Pyramid, region: &mut Region, min_score: f32) -> bool {
        let (original, has_bars) = (*region, self.probe_line(pyramid, region, min_score));
        if region.row_correlation.min(region.far_row_correlation) > PLAIN_BARS {
            return has_bars;
        }
        let (pitch, is_long) = (
            region.pitch.clamp(1.0, 2.5 * original.level_scale),
            region.edges >= MIN_LOW_EDGES && region.length > LOW_ASPECT * original.height,
        );
        let mut others = [None; 2];
        if original.height > STACK_HEIGHT * pitch && original.length > 0.6 * original.height {
            // The middle of a stack of labels may lie between two of them.
            others =
                [0.14, -0.3].map(|share| Some(Region { best_line: share * original.height, ..original }));
        } else if is_long && region.pitch > 0.0 {
            others[0] = self.axis.align(pyramid, &Region { pitch, ..*region });
        }
        for mut other in others.into_iter().flatten() {
            if self.probe_line(pyramid, &mut other, min_score)
                && other.row_correlation > PLAIN_BARS
                && other.score > region.score
            {
                *region = other;
                return true;
            }
        }
        has_bars
    }

    /// The same along one line, at the region's `best_line`.
    fn probe_line(&mut self, pyramid: &Pyramid, region: &mut Region, min_score: f32) -> bool {
        region.row_correlation = 0.0;
        region.far_row_correlation = 0.0;
        region.score = 0.0;
        let step = region.probing_step();
        let plane = pyramid.for_step(step);
        let core = region.line(region.best_line, 0.0, step);
        plane.accumulate(core.from, core.step, 1.0, zeroed(&mut self.rows[0], core.count));
        region.contrast = std_dev(&self.rows[0]);
        let has_edges =
            self.edges.find_at_least(MIN_EDGES, &self.rows[0], Sensitivity::PROBE.threshold(region.contrast));
        region.edges = self.edges.extremes.len().saturating_sub(1);
        if !has_edges {
            return false;
        }
        region.pitch = self.edges.typical_run() * step;

        let ideal_score = (region.edges.min(50) as f32).powi(2)
            * region.contrast.sqrt()
            * (region.height / region.pitch).min(12.0);
        if (FAR_ROWS_DOUBT + 1.0) * ideal_score < min_score {
            return false;
        }

        region.far_row_correlation = self.far_row_correlation(pyramid, region, core);
        if region.far_row_correlation < MIN_CORRELATION && self.edges.positions.len() < MIN_FLAT_EDGES {
            return false;
        }

        // Near enough that a slant of a few degrees shifts no bar by its width.
        let apart = (0.3 * region.height).min(2.5 * region.pitch).max(2.0);
        for (row, up) in self.rows[1..].iter_mut().zip([-apart, apart]) {
            plane.accumulate(core.from + region.bars * up, core.step, 1.0, zeroed(row, core.count));
        }
        let [middle, above, below] = &self.rows;
        let (above, below) = (correlation(middle, above), correlation(middle, below));
        region.row_correlation = 0.75 * above.max(below) + 0.25 * above.min(below);
        if region.row_correlation
            < if region.far_row_correlation < MIN_CORRELATION {
                MIN_FLAT_CORRELATION
            } else {
                MIN_CORRELATION
            }
        {
            return false;
        }
        region.score = region.row_correlation.powi(2)
            * (FAR_ROWS_DOUBT + region.far_row_correlation.max(0.0).powi(2))
            * ideal_score;
        let is_kept = region.score >= min_score;
        if is_kept && !region.is_beside_code {
            self.ends.stretch(pyramid, region);
        }
        is_kept
    }

    /// How well the middle line, which is in `rows[0]`, matches the better of two that are far from it. It is
    /// matched in thirds, each free to slide, since over this distance bars fan out.
    fn far_row_correlation(&mut self, pyramid: &Pyramid, region: &Region, core: Line) -> f32 {
        let plane = pyramid.for_step(core.step.length());
        let slack = (0.35 * region.pitch / core.step.length()).ceil() as usize;
        let [middle, far, _] = &mut self.rows;
        let mut far_row_correlation = 0.0f32;
        for side in [-1.0, 1.0] {
            let from = core.at(-(slack as f32)) + region.bars * (side * TALL * region.pitch);
            plane.accumulate(from, core.step, 1.0, zeroed(far, core.count + 2 * slack));
            let third = core.count.div_ceil(3);
            let thirds = middle.chunks(third).enumerate().map(|(i, part)| {
                let slides =
                    [0, slack, 2 * slack].map(|at| correlation(part, &far[i * third + at..][..part.len()]));
                slides.into_iter().fold(0.0, f32::max)
            });
            far_row_correlation = far_row_correlation.max(thirds.sum::<f32>() / 3.0);
            if far_row_correlation > 0.95 {
                break;
            }
        }
        far_row_correlation
    }
}
