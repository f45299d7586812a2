//! The inventory panel: the shelf list, what is found, and what is still missing.

mod columns;
mod coverage;
mod progress;
mod scope;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::{Button, Context, RichText, ScrollArea, Ui};
use serde::{Deserialize, Serialize};

use super::find::Find;
use super::rows;
use crate::inventory::shelf_list::{Field, ShelfError, ShelfList, ShelfOptions};
use crate::inventory::{Inventory, Scope};
use crate::session::{Command, Session};
use crate::spine::CallNumberIndex;
use crate::ui::widgets::background::Background;
use crate::ui::widgets::dialog::Dialog;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::{theme, with_buttons};

/// A dropped file with one of these endings is a shelf list, and not a picture.
const SHELF_LIST_ENDINGS: [&str; 15] = [
    "csv", "tsv", "txt", "tab", "psv", "xlsx", "xlsm", "xls", "ods", "fods", "mrc", "marc", "mrk", "xml",
    "marcxml",
];

/// A shelf list, how to read it, and which part to check. Stored by field name: a field may be added, but never
/// renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ShelfChoice {
    path: PathBuf,
    /// The scope's. It is stored apart, as it was before there were scopes.
    location: Option<String>,
    #[serde(rename = "layout")]
    options: ShelfOptions,
    #[serde(skip_serializing_if = "Option::is_none")]
    scope: Option<Scope>,
}

impl ShelfChoice {
    pub fn new(path: PathBuf, options: ShelfOptions, scope: Scope) -> Self {
        let rest = Scope { location: None, ..scope };
        let rest = Some(rest).filter(|rest| *rest != walked());
        Self { path, location: scope.location, options, scope: rest }
    }

    pub fn has_ending(path: &Path) -> bool {
        let ending = path.extension().unwrap_or_default();
        SHELF_LIST_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
    }

    fn scope(&self) -> Scope {
        Scope { location: self.location.clone(), ..self.scope.clone().unwrap_or_else(walked) }
    }

    fn name(&self) -> String {
        theme::one_line(&self.path.file_name().unwrap_or_default().to_string_lossy())
    }
}

/// The window's scope, until the user chooses another.
fn walked() -> Scope {
    Scope { walked: true, ..Scope::default() }
}

/// A shelf list that is ready for spine labels.
type Indexed = (ShelfList, Option<Arc<CallNumberIndex>>);

fn indexed(shelf: ShelfList) -> Indexed {
    shelf.index_call_numbers();
    let index = shelf.call_numbers().next().map(|_| Arc::new(CallNumberIndex::new(shelf.call_numbers())));
    (shelf, index)
}

#[derive(Default)]
pub struct InventoryTab {
    /// The shelf list that the user picked in the window, which is loaded again in the next run.
    pub remembered: Option<ShelfChoice>,
    find: Find,
    pub dialog: Dialog,
    /// The shelf list's call numbers, if it has any.
    pub index: Option<Arc<CallNumberIndex>>,
    loading: Background<(ShelfChoice, Result<Indexed, ShelfError>)>,
    /// That of the running inventory.
    choice: ShelfChoice,
    /// A file that waits for the user to name a column, with a row of its cells.
    question: Option<(ShelfChoice, Field, Vec<String>)>,
    /// The shelf list's warnings, until they are dismissed.
    doubts: Vec<String>,
    shows_columns: bool,
    scope: scope::ScopePicker,
    progress: progress::Progress,
}

impl InventoryTab {
    /// Starts to load the shelf list that the flags name, or else the remembered one.
    pub fn new(context: &Context, remembered: Option<ShelfChoice>, flags: Option<ShelfChoice>) -> Self {
        let mut tab = Self { remembered: remembered.clone(), ..Self::default() };
        if let Some(choice) = flags.or(remembered) {
            tab.load(context, choice);
        }
        tab
    }

    pub fn is_loading(&self) -> bool {
        self.loading.is_busy()
    }

    /// Loads a shelf list that the user picked in the window, and remembers it.
    pub fn choose(&mut self, context: &Context, path: PathBuf) {
        let choice = ShelfChoice { path, ..ShelfChoice::default() };
        self.remembered = Some(choice.clone());
        self.load(context, choice);
    }

    fn load(&mut self, context: &Context, choice: ShelfChoice) {
        self.loading = Background::default();
        self.question = None;
        self.loading.start(context, move || {
            let shelf = ShelfList::open(&choice.path, &choice.options, &choice.scope().places());
            (choice, shelf.map(indexed))
        });
    }

    /// Takes in the file that was picked, and the shelf list that has been read.
    pub fn update(&mut self, context: &Context, session: &mut Session) {
        match self.dialog.take() {
            Some(Ok(path)) => self.choose(context, path),
            Some(Err(none)) => session.fail(format!("{none} Or drop the shelf list on the window.")),
            None => {}
        }
        match self.loading.take() {
            Some((choice, Ok((shelf, index)))) => {
                self.index = index;
                let (shelf, scope) = (Arc::new(shelf), choice.scope());
                self.choice = choice;
                self.doubts = shelf.warnings.lines().collect();
                self.find = Find::default();
                session.send(Command::Find(None));
                if !self.start(session, &shelf, scope) {
                    self.start(session, &shelf, walked());
                }
                self.scope = scope::ScopePicker::new(&self.choice.scope());
            }
            Some((choice, Err(error))) => {
                self.remembered.take_if(|remembered| *remembered == choice);
                match error.column_in_doubt() {
                    Some((field, cells)) => self.question = Some((choice, field, cells.to_vec())),
                    None => session.fail(format!("{}: {error}", choice.name())),
                }
            }
            None => {}
        }
    }

    /// Checks this part of the shelf list from now on. Returns false, with a message, if it has no such part.
    fn start(&mut self, session: &mut Session, shelf: &Arc<ShelfList>, scope: Scope) -> bool {
        let Ok(inventory) = Inventory::new(shelf.clone(), scope.clone()).map_err(|error| session.fail(error))
        else {
            return false;
        };
        session.send(Command::TakeStock(Some(inventory.into())));
        self.choice = ShelfChoice::new(self.choice.path.clone(), self.choice.options.clone(), scope);
        if let Some(remembered) = self.remembered.as_mut().filter(|kept| kept.path == self.choice.path) {
            *remembered = self.choice.clone();
        }
        true
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if self.is_loading() {
            return rows::empty(ui, "Reading the shelf list…");
        }
        self.show_question(ui);
        if session.stocktake().is_some() && self.show_name(ui) {
            *self = Self::default();
            session.send(Command::TakeStock(None));
            session.send(Command::Find(None));
        }
        let Some(inventory) = session.inventory() else {
            self.show_invitation(ui);
            return self.find.show(ui, session);
        };
        if self.shows_columns {
            return self.show_columns(ui, inventory);
        }
        if let Some(scope) = self.scope.show(ui, inventory) {
            let shelf = inventory.shelf().clone();
            self.start(session, &shelf, scope);
        }
        if !self.doubts.is_empty() && show_doubts(ui, &self.doubts) {
            self.doubts.clear();
        }
        self.offer_better_column(ui, session);
        self.progress.show(ui, session, &mut self.find);
    }

    fn offer_better_column(&mut self, ui: &mut Ui, session: &Session) {
        let Some(stocktake) = session.stocktake() else { return };
        let Some(better) = &stocktake.better_column else { return };
        let is_taken = rows::warning(ui, "Few scans are among this list's barcodes.", |ui| {
            ui.label(theme::aside(&format!("{better}.")));
            ui.button("Take that column").clicked()
        });
        if is_taken {
            let mut choice = self.choice.clone();
            choice
                .options
                .choose(Field::Barcode, Some(stocktake.inventory().shelf().columns.choice(better.index)));
            self.load(ui.ctx(), choice);
        }
    }

    fn show_invitation(&mut self, ui: &mut Ui) {
        rows::card(ui, |ui| {
            ui.label("Check a shelf");
            // winit has no file drop under Wayland.
            let or_drop = if crate::desktop::is_wayland() { "" } else { ", or drop it here" };
            let how = format!(
                "Load your library system's export (CSV, a workbook or MARC){or_drop}. Then walk along the labels \
                to see what is missing or misplaced."
            );
            ui.label(RichText::new(how).small().weak());
            if ui.add(Icon::Folder.button("Load a shelf list…")).clicked() {
                self.dialog.open(ui.ctx(), "Load a shelf list", "Shelf lists", &SHELF_LIST_ENDINGS);
            }
        });
    }

    fn show_question(&mut self, ui: &mut Ui) {
        let Some((choice, field, cells)) = &self.question else { return };
        if let Some(column) = columns::show_question(ui, *field, cells) {
            let mut choice = choice.clone();
            choice.options.choose(*field, Some((column + 1).to_string()));
            self.remembered = Some(choice.clone());
            self.load(ui.ctx(), choice);
        }
    }

    /// The shelf list's name, and its buttons. Returns whether the user has closed it.
    fn show_name(&mut self, ui: &mut Ui) -> bool {
        let buttons = |ui: &mut Ui| {
            let close = ui.add(Button::new(RichText::new("Close").weak()).frame_when_inactive(false));
            let columns = ui.toggle_value(&mut self.shows_columns, "Columns");
            columns.on_hover_text("See or change how the file is read.");
            close.on_hover_text("End the inventory. The scans stay in the list.").clicked()
        };
        with_buttons(ui, |ui| _ = ui.label(theme::aside(&self.choice.name())), buttons)
    }

    fn show_columns(&mut self, ui: &mut Ui, inventory: &Inventory) {
        let (before, mut options, mut scope) =
            (&self.choice.options, self.choice.options.clone(), self.choice.scope());
        columns::show(ui, inventory, &mut options);
        if options == *before {
            return;
        }
        // Another column has other names of places.
        for (field, place) in [(Field::Branch, &mut scope.branch), (Field::Location, &mut scope.location)] {
            place.take_if(|_| options.column(field) != before.column(field));
        }
        self.load(ui.ctx(), ShelfChoice::new(self.choice.path.clone(), options, scope));
    }
}

/// Returns whether they were dismissed.
fn show_doubts(ui: &mut Ui, doubts: &[String]) -> bool {
    rows::warning(ui, "In this shelf list:", |ui| {
        ScrollArea::vertical().max_height(70.0).show(ui, |ui| {
            for doubt in doubts {
                ui.label(theme::aside(doubt));
            }
        });
        ui.button("Got it").clicked()
    })
}
