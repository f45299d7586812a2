//! The hands-free and look-up settings, and what the panel remembers from one run to the next.

use eframe::egui::{Context, RichText, Ui};
use serde::{Deserialize, Serialize};

use super::inventory::ShelfChoice;
use super::lists::Lists;
use super::rows;
use crate::catalog::lookup::OPEN_LIBRARY;
use crate::desktop::{EndKey, OutputActions};
use crate::record::Recorder;

const KEY: &str = "catalog";

/// Stored by field name: a field may be added, but never renamed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The list that was open last.
    pub list: String,
    #[serde(rename = "habits")]
    pub actions: OutputActions,
    pub shelf: Option<ShelfChoice>,
    pub lookup: bool,
    /// Empty for Open Library.
    pub lookup_address: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub lookup_contact: String,
    /// The switch for spine labels, once the user has set it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spines: Option<bool>,
}

impl Default for Preferences {
    fn default() -> Self {
        let actions = OutputActions { beep: true, ..OutputActions::default() };
        Self {
            list: String::new(),
            actions,
            shelf: None,
            lookup: false,
            lookup_address: String::new(),
            lookup_contact: String::new(),
            spines: None,
        }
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

/// Beeping, copying and typing.
pub struct HandsFree {
    pub recorder: Recorder,
    /// What the user chose in the window. Flags add to it for one run.
    pub remembered: OutputActions,
}

impl HandsFree {
    pub fn new(remembered: OutputActions, flags: OutputActions, lists: &mut Lists) -> Self {
        let mut this = Self { recorder: Recorder::default(), remembered };
        this.apply(flags.or(remembered), lists);
        this
    }

    pub fn show(&mut self, ui: &mut Ui, lists: &mut Lists) {
        let (before, mut actions) = (self.recorder.actions, self.recorder.actions);
        if ui.checkbox(&mut actions.beep, "Beep").changed() {
            self.remembered.beep = actions.beep;
        }
        if ui.checkbox(&mut actions.copy, "Copy each scan to the clipboard").changed() {
            self.remembered.copy = actions.copy;
        }
        let mut types = actions.typing.is_some();
        if ui.checkbox(&mut types, "Type each scan into other programs").changed() {
            actions.typing = types.then_some(EndKey::Enter);
        }
        if let Some(end) = &mut actions.typing {
            ui.horizontal(|ui| {
                ui.weak("and then");
                ui.selectable_value(end, EndKey::Enter, "Enter");
                ui.selectable_value(end, EndKey::Tab, "Tab");
                ui.selectable_value(end, EndKey::None, "nothing");
            });
        }
        if actions.typing != before.typing {
            self.remembered.typing = actions.typing;
        }
        if actions != before {
            self.apply(actions, lists);
        }
    }

    /// Switches the actions on one by one. One that the desktop refuses stays off, and the reason is shown.
    fn apply(&mut self, OutputActions { beep, copy, typing }: OutputActions, lists: &mut Lists) {
        self.recorder.actions = OutputActions { beep, ..OutputActions::default() };
        if let Err(error) = self.recorder.set_actions(OutputActions { copy, ..self.recorder.actions }) {
            self.remembered.copy = false;
            lists.fail(error);
        }
        if let Err(error) = self.recorder.set_actions(OutputActions { typing, ..self.recorder.actions }) {
            self.remembered.typing = None;
            lists.fail(error);
        }
    }
}

/// Whether titles and covers are fetched, and from where.
pub struct LookupSettings {
    pub is_on: bool,
    pub address: String,
    /// Where the service can reach the user.
    pub contact: String,
}

impl LookupSettings {
    pub fn new(context: &Context, is_on: bool, address: String, contact: String, lists: &mut Lists) -> Self {
        let mut this = Self { is_on, address, contact };
        this.apply(context, lists);
        this
    }

    /// Returns whether look-up was switched on or off.
    pub fn show(&mut self, ui: &mut Ui, lists: &mut Lists) -> bool {
        let changed = ui.checkbox(&mut self.is_on, "Look up titles and covers").changed();
        if changed {
            self.apply(ui.ctx(), lists);
        }
        ui.label(RichText::new("This sends the list's ISBNs to:").small().weak());
        // Fixed while look-up runs, so that nothing is sent to half an address.
        ui.add_enabled(!self.is_on, rows::field(&mut self.address, OPEN_LIBRARY));
        ui.add_enabled(
            !self.is_on,
            rows::field(&mut self.contact, "Your e-mail address, for the service (optional)"),
        );
        changed
    }

    fn apply(&mut self, context: &Context, lists: &mut Lists) {
        lists.catalog.stop_lookup();
        let address = Some(self.address.trim()).filter(|address| !address.is_empty()).unwrap_or(OPEN_LIBRARY);
        let context = context.clone();
        if self.is_on
            && let Err(error) =
                lists.catalog.start_lookup(address, &self.contact, move || context.request_repaint())
        {
            self.is_on = false;
            lists.fail(error);
        }
    }
}
