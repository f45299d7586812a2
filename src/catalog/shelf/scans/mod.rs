//! Files of scans.

mod json;

use std::path::Path;

use super::file::{read_file, read_table};
use super::{Field, NO_COLUMN, ShelfError, ShelfOptions, Table, Warnings, cell, decode};
use crate::catalog::code::{Code, SPINE, SPINE_PREFIX};

/// How the CSV of `export` begins.
const EXPORT_HEADER: &str = "text,symbology,";

/// The scans in a file, in order: a bare list, a table, or what barlens prints or exports.
pub fn read_scans(path: &Path) -> Result<(Vec<Code>, Warnings), ShelfError> {
    parse_scans(&read_file(path)?)
}

pub(super) fn parse_scans(bytes: &[u8]) -> Result<(Vec<Code>, Warnings), ShelfError> {
    // Byte-order marks, and the zeros of UTF-16.
    let is_encoding = |byte: &u8| matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff);
    let ascii: Vec<u8> = bytes.iter().copied().filter(|byte| !is_encoding(byte)).collect();
    let starts_line =
        |start: &str| ascii.split(|&byte| byte == b'\n').any(|it| it.starts_with(start.as_bytes()));
    let text = || decode::decode(bytes, None, &mut Warnings::default()).ok();
    let own_output = match ascii.trim_ascii_start().first() {
        Some(b'[' | b'{') => text().and_then(|text| json::scans(&text)),
        _ if ascii.starts_with(EXPORT_HEADER.as_bytes()) => text().and_then(|text| exported_spines(&text)),
        // A call number may hold commas, and may look like a heading.
        _ if starts_line(SPINE_PREFIX) => text().map(|text| text.lines().filter_map(printed).collect()),
        _ => None,
    };
    let (scans, mut warnings) = match own_output {
        Some(scans) => (scans, Warnings::default()),
        None => {
            let mut options = ShelfOptions::default();
            Field::ALL[1..].iter().for_each(|&field| options.choose(field, Some(NO_COLUMN.into())));
            let Table { items, warnings, .. } = read_table(bytes, &options)?;
            (items.iter().map(|item| barcode(cell::scanned_value(&item.barcode))).collect(), warnings)
        }
    };
    if scans.is_empty() {
        warnings.add(|| "it holds no scans".into());
    }
    Ok((scans, warnings))
}

fn barcode(text: String) -> Code {
    Code { text, ..Code::default() }
}

/// A line of plain output.
fn printed(line: &str) -> Option<Code> {
    let line = Some(cell::clean(line)).filter(|line| !line.is_empty())?;
    Some(line.strip_prefix(SPINE_PREFIX).map_or_else(|| barcode(cell::scanned_value(line)), Code::spine))
}

/// The CSV of `export`, if it has spine labels, which a table's barcode column does not tell apart.
fn exported_spines(text: &str) -> Option<Vec<Code>> {
    let scan = |row: csv::StringRecord| {
        let text = cell::clean(row.get(0)?);
        Some(if row.get(1)? == SPINE { Code::spine(text) } else { barcode(cell::scanned_value(text)) })
    };
    let rows = csv::Reader::from_reader(text.as_bytes()).into_records();
    let scans: Vec<_> = rows.map(|row| scan(row.ok()?)).collect::<Option<_>>()?;
    scans.iter().any(|scan| scan.is_spine).then_some(scans)
}
