//! A barcode in the JSON of `scan`, `watch` and `inspect`.

use serde::Serialize;

use crate::barcode::Barcode;
use crate::imaging::Point;
use crate::meaning::Meaning;

/// A barcode as scripts see it. Fields may be added, but never renamed or removed.
#[derive(Serialize)]
pub struct BarcodeJson<'a> {
    symbology: &'static str,
    text: &'a str,
    addon: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guards: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    as_printed: Option<&'a str>,
    repaired: bool,
    confidence: f64,
    corners: [[i32; 2]; 4],
    scanline: [[i32; 2]; 2],
    meaning: Meaning,
}

impl<'a> From<&'a Barcode> for BarcodeJson<'a> {
    fn from(barcode: &'a Barcode) -> Self {
        Self {
            symbology: barcode.symbology.name(),
            text: &barcode.text,
            addon: barcode.addon.as_deref(),
            guards: barcode.guards.as_deref(),
            as_printed: barcode.as_printed.as_deref(),
            repaired: barcode.repaired,
            confidence: rounded(barcode.confidence.into(), 6),
            corners: barcode.corners.map(pixel),
            scanline: barcode.scanline.map(pixel),
            meaning: barcode.meaning(),
        }
    }
}

pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale
}

pub fn pixel(point: Point) -> [i32; 2] {
    [point.x.round() as i32, point.y.round() as i32]
}
