//! Finds where codes may be: where gradients are strong, of both signs, and all along one axis.

mod cells;
mod grow;
mod probe;
mod region;
mod views;

use cells::Grid;
use grow::Grower;
use probe::Prober;
pub use region::Region;

use super::pyramid::Pyramid;
use super::{Point, Trace};

/// Finds regions. It keeps its buffers from frame to frame.
#[derive(Default)]
pub struct Locator {
    grids: Vec<Grid>,
    grower: Grower,
    prober: Prober,
}

impl Locator {
    /// Fills `regions`, most promising first. One code often shows on several levels, and so repeats.
    pub fn find(&mut self, pyramid: &Pyramid, regions: &mut Vec<Region>, trace: &mut Trace) {
        regions.clear();
        self.grids.resize_with(pyramid.levels(), Grid::default);
        for (level, grid) in self.grids.iter_mut().enumerate() {
            let plane = pyramid.level(level);
            trace.timed("gradients", |_| grid.measure(plane));
            trace.timed("regions", |_| self.grower.grow(grid, plane.scale, regions));
        }
        regions.extend(whole_picture(pyramid.size()));
        trace.timed("regions", |_| regions.retain_mut(|region| self.prober.probe(pyramid, region)));
        regions.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        views::record(pyramid, &self.grids, regions, trace);
    }

    /// A part of a region, measured anew, if it holds bars.
    pub fn confirm(&mut self, pyramid: &Pyramid, mut part: Region) -> Option<Region> {
        self.prober.probe(pyramid, &mut part).then_some(part)
    }
}

/// A strip too thin to hold cells is one region as it is.
fn whole_picture(size: Point) -> Option<Region> {
    let along = if size.x >= size.y { Point::new(1.0, 0.0) } else { Point::new(0.0, 1.0) };
    let height = size.x.min(size.y);
    (height < 2.0 * cells::CELL as f32).then_some(Region {
        centre: size * 0.5,
        along,
        bars: along.perpendicular(),
        length: size.x.max(size.y),
        height,
        grain: 1.0,
        ..Region::default()
    })
}
