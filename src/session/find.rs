//! The one book that the user is looking for.

use std::sync::Arc;

use crate::inventory::Inventory;
use crate::inventory::shelf_list::{ShelfList, spine_key};
use crate::lists::{Code, match_key};

pub struct Wanted {
    pub name: String,
    /// Where to look.
    pub place: String,
    pub is_sighted: bool,
    key: String,
    /// As on its spine. For a book that is not on the list, what the user typed.
    call_number: String,
    /// Knows the labels that the catalogue holds in another form.
    shelf: Option<Arc<ShelfList>>,
}

impl Wanted {
    pub(super) fn new(code: &str, inventory: Option<&Inventory>) -> Self {
        let entry = inventory.and_then(|it| Some(it.item_entry(it.shelf().find(code)?)));
        let book = entry.as_ref().and_then(|entry| entry.listed);
        Self {
            name: entry.as_ref().map_or(code, |entry| entry.name()).into(),
            place: book
                .map(|it| format!("{} {}", it.location, it.shelf_mark()))
                .unwrap_or_default()
                .trim()
                .into(),
            is_sighted: false,
            key: match_key(book.map_or(code, |book| &book.barcode)),
            call_number: book.map_or(code.into(), |book| book.shelf_mark()),
            shelf: inventory.map(|inventory| inventory.shelf().clone()),
        }
    }

    pub fn has_barcode(&self, text: &str) -> bool {
        let listed = self.shelf.as_ref().and_then(|shelf| Some(&*shelf.items[shelf.find(text)?].barcode));
        self.key == match_key(listed.unwrap_or(text))
    }

    fn has_label(&self, text: &str) -> bool {
        let is_copy = |shelf: &Arc<ShelfList>| {
            shelf.find_spine(text).items.into_iter().any(|item| self.has_barcode(&shelf.items[item].barcode))
        };
        spine_key(text) == spine_key(&self.call_number) || self.shelf.as_ref().is_some_and(is_copy)
    }

    pub(super) fn call_number(&self) -> Option<&str> {
        Some(&*self.call_number).filter(|text| !text.is_empty())
    }

    /// Notes a scan, and says whether it is this book.
    pub(super) fn sighted(&mut self, code: &Code) -> bool {
        let is_it = if code.is_label() {
            !code.is_unread() && self.has_label(&code.text)
        } else {
            self.has_barcode(&code.text)
        };
        self.is_sighted |= is_it;
        is_it
    }
}
