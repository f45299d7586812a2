//! One look at a label, and the scores of keys over several looks.

use std::ops::Range;

use super::accept::{self, GapSigns, Quality};
use super::surroundings::Margin;
use crate::imaging::signal::median;
use crate::text::alphabet::key;
use crate::text::ctc::{self, Lexicon};
use crate::text::read::pooled;
use crate::text::transcript::{Step, Transcript, Word, any_of};

/// From this probability on, characters may be out of sight inside a line.
const MAYBE_HIDDEN: f32 = 0.003;
/// In nats. One spoilt view counts hardly more than this against a key.
const MOST_PER_VIEW: f32 = 14.0;
/// A search of more views finds the same keys again.
const SEARCHED_VIEWS: usize = 4;

/// A label's lines as they were read in one picture.
#[derive(Clone, Debug)]
pub struct View {
    transcript: Transcript,
    pub words: Vec<Word>,
    /// The places in its key at which text may be lost.
    gaps: Vec<(usize, GapSigns)>,
    pub quality: Quality,
    /// In nats. Of two views of a label, the one with more is the better.
    pub merit: f32,
}

impl View {
    /// Each line comes with what lies before and after it. `beyond` is for a line before the first, and after the last.
    pub fn new<'a>(
        lines: impl IntoIterator<Item = (&'a Transcript, [Margin; 2])>,
        beyond: [GapSigns; 2],
        quality: Quality,
    ) -> Self {
        let (mut transcript, mut gaps, mut symbols) = (Transcript::default(), vec![(0, beyond[0])], 0);
        for (line, [before, after]) in lines {
            transcript.push_line(line);
            let (hidden, clarity) = (line.hidden(), line.clarity());
            let last = hidden.len() - 1;
            for (place, hidden) in hidden.into_iter().enumerate() {
                let margin = match place {
                    0 => before,
                    _ if place == last => after,
                    _ if hidden > MAYBE_HIDDEN => Margin { glare: quality.glare, ..Margin::default() },
                    _ => continue,
                };
                gaps.push((symbols + place, GapSigns { margin, hidden, clarity, beyond: None }));
            }
            symbols += last;
        }
        gaps.push((symbols, beyond[1]));
        // A view that lost a line is clear for the wrong reason, so each symbol counts for it.
        let is_label = accept::label_odds(&quality.signs, Some(quality.is_label)).min(0.0);
        let merit = transcript.clarity() + 0.5 * symbols as f32 + is_label;
        Self { words: transcript.words(), transcript, gaps, quality, merit }
    }

    pub fn whole(&self) -> Excerpt<'_> {
        self.excerpt(0..self.words.len())
    }

    pub fn excerpt(&self, words: Range<usize>) -> Excerpt<'_> {
        Excerpt { view: self, words }
    }

    /// The probability that some character is of another script.
    pub fn foreign(&self) -> f32 {
        self.whole().foreign()
    }

    /// See [`Transcript::distinctness`].
    pub fn distinctness(&self) -> f32 {
        self.transcript.distinctness()
    }
}

/// Some of a view's words.
pub struct Excerpt<'a> {
    pub view: &'a View,
    words: Range<usize>,
}

impl Excerpt<'_> {
    pub fn text(&self) -> String {
        self.view.words[self.words.clone()].iter().map(|word| &*word.text).collect::<Vec<_>>().join(" ")
    }

    pub fn key(&self) -> Vec<u8> {
        key(&self.text())
    }

    /// The log-likelihood of its own likeliest text.
    pub fn clarity(&self) -> f32 {
        ctc::log_likelihood(self.steps(), &self.key())
    }

    /// The view's text before these words, and after them.
    pub fn surroundings(&self) -> [String; 2] {
        [0..self.words.start, self.words.end..self.view.words.len()].map(|it| self.view.excerpt(it).text())
    }

    fn span(&self) -> Range<usize> {
        let end = self.view.transcript.steps.len();
        let start_of = |word: usize| self.view.words.get(word).map_or(end, |word| word.steps.start);
        (if self.words.start == 0 { 0 } else { start_of(self.words.start) })..start_of(self.words.end)
    }

    fn steps(&self) -> &[Step] {
        &self.view.transcript.steps[self.span()]
    }

    /// The probability that some character is of another script.
    pub fn foreign(&self) -> f32 {
        any_of(self.steps().iter().map(|step| step.foreign))
    }

    /// The places in its key at which text may be lost.
    pub fn gaps(&self) -> impl Iterator<Item = (usize, GapSigns)> {
        let first = self.view.excerpt(0..self.words.start).key().len();
        let places = first..=first + self.key().len();
        self.view
            .gaps
            .iter()
            .filter(move |gap| places.contains(&gap.0))
            .map(move |gap| (gap.0 - first, gap.1))
    }
}

/// A key, and its log-likelihood over all views, in nats.
#[derive(Clone, Debug)]
pub struct Scored {
    pub key: Vec<u8>,
    pub likelihood: f32,
    /// The same in the median view, which one spoilt view does not change.
    pub fit: f32,
}

impl Scored {
    pub fn of(key: Vec<u8>, excerpts: &[Excerpt]) -> Self {
        let each: Vec<f32> = excerpts.iter().map(|it| ctc::log_likelihood(it.steps(), &key)).collect();
        let limit = if each.len() > 1 { MOST_PER_VIEW } else { f32::MAX };
        let limited: Vec<f32> = each.iter().map(|it| it.max(0.2 * it - limit)).collect();
        Self { key, likelihood: pooled(&limited), fit: median(each) }
    }
}

/// The keys that the clearest views find likely, scored by all views, the best first.
pub fn ranked(excerpts: &[Excerpt], lexicon: &impl Lexicon) -> Vec<Scored> {
    let mut keys: Vec<Vec<u8>> =
        excerpts.iter().take(SEARCHED_VIEWS).flat_map(|it| ctc::search(it.steps(), lexicon)).collect();
    keys.sort();
    keys.dedup();
    let mut scored: Vec<Scored> = keys.into_iter().map(|key| Scored::of(key, excerpts)).collect();
    scored.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood));
    scored
}
