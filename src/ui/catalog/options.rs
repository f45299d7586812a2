//! The hands-free and look-up options, the small window, and what is remembered of them.

use eframe::egui::{Align, Button, Label, Layout, RichText, Ui, Vec2, ViewportCommand, WindowLevel, vec2};
use serde::{Deserialize, Serialize};

use super::{Catalog, ShelfChoice, rows};
use crate::catalog::lookup::OPEN_LIBRARY;
use crate::desktop::{EndKey, Habits};
use crate::ui::toolbar::settings_menu;
use crate::ui::{MIN_SIZE, theme};

const KEY: &str = "catalog";
/// In points: room for the preview, and for an ISBN in large type.
const SMALL_SIZE: Vec2 = vec2(420.0, 370.0);

/// Stored by field name: a field may be added, but never renamed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The list that was open last.
    pub list: String,
    pub habits: Habits,
    pub shelf: Option<ShelfChoice>,
    pub lookup: bool,
    /// Empty for Open Library.
    pub lookup_address: String,
}

impl Default for Preferences {
    fn default() -> Self {
        // Tests run in silence.
        let habits = Habits { beep: !cfg!(test), ..Habits::default() };
        Self { list: String::new(), habits, shelf: None, lookup: false, lookup_address: String::new() }
    }
}

impl Preferences {
    pub fn load(storage: Option<&dyn eframe::Storage>) -> Self {
        storage.and_then(|storage| eframe::get_value(storage, KEY)).unwrap_or_default()
    }

    pub fn save(&self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, KEY, self);
    }
}

impl Catalog {
    pub(super) fn show_options_menu(&mut self, ui: &mut Ui) {
        settings_menu(ui, Button::new(RichText::new("Options").weak()).frame_when_inactive(false), |ui| {
            ui.set_width(300.0);
            self.show_habits(ui);
            if ui.button("Small window, always on top").clicked() {
                self.set_small(true);
                ui.close();
            }
            ui.separator();
            self.show_lookup(ui);
        });
    }

    fn show_habits(&mut self, ui: &mut Ui) {
        let (habits, kept) = (&mut self.habits, &mut self.preferences.habits);
        let before = *habits;
        if ui.checkbox(&mut habits.beep, "Beep").changed() {
            kept.beep = habits.beep;
        }
        if ui.checkbox(&mut habits.copy, "Copy each scan to the clipboard").changed() {
            kept.copy = habits.copy;
        }
        let mut types = habits.typing.is_some();
        if ui.checkbox(&mut types, "Type each scan into other programs").changed() {
            habits.typing = types.then_some(EndKey::Enter);
        }
        if let Some(end) = &mut habits.typing {
            ui.horizontal(|ui| {
                ui.weak("and then");
                for (key, name) in [(EndKey::Enter, "Enter"), (EndKey::Tab, "Tab"), (EndKey::None, "nothing")]
                {
                    ui.selectable_value(end, key, name);
                }
            });
        }
        if habits.typing != before.typing {
            kept.typing = habits.typing;
        }
        if *habits != before {
            self.apply_habits();
        }
    }

    /// What the desktop refuses is switched off again, with the reason.
    pub(super) fn apply_habits(&mut self) {
        let Habits { copy, typing, .. } = self.habits;
        if let Err(error) = self.desktop.prepare(Habits { copy, ..Habits::default() }) {
            (self.habits.copy, self.preferences.habits.copy) = (false, false);
            self.fail(error.to_string());
        }
        if let Err(error) = self.desktop.prepare(Habits { typing, ..Habits::default() }) {
            (self.habits.typing, self.preferences.habits.typing) = (None, None);
            self.fail(error.to_string());
        }
    }

    fn show_lookup(&mut self, ui: &mut Ui) {
        if ui.checkbox(&mut self.preferences.lookup, "Look up titles and covers").changed() {
            self.apply_lookup();
        }
        ui.label(RichText::new("This sends the list's ISBNs to:").small().weak());
        // Fixed while look-up runs, so that nothing is sent to half an address.
        let address = rows::field(&mut self.preferences.lookup_address, OPEN_LIBRARY);
        ui.add_enabled(!self.preferences.lookup, address);
    }

    pub(super) fn apply_lookup(&mut self) {
        self.bench.stop_lookup();
        self.scans.forget_covers();
        if !self.preferences.lookup {
            return;
        }
        let address = Some(self.preferences.lookup_address.trim()).filter(|address| !address.is_empty());
        let context = self.context.clone();
        if let Err(error) =
            self.bench.start_lookup(address.unwrap_or(OPEN_LIBRARY), move || context.request_repaint())
        {
            self.preferences.lookup = false;
            self.fail(error.to_string());
        }
    }

    /// Whether the window is small and on top, with `show_small_bar` in place of its toolbar and panel.
    pub fn is_small(&self) -> bool {
        self.full_size.is_some()
    }

    fn set_small(&mut self, small: bool) {
        let (level, least, size) = if small {
            self.full_size = Some(self.context.content_rect().size());
            (WindowLevel::AlwaysOnTop, SMALL_SIZE * 0.8, SMALL_SIZE)
        } else {
            (WindowLevel::Normal, MIN_SIZE.into(), self.full_size.take().unwrap_or(MIN_SIZE.into()))
        };
        use ViewportCommand::{InnerSize, Maximized, MinInnerSize, WindowLevel as Level};
        for command in [Maximized(false), Level(level), MinInnerSize(least), InnerSize(size)] {
            self.context.send_viewport_cmd(command);
        }
    }

    pub fn show_small_bar(&mut self, ui: &mut Ui) {
        let text = if self.failure.is_some() || self.bench.unsaved().is_some() {
            RichText::new("A problem: see the full window").color(theme::WARNING)
        } else {
            let doing = [(self.habits.typing.is_some(), " · typing"), (self.habits.copy, " · copying")];
            let doing: String = doing.iter().filter(|habit| habit.0).map(|habit| habit.1).collect();
            RichText::new(format!("{} ({}){doing}", self.shown().name(), self.shown().scans().len())).weak()
        };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Full window").clicked() {
                    self.set_small(false);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(text).truncate())
                });
            });
        });
    }
}
