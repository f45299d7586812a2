//! Spines that stand on one board.

use super::Spine;
use crate::imaging::Point;
use crate::imaging::signal::median;

/// In capitals' heights. The feet of one row differ less in height, and the next board is further away.
const UNEVENNESS: f32 = 14.0;
/// How much a board may rise or fall across a gap in its row.
const STEEPEST: f32 = 0.2;

pub struct BookRow {
    /// From left to right.
    pub spines: Vec<Spine>,
    /// A point of the board's edge, and its direction to the right, of length 1.
    pub board: Point,
    pub right: Point,
}

impl BookRow {
    /// By the medians, so that a few feet in the wrong place do not tilt the board.
    fn new(spines: Vec<Spine>) -> Self {
        let pairs = spines.iter().zip(spines.iter().skip(spines.len().div_ceil(2)));
        let slope = median(pairs.map(|(a, b)| (b.foot.y - a.foot.y) / (b.foot.x - a.foot.x).max(1.0)));
        // A few books show the board's direction better by how they stand.
        let lean = median(spines.iter().map(|it| (it.top.x - it.foot.x) / it.height()));
        let slope = if spines.len() < 6 { lean } else { slope };
        let board = Point::new(0.0, median(spines.iter().map(|it| it.foot.y - slope * it.foot.x)));
        Self { spines, board, right: Point::new(1.0, slope).unit() }
    }

    /// How high a point is above the board.
    pub fn elevation(&self, point: Point) -> f32 {
        (self.board - point).dot(self.right.perpendicular())
    }

    /// The height that its labels' capitals should have.
    pub fn cap(&self) -> f32 {
        median(self.spines.iter().map(|it| it.cap))
    }
}

/// The upper row first. The spines come best first, so that the doubtful ones join rows, and never two rows together.
pub fn of(spines: Vec<Spine>) -> Vec<BookRow> {
    let mut rows: Vec<Vec<Spine>> = Vec::new();
    for spine in spines {
        let misfits = rows.iter().enumerate().filter_map(|(at, row)| Some((misfit(row, &spine)?, at)));
        match misfits.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, at)) => rows[at].push(spine),
            None => rows.push(vec![spine]),
        }
    }
    // Two parts of a row may have begun apart.
    let mut joined: Vec<Vec<Spine>> = Vec::new();
    for row in rows {
        let takes =
            |other: &&mut Vec<Spine>| 2 * row.iter().filter_map(|it| misfit(other, it)).count() > row.len();
        match joined.iter_mut().find(takes) {
            Some(other) => other.extend(row),
            None => joined.push(row),
        }
    }
    let row = |mut spines: Vec<Spine>| {
        spines.sort_by(|a, b| a.foot.x.total_cmp(&b.foot.x));
        BookRow::new(spines)
    };
    let mut rows: Vec<BookRow> = joined.into_iter().map(row).collect();
    rows.sort_by_cached_key(|row| median(row.spines.iter().map(|it| it.foot.y)) as i32);
    rows
}

/// How far a spine's foot is from those of its nearest neighbours in a row, if it belongs there.
fn misfit(row: &[Spine], spine: &Spine) -> Option<f32> {
    let mut nearest: Vec<&Spine> = row.iter().collect();
    nearest.sort_by_key(|it| (it.foot.x - spine.foot.x).abs() as u32);
    nearest.truncate(3);
    let middle = |of: fn(&Spine) -> f32| median(nearest.iter().map(|it| of(it)));
    let (foot, top) = (middle(|it| it.foot.y), middle(|it| it.top.y));
    let apart = (spine.foot.y - foot).abs();
    let is_level = apart
        < UNEVENNESS * middle(|it| it.cap)
            + (STEEPEST * (spine.foot.x - nearest[0].foot.x).abs()).min(0.3 * (foot - top));
    // A ridge may run on through the board above, beside the feet of the books that stand there.
    let is_beside = spine.foot.y.min(foot) - spine.top.y.max(top) > 0.5 * spine.height()
        && spine.foot.y > (top + foot) / 2.0;
    (is_level || is_beside).then_some(apart)
}
