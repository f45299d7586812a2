//! A shelf list's call numbers, sorted by key, so that a range of them serves as a node of a trie.

use std::fmt;
use std::ops::Range;

use super::alphabet::key;
use super::ctc::Lexicon;

/// No more entries than this are looked through for ones that continue a cut label.
const MOST_SEARCHED: usize = 20_000;

/// The call numbers that labels are matched to.
pub struct CallNumberIndex {
    entries: Vec<Entry>,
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
        Self { entries }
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

    /// The entries that are this key with more symbols in its gaps, which are ascending places in it.
    /// None if there are too many to look through.
    pub(super) fn continuations(&self, key: &[u8], gaps: &[usize]) -> Option<Vec<&str>> {
        let Some((&first, &last)) = gaps.first().zip(gaps.last()) else { return Some(Vec::new()) };
        let fits = |entry: &&Entry| {
            let middle = entry.key.get(first..).and_then(|rest| rest.strip_suffix(&key[last..]));
            let after =
                |rest: &[u8], part: &[u8]| (part.len()..=rest.len()).find(|&at| rest[..at].ends_with(part));
            let mut parts = gaps.windows(2).map(|pair| &key[pair[0]..pair[1]]);
            entry.key.len() > key.len()
                && middle
                    .and_then(|rest| parts.try_fold(rest, |rest, it| Some(&rest[after(rest, it)?..])))
                    .is_some()
        };
        let searched = self.starting_with(&key[..first]);
        (searched.len() <= MOST_SEARCHED)
            .then(|| searched.iter().filter(fits).map(|it| &*it.spelling).collect())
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
