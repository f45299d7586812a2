//! What a label has beside its call number: a location above or below it, and a volume or a copy after it.

use std::ops::Range;

use super::index::CallNumberIndex;
use crate::text::alphabet::key;
use crate::text::transcript::Word;

/// In lower case. With a number they name a volume, a part or a copy.
const MARKS: &str =
    "v vol volume pt part no nr c cop copy ex expl bd band t tom tome d deel dl h heft ed disc";
/// In lower case. They stand alone.
const SUPPLEMENTS: &str = "suppl supp index";

/// So many words at a label's start and at its end, which may be no part of its call number.
#[derive(Clone, Copy, Debug)]
pub struct Trim {
    start: usize,
    end: usize,
    /// Otherwise a word that is left out may just as well be an author's name or a work mark.
    pub is_safe: bool,
}

impl Trim {
    /// What is left of so many words.
    pub fn range(self, words: usize) -> Range<usize> {
        let end = words.saturating_sub(self.end);
        self.start.min(end)..end
    }
}

/// The ways to leave words out, from none on.
pub fn trims(words: &[Word], list: &CallNumberIndex) -> Vec<Trim> {
    let mut ends: Vec<(usize, bool)> = numberings(words).into_iter().map(|count| (count, true)).collect();
    if let [rest @ .., last] = words
        && rest.len() > 1
        && !has_digit(&last.text)
    {
        let is_safe = is_name(&last.text) && !ends_in_name(words, list);
        ends.extend(numberings(rest).into_iter().map(|count| (count + 1, is_safe)));
    }
    let with_ends = |start| ends.iter().map(move |&(end, is_safe)| Trim { start, end, is_safe });
    (0..=location(words, list)).flat_map(with_ends).collect()
}

/// A word that may be an author or a location. One of two letters is a work mark.
fn is_name(word: &str) -> bool {
    word.bytes().filter(u8::is_ascii_alphabetic).count() > 2 && !has_digit(word)
}

fn has_digit(word: &str) -> bool {
    word.bytes().any(|it| it.is_ascii_digit())
}

/// Whether the list has call numbers, near this one or often, that end in as many names. Then the last is no location.
fn ends_in_name(words: &[Word], list: &CallNumberIndex) -> bool {
    let own = words.iter().rev().take_while(|word| is_name(&word.text)).count();
    let key: Vec<u8> = words.iter().flat_map(|word| key(&word.text)).collect();
    let is_alike = |entry: &str| entry.split([' ', '/']).rev().take_while(|it| is_name(it)).count() >= own;
    let sample = list.sample(200);
    let often = sample.len() / 100;
    list.around(&key).any(is_alike) || sample.filter(|it| is_alike(it)).count() > often
}

/// How many words at the start may be a location, such as `REF` or `q`.
///
/// If the list has entries that start as this label does, then it spells such words out, and they are a part
/// of the call number. That also keeps a class, such as `QA`, from being taken for a location.
fn location(words: &[Word], list: &CallNumberIndex) -> usize {
    let most = words
        .iter()
        .take_while(|word| !has_digit(&word.text))
        .count()
        .min(words.len().saturating_sub(1))
        .min(2);
    let is_spelled_out = |first: usize| {
        let start: Vec<u8> = words[first..].iter().flat_map(|word| key(&word.text)).collect();
        list.has_prefix(&start[..start.len().min(key(&words[first].text).len() + 1)])
    };
    (0..most).take_while(|&first| !is_spelled_out(first)).count()
}

/// How many words at the end give a volume or a copy, for each number of such marks.
fn numberings(words: &[Word]) -> Vec<usize> {
    let mut counts = vec![0];
    loop {
        let taken = counts[counts.len() - 1];
        let rest = &words[..words.len() - taken];
        let ends_in_one = |&count: &usize| {
            let texts = rest.iter().skip(rest.len().saturating_sub(count)).map(|word| &*word.text);
            count < rest.len() && is_numbering(&texts.collect::<Vec<_>>().join(" "))
        };
        match [1, 2].into_iter().find(ends_in_one) {
            Some(count) => counts.push(taken + count),
            None => return counts,
        }
    }
}

/// `C3` is a cutter, and `c3`, `C.3` and `C 3` are copies.
fn is_numbering(text: &str) -> bool {
    let (mark, rest) = text.split_at(text.find(|it: char| !it.is_ascii_alphabetic()).unwrap_or(text.len()));
    let is_in = |list: &str| list.split(' ').any(|it| it.eq_ignore_ascii_case(mark));
    let number = rest.trim_start_matches(['.', ' ', '#']).trim_end_matches('.');
    let is_number = number.starts_with(|it: char| it.is_ascii_digit())
        && number.bytes().all(|it| it.is_ascii_digit() || b"-/".contains(&it));
    let is_cutter =
        mark.len() == 1 && mark.bytes().all(|it| it.is_ascii_uppercase()) && rest.starts_with(number);
    is_number && (is_in(MARKS) && !is_cutter || text.starts_with('#'))
        || is_in(SUPPLEMENTS) && number.is_empty()
}
