//! From a line's text to the numbers in it, and from a number to an ISBN.
//!
//! Where a number starts and ends is settled by its shape alone. The check digit is asked only after that.

use std::ops::Range;

use isbn::{Isbn10, Isbn13};

use super::Refusal;

/// In digits. A shorter number is not even a damaged ISBN.
const SHORTEST: usize = 8;
/// In characters: between two groups of one number, and between the word ISBN and its number, as in `ISBN (paper): `.
const LONGEST_SEPARATOR: usize = 3;
const FARTHEST_WORD: usize = 16;

/// The word that stands before a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Sbn,
    Isbn,
    Isbn13,
}

/// A long number in a line of text.
#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    /// Its digits, with a hyphen or a space between their groups. The last may be `X`.
    pub text: String,
    pub word: Option<Word>,
    /// Its place in the line, and where its word starts.
    pub span: Range<usize>,
    pub start: usize,
}

/// Digits with nothing between them.
struct Group {
    span: Range<usize>,
    digits: String,
}

/// The long numbers of a line, from its start on. A tab stands for a space that is too wide to be inside one.
pub fn numbers(line: &str) -> Vec<Number> {
    let (line, words) = without_words(line);
    let groups = groups(&line);
    let between = |a: &Group, b: &Group| &line[a.span.end..b.span.start];
    let is_joined = |a: &Group, b: &Group| {
        between(a, b).len() <= LONGEST_SEPARATOR && between(a, b).chars().all(|it| " -.".contains(it))
    };
    let (mut numbers, mut taken, mut says_thirteen) = (Vec::new(), 0, false);
    for mut chain in groups.chunk_by(is_joined) {
        while let [first, rest @ ..] = chain {
            let is_near =
                |span: &Range<usize>| (span.end..=span.end + FARTHEST_WORD).contains(&first.span.start);
            let word = words.iter().rfind(|(span, _)| span.start >= taken && is_near(span));
            // No ISBN starts with a group like these, so this is the end of `ISBN-10` or `ISBN-13`.
            if word.is_some() && matches!(&*first.digits, "10" | "13") {
                says_thirteen = first.digits == "13";
                chain = rest;
                continue;
            }
            let separators: Vec<&str> = chain.windows(2).map(|pair| between(&pair[0], &pair[1])).collect();
            let (own, rest) = chain.split_at(length(chain, &separators));
            let mut text = first.digits.clone();
            for (group, separator) in own[1..].iter().zip(separators) {
                text.push(if separator.trim().is_empty() { ' ' } else { '-' });
                text += &group.digits;
            }
            let span = first.span.start..own[own.len() - 1].span.end;
            let start = word.map_or(span.start, |it| it.0.start);
            let word = word.map(|it| if says_thirteen { Word::Isbn13 } else { it.1 });
            (chain, taken, says_thirteen) = (rest, span.end, false);
            numbers.push(Number { text, word, span, start });
        }
    }
    numbers.retain(|it| it.digits().len() >= SHORTEST);
    numbers
}

/// How many groups of a chain make its first number. A price or a printer's key may follow it after a space.
fn length(chain: &[Group], separators: &[&str]) -> usize {
    let digits: String = chain.iter().map(|it| &*it.digits).collect();
    let wanted = if is_prefixed(&digits) { 13 } else { 10 };
    let has_wanted =
        |&count: &usize| chain[..count].iter().map(|it| it.digits.len()).sum::<usize>() == wanted;
    // In a number that has spaces of its own, one more space is no sign of its end.
    let is_end = |&count: &usize| {
        let (inner, next) = (&separators[..count - 1], separators[count - 1]);
        next.ends_with(' ') && !next.contains('-') && inner.iter().all(|it| it.contains('-'))
    };
    (1..chain.len()).find(has_wanted).filter(is_end).unwrap_or(chain.len())
}

fn is_prefixed(digits: &str) -> bool {
    digits.starts_with("978") || digits.starts_with("979")
}

/// Blots out each ISBN or SBN, so that a number that touches it is a group of its own. `I.S.B.N.` counts too.
fn without_words(line: &str) -> (String, Vec<(Range<usize>, Word)>) {
    let letters: Vec<(usize, u8)> =
        line.to_ascii_uppercase().bytes().enumerate().filter(|it| !b". ".contains(&it.1)).collect();
    let (mut blotted, mut words) = (line.to_owned(), Vec::new());
    for (at, three) in letters.windows(3).enumerate() {
        if let [(start, b'S'), (_, b'B'), (last, b'N')] = *three {
            let stroke = letters[..at].last().filter(|it| b"I1L".contains(&it.1));
            let span = stroke.map_or(start, |it| it.0)..last + 1;
            blotted.replace_range(span.clone(), &"_".repeat(span.len()));
            words.push((span, if stroke.is_some() { Word::Isbn } else { Word::Sbn }));
        }
    }
    (blotted, words)
}

/// Many fonts, and old-style figures, have no 0 or 1 that differs from a letter.
fn groups(line: &str) -> Vec<Group> {
    let digit = |character: char| match character {
        'O' | 'o' => Some('0'),
        'I' | 'l' => Some('1'),
        'X' | 'x' => Some('X'),
        _ => Some(character).filter(char::is_ascii_digit),
    };
    let (mut groups, mut start) = (Vec::new(), 0);
    for run in line.split(|it: char| !it.is_ascii_alphanumeric()) {
        if let Some(digits) = run.chars().map(digit).collect::<Option<String>>().filter(|it| !it.is_empty()) {
            groups.push(Group { span: start..start + run.len(), digits });
        }
        start += run.len() + 1;
    }
    groups
}

impl Number {
    pub fn digits(&self) -> String {
        self.text.replace(['-', ' '], "")
    }

    /// Whether it is meant to be an ISBN, right or wrong.
    pub fn claims_isbn(&self) -> bool {
        self.word.is_some() || (is_prefixed(&self.digits()) && self.digits().len() == 13)
    }

    /// Its ISBN-13.
    pub fn isbn(&self) -> Result<String, Refusal> {
        let digits = self.digits();
        let (hyphens, spaces) = (breaks(&self.text, '-'), breaks(&self.text, ' '));
        // With no hyphens, these could as well be longer ISBNs that have lost digits.
        let may_be_rest = hyphens.is_empty()
            && (is_prefixed(&digits) || (digits.len() == 9 && self.word != Some(Word::Sbn)));
        let isbn = match (digits.len(), self.word) {
            _ if !self.claims_isbn() => return Err(Refusal::NoWord),
            (13, _) if is_prefixed(&digits) && !digits.starts_with("9790") => digits.parse::<Isbn13>(),
            (13, _) => return Err(Refusal::Prefix),
            (9 | 10, Some(Word::Sbn | Word::Isbn)) if !may_be_rest => {
                format!("{digits:0>10}").parse::<Isbn10>().map(Isbn13::from)
            }
            (count, _) => return Err(Refusal::Length(count)),
        };
        let isbn = isbn.map_err(|_| Refusal::CheckDigit)?;
        let proper = isbn.hyphenate().map(|it| breaks(&it, '-')).unwrap_or_default();
        let are_proper = |breaks: &[usize]| breaks.iter().all(|it| proper.contains(it));
        // The digits under a barcode stand in groups of one, six and six.
        let is_under_bars = spaces.iter().all(|it| [12, 6].contains(it));
        let are_spaces_fine =
            self.word.is_some() || !hyphens.is_empty() || is_under_bars || are_proper(&spaces);
        if are_proper(&hyphens) && are_spaces_fine { Ok(isbn.to_string()) } else { Err(Refusal::Hyphens) }
    }
}

/// For each such separator, how many digits follow it. That is the same in an ISBN-13, an ISBN-10 and an SBN.
fn breaks(text: &str, separator: char) -> Vec<usize> {
    let following = |(at, _): (usize, &str)| text[at..].chars().filter(char::is_ascii_alphanumeric).count();
    text.match_indices(separator).map(following).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn isbns(line: &str) -> Vec<Result<String, Refusal>> {
        numbers(line).iter().map(Number::isbn).collect()
    }

    #[test]
    fn an_isbn_is_read_however_it_is_set() {
        for line in [
            "ISBN 978-0-306-40615-7",
            "978-0306406157",
            "9 780306 406157",
            "978 0 306 40615 7",
            "ISBN-13: 978-0-306-40615-7 (pbk.)",
            "ISBN 13 9780306406157",
            "ISBN-10: 0-306-40615-2",
            "ISBN - 10 0 306 40615 2",
            "ISBN0306406152.",
            "I.S.B.N. 0.306.40615.2",
            "ISB N O-3O6-4O6l5-2",
            "isbn (paper) o-306-40615-2",
            "SBN 306-40615-2",
            "SBN 306406152",
            "ISBN 306-40615-2",
            "ISBN 0-306-40615-2 12.95",
            "ISBN 0306406152\t10 9 8",
            "1987, ISBN 0-306-40615-2 Illustrated",
        ] {
            assert_eq!(isbns(line), [Ok("9780306406157".into())], "{line}");
        }
        assert_eq!(isbns("ISBN 0-8044-2957-X"), [Ok("9780804429573".into())]);
        assert_eq!(isbns("ISBN 979-10-90636-07-1"), [Ok("9791090636071".into())]);
    }

    #[test]
    fn each_refusal_names_its_cause() {
        for (line, refusal) in [
            ("0-306-40615-2", Refusal::NoWord),
            ("Tel. 030 640 6152", Refusal::NoWord),
            ("ISSN 0306406152", Refusal::NoWord),
            ("4006381333931", Refusal::NoWord),
            ("ISBN 4006381333931", Refusal::Prefix),
            ("ISBN 979-0-041-81152-9", Refusal::Prefix),
            ("ISBN 0-306-40615-3", Refusal::CheckDigit),
            ("ISBN 978-0-306-40615-2", Refusal::CheckDigit),
            ("ISBN 03-06-40615-2", Refusal::Hyphens),
            ("97 8030 64061 57", Refusal::Hyphens),
            ("ISBN 306406152", Refusal::Length(9)),
            ("ISBN-13: 0-306-40615-2", Refusal::Length(10)),
            ("ISBN 0 306 40615 2 5", Refusal::Length(11)),
            ("ISBN 0-306-40615-2-5", Refusal::Length(11)),
            // These ten digits pass as an ISBN-10.
            ("ISBN 9780306400", Refusal::Length(10)),
        ] {
            assert_eq!(isbns(line), [Err(refusal)], "{line}");
        }
    }

    #[test]
    fn a_word_serves_only_the_next_number() {
        let line = "ISBN 0-306-40615-2 (cloth) 0-8044-2957-X ISBN 0-8044-2957-X";
        assert_eq!(
            isbns(line),
            [Ok("9780306406157".into()), Err(Refusal::NoWord), Ok("9780804429573".into())]
        );
    }

    proptest! {
        #![proptest_config(crate::lists::seeded(512))]

        #[test]
        fn any_line_has_its_numbers_in_order(line in "(I?SBN|97[89]|1[03]|[0-9]{1,5}|[XOl:(\t]|[-. ]){0,16}") {
            let mut end = 0;
            for number in numbers(&line) {
                prop_assert!(end <= number.start && number.start <= number.span.start);
                prop_assert!(number.isbn().map_or(true, |isbn| crate::symbology::ean::has_check_digit(&isbn)));
                end = number.span.end;
            }
            prop_assert!(end <= line.len());
        }
    }
}
