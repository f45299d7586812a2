//! A scanned or typed value, and when two values are the same thing.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::lookup::{Title, Titles};
use super::text::is_digits;
use crate::meaning::isbn::{isbn13, wrong_check_digit};
use crate::meaning::{Meaning, is_library_number};
use crate::symbology::{Symbology, ean};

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

impl Spot {
    /// Rows have smaller numbers than this, which JSON holds exactly.
    pub const ROWS: i64 = 1 << 52;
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

/// What a person has typed about a book. What they have not is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Details {
    pub title: String,
    pub author: String,
    pub note: String,
}

impl Details {
    pub fn new(title: &str, author: &str, note: &str) -> Self {
        let [title, author, note] = [title, author, note].map(|text| text.trim().to_owned());
        Self { title, author, note }
    }

    /// These, with the earlier ones where these are empty.
    pub fn or(&self, earlier: &Self) -> Self {
        let pick = |own: &String, earlier: &String| if own.is_empty() { earlier } else { own }.clone();
        Self {
            title: pick(&self.title, &earlier.title),
            author: pick(&self.author, &earlier.author),
            note: pick(&self.note, &earlier.note),
        }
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
    pub details: Details,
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
            Kind::Typed => isbn13(&plainly(&self.text)),
            Kind::Barcode(_) => isbn13(&self.text).filter(|isbn| *isbn == self.text),
        }
    }

    pub fn meaning(&self) -> Meaning {
        match self.isbn13() {
            _ if self.is_label() => Meaning::CallNumber,
            Some(isbn13) => Meaning::isbn(isbn13, self.addon.as_deref()),
            None => Meaning::of(self.symbology(), &self.text, self.addon.as_deref()),
        }
    }

    /// Whether it is the name of a book with no ISBN, typed in place of a code.
    pub fn is_title(&self) -> bool {
        /// A word with this many digits is a code. One with fewer may be `1984` or `Catch-22`.
        const DIGITS_OF_A_CODE: usize = 5;
        let text = &self.text;
        let is_wordy = text.bytes().filter(u8::is_ascii_digit).count() < DIGITS_OF_A_CODE
            || (text.contains(' ') && text.contains(char::is_alphabetic));
        self.kind == Kind::Typed && is_wordy && self.isbn13().is_none() && self.isbn_warning().is_none()
    }

    /// Not so a shop's sticker or a library's label, unless it has been given a title.
    pub fn is_book(&self) -> bool {
        let is_paperback = self.text.len() == 12 && self.addon.as_ref().is_some_and(|it| it.len() == 5);
        !self.details.title.is_empty()
            || self.isbn13().is_some()
            || is_paperback
            || self.is_title()
            || self.isbn_warning().is_some()
    }

    /// Whether it is the second barcode of a Japanese book.
    pub fn is_price_code(&self) -> bool {
        matches!(self.kind, Kind::Typed | Kind::Barcode(Symbology::Ean13)) && ean::is_price_code(&self.text)
    }

    /// What was looked up, with what a person has typed in its place.
    pub fn record(&self, titles: &Titles) -> Option<Title> {
        let mut record = self.isbn13().and_then(|isbn| titles.get(&isbn)).cloned();
        let Details { title, author, .. } = &self.details;
        if !title.is_empty() || (self.is_title() && !author.is_empty()) {
            let record = record.get_or_insert_default();
            record.title = if title.is_empty() { &self.text } else { title }.clone();
            record.subtitle = None;
        }
        if !author.is_empty() {
            let names = author.split(';').map(str::trim).filter(|name| !name.is_empty());
            record.get_or_insert_default().authors = names.map(String::from).collect();
        }
        record
    }

    /// Equal for copies of one item. A price is no part of it, but an add-on that names a title or issue is.
    pub fn identity(&self) -> String {
        match (self.isbn13(), &self.addon) {
            _ if self.is_label() => format!("{SPINE_PREFIX}{}", self.text.to_uppercase()),
            (Some(isbn), _) => isbn,
            (None, Some(addon)) => format!("{} {addon}", self.text),
            // Many poets have written a book called Poems.
            _ if !self.details.author.is_empty() && self.is_title() => {
                format!("{}\n{}", self.text, self.details.author).to_uppercase()
            }
            (None, None) => self.text.to_uppercase(),
        }
    }

    /// A warning, if this was typed like an ISBN but its check digit is wrong.
    pub fn isbn_warning(&self) -> Option<String> {
        let typed = (self.kind == Kind::Typed).then(|| plainly(&self.text))?;
        let (found, expected) = wrong_check_digit(&typed)?;
        Some(format!(
            "{} looks like an ISBN, but its check digit is {found} where {expected} is expected. \
             Look for a typing mistake.",
            self.text
        ))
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

/// Without wide digits, direction marks or a remark such as `(pbk.)`, and with an SBN as its ISBN.
fn plainly(text: &str) -> Cow<'_, str> {
    if is_digits(text) {
        return text.into();
    }
    let is_mark =
        |c: &char| matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let narrow = text.nfkc().filter(|c| !is_mark(c)).collect::<String>().to_uppercase();
    let narrow = narrow.trim();
    let number =
        narrow.strip_suffix(')').and_then(|it| it.split_once('(')).map_or(narrow, |(number, _)| number);
    let named = ["ISBN", "SBN"].iter().find_map(|word| number.strip_prefix(word));
    let bare = named.unwrap_or(number).trim_start_matches([':', ' ']).trim_end();
    let groups: Vec<_> = bare.split([' ', '-']).collect();
    // An SBN is an ISBN without its first 0. Nine digits with nothing to show that are more often a library's label.
    let is_sbn = groups.concat().len() == 9
        && (named.is_some() || matches!(groups[..], [_, _, check] if check.len() == 1));
    match named {
        _ if is_sbn => format!("0{bare}").into(),
        Some(_) if number.starts_with("SBN") => bare.to_owned().into(),
        _ => number.to_owned().into(),
    }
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
    fn a_typed_isbn_may_be_an_sbn_or_be_written_as_in_a_catalogue() {
        for text in [
            "SBN 340 01381 8",
            "sbn: 340013818",
            "340-01381-8",
            "SBN 0340013818",
            "Isbn-10: 0 340 01381 8",
            "0340013818 (pbk.)",
            "\u{200e}９７８-０３４００１３８１６",
        ] {
            assert_eq!(Code::typed(text).isbn13().as_deref(), Some("9780340013816"), "{text}");
        }
        assert_eq!(Code::typed("340013818").isbn13(), None, "it may be a library's label");
        assert!(Code::typed("SBN 340 01381 9").isbn_warning().is_some());
    }

    #[test]
    fn a_book_is_told_from_a_sticker() {
        for text in ["9780306406157", "9780306406158", "036000291452 00111", "Dune", "1984", "20000 Leagues"]
        {
            assert!(Code::typed(text).is_book(), "{text}");
        }
        for text in ["4006381333931", "1920979007000", "31111000000016", "SKU204871"] {
            assert!(!Code::typed(text).is_book(), "{text}");
        }
        assert!(!Code { kind: Kind::Barcode(Symbology::Code128), ..Code::typed("SALE") }.is_book());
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
