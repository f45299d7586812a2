//! What a label has beside its call number: a location before it, and a volume or a copy after it.

use super::alphabet::key;
use super::index::CallNumberIndex;
use super::transcript::Word;

/// In lower case. With a number they name a volume, a part or a copy.
const MARKS: &str =
    "v vol volume pt part no nr c cop copy ex expl bd band t tom tome d deel dl h heft ed disc";
/// In lower case. They stand alone.
const SUPPLEMENTS: &str = "suppl supp index";

/// How many words at the start may be a location, such as `REF` or `q`.
///
/// If the list has entries that start as this label does, then it spells such words out, and they are a part
/// of the call number. That also keeps a class, such as `QA`, from being taken for a location.
pub fn location(words: &[Word], list: &CallNumberIndex) -> usize {
    let is_word = |word: &&Word| !word.text.bytes().any(|it| it.is_ascii_digit());
    let most = words.iter().take_while(is_word).count().min(words.len().saturating_sub(1)).min(2);
    let is_spelled_out = |first: usize| {
        let start: Vec<u8> = words[first..].iter().flat_map(|word| key(&word.text)).collect();
        list.has_prefix(&start[..start.len().min(key(&words[first].text).len() + 1)])
    };
    (0..most).take_while(|&first| !is_spelled_out(first)).count()
}

/// How many words at the end give a volume or a copy, for each number of such marks.
pub fn numberings(words: &[Word]) -> Vec<usize> {
    let mut counts = vec![0];
    loop {
        let taken = counts[counts.len() - 1];
        let rest = &words[..words.len() - taken];
        let ends_in_one = |&count: &usize| {
            let texts = rest.iter().skip(rest.len().saturating_sub(count)).map(|word| &*word.text);
            count < rest.len() && is_numbering(&texts.collect::<Vec<_>>().join(" "))
        };
        match [1, 2].into_iter().find(ends_in_one) {
            Some(count) => counts.push(taken + count),
            None => return counts,
        }
    }
}

/// `C3` is a cutter, and `c3`, `C.3` and `C 3` are copies.
pub fn is_numbering(text: &str) -> bool {
    let (mark, rest) = text.split_at(text.find(|it: char| !it.is_ascii_alphabetic()).unwrap_or(text.len()));
    let is_in = |list: &str| list.split(' ').any(|it| it.eq_ignore_ascii_case(mark));
    let number = rest.trim_start_matches(['.', ' ', '#']).trim_end_matches('.');
    let is_number = number.starts_with(|it: char| it.is_ascii_digit())
        && number.bytes().all(|it| it.is_ascii_digit() || b"-/".contains(&it));
    let is_cutter =
        mark.len() == 1 && mark.bytes().all(|it| it.is_ascii_uppercase()) && rest.starts_with(number);
    is_number && (is_in(MARKS) && !is_cutter || text.starts_with('#'))
        || is_in(SUPPLEMENTS) && number.is_empty()
}
