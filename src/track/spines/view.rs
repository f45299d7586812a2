//! The spine labels around the latest frame.

use std::time::Duration;

use crate::imaging::{Point, Quad};
use crate::track::trail::Trail;

/// Rows of labels, in the frame's pixels. A row goes on past the frame's edges, as far as it is known.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SpineView {
    /// The upper row first, and each from left to right.
    pub rows: Vec<Vec<TrackedLabel>>,
    /// Of the frame.
    pub width: f32,
    pub(super) trail: Trail,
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

impl SpineView {
    /// Moves the labels to where they stand in another frame.
    pub(in crate::track) fn move_to(&mut self, timestamp: Duration) {
        let by = self.trail.offset_at(timestamp);
        self.map_points(|point| point + by);
    }

    pub(super) fn map_points(&mut self, map: impl Fn(Point) -> Point) {
        self.rows.iter_mut().flatten().for_each(|label| label.corners = label.corners.map(&map));
    }
}
