//! The question that a page with several ISBNs raises.

use eframe::egui::{Button, RichText, ScrollArea, Ui};

use crate::live::Feed;
use crate::ui::widgets::theme;

/// In points. The person has a book in one hand.
const VALUE_SIZE: f32 = 20.0;

pub fn show(ui: &mut Ui, feed: &Feed) {
    let overlay = &feed.state().overlay;
    let Some(question) = overlay.question() else { return };
    theme::card().show(ui, |ui| {
        ui.label(question);
        ScrollArea::vertical().show(ui, |ui| {
            for choice in &overlay.choices {
                let number = RichText::new(choice.as_printed()).monospace().size(VALUE_SIZE);
                if ui.add(Button::new((number, choice.note.as_str())).gap(12.0)).clicked() {
                    feed.choose(Some(choice.barcode.text.clone()));
                }
            }
            if ui.button("None of these").clicked() {
                feed.choose(None);
            }
        });
    });
}
