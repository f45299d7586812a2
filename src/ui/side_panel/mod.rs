//! The side panel, and what the window does with each scan: lists, hands-free output and inventory.
//!
//! Each part is a struct that owns its state. What the parts share is in [`Lists`].

pub mod captions;
mod entry;
mod export;
mod find;
mod flash;
mod inventory;
mod list_menu;
mod lists;
mod rows;
mod scans;
mod settings;
mod small_window;
mod spines;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use captions::Facts;
use crossbeam_channel::Sender;
use eframe::egui::{Align, Context, Layout, Panel, RichText, Ui};
pub use inventory::ShelfChoice;
use lists::Lists;
use settings::Preferences;

use super::preview::Annotator;
use super::preview::overlay::Caption;
use super::preview::readout::LastScan;
use super::widgets::theme;
use crate::barcode::Barcode;
use crate::catalog::inventory::Inventory;
use crate::catalog::store::{Store, StoreError};
use crate::catalog::text::excerpt;
use crate::catalog::{CatalogState, Code, OpenList, Spot};
use crate::desktop::{OutputActions, Signal};
use crate::live::{Origin, Session, Spine};
use crate::record::marks::ShelfMarks;
use crate::record::spine::SpineRecord;
use crate::track::SpineView;

/// What the command line says about lists. It holds for one run, and is not remembered.
pub struct Setup {
    pub store: Result<Store, StoreError>,
    pub list: Option<String>,
    pub actions: OutputActions,
    pub shelf: Option<ShelfChoice>,
    pub spines: bool,
    /// Takes each spine label's scan for stdout.
    pub announced_spines: Option<Sender<SpineRecord>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tab {
    Scans,
    Inventory,
}

pub struct SidePanel {
    context: Context,
    lists: Lists,
    /// The last code that was stored, and where it came from.
    last_scan: Option<(Code, Origin)>,
    /// For the window to show over the picture.
    notice: Option<String>,
    tab: Tab,
    list_menu: list_menu::ListMenu,
    export: export::ExportMenu,
    scans: scans::ScansTab,
    inventory: inventory::InventoryTab,
    spines: spines::SpineSwitch,
    entry: entry::CodeEntry,
    hands_free: settings::HandsFree,
    lookup: settings::LookupSettings,
    pub flash: flash::Flash,
    pub small_window: small_window::SmallWindow,
}

impl SidePanel {
    pub fn new(context: &Context, storage: Option<&dyn eframe::Storage>, setup: Setup) -> Self {
        let stored = Preferences::load(storage);
        let mut lists = Lists::new(CatalogState::open(setup.store, setup.list.as_deref(), &stored.list));
        let switch = if setup.spines { Some(true) } else { stored.spines.filter(|_| setup.shelf.is_none()) };
        let inventory = inventory::InventoryTab::new(context, stored.shelf, setup.shelf);
        Self {
            context: context.clone(),
            last_scan: None,
            notice: None,
            tab: if inventory.is_loading() { Tab::Inventory } else { Tab::Scans },
            list_menu: list_menu::ListMenu::new(stored.list),
            export: Default::default(),
            scans: Default::default(),
            inventory,
            spines: spines::SpineSwitch::new(switch, stored.spines, setup.announced_spines),
            entry: Default::default(),
            hands_free: settings::HandsFree::new(stored.actions, setup.actions, &mut lists),
            lookup: settings::LookupSettings::new(
                context,
                stored.lookup,
                stored.lookup_address,
                stored.lookup_contact,
                &mut lists,
            ),
            flash: Default::default(),
            small_window: Default::default(),
            lists,
        }
    }

    pub fn save(&self, storage: &mut dyn eframe::Storage) {
        let preferences = Preferences {
            list: self.list_menu.remembered(&self.lists).to_owned(),
            actions: self.hands_free.remembered,
            shelf: self.inventory.remembered.clone(),
            lookup: self.lookup.is_on,
            lookup_address: self.lookup.address.clone(),
            lookup_contact: self.lookup.contact.clone(),
            spines: self.spines.remembered,
        };
        preferences.save(storage);
    }

    /// Takes in what other threads and other running copies have done.
    pub fn update(&mut self, origin: Origin) {
        let lists = &mut self.lists;
        if std::mem::replace(&mut lists.origin, origin) != origin {
            lists.shows_demo = origin != Origin::Real;
        }
        // What cannot be read now is read at the next change, and a write reports its own failure.
        lists.catalog.edit(OpenList::refresh).ok();
        for (isbn, picture) in lists.catalog.take_events() {
            self.scans.set_cover(&self.context, isbn, Some(picture));
        }
        self.inventory.update(&self.context, lists);
        self.export.update(lists);
        if std::mem::take(&mut self.inventory.is_newly_chosen) {
            (self.spines.chosen, self.spines.remembered) = (self.spines.chosen.filter(|&is_on| is_on), None);
        }
    }

    /// Records the spine labels that the session has confirmed, and tells it what to read from now on.
    pub fn follow_spines(&mut self, session: &mut Session) {
        for (Spine { scan, unique_row }, origin) in session.take_spines() {
            let record = SpineRecord::new(scan, self.inventory_for(origin));
            let code = record.code(unique_row);
            if let Some(spot) = code.spot.filter(|_| code.is_unread() && origin == Origin::Real) {
                self.inventory.settle.likeliest.insert(spot, record.scan.label.likeliest.clone());
            }
            if self.record(code, origin) {
                self.spines.print(record, origin);
            }
        }
        self.spines.steer(session, &self.lists, self.inventory.index.as_ref(), self.inventory.is_loading());
    }

    fn inventory_for(&self, origin: Origin) -> Option<&Inventory> {
        if origin == Origin::Real { self.lists.inventory() } else { Some(&self.spines.demo_inventory) }
    }

    /// Stores a scan, and then copies, types and beeps. Unless this returns true, it must not be announced.
    pub fn record(&mut self, mut code: Code, origin: Origin) -> bool {
        let signal = if origin == Origin::Real {
            code = self.inventory.settle.claim(code, self.lists.inventory());
            self.record_real(&code)
        } else {
            Some(self.record_demo(&code, origin))
        };
        self.flash.start(&self.context, signal.unwrap_or(Signal::Problem));
        if signal.is_some() {
            self.last_scan = Some((code, origin));
        }
        signal.is_some()
    }

    /// Completes a stored scan with an add-on that was read later. Nothing is typed, and there is no beep.
    pub fn add_addon(&mut self, code: Code, origin: Origin) {
        let (lists, add) = (&mut self.lists, |list: &mut OpenList| list.add_addon(&code));
        match if origin == Origin::Real { lists.catalog.edit(add) } else { add(&mut lists.demo) } {
            Err(error) => lists.fail(format!("The add-on of {} was not saved. {error}", code.text)),
            Ok(()) => {
                if let Some((last, _)) = self.last_scan.as_mut().filter(|last| last.0.text == code.text) {
                    *last = code;
                }
            }
        }
    }

    fn record_demo(&mut self, code: &Code, origin: Origin) -> Signal {
        let copies = self.lists.demo.add(code).unwrap_or(1);
        // Nobody asked for the stand-in, and the demo loops: neither should beep without end.
        if origin == Origin::Demo && copies == 1 {
            self.hands_free.recorder.beep(Signal::New);
        }
        Signal::of_copies(copies)
    }

    fn record_real(&mut self, code: &Code) -> Option<Signal> {
        let has_focus = self.context.input(|input| input.viewport().focused == Some(true));
        let store = || -> Result<Signal, StoreError> {
            let mut signal = Signal::of_copies(self.lists.catalog.edit(|list| list.add(code))?);
            if code.is_spine {
                // Copies are the rule on a shelf, so none is signalled as a repeat.
                signal = if code.is_unread() { Signal::Problem } else { Signal::New };
            }
            let alarm = self.lists.catalog.stocktake().and_then(|stocktake| stocktake.alarm(code));
            if let Some(warning) = alarm.map(|entry| entry.advice()).or_else(|| code.isbn_warning()) {
                (self.notice, signal) = (Some(warning), Signal::Problem);
            }
            Ok(if self.inventory.find.sighted(code) { Signal::Wanted } else { signal })
        };
        let (signal, refusal) = (self.hands_free.recorder.record(code, has_focus, store))
            .map_err(|error| self.lists.fail(format!("{} was not saved. {error}", excerpt(&code.text))))
            .ok()?;
        self.notice = refusal.map(|refusal| refusal.to_string()).or(self.notice.take());
        Some(signal)
    }

    /// Records the codes that were typed. Call it before the widgets, so that a space in a code is no shortcut.
    pub fn take_keys(&mut self, ui: &Ui) {
        for code in self.entry.take_keys(ui, !self.small_window.is_on()) {
            // A typed code goes to the user's own list, even while the demo runs.
            self.lists.shows_demo = false;
            self.record(code, Origin::Real);
        }
    }

    /// Takes a dropped file if it is a shelf list, and otherwise gives it back.
    pub fn take_dropped(&mut self, path: PathBuf) -> Option<PathBuf> {
        if !inventory::is_shelf_list(&path) {
            return Some(path);
        }
        self.tab = Tab::Inventory;
        self.inventory.choose(&self.context, path);
        None
    }

    /// A message to show over the picture. The small window has no panel, so its failures go there too.
    pub fn take_notice(&mut self) -> Option<String> {
        let is_hidden = std::mem::take(&mut self.lists.is_new_failure) && self.small_window.is_on();
        if is_hidden { self.lists.failure.clone() } else { self.notice.take() }
    }

    pub fn last_scan(&self) -> Option<LastScan> {
        self.last_scan.as_ref().map(|(code, origin)| captions::of_scan(code, Facts::of(&self.lists, *origin)))
    }

    pub fn scan_count(&self) -> usize {
        self.lists.shown().scans().len()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let lists = &mut self.lists;
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.export.show(ui, lists);
                let menu =
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| self.list_menu.show(ui, lists));
                if menu.inner {
                    self.tab = Tab::Scans;
                }
            });
        });
        self.list_menu.show_naming(ui, lists);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.selectable_value(&mut self.tab, Tab::Scans, "Scans");
            ui.selectable_value(&mut self.tab, Tab::Inventory, "Inventory");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.spines.show(ui, lists.origin));
        });
        ui.separator();
        show_failures(ui, lists);
        self.export.show_outcome(ui);
        Panel::bottom("entry").frame(rows::footer()).resizable(false).show(ui, |ui| self.entry.show(ui));
        match self.tab {
            Tab::Scans => self.scans.show(ui, lists),
            Tab::Inventory => self.inventory.show(ui, lists),
        }
        if let Some(code) = self.inventory.settle.answer.take() {
            self.record(code, Origin::Real);
        }
    }

    /// The panel's part of the Settings menu.
    pub fn show_settings(&mut self, ui: &mut Ui) {
        self.hands_free.show(ui, &mut self.lists);
        self.small_window.show_button(ui);
        ui.separator();
        if self.lookup.show(ui, &mut self.lists) {
            self.scans.forget_covers();
        }
    }

    /// Takes the place of the toolbar and the panel in the small window.
    pub fn show_small_bar(&mut self, ui: &mut Ui) {
        self.small_window.show_bar(ui, &self.lists, self.hands_free.recorder.actions);
    }
}

impl Annotator for SidePanel {
    fn caption(&self, barcode: &Barcode) -> Caption {
        let caption = captions::of_box(barcode, Facts::of(&self.lists, self.lists.origin));
        captions::while_finding(caption, barcode, &self.inventory.find)
    }

    fn marks(&self, spines: &SpineView) -> ShelfMarks {
        ShelfMarks::of(spines, self.inventory_for(self.lists.origin), self.inventory.find.call_number())
    }

    fn pick_unread(&mut self, spot: Spot) {
        self.tab = Tab::Inventory;
        self.inventory.settle.begin(spot);
    }
}

fn show_failures(ui: &mut Ui, lists: &mut Lists) {
    if let Some(error) = lists.catalog.unsaved() {
        let advice = RichText::new("Export them before you close the window.").small().color(theme::WARNING);
        rows::warning(ui, &format!("Scans are not being saved. {error}"), |ui| ui.label(advice));
    }
    lists.failure.take_if(|text| rows::warning(ui, text, |ui| ui.button("Dismiss").clicked()));
}
