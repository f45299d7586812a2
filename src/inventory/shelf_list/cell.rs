//! Undoing what library systems, spreadsheets and scanners do to a cell.

use crate::lists::Code;
use crate::lists::text::{fold, is_digits};
use crate::meaning::isbn::isbn13;
use crate::symbology::Symbology;

/// Stands between the values of a repeated field.
pub const REPEAT: char = '\u{1f}';

/// The cell without padding, or the `="…"` that keeps digits from becoming a number.
pub fn clean(cell: &str) -> &str {
    if matches!(cell.as_bytes(), [first, .., last] if first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric())
    {
        return cell;
    }
    let is_padding = |c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
    };
    let cell = cell.trim_matches(is_padding);
    let quoted =
        cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|inner| !inner.contains('"')).map_or(cell, |inner| inner.trim_matches(is_padding))
}

/// Whether a cell holds one of the ways that exports say "nothing", or a formula that failed.
pub fn is_blank(cell: &str) -> bool {
    const NOTHING: [&str; 11] = ["", "-", "--", "–", "—", "null", "\\n", "n/a", "na", "none", "nan"];
    const FAILED: [&str; 7] = ["#n/a", "#ref!", "#value!", "#name?", "#div/0!", "#num!", "#null!"];
    const LONGEST: usize = "#value!".len();
    cell.len() <= LONGEST && NOTHING.iter().chain(&FAILED).any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell starts a report's closing line, such as `Total: 14`.
pub fn is_total(cell: &str) -> bool {
    cell.split([' ', ':']).next().is_some_and(|word| word.eq_ignore_ascii_case("total"))
}

pub fn yes_or_no(cell: &str) -> Option<bool> {
    const YES: [&str; 14] =
        ["y", "yes", "true", "t", "1", "x", "j", "ja", "oui", "si", "sim", "wahr", "vrai", "是"];
    const NO: [&str; 12] =
        ["n", "no", "false", "f", "0", "nein", "nee", "non", "nao", "falsch", "faux", "否"];
    let word = (cell.len() <= "falsch".len()).then(|| fold(cell))?;
    YES.contains(&&*word).then_some(true).or(NO.contains(&&*word).then_some(false))
}

/// Whether a cell holds a date, a yes or a code, and not a no or a date of zeros and spaces.
pub fn is_set(cell: &str) -> bool {
    let is_zero = cell.chars().all(|c| matches!(c, '0' | '-' | '–' | '—' | '/' | '.' | ':' | ' ' | '\u{a0}'));
    !is_zero && yes_or_no(cell) != Some(false)
}

/// A call number without the marks of MARC subfields, which are `|a` in Sierra and `$$h` in Aleph.
pub fn without_subfield_marks(cell: &str) -> String {
    if !cell.bytes().any(|byte| matches!(byte, b'$' | b'|' | 0x80..)) {
        return cell.to_owned();
    }
    let marks = ["$$", "|", "‡", "ǂ"];
    let mark = marks.into_iter().find(|mark| cell.contains(mark)).or(cell.starts_with('$').then_some("$"));
    let Some(mark) = mark else { return cell.to_owned() };
    let mut parts = cell.split(mark);
    let first = parts.next();
    let rest = parts.map(|part| part.strip_prefix(|c: char| c.is_ascii_lowercase()).unwrap_or(part));
    first.into_iter().chain(rest).map(str::trim).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The codes in a cell, which may have several, and an ISBN's brackets and remarks such as `(pbk.)`.
pub fn codes(cell: &str, is_isbn_column: bool) -> Vec<&str> {
    if is_digits(cell) {
        return vec![cell];
    }
    let is_mark = |c: char| !c.is_alphanumeric() && c != '-';
    if isbn13(cell).is_none() && (is_isbn_column || cell.contains(['[', '('])) {
        // Books from before 1974 may have an SBN, which is an ISBN without its first 0.
        let is_isbn = |word: &&str| {
            isbn13(word).is_some() || (word.len() == 9 && isbn13(&format!("0{word}")).is_some())
        };
        let isbns: Vec<_> = cell.split(is_mark).filter(is_isbn).collect();
        if !isbns.is_empty() && barcode(cell).as_deref() == Some(cell) {
            return isbns;
        }
    }
    let parts: Vec<_> =
        cell.split([REPEAT, ';', '|', ',']).map(clean).filter(|part| !part.is_empty()).collect();
    let is_label =
        |part: &&str| part.bytes().filter(u8::is_ascii_digit).count() >= 5 && !part.contains(['+', '.', ':']);
    match cell.contains(REPEAT) {
        true => cell.split(REPEAT).map(clean).filter(|part| !part.is_empty()).collect(),
        false if parts.len() > 1 && parts.iter().all(is_label) => parts,
        false => vec![cell],
    }
}

/// The barcode in a cell, or `None` if a spreadsheet has rounded it away.
pub fn barcode(cell: &str) -> Option<String> {
    if is_digits(cell) {
        return Some(cell.to_owned());
    }
    let cell = cell.strip_prefix('\'').unwrap_or(cell).trim_end_matches([',', ';']);
    if let Some((digits, exponent)) = scientific(cell) {
        return (digits.len() == exponent + 1).then_some(digits);
    }
    let whole = [".0", ".00", ",00"].iter().find_map(|zeros| cell.strip_suffix(zeros));
    Some(whole.and_then(ungrouped).or_else(|| ungrouped(cell)).unwrap_or_else(|| cell.to_owned()))
}

/// The digits and exponent of `3.0234E+13`. A label such as `12E34` has neither point nor sign.
fn scientific(cell: &str) -> Option<(String, usize)> {
    let (mantissa, exponent) = cell.split_once(['E', 'e'])?;
    let digits = mantissa.replacen(['.', ','], "", 1);
    let is_number =
        is_digits(&digits) && (matches!(mantissa.get(1..2), Some("." | ",")) || exponent.starts_with('+'));
    Some((digits, usize::from(exponent.parse::<u8>().ok()?))).filter(|_| is_number)
}

/// The digits of a whole number, with or without marks between its thousands.
fn ungrouped(cell: &str) -> Option<String> {
    if is_digits(cell) {
        return Some(cell.to_owned());
    }
    let groups: Vec<_> = cell.split([',', '.', '\'', ' ', '\u{a0}', '\u{202f}']).collect();
    let grouped = groups.len() > 2
        && groups[0].len() <= 3
        && groups.iter().all(|group| is_digits(group))
        && groups[1..].iter().all(|group| group.len() == 3);
    grouped.then(|| groups.concat())
}

/// The value in a line that barlens itself printed, such as `EAN-13:9780306406157 52495`.
pub fn scanned_value(line: &str) -> String {
    let is_label = |label: &str| Symbology::with_printed().any(|symbology| symbology.to_string() == label);
    let value = line.split_once(':').filter(|(label, _)| is_label(label)).map_or(line, |(_, value)| value);
    Code::typed(value).text
}

/// Whether a line above a bare list reads as a title or a heading, and not as a code.
pub fn is_prose(cell: &str) -> bool {
    let is_word = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() > 2 && word != "ISBN";
    let value = scanned_value(cell);
    !value.contains(|c: char| c.is_ascii_digit()) || (value.contains(' ') && value.split(' ').any(is_word))
}
