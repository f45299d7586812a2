//! The last step that can be undone.

use eframe::egui::{Frame, Key, Modifiers, Panel, Ui, vec2};

use crate::lists::Change;
use crate::lists::text::counted;
use crate::session::{Command, Session};
use crate::ui::widgets::{theme, with_buttons};

pub fn show(ui: &mut Ui, session: &mut Session) {
    let text = match session.list().undoable() {
        None => return,
        Some(Change::Removed(scans)) if scans.len() == 1 => format!("Removed {:.60}", scans[0].code.text),
        Some(Change::Removed(scans)) => format!("Removed {}", counted(scans.len(), "scan")),
        Some(Change::Added(scans)) => {
            match (scans[0].code.answer, scans.iter().all(|it| it.code.answer.is_some())) {
                (Some(answer), true) => format!("{:.60}: {}", scans[0].code.text, answer.name()),
                _ => format!("Merged {}", counted(scans.len(), "scan")),
            }
        }
    };
    let button = |ui: &mut Ui| ui.button("Undo").on_hover_text("Ctrl+Z").clicked();
    let panel = Panel::bottom("undo").frame(Frame::new().inner_margin(vec2(0.0, 6.0)));
    let panel = panel.resizable(false).show_separator_line(false);
    let clicked = panel.show(ui, |ui| with_buttons(ui, |ui| _ = ui.weak(theme::one_line(&text)), button));
    // In a text field the shortcut undoes typing.
    let pressed = ui.memory(|memory| memory.focused().is_none())
        && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Z));
    if clicked.inner || pressed {
        session.send(Command::Undo);
    }
}
