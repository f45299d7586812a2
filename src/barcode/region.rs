//! A part of the picture that may hold a code.

use crate::imaging::geometry::{centre, contains};
use crate::imaging::line::Line;
use crate::imaging::{Point, Quad};

/// The score of a plain EAN's region. One with a digit rubbed off has it too, but no good extent.
pub const SURE_SCORE: f32 = 100_000.0;

/// A parallelogram with two sides along the bars. Lengths are in frame pixels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Region {
    pub centre: Point,
    /// The unit vector from one end of the code to the other.
    pub along: Point,
    /// The unit vector along the bars.
    pub bars: Point,
    pub length: f32,
    pub height: f32,
    /// The pixel of the pyramid level on which it was found.
    pub level_scale: f32,
    /// The share of its outline that its striped cells fill. Frames and rules that happen to touch fill little.
    pub fill: f32,
    /// Whether it was cut off beside another code. It is then not stretched, or it would grow back over that one.
    pub is_beside_code: bool,
    /// How far from the centre, along the bars, the line lies on which the following were measured.
    pub best_line: f32,
    /// The mean distance between the edges that can be seen.
    pub pitch: f32,
    /// The standard deviation of its grey.
    pub contrast: f32,
    /// How many edges a line through the middle crosses.
    pub edges: usize,
    /// How well lines at different heights correlate: near 1 for bars, low for text.
    pub row_correlation: f32,
    /// The same for lines far apart, which no line of text is tall enough to hold.
    pub far_row_correlation: f32,
    /// Higher for regions that should be read first.
    pub score: f32,
}

impl Region {
    /// Around a code that was read, with its module in pixels. Its bars have yet to be measured.
    pub fn of_code(corners @ &[a, b, c, d]: &Quad, module: f32) -> Self {
        let (along, up) = (b - a + (c - d), d - a + (c - b));
        Self {
            centre: centre(corners),
            along: along.unit(),
            bars: up.unit(),
            length: 0.5 * along.length(),
            height: 0.5 * up.length(),
            level_scale: (0.5 * module).max(1.0),
            fill: 1.0,
            ..Self::default()
        }
    }

    /// The point so far from the centre along the code and along the bars.
    pub fn at(&self, along: f32, up: f32) -> Point {
        self.centre + self.along * along + self.bars * up
    }

    /// The part between two places along the code and two along the bars, which has yet to be measured.
    pub fn part(&self, along: [f32; 2], up: [f32; 2]) -> Self {
        Self {
            centre: self.at(0.5 * (along[0] + along[1]), 0.5 * (up[0] + up[1])),
            length: along[1] - along[0],
            height: up[1] - up[0],
            best_line: 0.0,
            is_beside_code: along[1] - along[0] < self.length,
            ..*self
        }
    }

    /// The inverse of [`Self::at`]: along the code as x, and along the bars as y.
    pub fn place_of(&self, point: Point) -> Point {
        let (across, axis) = (self.bars.perpendicular(), self.along.perpendicular());
        let offset = point - self.centre;
        Point::new(offset.dot(across) / self.along.dot(across), offset.dot(axis) / self.bars.dot(axis))
    }

    /// Whether it is worth pointing out to the user even though it gave no value.
    pub fn looks_like_code(&self) -> bool {
        self.row_correlation > 0.85
            && self.edges >= 20
            && self.far_row_correlation > 0.7
            && self.height < self.length
            && self.pitch < self.length / 14.0
    }

    /// Whether it may be at least a piece of a code.
    pub fn has_even_bars(&self) -> bool {
        self.row_correlation > 0.85 && self.far_row_correlation > 0.6 && self.edges >= 10
    }

    /// Whether its cells alone show that it is the edges of furniture or of spines: far taller than any code, or
    /// mostly empty. A code that has joined a long edge leaves much of its region empty too, but stays low.
    pub fn is_background(&self) -> bool {
        let aspect = self.height / self.length;
        aspect > 1.8 || (self.fill < 0.4 && aspect > 0.5)
    }

    /// Whether it is a few stripes that are taller than they are long, and less even than a badly blurred code.
    pub fn is_upright_clutter(&self) -> bool {
        self.edges < 25 && self.height > self.length && self.row_correlation < 0.97
    }

    pub fn corners(&self) -> Quad {
        [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]
            .map(|(along, up)| self.at(along * self.length, up * self.height))
    }

    /// The distance between samples that resolves its narrowest bars.
    pub fn step(&self) -> f32 {
        (self.pitch / 6.0).min(self.length / 300.0).max(0.5)
    }

    /// The same before its bars have been measured.
    pub fn probing_step(&self) -> f32 {
        (self.level_scale * 0.7).max(0.9)
    }

    /// A line along the code, `up` from its centre, that goes on for `margin` past both ends.
    pub fn line(&self, up: f32, margin: f32, step: f32) -> Line {
        let reach = 0.5 * self.length + margin;
        Line::between(self.at(-reach, up), self.at(reach, up), step)
    }

    /// How far a line must go past the ends to cross the quiet zones, and bars that the region missed.
    pub fn margin(&self) -> f32 {
        0.1 * self.length + 8.0 * self.pitch
    }

    /// Roughly the share of this region that lies inside any of the quadrilaterals.
    pub fn share_within<'a>(&self, quads: impl Iterator<Item = &'a Quad> + Clone) -> f32 {
        let points = [-0.35, -0.12, 0.12, 0.35]
            .into_iter()
            .flat_map(|along| [-0.33, 0.0, 0.33].map(|up| self.at(along * self.length, up * self.height)));
        let inside = |&point: &Point| quads.clone().any(|quad| contains(quad, point));
        points.filter(inside).count() as f32 / 12.0
    }
}
