//! Choosing the branch, the location and the stretch of shelves.

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{AtomExt, Button, Label, RichText, ScrollArea, TextWrapMode, Ui};

use crate::inventory::{Inventory, Scope};
use crate::ui::side_panel::rows;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

#[derive(Default)]
pub struct ScopePicker {
    /// The two call numbers as they are typed, while their fields are shown.
    bounds: Option<[String; 2]>,
}

impl ScopePicker {
    pub fn new(scope: &Scope) -> Self {
        Self {
            bounds: scope
                .has_bounds()
                .then(|| [&scope.from, &scope.to].map(|bound| bound.clone().unwrap_or_default())),
        }
    }

    /// Returns the scope, if the user has changed it.
    pub fn show(&mut self, ui: &mut Ui, inventory: &Inventory) -> Option<Scope> {
        let (shelf, mut scope) = (inventory.shelf(), inventory.scope().clone());
        let has_branches = shelf.branches.len() > 1;
        if has_branches || !shelf.locations.is_empty() {
            ui.horizontal(|ui| {
                if has_branches {
                    show_places(ui, "All branches", &shelf.branches, &mut scope.branch);
                }
                if !shelf.locations.is_empty() {
                    show_places(ui, "All locations", &shelf.locations, &mut scope.location);
                }
            });
        }
        if shelf.has_order() {
            ui.horizontal(|ui| self.show_kinds(ui, &mut scope));
            self.show_bounds(ui, &mut scope);
        }
        if let Some(stretch) = inventory.stretches().next().filter(|_| !inventory.scope().walked) {
            let more = if inventory.stretches().nth(1).is_some() { ", and more" } else { "" };
            let text = format!("{} to {}{more}", stretch.first.shelf_mark(), stretch.last.shelf_mark());
            ui.add(Label::new(theme::aside(&text)).truncate());
        }
        (scope != *inventory.scope()).then_some(scope)
    }

    fn show_kinds(&mut self, ui: &mut Ui, scope: &mut Scope) {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 5.0;
        for (name, meaning, walked, scanned_range) in [
            ("Walked", "Expect only the books of the stretches that you have walked.", true, false),
            ("All", "Expect every book of the location.", false, false),
            ("Scanned range", "Expect only the books from the first to the last that you scan.", false, true),
        ] {
            let is_on =
                (scope.walked, scope.scanned_range) == (walked, scanned_range) && self.bounds.is_none();
            if ui.selectable_label(is_on, RichText::new(name).small()).on_hover_text(meaning).clicked() {
                self.bounds = None;
                *scope = Scope { from: None, to: None, walked, scanned_range, ..scope.clone() };
            }
        }
        let between = ui.selectable_label(self.bounds.is_some(), RichText::new("From … to").small());
        if between.on_hover_text("Expect only the books between two call numbers.").clicked() {
            self.bounds.get_or_insert_default();
            scope.scanned_range = false;
            scope.walked = false;
        }
    }

    /// A bound counts once its field is left, since half a call number is another stretch.
    fn show_bounds(&mut self, ui: &mut Ui, scope: &mut Scope) {
        let Some([from, to]) = &mut self.bounds else { return };
        let is_done = ui.columns_const(|[left, right]| {
            left.add(rows::field(from, "From")).lost_focus() | right.add(rows::field(to, "To")).lost_focus()
        });
        if is_done {
            [scope.from, scope.to] =
                [from, to].map(|text| Some(text.trim().to_owned()).filter(|text| !text.is_empty()));
        }
    }
}

fn show_places(ui: &mut Ui, all: &str, names: &[String], chosen: &mut Option<String>) {
    let name = theme::one_line(chosen.as_deref().unwrap_or(all)).atom_max_width(105.0);
    MenuButton::from_button(Button::new((name, Icon::Chevron.atom())).truncate()).ui(ui, |ui| {
        ui.set_width(220.0);
        ui.style_mut().wrap_mode = Some(TextWrapMode::Truncate);
        ui.selectable_value(chosen, None, all);
        let height = ui.spacing().interact_size.y;
        ScrollArea::vertical().max_height(10.0 * height).show_rows(ui, height, names.len(), |ui, rows| {
            for name in &names[rows] {
                ui.selectable_value(chosen, Some(name.clone()), theme::one_line(name));
            }
        });
    });
}
