//! The frame with its numbered regions, spine labels or lines of print, as a picture to save.

use image::{GrayImage, Rgb, RgbImage};
use imageproc::drawing::{draw_antialiased_line_segment_mut, draw_filled_rect_mut};
use imageproc::pixelops::interpolate;
use imageproc::rect::Rect;

use super::{BlockFinding, LineFinding, Probe, describe};
use crate::barcode::trace::RegionTrace;
use crate::barcode::trace::outcome::Grade;
use crate::classic::reduce;
use crate::imaging::chart::{self, BACKGROUND, LINE};
use crate::imaging::{Point, Quad};

/// Lines and letters would be lost in a larger picture.
const MAX_PIXELS: usize = 1920 * 1200;
/// In pixels: enough for the legend, and for a refusal in words.
const MIN_WIDTH: u32 = 560;
/// Regions past this many are drawn, and listed only in the report.
const MAX_LISTED: usize = 20;
/// In pixels.
const MARGIN: i32 = 8;

/// A region with its scanlines, or a spine label with a line under each line of its text.
pub struct Outline {
    corners: Quad,
    grade: Grade,
    words: String,
    lines: Vec<([Point; 2], Grade)>,
}

impl Outline {
    pub fn of_region(region: &RegionTrace) -> Self {
        let lines = Probe::all(region).map(|plot| (plot.ends, plot.grade())).collect();
        Self {
            corners: region.corners,
            grade: Grade::of(&region.outcome),
            words: describe(&region.outcome),
            lines,
        }
    }

    pub fn of_located(&corners: &Quad) -> Self {
        Self { corners, grade: Grade::Read, words: "located".into(), lines: Vec::new() }
    }

    pub fn of_line(line: &LineFinding) -> Self {
        Self { corners: line.trace.corners, grade: line.grade(), words: line.describe(), lines: Vec::new() }
    }

    pub fn of_block(block: &BlockFinding) -> Self {
        let lines =
            block.lines.iter().map(|line| ([line.corners[3], line.corners[2]], block.grade())).collect();
        Self { corners: block.corners, grade: block.grade(), words: block.describe(), lines }
    }
}

pub fn draw(grey: &GrayImage, regions: &[Outline]) -> RgbImage {
    let (grey, factor) = reduce(grey, MAX_PIXELS);
    let listed = regions.len().min(MAX_LISTED);
    let footer = (listed as i32 + 1) * LINE + MARGIN;
    // The picture is dimmed, so that coloured lines stand out on white paper.
    let mut picture =
        RgbImage::from_fn(grey.width().max(MIN_WIDTH), grey.height() + footer as u32, |x, y| {
            grey.get_pixel_checked(x, y).map_or(BACKGROUND, |pixel| Rgb([pixel[0] / 2; 3]))
        });
    let place = |point: Point| ((point.x / factor) as i32, (point.y / factor) as i32);
    for (index, region) in regions.iter().enumerate() {
        let sides = (0..4).map(|i| ([region.corners[i], region.corners[(i + 1) % 4]], region.grade));
        for ([from, to], grade) in region.lines.iter().copied().chain(sides) {
            draw_antialiased_line_segment_mut(
                &mut picture,
                place(from),
                place(to),
                Rgb(grade.colour()),
                interpolate,
            );
        }
        let (x, y) = region.corners.map(place).into_iter().min_by_key(|(x, y)| x + y).unwrap_or_default();
        tag(&mut picture, x.max(0), (y - LINE).max(0), region.grade, &(index + 1).to_string());
    }

    let (width, top) = (picture.width(), grey.height() as i32);
    draw_filled_rect_mut(&mut picture, Rect::at(0, top).of_size(width, footer as u32), BACKGROUND);
    let mut x = MARGIN;
    for grade in Grade::ALL {
        x = tag(&mut picture, x, top + MARGIN / 2, grade, grade.label()) + MARGIN;
    }
    for (row, region) in (1..).zip(&regions[..listed]) {
        let y = top + MARGIN / 2 + row * LINE;
        let x = tag(&mut picture, MARGIN, y, region.grade, &row.to_string());
        chart::draw_text(&mut picture, x + MARGIN, y + 2, chart::TEXT, &region.words);
    }
    picture
}

/// Dark text on a grade's colour. Returns its right edge.
fn tag(picture: &mut RgbImage, x: i32, y: i32, grade: Grade, text: &str) -> i32 {
    let width = chart::text_width(text) + MARGIN;
    draw_filled_rect_mut(picture, Rect::at(x, y).of_size(width as u32, LINE as u32 - 3), Rgb(grade.colour()));
    chart::draw_text(picture, x + MARGIN / 2, y + 2, BACKGROUND, text);
    x + width
}
