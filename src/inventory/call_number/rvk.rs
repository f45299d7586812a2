//! Regensburger Verbundklassifikation, as in `17/GE 4001 B724(9)-2+3`: a location mark, two letters and a
//! number, cutters or a year, and then the edition, the volume and the copy.

use super::key::{KeyWriter, Part};
use super::token::{Token, tokens};
use super::{numbering, share};

pub fn fit(sample: &[&str]) -> f32 {
    let parsed = share(sample, |text| after_notation(&tokens(text)).is_some());
    if parsed >= 0.6 && share(sample, is_telling) > 0.0 { parsed } else { 0.0 }
}

/// Without a location mark, an edition, a volume or a copy, the order is that of the Library of Congress.
pub fn is_telling(text: &str) -> bool {
    let tokens = tokens(text);
    after_notation(&tokens).is_some_and(|rest| {
        let has_caption =
            rest.iter().any(|token| token.is_number() && token.follows_dot() && token.text.len() < 3);
        let has_sign = rest.iter().any(|token| token.gap.contains(['(', '+', '-']));
        tokens[0].is_number() || tokens[1].text.len() > 4 || (has_sign && !has_caption)
    })
}

/// What follows the letters and the number, if all of it has this scheme's shape.
fn after_notation<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let has_mark = tokens.first()?.is_number() && tokens.get(1)?.gap.contains('/');
    let [letters, number, rest @ ..] = &tokens[usize::from(has_mark)..] else { return None };
    let is_notation =
        !letters.is_number() && letters.text.len() == 2 && number.is_number() && number.text.len() >= 3;
    // The Library of Congress has a dot before a cutter, and a space before a year.
    let is_foreign = |token: &Token| {
        if token.is_number() { token.gap == " " && token.is_year() } else { token.follows_dot() }
    };
    (is_notation && !rest.iter().any(is_foreign)).then_some(rest)
}

pub fn write(key: &mut KeyWriter, text: &str) {
    let tokens = tokens(text);
    let first_letters = tokens.iter().position(|token| !token.is_number()).unwrap_or(0);
    let number = tokens[first_letters..].iter().position(Token::is_number);
    let (notation, rest) = tokens.split_at(number.map_or(tokens.len(), |number| first_letters + number + 1));
    notation.iter().for_each(|token| key.plain(token));

    let (mut is_in_cutter, mut has_suffix) = (false, false);
    for token in rest {
        let sign: String = token.gap.trim_start_matches([')', ' ']).split_whitespace().collect();
        has_suffix |= !sign.is_empty() && sign != ".";
        let follows_letter = std::mem::replace(&mut is_in_cutter, !token.is_number() && !has_suffix);
        match (&*sign, token.is_number()) {
            ("", true) if follows_letter => key.fraction(token.text),
            ("+", true) => key.number(Part::Copy, token.text),
            ("-", true) => key.number(Part::Volume, token.text),
            ("(", true) => key.number(Part::Edition, token.text),
            // A reprint of the first edition.
            ("(.", true) => {
                key.number(Part::Edition, "1");
                write_year(key, token.text);
            }
            (".", true) => write_year(key, token.text),
            ("-", false) => match numbering::roman(token) {
                Some(volume) => key.number(Part::Volume, &volume.to_string()),
                None => {
                    key.mark(Part::Volume);
                    key.byte(u8::MAX);
                    key.more_text(token.text);
                }
            },
            _ => key.plain(token),
        }
    }
}

/// Years before 2000 lose their first digit, or in a reprint their first two.
fn write_year(key: &mut KeyWriter, digits: &str) {
    let century = match digits.len() {
        2 => "19",
        3 if digits.starts_with('0') => "2",
        3 => "1",
        _ => "",
    };
    key.number(Part::Number, &format!("{century}{digits}"));
}
