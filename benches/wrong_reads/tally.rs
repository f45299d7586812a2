//! Reads one case, and adds up what the cases gave.

use std::time::Duration;

use barlens::internals::synth::cases::{Case, FAULTS, Fault, MAX_SIGMA, SUBJECTS};
use barlens::internals::{FrameHistory, MethodScanner, Trace, Tracker};
use barlens::{Barcode, GrayImage};

/// In modules: the range of blur in one row of the table.
const SIGMA_STEP: f32 = 0.5;
const FRAME_TIME: Duration = Duration::from_millis(33);

pub struct Outcome {
    pub index: usize,
    pub case: Case,
    /// Whether the case's first value came back with its add-on. In a feed, the tracker must announce it.
    pub is_read: bool,
    /// The values that were accepted in all its frames.
    pub reads: usize,
    pub wrong: Vec<Barcode>,
}

pub fn run(scanner: &mut MethodScanner, index: usize, case: Case, frames: &[GrayImage]) -> Outcome {
    let (mut reads, mut scans) = (Vec::new(), Vec::new());
    if let [picture] = frames {
        reads = scanner.scan_picture(picture, None, &mut Trace::off()).barcodes;
        scans.clone_from(&reads);
    } else {
        let (mut history, mut tracker) = (FrameHistory::default(), Tracker::default());
        let mut announced = Vec::new();
        for (number, frame) in (0u32..).zip(frames) {
            let report = scanner.scan_frame(frame, None, &mut history, &mut Trace::off());
            announced.extend(
                tracker.update(&report, number.into(), FRAME_TIME * number, frame.dimensions()).scans,
            );
            reads.extend(report.barcodes);
        }
        scans.extend(announced.into_iter().chain(tracker.flush().scans).map(|scan| scan.barcode));
    }
    let is_read =
        scans.iter().any(|scan| case.allows(scan) && scan.text == case.texts[0] && scan.addon == case.addon);
    let mut wrong: Vec<_> = reads.iter().chain(&scans).filter(|read| !case.allows(read)).cloned().collect();
    wrong.dedup();
    Outcome { index, is_read, reads: reads.len(), wrong, case }
}

fn read_rate<'a>(outcomes: impl Iterator<Item = &'a Outcome> + Clone) -> String {
    let read = outcomes.clone().filter(|outcome| outcome.is_read).count();
    format!("{:.0}%", 100.0 * read as f32 / outcomes.count().max(1) as f32)
}

pub fn print(outcomes: &[Outcome]) {
    println!("| fault | cases | read | accepted reads | wrong |\n| --- | ---: | ---: | ---: | ---: |");
    let row = |name: String, cases: &[&Outcome]| {
        let (rate, sum) = (read_rate(cases.iter().copied()), |count: fn(&&Outcome) -> usize| {
            cases.iter().map(count).sum::<usize>()
        });
        println!(
            "| {name} | {} | {rate} | {} | {} |",
            cases.len(),
            sum(|case| case.reads),
            sum(|case| case.wrong.len())
        );
    };
    for (fault, _) in FAULTS {
        row(
            format!("{fault:?}"),
            &outcomes.iter().filter(|outcome| outcome.case.fault == fault).collect::<Vec<_>>(),
        );
    }
    row("all".to_owned(), &outcomes.iter().collect::<Vec<_>>());

    let bands = || {
        (0..(MAX_SIGMA / SIGMA_STEP) as usize)
            .map(|band| band as f32 * SIGMA_STEP..(band + 1) as f32 * SIGMA_STEP)
    };
    let headings: Vec<_> = bands().map(|band| format!("{}–{}", band.start, band.end)).collect();
    println!("\n| σ in modules | {} |\n| --- |{}", headings.join(" | "), " ---: |".repeat(headings.len()));
    for (subject, (symbology, addon)) in SUBJECTS.into_iter().enumerate() {
        let blurred = outcomes
            .iter()
            .filter(|outcome| outcome.case.fault == Fault::Blurred && outcome.case.subject == subject);
        let rates: Vec<_> = bands()
            .map(|band| read_rate(blurred.clone().filter(|outcome| band.contains(&outcome.case.sigma))))
            .collect();
        println!(
            "| {symbology}{} | {} |",
            if addon > 0 { format!(" +{addon}") } else { String::new() },
            rates.join(" | ")
        );
    }
    for Outcome { index, case, wrong, .. } in outcomes {
        for Barcode { symbology, text, addon, repaired, confidence, .. } in wrong {
            println!(
                "\nWrong: case {index} gave {symbology}:{text}, add-on {addon:?}, repaired {repaired}, confidence {confidence}"
            );
            println!("    {case:.2?}");
        }
    }
}
