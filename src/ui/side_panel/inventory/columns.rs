//! Which column was taken for what, and menus to change that.

use clap::ValueEnum;
use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Atom, AtomExt, Button, Label, RichText, ScrollArea, TextWrapMode, Ui, vec2};

use crate::inventory::Inventory;
use crate::inventory::call_number::Scheme;
use crate::inventory::shelf_list::{Field, NO_COLUMN, ShelfOptions};
use crate::ui::side_panel::rows;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// In points: the room for a field's name.
const NAME_WIDTH: f32 = 84.0;

pub fn show(ui: &mut Ui, inventory: &Inventory, options: &mut ShelfOptions) {
    let columns = &inventory.shelf().columns;
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
        for field in Field::ALL {
            let mut choice = options.column(field).map(str::to_owned);
            menu(ui, field.name(), &columns.describe(field).unwrap_or("not read".into()), |ui| {
                ui.selectable_value(&mut choice, None, "Automatic");
                if field != Field::Barcode {
                    ui.selectable_value(&mut choice, Some(NO_COLUMN.into()), "No column");
                }
                ui.separator();
                for index in 0..columns.width() {
                    if ui.button(theme::one_line(&columns.name(index))).clicked() {
                        choice = Some(columns.choice(index));
                    }
                }
            });
            options.choose(field, choice);
        }
        menu(ui, "order", &inventory.schemes(), |ui| {
            for &scheme in Scheme::value_variants() {
                ui.selectable_value(&mut options.scheme, scheme, capitalised(scheme.name()));
            }
        });
    });
}

/// For a file that was refused because a column is in doubt. Returns the one that the user picks, from 0.
pub fn show_question(ui: &mut Ui, field: Field, cells: &[String]) -> Option<usize> {
    let mut picked = None;
    rows::card(ui, |ui| {
        ui.label(format!("Which column has the {}?", field.name()));
        ui.style_mut().wrap_mode = Some(TextWrapMode::Truncate);
        ScrollArea::vertical().max_height(200.0).show(ui, |ui| {
            for (index, cell) in cells.iter().enumerate() {
                if ui.button(theme::one_line(&format!("{}: {cell}", index + 1))).clicked() {
                    picked = Some(index);
                }
            }
        });
    });
    picked
}

fn menu(ui: &mut Ui, name: &str, value: &str, choices: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let label = ui.add(Label::new(RichText::new(capitalised(name)).small().weak()));
        ui.add_space(NAME_WIDTH - label.rect.width());
        let value = theme::one_line(value);
        let text = RichText::new(&value).small().atom_shrink(true);
        let button = Button::new((text, Atom::grow(), Icon::Chevron.atom()))
            .truncate()
            .min_size(vec2(ui.available_width(), 0.0));
        let (response, _) = MenuButton::from_button(button).ui(ui, |ui| {
            ui.set_width(240.0);
            ui.style_mut().wrap_mode = Some(TextWrapMode::Truncate);
            ScrollArea::vertical().max_height(360.0).show(ui, choices);
        });
        response.on_hover_text(value);
    });
}

fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
