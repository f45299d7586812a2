//! What to do next, in large type, with pictures of the book and of its place.

use eframe::egui::{Align, Button, FontId, Label, Layout, RichText, Sense, Stroke, Ui, vec2};

use super::gallery::{self, Gallery};
use crate::session::{Session, Step};
use crate::ui::widgets::theme::{self, Tone};
use crate::ui::widgets::{at_right, paint_dashed_box};

/// In points. A narrower panel has no room for pictures.
const WIDE: f32 = 600.0;

/// Fills `ui`.
pub fn show(ui: &mut Ui, step: &Step, session: &mut Session, gallery: &mut Gallery) {
    let (height, is_wide) = (ui.available_height(), ui.available_width() >= WIDE);
    let list = session.catalog_for(session.origin()).list();
    let mut pictures = |spot: Option<_>| gallery.get(ui.ctx(), list, spot.filter(|_| is_wide)?);
    let (own, place) = (pictures(step.spot), step.place.map(pictures));
    let mut answer = None;
    at_right(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(10.0, 0.0);
        if let Some(action) = &step.action {
            let is_clicked = ui.add(Button::new(action.name()).min_size(vec2(0.0, 40.0))).clicked();
            answer = is_clicked.then(|| action.clone().command());
        }
        if place.iter().any(Option::is_some) {
            ui.scope(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                let room = vec2(0.4 * height, height);
                place[1].iter().for_each(|it| gallery::show(ui, &it.spine, room, "The book after its place"));
                let (gap, _) = ui.allocate_exact_size(vec2(14.0, 0.9 * height), Sense::hover());
                paint_dashed_box(ui, gap, Stroke::new(2.0, theme::colour(ui, Tone::Accent)), 5.0, 3.0);
                place[0]
                    .iter()
                    .for_each(|it| gallery::show(ui, &it.spine, room, "The book before its place"));
            });
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            if let Some(own) = &own {
                gallery::show(ui, &own.spine, vec2(0.4 * height, height), "Its spine");
                gallery::show(ui, &own.label, vec2(0.8 * height, 0.8 * height), "Its label");
            }
            step.icon.show(ui, 0.3 * height, step.tone);
            ui.vertical(|ui| show_words(ui, step, height));
        });
    });
    if let Some(command) = answer {
        session.send(command);
    }
}

/// The advice is never cut short: it is set smaller until it fits.
fn show_words(ui: &mut Ui, step: &Step, height: f32) {
    /// In points.
    const SMALLEST: f32 = 12.0;
    ui.horizontal(|ui| {
        ui.add(
            Label::new(RichText::new(theme::one_line(&step.name)).monospace().size((0.3 * height).round()))
                .truncate(),
        );
        ui.add(Label::new(RichText::new(theme::one_line(&step.title)).weak()).truncate());
    });
    let (advice, colour, room) =
        (theme::one_line(&step.advice), theme::colour(ui, step.tone), ui.available_size());
    let fits = |size: &f32| {
        ui.painter().layout(advice.clone(), FontId::proportional(*size), colour, room.x).size().y <= room.y
    };
    let size =
        [0.24, 0.2, 0.16].map(|share| (share * height).round()).into_iter().find(fits).unwrap_or(SMALLEST);
    ui.add(Label::new(RichText::new(advice).size(size).color(colour)).wrap());
}
