//! Finding items in all lists, and putting them in order.

use std::cmp::Ordering;

use super::store::List;
use super::text::{Query, fold, is_digits};
use super::{Code, Item, Items, OpenList};

/// What was typed to find a book.
pub struct Search {
    words: Query,
    /// The ISBN that it spells, or the digits of a part of one.
    isbn: Option<String>,
}

impl Search {
    pub fn new(typed: &str) -> Self {
        let digits = fold(typed).replace(['-', ' '], "");
        let spellings = [typed.trim().to_owned(), format!("SBN {typed}")];
        let whole = spellings.iter().find_map(|text| Code::typed(text).isbn13());
        Self { words: Query::new(typed), isbn: whole.or(is_digits(&digits).then_some(digits)) }
    }

    /// Spine labels are left out: they are shown as walks.
    pub fn matches(&self, item: &Item) -> bool {
        let has_isbn =
            self.isbn.as_ref().zip(item.isbn.as_ref()).is_some_and(|(part, isbn)| isbn.contains(part));
        !item.code.is_label() && (has_isbn || self.words.is_among(&item.folded))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Column {
    Title,
    Author,
    Value,
    Note,
    Copies,
    #[default]
    Scanned,
}

/// Words go from A to Z, and the most copies and the newest scans come first, unless it is reversed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Order {
    pub column: Column,
    pub is_reversed: bool,
}

impl Order {
    fn compare(self, a: &Item, b: &Item) -> Ordering {
        let directed = |order: Ordering| if self.is_reversed { order.reverse() } else { order };
        match self.column {
            Column::Scanned => directed(b.latest().cmp(&a.latest())),
            Column::Copies => directed(b.copies().cmp(&a.copies())),
            // Empty cells come last either way.
            words => {
                let [a, b] = [a, b].map(|item| &item.folded[words as usize]);
                a.is_empty().cmp(&b.is_empty()).then_with(|| directed(a.cmp(b)))
            }
        }
    }
}

/// An item of any list. It is valid until the open list's revision changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    /// Its list's place among the others, unless it is in the open one.
    other: Option<usize>,
    item: usize,
}

impl OpenList {
    /// The matches in this list, and after them those in each other list. A blank query gives this list alone.
    pub fn search(&self, query: &str, order: Order) -> Vec<Found> {
        let search = Search::new(query);
        let matches = |other: Option<usize>, items: &Items| {
            let mut found: Vec<_> =
                (0..items.len()).rev().filter(|&item| search.matches(&items[item])).collect();
            found.sort_by(|&a, &b| order.compare(&items[a], &items[b]));
            found.into_iter().map(move |item| Found { other, item })
        };
        let others = self.others().lists().enumerate().filter(|_| !query.trim().is_empty());
        let others = others.flat_map(|(place, (_, items))| matches(Some(place), items));
        matches(None, self.items()).chain(others).collect()
    }

    pub fn found(&self, Found { other, item }: Found) -> (&List, &Item) {
        let (list, items) = other.map_or((self.list(), self.items()), |place| self.others().list(place));
        (list, &items[item])
    }
}
