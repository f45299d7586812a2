//! What has been found so far, and the lists of books that are missing or need attention.

use eframe::egui::{Button, ProgressBar, RichText, Ui, vec2};

use super::coverage;
use crate::inventory::{Entry, Inventory, Status};
use crate::lists::text::counted;
use crate::session::captions::{look, verdict};
use crate::session::{Action, Command, Session};
use crate::ui::side_panel::find::Find;
use crate::ui::side_panel::rows::{self, ListRow};
use crate::ui::widgets::at_right;
use crate::ui::widgets::theme::{self, Tone};

/// In points: the room for a row's button.
const BUTTON: f32 = 56.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum Listing {
    #[default]
    Missing,
    ProbablyHere,
    Problems,
    Coverage,
}

#[derive(Default)]
pub struct Progress {
    listing: Listing,
}

impl Progress {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, find: &mut Find) {
        let Some(inventory) = session.inventory() else { return };
        show_totals(ui, inventory);
        let doubts = session.doubts().len();
        let settle = Button::new(format!("Settle {}", counted(doubts, "doubt")))
            .min_size(vec2(ui.available_width(), 0.0));
        if doubts > 0 && session.settling().is_none() && ui.add(settle).clicked() {
            session.send(Command::NextDoubt(0));
        }
        find.show(ui, session);
        match self.show_lists(ui, session, find) {
            Some(Command::Find(Some(barcode))) => find.want(barcode, session),
            Some(command) => _ = session.send(command),
            None => {}
        }
    }

    fn show_tabs(&mut self, ui: &mut Ui, inventory: &Inventory) {
        let tally = inventory.tally();
        ui.spacing_mut().item_spacing = vec2(2.0, 0.0);
        ui.spacing_mut().button_padding.x = 5.0;
        let mut tab = |ui: &mut Ui, listing: Listing, text: String, tone: Tone| {
            ui.selectable_value(
                &mut self.listing,
                listing,
                RichText::new(text).small().color(theme::colour(ui, tone)),
            );
        };
        tab(ui, Listing::Missing, format!("Missing {}", tally.missing_count()), Tone::Plain);
        let tone = if tally.problem_count() > 0 { Tone::Warning } else { Tone::Plain };
        tab(ui, Listing::Problems, format!("Needs attention {}", tally.problem_count()), tone);
        tab(ui, Listing::Coverage, "Coverage".into(), Tone::Plain);
        if tally.probably_here_count() > 0 {
            tab(
                ui,
                Listing::ProbablyHere,
                format!("Probably here {}", tally.probably_here_count()),
                Tone::Plain,
            );
        } else if self.listing == Listing::ProbablyHere {
            self.listing = Listing::Missing;
        }
    }

    fn show_lists(&mut self, ui: &mut Ui, session: &Session, find: &Find) -> Option<Command> {
        let stocktake = session.stocktake()?;
        let (inventory, matches) = (stocktake.inventory(), &find.matches);
        let (tally, scope) = (inventory.tally(), inventory.scope());
        if find.query.is_empty() {
            ui.horizontal_wrapped(|ui| self.show_tabs(ui, inventory));
        }
        let none_missing =
            if scope.scanned_range || scope.walked { "None so far." } else { "Every book has been seen." };
        let (count, nothing, entry): (_, _, &dyn Fn(usize) -> _) = match self.listing {
            _ if !find.query.is_empty() => {
                (matches.len(), "No listed book matches.", &|row| inventory.item_entry(matches[row]))
            }
            Listing::Missing => (tally.missing_count(), none_missing, &|row| stocktake.missing(row)),
            Listing::ProbablyHere => {
                (tally.probably_here_count(), "None.", &|row| stocktake.probably_here(row))
            }
            Listing::Problems => (tally.problem_count(), "Nothing so far.", &|row| stocktake.problem(row)),
            Listing::Coverage => {
                coverage::show(ui, inventory);
                return None;
            }
        };
        if count == 0 {
            rows::empty(ui, nothing);
            return None;
        }
        let mut command = None;
        rows::scroll(ui, nothing, count, |ui, row| {
            command = show_entry(ui, &entry(row), session).or(command.take())
        });
        command
    }
}

fn show_totals(ui: &mut Ui, inventory: &Inventory) {
    let tally = inventory.tally();
    let expected = tally.seen + tally.count(Status::Missing);
    ui.horizontal(|ui| {
        ui.label(RichText::new(format!("{} of {expected} found", tally.seen)).size(22.0));
        let others = [
            (tally.count(Status::OnLoan), "on loan"),
            (tally.count(Status::NotExpected), "not expected"),
            (tally.not_checked, "not checked"),
        ];
        let others: Vec<_> =
            others.iter().filter(|it| it.0 > 0).map(|(count, name)| format!("{count} {name}")).collect();
        at_right(ui, |ui| ui.label(RichText::new(others.join("\n")).small().weak()));
    });
    let accent = theme::colour(ui, Tone::Accent);
    ui.add(ProgressBar::new(tally.seen as f32 / expected.max(1) as f32).desired_height(6.0).fill(accent));
    ui.add_space(4.0);
}

fn show_entry(ui: &mut Ui, entry: &Entry, session: &Session) -> Option<Command> {
    let (icon, tone) = look(entry);
    let detail = match entry.listed.filter(|_| entry.status == Status::Missing) {
        Some(book) if let Some(note) = entry.note() => format!("{} · {note}", book.shelf_mark()),
        Some(book) if book.call_number.is_empty() => book.barcode.to_string(),
        Some(book) => format!("{} · {}", book.shelf_mark(), book.barcode),
        None => verdict(entry),
    };
    let selected = session.wanted().is_some_and(|wanted| wanted.has_barcode(entry.barcode))
        || (entry.spot.is_some() && entry.spot == session.settling());
    let is_to_do = entry.needs_attention() && entry.status != Status::Unread;
    let (text, margins) = (entry.name(), [0.0, if is_to_do { BUTTON } else { 0.0 }]);
    let row = ListRow { text, is_code: text == entry.barcode, detail: &detail, tone, selected, margins }
        .show_with(ui, icon);
    if let Some(done) = Action::of(entry).filter(|_| is_to_do)
        && rows::button_in(ui, row.rect, done.name())
    {
        return Some(done.command());
    }
    let (action, command) = match entry.spot.filter(|_| entry.listed.is_none()) {
        Some(spot) => ("say which book it is", Command::Settle(Some(spot))),
        None => ("find this book", Command::Find(Some(entry.barcode.to_owned()))),
    };
    row.on_hover_text(theme::one_line(&format!("{detail}. Click to {action}."))).clicked().then_some(command)
}
