//! A list's scans, counted as copies of the things that they are of.

use std::collections::HashMap;
use std::ops::Deref;

use super::Code;
use super::lookup::Titles;
use super::store::StoredScan;
use super::text::fold;

/// All scans of one thing.
#[derive(Default)]
pub struct Item {
    /// Places among the list's scans, oldest first. Never empty.
    pub(super) scans: Vec<usize>,
    /// As `Code::identity` gives it.
    pub identity: String,
    /// The newest scan, with the newest of each detail that any scan has.
    pub code: Code,
    pub scanned_at: String,
    pub isbn: Option<String>,
    pub is_book: bool,
    /// As typed, or else as looked up, or else empty.
    pub title: String,
    pub author: String,
    /// The title, the author, the value and the note, as they are searched and sorted.
    pub(super) folded: [String; 4],
}

impl Item {
    pub fn copies(&self) -> usize {
        self.scans.len()
    }

    pub(super) fn latest(&self) -> usize {
        self.scans[self.scans.len() - 1]
    }

    fn describe(&mut self, titles: &Titles) {
        let record = self.code.record(titles).unwrap_or_default();
        self.title = record.full_title();
        if self.title.is_empty() && self.code.is_title() {
            self.title = self.code.text.clone();
        }
        self.author = record.authors.join("; ");
        let value = self.isbn.as_ref().unwrap_or(&self.code.text);
        self.folded = [&self.title, &self.author, value, &self.code.details.note].map(|text| fold(text));
        self.is_book = self.code.is_book();
    }
}

/// In the order of their first scans.
#[derive(Default)]
pub struct Items {
    all: Vec<Item>,
    by_identity: HashMap<String, usize>,
}

impl Items {
    pub fn of(scans: &[StoredScan], titles: &Titles) -> Self {
        let mut items = Self::default();
        scans.iter().enumerate().for_each(|(place, scan)| items.note(place, scan, titles));
        items
    }

    /// Takes in the scan with this place in its list.
    pub(super) fn note(&mut self, place: usize, scan: &StoredScan, titles: &Titles) {
        let number = *self.by_identity.entry(scan.code.identity()).or_insert_with_key(|identity| {
            self.all.push(Item { identity: identity.clone(), isbn: scan.code.isbn13(), ..Item::default() });
            self.all.len() - 1
        });
        let item = &mut self.all[number];
        item.scans.push(place);
        item.code = Code { details: scan.code.details.or(&item.code.details), ..scan.code.clone() };
        item.scanned_at.clone_from(&scan.scanned_at);
        if !scan.code.is_label() {
            item.describe(titles);
        }
    }

    /// Takes in the title that has been looked up for an ISBN.
    pub(super) fn describe(&mut self, isbn: &str, titles: &Titles) {
        if let Some(item) = self.find(isbn) {
            self.all[item].describe(titles);
        }
    }

    /// The place of the item with this identity.
    pub fn find(&self, identity: &str) -> Option<usize> {
        self.by_identity.get(identity).copied()
    }

    pub fn with(&self, identity: &str) -> Option<&Item> {
        Some(&self.all[self.find(identity)?])
    }
}

impl Deref for Items {
    type Target = [Item];

    fn deref(&self) -> &[Item] {
        &self.all
    }
}
