//! Rows of books, as all their walks show them.
//!
//! Walks that share two call numbers saw the same row. A new label changes one row, so only that is merged again,
//! and only that and the rows walked before and after it are judged again.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::mem::take;
use std::ops::Range;

use super::sighting::Order;
use super::walks::{Book, Neighbour};
use super::{Inventory, overlap};
use crate::lists::Answer;

/// In books: how much of the rows before and after is judged with a row. It shows a stray at the row's end.
const CONTEXT: usize = 24;
/// In walks: how far back a call number is looked for, and how far away the next row is.
const REACH: usize = 64;

/// A row's place in `Inventory::rows`, and a book's place in that.
pub type BookId = (usize, usize);

/// It has the number of its first walk. The rows of its other walks are empty.
#[derive(Default)]
pub struct Row {
    pub walks: Vec<usize>,
    /// From left to right.
    pub books: Vec<Book>,
    /// Those that a later walk did not find.
    pub gone: Vec<Book>,
    /// For each source and sequence, the first and the last place of a book that stands in order, and their count.
    pub kept: BTreeMap<(usize, u32), (Range<usize>, usize)>,
    /// The ranks of two books that one walk saw side by side, with many listed between them.
    pub leaps: Vec<[u32; 2]>,
    /// The items whose barcodes were scanned before a walk passed their place.
    pub outdated: Vec<usize>,
    /// Those that its books are members of.
    pub families: Vec<u64>,
}

impl Inventory {
    /// Merges the rows of the changed walks. Returns the rows to judge.
    pub(super) fn merge_rows(&mut self) -> BTreeSet<usize> {
        let changed = take(&mut self.walks.changed);
        for number in self.rows.len()..self.walks.all.len() {
            self.rows.push(Row { walks: vec![number], ..Row::default() });
        }
        for &number in &changed {
            let mut walk = take(&mut self.walks.all[number]);
            self.place_books(&mut walk.books);
            if self.is_latest {
                self.measure(&mut walk);
            }
            self.walks.all[number] = walk;
            self.join_rows(number);
        }
        let rows: BTreeSet<_> = changed.iter().map(|&walk| self.walks.all[walk].row).collect();
        rows.iter().for_each(|&row| self.merge(row));
        let walks = rows.iter().flat_map(|&row| &self.rows[row].walks);
        walks.flat_map(|&walk| self.rows_around(walk)).flatten().chain(rows.iter().copied()).collect()
    }

    fn join_rows(&mut self, number: usize) {
        let keys: HashSet<_> = self.walks.all[number].books.iter().filter_map(Book::key).collect();
        let mut shared = HashMap::<usize, usize>::new();
        for key in keys {
            let walks = self.walks_with.entry(key).or_default();
            let recent = &walks[walks.len().saturating_sub(REACH)..];
            recent.iter().for_each(|&other| *shared.entry(other).or_default() += 1);
            if !recent.contains(&number) {
                walks.push(number);
            }
        }
        for (other, _) in shared.into_iter().filter(|(_, keys)| *keys > 1) {
            let [own, other] = [number, other].map(|walk| self.walks.all[walk].row);
            if own != other {
                let (kept, emptied) = (own.min(other), own.max(other));
                self.withdraw(emptied);
                let walks = take(&mut self.rows[emptied]).walks;
                walks.iter().for_each(|&walk| self.walks.all[walk].row = kept);
                self.rows[kept].walks.extend(walks);
            }
        }
    }

    fn merge(&mut self, row: usize) {
        let mut walks = take(&mut self.rows[row].walks);
        walks.sort_by_key(|&walk| self.walks.all[walk].when);
        let (mut books, mut gone) = (Vec::new(), Vec::new());
        for &walk in &walks {
            overlap::add_walk(&mut books, self.walks.all[walk].books.clone());
            if self.is_latest && walk != walks[0] {
                gone.extend(self.drop_passed(&mut books, walk));
            }
        }
        let mut counts = HashMap::<_, usize>::new();
        for book in &mut books {
            let count = counts.entry((book.key(), book.walk)).or_default();
            *count += 1;
            book.is_extra = book.value.as_ref().is_some_and(|value| *count > value.copies.items.len());
        }
        self.withdraw(row);
        self.rows[row] = Row { walks, books, gone, ..Row::default() };
    }

    /// The other rows that the same person walked before and after a walk, the nearest first.
    fn rows_around(&self, number: usize) -> [Vec<usize>; 2] {
        let walks = &self.walks.all;
        let side = |others: &mut dyn Iterator<Item = usize>| {
            let (mut rows, mut books) = (Vec::new(), 0);
            let others = others.take(REACH).map(|other| &walks[other]);
            for other in others.take_while(|other| other.when.source == walks[number].when.source) {
                if books < CONTEXT && other.row != walks[number].row && !rows.contains(&other.row) {
                    rows.push(other.row);
                    books += self.rows[other.row].books.len();
                }
            }
            rows
        };
        [side(&mut (0..number).rev()), side(&mut (number + 1..walks.len()))]
    }

    /// Judges the order of a row's books, and finds what belongs where a label is in doubt.
    pub(super) fn judge_row(&mut self, number: usize) {
        self.withdraw(number);
        let [before, after] = self.rows_around(number);
        let places_in =
            |row: &usize| self.rows[*row].books.iter().map(|book| book.place.filter(|_| !book.is_extra));
        let mut places: Vec<_> = before.iter().flat_map(|row| places_in(row).rev()).take(CONTEXT).collect();
        places.reverse();
        let own = places.len()..places.len() + self.rows[number].books.len();
        places.extend(places_in(&number).chain(after.iter().flat_map(places_in).take(CONTEXT)));
        let orders = self.orders(&places, &[]);

        let mut row = take(&mut self.rows[number]);
        let neighbour = |at: usize| {
            let place = places[at].filter(|_| orders[at] == Order::Kept)?;
            Some(Neighbour { place, index: own.contains(&at).then(|| at - own.start) })
        };
        let mut left = (0..own.start).rev().find_map(neighbour);
        for (book, at) in row.books.iter_mut().zip(own.clone()) {
            let is_wrong = orders[at].is_wrong() || book.place.is_some_and(|it| self.belongs_elsewhere(it));
            book.order = if is_wrong && book.answer == Some(Answer::Done) { Order::Done } else { orders[at] };
            book.neighbours[0] = left;
            left = neighbour(at).or(left);
        }
        let mut right = (own.end..places.len()).find_map(neighbour);
        for (book, at) in row.books.iter_mut().zip(own.clone()).rev() {
            book.neighbours[1] = right;
            right = neighbour(at).or(right);
        }
        self.place_doubts(&mut row.books);
        self.claim_barcodes(&mut row);
        self.sum_up(&mut row);
        self.rows[number] = row;
        self.enrol(number);
    }

    /// Notes what the rest of the inventory needs of a row, so that it need not go through all books.
    fn sum_up(&self, row: &mut Row) {
        let kept = |book: &Book| match &book.claim {
            Some(claim) => Some(claim.item).filter(|_| claim.order == Order::Kept),
            None => book.place.filter(|_| book.order == Order::Kept),
        };
        let books: Vec<_> = row.books.iter().filter_map(|book| Some((book, kept(book)?))).collect();
        row.kept.clear();
        for &(book, place) in &books {
            let run = (book.first.source, self.shelf.places[place].sequence);
            let (items, count) = row.kept.entry(run).or_insert((place..place, 0));
            *items = items.start.min(place)..items.end.max(place + 1);
            *count += 1;
        }
        row.leaps = self.leaps(&books);
        row.outdated = self.outdated_barcodes(&row.walks);
    }

    pub(super) fn book(&self, (row, index): BookId) -> &Book {
        &self.rows[row].books[index]
    }

    /// All books, in the order in which they were walked.
    pub(super) fn books(&self) -> impl Iterator<Item = (BookId, &Book)> {
        let rows = self.rows.iter().enumerate();
        rows.flat_map(|(number, row)| {
            row.books.iter().enumerate().map(move |(at, book)| ((number, at), book))
        })
    }
}
