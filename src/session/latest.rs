//! The latest scan: what became of it, and what the lists say of it.

use std::time::{Duration, Instant};

use super::captions::{Icon, NO_TITLE, NOT_A_BOOK, NOT_SAVED, PRICE_CODE, Tone, describe, verdict};
use super::{Job, Session};
use crate::inventory::Entry;
use crate::lists::{Code, Holdings};
use crate::live::Origin;

/// A sticker that is read so soon after a book is on that book.
const SAME_BOOK: Duration = Duration::from_secs(2);

/// What is done with a scan, besides printing, typing and copying it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Stored,
    /// It is only looked for in the lists.
    Checked,
    /// It is in a file that was opened in the inspector.
    Inspected,
    /// It is the second barcode of a Japanese book.
    PriceCode,
}

pub(super) struct Latest {
    pub code: Code,
    origin: Origin,
    fate: Fate,
    time: Instant,
}

impl Latest {
    pub fn new(code: Code, origin: Origin, fate: Fate) -> Self {
        Self { code, origin, fate, time: Instant::now() }
    }

    pub fn real_isbn(&self) -> Option<String> {
        self.code.isbn13().filter(|_| self.origin == Origin::Real)
    }
}

/// The latest scan, in words. What is not known is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct LastScan {
    pub value: String,
    pub isbn: Option<String>,
    pub title: String,
    pub author: String,
    /// What the user should know first, such as `Already in Attic`.
    pub news: String,
    /// What the value means.
    pub detail: String,
    pub icon: Icon,
    pub tone: Tone,
    pub origin: Origin,
    pub age: Duration,
}

impl LastScan {
    pub fn is_problem(&self) -> bool {
        self.icon == Icon::Warning
    }

    /// For a face that has one line beside the value.
    pub fn line(&self) -> String {
        let parts = [&self.news, &self.title, &self.detail].into_iter().map(String::as_str);
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ")
    }
}

impl Session {
    pub(super) fn fate(&self, code: &Code, origin: Origin) -> Fate {
        let is_typed = code.symbology().is_none() && !code.is_label();
        match origin {
            Origin::Demo | Origin::StandIn => Fate::Stored,
            _ if self.is_inspecting && !is_typed => Fate::Inspected,
            // A library may have given its books any numbers.
            _ if code.is_price_code() && self.inventory().is_none() => Fate::PriceCode,
            _ if self.is_checking() => Fate::Checked,
            Origin::Real => Fate::Stored,
        }
    }

    pub(super) fn show_latest(&mut self, scan: Latest) {
        let is_aside = scan.fate == Fate::PriceCode || (self.job == Job::Books && !scan.code.is_book());
        let has_book =
            self.last_scan.as_ref().is_some_and(|it| it.code.is_book() && it.time.elapsed() < SAME_BOOK);
        if !(is_aside && has_book) {
            self.last_scan = Some(scan);
        }
    }

    /// A tick must not stand for a scan that the open list does not have.
    pub(super) fn forget_stale_scan(&mut self) {
        let items = self.catalog.list().items();
        let is_stored = |it: &Latest| it.origin == Origin::Real && it.fate == Fate::Stored;
        self.last_scan.take_if(|it| is_stored(it) && items.find(&it.code.identity()).is_none());
    }

    /// With what has been typed about it, in any list.
    pub(super) fn as_listed(&self, code: &Code) -> Code {
        let (list, identity) = (self.list(), code.identity());
        let items =
            list.items().with(&identity).into_iter().chain(list.others().of(&identity).map(|it| it.1));
        let details = items.fold(code.details.clone(), |details, item| details.or(&item.code.details));
        Code { details, ..code.clone() }
    }

    /// The lists that have this code, in words.
    pub(super) fn holders(&self, code: &Code, with_open_list: bool) -> Option<String> {
        let (list, identity) = (self.list(), code.identity());
        let own = list.items().with(&identity).filter(|_| with_open_list).map(|item| (list.list(), item));
        Holdings::in_words(own.into_iter().chain(list.others().of(&identity)))
    }

    /// The other lists that have this book. That last year's inventory saw a library's label too is no news.
    pub fn also_in(&self, code: &Code) -> Option<String> {
        self.holders(code, false).filter(|_| self.inventory().is_none() && code.is_book())
    }

    pub fn last_scan(&self) -> Option<LastScan> {
        let latest = self.last_scan.as_ref()?;
        let code = self.as_listed(&latest.code);
        let entry =
            self.stocktake().filter(|_| latest.origin == Origin::Real).and_then(|it| it.entry_of(&code));
        let record = code.record(self.list().titles()).unwrap_or_default();
        let isbn = code.isbn13();
        let is_unknown =
            record.title.is_empty() && isbn.as_ref().is_some_and(|it| self.catalog.is_unknown(it));
        let mut details = Vec::from_iter(is_unknown.then(|| NO_TITLE.to_owned()));
        details.extend(entry.iter().filter(|it| it.listed.is_some()).map(|it| it.name().to_owned()));
        details.push(entry.as_ref().map_or_else(|| describe(&code), standing));
        details.extend(code.symbology().map(|symbology| symbology.to_string()));
        let (news, mut look) = self.news(latest, &code);
        if entry.is_some_and(|it| it.needs_attention()) || code.isbn_warning().is_some() || code.is_unread() {
            look = (Icon::Warning, Tone::Warning);
        }
        Some(LastScan {
            value: if code.is_unread() { "Unread label" } else { &code.text }.to_owned(),
            isbn,
            title: record.full_title(),
            author: record.authors.join("; "),
            news,
            detail: details.join(" · "),
            icon: look.0,
            tone: look.1,
            origin: latest.origin,
            age: latest.time.elapsed(),
        })
    }

    fn news(&self, latest: &Latest, code: &Code) -> (String, (Icon, Tone)) {
        const QUIET: (Icon, Tone) = (Icon::Dash, Tone::Muted);
        const KNOWN: (Icon, Tone) = (Icon::Copy, Tone::Warning);
        const FINE: (Icon, Tone) = (Icon::Tick, Tone::Accent);
        match latest.fate {
            Fate::PriceCode => (PRICE_CODE.into(), QUIET),
            Fate::Inspected => ("Not stored, since the file was opened in the Inspector".into(), QUIET),
            Fate::Checked => match self.holders(code, true) {
                Some(lists) => (format!("You have it in {lists}"), KNOWN),
                // It may be a sticker on a book that the user has.
                None if !code.is_book() => (NOT_A_BOOK.into(), QUIET),
                None => ("Not in any list".into(), (Icon::Lens, Tone::Accent)),
            },
            Fate::Stored if self.unsaved.iter().any(|(unsaved, _)| *unsaved == latest.code) => {
                (NOT_SAVED.into(), (Icon::Warning, Tone::Warning))
            }
            Fate::Stored if self.job == Job::Books && !code.is_book() => (NOT_A_BOOK.into(), QUIET),
            Fate::Stored => match self.also_in(code).filter(|_| latest.origin == Origin::Real) {
                Some(lists) => (format!("Already in {lists}"), KNOWN),
                None if self.job == Job::Shelves || latest.origin != Origin::Real => (String::new(), FINE),
                None => match self.list().copies_of(code) {
                    1 => ("Added".into(), FINE),
                    copies => (format!("Added again: {copies} copies"), FINE),
                },
            },
        }
    }
}

/// It takes the books after one to show that it is in place.
fn standing(entry: &Entry) -> String {
    let is_plain = entry.is_found() && entry.listed.is_some_and(|it| it.system_status.is_empty());
    if is_plain { "On the shelf list".into() } else { verdict(entry) }
}
