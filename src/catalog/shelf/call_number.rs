//! Call numbers in shelf order: Library of Congress, Dewey, and natural order for the rest.
//!
//! A call number becomes a string of bytes that sorts as the book is shelved. Both classifications are
//! words, a decimal class number, cutters (letters and a decimal fraction) and plain numbers, so one
//! encoding serves both, and `J 599.8` sorts the same whichever of them it is.

use crate::catalog::text::fold;

/// What a part of the key is, in sorting order. The key's end sorts before them all.
#[derive(Clone, Copy)]
enum Part {
    Copy = 1,
    Volume,
    Number,
    Word,
    Fraction,
}

/// Letters or digits, with the punctuation before them.
struct Token<'a> {
    gap: &'a str,
    text: &'a str,
}

impl Token<'_> {
    fn is_number(&self) -> bool {
        self.text.as_bytes()[0].is_ascii_digit()
    }
}

/// The keys of many call numbers in one buffer, since sorting a large list mostly waits for memory.
pub struct Keys {
    bytes: Vec<u8>,
    bounds: Vec<usize>,
}

/// Compares as its book is shelved. Most comparisons end at the first bytes, which are held in place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key<'a> {
    head: u128,
    whole: &'a [u8],
}

impl Keys {
    pub fn of<'a>(call_numbers: impl Iterator<Item = &'a str>) -> Self {
        let mut keys = Self { bytes: Vec::new(), bounds: vec![0] };
        for call_number in call_numbers {
            keys.bytes.extend(sort_key(call_number));
            keys.bounds.push(keys.bytes.len());
        }
        keys
    }

    pub fn get(&self, index: usize) -> Key<'_> {
        let whole = &self.bytes[self.bounds[index]..self.bounds[index + 1]];
        Key { head: u128::from_be_bytes(std::array::from_fn(|i| whole.get(i).copied().unwrap_or(0))), whole }
    }
}

impl Key<'_> {
    pub fn is_empty(self) -> bool {
        self.whole.is_empty()
    }
}

/// Bytes that compare as the call numbers are shelved. Empty when there is nothing to sort by.
fn sort_key(call_number: &str) -> Vec<u8> {
    // Dewey numbers are printed with marks where they may be shortened, as in 005.13'3.
    let mut folded = fold(call_number);
    folded.retain(|c| !matches!(c, '\'' | '’' | '′'));
    let tokens = tokens(&folded);
    let mut key = Vec::with_capacity(2 * folded.len());
    match tokens.iter().position(Token::is_number).filter(|&class| is_classified(&tokens, class)) {
        Some(class) => {
            tokens[..=class].iter().for_each(|token| push_natural(&mut key, token));
            let rest = push_class_fraction(&mut key, &tokens[class + 1..]);
            push_cutters(&mut key, rest, call_number);
        }
        None => tokens.iter().for_each(|token| push_natural(&mut key, token)),
    }
    key
}

fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let is_letter = |c: char| c.is_alphanumeric() && !c.is_ascii_digit();
    let mut tokens = Vec::with_capacity(8);
    while let Some(start) = text.find(char::is_alphanumeric) {
        let (gap, rest) = text.split_at(start);
        let end = if rest.starts_with(is_letter) {
            rest.find(|c| !is_letter(c))
        } else {
            rest.find(|c: char| !c.is_ascii_digit())
        };
        let token;
        (token, text) = rest.split_at(end.unwrap_or(rest.len()));
        tokens.push(Token { gap, text: token });
    }
    tokens
}

/// Whether the first number is a class number of either scheme.
fn is_classified(tokens: &[Token], class: usize) -> bool {
    let digits = tokens[class].text.len();
    let Some(letters) = tokens[..class].last().map(|token| token.text) else {
        // A spreadsheet turns 005.133 into 5.133.
        return digits <= 3;
    };
    let is_lc_class = letters.len() <= 2 || (letters.len() == 3 && letters.starts_with(['d', 'k']));
    digits == 3 || (is_lc_class && digits <= 4)
}

fn push_class_fraction<'t, 'a>(key: &mut Vec<u8>, tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let continues = |(i, token): &(usize, &Token)| {
        token.is_number() && if *i == 0 { matches!(token.gap, "." | "/." | ",") } else { token.gap == "/" }
    };
    let (fraction, rest) = tokens.split_at(tokens.iter().enumerate().take_while(continues).count());
    push_fraction(key, &fraction.iter().map(|token| token.text).collect::<String>());
    rest
}

fn push_cutters(key: &mut Vec<u8>, mut tokens: &[Token], original: &str) {
    let mut dated = false;
    while let [token, rest @ ..] = tokens {
        tokens = rest;
        let Some(number) = rest.first().filter(|next| next.is_number() && !token.is_number()) else {
            dated |= token.is_number();
            push_natural(key, token);
            continue;
        };
        // V2 and C2 are cutters, but v2, V.2 and anything after the year count volumes or copies.
        let may_count = !number.gap.is_empty()
            || token.text.len() > 1
            || (dated && !token.gap.contains('.'))
            || is_lower_case_among_capitals(original, token, number);
        match token.text {
            "c" | "cop" | "copy" if may_count => push_number(key, Part::Copy, number.text),
            "v" | "vol" | "volume" | "bd" if may_count => push_number(key, Part::Volume, number.text),
            word if number.gap.is_empty() && !matches!(word, "no" | "pt") => {
                push_natural(key, token);
                push_fraction(key, number.text);
            }
            _ => [token, number].into_iter().for_each(|token| push_natural(key, token)),
        }
        tokens = &rest[1..];
    }
}

fn is_lower_case_among_capitals(original: &str, letter: &Token, number: &Token) -> bool {
    matches!(letter.text, "c" | "v")
        && original.contains(char::is_uppercase)
        && original.contains(&[letter.text, number.text].concat())
}

fn push_natural(key: &mut Vec<u8>, token: &Token) {
    if token.is_number() {
        push_number(key, Part::Number, token.text);
    } else {
        push_text(key, Part::Word, token.text);
    }
}

fn push_number(key: &mut Vec<u8>, part: Part, digits: &str) {
    let digits = digits.trim_start_matches('0');
    key.extend([part as u8, u8::try_from(digits.len()).unwrap_or(u8::MAX)]);
    key.extend(digits.bytes());
}

fn push_fraction(key: &mut Vec<u8>, digits: &str) {
    let digits = digits.trim_end_matches('0');
    if !digits.is_empty() {
        push_text(key, Part::Fraction, digits);
    }
}

/// Text needs no end mark, since whatever follows it is below every letter and digit.
fn push_text(key: &mut Vec<u8>, part: Part, text: &str) {
    key.push(part as u8);
    key.extend(text.bytes());
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn assert_rising(shelf: &[&str]) {
        for pair in shelf.windows(2) {
            assert!(sort_key(pair[0]) < sort_key(pair[1]), "{} belongs before {}", pair[0], pair[1]);
        }
    }

    #[test]
    fn lc_class_numbers_are_numbers_and_cutters_are_fractions() {
        assert_rising(&["Q300 .A1", "QA9 .Z9", "QA76", "QA76 .W4", "QA76 .W44", "QA76 .W453", "QA76 .W5"]);
        assert_rising(&["QA76 .W5", "QA76.73 .C15", "QA76.73 .C2", "QA76.9 .A1", "QA276 .A1", "QB1 .A1"]);
    }

    #[test]
    fn years_volumes_and_copies_are_numbers() {
        assert_rising(&["PR6 .D3", "PR6 .D3 c.2", "PR6 .D3 v.2", "PR6 .D3 v.2 c.9", "PR6 .D3 v.2 c.10"]);
        assert_rising(&["PR6 .D3 v2", "PR6 .D3 V.10", "PR6 .D3 1999", "PR6 .D3 1999b", "PR6 .D3 A1"]);
        assert_rising(&["PR6 .D3 V10", "PR6 .D3 V2"]);
    }

    #[test]
    fn dewey_numbers_are_decimals_within_their_prefix() {
        assert_rising(&[
            "005 ZED",
            "005.133 K53",
            "005.133 K6",
            "005.2 ABE",
            "030 A",
            "J 001.9 B",
            "REF 001 A",
        ]);
    }

    #[test]
    fn anything_else_is_in_natural_order() {
        assert_rising(&["Box 2.9", "Box 2.10", "Box 10", "FIC Eliot", "FIC Éluard", "FIC Evans"]);
    }

    #[test]
    fn spelling_does_not_move_a_book() {
        for spelling in ["QA76.73.R87K53 2018", "qa 76.73 r87 k53 2018", " QA76.73  .R87 .K53 2018"] {
            assert_eq!(sort_key(spelling), sort_key("QA76.73 .R87 K53 2018"), "{spelling}");
        }
        for spelling in ["005.13/3 K", "005.13'3 K", "5.133 K"] {
            assert_eq!(sort_key(spelling), sort_key("005.133 K"), "{spelling}");
        }
    }

    /// Fields in order of weight, so that the tuple's own order is the shelf's. Fractions are thousandths.
    type Lc = (String, u32, u32, Vec<(char, u32)>, Option<u32>, Option<u32>, Option<u32>);
    type Dewey = (&'static str, u32, u32, Option<(char, u32)>, Option<u32>);

    fn fraction() -> impl Strategy<Value = u32> + Clone {
        prop::sample::select(vec![50, 100, 133, 400, 440, 453, 500, 900])
    }

    fn decimals(thousandths: u32) -> String {
        format!("{thousandths:03}").trim_end_matches('0').to_owned()
    }

    fn cutter() -> impl Strategy<Value = (char, u32)> {
        (prop::sample::select(vec!['B', 'C', 'V']), fraction())
    }

    fn lc() -> impl Strategy<Value = Lc> {
        let count = || prop::option::of(1..13u32);
        let class = prop::sample::select(vec![9, 76, 276, 1001]);
        let cutters = prop::collection::vec(cutter(), 0..3);
        (
            "Q|QA|KFX",
            class,
            prop_oneof![Just(0), fraction()],
            cutters,
            prop::option::of(1998..2002u32),
            count(),
            count(),
        )
    }

    fn spell_lc((letters, class, decimal, cutters, year, volume, copy): &Lc) -> String {
        let mut text = format!("{letters}{class}.{}", decimals(*decimal)).trim_end_matches('.').to_owned();
        for (i, (letter, digits)) in cutters.iter().enumerate() {
            text += &format!(" {}{letter}{}", if i == 0 { "." } else { "" }, decimals(*digits));
        }
        for (label, number) in [("", year), ("v.", volume), ("c.", copy)] {
            text.extend(number.map(|number| format!(" {label}{number}")));
        }
        text
    }

    fn dewey() -> impl Strategy<Value = Dewey> {
        let prefix = prop::sample::select(vec!["", "J ", "REF "]);
        let class = prop::sample::select(vec![5, 30, 500, 823]);
        (
            prefix,
            class,
            prop_oneof![Just(0), fraction()],
            prop::option::of(cutter()),
            prop::option::of(1..13u32),
        )
    }

    fn spell_dewey((prefix, class, decimal, cutter, volume): &Dewey) -> String {
        let mut text = format!("{prefix}{class:03}.{}", decimals(*decimal)).trim_end_matches('.').to_owned();
        text.extend(cutter.map(|(letter, digits)| format!(" {letter}{}", decimals(digits))));
        text.extend(volume.map(|volume| format!(" v.{volume}")));
        text
    }

    fn check_order<T: Ord>(mut books: Vec<T>, spell: fn(&T) -> String) -> Result<(), TestCaseError> {
        books.sort();
        for pair in books.windows(2) {
            let (a, b) = (spell(&pair[0]), spell(&pair[1]));
            let keys = Keys::of([&*a, &b].into_iter());
            prop_assert_eq!(keys.get(0).cmp(&keys.get(1)), pair[0].cmp(&pair[1]), "{} and {}", a, b);
        }
        Ok(())
    }

    proptest! {
        #![proptest_config(crate::catalog::seeded(64))]

        #[test]
        fn lc_order_is_the_order_of_its_fields(books in prop::collection::vec(lc(), 300)) {
            check_order(books, spell_lc)?;
        }

        #[test]
        fn dewey_order_is_the_order_of_its_fields(books in prop::collection::vec(dewey(), 300)) {
            check_order(books, spell_dewey)?;
        }

        #[test]
        fn nothing_sorts_before_something_in_any_text(
            texts in prop::collection::vec("[a-cvA-CV0-9 ./'é½٣-]{0,16}|\\PC{0,12}|[0-9]{300}", 50)
        ) {
            for text in texts {
                let longer = format!("{text} supplement");
                prop_assert!(sort_key(&text) < sort_key(&longer), "{}", text);
            }
        }
    }
}
