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
#[cfg(test)]
mod tests;
mod view;

use std::time::Duration;

pub use label::{LabelReader, Located};
pub use odometer::Odometer;
pub use pose::Pose;
pub use view::{MovingView, SpineView, TrackedLabel};

use super::clock::FrameClock;
use crate::imaging::{Point, Quad};
use crate::spine::SpineLabel;
use label::value_of;
use log::{Log, POSITION_STEP};
use row::Row;

/// The time between two looks: on a fast walk, on a slow one, while a still camera has something to read, and otherwise.
const HURRIED: Duration = Duration::from_millis(120);
const STROLLING: Duration = Duration::from_millis(320);
const BUSY: Duration = Duration::from_millis(190);
const IDLE: Duration = Duration::from_millis(490);
/// In frame widths between two looks. It gives each label about six of them.
const STRIDE: f32 = 0.15;
/// In frame widths. A hand that holds the camera still moves it less.
const SHAKE: f32 = 0.05;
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
    pub frame: u64,
    pub time: Duration,
}

impl SpineScan {
    /// The list's entry, or else the text. None if it is unread.
    pub fn value(&self) -> Option<&str> {
        value_of(&self.label)
    }

    /// The labels of a still picture, which are in shelf order. A step back to the left begins the next row.
    pub fn of_picture(labels: &[SpineLabel]) -> Vec<Self> {
        let mut scans: Vec<Self> = Vec::new();
        for label in labels {
            let (row, position) = match scans.last() {
                None => (0, 0),
                Some(last) if label.corners[1].x < last.label.corners[0].x => (last.row + 1, 0),
                Some(last) => (last.row, last.position + POSITION_STEP),
            };
            scans.push(Self {
                label: label.clone(),
                row,
                position,
                is_again: false,
                frame: 0,
                time: Duration::ZERO,
            });
        }
        scans
    }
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
pub struct SpineTracker<E> {
    clock: FrameClock,
    look: Look,
    pose: Option<Pose>,
    /// The pose in which the camera came to rest.
    resting: Option<Pose>,
    /// The upper one first.
    rows: Vec<Row<E>>,
    log: Log,
}

impl<E> Default for SpineTracker<E> {
    fn default() -> Self {
        let (clock, look, log) = Default::default();
        Self { clock, look, pose: None, resting: None, rows: Vec::new(), log }
    }
}

impl<E> SpineTracker<E> {
    /// Whether a frame is worth a look.
    pub fn wants(&self, pose: Pose, time: Duration) -> bool {
        let Some(moved) = self.distance(self.pose, pose) else { return true };
        let mut tracks = self.rows.iter().flat_map(|row| &row.tracks);
        let has_work =
            tracks.any(|track| track.is_pending() && track.misses == 0 && self.look.holds(track.centre()));
        let wait = match moved {
            STRIDE.. => HURRIED,
            SHAKE.. => STROLLING,
            _ if has_work => BUSY,
            _ => IDLE,
        };
        time.abs_diff(self.look.time) >= wait
    }

    /// Takes a look at a frame.
    pub fn update<R: LabelReader<Evidence = E>>(
        &mut self,
        reader: &mut R,
        pose: Pose,
        (frame, time, size): (u64, Duration, (u32, u32)),
    ) -> Vec<SpineScan> {
        let mut scans = Vec::new();
        let motion = self.pose.replace(pose).and_then(|before| pose.since(before));
        match motion {
            Some(motion) => self.rows.iter_mut().for_each(|row| row.transform(motion)),
            None => {
                scans = self.flush();
                self.rows.clear();
            }
        }
        self.clock.advance(frame, time, size);
        let FrameClock { now, before, size, .. } = self.clock;
        let step = motion.map_or(size.x, |motion| motion.apply(size * 0.5).x - size.x * 0.5);
        self.look = Look { frame, time, size, now, rest: self.look.rest + (now - before), step };
        if self.distance(self.resting, pose).is_none_or(|moved| moved > SHAKE) {
            (self.resting, self.look.rest) = (Some(pose), Duration::ZERO);
        }
        matching::assign(&mut self.rows, reader, &self.look);
        self.sort_out();
        scans.extend(self.take_turns());
        scans
    }

    /// Announces whatever is still waiting, when no more frames will come.
    pub fn flush(&mut self) -> Vec<SpineScan> {
        self.rows.iter_mut().flat_map(|row| row.flush(&mut self.log, &self.look)).collect()
    }

    /// The labels around the frame of the last look, and its pose. `first_row` is added to the rows' numbers.
    pub fn view(&self, first_row: i64) -> Option<(SpineView, Pose)> {
        let row = |row: &Row<E>| -> Vec<_> {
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
        Some((SpineView::new(rows.collect(), self.look.size.x), self.pose?))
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
        self.log.refresh(self.rows.iter().filter_map(|row| row.number), self.look.now);
        let middle = self.look.size.x / 2.0;
        self.rows.sort_by_key(|row| row.nearest(middle).map(|track| track.centre().y as i32));
    }

    fn take_turns(&mut self) -> Vec<SpineScan> {
        let (log, look) = (&mut self.log, &self.look);
        let finished = self.rows.extract_if(.., |row| look.now - row.last_seen > ROW_LINGER);
        let mut scans: Vec<_> = finished.flat_map(|mut row| row.flush(log, look)).collect();
        let read = |row: &Row<E>| row.labels().filter(|track| track.value().is_some()).count();
        // A stray line of text above the shelf must not hold up the shelf.
        let leading =
            (0..self.rows.len()).min_by_key(|&at| (!self.rows[at].has_begun(), read(&self.rows[at]) < 2));
        for (number, row) in self.rows.iter_mut().enumerate() {
            scans.extend(row.take_turns(log, look, Some(number) == leading));
        }
        scans
    }
}
