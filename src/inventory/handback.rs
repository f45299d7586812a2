//! The three files of barcodes that go back into the library system.

use std::io::{self, Write};
use std::path::Path;

use super::shelf_list::State;
use super::{Inventory, ReportFormat, Status};
use crate::lists::spreadsheet::Workbook;
use crate::lists::text::printable;

/// No item is in two of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Handback {
    /// Surely there: by barcode, or by spine if every copy with that label is there and none is on loan
    Seen,
    /// Surely not there: no unread label stands in its place, and no spine has its label
    Missing,
    /// The rest of those seen or missing. Only their barcodes can tell
    ToScan,
}

impl Inventory {
    /// In the order of the report.
    pub fn barcodes_for(&self, file: Handback) -> impl Iterator<Item = &str> {
        let items = self.reported().filter(move |&item| self.handback(item) == Some(file));
        items.map(|item| &*self.shelf.items[item].barcode)
    }

    /// Writes what a file of this name should hold: Alma's workbook under `.xlsx`, and otherwise a barcode a line.
    pub fn write_barcodes(&self, name: &Path, out: &mut dyn Write, file: Handback) -> io::Result<()> {
        if ReportFormat::required_by(name) != Some(ReportFormat::Workbook) {
            return self.barcodes_for(file).try_for_each(|barcode| writeln!(out, "{}", printable(barcode)));
        }
        let mut workbook = Workbook::default();
        workbook.add_texts("Items", &["Barcode"], self.barcodes_for(file).map(|barcode| [barcode]))?;
        workbook.write(out)
    }

    fn handback(&self, item: usize) -> Option<Handback> {
        let mark = self.marks[item];
        let is_doubtful = self.details.get(&item).is_some_and(|detail| detail.is_doubtful);
        if self.is_seen_by_barcode(item) {
            Some(Handback::Seen)
        } else if mark.order().is_some() {
            // Koha checks in every loan on an uploaded list.
            let is_loan = self.shelf.items[item].state == State::OnLoan;
            Some(if is_doubtful || is_loan { Handback::ToScan } else { Handback::Seen })
        } else {
            let file =
                if is_doubtful || mark.has_unread_label { Handback::ToScan } else { Handback::Missing };
            Some(file).filter(|_| mark.status == Status::Missing)
        }
    }
}
