//! Finding the header row, and the columns in it.

use super::{Layout, Row, ShelfError, cell};
use crate::catalog::text::fold;

/// A column that an inventory uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Barcode,
    CallNumber,
    Title,
    Location,
    Due,
}

impl Field {
    pub const ALL: [Self; 5] = [Self::Barcode, Self::CallNumber, Self::Title, Self::Location, Self::Due];

    /// As in `--barcode-column`.
    pub fn flag(self) -> &'static str {
        ["barcode", "call-number", "title", "location", "due"][self as usize]
    }

    /// Headers without case, accents or punctuation, best first.
    #[rustfmt::skip]
    fn headers(self) -> &'static [&'static str] {
        match self {
            Self::Barcode => &[
                "barcode", "itembarcode", "copybarcode", "itemsbarcode", "barcodes", "barcodenumber",
                "codebarres", "codeabarres", "strichcode", "codigodebarras", "itemid", "text",
                "isbn13", "eanisbn13", "isbn", "isbn10", "upcisbn10", "ean", "upc", "code",
            ],
            Self::CallNumber => &[
                "callnumber", "itemcallnumber", "fullcallnumber", "permanentcallnumber", "callno", "callnum",
                "call", "shelfmark", "classmark", "cote", "signatur", "signatura",
            ],
            Self::Title => &["title", "booktitle", "itemtitle", "titre", "titel", "titulo"],
            Self::Location => &[
                "shelvinglocation", "shelflocation", "location", "copylocation", "itemlocation",
                "permanentlocation", "locationname", "sublocation", "localisation", "standort", "ubicacion",
            ],
            Self::Due => &["duedate", "datedue", "due", "onloan", "dueback"],
        }
    }
}

/// Where the fields are. A row's barcode is in the first of `codes` that it fills.
#[derive(Debug, Default)]
pub struct Header {
    /// The last row before the items; 0 when there is no header.
    pub row: usize,
    pub cells: Vec<String>,
    pub codes: Vec<usize>,
    columns: [Option<usize>; 5],
}

impl Header {
    pub fn column(&self, field: Field) -> Option<usize> {
        self.columns[field as usize]
    }

    /// A list with no header, whose codes are in one column and start below `row`.
    pub fn bare(row: usize, column: usize) -> Self {
        Self { row, cells: Vec::new(), codes: vec![column], columns: [Some(column), None, None, None, None] }
    }

    /// The row that names most fields, and how many. Without a barcode column a row is no header.
    pub fn best_row<'r>(rows: &'r [Row], layout: &Layout) -> Option<(usize, &'r Row)> {
        let score = |row: &Row| {
            let named = |field: &Field| !matches(row, *field, layout).is_empty();
            let has_codes = named(&Field::Barcode) || layout.number(Field::Barcode).is_some();
            if has_codes { Field::ALL.iter().filter(|field| named(field)).count() } else { 0 }
        };
        // In a bare list, a word such as Barcode below the first code is no header.
        let is_code = |row: &Row| row.cells.len() == 1 && !cell::is_prose(&row.cells[0]);
        let first_code = rows.iter().find(|row| is_code(row)).map_or(usize::MAX, |row| row.number);
        let candidates = rows.iter().rev().filter(|row| row.cells.len() > 1 || row.number < first_code);
        candidates.map(|row| (score(row), row)).filter(|best| best.0 > 0).max_by_key(|best| best.0)
    }

    pub fn from_row(row: &Row, layout: &Layout) -> Result<Self, ShelfError> {
        let mut header = Self { row: row.number, cells: row.cells.clone(), ..Self::default() };
        for field in Field::ALL {
            let found = match layout.number(field) {
                Some(column) => Vec::from_iter((column < row.cells.len()).then_some(column)),
                None => matches(row, field, layout),
            };
            match (&found[..], layout.column(field)) {
                ([], Some(name)) => {
                    return Err(ShelfError::NoSuchColumn {
                        name: name.into(),
                        row: row.number,
                        cells: row.excerpt(),
                    });
                }
                (&[a, b, ..], _) if plain(&row.cells[a]) == plain(&row.cells[b]) => {
                    let name = row.cells[a].clone();
                    return Err(ShelfError::TwoColumns { row: row.number, name, flag: field.flag() });
                }
                _ => header.columns[field as usize] = found.first().copied(),
            }
            if field == Field::Barcode {
                // Only another ISBN stands in for an ISBN: it would not match the label of a library's item.
                let is_isbn = |column: usize| plain(&row.cells[column]).contains("isbn");
                let stands_in = |column: usize| is_isbn(found[0]) && is_isbn(column);
                header.codes = found.iter().copied().filter(|&c| c == found[0] || stands_in(c)).collect();
            }
        }
        Ok(header)
    }
}

/// The columns whose header names the field, best first.
fn matches(row: &Row, field: Field, layout: &Layout) -> Vec<usize> {
    let chosen = layout.column(field).map(plain);
    let place = |cell: &str| match &chosen {
        _ if layout.number(field).is_some() || cell.is_empty() => None,
        Some(name) => (*name == plain(cell)).then_some(0),
        None => {
            let cell = plain(cell);
            field.headers().iter().position(|&header| header == cell)
        }
    };
    let mut found: Vec<_> =
        row.cells.iter().zip(0..).filter_map(|(cell, i)| Some((place(cell)?, i))).collect();
    found.sort_unstable();
    found.into_iter().map(|(_, column)| column).collect()
}

fn plain(header: &str) -> String {
    let mut plain = fold(header);
    plain.retain(char::is_alphanumeric);
    plain
}
