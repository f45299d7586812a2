//! The latest walk decides: it drops the books that earlier walks saw where it has passed, and that it did not see.

use std::collections::HashMap;

use super::Inventory;
use super::sighting::Order;
use super::stretches::{LONGEST_LEAP, LONGEST_RUN};
use super::walks::{Book, Walk};

/// In books: how much of a row, on each side of the dropped ones, shows whether they had been misplaced.
const CONTEXT: usize = 24;

impl Walk {
    /// Whether it saw books on both sides of a place between two ranks. A further copy of the book at either end
    /// may stand out of sight.
    pub fn has_passed(&self, [left, right]: [u32; 2]) -> bool {
        let holds = |&[from, to]: &[u32; 2]| {
            if left < right { from <= left && right <= to } else { from < right && left < to }
        };
        self.spans.iter().any(holds)
    }

    fn touches(&self, ranks: [u32; 2]) -> bool {
        self.spans.iter().any(|&[from, to]| ranks.iter().any(|rank| (from..=to).contains(rank)))
    }
}

impl Inventory {
    /// Works out what a walk has passed, from that walk alone.
    pub(super) fn measure(&self, walk: &mut Walk) {
        let places: Vec<_> = walk.books.iter().map(|book| book.place).collect();
        let kept = |(place, order): (&Option<usize>, Order)| {
            let slot = self.shelf.places[place.filter(|_| order == Order::Kept)?];
            Some((slot.sequence, slot.rank?))
        };
        let kept: Vec<_> = places.iter().zip(self.orders(&places, &[])).map(kept).collect();
        let mut right = None;
        for (book, own) in walk.books.iter_mut().zip(&kept).rev() {
            right = own.map(|it| it.1).or(right);
            book.stands = right.map(|rank| [rank; 2]);
        }
        let mut left = None;
        for (book, own) in walk.books.iter_mut().zip(&kept) {
            left = own.map(|it| it.1).or(left);
            book.stands = left.map(|left| [left, book.stands.map_or(left, |it| it[1])]).or(book.stands);
        }

        let kept: Vec<_> = kept.into_iter().flatten().collect();
        let follows = |a: &(u32, u32), b: &(u32, u32), gap: usize| {
            a.0 == b.0 && (a.1..=a.1 + 1 + gap as u32).contains(&b.1)
        };
        let pieces: Vec<_> = kept.chunk_by(|a, b| follows(a, b, LONGEST_RUN)).collect();
        // A single book far from the rest may be a stray.
        let leaps = |a: &&[(u32, u32)], b: &&[(u32, u32)]| {
            walk.has_spots() && a.len() > 1 && b.len() > 1 && follows(&a[a.len() - 1], &b[0], LONGEST_LEAP)
        };
        let span = |pieces: &[&[(u32, u32)]]| Some([pieces.first()?.first()?.1, pieces.last()?.last()?.1]);
        walk.spans = pieces.chunk_by(leaps).filter_map(span).collect();
    }

    /// Takes the books that have gone out of a row, to which this walk has just been added.
    pub(super) fn drop_passed(&self, books: &mut Vec<Book>, number: usize) -> Vec<Book> {
        let walk = &self.walks.all[number];
        let unseen = |book: &Book| book.stands.filter(|_| book.walk != number && book.last < walk.when);
        let mut is_gone: Vec<_> =
            books.iter().map(|it| unseen(it).is_some_and(|at| walk.has_passed(at))).collect();

        // At the ends of the walk, a book has gone only if the walk found it in a new place.
        let mut arrivals = HashMap::<u64, usize>::new();
        for key in books.iter().filter(|book| book.first_walk == number).filter_map(Book::key) {
            *arrivals.entry(key).or_default() += 1;
        }
        let mut arrives = |book: &Book| {
            let count = book.key().and_then(|key| arrivals.get_mut(&key)).filter(|count| **count > 0);
            count.map(|count| *count -= 1).is_some()
        };
        let mut has_moved: Vec<_> =
            books.iter().zip(&is_gone).map(|(book, gone)| *gone && arrives(book)).collect();
        for (at, book) in books.iter().enumerate() {
            if !is_gone[at] && unseen(book).is_some_and(|it| walk.touches(it)) && arrives(book) {
                is_gone[at] = true;
                has_moved[at] = true;
            }
        }

        let (Some(first), Some(last)) =
            (is_gone.iter().position(|it| *it), is_gone.iter().rposition(|it| *it))
        else {
            return Vec::new();
        };
        let around = first.saturating_sub(CONTEXT)..books.len().min(last + 1 + CONTEXT);
        let earlier: Vec<_> = around.filter(|&at| books[at].first_walk != number).collect();
        let places: Vec<_> = earlier.iter().map(|&at| books[at].place).collect();
        for (index, order) in self.orders(&places, &[]).into_iter().enumerate() {
            // Of two books that were swapped, either may be the one that was taken to have moved.
            let beside = &earlier[index.saturating_sub(1)..earlier.len().min(index + 2)];
            let is_changed = is_gone[earlier[index]] || beside.iter().any(|&at| has_moved[at]);
            books[earlier[index]].was_misplaced |= order.is_wrong() && is_changed;
        }
        let mut is_gone = is_gone.into_iter();
        books.extract_if(.., |_| is_gone.next() == Some(true)).collect()
    }
}
