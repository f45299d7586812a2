//! Follows spine labels along a shelf, and announces each once, in shelf order.
//!
//! Locating labels is too slow for every frame. So the [`Odometer`] measures the picture's motion in every frame,
//! and the [`SpineTracker`] takes a look at a few frames a second. The motion says which label is which.

mod label;
mod log;
mod matching;
mod odometer;
mod pose;
mod row;
mod setback;
#[cfg(test)]
mod tests;
mod view;

use std::sync::Arc;
use std::time::Duration;

pub use label::{LabelReader, Located};
pub use odometer::Odometer;
pub use pose::Pose;
pub use setback::Setback;
pub use view::{MovingView, SpineView, TrackedLabel};

use super::clock::FrameClock;
use crate::imaging::{Point, Quad};
use crate::spine::{Portrait, SpineLabel};
use log::{Log, POSITION_STEP};
use row::TrackedRow;
use setback::Lookout;

/// The time between two looks: on a fast walk, on a slow one, while a still camera has something to read, and otherwise.
const HURRIED: Duration = Duration::from_millis(120);
const STROLLING: Duration = Duration::from_millis(320);
const BUSY: Duration = Duration::from_millis(190);
const IDLE: Duration = Duration::from_millis(490);
/// In frame widths between two looks. It gives each label about six of them.
const STRIDE: f32 = 0.15;
/// In frame widths. A hand that holds the camera still moves it less.
const SHAKE: f32 = 0.05;
/// With no frames for so long, as behind a locked screen, books may have passed unseen.
const BREAK: Duration = Duration::from_secs(2);
/// A row that has been out of view for this long is finished.
const ROW_LINGER: Duration = Duration::from_millis(1500);

/// A confirmed label, ready to be announced.
#[derive(Clone, Debug, PartialEq)]
pub struct SpineScan {
    /// Its corners are those in the frame at which it was announced, and may lie outside that.
    pub label: SpineLabel,
    /// Counts the rows of a picture or a feed from 0.
    pub row: u32,
    /// Rises from left to right in its row.
    pub position: i64,
    /// This is no new book: it replaces the earlier scan with this row and position.
    pub is_again: bool,
    /// Books have gone or moved since its row was announced, so the whole row comes again as another walk. That
    /// is stored, but not printed or signalled.
    pub is_review: bool,
    pub portrait: Option<Arc<Portrait>>,
    pub frame: u64,
    pub time: Duration,
}

impl SpineScan {
    /// The list's entry, or else the text. None if it is unread.
    pub fn value(&self) -> Option<&str> {
        self.label.value()
    }

    /// The labels of a still picture, row by row.
    pub fn of_picture(rows: &[Vec<SpineLabel>]) -> Vec<Self> {
        let scan = |row: u32, place: i64, label: &SpineLabel| Self {
            label: label.clone(),
            row,
            position: place * POSITION_STEP,
            is_again: false,
            is_review: false,
            portrait: None,
            frame: 0,
            time: Duration::ZERO,
        };
        let rows = (0..).zip(rows);
        rows.flat_map(|(row, labels)| (0..).zip(labels).map(move |(place, label)| scan(row, place, label)))
            .collect()
    }
}

/// How a frame was taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conditions {
    /// Of the picture, in pixels a second.
    pub speed: f32,
    /// In pixels: how far the picture moved during the exposure, if that is enough to measure.
    pub smear: f32,
    /// The grey of its light parts.
    pub light: f32,
}

/// A frame whose labels are located.
#[derive(Clone, Copy, Debug, Default)]
struct Look {
    frame: u64,
    time: Duration,
    size: Point,
    /// Time spent watching.
    now: Duration,
    /// How long the camera has been held still.
    rest: Duration,
    /// How far the labels have moved to the right since the look before.
    step: f32,
    conditions: Conditions,
}

impl Look {
    /// Whether a place was well inside the frame two looks ago, if the camera has kept its pace.
    fn covers_again(&self, corners: &Quad) -> bool {
        let margin = SHAKE * self.size.x;
        corners.iter().all(|corner| (margin..self.size.x - margin).contains(&(corner.x - 2.0 * self.step)))
    }

    fn holds(&self, point: Point) -> bool {
        (0.0..self.size.x).contains(&point.x) && (0.0..self.size.y).contains(&point.y)
    }
}

/// The spine labels of one feed. `E` is the reader's evidence.
#[derive(Default)]
pub struct SpineTracker<E> {
    clock: FrameClock,
    look: Look,
    pose: Option<Pose>,
    /// The frame at which the last look became due. The look itself may be at a sharper one before it.
    last_due: Option<(Pose, Duration)>,
    /// The pose in which the camera came to rest.
    resting: Option<Pose>,
    /// The upper one first.
    rows: Vec<TrackedRow<E>>,
    log: Log,
    lookout: Lookout,
    /// The row that the last break cut, until the walk goes on. Copies at its end may come into sight one by one.
    broken: Option<u32>,
}

impl<E> SpineTracker<E> {
    /// Whether it is time for a look, which must then follow.
    pub fn is_due(&mut self, pose: Pose, time: Duration) -> bool {
        let is_due =
            self.last_due.is_none_or(|(before, then)| time.abs_diff(then) >= self.wait(before, pose));
        if is_due {
            self.last_due = Some((pose, time));
        }
        is_due
    }

    fn wait(&self, before: Pose, pose: Pose) -> Duration {
        let Some(moved) = self.distance(Some(before), pose) else { return Duration::ZERO };
        let mut tracks = self.rows.iter().flat_map(|row| &row.tracks);
        let has_work =
            tracks.any(|track| track.is_pending() && track.misses == 0 && self.look.holds(track.centre()));
        match moved {
            STRIDE.. => HURRIED,
            SHAKE.. => STROLLING,
            _ if has_work => BUSY,
            _ => IDLE,
        }
    }

    pub fn setback(&self) -> Option<&Setback> {
        self.lookout.setback()
    }

    /// Takes a look at a frame.
    pub fn update<R: LabelReader<Evidence = E>>(
        &mut self,
        reader: &mut R,
        pose: Pose,
        (frame, time, size): (u64, Duration, (u32, u32)),
        conditions: Conditions,
    ) -> Vec<SpineScan> {
        let mut scans = Vec::new();
        let motion = self.pose.replace(pose).and_then(|before| pose.since(before));
        match motion {
            Some(motion) => self.rows.iter_mut().for_each(|row| row.transform(motion)),
            None => {
                scans = self.flush();
                if time.saturating_sub(self.look.time) > BREAK {
                    self.note_break();
                }
                self.rows.clear();
            }
        }
        self.clock.advance(frame, time, size);
        let FrameClock { now, before, size, .. } = self.clock;
        let step = motion.map_or(size.x, |motion| motion.apply(size * 0.5).x - size.x * 0.5);
        self.look = Look { frame, time, size, now, rest: self.look.rest + (now - before), step, conditions };
        if self.distance(self.resting, pose).is_none_or(|moved| moved > SHAKE) {
            self.resting = Some(pose);
            self.look.rest = Duration::ZERO;
        }
        matching::assign(&mut self.rows, reader, &self.look);
        self.sort_out();
        self.lookout.note(&self.rows, &self.look);
        let turns = self.take_turns();
        self.broken.take_if(|_| !turns.is_empty());
        [scans, turns].concat()
    }

    fn note_break(&mut self) {
        let in_view =
            |row: &&TrackedRow<E>| row.labels().filter(|track| self.look.holds(track.centre())).count();
        if let Some(row) =
            self.rows.iter().filter(|row| in_view(row) > 0).max_by_key(in_view).and_then(|row| row.number)
        {
            self.broken = Some(row);
            self.lookout.note_break(self.log.landmark(row), &self.look);
        }
    }

    /// Announces whatever is still waiting, when no more frames will come.
    pub fn flush(&mut self) -> Vec<SpineScan> {
        self.rows.iter_mut().flat_map(|row| row.flush(&mut self.log, &self.look)).collect()
    }

    /// The labels around the frame of the last look, and its pose. `first_row` is added to the rows' numbers.
    pub fn view(&self, first_row: i64) -> Option<(SpineView, Pose)> {
        let row = |row: &TrackedRow<E>| -> Vec<_> {
            let labels = row.labels_around(&self.look).map(|track| TrackedLabel {
                is_pending: track.is_pending(),
                spot: track.spot.map(|(row, position)| (first_row + i64::from(row), position)),
                // One view's value is not shown yet, so that a misread raises no alarm.
                ..TrackedLabel::new(
                    track.corners,
                    track.label.as_ref().filter(|_| !track.is_pending() || !self.look.holds(track.centre())),
                )
            });
            labels.collect()
        };
        let rows = self.rows.iter().map(row).filter(|row| !row.is_empty());
        Some((SpineView::new(rows.collect(), self.look.size.x, self.setback().cloned()), self.pose?))
    }

    /// In frame widths, if the two poses can be compared.
    fn distance(&self, from: Option<Pose>, to: Pose) -> Option<f32> {
        let middle = self.look.size * 0.5;
        Some((to.since(from?)?.apply(middle) - middle).length() / self.look.size.x)
    }

    /// Works out which of the tracks have been announced before.
    fn sort_out(&mut self) {
        self.rows.iter_mut().for_each(|row| row.tidy(&self.log, &self.look));
        let mut held = self.rows.iter().flat_map(|row| &row.tracks).filter_map(|track| track.spot).collect();
        self.rows.iter_mut().for_each(|row| row.recognise(&self.log, &mut held));
        if let Some(broken) = self.broken {
            self.rows
                .iter_mut()
                .filter(|row| row.number.is_none_or(|number| number == broken))
                .for_each(|row| row.resume(&self.log, broken));
        }
        self.log.refresh(self.rows.iter().filter_map(|row| row.number), self.look.now);
        let middle = self.look.size.x / 2.0;
        self.rows.sort_by_key(|row| row.nearest(middle).map(|track| track.centre().y as i32));
    }

    fn take_turns(&mut self) -> Vec<SpineScan> {
        let (log, look) = (&mut self.log, &self.look);
        let finished = self.rows.extract_if(.., |row| look.now - row.last_seen > ROW_LINGER);
        let mut scans: Vec<_> = finished.flat_map(|mut row| row.flush(log, look)).collect();
        // Something above the shelf that looks like a book or two must not hold up the shelf.
        let leading = (0..self.rows.len())
            .min_by_key(|&at| (!self.rows[at].has_begun(), self.rows[at].labels().count() < 3));
        for (number, row) in self.rows.iter_mut().enumerate() {
            scans.extend(row.take_turns(log, look, Some(number) == leading));
        }
        scans
    }
}
