//! Scans compared with a shelf list: what is there, what is not, and what stands in the wrong place.
//!
//! Labels are sorted into `walks`, and walks are merged into `rows`, where the `latest` may decide. The books of the
//! rows share out the list's `copies`. `barcodes` name their items directly. What was seen gives the `stretches`
//! that were checked, and the `tally`.

mod barcodes;
pub mod call_number;
mod copies;
mod doubts;
mod entries;
mod entry;
mod habits;
mod handback;
mod latest;
mod order;
mod overlap;
mod page;
mod report;
pub mod row;
mod rows;
mod scope;
pub mod shelf_list;
mod sighting;
#[cfg(test)]
mod spine_tests;
mod stocktake;
mod stretches;
#[cfg(test)]
mod system_tests;
mod tally;
#[cfg(test)]
mod tests;
mod unread;
#[cfg(test)]
mod walk_tests;
mod walks;
mod warnings;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::sync::Arc;

use barcodes::Barcodes;
use copies::{Detail, Families};
pub use doubts::Doubt;
pub use entry::{Entry, Past, SeenBy, Status, day};
pub use handback::Handback;
use jiff::Timestamp;
pub use report::ReportFormat;
use rows::{BookId, Row};
use scope::Area;
pub use scope::{Scope, ScopeError};
use sighting::{Mark, Order, When};
pub use stocktake::Stocktake;
pub use tally::{Coverage, Tally};
use walks::{Value, Walks, family_of};
pub use warnings::BetterColumn;

use self::call_number::Scheme;
use self::shelf_list::{Listed, Match, ShelfList, State, spine_key};
use crate::lists::store::StoredScan;
use crate::lists::text::{Query, fold};

/// In items.
const BLOCK: usize = 512;

/// Something that stands on the shelf.
#[derive(Clone, Copy)]
enum Seen {
    Item(usize),
    /// One whose label is unread, or names no free item.
    Book(BookId),
    /// Into `Barcodes::unknown`.
    Unknown(usize),
}

/// The state of a stocktake. Items are named by their places in the shelf list.
pub struct Inventory {
    shelf: Arc<ShelfList>,
    scope: Scope,
    area: Area,
    /// The latest walk that passed a book's place decides. Otherwise a book that any walk saw is there.
    is_latest: bool,
    /// In rising order: the items in the scope, and those of them that should be on the shelves that are checked.
    within: Vec<Range<usize>>,
    expected: Vec<Range<usize>>,
    /// For each item, with when it was last seen as in [`When::date`].
    marks: Vec<Mark>,
    dates: Vec<u32>,
    details: HashMap<usize, Detail>,
    /// For each block of items, whether any has been seen. The totals pass quickly over the others.
    is_touched: Vec<bool>,
    /// The number of scans so far.
    taken: usize,
    /// By the label's text.
    values: HashMap<String, Arc<Value>>,
    walks: Walks,
    /// By [`Value::key`].
    walks_with: HashMap<u64, Vec<usize>>,
    rows: Vec<Row>,
    families: Families,
    /// The books that are unread or unlisted, and the items that belong where the unread ones stand.
    open: BTreeSet<BookId>,
    behind_unread: Vec<Range<usize>>,
    barcodes: Barcodes,
    tally: Tally,
}

impl Inventory {
    /// Starts with nothing scanned.
    pub fn new(shelf: Arc<ShelfList>, scope: Scope) -> Result<Self, ScopeError> {
        let area = Area::of(&scope, &shelf)?;
        let within = area.items(&scope, &shelf)?;
        let mut inventory = Self::start(shelf, scope, area, within);
        inventory.judge();
        Ok(inventory)
    }

    fn start(shelf: Arc<ShelfList>, scope: Scope, area: Area, within: Vec<Range<usize>>) -> Self {
        Self {
            area,
            is_latest: scope.walked,
            scope,
            within,
            expected: Vec::new(),
            marks: shelf.items.iter().map(|item| Mark::unseen(item.state)).collect(),
            dates: vec![0; shelf.items.len()],
            is_touched: vec![false; shelf.items.len().div_ceil(BLOCK)],
            shelf,
            details: HashMap::new(),
            taken: 0,
            values: HashMap::new(),
            walks: Walks::default(),
            walks_with: HashMap::new(),
            rows: Vec::new(),
            families: Families::default(),
            open: BTreeSet::new(),
            behind_unread: Vec::new(),
            barcodes: Barcodes::default(),
            tally: Tally::default(),
        }
    }

    /// Forgets all scans. From now on the latest walk decides, whatever the scope.
    fn restart(&mut self) {
        let fresh = Self::start(self.shelf.clone(), self.scope.clone(), self.area, self.within.clone());
        *self = Self { is_latest: true, values: std::mem::take(&mut self.values), ..fresh };
    }

    /// Takes in further scans of a list or a file, which count once [`Self::judge`] is called. The order of each
    /// source is judged by itself. A scan with no time counts as made at `undated`.
    pub fn take(&mut self, source: usize, scans: &[StoredScan], undated: Timestamp) {
        let found =
            |scan: &StoredScan| (!scan.code.is_label()).then(|| self.shelf.find_label(&scan.code.text));
        let found: Vec<_> = scans.iter().map(found).collect();
        for (scan, found) in scans.iter().zip(&found) {
            found.iter().for_each(|&found| self.barcodes.habits.note(&scan.code.text, found));
        }
        for (StoredScan { code, scanned_at, .. }, found) in scans.iter().zip(found) {
            let time = (!scanned_at.is_empty()).then(|| scanned_at.parse::<Timestamp>().ok()).flatten();
            let when = When {
                seconds: if self.is_latest { time.unwrap_or(undated).as_second() } else { 0 },
                number: self.taken,
                source,
                date: time.and_then(|time| time.as_second().try_into().ok()).unwrap_or(0),
            };
            self.taken += 1;
            match found.filter(|_| code.spot.is_none()) {
                Some(found) => self.barcodes.take(code, found, when),
                None => self.take_label(code, when),
            }
        }
    }

    /// Works out what the new scans change.
    pub fn judge(&mut self) {
        let scanned = self.identify_barcodes();
        let mut rows = self.merge_rows();
        if !scanned.is_empty() && !self.rows.is_empty() {
            self.families.changed.extend(scanned.iter().map(|&item| family_of(item, &self.shelf)));
            rows.extend(self.rows_near(&scanned));
        }
        rows.into_iter().for_each(|row| self.judge_row(row));
        let shared = self.share_items();
        self.judge_barcodes();
        shared.iter().for_each(|value| self.doubt_copies(value));
        self.mark_unread();
        self.expected = self.expected_items();
        let spare = std::mem::take(&mut self.tally);
        self.tally = self.count(spare);
    }

    /// The rows for which new barcodes may matter: those that stand round their items, and the one walked last.
    fn rows_near(&self, items: &BTreeSet<usize>) -> Vec<usize> {
        let holds = |range: &Range<usize>| items.range(range.clone()).next().is_some();
        let passed =
            self.rows.iter().enumerate().filter(|(_, row)| row.kept.values().any(|kept| holds(&kept.0)));
        let doubts = self.open.iter().filter(|&&(row, index)| {
            self.rows[row].books.get(index).is_some_and(|book| book.belongs.iter().any(holds))
        });
        let last = self.walks.all.last().map(|walk| walk.row);
        passed.map(|(number, _)| number).chain(doubts.map(|id| id.0)).chain(last).collect()
    }

    /// Brings an item's status up to date with how it was seen.
    fn remark(&mut self, item: usize) {
        let (mark, scanned) = (self.marks[item], self.barcodes.items.get(&item));
        let detail = self.details.get(&item).copied().unwrap_or_default();
        let status = match mark.order() {
            Some(_) => self.status_if_seen(item),
            None => Mark::unseen(self.shelf.items[item].state).status,
        };
        let is_put_right = mark.order() == Some(Order::Done)
            || detail.past == Some(Past::PutRight)
            || (mark.order() == Some(Order::Kept) && scanned.is_some_and(|it| it.was_misplaced));
        let labelled = detail.book.and_then(|(row, index)| self.rows[row].books.get(index));
        self.dates[item] = labelled.map(|it| it.last.date).max(scanned.map(|it| it.last.date)).unwrap_or(0);
        self.is_touched[item / BLOCK] = true;
        self.marks[item] = Mark { status, is_put_right, ..mark };
    }

    fn status_if_seen(&self, item: usize) -> Status {
        let order = self.marks[item].order().unwrap_or_default();
        match self.shelf.items[item].state {
            State::Gone => Status::NeedsUpdate,
            State::OnLoan => Status::NeedsCheckIn,
            _ if order == Order::Done => Status::Found,
            _ if self.belongs_elsewhere(item) || order.is_foreign() => Status::WrongLocation,
            _ if order.moves() || self.is_out_of_bounds(item) => Status::OutOfOrder,
            _ => Status::Found,
        }
    }

    /// How each of some items stands, in this order. `shelves` are sequences that are known to be walked here.
    fn orders(&self, items: &[Option<usize>], shelves: &[u32]) -> Vec<Order> {
        let mut orders = vec![Order::Unplaced; items.len()];
        let mut runs = BTreeMap::<u32, Vec<(usize, usize)>>::new();
        for (at, item) in items.iter().enumerate().filter_map(|(at, item)| Some((at, (*item)?))) {
            let place = self.shelf.places[item];
            if self.is_out_of_bounds(item) {
                orders[at] = Order::Moves;
            } else if place.rank.is_some() && !self.belongs_elsewhere(item) {
                runs.entry(place.sequence).or_default().push((at, item));
            }
        }
        let is_here = |run: &[(usize, usize)]| self.area.has(self.shelf.sequence_of(run[0].1));
        let is_shelf = |run: &&Vec<(usize, usize)>| run.len() >= order::MIN_SHELF && is_here(run);
        let last_on_shelf = runs.values().filter(is_shelf).map(|run| run[run.len() - 1].0).max();
        let has_strays = self.finds_strays() && (last_on_shelf.is_some() || !shelves.is_empty());
        for (sequence, run) in &runs {
            if has_strays && is_here(run) && !is_shelf(&run) && !shelves.contains(sequence) {
                for &(at, item) in run {
                    let is_last = last_on_shelf.is_none_or(|last| at > last);
                    let order = self.among_others(item);
                    orders[at] = if order == Order::Foreign && is_last { Order::MayBeForeign } else { order };
                }
                continue;
            }
            let ranked = |&(_, item): &(usize, usize)| order::Ranked {
                rank: self.shelf.places[item].rank.filter(|_| self.shelf.scheme != Scheme::None).unwrap_or(0)
                    as usize,
                leaving: matches!(self.shelf.items[item].state, State::OnLoan | State::Gone),
            };
            let moves = order::misplaced(&run.iter().map(ranked).collect::<Vec<_>>());
            let trailing = moves.iter().rev().take_while(|&&moves| moves).count();
            let settled = if trailing < order::HANDFUL { run.len() - trailing } else { run.len() };
            for (place, (&(at, _), moves)) in run.iter().zip(moves).enumerate() {
                orders[at] = match moves {
                    false => Order::Kept,
                    true if place < settled => Order::Moves,
                    true => Order::MayMove,
                };
            }
        }
        orders
    }

    /// Where the scans show which shelves are checked, they also show which books belong on others.
    fn finds_strays(&self) -> bool {
        self.scope.scanned_range || self.scope.walked
    }

    /// How an item stands among the books of another location.
    fn among_others(&self, item: usize) -> Order {
        let has_location = self.shelf.sequence_of(item).location.is_some();
        if self.finds_strays() && has_location { Order::Foreign } else { Order::Unplaced }
    }

    fn find_label(&self, text: &str) -> Match {
        self.barcodes.habits.settle(self.shelf.find_label(text))
    }

    /// The item that a scan names, and of several copies the first.
    fn find(&self, text: &str) -> Option<usize> {
        self.find_label(text).item()
    }

    pub fn shelf(&self) -> &Arc<ShelfList> {
        &self.shelf
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Whether the reports say how each book was seen.
    fn has_notes(&self) -> bool {
        self.scope.walked || !self.rows.is_empty()
    }

    /// Up to `most` items of any location: the one with this barcode, or else those whose call numbers begin with
    /// the query, and then those with every word in title or call number.
    pub fn search(&self, query: &str, most: usize) -> Vec<usize> {
        if let Some(item) = self.shelf.find(query) {
            return vec![item];
        }
        let (items, key) = (&self.shelf.items, spine_key(query));
        let sequences = self.shelf.sequences.iter().filter(|_| !key.is_empty());
        let classed =
            sequences.flat_map(|sequence| sequence.between(items, Some(query), Some(query)).take(most));
        let classed: Vec<_> =
            classed.filter(|&it| spine_key(&items[it].call_number).starts_with(&key)).take(most).collect();
        let query = Query::new(query);
        let matches = |item: &usize| {
            let Listed { title, call_number, volume, barcode, .. } = &items[*item];
            query.matches(&fold(&[&**title, call_number, volume, barcode].join(" ")))
                && !classed.contains(item)
        };
        classed.iter().copied().chain((0..items.len()).filter(matches)).take(most).collect()
    }

    /// The order that is checked, in words. Where locations differ, a few are named for each scheme.
    pub fn schemes(&self) -> String {
        const MOST_NAMED: usize = 3;
        if self.shelf.scheme != Scheme::Auto {
            return self.shelf.scheme.name().into();
        }
        let mut schemes = BTreeMap::<_, Vec<&str>>::new();
        for sequence in self.shelf.sequences.iter().filter(|sequence| self.area.has(sequence)) {
            if self.shelf.places[sequence.items.end - 1].rank.is_some() {
                let names = schemes.entry(sequence.collation.scheme().name()).or_default();
                let name =
                    sequence.location.map_or("no location", |location| &self.shelf.locations[location]);
                names.extend((names.len() <= MOST_NAMED && !names.contains(&name)).then_some(name));
            }
        }
        let describe = |(scheme, names): (&&str, &Vec<&str>)| match names.split_at_checked(MOST_NAMED) {
            _ if schemes.len() == 1 => scheme.to_string(),
            Some((first, [_])) => format!("{scheme} ({}, …)", first.join(", ")),
            _ => format!("{scheme} ({})", names.join(", ")),
        };
        if schemes.is_empty() {
            Scheme::None.name().into()
        } else {
            schemes.iter().map(describe).collect::<Vec<_>>().join("; ")
        }
    }

    /// Some items in blocks, each with whether any of it may have been seen.
    fn blocks(&self, items: Range<usize>) -> impl Iterator<Item = (Range<usize>, bool)> {
        let block = move |at: usize| {
            (items.start.max(at * BLOCK)..items.end.min((at + 1) * BLOCK), self.is_touched[at])
        };
        (items.start / BLOCK..items.end.div_ceil(BLOCK)).map(block)
    }

    fn is_expected(&self, item: usize) -> bool {
        holds(&self.expected, item)
    }

    fn belongs_elsewhere(&self, item: usize) -> bool {
        self.area.excludes(self.shelf.sequence_of(item))
    }

    fn is_out_of_bounds(&self, item: usize) -> bool {
        self.scope.has_bounds()
            && !self.scope.scanned_range
            && self.area.has(self.shelf.sequence_of(item))
            && self.shelf.places[item].rank.is_some()
            && !holds(&self.within, item)
    }
}

/// Whether one of some ranges, which are in rising order, has the item.
fn holds(ranges: &[Range<usize>], item: usize) -> bool {
    ranges.get(ranges.partition_point(|range| range.end <= item)).is_some_and(|range| range.contains(&item))
}
