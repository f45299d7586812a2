//! Comparing and showing text that people typed or that a barcode held.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub use crate::meaning::is_digits;

/// Lower case without accents, so that `etoiles` finds `Étoiles`.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).collect()
}

/// Without accents, and with plain forms of wide characters, quotation marks and dashes. Only the letters A to
/// Z keep their case.
pub fn unaccented(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    for c in text.nfkd().filter(|&c| !is_combining_mark(c)) {
        match c {
            '’' | '‘' | '′' => plain.push('\''),
            '“' | '”' | '„' | '«' | '»' => plain.push('"'),
            '\u{2010}'..='\u{2015}' => plain.push('-'),
            _ if c.is_ascii() => plain.push(c),
            _ => plain.extend(c.to_lowercase()),
        }
    }
    plain.into()
}

/// What was typed into a search field.
pub struct Query(Vec<String>);

impl Query {
    pub fn new(typed: &str) -> Self {
        Self(fold(typed).split_whitespace().map(str::to_owned).collect())
    }

    /// Whether every word is somewhere in a text that `fold` made.
    pub fn matches(&self, folded: &str) -> bool {
        self.0.iter().all(|word| folded.contains(word))
    }

    /// The same for several texts, of which each word may be in any.
    pub fn is_among(&self, folded: &[String]) -> bool {
        self.0.iter().all(|word| folded.iter().any(|text| text.contains(word)))
    }
}

/// Outside text on one line, with each control character shown as a dot.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, "·")
}

/// The text with the chosen characters written as escapes, such as `\n`.
pub fn escape(text: &str, chosen: impl Fn(char) -> bool) -> Cow<'_, str> {
    respell(text, chosen, |c| c.escape_default().to_string())
}

/// The text with each chosen character replaced by its `spelling`.
pub fn respell(text: &str, chosen: impl Fn(char) -> bool, spelling: impl Fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(&chosen) {
        return text.into();
    }
    text.chars().map(|c| if chosen(c) { spelling(c) } else { c.into() }).collect::<String>().into()
}

/// Enough of a value or a cell to know it by in a message.
pub fn excerpt(text: &str) -> String {
    /// In characters.
    const LONGEST: usize = 40;
    text.chars().take(LONGEST).collect()
}

/// The text on one line, with its control characters written as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape(text, char::is_control)
}

/// A count with its noun: `1 scan`, `2 scans`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
