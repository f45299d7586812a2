//! Which stretches of the shelf list have been checked, so that a book not seen there is missing.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::shelf_list::Listed;
use super::sighting::Order;
use super::walks::Book;
use super::{Inventory, Status, order};

/// In books. A longer run of expected books with none seen was not checked.
pub const LONGEST_RUN: usize = 20;
/// In items. Books that stand side by side, and are further apart than this, may be a handful of strays.
pub const LONGEST_LEAP: usize = 200;

/// A part of a location that is checked.
pub struct Stretch<'a> {
    pub first: &'a Listed,
    pub last: &'a Listed,
    pub items: Range<usize>,
    /// In seconds since 1970, or 0 if no scan there has a time.
    pub last_seen: u32,
}

/// The same items in rising order, each once.
pub fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|later, earlier| {
        let overlaps = later.start < earlier.end;
        if overlaps {
            earlier.end = earlier.end.max(later.end);
        }
        overlaps
    });
    ranges
}

impl Inventory {
    /// Empty if whole locations are checked.
    pub fn stretches(&self) -> impl Iterator<Item = Stretch<'_>> {
        let has_stretches = self.scope.scanned_range || self.scope.walked || self.scope.has_bounds();
        self.expected.iter().filter(move |_| has_stretches).map(|items| self.stretch(items.clone()))
    }

    pub fn stretch(&self, items: Range<usize>) -> Stretch<'_> {
        Stretch {
            first: &self.shelf.items[items.start],
            last: &self.shelf.items[items.end - 1],
            last_seen: self.dates[items.clone()].iter().copied().max().unwrap_or(0),
            items,
        }
    }

    pub(super) fn expected_items(&self) -> Vec<Range<usize>> {
        if self.scope.scanned_range {
            self.scanned_range()
        } else if self.scope.walked && self.shelf.has_order() {
            self.walked_stretches(&self.within)
        } else {
            self.within.clone()
        }
    }

    /// Each person's scans give a stretch, so that the shelves between two people's bays are not expected.
    fn scanned_range(&self) -> Vec<Range<usize>> {
        let mut labels = BTreeMap::<_, Range<usize>>::new();
        for (run, (items, _)) in self.rows.iter().flat_map(|row| &row.kept) {
            let all = labels.entry(run).or_insert(items.clone());
            *all = all.start.min(items.start)..all.end.max(items.end);
        }
        let runs = labels
            .values()
            .chain(&self.barcodes.kept)
            .filter(|it| self.area.has(self.shelf.sequence_of(it.start)));
        merged(
            runs.map(|items| self.shelf.equals(items.start).start..self.shelf.equals(items.end - 1).end)
                .collect(),
        )
    }

    /// The parts of these ranges that have been walked.
    pub(super) fn walked_stretches(&self, ranges: &[Range<usize>]) -> Vec<Range<usize>> {
        let leaps: HashSet<_> =
            self.rows.iter().flat_map(|row| &row.leaps).map(|leap| leap.map(Some)).collect();
        let (places, mut stretches) = (&self.shelf.places, Vec::new());
        for items in ranges {
            let start = items.start + places[items.clone()].partition_point(|place| place.rank.is_none());
            let (mut stretch, mut unseen) = (None::<Range<usize>>, 0);
            for (block, is_touched) in self.blocks(start..items.end) {
                if !is_touched && unseen > LONGEST_RUN {
                    continue;
                }
                for (mark, item) in self.marks[block.clone()].iter().zip(block) {
                    if mark.order() != Some(Order::Kept) {
                        unseen += usize::from(mark.status == Status::Missing);
                        continue;
                    }
                    let is_short = std::mem::take(&mut unseen) <= LONGEST_RUN;
                    match &mut stretch {
                        Some(it)
                            if is_short || leaps.contains(&[places[it.end - 1].rank, places[item].rank]) =>
                        {
                            it.end = item + 1
                        }
                        None if is_short => stretch = Some(start..item + 1),
                        _ => stretches.extend(stretch.replace(item..item + 1)),
                    }
                }
            }
            stretches.extend(stretch.map(|it| if unseen <= LONGEST_RUN { it.start..items.end } else { it }));
        }
        stretches
    }

    /// The ranks of neighbours that one walk saw, with a long run of the list between them. `books` are those of a
    /// row that stand in order, with their places.
    pub(super) fn leaps(&self, books: &[(&Book, usize)]) -> Vec<[u32; 2]> {
        let leap = |at: usize| {
            let [(left, from), (right, to)] = [books[at - 1], books[at]];
            let gap = to.checked_sub(from).filter(|&gap| gap > LONGEST_RUN)?;
            // A stray at the end of a row stands in order too.
            let fewest = match books.len() {
                _ if gap > LONGEST_LEAP => order::MIN_SHELF,
                order::MIN_SHELF.. => 2,
                _ => 1,
            };
            let shares_walk =
                left.spots.iter().any(|own| right.spots.iter().any(|other| own.row == other.row));
            let ranks = [self.shelf.places[from].rank?, self.shelf.places[to].rank?];
            (shares_walk && at.min(books.len() - at) >= fewest && ranks[1] > ranks[0] + 1).then_some(ranks)
        };
        (1..books.len()).filter_map(leap).collect()
    }
}
