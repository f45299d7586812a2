//! Scans of spine labels, sorted into walks. A walk is one pass along one row of books.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::Inventory;
use super::shelf_list::{Copies, ShelfList, hash, spine_key};
use super::sighting::{Order, When};
use crate::lists::{Answer, Code, Spot};

/// What a label says, or the barcode that stands in for one, looked up in the shelf list.
#[derive(Debug, Default)]
pub struct Value {
    pub text: String,
    /// Equal for copies.
    pub key: u64,
    /// Equal for values that may stand for the same item: all volumes and copies of one call number.
    pub family: u64,
    pub copies: Copies,
    /// For a barcode, the items that have it. None for a label.
    pub exact: Option<Vec<usize>>,
    /// For each location that has it: the item that stands for it there, and the last of its volumes.
    pub places: Vec<[usize; 2]>,
}

impl Value {
    fn of_label(text: &str, shelf: &ShelfList) -> Self {
        let copies = shelf.find_spine(text);
        let place = |items: &[usize]| {
            let first = items.iter().min_by_key(|&&it| (shelf.places[it].rank, shelf.items[it].state));
            [*first.unwrap_or(&items[0]), items[items.len() - 1]]
        };
        let by_location =
            copies.items.chunk_by(|&a, &b| shelf.places[a].sequence == shelf.places[b].sequence);
        Self { places: by_location.map(place).collect(), ..Self::new(text, copies, shelf) }
    }

    pub fn of_item(item: usize, shelf: &ShelfList) -> Self {
        let mut copies = shelf.find_spine(&shelf.items[item].shelf_mark());
        if copies.items.binary_search(&item).is_err() {
            copies = Copies { items: [item].into(), lacks_volume: false };
        }
        let exact = shelf.copies(item).filter(|copy| copies.items.binary_search(copy).is_ok()).collect();
        let value = Self::new(&shelf.items[item].barcode, copies, shelf);
        Self { exact: Some(exact), places: vec![[item; 2]], ..value }
    }

    fn new(text: &str, copies: Copies, shelf: &ShelfList) -> Self {
        let (key, family) = match copies.items.first() {
            Some(&first) => (hash(&(first, copies.lacks_volume)), family_of(first, shelf)),
            None => [hash(&("unlisted", spine_key(text))); 2].into(),
        };
        Self { text: text.to_owned(), key, family, copies, ..Self::default() }
    }
}

pub fn family_of(item: usize, shelf: &ShelfList) -> u64 {
    let key = spine_key(&shelf.items[item].call_number);
    if key.is_empty() { hash(&item) } else { hash(&key) }
}

/// Which item a book on the shelf is taken for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Finding {
    #[default]
    Unread,
    Item(usize),
    Unlisted,
    /// Another walk saw the same book, and that sighting counts.
    Again,
}

/// A book that stands in order beside another.
#[derive(Clone, Copy, Debug)]
pub struct Neighbour {
    /// Its [`Book::place`].
    pub place: usize,
    /// Into the books of the row, unless it stands in the row before or after.
    pub index: Option<usize>,
}

/// A scanned barcode that may be that of a book whose label is unread or misread.
#[derive(Clone, Debug)]
pub struct Claim {
    pub item: usize,
    pub value: Arc<Value>,
    pub order: Order,
}

/// A book that was seen on a shelf.
#[derive(Clone, Debug, Default)]
pub struct Book {
    /// None if its label is unread.
    pub value: Option<Arc<Value>>,
    pub answer: Option<Answer>,
    /// One for each walk that showed it, the latest last. Plain output has none.
    pub spots: Vec<Spot>,
    pub first: When,
    pub last: When,
    /// The first and the last walk that showed it. The books of one walk are surely different books.
    pub first_walk: usize,
    pub walk: usize,
    /// An item that belongs where this book does. Which copy it is, is decided later.
    pub place: Option<usize>,
    /// The ranks between which its last walk saw it. Both are its own if it stood in order.
    pub stands: Option<[u32; 2]>,
    pub was_misplaced: bool,
    // The rest is worked out in the row that it stands in.
    /// Its walk has more of it than the list. It comes off the shelf, so it puts no other book out of order.
    pub is_extra: bool,
    pub order: Order,
    pub neighbours: [Option<Neighbour>; 2],
    /// For an unread or unlisted label, the items that belong where it stands.
    pub belongs: [Range<usize>; 2],
    pub claim: Option<Claim>,
    pub finding: Finding,
}

impl Book {
    pub fn key(&self) -> Option<u64> {
        self.value.as_ref().map(|value| value.key)
    }

    /// Whether it may be a listed book whose label was not read, or misread.
    pub fn is_in_doubt(&self) -> bool {
        self.value
            .as_ref()
            .is_none_or(|it| it.copies.items.is_empty() && it.exact.is_none() && self.answer.is_none())
    }
}

#[derive(Default)]
pub struct Walk {
    /// From left to right.
    pub books: Vec<Book>,
    pub when: When,
    /// Into `Inventory::rows`.
    pub row: usize,
    /// The stretches of ranks that it passed, each from one book to another.
    pub spans: Vec<[u32; 2]>,
}

impl Walk {
    /// Plain output does not say where one shelf ends and the next begins.
    pub fn has_spots(&self) -> bool {
        self.books.first().is_some_and(|book| !book.spots.is_empty())
    }
}

#[derive(Default)]
pub struct Walks {
    /// In the order of their first scans.
    pub all: Vec<Walk>,
    /// Those with scans that have not been judged.
    pub changed: BTreeSet<usize>,
    /// By [`Spot::row`]: the source, and its walk.
    by_row: HashMap<i64, (usize, usize)>,
    plain: Option<PlainWalk>,
}

/// The walk that labels with no spots go on.
struct PlainWalk {
    number: usize,
    keys: HashSet<u64>,
    previous: Option<u64>,
}

impl Walks {
    pub fn with_row(&self, row: i64) -> Option<&Walk> {
        Some(&self.all[self.by_row.get(&row)?.1])
    }

    fn begin(&mut self, when: When) -> usize {
        self.all.push(Walk { when, row: self.all.len(), ..Walk::default() });
        self.all.len() - 1
    }

    fn of_spot(&mut self, spot: Spot, when: When) -> usize {
        let known = self.by_row.get(&spot.row).filter(|(source, _)| *source == when.source).map(|it| it.1);
        let number = known.unwrap_or_else(|| self.begin(when));
        self.by_row.insert(spot.row, (when.source, number));
        number
    }

    /// In plain output, a new walk begins where a label comes again after others.
    fn of_plain_label(&mut self, key: Option<u64>, when: When) -> usize {
        let goes_on = |walk: &PlainWalk| {
            let is_again = key.is_some_and(|it| walk.keys.contains(&it)) && walk.previous != key;
            self.all[walk.number].when.source == when.source && !is_again
        };
        let mut walk = match self.plain.take().filter(goes_on) {
            Some(walk) => walk,
            None => PlainWalk { number: self.begin(when), keys: HashSet::new(), previous: None },
        };
        walk.keys.extend(key);
        walk.previous = key.or(walk.previous);
        self.plain.insert(walk).number
    }
}

impl Inventory {
    /// Takes a spine label, or a barcode that was given for one.
    pub(super) fn take_label(&mut self, code: &Code, when: When) {
        let value = (!code.is_unread()).then(|| self.value_of(code));
        let walk = match code.spot {
            Some(spot) => self.walks.of_spot(spot, when),
            None => self.walks.of_plain_label(value.as_ref().map(|value| value.key), when),
        };
        self.walks.changed.insert(walk);
        let books = &mut self.walks.all[walk].books;
        let place = match code.spot {
            Some(spot) => books.binary_search_by_key(&spot, |book| book.spots[0]),
            None => Err(books.len()),
        };
        match place {
            Ok(place) if code.replaces(books[place].answer) => {
                books[place].value = value;
                books[place].answer = code.answer;
            }
            Ok(place) if code.is_done() => books[place].answer = code.answer,
            Ok(_) => {}
            Err(place) => {
                let seen = Book { first: when, last: when, first_walk: walk, walk, ..Book::default() };
                books.insert(
                    place,
                    Book { value, answer: code.answer, spots: Vec::from_iter(code.spot), ..seen },
                );
            }
        }
    }

    fn value_of(&mut self, code: &Code) -> Arc<Value> {
        if code.is_label() {
            let value = self.values.entry(code.text.clone());
            return value.or_insert_with(|| Value::of_label(&code.text, &self.shelf).into()).clone();
        }
        Arc::new(match self.find(&code.text) {
            Some(item) => Value::of_item(item, &self.shelf),
            None => {
                Value { exact: Some(Vec::new()), ..Value::new(&code.text, Copies::default(), &self.shelf) }
            }
        })
    }

    /// Finds where each book of a walk belongs. Of several locations that have its call number, that is the one
    /// which has most of the walk's books.
    pub(super) fn place_books(&self, books: &mut [Book]) {
        let slot = |item: usize| self.shelf.places[item];
        let mut votes = HashMap::<u32, usize>::new();
        for &[item, _] in books.iter().flat_map(|book| &book.value).flat_map(|value| &value.places) {
            *votes.entry(slot(item).sequence).or_default() += 1;
        }
        let merit = |&&[item, _]: &&[usize; 2]| {
            let votes = std::cmp::Reverse(votes[&slot(item).sequence]);
            (self.belongs_elsewhere(item), votes, self.shelf.items[item].state)
        };
        let mut previous = HashMap::<u64, usize>::new();
        for book in books {
            let Some(value) = &book.value else { continue };
            book.place = value.places.iter().min_by_key(merit).map(|&[first, last]| {
                // A label that lacks its volume may be any of them, so it follows on from the one before.
                let follows = previous.get(&value.family).filter(|it| (first..=last).contains(it));
                follows.copied().filter(|_| value.copies.lacks_volume).unwrap_or(first)
            });
            previous.extend(book.place.map(|place| (value.family, place)));
        }
    }
}
