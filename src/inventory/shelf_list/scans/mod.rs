//! Files of scans.

mod catalogue;
mod export;
mod json;

use std::path::Path;

use jiff::Timestamp;

pub use self::catalogue::read_catalogue;
pub use self::export::is_export;
use super::file::{read_file, read_table};
use super::{Field, MAX_BYTES, NO_COLUMN, ShelfError, ShelfOptions, Warnings, cell, decode};
use crate::lists::bundle::Bundle;
use crate::lists::store::StoredScan;
use crate::lists::{Code, Pictures, SPINE_PREFIX, Spot};

/// A bare list, a table, or what barlens prints or exports.
pub struct ScanFile {
    /// In order.
    pub scans: Vec<StoredScan>,
    pub warnings: Warnings,
    /// When it was last written. That stands in for the time of scans that have none.
    pub modified: Timestamp,
    bundle: Option<Bundle>,
}

impl ScanFile {
    pub fn open(path: &Path) -> Result<Self, ShelfError> {
        Self::read(path, of_table)
    }

    fn read(path: &Path, of_table: TableReader) -> Result<Self, ShelfError> {
        let bundle = Bundle::open(path);
        let bytes = bundle.as_ref().map_or_else(|| read_file(path), |bundle| Ok(bundle.scans(MAX_BYTES)?))?;
        if bytes.len() > MAX_BYTES {
            return Err(ShelfError::TooLarge);
        }
        let (scans, warnings) = parse(&bytes, of_table)?;
        let modified = Timestamp::try_from(path.metadata()?.modified()?).unwrap_or_default();
        Ok(Self { scans, warnings, modified, bundle })
    }

    pub fn pictures(&self, spot: Spot) -> Option<Pictures> {
        self.bundle.as_ref()?.pictures(spot)
    }
}

type TableReader = fn(&[u8], &mut Warnings) -> Result<Vec<StoredScan>, ShelfError>;

#[cfg(test)]
pub(super) fn parse_scans(bytes: &[u8]) -> Result<(Vec<StoredScan>, Warnings), ShelfError> {
    parse(bytes, of_table)
}

fn parse(bytes: &[u8], of_table: TableReader) -> Result<(Vec<StoredScan>, Warnings), ShelfError> {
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
        decode::decode(bytes, None, &mut warnings)?
            .lines()
            .filter_map(printed)
            .map(StoredScan::from)
            .collect()
    } else {
        of_table(bytes, &mut warnings)?
    };
    if scans.is_empty() {
        warnings.add(|| "it holds no scans".into());
    }
    Ok((scans, warnings))
}

fn of_table(bytes: &[u8], warnings: &mut Warnings) -> Result<Vec<StoredScan>, ShelfError> {
    let mut options = ShelfOptions::default();
    options.holds_scans = true;
    Field::ALL[1..].iter().for_each(|&field| options.choose(field, Some(NO_COLUMN.into())));
    let table = read_table(bytes, &options)?;
    let mut scans = export::scans(table.columns.headers(), &table.exported)?;
    scans.extend(table.items.iter().map(|item| barcode(cell::scanned_value(&item.barcode)).into()));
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
