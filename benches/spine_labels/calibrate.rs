//! Fits each model of `spine/accept`. Some models' features depend on others, so run it twice after a large change.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use barlens::internals::lessons::{self, Lesson};
use barlens::internals::{Crops, SpineReader, SpineTrace};
use rayon::prelude::*;

use crate::photo::{Photo, centre};
use crate::regression::{self, Example};

const OUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/spine/accept/calibration.rs");

pub fn run(photos: &[Photo]) {
    let lessons: Vec<Lesson> =
        photos.par_iter().map_init(SpineReader::default, lessons_of).flatten().collect();
    let mut models: BTreeMap<&str, Vec<Example>> = BTreeMap::new();
    for (model, features, answer) in &lessons {
        models.entry(model).or_default().push((features, *answer, 1.0));
    }
    let mut source =
        "//! Written by `make spine-calibration`. Do not edit it by hand. `signs.rs` has the features.\n"
            .to_owned();
    for (model, examples) in models {
        let features: Vec<usize> = (0..examples[0].0.len()).collect();
        let weights: Vec<String> = regression::fit(&examples, &features, lessons::rising_features(model))
            .iter()
            .map(|it| format!("{it:.3}"))
            .collect();
        let noes = examples.iter().filter(|example| !example.1).count();
        println!("{model}: {} examples, {noes} of them no", examples.len());
        let (count, weights) = (weights.len(), weights.join(", "));
        let attributes = "#[rustfmt::skip]\n#[allow(clippy::approx_constant)]";
        write!(source, "\n{attributes}\npub const {model}: [f32; {count}] = [{weights}];\n").unwrap();
    }
    std::fs::write(OUT, source).unwrap();
}

fn lessons_of(reader: &mut SpineReader, photo: &Photo) -> Vec<Lesson> {
    let (grey, trace) = (photo.grey(), &mut SpineTrace::default());
    let (mut lessons, mut found) = (Vec::new(), HashSet::new());
    let mut books = reader.candidates(&grey, trace).concat();
    // Of two candidates on one book, the one on its label is that book.
    books.sort_by_key(|book| photo.label_at(centre(&book.corners)).is_none());
    for (number, book) in books.iter().enumerate() {
        let shelved = photo.book_at(centre(&book.corners));
        if !book.is_cut && shelved.is_none_or(|at| !photo.books[at].is_pamphlet) {
            lessons.push(lessons::of_candidate(book, shelved.is_some_and(|at| found.insert(at))));
        }
        lessons.extend(lessons::of_blocks(book, |point| photo.label_at(point).is_some()));
        let evidence = reader.read(&grey, book, [Crops::One, Crops::Few, Crops::All][number % 3], trace);
        lessons.extend(lessons::of_reading(&evidence, |point| Some(&*photo.label_at(point)?.printed)));
    }
    lessons
}
