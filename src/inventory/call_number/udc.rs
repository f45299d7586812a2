//! Universal Decimal Classification: digits that compare one by one, joined and qualified by signs.
//!
//! The general comes before the special. So `73+75` and `73/75`, which widen a class, stand before `73`, and
//! the signs that narrow it stand between `73` and `730`.

use super::book_number::{self, Letters};
use super::key::{KeyWriter, Part};
use super::token::tokens;
use super::{lc, share, words};

/// In filing order.
#[derive(Clone, Copy)]
enum Sign {
    Plus = 16,
    Range,
    /// Of the class, or of a part in brackets or quotation marks.
    End,
    Relation,
    FixedRelation,
    Language,
    /// Form, `(0…)`, and then place, `(1…)` to `(9…)`.
    Bracket,
    People,
    Time,
    Asterisk,
    Name,
    Hyphen,
    /// A special auxiliary that starts with `.0` comes before one with an apostrophe.
    Zero,
    Apostrophe,
}

/// The last byte in the key of a bare class.
pub const END: u8 = Sign::End as u8;

/// Without signs or a second dot, most class numbers could be Dewey's, and would stand in the same order.
pub fn fit(sample: &[&str]) -> f32 {
    let has_decimals = |text: &str| class(text).find('.') == Some(3);
    // Running numbers such as `12-3` and `2(1)` have signs too, but seldom a dot after three digits.
    let is_decimal = share(sample, has_decimals) > 0.0;
    let is_prefixed = |text: &str| split(text).is_some_and(|(prefix, ..)| !prefix.is_empty());
    let is_running =
        |text: &str| !has_decimals(text) && class(text).bytes().all(|b| b.is_ascii_digit() || b == b'-');
    let parsed = share(sample, parses);
    let is_shown = (is_decimal || (share(sample, is_prefixed) < 0.5 && share(sample, is_running) < 1.0))
        && share(sample, |text| is_telling(text) && (is_decimal || has_signs(class(text)))) >= 0.05;
    if parsed >= 0.6 && is_shown { parsed } else { 0.0 }
}

/// A dot follows every third digit, or starts an auxiliary with 0.
fn parses(text: &str) -> bool {
    let (digits, rest) = class(text).split_at(leading_digits(class(text)));
    let is_dotted_right = digits.len() == 3 || !rest.starts_with('.') || rest.starts_with(".0");
    !class(text).is_empty() && digits.len() <= 3 && is_dotted_right && !lc::has_dotted_cutter(&tokens(text))
}

/// Dewey has no signs, and three digits, but for 92, which is biography. After letters, a short number is a class of
/// the Library of Congress.
pub fn is_telling(text: &str) -> bool {
    split(text).is_some_and(|(prefix, class, book)| {
        let is_short = prefix.is_empty() && class.len() <= 2 && class != "92" && !book.is_empty();
        (has_signs(class) || is_short) && parses(text)
    })
}

fn class(text: &str) -> &str {
    split(text).map_or("", |(_, class, _)| class)
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn has_signs(class: &str) -> bool {
    let is_range = |(first, last): (&str, &str)| {
        first.len() == last.len() && leading_digits(first) + leading_digits(last) == 2 * first.len()
    };
    let auxiliaries =
        |signs: &[char]| class.split(signs).skip(1).filter(|rest| leading_digits(rest) > 0).count();
    auxiliaries(&['(', ':', '=', '"', '+', '*']) > 0
        || (auxiliaries(&['-']) > 0 && leading_digits(class) >= 2)
        || auxiliaries(&['.']) > 1
        || class.split_once('/').is_some_and(is_range)
}

pub fn write(key: &mut KeyWriter, text: &str) {
    let Some((prefix, class, book)) = split(text) else { return words::write(key, text) };
    tokens(prefix).iter().for_each(|token| key.plain(token));
    key.mark(Part::Number);
    write_class(key, class);
    key.byte(END);
    book_number::write(key, &tokens(book), Letters::Alphabetical);
}

/// The prefix, the class and the book number. A space ends the class, unless a sign stands beside it.
fn split(text: &str) -> Option<(&str, &str, &str)> {
    let first_digit = text.find(|c: char| c.is_ascii_digit())?;
    let (prefix, rest) = text.split_at(text[..first_digit].trim_end_matches(['(', '=', '"', '[']).len());
    let mut depth = 0usize;
    let ends = |&(at, c): &(usize, char)| {
        depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        if depth > 0 || !(c == '/' || c.is_whitespace()) {
            return false;
        }
        let after = rest[at + c.len_utf8()..].trim_start();
        let is_joined = c == '/' || rest[..at].trim_end().ends_with(['+', '/', ':', '=', '.', '-']);
        let is_number = after.trim_start_matches(['.', '-', ' ']).starts_with(|c: char| c.is_ascii_digit());
        let is_sign = after
            .strip_prefix(['(', ':', '=', '"', '+', '/'])
            .is_some_and(|rest| !rest.trim_start().starts_with(char::is_alphabetic));
        !(is_sign || (is_number && (is_joined || after.starts_with(['.', '-']))))
    };
    let (class, book) = rest.split_at(rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at));
    Some((prefix, class, book))
}

fn write_class(key: &mut KeyWriter, class: &str) {
    let mut characters = class.chars().filter(|c| !c.is_whitespace()).peekable();
    let (mut is_quoted, mut is_range_end, mut is_in_name) = (false, false, false);
    while let Some(c) = characters.next() {
        is_range_end &= c.is_ascii_digit() || c == '.';
        let continues_name = std::mem::replace(&mut is_in_name, c.is_alphabetic());
        let sign = match c {
            // Of two ranges with one start, the wider is the more general.
            '0'..='9' if is_range_end => {
                key.byte(b'9' - (c as u8 - b'0'));
                continue;
            }
            '0' => Sign::Zero,
            '+' => Sign::Plus,
            '/' => {
                is_range_end = true;
                Sign::Range
            }
            ':' if characters.next_if_eq(&':').is_some() => Sign::FixedRelation,
            ':' => Sign::Relation,
            '=' => Sign::Language,
            '(' if characters.next_if_eq(&'=').is_some() => Sign::People,
            '(' => Sign::Bracket,
            ')' => Sign::End,
            '"' => {
                is_quoted = !is_quoted;
                if is_quoted { Sign::Time } else { Sign::End }
            }
            '*' => Sign::Asterisk,
            '-' => Sign::Hyphen,
            '\'' | '`' => Sign::Apostrophe,
            _ => {
                if is_in_name && !continues_name {
                    key.byte(Sign::Name as u8);
                }
                if c.is_alphanumeric() {
                    key.more_text(c.encode_utf8(&mut [0; 4]));
                }
                continue;
            }
        };
        key.byte(sign as u8);
    }
}
