//! From scans of spine labels to the books that stand on the shelves, each once.
//!
//! A barcode names one item, so a second scan of it does no harm. A label does not: seen twice, it looks like a
//! second copy. So rows of labels that overlap are aligned, as pieces of one sequence.

use std::collections::HashMap;

use super::walks::Book;
use crate::lists::Answer;

/// In books: how far back an overlap is looked for. More than a day's walk would only slow the search.
const REACH: usize = 5000;
/// How many alignments are tried for one row. Only long runs of copies give more.
const MAX_SEEDS: usize = 200;

/// Adds the books of a later walk to those that are known, which are in shelf order.
pub fn add_walk(books: &mut Vec<Book>, walk: Vec<Book>) {
    let mut recent = books.split_off(books.len().saturating_sub(REACH));
    for shelf in shelves(&recent, walk) {
        merge(&mut recent, shelf);
    }
    books.append(&mut recent);
}

/// Plain output does not say where one shelf of a photo ends. Each begins with its own overlap.
fn shelves(books: &[Book], mut row: Vec<Book>) -> Vec<Vec<Book>> {
    if row.iter().any(|book| !book.spots.is_empty()) {
        return vec![row];
    }
    let (mut starts, mut unaligned) = (Vec::new(), vec![(0, row.len())]);
    while let Some((from, to)) = unaligned.pop() {
        if let [(first, _), .., (last, _)] = align(books, &row[from..to])[..] {
            starts.push(from + first);
            unaligned.extend([(from, from + first), (from + last + 1, to)]);
        }
    }
    starts.sort_unstable();
    let mut shelves: Vec<_> = starts.into_iter().skip(1).rev().map(|start| row.split_off(start)).collect();
    shelves.push(row);
    shelves.reverse();
    shelves
}

/// Adds a row's new books beside those that it shares with `books`, or else at the end.
fn merge(books: &mut Vec<Book>, row: Vec<Book>) {
    let pairs = align(books, &row);
    let Some(&(_, first)) = pairs.first() else { return books.extend(row) };
    let (mut pairs, mut at, mut added) = (pairs.into_iter().peekable(), first, 0);
    for (place, book) in row.into_iter().enumerate() {
        let Some((_, same)) = pairs.next_if(|pair| pair.0 == place) else {
            books.insert(at, book);
            at += 1;
            added += 1;
            continue;
        };
        see_again(&mut books[same + added], book);
        at = same + added + 1;
    }
}

fn see_again(known: &mut Book, book: Book) {
    if book.value.is_some() && (known.value.is_none() || book.answer.is_some()) {
        known.value = book.value;
        known.place = book.place;
    }
    // A book that is still there has not been moved after all.
    known.answer = book.answer.or(known.answer.filter(|&answer| answer != Answer::Done));
    known.walk = book.walk;
    known.last = book.last;
    known.stands = book.stands.or(known.stands);
    known.spots.extend(book.spots);
}

/// The places in `row` and in `books` that show the same book, in rising order.
///
/// One shared call number proves nothing, since it may be a further copy. Two different ones side by side do.
fn align(books: &[Book], row: &[Book]) -> Vec<(usize, usize)> {
    if books.is_empty() {
        return Vec::new();
    }
    let mut places = HashMap::<_, Vec<usize>>::new();
    for (place, key) in row.iter().enumerate().filter_map(|(place, book)| Some((place, book.key()?))) {
        places.entry(key).or_default().push(place);
    }
    if places.len() < 2 {
        return Vec::new();
    }
    let is_match = |new: usize, old: usize| row[new].key().is_some() && row[new].key() == books[old].key();
    let seeds = (0..books.len()).rev().flat_map(|old| {
        books[old].key().and_then(|key| places.get(&key)).into_iter().flatten().map(move |&new| (new, old))
    });
    let seeds = seeds.filter(|&(new, old)| new == 0 || old == 0 || !is_match(new - 1, old - 1));
    let alignments = seeds.take(MAX_SEEDS).filter_map(|seed| {
        let mut pairs = extend(books, row, seed, -1);
        pairs.reverse();
        pairs.push(seed);
        pairs.extend(extend(books, row, seed, 1));
        let matches = || pairs.iter().filter(|&&(new, old)| is_match(new, old));
        let is_proven = matches().any(|&(new, _)| row[new].key() != row[seed.0].key());
        let (first, last) = (pairs[0], pairs[pairs.len() - 1]);
        let skips = (last.0 - first.0 + 1) + (last.1 - first.1 + 1) - 2 * pairs.len();
        let merit = (matches().count(), std::cmp::Reverse(skips), first.1);
        is_proven.then_some((merit, pairs))
    });
    alignments.max_by_key(|alignment| alignment.0).map(|alignment| alignment.1).unwrap_or_default()
}

/// The further pairs on one side of a seed. Either view may have failed to read a label, or to find it.
fn extend(books: &[Book], row: &[Book], seed: (usize, usize), step: isize) -> Vec<(usize, usize)> {
    let next = |&(new, old): &(usize, usize)| {
        let ahead = |(in_row, in_books): (isize, isize)| {
            let pair = (new.checked_add_signed(in_row * step)?, old.checked_add_signed(in_books * step)?);
            Some((pair, row.get(pair.0)?.key(), books.get(pair.1)?.key()))
        };
        let same = |steps| ahead(steps).filter(|(_, a, b)| a.is_some() && a == b);
        let unread = ahead((1, 1)).filter(|(_, a, b)| a.is_none() || b.is_none());
        // Of two copies one may be unread, and that must not be taken for a label that was not found.
        let in_step = same((1, 1)).or(unread.filter(|_| same((2, 2)).is_some()));
        in_step.or(same((1, 2))).or(same((2, 1))).or(unread).or(same((2, 2))).map(|found| found.0)
    };
    std::iter::successors(next(&seed), next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inventory::walks::Value;
    use crate::lists::Spot;

    /// A letter is a label, `?` an unread one, and a space ends a photo.
    fn merged(photos: &str, has_spots: bool) -> String {
        let book = |letter: char| {
            let value = Value { text: letter.into(), key: letter.into(), ..Value::default() };
            let spots = Vec::from_iter(has_spots.then_some(Spot { row: 0, position: 0 }));
            Book { value: (letter != '?').then(|| value.into()), spots, ..Book::default() }
        };
        let mut books = Vec::new();
        photos.split(' ').for_each(|photo| add_walk(&mut books, photo.chars().map(book).collect()));
        books.iter().map(|book| book.value.as_ref().map_or("?", |value| &value.text)).collect()
    }

    #[test]
    fn photos_that_overlap_show_each_book_once_with_or_without_spots() {
        for (photos, shelf) in [
            ("abcd cdef efg", "abcdefg"),
            ("abbbc bbcd", "abbbcd"),
            ("abcd abcd", "abcd"),
            ("ab?d bcde", "abcde"),
            ("abde bcdef", "abcdef"),
            ("abc? bcde", "abcde"),
            ("abc def", "abcdef"),
        ] {
            assert_eq!([merged(photos, true), merged(photos, false)], [shelf, shelf], "{photos}");
        }
    }

    #[test]
    fn plain_output_of_photos_with_two_shelves_each_keeps_the_shelves_apart() {
        assert_eq!(merged("abcdABCD cdefCDEF efghEFGH", false), "abcdefghABCDEFGH");
        assert_eq!(merged("abcdABCD cdBCDE", false), "abcdABCDE");
    }

    #[test]
    fn photos_may_be_taken_from_right_to_left() {
        assert_eq!(merged("efgh cdef ?bcd", true), "?bcdefgh");
        assert_eq!(merged("abcd ?cde", true), "abcde");
    }

    #[test]
    fn one_shared_call_number_may_be_a_further_copy() {
        assert_eq!(merged("abb bbc", true), "abbbbc");
        assert_eq!(merged("abab", true), "abab");
    }
}
