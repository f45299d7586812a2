//! A first look at a region's pixels: whether they are bars, how fine, and where they end.

use super::region::Region;
use crate::scan::edges::{Edges, Sensitivity};
use crate::scan::pyramid::Pyramid;
use crate::scan::signal::{correlation, spread, zeroed};

/// Even a badly blurred EAN-8 or UPC-E shows this many.
const MIN_EDGES: usize = 9;
/// Lines at two heights of a code correlate far better than this, and lines through text don't.
const MIN_LIKENESS: f32 = 0.45;
/// In mean runs. A longer run between two edges is a quiet zone.
const QUIET_RUN: f32 = 3.5;

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct Prober {
    rows: [Vec<f32>; 3],
    edges: Edges,
}

impl Prober {
    /// Measures a region and stretches it to the ends of its bars. False if it holds none.
    pub fn probe(&mut self, pyramid: &Pyramid, region: &mut Region) -> bool {
        let step = (region.grain * 0.5).max(0.75);
        let plane = pyramid.for_step(step);
        let core = region.line(0.0, 0.0, step);
        plane.sample(core.from, core.step, zeroed(&mut self.rows[0], core.count));
        let contrast = spread(&self.rows[0]);
        self.edges.find(&self.rows[0], Sensitivity::PROBE.threshold(contrast));
        if self.edges.positions.len() < MIN_EDGES {
            return false;
        }
        region.pitch = self.edges.typical_run() * step;

        // Near enough that a slant of a few degrees shifts no bar by its width.
        let apart = (0.3 * region.height).min(2.5 * region.pitch).max(2.0);
        for (row, up) in self.rows[1..].iter_mut().zip([-apart, apart]) {
            plane.sample(core.from + region.bars * up, core.step, zeroed(row, core.count));
        }
        let [middle, above, below] = &self.rows;
        let (above, below) = (correlation(middle, above), correlation(middle, below));
        region.likeness = 0.75 * above.max(below) + 0.25 * above.min(below);
        if region.likeness < MIN_LIKENESS {
            return false;
        }
        region.edges = self.edges.positions.len();
        self.stretch(pyramid, region, step, contrast);
        region.score = region.likeness.powi(4)
            * (region.edges.min(50) as f32).powi(2)
            * contrast.sqrt()
            * (region.height / region.pitch).min(12.0);
        true
    }

    /// Follows the edges beyond both ends to a quiet zone: blur and wide bars stop a region short.
    fn stretch(&mut self, pyramid: &Pyramid, region: &mut Region, step: f32, contrast: f32) {
        let margin = region.length;
        let line = region.line(0.0, margin, step);
        let plane = pyramid.for_step(step);
        let shift = region.bars * (0.15 * region.height).min(1.5 * region.pitch);
        plane.sample(line.from + shift, line.step, zeroed(&mut self.rows[0], line.count));
        plane.accumulate(line.from - shift, line.step, 1.0, &mut self.rows[0]);
        self.edges.find(&self.rows[0], 2.0 * Sensitivity::COARSE.threshold(contrast));
        let quiet = QUIET_RUN * region.pitch / step;
        let (mut start, mut end) = (margin / step, (margin + region.length) / step);
        for &edge in &self.edges.positions {
            if edge > end && edge < end + quiet {
                end = edge;
            }
        }
        for &edge in self.edges.positions.iter().rev() {
            if edge < start && edge > start - quiet {
                start = edge;
            }
        }
        region.centre = line.at(0.5 * (start + end));
        region.length = (end - start) * step;
    }
}
