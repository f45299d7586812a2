//! Finds where codes may be: where gradients are strong, of both signs, and all along one axis.

mod axis;
pub mod bars;
mod ends;
#[cfg(feature = "app")]
pub mod faint;
mod fine;
mod grow;
pub mod outline;
mod probe;
mod stages;
pub mod tensor;

use super::region::Region;
use grow::Grower;
use probe::Prober;
use tensor::Grid;

use super::Trace;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::{Point, Quad};

/// A region that scores less is clutter.
pub const MIN_SCORE: f32 = 1800.0;
/// In a large picture, so is one that has no cell of this [`tensor::Cell::density`]. A code that needs full size has denser ones still.
const MIN_DENSITY: f32 = 0.64;
const MIN_FINE_DENSITY: f32 = 0.72;

/// Finds regions. It keeps its buffers from frame to frame.
#[derive(Default)]
pub struct Locator {
    keeps_clutter: bool,
    grids: Vec<Grid>,
    grower: Grower,
    grown: Vec<Region>,
    /// Those of all levels so far that are worth a look at full size.
    fine: Vec<Region>,
    prober: Prober,
    regions: Vec<Region>,
}

impl Locator {
    /// The regions of a picture, best first. One code often shows on several levels, and so repeats.
    ///
    /// If `is_coarse`, full size is left to [`Self::find_fine`]: it has three quarters of all pixels, and most of the clutter.
    pub fn find(
        &mut self,
        pyramid: &Pyramid,
        is_coarse: bool,
        keeps_clutter: bool,
        trace: &mut Trace,
    ) -> &[Region] {
        self.keeps_clutter = keeps_clutter;
        self.regions.clear();
        self.fine.clear();
        self.grids.resize_with(pyramid.levels(), Grid::default);
        for level in (usize::from(is_coarse)..pyramid.levels()).rev() {
            trace.timed("gradients", |_| self.grids[level].measure(pyramid.level(level)));
            trace.timed("regions", |_| {
                self.add_regions(pyramid, level, if is_coarse { MIN_DENSITY } else { 0.0 })
            });
        }
        self.regions.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        if !is_coarse {
            stages::record(pyramid, &self.grids, &self.regions, trace);
        }
        &self.regions
    }

    /// After a coarse search: its regions, and those at full size where it showed fine stripes that have not been `read`.
    pub fn find_fine(&mut self, pyramid: &Pyramid, read: &[Quad], trace: &mut Trace) -> &[Region] {
        let part = fine::part(&self.fine, &self.regions, read, &self.grids[1]);
        trace.timed("gradients", |_| self.grids[0].measure_part(pyramid.level(0), part));
        read.iter().for_each(|outline| self.grids[0].pass_over(outline));
        trace.timed("regions", |_| self.add_regions(pyramid, 0, MIN_FINE_DENSITY));
        self.regions.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        stages::record(pyramid, &self.grids, &self.regions, trace);
        &self.regions
    }

    fn add_regions(&mut self, pyramid: &Pyramid, level: usize, min_density: f32) {
        self.grown.clear();
        self.grower.grow(&self.grids[level], pyramid.level(level).scale, min_density, &mut self.grown);
        self.grown.extend(whole_picture(pyramid.size()).filter(|_| level == 0));
        self.grown.retain(|region| self.keeps_clutter || !region.is_background());
        for index in 0..self.grown.len() {
            let mut region = self.grown[index];
            let holds_bars = self.probe(pyramid, &mut region);
            self.regions.extend(holds_bars.then_some(region));
            self.fine.extend(fine::is_fine(&region).then_some(region));
        }
    }

    /// Measures a region, or a part of one. False if it is not worth a scanline.
    pub fn probe(&mut self, pyramid: &Pyramid, region: &mut Region) -> bool {
        self.prober.probe(pyramid, region, if self.keeps_clutter { 0.0 } else { MIN_SCORE })
            && (self.keeps_clutter || !region.is_upright_clutter())
    }

    /// The cells of every level, whole. If `find` has just seen this picture, only those that it left out are measured.
    #[cfg(feature = "matrix")]
    pub fn whole_grids(&mut self, pyramid: &Pyramid, has_seen_it: bool) -> &[Grid] {
        self.grids.resize_with(pyramid.levels(), Grid::default);
        for (level, grid) in self.grids.iter_mut().enumerate() {
            let plane = pyramid.level(level);
            if !has_seen_it || !grid.is_whole(plane) {
                grid.measure(plane);
            }
        }
        &self.grids
    }

    /// The halves of a region that may hold two codes side by side.
    pub fn split(&mut self, pyramid: &Pyramid, region: &Region) -> Option<[Region; 2]> {
        self.prober.ends.split(pyramid, region)
    }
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
