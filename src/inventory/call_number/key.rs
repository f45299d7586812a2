//! Writing a sort key, part by part.

use std::collections::HashSet;

use super::token::Token;

/// What a part of a key is, in sorting order. The key's end sorts before them all.
#[derive(Clone, Copy)]
pub enum Part {
    /// The end of a class, or an empty part.
    Stop = 1,
    Copy,
    Volume,
    /// In SuDoc, where years come before letters.
    Year,
    Number,
    Month,
    Edition,
    Word,
    Cutter,
    Fraction,
    /// In SuDoc, where numbers come after letters.
    LateNumber,
    /// After all that shares the key so far.
    Last,
}

/// The starts of keys after which a number counts the items of a series. The same digits could otherwise be
/// a cutter or a year, and only the other books of the series can tell.
pub type Series = HashSet<Vec<u8>>;

pub struct KeyWriter<'a> {
    bytes: Vec<u8>,
    known: &'a Series,
    revealed: Series,
}

impl<'a> KeyWriter<'a> {
    pub fn new(known: &'a Series) -> Self {
        Self { bytes: Vec::new(), known, revealed: Series::new() }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Starts the next key.
    pub fn clear(&mut self) {
        self.bytes.clear();
    }

    /// Notes that a series starts where the key now ends.
    pub fn reveal_series(&mut self) {
        if !self.is_in_series() {
            self.revealed.insert(self.bytes.clone());
        }
    }

    pub fn is_in_series(&self) -> bool {
        self.known.contains(&self.bytes) || self.revealed.contains(&self.bytes)
    }

    /// The series that were not known at the start.
    pub fn into_revealed(self) -> Series {
        self.revealed
    }

    pub fn byte(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    pub fn mark(&mut self, part: Part) {
        self.byte(part as u8);
    }

    /// A whole number of any length.
    pub fn number(&mut self, part: Part, digits: &str) {
        let digits = digits.trim_start_matches('0');
        self.bytes.extend([part as u8, u8::try_from(digits.len()).unwrap_or(u8::MAX)]);
        self.bytes.extend(digits.bytes());
    }

    /// Digits that compare one by one, as after a decimal point.
    pub fn fraction(&mut self, digits: &str) {
        let digits = digits.trim_end_matches('0');
        if !digits.is_empty() {
            self.text(Part::Fraction, digits);
        }
    }

    /// Text needs no end mark, since every `Part` is below every letter and digit.
    pub fn text(&mut self, part: Part, text: &str) {
        self.mark(part);
        self.more_text(text);
    }

    /// Continues the last text.
    pub fn more_text(&mut self, text: &str) {
        let letters = text.bytes().filter(|&byte| byte != b'\'');
        self.bytes.extend(letters.map(|byte| byte.to_ascii_lowercase()));
    }

    /// A word, or a whole number.
    pub fn plain(&mut self, token: &Token) {
        if token.is_number() {
            self.number(Part::Number, token.text)
        } else {
            self.text(Part::Word, token.text)
        }
    }
}
