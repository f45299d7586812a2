//! The network that makes maps of a picture, as `training/unet.py` defines it.

use super::{Convolution, Tensor};
use crate::imaging::Point;
use crate::imaging::pyramid::Pyramid;

/// Pixels to a cell of the maps, and to a cell of the coarsest features.
pub const CELL: usize = 4;
const COARSE_CELL: usize = 32;
/// Angles and logarithms are small numbers, so the maps hold them times this.
pub const GAIN: f32 = 4.0;

/// A rectangle of the frame, at any size and angle.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    /// Its top left corner, and one of its pixels to the right, in the frame.
    pub origin: Point,
    pub right: Point,
    /// In its own pixels.
    pub width: usize,
    pub height: usize,
}

impl Patch {
    /// The whole frame, with so many of the frame's pixels to one.
    pub fn whole(frame: Point, scale: f32) -> Self {
        let [width, height] = [frame.x, frame.y].map(|side| (side / scale) as usize);
        Self { origin: Point::default(), right: Point::new(scale, 0.0), width, height }
    }

    /// Frame pixels to one of its own.
    pub fn scale(&self) -> f32 {
        self.right.length()
    }

    pub fn to_frame(self, point: Point) -> Point {
        self.origin + self.right * point.x + self.right.perpendicular() * point.y
    }

    /// The column and row of the cell that holds a point of the frame.
    pub fn cell_at(&self, point: Point) -> Option<(usize, usize)> {
        let offset = (point - self.origin) * (1.0 / self.right.dot(self.right));
        let (x, y) = (offset.dot(self.right), offset.dot(self.right.perpendicular()));
        let is_inside = (0.0..self.width as f32).contains(&x) && (0.0..self.height as f32).contains(&y);
        is_inside.then_some((x as usize / CELL, y as usize / CELL))
    }

    /// Columns and rows of cells.
    pub fn cells(&self) -> (usize, usize) {
        (self.width.div_ceil(CELL), self.height.div_ceil(CELL))
    }
}

pub struct UNet([Convolution; 16]);

/// A network's working memory: its features at four sizes, and two more.
#[derive(Default)]
pub struct Workspace([Tensor; 4], [Tensor; 2]);

impl UNet {
    pub fn of(weights: &[u8]) -> Self {
        Self(Convolution::all_in(weights))
    }

    pub fn maps(&self, pyramid: &Pyramid, patch: Patch, workspace: &mut Workspace) -> Tensor {
        let Workspace(features, [maps, between]) = workspace;
        let [width, height] =
            [patch.width, patch.height].map(|side| side.max(1).next_multiple_of(COARSE_CELL));
        let plane = pyramid.for_step(1.2 * patch.scale());
        maps.reshape(width, height, 1);
        for (y, row) in maps.values.chunks_exact_mut(width).enumerate() {
            row.fill(-1.0);
            plane.accumulate(patch.to_frame(Point::new(0.5, y as f32 + 0.5)), patch.right, 1.0 / 127.5, row);
        }
        let mut apply = |pair: usize, input: &Tensor, output: &mut Tensor| {
            self.0[2 * pair].apply(input, between);
            self.0[2 * pair + 1].apply(between, output);
        };
        let mut input = &*maps;
        for (pair, output) in features.iter_mut().enumerate() {
            apply(pair, input, output);
            input = output;
        }
        for (pair, size) in (4..).zip([2, 1, 0]) {
            apply(pair, &features[size + 1], maps);
            features[size].add_enlarged(maps);
        }
        let mut cells = Tensor::default();
        apply(7, &features[0], &mut cells);
        cells
    }
}
