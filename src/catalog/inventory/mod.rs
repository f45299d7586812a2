//! Scans held against a shelf list: what is there, what is not, and what stands in the wrong place.

mod order;
mod report;
mod stocktake;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use report::Destination;
pub use report::{Line, ReportFormat, Status};
pub use stocktake::Stocktake;

use super::code::{Code, isbn10, match_key};
use super::shelf::{Listed, ShelfList, Warnings};
use super::text::{Query, fold, is_digits};

/// In books: how far along the list a landmark for a misplaced book is looked for.
const LANDMARK_REACH: usize = 10;

/// A location that the shelf list never mentions, which is most likely a slip.
#[derive(Debug, thiserror::Error)]
#[error("The shelf list has no location {name:?}. It has {known:?}.")]
pub struct UnknownLocation {
    name: String,
    known: Vec<String>,
}

/// The state of a stocktake. Items are named by their places in the shelf list.
pub struct Inventory {
    shelf: Arc<ShelfList>,
    location: Option<usize>,
    scanned: Vec<bool>,
    /// The items whose order counts, as first scanned, by walk and location.
    runs: HashMap<(usize, Option<usize>), Vec<usize>>,
    /// The items that must move, and whether that is provisional.
    misplaced: HashMap<usize, bool>,
    elsewhere: Vec<usize>,
    unknown: Vec<String>,
    unknown_keys: HashSet<String>,
}

impl Inventory {
    /// Starts with nothing scanned. A list that names no locations is all in the one asked for.
    pub fn new(shelf: Arc<ShelfList>, location: Option<&str>) -> Result<Self, UnknownLocation> {
        /// More locations than this would bury the message.
        const MOST_NAMED: usize = 30;
        let find = |name: &str| {
            let known = || shelf.locations.iter().take(MOST_NAMED).cloned().collect();
            shelf.location(name).ok_or_else(|| UnknownLocation { name: name.to_owned(), known: known() })
        };
        let location = location.filter(|_| !shelf.locations.is_empty()).map(find).transpose()?;
        Ok(Self::at(shelf, location))
    }

    fn at(shelf: Arc<ShelfList>, location: Option<usize>) -> Self {
        Self {
            location,
            scanned: vec![false; shelf.items.len()],
            shelf,
            runs: HashMap::new(),
            misplaced: HashMap::new(),
            elsewhere: Vec::new(),
            unknown: Vec::new(),
            unknown_keys: HashSet::new(),
        }
    }

    pub fn shelf(&self) -> &Arc<ShelfList> {
        &self.shelf
    }

    pub fn location(&self) -> Option<&str> {
        self.location.map(|location| self.shelf.locations[location].as_str())
    }

    /// Adds scans to the end of a walk: one person's scans, whose order is judged apart from the others'.
    /// Only a book's first scan counts, so going back over a shelf changes nothing.
    pub fn add<'a>(&mut self, walk: usize, scans: impl IntoIterator<Item = &'a str>) {
        let mut grown = HashSet::new();
        for text in scans {
            let Some(item) = self.shelf.find(text) else {
                if self.unknown_keys.insert(match_key(text)) {
                    self.unknown.push(text.to_owned());
                }
                continue;
            };
            if std::mem::replace(&mut self.scanned[item], true) {
                continue;
            }
            let place = self.shelf.places[item];
            if !self.is_here(item) {
                self.elsewhere.push(item);
            }
            if place.rank.is_some() && !self.belongs_elsewhere(item) {
                self.runs.entry((walk, place.location)).or_default().push(item);
                grown.insert((walk, place.location));
            }
        }
        grown.into_iter().for_each(|run| self.judge_order(run));
    }

    /// The report: this location in shelf order, then books from elsewhere, then unknown scans.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let listed = self.reported().map(|item| self.item_line(item));
        listed.chain(self.unknown.iter().map(|text| unknown_line(text)))
    }

    /// The listed items that the report has, in its order.
    fn reported(&self) -> impl Iterator<Item = usize> {
        (0..self.scanned.len()).filter(|&item| self.is_here(item)).chain(self.elsewhere.iter().copied())
    }

    /// The line for a value in view, which is there whether or not its scan has been added yet.
    pub fn line_in_view<'a>(&'a self, text: &'a str) -> Line<'a> {
        match self.shelf.find(text) {
            Some(item) => Line { status: self.status_if_seen(item), ..self.item_line(item) },
            None => unknown_line(text),
        }
    }

    /// Whether a listed book's scan has been added, so that its place on the shelf has been judged.
    pub fn has_scanned(&self, text: &str) -> bool {
        self.shelf.find(text).is_some_and(|item| self.scanned[item])
    }

    pub fn item_line(&self, item: usize) -> Line<'_> {
        let (listed, status) = (&self.shelf.items[item], self.status(item));
        let misplaced = self.misplaced.get(&item).filter(|_| self.scanned[item]);
        Line {
            barcode: &listed.barcode,
            status,
            listed: Some(listed),
            destination: misplaced.map(|_| self.destination(item)),
            provisional: status == Status::OutOfOrder && misplaced == Some(&true),
        }
    }

    fn status(&self, item: usize) -> Status {
        match (self.scanned[item], self.is_due(item)) {
            (true, _) => self.status_if_seen(item),
            (false, true) => Status::OnLoan,
            (false, false) => Status::Missing,
        }
    }

    pub fn counts(&self) -> [(Status, usize); Status::ALL.len()] {
        let mut counts = Status::ALL.map(|status| (status, 0));
        self.reported().for_each(|item| counts[self.status(item) as usize].1 += 1);
        counts[Status::Unknown as usize].1 = self.unknown.len();
        counts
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
            let Listed { title, call_number, barcode, .. } = &self.shelf.items[*item];
            query.matches(&fold(&[&**title, call_number, barcode].join(" ")))
        };
        (0..self.scanned.len()).filter(matches).take(most).collect()
    }

    /// What may make the report wrong, beyond the shelf list's own warnings.
    pub fn warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        for text in &self.unknown {
            let item = self.find_without_zeros(text).filter(|&item| !self.scanned[item]);
            if let Some(Listed { row, barcode, .. }) = item.map(|item| &self.shelf.items[item]) {
                warnings.add(|| {
                    format!("row {row} has {barcode}, and {text} was scanned: a spreadsheet may have dropped the zeros")
                });
            }
        }
        if self.location.is_some() {
            let unplaced = (0..self.scanned.len())
                .filter(|&i| self.shelf.places[i].location.is_none() && !self.scanned[i]);
            for row in unplaced.map(|item| self.shelf.items[item].row) {
                warnings.add(|| format!("row {row} has no location, so it is not counted as missing"));
            }
        }
        warnings
    }

    /// The item that a scan would be if a spreadsheet had taken its barcode, or its ISBN-10, for a number.
    fn find_without_zeros(&self, text: &str) -> Option<usize> {
        let ten_digits = Code::typed(text).isbn13().and_then(|isbn| isbn10(&isbn));
        let number = ten_digits.as_deref().unwrap_or(text);
        self.shelf.find(number.strip_prefix('0').filter(|rest| is_digits(rest))?.trim_start_matches('0'))
    }

    fn is_here(&self, item: usize) -> bool {
        self.location.is_none() || self.shelf.places[item].location == self.location
    }

    fn belongs_elsewhere(&self, item: usize) -> bool {
        !self.is_here(item) && self.shelf.places[item].location.is_some()
    }

    fn is_due(&self, item: usize) -> bool {
        !self.shelf.items[item].due.is_empty()
    }

    fn status_if_seen(&self, item: usize) -> Status {
        if self.is_due(item) {
            Status::NeedsCheckIn
        } else if self.belongs_elsewhere(item) {
            Status::WrongLocation
        } else if self.misplaced.contains_key(&item) {
            Status::OutOfOrder
        } else {
            Status::Found
        }
    }

    fn judge_order(&mut self, run: (usize, Option<usize>)) {
        let run = &self.runs[&run];
        let book = |&item: &usize| order::Book {
            rank: self.shelf.places[item].rank.unwrap_or(0),
            leaving: self.is_due(item),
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

    /// Between two books that were seen, unseen ones are missing and no use as landmarks. Anywhere else
    /// the walk has not passed yet, and the list is all there is to go by.
    fn destination(&self, item: usize) -> Destination<'_> {
        let places = &self.shelf.places;
        let is_beside =
            |&other: &usize| places[other].location == places[item].location && places[other].rank.is_some();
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

fn unknown_line(barcode: &str) -> Line<'_> {
    Line { barcode, status: Status::Unknown, listed: None, destination: None, provisional: false }
}
