//! Stripes that stay unread in one place get thorough searches, in time that the worker has to spare.

use crate::barcode::Report;
use crate::barcode::decode::RegionState;
use crate::imaging::Quad;
use crate::imaging::geometry::{centre, same_place};

/// An unread region with this score may be a code, although its quiet zones were not seen.
const SUSPECT_SCORE: f32 = 60_000.0;
/// The thorough searches that a place gets at once: if it looks like a code, and if it only may be one. Each has new noise.
const TURNS: (usize, usize) = (4, 2);
/// In frames. What looks like a code then gets one more this often, since a hand or the focus may have moved.
const TURN_AGAIN: usize = 30;
/// As a share of its length: a place that moves further in a frame is smeared, which no search mends.
const MAX_STEP: f32 = 0.1;
/// Frames for which a place may go unseen before it is forgotten.
const PATIENCE: usize = 15;
/// Whatever the scene, no more than one frame in so many is searched thoroughly, after a first run of so many.
const FRAMES_PER_TURN: usize = 10;
const MOST_IN_A_ROW: usize = 6;

#[derive(Clone)]
struct Place {
    corners: Quad,
    is_code: bool,
    /// Whether it has been seen twice without moving far.
    is_steady: bool,
    unseen: usize,
    turns: usize,
    since_turn: usize,
}

impl Place {
    fn is_due(&self) -> bool {
        let turns = if self.is_code { TURNS.0 } else { TURNS.1 };
        self.is_steady
            && self.unseen == 0
            && (self.turns < turns || (self.is_code && self.since_turn >= TURN_AGAIN))
    }
}

#[derive(Clone, Default)]
pub struct Stubborn {
    places: Vec<Place>,
    /// This frame's outlines so far.
    read: Vec<Quad>,
    suspects: Vec<Quad>,
    /// In frames: what thorough searches have used, less the frames since.
    debt: usize,
}

impl Stubborn {
    pub fn is_waiting(&self) -> bool {
        self.places.iter().any(|place| place.turns == 0 || place.is_due())
    }

    /// Whether this frame should be searched thoroughly.
    pub fn take_turn(&mut self) -> bool {
        let is_due = self.debt < MOST_IN_A_ROW * FRAMES_PER_TURN && self.places.iter().any(Place::is_due);
        if is_due {
            self.debt += FRAMES_PER_TURN;
            for place in &mut self.places {
                place.turns += 1;
                place.since_turn = 0;
            }
        }
        is_due
    }

    pub fn note_read(&mut self, footprint: Quad) {
        self.read.push(footprint);
    }

    pub fn note_unread(&mut self, state: &RegionState) {
        if state.region.score >= SUSPECT_SCORE || state.has_line_reads() {
            self.suspects.push(state.region.corners());
        }
    }

    pub fn advance(&mut self, report: &Report) {
        let read = std::mem::take(&mut self.read);
        let is_read = |corners: &Quad| read.iter().any(|footprint| same_place(footprint, corners));
        self.debt = self.debt.saturating_sub(1);
        self.places.retain(|place| place.unseen < PATIENCE && !is_read(&place.corners));
        for place in &mut self.places {
            place.unseen += 1;
            place.since_turn += 1;
        }
        let codes = report.unread().map(|code| (code.corners, true));
        let suspects = std::mem::take(&mut self.suspects).into_iter().map(|corners| (corners, false));
        for (corners, is_code) in codes.chain(suspects).filter(|(corners, _)| !is_read(corners)) {
            self.see(corners, is_code);
        }
    }

    fn see(&mut self, corners: Quad, is_code: bool) {
        let step = |place: &Place| (centre(&place.corners) - centre(&corners)).length();
        let near = self.places.iter_mut().filter(|place| same_place(&place.corners, &corners));
        match near.min_by(|a, b| step(a).total_cmp(&step(b))) {
            // The same stripes, from another level of the pyramid.
            Some(place) if place.unseen == 0 => {}
            Some(place) => {
                let is_steady = step(place) < MAX_STEP * (corners[1] - corners[0]).length();
                *place = Place { corners, is_code: is_code || place.is_code, is_steady, unseen: 0, ..*place };
            }
            None => self.places.push(Place {
                corners,
                is_code,
                is_steady: false,
                unseen: 0,
                turns: 0,
                since_turn: 0,
            }),
        }
    }
}
