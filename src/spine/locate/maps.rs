//! The locating network, and the maps that it gives. `training/locator.py` defines both.

use std::ops::Range;
use std::sync::LazyLock;

use super::line::TextLine;
use crate::imaging::Point;
use crate::imaging::pyramid::Plane;
use crate::spine::network::{Convolution, Tensor, logistic};

static LAYERS: LazyLock<[Convolution; 12]> =
    LazyLock::new(|| Convolution::all_in(include_bytes!("../../../assets/spine/locator.weights")));

/// Pixels to a cell of the maps, and to a cell of the network's coarsest features.
pub const CELL: usize = 4;
const COARSE_CELL: usize = 16;

// The channels of the maps.
const LINE: usize = 0;
const LINK: usize = 1;
const TURNED: usize = 2;
const OFFSET: usize = 3;
const SIZE: usize = 5;
const LEAN: usize = 6;
const ENDS: usize = 7;
/// `SIZE` and `LEAN` are stored times this.
const GAIN: f32 = 4.0;
/// In pixels. The height of a capital where `SIZE` is zero, and at which the network does best.
pub const BEST_CAP: f32 = 12.0;

/// What the network says about some rows of one level of the pyramid.
pub struct Maps {
    cells: Tensor,
    /// Frame pixels per pixel of the level.
    pub scale: f32,
    /// In the level's pixels.
    top: usize,
}

/// What one cell says about the line that it lies on. Lengths are in frame pixels.
#[derive(Clone, Copy, Debug)]
pub struct Vote {
    pub probability: f32,
    /// The nearest point of the line's axis.
    pub point: Point,
    /// The height of a capital.
    pub cap: f32,
    /// The probability that the line runs up or down.
    pub turned: f32,
    /// In radians, clockwise.
    pub lean: f32,
    /// To the left (or upper) end and to the other. Anything past two capitals' heights is given as that.
    pub ends: [f32; 2],
}

/// The network's working memory.
#[derive(Default)]
pub struct MapMaker([Tensor; 5]);

impl MapMaker {
    pub fn run(&mut self, plane: &Plane, rows: Range<usize>) -> Maps {
        let [quarter, eighth, sixteenth, a, b] = &mut self.0;
        let (width, height) =
            (plane.width.next_multiple_of(COARSE_CELL), rows.len().next_multiple_of(COARSE_CELL));
        a.reshape(width, height, 1);
        for (y, row) in a.values.chunks_exact_mut(width).enumerate() {
            let pixels = &plane.pixels[(rows.start + y).min(plane.height - 1) * plane.width..][..plane.width];
            row.iter_mut().zip(pixels).for_each(|(value, &pixel)| *value = f32::from(pixel) / 127.5 - 1.0);
            let last = row[plane.width - 1];
            row[plane.width..].fill(last);
        }
        let layers = &*LAYERS;
        let mut twice = |first: usize, input: &Tensor, output: &mut Tensor| {
            layers[first].apply(input, b);
            layers[first + 1].apply(b, output);
        };
        twice(0, a, quarter);
        twice(2, quarter, eighth);
        twice(4, eighth, sixteenth);
        layers[6].apply(sixteenth, a);
        sixteenth.add(a);
        layers[7].apply(sixteenth, a);
        eighth.add_enlarged(a);
        twice(8, eighth, a);
        quarter.add_enlarged(a);
        let mut cells = Tensor::default();
        twice(10, quarter, &mut cells);
        Maps { cells, scale: plane.scale, top: rows.start }
    }
}

impl Maps {
    /// Columns and rows of cells.
    pub fn size(&self) -> (usize, usize) {
        (self.cells.width, self.cells.height)
    }

    /// None unless the log-odds of a label's line are at least `least`.
    pub fn vote(&self, x: usize, y: usize, least: f32) -> Option<Vote> {
        let cell = self.cells.cell(x, y);
        (cell[LINE] >= least).then(|| {
            let cap = BEST_CAP * (cell[SIZE] / GAIN).clamp(-1.5, 1.5).exp() * self.scale;
            let place = Point::new(x as f32 + 0.5 + cell[OFFSET], y as f32 + 0.5 + cell[OFFSET + 1]);
            Vote {
                probability: logistic(cell[LINE]),
                point: (place * CELL as f32 + Point::new(0.0, self.top as f32)) * self.scale,
                cap,
                turned: logistic(cell[TURNED]),
                lean: cell[LEAN] / GAIN,
                ends: [cell[ENDS] * cap, cell[ENDS + 1] * cap],
            }
        })
    }

    /// The probabilities that a point of the frame is on a line, and between two lines of one label.
    pub fn at(&self, point: Point) -> Option<[f32; 2]> {
        let (x, y) = (point.x / self.scale, point.y / self.scale - self.top as f32);
        let (column, row) = (x as usize / CELL, y as usize / CELL);
        let is_inside = x >= 0.0 && y >= 0.0 && column < self.cells.width && row < self.cells.height;
        is_inside.then(|| [LINE, LINK].map(|map| logistic(self.cells.cell(column, row)[map])))
    }

    /// Whether the line's size is one that these maps answer for.
    pub fn suits(&self, line: &TextLine) -> bool {
        (4.5..26.0).contains(&(line.cap / self.scale))
    }
}
