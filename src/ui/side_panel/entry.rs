//! Codes that come from the keyboard, or from a hand scanner that acts as one.

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::text_edit::TextEditState;
use eframe::egui::{Event, Id, Key, Ui};

use super::rows;

fn field_id() -> Id {
    Id::unique("add a code")
}

/// The text field for a code, with what has been typed so far.
#[derive(Default)]
pub struct CodeEntry(String);

impl CodeEntry {
    /// Takes what is typed while no widget has the focus, so that a hand scanner needs no click.
    /// Returns the codes that were ended with Enter.
    pub fn take_keys(&mut self, ui: &Ui, is_shown: bool) -> Vec<String> {
        // A text field drops whatever follows Enter in one frame, which may be the start of the next code.
        let has_enter = ui.input(|input| input.key_pressed(Key::Enter));
        match ui.memory(|memory| memory.focused()) {
            Some(id) if id == field_id() && has_enter => ui.memory_mut(|memory| memory.surrender_focus(id)),
            Some(_) => return Vec::new(),
            None => {}
        }
        let (before, mut finished) = (self.0.clone(), Vec::new());
        ui.input_mut(|input| {
            input.events.retain(|event| {
                match event {
                    Event::Text(text) if !self.0.is_empty() || !text.trim().is_empty() => self.0 += text,
                    Event::Key { key: Key::Enter, pressed: true, .. } if !self.0.is_empty() => {
                        finished.push(std::mem::take(&mut self.0));
                    }
                    Event::Key { key: Key::Space, .. } if !self.0.is_empty() => {}
                    _ => return true,
                }
                false
            });
        });
        if !self.0.is_empty() && (self.0 != before || has_enter) && is_shown {
            let mut state = TextEditState::load(ui.ctx(), field_id()).unwrap_or_default();
            state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(self.0.chars().count()))));
            state.store(ui.ctx(), field_id());
            ui.memory_mut(|memory| memory.request_focus(field_id()));
        }
        finished.iter().map(|text| text.trim()).filter(|text| !text.is_empty()).map(String::from).collect()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        ui.add(rows::field(&mut self.0, "Add a code: type it and press Enter").id(field_id()));
    }
}
