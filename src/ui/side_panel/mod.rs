//! The side panel: the open list, and on shelves the inventory. Each part is a struct that owns its state.

mod entry;
mod export;
mod find;
mod flash;
pub mod imports;
mod inventory;
mod list_menu;
mod lookup;
mod picks;
mod preferences;
mod rows;
mod scans;
mod settings;
mod small_window;
mod spines;
#[cfg(test)]
mod tests;
mod undo;
mod walks;

use std::path::PathBuf;

use eframe::egui::{Align, Context, Key, Layout, Panel, RichText, Ui};
pub use flash::Flash;
use image::RgbaImage;
pub use inventory::ShelfChoice;
pub use lookup::LookupService;
pub use preferences::Preferences;

use crate::desktop::OutputActions;
use crate::live::Feed;
use crate::session::{Command, Job, Session};
use crate::ui::widgets::covers::Covers;
use crate::ui::widgets::{at_right, take_shortcut};

/// What the panel shows on shelves. Among books it has only the scans.
#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Inventory,
    Walks,
    Scans,
}

/// What the command line asks for in this run.
pub struct Flags {
    pub actions: OutputActions,
    pub shelf: Option<ShelfChoice>,
    pub spines: bool,
    pub lookup: LookupService,
}

pub struct SidePanel {
    context: Context,
    pub covers: Covers,
    /// The last change that failed. It stays until it is dismissed.
    pub failure: Option<String>,
    tab: Tab,
    /// The list that was open at the end of the last run.
    last_list: String,
    list_menu: list_menu::ListMenu,
    export: export::ExportMenu,
    imports: imports::Imports,
    scans: scans::ScansTab,
    inventory: inventory::InventoryTab,
    pub spines: spines::SpineSwitch,
    entry: entry::CodeEntry,
    hands_free: settings::HandsFree,
    lookup: lookup::LookupSettings,
    pub small_window: small_window::SmallWindow,
}

impl SidePanel {
    pub fn new(context: &Context, stored: Preferences, flags: Flags, session: &mut Session) -> Self {
        let Flags { actions, shelf, spines, lookup } = flags;
        let flags = spines::Flags { spines, shelf_list: shelf.is_some() };
        let lookup = lookup::LookupSettings::new(&stored, lookup, session);
        Self {
            context: context.clone(),
            covers: Covers::default(),
            failure: None,
            tab: Tab::Inventory,
            last_list: stored.list,
            list_menu: Default::default(),
            export: Default::default(),
            imports: Default::default(),
            scans: Default::default(),
            inventory: inventory::InventoryTab::new(context, stored.shelf, shelf),
            spines: spines::SpineSwitch::new(stored.spines, flags, session),
            entry: Default::default(),
            hands_free: settings::HandsFree::new(stored.actions, actions, session),
            lookup,
            small_window: Default::default(),
        }
    }

    pub fn preferences(&self, session: &Session) -> Preferences {
        let is_saved = session.catalog().unsaved().is_none();
        Preferences {
            list: if is_saved { session.list().name() } else { &self.last_list }.to_owned(),
            actions: self.hands_free.remembered,
            shelf: self.inventory.remembered.clone(),
            lookup: self.lookup.is_on,
            lookup_offered: self.lookup.was_offered(),
            lookup_address: self.lookup.address.clone(),
            lookup_contact: self.lookup.contact.clone(),
            spines: self.spines.remembered,
            job: Some(session.job()),
        }
    }

    /// Takes in what other threads have done, and tells the feed what to read from now on.
    pub fn update(&mut self, feed: &mut Feed, session: &mut Session, is_between_rows: bool) {
        self.inventory.update(&self.context, session);
        self.export.update(session);
        self.imports.update(session);
        self.spines.steer(
            feed,
            session,
            self.inventory.index.as_ref(),
            is_between_rows || self.inventory.is_loading(),
        );
    }

    pub fn set_cover(&mut self, isbn: String, picture: RgbaImage) {
        self.covers.set(&self.context, isbn, Some(picture));
    }

    /// Call it before the widgets, so that a space in a typed code is no shortcut.
    pub fn take_keys(&mut self, ui: &Ui, session: &mut Session) {
        if self.scans.has_form() {
            return;
        }
        if take_shortcut(ui, Key::F) {
            self.go_to_search(ui, session);
        }
        if session.job() == Job::Books && take_shortcut(ui, Key::K) {
            session.send(Command::CheckOnly(!session.is_checking()));
        }
        for text in self.entry.take_keys(ui, !self.small_window.is_on()) {
            session.send(Command::Type(text));
        }
    }

    fn go_to_search(&mut self, ui: &Ui, session: &Session) {
        if self.small_window.is_on() {
            self.small_window.set(ui, false);
        }
        let has_find =
            self.tab == Tab::Inventory && session.inventory().is_some() && session.wanted().is_none();
        if session.job() == Job::Shelves && !(has_find && session.picks().is_none()) {
            self.tab = Tab::Scans;
        }
        self.scans.listing.query.clear();
        ui.memory_mut(|memory| memory.request_focus(rows::search_id()));
    }

    /// Whether the list fills the window.
    pub fn is_table(&self, session: &Session) -> bool {
        self.scans.is_table && session.job() == Job::Books
    }

    pub fn choose_shelf_list(&mut self, path: PathBuf) {
        self.tab = Tab::Inventory;
        self.inventory.choose(&self.context, path);
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal(|ui| {
            at_right(ui, |ui| {
                self.export.show(ui, session);
                let layout = Layout::left_to_right(Align::Center);
                if ui.with_layout(layout, |ui| self.list_menu.show(ui, session, &mut self.imports)).inner {
                    self.scans.ask_to_empty();
                }
            });
        });
        self.list_menu.show_naming(ui, session);
        if session.job() == Job::Shelves {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                ui.spacing_mut().button_padding.x = 6.0;
                let first = if session.picks().is_some() { "Picks" } else { "Inventory" };
                for (tab, name) in [(Tab::Inventory, first), (Tab::Walks, "Walks"), (Tab::Scans, "Scans")] {
                    ui.selectable_value(&mut self.tab, tab, name);
                }
                at_right(ui, |ui| self.spines.show(ui, session));
            });
        }
        ui.separator();
        if let Some(error) = session.catalog().unsaved() {
            let advice = RichText::new("Export them before you close the window.").small().strong();
            rows::warning(ui, &format!("Scans are not being saved. {error}"), |ui| ui.label(advice));
        }
        self.failure.take_if(|text| rows::warning(ui, text, |ui| ui.button("Dismiss").clicked()));
        self.export.show_outcome(ui);
        if session.job() == Job::Books && self.lookup.show_offer(ui, session) {
            self.covers.forget();
        }
        self.scans.show_form(ui, session);
        Panel::bottom("entry").frame(rows::footer()).resizable(false).show(ui, |ui| self.entry.show(ui));
        undo::show(ui, session);
        match if session.job() == Job::Books { Tab::Scans } else { self.tab } {
            Tab::Inventory if session.picks().is_some() => picks::show(ui, session),
            Tab::Inventory => self.inventory.show(ui, session),
            Tab::Walks => walks::show(ui, session),
            Tab::Scans => self.scans.show(ui, session, &mut self.covers),
        }
    }

    /// The panel's part of the Settings menu.
    pub fn show_settings(&mut self, ui: &mut Ui, session: &mut Session) {
        self.hands_free.show(ui, session);
        self.small_window.show_button(ui);
        // While it is on, it can be turned off from anywhere.
        if session.job() == Job::Books || self.lookup.is_on {
            ui.separator();
            if self.lookup.show(ui, session) {
                self.covers.forget();
            }
        }
    }

    /// Takes the place of the toolbar and the panel in the small window.
    pub fn show_small_bar(&mut self, ui: &mut Ui, session: &Session) {
        self.small_window.show_bar(ui, session, self.failure.is_some());
    }
}
