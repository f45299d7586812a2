//! A shelf list's call numbers, sorted by key, so that a range of them serves as a node of a trie.

use std::fmt;
use std::ops::Range;

use crate::text::alphabet::key;
use crate::text::ctc::Lexicon;

/// Entries on each side of a key that show how the list spells call numbers like it.
const NEIGHBOURS: usize = 40;

/// The call numbers that labels are matched to.
pub struct CallNumberIndex {
    entries: Vec<Entry>,
    /// The entries' numbers, sorted by their keys read backwards.
    by_ending: Vec<u32>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    key: Box<[u8]>,
    spelling: Box<str>,
}

impl CallNumberIndex {
    pub fn new<'a>(call_numbers: impl IntoIterator<Item = &'a str>) -> Self {
        let entry = |spelling: &str| Entry { key: key(spelling).into(), spelling: spelling.into() };
        let mut entries: Vec<Entry> =
            call_numbers.into_iter().map(entry).filter(|it| !it.key.is_empty()).collect();
        entries.sort_unstable();
        entries.dedup();
        let mut by_ending: Vec<u32> = (0..entries.len() as u32).collect();
        by_ending.sort_unstable_by(|&a, &b| {
            entries[a as usize].key.iter().rev().cmp(entries[b as usize].key.iter().rev())
        });
        Self { entries, by_ending }
    }

    fn starting_with(&self, prefix: &[u8]) -> &[Entry] {
        let rest = &self.entries[self.entries.partition_point(|entry| &*entry.key < prefix)..];
        &rest[..rest.partition_point(|entry| entry.key.starts_with(prefix))]
    }

    pub(super) fn has_prefix(&self, prefix: &[u8]) -> bool {
        !self.starting_with(prefix).is_empty()
    }

    /// How the list spells a key. There may be several ways.
    pub(super) fn spellings(&self, key: &[u8]) -> impl Iterator<Item = &str> {
        self.starting_with(key).iter().take_while(|entry| *entry.key == *key).map(|entry| &*entry.spelling)
    }

    /// The entries that are this key with more symbols at one place in it, and how many more. A few are enough.
    pub(super) fn continuations(&self, key: &[u8], place: usize) -> Vec<(&str, usize)> {
        let (start, end) = key.split_at(place);
        let fits =
            |it: &&Entry| it.key.len() > key.len() && it.key.starts_with(start) && it.key.ends_with(end);
        let entry = |&number: &u32| &self.entries[number as usize];
        let rest = &self.by_ending
            [self.by_ending.partition_point(|it| entry(it).key.iter().rev().lt(end.iter().rev()))..];
        let ending = &rest[..rest.partition_point(|it| entry(it).key.ends_with(end))];
        let starting = self.starting_with(start);
        let found: Vec<&Entry> = if starting.len() < ending.len() {
            starting.iter().filter(fits).take(4).collect()
        } else {
            ending.iter().map(entry).filter(fits).take(4).collect()
        };
        found.into_iter().map(|it| (&*it.spelling, it.key.len() - key.len())).collect()
    }

    /// About so many entries, from all over the list.
    pub(super) fn sample(&self, count: usize) -> impl ExactSizeIterator<Item = &str> {
        self.entries.iter().step_by(self.entries.len() / count + 1).map(|it| &*it.spelling)
    }

    /// The entries that stand round a key.
    pub(super) fn around(&self, key: &[u8]) -> impl Iterator<Item = &str> {
        let place = self.entries.partition_point(|entry| &*entry.key < key);
        self.entries[place.saturating_sub(NEIGHBOURS)..].iter().take(2 * NEIGHBOURS).map(|it| &*it.spelling)
    }
}

impl Lexicon for CallNumberIndex {
    type Node = Range<usize>;
    /// Small, because the likeliest prefixes may lead to no entry.
    const LEAST_SHARE: f64 = 1e-8;

    fn root(&self) -> Range<usize> {
        0..self.entries.len()
    }

    fn child(&self, node: &Range<usize>, length: usize, symbol: u8) -> Option<Range<usize>> {
        let entries = &self.entries[node.clone()];
        let start = entries.partition_point(|entry| entry.key.get(length) < Some(&symbol));
        let rest = &entries[start..];
        (rest.first()?.key.get(length) == Some(&symbol)).then(|| {
            let count = rest.partition_point(|entry| entry.key.get(length) == Some(&symbol));
            node.start + start..node.start + start + count
        })
    }

    fn is_whole(&self, node: &Range<usize>, length: usize) -> bool {
        self.entries.get(node.start).is_some_and(|entry| entry.key.len() == length)
    }
}

impl fmt::Debug for CallNumberIndex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "CallNumberIndex of {} entries", self.entries.len())
    }
}
