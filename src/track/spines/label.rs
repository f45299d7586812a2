//! One book over many frames: when to read its label, and when to believe it.

use std::sync::Arc;
use std::time::Duration;

use super::log::LogPlace;
use super::{Look, SpineScan};
use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};
use crate::spine::{Portrait, SpineLabel};

/// In views: how often the same entry of the list must come out, and the same text where no entry backs it.
const AGREEMENT_ON_ENTRY: u32 = 2;
const AGREEMENT_ON_TEXT: u32 = 3;
/// In reads. After these a label counts as unread, and is only tried now and then.
const TRIES: u32 = 6;
/// The same for a label that the frame's edge cuts.
const FEW_TRIES: u32 = 2;
const RETRY_AFTER: Duration = Duration::from_millis(400);
/// A label that is read is checked this often, since its book may have been swapped for another.
const CHECK_AFTER: Duration = Duration::from_secs(4);
/// In checks that give another value, one after the other.
const CONFLICTS_FOR_SWAP: u32 = 2;

/// A book that was found in a frame.
#[derive(Clone, Copy, Debug)]
pub struct Located {
    /// Of its label, and of its spine.
    pub corners: Quad,
    pub outline: Quad,
    pub is_cut: bool,
    /// Equal for the books of one shelf.
    pub shelf: usize,
    /// The height of its label's capitals, in pixels.
    pub cap: f32,
}

/// The spine reader at work on one frame.
pub trait LabelReader {
    /// What one or more views of a label say.
    type Evidence;

    fn locate(&mut self) -> Vec<Located>;
    /// Reads the label of the book with this index. `is_hard` says that earlier frames gave it no value.
    fn read(&mut self, index: usize, is_hard: bool) -> Self::Evidence;
    fn add(sum: &mut Self::Evidence, view: Self::Evidence);
    fn decide(&self, evidence: &Self::Evidence, corners: Quad) -> SpineLabel;
    /// Pictures of the book with this index, if this frame shows it more sharply than the `best` so far.
    fn portray(&mut self, index: usize, best: Option<&Portrait>) -> Option<Portrait>;
}

pub struct Track<E> {
    /// In the frame that was last looked at, also when it lies outside that.
    pub corners: Quad,
    pub outline: Quad,
    pub cap: f32,
    /// None until it has been read.
    pub label: Option<SpineLabel>,
    pub portrait: Option<Arc<Portrait>>,
    /// None until it is announced.
    pub spot: Option<LogPlace>,
    /// In looks, one after the other, that should have found it and did not.
    pub misses: u32,
    /// It turned up where the camera had been looking before, so it may be a book that was moved there.
    pub has_turned_up: bool,
    evidence: Option<E>,
    agreement: u32,
    conflicts: u32,
    /// Since it first came whole into view: the reads, the looks that found it, and those that should have.
    pub tries: u32,
    sightings: u32,
    all_misses: u32,
    was_whole: bool,
    last_read: Duration,
}

impl<E> Track<E> {
    pub fn new(Located { corners, outline, cap, .. }: Located, has_turned_up: bool) -> Self {
        Self {
            corners,
            outline,
            cap,
            label: None,
            portrait: None,
            spot: None,
            misses: 0,
            has_turned_up,
            evidence: None,
            agreement: 0,
            conflicts: 0,
            tries: 0,
            sightings: 0,
            all_misses: 0,
            was_whole: false,
            last_read: Duration::ZERO,
        }
    }

    /// The same place, with nothing known of its book. Returns the spot that it had.
    pub fn forget(&mut self) -> Option<LogPlace> {
        let Self { corners, outline, cap, .. } = *self;
        std::mem::replace(self, Self::new(Located { corners, outline, cap, is_cut: false, shelf: 0 }, true))
            .spot
    }

    pub fn centre(&self) -> Point {
        centre(&self.corners)
    }

    pub fn value(&self) -> Option<&str> {
        self.label.as_ref()?.value()
    }

    pub fn is_sure(&self) -> bool {
        let has_entry = self.label.as_ref().is_some_and(|label| label.call_number.is_some());
        self.value().is_some()
            && self.agreement >= if has_entry { AGREEMENT_ON_ENTRY } else { AGREEMENT_ON_TEXT }
    }

    /// Whether it has tries left that may change what it is taken for.
    pub fn is_pending(&self) -> bool {
        !self.is_sure() && self.tries < if self.was_whole { TRIES } else { FEW_TRIES }
    }

    /// Whether it is a book. One with no value must have been found in most looks at its place.
    pub fn is_label(&self) -> bool {
        self.value().is_some()
            || self.spot.is_some()
            || (self.was_whole && self.sightings > self.all_misses + 2 * u32::from(self.has_turned_up))
    }

    /// Whether it is unread for a reason that the user can do something about.
    pub fn is_given_up(&self) -> bool {
        self.value().is_none() && !self.is_pending()
    }

    /// None until it has been read.
    pub(super) fn scan(&self, spot: LogPlace, look: &Look) -> Option<SpineScan> {
        Some(SpineScan {
            label: SpineLabel { corners: self.corners, ..self.label.clone()? },
            row: spot.0,
            position: spot.1,
            is_again: self.spot == Some(spot),
            is_review: false,
            portrait: self.portrait.clone(),
            frame: look.frame,
            time: look.time,
        })
    }

    pub fn miss(&mut self) {
        self.misses += 1;
        self.all_misses += 1;
    }

    /// Takes in a sighting, and reads it if that is due. Returns the spot that it gives up if it has become
    /// another book.
    pub fn see<R: LabelReader<Evidence = E>>(
        &mut self,
        reader: &mut R,
        (index, located): (usize, Located),
        now: Duration,
    ) -> Option<LogPlace> {
        if !located.is_cut && !self.was_whole {
            *self = Self { was_whole: true, spot: self.spot, ..Self::new(located, self.has_turned_up) };
        }
        self.misses = 0;
        self.sightings += u32::from(!located.is_cut);
        // The part that is still in view says less than the earlier sightings did.
        if located.is_cut && self.was_whole {
            return None;
        }
        self.corners = located.corners;
        self.outline = located.outline;
        self.portrait =
            reader.portray(index, self.portrait.as_deref()).map(Arc::new).or(self.portrait.take());
        let wait = if self.is_sure() { CHECK_AFTER } else { RETRY_AFTER };
        if !self.is_pending() && self.conflicts == 0 && now.saturating_sub(self.last_read) < wait {
            return None;
        }
        self.last_read = now;
        let view = reader.read(index, self.tries > 0 && self.value().is_none());
        if self.is_sure() {
            return self.check(&reader.decide(&view, self.corners));
        }
        self.tries += 1;
        let evidence = match self.evidence.take() {
            Some(mut sum) => {
                R::add(&mut sum, view);
                sum
            }
            None => view,
        };
        let label = reader.decide(&evidence, self.corners);
        self.agreement = if label.value() == self.value() { self.agreement + 1 } else { 1 };
        self.label = Some(label);
        self.evidence = (!self.is_sure()).then_some(evidence);
        None
    }

    fn check(&mut self, fresh: &SpineLabel) -> Option<LogPlace> {
        let is_other = fresh.value().is_some_and(|value| Some(value) != self.value());
        self.conflicts = if is_other { self.conflicts + 1 } else { 0 };
        if self.conflicts < CONFLICTS_FOR_SWAP { None } else { self.forget() }
    }
}
