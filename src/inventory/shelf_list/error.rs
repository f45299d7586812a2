//! Why a shelf list or a file of scans was refused, and what was doubtful in one that was not.

use super::{Field, MAX_BYTES, MAX_ROWS};

/// A refusal. Rows count from 1, as in a spreadsheet.
#[derive(Debug, thiserror::Error)]
pub enum ShelfError {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("it holds more than {} MB. Export one location at a time.", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it has more than {MAX_ROWS} rows. Export one location at a time.")]
    TooManyRows,
    #[error("it has more than {} books, which is too many to pick. Divide it.", super::picks::MOST_PICKS)]
    TooManyPicks,
    #[error("it is {0}. Save it as CSV or xlsx.")]
    WrongKind(&'static str),
    #[error("it is no readable workbook ({0}). Save it again as CSV or xlsx.")]
    BadWorkbook(String),
    #[error("it has no sheet {name:?}. Its sheets are {sheets:?}.")]
    NoSuchSheet { name: String, sheets: Vec<String> },
    #[error("there is no encoding named {0:?}. Try utf-8, utf-16, windows-1252 or macintosh.")]
    UnknownEncoding(String),
    #[error(
        "row {row} is not valid {encoding}. Export the file again, or name its encoding with --encoding."
    )]
    BadText { row: usize, encoding: &'static str },
    #[error("row {row} holds a zero byte, so the file is damaged or is not text. Save it as CSV or xlsx.")]
    NotText { row: usize },
    #[error("it lists no items.")]
    Empty,
    #[error(
        "no column is headed Barcode or ISBN; row {row} has {:?}. Name the column with --barcode-column.",
        first(cells)
    )]
    NoBarcodeColumn { row: usize, cells: Vec<String> },
    #[error("row {row} has no column {name:?}; it has {:?}.", first(cells))]
    NoSuchColumn { name: String, row: usize, cells: Vec<String> },
    #[error("row {row} has two columns headed {name:?}. Choose one by its number, with {}.", field.flag())]
    TwoColumns { row: usize, name: String, field: Field, cells: Vec<String> },
    #[error("no column is headed Barcode, and both column {} and column {} could hold it. Choose one with --barcode-column.", columns[0], columns[1])]
    TwoCodeColumns { columns: [usize; 2], cells: Vec<String> },
    #[error("its XML is damaged or cut short, on line {line} ({cause}). Export it again.")]
    BadXml { line: usize, cause: String },
    #[error("MARC record {record} is {fault}. Export the file again.")]
    BadMarc { record: usize, fault: &'static str },
    #[error(
        "none of its MARC records has a field that holds an item's barcode. Export the records with their items, \
         or name the subfield, as in --barcode-column '952$p'."
    )]
    NoMarcItems,
    #[error("row {row} opens a quotation mark that it never closes. Mend that row.")]
    OpenQuote { row: usize },
    #[error(
        "row {row} has more cells than the header, and so have {more} more, so the columns cannot be told apart. \
         Put quotation marks around a cell that holds the separator."
    )]
    ExtraCells { row: usize, more: usize },
    #[error("line {line} is cut short, or is not JSON that barlens wrote. Write the scans out again.")]
    BadJson { line: usize },
    #[error(
        "row {row}: a spreadsheet has turned the barcode into {cell}, and its digits are lost. Export the \
         file again, and open the column as text or not at all."
    )]
    LostDigits { row: usize, cell: String },
}

impl ShelfError {
    /// The field whose column the user must choose, and a row of cells to choose from.
    pub fn column_in_doubt(&self) -> Option<(Field, &[String])> {
        match self {
            Self::NoBarcodeColumn { cells, .. } | Self::TwoCodeColumns { cells, .. } => {
                Some((Field::Barcode, cells))
            }
            Self::TwoColumns { field, cells, .. } => Some((*field, cells)),
            _ => None,
        }
    }
}

/// Enough of a row to know it by in a message.
pub fn first(cells: &[String]) -> &[String] {
    const MOST_CELLS: usize = 12;
    &cells[..cells.len().min(MOST_CELLS)]
}

/// Doubts to show the user. Only the first few are kept, since a bad export repeats one on every row.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    kept: Vec<String>,
    more: usize,
}

impl Warnings {
    const MOST: usize = 10;

    pub fn add(&mut self, warning: impl FnOnce() -> String) {
        if self.kept.len() < Self::MOST { self.kept.push(warning()) } else { self.more += 1 }
    }

    /// Adds one that must not be among those that are only counted.
    pub fn add_first(&mut self, warning: String) {
        self.kept.insert(0, warning);
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.kept.iter().cloned().chain((self.more > 0).then(|| format!("and {} more warnings", self.more)))
    }
}
