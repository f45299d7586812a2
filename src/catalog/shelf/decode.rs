//! Bytes to text, in whichever encoding the file was saved.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{ShelfError, Warnings};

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

    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    // Old programs end a file with Ctrl-Z or pad it with zeros.
    let text = text.trim_end_matches(['\x1a', '\0']);
    if text.contains('\0') {
        return Err(ShelfError::WrongKind("not text"));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let first_row =
        |wanted: fn(&str) -> bool| text.lines().zip(1..).find(|(line, _)| wanted(line)).unwrap_or(("", 1));
    if malformed {
        let (_, row) = first_row(|line| line.contains(char::REPLACEMENT_CHARACTER));
        return Err(ShelfError::BadText { row, encoding: encoding.name() });
    }
    if known.is_none() {
        let (line, row) = first_row(|line| !line.is_ascii());
        let word = line.split([' ', ',', ';', '\t']).find(|word| !word.is_ascii()).unwrap_or_default();
        let name = encoding.name();
        warnings.add(|| {
            format!(
                "row {row} is not UTF-8, and was read as {name}. If {word:.40} is misspelt, use --encoding"
            )
        });
    }
    Ok(text)
}

/// Digits and separators in UTF-16 have a zero in every second byte.
fn unmarked_unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.abs_diff(odd) > sample.len() / 8 {
        return Some(if odd > even { UTF_16LE } else { UTF_16BE });
    }
    std::str::from_utf8(bytes).is_ok().then_some(UTF_8)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let telling = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = telling.flatten().copied().take(SAMPLE).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    detector.guess(None, Utf8Detection::Deny)
}
