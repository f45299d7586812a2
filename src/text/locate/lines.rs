//! From the maps' cells to lines: grow them, cut them where two labels touch, and join them over spaces.

use super::line::{TextLine, direction};
use super::maps::{Maps, Sought, Vote};
use crate::imaging::Point;

/// The log-odds at which a cell starts a line, and at which it joins one. They are low, since the reader tells a
/// stamped label from a title better than the locator does.
const SEED_ODDS: f32 = -1.2;
const LEAST_ODDS: f32 = -2.0;
/// In capitals' heights. Cells of one line agree this well on where its axis is.
const AXIS_TOLERANCE: f32 = 0.3;
/// In capitals' heights. A line is cut where the cells on both sides see it go on for less than this, together.
const LEAST_RUN_ON: f32 = 1.1;
/// In capitals' heights. The widest space within a line.
const WIDEST_SPACE: f32 = 2.0;

pub fn find(maps: &Maps, sought: Sought) -> Vec<TextLine> {
    let mut pieces: Vec<(TextLine, Vec<Vote>)> = Vec::new();
    let mut waiting = grow(maps, sought);
    while let Some(mut votes) = waiting.pop() {
        let line = TextLine::fit(&votes);
        votes.sort_by(|a, b| a.point.dot(line.axis).total_cmp(&b.point.dot(line.axis)));
        let cuts = (1..votes.len()).filter(|&at| is_inside(&votes, at, &line));
        let run_ons = cuts.map(|at| (at, run_on(&votes[..at], &votes[at..], &line)));
        match run_ons.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((at, run_on)) if run_on < LEAST_RUN_ON => {
                waiting.extend([votes.split_off(at), votes]);
            }
            _ => pieces.push((line, votes)),
        }
    }
    // Only a page's lines are long enough to bend.
    let line = |(line, votes): (TextLine, Vec<Vote>)| {
        if sought == Sought::Labels { line } else { line.bent(&votes) }
    };
    without_echoes(join(pieces).into_iter().map(line).collect())
}

/// Of lines that lie on one another, the surest and longest stays.
fn without_echoes(mut lines: Vec<TextLine>) -> Vec<TextLine> {
    let merit = |line: &TextLine| line.score * (line.length + line.cap);
    lines.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut kept: Vec<TextLine> = Vec::new();
    for line in lines {
        let holds = |better: &TextLine| {
            let along = (line.centre - better.centre).dot(better.axis);
            along.abs() < better.length / 2.0 && better.drop_to(&line).abs() < 0.5 * better.cap
        };
        if !kept.iter().any(holds) {
            kept.push(line);
        }
    }
    kept
}

/// Groups of touching cells that agree on the axis.
fn grow(maps: &Maps, sought: Sought) -> Vec<Vec<Vote>> {
    let (width, height) = maps.patch.cells();
    let mut is_taken = vec![false; width * height];
    let mut groups = Vec::new();
    for seed in 0..width * height {
        let Some(vote) =
            maps.vote((seed % width, seed / width), sought, SEED_ODDS).filter(|_| !is_taken[seed])
        else {
            continue;
        };
        is_taken[seed] = true;
        let (mut group, mut edge) = (Vec::new(), vec![(seed % width, seed / width, vote)]);
        while let Some((x, y, vote)) = edge.pop() {
            let normal = direction(vote.lean, vote.turned > 0.5).perpendicular();
            let agrees = |other: &Vote| {
                (other.point - vote.point).dot(normal).abs() < AXIS_TOLERANCE * vote.cap
                    && (other.turned > 0.5) == (vote.turned > 0.5)
            };
            for y in y.saturating_sub(1)..(y + 2).min(height) {
                for x in x.saturating_sub(1)..(x + 2).min(width) {
                    if !is_taken[y * width + x]
                        && let Some(other) = maps.vote((x, y), sought, LEAST_ODDS).filter(agrees)
                    {
                        is_taken[y * width + x] = true;
                        edge.push((x, y, other));
                    }
                }
            }
            group.push(vote);
        }
        groups.push(group);
    }
    groups
}

/// Whether a cut leaves more than a sliver on each side.
fn is_inside(votes: &[Vote], at: usize, line: &TextLine) -> bool {
    let span = |votes: &[Vote]| (votes[votes.len() - 1].point - votes[0].point).dot(line.axis);
    span(&votes[..at]).min(span(&votes[at..])) > 0.2 * line.cap
}

/// How far, in capitals' heights, the cells on the two sides of a gap see the text go on past it.
/// Both are sorted along the line.
fn run_on(before: &[Vote], after: &[Vote], line: &TextLine) -> f32 {
    let gap = before[before.len() - 1].point.lerp(after[0].point, 0.5);
    let mean = |votes: &mut dyn Iterator<Item = &Vote>, side: usize, towards: Point| {
        let (mut sum, mut total, mut nearest) = (0.0, 0.0, None);
        for vote in votes {
            let distance = (gap - vote.point).dot(towards);
            if distance > *nearest.get_or_insert(distance) + 0.7 * line.cap {
                break;
            }
            (sum, total) = (sum + vote.probability * (vote.ends[side] - distance), total + vote.probability);
        }
        sum / total / line.cap
    };
    mean(&mut before.iter().rev(), 1, line.axis) + mean(&mut after.iter(), 0, line.axis * -1.0)
}

fn join(mut pieces: Vec<(TextLine, Vec<Vote>)>) -> Vec<(TextLine, Vec<Vote>)> {
    pieces.sort_by(|a, b| (a.0.centre.x + a.0.centre.y).total_cmp(&(b.0.centre.x + b.0.centre.y)));
    let mut joined: Vec<(TextLine, Vec<Vote>)> = Vec::new();
    for (line, votes) in pieces {
        let goes_on = |(first, first_votes): &(TextLine, Vec<Vote>)| {
            let (longer, shorter) = if first.length > line.length { (first, &line) } else { (&line, first) };
            let [from, to] = longer.shared_with(shorter);
            // A line of one character is shorter than any run-on, so it has been cut into pieces that overlap.
            let is_same = to - from > 0.5 * shorter.length;
            longer.is_turned == shorter.is_turned
                && longer.drop_to(shorter).abs() < 1.3 * AXIS_TOLERANCE * longer.cap
                && from - to < WIDEST_SPACE * longer.cap
                && (is_same || run_on(first_votes, &votes, longer) >= LEAST_RUN_ON)
        };
        match joined.iter_mut().find(|piece| goes_on(piece)) {
            Some((first, first_votes)) => {
                first_votes.extend(votes);
                *first = TextLine::fit(first_votes);
                first_votes.sort_by(|a, b| a.point.dot(first.axis).total_cmp(&b.point.dot(first.axis)));
            }
            None => joined.push((line, votes)),
        }
    }
    joined
}
