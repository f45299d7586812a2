//! `barlens inspect`: every stage of one picture's scan, as files.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::anyhow;
use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::barcode::Options;
use crate::barcode::trace::outcome::Grade;
use crate::cli::args::{Methods, ScannerArgs};
use crate::cli::output::{self, OutputArgs, Status};
use crate::cli::shelf_args::ShelfArgs;
use crate::inspect::{self, Snapshot, Subject, Wishes};
use crate::live::ScanSettings;
use crate::method::Method;
use crate::record::spine::SpineRecord;
use crate::source::Frame;
use crate::source::folder::PictureInput;

#[derive(clap::Args)]
pub struct Args {
    /// A picture; - is stdin
    file: PathBuf,

    /// The folder for the numbered PNGs and report.json; it is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    #[command(flatten)]
    scanner: ScannerArgs<Choice>,

    #[command(flatten)]
    shelf: ShelfArgs,
}

/// One method, or with none, all of them.
#[derive(Clone)]
struct Choice(Option<Method>);

impl ValueEnum for Choice {
    fn value_variants<'a>() -> &'a [Self] {
        static CHOICES: LazyLock<Vec<Choice>> = LazyLock::new(|| {
            Method::value_variants().iter().copied().map(Some).chain([None]).map(Choice).collect()
        });
        &CHOICES
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let all = PossibleValue::new("all")
            .help("Every method and locator, with a table of their values and times");
        self.0.map_or(Some(all), |method| method.to_possible_value())
    }
}

impl Methods for Choice {
    fn methods(&self) -> &[Method] {
        self.0.as_ref().map_or(Method::value_variants(), std::slice::from_ref)
    }
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let shelves = args.shelf.open()?;
    let input = if args.file.as_os_str() == "-" {
        PictureInput::Stdin
    } else {
        PictureInput::File(args.file.clone())
    };
    let failed = |cause: String| anyhow!("{}: {cause}", input.name());
    let picture = input.load().map_err(|error| failed(error.to_string()))?;
    let settings = ScanSettings { traced: true, ..args.scanner.settings(Options::default(), shelves.spines) };
    let table = args.scanner.method.0.is_none();
    let subjects =
        Subject::all().filter(|&subject| table && subject != Subject::Method(Method::Auto)).collect();
    let wishes = Wishes { table, subjects, ..Wishes::of(&settings) };
    let snapshot = Snapshot::of_picture(Frame::from_picture(0, Duration::ZERO, picture), settings, wishes)
        .map_err(failed)?;

    let shelf_list = args.shelf.shelf_list.iter().map(|path| format!("--shelf-list={}", path.display()));
    let count = inspect::save(&snapshot, &args.out, None, &shelf_list.collect::<Vec<_>>())?;
    output::message(format_args!("wrote {count} pictures and report.json to {}", args.out.display()));
    for run in &snapshot.table {
        let millis = run.time.as_secs_f64() * 1000.0;
        output::print_line(&format!("{}\t{}\t{millis:.1} ms", run.subject, output::escape(&run.describe())))?;
    }
    for barcode in snapshot.report.barcodes.iter().filter(|_| !table) {
        OutputArgs::default().print_plain(barcode)?;
    }
    if let Some(diagnosis) = &snapshot.diagnosis {
        output::message(diagnosis);
    }
    let scans = snapshot.spines.iter().flat_map(|spines| spines.scans.clone());
    let labels: Vec<_> = scans.map(|scan| SpineRecord::new(scan, shelves.inventory.as_ref())).collect();
    labels.iter().try_for_each(|label| OutputArgs::default().print_plain_label(label))?;
    for (block, number) in snapshot.spines.iter().flat_map(|spines| spines.blocks.iter().zip(1..)) {
        if block.label.refusal.is_some() {
            output::message(format_args!("label {number}: {}", block.describe()));
        }
    }
    for (line, number) in snapshot.print.iter().flat_map(|print| print.lines.iter().zip(1..)) {
        if matches!(line.grade(), Grade::Refused | Grade::Unreadable) {
            output::message(format_args!("number {number}: {}", line.describe()));
        }
    }
    if !snapshot.report.barcodes.is_empty() || labels.iter().any(SpineRecord::is_read) {
        return Ok(Status::Fine);
    }
    let furthest =
        snapshot.main_region().map(|index| inspect::describe(&snapshot.trace.regions[index].outcome));
    let reason = furthest.unwrap_or_else(|| "no bars were located".to_owned());
    output::message(format_args!("{}: no barcode found: {reason}", input.name()));
    Ok(Status::NothingFound)
}
