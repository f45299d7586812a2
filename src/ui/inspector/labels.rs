//! The spine labels of a frame, each with its outcome in words, and the lines of the chosen one.

use eframe::egui::{RichText, ScrollArea, Ui};

use super::findings::row;
use super::heading;
use super::selection::Selection;
use crate::inspect::SpineFindings;
use crate::ui::widgets::theme;

/// Of the panel's height. The rest is left to the barcodes.
const SHARE: f32 = 0.55;

pub fn show(ui: &mut Ui, findings: &SpineFindings, selection: &mut Selection) {
    ui.label(heading(&format!("Spine labels: {}", findings.blocks.len())));
    let chosen = selection.label(findings);
    ScrollArea::vertical().id_salt("labels").max_height(SHARE * ui.available_height()).show(ui, |ui| {
        for (index, block) in findings.blocks.iter().enumerate() {
            let text = theme::one_line(&format!("Label {}: {}", index + 1, block.describe()));
            if row(ui, block.grade(), text, chosen == Some(index)).clicked() {
                selection.pick_label(block);
            }
            if chosen == Some(index) {
                let lines = block
                    .lines
                    .iter()
                    .map(|line| format!("{} ({:.0}%)", line.text, 100.0 * line.probability));
                let likeliest = block.label.likeliest.iter().cloned();
                for (name, parts) in
                    [("Lines", lines.collect::<Vec<_>>()), ("Likeliest entries", likeliest.collect())]
                {
                    if !parts.is_empty() {
                        ui.label(
                            RichText::new(theme::one_line(&format!("{name}: {}", parts.join(" · "))))
                                .small()
                                .weak(),
                        );
                    }
                }
            }
        }
    });
    ui.add_space(8.0);
}
