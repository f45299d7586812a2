//! The scans so far, newest first.

use eframe::egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui};

use super::icons::Icon;
use super::theme;
use crate::scan::Barcode;

/// In points.
const ROW_HEIGHT: f32 = 28.0;

pub fn show(ui: &mut Ui, scans: &[Barcode]) {
    ui.horizontal(|ui| {
        ui.heading("Scans");
        ui.weak(scans.len().to_string());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.add_enabled(!scans.is_empty(), Icon::Copy.button("Copy all")).clicked() {
                ui.ctx().copy_text(scans.iter().map(|scan| scan.text.clone() + "\n").collect());
            }
        });
    });
    ui.separator();
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, scans.len(), |ui, rows| {
        for scan in scans.iter().rev().skip(rows.start).take(rows.len()) {
            let size = [ui.available_width(), ROW_HEIGHT].into();
            ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                if ui.add(Button::new(RichText::new("Copy").weak()).frame_when_inactive(false)).clicked() {
                    ui.ctx().copy_text(scan.text.clone());
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(theme::printable(&scan.text)).monospace()).truncate());
                });
            });
        }
    });
}
