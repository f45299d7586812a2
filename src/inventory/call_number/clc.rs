//! Chinese Library Classification: one or two letters, digits that compare one by one, and after a slash
//! the book number, as in `TP311.13/10`. That is a running number, or an author mark.

use super::book_number::{self, Letters};
use super::key::{KeyWriter, Part};
use super::token::tokens;
use super::{share, words};

/// In filing order: form, place, people, time, general place and time, and the two joining signs. All come
/// before the digits.
const SIGNS: [char; 7] = ['-', '(', '"', '=', '<', '+', ':'];
/// The key's byte for the first sign. It lies between the parts and the digits.
const FIRST_SIGN: u8 = 16;

/// A class alone looks like one of the Library of Congress, so some must show more.
pub fn fit(sample: &[&str]) -> f32 {
    // Marks for a case and a shelf, such as `A12/3`, have neither decimals nor two letters.
    let is_deep =
        |text: &str| split(text).is_some_and(|(letters, digits, _)| letters.len() == 2 || digits.len() > 2);
    let parsed = share(sample, parses);
    if parsed >= 0.7 && share(sample, is_telling) >= 0.1 && share(sample, is_deep) > 0.0 {
        parsed
    } else {
        0.0
    }
}

fn parses(text: &str) -> bool {
    split(text).is_some_and(|(letters, digits, book)| {
        let is_class = letters.len() == 1 || letters.starts_with('T') || letters == "DF";
        let before_dot = digits.bytes().take_while(u8::is_ascii_digit).count();
        // Unlike in SuDoc, the first dot follows the third digit.
        let is_dotted_right = before_dot == 3 || (before_dot < 3 && !digits[before_dot..].starts_with('.'));
        is_class && is_dotted_right && !book.trim_start().starts_with('.')
    })
}

pub fn is_telling(text: &str) -> bool {
    split(text).is_some_and(|(letters, digits, book)| {
        let is_only_here = matches!(letters, "I" | "O" | "TB" | "TM" | "TQ" | "TU" | "TV");
        // Dewey may have a prefix, and a slash where its decimals may be cut. Then a name follows.
        let is_cut_dewey =
            book.split(' ').nth(1).is_some_and(|it| it.len() > 1 && it.chars().all(char::is_alphabetic));
        parses(text)
            && !text.contains(':')
            && ((book.starts_with('/') && !is_cut_dewey)
                || (digits.contains('.') && (is_only_here || digits.contains('-')))
                || digits.matches('.').count() > 1)
    })
}

pub fn has_book_number(text: &str) -> bool {
    split(text).is_some_and(|(_, digits, book)| digits.contains('.') && book.starts_with('/'))
}

pub fn write(key: &mut KeyWriter, text: &str) {
    let start = text.char_indices().map(|(at, _)| at).find(|&at| {
        !text[..at].ends_with(|c: char| c.is_ascii_alphanumeric()) && split(&text[at..]).is_some()
    });
    let Some((prefix, (letters, digits, book))) =
        start.and_then(|at| Some((&text[..at], split(&text[at..])?)))
    else {
        return words::write(key, text);
    };
    tokens(prefix).iter().for_each(|token| key.plain(token));
    key.text(Part::Word, letters);
    for c in digits.chars() {
        match SIGNS.iter().position(|&sign| sign == c) {
            Some(sign) => key.byte(FIRST_SIGN + sign as u8),
            None if c.is_ascii_alphanumeric() => key.byte(c.to_ascii_lowercase() as u8),
            None => {}
        }
    }
    book_number::write(key, &tokens(book), Letters::Alphabetical);
}

/// The class's letters, the rest of the class, and the book number.
fn split(text: &str) -> Option<(&str, &str, &str)> {
    let (letters, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
    let rest = rest.trim_start();
    if !matches!(letters.len(), 1 | 2)
        || !rest.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '-' | '/'))
    {
        return None;
    }
    let ends = |&(at, c): &(usize, char)| {
        let after = &rest[at + c.len_utf8()..];
        let is_before_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        match c {
            '/' => true,
            '.' => !is_before_digit(after.trim_start()),
            ' ' => {
                let next = after.trim_start().strip_prefix(['.', '-', '(']);
                !rest[..at].trim_end().ends_with(['.', '-'])
                    && !next.is_some_and(|it| is_before_digit(it.trim_start()))
            }
            _ => false,
        }
    };
    let (digits, book) = rest.split_at(rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at));
    Some((letters, digits, if book.trim_start().starts_with('/') { book.trim_start() } else { book }))
}
