//! Fits a region's length to one code: out to the quiet zones, and apart at one that lies within it.

use crate::barcode::region::Region;
use crate::imaging::edges::{Edges, Sensitivity};
use crate::imaging::line::Line;
use crate::imaging::pyramid::Pyramid;

/// In mean runs. A longer run between two edges is a quiet zone.
const QUIET_RUN: f32 = 3.5;
/// Those of the shortest codes.
const MIN_EDGES: usize = 22;

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct EndFinder {
    row: Vec<f32>,
    edges: Edges,
}

impl EndFinder {
    /// Follows the edges beyond both ends to a quiet zone: blur and wide bars stop a region short.
    pub fn stretch(&mut self, pyramid: &Pyramid, region: &mut Region) {
        let margin = (0.6 * region.length).max(40.0 * region.pitch).min(2.0 * region.length);
        let step = region.probing_step();
        let line = region.line(region.best_line, margin, step);
        let edges = self.edges(pyramid, region, line);
        let quiet = QUIET_RUN * region.pitch / step;
        let (mut start, mut end) = (margin / step, (margin + region.length) / step);
        for &edge in edges {
            if edge > end && edge < end + quiet {
                end = edge;
            }
        }
        for &edge in edges.iter().rev() {
            if edge < start && edge > start - quiet {
                start = edge;
            }
        }
        region.centre = line.at(0.5 * (start + end)) - region.bars * region.best_line;
        region.length = (end - start) * step;
    }

    /// The two sides of a quiet zone that has enough bars for a code on each.
    pub fn split(&mut self, pyramid: &Pyramid, region: &Region) -> Option<[Region; 2]> {
        /// A gap this much narrower than a quiet zone is still wider than any space.
        const NARROWER: f32 = 0.85;
        if region.edges < 2 * MIN_EDGES {
            return None;
        }
        let half = 0.5 * region.length;
        let step = region.probing_step();
        let edges = self.edges(pyramid, region, region.line(region.best_line, 0.0, step));
        let inner = edges.get(MIN_EDGES - 1..edges.len().saturating_sub(MIN_EDGES - 1))?;
        let widest = inner.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        let gap = [widest[0], widest[1]].map(|edge| edge * step - half);
        let height = [-0.5 * region.height, 0.5 * region.height];
        let part = |along| Region { best_line: region.best_line, ..region.part(along, height) };
        (gap[1] - gap[0] > NARROWER * QUIET_RUN * region.pitch)
            .then(|| [[-half, gap[0]], [gap[1], half]].map(part))
    }

    /// The strong edges on a line through a region, in its samples.
    fn edges(&mut self, pyramid: &Pyramid, region: &Region, line: Line) -> &[f32] {
        line.sample(pyramid, region.bars * (0.3 * region.height).min(3.0 * region.pitch), 2, &mut self.row);
        self.edges.find(&self.row, Sensitivity::COARSE.threshold(region.contrast));
        &self.edges.positions
    }
}
