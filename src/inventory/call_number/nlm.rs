//! National Library of Medicine Classification: the classes QS to QZ and W to WZ, which the Library of
//! Congress leaves free. It files like that scheme, and borrows its other classes.

use super::book_number::{self, Letters};
use super::key::KeyWriter;
use super::token::{Token, tokens};
use super::{lc, share};

pub fn fit(sample: &[&str]) -> f32 {
    let is_own = |text: &str| {
        let tokens = tokens(text);
        is_unnumbered(&tokens) || lc::class(&tokens).is_some_and(|class| is_medical(&tokens[class - 1]))
    };
    let parses = |text: &str| lc::parses(text) || is_unnumbered(&tokens(text));
    if share(sample, is_own) >= 0.5 { share(sample, parses) } else { 0.0 }
}

pub fn write(key: &mut KeyWriter, text: &str) {
    let tokens = tokens(text);
    if !is_unnumbered(&tokens) {
        return lc::write(key, text);
    }
    key.plain(&tokens[0]);
    book_number::write(key, &tokens[1..], Letters::CuttersLast);
}

fn is_medical(letters: &Token) -> bool {
    matches!(letters.text.as_bytes(), [b'W' | b'w', ..] | [b'Q' | b'q', b'S'..=b'Z' | b's'..=b'z', ..])
}

/// Books of the 19th century have a class of letters alone, and then a cutter: `WBA B123t 1850`.
fn is_unnumbered(tokens: &[Token]) -> bool {
    matches!(tokens, [class, letter, digits, ..] if is_medical(class) && class.text.len() <= 3
        && letter.is_one_letter() && digits.is_number() && !lc::has_cutter(&tokens[1..]))
}
