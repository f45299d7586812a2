//! Finds the books, and the rows that they stand in. The edges between spines survive any blur that a walk gives.

mod maps;
mod rows;
mod spine;

use self::maps::BEST_THICKNESS;
pub use self::maps::BookMaps;
pub use self::rows::BookRow;
pub use self::spine::Spine;
use crate::imaging::Point;
use crate::imaging::pyramid::Pyramid;
use crate::text::network::Workspace;

/// In pixels. A level whose longer side is shorter shows no book of a size that the finer ones miss.
const SMALLEST_SIDE: f32 = 100.0;
/// In pixels. Levels up to the first area are always searched, and up to the second if the books are thin.
const ALWAYS_SEARCHED: f32 = 300_000.0;
const LARGEST_AREA: f32 = 4_200_000.0;
/// In a level's pixels. Thinner books are looked at again on the next finer level.
const THIN: f32 = 10.0;
/// A spine that scores this much is taken as a sign of how thick the books are.
const LIKELY: f32 = 0.5;
/// No bay has more. It bounds the time for a picture of stripes.
const MOST_SPINES: usize = 1500;

/// The rows of a picture, the upper one first, and the maps that showed them.
pub struct Shelves {
    pub rows: Vec<BookRow>,
    pub maps: Vec<BookMaps>,
}

impl Shelves {
    pub fn find(pyramid: &Pyramid, workspace: &mut Workspace) -> Self {
        let (mut spines, mut maps): (Vec<Spine>, _) = (Vec::new(), Vec::new());
        let mut has_thin_books = false;
        for scale in (0..pyramid.levels()).rev().map(|level| pyramid.level(level).scale) {
            let size = pyramid.size() * (1.0 / scale);
            // On a coarser level than an eighth, a book whose label can be read may be too thin to see at all.
            let limit = if has_thin_books || scale >= 8.0 { LARGEST_AREA } else { ALWAYS_SEARCHED };
            if size.x.max(size.y) >= SMALLEST_SIDE && size.x.min(size.y) >= 16.0 && size.x * size.y <= limit {
                let level = BookMaps::of(pyramid, scale, workspace);
                let found = spine::find(&level);
                let is_thin =
                    |it: &&Spine| it.score > LIKELY && it.label_score > LIKELY && it.thickness < THIN * scale;
                has_thin_books = found.iter().filter(is_thin).count() > 2 && scale > 2.0;
                spines.extend(found);
                maps.push(level);
            }
        }
        for spine in &mut spines {
            let others = maps.iter().filter(|it| it.patch.scale() != spine.scale);
            let next_best =
                others.min_by_key(|it| (100.0 * unfitness(spine.thickness / it.patch.scale())) as u32);
            spine.second_score = next_best.map_or(spine.score, |it| spine.score_on(it));
        }
        Self { rows: rows::of(best_of_each(spines)), maps }
    }

    /// The probability that a point is on a call number, by the maps on which its capitals have the best size.
    pub fn label_at(&self, point: Point, cap: f32) -> f32 {
        let best = self.maps.iter().min_by_key(|it| (100.0 * unfitness(6.0 * cap / it.patch.scale())) as u32);
        best.map_or(0.0, |maps| maps.label_at(point))
    }
}

/// How far a thickness is from the one that the network does best at. Two thin books may pass for one.
fn unfitness(thickness: f32) -> f32 {
    (thickness / (1.2 * BEST_THICKNESS)).ln().powi(2)
}

/// Where spines overlap, as the same one does on two levels, the best stays.
fn best_of_each(mut spines: Vec<Spine>) -> Vec<Spine> {
    let merit = |it: &Spine| {
        let length = (it.height() / (40.0 * it.cap)).min(1.0);
        it.score + 0.4 * it.second_score + 0.5 * length + 0.2 * it.label_score
            - 0.2 * unfitness(it.thickness / it.scale)
    };
    spines.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut kept: Vec<Spine> = Vec::new();
    for spine in spines {
        let overlaps = |better: &Spine| {
            let (top, bottom) = (spine.top.y.max(better.top.y), spine.foot.y.min(better.foot.y));
            let y = bottom - 0.3 * (bottom - top);
            let reach = 0.3 * (spine.thickness + better.thickness).max(1.7 * better.thickness);
            bottom - top > 0.2 * spine.height() && (spine.at(y).x - better.at(y).x).abs() < reach
        };
        if kept.len() < MOST_SPINES && !kept.iter().any(overlaps) {
            kept.push(spine);
        }
    }
    kept
}
