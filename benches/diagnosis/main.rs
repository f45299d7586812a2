//! How often the cause is right on generated pictures that are not read. With `--fit`, it fits the weights instead.

mod fit;

use std::path::PathBuf;
use std::time::Duration;

use barlens::internals::synth::unread::{CAUSES, Case};
use barlens::internals::{Method, MethodScanner, Trace, diagnose_picture};
use barlens::{Cause, Effort, Feed, GrayImage, Options, Report, Unread};
use clap::Parser;
use rayon::prelude::*;

#[derive(Parser)]
struct Args {
    /// Seeds below 100 are for fitting. Use a new one for each figure that you report
    #[arg(long, default_value_t = 100)]
    seed: u64,
    /// How many unread pictures of each kind
    #[arg(long, default_value_t = 300)]
    pictures: usize,
    /// Only these kinds
    #[arg(long, value_delimiter = ',')]
    causes: Vec<String>,
    /// Write new weights to this file
    #[arg(long)]
    fit: Option<PathBuf>,
    /// Save the pictures with a wrong cause in this folder
    #[arg(long)]
    dump: Option<PathBuf>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// A picture that gave no value.
struct Miss {
    case: Case,
    picture: GrayImage,
    options: Options,
    report: Report,
    trace: Trace,
}

/// The first of a run of pictures that is not read.
fn miss(cause: &'static str, seed: u64, index: usize, effort: Effort) -> Miss {
    let kind = CAUSES.iter().position(|&it| it == cause).unwrap_or_default();
    let mut misses = (0..).filter_map(|attempt| {
        let (case, picture) = Case::generate(cause, seed, (index * CAUSES.len() + kind) * 1000 + attempt);
        let (options, mut trace) =
            (Options::default().formats(case.formats).effort(effort), Trace::of_suspects());
        let report =
            MethodScanner::new(options.clone(), Method::Auto).scan_picture(&picture, None, &mut trace);
        report.barcodes.is_empty().then_some(Miss { case, picture, options, report, trace })
    });
    misses.next().expect("the run has no end")
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    if let Some(path) = &args.fit {
        return Ok(std::fs::write(path, fit::weights(args.seed, args.pictures))?);
    }
    println!("Seed {}, {} unread pictures of each kind, at effort max\n", args.seed, args.pictures);
    for cause in
        CAUSES.into_iter().filter(|&cause| args.causes.is_empty() || args.causes.iter().any(|it| it == cause))
    {
        let judge = |index| -> anyhow::Result<(Case, Unread)> {
            let Miss { case, picture, options, report, trace } = miss(cause, args.seed, index, Effort::Max);
            let unread =
                diagnose_picture(&picture, &options, &report, Some(&trace)).expect("nothing was read");
            if let Some(folder) = args.dump.as_ref().filter(|_| !is_right(&case, &unread)) {
                std::fs::create_dir_all(folder)?;
                picture.save(folder.join(format!("{cause}-as-{}-{index}.png", unread.cause().name())))?;
            }
            Ok((case, unread))
        };
        let outcomes = (0..args.pictures).into_par_iter().map(judge).collect::<anyhow::Result<Vec<_>>>()?;
        let wrong: Vec<_> = outcomes.iter().filter(|(case, unread)| !is_right(case, unread)).collect();
        let taken_for = CAUSES.iter().filter_map(|other| {
            let count = wrong.iter().filter(|(_, unread)| unread.cause().name() == *other).count();
            (count > 0).then(|| format!("{other} {count}"))
        });
        let share = 100.0 - 100.0 * wrong.len() as f32 / args.pictures as f32;
        println!("{cause:<11} {share:5.1}% right   {}", taken_for.collect::<Vec<_>>().join(", "));
        let hints: Vec<_> =
            (0..args.pictures).into_par_iter().filter_map(|index| hint(cause, args.seed, index)).collect();
        let right = hints.iter().filter(|hint| hint.name() == cause).count();
        println!("{:11} a feed gives {right} right causes, and {} wrong ones", "", hints.len() - right);
        match cause {
            "blurred" => print_error("blur", &outcomes, |case| case.blur),
            "small" => print_error("module", &outcomes, |case| case.module),
            _ => {}
        }
    }
    Ok(())
}

/// What the fourth frame of a feed says of a picture that the window does not read.
fn hint(cause: &'static str, seed: u64, index: usize) -> Option<Cause> {
    let Miss { picture, options, .. } = miss(cause, seed, index, Effort::Live);
    let mut feed = Feed::new(options);
    (0..4).for_each(|frame| drop(feed.push((&picture).into(), Duration::from_millis(33 * frame))));
    feed.report().unread().next().map(Unread::cause)
}

fn is_right(case: &Case, unread: &Unread) -> bool {
    unread.cause().name() == case.cause
        && !matches!(unread.cause(), Cause::FormatOff(named) if named != case.symbology)
}

/// Of the first number in the sentence, as the user reads it.
fn print_error(name: &str, outcomes: &[(Case, Unread)], truth: fn(&Case) -> f32) {
    let told = |unread: &Unread| unread.to_string().split(' ').find_map(|word| word.parse::<f32>().ok());
    let right = outcomes.iter().filter(|(case, unread)| is_right(case, unread));
    let mut errors: Vec<_> =
        right.filter_map(|(case, unread)| Some((told(unread)? / truth(case) - 1.0).abs())).collect();
    errors.sort_by(f32::total_cmp);
    let error = errors.get(errors.len() / 2).unwrap_or(&f32::NAN);
    println!("{:11} the {name} that is told is off by a median of {:.0}%", "", 100.0 * error);
}
