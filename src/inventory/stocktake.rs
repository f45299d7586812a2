//! An inventory that follows a list as it is scanned, with its totals ready for a panel.

use std::collections::HashSet;

use super::{BetterColumn, Entry, Inventory, Seen, Status};
use crate::lists::{Code, OpenList};

pub struct Stocktake {
    inventory: Inventory,
    /// The list's generation, and how many of its scans have been taken in.
    followed: Option<(u64, usize)>,
    counts: [(Status, usize); Status::ALL.len()],
    /// Of the expected books, those that are found or only out of order.
    seen: usize,
    /// Unread labels first, then listed books, then unknown scans.
    problems: Vec<Seen>,
    missing: Vec<usize>,
    misplaced: HashSet<usize>,
    newly_misplaced: Option<usize>,
    pub better_column: Option<BetterColumn>,
}

impl Stocktake {
    pub fn new(inventory: Inventory, list: &OpenList) -> Self {
        let mut stocktake = Self {
            counts: inventory.counts(),
            inventory,
            followed: None,
            seen: 0,
            problems: Vec::new(),
            missing: Vec::new(),
            misplaced: HashSet::new(),
            newly_misplaced: None,
            better_column: None,
        };
        stocktake.follow(list);
        stocktake
    }

    pub fn inventory(&self) -> &Inventory {
        &self.inventory
    }

    /// Takes in what has changed in the list. Costs nothing when nothing has.
    pub fn follow(&mut self, list: &OpenList) {
        let taken = match self.followed.replace((list.generation(), list.scans().len())) {
            Some(before) if Some(before) == self.followed => return,
            Some((generation, taken)) if generation == list.generation() => taken,
            _ => 0,
        };
        let codes = |from: usize| list.scans()[from..].iter().map(|scan| &scan.code);
        // A label or a habit can change what earlier scans mean, so then all are taken in again.
        let has_labels = self.inventory.spines.is_some() || codes(taken).any(|code| code.is_label());
        if taken == 0 || has_labels || self.inventory.learn(codes(taken)) {
            self.inventory.set_scans(&[codes(0).collect()]);
        } else {
            self.inventory.add(0, codes(taken).map(|code| code.text.as_str()));
        }

        let inventory = &self.inventory;
        self.counts = inventory.counts();
        self.better_column = inventory.better_column();
        let is_seen = |&item: &usize| matches!(inventory.status(item), Status::Found | Status::OutOfOrder);
        self.seen =
            inventory.seen_items().filter(|&item| inventory.is_expected(item)).filter(is_seen).count();
        self.missing =
            inventory.reported().filter(|&item| inventory.status(item) == Status::Missing).collect();
        let listed = inventory.reported().filter(|&item| inventory.status(item).is_problem());
        self.problems = ((0..inventory.unread().len()).map(Seen::Unread))
            .chain(listed.map(Seen::Item))
            .chain((0..inventory.unknown.len()).map(Seen::Unknown))
            .collect();
        let misplaced: HashSet<_> = inventory.surely_misplaced().collect();
        self.newly_misplaced = misplaced.difference(&self.misplaced).copied().min();
        self.misplaced = misplaced;
    }

    /// What needs doing now that this value has been scanned. That may be about an earlier book, since it
    /// takes the books after one to show that it is the stray.
    pub fn alarm<'a>(&'a self, code: &'a Code) -> Option<Entry<'a>> {
        let own = self.entry_of(code).filter(Entry::needs_attention);
        own.or_else(|| self.newly_misplaced.map(|item| self.inventory.item_entry(item)))
    }

    /// The entry for a stored scan.
    pub fn entry_of<'a>(&'a self, code: &'a Code) -> Option<Entry<'a>> {
        if code.is_label() {
            self.inventory.entry_at(code.spot?)
        } else {
            Some(self.inventory.entry_in_view(&code.text))
        }
    }

    pub fn count(&self, status: Status) -> usize {
        self.counts[status as usize].1
    }

    /// How many of the books that should be here have been seen, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.seen, self.seen + self.missing.len())
    }

    /// In shelf order.
    pub fn missing(&self, row: usize) -> Entry<'_> {
        self.inventory.item_entry(self.missing[row])
    }

    pub fn problem_count(&self) -> usize {
        self.problems.len()
    }

    pub fn problem(&self, row: usize) -> Entry<'_> {
        self.inventory.seen_entry(self.problems[row])
    }
}
