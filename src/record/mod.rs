//! A confirmed scan, as it is stored and as scripts see it.

pub mod json;
pub mod spine;

use crate::barcode::Barcode;
use crate::lists::{Code, Kind};

impl From<&Barcode> for Code {
    fn from(barcode: &Barcode) -> Self {
        Self {
            text: barcode.text.clone(),
            kind: Kind::Barcode(barcode.symbology),
            addon: barcode.addon.clone(),
            guards: barcode.guards.clone(),
            repaired: barcode.repaired,
            ..Self::default()
        }
    }
}
