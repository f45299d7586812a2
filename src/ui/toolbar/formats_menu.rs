//! Which symbologies are read, and how.

use eframe::egui::{Button, Checkbox, Grid, RichText, Ui};

use crate::symbology::{Formats, Rules, Symbology};

const COLUMNS: usize = 3;

/// Books have only retail codes. What else is read stays as it is.
pub fn show(ui: &mut Ui, rules: &mut Rules, has_labels: bool) {
    if has_labels {
        ui.horizontal(|ui| {
            for (name, group) in Formats::GROUPS {
                if ui.add(Button::new(name).selected(rules.formats == group)).clicked() {
                    rules.formats = group;
                }
            }
        });
    }
    let is_offered = |&symbology: &Symbology| {
        (has_labels || symbology.is_retail())
            && (cfg!(feature = "matrix") || !Formats::MATRIX.contains(symbology))
    };
    Grid::new("symbologies").spacing([20.0, 2.0]).show(ui, |ui| {
        for (place, symbology) in Symbology::all().filter(is_offered).enumerate() {
            let mut on = rules.formats.contains(symbology);
            // With none left, nothing could ever be read.
            let is_last = rules.formats == Formats::of(&[symbology]);
            if ui.add_enabled(!is_last, Checkbox::new(&mut on, symbology.to_string())).changed() {
                rules.formats.set(symbology, on);
            }
            if (place + 1) % COLUMNS == 0 {
                ui.end_row();
            }
        }
    });
    ui.add_space(6.0);
    if !has_labels {
        return;
    }
    ui.label(RichText::new("As your library prints its labels").small().weak());
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.checkbox(&mut rules.code39_check, "Code 39 ends in a mod 43 check character");
    ui.checkbox(&mut rules.code39_full_ascii, "Code 39 is Full ASCII");
    ui.checkbox(&mut rules.codabar_luhn, "14-digit Codabar ends in a Luhn check digit");
    ui.checkbox(&mut rules.telepen_numeric, "Telepen is numeric");
}
