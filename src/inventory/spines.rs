//! Spine labels in an inventory: which item each one finds, and what the unread ones may be.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::entry::{Destination, SameLabel, SeenBy};
use super::habits::Habits;
use super::overlap::{self, Book};
use super::{Entry, Inventory, Run, Seen, Status};
use crate::inventory::shelf_list::{Copies, State, spine_key};
use crate::lists::{Code, Spot, UNREAD};

/// In items. Two neighbours that are further apart on the list stand at the ends of different shelves.
const WIDEST_GAP: usize = 50;

/// What spine labels add to an inventory.
#[derive(Default)]
pub struct Spines {
    /// For each item that a label found, all that it could have been.
    by_label: HashMap<usize, Arc<[usize]>>,
    /// For each item whose barcode was scanned, the number of its last scan.
    by_barcode: HashMap<usize, usize>,
    /// For each item that shares a label with one that was found, all of them.
    same_label: HashMap<usize, Arc<[usize]>>,
    /// The unknown scans that are labels, and whether each is one copy more than the list has.
    unlisted: HashMap<usize, bool>,
    pub unread: Vec<Unread>,
    at_spot: HashMap<Spot, Seen>,
    /// Items that may have been found by a second look at another copy.
    pub doubtful: Vec<usize>,
}

/// A label that was found and not read.
pub struct Unread {
    /// The nearest books on each side that stand in order.
    pub after: Option<usize>,
    pub before: Option<usize>,
    /// The items that belong where it stands.
    belongs: [Range<usize>; 2],
    spot: Option<Spot>,
}

/// The different values that were scanned, each looked up once.
#[derive(Default)]
struct Values {
    keys: HashMap<String, usize>,
    /// By key: the items, and whether the label lacks their volume.
    copies: Vec<(Arc<[usize]>, bool)>,
}

impl Inventory {
    /// Starts again with these walks, each a sequence of barcodes and spine labels.
    pub fn set_scans(&mut self, walks: &[Vec<&Code>]) {
        self.forget_scans();
        self.habits = Habits::default();
        self.learn(walks.iter().flatten().copied());
        let is_label = |code: &Code| code.is_label() || code.spot.is_some();
        if walks.iter().flatten().any(|code| is_label(code)) {
            let (mut spines, mut values, mut labels) = (Spines::default(), Values::default(), Vec::new());
            let scans =
                walks.iter().enumerate().flat_map(|(walk, it)| it.iter().map(move |&code| (walk, code)));
            for (scan, (walk, code)) in scans.enumerate() {
                let item = (!code.is_label()).then(|| self.find(&code.text)).flatten();
                spines.by_barcode.extend(item.map(|item| (item, scan)));
                if is_label(code) {
                    let key = (!code.is_unread()).then(|| self.key_of(code, item, &mut values));
                    labels.push(Book { code, key, walk, row: 0, scan, spots: Vec::from_iter(code.spot) });
                }
            }
            self.see_books(&overlap::books(labels), &values, &mut spines);
            self.spines = Some(spines);
        }
        for (walk, scans) in walks.iter().enumerate() {
            // A barcode on a book whose label was read must not find a further copy with that barcode.
            let mut labelled = self.spines.as_ref().map(|it| it.by_label.clone()).unwrap_or_default();
            let is_new = |text: &&str| {
                let first = self.spines.as_ref().and_then(|_| self.find(text));
                let copy = first.and_then(|it| self.shelf.copies(it).find(|it| labelled.contains_key(it)));
                copy.and_then(|copy| labelled.remove(&copy)).is_none()
            };
            let barcodes = scans.iter().filter(|code| !is_label(code)).map(|code| code.text.as_str());
            let barcodes: Vec<&str> = barcodes.filter(is_new).collect();
            self.add(walk, barcodes);
        }
    }

    fn key_of(&self, code: &Code, item: Option<usize>, values: &mut Values) -> usize {
        let text = item.map_or_else(|| code.text.clone(), |item| self.shelf.items[item].shelf_mark());
        let found =
            if code.is_label() || item.is_some() { self.shelf.find_spine(&text) } else { Copies::default() };
        let name = match (found.items.first().copied().or(item), found.lacks_volume) {
            (Some(first), lacks_volume) => format!("{first} {lacks_volume}"),
            (None, _) => spine_key(&text),
        };
        *values.keys.entry(name).or_insert_with(|| {
            values.copies.push((found.items.into(), found.lacks_volume));
            values.copies.len() - 1
        })
    }

    fn see_books(&mut self, books: &[Book], values: &Values, spines: &mut Spines) {
        let mut items = self.choose_items(books, values, spines);
        self.enter_books(books, &items, values, spines);
        if self.settle_by_barcodes(books, &mut items, spines) {
            self.forget_scans();
            self.enter_books(books, &items, values, spines);
        }
        for group in spines.by_label.values().filter(|group| group.len() > 1) {
            if spines.same_label.get(&group[0]).is_none_or(|known| known.len() < group.len()) {
                spines.same_label.extend(group.iter().map(|&item| (item, group.clone())));
            }
        }
        for (pair, items) in books.windows(2).zip(items.windows(2)) {
            if pair[0].key == pair[1].key && pair[0].row != pair[1].row && items[0].is_some() {
                spines.doubtful.extend(items[1].filter(|_| pair[0].key.is_some()));
            }
        }
    }

    /// The item that each book is taken for. Barcodes choose first, and labels that lack a volume last.
    fn choose_items(&self, books: &[Book], values: &Values, spines: &mut Spines) -> Vec<Option<usize>> {
        let (mut items, mut used_up) = (vec![None; books.len()], HashSet::new());
        for turn in 0..3 {
            let mut previous: Option<usize> = None;
            for (book, chosen) in books.iter().zip(&mut items) {
                let Some(key) = book.key else { continue };
                let (copies, lacks_volume) = &values.copies[key];
                if turn == 0 && !book.code.is_label() {
                    let copies = self.find(&book.code.text).map(|first| self.shelf.copies(first));
                    *chosen = copies.into_iter().flatten().find(|item| !spines.by_label.contains_key(item));
                    spines.by_label.extend(chosen.map(|item| (item, [item].into())));
                } else if turn == 1 + usize::from(*lacks_volume)
                    && book.code.is_label()
                    && !used_up.contains(&key)
                {
                    let free = copies.iter().copied().filter(|item| !spines.by_label.contains_key(item));
                    *chosen = self.likeliest(free, previous, |item| spines.by_barcode.contains_key(&item));
                    spines.by_label.extend(chosen.map(|item| (item, copies.clone())));
                    used_up.extend(chosen.is_none().then_some(key));
                }
                previous = chosen.or(previous);
            }
        }
        items
    }

    /// Notes each book as seen, judges their order, and places the unread ones between their neighbours.
    fn enter_books(&mut self, books: &[Book], items: &[Option<usize>], values: &Values, spines: &mut Spines) {
        spines.unread = Default::default();
        spines.unlisted = Default::default();
        spines.at_spot = Default::default();
        let (mut grown, mut in_row) = (HashSet::new(), HashMap::new());
        let mut known = HashMap::<_, usize>::new();
        for (book, item) in books.iter().zip(items) {
            let count: &mut usize = in_row.entry((book.key, book.row)).or_default();
            *count += 1;
            let known = known.entry(book.key).or_default();
            let seen = match (*item, book.key) {
                (Some(item), _) => {
                    grown.extend(self.see(Run { walk: book.walk, is_labels: true }, item));
                    Seen::Item(item)
                }
                (None, None) => {
                    let spot = book.spots.first().copied();
                    spines.unread.push(Unread { after: None, before: None, belongs: [0..0, 0..0], spot });
                    self.seen.push((book.walk, Seen::Unread(spines.unread.len() - 1)));
                    Seen::Unread(spines.unread.len() - 1)
                }
                // In another row it may be the same book again.
                (None, Some(_)) if *count <= *known => continue,
                (None, Some(key)) => {
                    if book.code.is_label() {
                        spines.unlisted.insert(self.unknown.len(), !values.copies[key].0.is_empty());
                    }
                    self.see_unknown(book.walk, &book.code.text)
                }
            };
            *known += 1;
            spines.at_spot.extend(book.spots.iter().map(|&spot| (spot, seen)));
        }
        self.judge(grown);
        self.place_unread(&mut spines.unread);
    }

    fn place_unread(&self, unread: &mut [Unread]) {
        let in_order = |seen: &(usize, Seen)| match seen.1 {
            Seen::Item(item) if self.stands_in_order(item) => Some(item),
            _ => None,
        };
        for walk in self.seen.chunk_by(|a, b| a.0 == b.0) {
            let mut after = None;
            for stretch in walk.split_inclusive(|seen| in_order(seen).is_some()) {
                let before = stretch.last().and_then(in_order);
                let labels = stretch.iter().filter_map(|seen| match seen.1 {
                    Seen::Unread(label) => Some(label),
                    _ => None,
                });
                let count = labels.clone().count();
                for label in labels {
                    let belongs = self.between(after, before, count);
                    unread[label] = Unread { after, before, belongs, spot: unread[label].spot };
                }
                after = before;
            }
        }
    }

    fn stands_in_order(&self, item: usize) -> bool {
        self.shelf.places[item].rank.is_some()
            && !self.belongs_elsewhere(item)
            && !self.misplaced.contains_key(&item)
    }

    /// The items that belong where so many unread labels stand between two books.
    fn between(&self, after: Option<usize>, before: Option<usize>, labels: usize) -> [Range<usize>; 2] {
        let places = &self.shelf.places;
        let with_copies = |item: usize| {
            let rank = places[item].rank;
            let start = item - places[..item].iter().rev().take_while(|place| place.rank == rank).count();
            start..item + places[item..].iter().take_while(|place| place.rank == rank).count()
        };
        let is_absent = |&item: &usize| !self.scanned[item] && self.shelf.items[item].state == State::OnShelf;
        match (after.map(with_copies), before.map(with_copies)) {
            (None, None) => [0..places.len(), 0..0],
            (Some(left), Some(right)) if (left.start..left.end + WIDEST_GAP).contains(&right.start) => {
                [left.start..right.end, 0..0]
            }
            (left, right) => [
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

    /// Takes an unread label for the book that belongs there, if its barcode was scanned. Returns whether any was.
    fn settle_by_barcodes(&self, books: &[Book], items: &mut [Option<usize>], spines: &mut Spines) -> bool {
        let (mut is_changed, mut spent) = (false, HashSet::new());
        let unread = books.iter().zip(items).filter(|(book, _)| book.key.is_none());
        for ((book, chosen), label) in unread.zip(&spines.unread) {
            if label.after.or(label.before).is_none() {
                continue;
            }
            let scanned =
                || label.belongs.iter().cloned().flatten().filter(|it| spines.by_barcode.contains_key(it));
            let own =
                scanned().find(|item| !spines.by_label.contains_key(item)).map(|item| (item, [item].into()));
            // The barcode of a copy, scanned after the label was given up, frees a read label for another copy.
            let of_copy = || {
                scanned().filter(|item| spines.by_barcode[item] > book.scan).find_map(|item| {
                    let copies = spines.by_label.get(&item)?;
                    let is_free = |copy: &&usize| {
                        !spines.by_label.contains_key(copy)
                            && self.shelf.items[**copy].state == State::OnShelf
                    };
                    let free = *copies.iter().find(is_free)?;
                    spent.insert(item).then(|| (free, copies.clone()))
                })
            };
            if let Some((item, copies)) = own.or_else(of_copy) {
                spines.by_label.insert(item, copies);
                (*chosen, is_changed) = (Some(item), true);
            }
        }
        is_changed
    }

    /// The entry for the book that a scan showed at a spot.
    pub fn entry_at(&self, spot: Spot) -> Option<Entry<'_>> {
        Some(self.seen_entry(*self.spines.as_ref()?.at_spot.get(&spot)?))
    }

    pub(super) fn unread(&self) -> &[Unread] {
        self.spines.as_ref().map_or(&[], |spines| &spines.unread)
    }

    pub(super) fn unread_entry(&self, label: usize) -> Entry<'_> {
        let Unread { after, before, spot, .. } = self.unread()[label];
        let [after, before] = [after, before].map(|item| item.map(|item| &self.shelf.items[item]));
        Entry {
            status: Status::Unread,
            destination: Some(Destination { after, before }),
            seen_by: Some(SeenBy::Spine),
            spot,
            ..Entry::unknown(UNREAD)
        }
    }

    /// The missing books that belong where an unread label stands, in shelf order.
    pub fn belonging_at(&self, spot: Spot) -> impl Iterator<Item = Entry<'_>> {
        let label = self.spines.as_ref().and_then(|spines| match spines.at_spot.get(&spot)? {
            Seen::Unread(label) => Some(&spines.unread[*label]).filter(|it| it.after.or(it.before).is_some()),
            _ => None,
        });
        let items = label.into_iter().flat_map(|label| label.belongs.iter().cloned().flatten());
        items.map(|item| self.item_entry(item)).filter(|entry| entry.status == Status::Missing)
    }

    pub(super) fn unknown_entry(&self, scan: usize) -> Entry<'_> {
        let entry = Entry::unknown(&self.unknown[scan]);
        match self.spines.as_ref().map(|spines| spines.unlisted.get(&scan)) {
            None => entry,
            Some(None) => Entry { seen_by: Some(SeenBy::Barcode), ..entry },
            Some(Some(&is_extra_copy)) => Entry { seen_by: Some(SeenBy::Spine), is_extra_copy, ..entry },
        }
    }

    /// Adds what the labels say of an item.
    pub(super) fn with_labels<'a>(&'a self, item: usize, entry: Entry<'a>) -> Entry<'a> {
        let Some(spines) = &self.spines else { return entry };
        let is_sure = |item: &usize| spines.by_barcode.contains_key(item);
        let seen_by = match (is_sure(&item), spines.by_label.contains_key(&item)) {
            (false, true) => Some(SeenBy::Spine),
            _ => self.scanned[item].then_some(SeenBy::Barcode),
        };
        let same_label = spines.same_label.get(&item).filter(|_| !is_sure(&item)).and_then(|group| {
            let is_alike = |other: &&usize| {
                !is_sure(other)
                    && self.shelf.places[**other].sequence == self.shelf.places[item].sequence
                    && self.shelf.items[**other].state == self.shelf.items[item].state
            };
            let alike = group.iter().filter(is_alike);
            let with_status = alike.clone().filter(|&&other| self.status(other) == entry.status);
            Some(SameLabel { copies: alike.count(), with_status: with_status.count() })
                .filter(|same| same.with_status < same.copies)
        });
        let is_here = |label: &Unread| label.belongs.iter().any(|items| items.contains(&item));
        let has_unread_label = entry.status == Status::Missing && spines.unread.iter().any(is_here);
        Entry { seen_by, same_label, has_unread_label, ..entry }
    }
}
