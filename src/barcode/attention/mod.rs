//! How much of a search each frame of a feed gets. It counts frames, not time, so a clip gives the same scans on every run.

mod follow;
mod rest;
mod stubborn;
#[cfg(all(test, feature = "app"))]
mod tests;

use follow::Followed;
use rest::Rest;
use stubborn::Stubborn;

use super::Report;
use super::decode::{Accepted, RegionState};
use super::region::Region;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::thumbnail::Thumbnail;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Search {
    /// The scene has not changed, so the last report stands.
    None,
    /// The code of the last frame is read again where it was. Only if that fails is anything located.
    Follow,
    #[default]
    Usual,
    /// All that `max` effort does.
    Thorough,
}

#[derive(Clone, Default)]
pub struct Attention {
    /// Of the frame that is being read.
    pub search: Search,
    rest: Rest,
    followed: Followed,
    stubborn: Stubborn,
}

impl Attention {
    /// Settles `search` for a new frame. An inspected frame is always located.
    pub fn plan(&mut self, pyramid: &Pyramid, is_inspected: bool) {
        let thumbnail = Thumbnail::of(pyramid);
        let may_follow = self.followed.is_alone() && self.followed.is_moving(&thumbnail, &self.rest.seen);
        self.search = match self.rest.look(thumbnail, is_inspected) {
            Search::Usual if self.stubborn.take_turn() => Search::Thorough,
            Search::Usual if may_follow && !is_inspected => Search::Follow,
            search => search,
        };
    }

    /// The regions where the last frames read a code, each with whether that took a thorough search.
    pub fn followed(&self) -> impl Iterator<Item = (Region, bool)> {
        self.followed.regions()
    }

    /// Notes how a region's turn ended.
    pub fn note(&mut self, state: &RegionState, read: Option<&Accepted>) {
        match read {
            Some(read) => {
                let is_hard = state.is_hard || (self.search == Search::Thorough && !state.is_followed);
                self.followed.note(read, is_hard);
                self.stubborn.note_read(read.footprint);
            }
            None => self.stubborn.note_unread(state),
        }
    }

    /// Ends a frame that was searched. `has_fits` says whether the slow decoders are following any region.
    pub fn advance(&mut self, report: &Report, has_fits: bool) {
        self.stubborn.advance(report);
        self.followed.advance(report, self.search == Search::Follow);
        self.rest.advance(report, has_fits || self.stubborn.is_waiting());
    }

    /// Whether this frame may be the last before a rest, and so should get the looks that are made only now and then.
    pub fn is_settling(&self) -> bool {
        self.rest.is_settling()
    }

    /// Whether frames that look like the last one get no search.
    #[cfg(feature = "app")]
    pub fn is_resting(&self) -> bool {
        self.rest.is_resting()
    }

    /// Counts a frame that is not searched, and returns the report that stands for it.
    pub fn pass(&mut self) -> Report {
        self.rest.pass()
    }
}
