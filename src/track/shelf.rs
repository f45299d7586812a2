//! The order in which labels stand, and whose turn it is to be announced.

use std::time::Duration;

use super::clock::FrameClock;
use super::label::{Track, across_bars, look_alike};
use super::motion::Motion;
use crate::imaging::Point;

/// How long a scan waits for an unread neighbour while the camera moves and may yet read it.
const WALKING_PATIENCE: Duration = Duration::from_secs(4);
/// The same while the camera stands still, when later frames show little that is new.
const STANDING_PATIENCE: Duration = Duration::from_secs(1);
/// The same for the only value in view, whose neighbour may be a sticker on the same book. It is long enough for that
/// one's thorough searches.
const LONE_PATIENCE: Duration = Duration::from_millis(200);
/// In usual distances between labels. A wider gap may hide a label that is yet to be located.
const SUSPECT_GAP: f32 = 1.6;
/// In labels. Fewer tell nothing about their usual distance.
const MIN_ROW_FOR_GAPS: usize = 4;

const RIGHT: Point = Point::new(1.0, 0.0);
const DOWN: Point = Point::new(0.0, 1.0);

/// The way along the current shelf or stack.
#[derive(Debug, Default)]
pub struct Walk {
    is_stack: bool,
    /// 1 with the axis or -1 against it; none until the camera has shown which.
    heading: Option<f32>,
}

impl Walk {
    fn axis(&self) -> Point {
        if self.is_stack { DOWN } else { RIGHT }
    }

    fn along(&self, track: &Track) -> f32 {
        track.centre().dot(self.axis()) * self.heading.unwrap_or(1.0)
    }

    /// Whether an unread track could be a label on the same shelf as one that was read. Lettering on a
    /// spine can look like a label too, but it is not level with them.
    pub fn could_neighbour(&self, unread: &Track, read: &Track) -> bool {
        let is_level = (self.across(unread) - self.across(read)).abs() < across_bars(&read.corners).length();
        is_level && look_alike(&unread.corners, &read.corners)
    }

    fn across(&self, track: &Track) -> f32 {
        track.centre().dot(if self.is_stack { RIGHT } else { DOWN })
    }

    /// Indices of the tracks to announce now, in order. With `flush`, none is made to wait.
    pub fn take_turns(
        &mut self,
        tracks: &mut [Track],
        motion: &Motion,
        clock: &FrameClock,
        flush: bool,
    ) -> Vec<usize> {
        let labels = self.labels(tracks);
        self.steer(tracks, &labels, motion, clock.now);
        let mut due = Vec::new();
        if !tracks.iter().any(Track::is_held) {
            return due;
        }
        for row in self.rows(tracks, labels) {
            for (place, &index) in row.iter().enumerate() {
                if !tracks[index].is_held() {
                    continue;
                }
                if !flush && self.must_wait(tracks, &row, place, motion, clock) {
                    break;
                }
                tracks[index].announced = true;
                due.push(index);
                for &earlier in &row[..place] {
                    tracks[earlier].passed_over = true;
                }
            }
        }
        due
    }

    /// The tracks with a value, and the unread ones that look like them.
    fn labels(&self, tracks: &[Track]) -> Vec<usize> {
        let is_label = |track: &Track| match &track.tally {
            Some(_) => track.is_held() || !track.displaced,
            None => !track.displaced && valued(tracks).any(|other| self.could_neighbour(track, other)),
        };
        (0..tracks.len()).filter(|&index| is_label(&tracks[index])).collect()
    }

    /// Takes the axis from how the labels lie, and the heading from how the camera moves.
    fn steer(&mut self, tracks: &[Track], labels: &[usize], motion: &Motion, now: Duration) {
        let range = |axis: Point| {
            let positions = labels.iter().map(|&index| tracks[index].centre().dot(axis));
            positions.clone().fold(f32::MIN, f32::max) - positions.fold(f32::MAX, f32::min)
        };
        let is_stack = labels.len() > 1 && range(DOWN) > range(RIGHT);
        if labels.is_empty() || is_stack != self.is_stack {
            *self = Self { is_stack, heading: None };
        }
        // Stepping back for an unread label must not reverse the scans that are waiting for it.
        let is_waiting = tracks.iter().any(|track| track.is_held() && track.confirmed_at() < Some(now));
        if self.heading.is_none() || !is_waiting {
            let heading = motion.heading(self.axis(), self.heading.is_none());
            self.heading = heading.or(self.heading);
        }
    }

    /// Splits labels into shelves, each in walking order. Labels at different heights are still one
    /// shelf, unless one stands right above another.
    fn rows(&self, tracks: &[Track], mut labels: Vec<usize>) -> Vec<Vec<usize>> {
        let across = |index: usize| self.across(&tracks[index]);
        let along = |index: usize| self.along(&tracks[index]);
        let extent = |index: usize, axis: Point| {
            let corners = tracks[index].corners;
            (corners[2] - corners[0]).dot(axis).abs().max((corners[3] - corners[1]).dot(axis).abs())
        };
        let axis = self.axis();
        labels.sort_by(|&a, &b| across(a).total_cmp(&across(b)));

        let mut rows: Vec<Vec<usize>> = Vec::new();
        for band in labels.chunk_by(|&a, &b| across(b) - across(a) < extent(a, axis.perpendicular())) {
            let is_below =
                |&a: &usize| band.iter().any(|&b| (along(a) - along(b)).abs() < extent(a, axis) / 2.0);
            match rows.last_mut() {
                Some(row) if !row.iter().any(is_below) => row.extend(band),
                _ => rows.push(band.to_vec()),
            }
        }
        for row in &mut rows {
            row.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        }
        rows
    }

    /// Whether a confirmed label should wait for its add-on, or for a label that stands before it.
    fn must_wait(
        &self,
        tracks: &[Track],
        row: &[usize],
        place: usize,
        motion: &Motion,
        clock: &FrameClock,
    ) -> bool {
        let track = &tracks[row[place]];
        if !track.tally.as_ref().is_some_and(|tally| tally.is_complete(clock.now)) {
            return true;
        }
        let waited = clock.now - track.confirmed_at().unwrap_or_default();
        let is_walking = motion.has_swept_within(STANDING_PATIENCE);
        let patience = match (valued(tracks).nth(1), is_walking) {
            (None, _) => LONE_PATIENCE,
            (Some(_), false) => STANDING_PATIENCE,
            (Some(_), true) => WALKING_PATIENCE,
        };
        let may_yet_be_read = |&earlier: &usize| {
            let earlier = &tracks[earlier];
            !earlier.announced
                && !earlier.passed_over
                && earlier.is_within(clock.size)
                && ((is_walking && motion.has_travelled()) || earlier.is_convincing(clock.now))
        };
        (waited < patience && row[..place].iter().any(may_yet_be_read))
            || (waited < STANDING_PATIENCE && motion.is_sweeping() && self.follows_gap(tracks, row, place))
    }

    fn follows_gap(&self, tracks: &[Track], row: &[usize], place: usize) -> bool {
        let corners = |place: usize| &tracks[row[place]].corners;
        if place == 0 || row.len() < MIN_ROW_FOR_GAPS || !look_alike(corners(place - 1), corners(place)) {
            return false;
        }
        let along = |index: usize| self.along(&tracks[index]);
        let mut gaps: Vec<f32> = row.windows(2).map(|pair| along(pair[1]) - along(pair[0])).collect();
        let gap = gaps[place - 1];
        gaps.sort_by(f32::total_cmp);
        gap > gaps[(gaps.len() - 1) / 2] * SUSPECT_GAP
    }
}

fn valued(tracks: &[Track]) -> impl Iterator<Item = &Track> {
    tracks.iter().filter(|track| track.tally.is_some() && !track.displaced)
}
