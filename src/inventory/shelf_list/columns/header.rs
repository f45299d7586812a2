//! Finding the header among a file's first rows.

use super::role::Sense;
use super::{content, named};
use crate::inventory::shelf_list::error::{self, ShelfError, Warnings};
use crate::inventory::shelf_list::options::{Field, ShelfOptions};
use crate::inventory::shelf_list::wording::Wording;
use crate::inventory::shelf_list::{Row, cell};

/// The header is looked for in this many rows, which leaves room for a report's title block.
pub const HEAD_ROWS: usize = 50;

/// The row that names most fields, and how many. Without a barcode column a row is no header.
pub fn best_row<'r>(rows: &'r [Row], options: &ShelfOptions) -> Option<(usize, &'r Row)> {
    // In a bare list, a word such as Barcode below the first code is no header.
    let is_code = |row: &Row| row.cells.len() == 1 && !cell::is_prose(&row.cells[0]);
    let is_header = |row: &Row| Wording::of(&row.cells[0]).is_any("isbn10 isbn13 ean13");
    let first_code =
        rows.iter().find(|row| is_code(row) && !is_header(row)).map_or(usize::MAX, |row| row.number);
    let candidates =
        rows.iter().take(HEAD_ROWS).rev().filter(|row| row.cells.len() > 1 || row.number < first_code);
    let best = candidates.filter_map(|row| Some((merit(row, options)?, row))).max_by_key(|best| best.0);
    best.map(|((fields, _), row)| (fields, row))
}

/// How many fields a row names, and whether it names the barcode in known words alone.
fn merit(row: &Row, options: &ShelfOptions) -> Option<(usize, bool)> {
    let numbered = options.number(Field::Barcode);
    let has_digit = |cell: &String| cell.contains(|c: char| c.is_ascii_digit());
    if options.column(Field::Barcode).is_none() && !row.cells.iter().any(|cell| Sense::may_name_barcode(cell))
    {
        return None;
    }
    // A book may be called "The Barcode", but its row has a code too.
    if row.cells.iter().any(|cell| content::is_code(cell)) {
        return None;
    }
    let senses: Vec<_> = row.cells.iter().filter_map(|cell| Sense::of(cell)).collect();
    let of_field = |field| senses.iter().filter(move |sense| sense.role.field() == Some(field));
    let is_named = |field: Field| match options.column(field) {
        Some(name) if !options.is_off(field) => {
            options.number(field).is_none() && !named(&row.cells, name).is_empty()
        }
        _ => of_field(field).next().is_some(),
    };
    let fields = Field::ALL.into_iter().filter(|&field| is_named(field)).count();
    let is_plain = of_field(Field::Barcode).any(|sense| sense.left_over == 0);
    let has_codes = match numbered {
        Some(column) => fields > 0 && !row.cells.get(column).is_some_and(has_digit),
        // Alone in its row, "Barcodes of the east wing" is a title.
        None => {
            is_named(Field::Barcode)
                && (is_plain || row.filled() > 1 || options.column(Field::Barcode).is_some())
        }
    };
    has_codes.then_some((fields, is_plain))
}

/// Where the items start, in a file in which no row names a barcode column.
pub struct Start<'r> {
    /// The column of codes.
    pub column: usize,
    /// Those above the first code. The last may be a header in words that are not known.
    pub headings: &'r [Row],
}

pub fn start<'r>(rows: &'r [Row], options: &ShelfOptions) -> Result<Start<'r>, ShelfError> {
    let (Some(widest), Some(last)) = (rows.iter().rev().max_by_key(|row| row.filled()), rows.last()) else {
        return Ok(Start { column: 0, headings: &[] });
    };
    let (row, cells) = (widest.number, widest.excerpt());
    let column = match (options.number(Field::Barcode), options.column(Field::Barcode)) {
        (Some(column), _) if column < widest.cells.len() => column,
        (_, Some(name)) => return Err(ShelfError::NoSuchColumn { name: name.into(), row, cells }),
        _ if widest.filled() == 1 => last.cells.len() - 1,
        _ => {
            let first = rows.iter().position(|row| row.cells.iter().any(|cell| content::is_code(cell)));
            match content::code_columns(&rows[first.unwrap_or(0)..])[..] {
                [only] => only,
                [] => return Err(ShelfError::NoBarcodeColumn { row, cells }),
                [first, second, ..] => {
                    return Err(ShelfError::TwoCodeColumns { columns: [first + 1, second + 1], cells });
                }
            }
        }
    };
    let is_code = |row: &Row| row.cells.get(column).is_some_and(|cell| !cell::is_prose(cell));
    Ok(Start { column, headings: &rows[..rows.iter().position(is_code).unwrap_or(0)] })
}

impl<'r> Start<'r> {
    /// The last heading, if it has a cell above the codes and others beside it. The rest get a warning.
    pub fn header(&self, warnings: &mut Warnings) -> Option<&'r Row> {
        let header = self.headings.last().filter(|row| row.filled() > 1 && row.cells.len() > self.column);
        for row in &self.headings[..self.headings.len() - usize::from(header.is_some())] {
            warnings.add(|| {
                format!(
                    "row {} was taken for a heading: {:?}",
                    row.number,
                    error::first(&row.excerpt()).join(" ")
                )
            });
        }
        header
    }
}
