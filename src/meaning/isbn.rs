//! ISBNs, as people and catalogues write them.

use ::isbn::{Isbn10, Isbn13};

use super::is_digits;
use crate::symbology::ean;

/// The 13 digits of an ISBN written in any of the usual ways.
pub fn isbn13(text: &str) -> Option<String> {
    let digits = isbn_digits(text)?;
    let (found, expected) = check_digits(&digits);
    if found != expected {
        return None;
    }
    if digits.len() == 13 {
        return Some(digits);
    }
    Some(Isbn13::from(digits.parse::<Isbn10>().ok()?).to_string())
}

/// The ten-digit form of an ISBN-13. Only those that start with 978 have one.
pub fn isbn10(isbn13: &str) -> Option<String> {
    Some(Isbn10::try_from(isbn13.parse::<Isbn13>().ok()?).ok()?.to_string())
}

/// The characters of something shaped like an ISBN, whatever its check digit.
fn isbn_digits(text: &str) -> Option<String> {
    let text = text.trim();
    let text = ["ISBN-13", "ISBN-10", "ISBN", "isbn"]
        .iter()
        .find_map(|label| text.strip_prefix(label))
        .unwrap_or(text);
    let is_spacer = |c: char| c.is_whitespace() || matches!(c, '-' | '\u{2010}'..='\u{2015}');
    let digits: String = text
        .trim_start_matches(':')
        .chars()
        .filter(|&c| !is_spacer(c))
        .map(|c| c.to_ascii_uppercase())
        .collect();
    let shaped = match digits.len() {
        10 => is_digits(digits.strip_suffix('X').unwrap_or(&digits)),
        13 => is_digits(&digits) && ("9780".."9800").contains(&&digits[..4]) && !digits.starts_with("9790"),
        _ => false,
    };
    shaped.then_some(digits)
}

/// An ISBN's last character, and what it should be.
fn check_digits(digits: &str) -> (char, char) {
    let (body, last) = digits.split_at(digits.len() - 1);
    (char::from(last.as_bytes()[0]), if digits.len() == 10 { mod11_check(body) } else { gtin_check(body) })
}

fn gtin_check(body: &str) -> char {
    char::from(b'0' + ean::check_digit(&digit_values(body)))
}

pub(super) fn digit_values(digits: &str) -> Vec<u8> {
    digits.bytes().map(|digit| digit - b'0').collect()
}

/// The check character of an ISBN-10 or an ISSN: weights rise from 2 at the right.
fn mod11_check(body: &str) -> char {
    let sum: u32 = body.bytes().rev().zip(2..).map(|(digit, weight)| u32::from(digit - b'0') * weight).sum();
    char::from_digit((11 - sum % 11) % 11, 10).unwrap_or('X')
}

pub fn with_mod11(body: &str) -> String {
    format!("{body}{}", mod11_check(body))
}

/// What the check digit is and what it should be, if this is shaped like an ISBN and they differ.
#[cfg(feature = "app")]
pub fn wrong_check_digit(text: &str) -> Option<(char, char)> {
    Some(check_digits(&isbn_digits(text)?)).filter(|(found, expected)| found != expected)
}
