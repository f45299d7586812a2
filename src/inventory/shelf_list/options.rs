//! What the user says about a shelf list, where the file does not tell.

use serde::{Deserialize, Serialize};

use crate::inventory::call_number::Scheme;

/// Something that an inventory wants to know of each item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Barcode,
    CallNumber,
    Title,
    Location,
    Due,
    Status,
    Branch,
    Volume,
    Copies,
}

impl Field {
    pub const ALL: [Self; 9] = [
        Self::Barcode,
        Self::CallNumber,
        Self::Title,
        Self::Location,
        Self::Due,
        Self::Status,
        Self::Branch,
        Self::Volume,
        Self::Copies,
    ];

    pub fn name(self) -> &'static str {
        ["barcode", "call number", "title", "location", "due date", "status", "branch", "volume", "copies"]
            [self as usize]
    }

    /// The flag that chooses its column.
    pub fn flag(self) -> String {
        format!("--{}-column", self.name().trim_end_matches(" date").replace(' ', "-"))
    }
}

/// In place of a column's name: the field is not read.
pub const NO_COLUMN: &str = "none";

/// Stored by field name: a field may be added, but never renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ShelfOptions {
    /// For the first five of `Field::ALL`. Stored settings have exactly five.
    columns: [Option<String>; 5],
    #[serde(skip_serializing_if = "is_default")]
    more_columns: [Option<String>; 4],
    pub encoding: Option<String>,
    pub sheet: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub scheme: Scheme,
    /// The file is one of scans, and no shelf list.
    #[serde(skip)]
    pub(super) holds_scans: bool,
    /// The file is a catalogue of books, whose rows are wanted as they are.
    #[serde(skip)]
    pub(super) holds_books: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl ShelfOptions {
    /// The user's choice: a header, a number from 1, or `NO_COLUMN`.
    pub fn column(&self, field: Field) -> Option<&str> {
        self.columns.iter().chain(&self.more_columns).nth(field as usize)?.as_deref()
    }

    /// With `None`, the column is found from the file.
    pub fn choose(&mut self, field: Field, column: Option<String>) {
        if let Some(choice) = self.columns.iter_mut().chain(&mut self.more_columns).nth(field as usize) {
            *choice = column;
        }
    }

    /// The column's place from 0, if it was chosen by number.
    pub(super) fn number(&self, field: Field) -> Option<usize> {
        self.column(field)?.trim().parse::<usize>().ok()?.checked_sub(1)
    }

    pub(super) fn is_off(&self, field: Field) -> bool {
        field != Field::Barcode && self.column(field).is_some_and(|name| name.eq_ignore_ascii_case(NO_COLUMN))
    }
}
