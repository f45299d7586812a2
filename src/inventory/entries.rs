//! An inventory's entries: each book with its status, and the way to it or to its place.

use super::entry::{Bearing, Destination, Past, SeenBy};
use super::rows::BookId;
use super::sighting::Order;
use super::walks::{Finding, Neighbour};
use super::{Entry, Inventory, Seen, Status};
use crate::lists::{Answer, Spot, UNREAD};

/// In books: how far along the list a landmark for a misplaced book is looked for.
const LANDMARK_REACH: usize = 10;
/// In books: the most that a person will count along a shelf.
const COUNTING_REACH: usize = 30;

impl Inventory {
    /// The report: the expected items in shelf order, then books from elsewhere, then unknown scans. An unread
    /// label stands beside its neighbour.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let open =
            |finding: Finding| self.open.iter().copied().filter(move |&id| self.book(id).finding == finding);
        let is_reported = |&item: &usize| self.is_expected(item) || self.marks[item].order().is_some();
        // The neighbour, whether the label comes after it, and the label. With no neighbour it comes last.
        let mut unread = Vec::new();
        for id in open(Finding::Unread) {
            let [after, before] = self.neighbours(id).map(|item| item.filter(is_reported));
            unread.push((after.or(before), after.is_some(), id));
        }
        unread.sort_unstable();
        let beside = move |item: Option<usize>, is_after: bool| -> Vec<_> {
            let from = unread.partition_point(|label| (label.0, label.1) < (item, is_after));
            let labels = unread[from..].iter().take_while(|label| (label.0, label.1) == (item, is_after));
            labels.map(|label| Seen::Book(label.2)).collect()
        };
        let alone = beside(None, false);
        let listed = self.reported().flat_map(move |item| {
            beside(Some(item), false).into_iter().chain([Seen::Item(item)]).chain(beside(Some(item), true))
        });
        let unknown = open(Finding::Unlisted)
            .map(Seen::Book)
            .chain((0..self.barcodes.unknown.len()).map(Seen::Unknown));
        listed.chain(unknown).chain(alone).map(|seen| self.seen_entry(seen))
    }

    /// The listed items that the report has, in its order.
    pub(super) fn reported(&self) -> impl Iterator<Item = usize> {
        let others = self.seen_items().filter(|&item| !self.is_expected(item));
        self.expected.iter().cloned().flatten().chain(others)
    }

    /// All that stands on the shelves, each with its source: the labels in walking order, and then the barcodes.
    pub(super) fn sightings(&self) -> impl Iterator<Item = (usize, Seen)> {
        let labels = self.books().filter_map(|(id, book)| Some((book.first.source, self.seen_at(id)?)));
        let is_there = |(_, seen): &&(usize, Seen)| match *seen {
            Seen::Item(item) => self.marks[item].by_label.is_none() && self.marks[item].by_barcode.is_some(),
            _ => true,
        };
        labels.chain(self.barcodes.seen.iter().filter(is_there).copied())
    }

    pub(super) fn seen_items(&self) -> impl Iterator<Item = usize> {
        self.sightings().filter_map(|(_, seen)| if let Seen::Item(item) = seen { Some(item) } else { None })
    }

    fn seen_at(&self, id: BookId) -> Option<Seen> {
        match self.book(id).finding {
            Finding::Item(item) => Some(Seen::Item(item)),
            Finding::Unread | Finding::Unlisted => Some(Seen::Book(id)),
            Finding::Again => None,
        }
    }

    pub(super) fn book_at(&self, spot: Spot) -> Option<BookId> {
        let row = self.walks.with_row(spot.row)?.row;
        Some((row, self.rows.get(row)?.books.iter().position(|book| book.spots.contains(&spot))?))
    }

    /// The entry for the book that a scan showed at a spot, unless a later walk knows better.
    pub fn entry_at(&self, spot: Spot) -> Option<Entry<'_>> {
        Some(self.seen_entry(self.seen_at(self.book_at(spot)?)?))
    }

    /// The entry for a barcode in view, which is there whether or not its scan has been added yet.
    pub fn entry_in_view<'a>(&'a self, text: &'a str) -> Entry<'a> {
        let Some(first) = self.find(text) else { return Entry::unknown(text) };
        match self.shelf.copies(first).find(|&item| self.marks[item].order().is_some()) {
            Some(item) => Entry { same_label: None, ..self.item_entry(item) },
            None => self.entry(first, self.status_if_seen(first)),
        }
    }

    /// The call number of the book with a barcode, or else the text itself.
    pub fn name_of<'a>(&'a self, text: &'a str) -> &'a str {
        self.find(text)
            .map(|item| &*self.shelf.items[item].call_number)
            .filter(|it| !it.is_empty())
            .unwrap_or(text)
    }

    /// Whether a listed book's scan has been added, so that its place on the shelf has been judged.
    pub fn has_scanned(&self, text: &str) -> bool {
        self.find(text)
            .is_some_and(|first| self.shelf.copies(first).any(|item| self.marks[item].order().is_some()))
    }

    pub(super) fn seen_entry(&self, seen: Seen) -> Entry<'_> {
        let entry = match seen {
            Seen::Item(item) => return self.item_entry(item),
            Seen::Book(id) => self.book_entry(id),
            Seen::Unknown(scan) => {
                let seen_by = self.has_notes().then_some(SeenBy::Barcode);
                Entry { seen_by, ..Entry::unknown(&self.barcodes.unknown[scan].0) }
            }
        };
        Entry { is_done: self.is_done(seen), ..entry }
    }

    /// Whether a person has said that the book has been dealt with.
    pub(super) fn is_done(&self, seen: Seen) -> bool {
        match seen {
            Seen::Item(item) => {
                self.details
                    .get(&item)
                    .and_then(|detail| detail.book)
                    .is_some_and(|id| self.is_done(Seen::Book(id)))
                    || self.barcodes.items.get(&item).is_some_and(|scanned| scanned.is_done)
            }
            Seen::Book(id) => self.book(id).answer == Some(Answer::Done),
            Seen::Unknown(scan) => self.barcodes.unknown[scan].1,
        }
    }

    pub fn item_entry(&self, item: usize) -> Entry<'_> {
        let mark = self.marks[item];
        let entry = self.entry(item, mark.status);
        let is_done = mark.status.is_problem() && self.is_done(Seen::Item(item));
        if !self.has_notes() && !self.is_latest {
            return Entry { is_done, ..entry };
        }
        let detail = self.details.get(&item).copied().unwrap_or_default();
        let is_by_barcode = self.is_seen_by_barcode(item);
        let outdated =
            || Some(Past::LastSeen { date: self.barcodes.items.get(&item)?.last.date, spot: None });
        Entry {
            seen_by: mark.order().map(|_| if is_by_barcode { SeenBy::Barcode } else { SeenBy::Spine }),
            same_label: detail.same_label,
            has_unread_label: mark.has_unread_label && mark.status == Status::Missing,
            past: match mark.status {
                Status::Missing => detail.past.or_else(outdated),
                _ => mark.is_put_right.then_some(Past::PutRight),
            },
            spot: self.spot_of(item),
            bearing: detail.book.filter(|_| mark.status.is_problem()).and_then(|id| self.bearing(id)),
            is_done,
            ..entry
        }
    }

    fn spot_of(&self, item: usize) -> Option<Spot> {
        self.book(self.details.get(&item)?.book?).spots.last().copied()
    }

    pub(super) fn entry(&self, item: usize, status: Status) -> Entry<'_> {
        let (listed, order) = (&self.shelf.items[item], self.marks[item].order().unwrap_or_default());
        Entry {
            status,
            listed: Some(listed),
            destination: (order.moves() || status == Status::OutOfOrder).then(|| self.destination(item)),
            provisional: matches!(status, Status::OutOfOrder | Status::WrongLocation)
                && order.is_provisional(),
            names_branch: status == Status::WrongLocation
                && self.shelf.branches.len() > 1
                && (self.area.branch.is_none() || self.area.excludes_branch(self.shelf.sequence_of(item))),
            ..Entry::unknown(&listed.barcode)
        }
    }

    /// For a label that is unread, or that names no free item.
    fn book_entry(&self, id: BookId) -> Entry<'_> {
        let book = self.book(id);
        let seen = Entry {
            seen_by: Some(SeenBy::Spine),
            spot: book.spots.last().copied(),
            bearing: self.bearing(id),
            ..Entry::unknown(UNREAD)
        };
        match &book.value {
            Some(value) if value.exact.is_some() => {
                Entry { barcode: &value.text, seen_by: Some(SeenBy::Barcode), ..seen }
            }
            Some(value) => {
                Entry { barcode: &value.text, is_extra_copy: !value.copies.items.is_empty(), ..seen }
            }
            None => Entry {
                status: Status::Unread,
                destination: Some(self.between_items(self.neighbours(id))),
                ..seen
            },
        }
    }

    fn neighbours(&self, (row, index): BookId) -> [Option<usize>; 2] {
        let item = |neighbour: Neighbour| match neighbour.index.map(|index| self.book((row, index)).finding) {
            Some(Finding::Item(item)) => item,
            _ => neighbour.place,
        };
        self.book((row, index)).neighbours.map(|neighbour| neighbour.map(item))
    }

    /// The way to a book, by counting from one that has no copies, or from the first copy. None if its neighbour is enough to find it by.
    fn bearing(&self, (row, index): BookId) -> Option<Bearing<'_>> {
        let landmark = |steps: isize| {
            let book = self.rows[row].books.get(index.checked_add_signed(-steps)?)?;
            let Finding::Item(item) = book.finding else { return None };
            let left = index.checked_add_signed(-steps - 1).map(|left| &self.rows[row].books[left]);
            let is_first_copy = self.shelf.equals(item).len() > 1;
            let follows_other =
                steps > 0 && left.is_some_and(|it| it.order == Order::Kept && it.key() != book.key());
            (book.order == Order::Kept && (!is_first_copy || follows_other)).then(|| Bearing {
                landmark: Some(&self.shelf.items[item]),
                is_first_copy,
                steps,
            })
        };
        let nearest = (1..=COUNTING_REACH as isize).flat_map(|steps| [steps, -steps]).find_map(landmark);
        match nearest {
            _ if index == 0 => None,
            Some(bearing) => Some(bearing).filter(|it| it.steps != 1 || it.is_first_copy),
            None => self.book((row, index)).spots.first().map(|_| Bearing {
                landmark: None,
                is_first_copy: false,
                steps: index as isize + 1,
            }),
        }
    }

    /// Between two books that were seen, the unseen ones are missing, and no use as landmarks. Where the walk
    /// has not passed yet, the list is all that is known.
    fn destination(&self, item: usize) -> Destination<'_> {
        let (places, status) = (&self.shelf.places, |item: usize| self.marks[item].status);
        let is_beside =
            |&other: &usize| places[other].sequence == places[item].sequence && places[other].rank.is_some();
        let sides: [Vec<usize>; 2] = [
            (0..item).rev().take(LANDMARK_REACH).take_while(is_beside).collect(),
            (item + 1..places.len()).take(LANDMARK_REACH).take_while(is_beside).collect(),
        ];
        let is_passed = sides.iter().all(|side| side.iter().any(|&other| status(other) == Status::Found));
        let is_landmark = |other: &&usize| match status(**other) {
            Status::Found => self.marks[**other].order() != Some(Order::Done),
            Status::Missing => !is_passed,
            _ => false,
        };
        let [after, before] = sides.map(|side| side.iter().find(is_landmark).or(side.first()).copied());
        let has_copies =
            |other: usize| places[other].rank != places[item].rank && self.shelf.equals(other).len() > 1;
        Destination { is_after_copies: after.is_some_and(has_copies), ..self.between_items([after, before]) }
    }

    fn between_items(&self, items: [Option<usize>; 2]) -> Destination<'_> {
        let [after, before] = items.map(|item| item.map(|item| &self.shelf.items[item]));
        Destination { after, before, spots: items.map(|item| self.spot_of(item?)), is_after_copies: false }
    }

    /// The books that are surely misplaced, whatever is scanned next. Each is named by where it was first seen,
    /// since a copy may change its item.
    pub(super) fn surely_misplaced(&self) -> impl Iterator<Item = (Result<Spot, usize>, usize)> {
        self.tally.problems.iter().filter_map(|seen| {
            let &Seen::Item(item) = seen else { return None };
            let spot =
                self.details.get(&item).and_then(|detail| self.book(detail.book?).spots.first().copied());
            matches!(self.marks[item].order()?, Order::Moves | Order::Foreign)
                .then_some((spot.ok_or(item), item))
        })
    }

    /// The entry for a scanned barcode, if something is still to be done about its book.
    pub fn problem_with(&self, barcode: &str) -> Option<Entry<'_>> {
        let unknown = || self.barcodes.unknown.iter().rposition(|scan| scan.0 == barcode).map(Seen::Unknown);
        Some(self.seen_entry(self.find(barcode).map(Seen::Item).or_else(unknown)?))
            .filter(Entry::needs_attention)
    }

    /// What is to be done in the row that has this spot, from left to right.
    pub fn problems_in_row(&self, spot: Spot) -> impl Iterator<Item = Entry<'_>> {
        let row = self.walks.with_row(spot.row).map(|walk| walk.row).filter(|&row| row < self.rows.len());
        let books =
            row.into_iter().flat_map(|row| (0..self.rows[row].books.len()).map(move |index| (row, index)));
        let is_fine =
            |seen: &Seen| matches!(*seen, Seen::Item(item) if !self.marks[item].status.is_problem());
        let entries = books.filter_map(|id| self.seen_at(id)).filter(move |seen| !is_fine(seen));
        entries.map(|seen| self.seen_entry(seen)).filter(Entry::needs_attention)
    }
}
