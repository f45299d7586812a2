//! The characters that the reader knows, and the keys by which texts are compared.

use unicode_normalization::UnicodeNormalization;

/// The reader's classes after the blank, as in `training/scripts.py`.
pub const ALPHABET: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz .,/-():'*+=#&~@";
/// Stands for characters that are out of sight.
pub const HIDDEN: u8 = b'~';
/// Stands for characters of another script.
pub const FOREIGN: u8 = b'@';
/// The digits and the letters. A key is a string of such symbols, each a number below this.
pub const SYMBOLS: usize = 36;
/// Pairs that many label fonts do not tell apart. A key has the second for the first.
pub const LOOK_ALIKES: [(u8, u8); 2] = [(b'O', b'0'), (b'I', b'1')];
/// The symbols of `1` and `l`. Some fonts have one shape for both, but keys keep them apart.
pub const STROKES: [u8; 2] = [1, 21];

/// None for spaces and signs, which mean nothing. Case means nothing either.
pub fn symbol(character: u8) -> Option<u8> {
    let capital = character.to_ascii_uppercase();
    let same = LOOK_ALIKES.iter().find(|pair| pair.0 == capital).map_or(capital, |pair| pair.1);
    char::from(same).to_digit(SYMBOLS as u32).map(|symbol| symbol as u8)
}

/// Accents are dropped, as the reader drops them. A letter of another script becomes a symbol that is never read.
pub fn key(text: &str) -> Vec<u8> {
    if text.is_ascii() {
        return text.bytes().filter_map(symbol).collect();
    }
    let symbol = |character: char| match character {
        'Ø' | 'ø' => symbol(b'O'),
        _ if character.is_ascii() => symbol(character as u8),
        _ => character.is_alphanumeric().then_some(SYMBOLS as u8),
    };
    text.nfkd().filter_map(symbol).collect()
}

/// What tells apart two call numbers of one key: look-alikes, and the signs between digits (76.5 and 7.65).
pub fn signature(text: &str) -> String {
    let packed: Vec<char> = text.nfkd().filter(char::is_ascii_graphic).collect();
    let is_digit = |at: usize| packed.get(at).is_some_and(char::is_ascii_digit);
    let counts = |at: usize| packed[at].is_alphanumeric() || is_digit(at.wrapping_sub(1)) && is_digit(at + 1);
    (0..packed.len()).filter(|&at| counts(at)).map(|at| packed[at].to_ascii_uppercase()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spaces_signs_case_accents_and_look_alikes_do_not_change_a_key() {
        assert_eq!(key("QA 76.73 .R87"), key("qa7673r87"));
        assert_eq!(key("833 Böl"), key("833 BOL"));
        assert_eq!(key("Z1 O94"), key("ZI 094"));
        assert_ne!(key("891 Тол"), key("891"));
        assert_ne!(key("823 Eli"), key("823 Eii"));
    }

    #[test]
    fn a_signature_keeps_the_decimal_point_but_not_a_cutters_dot() {
        assert_eq!(signature("QA 76 .5 .r87"), "QA76.5R87");
        assert_ne!(signature("QA7.65 R87"), signature("QA76.5 R87"));
    }
}
