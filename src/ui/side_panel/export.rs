//! The Export menu.

use std::path::Path;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Button, RichText, Ui};

use super::lists::Lists;
use super::rows;
use crate::catalog::export::{self, Format};
use crate::catalog::file;
use crate::catalog::inventory::ReportFormat;
use crate::ui::widgets::dialog::Dialog;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

const FORMATS: [(Format, &str, &str); 7] = [
    (Format::List, "Values", "Koha, Evergreen, Destiny"),
    (Format::Alma, "Alma", ""),
    (Format::Isbn, "ISBNs", "Calibre, Zotero, LibraryThing"),
    (Format::Goodreads, "Goodreads", ""),
    (Format::Libib, "Libib", ""),
    (Format::Csv, "CSV", "every field"),
    (Format::Json, "JSON", "every field"),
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
}

#[derive(Default)]
pub struct ExportMenu {
    pub dialog: Dialog,
    subject: Option<Subject>,
    /// A message about the last file that was saved.
    outcome: Option<String>,
}

impl ExportMenu {
    pub fn show(&mut self, ui: &mut Ui, lists: &Lists) {
        MenuButton::from_button(Button::new(("Export", Icon::Chevron.atom()))).ui(ui, |ui| {
            ui.set_width(290.0);
            if lists.catalog.stocktake().is_some() {
                for (format, name) in REPORTS {
                    if ui.button(name).clicked() {
                        self.ask_for_file(ui, lists, Subject::Report(format));
                    }
                }
                ui.separator();
            }
            ui.add_enabled_ui(!lists.shown().scans().is_empty(), |ui| {
                for (format, name, programs) in FORMATS {
                    if ui.add(Button::new(name).right_text(RichText::new(programs).small().weak())).clicked()
                    {
                        self.ask_for_file(ui, lists, Subject::List(format));
                    }
                }
                ui.separator();
                if ui.button("Copy all values").clicked() {
                    ui.ctx().copy_text(
                        lists.shown().scans().iter().map(|scan| scan.code.text.clone() + "\n").collect(),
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

    fn ask_for_file(&mut self, ui: &Ui, lists: &Lists, subject: Subject) {
        if self.dialog.is_open() {
            return;
        }
        let list = lists.shown().name().replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
        let name = match subject {
            Subject::List(format) => format!("{list}.{}", format.extension()),
            Subject::Report(format) => format!("{list} report.{}", format.extension()),
        };
        self.dialog.save(ui.ctx(), &name);
        self.subject = Some(subject);
    }

    /// Writes the file once the user has chosen it.
    pub fn update(&mut self, lists: &mut Lists) {
        match self.dialog.take().zip(self.subject) {
            Some((Ok(path), subject)) => self.export(&path, subject, lists),
            Some((Err(none), _)) => {
                lists.fail(format!("{none} Or use `barlens export` and `barlens inventory`."))
            }
            None => {}
        }
    }

    fn export(&mut self, path: &Path, subject: Subject, lists: &mut Lists) {
        let (scans, titles) = (lists.shown().scans(), lists.catalog.titles());
        let (saved, left_out) = match (subject, lists.catalog.stocktake()) {
            (Subject::List(format), _) => (
                file::save(path, |out| export::write_as(path, out, format, scans, titles)),
                format.leaves_out(scans),
            ),
            (Subject::Report(format), Some(stocktake)) => {
                let format = ReportFormat::required_by(path).unwrap_or(format);
                (file::save(path, |out| stocktake.inventory().write(out, format)), None)
            }
            _ => return,
        };
        let name = path.file_name().unwrap_or_default().display();
        match (saved, left_out) {
            (Err(error), _) => lists.fail(format!("Cannot write {}: {error}", path.display())),
            (Ok(()), None) => self.outcome = Some(format!("Saved {name}")),
            (Ok(()), Some(left_out)) => self.outcome = Some(format!("Saved {name}, without {left_out}")),
        }
    }
}
