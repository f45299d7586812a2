//! What follows the class: cutters, years, volumes and copies. A cutter is a letter and digits that stand
//! for a name, such as `W453`. Its digits are a decimal fraction.

use super::key::{KeyWriter, Part};
use super::numbering::{self, CaptionKind};
use super::token::Token;

/// How a scheme files letters after the class.
#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    /// Words and work letters come before the next cutter.
    CuttersLast,
    /// `SMI` and `S64` file together, by the alphabet.
    Alphabetical,
    /// Every number is whole.
    NeverCutters,
}

/// What has been written so far, which decides how the next letters are read.
struct BookNumber {
    letters: Letters,
    /// A cutter or a word has named the author or the work.
    has_name: bool,
    /// A year, a volume or another whole number.
    has_number: bool,
}

pub fn write(key: &mut KeyWriter, tokens: &[Token], letters: Letters) {
    BookNumber { letters, has_name: false, has_number: false }.write(key, tokens);
}

/// What follows a name that has been written already.
pub fn write_after_name(key: &mut KeyWriter, tokens: &[Token]) {
    BookNumber { letters: Letters::NeverCutters, has_name: true, has_number: false }.write(key, tokens);
}

/// The cell of a volume column, where a bare `2` or `II` is volume 2.
pub fn write_volume(key: &mut KeyWriter, mut tokens: &[Token]) {
    match tokens {
        [first, rest @ ..] if first.is_number() && !first.is_year() && date(tokens).is_none() => {
            key.number(Part::Volume, first.text);
            tokens = rest;
        }
        [only] if let Some(volume) = numbering::roman(only) => {
            return key.number(Part::Volume, &volume.to_string());
        }
        _ => {}
    }
    BookNumber { letters: Letters::NeverCutters, has_name: true, has_number: true }.write(key, tokens);
}

impl BookNumber {
    fn write(mut self, key: &mut KeyWriter, mut tokens: &[Token]) {
        while !tokens.is_empty() {
            let used = self
                .write_date(key, tokens)
                .or_else(|| self.write_count(key, tokens))
                .or_else(|| self.write_cutter(key, tokens))
                .unwrap_or_else(|| self.write_plain(key, &tokens[0]));
            tokens = &tokens[used..];
        }
    }

    /// Year, month, day. Straight after the class, `MAR` is an author and no month.
    fn write_date(&mut self, key: &mut KeyWriter, tokens: &[Token]) -> Option<usize> {
        if !self.has_name && (!self.has_number || tokens[0].is_capitals()) {
            return None;
        }
        let Some(date) = date(tokens) else {
            let month = numbering::time_of_year(&tokens[0]).filter(|_| self.has_number)?;
            key.mark(Part::Month);
            key.byte(month);
            return Some(1);
        };
        key.number(Part::Number, date.year);
        key.mark(Part::Month);
        key.byte(date.month);
        date.day.into_iter().for_each(|day| key.number(Part::Number, day));
        self.has_number = true;
        Some(date.tokens)
    }

    /// A caption and its number, such as `v.2` or `pt. IV`.
    fn write_count(&mut self, key: &mut KeyWriter, tokens: &[Token]) -> Option<usize> {
        let [word, number, ..] = tokens else { return None };
        if word.is_number() {
            return None;
        }
        let caption = numbering::caption(word)?;
        let digits = if number.is_number() {
            self.is_caption(word, number).then(|| number.text.to_owned())?
        } else {
            let roman = numbering::roman(number).filter(|_| caption != CaptionKind::Copy);
            // Without a dot, `Tom V` could be a name.
            roman.filter(|_| number.follows_dot() || self.has_name)?.to_string()
        };
        match caption {
            CaptionKind::Volume => key.number(Part::Volume, &digits),
            CaptionKind::Copy => key.number(Part::Copy, &digits),
            CaptionKind::Other(spelling) => {
                key.text(Part::Word, spelling);
                key.number(Part::Number, &digits);
            }
        }
        self.has_number = true;
        Some(2)
    }

    /// `V2` and `C2` are cutters, but `v2`, `V.2` and a `V2` after the year count volumes and copies.
    fn is_caption(&self, word: &Token, number: &Token) -> bool {
        if self.letters == Letters::NeverCutters || number.follows_dot() {
            return true;
        }
        if !word.is_one_letter() {
            // A first cutter may have two letters, as in `W1 NO123`, and `TOM 2001` is an author and a year.
            let is_cutter = word.text.len() == 2
                && (number.gap.is_empty() || (self.letters == Letters::CuttersLast && word.is_capitals()));
            return self.has_name || word.is_small || !(is_cutter || number.is_year());
        }
        let is_spaced_and_small = !word.is_capitals() && word.text.is_ascii() && !number.gap.is_empty();
        if word.follows_dot() {
            return word.is_small && self.has_name;
        }
        // A small letter that touches the cutter before it is a work letter, as in `K53t 1999`.
        let is_work_letter = word.gap.is_empty() && !number.gap.is_empty();
        !is_work_letter
            && (word.is_small || is_spaced_and_small || (self.has_number && word.is_any(&["v", "c"])))
    }

    fn write_cutter(&mut self, key: &mut KeyWriter, tokens: &[Token]) -> Option<usize> {
        let part = match self.letters {
            Letters::CuttersLast => Part::Cutter,
            Letters::Alphabetical => Part::Word,
            Letters::NeverCutters => return None,
        };
        let letters = tokens.first().filter(|token| !token.is_number())?;
        let Some(digits) = tokens.get(1).filter(|digits| self.is_cutter(letters, digits)) else {
            // A first cutter may be a letter alone.
            let is_alone = letters.is_one_letter() && !self.has_name && !letters.gap.is_empty();
            return is_alone.then(|| {
                key.text(part, letters.text);
                self.has_name = true;
                1
            });
        };
        key.text(part, letters.text);
        // No cutter ends in 0. So where a set has a `V10`, its `V2` is a volume too.
        let is_dated = tokens.get(2).is_some_and(Token::is_year);
        let may_be_volume = self.has_name && letters.is_any(&["v"]) && !letters.follows_dot() && !is_dated;
        if may_be_volume && digits.text.ends_with('0') {
            key.reveal_series();
        }
        if may_be_volume && key.is_in_series() {
            key.number(Part::Number, digits.text);
        } else {
            key.fraction(digits.text);
        }
        self.has_name = true;
        Some(2)
    }

    /// A space inside a cutter means nothing, but `SMI 2` and `S 1999` are a name and a number.
    fn is_cutter(&self, letters: &Token, digits: &Token) -> bool {
        if !digits.is_number() || digits.gap.is_empty() {
            return digits.is_number();
        }
        let is_marked = letters.follows_dot() && letters.text.len() <= 3;
        let is_apart = !letters.gap.is_empty() || !(self.has_name || letters.is_small);
        let is_initial = letters.is_one_letter() && is_apart && !digits.is_year();
        let is_first_of_two_letters =
            self.letters == Letters::CuttersLast && !self.has_name && letters.text.len() == 2;
        digits.gap.trim().is_empty()
            && (is_marked
                || is_initial
                || (is_first_of_two_letters && !letters.gap.is_empty() && !digits.is_year()))
    }

    fn write_plain(&mut self, key: &mut KeyWriter, token: &Token) -> usize {
        match numbering::caption(token) {
            Some(CaptionKind::Other(spelling @ "suppl")) if self.has_name => key.text(Part::Word, spelling),
            _ => key.plain(token),
        }
        self.has_number |= token.is_number();
        self.has_name |= !token.is_number();
        1
    }
}

/// A date that is written with its year last.
struct Date<'a> {
    year: &'a str,
    /// In half months.
    month: u8,
    day: Option<&'a str>,
    /// How many it takes.
    tokens: usize,
}

/// `Jan 1996`, `Jan 8, 1996`, `8 Jan 1996` or `Jan-Mar 1996`.
fn date<'a>(tokens: &[Token<'a>]) -> Option<Date<'a>> {
    let is_day = |token: &Token| token.is_number() && token.text.len() <= 2;
    let (month, day, year, used) = match tokens {
        [month, year, ..] if year.is_year() => (month, None, year, 2),
        [month, day, year, ..] if is_day(day) && year.is_year() => (month, Some(day.text), year, 3),
        [day, month, year, ..] if is_day(day) && year.is_year() => (month, Some(day.text), year, 3),
        [month, last, year, ..] if year.is_year() && numbering::time_of_year(last).is_some() => {
            (month, None, year, 3)
        }
        _ => return None,
    };
    Some(Date { year: year.text, month: numbering::time_of_year(month)?, day, tokens: used })
}
