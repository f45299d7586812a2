//! A list's spine labels, by the walks that saw them. A walk is one pass along one row of books.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Spot;
use super::store::StoredScan;

pub struct StoredWalk {
    pub row: i64,
    /// The place of its first scan in the list.
    pub first_scan: usize,
    /// By position: the places in the list of the reader's scan, and of the scan that now counts.
    pub books: BTreeMap<i64, [usize; 2]>,
}

#[derive(Default)]
pub struct Walks {
    /// In the order in which they were stored.
    pub all: Vec<StoredWalk>,
    by_row: HashMap<i64, usize>,
    /// The books that a person has dealt with.
    pub done: HashSet<Spot>,
}

impl Walks {
    /// Takes in the last of these scans.
    pub(super) fn note(&mut self, scans: &[StoredScan]) {
        let place = scans.len() - 1;
        let code = &scans[place].code;
        let Some(Spot { row, position }) = code.spot else { return };
        self.done.extend(code.spot.filter(|_| code.is_done()));
        let number = *self.by_row.entry(row).or_insert_with(|| {
            self.all.push(StoredWalk { row, first_scan: place, books: BTreeMap::new() });
            self.all.len() - 1
        });
        let [_, counting] = self.all[number].books.entry(position).or_insert([place; 2]);
        if code.replaces(scans[*counting].code.answer) {
            *counting = place;
        }
    }

    /// Its place in `all`.
    pub fn number(&self, row: i64) -> Option<usize> {
        self.by_row.get(&row).copied()
    }

    /// The two scans of the book at a spot, as in [`StoredWalk::books`].
    pub fn at(&self, spot: Spot) -> Option<[usize; 2]> {
        self.all[self.number(spot.row)?].books.get(&spot.position).copied()
    }
}
