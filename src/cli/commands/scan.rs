//! `barlens scan`: the barcodes and spine labels in pictures.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;

use crate::barcode::{Barcode, Options};
use crate::cli::advice::Adviser;
use crate::cli::args::ScannerArgs;
use crate::cli::batch::{self, Scanned};
use crate::cli::holdings::say_if_held;
use crate::cli::output::{self, OutputArgs, Status};
use crate::cli::shelf_args::{ShelfArgs, Shelves};
use crate::inventory::{Inventory, row};
use crate::lists::store::{Store, StoredScan};
use crate::lists::{Code, OpenList, Spot};
use crate::record::json::{BarcodeJson, rounded};
use crate::record::spine::{LabelJson, SpineRecord};
use crate::source::folder::{self, PictureInput};
use crate::track::SpineScan;

/// A scan that is over sooner than this shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(500);
/// The most threads used unless asked: each holds a whole picture, which can be hundreds of megabytes.
const MAX_DEFAULT_THREADS: usize = 8;

#[derive(clap::Args)]
pub struct Args {
    /// Pictures, or folders to search for pictures; - is stdin
    #[arg(required = true, value_name = "FILE_OR_DIR")]
    paths: Vec<PathBuf>,

    /// How many pictures to scan at once [default: one per core, up to 8]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Store what is read in this list before it is printed
    #[arg(long, value_name = "NAME")]
    list: Option<String>,

    #[command(flatten)]
    scanner: ScannerArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    shelf: ShelfArgs,
}

/// One picture as scripts see it. The sizes and the time are null where there is an `error`.
#[derive(Serialize)]
struct PictureJson<'a> {
    file: &'a str,
    width: Option<u32>,
    height: Option<u32>,
    millis: Option<f64>,
    barcodes: Vec<BarcodeJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    labels: Option<Vec<MarkedLabelJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
}

#[derive(Serialize)]
struct MarkedLabelJson<'a> {
    #[serde(flatten)]
    label: LabelJson<'a>,
    mark: &'static str,
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    let shelves = args.shelf.open()?;
    let mut list = args.list.as_ref().map(|name| OpenList::new(Store::open(db)?, name)).transpose()?;
    let inputs = folder::inputs(&args.paths);
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = args.threads.map_or(cores.min(MAX_DEFAULT_THREADS), NonZeroUsize::get);
    let settings = args.scanner.settings(Options::default(), shelves.spines.clone());
    let progress = ProgressBar::with_draw_target(Some(inputs.len() as u64), ProgressDrawTarget::hidden())
        .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} pictures, {eta} left")?);
    let mut status = Status::Fine;
    let finished = batch::scan_all(&inputs, &settings, threads, |input, outcome| -> anyhow::Result<()> {
        status = status.max(progress.suspend(|| report(input, &outcome, args, &shelves, list.as_mut()))?);
        if progress.is_hidden() && progress.elapsed() > QUIET_TIME {
            progress.set_draw_target(ProgressDrawTarget::stderr());
        }
        progress.inc(1);
        Ok(())
    });
    progress.finish_and_clear();
    finished?;
    Ok(status)
}

fn report(
    input: &PictureInput,
    outcome: &Result<Scanned, String>,
    args: &Args,
    shelves: &Shelves,
    list: Option<&mut OpenList>,
) -> anyhow::Result<Status> {
    let (file, style) = (input.name(), args.output);
    let scanned = outcome.as_ref().ok();
    let barcodes = scanned.map_or(&[][..], |scanned| &scanned.report.barcodes);
    let inventory = shelves.inventory.as_ref();
    let scans = SpineScan::of_picture(scanned.map_or(&[], |scanned| &scanned.labels));
    let labels: Vec<_> = scans.into_iter().map(|scan| SpineRecord::new(scan, inventory)).collect();
    if let Some(list) = list {
        store(list, barcodes, &labels, inventory.is_some())?;
    }
    if style.json {
        output::print_json(&PictureJson {
            file: &file,
            width: scanned.map(|scanned| scanned.width),
            height: scanned.map(|scanned| scanned.height),
            millis: scanned.map(|scanned| rounded(scanned.time.as_secs_f64() * 1000.0, 3)),
            barcodes: barcodes.iter().map(Into::into).collect(),
            labels: shelves.spines.as_ref().map(|_| marked(&labels, inventory)),
            error: outcome.as_ref().err().map(String::as_str),
        })?;
    } else {
        barcodes.iter().try_for_each(|barcode| style.print_plain(barcode))?;
        labels.iter().try_for_each(|label| style.print_plain_label(label))?;
        let mut adviser = Adviser::default();
        labels.iter().for_each(|label| adviser.note(label, inventory));
        adviser.finish(inventory);
    }
    Ok(match outcome {
        Err(cause) => {
            output::message(format_args!("{file}: {cause}"));
            Status::Failed
        }
        Ok(_) if barcodes.is_empty() && !labels.iter().any(SpineRecord::is_read) => {
            if !style.json {
                let labels = if shelves.spines.is_some() { ", and no spine label read" } else { "" };
                let printed = if args.scanner.printed { ", and no printed ISBN read" } else { "" };
                output::message(format_args!("{file}: no barcode found{printed}{labels}"));
            }
            Status::NothingFound
        }
        Ok(_) => Status::Fine,
    })
}

/// All of one picture, or nothing.
fn store(
    list: &mut OpenList,
    barcodes: &[Barcode],
    labels: &[SpineRecord],
    is_inventory: bool,
) -> anyhow::Result<()> {
    let mut codes: Vec<_> =
        barcodes.iter().map(Code::from).filter(|it| is_inventory || !it.is_price_code()).collect();
    for row in labels.chunk_by(|a, b| a.scan.row == b.scan.row) {
        let unique_row = fastrand::i64(0..Spot::ROWS);
        codes.extend(row.iter().map(|label| label.code(unique_row)));
    }
    list.add_step(String::new(), codes.iter().cloned().map(StoredScan::from).collect(), &|_| None)?;
    codes.iter().for_each(|code| say_if_held(list, code));
    Ok(())
}

fn marked<'a>(labels: &'a [SpineRecord], inventory: Option<&Inventory>) -> Vec<MarkedLabelJson<'a>> {
    let verdicts = labels.chunk_by(|a, b| a.scan.row == b.scan.row).flat_map(|row| {
        let values: Vec<_> = row.iter().map(|label| label.is_read().then_some(&*label.value)).collect();
        row::judge(&values, inventory, None).verdicts
    });
    let marks = verdicts.map(|verdict| verdict.standing.name());
    labels.iter().zip(marks).map(|(label, mark)| MarkedLabelJson { label: label.json(), mark }).collect()
}
