//! Messages over the top of the picture: faults, warnings, missed labels, and the demo's label.

use std::time::{Duration, Instant};

use eframe::egui::{Label, Rect, RichText, Ui, UiBuilder};

use super::choices;
use crate::live::{Feed, Missed, Origin};
use crate::method::Method;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};

/// Long enough to read two lines twice.
const WARNING_TIME: Duration = Duration::from_secs(8);
/// More neighbours than this are only counted.
const MAX_NAMED: usize = 3;
/// In points.
const ICON_SIZE: f32 = 18.0;
const INSET: f32 = 12.0;

#[derive(Default)]
pub struct Notices {
    warning: Option<(String, Instant)>,
}

impl Notices {
    /// Shows a message for a few seconds.
    pub fn warn(&mut self, text: impl Into<String>) {
        self.warning = Some((text.into(), Instant::now() + WARNING_TIME));
    }

    /// For a small picture, which is covered only when something has gone wrong.
    pub fn show_unless_routine(&mut self, ui: &mut Ui, area: Rect, feed: &Feed) {
        let state = feed.state();
        if self.warning.is_some() || state.fault.is_some() || state.overlay.spines.setback.is_some() {
            self.show(ui, area, feed, false);
        }
    }

    /// Only the message that stays for a few seconds.
    pub fn show_warning(&mut self, ui: &mut Ui) {
        self.warning.take_if(|warning| warning.1 <= Instant::now());
        if let Some((text, until)) = &self.warning {
            warning(ui, text, None);
            ui.ctx().request_repaint_after(until.saturating_duration_since(Instant::now()));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, area: Rect, feed: &Feed, is_checking: bool) {
        let ui = &mut over(ui, area);
        if is_checking {
            badge(ui, "CHECK ONLY", "Scans are not stored");
        }
        let state = feed.state();
        if let Some(fault) = &state.fault {
            warning(ui, &fault.to_string(), None);
        }
        if feed.is_unread_picture() {
            let text = "No barcode was read in this picture. Check Formats, or see why in the Inspector.";
            warning(ui, text, None);
        }
        match feed.origin() {
            Origin::Real => {}
            Origin::Demo => badge(ui, "DEMO", "Drawn books, read by the real scanner and not stored"),
            Origin::StandIn => badge(ui, "DEMO", "Drawn books, until the camera is ready"),
        }
        let method = feed.scan_settings().config.method;
        if method != Method::Auto {
            badge(ui, &method.to_string().to_uppercase(), "A classic method, which reads far less than auto");
        }
        if state.paused {
            badge(ui, "PAUSED", "Press Space to go on");
        }
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            badge(ui, "DROP", "to scan this file");
        }
        if !state.overlay.missed.is_empty() && warning(ui, &describe(&state.overlay.missed), Some("Dismiss"))
        {
            feed.dismiss_missed();
        }
        if let Some(setback) = &state.overlay.spines.setback {
            warning(ui, &setback.to_string(), None);
        }
        self.show_warning(ui);
        choices::show(ui, feed);
    }
}

fn badge(ui: &mut Ui, word: &str, explanation: &str) {
    theme::card().show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.label(RichText::new(word).monospace().color(theme::ACCENT));
            ui.label(explanation);
        });
    });
}

fn warning(ui: &mut Ui, text: &str, button: Option<&str>) -> bool {
    card(ui, Icon::Warning, Tone::Warning, text, button)
}

/// One message. Returns whether its button was clicked.
pub fn card(ui: &mut Ui, icon: Icon, tone: Tone, text: &str, button: Option<&str>) -> bool {
    let row = |ui: &mut Ui| {
        icon.show(ui, ICON_SIZE, tone);
        let clicked = button.is_some_and(|button| ui.button(button).clicked());
        ui.add(Label::new(theme::one_line(text)).selectable(true).wrap());
        clicked
    };
    theme::card().show(ui, |ui| ui.horizontal(row).inner).inner
}

/// The room for messages over a picture.
pub fn over(ui: &mut Ui, picture: Rect) -> Ui {
    ui.new_child(UiBuilder::new().max_rect(picture.shrink(INSET)))
}

fn describe(missed: &[Missed]) -> String {
    let names: Vec<_> = missed.iter().take(MAX_NAMED).map(|label| label.beside.as_str()).collect();
    let more = if missed.len() > MAX_NAMED { " and others" } else { "" };
    match missed.len() {
        1 => format!("Go back: the label next to {} was not read.", names[0]),
        count => format!("Go back: {count} labels were not read, next to {}{more}.", names.join(", ")),
    }
}
