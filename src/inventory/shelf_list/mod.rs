//! Shelf lists and files of scans, read as library systems and people really save them.
//!
//! A file gives rows (`file`), the first rows give the columns (`columns`), each row gives an item (`item`),
//! and the items are put in shelf order (`sequence`).

mod cell;
mod columns;
mod decode;
mod delimited;
mod error;
mod file;
mod index;
mod item;
mod labels;
mod marc;
mod opendocument;
mod options;
mod picks;
mod quoting;
mod scans;
mod sequence;
mod spare_codes;
mod spines;
mod state;
mod table;
#[cfg(test)]
mod tests;
mod wording;
mod workbook;
mod xml;

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use columns::Columns;
pub use columns::is_code;
pub use error::{ShelfError, Warnings};
use file::{read_file, read_table};
use index::Index;
pub use item::Listed;
use labels::Labels;
pub use labels::{Habit, Match};
pub use options::{Field, NO_COLUMN, ShelfOptions};
pub use picks::{Pick, read_picks};
pub use scans::{ScanFile, read_catalogue};
pub use sequence::{Sequence, Slot};
use spare_codes::SpareCodes;
pub use spines::{Copies, hash, spine_key};
pub use state::State;
use table::{Row, Table};

use super::call_number::Scheme;
use crate::lists::text::fold;

/// In bytes: four times a list of half a million items.
const MAX_BYTES: usize = 256 << 20;
/// More than the million rows that a spreadsheet holds.
const MAX_ROWS: usize = 2_000_000;
/// Cells further right are not read. The widest library exports have about a hundred.
const MAX_COLUMNS: usize = 1000;

/// What the library system says is on the shelves, by branch, location and call number.
#[derive(Debug)]
pub struct ShelfList {
    pub items: Vec<Listed>,
    /// One for each item.
    pub places: Vec<Slot>,
    pub sequences: Vec<Sequence>,
    /// As first spelt.
    pub locations: Vec<String>,
    pub branches: Vec<String>,
    pub columns: Columns,
    /// As it was asked for.
    pub scheme: Scheme,
    pub warnings: Warnings,
    pub spare_codes: SpareCodes,
    labels: Labels,
    /// For an item with further copies of the same barcode, the next one.
    next_copy: HashMap<usize, usize>,
    /// Each item with the hash of its call number, sorted. Made when the first spine label is looked up.
    by_call_number: OnceLock<Vec<(u64, u32)>>,
    /// What was found for labels that very many items share, such as `FIC`.
    crowds: Mutex<HashMap<String, Copies>>,
}

impl ShelfList {
    /// `wanted` has the location and the branch that will be checked. Systems disagree on what to call the two,
    /// so a name that is not in the usual column is looked for in the other columns of places.
    pub fn open(path: &Path, options: &ShelfOptions, wanted: &[(Field, &str)]) -> Result<Self, ShelfError> {
        Self::read(read_file(path)?, options, wanted)
    }

    pub fn parse(bytes: &[u8], options: &ShelfOptions) -> Result<Self, ShelfError> {
        Self::read(bytes.to_vec(), options, &[])
    }

    fn read(bytes: Vec<u8>, options: &ShelfOptions, wanted: &[(Field, &str)]) -> Result<Self, ShelfError> {
        let mut table = read_table(&bytes, options)?;
        let (mut revised, mut reasons) = (options.clone(), Vec::new());
        for &(field, name) in wanted.iter().filter(|(field, _)| options.column(*field).is_none()) {
            let is_read = |column| table.columns.of(field).iter().any(|read| read.index == column);
            let columns = table.columns_with_place(name);
            if let Some(&column) = columns.first().filter(|_| !columns.iter().copied().any(is_read)) {
                revised.choose(field, Some((column + 1).to_string()));
                let (column, field) = (table.columns.name(column), field.name());
                reasons.push(format!(
                    "{column:?} was taken for the {field}, since that is where {name:?} stands"
                ));
            }
        }
        if !reasons.is_empty() {
            drop(table);
            table = read_table(&bytes, &revised)?;
            reasons.into_iter().for_each(|reason| table.warnings.add_first(reason));
        }
        // Sorting needs the room.
        drop(bytes);
        Self::from_table(table, options.scheme)
    }

    /// The item that a value names, and of several copies the first. For a search: an inventory is stricter.
    pub fn find(&self, text: &str) -> Option<usize> {
        self.find_label(text).item()
    }

    pub fn find_label(&self, text: &str) -> Match {
        self.labels.find(text, &self.items)
    }

    /// This item and the later ones with its barcode.
    pub fn copies(&self, first: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(first), |item| self.next_copy.get(item).copied())
    }

    /// Whether its items have an order on the shelf.
    pub fn has_order(&self) -> bool {
        self.columns.has(Field::CallNumber) || self.scheme == Scheme::List
    }

    pub fn sequence_of(&self, item: usize) -> &Sequence {
        &self.sequences[self.places[item].sequence as usize]
    }

    /// This item and those that may stand on either side of it, such as its copies.
    pub fn equals(&self, item: usize) -> Range<usize> {
        let (rank, items) = (self.places[item].rank, &self.sequence_of(item).items);
        let own = &self.places[items.clone()];
        items.start + own.partition_point(|it| it.rank < rank)
            ..items.start + own.partition_point(|it| it.rank <= rank)
    }

    fn from_table(table: Table, scheme: Scheme) -> Result<Self, ShelfError> {
        let Table { mut items, mut warnings, columns, more_barcodes, sort_keys, spare_codes, .. } = table;
        if items.is_empty() {
            return Err(ShelfError::Empty);
        }
        if columns.has(Field::Location)
            && !columns.has(Field::CallNumber)
            && !matches!(scheme, Scheme::List | Scheme::None)
        {
            warnings.add(|| "no column is headed Call number, so the order of books is not checked".into());
        }
        let mut index = Index::of(&mut items, columns.has(Field::Copies), &mut warnings)?;
        index.add_barcodes(more_barcodes, &items, &mut warnings);
        let sort_key = |item: usize| sort_keys.as_ref().map(|keys| keys.get(index.origins[item] as usize));
        let sequence::Shelves { places, sequences, locations, branches, moved_to } =
            sequence::arrange(&mut items, scheme, sort_key);

        index.by_key.values_mut().for_each(|item| *item = moved_to[*item as usize]);
        let labels = Labels::new(index.by_key);
        let moved = |item: usize| moved_to[item] as usize;
        let next_copy = index.next_copy.into_iter().map(|(item, next)| (moved(item), moved(next))).collect();
        Ok(Self {
            items,
            places,
            sequences,
            locations,
            branches,
            columns,
            scheme,
            warnings,
            spare_codes,
            labels,
            next_copy,
            by_call_number: OnceLock::new(),
            crowds: Mutex::default(),
        })
    }
}

/// The same for `Main  Stacks.` and `main stacks`.
pub fn place_key(name: &str) -> String {
    fold(name).trim_end().trim_end_matches(['.', ',', ';']).split_whitespace().collect::<Vec<_>>().join(" ")
}
