//! Files of scans.

use std::path::Path;

use super::file::{read_file, read_table};
use super::{Layout, ShelfError, Table, Warnings, cell, decode};

/// The values in a file of scans, in order: a bare list, a table, or what barlens prints or exports.
pub fn read_scans(path: &Path) -> Result<(Vec<String>, Warnings), ShelfError> {
    parse_scans(&read_file(path)?)
}

pub(super) fn parse_scans(bytes: &[u8]) -> Result<(Vec<String>, Warnings), ShelfError> {
    if let Some(values) = json_scans(bytes) {
        return Ok((values, Warnings::default()));
    }
    let layout = Layout::default();
    let Table { items, mut warnings, .. } = read_table(bytes, &layout)?;
    if items.is_empty() {
        warnings.add(|| "it holds no scans".into());
    }
    Ok((items.iter().map(|item| cell::scanned_value(&item.barcode)).collect(), warnings))
}

/// The values in the output of `watch --json` or `export --format json`.
fn json_scans(bytes: &[u8]) -> Option<Vec<String>> {
    #[derive(serde::Deserialize)]
    struct Scan {
        text: String,
    }
    let start = bytes.iter().position(|byte| !matches!(byte, 0 | 0xbb | 0xbf | 0xef | 0xfe | 0xff))?;
    let is_array = bytes[start] == b'[';
    if !is_array && bytes[start] != b'{' {
        return None;
    }
    let text = decode::decode(bytes, None, &mut Warnings::default()).ok()?;
    let scans: serde_json::Result<Vec<Scan>> = if is_array {
        serde_json::from_str(&text)
    } else {
        serde_json::Deserializer::from_str(&text).into_iter().collect()
    };
    Some(scans.ok()?.into_iter().map(|scan| scan.text).collect())
}
