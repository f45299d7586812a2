//! Rows from CSV and its relatives.

use std::borrow::Cow;

use super::columns::header::{self, HEAD_ROWS};
use super::{MAX_COLUMNS, Row, ShelfError, ShelfOptions, Table, cell, quoting};

const SEPARATORS: [u8; 5] = [b',', b';', b'\t', b'|', b'^'];
/// Stands for "no separator". Decoded text never holds it.
const NONE: u8 = 0;

pub fn read(text: &str, options: &ShelfOptions, table: &mut Table) -> Result<(), ShelfError> {
    let separator = separator(text, options);
    let is_quoted = is_quoted(text, separator);
    let text =
        if is_quoted && !matches!(separator, b';' | NONE) { with_repeats_joined(text) } else { text.into() };
    table.cells_may_slip = true;
    rows(&text, separator, is_quoted).try_for_each(|row| table.push(row?))
}

/// Whether quotation marks enclose cells. Text with bars or tabs often has no quoting, and then a title may
/// start with a quotation mark that it never closes.
fn is_quoted(text: &str, separator: u8) -> bool {
    /// In fewer columns, a cell with line breaks could give lines of equal width by chance.
    const FEWEST_SEPARATORS: usize = 3;
    if !matches!(separator, b'|' | b'\t' | b'^') || !text.contains('"') {
        return true;
    }
    let separator = char::from(separator);
    let lines = text.lines().filter(|line| line.contains([separator, '"']));
    let mut widths = lines.map(|line| line.matches(separator).count());
    let first = widths.next().unwrap_or(0);
    let is_even = widths.all(|width| width == first);
    let has_stray_mark = || {
        let mut cells = text.split([separator, '\n']).map(str::trim);
        cells.any(|cell| cell.starts_with('"') && (cell.len() == 1 || !cell.ends_with('"')))
    };
    if is_even && first >= FEWEST_SEPARATORS {
        return !has_stray_mark();
    }
    separator == '\t' || closes_every_cell(text, separator)
}

/// Whether each quotation mark that opens a cell has one that closes it.
fn closes_every_cell(mut text: &str, separator: char) -> bool {
    let ends = [separator, '\n'];
    while !text.is_empty() {
        if let Some(mut rest) = text.strip_prefix('"') {
            loop {
                let Some((_, after)) = rest.split_once('"') else { return false };
                match after.strip_prefix('"') {
                    Some(more) => rest = more,
                    None if after.is_empty() || after.starts_with(ends) => break text = after,
                    None => return false,
                }
            }
        }
        text = text.split_once(ends).map_or("", |(_, rest)| rest);
    }
    true
}

/// Sierra writes a repeated field as `"a";"b"`. That becomes one quoted cell.
fn with_repeats_joined(text: &str) -> Cow<'_, str> {
    if !text.contains("\";\"") {
        return text.into();
    }
    let mut joined = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        // Of the pieces between a line's quotation marks, the even ones are outside the cells.
        let (mut pieces, mut is_joined) = (line.split('"').enumerate().peekable(), false);
        while let Some((place, piece)) = pieces.next() {
            let is_between = place > 0 && place % 2 == 0 && piece == ";" && pieces.peek().is_some();
            if is_between {
                joined.push(cell::REPEAT);
            } else {
                joined.extend([if place == 0 || is_joined { "" } else { "\"" }, piece]);
            }
            is_joined = is_between;
        }
    }
    joined.into()
}

/// The separator that shows the best header, or else that splits most rows, or else none.
fn separator(text: &str, options: &ShelfOptions) -> u8 {
    let merit = |separator: u8| {
        let head: Vec<Row> = rows(text, separator, true).take(HEAD_ROWS).filter_map(Result::ok).collect();
        let header = header::best_row(&head, options).map(|(fields, row)| (fields, row.cells.len()));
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

fn rows(text: &str, separator: u8, is_quoted: bool) -> impl Iterator<Item = Result<Row, ShelfError>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).quoting(is_quoted).delimiter(separator);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    // In bytes: where the reader began, and where its next record begins.
    let (mut origin, mut start) = (0, 0);
    let (mut line, mut width) = (1, 0);
    std::iter::from_fn(move || {
        // Text in memory with rows of any length cannot fail to parse.
        if !reader.read_record(&mut record).unwrap_or(false) {
            return None;
        }
        // The reader's own line numbers leave out the empty lines that it skips.
        let end = origin + reader.position().byte() as usize;
        let raw = text.get(std::mem::replace(&mut start, end)..end).unwrap_or_default();
        let source = raw.trim_start_matches('\n');
        let number = line + raw.len() - source.len();
        line += raw.bytes().filter(|&byte| byte == b'\n').count();
        let mut cells: Vec<String> = record.iter().take(MAX_COLUMNS).map(str::to_owned).collect();
        if is_quoted && source.contains('"') && !quoting::is_regular(source, &record, separator.into()) {
            let (first, more) = source.split_once('\n').unwrap_or((source, ""));
            let is_better = |it: &Vec<String>| {
                !more.is_empty() || it.len().abs_diff(width) <= cells.len().abs_diff(width)
            };
            match quoting::cells(first, separator.into()).filter(is_better) {
                Some(mended) if more.is_empty() => cells = mended,
                Some(mended) => {
                    cells = mended;
                    line = number + 1;
                    origin = end - more.len();
                    start = origin;
                    reader = builder.from_reader(&text.as_bytes()[origin..]);
                }
                None if !more.trim().is_empty() && source.matches('"').count() % 2 == 1 => {
                    return Some(Err(ShelfError::OpenQuote { row: number }));
                }
                None => {}
            }
            cells.truncate(MAX_COLUMNS);
        }
        width = cells.len();
        Some(Ok(Row::new(number, cells)))
    })
}
