//! Which scheme a location's call numbers follow: the one that most of them parse in.

use super::token::tokens;
use super::{Scheme, clc, dewey, lc, nlm, rvk, sudoc, udc};
use crate::lists::text::unaccented;

/// Fiction and the like stand among class numbers, so a scheme needs only this share of the books.
const LEAST_SHARE: f32 = 0.2;

/// The share of call numbers that parse in a scheme. It is zero if they lack the signs that set a narrow one apart.
type Fit = fn(&[&str]) -> f32;

/// Of two that fit equally well, the first counts: it has shown signs of its own.
const FITS: [(Scheme, Fit); 7] = [
    (Scheme::Clc, clc::fit),
    (Scheme::Sudoc, sudoc::fit),
    (Scheme::Rvk, rvk::fit),
    (Scheme::Udc, udc::fit),
    (Scheme::Nlm, nlm::fit),
    (Scheme::Lc, |sample| share(sample, |text| lc::parses(text) && !is_narrow(text))),
    (Scheme::Dewey, |sample| share(sample, |text| dewey::parses(text) && !is_narrow(text))),
];

pub fn scheme<'a>(call_numbers: impl Iterator<Item = &'a str>) -> Scheme {
    let sample: Vec<String> = call_numbers.map(evenly_spaced).collect();
    let sample: Vec<&str> = sample.iter().map(String::as_str).collect();
    let fits = FITS.iter().rev().map(|(scheme, fit)| (*scheme, fit(&sample)));
    let best = fits.filter(|(_, fit)| *fit > LEAST_SHARE).max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(Scheme::Words, |(scheme, _)| scheme)
}

/// It has something that only one of the narrow schemes has.
fn is_narrow(text: &str) -> bool {
    sudoc::has_stem(text) || clc::is_telling(text) || rvk::is_telling(text) || udc::is_telling(text)
}

/// In capitals, with a space between any two words or numbers that have no sign between them, and no other space.
fn evenly_spaced(text: &str) -> String {
    let text = unaccented(text).to_ascii_uppercase();
    let mut even = String::with_capacity(text.len());
    for token in tokens(&text) {
        even.extend(token.gap.split_whitespace());
        if even.ends_with(char::is_alphanumeric) {
            even.push(' ');
        }
        even += token.text;
    }
    even.extend(text[text.trim_end_matches(|c: char| !c.is_alphanumeric()).len()..].split_whitespace());
    even
}

/// The part of the sample, from 0 to 1, that passes the test.
pub fn share(sample: &[&str], test: impl Fn(&str) -> bool) -> f32 {
    sample.iter().filter(|text| test(text)).count() as f32 / sample.len().max(1) as f32
}
