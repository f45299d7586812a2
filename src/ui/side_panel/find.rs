//! Find mode: one wanted book, highlighted when it comes into view.

use std::sync::Arc;

use eframe::egui::{Align, Key, Label, Layout, RichText, Ui};

use super::rows;
use crate::catalog::inventory::{Entry, Inventory};
use crate::catalog::shelf::{ShelfList, spine_key};
use crate::catalog::{Code, match_key};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// More matches than this call for a longer query.
const MOST_MATCHES: usize = 50;

#[derive(Default)]
pub struct Find {
    pub query: String,
    /// Items of the shelf list.
    pub matches: Vec<usize>,
    wanted: Option<Wanted>,
}

struct Wanted {
    key: String,
    /// As on its spine. For a book that is not on the list, what the user typed.
    call_number: String,
    /// Knows the labels that the catalogue holds in another form.
    shelf: Option<Arc<ShelfList>>,
    name: String,
    /// Where to look.
    place: String,
    is_sighted: bool,
}

impl Wanted {
    fn is(&self, text: &str) -> bool {
        let listed = self.shelf.as_ref().and_then(|shelf| Some(&*shelf.items[shelf.find(text)?].barcode));
        self.key == match_key(listed.unwrap_or(text))
    }

    fn has_label(&self, text: &str) -> bool {
        let is_copy = |shelf: &Arc<ShelfList>| {
            shelf.find_spine(text).items.into_iter().any(|item| self.is(&shelf.items[item].barcode))
        };
        spine_key(text) == spine_key(&self.call_number) || self.shelf.as_ref().is_some_and(is_copy)
    }
}

impl Find {
    pub fn want(&mut self, entry: &Entry, inventory: &Inventory) {
        let place = entry.listed.map(|book| format!("{} {}", book.location, book.shelf_mark()));
        self.want_code(entry.barcode, entry.name(), place.unwrap_or_default().trim(), Some(inventory));
    }

    fn want_code(&mut self, code: &str, name: &str, place: &str, inventory: Option<&Inventory>) {
        let shelf = inventory.map(|inventory| inventory.shelf().clone());
        let listed = shelf.as_ref().and_then(|shelf| Some(shelf.items[shelf.find(code)?].shelf_mark()));
        let (key, call_number) = (match_key(code), listed.unwrap_or(code.into()));
        let wanted =
            Wanted { key, call_number, shelf, name: name.into(), place: place.into(), is_sighted: false };
        *self = Self { wanted: Some(wanted), ..Self::default() };
    }

    /// `None` outside find mode.
    pub fn is_wanted(&self, text: &str) -> Option<bool> {
        self.wanted.as_ref().map(|wanted| wanted.is(text))
    }

    /// What the wanted book's spine label says.
    pub fn call_number(&self) -> Option<&str> {
        self.wanted.as_ref().map(|wanted| &*wanted.call_number).filter(|text| !text.is_empty())
    }

    /// Notes a scan, and says whether it is the wanted book.
    pub fn sighted(&mut self, code: &Code) -> bool {
        let is_it = if code.is_spine { Wanted::has_label } else { Wanted::is };
        let wanted = self.wanted.as_mut().filter(|wanted| !code.is_unread() && is_it(wanted, &code.text));
        wanted.map(|wanted| wanted.is_sighted = true).is_some()
    }

    pub fn show(&mut self, ui: &mut Ui, inventory: Option<&Inventory>) {
        if self.wanted.is_some() {
            self.wanted.take_if(|wanted| rows::card(ui, |ui| show_wanted(ui, wanted)));
            return;
        }
        let hint = if inventory.is_some() {
            "Find a book: title, call number or code"
        } else {
            "Find a book by its code"
        };
        let field = ui.add(rows::field(&mut self.query, hint));
        if field.changed() {
            self.matches =
                inventory.map(|inventory| inventory.search(&self.query, MOST_MATCHES)).unwrap_or_default();
        }
        let query = self.query.trim().to_owned();
        if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !query.is_empty() {
            match (&self.matches[..], inventory) {
                (&[item], Some(inventory)) => self.want(&inventory.item_entry(item), inventory),
                ([], _) => self.want_code(&query, &query, "", inventory),
                _ => {}
            }
        }
    }
}

/// Returns whether the user is done with it.
fn show_wanted(ui: &mut Ui, wanted: &Wanted) -> bool {
    let (state, colour, button) = if wanted.is_sighted {
        ("Spotted", theme::ACCENT, "Done")
    } else {
        ("Looking for", theme::MUTED, "Stop")
    };
    let heading = |ui: &mut Ui| {
        Icon::Lens.show(ui, 18.0, colour);
        ui.colored_label(colour, state);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button(button).clicked()).inner
    };
    let done = ui.horizontal(heading).inner;
    ui.add(Label::new(theme::one_line(&wanted.name)).truncate());
    if !wanted.place.is_empty() {
        ui.add(Label::new(RichText::new(theme::one_line(&wanted.place)).small().weak()).truncate());
    }
    done
}
