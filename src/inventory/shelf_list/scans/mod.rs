//! Files of scans.

mod export;
mod json;

use std::path::Path;

pub use self::export::is_export;
use super::file::{read_file, read_table};
use super::{Field, NO_COLUMN, ShelfError, ShelfOptions, Warnings, cell, decode};
use crate::lists::code::{Code, SPINE_PREFIX};

/// The scans in a file, in order: a bare list, a table, or what barlens prints or exports.
pub fn read_scans(path: &Path) -> Result<(Vec<Code>, Warnings), ShelfError> {
    parse_scans(&read_file(path)?)
}

pub(super) fn parse_scans(bytes: &[u8]) -> Result<(Vec<Code>, Warnings), ShelfError> {
    // Byte-order marks, and the zeros of UTF-16.
    let is_encoding = |byte: &u8| matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff);
    let ascii: Vec<u8> = bytes.iter().copied().filter(|byte| !is_encoding(byte)).collect();
    let is_json = ascii.iter().find(|byte| !b"[ \t\r\n".contains(byte)).is_some_and(|it| *it == b'{')
        || ascii.trim_ascii() == b"[]";
    let has_spines = ascii.split(|&byte| byte == b'\n').any(|it| it.starts_with(SPINE_PREFIX.as_bytes()));
    let mut warnings = Warnings::default();
    let scans = if is_json {
        json::scans(&decode::decode(bytes, None, &mut Warnings::default())?, &mut warnings)?
    } else if has_spines {
        // A call number may hold commas, and may look like a heading.
        decode::decode(bytes, None, &mut warnings)?.lines().filter_map(printed).collect()
    } else {
        of_table(bytes, &mut warnings)?
    };
    if scans.is_empty() {
        warnings.add(|| "it holds no scans".into());
    }
    Ok((scans, warnings))
}

fn of_table(bytes: &[u8], warnings: &mut Warnings) -> Result<Vec<Code>, ShelfError> {
    let mut options = ShelfOptions::default();
    options.holds_scans = true;
    Field::ALL[1..].iter().for_each(|&field| options.choose(field, Some(NO_COLUMN.into())));
    let table = read_table(bytes, &options)?;
    let mut scans = export::scans(table.columns.headers(), &table.exported)?;
    scans.extend(table.items.iter().map(|item| barcode(cell::scanned_value(&item.barcode))));
    *warnings = table.warnings;
    Ok(scans)
}

fn barcode(text: String) -> Code {
    Code { text, ..Code::default() }
}

/// A line of plain output.
fn printed(line: &str) -> Option<Code> {
    let line = Some(cell::clean(line)).filter(|line| !line.is_empty())?;
    Some(line.strip_prefix(SPINE_PREFIX).map_or_else(|| barcode(cell::scanned_value(line)), Code::spine))
}
