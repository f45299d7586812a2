//! Rows from a workbook. An xlsx file is read a cell at a time, so that a sparse or huge sheet costs little memory.

use std::io::{self, Cursor, Read};

use calamine::{Data, Reader, SheetVisible, Xls, XlsError, Xlsx, XlsxError};

use super::{MAX_BYTES, MAX_COLUMNS, Row, ShelfError, ShelfOptions, Table, Warnings, opendocument};

/// In bytes. A sheet's XML is several times the size of the same rows in CSV.
const MAX_UNPACKED: u64 = 4 * MAX_BYTES as u64;
/// Spreadsheets keep 15 digits of a number, and write zeros for the rest.
const FIRST_INEXACT: f64 = 1e15;

/// An xlsx or OpenDocument workbook.
pub fn read_zipped<'o>(bytes: &[u8], options: &'o ShelfOptions) -> Result<Table<'o>, ShelfError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(bad)?;
    check_size(&mut archive)?;
    if let Ok(content) = archive.by_name(opendocument::CONTENT) {
        return opendocument::read(io::BufReader::new(content), options);
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(bad)?;
    let mut sheets = Sheets::new(options);
    for sheet in workbook.sheets_metadata().to_vec() {
        if let Some(mut table) = sheets.begin(&sheet.name, sheet.visible == SheetVisible::Visible) {
            let read = read_sheet(&mut workbook, &sheet.name, &mut table);
            sheets.end(read.and_then(|()| table.finish()))?;
        }
    }
    sheets.finish()
}

/// An xls workbook, of Excel 2003 or earlier. Its sheets have at most 65,536 rows, and are held whole.
pub fn read_old_excel<'o>(bytes: &[u8], options: &'o ShelfOptions) -> Result<Table<'o>, ShelfError> {
    // A newer workbook with a password is wrapped in this kind of file too.
    let has_password = || matches!(Xlsx::new(Cursor::new(bytes)), Err(XlsxError::Password));
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(|error| match error {
        _ if matches!(error, XlsError::Password) || has_password() => {
            ShelfError::WrongKind("locked with a password")
        }
        error => bad(error),
    })?;
    let mut sheets = Sheets::new(options);
    for sheet in workbook.sheets_metadata().to_vec() {
        let Some(mut table) = sheets.begin(&sheet.name, sheet.visible == SheetVisible::Visible) else {
            continue;
        };
        let range = workbook.worksheet_range(&sheet.name).map_err(bad)?;
        let (top, left) = range.start().map_or((0, 0), |(top, left)| (top as usize, left as usize));
        let read = range.rows().zip(top + 1..).try_for_each(|(cells, number)| {
            let cells = std::iter::repeat_n(String::new(), left).chain(cells.iter().map(text));
            table.push(Row::new(number, cells.take(MAX_COLUMNS).collect()))
        });
        sheets.end(read.and_then(|()| table.finish()))?;
    }
    sheets.finish()
}

/// Chooses among a workbook's sheets: the named one, or else the first visible one with a header and items.
pub struct Sheets<'o> {
    options: &'o ShelfOptions,
    names: Vec<String>,
    /// How many could have been meant.
    candidates: usize,
    /// With its place in `names`.
    best: Option<(usize, Result<Table<'o>, ShelfError>)>,
}

impl<'o> Sheets<'o> {
    pub fn new(options: &'o ShelfOptions) -> Self {
        Self { options, names: Vec::new(), candidates: 0, best: None }
    }

    /// A table for the next sheet's rows, unless they are not needed.
    pub fn begin(&mut self, name: &str, is_visible: bool) -> Option<Table<'o>> {
        self.names.push(name.to_owned());
        let is_wanted = self
            .options
            .sheet
            .as_ref()
            .map_or(is_visible, |wanted| wanted.to_lowercase() == name.to_lowercase());
        self.candidates += usize::from(is_wanted);
        let is_settled = matches!(&self.best, Some((_, Ok(table))) if table.is_headed() && !table.is_empty());
        (is_wanted && !is_settled).then(|| Table::new(self.options, Warnings::default()))
    }

    pub fn end(&mut self, read: Result<Table<'o>, ShelfError>) -> Result<(), ShelfError> {
        let is_better = match &read {
            Ok(table) => !table.is_empty() && (table.is_headed() || self.best.is_none()),
            Err(ShelfError::NoBarcodeColumn { .. } | ShelfError::TwoCodeColumns { .. }) => {
                self.best.is_none()
            }
            Err(_) => return read.map(drop),
        };
        if is_better {
            self.best = Some((self.names.len() - 1, read));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Table<'o>, ShelfError> {
        if let (Some(name), 0) = (&self.options.sheet, self.candidates) {
            return Err(ShelfError::NoSuchSheet { name: name.clone(), sheets: self.names });
        }
        let (sheet, table) = self.best.ok_or(ShelfError::Empty)?;
        let (name, mut table) = (&self.names[sheet], table?);
        if self.candidates > 1 {
            table
                .warnings
                .add_first(format!("only the sheet {name:?} was read. Choose another with --sheet"));
        }
        Ok(table)
    }
}

/// The sizes that the archive declares refuse a huge file at once. They may be false, so it is unpacked too.
fn check_size(archive: &mut zip::ZipArchive<Cursor<&[u8]>>) -> Result<(), ShelfError> {
    if archive.decompressed_size().is_some_and(|size| size > u128::from(MAX_UNPACKED)) {
        return Err(ShelfError::TooLarge);
    }
    let mut room = MAX_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(bad)?;
        // The table of strings is the one part that is held whole.
        let is_held = !part.name_raw().starts_with(b"xl/worksheets/")
            && part.name_raw() != opendocument::CONTENT.as_bytes();
        let limit = if is_held { room.min(MAX_BYTES as u64) } else { room };
        let size = io::copy(&mut part.take(limit + 1), &mut io::sink()).map_err(bad)?;
        if size > limit {
            return Err(ShelfError::TooLarge);
        }
        room -= size;
    }
    Ok(())
}

fn read_sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, table: &mut Table) -> Result<(), ShelfError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(bad)?;
    let (mut number, mut cells, mut size) = (0, Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(bad)? {
        let (row, column) = cell.get_position();
        let (row, column) = (row as usize + 1, column as usize);
        if row != number {
            table.push(Row::new(std::mem::replace(&mut number, row), std::mem::take(&mut cells)))?;
        }
        let text = text(&cell.get_value().clone().into());
        // Many cells can share one long string.
        size += text.len();
        if size > MAX_BYTES {
            return Err(ShelfError::TooLarge);
        }
        if column < MAX_COLUMNS && !text.is_empty() {
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
    }
    table.push(Row::new(number, cells))
}

fn text(value: &Data) -> String {
    match value {
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text.clone(),
        Data::Int(number) => number.to_string(),
        Data::Float(number) => number_text(*number),
        Data::Bool(value) => value.to_string(),
        Data::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        Data::Error(_) | Data::Empty => String::new(),
    }
}

/// A number whose last digits are lost is written as a spreadsheet shows it, so that it is refused as a barcode.
pub fn number_text(number: f64) -> String {
    if number >= FIRST_INEXACT { format!("{number:.5E}").replace('E', "E+") } else { number.to_string() }
}

pub fn bad(error: impl std::fmt::Display) -> ShelfError {
    ShelfError::BadWorkbook(error.to_string())
}
