//! The books in a file of ISBNs, or in another catalogue's export.

use std::path::Path;

use super::{ScanFile, export};
use crate::inventory::shelf_list::columns::{Cells, Columns, Role, Sense};
use crate::inventory::shelf_list::file::read_table;
use crate::inventory::shelf_list::item::MAX_COPIES;
use crate::inventory::shelf_list::wording::Wording;
use crate::inventory::shelf_list::{
    Field, MAX_ROWS, NO_COLUMN, Row, ShelfError, ShelfOptions, Warnings, cell,
};
use crate::lists::spreadsheet::as_typed;
use crate::lists::store::StoredScan;
use crate::lists::text::{counted, excerpt, is_digits};
use crate::lists::{Code, Details};

const AUTHORS: &str = "author authors primaryauthor creator creators autor autoren autores auteur auteurs autore \
    verfasser автор 著者 作者 저자";
const NOTES: &str =
    "note notes privatenotes comment privatecomment remark remarks notiz notizen bemerkung notas メモ 备注";

/// One scan for each copy. Any file of scans will do too, and its spine labels are left out.
pub fn read_catalogue(path: &Path) -> Result<(Vec<StoredScan>, Warnings), ShelfError> {
    let ScanFile { mut scans, mut warnings, .. } = ScanFile::read(path, of_table)?;
    let labels = scans.iter().filter(|scan| scan.code.is_label()).count();
    if labels > 0 {
        warnings.add_first(format!("left out {}", counted(labels, "spine label")));
    }
    scans.retain(|scan| !scan.code.is_label() && !scan.code.is_done());
    for StoredScan { code, .. } in &mut scans {
        code.spot = None;
        code.answer = None;
    }
    if scans.is_empty() { Err(ShelfError::Empty) } else { Ok((scans, warnings)) }
}

fn of_table(bytes: &[u8], warnings: &mut Warnings) -> Result<Vec<StoredScan>, ShelfError> {
    let mut options = ShelfOptions::default();
    options.holds_books = true;
    for field in
        Field::ALL.into_iter().filter(|it| !matches!(it, Field::Barcode | Field::Title | Field::Copies))
    {
        options.choose(field, Some(NO_COLUMN.into()));
    }
    let mut by_title = options.clone();
    let table = match read_table(bytes, &options) {
        Err(ShelfError::NoBarcodeColumn { ref cells, .. })
            if let Some(header) = cells.iter().find(|it| has_role(it, Role::Title)) =>
        {
            by_title.choose(Field::Barcode, Some(header.clone()));
            read_table(bytes, &by_title)?
        }
        table => table?,
    };
    *warnings = table.warnings;
    if export::is_export(table.columns.headers()) {
        return export::scans(table.columns.headers(), &table.exported);
    }
    let (layout, mut scans) = (Layout::of(&table.columns, &table.exported), Vec::new());
    for row in &table.exported {
        let Some(code) = layout.code(row)? else {
            warnings.add(|| format!("row {} has no ISBN or title, and was left out", row.number));
            continue;
        };
        if code.isbn_warning().is_some() {
            warnings
                .add(|| format!("row {} has an ISBN with a wrong check digit: {}", row.number, code.text));
        }
        let copies = layout.copies.and_then(|column| row.cell(column)?.parse::<f32>().ok());
        let copies = copies.filter(|copies| (1.0..=MAX_COPIES.into()).contains(copies)).unwrap_or(1.0);
        scans.extend(std::iter::repeat_n(StoredScan::from(code), copies as usize));
        if scans.len() > MAX_ROWS {
            return Err(ShelfError::TooManyRows);
        }
    }
    Ok(scans)
}

fn has_role(header: &str, role: Role) -> bool {
    Sense::of(header).is_some_and(|sense| sense.role == role)
}

/// The columns that a book is read from.
struct Layout {
    isbns: Vec<usize>,
    /// For a book with no ISBN.
    barcodes: Vec<usize>,
    /// The title, the author and the note.
    details: [Option<usize>; 3],
    copies: Option<usize>,
}

impl Layout {
    fn of(columns: &Columns, rows: &[Row]) -> Self {
        let headers = columns.headers();
        let first = |field| columns.of(field).first().map(|column| column.index);
        let named = |terms| headers.iter().position(|header| Wording::of(header).is_any(terms));
        let barcodes: Vec<_> = columns.of(Field::Barcode).iter().map(|column| column.index).collect();
        let mut isbns: Vec<_> = (0..headers.len()).filter(|&it| has_role(&headers[it], Role::Isbn)).collect();
        // A bare list has no header to say so.
        isbns.extend(
            barcodes.iter().filter(|&&it| Cells::of(rows, it).mostly(|cell| isbn_in(cell).is_some())),
        );
        let details = [first(Field::Title), named(AUTHORS), named(NOTES)];
        Self { isbns, barcodes, details, copies: first(Field::Copies) }
    }

    fn code(&self, row: &Row) -> Result<Option<Code>, ShelfError> {
        let [title, author, note] =
            self.details.map(|it| it.and_then(|it| row.value(it)).map_or("", as_typed));
        let isbn = self.isbns.iter().find_map(|&column| isbn_in(row.cell(column)?));
        let other =
            self.barcodes.iter().chain(&self.isbns).find_map(|&it| row.value(it).filter(|it| *it != "[]"));
        let code = match (isbn, other) {
            (Some(isbn), _) => isbn,
            (None, Some(text)) if text != title => {
                let lost = || ShelfError::LostDigits { row: row.number, cell: excerpt(text) };
                Code::typed(&cell::scanned_value(&cell::barcode(text).ok_or_else(lost)?))
            }
            (None, _) if title.is_empty() => return Ok(None),
            (None, _) => Code::typed(title),
        };
        Ok(Some(Code { details: Details::new(title, author, note), ..code }))
    }
}

/// The first in a cell. A spreadsheet drops the zeros that an ISBN-10 starts with.
fn isbn_in(text: &str) -> Option<Code> {
    /// In characters. An ISBN-10 with more than two zeros at its start is rare, and a short number is not.
    const SHORTEST: usize = 8;
    cell::codes(text, true).into_iter().filter_map(cell::barcode).find_map(|text| {
        let value = cell::scanned_value(&text);
        let is_cut = value.len() >= SHORTEST && is_digits(value.trim_end_matches(['X', 'x']));
        Some(Code::typed(&if is_cut { format!("{value:0>10}") } else { value }))
            .filter(|it| it.isbn13().is_some())
    })
}
