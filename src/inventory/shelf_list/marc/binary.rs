//! Records in ISO 2709: a leader, a directory of fields, and the fields.
//!
//! The lengths in a record go wrong when its file is saved in another encoding. So records and fields are cut
//! at their end marks, and the directory gives only the tags and their order.

use encoding_rs::Encoding;

use super::{Holdings, MarcField, marc8};
use crate::inventory::shelf_list::ShelfError;

const END_OF_RECORD: u8 = 0x1d;
const END_OF_FIELD: u8 = 0x1e;
const SUBFIELD: char = '\u{1f}';
/// In bytes.
const LEADER: usize = 24;
/// In bytes: a tag of three, a length of four and a start of five.
const ENTRY: usize = 12;
/// The leader's byte that is `a` for Unicode, and a space for MARC-8.
const CODING: usize = 9;

pub fn is_binary(bytes: &[u8]) -> bool {
    let record = trimmed(bytes);
    let are_digits =
        |at: std::ops::Range<usize>| record.get(at).is_some_and(|part| part.iter().all(u8::is_ascii_digit));
    let first_line = record.split(|&byte| byte == b'\n').next().unwrap_or_default();
    are_digits(0..5) && are_digits(12..17) && first_line.contains(&END_OF_FIELD)
}

/// Without the line ends, byte-order mark or padding that programs put between records.
fn trimmed(bytes: &[u8]) -> &[u8] {
    let is_padding =
        |byte: &&u8| matches!(byte, b'\r' | b'\n' | b' ' | b'\t' | 0 | 0x1a | 0xef | 0xbb | 0xbf);
    &bytes[bytes.iter().take_while(is_padding).count()..]
}

pub fn read(bytes: &[u8], encoding: Option<&str>, holdings: &mut Holdings) -> Result<(), ShelfError> {
    let by_name = |name: &str| {
        Encoding::for_label_no_replacement(name.as_bytes())
            .ok_or_else(|| ShelfError::UnknownEncoding(name.into()))
    };
    let named = encoding.map(by_name).transpose()?;
    let records =
        bytes.split_inclusive(|&byte| byte == END_OF_RECORD).map(trimmed).filter(|record| !record.is_empty());
    let mut has_warned = false;
    for (record, number) in records.zip(1..) {
        let bad = |fault| ShelfError::BadMarc { record: number, fault };
        let record = record.strip_suffix(&[END_OF_RECORD]).ok_or(bad("cut short"))?;
        let fields = fields(record).ok_or(bad("damaged: its directory does not fit its fields"))?;
        let is_unicode = str::from_utf8(record).is_ok() && !record.contains(&marc8::ESCAPE);
        let mut is_whole = true;
        let decode = |bytes| match named {
            Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            None if is_unicode || record[CODING] == b'a' => String::from_utf8_lossy(bytes).into_owned(),
            None => marc8::decode(bytes),
        };
        let mut parse = |(tag, bytes)| {
            let text = decode(bytes);
            is_whole &= !text.contains(char::REPLACEMENT_CHARACTER);
            MarcField::parse(&String::from_utf8_lossy(tag), &text, SUBFIELD)
        };
        let fields: Vec<_> = fields.into_iter().map(&mut parse).collect();
        if !is_whole && !std::mem::replace(&mut has_warned, true) {
            holdings.warn(format!(
                "record {number} has characters that are neither UTF-8 nor the Latin letters of MARC-8, and they show as \
                 {}. Export it as UTF-8, or use --encoding",
                char::REPLACEMENT_CHARACTER
            ));
        }
        holdings.add(fields)?;
    }
    Ok(())
}

/// Each field's tag and bytes.
fn fields(record: &[u8]) -> Option<Vec<(&[u8], &[u8])>> {
    let body = record.get(LEADER..)?;
    let mut parts = body.strip_suffix(&[END_OF_FIELD]).unwrap_or(body).split(|&byte| byte == END_OF_FIELD);
    let (entries, []) = parts.next()?.as_chunks::<ENTRY>() else { return None };
    let mut entries: Vec<_> = entries.iter().collect();
    entries.sort_by_key(|entry| &entry[7..]);
    let parts: Vec<_> = parts.collect();
    (parts.len() == entries.len()).then(|| entries.iter().map(|entry| &entry[..3]).zip(parts).collect())
}
