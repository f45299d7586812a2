//! Fits the weights of `barcode::accept` on generated pictures, and writes them to its `calibration.rs`.
//!
//! The weights also guide the search, so after a large change run it twice: `make calibrate`.

mod regression;

use std::fmt::Write;

use barlens::internals::accept::Candidate;
use barlens::internals::accept::evidence::{
    Check, FEATURE_NAMES, Features, MEASURED, MODELS, features, group,
};
use barlens::internals::synth::cases::{Case, Fault, Mix};
use barlens::internals::{FrameHistory, Method, MethodScanner, Trace};
use barlens::{Effort, Options};
use clap::Parser;
use rayon::prelude::*;

/// One picture in so many is read at max effort, which is much slower.
const MAX_EFFORT_EVERY: usize = 19;

/// Roughly how common a wrong candidate is in the benchmark's mix, as a share of how common it is here. Shortened
/// codes are far more common here, because covers are aimed at the places where one ends.
const CHANCE_OF_ERROR: f64 = 0.3;
const CHANCE_OF_FALSE_END: f64 = 0.003;

#[derive(Parser)]
struct Args {
    /// How many pictures to generate
    #[arg(long, default_value_t = 40_000)]
    count: usize,
    /// Seeds below 100 are for fitting. The benchmark must use others
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(..100))]
    seed: u64,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// The ways of being wrong, in the order of a group's models.
#[derive(Clone, Copy, PartialEq)]
enum Wrong {
    OtherValue,
    Misprint,
    NoCode,
    LongerCode,
}

/// One decoder's measures of one candidate, with the truth.
struct Row {
    group: usize,
    may_be_part: bool,
    features: Features,
    wrong: Option<Wrong>,
    weight: f32,
}

fn main() -> anyhow::Result<()> {
    let Args { count, seed, .. } = Args::parse();
    let rows: Vec<Row> = (0..count).into_par_iter().flat_map_iter(|index| log(seed, index)).collect();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/barcode/accept/calibration.rs");
    Ok(std::fs::write(path, source(&fit(&rows), &format!("--seed {seed} --count {count}"))?)?)
}

/// Every candidate that the reader judges in one case.
fn log(seed: u64, index: usize) -> Vec<Row> {
    let (case, frames) = Case::generate(Mix::Calibration, seed, index);
    let effort =
        if index.is_multiple_of(MAX_EFFORT_EVERY) && frames.len() == 1 { Effort::Max } else { Effort::Live };
    let mut scanner = MethodScanner::new(Options::default().effort(effort), Method::Auto);
    let mut trace = Trace::off();
    trace.candidates = Some(Vec::new());
    if let [picture] = &frames[..] {
        scanner.scan_picture(picture, None, &mut trace);
    } else {
        let mut history = FrameHistory::default();
        frames.iter().for_each(|frame| drop(scanner.scan_frame(frame, None, &mut history, &mut trace)));
    }
    let candidates = trace.candidates.into_iter().flatten().filter(|candidate| candidate.value.is_ok());
    rows(&case, &candidates.collect::<Vec<_>>())
}

fn rows(case: &Case, candidates: &[Candidate]) -> Vec<Row> {
    let mut rows = Vec::new();
    // A repair counts only once another height has confirmed it.
    for candidate in
        candidates.iter().filter(|candidate| candidate.check != Check::Spent || candidate.fits > 1)
    {
        let Candidate { check, lines, ref surroundings, .. } = *candidate;
        // A refused value is judged again with each line, and an accepted one is not. Each counts once.
        let times = candidates.iter().filter(|other| other.value == candidate.value).count();
        rows.extend(candidate.measures().map(|(decoder, measures)| Row {
            group: group(decoder, check),
            may_be_part: check.passes_part_of_a_code() && !surroundings.has_known_length,
            features: features(check, measures, lines, surroundings),
            wrong: how_wrong(case, candidate),
            weight: (times as f32).recip(),
        }));
    }
    rows
}

fn how_wrong(case: &Case, candidate: &Candidate) -> Option<Wrong> {
    let value = candidate.value.as_ref().ok()?;
    let is_addon = matches!(candidate.check, Check::Addon2 | Check::Addon5);
    let printed = if is_addon { case.addon.as_deref().unwrap_or_default() } else { &case.texts[0] };
    if (is_addon && value.text == printed) || case.shows(value.symbology, &value.text) {
        return None;
    }
    // A UPC-A is an EAN-13 that begins with 0.
    let is_alike = (candidate.check == Check::Ean13 && case.subject < 4)
        || (value.text.len() == printed.len() && (is_addon || value.symbology == case.symbology()));
    let is_part = match candidate.check {
        Check::HalfEan13 => case.subject < 4 && case.texts[0][1..].starts_with(&value.text[1..7]),
        _ => candidate.check.passes_part_of_a_code() && printed.contains(&value.text),
    };
    Some(match case.fault {
        _ if is_part && !is_alike => Wrong::LongerCode,
        Fault::Stripes => Wrong::NoCode,
        Fault::Misprint if is_alike && !is_addon => Wrong::Misprint,
        _ if is_alike || candidate.check == Check::Spent => Wrong::OtherValue,
        _ => Wrong::NoCode,
    })
}

/// The weights of each model. It learns to tell right candidates from those that are wrong in its own way.
fn fit(rows: &[Row]) -> Vec<Vec<f32>> {
    let ways = [Wrong::OtherValue, Wrong::Misprint, Wrong::NoCode];
    let models = (0..MODELS / ways.len()).flat_map(|group| ways.map(|way| (Some(group), way)));
    let fit_model = |(group, way): (Option<usize>, Wrong)| {
        let belongs = |row: &&Row| group.map_or(row.may_be_part, |group| group == row.group);
        let examples = rows.iter().filter(belongs).filter(|row| row.wrong.is_none_or(|wrong| wrong == way));
        let examples: Vec<_> = examples
            .map(|row| (&row.features[..], row.wrong.is_none(), f64::from(row.weight) * share(row)))
            .collect();
        let wrong = examples.iter().filter(|example| !example.1).count();
        println!("{} right and {wrong} wrong candidates", examples.len() - wrong);
        let used: Vec<_> = (0..MEASURED + Check::COUNT)
            .filter(|&i| FEATURE_NAMES.get(i).is_none_or(|name| bears_on(way, name)))
            .collect();
        regression::fit(&examples, &used, MEASURED)
    };
    models.chain([(None, Wrong::LongerCode)]).map(fit_model).collect()
}

/// Importance weights, which make the probabilities hold for the benchmark's mix of pictures.
fn share(row: &Row) -> f64 {
    if row.wrong == Some(Wrong::LongerCode) {
        CHANCE_OF_FALSE_END
    } else if row.wrong.is_some() {
        CHANCE_OF_ERROR
    } else {
        1.0
    }
}

/// Whether a feature can say anything about a way of being wrong. The others would only learn the generator's habits.
fn bears_on(way: Wrong, feature: &str) -> bool {
    let is_of_ends = FEATURE_NAMES.iter().skip_while(|name| **name != "narrow").any(|name| *name == feature);
    match way {
        Wrong::OtherValue => !is_of_ends && !matches!(feature, "length" | "lacks_quiet_zone"),
        Wrong::Misprint => {
            matches!(
                feature,
                "ln llr_vs_any" | "llr_vs_any" | "residual" | "worst_residual" | "blur" | "lines"
            )
        }
        Wrong::NoCode => !is_of_ends || matches!(feature, "uneven_width" | "bars_beyond"),
        Wrong::LongerCode => is_of_ends || matches!(feature, "blur" | "module"),
    }
}

fn source(models: &[Vec<f32>], options: &str) -> Result<String, std::fmt::Error> {
    let mut text = format!(
        "//! Written by `cargo bench --bench calibrate -- {options}`. Do not edit it by hand.\n\n\
         use super::evidence::{{Check, MEASURED, MODELS}};\n\n\
         /// One row for each feature. The columns are the models against another value, a misprint and no code: three for\n\
         /// each `evidence::group`. The last is the model against a longer code.\n\
         #[rustfmt::skip]\n#[allow(clippy::approx_constant)]\n\
         pub const WEIGHTS: [[f32; MODELS]; MEASURED + Check::COUNT] = [\n"
    );
    let names = FEATURE_NAMES
        .map(String::from)
        .into_iter()
        .chain(Check::ALL.map(|check| format!("Check::{check:?}")));
    for (feature, name) in names.enumerate() {
        let row: [String; MODELS] = std::array::from_fn(|model| format!("{:6.2}", models[model][feature]));
        writeln!(text, "    [{}], // {name}", row.join(", "))?;
    }
    Ok(text + "];\n")
}
