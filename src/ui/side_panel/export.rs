//! The Export menu.

use std::path::Path;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Button, RichText, Ui};

use super::rows;
use crate::inventory::{Handback, ReportFormat};
use crate::lists::export::{self, Format};
use crate::lists::file;
use crate::session::{Job, Session};
use crate::ui::widgets::dialog::Dialog;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// Each with its name, and what it is for.
const FOR_BOOKS: [(Format, &str, &str); 6] = [
    (Format::Isbn, "ISBNs", "Calibre, Zotero, LibraryThing"),
    (Format::Goodreads, "Goodreads", ""),
    (Format::Libib, "Libib", ""),
    (Format::List, "Values", "one on each line"),
    (Format::Csv, "CSV", "every field"),
    (Format::Json, "JSON", "every field"),
];

/// With a shelf list, the three files take the place of the first two.
const FOR_SHELVES: [(Format, &str, &str); 5] = [
    (Format::List, "Values", "Koha, Evergreen, Destiny"),
    (Format::Alma, "Alma", ""),
    (Format::Zip, "Scans with pictures", "for a colleague"),
    (Format::Csv, "CSV", "every field"),
    (Format::Json, "JSON", "every field"),
];

const HANDBACKS: [(Handback, &str, &str); 3] = [
    (Handback::Seen, "Seen", "surely there"),
    (Handback::Missing, "Missing", "surely not there"),
    (Handback::ToScan, "Still to scan", "only barcodes can tell"),
];

const REPORTS: [(ReportFormat, &str); 4] = [
    (ReportFormat::Page, "Page to print and take to the shelf"),
    (ReportFormat::Workbook, "Inventory report for Excel"),
    (ReportFormat::Csv, "Inventory report as CSV"),
    (ReportFormat::Json, "Inventory report as JSON"),
];

/// What is being exported.
#[derive(Clone, Copy)]
enum Subject {
    List(Format),
    Report(ReportFormat),
    Barcodes(Handback, &'static str),
}

#[derive(Default)]
pub struct ExportMenu {
    pub dialog: Dialog,
    subject: Option<Subject>,
    /// A message about the last file that was saved.
    outcome: Option<String>,
}

impl ExportMenu {
    pub fn show(&mut self, ui: &mut Ui, session: &Session) {
        MenuButton::from_button(Button::new(("Export", Icon::Chevron.atom()))).ui(ui, |ui| {
            ui.set_width(290.0);
            if session.stocktake().is_some() {
                ui.label(theme::aside(
                    "Barcodes for the library system. For Alma, end the file's name in .xlsx",
                ));
                for (file, name, meaning) in HANDBACKS {
                    if ui.add(Button::new(name).right_text(theme::aside(meaning))).clicked() {
                        self.ask_for_file(ui, session, Subject::Barcodes(file, name));
                    }
                }
                ui.separator();
                for (format, name) in REPORTS {
                    if ui.button(name).clicked() {
                        self.ask_for_file(ui, session, Subject::Report(format));
                    }
                }
                ui.separator();
            }
            ui.add_enabled_ui(!session.list().scans().is_empty(), |ui| {
                let formats: &[_] = match session.job() {
                    Job::Books => &FOR_BOOKS,
                    Job::Shelves if session.stocktake().is_some() => &FOR_SHELVES[2..],
                    Job::Shelves => &FOR_SHELVES,
                };
                for &(format, name, programs) in formats {
                    if ui.add(Button::new(name).right_text(RichText::new(programs).small().weak())).clicked()
                    {
                        self.ask_for_file(ui, session, Subject::List(format));
                    }
                }
                ui.separator();
                if ui.button("Copy all values").clicked() {
                    ui.ctx().copy_text(
                        session.list().scans().iter().map(|scan| scan.code.text.clone() + "\n").collect(),
                    );
                }
            });
        });
    }

    pub fn show_outcome(&mut self, ui: &mut Ui) {
        self.outcome.take_if(|outcome| {
            let text = RichText::new(theme::one_line(outcome)).small();
            rows::card(ui, |ui| {
                ui.horizontal_wrapped(|ui| (ui.label(text), ui.button("OK").clicked()).1).inner
            })
        });
    }

    fn ask_for_file(&mut self, ui: &Ui, session: &Session, subject: Subject) {
        if self.dialog.is_open() {
            return;
        }
        let list = session.list().name().replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
        let name = match subject {
            Subject::List(format) => format!("{list}.{}", format.extension()),
            Subject::Report(format) => format!("{list} report.{}", format.extension()),
            Subject::Barcodes(_, name) => format!("{list} {}.txt", name.to_lowercase()),
        };
        self.dialog.save(ui.ctx(), &name);
        self.subject = Some(subject);
    }

    /// Writes the file once the user has chosen it.
    pub fn update(&mut self, session: &mut Session) {
        match self.dialog.take().zip(self.subject) {
            Some((Ok(path), subject)) => self.export(&path, subject, session),
            Some((Err(none), _)) => {
                session.fail(format!("{none} Or use `barlens export` and `barlens inventory`."))
            }
            None => {}
        }
    }

    fn export(&mut self, path: &Path, subject: Subject, session: &mut Session) {
        let (scans, titles) = (session.list().scans(), session.list().titles());
        let pictures = &|spot| session.list().pictures(spot);
        let (saved, left_out) = match (subject, session.stocktake()) {
            (Subject::List(format), _) => (
                file::save(path, |out| export::write_as(path, out, format, scans, titles, pictures)),
                format.leaves_out(scans),
            ),
            (Subject::Report(format), Some(stocktake)) => {
                let format = ReportFormat::required_by(path).unwrap_or(format);
                (file::save(path, |out| stocktake.inventory().write(out, format, pictures)), None)
            }
            (Subject::Barcodes(which, _), Some(stocktake)) => {
                (file::save(path, |out| stocktake.inventory().write_barcodes(path, out, which)), None)
            }
            _ => return,
        };
        let name = path.file_name().unwrap_or_default().display();
        match (saved, left_out) {
            (Err(error), _) => session.fail(format!("Cannot write {}: {error}", path.display())),
            (Ok(()), None) => self.outcome = Some(format!("Saved {name}")),
            (Ok(()), Some(left_out)) => self.outcome = Some(format!("Saved {name}, without {left_out}")),
        }
    }
}
