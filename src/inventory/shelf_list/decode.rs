//! Bytes to text, in whichever encoding the file was saved.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{ShelfError, Warnings};
use crate::lists::text::excerpt;

/// In bytes: enough to tell encodings apart, and the detector is slow.
const SAMPLE: usize = 64 << 10;

/// The file's text with `\n` for every line end. A guess at the encoding is made known in a warning.
pub fn decode(bytes: &[u8], named: Option<&str>, warnings: &mut Warnings) -> Result<String, ShelfError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(ShelfError::WrongKind("in UTF-32"));
    }
    let named = named
        .map(|name| {
            Encoding::for_label_no_replacement(name.as_bytes())
                .ok_or_else(|| ShelfError::UnknownEncoding(name.into()))
        })
        .transpose()?;
    let (marked, mark) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark.unwrap_or(0)..];
    let known = marked.or(named).or_else(|| unmarked_unicode(bytes));
    let encoding = known.unwrap_or_else(|| guess(bytes));

    let (text, malformed) = match known {
        None if encoding.is_single_byte() => (decode_mixed(bytes, encoding).into(), false),
        _ => encoding.decode_without_bom_handling(bytes),
    };
    // Old programs end a file with Ctrl-Z or pad it with zeros.
    let text = text.trim_end_matches(['\x1a', '\0']);
    let text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() };
    let line_with = |c: char| text.find(c).map(|at| text[..at].matches('\n').count() + 1);
    if let Some(row) = line_with('\0') {
        return Err(ShelfError::NotText { row });
    }
    if malformed {
        let row = line_with(char::REPLACEMENT_CHARACTER).unwrap_or(1);
        return Err(ShelfError::BadText { row, encoding: encoding.name() });
    }
    if let (None, Err(error)) = (known, str::from_utf8(bytes)) {
        let before = String::from_utf8_lossy(&bytes[..error.valid_up_to()]).replace("\r\n", "\n");
        let above = before.matches(['\n', '\r']).count();
        let mut words = text.lines().nth(above).unwrap_or_default().split([' ', ',', ';', '\t']);
        let word = excerpt(words.find(|word| !word.is_ascii()).unwrap_or_default());
        let (row, name) = (above + 1, encoding.name());
        warnings.add(|| {
            format!("row {row} is not UTF-8, and was read as {name}. If {word} is misspelt, use --encoding")
        });
    }
    Ok(text)
}

/// A file that was edited or joined can be UTF-8 in some rows only, and those rows stay as they are.
fn decode_mixed(bytes: &[u8], encoding: &'static Encoding) -> String {
    let decode =
        |line| str::from_utf8(line).map_or_else(|_| encoding.decode_without_bom_handling(line).0, Into::into);
    lines(bytes).map(decode).collect()
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

/// Digits and separators in UTF-16 have a zero in every second byte.
fn unmarked_unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    /// In bytes for each zero. A list of digits has 2, and titles in another script have more.
    const SPARSEST: usize = 8;
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.abs_diff(odd) > sample.len() / SPARSEST {
        return Some(if odd > even { UTF_16LE } else { UTF_16BE });
    }
    std::str::from_utf8(bytes).is_ok().then_some(UTF_8)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let telling = lines(bytes).filter(|line| str::from_utf8(line).is_err());
    let sample: Vec<u8> = telling.flatten().copied().take(SAMPLE).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    detector.guess(None, Utf8Detection::Deny)
}
