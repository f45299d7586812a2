//! What the Library of Congress scheme says about look-alikes.

/// After the class number comes a cutter, which starts with a letter. So there `052` is `O52`, and `189` is `I89`.
///
/// A number that may be a year, or a fraction whose point was not seen, stays as it is.
pub fn with_cutters_settled(text: &str) -> String {
    let mut words: Vec<String> = text.split(' ').map(str::to_owned).collect();
    for at in 1..words.len() {
        let letter = match words[at].as_bytes() {
            [b'0', rest @ ..] if (1..=3).contains(&rest.len()) && are_digits(rest) => "O",
            [b'1', rest @ ..] if (1..=2).contains(&rest.len()) && are_digits(rest) => "I",
            _ => continue,
        };
        if has_whole_class(words[..at].concat().as_bytes()) {
            words[at].replace_range(..1, letter);
        }
    }
    words.join(" ")
}

fn are_digits(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_digit)
}

/// Whether it is a class and its number, with a fraction, one cutter or both, and nothing more.
fn has_whole_class(mut text: &[u8]) -> bool {
    let mut take = |wanted: fn(&u8) -> bool| {
        let count = text.iter().take_while(|it| wanted(it)).count();
        text = &text[count..];
        count
    };
    let (is_point, is_letter, is_digit) = (|it: &u8| *it == b'.', u8::is_ascii_uppercase, u8::is_ascii_digit);
    let has_class = (1..=3).contains(&take(is_letter)) && (1..=4).contains(&take(is_digit));
    let has_fraction = take(is_point) == 1 && take(is_digit) > 0;
    take(is_point);
    let cutter = (take(is_letter), take(is_digit));
    has_class && text.is_empty() && (matches!(cutter, (1, 1..)) || cutter == (0, 0) && has_fraction)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_in_a_cutters_place_gets_a_letter() {
        assert_eq!(with_cutters_settled("PS 3515 .E37 052 1995"), "PS 3515 .E37 O52 1995");
        assert_eq!(with_cutters_settled("TA418.9 157"), "TA418.9 I57");
        for text in
            ["QC 174 12", "QA 101", "PN1997 .A2 1984", "823.8 052", "PN1997 .A2 v. 12", "QA76.5 no. 101"]
        {
            assert_eq!(with_cutters_settled(text), text);
        }
    }
}
