//! How much of each location has been checked, and when.

use eframe::egui::{Label, Rect, ScrollArea, Sense, Ui, vec2};

use crate::inventory::{Coverage, Inventory, day};
use crate::ui::widgets::theme::{self, Tone};

/// The panel names no more than this. The reports have all.
const MOST_LOCATIONS: usize = 100;
const MOST_STRETCHES: usize = 30;

pub fn show(ui: &mut Ui, inventory: &Inventory) {
    let mut locations: Vec<_> = inventory.tally().coverage.iter().collect();
    locations.sort_by_key(|coverage| coverage.walked.is_empty());
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        for coverage in locations.into_iter().take(MOST_LOCATIONS) {
            let name = inventory.location_of(coverage.items.start);
            ui.add(
                Label::new(theme::one_line(if name.is_empty() { "The shelf list" } else { &name }))
                    .truncate(),
            );
            show_bar(ui, coverage);
            ui.label(theme::aside(&coverage.summary()));
            for stretch in
                coverage.walked.iter().take(MOST_STRETCHES).map(|items| inventory.stretch(items.clone()))
            {
                let [from, to] = [stretch.first, stretch.last].map(|book| book.shelf_mark());
                ui.label(theme::aside(&format!(
                    "{}  {from} to {to}",
                    day(stretch.last_seen).unwrap_or_default()
                )));
            }
            ui.add_space(8.0);
        }
    });
}

/// The location from its first call number to its last, with the walked stretches filled.
fn show_bar(ui: &mut Ui, coverage: &Coverage) {
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 10.0), Sense::hover());
    ui.painter().rect_filled(bar, 2, ui.visuals().faint_bg_color);
    for [from, to] in coverage.shares().map(|shares| shares.map(|share| bar.left() + share * bar.width())) {
        let stretch = Rect::from_x_y_ranges(from..=to.max(from + 2.0), bar.y_range());
        ui.painter().rect_filled(stretch, 1, theme::colour(ui, Tone::Accent));
    }
}
