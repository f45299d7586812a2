//! Settling an unread spine label: by its book's barcode, by a choice among the likeliest entries, or by typing.

use std::collections::HashMap;

use eframe::egui::{Align, Button, Key, Layout, RichText, Ui};

use crate::catalog::inventory::{Inventory, Status};
use crate::catalog::{Code, Spot};
use crate::ui::side_panel::lists::Lists;
use crate::ui::side_panel::rows;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// More would push the rest of the panel out of sight.
const MOST_CHOICES: usize = 4;

#[derive(Default)]
pub struct Settle {
    /// The label that the next barcode or typed text is for.
    spot: Option<Spot>,
    typed: String,
    /// What the reader took each unread label of this run for, the best first.
    pub likeliest: HashMap<Spot, Vec<String>>,
    /// What the user has chosen or typed, for the panel to record.
    pub answer: Option<Code>,
}

impl Settle {
    pub fn begin(&mut self, spot: Spot) {
        (self.spot, self.typed) = (Some(spot), String::new());
    }

    pub fn is_for(&self, spot: Option<Spot>) -> bool {
        spot.is_some() && spot == self.spot
    }

    /// Gives a code to the label that waits for one. Typed text that is no listed barcode is its call number.
    pub fn claim(&mut self, code: Code, inventory: Option<&Inventory>) -> Code {
        let spot = self.spot.take_if(|_| code.spot.is_none());
        let Some(inventory) = inventory.filter(|it| spot.is_some_and(|spot| is_unread(it, spot))) else {
            return code;
        };
        let is_call_number = code.symbology.is_none() && inventory.shelf().find(&code.text).is_none();
        Code { spot, ..if is_call_number { Code::spine(&code.text) } else { code } }
    }

    pub fn show(&mut self, ui: &mut Ui, lists: &mut Lists) {
        let Some(inventory) = lists.catalog.stocktake().map(|stocktake| stocktake.inventory()) else {
            return;
        };
        self.spot.take_if(|spot| !is_unread(inventory, *spot));
        let Some(spot) = self.spot else { return };
        if rows::card(ui, |ui| self.show_card(ui, inventory, spot))
            && let Err(error) = lists.catalog.edit(|list| list.remove_at(spot))
        {
            lists.fail(error);
        }
    }

    /// Returns whether the user says that it is no label.
    fn show_card(&mut self, ui: &mut Ui, inventory: &Inventory, spot: Spot) -> bool {
        ui.horizontal(|ui| {
            Icon::Query.show(ui, 18.0, theme::WARNING);
            ui.label("Which book is it?");
            if ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Later").clicked()).inner {
                self.spot = None;
            }
        });
        let place = inventory.entry_at(spot).map(|entry| entry.verdict()).unwrap_or_default();
        ui.label(
            RichText::new(theme::one_line(&format!("{place} now, or say what its label has.")))
                .small()
                .weak(),
        );
        for (call_number, title) in self.choices(inventory, spot) {
            let text = theme::one_line(format!("{call_number}  {title}").trim());
            if ui.add(Button::new(text).truncate().min_size([ui.available_width(), 0.0].into())).clicked() {
                self.answer = Some(Code::spine(&call_number));
            }
        }
        let field = ui.add(rows::field(&mut self.typed, "Call number or barcode"));
        if field.lost_focus()
            && ui.input(|input| input.key_pressed(Key::Enter))
            && !self.typed.trim().is_empty()
        {
            self.answer = Some(Code::typed(self.typed.trim()));
        }
        ui.add(
            Button::new(RichText::new("It is not a book's label").small().weak()).frame_when_inactive(false),
        )
        .clicked()
    }

    /// Call numbers and titles: the reader's best guess, the missing books that belong there, and its other guesses.
    fn choices(&self, inventory: &Inventory, spot: Spot) -> Vec<(String, String)> {
        let shelf = inventory.shelf();
        let mut guesses = self.likeliest.get(&spot).into_iter().flatten().filter_map(|call_number| {
            let copies = shelf.find_spine(call_number).items.into_iter();
            copies.map(|item| inventory.item_entry(item)).find(|entry| entry.seen_by.is_none())
        });
        let entries = guesses.next().into_iter().chain(inventory.belonging_at(spot)).chain(guesses);
        let mut choices = Vec::new();
        for book in entries.filter_map(|entry| entry.listed) {
            if choices.len() < MOST_CHOICES && choices.iter().all(|(mark, _)| *mark != book.shelf_mark()) {
                choices.push((book.shelf_mark(), book.title.to_string()));
            }
        }
        choices
    }
}

fn is_unread(inventory: &Inventory, spot: Spot) -> bool {
    inventory.entry_at(spot).is_some_and(|entry| entry.status == Status::Unread)
}
