//! Library of Congress Classification: up to three letters, a decimal class number, then cutters and dates.

use super::book_number::{self, Letters};
use super::key::{KeyWriter, Part};
use super::token::{Token, tokens};
use super::{dewey, words};

/// Before three digits, these mostly mark a collection in a library that uses Dewey.
const DEWEY_PREFIXES: [&str; 8] = ["j", "e", "r", "y", "ya", "f", "q", "ref"];

/// Whether a class is followed by a cutter, a date or nothing.
pub fn parses(text: &str) -> bool {
    let tokens = tokens(text);
    class(&tokens).is_some_and(|class| {
        let rest = &tokens[class + 1..];
        let next = rest.get(dewey::decimals(rest));
        let may_be_dewey = tokens[class].text.len() == 3 && tokens[class - 1].is_any(&DEWEY_PREFIXES);
        // In `FIC TOL v.2` the number counts volumes.
        let is_dated = class <= 2
            && !tokens[class].follows_dot()
            && next.is_none_or(|next| next.is_number() && next.gap == " ");
        has_dotted_cutter(&tokens) || (!may_be_dewey && (has_cutter(&tokens) || is_dated))
    })
}

/// No other scheme has a dot between its class and a letter.
pub fn has_dotted_cutter(tokens: &[Token]) -> bool {
    class(tokens).is_some_and(|class| {
        let rest = &tokens[class + 1..];
        let mut words = rest.iter().filter(|token| !token.is_number());
        words.next().is_some_and(|first| first.follows_dot() && first.text.len() <= 2)
    })
}

pub fn write(key: &mut KeyWriter, text: &str) {
    let tokens = tokens(text);
    let Some(class) = class(&tokens).or_else(|| dewey::class(&tokens)) else {
        return words::write(key, text);
    };
    let mut rest = dewey::write_class(key, &tokens, class);
    // Where a class is divided by date, a period stands before the single year with which it starts.
    if let [start, end, after @ ..] = rest
        && let (true, "-", true, Ok(year)) =
            (start.is_year(), end.gap, end.is_number(), start.text.parse::<u32>())
    {
        key.number(Part::Number, &(year - 1).to_string());
        key.number(Part::Last, end.text);
        rest = after;
    }
    book_number::write(key, rest, Letters::CuttersLast);
}

/// The place of the class number among the tokens. Only history, law and local classes have three letters.
pub fn class(tokens: &[Token]) -> Option<usize> {
    let class = tokens.iter().position(Token::is_number)?;
    let (letters, number) = (tokens[..class].last()?.text, tokens[class]);
    let may_have_three =
        letters.starts_with(['D', 'K', 'd', 'k']) || starts_with_dotted_cutter(tokens, class);
    ((letters.len() <= 2 || (letters.len() == 3 && may_have_three)) && number.text.len() <= 4)
        .then_some(class)
}

fn starts_with_dotted_cutter(tokens: &[Token], class: usize) -> bool {
    let rest = &tokens[class + 1..];
    rest.get(dewey::decimals(rest)).is_some_and(|next| next.follows_dot() && next.is_one_letter())
}

/// Whether a cutter follows the class.
pub fn has_cutter(tokens: &[Token]) -> bool {
    class(tokens).is_some_and(|class| {
        let rest = &tokens[class + 1..];
        matches!(&rest[dewey::decimals(rest)..], [letters, digits, ..]
            if !letters.is_number() && letters.text.len() <= 2 && digits.is_number() && !digits.follows_dot())
    })
}
