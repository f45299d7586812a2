//! Finds where codes may be: where gradients are strong, of both signs, and all along one axis.

mod axis;
pub mod bars;
#[cfg(feature = "app")]
pub mod faint;
mod grow;
pub mod outline;
mod probe;
mod stages;
pub mod tensor;

use std::ops::Range;

use super::region::Region;
use grow::Grower;
use probe::Prober;
use tensor::Grid;

use super::Trace;
use crate::imaging::Point;
use crate::imaging::pyramid::Pyramid;

/// Finds regions. It keeps its buffers from frame to frame.
#[derive(Default)]
pub struct Locator {
    grids: Vec<Grid>,
    grower: Grower,
    grown: Vec<Region>,
    prober: Prober,
    regions: Vec<Region>,
}

impl Locator {
    /// The regions of a picture, best first. One code often shows on several levels, and so repeats.
    ///
    /// Full size has three quarters of all pixels, and most of the clutter. If `coarse_to_fine`, it is searched only in
    /// the rows where half size showed fine stripes. With a `min_score`, regions that can be seen not to reach it, or to be
    /// background, are left out.
    pub fn find(
        &mut self,
        pyramid: &Pyramid,
        coarse_to_fine: bool,
        min_score: f32,
        trace: &mut Trace,
    ) -> &[Region] {
        let is_thorough = min_score == 0.0;
        let regions = &mut self.regions;
        regions.clear();
        self.grids.resize_with(pyramid.levels(), Grid::default);
        for level in (0..pyramid.levels()).rev() {
            let plane = pyramid.level(level);
            let rows = if level == 0 && coarse_to_fine {
                fine_rows(regions, &self.grids[1])
            } else {
                0..plane.height
            };
            let grid = &mut self.grids[level];
            trace.timed("gradients", |_| grid.measure(plane, rows));
            trace.timed("regions", |_| {
                self.grown.clear();
                self.grower.grow(grid, plane.scale, &mut self.grown);
                self.grown.extend(whole_picture(pyramid.size()).filter(|_| level == 0));
                self.grown.retain_mut(|region| {
                    (is_thorough || !region.is_background()) && self.prober.probe(pyramid, region, min_score)
                });
                regions.append(&mut self.grown);
            });
        }
        regions.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        stages::record(pyramid, &self.grids, regions, trace);
        regions
    }

    /// The cells of every level, whole. If `find` has just seen this picture, only those that it left out are measured.
    #[cfg(feature = "matrix")]
    pub fn whole_grids(&mut self, pyramid: &Pyramid, has_seen_it: bool) -> &[Grid] {
        self.grids.resize_with(pyramid.levels(), Grid::default);
        for (level, grid) in self.grids.iter_mut().enumerate() {
            let plane = pyramid.level(level);
            if !has_seen_it || grid.rows < plane.height / tensor::CELL {
                grid.measure(plane, 0..plane.height);
            }
        }
        &self.grids
    }

    /// A part of a region, measured anew, if it holds bars.
    pub fn confirm(&mut self, pyramid: &Pyramid, mut part: Region) -> Option<Region> {
        self.prober.probe(pyramid, &mut part, 0.0).then_some(part)
    }
}

/// The rows of pixels around the regions whose bars are too fine for half size to outline well.
fn fine_rows(regions: &[Region], half_size: &Grid) -> Range<usize> {
    /// In pixels: the mean run of a code with modules of two pixels.
    const FINE_PITCH: f32 = 4.2;
    /// Very low bars form no region at half size. If no more cells than this are busy there, they are all searched.
    const FEW_CELLS: usize = 250;
    let is_fine = |region: &&Region| {
        region.pitch < FINE_PITCH
            && region.edges >= 18
            && region.row_correlation.min(region.far_row_correlation) > 0.8
    };
    let rows = regions.iter().filter(is_fine).map(|region| {
        let reach = 0.5 * region.height + region.margin() + 0.6 * region.length * region.along.y.abs();
        (region.centre.y - reach) as usize..(region.centre.y + reach) as usize
    });
    let busy = || half_size.cells.iter().enumerate().filter(|cell| cell.1.is_busy()).map(|cell| cell.0);
    let is_plain = regions.iter().all(|region| !region.looks_like_code()) && busy().nth(FEW_CELLS).is_none();
    let row_of = |cell: usize| 2 * tensor::CELL * (cell / half_size.columns);
    let plain_rows =
        is_plain.then(|| Some(row_of(busy().next()?)..row_of(busy().next_back()?) + 2 * tensor::CELL));
    rows.chain(plain_rows.flatten()).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0)
}

/// A strip too thin to hold cells is one region as it is.
fn whole_picture(size: Point) -> Option<Region> {
    let along = if size.x >= size.y { Point::new(1.0, 0.0) } else { Point::new(0.0, 1.0) };
    let height = size.x.min(size.y);
    (height < 2.0 * tensor::CELL as f32).then_some(Region {
        centre: size * 0.5,
        along,
        bars: along.perpendicular(),
        length: size.x.max(size.y),
        height,
        level_scale: 1.0,
        fill: 1.0,
        ..Region::default()
    })
}
