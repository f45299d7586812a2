//! The words and numerals that count volumes and issues.

use super::token::{Token, tokens};
use crate::lists::text::unaccented;

/// A word that says what the number after it counts.
#[derive(Clone, Copy, PartialEq)]
pub enum CaptionKind {
    Volume,
    Copy,
    /// Any other, in the one spelling under which it is filed.
    Other(&'static str),
}

#[rustfmt::skip]
const CAPTIONS: [(CaptionKind, &[&str]); 8] = [
    (CaptionKind::Volume, &[
        "v", "vol", "vols", "volume", "volumen", "bd", "band", "t", "tom", "tome", "tomo", "jg", "jahrg", "deel",
        "т", "том",
    ]),
    (CaptionKind::Copy, &["c", "cop", "copy", "ex"]),
    (CaptionKind::Other("no"), &["no", "nos", "nr", "num", "number"]),
    (CaptionKind::Other("pt"), &["pt", "pts", "part", "teil"]),
    (CaptionKind::Other("bk"), &["bk", "book"]),
    (CaptionKind::Other("heft"), &["heft", "hft"]),
    (CaptionKind::Other("ser"), &["ser", "series"]),
    (CaptionKind::Other("suppl"), &["suppl", "supp", "sup", "supplement"]),
];

/// In English, French, German and Spanish. The first three or more letters stand for the name.
const MONTHS: [&[&str]; 12] = [
    &["january", "janvier", "januar", "enero"],
    &["february", "fevrier", "febrero"],
    &["march", "mars", "marzo"],
    &["april", "avril", "abril"],
    &["may", "mai", "mayo"],
    &["june", "juin", "junio"],
    &["july", "juillet", "julio"],
    &["august", "aout", "agosto"],
    &["september", "septembre", "septiembre"],
    &["october", "octobre", "oktober", "octubre"],
    &["november", "novembre", "noviembre"],
    &["december", "decembre", "dezember", "diciembre"],
];

/// Winter comes first, since a winter issue mostly bears the year in which the winter ends.
const SEASONS: [&[&str]; 4] = [
    &["winter", "win", "wint", "hiver", "invierno"],
    &["spring", "spr", "printemps", "fruhling", "fruhjahr", "primavera"],
    &["summer", "sum", "summ", "ete", "sommer", "verano"],
    &["fall", "autumn", "aut", "automne", "herbst", "otono"],
];

pub fn caption(token: &Token) -> Option<CaptionKind> {
    // Most words in call numbers are the letter of a cutter.
    if matches!(token.text.as_bytes(), [letter] if !b"vVtTcC".contains(letter)) {
        return None;
    }
    CAPTIONS.iter().find(|(_, words)| token.is_any(words)).map(|(caption, _)| *caption)
}

/// A month's place in the year, in half months, so that seasons fit between.
pub fn month(token: &Token) -> Option<u8> {
    let text = token.text;
    let begins = |name: &&str| name.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text));
    if text.len() < 3 || token.is_number() {
        return None;
    }
    MONTHS.iter().zip(1..).find(|(names, _)| names.iter().any(begins)).map(|(_, month)| 2 * month)
}

/// The place in the year of a month or a season, in half months.
pub fn time_of_year(token: &Token) -> Option<u8> {
    if token.text.len() < 3 || token.is_number() {
        return None;
    }
    let season = || SEASONS.iter().zip(0..).find(|(names, _)| token.is_any(names));
    month(token).or_else(|| season().map(|(_, season)| 6 * season + 1))
}

/// The value of a Roman numeral below 400. A lone C is left out, since volumes are also lettered A, B, C.
pub fn roman(token: &Token) -> Option<u32> {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    const TENS: [&str; 10] = ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"];
    if token.is_number() || token.is_any(&["c"]) {
        return None;
    }
    let text = token.text.to_ascii_lowercase();
    let rest = text.trim_start_matches('c');
    let hundreds = Some(text.len() - rest.len()).filter(|&hundreds| hundreds < 4)?;
    TENS.iter().enumerate().find_map(|(tens, numeral)| {
        let rest = rest.strip_prefix(numeral)?;
        Some((100 * hundreds + 10 * tens + UNITS.iter().position(|&units| units == rest)?) as u32)
    })
}

/// Whether a free description starts like the name of a volume or an issue, such as `v.2` or `1998/99`.
pub fn is_volume(text: &str) -> bool {
    match &tokens(&unaccented(text))[..] {
        [first, second, ..] if caption(first).is_some() => second.is_number() || roman(second).is_some(),
        [first, second, ..] if time_of_year(first).is_some() => second.is_number(),
        [first, rest @ ..] if first.is_number() => rest
            .iter()
            .all(|token| token.is_number() || caption(token).is_some() || time_of_year(token).is_some()),
        [only] => only.is_any(&["index", "suppl", "supplement"]),
        _ => false,
    }
}

/// The caption that a token is on a label. `C2` and `V2` are cutters, but `c2` and `V.2` are not.
fn label_caption(token: &Token, next: Option<&Token>) -> Option<CaptionKind> {
    let is_cutter =
        token.is_one_letter() && token.is_capitals() && next.is_none_or(|next| next.gap.is_empty());
    caption(token).filter(|_| !is_cutter)
}

/// Whether the text starts with a word such as `v.` or `no.`.
pub fn starts_with_caption(text: &str) -> bool {
    let tokens = tokens(text);
    tokens.first().is_some_and(|first| label_caption(first, tokens.get(1)).is_some())
}

/// What two spellings of one volume have in common: `v.2 1998 c.3` and `vol. II (1998)` both give 2 and 1998.
pub fn volume_numbers(text: &str) -> Vec<String> {
    let text = unaccented(text);
    let (tokens, mut numbers, mut before) = (tokens(&text), Vec::new(), None);
    for (place, token) in tokens.iter().enumerate() {
        let own = label_caption(token, tokens.get(place + 1)).filter(|_| before.is_none());
        match (std::mem::replace(&mut before, own), own) {
            (Some(CaptionKind::Copy), _) | (_, Some(_)) => {}
            (Some(_), _) if let Some(number) = roman(token) => numbers.push(number.to_string()),
            _ => numbers.push(token.text.trim_start_matches('0').to_lowercase()),
        }
    }
    numbers
}

/// A label without the copy number at its end, since copies may stand in any order.
pub fn without_copy(text: &str) -> &str {
    match &tokens(text)[..] {
        [_, .., word, number]
            if number.is_number() && label_caption(word, Some(number)) == Some(CaptionKind::Copy) =>
        {
            &text[..word.text.as_ptr().addr() - text.as_ptr().addr()]
        }
        _ => text,
    }
}
