//! Rows from CSV and its relatives.

use super::header::Header;
use super::{HEAD_ROWS, Layout, MAX_COLUMNS, Row, ShelfError, Table};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Stands for "no separator". Decoded text never holds it.
const NONE: u8 = 0;

pub fn read(text: &str, layout: &Layout, table: &mut Table) -> Result<(), ShelfError> {
    let separator = separator(text, layout);
    rows(text, separator).try_for_each(|row| table.push(row?))
}

/// The separator that shows the best header, or else that splits most rows, or else none.
fn separator(text: &str, layout: &Layout) -> u8 {
    let merit = |separator: u8| {
        let head: Vec<Row> = rows(text, separator).take(HEAD_ROWS).filter_map(Result::ok).collect();
        let header = Header::best_row(&head, layout).map(|(fields, row)| (fields, row.cells.len()));
        let split = head.iter().filter(|row| row.cells.len() > 1).count();
        // In a list of one column, a comma in a value or between thousands separates nothing.
        let is_table = match header {
            Some((_, width)) => width > 1,
            None => 2 * split > head.len(),
        };
        is_table.then_some((header, split))
    };
    let best = SEPARATORS.into_iter().rev().filter_map(|separator| Some((merit(separator)?, separator)));
    best.max_by_key(|best| best.0).map_or(NONE, |best| best.1)
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Result<Row, ShelfError>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let (mut start, mut line) = (0, 1);
    std::iter::from_fn(move || {
        // Text in memory with rows of any length cannot fail to parse.
        if !reader.read_record(&mut record).unwrap_or(false) {
            return None;
        }
        // The reader's own line numbers leave out the empty lines that it skips.
        let end = reader.position().byte() as usize;
        let raw = text.get(std::mem::replace(&mut start, end)..end).unwrap_or_default();
        let source = raw.trim_start_matches('\n');
        let number = line + raw.len() - source.len();
        line += raw.matches('\n').count();
        if source.trim_end().contains('\n') && source.matches('"').count() % 2 == 1 {
            return Some(Err(ShelfError::OpenQuote { row: number }));
        }
        Some(Ok(Row::new(number, record.iter().take(MAX_COLUMNS).map(str::to_owned).collect())))
    })
}
