//! What has been found so far, and the lists of books that are missing or need attention.

use eframe::egui::{ProgressBar, RichText, Ui, vec2};

use crate::inventory::{Entry, Status, Stocktake};
use crate::lists::Spot;
use crate::lists::text::counted;
use crate::session::captions::{look, verdict};
use crate::session::{Command, Session};
use crate::ui::side_panel::find::Find;
use crate::ui::side_panel::rows::{self, ListRow};
use crate::ui::widgets::at_right;
use crate::ui::widgets::theme::{self, Tone};

/// In points.
const ICON: f32 = 16.0;

#[derive(Default)]
pub struct Progress {
    shows_problems: bool,
}

impl Progress {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, find: &mut Find) {
        let Some(stocktake) = session.stocktake() else { return };
        show_totals(ui, stocktake);
        find.show(ui, session);
        match self.show_lists(ui, session, find) {
            Some((Some(spot), _)) => _ = session.send(Command::Settle(Some(spot))),
            Some((None, barcode)) => find.want(barcode, session),
            None => {}
        }
    }

    /// Gives the spot and the barcode of the entry that was clicked.
    fn show_lists(&mut self, ui: &mut Ui, session: &Session, find: &Find) -> Option<(Option<Spot>, String)> {
        let stocktake = session.stocktake()?;
        let inventory = stocktake.inventory();
        let (is_search, missing) = (!find.query.is_empty(), stocktake.count(Status::Missing));
        if !is_search {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                ui.selectable_value(&mut self.shows_problems, false, format!("Missing {missing}"));
                let problems = RichText::new(format!("Needs attention {}", stocktake.problem_count()));
                let problems = if stocktake.problem_count() > 0 {
                    problems.color(ui.visuals().warn_fg_color)
                } else {
                    problems
                };
                ui.selectable_value(&mut self.shows_problems, true, problems);
            });
        }
        let matches = &find.matches;
        let none_missing =
            if inventory.scope().scanned_range { "None so far." } else { "Every book has been seen." };
        let (count, nothing, entry): (_, _, &dyn Fn(usize) -> _) = match (is_search, self.shows_problems) {
            (true, _) => {
                (matches.len(), "No listed book matches.", &|row| inventory.item_entry(matches[row]))
            }
            (false, true) => (stocktake.problem_count(), "Nothing so far.", &|row| stocktake.problem(row)),
            (false, false) => (missing, none_missing, &|row| stocktake.missing(row)),
        };
        if count == 0 {
            rows::empty(ui, nothing);
            return None;
        }
        let mut clicked = None;
        rows::scroll(ui, nothing, count, |ui, row| {
            let entry = entry(row);
            let is_wanted = session.wanted().is_some_and(|wanted| wanted.has_barcode(entry.barcode));
            if show_entry(ui, &entry, is_wanted || (entry.spot.is_some() && entry.spot == session.settling()))
            {
                clicked = Some((entry.spot, entry.barcode.to_owned()));
            }
        });
        clicked
    }
}

fn show_totals(ui: &mut Ui, stocktake: &Stocktake) {
    let (seen, expected) = stocktake.progress();
    ui.horizontal(|ui| {
        ui.label(RichText::new(format!("{seen} of {expected} found")).size(22.0));
        let (loans, others) = (stocktake.count(Status::OnLoan), stocktake.count(Status::NotExpected));
        let loans = (loans > 0).then(|| format!("{} out", counted(loans, "loan")));
        let absent: Vec<_> =
            loans.into_iter().chain((others > 0).then(|| format!("{others} not expected"))).collect();
        if !absent.is_empty() {
            let absent = RichText::new(absent.join("\n")).small().weak();
            at_right(ui, |ui| ui.label(absent));
        }
    });
    let accent = theme::colour(ui, Tone::Accent);
    ui.add(ProgressBar::new(seen as f32 / expected.max(1) as f32).desired_height(6.0).fill(accent));
    ui.add_space(4.0);
}

/// Returns whether it was clicked.
fn show_entry(ui: &mut Ui, entry: &Entry, selected: bool) -> bool {
    let (icon, tone) = look(entry);
    let detail = match entry.listed.filter(|_| entry.status == Status::Missing) {
        Some(book) if let Some(note) = entry.note() => format!("{} · {note}", book.shelf_mark()),
        Some(book) if book.call_number.is_empty() => book.barcode.to_string(),
        Some(book) => format!("{} · {}", book.shelf_mark(), book.barcode),
        None => verdict(entry),
    };
    let is_code = entry.name() == entry.barcode;
    let margins = [ICON + rows::PADDING, 0.0];
    let row = ListRow { text: entry.name(), is_code, detail: &detail, tone, selected, margins }.show(ui);
    icon.paint(
        ui.painter(),
        row.rect.left_center() + vec2(rows::PADDING + ICON / 2.0, 0.0),
        ICON,
        theme::colour(ui, tone),
    );
    let action = if entry.status == Status::Unread { "say which book it is" } else { "find this book" };
    row.on_hover_text(theme::one_line(&format!("{detail}. Click to {action}."))).clicked()
}
