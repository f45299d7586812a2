//! The digits that are printed along a barcode. They look like a spine label, and are none.

use std::collections::VecDeque;

use crate::barcode::Barcode;
use crate::imaging::geometry::{centre, contains};
use crate::spine::SpineLabel;

/// How far the print may lie past the ends of the bars, and past the first and the last bar, in lengths of the code.
const REACH_ALONG_BARS: f32 = 0.15;
const REACH_ACROSS_BARS: f32 = 0.08;
/// The same for an add-on's digits, from the code's top right corner.
const ADDON_REACH: f32 = 0.9;
/// How many add-ons a feed remembers.
const REMEMBERED: usize = 16;

/// The latest add-ons of a feed. Their digits may have been taken for a label before any bars were read.
#[derive(Default)]
pub struct Addons(VecDeque<String>);

impl Addons {
    pub fn note(&mut self, barcodes: &[Barcode]) {
        for addon in barcodes.iter().filter_map(|barcode| barcode.addon.as_ref()) {
            if !self.0.contains(addon) {
                self.0.push_front(addon.clone());
                self.0.truncate(REMEMBERED);
            }
        }
    }

    pub fn holds(&self, label: &SpineLabel) -> bool {
        label.call_number.is_none() && label.text.as_ref().is_some_and(|text| self.0.contains(text))
    }
}

/// Whether a label lies against one of the barcodes, and says nothing that the barcode does not.
pub fn is_caption(label: &SpineLabel, barcodes: &[Barcode]) -> bool {
    let key = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "").to_uppercase();
    let repeats = |barcode: &Barcode| {
        let value = key(&barcode.text);
        label.text.as_deref().map(key).is_none_or(|text| value.contains(&text) || text.contains(&value))
    };
    let touches = |barcode: &Barcode| {
        let [start, stop, ..] = barcode.corners;
        let (across, middle) = (stop - start, centre(&barcode.corners));
        let around = barcode.corners.map(|corner| {
            let outwards = [(across, REACH_ACROSS_BARS), (across.perpendicular(), REACH_ALONG_BARS)];
            let steps = outwards.map(|(way, reach)| way * (reach * way.dot(corner - middle).signum()));
            corner + steps[0] + steps[1]
        });
        contains(&around, centre(&label.corners))
    };
    // An add-on stands beside the bars, and is often read later than they are.
    let is_addon = |barcode: &Barcode| {
        let is_short_number = |text: &str| matches!(text.len(), 2 | 5) && text.parse::<u32>().is_ok();
        let [start, stop, ..] = barcode.corners;
        barcode.symbology.is_retail()
            && (centre(&label.corners) - stop).length() < ADDON_REACH * (stop - start).length()
            && label.text.as_deref().is_some_and(is_short_number)
    };
    let is_printed_with = |barcode: &Barcode| is_addon(barcode) || (touches(barcode) && repeats(barcode));
    label.call_number.is_none() && barcodes.iter().any(is_printed_with)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::imaging::Point;
    use crate::symbology::Symbology;

    #[test]
    fn the_digits_under_a_barcode_are_no_label_but_a_call_number_beside_it_is() {
        let corners = [(0.0, 0.0), (300.0, 0.0), (300.0, 100.0), (0.0, 100.0)].map(|(x, y)| Point::new(x, y));
        let isbn = [Barcode::new(Symbology::Ean13, "9780306406157".into(), corners, [corners[0]; 2])];
        let is_caption_at = |y: f32, text: Option<&str>| {
            let (location, numbering, likeliest, call_number, refusal) = Default::default();
            let (corners, text) = ([Point::new(80.0, y); 4], text.map(str::to_owned));
            let label = SpineLabel {
                corners,
                text,
                call_number,
                location,
                numbering,
                confidence: 1.0,
                likeliest,
                refusal,
            };
            is_caption(&label, &isbn)
        };
        assert!(is_caption_at(115.0, Some("780306")) && is_caption_at(115.0, None));
        assert!(is_caption_at(-90.0, Some("52495")) && !is_caption_at(400.0, Some("52495")));
        assert!(is_caption_at(-20.0, Some("ISBN 978-0-306-40615-7")));
        assert!(!is_caption_at(115.0, Some("QB63 .N52")) && !is_caption_at(200.0, None));
    }
}
