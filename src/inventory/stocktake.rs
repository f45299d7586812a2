//! An inventory that follows a list as it is scanned.

use std::collections::HashSet;

use jiff::Timestamp;

use super::{BetterColumn, Entry, Inventory};
use crate::lists::{Code, OpenList, Spot};

pub struct Stocktake {
    inventory: Inventory,
    /// The list's generation, and how many of its scans have been taken in.
    followed: Option<(u64, usize)>,
    misplaced: HashSet<Result<Spot, usize>>,
    newly_misplaced: Option<usize>,
    /// A spot for each question that the desk has.
    pub doubts: Vec<Spot>,
    pub better_column: Option<BetterColumn>,
}

impl Stocktake {
    pub fn new(inventory: Inventory, list: &OpenList) -> Self {
        let mut stocktake = Self {
            inventory,
            followed: None,
            misplaced: HashSet::new(),
            newly_misplaced: None,
            doubts: Vec::new(),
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
        let inventory = &mut self.inventory;
        let taken = match self.followed.replace((list.generation(), list.scans().len())) {
            Some(before) if Some(before) == self.followed => return,
            Some((generation, taken)) if generation == list.generation() => taken,
            _ => {
                inventory.restart();
                0
            }
        };
        inventory.take(0, &list.scans()[taken..], Timestamp::UNIX_EPOCH);
        inventory.judge();
        self.doubts = inventory.doubts();
        self.better_column = inventory.better_column();
        let misplaced: Vec<_> = inventory.surely_misplaced().collect();
        self.newly_misplaced =
            misplaced.iter().find(|(name, _)| !self.misplaced.contains(name)).map(|it| it.1);
        self.misplaced = misplaced.into_iter().map(|(name, _)| name).collect();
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

    /// The rows of the tally's three lists.
    pub fn missing(&self, row: usize) -> Entry<'_> {
        self.inventory.item_entry(self.inventory.tally.missing[row] as usize)
    }

    pub fn probably_here(&self, row: usize) -> Entry<'_> {
        self.inventory.item_entry(self.inventory.tally.probably_here[row] as usize)
    }

    pub fn problem(&self, row: usize) -> Entry<'_> {
        self.inventory.seen_entry(self.inventory.tally.problems[row])
    }
}
