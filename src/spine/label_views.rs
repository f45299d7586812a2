//! What the views of one label say together.

use super::accept;
use super::index::CallNumberIndex;
use super::report::{Refusal, SpineLabel};
use super::view::View;
use crate::imaging::Quad;

/// Views that are kept. More would share their errors, and only cost time.
const MOST_VIEWS: usize = 9;

/// What one or more pictures of one book say.
#[derive(Clone, Debug, Default)]
pub struct LabelViews {
    /// The clearest first. A picture may give several, from different crops, or none.
    pub(super) views: Vec<View>,
    /// It seems to have a label, even if no line of that was found.
    has_label: bool,
}

impl LabelViews {
    pub(super) fn new(views: Vec<View>, has_label: bool) -> Self {
        let mut evidence = Self { views, has_label };
        evidence.keep_best();
        evidence
    }

    /// Adds another frame's views of the same label.
    pub fn add(&mut self, other: Self) {
        self.has_label |= other.has_label;
        self.views.extend(other.views);
        self.keep_best();
    }

    /// Whole views replace those that the picture's edge cuts, and sharp ones replace blurred ones.
    fn keep_best(&mut self) {
        /// In nats. A view that is so much worse than the best only adds its errors.
        const MUCH_WORSE: f32 = 2.5;
        if self.views.iter().any(|view| !view.quality.is_cut) {
            self.views.retain(|view| !view.quality.is_cut);
        }
        self.views.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        self.views.truncate(MOST_VIEWS);
        let best = self.views.first().map_or(0.0, |view| view.merit);
        self.views.retain(|view| view.merit > best - MUCH_WORSE);
    }

    /// Where the label was in the picture of its clearest view.
    pub(super) fn corners(&self) -> Option<Quad> {
        let quality = &self.views.first()?.quality;
        (accept::label_odds(&quality.signs, Some(quality.is_label)) > 0.0).then_some(quality.corners)
    }

    pub fn decide(&self, corners: Quad, list: Option<&CallNumberIndex>) -> SpineLabel {
        let unseen = if self.has_label { Refusal::Illegible } else { Refusal::NoLabel };
        if self.views.is_empty() {
            return SpineLabel::unread(corners, unseen);
        }
        let label = accept::decide(&self.views, corners, list);
        // What is wrong with a title or a sticker says nothing about the label.
        let is_beside_label = label.value().is_none() && self.corners().is_none();
        if is_beside_label { SpineLabel { refusal: Some(unseen), ..label } } else { label }
    }
}
