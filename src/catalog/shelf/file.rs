//! From a file to its table, whichever kind of file it is.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Layout, MAX_BYTES, ShelfError, Table, Warnings, decode, delimited, workbook};

pub fn read_file(path: &Path) -> Result<Vec<u8>, ShelfError> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_BYTES as u64 {
        return Err(ShelfError::TooLarge);
    }
    // A pipe has no size to go by.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_BYTES { Err(ShelfError::TooLarge) } else { Ok(bytes) }
}

/// Tells the kind of file from its first bytes, since names often lie.
pub fn read_table<'l>(bytes: &[u8], layout: &'l Layout) -> Result<Table<'l>, ShelfError> {
    const REFUSED: [(&[u8], &str); 4] = [
        (b"\xd0\xcf\x11\xe0", "an old Excel workbook (xls), or has a password"),
        (b"%PDF", "a PDF"),
        (b"{\\rtf", "a rich text document"),
        (b"\x1f\x8b", "compressed with gzip"),
    ];
    if let Some((_, kind)) = REFUSED.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(ShelfError::WrongKind(kind));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return workbook::read(bytes, layout);
    }
    let mut warnings = Warnings::default();
    let text = decode::decode(bytes, layout.encoding.as_deref(), &mut warnings)?;
    match text.trim_start().as_bytes() {
        [b'<', b'?' | b'!' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
            return Err(ShelfError::WrongKind("HTML or XML"));
        }
        [b'{' | b'[', b'{' | b'"' | b'\n', ..] => {
            return Err(ShelfError::WrongKind("JSON that barlens cannot read"));
        }
        _ => {}
    }
    let mut table = Table::new(layout, warnings);
    delimited::read(&text, layout, &mut table)?;
    table.finish()
}
