//! A scanned or typed value, and when two values are the same thing.

use isbn::{Isbn10, Isbn13};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::text::is_digits;
use crate::symbology::{Symbology, codabar, ean};

/// What stands for the symbology of a spine label, in JSON and in the database.
pub const SPINE: &str = "spine";
/// What stands before a spine label in plain output.
pub const SPINE_PREFIX: &str = "Spine:";
/// The text of a spine label that was found and not read.
pub const UNREAD: &str = "?";

/// Where a book stood. A later scan of the same spot replaces an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Spot {
    /// Names a row: the part of one shelf that a photo shows, or that the camera followed without a break.
    pub row: i64,
    /// Rises from left to right.
    pub position: i64,
}

/// How a value was got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Typed,
    Barcode(Symbology),
    /// A spine label. Its text is a call number, or [`UNREAD`].
    Label,
}

/// What a person has said of a book.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    /// This is what its label says, or its barcode.
    Confirmed,
    /// It has been moved to its place, or taken to the desk.
    Done,
}

impl Answer {
    /// As in JSON and in the database.
    pub fn name(self) -> &'static str {
        ["confirmed", "done"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Confirmed, Self::Done].into_iter().find(|answer| answer.name() == name)
    }
}

/// A value as a list keeps it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    pub text: String,
    pub kind: Kind,
    pub addon: Option<String>,
    pub guards: Option<String>,
    pub repaired: bool,
    /// Of a spine label, or of a barcode that was scanned to settle an unread one.
    pub spot: Option<Spot>,
    pub answer: Option<Answer>,
    /// Of a label that matched no entry: those that the reader found nearest, the best first.
    pub likeliest: Vec<String>,
}

impl Code {
    pub fn spine(text: &str) -> Self {
        Self { text: text.trim().to_owned(), kind: Kind::Label, ..Self::default() }
    }

    pub fn symbology(&self) -> Option<Symbology> {
        if let Kind::Barcode(symbology) = self.kind { Some(symbology) } else { None }
    }

    pub fn is_label(&self) -> bool {
        self.kind == Kind::Label
    }

    pub fn is_unread(&self) -> bool {
        self.is_label() && self.text == UNREAD
    }

    pub fn is_done(&self) -> bool {
        self.answer == Some(Answer::Done)
    }

    /// Whether it says better than an earlier scan of its spot which book stands there. The reader never
    /// overrules a person.
    pub fn replaces(&self, earlier: Option<Answer>) -> bool {
        !self.is_unread() && !self.is_done() && (earlier.is_none() || self.answer.is_some())
    }

    /// As in JSON, or `None` for a typed value.
    pub fn symbology_name(&self) -> Option<&'static str> {
        if self.is_label() { Some(SPINE) } else { self.symbology().map(Symbology::name) }
    }

    /// Any text, as it is. Only an add-on that a hand scanner sent after the value is split off.
    pub fn typed(text: &str) -> Self {
        let (text, addon) = split_addon(text).map_or((text, None), |(text, addon)| (text, Some(addon)));
        Self { text: text.to_owned(), addon: addon.map(str::to_owned), ..Self::default() }
    }

    /// The 13 digits, if this is an ISBN. Ten digits on a scanned label are never taken for one.
    pub fn isbn13(&self) -> Option<String> {
        match self.kind {
            Kind::Label => None,
            Kind::Typed => isbn13(&self.text),
            Kind::Barcode(_) => isbn13(&self.text).filter(|isbn| *isbn == self.text),
        }
    }

    /// Equal for copies of one item. A price is no part of it, but an add-on that names a title or issue is.
    pub fn identity(&self) -> String {
        match (self.isbn13(), &self.addon) {
            _ if self.is_label() => format!("{SPINE_PREFIX}{}", self.text.to_uppercase()),
            (Some(isbn), _) => isbn,
            (None, Some(addon)) => format!("{} {addon}", self.text),
            (None, None) => self.text.to_uppercase(),
        }
    }

    /// A warning, if this was typed like an ISBN but its check digit is wrong.
    pub fn isbn_warning(&self) -> Option<String> {
        let digits = isbn_digits(&self.text).filter(|_| self.kind == Kind::Typed)?;
        let (found, expected) = check_digits(&digits);
        (found != expected).then(|| {
            format!(
                "{} looks like an ISBN, but its check digit is {found} where {expected} is expected. \
                 Look for a typing mistake.",
                self.text
            )
        })
    }
}

/// What a shelf list and a scan are matched on: no case, and an ISBN as its 13 digits.
pub fn match_key(text: &str) -> String {
    if is_digits(text) && text.len() != 10 {
        return text.to_owned();
    }
    // Input methods for Chinese and Japanese type digits in a wide form.
    let narrow: Option<String> = (!text.is_ascii()).then(|| text.nfkc().collect());
    let text = narrow.as_deref().unwrap_or(text).trim();
    isbn13(text).unwrap_or_else(|| without_codabar_letters(text).to_uppercase())
}

/// Hand scanners may send the start and stop letters around a 14-digit library label.
fn without_codabar_letters(text: &str) -> &str {
    let letter = |c: char| matches!(c, 'A'..='D' | 'a'..='d');
    let inner = text.strip_prefix(letter).and_then(|rest| rest.strip_suffix(letter));
    inner.filter(|inner| is_library_number(inner)).unwrap_or(text)
}

pub fn is_library_number(text: &str) -> bool {
    text.len() == codabar::LABEL_LENGTH && is_digits(text)
}

fn split_addon(text: &str) -> Option<(&str, &str)> {
    let run_together =
        || text.split_at_checked(13).filter(|_| matches!(text.get(..3), Some("977" | "978" | "979")));
    let (value, addon) = text.split_once(' ').or_else(run_together)?;
    (matches!(value.len(), 12 | 13)
        && ean::has_check_digit(value)
        && matches!(addon.len(), 2 | 5)
        && is_digits(addon))
    .then_some((value, addon))
}

/// The 13 digits of an ISBN written in any of the usual ways.
pub fn isbn13(text: &str) -> Option<String> {
    let digits = isbn_digits(text)?;
    let (found, expected) = check_digits(&digits);
    if found != expected {
        return None;
    }
    if digits.len() == 13 {
        return Some(digits);
    }
    Some(Isbn13::from(digits.parse::<Isbn10>().ok()?).to_string())
}

/// The ten-digit form of an ISBN-13. Only those that start with 978 have one.
pub fn isbn10(isbn13: &str) -> Option<String> {
    Some(Isbn10::try_from(isbn13.parse::<Isbn13>().ok()?).ok()?.to_string())
}

/// The characters of something shaped like an ISBN, whatever its check digit.
fn isbn_digits(text: &str) -> Option<String> {
    let text = text.trim();
    let text = ["ISBN-13", "ISBN-10", "ISBN", "isbn"]
        .iter()
        .find_map(|label| text.strip_prefix(label))
        .unwrap_or(text);
    let is_spacer = |c: char| c.is_whitespace() || matches!(c, '-' | '\u{2010}'..='\u{2015}');
    let digits: String = text
        .trim_start_matches(':')
        .chars()
        .filter(|&c| !is_spacer(c))
        .map(|c| c.to_ascii_uppercase())
        .collect();
    let shaped = match digits.len() {
        10 => is_digits(digits.strip_suffix('X').unwrap_or(&digits)),
        13 => is_digits(&digits) && ("9780".."9800").contains(&&digits[..4]) && !digits.starts_with("9790"),
        _ => false,
    };
    shaped.then_some(digits)
}

/// An ISBN's last character, and what it should be.
fn check_digits(digits: &str) -> (char, char) {
    let (body, last) = digits.split_at(digits.len() - 1);
    (char::from(last.as_bytes()[0]), if digits.len() == 10 { mod11_check(body) } else { gtin_check(body) })
}

fn gtin_check(body: &str) -> char {
    char::from(b'0' + ean::check_digit(&digit_values(body)))
}

/// Whether these digits end in a Luhn check digit, as most library labels do.
pub fn is_luhn(digits: &str) -> bool {
    digit_values(digits).split_last().is_some_and(|(&check, body)| check == codabar::luhn(body))
}

fn digit_values(digits: &str) -> Vec<u8> {
    digits.bytes().map(|digit| digit - b'0').collect()
}

/// The check character of an ISBN-10 or an ISSN: weights rise from 2 at the right.
fn mod11_check(body: &str) -> char {
    let sum: u32 = body.bytes().rev().zip(2..).map(|(digit, weight)| u32::from(digit - b'0') * weight).sum();
    char::from_digit((11 - sum % 11) % 11, 10).unwrap_or('X')
}

pub fn with_mod11(body: &str) -> String {
    format!("{body}{}", mod11_check(body))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_isbn_matches() {
        for text in [
            "0306406152",
            "0-306-40615-2",
            "978-0-306-40615-7",
            "ISBN 978 0 306 40615 7",
            "０３０６４０６１５２",
        ] {
            assert_eq!(match_key(text), "9780306406157", "{text}");
        }
        assert_eq!(match_key("080442957x"), "9780804429573");
    }

    #[test]
    fn hyphens_count_in_a_label() {
        assert_eq!(match_key("m-1001"), match_key("M-1001"));
        assert_ne!(match_key("M-1001"), match_key("M1001"));
    }

    #[test]
    fn ten_digits_on_a_scanned_label_are_no_isbn() {
        let label = Code { kind: Kind::Barcode(Symbology::Code39), ..Code::typed("0306406152") };
        assert_eq!(label.isbn13(), None);
    }

    #[test]
    fn a_price_is_no_part_of_identity_but_a_upc_addon_is() {
        assert_eq!(Code::typed("978030640615752495").identity(), Code::typed("0306406152").identity());
        assert_ne!(
            Code::typed("036000291452 00111").identity(),
            Code::typed("036000291452 00211").identity()
        );
    }

    #[test]
    fn a_mistyped_isbn_gets_a_warning() {
        let warning = Code::typed("9780306406158").isbn_warning().unwrap();
        assert!(warning.contains("is 8 where 7 is expected"), "{warning}");
        assert!(Code::typed("0-306-40615-3").isbn_warning().is_some());
        for fine in ["9780306406157", "4006381333932", "grandmother's atlas", "ééééé"] {
            assert_eq!(Code::typed(fine).isbn_warning(), None);
        }
    }
}
