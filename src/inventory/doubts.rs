//! The questions that a person can answer at the desk, from the pictures of the labels.

use super::Inventory;
use super::rows::BookId;
use super::shelf_list::Listed;
use super::unread::is_alike;
use super::walks::{Book, Finding};
use crate::lists::Spot;

/// More would not fit on a small screen.
const MOST_CHOICES: usize = 4;
/// In items. Among more, unread labels are asked about one by one.
const WIDEST_GROUP: usize = 200;

/// Which book it is.
pub struct Doubt<'a> {
    /// The spots of each book that the answer is for. There are several where only copies of one call number are
    /// missing, and enough of them.
    pub books: Vec<&'a [Spot]>,
    /// The likeliest first.
    pub choices: Vec<&'a Listed>,
}

impl Inventory {
    /// A spot for each question, in the order of the walks.
    pub fn doubts(&self) -> Vec<Spot> {
        let groups = self.groups(self.open.iter().copied());
        groups.iter().filter_map(|group| self.book(group[0]).spots.last().copied()).collect()
    }

    /// The question for any label. `likeliest` are the reader's guesses at it.
    pub fn doubt_at(&self, spot: Spot, likeliest: &[String]) -> Option<Doubt<'_>> {
        let id = self.book_at(spot)?;
        let book = self.book(id);
        let groups = self.groups(self.open.range((id.0, 0)..(id.0 + 1, 0)).copied());
        let group = groups.into_iter().find(|group| group[0] == id).unwrap_or(vec![id]);

        let mut guesses = likeliest.iter().filter_map(|call_number| {
            self.shelf
                .find_spine(call_number)
                .items
                .iter()
                .copied()
                .find(|&item| self.marks[item].order().is_none())
        });
        let between = book.neighbours[0].zip(book.neighbours[1]).filter(|_| book.place.is_some());
        let around = between.into_iter().flat_map(|(left, right)| left.place..right.place);
        let absent = around.take(WIDEST_GROUP).filter(|&item| self.marks[item].order().is_none());
        let here: Vec<_> = self.missing_at(book).take(WIDEST_GROUP).chain(absent).collect();
        let mut items: Vec<_> =
            guesses.next().into_iter().chain(here.iter().copied()).chain(guesses).collect();
        let is_near = |item: usize| {
            book.value.as_ref().is_some_and(|it| is_alike(&it.text, &self.shelf.items[item].shelf_mark()))
        };
        let guess = |item: usize| likeliest.iter().position(|it| **it == *self.shelf.items[item].call_number);
        // The reader's best guess comes first only if it belongs here, or nothing else does.
        items.sort_by_key(|&item| (!here.contains(&item), guess(item).unwrap_or(usize::MAX), !is_near(item)));

        let mut choices: Vec<&Listed> = Vec::new();
        for book in items.into_iter().map(|item| &self.shelf.items[item]) {
            if choices.len() < MOST_CHOICES && choices.iter().all(|it| it.shelf_mark() != book.shelf_mark()) {
                choices.push(book);
            }
        }
        Some(Doubt { books: group.iter().map(|&id| &*self.book(id).spots).collect(), choices })
    }

    fn groups(&self, open: impl Iterator<Item = BookId>) -> Vec<Vec<BookId>> {
        let mut groups: Vec<Vec<BookId>> = Vec::new();
        for id in open.filter(|&id| self.book(id).is_in_doubt()) {
            let joins = |group: &&mut Vec<BookId>| {
                let copies = || self.only_copies(self.book(id)).filter(|it| it.1 > group.len());
                group[0].0 == id.0
                    && copies().is_some_and(|it| Some(it) == self.only_copies(self.book(group[0])))
            };
            match groups.last_mut().filter(joins) {
                Some(group) => group.push(id),
                None => groups.push(vec![id]),
            }
        }
        groups
    }

    /// If all that is missing where an unread label stands are copies of one book: the first, and their number.
    fn only_copies(&self, book: &Book) -> Option<(usize, usize)> {
        if book.finding != Finding::Unread || book.belongs.iter().any(|items| items.len() > WIDEST_GROUP) {
            return None;
        }
        let (first, last) = (self.missing_at(book).next()?, self.missing_at(book).next_back()?);
        (self.shelf.places[first].rank == self.shelf.places[last].rank)
            .then(|| (first, self.missing_at(book).count()))
    }
}
