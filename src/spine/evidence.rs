//! What the views of one label say together.

use super::ctc::Free;
use super::index::CallNumberIndex;
use super::matching::{LEAST_LIKELIHOOD, Match, Mismatch, find_entry};
use super::report::{Refusal, SpineLabel};
use super::scheme::with_cutters_settled;
use super::view::{Excerpt, Scored, View, odds_against, ranked};
use crate::imaging::Quad;

/// A text is given if it is at least this likely.
const SURE_TEXT: f32 = 0.9;
/// Probabilities that a line goes on out of sight. From the first on a label has no text, and from the second no entry.
const LIKELY_HIDDEN: f32 = 0.4;
const SURELY_HIDDEN: f32 = 0.85;
/// Views that are kept. More would share their errors, and only cost time.
const MOST_VIEWS: usize = 6;

/// What one or more pictures of one label say.
#[derive(Clone, Debug)]
pub struct Evidence {
    /// The clearest first. A picture may give several, from different crops.
    views: Vec<View>,
    pictures: usize,
}

impl Evidence {
    /// From one picture, which gives at least one view.
    pub(super) fn new(views: Vec<View>) -> Self {
        let mut evidence = Self { views, pictures: 1 };
        evidence.keep_best();
        evidence
    }

    /// Adds another frame's views of the same label.
    pub fn add(&mut self, other: Self) {
        self.pictures += other.pictures;
        self.views.extend(other.views);
        self.keep_best();
    }

    /// Whole views replace those that the picture's edge cuts.
    fn keep_best(&mut self) {
        if self.views.iter().any(|view| !view.is_cut) {
            self.views.retain(|view| !view.is_cut);
        }
        // A view that lost a line is clear for the wrong reason, so each symbol counts for it.
        let merit = |view: &View| view.whole().clarity() + view.whole().key().len() as f32;
        self.views.sort_by_cached_key(|view| (-100.0 * merit(view)) as i32);
        self.views.truncate(MOST_VIEWS);
    }

    /// In how many pictures the label was read.
    pub fn views(&self) -> usize {
        self.pictures
    }

    pub fn decide(&self, corners: Quad, list: Option<&CallNumberIndex>) -> SpineLabel {
        let (text, confidence, refusal) = match self.text() {
            Ok((text, confidence)) => (Some(text), confidence, None),
            Err(refusal) => (None, 0.0, Some(refusal)),
        };
        let (call_number, location, numbering, likeliest) = Default::default();
        let label =
            SpineLabel { corners, text, call_number, location, numbering, confidence, likeliest, refusal };
        match list.map(|list| find_entry(&self.views, self.hidden() > SURELY_HIDDEN, list)) {
            None => label,
            Some(Ok(Match { call_number, surroundings, confidence })) => {
                let [location, numbering] =
                    if label.text.is_some() { surroundings } else { Default::default() };
                let call_number = Some(call_number);
                SpineLabel { call_number, location, numbering, confidence, refusal: None, ..label }
            }
            // Only a label that is read for sure is surely not on the list.
            Some(Err(Mismatch { refusal: Refusal::NotListed, likeliest })) => {
                SpineLabel { likeliest, refusal: refusal.or(Some(Refusal::NotListed)), ..label }
            }
            Some(Err(Mismatch { refusal, likeliest })) => {
                SpineLabel { likeliest, refusal: Some(refusal), ..label }
            }
        }
    }

    /// The probability that some line goes on out of sight.
    fn hidden(&self) -> f32 {
        self.views.iter().map(View::hidden).sum::<f32>() / self.views.len() as f32
    }

    /// With its probability.
    fn text(&self) -> Result<(String, f32), Refusal> {
        if self.views[0].is_cut || self.hidden() > LIKELY_HIDDEN {
            return Err(Refusal::Cut);
        }
        let whole: Vec<Excerpt> = self.views.iter().map(View::whole).collect();
        let texts = ranked(&whole, &Free);
        let is_legible = |it: &&Scored| it.likelihood > LEAST_LIKELIHOOD && !it.key.is_empty();
        let best = texts.first().filter(is_legible).ok_or(Refusal::Illegible)?;
        let agreeing = whole.iter().filter(|it| it.key() == best.key);
        let spelled = agreeing.max_by(|a, b| a.view.distinctness().total_cmp(&b.view.distinctness()));
        let spelled = spelled.ok_or(Refusal::Illegible)?;
        let confidence = spelled.view.distinctness() / (1.0 + odds_against(best, &texts));
        if confidence < SURE_TEXT {
            return Err(Refusal::Ambiguous { margin: (confidence / (1.0 - confidence)).ln() });
        }
        Ok((with_cutters_settled(&spelled.text()), confidence))
    }
}
