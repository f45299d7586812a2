//! Finds the labels: a network marks their lines on the pyramid, from coarse to fine.

pub(super) mod block;
pub(super) mod line;
mod lines;
mod maps;

use std::ops::Range;

use image::{GrayImage, Luma};

use self::block::Block;
use self::line::TextLine;
use self::maps::{BEST_CAP, CELL, MapMaker, Maps};
use super::trace::{SpineStage, SpineTrace};
use crate::imaging::Point;
use crate::imaging::pyramid::{Plane, Pyramid};

/// In pixels. A smaller level shows no whole label of a size that the finer ones miss.
const SMALLEST_SIDE: usize = 100;
/// In pixels. Levels up to this area are searched whole, whatever the coarser ones showed.
const ALWAYS_WHOLE: usize = 300_000;
/// In pixels. No more than this is searched on one level, which bounds the time and the memory.
const LARGEST_AREA: usize = 4_200_000;
/// In a level's pixels. Lines with smaller capitals are looked at again on the next finer level.
const CLEAR_CAP: f32 = 9.5;
/// In a level's pixels. Lines with smaller capitals count only until a finer level has been searched.
const FAINT_CAP: f32 = 7.5;
/// In capitals' heights. How far above and below those lines the finer level is searched.
const BAND_MARGIN: f32 = 7.0;
/// A line that scores this much is taken as a sign of where the labels are, and how large.
const SURE: f32 = 0.85;
/// No shelf has more. It bounds the time for a page of text.
const MOST_LINES: usize = 1500;

#[derive(Default)]
pub struct LabelLocator(MapMaker);

impl LabelLocator {
    /// In shelf order.
    pub fn find(&mut self, pyramid: &Pyramid, trace: &mut SpineTrace) -> Vec<Block> {
        let (mut lines, mut all_maps) = (Vec::new(), Vec::new());
        for level in (0..pyramid.levels()).rev() {
            let plane = pyramid.level(level);
            let is_too_small = plane.width.min(plane.height) < if level == 0 { 8 } else { SMALLEST_SIDE };
            let bands = if is_too_small { Vec::new() } else { bands_to_search(&plane, &lines) };
            if bands.iter().map(|rows| rows.len() * plane.width).sum::<usize>() > LARGEST_AREA {
                break;
            }
            for rows in bands {
                let maps = self.0.run(&plane, rows);
                // What was too small to see well is now either found again, or was no line.
                lines.retain(|line: &TextLine| {
                    let is_faint = line.scale > maps.scale && line.cap < FAINT_CAP * line.scale;
                    !is_faint || maps.at(line.centre).is_none()
                });
                let found = lines::find(&maps).into_iter();
                lines.extend(found.filter(|line| maps.suits(line) && pyramid.holds(line.centre)));
                all_maps.push(maps);
            }
            lines = best_of_each(lines);
        }
        if trace.is_on() {
            trace.stages.extend(stages(&all_maps, pyramid.size()));
        }
        let mut blocks = block::group(&lines, &all_maps, pyramid.size());
        block::weed(&mut blocks);
        block::put_in_shelf_order(&mut blocks);
        blocks
    }
}

/// The rows of a level that may show more than the coarser levels' lines do.
fn bands_to_search(plane: &Plane, lines: &[TextLine]) -> Vec<Range<usize>> {
    let mut sure: Vec<&TextLine> = lines.iter().filter(|line| line.score > SURE).collect();
    if sure.len() < 4 || plane.width * plane.height <= ALWAYS_WHOLE {
        return std::iter::once(0..plane.height).collect();
    }
    // A few large lines are titles.
    sure.sort_by(|a, b| a.cap.total_cmp(&b.cap));
    let usual_cap = sure[sure.len() / 2].cap;
    sure.retain(|line| line.cap < 1.8 * usual_cap);
    let is_small = |line: &&TextLine| line.cap < CLEAR_CAP * 2.0 * plane.scale;
    if sure.iter().copied().filter(is_small).count() * 8 < sure.len() {
        return Vec::new();
    }
    let rows = |line: &TextLine| {
        let reach = line.axis.y.abs() * line.length / 2.0 + BAND_MARGIN * line.cap;
        let row = |y: f32| ((y / plane.scale) as usize).min(plane.height);
        row(line.centre.y - reach)..row(line.centre.y + reach)
    };
    let reaches: Vec<Range<usize>> = sure.into_iter().map(rows).collect();
    // Labels stand in rows. Where there are many, a line with few others at its height is most likely a title.
    let is_in_row = |reach: &&Range<usize>| {
        let middle = reach.start.midpoint(reach.end);
        reaches.iter().filter(|other| other.contains(&middle)).count() * 8 >= reaches.len().min(32)
    };
    let mut bands: Vec<Range<usize>> = reaches.iter().filter(is_in_row).cloned().collect();
    bands.sort_by_key(|band| band.start);
    bands.dedup_by(|next, band| {
        let touches = next.start <= band.end;
        band.end = if touches { band.end.max(next.end) } else { band.end };
        touches
    });
    bands
}

/// Where levels show the same line, the surer one stays, and the one on which it has the better size.
fn best_of_each(mut lines: Vec<TextLine>) -> Vec<TextLine> {
    // Two small lines may pass for one, so too small is worse than too large.
    let merit = |line: &TextLine| {
        let size = (line.cap / line.scale / BEST_CAP).ln();
        line.score - (0.2 * size).max(-0.8 * size)
    };
    lines.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut kept: Vec<TextLine> = Vec::new();
    for line in lines {
        let covers = |better: &TextLine| {
            let [from, to] = better.shared_with(&line);
            if better.is_turned != line.is_turned {
                return crate::imaging::geometry::same_place(&better.corners(0.0), &line.corners(0.0));
            }
            better.drop_to(&line).abs() < 0.7 * better.cap.max(line.cap)
                && to - from > 0.4 * better.length.min(line.length)
        };
        if kept.len() < MOST_LINES && !kept.iter().any(covers) {
            kept.push(line);
        }
    }
    kept
}

/// The highest probabilities over all levels.
fn stages(maps: &[Maps], frame: Point) -> Vec<SpineStage> {
    let Some(finest) = maps.last() else { return Vec::new() };
    let scale = finest.scale * CELL as f32;
    let stage = |(map, name): (usize, &'static str)| {
        let pixel = |x: u32, y: u32| {
            let point = Point::new(x as f32 + 0.5, y as f32 + 0.5) * scale;
            Luma([maps.iter().filter_map(|it| Some((it.at(point)?[map] * 255.0) as u8)).max().unwrap_or(0)])
        };
        let picture =
            GrayImage::from_fn((frame.x / scale).ceil() as u32, (frame.y / scale).ceil() as u32, pixel);
        SpineStage { name, picture, scale }
    };
    ["label lines", "line links"].into_iter().enumerate().map(stage).collect()
}
