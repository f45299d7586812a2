//! One label followed from frame to frame.

use std::time::Duration;

use super::addon::{AddonVotes, room_after};
use super::clock::FrameClock;
use super::tally::{Rival, Tally};
use crate::barcode::{Barcode, Cause, Unread};
use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};

/// Labels on one shelf differ in length with their text, and the locator's outline is rough.
const MAX_SIZE_RATIO: f32 = 2.0;
/// Cosine of 30°: books lean, but neighbours' labels still point much the same way.
const MIN_ALIGNMENT: f32 = 0.866;
/// A label that is not seen for longer than this may have been swapped for another.
pub const MAX_BREAK: Duration = Duration::from_millis(500);

/// Names one label for as long as it is followed.
pub type TrackId = u64;

/// A label, read or not.
#[derive(Debug)]
pub struct Track {
    pub id: TrackId,
    /// Where it was seen in this frame, or else where the camera's motion has carried it.
    pub corners: Quad,
    pub first_frame: u64,
    first_centre: Point,
    pub last_seen: Duration,
    /// The number of frames in which it was located.
    pub sightings: u32,
    /// Those in which it was unread, and most likely no code.
    doubtful_sightings: u32,
    pub tally: Option<Tally>,
    pub announced: bool,
    /// The add-on that it was last announced with.
    pub announced_addon: Option<String>,
    /// It has been out of sight since it was announced.
    was_away: bool,
    /// Another value has been read in its place since it was last read.
    pub displaced: bool,
    /// It is unread, and a label beyond it on the shelf has been announced.
    pub passed_over: bool,
}

impl Track {
    pub fn new(id: TrackId, corners: Quad, frame: u64) -> Self {
        Self {
            id,
            corners,
            first_frame: frame,
            first_centre: centre(&corners),
            last_seen: Duration::ZERO,
            sightings: 0,
            doubtful_sightings: 0,
            tally: None,
            announced: false,
            announced_addon: None,
            was_away: false,
            displaced: false,
            passed_over: false,
        }
    }

    pub fn centre(&self) -> Point {
        centre(&self.corners)
    }

    pub fn has_value_of(&self, barcode: &Barcode) -> bool {
        self.tally.as_ref().is_some_and(|tally| tally.accepts(barcode))
    }

    pub fn confirmed_at(&self) -> Option<Duration> {
        self.tally.as_ref()?.confirmed_at
    }

    /// Confirmed, and still to be announced.
    pub fn is_held(&self) -> bool {
        !self.announced && self.confirmed_at().is_some()
    }

    /// Its add-on was read only after it was announced. After a break, that add-on may be another book's.
    pub fn has_late_addon(&self) -> bool {
        let is_new = self.tally.as_ref().is_some_and(|tally| tally.barcode.addon != self.announced_addon);
        self.announced && is_new && !self.was_away
    }

    /// Whether it has a value, or else is still in sight and mostly looks like a code. Text and moiré come and go.
    pub fn is_convincing(&self, now: Duration) -> bool {
        const IN_SIGHT: Duration = Duration::from_millis(120);
        self.tally.is_some()
            || (self.doubtful_sightings <= self.sightings / 2 && now - self.last_seen < IN_SIGHT)
    }

    /// Whether its centre lies in a frame of this size.
    pub fn is_within(&self, size: Point) -> bool {
        let Point { x, y } = self.centre();
        (0.0..size.x).contains(&x) && (0.0..size.y).contains(&y)
    }

    pub fn shift(&mut self, by: Point) {
        self.move_to(self.corners.map(|corner| corner + by));
    }

    fn move_to(&mut self, corners: Quad) {
        let by = centre(&corners) - self.centre();
        self.corners = corners;
        if let Some(tally) = &mut self.tally {
            shift_barcode(&mut tally.barcode, by);
        }
    }

    pub fn see_unread(&mut self, region: &Unread, now: Duration) {
        self.move_to(region.corners);
        self.doubtful_sightings =
            self.doubtful_sightings.saturating_add((region.cause() == Cause::NoCode).into());
        self.see(now);
    }

    /// Counts a read, which must be of this track's value if it has one.
    pub fn see_read(&mut self, read: &Barcode, rival: Rival, clock: &FrameClock) {
        self.corners = read.corners;
        self.displaced = false;
        self.see(clock.now);
        let (room, to_first_place) =
            (|shift| room_after(read, shift, clock.size), self.first_centre - self.centre());
        let tally =
            self.tally.get_or_insert_with(|| Tally::new(read, rival, AddonVotes::new(room(to_first_place))));
        tally.vote(read, room(Point::default()), clock.now);
    }

    fn see(&mut self, now: Duration) {
        self.was_away |= self.announced && now - self.last_seen > MAX_BREAK;
        self.last_seen = now;
        self.sightings = self.sightings.saturating_add(1);
    }
}

pub fn shift_barcode(barcode: &mut Barcode, by: Point) {
    barcode.corners = barcode.corners.map(|corner| corner + by);
    barcode.scanline = barcode.scanline.map(|end| end + by);
}

/// From a code's start to its stop.
pub fn across_bars(quad: &Quad) -> Point {
    (quad[1] - quad[0] + quad[2] - quad[3]) * 0.5
}

/// Whether two outlines are of about the same length and direction, as text and texture seldom are.
pub fn look_alike(a: &Quad, b: &Quad) -> bool {
    let (a, b) = (across_bars(a), across_bars(b));
    let (shorter, longer) = (a.length().min(b.length()), a.length().max(b.length()));
    longer <= shorter * MAX_SIZE_RATIO && a.unit().dot(b.unit()).abs() >= MIN_ALIGNMENT
}
