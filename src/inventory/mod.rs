//! Scans compared with a shelf list: what is there, what is not, and what stands in the wrong place.

pub mod call_number;
mod doubts;
mod entry;
mod habits;
mod order;
mod overlap;
mod page;
mod report;
pub mod row;
mod scope;
pub mod shelf_list;
#[cfg(test)]
mod spine_tests;
mod spines;
mod stocktake;
#[cfg(test)]
mod system_tests;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

pub use doubts::BetterColumn;
use entry::Destination;
pub use entry::{Entry, Status};
use habits::Habits;
pub use report::ReportFormat;
use scope::Area;
pub use scope::{Scope, ScopeError};
use spines::Spines;
pub use stocktake::Stocktake;

use self::call_number::Scheme;
use self::shelf_list::{Listed, Match, Sequence, ShelfList, State};
use crate::lists::text::{Query, fold};
use crate::lists::{Code, match_key};

/// In books: how far along the list a landmark for a misplaced book is looked for.
const LANDMARK_REACH: usize = 10;

/// Something that stood on the shelf.
#[derive(Clone, Copy)]
enum Seen {
    Item(usize),
    /// Into `Inventory::unknown`.
    Unknown(usize),
    /// Into `Spines::unread`.
    Unread(usize),
}

/// The barcodes or the spine labels of a walk, which is one person's scans. The two come at different times, so
/// the order of each is judged by itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Run {
    walk: usize,
    is_labels: bool,
}

/// With a sequence of the shelf list.
type RunId = (Run, u32);

/// The state of a stocktake. Items are named by their places in the shelf list.
pub struct Inventory {
    shelf: Arc<ShelfList>,
    scope: Scope,
    area: Area,
    /// The items that should be on the shelves that are checked, in rising order.
    expected: Vec<Range<usize>>,
    scanned: Vec<bool>,
    /// In the order of first scans, each with its walk.
    seen: Vec<(usize, Seen)>,
    /// The items whose order counts, as first scanned.
    runs: BTreeMap<RunId, Vec<usize>>,
    /// The items that must move, and whether that is provisional.
    misplaced: HashMap<usize, bool>,
    /// With a scanned range and no location, the items that are too few to be a shelf of their own location.
    strays: HashSet<usize>,
    unknown: Vec<String>,
    unknown_keys: HashSet<String>,
    /// Scans that the list has in another form, with their items.
    other_forms: Vec<(String, usize)>,
    habits: Habits,
    /// None until a spine label is among the scans.
    spines: Option<Spines>,
}

impl Inventory {
    /// Starts with nothing scanned.
    pub fn new(shelf: Arc<ShelfList>, scope: Scope) -> Result<Self, ScopeError> {
        let area = Area::of(&scope, &shelf)?;
        let expected = area.items(&scope, &shelf)?;
        Ok(Self::start(shelf, scope, area, expected))
    }

    fn start(shelf: Arc<ShelfList>, scope: Scope, area: Area, expected: Vec<Range<usize>>) -> Self {
        Self {
            area,
            expected: if scope.scanned_range { Vec::new() } else { expected },
            scope,
            scanned: vec![false; shelf.items.len()],
            shelf,
            seen: Vec::new(),
            runs: BTreeMap::new(),
            misplaced: HashMap::new(),
            strays: HashSet::new(),
            unknown: Vec::new(),
            unknown_keys: HashSet::new(),
            other_forms: Vec::new(),
            habits: Habits::default(),
            spines: None,
        }
    }

    /// What they showed of the scanner's habits stays.
    fn forget_scans(&mut self) {
        let fresh = Self::start(self.shelf.clone(), self.scope.clone(), self.area, self.expected.clone());
        *self = Self { habits: std::mem::take(&mut self.habits), ..fresh };
    }

    /// Counts barcodes towards the habits. Returns whether earlier scans may now mean something else.
    fn learn<'a>(&mut self, scans: impl Iterator<Item = &'a Code>) -> bool {
        let before = self.habits.shown();
        for code in scans.filter(|code| !code.is_label()) {
            self.habits.note(&code.text, self.shelf.find_label(&code.text));
        }
        self.habits.shown() != before
    }

    fn find_label(&self, text: &str) -> Match {
        self.habits.settle(self.shelf.find_label(text))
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

    /// Adds barcodes to the end of a walk, whose order is judged apart from that of other walks. Only a book's first
    /// scan counts, so going back over a shelf changes nothing.
    pub fn add<'a>(&mut self, walk: usize, scans: impl IntoIterator<Item = &'a str>) {
        let (shelf, mut grown) = (self.shelf.clone(), HashSet::new());
        for text in scans {
            match self.find_label(text) {
                found @ (Match::Exact(first) | Match::OtherForm(first)) => {
                    if found == Match::OtherForm(first) && !self.scanned[first] {
                        self.other_forms.push((text.to_owned(), first));
                    }
                    grown.extend(self.see_one_of(walk, shelf.copies(first)));
                }
                _ if !self.unknown_keys.contains(&match_key(text)) => _ = self.see_unknown(walk, text),
                _ => {}
            }
        }
        self.judge(grown);
    }

    fn see_unknown(&mut self, walk: usize, text: &str) -> Seen {
        let seen = Seen::Unknown(self.unknown.len());
        self.seen.push((walk, seen));
        self.unknown.push(text.to_owned());
        self.unknown_keys.insert(match_key(text));
        seen
    }

    fn judge(&mut self, grown: HashSet<RunId>) {
        if self.shelf.scheme != Scheme::None {
            grown.into_iter().for_each(|run| self.judge_order(run));
        }
        if self.scope.scanned_range {
            self.follow_scanned_range();
        }
    }

    /// Notes that one of these copies stands next on the shelf, and returns the run that has grown.
    fn see_one_of(&mut self, walk: usize, copies: impl Iterator<Item = usize>) -> Option<RunId> {
        let item = self.likeliest(copies.filter(|&item| !self.scanned[item]), None, |_| false)?;
        self.see(Run { walk, is_labels: false }, item)
    }

    /// Of several copies, the one that most likely stands here, after the `previous` book.
    fn likeliest(
        &self,
        copies: impl Iterator<Item = usize>,
        previous: Option<usize>,
        has_barcode_scan: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        copies.min_by_key(|&item| {
            let own = self.shelf.places[item];
            let breaks_order = (previous.map(|previous| self.shelf.places[previous]))
                .is_some_and(|previous| own.sequence != previous.sequence || own.rank < previous.rank);
            let state = self.shelf.items[item].state;
            (self.belongs_elsewhere(item), breaks_order, !has_barcode_scan(item), state, item)
        })
    }

    fn see(&mut self, run: Run, item: usize) -> Option<RunId> {
        self.scanned[item] = true;
        self.seen.push((run.walk, Seen::Item(item)));
        let place = self.shelf.places[item];
        if place.rank.is_none() || self.belongs_elsewhere(item) {
            return None;
        }
        if self.is_out_of_bounds(item) {
            self.misplaced.insert(item, false);
            return None;
        }
        self.runs.entry((run, place.sequence)).or_default().push(item);
        Some((run, place.sequence))
    }

    /// The report: the expected items in shelf order, then books from elsewhere, then unknown scans. An unread
    /// label stands beside its neighbour.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        // The neighbour, whether the label comes after it, and the label. With no neighbour it comes last.
        let mut unread: Vec<_> = (self.unread().iter().zip(0..))
            .map(|(label, number)| (label.after.or(label.before), label.after.is_some(), number))
            .collect();
        unread.sort_unstable();
        let beside = move |item: Option<usize>, is_after: bool| -> Vec<_> {
            let from = unread.partition_point(|label| (label.0, label.1) < (item, is_after));
            let labels = unread[from..].iter().take_while(|label| (label.0, label.1) == (item, is_after));
            labels.map(|label| Seen::Unread(label.2)).collect()
        };
        let alone = beside(None, false);
        let listed = self.reported().flat_map(move |item| {
            beside(Some(item), false).into_iter().chain([Seen::Item(item)]).chain(beside(Some(item), true))
        });
        listed
            .chain((0..self.unknown.len()).map(Seen::Unknown))
            .chain(alone)
            .map(|seen| self.seen_entry(seen))
    }

    fn seen_entry(&self, seen: Seen) -> Entry<'_> {
        match seen {
            Seen::Item(item) => self.item_entry(item),
            Seen::Unknown(scan) => self.unknown_entry(scan),
            Seen::Unread(label) => self.unread_entry(label),
        }
    }

    /// The listed items that the report has, in its order.
    fn reported(&self) -> impl Iterator<Item = usize> {
        self.expected
            .iter()
            .cloned()
            .flatten()
            .chain(self.seen_items().filter(|&item| !self.is_expected(item)))
    }

    fn seen_items(&self) -> impl Iterator<Item = usize> {
        self.seen.iter().filter_map(|(_, seen)| if let Seen::Item(item) = seen { Some(*item) } else { None })
    }

    /// The entry for a value in view, which is there whether or not its scan has been added yet.
    pub fn entry_in_view<'a>(&'a self, text: &'a str) -> Entry<'a> {
        let Some(first) = self.find(text) else { return Entry::unknown(text) };
        let item = self.shelf.copies(first).find(|&item| self.scanned[item]).unwrap_or(first);
        self.entry(item, self.status_if_seen(item))
    }

    /// Whether a listed book's scan has been added, so that its place on the shelf has been judged.
    pub fn has_scanned(&self, text: &str) -> bool {
        self.find(text).is_some_and(|first| self.shelf.copies(first).any(|item| self.scanned[item]))
    }

    pub fn item_entry(&self, item: usize) -> Entry<'_> {
        self.with_labels(item, self.entry(item, self.status(item)))
    }

    fn entry(&self, item: usize, status: Status) -> Entry<'_> {
        let (listed, misplaced) = (&self.shelf.items[item], self.misplaced.get(&item));
        Entry {
            status,
            listed: Some(listed),
            destination: (misplaced.is_some() || status == Status::OutOfOrder)
                .then(|| self.destination(item)),
            provisional: status == Status::OutOfOrder && misplaced == Some(&true),
            names_branch: status == Status::WrongLocation
                && self.shelf.branches.len() > 1
                && (self.area.branch.is_none() || self.area.excludes_branch(self.shelf.sequence_of(item))),
            ..Entry::unknown(&listed.barcode)
        }
    }

    fn status(&self, item: usize) -> Status {
        match self.shelf.items[item].state {
            _ if self.scanned[item] => self.status_if_seen(item),
            State::OnShelf => Status::Missing,
            State::OnLoan => Status::OnLoan,
            State::Unavailable | State::Away | State::Gone => Status::NotExpected,
        }
    }

    fn status_if_seen(&self, item: usize) -> Status {
        match self.shelf.items[item].state {
            State::Gone => Status::NeedsUpdate,
            State::OnLoan => Status::NeedsCheckIn,
            _ if self.belongs_elsewhere(item) || self.strays.contains(&item) => Status::WrongLocation,
            _ if self.misplaced.contains_key(&item) || self.is_out_of_bounds(item) => Status::OutOfOrder,
            _ => Status::Found,
        }
    }

    pub fn counts(&self) -> [(Status, usize); Status::ALL.len()] {
        let mut counts = Status::ALL.map(|status| (status, 0));
        self.reported().for_each(|item| counts[self.status(item) as usize].1 += 1);
        counts[Status::Unknown as usize].1 = self.unknown.len();
        counts[Status::Unread as usize].1 = self.unread().len();
        counts
    }

    /// The counts that are not zero, in words.
    pub fn totals(&self) -> String {
        let counts = self.counts().into_iter().filter(|(_, count)| *count > 0);
        counts.map(|(status, count)| format!("{count} {}", status.name())).collect::<Vec<_>>().join(", ")
    }

    /// The items that must move, whatever is scanned next.
    pub fn surely_misplaced(&self) -> impl Iterator<Item = usize> {
        self.misplaced.iter().filter(|(_, provisional)| !**provisional).map(|(&item, _)| item)
    }

    /// Up to `most` items of any location with this barcode, or with every word in title or call number.
    pub fn search(&self, query: &str, most: usize) -> Vec<usize> {
        if let Some(item) = self.shelf.find(query) {
            return vec![item];
        }
        let query = Query::new(query);
        let matches = |item: &usize| {
            let Listed { title, call_number, volume, barcode, .. } = &self.shelf.items[*item];
            query.matches(&fold(&[&**title, call_number, volume, barcode].join(" ")))
        };
        (0..self.scanned.len()).filter(matches).take(most).collect()
    }

    /// The first and the last item of each stretch, unless whole locations are checked.
    pub fn stretches(&self) -> impl Iterator<Item = [&Listed; 2]> {
        let ends =
            |stretch: &Range<usize>| [&self.shelf.items[stretch.start], &self.shelf.items[stretch.end - 1]];
        self.expected.iter().filter(|_| self.scope.scanned_range || self.scope.has_bounds()).map(ends)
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

    fn is_expected(&self, item: usize) -> bool {
        let stretch = self.expected.partition_point(|stretch| stretch.end <= item);
        self.expected.get(stretch).is_some_and(|stretch| stretch.contains(&item))
    }

    fn belongs_elsewhere(&self, item: usize) -> bool {
        self.area.excludes(self.shelf.sequence_of(item))
    }

    fn is_out_of_bounds(&self, item: usize) -> bool {
        self.scope.has_bounds()
            && !self.scope.scanned_range
            && self.area.has(self.shelf.sequence_of(item))
            && self.shelf.places[item].rank.is_some()
            && !self.is_expected(item)
    }

    fn judge_order(&mut self, run: RunId) {
        let run = &self.runs[&run];
        let book = |&item: &usize| order::Ranked {
            rank: self.shelf.places[item].rank.unwrap_or(0) as usize,
            leaving: matches!(self.shelf.items[item].state, State::OnLoan | State::Gone),
        };
        let moves = order::misplaced(&run.iter().map(book).collect::<Vec<_>>());
        let trailing = moves.iter().rev().take_while(|&&moves| moves).count();
        let settled = if trailing < order::HANDFUL { run.len() - trailing } else { run.len() };
        for (place, (&item, moves)) in run.iter().zip(moves).enumerate() {
            if moves {
                self.misplaced.insert(item, place >= settled);
            } else {
                self.misplaced.remove(&item);
            }
        }
    }

    /// Each run gives a stretch, so that the shelves between two people's bays are not expected.
    fn follow_scanned_range(&mut self) {
        let (places, mut stretches) = (&self.shelf.places, Vec::new());
        let is_shelf = |run: &Vec<usize>| run.len() >= order::MIN_SHELF;
        let is_here = |sequence: u32| self.area.has(&self.shelf.sequences[sequence as usize]);
        let runs = || self.runs.iter().filter(|((_, sequence), _)| is_here(*sequence));
        let with_shelf: HashSet<_> =
            runs().filter(|(_, run)| is_shelf(run)).map(|((run, _), _)| run.walk).collect();
        self.strays.clear();
        for (&(Run { walk, is_labels }, sequence), run) in runs() {
            let Sequence { items, location, .. } = &self.shelf.sequences[sequence as usize];
            let other_kind = self.runs.get(&(Run { walk, is_labels: !is_labels }, sequence));
            if !is_shelf(run) && with_shelf.contains(&walk) && !other_kind.is_some_and(is_shelf) {
                self.strays.extend(run.iter().filter(|_| location.is_some()));
                continue;
            }
            let ranks = || {
                run.iter().filter(|item| !self.misplaced.contains_key(item)).map(|&item| places[item].rank)
            };
            let (Some(first), Some(last)) = (ranks().min(), ranks().max()) else { continue };
            let own = &places[items.clone()];
            let [start, end] = [
                own.partition_point(|place| place.rank < first),
                own.partition_point(|place| place.rank <= last),
            ];
            stretches.push(items.start + start..items.start + end);
        }
        stretches.sort_by_key(|stretch| stretch.start);
        stretches.dedup_by(|later, earlier| {
            let overlaps = later.start < earlier.end;
            if overlaps {
                earlier.end = earlier.end.max(later.end);
            }
            overlaps
        });
        self.expected = stretches;
    }

    /// Between two books that were seen, the unseen ones are missing, and no use as landmarks. Where the walk
    /// has not passed yet, the list is all that is known.
    fn destination(&self, item: usize) -> Destination<'_> {
        let places = &self.shelf.places;
        let is_beside =
            |&other: &usize| places[other].sequence == places[item].sequence && places[other].rank.is_some();
        let sides: [Vec<usize>; 2] = [
            (0..item).rev().take(LANDMARK_REACH).take_while(is_beside).collect(),
            (item + 1..places.len()).take(LANDMARK_REACH).take_while(is_beside).collect(),
        ];
        let is_passed =
            sides.iter().all(|side| side.iter().any(|&other| self.status(other) == Status::Found));
        let is_landmark = |other: &&usize| match self.status(**other) {
            Status::Found => true,
            Status::Missing => !is_passed,
            _ => false,
        };
        let [after, before] = sides.map(|side| {
            side.iter().find(is_landmark).or(side.first()).map(|&other| &self.shelf.items[other])
        });
        Destination { after, before }
    }
}
