//! Rows from an xlsx workbook, a cell at a time, so that a sparse or huge sheet costs little memory.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};

use super::{Layout, MAX_BYTES, MAX_COLUMNS, Row, ShelfError, Table, Warnings};

/// In bytes. A sheet's XML is several times the size of the same rows in CSV.
const MAX_UNPACKED: u64 = 4 * MAX_BYTES as u64;
/// Spreadsheets keep 15 digits of a number, and write zeros for the rest.
const FIRST_INEXACT: f64 = 1e15;

/// Reads the named sheet, or else the first visible one that lists items.
pub fn read<'l>(bytes: &[u8], layout: &'l Layout) -> Result<Table<'l>, ShelfError> {
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(bad)?;
    let wanted = |sheet: &&calamine::Sheet| match &layout.sheet {
        Some(name) => sheet.name.to_lowercase() == name.to_lowercase(),
        None => sheet.visible == SheetVisible::Visible,
    };
    let names: Vec<_> =
        workbook.sheets_metadata().iter().filter(wanted).map(|sheet| sheet.name.clone()).collect();
    if let (Some(name), []) = (&layout.sheet, &names[..]) {
        return Err(ShelfError::NoSuchSheet { name: name.clone(), sheets: workbook.sheet_names() });
    }
    let mut fallback = None;
    for name in &names {
        let mut warnings = Warnings::default();
        if names.len() > 1 {
            warnings.add(|| format!("only the sheet {name:?} was read. Choose another with --sheet"));
        }
        let mut table = Table::new(layout, warnings);
        match read_sheet(&mut workbook, name, &mut table).and_then(|()| table.finish()) {
            Ok(table) if table.is_headed() => return Ok(table),
            Ok(table) if table.items.is_empty() => {}
            other @ (Ok(_) | Err(ShelfError::NoBarcodeColumn { .. })) => fallback = fallback.or(Some(other)),
            Err(error) => return Err(error),
        }
    }
    fallback.unwrap_or(Err(ShelfError::Empty))
}

/// The sizes that the archive declares refuse an honest giant at once; unpacking catches the rest.
fn check_size(bytes: &[u8]) -> Result<(), ShelfError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(bad)?;
    if archive.decompressed_size().is_some_and(|size| size > u128::from(MAX_UNPACKED)) {
        return Err(ShelfError::TooLarge);
    }
    let mut room = MAX_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(bad)?;
        // The table of strings is the one part that is held whole.
        let is_held = !part.name_raw().starts_with(b"xl/worksheets/");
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
        let text = text(cell.get_value());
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

fn text(value: &DataRef) -> String {
    match value {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if *number >= FIRST_INEXACT => format!("{number:.5E}").replace('E', "E+"),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}

fn bad(error: impl std::fmt::Display) -> ShelfError {
    ShelfError::BadWorkbook(error.to_string())
}
