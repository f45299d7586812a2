//! All of ASCII as a shift and a letter, the same in Code 39 and Code 93.

/// The shift characters, in the order of Code 93's table.
pub const SHIFTS: &[u8; 4] = b"$%/+";

/// What `%A` to `%Z` stand for.
const PERCENT: &[u8; 26] = b"\x1b\x1c\x1d\x1e\x1f;<=>?[\\]^_{|}~\x7f\0@`\x7f\x7f\x7f";

/// The character that a shift and a letter stand for.
pub fn expand(shift: u8, letter: u8) -> Option<char> {
    let offset = letter.is_ascii_uppercase().then(|| letter - b'A')?;
    let byte = match shift {
        b'$' => 1 + offset,
        b'%' => PERCENT[usize::from(offset)],
        b'/' => b'!' + offset,
        b'+' => b'a' + offset,
        _ => return None,
    };
    Some(char::from(byte))
}

/// The shift and letter for a character.
pub fn pair(character: char) -> Option<[u8; 2]> {
    let mut pairs = SHIFTS.iter().flat_map(|&shift| (b'A'..=b'Z').map(move |letter| [shift, letter]));
    pairs.find(|&[shift, letter]| expand(shift, letter) == Some(character))
}
