//! The scans in the output of `watch --json`, `scan --json` and `export --format json`.

use std::collections::HashSet;

use serde::Deserialize;

use super::barcode;
use crate::catalog::code::{Code, SPINE, Spot, UNREAD};

/// A barcode or a spine label.
#[derive(Deserialize)]
struct Scan {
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
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Line {
    Scan(Scan),
    Picture {
        barcodes: Vec<Scan>,
        #[serde(default)]
        labels: Vec<Scan>,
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

    fn spot(&mut self, scan: &Scan) -> Option<Spot> {
        let (row, position, frame) = (scan.row?, scan.position?, scan.frame.unwrap_or(self.frame));
        if frame < self.frame || (!scan.again && self.taken.contains(&(row, position))) {
            self.begin();
        }
        self.frame = frame;
        self.taken.insert((row, position));
        Some(Spot { row: self.count << u32::BITS | i64::from(row), position })
    }

    fn label(&mut self, scan: Scan) -> Code {
        let spot = scan.spot.or_else(|| self.spot(&scan));
        let text = match (scan.call_number, scan.volume) {
            (Some(call_number), Some(volume)) => format!("{call_number} {volume}"),
            (call_number, _) => call_number.or(scan.text).unwrap_or(UNREAD.into()),
        };
        Code { spot, ..Code::spine(&text) }
    }

    fn code(&mut self, scan: Scan) -> Option<Code> {
        if scan.symbology.as_deref() == Some(SPINE) {
            return Some(self.label(scan));
        }
        Some(Code { spot: scan.spot, ..barcode(scan.text?) })
    }
}

/// None if the text is not such output.
pub fn scans(text: &str) -> Option<Vec<Code>> {
    let (mut scans, mut runs) = (Vec::new(), Runs::default());
    if text.trim_start().starts_with('[') {
        return serde_json::from_str::<Vec<Scan>>(text).ok()?.into_iter().map(|it| runs.code(it)).collect();
    }
    for line in serde_json::Deserializer::from_str(text).into_iter() {
        match line.ok()? {
            Line::Scan(scan) => scans.push(runs.code(scan)?),
            Line::Picture { barcodes, labels } => {
                runs.begin();
                scans.extend(labels.into_iter().map(|label| runs.label(label)));
                runs.begin();
                for scan in barcodes {
                    scans.push(runs.code(scan)?);
                }
            }
        }
    }
    Some(scans)
}
