//! Output that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use crate::panics::contain;

/// Writes CSV in which no cell is taken for a formula.
pub fn write_csv(
    out: &mut dyn Write,
    header: &[&str],
    rows: impl Iterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> io::Result<()> {
    // The csv crate's own conversion hides the error's kind, and with it a closed pipe.
    let plain = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(header).map_err(plain)?;
    for row in rows {
        row.into_iter()
            .try_for_each(|cell| csv.write_field(inert(cell.as_ref()).as_bytes()))
            .map_err(plain)?;
        csv.write_record(None::<&[u8]>).map_err(plain)?;
    }
    csv.flush()
}

const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A leading apostrophe makes a spreadsheet take the rest as text.
pub fn inert(cell: &str) -> Cow<'_, str> {
    if cell.starts_with(FORMULA_STARTS) { format!("'{cell}").into() } else { cell.into() }
}

/// The reverse of [`inert`].
pub fn as_typed(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}

/// Excel's limits: the rows of a sheet below its header, and the characters of a cell.
const SHEET_ROWS: usize = 1_048_575;
const CELL_LENGTH: usize = 32_767;
/// In characters.
const WIDEST_COLUMN: usize = 50;

/// An xlsx workbook. Its rows wait in a temporary file, so a long report needs little memory.
#[derive(Default)]
pub struct Workbook(rust_xlsxwriter::Workbook);

impl Workbook {
    /// Adds a sheet whose cells are all text, so that no barcode is rounded and no formula runs. Rows that do not
    /// fit go on in further sheets. An empty header is left out.
    pub fn add_texts(
        &mut self,
        name: &str,
        header: &[&str],
        rows: impl Iterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    ) -> io::Result<()> {
        let (mut rows, mut name, mut number) = (rows.peekable(), name.to_owned(), 1);
        let first_name = name.clone();
        loop {
            with_temporary_file(|| {
                let sheet = self.0.add_worksheet_with_constant_memory()?;
                write_texts(sheet, &name, header, rows.by_ref().take(SHEET_ROWS))
            })?;
            if rows.peek().is_none() {
                return Ok(());
            }
            number += 1;
            name = format!("{first_name} {number}");
        }
    }

    /// Adds a sheet of names and numbers.
    pub fn add_counts<'a>(
        &mut self,
        name: &str,
        header: [&str; 2],
        rows: impl Iterator<Item = (&'a str, usize)>,
    ) -> io::Result<()> {
        let write = |sheet: &mut Worksheet| {
            sheet.set_name(name)?.write_row_with_format(0, 0, header, &Format::new().set_bold())?;
            for ((name, count), row) in rows.zip(1..) {
                sheet.write_string(row, 0, name)?.write_number(row, 1, count as f64)?;
            }
            sheet.autofit();
            Ok::<_, XlsxError>(())
        };
        write(self.0.add_worksheet()).map_err(io::Error::other)
    }

    pub fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&with_temporary_file(|| self.0.save_to_buffer())?)
    }
}

/// rust_xlsxwriter panics when it cannot write to its temporary file.
fn with_temporary_file<T>(work: impl FnOnce() -> Result<T, XlsxError>) -> io::Result<T> {
    match contain(work) {
        Ok(Err(XlsxError::TempFileError(..))) | Err(_) => Err(io::Error::other(format!(
            "a workbook needs room in the temporary folder {}, which is full or cannot be written. Make room there, \
             or write CSV",
            std::env::temp_dir().display()
        ))),
        Ok(outcome) => outcome.map_err(io::Error::other),
    }
}

fn write_texts(
    sheet: &mut Worksheet,
    name: &str,
    header: &[&str],
    rows: impl Iterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> Result<(), XlsxError> {
    // The format for text keeps a cell as text when someone edits it.
    let text = Format::new().set_num_format("@");
    sheet.set_name(name)?.write_row_with_format(0, 0, header.iter().copied(), &Format::new().set_bold())?;
    // A header needs room for its filter's button.
    let mut widths: Vec<_> = header.iter().map(|name| name.len() + 2).collect();
    let mut row = u32::from(!header.is_empty());
    for cells in rows {
        for (column, cell) in cells.into_iter().enumerate().filter(|(_, cell)| !cell.as_ref().is_empty()) {
            let cell = &cell.as_ref()[..cell.as_ref().floor_char_boundary(CELL_LENGTH)];
            sheet.write_string_with_format(row, column as u16, cell, &text)?;
            widths.resize(widths.len().max(column + 1), 0);
            widths[column] = widths[column].max(cell.chars().take(WIDEST_COLUMN).count());
        }
        row += 1;
    }
    for (width, column) in widths.into_iter().zip(0..) {
        sheet.set_column_width(column, width as f64 + 2.0)?;
    }
    if let Some(last) = header.len().checked_sub(1) {
        sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, row - 1, last as u16)?;
        sheet.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
    }
    Ok(())
}
