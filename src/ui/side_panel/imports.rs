//! Files that are brought into the session: a catalogue's books, a colleague's scans, and a pick list.

use std::path::Path;

use eframe::egui::Context;

use crate::inventory::shelf_list::{ScanFile, ShelfError, read_catalogue, read_picks};
use crate::session::{Command, Session};
use crate::ui::widgets::dialog::Dialog;

/// A dropped file with one of these endings is a colleague's work.
const COLLEAGUES: [&str; 4] = ["zip", "json", "jsonl", "ndjson"];
const TABLES: [&str; 6] = ["csv", "tsv", "txt", "xlsx", "xls", "ods"];
const RECORDS: [&str; 4] = ["mrc", "marc", "xml", "json"];

#[derive(Clone, Copy, Default)]
enum Purpose {
    #[default]
    Books,
    Scans,
    Picks,
}

#[derive(Default)]
pub struct Imports {
    pub dialog: Dialog,
    purpose: Purpose,
}

impl Imports {
    pub fn ask_for_books(&mut self, context: &Context) {
        self.purpose = Purpose::Books;
        self.dialog.open(context, "Import books", "ISBNs and exports", &[&TABLES[..], &RECORDS].concat());
    }

    pub fn ask_for_scans(&mut self, context: &Context) {
        self.purpose = Purpose::Scans;
        self.dialog.open(context, "Merge a colleague's work", "Scans", &[&COLLEAGUES[..], &TABLES].concat());
    }

    pub fn ask_for_picks(&mut self, context: &Context) {
        self.purpose = Purpose::Picks;
        self.dialog.open(context, "Load a pick list", "Pick lists", &TABLES);
    }

    pub fn update(&mut self, session: &mut Session) {
        match self.dialog.take() {
            Some(Ok(path)) => match self.purpose {
                Purpose::Books => send(
                    read_catalogue(&path).map(|(scans, warnings)| Command::Import(scans, warnings)),
                    &path,
                    session,
                ),
                Purpose::Scans => merge(&path, session),
                Purpose::Picks => send(read_picks(&path).map(Some).map(Command::Pick), &path, session),
            },
            Some(Err(none)) => session.fail(none),
            None => {}
        }
    }
}

pub fn is_colleagues(path: &Path) -> bool {
    COLLEAGUES.iter().any(|known| path.extension().unwrap_or_default().eq_ignore_ascii_case(known))
}

pub fn merge(path: &Path, session: &mut Session) {
    send(ScanFile::open(path).map(Box::new).map(Command::Merge), path, session);
}

fn send(command: Result<Command, ShelfError>, path: &Path, session: &mut Session) {
    match command {
        Ok(command) => _ = session.send(command),
        Err(error) => session.fail(format!("{}: {error}", path.file_name().unwrap_or_default().display())),
    }
}
