//! The method's parameters, and the time that each of its steps took.

use std::time::Duration;

use eframe::egui::{Button, Response, RichText, ScrollArea, Slider, Ui, vec2};

use super::heading;
use crate::method::MethodConfig;
use crate::ui::widgets::{at_right, theme};

/// In points.
const TEXT_SIZE: f32 = 13.5;
const ROW_HEIGHT: f32 = 16.0;

pub fn show(ui: &mut Ui, config: &mut MethodConfig, timings: &[(&'static str, Duration)]) {
    let spacing = ui.spacing_mut();
    (spacing.item_spacing.y, spacing.button_padding, spacing.interact_size.y) =
        (2.0, vec2(8.0, 1.0), ROW_HEIGHT);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.label(heading(&format!("{} reads", config.method)));
        ui.label(RichText::new(config.method.reads()).size(TEXT_SIZE));
        ui.add_space(8.0);
        show_sliders(ui, config);
        ui.add_space(8.0);
        show_timings(ui, timings);
    });
}

fn show_sliders(ui: &mut Ui, config: &mut MethodConfig) {
    let mut defaults = config.clone();
    defaults.reset();
    let has_sliders = !config.sliders().is_empty();
    ui.horizontal(|ui| {
        ui.label(heading("Parameters"));
        at_right(ui, |ui| {
            let reset = Button::new(RichText::new("Reset").size(TEXT_SIZE));
            if has_sliders && ui.add_enabled(*config != defaults, reset).clicked() {
                config.reset();
            }
        });
    });
    if !has_sliders {
        ui.label(RichText::new("None: it measures what it needs.").size(TEXT_SIZE).weak());
    }
    ui.spacing_mut().slider_width = ui.available_width();
    for slider in config.sliders() {
        let decimals = slider.step.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let label =
            pair(ui, &slider.label(), format!("{:.decimals$}", slider.value)).on_hover_text(slider.help);
        // Only a move counts, since the widget would also round a default to its own grid.
        let mut value = *slider.value;
        let widget = Slider::new(&mut value, slider.range).step_by(slider.step.into()).show_value(false);
        ui.add(widget).labelled_by(label.id).on_hover_text(slider.help);
        if (value - *slider.value).abs() >= slider.step / 2.0 {
            *slider.value = value;
        }
    }
}

fn show_timings(ui: &mut Ui, timings: &[(&'static str, Duration)]) {
    let total: Duration = timings.iter().map(|timing| timing.1).sum();
    ui.label(heading("Time per stage"));
    for &(step, time) in timings {
        let mut bar = ui.available_rect_before_wrap();
        bar.set_height(ROW_HEIGHT);
        bar.set_width(bar.width() * time.as_secs_f32() / total.as_secs_f32().max(f32::EPSILON));
        ui.painter().rect_filled(bar, 2, theme::LINE);
        pair(ui, step, millis(time));
    }
    pair(ui, "all stages", millis(total));
}

/// To about three figures, which leave room for the longest name in the narrowest panel.
pub fn millis(time: Duration) -> String {
    let decimals = match time.as_millis() {
        0..10 => 2,
        10..100 => 1,
        _ => 0,
    };
    format!("{:.decimals$} ms", time.as_secs_f64() * 1000.0)
}

/// A name on the left and its value on the right. Returns the name's label.
fn pair(ui: &mut Ui, name: &str, value: String) -> Response {
    let row = ui.horizontal(|ui| {
        let label = ui.label(RichText::new(name).size(TEXT_SIZE));
        at_right(ui, |ui| {
            ui.label(RichText::new(value).monospace().size(12.5).weak());
        });
        label
    });
    row.inner
}
