//! How soon a feed announces plain labels in hard company, on seeded generated frames. Any wrong value is a failure.
//!
//! `cargo bench --bench plain_labels -- --seed 2000 --takes 50`

use std::process::ExitCode;
use std::time::Duration;

use barlens::internals::synth::plain::{Company, Take};
use barlens::{Barcode, Effort, Feed, Options, Scanner};
use clap::Parser;
use rayon::prelude::*;

/// In frames per second.
const RATE: u32 = 30;
/// A third of a second.
const FRAMES: u32 = RATE / 3;

#[derive(Parser)]
struct Args {
    /// Seeds below 100 are for choosing thresholds. Use a new one for each figure that you report
    #[arg(long, default_value_t = 100)]
    seed: u64,
    /// How many takes of each company
    #[arg(long, default_value_t = 400)]
    takes: usize,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// What became of one whole label. `live` and `max` see only the first frame.
struct Fate {
    by_live: bool,
    by_max: bool,
    by_feed: bool,
}

/// The labels' fates, and the values that are not in the picture.
fn run(take: &Take) -> (Vec<Fate>, Vec<Barcode>) {
    let first = take.frame(0);
    let [live, max] = [Effort::Live, Effort::Max]
        .map(|effort| Scanner::new(Options::default().effort(effort)).scan(&first).barcodes);
    let has = |reads: &[Barcode], text: &String| reads.iter().any(|read| read.text == *text);
    let (mut feed, mut scans, mut reads) = (Feed::default(), Vec::new(), [&live[..], &max].concat());
    for index in 0..FRAMES {
        let new = feed.push((&take.frame(index as usize)).into(), Duration::from_secs(index.into()) / RATE);
        scans.extend(new.into_iter().map(|scan| scan.barcode));
        reads.extend_from_slice(&feed.report().barcodes);
        if !scans.is_empty() && take.texts.iter().all(|text| has(&scans, text)) {
            break;
        }
    }
    reads.retain(|read| {
        read.symbology != take.symbology
            || !take.texts.iter().chain(&take.hidden).any(|text| *text == read.text)
    });
    let fate = |text| Fate { by_live: has(&live, text), by_max: has(&max, text), by_feed: has(&scans, text) };
    (take.texts.iter().map(fate).collect(), reads)
}

fn main() -> ExitCode {
    let Args { seed, takes, .. } = Args::parse();
    println!(
        "Seed {seed}\n\n| company | labels | `live` | `max` | a feed, of those that `max` reads | wrong |"
    );
    println!("| --- |{}", " ---: |".repeat(5));
    let mut is_sound = true;
    for company in Company::ALL {
        let outcomes: Vec<_> =
            (0..takes).into_par_iter().map(|index| run(&Take::generate(company, seed, index))).collect();
        let count = |is_counted: fn(&&Fate) -> bool| {
            outcomes.iter().flat_map(|take| &take.0).filter(is_counted).count()
        };
        let (all, live, max) = (count(|_| true), count(|fate| fate.by_live), count(|fate| fate.by_max));
        let fed = count(|fate| fate.by_max && fate.by_feed);
        let share = 100.0 * fed as f32 / max.max(1) as f32;
        let wrong: usize = outcomes.iter().map(|take| take.1.len()).sum();
        println!("| {company:?} | {all} | {live} | {max} | {fed} ({share:.1}%) | {wrong} |");
        for (index, (_, reads)) in outcomes.iter().enumerate() {
            reads
                .iter()
                .for_each(|read| eprintln!("Wrong: take {index} gave {}:{}", read.symbology, read.text));
        }
        is_sound &= wrong == 0;
    }
    if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
