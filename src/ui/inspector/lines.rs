//! The lines of print that may hold an ISBN, each with its outcome in words.

use eframe::egui::{ScrollArea, Ui};

use super::findings::row;
use super::heading;
use super::selection::Selection;
use crate::inspect::PrintFindings;

/// Of the panel's height. The rest is left to the barcodes.
const SHARE: f32 = 0.4;

pub fn show(ui: &mut Ui, findings: &PrintFindings, selection: &mut Selection) {
    ui.label(heading(&format!("Printed numbers: {}", findings.lines.len())));
    let chosen = selection.line(findings);
    ScrollArea::vertical().id_salt("printed").max_height(SHARE * ui.available_height()).show(ui, |ui| {
        for (index, line) in findings.lines.iter().enumerate() {
            let text = format!("Number {}: {}", index + 1, line.describe());
            if row(ui, line.grade(), text, chosen == Some(index)).clicked() {
                selection.pick_line(line);
            }
        }
    });
    ui.add_space(8.0);
}
