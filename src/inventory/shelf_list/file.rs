//! From a file to its table, whichever kind of file it is.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{
    MAX_BYTES, ShelfError, ShelfOptions, Table, Warnings, decode, delimited, marc, opendocument, workbook,
    xml,
};

pub fn read_file(path: &Path) -> Result<Vec<u8>, ShelfError> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_BYTES as u64 {
        return Err(ShelfError::TooLarge);
    }
    // A pipe has no size, so the limit is checked while reading too.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_BYTES { Err(ShelfError::TooLarge) } else { Ok(bytes) }
}

/// Tells the kind of file from its first bytes, since its name is often wrong.
pub fn read_table<'o>(bytes: &[u8], options: &'o ShelfOptions) -> Result<Table<'o>, ShelfError> {
    const REFUSED: [(&[u8], &str); 3] =
        [(b"%PDF", "a PDF"), (b"{\\rtf", "a rich text document"), (b"\x1f\x8b", "compressed with gzip")];
    if let Some((_, kind)) = REFUSED.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(ShelfError::WrongKind(kind));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return workbook::read_zipped(bytes, options);
    }
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return workbook::read_old_excel(bytes, options);
    }
    if marc::is_binary(bytes) {
        return marc::read_binary(bytes, options);
    }
    let mut warnings = Warnings::default();
    let encoding = options.encoding.as_deref().or_else(|| xml::declared_encoding(bytes));
    let text = decode::decode(bytes, encoding, &mut warnings)?;
    match text.trim_start().as_bytes() {
        [b'<', b'?' | b'!' | b'a'..=b'z' | b'A'..=b'Z', ..] if marc::is_xml(&text) => {
            marc::read_xml(&text, options, warnings)
        }
        [b'<', ..] if text.contains("<office:spreadsheet") => opendocument::read(text.as_bytes(), options),
        [b'<', b'?' | b'!' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
            Err(ShelfError::WrongKind("HTML or XML, and neither MARCXML nor a real workbook"))
        }
        [b'{' | b'[', b'{' | b'"' | b'\n', ..] => Err(ShelfError::WrongKind("JSON that barlens cannot read")),
        [b'=', b'L', b'D', b'R', ..] => marc::read_text(&text, options, warnings),
        _ => {
            let mut table = Table::new(options, warnings);
            delimited::read(&text, options, &mut table)?;
            table.finish()
        }
    }
}
