//! Reading a drawn shelf's labels with a short and a long shelf list.

use barlens::internals::synth::Camera;
use barlens::internals::synth::shelf::{self, Book};
use barlens::internals::{CallNumberIndex, Crops, SpineReader, SpineTrace};
use criterion::{Criterion, criterion_group, criterion_main};

const BOOKS: usize = 14;

/// All in one class, so that the long list has many entries near each label.
fn call_numbers(count: usize) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut one = || format!("QA{} .{}{}", random.u32(70..100), random.char('A'..='Z'), random.u32(2..1000));
    (0..count).map(|_| one()).collect()
}

fn spines(criterion: &mut Criterion) {
    let shelved = call_numbers(BOOKS);
    let book = |call_number: &String| Book { call_number: call_number.clone(), ..Book::default() };
    let picture = shelf::scene(&shelved.iter().map(book).collect::<Vec<_>>(), 1).grey(&Camera::webcam());
    let (mut reader, mut group) = (SpineReader::default(), criterion.benchmark_group("spines"));
    group.sample_size(10);
    let books = reader.locate(&picture, &mut SpineTrace::default());
    let evidence: Vec<_> = books
        .iter()
        .map(|book| reader.read(&picture, book, Crops::One, &mut SpineTrace::default()))
        .collect();
    for entries in [5_000, 500_000] {
        let list = CallNumberIndex::new(call_numbers(entries).iter().map(String::as_str));
        let mut scan = || reader.scan(&picture, Some(&list), &mut SpineTrace::default());
        let matched: Vec<_> = scan().into_iter().flatten().filter_map(|label| label.call_number).collect();
        assert!(matched.len() > BOOKS / 2 && matched.iter().all(|it| shelved.contains(it)), "{matched:?}");
        group.bench_function(format!("whole scan, {entries} entries"), |bencher| bencher.iter(&mut scan));
        let decide =
            || evidence.iter().map(|it| it.decide(Default::default(), Some(&list))).collect::<Vec<_>>();
        group.bench_function(format!("matching alone, {entries} entries"), |bencher| bencher.iter(decide));
    }
}

criterion_group!(benches, spines);
criterion_main!(benches);
