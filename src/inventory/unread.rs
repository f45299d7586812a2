//! Labels that are unread or on no list: what belongs where they stand, and which barcodes settle them.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::call_number::Scheme;
use super::rows::Row;
use super::shelf_list::{State, spine_key};
use super::sighting::Order;
use super::stretches::merged;
use super::walks::{Book, Claim, Finding, Value};
use super::{Inventory, Status};

/// In items. Two neighbours that are further apart on the list stand at the ends of different shelves.
const WIDEST_GAP: usize = 50;
/// The least share of their characters that a misread label and its entry have in common.
const LIKENESS: f64 = 0.65;
/// So many barcodes are tried for one label. Only long runs of copies give more.
const MOST_TRIED: usize = 100;

pub fn is_alike(label: &str, entry: &str) -> bool {
    /// In bytes. No label is longer, and comparing takes the square of the length.
    const LONGEST: usize = 200;
    label.len().max(entry.len()) <= LONGEST
        && strsim::normalized_levenshtein(&spine_key(label), &spine_key(entry)) >= LIKENESS
}

impl Inventory {
    pub(super) fn place_doubts(&self, books: &mut [Book]) {
        let ranks: HashSet<_> = books.iter().filter_map(|book| self.shelf.places[book.place?].rank).collect();
        for gap in books.split_mut(|book| book.order == Order::Kept) {
            let doubts: Vec<_> = gap.iter_mut().filter(|book| book.place.is_none()).collect();
            let Some(first) = doubts.first() else { continue };
            let unread = doubts.iter().filter(|book| book.value.is_none()).count();
            let belongs = self.between(first.neighbours.map(|it| Some(it?.place)), unread.max(1), &ranks);
            doubts.into_iter().for_each(|book| book.belongs = belongs.clone());
        }
    }

    /// The items that belong where so many labels stand between two books. `ranks` are those that the row has.
    fn between(&self, sides: [Option<usize>; 2], labels: usize, ranks: &HashSet<u32>) -> [Range<usize>; 2] {
        let places = &self.shelf.places;
        let is_absent = |&item: &usize| {
            self.shelf.items[item].state == State::OnShelf
                && places[item].rank.is_none_or(|it| !ranks.contains(&it))
        };
        match sides.map(|side| side.map(|item| self.shelf.equals(item))) {
            [None, None] if self.is_latest => [0..0, 0..0],
            [None, None] => [0..places.len(), 0..0],
            [Some(left), Some(right)] if (left.start..left.end + WIDEST_GAP).contains(&right.start) => {
                [left.start..right.end, 0..0]
            }
            [left, right] => [
                left.map_or(0..0, |left| {
                    let next = (left.end..places.len()).take(WIDEST_GAP).filter(is_absent).take(labels);
                    left.start..next.last().map_or(left.end, |last| last + 1)
                }),
                right.map_or(0..0, |right| {
                    let next = (0..right.start).rev().take(WIDEST_GAP).filter(is_absent).take(labels);
                    next.last().unwrap_or(right.start)..right.end
                }),
            ],
        }
    }

    /// Gives each label in doubt a scanned barcode that may be its book's. That holds only if no label elsewhere
    /// accounts for the book.
    pub(super) fn claim_barcodes(&self, row: &mut Row) {
        row.books.iter_mut().for_each(|book| book.claim = None);
        if self.barcodes.items.is_empty() || !row.books.iter().any(Book::is_in_doubt) {
            return;
        }
        let mut labelled = HashMap::<u64, usize>::new();
        row.books.iter().filter_map(Book::key).for_each(|key| *labelled.entry(key).or_default() += 1);
        let mut spent = HashSet::new();
        for book in
            row.books.iter_mut().filter(|it| it.is_in_doubt() && it.neighbours.iter().any(Option::is_some))
        {
            let scanned = book.belongs.iter().flat_map(|items| self.barcodes.items.range(items.clone()));
            let scanned = scanned.filter(|(item, _)| !spent.contains(*item) && self.may_be(book, **item));
            let claims = scanned.take(MOST_TRIED).filter_map(|(&item, scan)| {
                let value = Value::of_item(item, &self.shelf);
                let labels = labelled.get(&value.key).copied().unwrap_or(0);
                // The barcode of a copy, scanned after this label was given up, frees a read label for another copy.
                let is_free = labels == 0 || (labels < value.copies.items.len() && scan.last > book.first);
                is_free.then(|| (labels > 0, Claim { item, value: Arc::new(value), order: Order::Kept }))
            });
            book.claim = claims.min_by_key(|claim| claim.0).map(|claim| claim.1);
            if let Some(claim) = &book.claim {
                spent.insert(claim.item);
                *labelled.entry(claim.value.key).or_default() += 1;
            }
        }
        self.claim_strays(row, &labelled, &spent);
    }

    /// Barcodes that are scanned after a walk, and before the next, are those of its labels in doubt. A book that
    /// belongs at none of those is misplaced.
    fn claim_strays(&self, row: &mut Row, labelled: &HashMap<u64, usize>, spent: &HashSet<usize>) {
        let Some(&walk) = row.walks.last() else { return };
        let until = self.walks.all.get(walk + 1).map_or(usize::MAX, |next| next.when.number);
        let scanned = self.barcodes.between(self.walks.all[walk].when.number..until, MOST_TRIED);
        // More barcodes than doubts are a walk of their own.
        let are_answers = scanned.len() <= row.books.iter().filter(|book| book.is_in_doubt()).count();
        for item in scanned.into_iter().filter(|item| !spent.contains(item)) {
            let value = Value::of_item(item, &self.shelf);
            if labelled.contains_key(&value.key) {
                continue;
            }
            let is_open = |book: &Book| {
                book.is_in_doubt() && book.claim.is_none() && book.first < self.barcodes.items[&item].last
            };
            let misread =
                row.books.iter().position(|it| is_open(it) && it.value.is_some() && self.may_be(it, item));
            let is_stray = |it: &Book| {
                are_answers && is_open(it) && it.value.is_none() && self.is_surplus(it, &row.books)
            };
            if let Some(at) = misread.or_else(|| row.books.iter().position(is_stray)) {
                let order = self.order_at(&row.books[at], item);
                row.books[at].claim = Some(Claim { item, value: Arc::new(value), order });
            }
        }
    }

    fn may_be(&self, book: &Book, item: usize) -> bool {
        book.value.as_ref().is_none_or(|value| is_alike(&value.text, &self.shelf.items[item].shelf_mark()))
    }

    /// Whether more books stand where this one does than are listed there, or it ends what has been walked.
    fn is_surplus(&self, book: &Book, books: &[Book]) -> bool {
        let [items, beyond] = &book.belongs;
        let listed = items.clone().filter(|&item| self.shelf.items[item].state == State::OnShelf).count();
        let stands_there = |other: &&Book| match other.place.or(other.claim.as_ref().map(|claim| claim.item))
        {
            Some(place) => items.contains(&place),
            None => other.value.is_none() && other.belongs == book.belongs,
        };
        book.neighbours[1].is_none()
            || !beyond.is_empty()
            || books.iter().filter(stands_there).count() > listed
    }

    /// How an item would stand in the place of a book in doubt.
    fn order_at(&self, book: &Book, item: usize) -> Order {
        let places = &self.shelf.places;
        let beside: Vec<_> = book.neighbours.iter().flatten().map(|neighbour| neighbour.place).collect();
        let follows =
            |left: &usize| book.neighbours[1].is_none() && (*left..left + WIDEST_GAP).contains(&item);
        if self.shelf.scheme == Scheme::None || places[item].rank.is_none() || beside.iter().all(follows) {
            Order::Unplaced
        } else if beside.iter().any(|&other| places[other].sequence == places[item].sequence) {
            Order::Moves
        } else {
            self.among_others(item)
        }
    }

    /// Marks the items that may stand behind an unread label.
    pub(super) fn mark_unread(&mut self) {
        let unread = self.open.iter().map(|&id| self.book(id)).filter(|book| book.finding == Finding::Unread);
        let now = merged(unread.flat_map(|book| book.belongs.clone()).collect());
        for (ranges, has_unread_label) in [(&self.behind_unread, false), (&now, true)] {
            ranges
                .iter()
                .cloned()
                .flatten()
                .for_each(|item| self.marks[item].has_unread_label = has_unread_label);
        }
        self.behind_unread = now;
    }

    /// The missing items that belong where a book stands, in shelf order.
    pub(super) fn missing_at<'a>(&'a self, book: &'a Book) -> impl DoubleEndedIterator<Item = usize> + 'a {
        let belongs = book.belongs.iter().filter(|_| book.neighbours.iter().any(Option::is_some));
        belongs.cloned().flatten().filter(|&item| self.marks[item].status == Status::Missing)
    }
}
