//! An inventory as a file. The names in the files are a contract.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use jiff::Timestamp;
use serde::{Serialize, Serializer};

use super::entry::{SameLabel, SeenBy};
use super::stretches::Stretch;
use super::{Entry, Inventory, Status, page};
use crate::inventory::shelf_list::{Field, Listed};
use crate::lists::spreadsheet::{Workbook, inert, write_csv};
use crate::lists::text::printable;
use crate::lists::{PictureSource, store};

/// A shape of report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReportFormat {
    /// Barcode and status, separated by a tab. Spine labels add their columns.
    Plain,
    Csv,
    Json,
    Workbook,
    /// To print, and carry to the shelf.
    Page,
}

impl ReportFormat {
    pub fn extension(self) -> &'static str {
        ["txt", "csv", "json", "xlsx", "html"][self as usize]
    }

    /// The format that a file of this name must have, for other programs to open it.
    pub fn required_by(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "xlsx" => Some(Self::Workbook),
            "html" | "htm" => Some(Self::Page),
            _ => None,
        }
    }
}

type ReportColumn = (&'static str, for<'a> fn(&Entry<'a>) -> Option<&'a str>);

#[rustfmt::skip]
const COLUMNS: [ReportColumn; 10] = [
    ("barcode", |entry| Some(entry.barcode)),
    ("status", |entry| Some(entry.status.name())),
    ("title", |entry| Some(&entry.listed?.title)),
    ("call_number", |entry| entry.call_number()),
    ("location", |entry| Some(&entry.listed?.location)),
    ("due", |entry| Some(&entry.listed?.due)),
    ("after_barcode", |entry| Some(&entry.destination?.after?.barcode)),
    ("after_call_number", |entry| Some(&entry.destination?.after?.call_number)),
    ("before_barcode", |entry| Some(&entry.destination?.before?.barcode)),
    ("before_call_number", |entry| Some(&entry.destination?.before?.call_number)),
];

/// Each follows the others if the shelf list has something for it.
const FURTHER_COLUMNS: [ReportColumn; 3] = [
    ("volume", |entry| Some(&entry.listed?.volume)),
    ("branch", |entry| Some(&entry.listed?.branch)),
    ("system_status", |entry| Some(&entry.listed?.system_status)),
];

/// These come last, if there are spine labels among the scans, or only walked stretches count.
const SPINE_COLUMNS: [&str; 2] = ["seen_by", "note"];

impl Inventory {
    /// Only the page has pictures.
    pub fn write(
        &self,
        out: &mut dyn Write,
        format: ReportFormat,
        pictures: PictureSource,
    ) -> io::Result<()> {
        match format {
            ReportFormat::Plain => {
                writeln!(out, "{}", self.header(&COLUMNS[..2]).join("\t"))?;
                self.entries().try_for_each(|entry| {
                    write!(out, "{}\t{}", inert(&printable(entry.barcode)), entry.status.name())?;
                    self.cells(entry, &[])
                        .try_for_each(|cell| write!(out, "\t{}", inert(&printable(&cell))))?;
                    writeln!(out)
                })
            }
            ReportFormat::Csv => {
                let columns = self.columns();
                write_csv(
                    out,
                    &self.header(&columns),
                    self.entries().map(|entry| self.cells(entry, &columns)),
                )
            }
            ReportFormat::Json => {
                serde_json::to_writer(
                    &mut *out,
                    &JsonReport {
                        items: self,
                        counts: self,
                        walked: self.scope.walked.then(|| JsonWalked::of(self)),
                    },
                )?;
                writeln!(out)
            }
            ReportFormat::Workbook => self.write_workbook(out),
            ReportFormat::Page => page::write(self, out, pictures),
        }
    }

    fn columns(&self) -> Vec<ReportColumn> {
        let is_filled = |(_, cell): &ReportColumn| {
            let has_it = |item| {
                cell(&Entry { listed: Some(item), ..Entry::unknown("") }).is_some_and(|text| !text.is_empty())
            };
            self.shelf.items.iter().any(has_it)
        };
        COLUMNS.into_iter().chain(FURTHER_COLUMNS.into_iter().filter(is_filled)).collect()
    }

    fn header(&self, columns: &[ReportColumn]) -> Vec<&'static str> {
        let for_spines = SPINE_COLUMNS.into_iter().filter(|_| self.has_notes());
        columns.iter().map(|(name, _)| *name).chain(for_spines).collect()
    }

    fn cells<'a>(&self, entry: Entry<'a>, columns: &[ReportColumn]) -> impl Iterator<Item = Cow<'a, str>> {
        let for_spines = self.has_notes().then_some(entry).into_iter().flat_map(|entry| {
            [entry.seen_by.map_or("", SeenBy::name).into(), entry.note().unwrap_or_default().into()]
        });
        columns.iter().map(move |(_, cell)| cell(&entry).unwrap_or_default().into()).chain(for_spines)
    }

    /// Those for the system's statuses are left out where the shelf list has no such column, and that for unread
    /// labels where there are no labels.
    fn reported_counts(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let has_statuses = self.shelf.columns.has(Field::Status);
        let is_reported = move |&(status, count): &(Status, usize)| match status {
            Status::NeedsUpdate | Status::NotExpected => has_statuses || count > 0,
            Status::Unread => !self.rows.is_empty(),
            _ => true,
        };
        Status::ALL
            .into_iter()
            .map(|status| (status, self.tally.count(status)))
            .filter(is_reported)
            .map(|(status, count)| (status.name(), count))
    }

    fn write_workbook(&self, out: &mut dyn Write) -> io::Result<()> {
        /// The advice stands after the barcode, the status, the title and the call number.
        const ADVICE: usize = 4;
        let columns = self.columns();
        let mut header = self.header(&columns);
        header.insert(ADVICE, "advice");
        let row = |entry: Entry| {
            let mut row: Vec<_> = self.cells(entry, &columns).map(Cow::into_owned).collect();
            row.insert(ADVICE, entry.verdict());
            row
        };
        let mut workbook = Workbook::default();
        workbook.add_texts("Items", &header, self.entries().map(row))?;
        workbook.add_counts("Totals", ["status", "items"], self.reported_counts())?;
        if self.scope.walked {
            let row = |it: JsonStretch| {
                let location = it.location.unwrap_or_default().to_owned();
                [location, it.from, it.to, it.books.to_string(), it.last_seen.unwrap_or_default()]
            };
            let rows = JsonWalked::of(self).stretches.into_iter().map(row);
            workbook.add_texts("Stretches", &["location", "from", "to", "books", "last_seen"], rows)?;
        }
        workbook.write(out)
    }
}

#[derive(Serialize)]
struct JsonReport<'a> {
    #[serde(serialize_with = "items")]
    items: &'a Inventory,
    #[serde(serialize_with = "counts")]
    counts: &'a Inventory,
    #[serde(flatten)]
    walked: Option<JsonWalked<'a>>,
}

#[derive(Serialize)]
struct JsonWalked<'a> {
    not_checked: usize,
    /// Of those with the status `missing`.
    probably_here: usize,
    stretches: Vec<JsonStretch<'a>>,
}

#[derive(Serialize)]
struct JsonStretch<'a> {
    location: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    branch: Option<&'a str>,
    from: String,
    to: String,
    books: usize,
    last_seen: Option<String>,
}

impl<'a> JsonWalked<'a> {
    fn of(inventory: &'a Inventory) -> Self {
        let stretch = |Stretch { first, last, items, last_seen }: Stretch<'a>| JsonStretch {
            location: filled(&first.location),
            branch: filled(&first.branch),
            from: first.shelf_mark(),
            to: last.shelf_mark(),
            books: items.len(),
            last_seen: Timestamp::from_second(last_seen.into())
                .ok()
                .filter(|_| last_seen > 0)
                .map(store::written),
        };
        Self {
            not_checked: inventory.tally.not_checked,
            probably_here: inventory.tally.probably_here_count(),
            stretches: inventory.stretches().map(stretch).collect(),
        }
    }
}

fn items<S: Serializer>(inventory: &&Inventory, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(inventory.entries().map(|entry| JsonItem::of(entry, inventory.has_notes())))
}

fn counts<S: Serializer>(inventory: &&Inventory, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(inventory.reported_counts())
}

#[derive(Serialize)]
struct JsonItem<'a> {
    barcode: &'a str,
    status: &'a str,
    title: Option<&'a str>,
    call_number: Option<&'a str>,
    location: Option<&'a str>,
    due: Option<&'a str>,
    after: Option<JsonNeighbour<'a>>,
    before: Option<JsonNeighbour<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    volume: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    branch: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    system_status: Option<&'a str>,
    #[serde(flatten)]
    for_spines: Option<JsonSighting>,
}

#[derive(Serialize)]
struct JsonSighting {
    seen_by: Option<&'static str>,
    note: Option<String>,
    unread_label: bool,
    same_label: Option<SameLabel>,
}

impl<'a> JsonItem<'a> {
    fn of(entry: Entry<'a>, has_spines: bool) -> Self {
        let field = |field: fn(&Listed) -> &str| entry.listed.map(field).and_then(filled);
        Self {
            barcode: entry.barcode,
            status: entry.status.name(),
            title: field(|book| &book.title),
            call_number: entry.call_number().and_then(filled),
            location: field(|book| &book.location),
            due: field(|book| &book.due),
            after: entry.destination.and_then(|to| to.after).map(JsonNeighbour::of),
            before: entry.destination.and_then(|to| to.before).map(JsonNeighbour::of),
            volume: field(|book| &book.volume),
            branch: field(|book| &book.branch),
            system_status: field(|book| &book.system_status),
            for_spines: has_spines.then(|| JsonSighting {
                seen_by: entry.seen_by.map(SeenBy::name),
                note: entry.note(),
                unread_label: entry.has_unread_label,
                same_label: entry.same_label,
            }),
        }
    }
}

#[derive(Serialize)]
struct JsonNeighbour<'a> {
    barcode: &'a str,
    title: Option<&'a str>,
    call_number: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    volume: Option<&'a str>,
}

impl<'a> JsonNeighbour<'a> {
    fn of(book: &'a Listed) -> Self {
        Self {
            barcode: &book.barcode,
            title: filled(&book.title),
            call_number: &book.call_number,
            volume: filled(&book.volume),
        }
    }
}

fn filled(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}
