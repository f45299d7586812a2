//! Find mode: one wanted book, highlighted when it comes into view.

use eframe::egui::{Label, Ui};

use super::rows;
use crate::session::{Command, Session, Wanted};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};
use crate::ui::widgets::{at_right, is_entered};

/// More matches than this call for a longer query.
const MOST_MATCHES: usize = 50;

#[derive(Default)]
pub struct Find {
    pub query: String,
    /// Items of the shelf list.
    pub matches: Vec<usize>,
}

impl Find {
    pub fn want(&mut self, code: String, session: &mut Session) {
        *self = Self::default();
        session.send(Command::Find(Some(code)));
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if let Some(wanted) = session.wanted() {
            if rows::card(ui, |ui| show_wanted(ui, wanted)) {
                session.send(Command::Find(None));
            }
            return;
        }
        let inventory = session.inventory();
        let hint = if inventory.is_some() {
            "Find a book: title, call number or code"
        } else {
            "Find a book by its code"
        };
        let field = ui.add(rows::field(&mut self.query, hint).id(rows::search_id()));
        if field.changed() {
            self.matches =
                inventory.map(|inventory| inventory.search(&self.query, MOST_MATCHES)).unwrap_or_default();
        }
        let query = self.query.trim().to_owned();
        if is_entered(&field) && !query.is_empty() {
            match (&self.matches[..], inventory) {
                (&[item], Some(inventory)) => self.want(inventory.item_entry(item).barcode.into(), session),
                ([], _) => self.want(query, session),
                _ => {}
            }
        }
    }
}

/// Returns whether the user is done with it.
fn show_wanted(ui: &mut Ui, wanted: &Wanted) -> bool {
    let (state, tone, button) = if wanted.is_sighted {
        ("Spotted", Tone::Accent, "Done")
    } else {
        ("Looking for", Tone::Muted, "Stop")
    };
    let heading = |ui: &mut Ui| {
        Icon::Lens.show(ui, 18.0, tone);
        ui.colored_label(theme::colour(ui, tone), state);
        at_right(ui, |ui| ui.button(button).clicked())
    };
    let done = ui.horizontal(heading).inner;
    ui.add(Label::new(theme::one_line(&wanted.name)).truncate());
    if !wanted.place.is_empty() {
        ui.add(Label::new(theme::aside(&wanted.place)).truncate());
    }
    done
}
