//! The list's items: searched, selected and changed, with the mouse or the keyboard.

mod cards;
mod forms;
mod listing;
mod selection;
mod table;

use eframe::egui::{Key, Modifiers, PointerButton, Response, RichText, Ui};

use self::forms::Form;
use self::listing::{Listing, Totals};
use super::rows;
use crate::lists::OpenList;
use crate::lists::text::counted;
use crate::session::captions::NOT_A_BOOK;
use crate::session::{Command, Job, Session};
use crate::ui::widgets::covers::Covers;
use crate::ui::widgets::{at_right, is_entered, take_bare_key, take_shortcut, theme, with_buttons};

/// In rows: how far Page Up and Page Down go.
const PAGE: isize = 10;

/// What can be done with the selected rows.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    /// For a row of another list, this opens that list.
    Edit,
    Move,
    Remove,
    AddCopy,
    RemoveCopy,
    /// The newest code that is no book's, whatever is selected.
    RemoveStray,
}

#[derive(Default)]
pub struct ScansTab {
    pub listing: Listing,
    /// Among books, the list fills the window.
    pub is_table: bool,
    form: Option<Form>,
    /// The last click was on a row.
    is_row_clicked: bool,
}

impl ScansTab {
    pub fn has_form(&self) -> bool {
        self.form.is_some()
    }

    pub fn ask_to_empty(&mut self) {
        self.form = Some(Form::empty());
    }

    pub fn show_form(&mut self, ui: &mut Ui, session: &mut Session) {
        self.form.take_if(|form| !form.show(ui, session));
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, covers: &mut Covers) {
        let is_books = session.job() == Job::Books;
        if is_books {
            self.show_switches(ui, session);
        } else if !self.listing.query.is_empty() {
            session.read_other_lists();
        }
        self.show_search(ui, session.list());
        // The desk has the keys while a label is being settled.
        let has_keys = self.form.is_none() && session.settling().is_none();
        let pressed = has_keys.then(|| self.take_keys(ui, session)).flatten();
        let is_table = self.is_table && is_books;
        let mut action = selection::show(ui, &self.listing, session, is_table).or(pressed);
        if self.listing.count() == 0 {
            let is_blank = self.listing.query.trim().is_empty();
            return rows::empty(ui, if is_blank { "Scans appear here." } else { "No list has this." });
        }
        action = action.or(self.show_summary(ui, session));
        let clicked = if is_table {
            table::show(ui, &mut self.listing, session)
        } else {
            cards::show(ui, &mut self.listing, session, covers)
        };
        // The first click of two may bring up a button where the row was.
        if self.is_row_clicked
            && ui.input(|input| input.pointer.button_double_clicked(PointerButton::Primary))
        {
            self.listing.step(session.list(), 0, false);
            action = Some(Action::Edit);
        } else if let Some((row, response)) = &clicked {
            self.click(*row, response, session.list());
        }
        if ui.input(|input| input.pointer.any_click()) {
            self.is_row_clicked = clicked.is_some();
        }
        if let Some(action) = action {
            self.act(action, session);
            ui.ctx().request_repaint();
        }
    }

    fn show_switches(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            let mut is_checking = session.is_checking();
            let help = "Say whether you have a book, and store nothing (Ctrl+K)";
            if ui.checkbox(&mut is_checking, "Check only").on_hover_text(help).changed() {
                session.send(Command::CheckOnly(is_checking));
            }
            let name = if self.is_table { "Back to the camera" } else { "Table" };
            let is_clicked = at_right(ui, |ui| ui.button(name).on_hover_text("Ctrl+T").clicked());
            self.is_table ^= is_clicked || (self.form.is_none() && take_shortcut(ui, Key::T));
        });
    }

    fn show_search(&mut self, ui: &mut Ui, list: &OpenList) {
        let has_focus = ui.memory(|memory| memory.has_focus(rows::search_id()));
        let is_down = has_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::ArrowDown));
        let field =
            ui.add(rows::field(&mut self.listing.query, "Search all lists (Ctrl+F)").id(rows::search_id()));
        if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.listing.query.clear();
        }
        self.listing.follow(list);
        if is_down || is_entered(&field) {
            ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
            field.surrender_focus();
            self.listing.select(list, 0, false);
        }
    }

    /// Returns an action if the button for a code that is no book's was clicked.
    fn show_summary(&mut self, ui: &mut Ui, session: &Session) -> Option<Action> {
        let Totals { items, scans, books, copies } = self.listing.totals;
        let summary = if !self.listing.query.trim().is_empty() {
            format!("{} found in all lists", self.listing.count())
        } else if session.job() == Job::Books {
            let copies = (copies > books).then(|| format!(" · {copies} copies"));
            let others = (items > books).then(|| format!(" · {}", counted(items - books, "other code")));
            [Some(counted(books, "book")), copies, others].into_iter().flatten().collect()
        } else {
            format!("{} · {}", counted(items, "item"), counted(scans, "scan"))
        };
        ui.label(RichText::new(summary).small().weak());
        if let Some(trouble) = session.catalog().lookup_trouble() {
            let text = RichText::new(format!("Titles will be tried again: {trouble}.")).small();
            ui.label(text.color(ui.visuals().warn_fg_color));
        }
        let stray = &session.list().items()[self.stray(session)?];
        let text =
            |ui: &mut Ui| _ = ui.label(theme::aside(&format!("{NOT_A_BOOK}: {:.60}", stray.code.text)));
        let name = if self.listing.selected_count() == 0 { "Remove (Del)" } else { "Remove it" };
        let button = |ui: &mut Ui| ui.button(RichText::new(name).small()).clicked();
        with_buttons(ui, text, button).then_some(Action::RemoveStray)
    }

    /// The newest code that is no book's. With nothing selected, Delete is for that.
    fn stray(&self, session: &Session) -> Option<usize> {
        self.listing.stray.filter(|_| self.listing.query.is_empty() && session.job() == Job::Books)
    }

    fn take_keys(&mut self, ui: &mut Ui, session: &Session) -> Option<Action> {
        if ui.ctx().text_edit_focused() {
            return None;
        }
        let (list, is_range) = (session.list(), ui.input(|input| input.modifiers.shift));
        for (key, rows) in [
            (Key::ArrowUp, -1),
            (Key::ArrowDown, 1),
            (Key::PageUp, -PAGE),
            (Key::PageDown, PAGE),
            (Key::Home, -isize::MAX),
            (Key::End, isize::MAX),
        ] {
            if take_bare_key(ui, key) {
                self.listing.step(list, rows, is_range);
            }
        }
        if take_shortcut(ui, Key::A) {
            self.listing.select_all(list);
        }
        if take_bare_key(ui, Key::Escape) {
            self.listing.clear();
            self.listing.query.clear();
        }
        // Enter edits nothing, since a hand scanner may send a second one.
        let is_elsewhere = self.listing.only().is_some_and(|row| self.listing.row(list, row).0.is_some());
        if take_bare_key(ui, Key::F2)
            || take_shortcut(ui, Key::E)
            || (is_elsewhere && take_bare_key(ui, Key::Enter))
        {
            Some(Action::Edit)
        } else if take_shortcut(ui, Key::M) {
            Some(Action::Move)
        } else {
            // A Mac's key with the name Delete is Backspace.
            let is_mac = ui.ctx().os().is_mac();
            (take_bare_key(ui, Key::Delete) || (is_mac && take_shortcut(ui, Key::Backspace)))
                .then_some(Action::Remove)
        }
    }

    fn click(&mut self, row: usize, response: &Response, list: &OpenList) {
        let modifiers = response.ctx.input(|input| input.modifiers);
        if modifiers.command || self.listing.only() == Some(row) {
            self.listing.toggle(list, row);
        } else {
            self.listing.select(list, row, modifiers.shift);
        }
    }

    fn act(&mut self, action: Action, session: &mut Session) {
        let list = session.list();
        let items = self.listing.items(list);
        let other = self.listing.only().and_then(|row| self.listing.row(list, row).0);
        let command = match (action, &items[..], other) {
            (Action::Edit, _, Some(other)) => Some(Command::OpenList(other.name.clone())),
            (Action::RemoveStray, ..) | (Action::Remove, [], _) => {
                self.stray(session).map(|it| Command::Remove { items: vec![it], copies: usize::MAX })
            }
            (Action::Edit, &[item], _) => return self.form = Some(Form::edit(&list.items()[item])),
            (Action::Move, [_, ..], _) => return self.form = Some(Form::moving(list, &items)),
            (Action::Remove, [_, _, ..], _) if items.len() == list.items().len() => {
                return self.ask_to_empty();
            }
            (Action::Remove, ..) => Some(Command::Remove { items, copies: usize::MAX }),
            (Action::RemoveCopy, ..) => Some(Command::Remove { items, copies: 1 }),
            (Action::AddCopy, &[item], _) => Some(Command::AddCopy(item)),
            _ => None,
        };
        if let Some(command) = command {
            session.send(command);
        }
    }
}
