//! Finding known words in a header or a status, however they are spaced, joined or capitalised.

use std::ops::Range;

use crate::lists::text::{fold, unaccented};

/// In bytes. A term this long is no accident, even inside a longer word. Two Chinese characters reach it.
const DISTINCT: usize = 6;
/// Database columns run these into the next word, as in `itemlost`.
const RUN_IN: [&str; 5] = ["items", "item", "copy", "book", "exemplar"];

/// A text's letters and digits, in lower case and without accents. Terms are written the same way, without
/// spaces, and a list of terms is one string with spaces between them.
pub struct Wording {
    letters: String,
    /// Where words start and end.
    breaks: Vec<usize>,
    /// The parts that `take` has accounted for.
    taken: Vec<Range<usize>>,
}

impl Wording {
    pub fn of(text: &str) -> Self {
        let (mut letters, mut breaks, mut last) = (String::new(), Vec::new(), ' ');
        for c in unaccented(text).chars() {
            if c.is_alphanumeric() {
                let is_camel = last.is_ascii_lowercase() && c.is_ascii_uppercase();
                if !last.is_alphanumeric() || is_camel || last.is_ascii_digit() != c.is_ascii_digit() {
                    breaks.push(letters.len());
                }
                letters.push(c.to_ascii_lowercase());
            }
            last = c;
        }
        let after_run_in =
            |&at: &usize| Some(at + RUN_IN.iter().find(|word| letters[at..].starts_with(*word))?.len());
        let more: Vec<_> = breaks.iter().filter_map(after_run_in).collect();
        breaks.extend(more.into_iter().chain([letters.len()]));
        Self { letters, breaks, taken: Vec::new() }
    }

    pub fn letters(&self) -> &str {
        &self.letters
    }

    /// Whether the whole text is one of the terms.
    pub fn is_any(&self, terms: &str) -> bool {
        terms
            .split(' ')
            .any(|term| if term.is_ascii() { self.letters == term } else { self.letters == fold(term) })
    }

    pub fn has_any(&self, terms: &str) -> bool {
        terms.split(' ').any(|term| self.find(term).is_some())
    }

    /// Whether the text starts with one of the terms, and goes on.
    pub fn starts_with_any(&self, terms: &str) -> bool {
        let starts = |term| self.find(term).is_some_and(|at| at.start == 0 && at.end < self.letters.len());
        terms.split(' ').any(starts)
    }

    /// Accounts for the first of the terms that is there, and returns its place among them.
    pub fn take(&mut self, terms: &str) -> Option<usize> {
        let (place, found) =
            terms.split(' ').enumerate().find_map(|(i, term)| Some((i, self.find(term)?)))?;
        self.breaks.extend([found.start, found.end]);
        self.taken.push(found);
        Some(place)
    }

    /// Starts again, with nothing accounted for.
    pub fn put_back(&mut self) {
        self.breaks.truncate(self.breaks.len() - 2 * self.taken.len());
        self.taken.clear();
    }

    /// How many letters are not accounted for. Digits do not count.
    pub fn left_over(&self) -> usize {
        let is_left =
            |(at, c): &(usize, char)| c.is_alphabetic() && !self.taken.iter().any(|part| part.contains(at));
        self.letters.char_indices().filter(is_left).count()
    }

    fn find(&self, term: &str) -> Option<Range<usize>> {
        if term.is_empty()
            || (term.len() > self.letters.len() && term.is_ascii())
            || (!term.is_ascii() && self.letters.is_ascii())
        {
            return None;
        }
        let folded = (!term.is_ascii()).then(|| fold(term));
        let term = folded.as_deref().unwrap_or(term);
        // Chinese and Japanese have no spaces between words.
        let is_distinct = term.len() >= DISTINCT || term.starts_with(|c| c >= '\u{3000}');
        let starts =
            (0..self.letters.len()).filter(|&at| self.letters.as_bytes()[at..].starts_with(term.as_bytes()));
        starts.map(|at| at..at + term.len()).find(|found| {
            let is_free = self.taken.iter().all(|part| part.end <= found.start || found.end <= part.start);
            is_free
                && (is_distinct || (self.breaks.contains(&found.start) && self.breaks.contains(&found.end)))
        })
    }
}
