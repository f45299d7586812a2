//! The structure tensor of each small square of a picture: the one pass that touches every pixel.

use std::ops::Range;

use multiversion::multiversion;
use wide::{i16x8, i32x4};

use crate::imaging::geometry::contains;
use crate::imaging::pyramid::Plane;
use crate::imaging::signal::range;
use crate::imaging::{Point, Quad};

/// A cell's side, in pixels of its level.
pub const CELL: usize = 8;
/// Gradients are taken on every other row, since bars are tall.
const GRADIENTS_PER_CELL: f32 = (CELL * CELL / 2) as f32;

/// Sums over one cell of the two diagonal differences `p` and `q` of each 2×2 block.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    pp: i32,
    qq: i32,
    pq: i32,
    /// Σ|p| + Σ|q|.
    variation: i32,
    /// |Σp| + |Σq|, which equals the variation where there is only one edge or a ramp.
    drift: i32,
}

impl Cell {
    /// The mean squared gradient, in grey levels per pixel.
    pub fn energy(&self) -> f32 {
        (self.pp + self.qq) as f32 / (2.0 * GRADIENTS_PER_CELL)
    }

    /// The gradients' axis with its angle doubled, so that opposite gradients add up. Its length is the
    /// part of the energy that points one way.
    pub fn direction(&self) -> Point {
        Point::new(-2.0 * self.pq as f32, (self.pp - self.qq) as f32) * (0.5 / GRADIENTS_PER_CELL)
    }

    /// The gradient at right angles to the strongest, in grey levels per pixel. Only corners and curves have any.
    #[cfg(feature = "matrix")]
    pub fn weaker_gradient(&self) -> f32 {
        (0.5 * (self.energy() - self.direction().length())).max(0.0).sqrt()
    }

    /// Whether it holds edges of both signs. That keeps out the lone edges of labels, books and shelves, which
    /// would join codes together. The test is in integers, since most cells get no further.
    pub fn is_striped(&self) -> bool {
        /// A mean gradient of about two grey levels per pixel.
        const MIN_VARIATION: i32 = 100;
        (self.variation > MIN_VARIATION) & (5 * self.drift < 4 * self.variation)
    }

    /// Whether it is striped, with a contrast like that of ink on paper.
    pub fn is_busy(&self) -> bool {
        /// In squared grey levels per pixel.
        const MIN_ENERGY: f32 = 400.0;
        self.is_striped() && self.energy() > MIN_ENERGY
    }

    /// The share of it that edges fill: 0.8 for a sine wave, and much less for one thin line.
    pub fn density(&self) -> f32 {
        (self.variation as f32 / ((self.pp as f32).sqrt() + (self.qq as f32).sqrt())).powi(2)
            / GRADIENTS_PER_CELL
    }

    /// From 0 for a lone edge to 1 where rising and falling edges balance.
    pub fn stripiness(&self) -> f32 {
        1.0 - self.drift as f32 / self.variation.max(1) as f32
    }
}

/// The cells of one level, row by row.
#[derive(Default)]
pub struct Grid {
    pub cells: Vec<Cell>,
    pub columns: usize,
    pub rows: usize,
    /// The columns and the rows of cells before the first, which were not measured.
    pub left: usize,
    pub top: usize,
}

impl Grid {
    /// Lets a cell with one edge or a ramp pass for striped.
    #[cfg(feature = "app")]
    pub fn count_lone_edges(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.drift = 0);
    }

    /// Keeps the cells of a full-size grid that lie within an outline out of any region.
    pub fn pass_over(&mut self, outline: &Quad) {
        let span = |place: fn(Point) -> f32, first: usize, count: usize| {
            let (low, high) = range(&outline.map(|corner| place(corner) / CELL as f32 - first as f32));
            low as usize..(high as usize + 1).min(count)
        };
        for y in span(|corner| corner.y, self.top, self.rows) {
            for x in span(|corner| corner.x, self.left, self.columns) {
                let centre = Point::new((self.left + x) as f32 + 0.5, (self.top + y) as f32 + 0.5);
                if contains(outline, centre * CELL as f32) {
                    self.cells[y * self.columns + x].variation = 0;
                }
            }
        }
    }

    pub fn is_whole(&self, plane: Plane) -> bool {
        self.columns * self.rows == plane.width.saturating_sub(1) / CELL * (plane.height / CELL)
    }

    pub fn measure(&mut self, plane: Plane) {
        self.measure_part(plane, [0..plane.width, 0..plane.height]);
    }

    /// Measures the cells in these columns and rows of pixels.
    pub fn measure_part(&mut self, plane: Plane, [columns, rows]: [Range<usize>; 2]) {
        self.left = columns.start / CELL;
        self.top = rows.start / CELL;
        self.columns = (columns.end.min(plane.width).saturating_sub(1) / CELL).saturating_sub(self.left);
        self.rows =
            if self.columns == 0 { 0 } else { (rows.end.min(plane.height) / CELL).saturating_sub(self.top) };
        self.cells.resize(self.columns * self.rows, Cell::default());
        if self.rows > 0 {
            let windows = plane.pixels.chunks(plane.stride * CELL).skip(self.top);
            for (window, cells) in windows.zip(self.cells.chunks_exact_mut(self.columns)) {
                measure_window(&window[self.left * CELL..], plane.stride, cells);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn measure_window(window: &[u8], stride: usize, cells: &mut [Cell]) {
    /// Cells per block: few enough that their gradients stay in the first-level cache.
    const BLOCK: usize = 32;
    const COLUMNS: usize = BLOCK * CELL;
    let (mut p, mut q) = ([[0i16; COLUMNS]; CELL / 2], [[0i16; COLUMNS]; CELL / 2]);
    for (block, cells) in cells.chunks_mut(BLOCK).enumerate() {
        let count = cells.len() * CELL;
        let row = |y: usize, shift: usize| &window[y * stride + block * COLUMNS + shift..][..count];
        for pair in 0..CELL / 2 {
            subtract(row(2 * pair + 1, 1), row(2 * pair, 0), &mut p[pair]);
            subtract(row(2 * pair + 1, 0), row(2 * pair, 1), &mut q[pair]);
        }
        for (i, cell) in cells.iter_mut().enumerate() {
            let (mut pp, mut qq, mut pq) = (i32x4::ZERO, i32x4::ZERO, i32x4::ZERO);
            let (mut variation, mut p_sum, mut q_sum) = (i16x8::ZERO, i16x8::ZERO, i16x8::ZERO);
            for (p, q) in p.iter().zip(&q) {
                let (p, q) = (
                    i16x8::from_array(p.as_chunks().0[i % BLOCK]),
                    i16x8::from_array(q.as_chunks().0[i % BLOCK]),
                );
                (pp, qq, pq) = (pp + p.dot(p), qq + q.dot(q), pq + p.dot(q));
                (variation, p_sum, q_sum) = (variation + p.abs() + q.abs(), p_sum + p, q_sum + q);
            }
            let [pp, qq, pq, variation] = totals([pp, qq, pq, variation.dot(i16x8::ONE)]);
            let drift = i32::from(p_sum.reduce_add().abs() + q_sum.reduce_add().abs());
            *cell = Cell { pp, qq, pq, variation, drift };
        }
    }
}

#[inline(always)]
fn subtract(from: &[u8], take: &[u8], out: &mut [i16]) {
    for ((out, &from), &take) in out.iter_mut().zip(from).zip(take) {
        *out = i16::from(from) - i16::from(take);
    }
}

/// The sum of each vector's lanes.
#[inline(always)]
fn totals(vectors: [i32x4; 4]) -> [i32; 4] {
    let [a, b, c, d] = i32x4::transpose(vectors);
    (a + b + c + d).to_array()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vectorised_pass_equals_the_definition_pixel_by_pixel() {
        let mut random = fastrand::Rng::with_seed(1);
        for (width, height, extreme) in [(9, 8, false), (301, 27, false), (640, 16, true)] {
            let mut pixel = || if extreme { 255 * random.u8(0..2) } else { random.u8(..) };
            let pixels: Vec<u8> = (0..width * height).map(|_| pixel()).collect();
            let mut grid = Grid::default();
            grid.measure(Plane { pixels: &pixels, width, height, stride: width, scale: 1.0 });
            assert_eq!(grid.cells.len(), (width - 1) / CELL * (height / CELL));
            for (index, cell) in grid.cells.iter().enumerate() {
                let (left, top) = (index % grid.columns * CELL, index / grid.columns * CELL);
                let at = |x: usize, y: usize| i32::from(pixels[(top + y) * width + left + x]);
                let blocks = (0..CELL).step_by(2).flat_map(|y| (0..CELL).map(move |x| (x, y)));
                let pairs = blocks.map(|(x, y)| (at(x + 1, y + 1) - at(x, y), at(x, y + 1) - at(x + 1, y)));
                let sum = |term: fn(i32, i32) -> i32| pairs.clone().map(|(p, q)| term(p, q)).sum::<i32>();
                let expected = Cell {
                    pp: sum(|p, _| p * p),
                    qq: sum(|_, q| q * q),
                    pq: sum(|p, q| p * q),
                    variation: sum(|p, q| p.abs() + q.abs()),
                    drift: sum(|p, _| p).abs() + sum(|_, q| q).abs(),
                };
                assert_eq!(*cell, expected);
            }
        }
    }
}
