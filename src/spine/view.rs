//! One look at a label, and the scores of keys over several looks.

use std::ops::Range;

use super::alphabet::key;
use super::ctc::{self, Lexicon};
use super::transcript::{Step, Transcript, Word};

/// From this probability on, a line may go on out of sight.
const MAYBE_HIDDEN: f32 = 0.1;
/// In nats. One spoilt view counts hardly more than this against a key.
const MOST_PER_VIEW: f32 = 14.0;

/// A label's lines as they were read in one picture.
#[derive(Clone, Debug)]
pub struct View {
    transcript: Transcript,
    pub words: Vec<Word>,
    /// The steps at which text may be out of sight, and how likely that is.
    gaps: Vec<(usize, f32)>,
    /// It reaches the picture's edge, or a line of it was not found.
    pub is_cut: bool,
}

impl View {
    /// Each line comes with whether text may be lost before it, and after it.
    pub fn new<'a>(lines: impl IntoIterator<Item = (&'a Transcript, [bool; 2])>) -> Self {
        let (mut transcript, mut gaps, mut is_cut) = (Transcript::default(), Vec::new(), false);
        for (line, is_open) in lines {
            let start = transcript.steps.len();
            transcript.push_line(line);
            let ends = line.hidden_ends();
            let hidden = |side: usize| ends[side].max(if is_open[side] { 0.5 } else { 0.0 });
            gaps.extend([(start, hidden(0)), (transcript.steps.len(), hidden(1))]);
            is_cut |= is_open.contains(&true);
        }
        Self { words: transcript.words(), transcript, gaps, is_cut }
    }

    pub fn whole(&self) -> Excerpt<'_> {
        self.excerpt(0..self.words.len())
    }

    pub fn excerpt(&self, words: Range<usize>) -> Excerpt<'_> {
        Excerpt { view: self, words }
    }

    /// The probability that some line goes on out of sight.
    pub fn hidden(&self) -> f32 {
        self.gaps.iter().map(|gap| gap.1).fold(0.0, f32::max)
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

    /// The places in its key at which more may be out of sight.
    pub fn gaps(&self) -> Vec<usize> {
        let span = self.span();
        let is_likely =
            |gap: &&(usize, f32)| gap.1 > MAYBE_HIDDEN && (span.start..=span.end + 1).contains(&gap.0);
        let place = |&(step, _): &(usize, f32)| {
            let before = self.view.words[self.words.clone()].iter().take_while(|word| word.steps.end < step);
            before.map(|word| key(&word.text).len()).sum()
        };
        self.view.gaps.iter().filter(is_likely).map(place).collect()
    }
}

/// A key, and its log-likelihood over all views.
#[derive(Clone, Debug)]
pub struct Scored {
    pub key: Vec<u8>,
    pub likelihood: f32,
}

/// The keys that any view finds likely, scored by all views, the best first.
///
/// Views of one label share their errors, so n of them count as 2n / (n + 1).
pub fn ranked(excerpts: &[Excerpt], lexicon: &impl Lexicon) -> Vec<Scored> {
    let mut keys: Vec<Vec<u8>> = excerpts.iter().flat_map(|it| ctc::search(it.steps(), lexicon)).collect();
    keys.sort();
    keys.dedup();
    let score = |key: Vec<u8>| {
        let each = excerpts.iter().map(|it| ctc::log_likelihood(it.steps(), &key));
        let sum: f32 = each.map(|it| it.max(0.01 * it - MOST_PER_VIEW)).sum();
        Scored { key, likelihood: sum * 2.0 / (excerpts.len() + 1) as f32 }
    };
    let mut scored: Vec<Scored> = keys.into_iter().map(score).collect();
    scored.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood));
    scored
}

/// The summed likelihood of all keys but one, relative to that one's.
pub fn odds_against(best: &Scored, keys: &[Scored]) -> f32 {
    keys.iter().filter(|it| it.key != best.key).map(|it| (it.likelihood - best.likelihood).exp()).sum()
}
