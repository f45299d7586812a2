//! What the views of one label say together, and the decision on its text and its entry.

use std::ops::Range;

use super::alphabet::{key, signature};
use super::ctc::{self, Free, Lexicon};
use super::extras;
use super::index::CallNumberIndex;
use super::report::{Refusal, SpineLabel};
use super::transcript::{Step, Transcript, Word};
use crate::imaging::Quad;

/// In nats. An entry must lead every other entry by this much.
const LEAST_LEAD: f32 = 3.0;
/// In nats. If another text leads the entry by more, the book may be one that is not on the list.
const MOST_LAG: f32 = 0.7;
/// In nats. An entry that is less likely than this fits nothing, even if no text fits better.
const LEAST_LIKELIHOOD: f32 = -2.5;
/// A text with no entry behind it must be at least this likely.
const SURE_TEXT: f32 = 0.8;
/// In nats. One spoilt view can count no more than this against a key.
const MOST_PER_VIEW: f32 = 14.0;
/// From this probability on a line may go on out of sight, and from the second on it does.
const MAYBE_HIDDEN: f32 = 0.1;
const HIDDEN: f32 = 0.85;
/// Views that are kept. More would share their errors, and only cost time.
const MOST_VIEWS: usize = 6;
const LIKELIEST: usize = 5;

/// One look at a label.
#[derive(Clone, Debug, Default)]
pub struct View {
    transcript: Transcript,
    /// The steps at which text may be out of sight, and how likely that is.
    gaps: Vec<(usize, f32)>,
    /// It reaches the picture's edge.
    is_cut: bool,
}

impl View {
    /// `is_open` says whether the picture's edge may hide text before the line, and after it.
    pub fn push_line(&mut self, line: &Transcript, is_open: [bool; 2]) {
        let start = self.transcript.steps.len();
        self.transcript.push_line(line);
        for (side, step) in [start, self.transcript.steps.len()].into_iter().enumerate() {
            self.gaps.push((step, line.hidden_ends()[side].max(if is_open[side] { 0.5 } else { 0.0 })));
            self.is_cut |= is_open[side];
        }
    }

    pub fn text(&self) -> String {
        self.transcript.text()
    }

    fn hidden(&self) -> f32 {
        self.gaps.iter().map(|gap| gap.1).fold(0.0, f32::max)
    }

    /// The log-likelihood of its own likeliest text.
    fn clarity(&self) -> f32 {
        ctc::log_likelihood(&self.transcript.steps, &key(&self.text()))
    }
}

/// What one or more views of one label say.
#[derive(Clone, Debug)]
pub struct Evidence {
    /// The clearest first.
    views: Vec<View>,
    count: usize,
}

/// The part of a view that is matched to the list.
struct Excerpt<'a> {
    view: &'a View,
    words: Vec<Word>,
    kept: Range<usize>,
}

/// A key, and its log-likelihood over all views.
type Scored = (Vec<u8>, f32);

impl Evidence {
    pub(super) fn new(view: View) -> Self {
        Self { views: vec![view], count: 1 }
    }

    /// Adds another frame's views of the same label. Whole views replace those that the picture's edge cuts.
    pub fn add(&mut self, other: Self) {
        self.count += other.count;
        self.views.extend(other.views);
        if self.views.iter().any(|view| !view.is_cut) {
            self.views.retain(|view| !view.is_cut);
        }
        // A view that lost a line is clear for the wrong reason, so the longer ones go first.
        let merit = |view: &View| view.clarity() + view.transcript.symbols() as f32;
        self.views.sort_by_cached_key(|view| (-100.0 * merit(view)) as i32);
        self.views.truncate(MOST_VIEWS);
    }

    pub fn views(&self) -> usize {
        self.count
    }

    pub fn decide(&self, corners: Quad, list: Option<&CallNumberIndex>) -> SpineLabel {
        let whole = self.excerpts(|words| 0..words.len());
        let free = ranked(&whole, &Free);
        let (text, confidence, refusal) = match self.text(&whole, &free) {
            Ok((text, confidence)) => (Some(text), confidence, None),
            Err(refusal) => (None, 0.0, Some(refusal)),
        };
        let (location, numbering, likeliest) = Default::default();
        let mut label = SpineLabel {
            corners,
            text,
            call_number: None,
            location,
            numbering,
            confidence,
            likeliest,
            refusal,
        };
        if let Some(list) = list {
            self.find_entry(list, &mut label);
        }
        label
    }

    fn excerpts(&self, keep: impl Fn(&[Word]) -> Range<usize>) -> Vec<Excerpt<'_>> {
        let excerpt = |view| {
            let words = View::words(view);
            Excerpt { view, kept: keep(&words), words }
        };
        self.views.iter().map(excerpt).collect()
    }

    fn hidden(&self) -> f32 {
        self.views.iter().map(View::hidden).sum::<f32>() / self.views.len() as f32
    }

    fn text(&self, whole: &[Excerpt], free: &[Scored]) -> Result<(String, f32), Refusal> {
        if self.views[0].is_cut || self.hidden() > HIDDEN {
            return Err(Refusal::Cut);
        }
        let (best, likelihood) = free.first().ok_or(Refusal::Illegible)?;
        let says_so = |it: &&Excerpt| key(&it.text()) == *best;
        let distinctness = |it: &Excerpt| it.view.transcript.distinctness();
        let spelled = whole.iter().filter(says_so).max_by(|a, b| distinctness(a).total_cmp(&distinctness(b)));
        let spelled = spelled.filter(|_| *likelihood > LEAST_LIKELIHOOD).ok_or(Refusal::Illegible)?;
        let confidence = share(free, *likelihood, whole.len()) * distinctness(spelled);
        if confidence < SURE_TEXT {
            return Err(Refusal::Ambiguous { margin: (confidence / (1.0 - confidence)).ln() });
        }
        Ok((spelled.text(), confidence))
    }

    /// Tries the whole label first, and then leaves out more and more of its numbering and its location.
    fn find_entry(&self, list: &CallNumberIndex, label: &mut SpineLabel) {
        let words = self.views[0].words();
        let tries = (0..=extras::location(&words, list))
            .flat_map(|first| (0..extras::numberings(&words).len()).map(move |marks| (first, marks)));
        let mut likeliest: Vec<Scored> = Vec::new();
        label.refusal = label.refusal.or(Some(Refusal::NotListed));
        for (first, marks) in tries {
            let excerpts = self.excerpts(|words| {
                let end =
                    words.len() - extras::numberings(words).into_iter().take(marks + 1).max().unwrap_or(0);
                first.min(end)..end
            });
            let (entries, free) = (ranked(&excerpts, list), ranked(&excerpts, &Free));
            let Some((text, most)) = free.first() else { continue };
            let clearest = excerpts.iter().find(|it| key(&it.text()) == *text).unwrap_or(&excerpts[0]);
            let longer = list.continuations(&key(&clearest.text()), &clearest.gaps());
            label.likeliest.extend(longer.iter().flatten().take(LIKELIEST).map(|&it| it.to_owned()));
            likeliest.extend(entries.iter().cloned());
            let fits = |entry: &&Scored| entry.1 > most - MOST_LAG && entry.1 > LEAST_LIKELIHOOD;
            let Some((entry, likelihood)) = entries.first().filter(fits) else {
                // An entry that nearly fits keeps a shorter one from taking its place.
                if entries.first().is_some_and(|entry| entry.1 > most - LEAST_LEAD) {
                    label.refusal = Some(Refusal::Ambiguous { margin: most - entries[0].1 });
                    break;
                }
                continue;
            };
            let margin = entries.get(1).map_or(f32::MAX, |rival| likelihood - rival.1);
            let may_go_on = self.hidden() > HIDDEN || longer.is_none_or(|longer| !longer.is_empty());
            match spelling(list, entry, &clearest.text()) {
                _ if may_go_on => label.refusal = Some(Refusal::Cut),
                _ if margin < LEAST_LEAD => label.refusal = Some(Refusal::Ambiguous { margin }),
                None => label.refusal = Some(Refusal::Ambiguous { margin: 0.0 }),
                Some(spelling) => {
                    if label.text.is_some() {
                        label.location = clearest.joined(0..clearest.kept.start);
                        label.numbering = clearest.joined(clearest.kept.end..clearest.words.len());
                    }
                    label.confidence = posterior(&entries, &free);
                    (label.call_number, label.refusal) = (Some(spelling.to_owned()), None);
                    return label.likeliest.clear();
                }
            }
            break;
        }
        if label.refusal == Some(Refusal::NotListed) && !label.likeliest.is_empty() {
            label.refusal = Some(Refusal::Cut);
        }
        likeliest.sort_by(|a, b| b.1.total_cmp(&a.1));
        let cut = std::mem::take(&mut label.likeliest);
        let spelled = likeliest.iter().filter_map(|entry| list.spellings(&entry.0).next().map(str::to_owned));
        for entry in cut.into_iter().take(LIKELIEST - 1).chain(spelled) {
            if label.likeliest.len() < LIKELIEST && !label.likeliest.contains(&entry) {
                label.likeliest.push(entry);
            }
        }
    }
}

impl View {
    fn words(&self) -> Vec<Word> {
        self.transcript.words()
    }
}

impl Excerpt<'_> {
    fn joined(&self, words: Range<usize>) -> String {
        self.words[words].iter().map(|word| &*word.text).collect::<Vec<_>>().join(" ")
    }

    fn text(&self) -> String {
        self.joined(self.kept.clone())
    }

    fn span(&self) -> Range<usize> {
        let boundary =
            |word: usize| self.words.get(word).map_or(self.view.transcript.steps.len(), |it| it.steps.start);
        boundary(self.kept.start)..boundary(self.kept.end)
    }

    fn steps(&self) -> &[Step] {
        &self.view.transcript.steps[self.span()]
    }

    /// The places in the key of its text at which more may be out of sight.
    fn gaps(&self) -> Vec<usize> {
        let span = self.span();
        let likely = self.view.gaps.iter().filter(|gap| gap.1 > MAYBE_HIDDEN);
        let place = |step: usize| {
            let before = self.words[self.kept.clone()].iter().take_while(|word| word.steps.end < step);
            before.map(|word| key(&word.text).len()).sum()
        };
        likely.filter(|gap| (span.start..=span.end + 1).contains(&gap.0)).map(|gap| place(gap.0)).collect()
    }
}

/// The keys that any view finds likely, scored by all views, the best first.
///
/// Views of one label share their errors, so n of them count as 2n / (n + 1).
fn ranked(excerpts: &[Excerpt], lexicon: &impl Lexicon) -> Vec<Scored> {
    let mut keys: Vec<Vec<u8>> = excerpts.iter().flat_map(|it| ctc::search(it.steps(), lexicon)).collect();
    keys.sort();
    keys.dedup();
    let score = |key: Vec<u8>| {
        let each = excerpts.iter().map(|it| ctc::log_likelihood(it.steps(), &key));
        let sum: f32 = each.map(|it| it.max(-MOST_PER_VIEW + 0.01 * it)).sum();
        (key, sum * 2.0 / (excerpts.len() + 1) as f32)
    };
    let mut scored: Vec<Scored> = keys.into_iter().map(score).collect();
    scored.sort_by(|a, b| b.1.total_cmp(&a.1));
    scored
}

/// A key's share of the probability. What one view's search left out counts against it too.
fn share(keys: &[Scored], likelihood: f32, views: usize) -> f32 {
    let total: f32 = keys.iter().map(|key| key.1.exp()).sum();
    likelihood.exp() / if views == 1 { 1.0 } else { total }
}

/// The probability of the best entry, if a book is a hundred times as likely to be a given entry as a given other text.
fn posterior(entries: &[Scored], free: &[Scored]) -> f32 {
    let sum =
        |keys: &[Scored]| keys.iter().filter(|it| it.0 != entries[0].0).map(|it| it.1.exp()).sum::<f32>();
    let best = entries[0].1.exp();
    best / (best + sum(entries) + 0.01 * sum(free))
}

/// The list's spelling of a key. If the key stands for different call numbers, the text must choose.
fn spelling<'a>(list: &'a CallNumberIndex, key: &'a [u8], text: &str) -> Option<&'a str> {
    let first = list.spellings(key).next()?;
    if list.spellings(key).all(|other| signature(other) == signature(first)) {
        return Some(first);
    }
    list.spellings(key).find(|other| signature(other) == signature(text))
}
