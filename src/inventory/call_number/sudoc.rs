//! Superintendent of Documents classification: a stem, a colon and a book number, as in `A 13.2:T 73/4`.
//!
//! Every number is whole, and letters come before numbers. After the colon, years come first of all. Until
//! 1999 they were written without their first digit.

use super::key::{KeyWriter, Part};
use super::token::{Token, tokens};
use super::{numbering, share};

/// Among the books of another scheme, a few of these keep their own rules anyway.
pub fn fit(sample: &[&str]) -> f32 {
    Some(share(sample, has_stem)).filter(|&share| share > 0.5).unwrap_or(0.0)
}

/// Whether an agency, an office and a series stand before a colon. Only Congress, under X and Y, has letters
/// for its series, where the Library of Congress would have a cutter.
pub fn has_stem(text: &str) -> bool {
    let Some((stem, _)) = text.split_once(':') else { return false };
    let tokens = tokens(stem);
    let [agency, office, series, rest @ ..] = &tokens[..] else { return false };
    let is_subseries = |token: &Token| matches!(token.gap.trim(), "/" | "-");
    let is_series = series.is_number() && rest.iter().all(is_subseries);
    !agency.is_number()
        && agency.text.len() <= 5
        && office.is_number()
        && series.follows_dot()
        && (is_series || agency.is_any(&["x", "y"]))
}

pub fn write(key: &mut KeyWriter, text: &str) {
    let (stem, book) = text.split_once(':').map_or((text, None), |(stem, book)| (stem, Some(book)));
    for (place, token) in tokens(stem).iter().enumerate() {
        if place > 1 && token.is_number() {
            key.number(Part::LateNumber, token.text)
        } else {
            key.plain(token)
        }
    }
    let Some(book) = book else { return };
    key.mark(Part::Stop);
    if book.trim_start().starts_with('/') {
        key.mark(Part::Stop);
    }
    let tokens = tokens(book);
    for (place, token) in tokens.iter().enumerate() {
        match place.checked_sub(1).map(|before| &tokens[before]) {
            before if token.is_number() => write_number(key, token, before.is_none()),
            Some(before) => write_word(key, token, before),
            None => key.plain(token),
        }
    }
}

/// `950` is the year 1950, unless other numbers in its place show that the series has counted that far.
fn write_number(key: &mut KeyWriter, number: &Token, is_first: bool) {
    if is_first || number.gap.contains('/') {
        match year(number.text) {
            Some(year) if !key.is_in_series() => return key.number(Part::Year, &year),
            // After a slash, a small number tells two works apart, and stands beside the years of the first.
            None if is_first || number.text.len() > 2 => key.reveal_series(),
            _ => {}
        }
    }
    key.number(Part::LateNumber, number.text);
}

fn year(digits: &str) -> Option<String> {
    match digits.as_bytes() {
        [b'9', _, _] => Some(format!("1{digits}")),
        [b'1', b'9', _, _] | [b'2', b'0', _, _] => Some(digits.to_owned()),
        _ => None,
    }
}

fn write_word(key: &mut KeyWriter, word: &Token, before: &Token) {
    let is_counted = word.follows_dot() && before.is_any(&["v", "vol", "pt", "no", "bk"]);
    if let Some(number) = numbering::roman(word).filter(|_| is_counted) {
        key.number(Part::LateNumber, &number.to_string());
    } else if let Some(month) = numbering::month(word).filter(|_| year(before.text).is_some()) {
        key.mark(Part::Month);
        key.byte(month);
    } else if word.gap.trim() == "." && before.is_one_letter() {
        // `U.K.` files as `UK`.
        key.more_text(word.text);
    } else {
        key.plain(word);
    }
}
