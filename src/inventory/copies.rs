//! Which listed item each book on the shelves is. Books with one call number, a *family*, share out its items.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::mem::take;
use std::sync::Arc;

use super::entry::{Past, SameLabel};
use super::rows::BookId;
use super::shelf_list::State;
use super::sighting::Order;
use super::walks::{Book, Finding, Value, family_of};
use super::{Inventory, Status};
use crate::lists::Answer;

#[derive(Default)]
pub struct Families {
    all: HashMap<u64, Family>,
    pub changed: BTreeSet<u64>,
}

#[derive(Default)]
struct Family {
    /// By row: its places among the row's books, and among those that have gone.
    members: BTreeMap<usize, [Vec<usize>; 2]>,
    /// Those that have a [`Detail`].
    items: Vec<usize>,
}

/// What labels say of an item.
#[derive(Clone, Copy, Default)]
pub struct Detail {
    pub book: Option<BookId>,
    /// The book was found by a barcode that was given for its label.
    pub is_exact: bool,
    pub same_label: Option<SameLabel>,
    /// Only barcodes can tell whether it is among the copies that were seen.
    pub is_doubtful: bool,
    pub past: Option<Past>,
}

/// What a book is looked for as.
fn value_of(book: &Book) -> Option<&Arc<Value>> {
    book.claim.as_ref().map(|claim| &claim.value).or(book.value.as_ref())
}

/// The state of sharing out one family's items.
#[derive(Default)]
struct Sharing {
    /// By key and place: the items that may still be free, the likeliest last.
    pools: HashMap<(u64, usize), Vec<usize>>,
    /// By key: how many books count, and by key and walk, how many have had their turn.
    known: HashMap<u64, usize>,
    in_walk: HashMap<(u64, usize), usize>,
    claimed: HashSet<usize>,
}

impl Inventory {
    /// Makes a row's books members of their families.
    pub(super) fn enrol(&mut self, number: usize) {
        let row = &mut self.rows[number];
        for (kind, books) in [&row.books, &row.gone].into_iter().enumerate() {
            for (index, book) in books.iter().enumerate() {
                match value_of(book) {
                    Some(value) => {
                        let family = self.families.all.entry(value.family).or_default();
                        family.members.entry(number).or_default()[kind].push(index);
                        row.families.push(value.family);
                    }
                    None if kind == 0 => _ = self.open.insert((number, index)),
                    None => {}
                }
            }
        }
        row.books.iter_mut().for_each(|book| book.finding = Finding::Unread);
        self.families.changed.extend(&row.families);
        self.barcodes.outdate(number, &row.outdated, true);
        self.families.changed.extend(row.outdated.iter().map(|&item| family_of(item, &self.shelf)));
    }

    /// The reverse of [`Self::enrol`].
    pub(super) fn withdraw(&mut self, number: usize) {
        let row = &mut self.rows[number];
        for id in take(&mut row.families) {
            self.families.all.entry(id).or_default().members.remove(&number);
            self.families.changed.insert(id);
        }
        let open: Vec<_> = self.open.range((number, 0)..(number + 1, 0)).copied().collect();
        open.iter().for_each(|id| _ = self.open.remove(id));
        let outdated = take(&mut row.outdated);
        self.barcodes.outdate(number, &outdated, false);
        self.families.changed.extend(outdated.iter().map(|&item| family_of(item, &self.shelf)));
    }

    /// Shares out the items of the changed families. Returns the values that may stand for several items.
    pub(super) fn share_items(&mut self) -> Vec<Arc<Value>> {
        let mut shared = Vec::new();
        for id in take(&mut self.families.changed) {
            let Some(mut family) = self.families.all.remove(&id) else { continue };
            let scanned = |inventory: &Self, items: &[usize]| -> BTreeSet<usize> {
                let labelled = items.iter().filter(|&&item| inventory.marks[item].by_label.is_some());
                labelled.filter(|item| inventory.barcodes.items.contains_key(item)).copied().collect()
            };
            let scanned_before = scanned(self, &family.items);
            for item in take(&mut family.items) {
                self.details.remove(&item);
                self.marks[item].by_label = None;
                self.remark(item);
            }
            shared.extend(self.share(&mut family));
            self.barcodes.is_unjudged |= scanned_before != scanned(self, &family.items);
            self.families.all.insert(id, family);
        }
        shared
    }

    fn share(&mut self, family: &mut Family) -> Vec<Arc<Value>> {
        let members = |kind: usize| -> Vec<BookId> {
            family
                .members
                .iter()
                .flat_map(|(&row, it)| it[kind].iter().map(move |&index| (row, index)))
                .collect()
        };
        let (mut books, gone) = (members(0), members(1));
        books.sort_by_cached_key(|&id| self.turn(self.book(id)));
        let (mut sharing, mut shared) = (Sharing::default(), BTreeMap::new());
        for &id in &books {
            let finding = self.choose(self.book(id), &mut sharing);
            self.rows[id.0].books[id.1].finding = finding;
            self.open.remove(&id);
            match finding {
                Finding::Item(item) => {
                    self.find_by_label(item, id);
                    family.items.push(item);
                    let value = value_of(self.book(id)).filter(|value| value.copies.items.len() > 1);
                    shared.extend(
                        value.filter(|_| !self.details[&item].is_exact).map(|it| (it.key, it.clone())),
                    );
                }
                Finding::Unread | Finding::Unlisted => _ = self.open.insert(id),
                Finding::Again => {}
            }
        }
        if self.is_latest {
            self.recall(family, &books, &gone);
        }
        let mut shared: Vec<_> = shared.into_values().collect();
        shared.sort_by_key(|value| value.copies.items.len());
        family.items.extend(shared.iter().flat_map(|value| value.copies.items.iter()));
        shared
    }

    /// Barcodes choose first, then labels, then labels that lack a volume, and claims last.
    fn turn(&self, book: &Book) -> (usize, Reverse<(i64, usize)>) {
        let turn = match &book.value {
            _ if book.claim.is_some() => 3,
            // Where there is one copy, a later label may show that the book has been moved.
            Some(it) if it.exact.is_some() && (!self.is_latest || it.copies.items.len() > 1) => 0,
            Some(value) if value.copies.lacks_volume => 2,
            _ => 1,
        };
        let when = self.walks.all[book.walk].when;
        (turn, Reverse(if self.is_latest { (when.seconds, when.number) } else { (0, 0) }))
    }

    fn choose(&self, book: &Book, sharing: &mut Sharing) -> Finding {
        let is_free = |item: &usize| self.marks[*item].by_label.is_none();
        let Some(value) = value_of(book) else { return Finding::Unread };
        if let Some(claim) = &book.claim {
            let is_later = self.barcodes.items.get(&claim.item).is_some_and(|scan| scan.last > book.first);
            let is_spare =
                |item: &usize| is_later && is_free(item) && self.shelf.items[*item].state == State::OnShelf;
            let item = Some(claim.item)
                .filter(is_free)
                .or_else(|| value.copies.items.iter().copied().find(is_spare));
            return match item.filter(|_| sharing.claimed.insert(claim.item)) {
                Some(item) => Finding::Item(item),
                None if book.value.is_some() => Finding::Unlisted,
                None => Finding::Unread,
            };
        }
        let in_walk = sharing.in_walk.entry((value.key, book.walk)).or_default();
        *in_walk += 1;
        let known = sharing.known.entry(value.key).or_default();
        // In another walk it may be the same book again.
        let may_be_known = *in_walk <= *known;
        let item = match (&value.exact, book.place) {
            (Some(items), _) => items.iter().copied().find(is_free),
            (None, Some(place)) => {
                let pool = sharing.pools.entry((value.key, place)).or_insert_with(|| self.pool(value, place));
                while pool.pop_if(|item| !is_free(item)).is_some() {}
                let is_likely = |&item: &usize| {
                    self.shelf.places[item].sequence == self.shelf.places[place].sequence
                        && (self.shelf.items[item].state == State::OnShelf
                            || self.barcodes.items.contains_key(&item))
                };
                pool.last().copied().filter(|item| !(self.is_latest && may_be_known) || is_likely(item))
            }
            (None, None) => None,
        };
        if item.is_none() && may_be_known {
            return Finding::Again;
        }
        *known += 1;
        item.map_or(Finding::Unlisted, Finding::Item)
    }

    /// The items that a label at this place may be, the likeliest last.
    fn pool(&self, value: &Value, place: usize) -> Vec<usize> {
        let mut items = value.copies.items.to_vec();
        let is_scanned = |item: usize| self.barcodes.items.contains_key(&item);
        items.sort_by_cached_key(|&item| Reverse(self.unlikeliness(item, Some(place), is_scanned(item))));
        items
    }

    /// Of several copies, the least of these most likely stands at or after the place of another item.
    pub(super) fn unlikeliness(
        &self,
        item: usize,
        after: Option<usize>,
        is_scanned: bool,
    ) -> impl Ord + use<> {
        let own = self.shelf.places[item];
        let after = after.map_or(own, |after| self.shelf.places[after]);
        let breaks_order = (own.sequence != after.sequence, own.rank < after.rank);
        (self.belongs_elsewhere(item), breaks_order, !is_scanned, self.shelf.items[item].state, item)
    }

    fn find_by_label(&mut self, item: usize, id: BookId) {
        let book = self.book(id);
        let (place, order) =
            book.claim.as_ref().map_or((book.place, book.order), |it| (Some(it.item), it.order));
        let is_exact =
            value_of(book).is_some_and(|it| it.exact.as_ref().is_some_and(|items| items.contains(&item)));
        let is_in_sequence =
            place.is_some_and(|it| self.shelf.places[it].sequence == self.shelf.places[item].sequence);
        let order = match if is_in_sequence { order } else { self.among_others(item) } {
            order if order.is_wrong() && book.answer == Some(Answer::Done) => Order::Done,
            order => order,
        };
        let is_put_right = order == Order::Done || (book.was_misplaced && order == Order::Kept);
        let past = is_put_right.then_some(Past::PutRight);
        self.details.insert(item, Detail { book: Some(id), is_exact, past, ..Detail::default() });
        self.marks[item].by_label = Some(order);
        self.remark(item);
    }

    /// Notes what earlier walks saw: that a book was misplaced, or that one which is missing was there.
    fn recall(&mut self, family: &mut Family, books: &[BookId], gone: &[BookId]) {
        let again = books.iter().map(|&id| self.book(id)).filter(|book| book.finding == Finding::Again);
        let mut earlier: Vec<_> =
            again.chain(gone.iter().map(|&(row, index)| &self.rows[row].gone[index])).collect();
        earlier.sort_by_key(|book| Reverse(book.last));
        let (mut pasts, mut tried) = (Vec::new(), HashMap::new());
        for book in earlier {
            let (Some(value), Some(place)) = (&book.value, book.place) else { continue };
            let is_right = |item: &usize| {
                let now = self.details.get(item).and_then(|detail| detail.book).map(|id| self.book(id));
                self.marks[*item].by_label == Some(Order::Kept) && now.is_some_and(|now| now.last > book.last)
            };
            let is_unseen = |item: &usize| {
                self.marks[*item].by_label.is_none()
                    && self.shelf.items[*item].state == State::OnShelf
                    && self.shelf.places[*item].sequence == self.shelf.places[place].sequence
            };
            let copies = || value.copies.items.iter().copied();
            let (right, unseen) = tried.entry(value.key).or_insert_with(|| (copies(), copies()));
            let was_misplaced = book.was_misplaced || book.order.is_wrong() || book.order == Order::Done;
            if let Some(item) = was_misplaced.then(|| right.find(is_right)).flatten() {
                pasts.push((item, Past::PutRight));
            } else if book.finding != Finding::Again {
                let past = Past::LastSeen { date: book.last.date, spot: book.spots.last().copied() };
                pasts.extend(unseen.find(is_unseen).map(|item| (item, past)));
            }
        }
        for (item, past) in pasts {
            self.details.entry(item).or_default().past = Some(past);
            family.items.push(item);
            self.remark(item);
        }
    }

    /// Notes what stays unknown about the copies of a value that a label alone has found.
    pub(super) fn doubt_copies(&mut self, value: &Value) {
        let has_other_label = |item: &usize| {
            let book = self.details.get(item).and_then(|detail| detail.book);
            book.and_then(|id| value_of(self.book(id))).is_some_and(|other| other.key != value.key)
        };
        let kind = |item: usize| (self.shelf.places[item].sequence, self.shelf.items[item].state as usize);
        let (mut statuses, mut branches) = (BTreeMap::new(), BTreeMap::new());
        let mut unsure = Vec::new();
        for item in value.copies.items.iter().copied().filter(|item| !has_other_label(item)) {
            let (mark, is_sure) = (self.marks[item], self.is_seen_by_barcode(item));
            // Whether a label alone found a copy in this branch, and whether any copy there is absent or on loan.
            let [by_label, is_amiss] =
                branches.entry(self.shelf.sequence_of(item).branch).or_insert([false; 2]);
            *by_label |= mark.by_label.is_some() && !is_sure;
            *is_amiss |=
                !is_sure && (mark.order().is_none() || self.shelf.items[item].state == State::OnLoan);
            if !is_sure {
                statuses.entry(kind(item)).or_insert([0; Status::ALL.len()])[mark.status as usize] += 1;
                unsure.push((item, kind(item)));
            }
        }
        for (item, kind) in unsure {
            let counts = statuses[&kind];
            let same = SameLabel {
                copies: counts.iter().sum(),
                with_status: counts[self.marks[item].status as usize],
            };
            let detail = self.details.entry(item).or_default();
            detail.same_label = Some(same).filter(|same| same.with_status < same.copies);
            detail.is_doubtful |= branches[&self.shelf.sequence_of(item).branch] == [true; 2];
        }
    }
}
