//! Signs, in the pixels round a label's lines, that some of its text is out of sight or was not located.

use super::block::Block;
use crate::imaging::Point;
use crate::imaging::pyramid::{Plane, Pyramid};
use crate::imaging::signal::median;
use crate::text::locate::TextLine;

/// In capitals' heights. Nearer than this to the picture's edge, a character or a line may be out of sight.
const ROOM_FOR_CHARACTER: f32 = 0.6;
const ROOM_FOR_LINE: f32 = 1.0;

/// What lies next to a line's end, or where a further line would be.
#[derive(Clone, Copy, Debug, Default)]
pub struct Margin {
    /// The picture ends there.
    pub is_outside: bool,
    /// How much it varies between paper and ink, where 1 is as much as the text does.
    pub ink: f32,
    /// The share that is much lighter than both paper and ink, or as light as the camera can tell.
    pub glare: f32,
    /// The share that is not the label's paper.
    pub unlike_paper: f32,
}

impl Margin {
    /// It is the label's own paper, with nothing on it.
    pub fn is_blank(&self) -> bool {
        !self.is_outside && self.ink < 0.2 && self.unlike_paper < 0.1
    }
}

/// Whether the picture's edge may hide a part of a block.
pub fn is_cut(block: &Block, frame: Point) -> bool {
    block.lines.iter().any(|line| open_sides(line, frame).contains(&true))
}

/// Whether the picture's edge may hide something before the line, after it, above it and below it.
fn open_sides(line: &TextLine, frame: Point) -> [bool; 4] {
    let along = line.axis * (line.length / 2.0 + ROOM_FOR_CHARACTER * line.cap);
    let across = line.axis.perpendicular() * ((0.5 + ROOM_FOR_LINE) * line.cap);
    let is_outside = |point: Point| point.x < 0.0 || point.y < 0.0 || point.x > frame.x || point.y > frame.y;
    [along * -1.0, along, across * -1.0, across].map(|reach| is_outside(line.centre + reach))
}

/// A block's own paper and ink.
pub struct Tones<'a> {
    plane: Plane<'a>,
    frame: Point,
    paper: f32,
    /// From the paper to the ink: negative for dark ink.
    contrast: f32,
    /// The mean step in grey between neighbouring samples of the text.
    roughness: f32,
}

impl<'a> Tones<'a> {
    pub fn of(block: &Block, pyramid: &Pyramid<'a>) -> Self {
        let plane = pyramid.for_step(block.cap() / 8.0);
        let sample = |across: f32| -> Vec<f32> {
            block
                .lines
                .iter()
                .flat_map(|line| {
                    greys(&plane, line, across, [-0.5, 0.5].map(|it| it * line.length / line.cap))
                })
                .collect()
        };
        let mut text = [-0.25, 0.0, 0.25].map(sample).concat();
        let roughness = roughness(&text);
        let paper = median([-0.7, 0.7].map(sample).concat());
        text.sort_by(f32::total_cmp);
        let [dark, light] = [text[text.len() / 10] - paper, text[text.len() * 9 / 10] - paper];
        Self {
            plane,
            frame: pyramid.size(),
            paper,
            contrast: if -dark > light { dark } else { light },
            roughness,
        }
    }

    /// In grey levels.
    pub fn contrast(&self) -> f32 {
        self.contrast.abs()
    }

    /// Before a line and after it, as it is read.
    pub fn ends(&self, line: &TextLine) -> [Margin; 2] {
        let (half, open) = (line.length / line.cap / 2.0, open_sides(line, self.frame));
        [(0, [-half - 1.1, -half - 0.2]), (1, [half + 0.2, half + 1.1])].map(|(side, span)| {
            self.margin(&[-0.25, 0.0, 0.25].map(|across| greys(&self.plane, line, across, span)), open[side])
        })
    }

    /// On a line itself.
    pub fn within(&self, line: &TextLine) -> Margin {
        let half = line.length / line.cap / 2.0;
        self.margin(&[-0.25, 0.25].map(|across| greys(&self.plane, line, across, [-half, half])), false)
    }

    /// Where the line after this one would be, as wide as the block and `pitch` capitals' heights further.
    pub fn below(&self, line: &TextLine, block: &Block, pitch: f32) -> Margin {
        let places = block.corners.map(|corner| (corner - line.centre).dot(line.axis) / line.cap);
        let span =
            [places.into_iter().fold(0.0, f32::min) + 0.2, places.into_iter().fold(0.0, f32::max) - 0.2];
        let rows = [-0.25, 0.0, 0.25].map(|across| greys(&self.plane, line, pitch + across, span));
        self.margin(&rows, open_sides(line, self.frame)[3])
    }

    fn margin(&self, rows: &[Vec<f32>], is_outside: bool) -> Margin {
        let count = rows.iter().map(Vec::len).sum::<usize>() as f32;
        let share = |is_so: &dyn Fn(f32) -> bool| {
            rows.iter().flatten().filter(|&&it| is_so(it)).count() as f32 / count
        };
        let lightest = self.paper + self.contrast.max(0.0);
        Margin {
            is_outside,
            ink: rows.iter().map(|row| roughness(row)).sum::<f32>()
                / rows.len() as f32
                / (self.roughness + 1.0),
            glare: share(&|grey| grey > (lightest + 0.2 * self.contrast() + 5.0).min(252.0)),
            unlike_paper: share(&|grey| (grey - self.paper).abs() > 0.3 * self.contrast() + 3.0),
        }
    }
}

/// Samples beside a line's axis, over a span from its centre. Both are in capitals' heights.
fn greys(plane: &Plane, line: &TextLine, across: f32, [from, to]: [f32; 2]) -> Vec<f32> {
    const PER_CAP: f32 = 6.0;
    let mut greys = vec![0.0; ((to - from) * PER_CAP) as usize + 2];
    let start = line.centre + (line.axis * from + line.axis.perpendicular() * across) * line.cap;
    plane.sample(start, line.axis * (line.cap / PER_CAP), &mut greys);
    greys
}

fn roughness(greys: &[f32]) -> f32 {
    greys.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f32>() / greys.len() as f32
}
