//! A line of print, fitted to the votes of its cells.

use super::maps::Vote;
use crate::imaging::least_squares::NormalEquations;
use crate::imaging::{Point, Quad};

/// In capitals' heights. A cell that is nearer than this to an end knows well where it is.
const NEAR: f32 = 1.3;

/// Lengths are in frame pixels.
#[derive(Clone, Copy, Debug)]
pub struct TextLine {
    /// Halfway up the capitals.
    pub centre: Point,
    /// Of length 1. It points right, or down if the line is turned.
    pub axis: Point,
    pub length: f32,
    /// At a distance d from its centre, it lies this times d² below its axis. Lines bend near a book's binding.
    pub bow: f32,
    /// The height of a capital.
    pub cap: f32,
    pub is_turned: bool,
    /// The mean probability of its cells.
    pub score: f32,
}

impl TextLine {
    pub(super) fn fit(votes: &[Vote]) -> Self {
        let total: f32 = votes.iter().map(weight).sum();
        let mean =
            |of: &dyn Fn(&Vote) -> f32| votes.iter().map(|it| weight(it) * of(it)).sum::<f32>() / total;
        let middle = Point::new(mean(&|vote| vote.point.x), mean(&|vote| vote.point.y));
        let (cap, is_turned) = (mean(&|vote| vote.cap), mean(&|vote| vote.turned) > 0.5);
        let told = direction(mean(&|vote| vote.lean), is_turned);
        // The points of a long line show its direction better than the cells tell it.
        let spread = mean(&|vote| (vote.point - middle).dot(told).powi(2));
        let drift = mean(&|it| (it.point - middle).dot(told) * (it.point - middle).dot(told.perpendicular()));
        let axis = (told + told.perpendicular() * (drift / (spread + 0.5 * cap * cap))).unit();
        let [start, end] = [0, 1].map(|side| {
            let outwards = axis * if side == 0 { -1.0 } else { 1.0 };
            let place = |vote: &Vote| (vote.point - middle).dot(outwards);
            let last = votes.iter().map(place).fold(f32::MIN, f32::max);
            let (mut sum, mut total) = (1e-3 * (last + 0.3 * cap), 1e-3);
            for vote in votes.iter().filter(|it| place(it) > last - NEAR * cap && it.ends[side] < NEAR * cap)
            {
                let share = weight(vote) * (1.1 * NEAR - vote.ends[side].max(0.0) / cap);
                (sum, total) = (sum + share * (place(vote) + vote.ends[side]), total + share);
            }
            sum / total
        });
        Self {
            centre: middle + axis * ((end - start) / 2.0),
            axis,
            length: (start + end).max(0.2 * cap),
            bow: 0.0,
            cap,
            is_turned,
            score: mean(&|vote| vote.probability),
        }
    }

    /// The same line, bent to a parabola through its votes.
    pub(super) fn bent(self, votes: &[Vote]) -> Self {
        let (half, normal) = (self.length / 2.0, self.axis.perpendicular());
        let mut equations = NormalEquations::<3>::default();
        (0..3).for_each(|unknown| equations.restrain(unknown, 0.1, 0.0));
        for vote in votes {
            let along = (vote.point - self.centre).dot(self.axis) / half;
            equations.observe(&[1.0, along, along * along], (vote.point - self.centre).dot(normal));
        }
        let [drop, slope, sag] = equations.solve(3).unwrap_or_default();
        let axis = (self.axis + normal * (slope / half)).unit();
        Self { centre: self.centre + normal * drop, axis, bow: sag / (half * half), ..self }
    }

    /// Its point at this distance from its centre.
    pub fn at(&self, along: f32) -> Point {
        self.centre + self.axis * along + self.axis.perpendicular() * (self.bow * along * along)
    }

    /// The straight line between two of its points.
    pub fn part(&self, [from, to]: [f32; 2]) -> Self {
        let (start, end) = (self.at(from), self.at(to));
        Self {
            centre: start.lerp(end, 0.5),
            axis: (end - start).unit(),
            length: to - from,
            bow: 0.0,
            ..*self
        }
    }

    /// From the capitals' tops to the baseline, made larger by `margin` on every side.
    pub fn corners(&self, margin: f32) -> Quad {
        let along = self.axis * (self.length / 2.0 + margin);
        let across = self.axis.perpendicular() * (self.cap / 2.0 + margin);
        let Self { centre, .. } = *self;
        [centre - along - across, centre + along - across, centre + along + across, centre - along + across]
    }

    /// The same line, read from its other end.
    pub fn reversed(&self) -> Self {
        Self { axis: self.axis * -1.0, bow: -self.bow, ..*self }
    }

    /// How far another line's centre lies below this line, as this one is read.
    pub fn drop_to(&self, other: &Self) -> f32 {
        (other.centre - self.centre).dot(self.axis.perpendicular())
    }

    /// The stretch of this line, from its centre, that the other lies beside. It is reversed if there is none.
    pub fn shared_with(&self, other: &Self) -> [f32; 2] {
        let shift = (other.centre - self.centre).dot(self.axis);
        let (mine, theirs) = (self.length / 2.0, other.length / 2.0);
        [(-mine).max(shift - theirs), mine.min(shift + theirs)]
    }
}

fn weight(vote: &Vote) -> f32 {
    vote.probability * vote.probability
}

pub fn direction(lean: f32, is_turned: bool) -> Point {
    let right = Point::new(lean.cos(), lean.sin());
    if is_turned { right.perpendicular() } else { right }
}
