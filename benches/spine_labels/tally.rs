//! Counts what a librarian would meet.

use std::collections::{BTreeMap, HashSet};

use barlens::internals::{CallNumberIndex, SpineLabel, SpineReader, SpineTrace};
use rayon::prelude::*;

use crate::photo::{Photo, Shelved, centre};

/// What happened to a book or a label, and the details.
type Outcome = (&'static str, String);

const WRONG: &str = "wrong entries";
const ALARMS: [&str; 4] = ["lost books", "false books", "misread texts", WRONG];

/// Says whether no entry was wrong.
pub fn run(photos: &[Photo], prints_alarms: bool) -> bool {
    let outcomes: Vec<Outcome> =
        photos.par_iter().map_init(SpineReader::default, outcomes_of).flatten().collect();
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for (kind, details) in &outcomes {
        *counts.entry(kind).or_default() += 1;
        if *kind == WRONG || (prints_alarms && ALARMS.contains(kind)) {
            println!("{kind}: {details}");
        }
    }
    let count = |kind: &str| counts.get(kind).copied().unwrap_or(0);
    for kind in ["books", "whole labels", "whole labels right", "right entries"].into_iter().chain(ALARMS) {
        println!("{:7} {kind}", count(kind));
    }
    let read_rate = 100.0 * count("whole labels right") as f32 / count("whole labels") as f32;
    let alarms = 100.0 * ALARMS.map(count).iter().sum::<usize>() as f32 / count("books") as f32;
    println!("{read_rate:.1}% of the whole labels are right, with {alarms:.1} false alarms in 100 books.");
    count(WRONG) == 0
}

/// Spaces, signs and case aside, and `O` and `I` as digits.
fn key(text: &str) -> String {
    text.replace(|it: char| !it.is_alphanumeric(), "").to_uppercase().replace('O', "0").replace('I', "1")
}

fn outcomes_of(reader: &mut SpineReader, photo: &Photo) -> Vec<Outcome> {
    let list = CallNumberIndex::new(photo.list.iter().map(String::as_str));
    let labels = reader.scan(&photo.grey(), Some(&list), &mut SpineTrace::default()).concat();
    let (mut outcomes, mut found) = (Vec::new(), HashSet::new());
    let name = photo.path.file_name().unwrap_or_default().display();
    for label in &labels {
        let place = centre(&label.corners);
        let at = photo.book_at(place);
        let book = photo.label_at(place).or(at.map(|at| &photo.books[at]));
        let (printed, said) =
            (book.map(|it| &it.printed), label.call_number.as_ref().or(label.text.as_ref()));
        let details =
            format!("{name} at {:.0},{:.0}: {printed:?} as {said:?}, {}", place.x, place.y, label.confidence);
        let mut note = |kind| outcomes.push((kind, details.clone()));
        if at.is_none_or(|at| !found.insert(at)) {
            note("false books");
        }
        match verdict(label, book, photo) {
            Some(true) if book.is_some_and(is_due) => note("whole labels right"),
            Some(false) => note(if label.call_number.is_some() { WRONG } else { "misread texts" }),
            _ => {}
        }
        if label.call_number.is_some() && verdict(label, book, photo) == Some(true) {
            note("right entries");
        }
    }
    // A book with no label in view counts if it stands between two that have one.
    let labelled = |row: i32| {
        photo.books.iter().filter(move |it| it.row == row && it.is_in_view).map(|it| it.outline[3][0])
    };
    for (at, book) in photo.books.iter().enumerate().filter(|it| !it.1.is_pamphlet) {
        let [x, y] = book.outline[3];
        if book.is_in_view || (labelled(book.row).any(|it| it < x) && labelled(book.row).any(|it| it > x)) {
            outcomes.push(("books", String::new()));
            outcomes.extend(is_due(book).then(|| ("whole labels", String::new())));
            outcomes.extend(
                (!found.contains(&at))
                    .then(|| ("lost books", format!("{name} at {x:.0},{y:.0}: {:?}", book.printed))),
            );
        }
    }
    outcomes
}

fn is_due(book: &Shelved) -> bool {
    book.is_whole && book.is_latin && !book.is_pamphlet
}

/// Whether it is right. None if it is unread.
fn verdict(label: &SpineLabel, book: Option<&Shelved>, photo: &Photo) -> Option<bool> {
    let said = key(label.value()?);
    Some(book.is_some_and(|book| {
        let is_listed = photo.list.contains(&book.call_number);
        match label.call_number {
            Some(_) => said == key(&book.call_number) || said == key(&book.printed),
            None => said == key(&book.printed) && !is_listed,
        }
    }))
}
