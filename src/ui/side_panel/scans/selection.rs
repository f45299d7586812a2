//! The card under the list, with what is selected and what can be done with it.

use eframe::egui::{Button, Label, Panel, RichText, Role, Ui, WidgetInfo, vec2};

use super::Action;
use super::listing::Listing;
use crate::lists::{Holdings, Item};
use crate::session::Session;
use crate::session::captions::describe;
use crate::ui::side_panel::rows;
use crate::ui::widgets::theme;

/// A table shows all of an item, so under one the card has only the buttons.
pub fn show(ui: &mut Ui, listing: &Listing, session: &Session, is_table: bool) -> Option<Action> {
    if listing.selected_count() == 0 {
        return None;
    }
    let only = listing.only().map(|row| listing.row(session.list(), row));
    let content = |ui: &mut Ui| {
        let Some((other, item)) = only else {
            ui.label(format!("{} selected", listing.selected_count()));
            return ui.horizontal(|ui| show_buttons(ui, false)).inner;
        };
        if !is_table {
            show_details(ui, item, session);
        }
        if let Some(list) = other {
            let button = ui.add(Button::new(format!("Open {}", list.name)).truncate());
            return button.on_hover_text("Enter").clicked().then_some(Action::Edit);
        }
        let copies = ui.horizontal(|ui| show_copies(ui, item.copies())).inner;
        ui.horizontal(|ui| show_buttons(ui, true)).inner.or(copies)
    };
    let card = |ui: &mut Ui| if is_table { ui.horizontal(content).inner } else { content(ui) };
    let panel = Panel::bottom("selected").frame(rows::footer().outer_margin(vec2(0.0, 4.0)));
    panel.resizable(false).show_separator_line(false).show(ui, |ui| rows::card(ui, card)).inner
}

fn show_details(ui: &mut Ui, item: &Item, session: &Session) {
    let short = |text: &str| RichText::new(theme::one_line(&format!("{text:.120}")));
    let name = if item.title.is_empty() { short(&item.code.text).monospace() } else { short(&item.title) };
    ui.add(Label::new(name).selectable(true));
    let lists =
        Holdings::in_words(session.list().others().of(&item.identity)).map(|lists| format!("In {lists}"));
    for line in [&item.author, &item.code.details.note, &describe(&item.code), &lists.unwrap_or_default()] {
        if !line.is_empty() {
            ui.add(Label::new(short(line).small().weak()).selectable(true));
        }
    }
}

fn show_copies(ui: &mut Ui, copies: usize) -> Option<Action> {
    let step = |ui: &mut Ui, sign: &str, name: &str, enabled: bool| {
        let button = ui.add_enabled(enabled, Button::new(sign));
        button.widget_info(|| WidgetInfo::labeled(Role::Button, enabled, name));
        button.on_hover_text(name).clicked()
    };
    let fewer = step(ui, "–", "Remove a copy", copies > 1).then_some(Action::RemoveCopy);
    ui.label(if copies == 1 { "1 copy".to_owned() } else { format!("{copies} copies") });
    step(ui, "+", "Add a copy", true).then_some(Action::AddCopy).or(fewer)
}

fn show_buttons(ui: &mut Ui, is_one: bool) -> Option<Action> {
    let buttons = [
        ("Edit…", "F2", Action::Edit),
        ("Move…", "Ctrl+M", Action::Move),
        ("Remove", "Delete", Action::Remove),
    ];
    let mut chosen = None;
    for (name, key, action) in buttons.into_iter().filter(|button| is_one || button.2 != Action::Edit) {
        if ui.button(name).on_hover_text(key).clicked() {
            chosen = Some(action);
        }
    }
    chosen
}
