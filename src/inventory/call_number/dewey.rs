//! Dewey Decimal Classification: an optional prefix, a decimal class number, and an author mark or cutter.

use super::book_number::{self, Letters};
use super::key::KeyWriter;
use super::token::{Token, tokens};
use super::{lc, words};

pub fn parses(text: &str) -> bool {
    let tokens = tokens(text);
    class(&tokens).is_some() && !lc::has_dotted_cutter(&tokens)
}

pub fn write(key: &mut KeyWriter, text: &str) {
    let tokens = tokens(text);
    match class(&tokens).or_else(|| lc::class(&tokens)) {
        Some(class) => {
            let rest = write_class(key, &tokens, class);
            book_number::write(key, rest, Letters::Alphabetical);
        }
        None => words::write(key, text),
    }
}

/// The place of the class number among the tokens.
pub fn class(tokens: &[Token]) -> Option<usize> {
    let class = tokens.iter().position(Token::is_number)?;
    let digits = tokens[class].text.len();
    // A spreadsheet turns 005.133 into 5.133.
    (digits == 3 || (class == 0 && digits < 3)).then_some(class)
}

/// Whether three digits are followed by an author mark.
pub fn has_mark(tokens: &[Token]) -> bool {
    class(tokens).filter(|&class| class <= 1 && tokens[class].text.len() == 3).is_some_and(|class| {
        let rest = &tokens[class + 1..];
        rest.get(decimals(rest)).is_some_and(|mark| !mark.is_number() && mark.gap.contains(' '))
    })
}

/// Writes the prefix and the class number with its decimals, and returns the tokens after them.
pub fn write_class<'t, 'a>(key: &mut KeyWriter, tokens: &'t [Token<'a>], class: usize) -> &'t [Token<'a>] {
    let (start, rest) = tokens.split_at(class + 1);
    start.iter().for_each(|token| key.plain(token));
    let (fraction, rest) = rest.split_at(decimals(rest));
    match fraction {
        [only] => key.fraction(only.text),
        _ => key.fraction(&fraction.iter().map(|token| token.text).collect::<String>()),
    }
    rest
}

/// How many tokens the decimals take. A slash or a prime shows where they may be cut, as in `005.13/3`, and the
/// schedules print a space after every third, as in `658.401 2`.
pub fn decimals(tokens: &[Token]) -> usize {
    let continues = |&(place, token): &(usize, &Token)| {
        let is_point = matches!(token.gap.trim(), "." | "/." | "'.") || token.gap == ",";
        let is_cut = matches!(token.gap.trim(), "/" | "'");
        let is_next_group = || {
            let is_ordinal =
                tokens.get(place + 1).is_some_and(|it| it.is_any(&["st", "nd", "rd", "th", "d", "ed"]));
            let before: usize = tokens[..place].iter().map(|it| it.text.len()).sum();
            token.gap.trim().is_empty() && before.is_multiple_of(3) && token.text.len() <= 3 && !is_ordinal
        };
        token.is_number() && if place == 0 { is_point } else { is_cut || is_next_group() }
    };
    tokens.iter().enumerate().take_while(continues).count()
}
