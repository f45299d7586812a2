//! Rows to items, whichever kind of file the rows came from.

use super::header::{Field, Header};
use super::{HEAD_ROWS, Layout, Listed, MAX_ROWS, ShelfError, Warnings, cell};
use crate::catalog::text::excerpt;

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

    /// Enough of the row to know it by in a message.
    pub fn excerpt(&self) -> Vec<String> {
        const MOST_CELLS: usize = 12;
        self.cells.iter().take(MOST_CELLS).map(|cell| excerpt(cell)).collect()
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Takes a file's rows one by one. The first few wait until the header is known.
pub struct Table<'l> {
    layout: &'l Layout,
    head: Vec<Row>,
    header: Option<Header>,
    /// How many cells a row may fill.
    width: usize,
    pub items: Vec<Listed>,
    pub warnings: Warnings,
}

impl<'l> Table<'l> {
    pub fn new(layout: &'l Layout, warnings: Warnings) -> Self {
        Self { layout, head: Vec::new(), header: None, width: usize::MAX, items: Vec::new(), warnings }
    }

    pub fn push(&mut self, row: Row) -> Result<(), ShelfError> {
        if row.cells.iter().all(|cell| cell.chars().all(|c| matches!(c, ',' | ';'))) {
            return Ok(());
        }
        if self.header.is_some() {
            return self.take(row);
        }
        self.head.push(row);
        if self.head.len() == HEAD_ROWS { self.settle_header() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<Self, ShelfError> {
        if self.header.is_none() {
            self.settle_header()?;
        }
        Ok(self)
    }

    pub fn is_headed(&self) -> bool {
        self.header.as_ref().is_some_and(|header| !header.cells.is_empty())
    }

    pub fn has(&self, field: Field) -> bool {
        self.header.as_ref().is_some_and(|header| header.column(field).is_some())
    }

    fn settle_header(&mut self) -> Result<(), ShelfError> {
        let head = std::mem::take(&mut self.head);
        let header = match Header::best_row(&head, self.layout) {
            Some((_, row)) => {
                // Columns with no heading are let be where they are the rule.
                let wider = head.iter().filter(|other| other.cells.len() > row.cells.len()).count();
                if 2 * wider < head.len() {
                    self.width = row.cells.len();
                }
                Header::from_row(row, self.layout)?
            }
            None => self.headerless(&head)?,
        };
        let first = header.row;
        self.header = Some(header);
        head.into_iter().filter(|row| row.number > first).try_for_each(|row| self.take(row))
    }

    fn headerless(&mut self, head: &[Row]) -> Result<Header, ShelfError> {
        let Some(widest) = head.iter().rev().max_by_key(|row| row.filled()) else {
            return Ok(Header::bare(0, 0));
        };
        let (row, cells) = (widest.number, widest.excerpt());
        let mut header = match (self.layout.number(Field::Barcode), self.layout.column(Field::Barcode)) {
            (Some(_), _) => Header::from_row(widest, self.layout)?,
            (None, Some(name)) => return Err(ShelfError::NoSuchColumn { name: name.into(), row, cells }),
            (None, None) if widest.filled() > 1 => return Err(ShelfError::NoBarcodeColumn { row, cells }),
            (None, None) => Header::bare(0, head[head.len() - 1].cells.len() - 1),
        };
        let is_code = |row: &Row| row.cells.get(header.codes[0]).is_some_and(|cell| !cell::is_prose(cell));
        let headings = &head[..head.iter().position(is_code).unwrap_or(0)];
        for row in headings {
            self.warnings
                .add(|| format!("row {} was taken for a heading: {:?}", row.number, row.excerpt().join(" ")));
        }
        header.cells.clear();
        header.row = headings.last().map_or(0, |row| row.number);
        Ok(header)
    }

    fn take(&mut self, row: Row) -> Result<(), ShelfError> {
        let Some(header) = &self.header else { return Ok(()) };
        // Exports that were joined, or printed in pages, repeat their header.
        if row.cells == header.cells {
            return Ok(());
        }
        if row.cells.len() > self.width {
            return Err(ShelfError::ExtraCells { row: row.number });
        }
        if self.items.len() == MAX_ROWS {
            return Err(ShelfError::TooManyRows);
        }
        let text =
            |column: usize| row.cells.get(column).map(String::as_str).filter(|text| !cell::is_blank(text));
        let Some(code) = header.codes.iter().find_map(|&column| text(column)) else {
            self.warnings.add(|| format!("row {} has no barcode, and was left out", row.number));
            return Ok(());
        };
        if cell::is_total(code) {
            self.warnings.add(|| format!("row {} was taken for a total, and was left out", row.number));
            return Ok(());
        }
        if code.contains(' ') && cell::is_prose(code) {
            self.warnings
                .add(|| format!("row {} has words where a barcode should be: {}", row.number, excerpt(code)));
        }
        let barcode = cell::barcode(code)
            .ok_or_else(|| ShelfError::LostDigits { row: row.number, cell: excerpt(code) })?;
        let field = |field| header.column(field).and_then(text).unwrap_or_default();
        self.items.push(Listed {
            barcode: barcode.into(),
            call_number: field(Field::CallNumber).into(),
            title: field(Field::Title).into(),
            location: field(Field::Location).into(),
            due: Some(field(Field::Due)).filter(|due| cell::is_due(due)).unwrap_or_default().into(),
            row: row.number,
        });
        Ok(())
    }
}
