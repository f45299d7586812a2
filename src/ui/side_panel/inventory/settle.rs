//! The card that asks which book an unread spine label belongs to.

use eframe::egui::{Button, RichText, Ui};

use crate::session::{Command, Session};
use crate::ui::side_panel::rows;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};
use crate::ui::widgets::{at_right, is_entered};

#[derive(Default)]
pub struct SettleCard {
    typed: String,
}

impl SettleCard {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let entry = session.inventory().zip(session.settling()).and_then(|(it, spot)| it.entry_at(spot));
        let Some(place) = entry.map(|entry| entry.verdict()) else { return self.typed.clear() };
        if let Some(command) = rows::card(ui, |ui| self.ask(ui, &place, session)) {
            session.send(command);
        }
    }

    fn ask(&mut self, ui: &mut Ui, place: &str, session: &Session) -> Option<Command> {
        let mut answer = None;
        ui.horizontal(|ui| {
            Icon::Query.show(ui, 18.0, Tone::Warning);
            ui.label("Which book is it?");
            if at_right(ui, |ui| ui.button("Later").clicked()) {
                answer = Some(Command::Settle(None));
            }
        });
        let question = theme::one_line(&format!("{place} now, or say what its label has."));
        ui.label(RichText::new(question).small().weak());
        for book in session.choices() {
            let text = theme::one_line(format!("{}  {}", book.shelf_mark(), book.title).trim());
            if ui.add(Button::new(text).truncate().min_size([ui.available_width(), 0.0].into())).clicked() {
                answer = Some(Command::ChooseCallNumber(book.shelf_mark()));
            }
        }
        let field = ui.add(rows::field(&mut self.typed, "Call number or barcode"));
        let is_entered = is_entered(&field);
        if is_entered && !self.typed.trim().is_empty() {
            answer = Some(Command::Type(self.typed.trim().into()));
        }
        let no_label = Button::new(RichText::new("It is not a book's label").small().weak());
        ui.add(no_label.frame_when_inactive(false)).clicked().then_some(Command::NoLabel).or(answer)
    }
}
