//! The spine labels around the latest frame.

use std::time::Duration;

use super::{Pose, Setback, SpineScan};
use crate::imaging::{Point, Quad};
use crate::spine::SpineLabel;
use crate::track::trail::Trail;

/// Rows of labels, in the frame's pixels. A row goes on a little past the frame's edges.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SpineView {
    /// The upper row first, and each from left to right.
    pub rows: Vec<Vec<TrackedLabel>>,
    /// Of the frame.
    pub width: f32,
    /// While the walk is too fast or too dark to read.
    pub setback: Option<Setback>,
    trail: Trail,
}

/// A label, as far as it is known.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TrackedLabel {
    pub corners: Quad,
    /// The shelf list's entry, or else what is printed. None if it is not read.
    pub value: Option<String>,
    /// What the label has after the list's entry, such as `v.2`.
    pub numbering: String,
    /// It has not had its tries yet.
    pub is_pending: bool,
    /// Once it is announced: a number for its row that no other row has, and its position in the row.
    pub spot: Option<(i64, i64)>,
}

impl TrackedLabel {
    pub(super) fn new(corners: Quad, label: Option<&SpineLabel>) -> Self {
        let (value, numbering) =
            (label.and_then(SpineLabel::value), label.map(|label| label.numbering.clone()));
        Self {
            corners,
            value: value.map(str::to_owned),
            numbering: numbering.unwrap_or_default(),
            ..Self::default()
        }
    }
}

impl SpineView {
    pub(super) fn new(rows: Vec<Vec<TrackedLabel>>, width: f32, setback: Option<Setback>) -> Self {
        Self { rows, width, setback, trail: Trail::default() }
    }

    /// The labels of a still picture. `first_row` is added to the rows' numbers.
    pub fn of_picture(scans: &[SpineScan], width: u32, first_row: i64) -> Self {
        let label = |scan: &SpineScan| TrackedLabel {
            spot: Some((first_row + i64::from(scan.row), scan.position)),
            ..TrackedLabel::new(scan.label.corners, Some(&scan.label))
        };
        let rows = scans.chunk_by(|a, b| a.row == b.row).map(|row| row.iter().map(label).collect());
        Self::new(rows.collect(), width as f32, None)
    }

    /// Moves the labels to where they stand in another frame.
    pub(in crate::track) fn move_to(&mut self, timestamp: Duration) {
        let by = self.trail.offset_at(timestamp);
        self.map_points(|point| point + by);
    }

    fn map_points(&mut self, map: impl Fn(Point) -> Point) {
        self.rows.iter_mut().flatten().for_each(|label| label.corners = label.corners.map(&map));
    }
}

/// Carries the labels of the tracker's last look along with the frames that have come since.
#[derive(Default)]
pub struct MovingView {
    /// With the pose of the frame that they were seen in.
    pub labels: Option<(SpineView, Pose)>,
    pose: Option<Pose>,
    trail: Trail,
}

impl MovingView {
    pub fn follow(&mut self, pose: Pose, time: Duration, (width, height): (u32, u32)) {
        let middle = Point::new(width as f32, height as f32) * 0.5;
        let motion = self.pose.replace(pose).and_then(|before| pose.since(before));
        self.trail.push(time, motion.map_or(Point::default(), |motion| motion.apply(middle) - middle));
    }

    /// Where they stand in the latest frame. An empty view stays equal from frame to frame, and so wakes nobody.
    pub fn now(&self) -> SpineView {
        let labels = self.labels.as_ref().filter(|(view, _)| !view.rows.is_empty());
        let moved = labels.and_then(|(view, then)| {
            let (motion, mut view) = (self.pose?.since(*then)?, view.clone());
            view.map_points(|point| motion.apply(point));
            Some(SpineView { trail: self.trail.clone(), ..view })
        });
        let setback = self.labels.as_ref().and_then(|(view, _)| view.setback.clone());
        SpineView { setback, ..moved.unwrap_or_default() }
    }
}
