//! One spine label over many frames: when to read it, and when to believe it.

use std::time::Duration;

use super::log::Spot;
use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};
use crate::spine::{Refusal, SpineLabel};

/// In views: how often the same entry of the list must come out, and the same text where no entry backs it.
const AGREEMENT_ON_ENTRY: u32 = 2;
const AGREEMENT_ON_TEXT: u32 = 3;
/// In reads. After these a label counts as unread, and is only tried now and then.
const TRIES: u32 = 6;
/// The same for what the reader takes for no call number, or what the frame's edge cuts.
const FEW_TRIES: u32 = 2;
const RETRY_AFTER: Duration = Duration::from_millis(800);
/// In views. Evidence that gives nothing by then is dropped, so that blurred views do not outweigh a sharp one.
const VIEWS_BEFORE_RESTART: usize = 4;
/// A label that is read is checked this often, since its book may have been swapped for another.
const CHECK_AFTER: Duration = Duration::from_secs(4);
/// In checks that give another value, one after the other.
const CONFLICTS_FOR_SWAP: u32 = 2;

/// A label that the locator found in a frame.
#[derive(Clone, Copy, Debug)]
pub struct Located {
    pub corners: Quad,
    pub is_cut: bool,
    /// Equal for the labels of one shelf.
    pub shelf: usize,
}

/// The spine reader at work on one frame.
pub trait LabelReader {
    /// What one or more views of a label say.
    type Evidence;

    fn locate(&mut self) -> Vec<Located>;
    /// Reads the label with this index. None if it is no call number.
    fn read(&mut self, index: usize) -> Option<Self::Evidence>;
    fn add(sum: &mut Self::Evidence, view: Self::Evidence);
    fn views(evidence: &Self::Evidence) -> usize;
    fn decide(&self, evidence: &Self::Evidence, corners: Quad) -> SpineLabel;
}

/// The list's entry, or else the text. A text that may or may not be an entry is no value: it would make a
/// listed book missing, and an unlisted one of its label.
pub fn value_of(label: &SpineLabel) -> Option<&str> {
    let is_sure = matches!(label.refusal, None | Some(Refusal::NotListed));
    label.call_number.as_deref().or(label.text.as_deref().filter(|_| is_sure))
}

pub struct Track<E> {
    /// In the frame that was last looked at, also when it lies outside that.
    pub corners: Quad,
    /// None until the reader takes it for a call number.
    pub label: Option<SpineLabel>,
    /// None until it is announced.
    pub spot: Option<Spot>,
    /// In looks, one after the other, that should have found it and did not.
    pub misses: u32,
    /// It turned up where the camera had been looking before, so it may be a book that was moved there.
    pub has_turned_up: bool,
    evidence: Option<E>,
    agreement: u32,
    conflicts: u32,
    /// Since it first came whole into view: the reads, those that found a call number, and the looks that did not
    /// find it at all.
    tries: u32,
    views: u32,
    all_misses: u32,
    was_whole: bool,
    last_read: Duration,
}

impl<E> Track<E> {
    pub fn new(corners: Quad, has_turned_up: bool) -> Self {
        Self {
            corners,
            label: None,
            spot: None,
            misses: 0,
            has_turned_up,
            evidence: None,
            agreement: 0,
            conflicts: 0,
            tries: 0,
            views: 0,
            all_misses: 0,
            was_whole: false,
            last_read: Duration::ZERO,
        }
    }

    pub fn centre(&self) -> Point {
        centre(&self.corners)
    }

    pub fn value(&self) -> Option<&str> {
        value_of(self.label.as_ref()?)
    }

    pub fn is_sure(&self) -> bool {
        let has_entry = self.label.as_ref().is_some_and(|label| label.call_number.is_some());
        self.value().is_some()
            && self.agreement >= if has_entry { AGREEMENT_ON_ENTRY } else { AGREEMENT_ON_TEXT }
    }

    /// Whether it has tries left that may change what it is taken for.
    pub fn is_pending(&self) -> bool {
        !self.is_sure() && self.tries < if self.was_whole && self.views > 0 { TRIES } else { FEW_TRIES }
    }

    /// Whether it is a book's label. One with no value must have looked like one in most frames.
    pub fn is_label(&self) -> bool {
        self.value().is_some()
            || self.spot.is_some()
            || (self.was_whole && self.views > 0 && 2 * self.views >= self.tries + self.all_misses)
    }

    /// Whether it is unread for a reason that the user can do something about.
    pub fn is_given_up(&self) -> bool {
        self.value().is_none() && !self.is_pending()
    }

    pub fn miss(&mut self) {
        self.misses += 1;
        self.all_misses += u32::from(self.is_pending());
    }

    /// Takes in a sighting, and reads it if that is due. Returns the spot that it gives up if it has become
    /// another book.
    pub fn see<R: LabelReader<Evidence = E>>(
        &mut self,
        reader: &mut R,
        (index, located): (usize, Located),
        now: Duration,
    ) -> Option<Spot> {
        if !located.is_cut && !self.was_whole {
            (self.was_whole, self.tries, self.views, self.all_misses, self.agreement) = (true, 0, 0, 0, 0);
        }
        self.misses = 0;
        // The part that is still in view says less than the earlier sightings did.
        if located.is_cut && self.was_whole && !self.is_pending() {
            return None;
        }
        self.corners = located.corners;
        let wait = if self.is_sure() { CHECK_AFTER } else { RETRY_AFTER };
        if !self.is_pending() && self.conflicts == 0 && now.saturating_sub(self.last_read) < wait {
            return None;
        }
        self.last_read = now;
        let view = reader.read(index);
        if self.is_sure() {
            return self.check(view.map(|view| reader.decide(&view, self.corners)));
        }
        self.tries += 1;
        let view = view?;
        self.views += 1;
        let is_stale = self.value().is_none();
        let evidence = match self.evidence.take() {
            Some(mut sum) if R::views(&sum) < VIEWS_BEFORE_RESTART || !is_stale => {
                R::add(&mut sum, view);
                sum
            }
            _ => view,
        };
        let label = reader.decide(&evidence, self.corners);
        self.agreement = if value_of(&label) == self.value() { self.agreement + 1 } else { 1 };
        self.label = Some(label);
        self.evidence = (!self.is_sure()).then_some(evidence);
        None
    }

    fn check(&mut self, fresh: Option<SpineLabel>) -> Option<Spot> {
        let is_other = fresh.as_ref().and_then(value_of).is_some_and(|value| Some(value) != self.value());
        self.conflicts = if is_other { self.conflicts + 1 } else { 0 };
        if self.conflicts < CONFLICTS_FOR_SWAP {
            return None;
        }
        std::mem::replace(self, Self::new(self.corners, true)).spot
    }
}
