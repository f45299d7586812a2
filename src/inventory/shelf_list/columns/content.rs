//! What a column's cells show that it holds.

use std::collections::HashSet;

use crate::inventory::call_number::{is_call_number, is_volume};
use crate::inventory::shelf_list::state::State;
use crate::inventory::shelf_list::{Row, cell};
use crate::meaning::is_library_number;
use crate::meaning::isbn::isbn13;

/// A column's cells in the first rows of a file, without the blank ones.
pub struct Cells<'r> {
    filled: Vec<&'r str>,
    rows: usize,
}

impl<'r> Cells<'r> {
    /// `filled` are those of so many rows that are not blank.
    pub fn new(filled: Vec<&'r str>, rows: usize) -> Self {
        Self { filled, rows }
    }

    pub fn of(rows: &'r [Row], column: usize) -> Self {
        Self { filled: rows.iter().filter_map(|row| row.cell(column)).collect(), rows: rows.len() }
    }

    pub fn is_empty(&self) -> bool {
        self.filled.is_empty()
    }

    pub fn is_mostly_filled(&self) -> bool {
        !self.is_empty() && 2 * self.filled.len() >= self.rows
    }

    pub fn has(&self, text: &str) -> bool {
        self.filled.iter().any(|cell| cell.eq_ignore_ascii_case(text))
    }

    pub fn distinct(&self) -> HashSet<&'r str> {
        self.filled.iter().copied().collect()
    }

    /// Whether four in five pass the test. So does an empty column.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        5 * self.filled.iter().filter(|cell| test(cell)).count() >= 4 * self.filled.len()
    }

    pub fn are_yes_or_no(&self) -> bool {
        !self.is_empty() && self.filled.iter().all(|cell| cell::yes_or_no(cell).is_some())
    }

    pub fn are_labels(&self) -> bool {
        self.is_mostly_filled() && self.mostly(is_label)
    }

    pub fn are_codes(&self) -> bool {
        self.are_mostly_distinct() && self.mostly(is_code)
    }

    /// Also short numbers, such as accession numbers. Dates and prices are none.
    pub fn may_be_barcodes(&self) -> bool {
        let is_number =
            |cell: &str| cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains([' ', ':', ',']);
        self.are_mostly_distinct() && self.mostly(is_number)
    }

    fn are_mostly_distinct(&self) -> bool {
        self.is_mostly_filled() && 5 * self.distinct().len() >= 4 * self.filled.len()
    }

    /// Statuses in words or as codes, but not yes and no.
    pub fn may_be_statuses(&self) -> bool {
        let is_code = |cell: &str| cell.len() <= 2 && !cell.starts_with(|c: char| c.is_ascii_digit());
        let known = self.filled.iter().filter(|cell| State::of(cell).is_some() || is_code(cell)).count();
        let is_switch =
            self.are_yes_or_no() && self.filled.iter().all(|it| it.starts_with(char::is_uppercase));
        !is_switch && 2 * known >= self.filled.len()
    }

    pub fn are_call_numbers(&self) -> bool {
        self.is_mostly_filled() && self.mostly(is_call_number)
    }

    pub fn may_be_volumes(&self) -> bool {
        self.mostly(is_volume)
    }

    /// Notes also say "missing", but they are few, and do not say "available".
    pub fn are_statuses(&self) -> bool {
        /// A system has about this many statuses.
        const MOST_KINDS: usize = 30;
        let kinds = self.distinct();
        if !self.is_mostly_filled() || kinds.len() > MOST_KINDS {
            return false;
        }
        let states: Option<Vec<_>> = kinds.into_iter().map(State::of).collect();
        states.is_some_and(|states| {
            states.contains(&State::OnShelf)
                && states.iter().any(|state| matches!(state, State::OnLoan | State::Gone))
        })
    }
}

/// Whether a cell has the shape of a barcode: six or more digits, and perhaps a few letters.
pub fn is_code(cell: &str) -> bool {
    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    let is_plain = cell.len() <= digits + 4 && cell.bytes().all(|byte| byte.is_ascii_alphanumeric());
    digits >= 6 && (is_plain || isbn13(cell).is_some())
}

/// Whether it is the 14-digit label of a library's item.
pub fn is_label(cell: &str) -> bool {
    is_library_number(cell) && cell.starts_with('3')
}

/// The columns that could hold the barcodes. Library labels outrank other numbers.
pub fn code_columns(rows: &[Row]) -> Vec<usize> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let codes: Vec<_> = (0..width).filter(|&column| Cells::of(rows, column).are_codes()).collect();
    let labels: Vec<_> =
        codes.iter().copied().filter(|&column| Cells::of(rows, column).are_labels()).collect();
    if labels.is_empty() { codes } else { labels }
}
