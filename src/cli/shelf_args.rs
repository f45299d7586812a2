//! The flags for a shelf list and for spine labels, which several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;

use super::output::message;
use crate::inventory::call_number::Scheme;
use crate::inventory::shelf_list::{Field, ShelfList, ShelfOptions, Warnings};
use crate::inventory::{Inventory, Scope};
use crate::live::SpineSettings;
use crate::spine::CallNumberIndex;

/// The flags of the commands that read shelves.
#[derive(clap::Args)]
#[command(next_help_heading = "Shelves")]
pub struct ShelfArgs {
    /// Also read the call numbers on spine labels, and check their order
    #[arg(long)]
    pub spines: bool,

    /// Read spine labels, and check the books against this export from the library system
    #[arg(long, value_name = "FILE")]
    pub shelf_list: Option<PathBuf>,

    #[command(flatten)]
    pub scope: ScopeArgs,

    #[command(flatten)]
    pub options: ShelfOptionArgs,
}

/// How a command reads spine labels. The default reads none.
#[derive(Default)]
pub struct Shelves {
    pub spines: Option<SpineSettings>,
    pub inventory: Option<Inventory>,
}

impl ShelfArgs {
    /// Reads the shelf list, if there is one.
    pub fn open(&self) -> anyhow::Result<Shelves> {
        let Some(path) = &self.shelf_list else {
            return Ok(Shelves { spines: self.spines.then(|| SpineSettings::new(None)), inventory: None });
        };
        let (scope, name) = (self.scope.scope(), || path.display().to_string());
        let shelf = ShelfList::open(path, &self.options.options(), &scope.places()).with_context(name)?;
        warn(path, &shelf.warnings);
        anyhow::ensure!(
            shelf.call_numbers().next().is_some(),
            "{}: it has no call numbers to match spine labels to. Name their column with --call-number-column.",
            name()
        );
        let spines = SpineSettings::new(Some(Arc::new(CallNumberIndex::new(shelf.call_numbers()))));
        Ok(Shelves { spines: Some(spines), inventory: Some(Inventory::new(Arc::new(shelf), scope)?) })
    }
}

pub fn warn(path: &Path, warnings: &Warnings) {
    warnings.lines().for_each(|line| message(format_args!("warning: {}: {line}", path.display())));
}

/// Which shelves are checked.
#[derive(clap::Args)]
pub struct ScopeArgs {
    /// The shelving location that is checked [default: all]
    #[arg(long, value_name = "NAME", requires = "shelf_list")]
    location: Option<String>,

    /// The holding library that is checked [default: all]
    #[arg(long, value_name = "NAME", requires = "shelf_list")]
    branch: Option<String>,

    /// Expect only the books from this call number on
    #[arg(long, value_name = "CALL", requires = "shelf_list")]
    from: Option<String>,

    /// Expect only the books up to this call number, and all that begin with it
    #[arg(long, value_name = "CALL", requires = "shelf_list")]
    to: Option<String>,

    /// Expect only the books from the first to the last scanned one that stands in order
    #[arg(long, requires = "shelf_list", conflicts_with_all = ["from", "to"])]
    scanned_range: bool,

    /// Expect only the stretches that were walked, and let the latest walk decide
    #[arg(long, requires = "shelf_list", conflicts_with = "scanned_range")]
    walked: bool,
}

impl ScopeArgs {
    pub fn scope(&self) -> Scope {
        let Self { location, branch, from, to, scanned_range, walked } = self;
        let [location, branch, from, to] = [location, branch, from, to].map(Clone::clone);
        Scope { branch, location, from, to, scanned_range: *scanned_range, walked: *walked }
    }
}

/// What cannot be told from a shelf list itself.
#[derive(clap::Args)]
#[command(
    next_help_heading = "Shelf list (a column is a header, a number from 1, a MARC subfield such as 952$p, or none)"
)]
pub struct ShelfOptionArgs {
    /// How the books are ordered
    #[arg(long, value_enum, default_value_t)]
    scheme: Scheme,

    /// The column of barcodes or ISBNs
    #[arg(long, value_name = "COLUMN")]
    barcode_column: Option<String>,

    /// The column of call numbers
    #[arg(long, value_name = "COLUMN")]
    call_number_column: Option<String>,

    /// The column of titles
    #[arg(long, value_name = "COLUMN")]
    title_column: Option<String>,

    /// The column of shelving locations
    #[arg(long, value_name = "COLUMN")]
    location_column: Option<String>,

    /// The column of due dates
    #[arg(long, value_name = "COLUMN")]
    due_column: Option<String>,

    /// The column of statuses, such as checked out or withdrawn
    #[arg(long, value_name = "COLUMN")]
    status_column: Option<String>,

    /// The column of holding libraries
    #[arg(long, value_name = "COLUMN")]
    branch_column: Option<String>,

    /// The column of volumes or issues
    #[arg(long, value_name = "COLUMN")]
    volume_column: Option<String>,

    /// The column that says how many copies a row stands for
    #[arg(long, value_name = "COLUMN")]
    copies_column: Option<String>,

    /// The text encoding, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// The sheet of a workbook [default: the first with a barcode column]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl ShelfOptionArgs {
    pub fn options(&self) -> ShelfOptions {
        let mut options = ShelfOptions::default();
        options.encoding = self.encoding.clone();
        options.sheet = self.sheet.clone();
        options.scheme = self.scheme;
        for (field, column) in [
            (Field::Barcode, &self.barcode_column),
            (Field::CallNumber, &self.call_number_column),
            (Field::Title, &self.title_column),
            (Field::Location, &self.location_column),
            (Field::Due, &self.due_column),
            (Field::Status, &self.status_column),
            (Field::Branch, &self.branch_column),
            (Field::Volume, &self.volume_column),
            (Field::Copies, &self.copies_column),
        ] {
            options.choose(field, column.clone());
        }
        options
    }
}
