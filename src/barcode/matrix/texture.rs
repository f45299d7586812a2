//! What the pixels of a patch say about the kind of code that it may be.

use crate::barcode::locate::tensor::CELL;
use crate::imaging::Point;
use crate::imaging::pyramid::Plane;
use crate::symbology::Symbology;

/// So many of a patch's cells describe it as well as all of them.
const MAX_CELLS: usize = 48;

#[derive(Clone, Copy)]
pub struct Texture {
    /// The unit vector along which half of its edges run, or across which they all do.
    pub right: Point,
    /// The mean, in grey levels per pixel.
    pub gradient: f32,
    /// The share of the gradient that is along or across `right`: high for modules, and low for curves.
    pub squareness: f32,
    /// How much more of it runs one way than the other, as a share of all: near 1 for bars.
    coherence: f32,
    /// The share of its pixels that have the rarer of its two tones. Codes have nearly half, and text less.
    pub ink: f32,
}

impl Texture {
    /// Measures some cells of a level, given by column and row.
    pub fn of(cells: &[(usize, usize)], plane: Plane) -> Self {
        // Gradients at twice their angle, in which edges at right angles cancel, and at four times, in which they agree.
        let (mut axis, mut direction, mut total) = (Point::default(), Point::default(), 0.0);
        let (mut dark, mut count) = (0, 0);
        let doubled = |p: Point| Point::new(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y);
        for &(column, row) in cells.iter().step_by(cells.len().div_ceil(MAX_CELLS)) {
            let line = |y: usize| &plane.pixels[(row * CELL + y) * plane.stride + column * CELL..][..=CELL];
            let tones = || (0..CELL).step_by(2).flat_map(line).copied();
            let middle = tones().min().unwrap_or(0).midpoint(tones().max().unwrap_or(0));
            for y in (0..CELL).step_by(2) {
                for (upper, lower) in line(y).windows(2).zip(line(y + 1).windows(2)) {
                    let [a, b, c, d] = [upper[0], upper[1], lower[0], lower[1]].map(f32::from);
                    let slope = Point::new(b + d - a - c, c + d - a - b) * 0.5;
                    let length = slope.length();
                    let per_length = (length + f32::EPSILON).recip();
                    let twice = doubled(slope) * per_length;
                    (axis, direction, total) =
                        (axis + twice, direction + doubled(twice) * per_length, total + length);
                    (dark, count) = (dark + u32::from(upper[0] < middle), count + 1);
                }
            }
        }
        let (sin, cos) = (direction.y.atan2(direction.x) / 4.0).sin_cos();
        let (dark, total) = (dark as f32 / count as f32, f32::max(total, f32::EPSILON));
        Self {
            right: Point::new(cos, sin),
            gradient: total / count as f32,
            squareness: direction.length() / total,
            coherence: axis.length() / total,
            ink: dark.min(1.0 - dark),
        }
    }

    /// Whether its edges run mostly one way.
    pub fn is_striped(&self) -> bool {
        self.coherence > 0.35
    }

    /// Whether a symbology can look like this in a patch of so many cells. The limits are wide of generated codes.
    pub fn suits(&self, symbology: Symbology, length: f32, thickness: f32) -> bool {
        let Self { squareness, coherence, ink, .. } = *self;
        let has_its_edges = match symbology {
            Symbology::Pdf417 => length >= 12.0 && squareness > 0.5 && (0.18..0.75).contains(&coherence),
            Symbology::DataBar => length >= 8.0 && squareness > 0.7 && coherence > 0.45,
            // Only Data Matrix has oblong sizes. A thin one must be plainer than a word is.
            _ if thickness < 5.0 && length > 2.3 * thickness => {
                length < 4.5 * thickness && coherence < 0.15 && ink > 0.42
            }
            _ => length < 4.5 * thickness && coherence < 0.38,
        };
        has_its_edges && ink >= 0.33 && thickness >= 3.5
    }
}
