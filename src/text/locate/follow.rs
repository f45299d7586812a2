//! From a piece of a line, such as a number on a page, to the words on both sides of it.

use super::line::TextLine;
use super::maps::{Maps, Sought, Vote};

/// The log-odds at which a cell counts as print.
const LEAST_ODDS: f32 = -1.0;
/// In capitals' heights: from one cell that is asked to the next, and how far aside its line may lie.
const STRIDE: f32 = 0.3;
const FARTHEST_ASIDE: f32 = 0.4;
/// In capitals' heights. After a wider space, print on the same level is another line.
const WIDEST_SPACE: f32 = 3.5;
/// The share of a cell's correction that is followed: in place, and for each capital's height in direction.
const SHIFT: f32 = 0.4;
const STEERING: f32 = 0.03;

/// The line that a piece lies on, to at most `reach` capitals' heights past each of the piece's ends.
pub fn follow(maps: &Maps, piece: &TextLine, reach: f32) -> TextLine {
    let strides = ((piece.length / piece.cap / 2.0 + reach) / STRIDE) as usize;
    let mut votes: Vec<Vote> = Vec::new();
    for mut ahead in [piece.axis, piece.axis * -1.0] {
        let (mut point, mut space) = (piece.centre, 0.0);
        for _ in 0..strides {
            point = point + ahead * (STRIDE * piece.cap);
            let aside = |vote: &Vote| (vote.point - point).dot(ahead.perpendicular()) / piece.cap;
            let is_on_line =
                |it: &Vote| aside(it).abs() < FARTHEST_ASIDE && (it.turned > 0.5) == piece.is_turned;
            let cell = maps.patch.cell_at(point);
            match cell.and_then(|cell| maps.vote(cell, Sought::Print, LEAST_ODDS)).filter(is_on_line) {
                Some(vote) => {
                    let correction = ahead.perpendicular() * aside(&vote);
                    point = point + correction * (SHIFT * piece.cap);
                    ahead = (ahead + correction * STEERING).unit();
                    space = 0.0;
                    votes.push(vote);
                }
                None if space > WIDEST_SPACE => break,
                None => space += STRIDE,
            }
        }
    }
    if votes.is_empty() {
        return *piece;
    }
    TextLine::fit(&votes).bent(&votes)
}
