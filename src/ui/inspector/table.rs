//! Every method and every locator on one frame, each with what it found and its time.

use std::sync::Arc;

use eframe::egui::{Align2, AtomExt, Button, RichText, ScrollArea, Ui, vec2};

use super::heading;
use super::pane::Pane;
use super::tuning::millis;
use crate::inspect::{Run, Subject};

/// In points.
const TEXT_SIZE: f32 = 13.5;
const NAME_WIDTH: f32 = 72.0;

/// A click on a row shows it in the pane.
pub fn show(ui: &mut Ui, runs: &[Arc<Run>], pane: &mut Pane) {
    if runs.is_empty() {
        ui.weak("Running every method…");
    }
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().button_padding = vec2(4.0, 2.0);
    let is_method = |run: &Run| matches!(run.subject, Subject::Method(_));
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for group in runs.chunk_by(|a, b| is_method(a) == is_method(b)) {
            ui.add_space(6.0);
            ui.label(heading(if is_method(&group[0]) { "Methods" } else { "Locators" }));
            for run in group {
                let name = match run.subject {
                    Subject::Method(method) => method.to_string(),
                    Subject::Locator(locating) => locating.name().into(),
                };
                let text = |text: String| RichText::new(text).size(TEXT_SIZE);
                let found = if run.barcodes.is_empty() && run.located.is_empty() {
                    text(run.describe()).weak()
                } else {
                    text(run.describe())
                };
                let cells = (
                    text(name).atom_size(vec2(NAME_WIDTH, TEXT_SIZE)).atom_align(Align2::LEFT_CENTER),
                    found.atom_shrink(true),
                );
                let row = Button::selectable(pane.subject == Some(run.subject), cells).truncate();
                if ui
                    .add(
                        row.right_text(text(millis(run.time)).weak())
                            .min_size(vec2(ui.available_width(), 0.0)),
                    )
                    .clicked()
                {
                    *pane = Pane { subject: Some(run.subject), stage: None };
                }
            }
        }
    });
}
