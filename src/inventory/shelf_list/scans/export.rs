//! The scans in the tables of `export`, which say more than a column of barcodes does.

use super::barcode;
use crate::inventory::shelf_list::item::MAX_COPIES;
use crate::inventory::shelf_list::{MAX_ROWS, Row, ShelfError, cell};
use crate::lists::code::{Answer, Code, Details, SPINE, Spot};
use crate::lists::spreadsheet::as_typed;
use crate::lists::store::StoredScan;
use crate::lists::text::excerpt;

/// Libib's format has each book once, with its copies.
const LIBIB: [&str; 2] = ["ean_isbn13", "copies"];

pub fn is_export(headers: &[String]) -> bool {
    headers == LIBIB || ["text", "symbology"].iter().all(|name| column(headers, name).is_some())
}

fn column(headers: &[String], name: &str) -> Option<usize> {
    headers.iter().position(|header| header.eq_ignore_ascii_case(name))
}

pub fn scans(headers: &[String], rows: &[Row]) -> Result<Vec<StoredScan>, ShelfError> {
    let is_libib = headers == LIBIB;
    let names = [
        if is_libib { LIBIB[0] } else { "text" },
        "symbology",
        "copies",
        "row",
        "position",
        "scanned_at",
        "answer",
    ];
    let columns = names.map(|name| column(headers, name));
    let details = ["title", "authors", "note"].map(|name| column(headers, name));
    let mut scans = Vec::new();
    for row in rows {
        let [text, symbology, copies, shelf, position, time, answer] =
            columns.map(|column| row.cell(column?));
        let Some(text) = text else { continue };
        let number = |cell: Option<&str>| cell?.trim_start_matches('\'').parse::<i64>().ok();
        let spot = number(shelf).zip(number(position)).map(|(row, position)| Spot { row, position });
        let code = if symbology.is_some_and(|it| it.eq_ignore_ascii_case(SPINE)) {
            Code::spine(text.strip_prefix('\'').unwrap_or(text))
        } else {
            barcode(
                cell::barcode(text)
                    .ok_or_else(|| ShelfError::LostDigits { row: row.number, cell: excerpt(text) })?,
            )
        };
        let copies = number(copies).filter(|_| is_libib).map_or(1, |it| it.clamp(1, MAX_COPIES.into()));
        let [title, author, note] =
            details.map(|column| column.and_then(|it| row.cell(it)).map_or("", as_typed));
        let details = Details::new(title, author, note);
        let code = Code { spot, answer: answer.and_then(Answer::from_name), details, ..code };
        let scan = StoredScan { id: 0, code, scanned_at: time.unwrap_or_default().to_owned() };
        scans.extend(std::iter::repeat_n(scan, copies as usize));
        if scans.len() > MAX_ROWS {
            return Err(ShelfError::TooManyRows);
        }
    }
    Ok(scans)
}
