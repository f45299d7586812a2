//! A second look for the diagnosis, at stripes that are too fine, too low or too blurred to be read.

use image::GrayImage;
use image::imageops::{FilterType, resize};

use super::grow::Grower;
use super::tensor::Grid;
use crate::barcode::region::Region;
use crate::imaging::edges::{Edges, Sensitivity};
use crate::imaging::pyramid::{Pyramid, PyramidBuffers};
use crate::imaging::signal::{correlation, std_dev};

/// A picture of up to so many pixels is also searched enlarged so many times, and at half of that.
const MOST_ENLARGED: usize = 1920 * 1080;
const ENLARGEMENT: u32 = 3;
const MIN_EDGES: usize = 8;
const MIN_CORRELATION: f32 = 0.6;

/// The regions have no score, and are in no order.
pub fn find(image: &GrayImage, pyramid: &Pyramid) -> Vec<Region> {
    let (mut grid, mut grower, mut regions) = (Grid::default(), Grower::default(), Vec::new());
    let (width, height) = image.dimensions();
    let enlarged = (image.len() <= MOST_ENLARGED)
        .then(|| resize(image, ENLARGEMENT * width, ENLARGEMENT * height, FilterType::Triangle));
    let mut buffers = PyramidBuffers::default();
    let enlarged = enlarged.as_ref().map(|enlarged| buffers.build(enlarged));
    let fine = enlarged.iter().flat_map(|it| (0..it.levels().min(2)).map(|level| it.level(level)));
    let fine = fine.map(|plane| (plane, plane.scale / ENLARGEMENT as f32));
    let levels = (0..pyramid.levels()).map(|level| pyramid.level(level)).map(|plane| (plane, plane.scale));
    for (plane, scale) in fine.chain(levels) {
        grid.measure(plane);
        // Under heavy blur, a cell that is low enough for the bars holds only one slope.
        grid.count_lone_edges();
        grower.grow(&grid, scale, 0.0, &mut regions);
    }
    regions.retain_mut(|region| measure(pyramid, region));
    regions
}

/// False if it shows no stripes.
fn measure(pyramid: &Pyramid, region: &mut Region) -> bool {
    let step = region.level_scale.max(0.5);
    let row = |up: f32| {
        let mut samples = Vec::new();
        region.line(up, 0.0, step).sample(pyramid, region.bars * step, 2, &mut samples);
        samples
    };
    let (middle, mut edges) = (row(0.0), Edges::default());
    if !edges.find_at_least(MIN_EDGES, &middle, Sensitivity::PROBE.threshold(std_dev(&middle))) {
        return false;
    }
    let pitch = edges.typical_run() * step;
    let likeness = |apart: f32| correlation(&middle, &row(apart)).max(correlation(&middle, &row(-apart)));
    let [near, far] = [(0.3 * region.height).min(2.5 * pitch).max(2.0), 3.0 * pitch].map(likeness);
    *region = Region {
        pitch,
        edges: edges.positions.len(),
        row_correlation: near,
        far_row_correlation: far,
        ..*region
    };
    pitch > 0.0 && near > MIN_CORRELATION
}
