//! MARC-8, the encoding of older records. Only its Latin letters are read.

use unicode_normalization::UnicodeNormalization;

/// Starts a change to another alphabet.
pub const ESCAPE: u8 = 0x1b;
const UNKNOWN: char = char::REPLACEMENT_CHARACTER;
/// From 0xa1.
const LETTERS: &str = "ŁØĐÞÆŒʹ·♭®±ƠƯʼ\u{fffd}ʻłøđþæœʺı£ð\u{fffd}ơư\u{fffd}\u{fffd}°ℓ℗©♯¿¡ß€";
/// From 0xe0. An accent stands before its letter, where Unicode has it after.
const ACCENTS: &str = "\u{309}\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30c}\u{30a}\u{fe20}\u{fe21}\
    \u{315}\u{30b}\u{310}\u{327}\u{328}\u{323}\u{324}\u{325}\u{333}\u{332}\u{326}\u{31c}\u{32e}\u{fe22}\u{fe23}\
    \u{fffd}\u{fffd}\u{313}";

pub fn decode(mut bytes: &[u8]) -> String {
    let (mut text, mut accents, mut is_latin) = (String::new(), Vec::new(), true);
    while let [byte, rest @ ..] = bytes {
        bytes = rest;
        let from = |table: &str, first: u8| table.chars().nth(usize::from(byte - first)).unwrap_or(UNKNOWN);
        let letter = match *byte {
            ESCAPE => {
                let marks = rest.iter().take_while(|byte| (b' '..b'0').contains(byte)).count();
                is_latin = matches!(rest.get(marks), Some(b'B' | b'E' | b's'));
                bytes = rest.get(marks + 1..).unwrap_or_default();
                continue;
            }
            // A subfield starts in the Latin alphabet.
            0x1f => {
                is_latin = true;
                '\u{1f}'
            }
            b' ' => ' ',
            _ if !is_latin => UNKNOWN,
            ..0x80 => char::from(*byte),
            // Marks around words that are not filed, and joiners.
            0x88 | 0x89 | 0x8d | 0x8e => continue,
            0x80..0xa1 => UNKNOWN,
            0xa1..0xe0 => from(LETTERS, 0xa1),
            0xe0.. => {
                accents.push(from(ACCENTS, 0xe0));
                continue;
            }
        };
        // An accent with no letter after it must not part a subfield's mark from its code.
        if letter == '\u{1f}' && !std::mem::take(&mut accents).is_empty() {
            text.push(UNKNOWN);
        }
        text.push(letter);
        text.extend(accents.drain(..));
    }
    text.nfc().collect()
}
