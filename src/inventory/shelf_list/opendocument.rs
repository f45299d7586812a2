//! Rows from an OpenDocument spreadsheet. A few bytes there can repeat a cell a billion times, so the rows are
//! read as a stream, and never held as a grid.

use std::collections::HashSet;
use std::io::BufRead;

use super::workbook::{Sheets, number_text};
use super::xml::{self, Attributes, Node};
use super::{MAX_BYTES, MAX_COLUMNS, MAX_ROWS, Row, ShelfError, ShelfOptions, Table};

/// The part of the archive that holds the sheets.
pub const CONTENT: &str = "content.xml";

pub fn read<'o>(content: impl BufRead, options: &'o ShelfOptions) -> Result<Table<'o>, ShelfError> {
    let mut sheets = Sheets::new(options);
    let (mut hidden_styles, mut style) = (HashSet::new(), None);
    let mut sheet: Option<Sheet> = None;
    let walked = xml::walk(content, |node| {
        match node {
            Node::Start("style", attributes) => style = attributes.get("name"),
            Node::Start("table-properties", attributes)
                if attributes.get("display").as_deref() == Some("false") =>
            {
                hidden_styles.extend(style.take());
            }
            Node::Start("table", attributes) => {
                let is_hidden =
                    attributes.get("style-name").is_some_and(|style| hidden_styles.contains(&style));
                sheet = sheets.begin(&attributes.get("name").unwrap_or_default(), !is_hidden).map(Sheet::new);
            }
            Node::End("table") => {
                return sheet.take().map_or(Ok(()), |sheet| sheets.end(sheet.table.finish()));
            }
            node => {
                if let Some(Err(error)) = sheet.as_mut().map(|sheet| sheet.take(node)) {
                    sheet = None;
                    return sheets.end(Err(error));
                }
            }
        }
        Ok(())
    });
    match walked {
        Err(ShelfError::BadXml { cause, .. }) => {
            Err(ShelfError::BadWorkbook(format!("{cause}; it may have a password")))
        }
        walked => walked.and_then(|()| sheets.finish()),
    }
}

struct Sheet<'o> {
    table: Table<'o>,
    /// Rows and bytes of text so far, with repeats.
    rows: usize,
    size: usize,
    cells: Vec<String>,
    row_repeats: usize,
    cell_repeats: usize,
    /// The cell's number or date, which the text only shows rounded or in a local form.
    value: Option<String>,
    text: String,
    is_in_paragraph: bool,
    is_in_comment: bool,
}

impl<'o> Sheet<'o> {
    fn new(table: Table<'o>) -> Self {
        let (cells, text) = Default::default();
        let (is_in_paragraph, is_in_comment) = (false, false);
        Self {
            table,
            rows: 0,
            size: 0,
            cells,
            row_repeats: 1,
            cell_repeats: 1,
            value: None,
            text,
            is_in_paragraph,
            is_in_comment,
        }
    }

    fn take(&mut self, node: Node) -> Result<(), ShelfError> {
        let count = |attributes: &Attributes, name| {
            attributes.get(name).and_then(|text| text.parse().ok()).unwrap_or(1)
        };
        match node {
            Node::Start("annotation", _) => self.is_in_comment = true,
            Node::End("annotation") => self.is_in_comment = false,
            _ if self.is_in_comment => {}
            Node::Start("table-row", attributes) => {
                self.row_repeats = count(&attributes, "number-rows-repeated")
            }
            Node::Start("table-cell" | "covered-table-cell", attributes) => {
                self.cell_repeats = count(&attributes, "number-columns-repeated");
                self.value = match attributes.get("value-type").as_deref() {
                    Some("float") => {
                        attributes.get("value").and_then(|value| value.parse().ok()).map(number_text)
                    }
                    Some("date") => attributes
                        .get("date-value")
                        .map(|date| date.chars().take_while(|&c| c != 'T').collect()),
                    Some("boolean") => attributes.get("boolean-value"),
                    _ => None,
                };
            }
            Node::Start("p", _) => {
                self.text.extend((!self.text.is_empty()).then_some('\n'));
                self.is_in_paragraph = true;
            }
            Node::End("p") => self.is_in_paragraph = false,
            Node::Start("s", attributes) => {
                self.text.extend(std::iter::repeat_n(' ', count(&attributes, "c").min(8)))
            }
            Node::Start("tab" | "line-break", _) => self.text.push(' '),
            Node::Text(text) if self.is_in_paragraph => self.text += text,
            Node::End("table-cell" | "covered-table-cell") => return self.end_cell(),
            Node::End("table-row") => return self.end_row(),
            _ => {}
        }
        if self.text.len() > MAX_BYTES { Err(ShelfError::TooLarge) } else { Ok(()) }
    }

    fn end_cell(&mut self) -> Result<(), ShelfError> {
        let text = std::mem::take(&mut self.text);
        let (text, repeats) =
            (self.value.take().unwrap_or(text), self.cell_repeats.min(MAX_COLUMNS - self.cells.len()));
        // Each cell costs a byte, as it would in CSV.
        let size = if text.is_empty() { 0 } else { (text.len() + 1).saturating_mul(repeats) };
        self.size = self.size.saturating_add(size.saturating_mul(self.row_repeats));
        if self.size > MAX_BYTES {
            return Err(ShelfError::TooLarge);
        }
        self.cells.extend(std::iter::repeat_n(text, repeats));
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), ShelfError> {
        let (row, first) = (Row::new(0, std::mem::take(&mut self.cells)), self.rows.saturating_add(1));
        self.rows = self.rows.saturating_add(self.row_repeats);
        match self.rows {
            _ if row.cells.is_empty() => Ok(()),
            last if last > MAX_ROWS => Err(ShelfError::TooManyRows),
            last => (first..=last).try_for_each(|number| self.table.push(Row { number, ..row.clone() })),
        }
    }
}
