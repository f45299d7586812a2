//! An inventory's lines, in words and as files. The names in the files are a contract.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::Inventory;
use crate::catalog::shelf::Listed;
use crate::catalog::spreadsheet::{inert, write_csv};
use crate::catalog::text::printable;

/// What an inventory says of one barcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Found,
    Missing,
    OnLoan,
    NeedsCheckIn,
    WrongLocation,
    OutOfOrder,
    Unknown,
}

impl Status {
    pub(super) const ALL: [Self; 7] = [
        Self::Found,
        Self::Missing,
        Self::OnLoan,
        Self::NeedsCheckIn,
        Self::WrongLocation,
        Self::OutOfOrder,
        Self::Unknown,
    ];

    pub fn name(self) -> &'static str {
        ["found", "missing", "on-loan", "needs-check-in", "wrong-location", "out-of-order", "unknown"]
            [self as usize]
    }

    /// Whether the book in hand needs something done.
    pub fn is_problem(self) -> bool {
        !matches!(self, Self::Found | Self::Missing | Self::OnLoan)
    }
}

/// The books between which one belongs. There is none before the first of a location, or after the last.
#[derive(Clone, Copy, Debug)]
pub struct Destination<'a> {
    pub after: Option<&'a Listed>,
    pub before: Option<&'a Listed>,
}

/// One barcode in an inventory.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub barcode: &'a str,
    pub status: Status,
    pub listed: Option<&'a Listed>,
    pub destination: Option<Destination<'a>>,
    /// Out of order so far, but among the last few scans, which may yet prove to start another shelf.
    pub provisional: bool,
}

impl Line<'_> {
    pub fn name(&self) -> &str {
        self.listed.map_or(self.barcode, Listed::name)
    }

    /// Whether it is sure that something must be done about this book.
    pub fn needs_attention(&self) -> bool {
        self.status.is_problem() && !self.provisional
    }

    /// The status in words, with what to do about it.
    pub fn verdict(&self) -> String {
        let (due, location) = self.listed.map_or(("", ""), |listed| (&listed.due, &listed.location));
        match self.status {
            Status::Found => "In place".into(),
            Status::Missing => "Missing".into(),
            Status::OnLoan => format!("On loan, due {due}"),
            Status::NeedsCheckIn => format!("Check in: on loan, due {due}"),
            Status::WrongLocation => format!("Belongs in {location}"),
            Status::Unknown => "Not on the shelf list".into(),
            Status::OutOfOrder => {
                let sides = self.destination.map(|to| [("after", to.after), ("before", to.before)]);
                match sides.into_iter().flatten().find_map(|(side, book)| Some((side, book?))) {
                    Some((side, book)) => format!("Belongs {side} {} ({})", book.call_number, book.name()),
                    None => "Out of order".into(),
                }
            }
        }
    }

    /// The book and its verdict, for a message.
    pub fn advice(&self) -> String {
        format!("{}: {}", self.name(), self.verdict())
    }

    fn field(&self, field: fn(&Listed) -> &str) -> Option<&str> {
        self.listed.map(field).filter(|text| !text.is_empty())
    }
}

/// A shape of report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReportFormat {
    /// Barcode and status, separated by a tab.
    Plain,
    Csv,
    Json,
}

impl Inventory {
    pub fn write(&self, out: &mut dyn Write, format: ReportFormat) -> io::Result<()> {
        match format {
            ReportFormat::Plain => {
                writeln!(out, "barcode\tstatus")?;
                self.lines().try_for_each(|line| {
                    writeln!(out, "{}\t{}", inert(&printable(line.barcode)), line.status.name())
                })
            }
            ReportFormat::Csv => write_csv(out, CSV_HEADER, self.lines().map(cells)),
            ReportFormat::Json => {
                serde_json::to_writer(&mut *out, &JsonReport { items: self, counts: self })?;
                writeln!(out)
            }
        }
    }
}

#[rustfmt::skip]
const CSV_HEADER: [&str; 10] = [
    "barcode", "status", "title", "call_number", "location", "due",
    "after_barcode", "after_call_number", "before_barcode", "before_call_number",
];

fn cells(line: Line<'_>) -> [&str; 10] {
    let (after, before) = line.destination.map_or((None, None), |to| (to.after, to.before));
    let [title, call_number, location, due] =
        line.listed.map_or([""; 4], |book| [&*book.title, &book.call_number, &book.location, &book.due]);
    let [after, before] =
        [after, before].map(|book| book.map_or(["", ""], |book| [&*book.barcode, &book.call_number]));
    [
        line.barcode,
        line.status.name(),
        title,
        call_number,
        location,
        due,
        after[0],
        after[1],
        before[0],
        before[1],
    ]
}

#[derive(Serialize)]
struct JsonReport<'a> {
    #[serde(serialize_with = "items")]
    items: &'a Inventory,
    #[serde(serialize_with = "counts")]
    counts: &'a Inventory,
}

fn items<S: Serializer>(inventory: &&Inventory, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(inventory.lines())
}

fn counts<S: Serializer>(inventory: &&Inventory, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(inventory.counts().map(|(status, count)| (status.name(), count)))
}

impl Serialize for Line<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Neighbour<'a> {
            barcode: &'a str,
            title: Option<&'a str>,
            call_number: &'a str,
        }
        #[derive(Serialize)]
        struct Item<'a> {
            barcode: &'a str,
            status: &'a str,
            title: Option<&'a str>,
            call_number: Option<&'a str>,
            location: Option<&'a str>,
            due: Option<&'a str>,
            after: Option<Neighbour<'a>>,
            before: Option<Neighbour<'a>>,
        }
        fn neighbour(book: &Listed) -> Neighbour<'_> {
            let title = Some(&*book.title).filter(|title| !title.is_empty());
            Neighbour { barcode: &book.barcode, title, call_number: &book.call_number }
        }
        let item = Item {
            barcode: self.barcode,
            status: self.status.name(),
            title: self.field(|book| &book.title),
            call_number: self.field(|book| &book.call_number),
            location: self.field(|book| &book.location),
            due: self.field(|book| &book.due),
            after: self.destination.and_then(|to| to.after).map(neighbour),
            before: self.destination.and_then(|to| to.before).map(neighbour),
        };
        item.serialize(serializer)
    }
}
