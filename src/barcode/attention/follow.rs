//! A code that was just read is most likely still there.

use crate::barcode::Report;
use crate::barcode::decode::Accepted;
use crate::barcode::region::Region;
use crate::imaging::geometry::{contains, same_place};
use crate::imaging::thumbnail::Thumbnail;

/// Frames in a row that must have given one code and nothing else before locating is left out.
const ALONE_FRAMES: usize = 3;
/// Then so many frames in a row may go without, which is how late a second code is noticed.
const MOST_FOLLOWED: usize = 2;
/// More codes than this are a shelf, which moves on.
const MOST_CODES: usize = 6;
/// Frames for which a hard code is tried again after a miss.
const PATIENCE: usize = 3;

#[derive(Clone)]
struct Code {
    region: Region,
    /// Whether it took a thorough search.
    is_hard: bool,
    /// Frames since the one that read it.
    age: usize,
}

#[derive(Clone, Default)]
pub struct Followed {
    codes: Vec<Code>,
    alone_frames: usize,
    followed_frames: usize,
}

impl Followed {
    pub fn regions(&self) -> impl Iterator<Item = (Region, bool)> {
        self.codes
            .iter()
            .filter(|code| code.is_hard || self.codes.len() <= MOST_CODES)
            .map(|code| (code.region, code.is_hard))
    }

    pub fn is_alone(&self) -> bool {
        self.alone_frames >= ALONE_FRAMES && self.followed_frames < MOST_FOLLOWED
    }

    /// Whether the codes themselves changed between two frames. Beside one that lies still, a change may be a new book.
    pub fn is_moving(&self, now: &Thumbnail, before: &Thumbnail) -> bool {
        self.codes
            .iter()
            .map(|code| code.region.corners())
            .all(|outline| now.differs_within(before, |point| contains(&outline, point)))
    }

    pub fn note(&mut self, read: &Accepted, is_hard: bool) {
        let corners = &read.barcode.corners;
        self.codes.retain(|code| !same_place(&code.region.corners(), corners));
        self.codes.push(Code { region: Region::of_code(corners, read.module), is_hard, age: 0 });
    }

    pub fn advance(&mut self, report: &Report, was_followed: bool) {
        self.codes.retain(|code| code.age == 0 || (code.is_hard && code.age < PATIENCE));
        self.codes.iter_mut().for_each(|code| code.age += 1);
        let is_alone = self.codes.len() == 1 && report.barcodes.len() == 1 && report.unread.is_empty();
        self.alone_frames = if is_alone { self.alone_frames + 1 } else { 0 };
        self.followed_frames = if was_followed { self.followed_frames + 1 } else { 0 };
    }
}
