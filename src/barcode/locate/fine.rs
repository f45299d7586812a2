//! Which part of a large picture is worth a search at full size.

use std::ops::Range;

use super::probe::STACK_HEIGHT;
use super::tensor::{CELL, Grid};
use crate::barcode::region::Region;
use crate::imaging::signal::range;
use crate::imaging::{Point, Quad};

/// In pixels: the mean run of a code with modules of two pixels.
const FINE_PITCH: f32 = 4.2;
/// Very low bars form no region at half size. If no more cells than this are busy there, they are all searched.
const FEW_CELLS: usize = 250;
/// A region with this share within codes that were read holds no other.
const READ_SHARE: f32 = 0.9;
/// So many fine regions are a row of labels, which may go on with some that half size misses.
const ROW: usize = 3;

/// Whether its bars are too fine for half size to outline well. There, a stack of such labels is one block.
pub fn is_fine(region: &Region) -> bool {
    let is_even = region.edges >= 18 && region.row_correlation.min(region.far_row_correlation) > 0.8;
    let is_block = region.edges >= 40 && region.height >= STACK_HEIGHT * region.pitch && region.fill >= 0.5;
    region.pitch < FINE_PITCH && (is_even || is_block)
}

/// The columns and the rows of pixels around the `fine` regions, and around all busy cells if no region looks like a code.
pub fn part(fine: &[Region], regions: &[Region], read: &[Quad], half_size: &Grid) -> [Range<usize>; 2] {
    let (mut corners, is_row) = (Vec::new(), fine.len() >= ROW);
    for region in fine.iter().filter(|region| is_row || region.share_within(read.iter()) < READ_SHARE) {
        let reach = |along: f32| 0.5 * region.height + region.margin() + 0.6 * region.length * along.abs();
        let reach = Point::new(if is_row { f32::MAX } else { reach(region.along.x) }, reach(region.along.y));
        corners.extend([region.centre - reach, region.centre + reach]);
    }
    let busy = || half_size.cells.iter().enumerate().filter(|cell| cell.1.is_busy()).map(|cell| cell.0);
    if regions.iter().all(|region| !region.looks_like_code()) && busy().nth(FEW_CELLS).is_none() {
        let side = (2 * CELL) as f32;
        for top in busy().map(|cell| side * (cell / half_size.columns) as f32) {
            corners.extend([Point::new(0.0, top), Point::new(f32::MAX, top + side)]);
        }
    }
    let span = |place: fn(&Point) -> f32| {
        let (low, high) = range(&corners.iter().map(place).collect::<Vec<_>>());
        low.min(high) as usize..high as usize
    };
    [span(|corner| corner.x), span(|corner| corner.y)]
}
