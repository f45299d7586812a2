//! What may make a report wrong, beyond the shelf list's own warnings.

use std::fmt;

use super::sighting::Order;
use super::stretches::LONGEST_RUN;
use super::walks::Finding;
use super::{Inventory, Status};
use crate::inventory::shelf_list::{Field, Listed, Match, State, Warnings, is_code};
use crate::lists::text::{counted, excerpt};

/// In items: more than a shelf holds. An end of a scanned range that is this far from the rest may be a stray.
const LONG_GAP: usize = 50;
/// In scans. Fewer say nothing about the shelf list.
const TELLING_SCANS: usize = 3;

/// A column that holds most of the scans, where the one that was taken for the barcodes holds few.
#[derive(Clone, Debug)]
pub struct BetterColumn {
    /// From 0.
    pub index: usize,
    /// So many long codes are not in it by chance, as short numbers may be in a count of rows.
    pub is_sure: bool,
    name: String,
    held: usize,
    scans: usize,
}

impl fmt::Display for BetterColumn {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} holds {} of the {}", self.name, self.held, counted(self.scans, "scan"))
    }
}

impl Inventory {
    pub fn better_column(&self) -> Option<BetterColumn> {
        let unknown = &self.barcodes.unknown;
        let scans = self.barcodes.seen.len() + self.tally.seen.saturating_sub(self.barcodes.items.len());
        if 2 * unknown.len() <= scans {
            return None;
        }
        let (index, held) = self.shelf.spare_codes.holding(unknown.iter().map(|scan| &*scan.0))?;
        let codes = unknown.iter().filter(|scan| is_code(&scan.0)).count();
        let is_sure = held >= TELLING_SCANS && 2 * codes > unknown.len();
        (2 * held > scans).then(|| BetterColumn {
            index,
            is_sure,
            name: self.shelf.columns.name(index),
            held,
            scans,
        })
    }

    pub fn warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        self.doubt_column(&mut warnings);
        self.doubt_scope(&mut warnings);
        self.doubt_ends(&mut warnings);
        self.doubt_gaps(&mut warnings);
        self.doubt_scans(&mut warnings);
        self.doubt_rows(&mut warnings);
        warnings
    }

    fn doubt_column(&self, warnings: &mut Warnings) {
        let (found, unknown, flag) =
            (self.seen_items().count(), self.tally.count(Status::Unknown), Field::Barcode.flag());
        if let Some(better) = self.better_column() {
            warnings
                .add(|| format!("few scans are among its barcodes, but {better}. Choose that with {flag}"));
        } else if unknown >= TELLING_SCANS && unknown > 4 * found {
            let scans = found + unknown;
            warnings.add(|| {
                format!(
                    "it has only {found} of the {scans} scans. Check that it is the list of these shelves"
                )
            });
        }
    }

    fn doubt_scope(&self, warnings: &mut Warnings) {
        let shelf = &self.shelf;
        for (field, _) in self.scope.places() {
            let (names, plural) = match field {
                Field::Branch => (&shelf.branches, "branches"),
                _ => (&shelf.locations, "locations"),
            };
            if names.is_empty() {
                warnings.add(|| format!("it names no {plural}, so every item counts"));
            }
        }
        let mut branches: Vec<_> =
            self.expected.iter().filter_map(|items| shelf.sequence_of(items.start).branch).collect();
        branches.dedup();
        if let [first, second, ..] = branches[..] {
            let (count, first, second) = (branches.len(), &shelf.branches[first], &shelf.branches[second]);
            warnings.add(|| {
                format!("the items of {count} branches count, such as {first:?} and {second:?}. Choose one with --branch")
            });
        }
        if self.scope.walked && !shelf.has_order() {
            warnings.add(|| "it has no call numbers to tell what was walked, so every item counts".into());
        }
        if self.scope.scanned_range && self.expected.is_empty() && self.taken > 0 {
            warnings
                .add(|| "no scanned book from here has a call number, so the scanned range is empty".into());
        }
    }

    fn doubt_ends(&self, warnings: &mut Warnings) {
        for stretch in self.expected.iter().filter(|_| self.scope.scanned_range) {
            let is_in_order = |item: &usize| self.marks[*item].order() == Some(Order::Kept);
            let seen: Vec<_> = stretch.clone().filter(is_in_order).collect();
            let [first, second, .., last_but_one, last] = seen[..] else { continue };
            for (end, next) in [(first, second), (last, last_but_one)] {
                let (gap, name) = (end.abs_diff(next) - 1, self.shelf.items[end].shelf_mark());
                if gap > LONG_GAP.max(last_but_one - second) {
                    warnings.add(|| {
                        format!("{name} ends the scanned range, but {gap} unscanned items lie before the next book. If it is a stray, use --from and --to")
                    });
                }
            }
        }
    }

    fn doubt_gaps(&self, warnings: &mut Warnings) {
        for stretch in self.expected.iter().filter(|_| self.scope.scanned_range) {
            for pair in self.walked_stretches(std::slice::from_ref(stretch)).windows(2) {
                let [from, to] =
                    [pair[0].end - 1, pair[1].start].map(|item| self.shelf.items[item].shelf_mark());
                warnings.add(|| {
                    format!("more than {LONGEST_RUN} books between {from} and {to} were not seen, and count as missing. If those shelves were not checked, use --walked")
                });
            }
        }
    }

    fn doubt_scans(&self, warnings: &mut Warnings) {
        for ((_, left), (_, right)) in self.books().zip(self.books().skip(1)) {
            let (Finding::Item(_), Finding::Item(item)) = (left.finding, right.finding) else { continue };
            if left.key().is_none() || left.key() != right.key() || left.walk == right.walk {
                continue;
            }
            let mark = self.shelf.items[item].shelf_mark();
            warnings.add(|| {
                format!("{mark} ends one picture and starts the next. It was counted as different copies, but may be one book")
            });
        }
        if let Some((text, item)) = self.barcodes.other_forms.first() {
            let Listed { row, barcode, .. } = &self.shelf.items[*item];
            let (scans, text) = (counted(self.barcodes.other_forms.len(), "scan"), excerpt(text));
            warnings.add(|| format!("it has {scans} in another form: row {row} has {barcode} for {text}"));
        }
        for (text, _) in &self.barcodes.unknown {
            if let Match::Doubtful(item) = self.find_label(text)
                && self.marks[item].order().is_none()
            {
                let Listed { row, barcode, .. } = &self.shelf.items[item];
                warnings.add(|| {
                    format!("row {row} has {barcode}, which may be short for the unknown scan {text}")
                });
            }
        }
        for item in self.seen_items().filter(|&item| self.marks[item].status == Status::Found) {
            if let Listed { row, barcode, system_status, state: State::Away | State::Unavailable, .. } =
                &self.shelf.items[item]
            {
                warnings
                    .add(|| format!("{barcode} is on the shelf, but row {row} has it as {system_status:?}"));
            }
        }
    }

    /// Rows that lack what would say whether they belong on these shelves.
    fn doubt_rows(&self, warnings: &mut Warnings) {
        let has_stretch = self.scope.has_bounds()
            || self.scope.scanned_range
            || (self.scope.walked && self.shelf.has_order());
        for sequence in self.shelf.sequences.iter().filter(|sequence| !self.area.excludes(sequence)) {
            let lack = match self.area.has(sequence) {
                true if has_stretch => "call number",
                true => continue,
                false if self.area.location.is_some() && sequence.location.is_none() => "location",
                false => "branch",
            };
            let lacks = |&item: &usize| !self.area.has(sequence) || self.shelf.places[item].rank.is_none();
            for item in
                sequence.items.clone().take_while(lacks).filter(|&item| self.marks[item].order().is_none())
            {
                let row = self.shelf.items[item].row;
                warnings.add(|| format!("row {row} has no {lack}, so it is not counted as missing"));
            }
        }
    }
}
