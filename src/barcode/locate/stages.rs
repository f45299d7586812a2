//! The locator's work as pictures, for the inspector.

use std::f32::consts::TAU;

use image::{GrayImage, Luma, Rgb, RgbImage};

use super::tensor::{CELL, Cell, Grid};
use crate::barcode::Trace;
use crate::barcode::region::Region;
use crate::imaging::Point;
use crate::imaging::geometry::contains;
use crate::imaging::pyramid::Pyramid;

/// In grey levels per pixel: the gradient that is drawn at full brightness.
const BRIGHTEST_GRADIENT: f32 = 60.0;

/// Records the stages. Cells are shown for the level on which the best region was found,
/// or the next if only part of that one was measured.
pub fn record(pyramid: &Pyramid, grids: &[Grid], regions: &[Region], trace: &mut Trace) {
    if !trace.is_on() {
        return;
    }
    let best = regions.first().map_or(0, |region| (region.level_scale as usize).ilog2() as usize);
    let is_whole = |level: &usize| grids[*level].is_whole(pyramid.level(*level));
    let level = (best..grids.len()).find(is_whole).unwrap_or(best);
    let (grid, scale) = (&grids[level], pyramid.level(level).scale * CELL as f32);
    if grid.rows > 0 {
        let (columns, rows) = (grid.columns as u32, grid.rows as u32);
        let cell = |x: u32, y: u32| &grid.cells[(y * columns + x) as usize];
        trace.stage("gradient energy", Some(scale), || {
            GrayImage::from_fn(columns, rows, |x, y| Luma([(255.0 * brightness(cell(x, y).energy())) as u8]))
        });
        trace.stage("direction", Some(scale), || {
            RgbImage::from_fn(columns, rows, |x, y| direction(cell(x, y)))
        });
    }
    let plane = pyramid.for_step(pyramid.size().x / 400.0);
    trace.stage("regions", Some(plane.scale), || {
        let mut picture = RgbImage::from_fn(plane.width as u32, plane.height as u32, |x, y| {
            Rgb([plane.pixels[y as usize * plane.stride + x as usize] / 3; 3])
        });
        for region in regions.iter().rev() {
            let corners = region.corners().map(|corner| corner * (1.0 / plane.scale));
            let tint = hue(2.0 * region.bars.perpendicular().y.atan2(region.bars.perpendicular().x));
            let extent = |coordinate: fn(&Point) -> f32, side: usize| {
                let (low, high) = crate::imaging::signal::range(&corners.each_ref().map(coordinate));
                low as usize..(high as usize + 1).min(side)
            };
            for y in extent(|corner| corner.y, plane.height) {
                for x in extent(|corner| corner.x, plane.width) {
                    if contains(&corners, Point::new(x as f32 + 0.5, y as f32 + 0.5)) {
                        let grey = f32::from(plane.pixels[y * plane.stride + x]);
                        picture[(x as u32, y as u32)] =
                            Rgb(tint.map(|tint| (0.5 * grey + 127.0 * tint) as u8));
                    }
                }
            }
        }
        picture
    });
}

fn brightness(energy: f32) -> f32 {
    (energy.sqrt() / BRIGHTEST_GRADIENT).sqrt().min(1.0)
}

/// Hue for the direction, and brightness for how strongly the gradients agree on it.
fn direction(cell: &Cell) -> Rgb<u8> {
    let direction = cell.direction();
    let strength = brightness(direction.length()) * direction.length() / cell.energy().max(1.0);
    Rgb(hue(direction.y.atan2(direction.x)).map(|share| (255.0 * share * strength) as u8))
}

fn hue(angle: f32) -> [f32; 3] {
    [0.0, 1.0, 2.0].map(|channel| (0.4 + (angle - channel * TAU / 3.0).cos()).clamp(0.0, 1.0))
}
