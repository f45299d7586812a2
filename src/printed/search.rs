//! Finds the lines of print on a page or a cover, whatever the size of its print.

use std::collections::VecDeque;

use image::{GrayImage, Luma};
use imageproc::distance_transform::Norm;
use imageproc::morphology::dilate;
use imageproc::region_labelling::{Connectivity, connected_components};

use super::probe::Sample;
use crate::imaging::Point;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::median;
use crate::text::locate::{self, BEST_CAP, Maps, Sought, TextLine};
use crate::text::network::{CELL, Patch, Workspace};

/// In pixels. A picture of this size is searched whole as it is. A larger one is reduced, though not quite to this size.
const WHOLE_AREA: f32 = 180_000.0;
const REDUCTION: f32 = 0.4;
/// From one size at which the whole picture is searched to the next. The locator spans about so many sizes of print.
const LEVEL_STEP: f32 = 2.4;
/// In a patch's pixels. A number that fills a shorter patch is not too large for the finer one before it.
const SHORTEST_PATCH: usize = 110;
/// In a patch's pixels. Smaller print is searched again from closer. Larger print is also taken from a coarser patch,
/// and the largest only from there.
const SMALL_CAP: f32 = 8.5;
const SUITABLE_CAP: f32 = 18.0;
const LARGE_CAP: f32 = 26.0;
/// In frame pixels. Smaller print cannot be read.
const SMALLEST_CAP: f32 = 4.5;
/// Frame pixels to one of a patch. Enlarging by more shows nothing new.
const FINEST_SCALE: f32 = 0.65;
/// In cells: the least that a number of small print covers, and the margin round a stretch of such print.
const FEWEST_CELLS: usize = 8;
const MARGIN: u8 = 3;
/// In pixels, for all the closer patches of a picture. It bounds the time and the memory.
const BUDGET: usize = 3_000_000;
/// In capitals' heights. Thirteen narrow digits are a little longer.
const SHORTEST_LINE: f32 = 6.0;

/// The locator's maps of a picture: whole at a few sizes, and from closer where its print is small.
pub fn maps(pyramid: &Pyramid, workspace: &mut Workspace) -> Vec<Maps> {
    let frame = pyramid.size();
    let finest = (frame.x * frame.y / WHOLE_AREA).powf(REDUCTION).max(1.0);
    let scales = std::iter::successors(Some(finest), |scale| Some(scale * LEVEL_STEP));
    let patches = scales.map(|scale| Patch::whole(frame, scale));
    let patches =
        patches.take_while(|it| it.width.max(it.height) >= SHORTEST_PATCH && it.width.min(it.height) > 0);
    let mut maps: Vec<Maps> = patches.map(|patch| Maps::of(pyramid, patch, workspace)).collect();
    let mut waiting: VecDeque<Patch> = maps.first().map(small_print).unwrap_or_default().into();
    let mut budget = BUDGET;
    while let Some(patch) = waiting.pop_front() {
        if let Some(rest) = budget.checked_sub(patch.width * patch.height) {
            budget = rest;
            let closer = Maps::of(pyramid, patch, workspace);
            waiting.extend(small_print(&closer));
            maps.push(closer);
        }
    }
    maps
}

/// A closer patch for each stretch of print of which a part is small, the largest first.
fn small_print(maps: &Maps) -> Vec<Patch> {
    let ((width, height), scale) = (maps.patch.cells(), maps.patch.scale());
    let cap = |x: u32, y: u32| maps.vote((x as usize, y as usize), Sought::Print, 0.0).map(|vote| vote.cap);
    let mask = GrayImage::from_fn(width as u32, height as u32, |x, y| Luma([cap(x, y).is_some().into()]));
    let stretches = connected_components(&dilate(&mask, Norm::LInf, MARGIN), Connectivity::Four, Luma([0]));
    let mut found = vec![Stretch::default(); stretches.iter().max().map_or(0, |&it| it as usize)];
    for (x, y, Luma([number])) in stretches.enumerate_pixels().filter(|it| it.2[0] > 0) {
        found[*number as usize - 1].add([x as usize, y as usize], cap(x, y));
    }
    found.retain_mut(|stretch| {
        let cells = stretch.caps.len();
        stretch.caps.retain(|&cap| cap < SMALL_CAP * scale);
        stretch.caps.len() >= FEWEST_CELLS.max(cells / 8)
    });
    found.sort_by_key(|it| std::cmp::Reverse(it.caps.len()));
    let patches = found.into_iter().map(|it| it.patch(maps.patch));
    patches.filter(|it| it.scale() < 0.8 * scale).collect()
}

/// Cells that lie close together.
#[derive(Clone, Default)]
struct Stretch {
    /// The least and the greatest column and row.
    bounds: Option<[[usize; 2]; 2]>,
    /// Of the cells that have print.
    caps: Vec<f32>,
}

impl Stretch {
    fn add(&mut self, [x, y]: [usize; 2], cap: Option<f32>) {
        let [[left, top], [right, bottom]] = self.bounds.unwrap_or([[x, y]; 2]);
        self.bounds = Some([[left.min(x), top.min(y)], [right.max(x), bottom.max(y)]]);
        self.caps.extend(cap);
    }

    fn patch(self, whole: Patch) -> Patch {
        let [[left, top], [right, bottom]] = self.bounds.unwrap_or_default();
        let cap = median(self.caps);
        let size =
            Point::new((right + 1 - left) as f32, (bottom + 1 - top) as f32) * (CELL as f32 * whole.scale());
        let affordable = (size.x * size.y / BUDGET as f32).sqrt();
        let scale = (cap / BEST_CAP).max(FINEST_SCALE).max(affordable);
        let origin = whole.to_frame(Point::new(left as f32, top as f32) * CELL as f32);
        Patch { origin, ..Patch::whole(size, scale) }
    }
}

/// The places of all the lines, with the maps that show them, the likeliest to have digits first.
pub fn places(maps: &[Maps]) -> Vec<(Sample, &Maps)> {
    let mut places = Vec::new();
    for own in maps {
        let is_fit = |line: &TextLine| {
            let is_seen_closer =
                |closer: &Maps| closer.patch.scale() < own.patch.scale() && shows(closer, line);
            line.length > SHORTEST_LINE * line.cap
                && (SMALLEST_CAP..LARGE_CAP * own.patch.scale()).contains(&line.cap)
                && !maps.iter().any(is_seen_closer)
        };
        let lines = locate::find(own, Sought::Print).into_iter().filter(is_fit);
        places.extend(lines.flat_map(|line| Sample::all_on(&line, own)).map(|place| (place, own)));
    }
    places.sort_by(|a, b| b.0.digits.total_cmp(&a.0.digits));
    places
}

/// Whether a closer patch has print there, of a size that suits it. From too far, a paragraph looks like one line.
fn shows(closer: &Maps, line: &TextLine) -> bool {
    let across = [-0.3, 0.0, 0.3].map(|it| line.axis.perpendicular() * (it * line.cap));
    let points = (-3..=3).flat_map(|it| across.map(|aside| line.at(it as f32 * line.length / 8.0) + aside));
    let votes = points.filter_map(|point| closer.vote(closer.patch.cell_at(point)?, Sought::Print, 0.0));
    let caps: Vec<f32> = votes.map(|vote| vote.cap).collect();
    caps.len() > 2 && median(caps) < SUITABLE_CAP * closer.patch.scale()
}
