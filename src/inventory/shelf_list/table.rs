//! Rows to items, whichever kind of file the rows came from.

use std::collections::HashMap;

use super::columns::Columns;
use super::columns::header::{self, HEAD_ROWS};
use super::item::{ItemReader, Listed};
use super::options::ShelfOptions;
use super::scans::is_export;
use super::spare_codes::SpareCodes;
use super::{MAX_ROWS, ShelfError, Warnings, cell, place_key};
use crate::inventory::call_number::{Keys, Scheme};
use crate::lists::text::excerpt;

/// The columns are chosen from the cells of this many rows.
const SAMPLE_ROWS: usize = 1000;
/// A column with more names than this is no list of places.
const MOST_PLACES: usize = 1000;
/// So many rows with too many cells, and one row in so many, show that the file does not quote its separators. Then
/// any row's cells may have slipped.
const MANY_WIDE_ROWS: usize = 3;
const ROWS_PER_WIDE_ROW: usize = 20;

/// A row's cells, without the empty ones at its end.
#[derive(Clone, Debug)]
pub struct Row {
    pub number: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn new(number: usize, mut cells: Vec<String>) -> Self {
        for text in &mut cells {
            let clean = cell::clean(text);
            if clean.len() != text.len() {
                *text = clean.to_owned();
            }
        }
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { number, cells }
    }

    /// A cell, unless it is blank.
    pub fn cell(&self, column: usize) -> Option<&str> {
        self.cells.get(column).map(String::as_str).filter(|text| !cell::is_blank(text))
    }

    /// The first value of a cell, which may be a repeated field.
    pub fn value(&self, column: usize) -> Option<&str> {
        let text = self.cell(column)?;
        if !text.as_bytes().contains(&(cell::REPEAT as u8)) {
            return Some(text);
        }
        text.split(cell::REPEAT).map(str::trim).find(|value| !value.is_empty())
    }

    /// The start of each cell.
    pub fn excerpt(&self) -> Vec<String> {
        self.cells.iter().map(|cell| excerpt(cell)).collect()
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Takes a file's rows one by one. The first ones wait until the columns are known.
pub struct Table<'o> {
    options: &'o ShelfOptions,
    sample: Vec<Row>,
    /// `None` until the columns are known.
    reader: Option<ItemReader>,
    /// A separator inside a cell may have moved the cells after it. In a workbook that cannot happen.
    pub cells_may_slip: bool,
    /// How many cells a row may fill, and the rows that fill more.
    width: usize,
    wide_rows: Vec<usize>,
    /// In a catalogue, or a file of scans that barlens exported, the rows stay as they are, and give no items.
    keeps_rows: bool,
    pub exported: Vec<Row>,
    pub spare_codes: SpareCodes,
    /// For each column of places, the names in it.
    places: HashMap<usize, Vec<String>>,
    pub columns: Columns,
    /// In the order of the rows.
    pub items: Vec<Listed>,
    /// The second and later barcodes of items, by their rows' places in `items`.
    pub more_barcodes: Vec<(usize, String)>,
    /// One for each item, if the system's own order is wanted and the file has it.
    pub sort_keys: Option<Keys>,
    pub warnings: Warnings,
}

impl<'o> Table<'o> {
    pub fn new(options: &'o ShelfOptions, warnings: Warnings) -> Self {
        Self {
            options,
            sample: Vec::new(),
            reader: None,
            cells_may_slip: false,
            width: usize::MAX,
            wide_rows: Vec::new(),
            keeps_rows: false,
            exported: Vec::new(),
            spare_codes: SpareCodes::default(),
            places: HashMap::new(),
            columns: Columns::default(),
            items: Vec::new(),
            more_barcodes: Vec::new(),
            sort_keys: None,
            warnings,
        }
    }

    pub fn push(&mut self, row: Row) -> Result<(), ShelfError> {
        if row.cells.iter().all(|cell| cell.chars().all(|c| matches!(c, ',' | ';'))) {
            return Ok(());
        }
        if self.reader.is_some() {
            return self.take(&row);
        }
        self.sample.push(row);
        if self.sample.len() == SAMPLE_ROWS { self.choose_columns() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<Self, ShelfError> {
        if self.reader.is_none() {
            self.choose_columns()?;
        }
        let wide = self.wide_rows.len();
        let is_many =
            wide >= MANY_WIDE_ROWS && wide * ROWS_PER_WIDE_ROW >= self.items.len() + self.exported.len();
        match self.wide_rows.first() {
            Some(&row) if is_many => Err(ShelfError::ExtraCells { row, more: wide - 1 }),
            _ => Ok(self),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && self.exported.is_empty()
    }

    pub fn options(&self) -> &'o ShelfOptions {
        self.options
    }

    pub fn is_headed(&self) -> bool {
        !self.columns.headers().is_empty()
    }

    /// The columns of places that have this name, the best first.
    pub fn columns_with_place(&self, name: &str) -> Vec<usize> {
        let key = place_key(name);
        let has_it = |column: &usize| {
            self.places.get(column).is_some_and(|names| names.iter().any(|name| place_key(name) == key))
        };
        self.columns.places.iter().copied().filter(has_it).collect()
    }

    fn choose_columns(&mut self) -> Result<(), ShelfError> {
        let rows = std::mem::take(&mut self.sample);
        let head = &rows[..rows.len().min(HEAD_ROWS)];
        let (header, codes, above) = match header::best_row(head, self.options) {
            Some((_, row)) => {
                (Some(row), None, head.iter().take_while(|other| other.number <= row.number).count())
            }
            None => {
                let start = header::start(head, self.options)?;
                (start.header(&mut self.warnings), Some(start.column), start.headings.len())
            }
        };
        // Columns with no heading are let be where they are the rule.
        if let Some(width) = header.map(|row| row.cells.len())
            && self.cells_may_slip
            && 2 * head.iter().filter(|row| row.cells.len() > width).count() < head.len()
        {
            self.width = width;
        }
        let sample = &rows[above..];
        self.columns = Columns::choose(header, codes, sample, self.options, &mut self.warnings)?;
        let has_sort_keys =
            self.columns.sort_key.is_some_and(|key| sample.iter().any(|row| row.cell(key).is_some()));
        self.sort_keys = (self.options.scheme == Scheme::List && has_sort_keys).then(Keys::default);
        self.keeps_rows =
            self.options.holds_books || (self.options.holds_scans && is_export(self.columns.headers()));
        if !self.options.holds_scans {
            self.spare_codes = SpareCodes::new(&self.columns, sample);
        }
        self.reader = Some(ItemReader::new(&self.columns, sample));
        sample.iter().try_for_each(|row| self.take(row))
    }

    fn take(&mut self, row: &Row) -> Result<(), ShelfError> {
        // Exports that were joined, or printed in pages, repeat their header.
        let Some(reader) = self.reader.as_mut().filter(|_| row.cells != self.columns.headers()) else {
            return Ok(());
        };
        if row.cells.len() > self.width {
            self.wide_rows.push(row.number);
            self.warnings
                .add(|| format!("row {} has more cells than the header, and was left out", row.number));
            return Ok(());
        }
        if self.items.len() + self.exported.len() == MAX_ROWS {
            return Err(ShelfError::TooManyRows);
        }
        if self.keeps_rows {
            self.exported.push(row.clone());
            return Ok(());
        }
        let Some((item, more)) = reader.read(row, &self.columns, &mut self.warnings)? else { return Ok(()) };
        self.more_barcodes.extend(more.into_iter().map(|barcode| (self.items.len(), barcode)));
        self.items.push(item);
        self.spare_codes.add(row);
        if let (Some(keys), Some(column)) = (&mut self.sort_keys, self.columns.sort_key) {
            keys.push(row.cell(column).unwrap_or_default().as_bytes());
        }
        for (&column, name) in
            self.columns.places.iter().filter_map(|column| Some((column, row.value(*column)?)))
        {
            let names = self.places.entry(column).or_default();
            if let Err(place) = names.binary_search_by(|other| other.as_str().cmp(name))
                && names.len() < MOST_PLACES
            {
                names.insert(place, name.to_owned());
            }
        }
        Ok(())
    }
}
