//! The last step that can be undone.

use eframe::egui::{Frame, Key, Panel, Ui, vec2};

use crate::session::{Command, Session};
use crate::ui::widgets::{take_shortcut, theme, with_buttons};

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some(text) = session.list().undoable().map(|change| change.words.clone()) else { return };
    let button = |ui: &mut Ui| ui.button("Undo").on_hover_text("Ctrl+Z").clicked();
    let panel = Panel::bottom("undo").frame(Frame::new().inner_margin(vec2(0.0, 6.0)));
    let panel = panel.resizable(false).show_separator_line(false);
    let clicked = panel.show(ui, |ui| with_buttons(ui, |ui| _ = ui.weak(theme::one_line(&text)), button));
    // In a text field the shortcut undoes typing.
    let pressed = !ui.ctx().text_edit_focused() && take_shortcut(ui, Key::Z);
    if clicked.inner || pressed {
        session.send(Command::Undo);
    }
}
