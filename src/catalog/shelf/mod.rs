//! Shelf lists and files of scans, read as people really save them.

mod call_number;
mod cell;
mod decode;
mod delimited;
mod error;
mod file;
mod header;
mod scans;
mod table;
#[cfg(test)]
mod tests;
mod workbook;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use call_number::Keys;
pub use error::{ShelfError, Warnings};
use file::{read_file, read_table};
use header::Field;
pub use scans::read_scans;
use table::{Row, Table};

use super::code::match_key;
use super::text::{excerpt, fold};

/// In bytes: four times a list of half a million items.
const MAX_BYTES: usize = 256 << 20;
/// More than the million rows that a spreadsheet holds.
const MAX_ROWS: usize = 2_000_000;
/// Cells further right are not read. The widest library exports have about a hundred.
const MAX_COLUMNS: usize = 1000;
/// The header is looked for in this many rows, which leaves room for a report's title block.
const HEAD_ROWS: usize = 50;

/// What the user says about a file, where it cannot be told from the file.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Layout {
    /// For each `Field`: a header, or a column's number from 1.
    pub columns: [Option<String>; 5],
    pub encoding: Option<String>,
    pub sheet: Option<String>,
}

impl Layout {
    fn column(&self, field: Field) -> Option<&str> {
        self.columns[field as usize].as_deref()
    }

    /// The column's place from 0, if it was chosen by number.
    fn number(&self, field: Field) -> Option<usize> {
        self.column(field)?.trim().parse::<usize>().ok()?.checked_sub(1)
    }
}

/// A row of a shelf list. A field that the row lacks is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    pub barcode: Box<str>,
    pub call_number: Box<str>,
    pub title: Box<str>,
    pub location: Box<str>,
    pub due: Box<str>,
    /// In the file, from 1.
    pub row: usize,
}

impl Listed {
    /// The title, or failing that the barcode.
    pub fn name(&self) -> &str {
        if self.title.is_empty() { &self.barcode } else { &self.title }
    }
}

/// Where an item stands.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// Into `ShelfList::locations`, unless the row names none.
    pub location: Option<usize>,
    /// Rises with the call number, and is equal for equal ones. `None` without a call number.
    pub rank: Option<usize>,
}

/// What the library system says is on the shelves: each barcode once, by location and then call number.
#[derive(Debug)]
pub struct ShelfList {
    pub items: Vec<Listed>,
    /// One for each item.
    pub places: Vec<Place>,
    pub locations: Vec<String>,
    pub warnings: Warnings,
    by_key: HashMap<Box<str>, usize>,
}

impl ShelfList {
    pub fn open(path: &Path, layout: &Layout) -> Result<Self, ShelfError> {
        // A statement of its own, so that the file's bytes are freed before the list is sorted.
        let table = read_table(&read_file(path)?, layout)?;
        Self::from_table(table)
    }

    #[cfg(test)]
    pub fn parse(bytes: &[u8], layout: &Layout) -> Result<Self, ShelfError> {
        Self::from_table(read_table(bytes, layout)?)
    }

    /// The place in `items` of a scanned value.
    pub fn find(&self, text: &str) -> Option<usize> {
        self.by_key.get(match_key(text).as_str()).copied()
    }

    /// The place in `locations` of a name, whatever its case.
    pub fn location(&self, name: &str) -> Option<usize> {
        let name = location_key(name);
        self.locations.iter().position(|location| location_key(location) == name)
    }

    fn from_table(table: Table) -> Result<Self, ShelfError> {
        let lacks_order = table.has(Field::Location) && !table.has(Field::CallNumber);
        let Table { mut items, mut warnings, .. } = table;
        if items.is_empty() {
            return Err(ShelfError::Empty);
        }
        if lacks_order {
            warnings.add(|| "no column is headed Call number, so the order of books is not checked".into());
        }
        let mut by_key = index(&mut items, &mut warnings);
        let (locations, located) = locations(&items);

        let keys = Keys::of(items.iter().map(|item| &*item.call_number));
        let mut order: Vec<_> = (0..items.len()).map(|i| (located[i], keys.get(i), i)).collect();
        order.sort_unstable();
        let (mut places, mut moved_to, mut rank) = (Vec::new(), vec![0; items.len()], 0);
        for (place, (location, key, item)) in order.iter().enumerate() {
            rank += usize::from(place > 0 && order[place - 1].1 != *key);
            places.push(Place { location: *location, rank: (!key.is_empty()).then_some(rank) });
            moved_to[*item] = place;
        }
        by_key.values_mut().for_each(|item| *item = moved_to[*item]);
        let mut unsorted: Vec<_> = items.into_iter().map(Some).collect();
        let items = order.into_iter().filter_map(|(.., item)| unsorted[item].take()).collect();
        Ok(Self { items, places, locations, warnings, by_key })
    }
}

/// Drops the later rows of a repeated barcode, and indexes the rest.
fn index(items: &mut Vec<Listed>, warnings: &mut Warnings) -> HashMap<Box<str>, usize> {
    let mut by_key = HashMap::with_capacity(items.len());
    let mut rows = Vec::with_capacity(items.len());
    items.retain(|item| match by_key.entry(match_key(&item.barcode).into_boxed_str()) {
        Entry::Vacant(entry) => {
            entry.insert(rows.len());
            rows.push(item.row);
            true
        }
        Entry::Occupied(entry) => {
            let (row, first) = (item.row, rows[*entry.get()]);
            warnings.add(|| {
                format!(
                    "row {row} repeats the barcode {} of row {first}, and was left out",
                    excerpt(&item.barcode)
                )
            });
            false
        }
    });
    by_key
}

/// The same for `Main  Stacks.` and `main stacks`.
fn location_key(name: &str) -> String {
    fold(name).trim_end().trim_end_matches(['.', ',', ';']).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The distinct locations as first spelt, and which of them each item has.
fn locations(items: &[Listed]) -> (Vec<String>, Vec<Option<usize>>) {
    let (mut names, mut known) = (Vec::new(), HashMap::new());
    let mut number = |name: &str| {
        *known.entry(location_key(name)).or_insert_with(|| {
            names.push(name.to_owned());
            names.len() - 1
        })
    };
    let located =
        items.iter().map(|item| (!item.location.is_empty()).then(|| number(&item.location))).collect();
    (names, located)
}
