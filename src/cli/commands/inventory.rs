//! `barlens inventory`: scans compared with a shelf list.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use jiff::Timestamp;

use crate::cli::output::{self, Status};
use crate::cli::shelf_args::{ScopeArgs, ShelfOptionArgs, warn};
use crate::inventory::shelf_list::{Field, ScanFile, ShelfList, ShelfOptions};
use crate::inventory::{Handback, Inventory, ReportFormat, day};
use crate::lists::store::{List, Store, StoredScan};
use crate::lists::{Pictures, Spot, file};

/// More advice than this would bury the summary; the other reports have all of it.
const MOST_ADVICE: usize = 20;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("scanned").required(true).multiple(true))]
pub struct Args {
    /// The library system's export: CSV or the like, xlsx, xls, ods, MARC 21, MARCXML, or a bare list of codes
    #[arg(long, value_name = "FILE")]
    shelf_list: PathBuf,

    /// A list of scans; may be repeated
    #[arg(long, value_name = "NAME", group = "scanned")]
    list: Vec<String>,

    /// A file of scans, in shelf order; repeat it to merge several people's work
    #[arg(long, value_name = "FILE", group = "scanned")]
    scans: Vec<PathBuf>,

    #[command(flatten)]
    scope: ScopeArgs,

    /// Print the whole report as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,

    /// Print the whole report as CSV
    #[arg(long)]
    csv: bool,

    /// Print a page in HTML that lists what to move and what to look for, in walking order
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    html: bool,

    /// Print only these items' barcodes, for the library system. FILE.xlsx is Alma's form
    #[arg(long, value_name = "WHICH", conflicts_with_all = ["json", "csv", "html"])]
    barcodes: Option<Handback>,

    /// Write this file instead of printing; `-` prints. FILE.xlsx is a workbook, and FILE.html the page
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    options: ShelfOptionArgs,
}

pub fn run(args: &Args, db: Option<&Path>) -> anyhow::Result<Status> {
    let path = &args.shelf_list;
    if let Some(out) = &args.out
        && args.scans.iter().chain([path]).any(|input| file::is_same(input, out))
    {
        anyhow::bail!(
            "{}: the report would replace its own input. Name another file with --out.",
            out.display()
        );
    }
    let mut options = args.options.options();
    let shelf = open(args, &options)?;
    // A file of scans that is refused is the first thing to hear of.
    let sources = Sources::open(args, db, &shelf)?;
    let mut inventory = take_stock(args, shelf, &sources)?;
    // A pipe cannot be read twice.
    let may_choose = options.column(Field::Barcode).is_none() && path.is_file();
    if let Some(better) = inventory.better_column().filter(|it| it.is_sure && may_choose) {
        options.choose(Field::Barcode, Some(inventory.shelf().columns.choice(better.index)));
        let mut shelf = open(args, &options)?;
        shelf.warnings.add_first(format!("{better}, so it was taken for the barcode"));
        inventory = take_stock(args, shelf, &sources)?;
    }
    warn(path, &inventory.shelf().warnings);
    warn(path, &inventory.warnings());
    tell_columns(inventory.shelf());
    output::message(format_args!("order: {}", inventory.schemes()));
    for stretch in inventory.stretches().take(MOST_ADVICE) {
        let date =
            day(stretch.last_seen).filter(|_| inventory.scope().walked).map(|day| format!(", on {day}"));
        let [from, to] = [stretch.first, stretch.last].map(|book| book.shelf_mark());
        output::message(format_args!("stretch: {from} to {to}{}", date.unwrap_or_default()));
    }

    let flags =
        [(args.json, ReportFormat::Json), (args.csv, ReportFormat::Csv), (args.html, ReportFormat::Page)];
    let asked =
        flags.into_iter().find(|(is_given, _)| *is_given).map_or(ReportFormat::Plain, |(_, format)| format);
    let format = args.out.as_deref().and_then(ReportFormat::required_by).unwrap_or(asked);
    if let Some(out) = args.out.as_deref().filter(|out| file::names_unwritten_format(out)) {
        output::message(format_args!(
            "warning: {} will hold text. For a workbook, end its name in .xlsx",
            out.display()
        ));
    }
    output::write_document(args.out.as_deref(), |out| match args.barcodes {
        Some(file) => inventory.write_barcodes(&args.out.clone().unwrap_or_default(), out, file),
        None => inventory.write(out, format, &|spot| sources.pictures(spot)),
    })?;
    if !matches!(format, ReportFormat::Json | ReportFormat::Csv) {
        summarise(&inventory);
    }
    // Freeing a large list string by string would only delay the exit.
    std::mem::forget(inventory);
    Ok(Status::Fine)
}

fn open(args: &Args, options: &ShelfOptions) -> anyhow::Result<ShelfList> {
    let shelf = ShelfList::open(&args.shelf_list, options, &args.scope.scope().places());
    shelf.with_context(|| args.shelf_list.display().to_string())
}

fn take_stock(args: &Args, shelf: ShelfList, sources: &Sources) -> anyhow::Result<Inventory> {
    let shelf = Arc::new(shelf);
    let mut inventory = Inventory::new(shelf.clone(), args.scope.scope()).inspect_err(|_| {
        warn(&args.shelf_list, &shelf.warnings);
        tell_columns(&shelf);
    })?;
    for (source, (_, scans)) in sources.lists.iter().enumerate() {
        inventory.take(source, scans, Timestamp::UNIX_EPOCH);
    }
    // Of two files with no times, the one that is named later is the later.
    let mut undated = Timestamp::UNIX_EPOCH;
    for (source, file) in (sources.lists.len()..).zip(&sources.files) {
        undated = undated.max(file.modified);
        inventory.take(source, &file.scans, undated);
    }
    inventory.judge();
    Ok(inventory)
}

fn tell_columns(shelf: &ShelfList) {
    let describe = |&field: &Field| Some(format!("{} = {}", field.name(), shelf.columns.describe(field)?));
    let columns: Vec<_> = Field::ALL.iter().filter_map(describe).collect();
    output::message(format_args!("columns: {}", columns.join("; ")));
}

/// The lists and the files of scans.
struct Sources {
    store: Option<Store>,
    lists: Vec<(List, Vec<StoredScan>)>,
    files: Vec<ScanFile>,
}

impl Sources {
    fn open(args: &Args, db: Option<&Path>, shelf: &ShelfList) -> anyhow::Result<Self> {
        let store = (!args.list.is_empty()).then(|| Store::open(db)).transpose()?;
        let (mut lists, mut files) = (Vec::new(), Vec::new());
        for (name, store) in args.list.iter().zip(store.iter().cycle()) {
            let list = store.list(name)?;
            lists.push((list.clone(), store.scans(&list)?));
        }
        for path in &args.scans {
            let mut file = ScanFile::open(path).with_context(|| path.display().to_string())?;
            warn(path, &file.warnings);
            shelf.mark_bare_labels(&mut file.scans);
            files.push(file);
        }
        Ok(Self { store, lists, files })
    }

    fn pictures(&self, spot: Spot) -> Option<Pictures> {
        let stored = self.lists.iter().find_map(|(list, _)| self.store.as_ref()?.pictures(list, spot));
        stored.or_else(|| self.files.iter().find_map(|file| file.pictures(spot)))
    }
}

fn summarise(inventory: &Inventory) {
    let problems = inventory.entries().filter(|entry| {
        (entry.listed.is_some() && entry.status.is_problem())
            || entry.note().is_some_and(|_| !entry.is_found())
    });
    problems.take(MOST_ADVICE).for_each(|entry| output::message(entry.advice()));
    for coverage in
        inventory.tally().coverage.iter().filter(|it| inventory.scope().walked && !it.walked.is_empty())
    {
        output::message(
            format!("{} {}", inventory.location_of(coverage.items.start), coverage.summary()).trim(),
        );
    }
    output::message(inventory.totals());
}
