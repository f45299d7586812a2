//! Undoing what spreadsheets and scanners do to a cell.

use crate::catalog::Code;
use crate::catalog::text::is_digits;
use crate::symbology::Symbology;

/// The cell without padding, or the `="…"` that keeps digits from becoming a number.
pub fn clean(cell: &str) -> &str {
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}');
    let cell = cell.trim_matches(is_padding);
    let quoted =
        cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.filter(|inner| !inner.contains('"')).map_or(cell, |inner| inner.trim_matches(is_padding))
}

/// Whether a cell holds one of the ways that exports say "nothing", or a formula that failed.
pub fn is_blank(cell: &str) -> bool {
    const NOTHING: [&str; 10] = ["", "-", "--", "—", "null", "\\n", "n/a", "na", "none", "nan"];
    const FAILED: [&str; 7] = ["#n/a", "#ref!", "#value!", "#name?", "#div/0!", "#num!", "#null!"];
    NOTHING.iter().chain(&FAILED).any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell starts a report's closing line, such as `Total: 14`.
pub fn is_total(cell: &str) -> bool {
    cell.split([' ', ':']).next().is_some_and(|word| word.eq_ignore_ascii_case("total"))
}

/// Whether a cell in the due column says that the item is out.
pub fn is_due(cell: &str) -> bool {
    let is_zero_date = cell.chars().all(|c| matches!(c, '0' | '-' | '/' | '.' | ':' | ' '));
    !is_blank(cell) && !is_zero_date && !["no", "false"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// The barcode in a cell, or `None` if a spreadsheet has rounded it away.
pub fn barcode(cell: &str) -> Option<String> {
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
    let is_label = |label: &str| Symbology::all().any(|symbology| symbology.to_string() == label);
    let value = line.split_once(':').filter(|(label, _)| is_label(label)).map_or(line, |(_, value)| value);
    Code::typed(value).text
}

/// Whether a line above a bare list reads as a title or a heading, and not as a code.
pub fn is_prose(cell: &str) -> bool {
    let is_word = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() > 2 && word != "ISBN";
    let value = scanned_value(cell);
    !value.contains(|c: char| c.is_ascii_digit()) || (value.contains(' ') && value.split(' ').any(is_word))
}
