//! The books that the user is looking for: one that was asked for, or those of a pick list.

use std::sync::Arc;

use crate::inventory::shelf_list::{Pick, ShelfList, is_code, spine_key};
use crate::inventory::{Inventory, row};
use crate::lists::{Code, match_key};

pub struct Wanted {
    pub name: String,
    /// Where to look.
    pub place: String,
    pub is_sighted: bool,
    pick: Pick,
    /// As on its spine. For a book that is not on the list, what the user gave.
    call_number: String,
    known_by: Names,
    /// Knows the labels that the catalogue holds in another form.
    shelf: Option<Arc<ShelfList>>,
}

/// What a scan and a wanted book are matched on.
#[derive(Default)]
struct Names {
    barcode: Option<String>,
    label: Option<String>,
    /// The items of the shelf list that it may be, in rising order.
    items: Arc<[usize]>,
}

impl Names {
    fn of_barcode(text: &str, shelf: Option<&ShelfList>) -> Self {
        let items = shelf.into_iter().flat_map(|shelf| shelf.find(text)).collect();
        Self { barcode: Some(match_key(text)), label: None, items }
    }

    fn of_label(text: &str, shelf: Option<&ShelfList>) -> Self {
        let items = shelf.map(|shelf| shelf.find_spine(text).items).unwrap_or_default();
        Self { barcode: None, label: Some(spine_key(text)).filter(|key| !key.is_empty()), items }
    }

    fn of(code: &Code, shelf: Option<&ShelfList>) -> Self {
        if code.is_label() { Self::of_label(&code.text, shelf) } else { Self::of_barcode(&code.text, shelf) }
    }

    fn matches(&self, other: &Self) -> bool {
        let [few, many] = if self.items.len() < other.items.len() { [self, other] } else { [other, self] };
        few.items.iter().any(|item| many.items.binary_search(item).is_ok())
            || (self.barcode.is_some() && self.barcode == other.barcode)
            || (self.label.is_some() && self.label == other.label)
    }
}

impl Wanted {
    pub(super) fn new(pick: Pick, inventory: Option<&Inventory>) -> Self {
        let shelf = inventory.map(|inventory| &**inventory.shelf());
        let mut known_by = Names::of_barcode(&pick.code, shelf);
        let given = if pick.call_number.is_empty() { &pick.code } else { &pick.call_number };
        let label = Names::of_label(given, shelf);
        // Another copy will not do for a barcode.
        if known_by.items.is_empty() && (pick.call_number.is_empty() || !is_code(&pick.code)) {
            known_by.items = label.items;
        }
        known_by.label = label.label;
        let book = shelf.zip(known_by.items.first()).map(|(shelf, &item)| &shelf.items[item]);
        let call_number = book.map_or(given.clone(), |book| book.shelf_mark());
        let title = Some(&pick.title).filter(|title| !title.is_empty()).unwrap_or(&pick.code);
        Self {
            name: book.map_or(&**title, |book| book.name()).into(),
            place: book.map_or(pick.call_number.clone(), |it| {
                format!("{} {call_number}", it.location).trim().into()
            }),
            is_sighted: false,
            pick,
            call_number,
            known_by,
            shelf: inventory.map(|inventory| inventory.shelf().clone()),
        }
    }

    pub fn has_barcode(&self, text: &str) -> bool {
        self.known_by.matches(&Names::of_barcode(text, self.shelf.as_deref()))
    }

    pub fn call_number(&self) -> Option<&str> {
        Some(&*self.call_number).filter(|text| !text.is_empty())
    }

    /// Its item in the shelf list.
    pub(super) fn item(&self) -> Option<usize> {
        self.known_by.items.first().copied()
    }

    /// Notes a scan, and says whether it is this book.
    pub(super) fn sighted(&mut self, code: &Code) -> bool {
        let is_it = self.known_by.matches(&Names::of(code, self.shelf.as_deref()));
        self.is_sighted |= is_it;
        is_it
    }
}

/// A pick list, in walking order.
pub struct Picks {
    pub books: Vec<Wanted>,
    /// The place of the book that was last ticked off or passed over.
    latest: Option<usize>,
}

impl Picks {
    pub(super) fn new(picks: Vec<Pick>, inventory: Option<&Inventory>) -> Self {
        Self::sorted(picks.into_iter().map(|pick| Wanted::new(pick, inventory)).collect())
    }

    /// The same, with its ticks, for another shelf list.
    pub(super) fn renewed(self, inventory: Option<&Inventory>) -> Self {
        let renew =
            |book: Wanted| Wanted { is_sighted: book.is_sighted, ..Wanted::new(book.pick, inventory) };
        Self::sorted(self.books.into_iter().map(renew).collect())
    }

    fn sorted(books: Vec<Wanted>) -> Self {
        let labels: Vec<_> =
            books.iter().map(|book| book.call_number().filter(|text| !is_code(text))).collect();
        let mut ranked: Vec<_> = row::ranks_by_text(&labels).into_iter().zip(books).collect();
        ranked.sort_by_key(|(rank, book)| (book.item().unwrap_or(usize::MAX), rank.is_none(), *rank));
        Self { books: ranked.into_iter().map(|(_, book)| book).collect(), latest: None }
    }

    /// The first that is still to be found, from where the user has come to.
    pub fn next(&self) -> Option<&Wanted> {
        self.next_place().map(|place| &self.books[place])
    }

    fn next_place(&self) -> Option<usize> {
        let from = self.latest.map_or(0, |latest| latest + 1);
        (from..self.books.len()).chain(0..from).find(|&place| !self.books[place].is_sighted)
    }

    pub fn ticked(&self) -> usize {
        self.books.iter().filter(|book| book.is_sighted).count()
    }

    /// Goes on to the book after the next.
    pub(super) fn skip(&mut self) {
        self.latest = self.next_place();
    }

    /// Whether a scan is on the list.
    pub(super) fn has(&self, code: &Code) -> bool {
        let names = Names::of(code, self.books.first().and_then(|book| book.shelf.as_deref()));
        self.books.iter().any(|book| book.known_by.matches(&names))
    }

    /// Ticks off the book of a scan, if it is on the list. Of several with one label, each scan ticks off one.
    pub(super) fn tick(&mut self, code: &Code) -> Option<&Wanted> {
        let names = Names::of(code, self.books.first().and_then(|book| book.shelf.as_deref()));
        let matches = (0..self.books.len()).filter(|&place| self.books[place].known_by.matches(&names));
        let place = matches.min_by_key(|&place| self.books[place].is_sighted)?;
        self.books[place].is_sighted = true;
        self.latest = Some(place);
        Some(&self.books[place])
    }
}
