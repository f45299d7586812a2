//! The inspector's own row of controls: the reader and its method, the number of views, the way back through
//! the frames, and saving.

use clap::ValueEnum;
use eframe::egui::{Align, Button, ComboBox, Key, Label, Layout, Rect, RichText, Slider, Ui};

use super::pane::{Pane, Reader};
use super::{Inspector, heading};
use crate::inspect::{self, Wishes};
use crate::live::{Feed, Stats};
use crate::method::Method;
use crate::source::Kind;
use crate::ui::preview::notices;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::Tone;
use crate::ui::widgets::{at_right, take_bare_key};

/// In points. In a narrower window the frame controls take a second row.
const ONE_ROW: f32 = 1140.0;
/// In points: fixed, so that the controls stay put as the text changes.
const AGE_WIDTH: f32 = 84.0;
const TIMELINE_WIDTH: f32 = 110.0;
const MOST_PANES: usize = 4;

impl Inspector {
    pub(super) fn show_bar(&mut self, ui: &mut Ui, feed: &mut Feed) {
        let is_wide = ui.available_width() >= ONE_ROW;
        ui.horizontal(|ui| {
            self.show_choices(ui);
            at_right(ui, |ui| {
                self.show_save(ui);
                if is_wide {
                    self.show_timeline(ui, feed);
                }
                show_speed(ui, feed);
            });
        });
        if !is_wide && feed.spec().kind() != Kind::Still {
            ui.horizontal(|ui| at_right(ui, |ui| self.show_timeline(ui, feed)));
        }
    }

    fn show_choices(&mut self, ui: &mut Ui) {
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (reader, name) in
                [(Reader::Barcodes, "Barcodes"), (Reader::Spines, "Spines"), (Reader::Print, "Print")]
            {
                ui.selectable_value(&mut self.reader, reader, name);
            }
        });
        if self.reader == Reader::Barcodes {
            let label = ui.label(heading("Method"));
            let menu = ComboBox::from_id_salt("method")
                .selected_text(self.config.method.to_string())
                .show_ui(ui, |ui| {
                    for &method in Method::value_variants() {
                        let choice = ui.selectable_value(&mut self.config.method, method, method.to_string());
                        if choice.on_hover_text(method.reads()).clicked() {
                            self.selection.change_method();
                        }
                    }
                });
            menu.response.labelled_by(label.id);
        }
        ui.label(heading("Views"));
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 8.0;
            for count in 1..=MOST_PANES {
                if ui.selectable_label(self.panes.len() == count, count.to_string()).clicked() {
                    self.panes.resize(count, Pane::default());
                    self.active = count - 1;
                }
            }
        });
    }

    /// From right to left. Any step back freezes the feed.
    fn show_timeline(&mut self, ui: &mut Ui, feed: &mut Feed) {
        if feed.spec().kind() == Kind::Still {
            return;
        }
        let (before, most) = (self.player.steps_back(), self.player.most_steps_back());
        let (paused, ended) = (feed.state().paused, feed.state().ended);
        let age = match before {
            0 if paused || ended => "last frame".to_owned(),
            0 => "live".to_owned(),
            _ => format!("{:.2} s back", self.player.age().as_secs_f32()),
        };
        let left_aligned = Layout::left_to_right(Align::Center);
        ui.allocate_ui_with_layout([AGE_WIDTH, ui.available_height()].into(), left_aligned, |ui| {
            ui.set_min_width(AGE_WIDTH);
            ui.weak(age);
        });

        let step = |ui: &mut Ui, text, key: Key, enabled| {
            let pressed = take_bare_key(ui, key);
            let help = format!("One frame ({} arrow)", key.name());
            usize::from(ui.add_enabled(enabled, Button::new(text)).on_hover_text(help).clicked() || pressed)
        };
        let mut frame = most - before + step(ui, "Next", Key::ArrowRight, before > 0);
        ui.spacing_mut().slider_width = TIMELINE_WIDTH;
        // A full slider while the first frame is the only one.
        let mut position = frame + 1;
        ui.add_enabled(
            most > 0,
            Slider::new(&mut position, usize::from(most > 0)..=most + 1).show_value(false),
        )
        .on_hover_text("The last couple of seconds");
        frame = position.saturating_sub(1 + step(ui, "Back", Key::ArrowLeft, before < most));
        self.player.step_to(most.saturating_sub(frame));

        if self.player.steps_back() > before && !paused && !ended {
            feed.set_paused(true);
        }
    }

    fn show_save(&mut self, ui: &mut Ui) {
        if let Some(outcome) = self.saving.take() {
            let saved = outcome.map(|folder| format!("Saved in {}", folder.display()));
            self.message = Some(saved.map_err(|error| format!("Not saved: {error}")));
        }
        let snapshot = self.drawn.clone().filter(|_| !self.saving.is_busy());
        let help = format!("Save this frame with its stages, in a new folder in {}", self.saves.display());
        let button = ui.add_enabled(snapshot.is_some(), Icon::Folder.button("Save")).on_hover_text(help);
        if let Some(snapshot) = snapshot.filter(|_| button.clicked()) {
            let chosen = self.selection.region(&snapshot).map(|(index, _)| index).zip(self.selection.probe);
            let (parent, on_screen, read) =
                (self.saves.clone(), self.wishes(), Wishes::of(&snapshot.settings));
            let wishes = Wishes {
                diagnosis: true,
                spines: on_screen.spines || read.spines,
                print: on_screen.print || read.print,
                ..on_screen
            };
            self.saving.start(ui.ctx(), move || {
                let snapshot = snapshot.again(snapshot.settings.clone(), wishes)?;
                let folder = inspect::new_folder(&parent, &snapshot);
                inspect::save(&snapshot, &folder, chosen, &[])
                    .map(|_| folder)
                    .map_err(|error| error.to_string())
            });
        }
    }

    /// Over the top of the picture, so that nothing moves when it comes and goes.
    pub(super) fn show_message(&mut self, ui: &mut Ui, area: Rect) {
        let (icon, tone, text) = match &self.message {
            None => return,
            Some(Ok(text)) => (Icon::Tick, Tone::Accent, text),
            Some(Err(text)) => (Icon::Warning, Tone::Warning, text),
        };
        if notices::card(&mut notices::over(ui, area), icon, tone, text, Some("Dismiss")) {
            self.message = None;
        }
    }
}

fn show_speed(ui: &mut Ui, feed: &Feed) {
    let state = feed.state();
    let Stats { rate, decode_time, skipped, .. } = state.stats;
    let is_running = !state.paused && !state.ended && (state.fault.is_none() || state.source.is_none());
    let rate = rate.filter(|_| is_running).map(|rate| format!("{rate:.0} fps  ·  ")).unwrap_or_default();
    let text = format!("{rate}decode {:.1} ms", decode_time.as_secs_f32() * 1000.0);
    ui.add(Label::new(RichText::new(text).small().weak()).truncate())
        .on_hover_text(format!("Measured over the last second. So far {skipped} frames went unscanned."));
}
