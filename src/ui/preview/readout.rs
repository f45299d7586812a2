//! The latest value, large enough to read from a metre away.

use eframe::egui::{Align, Label, Layout, RichText, Ui};

use crate::live::Feed;
use crate::session::captions::LastScan;
use crate::source::Kind;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};

/// In points. Digits of 48 points are about 9 mm high on a laptop.
const VALUE_SIZES: (f32, f32) = (36.0, 84.0);
/// The value's size, as a share of the window's height.
const VALUE_SHARE: f32 = 0.072;
/// In points. A value too long even for this size is cut short.
const SMALLEST_VALUE: f32 = 18.0;
/// A monospaced character's width, as a share of its size.
const CHARACTER_WIDTH: f32 = 0.61;

fn value_size(ui: &Ui) -> f32 {
    (ui.ctx().content_rect().height() * VALUE_SHARE).clamp(VALUE_SIZES.0, VALUE_SIZES.1).round()
}

/// In points. Whatever stands in its place takes as much, so that the picture keeps still.
pub fn height(ui: &Ui) -> f32 {
    ui.spacing().interact_size.y + (value_size(ui) * 1.25).round()
}

pub fn show(ui: &mut Ui, latest: Option<&LastScan>, feed: &Feed) {
    let size = value_size(ui);
    ui.spacing_mut().item_spacing.y = 0.0;
    let detail = latest.map_or("Nothing scanned yet".to_owned(), |latest| theme::one_line(&latest.detail));
    ui.horizontal(|ui| ui.add(Label::new(RichText::new(detail).weak()).truncate()));
    let row = [ui.available_width(), (size * 1.25).round()].into();
    ui.allocate_ui_with_layout(row, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(row);
        let text = match latest {
            None => RichText::new(prompt(feed)).size((size * 0.6).round()).weak(),
            Some(latest) => {
                let (icon, tone) = if latest.is_problem {
                    (Icon::Warning, Tone::Warning)
                } else {
                    (Icon::Tick, Tone::Accent)
                };
                icon.show(ui, size * 0.7, tone);
                let fitting = ui.available_width() / (latest.value.chars().count() as f32 * CHARACTER_WIDTH);
                RichText::new(theme::one_line(&latest.value))
                    .monospace()
                    .size(fitting.clamp(SMALLEST_VALUE, size).floor())
            }
        };
        ui.add(Label::new(text).truncate().selectable(latest.is_some()));
    });
}

/// Stands in the value's place until there is one.
fn prompt(feed: &Feed) -> &'static str {
    match feed.spec().kind() {
        Kind::Feed if feed.scan_settings().spines.is_some() => {
            "Point the camera at a shelf, and walk along it"
        }
        Kind::Feed if feed.scan_settings().printed => "Hold a barcode or an ISBN up to the camera",
        Kind::Feed => "Hold a barcode up to the camera",
        _ if feed.state().ended => "Open a file, or choose a camera",
        _ if feed.scan_settings().spines.is_some() => "Looking for spine labels and barcodes…",
        _ => "Looking for barcodes…",
    }
}
