//! What the picture and the readout say about a code.

use eframe::egui::Color32;

use super::find::Find;
use super::lists::Lists;
use crate::barcode::Barcode;
use crate::catalog::inventory::{Entry, Status, Stocktake};
use crate::catalog::lookup::{Title, Titles};
use crate::catalog::{Code, Meaning};
use crate::live::Origin;
use crate::ui::preview::overlay::Caption;
use crate::ui::preview::readout::LastScan;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// What is known about codes. `watch` has one too, for a phone's page.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub titles: &'a Titles,
    pub stocktake: Option<&'a Stocktake>,
}

impl<'a> Facts<'a> {
    pub(super) fn of(lists: &'a Lists, origin: Origin) -> Self {
        let stocktake = lists.catalog.stocktake().filter(|_| origin == Origin::Real);
        Self { titles: lists.catalog.titles(), stocktake }
    }

    fn title(&self, code: &Code) -> Option<String> {
        self.titles.get(&code.isbn13()?).map(Title::full_title)
    }
}

/// For a code's box: its title where one is known, and during an inventory its status.
pub fn of_box(barcode: &Barcode, facts: Facts) -> Caption {
    let mut caption = Caption::of_value(barcode);
    caption.detail = caption.detail.or_else(|| facts.title(&barcode.into()));
    if let Some(inventory) = facts.stocktake.map(Stocktake::inventory) {
        let entry = inventory.entry_in_view(&barcode.text);
        (caption.icon, caption.colour) = look(&entry);
        (caption.text, caption.detail) = (entry.name().to_owned(), Some(verdict(&entry)));
        // A label is read a little before its scan arrives, since scans come in shelf order.
        if entry.status == Status::Found && !inventory.has_scanned(&barcode.text) {
            (caption.icon, caption.colour) = (Icon::Dash, theme::MUTED);
            caption.detail = entry.listed.map(|book| book.shelf_mark());
        }
    }
    caption
}

/// While a book is looked for, it alone stands out.
pub(super) fn while_finding(caption: Caption, barcode: &Barcode, find: &Find) -> Caption {
    match find.is_wanted(&barcode.text) {
        Some(true) => Caption { icon: Icon::Lens, colour: theme::ACCENT, highlight: true, ..caption },
        Some(false) if caption.colour == theme::ACCENT => Caption { colour: theme::MUTED, ..caption },
        _ => caption,
    }
}

/// For the readout: a stored code, with all that is known about it.
pub fn of_scan(code: &Code, facts: Facts) -> LastScan {
    let entry = facts.stocktake.and_then(|it| it.entry_of(code));
    let mut details = Vec::from_iter(facts.title(code));
    match &entry {
        Some(entry) => {
            details.extend(entry.listed.map(|_| entry.name().to_owned()).into_iter().chain([verdict(entry)]))
        }
        None => details.push(describe(code)),
    }
    details.extend(code.symbology.map(|symbology| symbology.to_string()));
    let is_problem = entry.is_some_and(|entry| entry.needs_attention())
        || code.isbn_warning().is_some()
        || code.is_unread();
    let value = if code.is_unread() { "Unread label" } else { &code.text };
    LastScan { value: value.to_owned(), detail: details.join(" · "), is_problem }
}

/// A code's meaning, with its add-on and anything to beware of.
pub fn describe(code: &Code) -> String {
    let meaning = Meaning::of(code);
    let mut parts = vec![match code.isbn_warning() {
        Some(_) => "ISBN with a wrong check digit".to_owned(),
        None => meaning.to_string(),
    }];
    parts.extend(code.addon.as_ref().map(|addon| format!("add-on {addon}")));
    parts.extend(code.repaired.then(|| "one digit repaired from the check digit".to_owned()));
    parts.extend(meaning.advice().map(str::to_owned));
    parts.join(" · ")
}

pub fn verdict(entry: &Entry) -> String {
    if entry.provisional { format!("New shelf? If not: {}", entry.verdict()) } else { entry.verdict() }
}

pub fn look(entry: &Entry) -> (Icon, Color32) {
    match entry.status {
        Status::Found => (Icon::Tick, theme::ACCENT),
        Status::Missing | Status::OnLoan | Status::NotExpected => (Icon::Lens, theme::MUTED),
        Status::OutOfOrder if entry.provisional => (Icon::Swap, theme::MUTED),
        Status::OutOfOrder => (Icon::Swap, theme::WARNING),
        Status::Unread => (Icon::Query, theme::WARNING),
        Status::NeedsCheckIn | Status::NeedsUpdate | Status::WrongLocation | Status::Unknown => {
            (Icon::Warning, theme::WARNING)
        }
    }
}
