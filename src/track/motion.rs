//! How the picture moves, judged from the labels in it.

use std::time::Duration;

use super::clock::FrameClock;
use super::label::Track;
use crate::barcode::Barcode;
use crate::imaging::Point;
use crate::imaging::geometry::centre;

/// In frame widths per second. Faster than a shaking hand, and slower than the slowest walk along a shelf.
const SWEEP_SPEED: f32 = 0.08;
/// In frame widths. Moving this far one way shows the direction of a walk, however slow it is.
const TURNING_DISTANCE: f32 = 0.06;
const SHAKING_DISTANCE: f32 = 0.01;
/// In seconds. Smooths a shaking hand, and carries the motion on through frames with no read.
const SMOOTHING: f32 = 0.2;

/// The picture's motion. Labels move against the camera: they drift left as it walks right.
#[derive(Debug, Default)]
pub struct Motion {
    /// In frame widths per second; none until two frames have shown the same value.
    velocity: Option<Point>,
    /// In frame widths, held within the turning distance on each axis.
    travel: Point,
    /// How long ago the picture was last sweeping.
    rest: Option<Duration>,
}

impl Motion {
    /// How far, in pixels, the labels have moved since the previous frame.
    pub fn follow(&mut self, tracks: &[Track], reads: &[Barcode], clock: &FrameClock) -> Point {
        let (elapsed, width) = (clock.now - clock.before, clock.size.x);
        let seconds = elapsed.as_secs_f32().max(f32::EPSILON);
        let expected = self.velocity.unwrap_or_default() * (seconds * width);
        let measured = median_shift(tracks, reads, expected);
        let sample = measured.map(|shift| shift * (1.0 / (seconds * width)));
        let weight = 1.0 - (-seconds / SMOOTHING).exp();
        self.velocity = match self.velocity {
            Some(velocity) => Some(velocity.lerp(sample.unwrap_or_default(), weight)),
            None => sample,
        };
        self.rest =
            if self.is_sweeping() { Some(Duration::ZERO) } else { self.rest.map(|rest| rest + elapsed) };
        let shift = measured.unwrap_or(expected);
        let Point { x, y } = self.travel + shift * (1.0 / width);
        let limit = |distance: f32| distance.clamp(-TURNING_DISTANCE, TURNING_DISTANCE);
        self.travel = Point::new(limit(x), limit(y));
        shift
    }

    pub fn is_sweeping(&self) -> bool {
        self.velocity.is_some_and(|velocity| velocity.length() >= SWEEP_SPEED)
    }

    pub fn has_swept_within(&self, time: Duration) -> bool {
        self.rest.is_some_and(|rest| rest < time)
    }

    /// Whether it has gone further than a hand shakes.
    pub fn has_travelled(&self) -> bool {
        self.travel.length() > SHAKING_DISTANCE
    }

    /// Which way the camera is going along an axis, as 1 or -1, if that is clear.
    ///
    /// Speed alone may settle the direction at the start of a walk; only distance turns it round.
    pub fn heading(&self, axis: Point, is_first_guess: bool) -> Option<f32> {
        let (travel, speed) = (self.travel.dot(axis), self.velocity?.dot(axis));
        if travel.abs() >= TURNING_DISTANCE {
            Some(-travel.signum())
        } else {
            (is_first_guess && speed.abs() >= SWEEP_SPEED).then(|| -speed.signum())
        }
    }
}

/// The median of the moves that would carry tracks onto reads of their values.
fn median_shift(tracks: &[Track], reads: &[Barcode], expected: Point) -> Option<Point> {
    let nearest = |read: &Barcode| {
        let shifts = tracks.iter().filter(|track| track.has_value_of(read));
        shifts
            .map(|track| centre(&read.corners) - track.centre())
            .min_by(|a, b| (*a - expected).length().total_cmp(&(*b - expected).length()))
    };
    let mut shifts: Vec<Point> = reads.iter().filter_map(nearest).collect();
    // Of an even number, the less surprising middle one wins: the other may be a second copy.
    shifts.sort_by(|a, b| (*a - expected).length().total_cmp(&(*b - expected).length()));
    shifts.get(shifts.len().checked_sub(1)? / 2).copied()
}
