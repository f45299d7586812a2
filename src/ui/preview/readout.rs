//! The latest value, large enough to read from a metre away, and the measured speed.

use eframe::egui::{Align, Label, Layout, RichText, Ui};

use crate::live::{Session, Stats};
use crate::source::Kind;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// In points. Digits of 48 points are about 9 mm high on a laptop.
const VALUE_SIZES: (f32, f32) = (36.0, 84.0);
/// The value's size, as a share of the window's height.
const VALUE_SHARE: f32 = 0.072;
/// In points. A value too long even for this size is cut short.
const SMALLEST_VALUE: f32 = 18.0;
/// A monospaced character's width, as a share of its size.
const CHARACTER_WIDTH: f32 = 0.61;

/// The latest scan, in words.
#[derive(Clone, Debug, PartialEq)]
pub struct LastScan {
    pub value: String,
    /// The line above it.
    pub detail: String,
    pub is_problem: bool,
}

pub fn show(ui: &mut Ui, latest: Option<&LastScan>, session: &Session) {
    let size = (ui.ctx().content_rect().height() * VALUE_SHARE).clamp(VALUE_SIZES.0, VALUE_SIZES.1).round();
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            show_speed(ui, session);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let detail =
                    latest.map_or("Nothing scanned yet".to_owned(), |latest| theme::one_line(&latest.detail));
                ui.add(Label::new(RichText::new(detail).weak()).truncate());
            });
        });
    });
    let row = [ui.available_width(), (size * 1.25).round()].into();
    ui.allocate_ui_with_layout(row, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(row);
        let text = match latest {
            None => RichText::new(prompt(session)).size((size * 0.6).round()).weak(),
            Some(latest) => {
                let (icon, colour) = if latest.is_problem {
                    (Icon::Warning, theme::WARNING)
                } else {
                    (Icon::Tick, theme::ACCENT)
                };
                icon.show(ui, size * 0.7, colour);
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
fn prompt(session: &Session) -> &'static str {
    match session.spec().kind() {
        Kind::Feed if session.scan_settings().spines.is_some() => {
            "Point the camera at a shelf, and walk along it"
        }
        Kind::Feed if session.scan_settings().printed => "Hold a barcode or an ISBN up to the camera",
        Kind::Feed => "Hold a barcode up to the camera",
        _ if session.state().ended => "Open a file, or choose a camera",
        _ if session.scan_settings().spines.is_some() => "Looking for spine labels and barcodes…",
        _ => "Looking for barcodes…",
    }
}

fn show_speed(ui: &mut Ui, session: &Session) {
    let state = session.state();
    let Stats { rate, decode_time, skipped, .. } = state.stats;
    if decode_time.is_zero() {
        return;
    }
    let is_running = !state.paused && !state.ended && (state.fault.is_none() || state.source.is_none());
    let rate = rate.filter(|_| is_running).map(|rate| format!("{rate:.0} fps  ·  ")).unwrap_or_default();
    ui.label(
        RichText::new(format!("{rate}decode {:.1} ms", decode_time.as_secs_f32() * 1000.0)).small().weak(),
    )
    .on_hover_text(format!("Measured over the last second. So far {skipped} frames went unscanned."));
}
