//! Why a shelf list or a file of scans was refused, and what was doubtful in one that was not.

use super::{MAX_BYTES, MAX_ROWS};

/// A refusal. Rows count from 1, as in a spreadsheet.
#[derive(Debug, thiserror::Error)]
pub enum ShelfError {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("it holds more than {} MB. Export one location at a time.", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it has more than {MAX_ROWS} rows. Export one location at a time.")]
    TooManyRows,
    #[error("it is {0}. Save it as CSV or xlsx.")]
    WrongKind(&'static str),
    #[error("it is no readable xlsx workbook ({0}). Save it again as CSV or xlsx.")]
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
        "no column is headed Barcode or ISBN; row {row} has {cells:?}. Name the column with --barcode-column."
    )]
    NoBarcodeColumn { row: usize, cells: Vec<String> },
    #[error("row {row} has no column {name:?}; it has {cells:?}.")]
    NoSuchColumn { name: String, row: usize, cells: Vec<String> },
    #[error("row {row} has two columns headed {name:?}. Choose one by its number, with --{flag}-column.")]
    TwoColumns { row: usize, name: String, flag: &'static str },
    #[error("row {row} opens a quotation mark that it never closes. Mend that row.")]
    OpenQuote { row: usize },
    #[error(
        "row {row} has more cells than the header, so its columns cannot be told apart. Put quotation marks \
         around a cell that holds the separator."
    )]
    ExtraCells { row: usize },
    #[error(
        "row {row}: a spreadsheet has turned the barcode into {cell}, and its digits are lost. Export the \
         file again, and open the column as text or not at all."
    )]
    LostDigits { row: usize, cell: String },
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

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.kept.iter().cloned().chain((self.more > 0).then(|| format!("and {} more warnings", self.more)))
    }
}
