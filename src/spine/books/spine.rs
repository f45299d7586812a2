//! From the maps' cells to spines: the votes are followed up each ridge, and a straight spine is fitted to them.

use super::maps::{BookMaps, Vote};
use crate::imaging::{Point, Quad};

/// In thicknesses. Votes for one spine agree this well on where its axis is.
const AXIS_TOLERANCE: f32 = 0.3;
/// In capitals' heights. A ridge may be broken for this long, as by a sticker or a picture.
const LONGEST_BREAK: f32 = 9.0;
/// In capitals' heights from the foot. Labels are here, and higher up books lean apart, so this part counts most.
const LOWER_PART: f32 = 30.0;
/// In capitals' heights. A shorter ridge is no book.
const SHORTEST: f32 = 5.0;
/// In capitals' heights: a whole call number on one turned line.
const LONGEST_LABEL: f32 = 22.0;

/// What may be a book. Lengths are in frame pixels.
#[derive(Clone, Copy, Debug)]
pub struct Spine {
    /// The ends of its axis, as far as it is in view.
    pub foot: Point,
    pub top: Point,
    pub thickness: f32,
    /// The height that its label's capitals should have.
    pub cap: f32,
    /// The mean probability of its ridge.
    pub score: f32,
    /// The same on the maps of the next best size.
    pub second_score: f32,
    /// Where it most looks like a label, and the probability there.
    pub label: Point,
    pub label_score: f32,
    /// The lower and the upper end of that label.
    pub label_ends: [Point; 2],
    /// Frame pixels to a pixel of the maps that showed it.
    pub scale: f32,
}

impl Spine {
    /// Where its axis crosses a height.
    pub fn at(&self, y: f32) -> Point {
        self.foot.lerp(self.top, (self.foot.y - y) / self.height())
    }

    pub fn height(&self) -> f32 {
        self.foot.y - self.top.y
    }

    /// From its axis to the right, in thicknesses.
    pub fn offset_of(&self, point: Point) -> f32 {
        (point.x - self.at(point.y).x) / self.thickness
    }

    /// Its part between two heights, clockwise from the top left.
    pub fn part(&self, top: f32, bottom: f32) -> Quad {
        let half = (self.top - self.foot).unit().perpendicular() * (self.thickness / 2.0);
        [self.at(top) - half, self.at(top) + half, self.at(bottom) + half, self.at(bottom) - half]
    }

    /// Points on its axis, from the foot up to so many capitals' heights.
    pub fn stations(&self, caps: f32) -> impl Iterator<Item = Point> {
        let count = (self.height() / self.cap).min(caps) as usize;
        (0..count.max(1)).map(|it| self.at(self.foot.y - (it as f32 + 0.5) * self.cap))
    }

    /// The mean probability of its ridge on some maps.
    pub fn score_on(&self, maps: &BookMaps) -> f32 {
        let aside = Point::new((0.12 * self.thickness).max(0.4 * maps.cell()), 0.0);
        let ridge = |point: Point| maps.ridge_at(point - aside).max(maps.ridge_at(point + aside));
        let ridges: Vec<f32> = self.stations(1.5 * LOWER_PART).map(ridge).collect();
        ridges.iter().sum::<f32>() / ridges.len() as f32
    }

    /// The votes go from the foot up.
    fn fit(votes: &[Vote], maps: &BookMaps) -> Option<Self> {
        let (lowest, highest) = (votes.first()?.point.y, votes.last()?.point.y);
        let weight = |vote: &Vote| {
            vote.probability.powi(2) / (1.0 + ((lowest - vote.point.y) / (LOWER_PART * vote.cap)).powi(2))
        };
        let total: f32 = votes.iter().map(weight).sum();
        let mean =
            |of: &dyn Fn(&Vote) -> f32| votes.iter().map(|it| weight(it) * of(it)).sum::<f32>() / total;
        let middle = Point::new(mean(&|it| it.point.x), mean(&|it| it.point.y));
        let (thickness, cap) = (mean(&|it| it.thickness), mean(&|it| it.cap));
        // The points of a long ridge show its direction better than the cells tell it.
        let trust = thickness * thickness;
        let drift =
            mean(&|it| (it.point.x - middle.x) * (it.point.y - middle.y)) + trust * mean(&|it| it.lean);
        let lean = drift / (mean(&|it| (it.point.y - middle.y).powi(2)) + trust);
        let near_foot = &votes[..votes.len().min(3)];
        let foot = near_foot.iter().map(|it| it.point.y + it.to_foot).sum::<f32>() / near_foot.len() as f32;
        let bottom = maps.patch.height as f32 * maps.patch.scale();
        let at = |y: f32| Point::new(middle.x + lean * (y - middle.y), y);
        let (foot, top) = (at(foot.max(lowest).min(bottom)), at(highest - maps.cell() / 2.0));
        if lowest - highest < (SHORTEST * cap).max(2.0 * maps.cell()) {
            return None;
        }
        let scale = maps.patch.scale();
        let bare = Self {
            foot,
            top,
            thickness,
            cap,
            score: 0.0,
            second_score: 0.0,
            label: foot,
            label_score: 0.0,
            label_ends: [foot; 2],
            scale,
        };
        let across = |point: Point| [-0.25, 0.0, 0.25].map(|it| point + Point::new(it * thickness, 0.0));
        let label_score =
            |point: Point| across(point).map(|it| maps.label_at(it)).into_iter().fold(0.0, f32::max);
        let mut stations: Vec<_> = bare.stations(f32::MAX).map(|point| (label_score(point), point)).collect();
        let (label_score, label) = *stations.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        stations.retain(|it| it.0 >= 0.4 * label_score && (it.1.y - label.y).abs() < LONGEST_LABEL * cap);
        let label_ends = [stations.first()?.1, stations.last()?.1];
        Some(Self { score: bare.score_on(maps), label, label_score, label_ends, ..bare })
    }
}

pub fn find(maps: &BookMaps) -> Vec<Spine> {
    let (mut open, mut closed): (Vec<Vec<Vote>>, Vec<Vec<Vote>>) = (Vec::new(), Vec::new());
    for y in (0..maps.patch.cells().1).rev() {
        let height = (y as f32 + 0.5) * maps.cell();
        let is_over = |ridge: &mut Vec<Vote>| {
            ridge
                .last()
                .is_some_and(|it| it.point.y - height > (LONGEST_BREAK * it.cap).max(3.0 * maps.cell()))
        };
        closed.extend(open.extract_if(.., is_over));
        for vote in peaks(maps.votes(y), maps.cell()) {
            let misfits =
                open.iter().enumerate().filter_map(|(at, it)| Some((misfit(it, &vote, maps.cell())?, at)));
            match misfits.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, at)) => open[at].push(vote),
                None => open.push(vec![vote]),
            }
        }
    }
    closed.iter().chain(&open).filter_map(|votes| Spine::fit(votes, maps)).collect()
}

/// One vote for each spine that a row of cells crosses.
fn peaks(mut votes: Vec<Vote>, cell: f32) -> Vec<Vote> {
    votes.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    let mut peaks: Vec<Vote> = Vec::new();
    for vote in votes {
        let reach = |peak: &Vote| (1.5 * AXIS_TOLERANCE * peak.thickness.min(vote.thickness)).max(0.6 * cell);
        if peaks.iter().all(|peak| (peak.point.x - vote.point.x).abs() > reach(peak)) {
            peaks.push(vote);
        }
    }
    peaks
}

/// How badly a vote continues a ridge, if it does.
fn misfit(ridge: &[Vote], vote: &Vote, cell: f32) -> Option<f32> {
    let recent = &ridge[ridge.len().saturating_sub(5)..];
    let last = recent.last()?;
    let rise = last.point.y - vote.point.y;
    if rise <= 0.0 || (last.point.x - vote.point.x).abs() > last.thickness + rise {
        return None;
    }
    let mean = |of: &dyn Fn(&Vote) -> f32| recent.iter().map(of).sum::<f32>() / recent.len() as f32;
    let expected = mean(&|it| it.point.x - it.lean * (it.point.y - vote.point.y));
    let thickness = mean(&|it| it.thickness);
    let misfit =
        (vote.point.x - expected).abs() / (AXIS_TOLERANCE * thickness.min(vote.thickness) + 0.2 * cell);
    // Above a board, the foot of a book may be in line with the top of another.
    let is_new_foot = rise > 1.5 * cell && vote.to_foot < rise + cell && ridge.len() > 3;
    (misfit < 1.0 && !is_new_foot).then_some(misfit + 0.2 * rise / cell)
}
