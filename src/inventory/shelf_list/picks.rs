//! Pick lists: the barcodes or the call numbers of the books to fetch.

use std::path::Path;

use super::columns::{Sense, is_code};
use super::file::{read_file, read_table};
use super::{Field, ShelfError, ShelfOptions, Warnings, cell, decode};

/// In books. Each scan is held against every one.
pub const MOST_PICKS: usize = 10_000;

/// A line of a pick list. What its file lacks is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pick {
    /// A barcode, or a call number.
    pub code: String,
    pub call_number: String,
    pub title: String,
}

impl Pick {
    /// Whether it can be found by a spine label with no shelf list.
    pub fn has_call_number(&self) -> bool {
        !self.call_number.is_empty()
            || (self.code.contains([' ', '.']) && !is_code(&self.code.replace(' ', "")))
    }
}

/// The file may have any form that a shelf list has. It may also have call numbers in place of barcodes.
pub fn read_picks(path: &Path) -> Result<Vec<Pick>, ShelfError> {
    let picks = parse_picks(&read_file(path)?)?;
    match picks.len() {
        0 => Err(ShelfError::Empty),
        1..=MOST_PICKS => Ok(picks),
        _ => Err(ShelfError::TooManyPicks),
    }
}

pub(super) fn parse_picks(bytes: &[u8]) -> Result<Vec<Pick>, ShelfError> {
    let mut options = ShelfOptions::default();
    let picks = match of_table(bytes, &options) {
        Ok((picks, true)) => return Ok(picks),
        Ok((picks, false)) => Ok(picks),
        Err(ShelfError::NoBarcodeColumn { ref cells, .. })
            if let Some(header) = cells.iter().find(|it| names(it, Field::CallNumber)) =>
        {
            options.choose(Field::Barcode, Some(header.clone()));
            return Ok(of_table(bytes, &options)?.0);
        }
        Err(error @ (ShelfError::NoBarcodeColumn { .. } | ShelfError::ExtraCells { .. })) => Err(error),
        Err(error) => return Err(error),
    };
    // A call number may hold commas, and may look like a heading.
    match (picks, of_lines(bytes)) {
        (Ok(picks), Some(lines))
            if picks.len() == lines.len() && picks.iter().all(|it| is_code(&it.code)) =>
        {
            Ok(picks)
        }
        (picks, lines) => lines.map_or(picks, Ok),
    }
}

/// With whether its columns have headers.
fn of_table(bytes: &[u8], options: &ShelfOptions) -> Result<(Vec<Pick>, bool), ShelfError> {
    let table = read_table(bytes, options)?;
    let picks = table.items.iter().map(|item| Pick {
        code: item.barcode.to_string(),
        call_number: item.shelf_mark(),
        title: item.title.to_string(),
    });
    Ok((picks.collect(), !table.columns.headers().is_empty()))
}

/// None if it is no text, or a table.
fn of_lines(bytes: &[u8]) -> Option<Vec<Pick>> {
    let text =
        decode::decode(bytes, None, &mut Warnings::default()).ok().filter(|text| !text.contains('\0'))?;
    let lines = text.split(['\n', '\r']).map(cell::clean).filter(|line| !line.is_empty());
    let lines: Vec<_> =
        lines.skip_while(|it| names(it, Field::CallNumber) && !it.contains(char::is_numeric)).collect();
    let is_table =
        2 * lines.iter().filter(|it| !it.starts_with('"') && it.contains([',', ';', '\t'])).count()
            > lines.len();
    let pick = |line: &&str| Pick { code: line.trim_matches('"').to_owned(), ..Pick::default() };
    (!is_table).then(|| lines.iter().map(pick).collect())
}

fn names(header: &str, field: Field) -> bool {
    Sense::of(header).is_some_and(|sense| sense.role.field() == Some(field))
}
