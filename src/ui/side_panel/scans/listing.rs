//! Which items are shown and in what order, and which of them are selected.

use std::collections::{BTreeMap, HashSet};

use crate::lists::store::List;
use crate::lists::{Found, Item, OpenList, Order};

/// An item's list and identity, which outlive its row.
type Name = (i64, String);

/// Of the open list, apart from spine labels.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub items: usize,
    pub scans: usize,
    pub books: usize,
    pub copies: usize,
}

#[derive(Default)]
pub struct Listing {
    pub query: String,
    pub order: Order,
    pub totals: Totals,
    /// The place of the newest item that is no book.
    pub stray: Option<usize>,
    rows: Vec<Found>,
    /// What the rows were worked out from: the query, the order and the list's revision.
    basis: Option<(String, Order, u64)>,
    /// By row. What a search hides is not selected.
    selected: BTreeMap<usize, Name>,
    /// The row that the arrow keys go on from, and the one that Shift selects from.
    cursor: usize,
    anchor: usize,
    /// The row to bring into view.
    pub wanted: Option<usize>,
}

impl Listing {
    /// Cheap when nothing has changed. Call it after any command, before rows are asked for.
    pub fn follow(&mut self, list: &OpenList) {
        let basis = Some((self.query.clone(), self.order, list.revision()));
        if self.basis == basis {
            return;
        }
        if self.basis.as_ref().is_some_and(|old| (&old.0, old.1) != (&self.query, self.order)) {
            self.wanted = Some(0);
            self.cursor = 0;
        }
        self.basis = basis;
        self.rows = list.search(&self.query, self.order);
        self.stray = list.items().iter().rposition(|item| !item.is_book && !item.code.is_label());
        self.totals = Totals::default();
        for item in list.items().iter().filter(|item| !item.code.is_label()) {
            self.totals.items += 1;
            self.totals.scans += item.copies();
            self.totals.books += usize::from(item.is_book);
            self.totals.copies += if item.is_book { item.copies() } else { 0 };
        }
        let current = self.selected.get(&self.cursor).cloned();
        let names: HashSet<_> = std::mem::take(&mut self.selected).into_values().collect();
        for row in 0..if names.is_empty() { 0 } else { self.rows.len() } {
            let name = self.name(list, row);
            if current.as_ref() == Some(&name) {
                self.cursor = row;
                self.anchor = row;
            }
            if names.contains(&name) {
                self.selected.insert(row, name);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// The item, and its list unless that is the open one.
    pub fn row<'a>(&self, list: &'a OpenList, row: usize) -> (Option<&'a List>, &'a Item) {
        let (own, item) = list.found(self.rows[row]);
        (Some(own).filter(|own| own.id != list.list().id), item)
    }

    fn name(&self, list: &OpenList, row: usize) -> Name {
        let (list, item) = list.found(self.rows[row]);
        (list.id, item.identity.clone())
    }

    pub fn is_selected(&self, row: usize) -> bool {
        self.selected.contains_key(&row)
    }

    pub fn selected_count(&self) -> usize {
        self.selected.len()
    }

    /// The row, if only one is selected.
    pub fn only(&self) -> Option<usize> {
        self.selected.keys().next().copied().filter(|_| self.selected.len() == 1)
    }

    /// The places of the selected items that are in the open list.
    pub fn items(&self, list: &OpenList) -> Vec<usize> {
        let own = self.selected.values().filter(|name| name.0 == list.list().id);
        own.filter_map(|name| list.items().find(&name.1)).collect()
    }

    pub fn clear(&mut self) {
        self.selected.clear();
    }

    /// With `is_range`, also the rows back to the one that was last selected alone.
    pub fn select(&mut self, list: &OpenList, row: usize, is_range: bool) {
        let Some(last) = self.rows.len().checked_sub(1) else { return };
        self.cursor = row.min(last);
        self.anchor = if is_range && !self.selected.is_empty() { self.anchor.min(last) } else { self.cursor };
        let rows = self.anchor.min(self.cursor)..=self.anchor.max(self.cursor);
        self.selected = rows.map(|row| (row, self.name(list, row))).collect();
        self.wanted = Some(self.cursor);
    }

    /// With nothing selected, any step selects the row that the last selection stood in.
    pub fn step(&mut self, list: &OpenList, rows: isize, is_range: bool) {
        let rows = if self.selected.is_empty() && rows.abs() == 1 { 0 } else { rows };
        self.select(list, self.cursor.saturating_add_signed(rows), is_range);
    }

    pub fn select_all(&mut self, list: &OpenList) {
        let own = (0..self.rows.len()).filter(|&row| self.row(list, row).0.is_none());
        self.selected = own.map(|row| (row, self.name(list, row))).collect();
    }

    pub fn toggle(&mut self, list: &OpenList, row: usize) {
        if self.selected.remove(&row).is_none() {
            self.selected.insert(row, self.name(list, row));
        }
        self.cursor = row;
        self.anchor = row;
    }
}
