//! The scans in the output of `watch --json`, `scan --json` and `export --format json`.

use std::collections::HashSet;

use serde::Deserialize;

use super::barcode;
use crate::inventory::shelf_list::{ShelfError, Warnings};
use crate::lists::code::{Answer, Code, Details, Kind, SPINE, Spot, UNREAD};
use crate::lists::lookup::Title;
use crate::lists::store::StoredScan;
use crate::symbology::Symbology;

/// A barcode or a spine label.
#[derive(Deserialize)]
struct JsonScan {
    /// Null for an unread label, but never absent.
    #[serde(deserialize_with = "Option::deserialize")]
    text: Option<String>,
    symbology: Option<String>,
    call_number: Option<String>,
    volume: Option<String>,
    row: Option<u32>,
    position: Option<i64>,
    #[serde(default)]
    again: bool,
    /// In an export, where rows are already numbered apart.
    spot: Option<Spot>,
    frame: Option<u64>,
    scanned_at: Option<String>,
    answer: Option<Answer>,
    #[serde(default)]
    likeliest: Vec<String>,
    addon: Option<String>,
    book: Option<Box<Title>>,
    #[serde(default)]
    note: String,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Line {
    JsonScan(Box<JsonScan>),
    Picture {
        barcodes: Vec<JsonScan>,
        #[serde(default)]
        labels: Vec<JsonScan>,
    },
}

/// Each picture and each run of `watch` counts its rows from 0, and one file may hold many of them.
#[derive(Default)]
struct Runs {
    count: i64,
    frame: u64,
    taken: HashSet<(u32, i64)>,
}

impl Runs {
    fn begin(&mut self) {
        *self = Self { count: self.count + 1, ..Self::default() };
    }

    fn spot(&mut self, scan: &JsonScan) -> Option<Spot> {
        let (row, position, frame) = (scan.row?, scan.position?, scan.frame.unwrap_or(self.frame));
        if frame < self.frame || (!scan.again && self.taken.contains(&(row, position))) {
            self.begin();
        }
        self.frame = frame;
        self.taken.insert((row, position));
        Some(Spot { row: self.count << u32::BITS | i64::from(row), position })
    }

    fn label(&mut self, scan: JsonScan) -> Code {
        let spot = scan.spot.or_else(|| self.spot(&scan));
        let text = match (scan.call_number, scan.volume) {
            (Some(call_number), Some(volume)) => format!("{call_number} {volume}"),
            (call_number, _) => call_number.or(scan.text).unwrap_or(UNREAD.into()),
        };
        Code { spot, answer: scan.answer, likeliest: scan.likeliest, ..Code::spine(&text) }
    }

    fn code(&mut self, mut scan: JsonScan) -> Option<StoredScan> {
        let scanned_at = scan.scanned_at.take().unwrap_or_default();
        let code = match scan.symbology.as_deref() {
            Some(SPINE) => self.label(scan),
            name => {
                let kind = name.and_then(Symbology::from_name).map_or(Kind::Typed, Kind::Barcode);
                let book = scan.book.unwrap_or_default();
                let details = Details::new(&book.full_title(), &book.authors.join("; "), &scan.note);
                Code {
                    kind,
                    addon: scan.addon,
                    spot: scan.spot,
                    answer: scan.answer,
                    details,
                    ..barcode(scan.text?)
                }
            }
        };
        Some(StoredScan { id: 0, code, scanned_at })
    }
}

/// A bad line costs only itself, as when a program was stopped while it wrote. Many show a file of another kind.
pub fn scans(text: &str, warnings: &mut Warnings) -> Result<Vec<StoredScan>, ShelfError> {
    let mut runs = Runs::default();
    if text.trim_start().starts_with('[') {
        let scans: Vec<JsonScan> =
            serde_json::from_str(text).map_err(|it| ShelfError::BadJson { line: it.line() })?;
        return Ok(scans.into_iter().filter_map(|scan| runs.code(scan)).collect());
    }
    let (mut scans, mut good, mut bad) = (Vec::new(), 0, Vec::new());
    for (number, object) in objects(text) {
        for line in serde_json::Deserializer::from_str(object).into_iter() {
            let Ok(line) = line else {
                bad.push(number);
                break;
            };
            good += 1;
            match line {
                Line::JsonScan(scan) => scans.extend(runs.code(*scan)),
                Line::Picture { barcodes, labels } => {
                    runs.begin();
                    scans.extend(labels.into_iter().map(|label| runs.label(label).into()));
                    runs.begin();
                    scans.extend(barcodes.into_iter().filter_map(|scan| runs.code(scan)));
                }
            }
        }
    }
    if bad.len() > good {
        return Err(ShelfError::BadJson { line: bad[0] });
    }
    for line in bad {
        warnings.add(|| format!("line {line} is cut short or is no scan, and was left out"));
    }
    Ok(scans)
}

/// The text in pieces that each begin with a line that opens an object, with the numbers of those lines.
fn objects(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let ends = text.match_indices("\n{").map(|(at, _)| at + 1).chain([text.len()]);
    ends.scan((1, 0), |(line, start), end| {
        let piece = (*line, &text[*start..end]);
        *line += piece.1.matches('\n').count();
        *start = end;
        Some(piece)
    })
}
