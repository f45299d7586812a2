//! The pick list, in walking order, with a tick for each book that has been found.

use eframe::egui::{RichText, Ui};

use super::rows::{self, ListRow};
use crate::session::{Command, Session};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::Tone;
use crate::ui::widgets::with_buttons;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some(picks) = session.picks() else { return };
    let count = RichText::new(format!("{} of {} picked", picks.ticked(), picks.books.len())).size(22.0);
    let is_closed = with_buttons(ui, |ui| _ = ui.label(count), |ui| ui.button("Stop picking").clicked());
    let next = picks.next();
    rows::scroll(ui, "picks", picks.books.len(), |ui, row| {
        let book = &picks.books[row];
        let (icon, tone) =
            if book.is_sighted { (Icon::Tick, Tone::Accent) } else { (Icon::Lens, Tone::Muted) };
        let selected = next.is_some_and(|next| std::ptr::eq(next, book));
        let detail = format!("{}{}", if book.is_sighted { "Found · " } else { "" }, book.place);
        ListRow { text: &book.name, is_code: false, detail: &detail, tone, selected, margins: [0.0; 2] }
            .show_with(ui, icon);
    });
    if is_closed {
        session.send(Command::Pick(None));
    }
}
