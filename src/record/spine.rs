//! A spine label's scan, as it is stored and printed.

use serde::Serialize;

use super::json::{pixel, rounded};
use crate::inventory::Inventory;
use crate::lists::{Code, Spot, UNREAD};
use crate::track::SpineScan;

/// A scan with what the shelf list adds to it.
#[derive(Clone, Debug)]
pub struct SpineRecord {
    pub scan: SpineScan,
    /// The list's entry with any volume, or else the text, or else [`UNREAD`].
    pub value: String,
}

/// A label as scripts see it. Fields may be added, but never renamed or removed.
#[derive(Serialize)]
pub struct LabelJson<'a> {
    text: Option<&'a str>,
    call_number: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    volume: Option<&'a str>,
    confidence: f64,
    corners: [[i32; 2]; 4],
    row: u32,
    position: i64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    again: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    likeliest: &'a [String],
}

impl SpineRecord {
    pub fn new(scan: SpineScan, inventory: Option<&Inventory>) -> Self {
        let value =
            scan.value().map_or(UNREAD.into(), |value| with_volume(value, &scan.label.numbering, inventory));
        Self { scan, value }
    }

    pub fn is_read(&self) -> bool {
        self.scan.value().is_some()
    }

    /// For a list, in which `row` must tell its row from those of all other pictures and runs.
    pub fn code(&self, row: i64) -> Code {
        let (label, spot) = (&self.scan.label, Some(Spot { row, position: self.scan.position }));
        let likeliest = if label.call_number.is_some() { Vec::new() } else { label.likeliest.clone() };
        Code { spot, likeliest, ..Code::spine(&self.value) }
    }

    pub fn json(&self) -> LabelJson<'_> {
        let SpineScan { label, row, position, is_again, .. } = &self.scan;
        let has_volume = self.scan.value().is_some_and(|value| value != self.value);
        LabelJson {
            text: label.text.as_deref().filter(|_| self.is_read()).or(label.call_number.as_deref()),
            call_number: label.call_number.as_deref(),
            volume: has_volume.then_some(&label.numbering),
            confidence: if self.is_read() { rounded(label.confidence.into(), 6) } else { 0.0 },
            corners: label.corners.map(pixel),
            row: *row,
            position: *position,
            again: *is_again,
            reason: label.refusal.map(|refusal| refusal.to_string()),
            likeliest: if self.is_read() { &[] } else { &label.likeliest },
        }
    }
}

/// A list's entry, with the label's numbering if the list tells volumes apart.
pub fn with_volume(call_number: &str, numbering: &str, inventory: Option<&Inventory>) -> String {
    if !numbering.is_empty() && inventory.is_some_and(|inventory| inventory.shelf().has_volumes(call_number))
    {
        format!("{call_number} {numbering}")
    } else {
        call_number.to_owned()
    }
}
