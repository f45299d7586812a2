//! The one owner of a confirmed scan: it stores it, then copies or types it, and then signals it.
//!
//! The window, `watch` and the phone are its faces. They send it [`Command`]s and the feed's scans, take each
//! [`Outcome`] once and in order, and show what its other methods tell.

pub mod captions;
mod catalog;
mod command;
mod desk;
mod find;
mod latest;
pub mod marks;
mod merge;
mod step;
mod to_do;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use image::RgbaImage;

pub use self::catalog::Catalog;
pub use self::command::Command;
use self::desk::Desk;
pub use self::desk::{Choice, Question};
pub use self::find::{Picks, Wanted};
pub use self::latest::LastScan;
use self::latest::{Fate, Latest};
use self::marks::ShelfMarks;
pub use self::step::{Action, Step, Subject};
pub use self::to_do::RowSummary;
use crate::desktop::{Desktop, DesktopError, OutputActions, Signal};
use crate::inventory::shelf_list::{ShelfList, ShelfOptions};
use crate::inventory::{Inventory, Scope, Stocktake};
use crate::lists::text::excerpt;
use crate::lists::{Code, OpenList, Pictures, Spot};
use crate::live::{Confirmed, Origin, Scan, Spine};
use crate::record::spine::SpineRecord;
use crate::source::demo::SHELF_LIST;

/// Each is held in memory, with its pictures.
const MOST_UNSAVED: usize = 1000;

/// What the user is doing. Only on shelves are scans checked against the shelf list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Job {
    Books,
    Shelves,
}

pub enum Outcome {
    /// What to do about a book.
    Advice(String),
    /// Something went wrong, and nothing is lost.
    Warning(String),
    /// A scan was not stored, or a command was not carried out.
    Failure(String),
    /// One for each scan, also for one that failed; with a pick list, only for its books. The beep has been given.
    Signal(Signal),
    /// A scan of the feed is safe, and may be printed.
    Stored(Announcement, Origin),
    /// Of the book with this ISBN.
    Cover(String, RgbaImage),
}

pub struct Announcement {
    pub scan: Announced,
    /// It is on the pick list.
    pub is_picked: bool,
}

pub enum Announced {
    Barcode(Scan),
    Label(SpineRecord),
}

pub struct Session {
    catalog: Catalog,
    job: Job,
    desktop: Desktop,
    actions: OutputActions,
    wanted: Option<Wanted>,
    picks: Option<Picks>,
    desk: Desk,
    in_view: ShelfMarks,
    /// A book of the walk that the user has asked to see, in place of the latest.
    shown: Option<Spot>,
    /// Counts the times that the user has begun a new walk.
    walk: usize,
    last_scan: Option<Latest>,
    check_only: bool,
    is_inspecting: bool,
    /// The barcode of the last book that raised an alarm, and the number of scans in the list then.
    alarm: Option<(String, usize)>,
    /// Scans that the database refused, until they are saved after all.
    unsaved: Vec<(Code, Option<Pictures>)>,
    /// Counts the commands.
    commands: u64,
    outcomes: VecDeque<Outcome>,
    /// Where the frames come from, and whether our own window has the keyboard.
    origin: Origin,
    has_focus: bool,
    /// The demo has its own shelf list, and its scans stay out of the user's lists.
    demo: Catalog,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Session {
    /// `wake` is called, on another thread, when [`Self::update`] has something to do.
    pub fn new(catalog: Catalog, job: Job, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let shelf =
            ShelfList::parse(SHELF_LIST, &ShelfOptions::default()).expect("the built-in list is valid");
        let mut demo = Catalog::new(OpenList::in_memory("Demo"));
        demo.set_inventory(Some(Inventory::new(Arc::new(shelf), Scope::default()).expect("it has no scope")));
        Self {
            catalog,
            job,
            desktop: Desktop::default(),
            actions: OutputActions::default(),
            wanted: None,
            picks: None,
            desk: Desk::default(),
            in_view: ShelfMarks::default(),
            shown: None,
            walk: 0,
            last_scan: None,
            check_only: false,
            is_inspecting: false,
            alarm: None,
            unsaved: Vec::new(),
            commands: 0,
            outcomes: VecDeque::new(),
            origin: Origin::Real,
            has_focus: false,
            demo,
            wake: Arc::new(wake),
        }
    }

    /// Takes in what other threads and other running copies have done.
    pub fn update(&mut self, origin: Origin, has_focus: bool) {
        self.origin = origin;
        self.has_focus = has_focus;
        // What cannot be read now is read at the next change, and a write reports its own failure.
        if self.job == Job::Books {
            self.read_other_lists();
        } else {
            self.catalog.edit(OpenList::refresh).ok();
        }
        let covers = self.catalog.take_events().into_iter();
        self.outcomes.extend(covers.map(|(isbn, picture)| Outcome::Cover(isbn, picture)));
    }

    /// Refreshes the open list too. Cheap if none has changed, and what cannot be read is left out.
    pub fn read_other_lists(&mut self) {
        self.catalog.edit(|list| list.refresh().and_then(|()| list.read_others())).ok();
    }

    /// A later reading of a label that a person has answered for is dropped.
    pub fn take(&mut self, scan: Confirmed, origin: Origin) {
        let (code, pictures, scan) = match scan {
            Confirmed::Barcode(scan) if scan.is_late_addon => {
                return self.add_addon((&scan.barcode).into(), origin);
            }
            Confirmed::Barcode(scan) => (Code::from(&scan.barcode), None, Announced::Barcode(scan)),
            Confirmed::Label(Spine { scan, unique_row, jpegs }) => {
                let record = SpineRecord::new(scan, self.inventory_for(origin));
                let (code, pictures) =
                    (record.code(unique_row), jpegs.map(|[spine, label]| Pictures { spine, label }));
                let earlier = code.spot.and_then(|spot| self.catalog_for(origin).list().code_at(spot));
                if earlier.is_some_and(|it| it.answer.is_some()) {
                    return;
                }
                if record.scan.is_review {
                    if self.fate(&code, origin) == Fate::Stored {
                        self.store(&code, pictures.as_ref(), origin);
                    }
                    return;
                }
                self.shown = None;
                (code, pictures, Announced::Label(record))
            }
        };
        let is_picked = origin == Origin::Real && self.picks.as_ref().is_some_and(|picks| picks.has(&code));
        if self.record(code, pictures.as_ref(), origin) {
            self.outcomes.push_back(Outcome::Stored(Announcement { scan, is_picked }, origin));
        }
    }

    pub fn has_outcome(&self) -> bool {
        !self.outcomes.is_empty()
    }

    pub fn next_outcome(&mut self) -> Option<Outcome> {
        self.outcomes.pop_front()
    }

    /// Reports a face's own trouble, in turn with the outcomes.
    pub fn fail(&mut self, message: impl ToString) {
        self.outcomes.push_back(Outcome::Failure(message.to_string()));
    }

    /// Whether the user has allowed typing, on a desktop that asks. Waits at most so long for the answer.
    pub fn permission(&mut self, patience: Duration) -> Result<(), DesktopError> {
        self.desktop.permission(patience)
    }

    /// Returns how many copies the list now has, or reports that the scan was not saved.
    fn store(&mut self, code: &Code, pictures: Option<&Pictures>, origin: Origin) -> Option<usize> {
        let stored = match origin {
            Origin::Real if code.answer.is_some() => self.answer(code).map(|()| 1),
            // On a walk, Undo is for what a person did, and not for what the camera has read since.
            Origin::Real if !code.is_label() && (self.job == Job::Books || code.symbology().is_none()) => {
                self.catalog.edit(|list| list.add(code))
            }
            Origin::Real => self.catalog.edit(|list| list.add_pictured(code, pictures)),
            _ => self.demo.edit(|list| list.add_pictured(code, pictures)),
        };
        stored.map_err(|error| self.fail(format!("{} was not saved. {error}", excerpt(&code.text)))).ok()
    }

    /// Says whether the scan is safe: stored, or not meant to be.
    fn record(&mut self, code: Code, pictures: Option<&Pictures>, origin: Origin) -> bool {
        let fate = self.fate(&code, origin);
        if origin == Origin::Real && code.is_book() {
            self.read_other_lists();
        }
        if fate != Fate::Stored {
            let signal = self.judge_unstored(&code, fate);
            self.pass_on(Latest::new(code, origin, fate), signal);
            return true;
        }
        let code = if origin == Origin::Real { self.claim(code) } else { code };
        let Some(copies) = self.store(&code, pictures, origin) else {
            if code.answer.is_none() && self.unsaved.len() < MOST_UNSAVED {
                self.unsaved.push((code.clone(), pictures.cloned()));
                self.last_scan = Some(Latest::new(code, origin, fate));
            }
            self.signal(Signal::Problem, true);
            return false;
        };
        self.unsaved.retain(|(other, _)| *other != code);
        if origin != Origin::Real {
            self.last_scan = Some(Latest::new(code, origin, fate));
            // Nobody asked for the stand-in, and the demo loops: neither should beep without end.
            self.signal(
                if copies == 1 { Signal::New } else { Signal::Repeat },
                origin == Origin::Demo && copies == 1,
            );
            return true;
        }
        let signal = match &mut self.picks {
            Some(picks) => picks.tick(&code).map(|_| Signal::Wanted),
            None => Some(self.judge(&code, copies)),
        };
        self.pass_on(Latest::new(code, origin, fate), signal);
        true
    }

    /// Copies or types a scan, shows it, and signals it.
    fn pass_on(&mut self, scan: Latest, mut signal: Option<Signal>) {
        // Only barcodes are passed on. Typed text came from the keyboard, and a call number is no item's code.
        if scan.code.symbology().is_some()
            && let Err(refusal) = self.desktop.deliver(self.actions, &scan.code.text, self.has_focus)
        {
            self.outcomes.push_back(Outcome::Warning(refusal.to_string()));
            signal = Some(Signal::Problem);
        }
        self.show_latest(scan);
        if let Some(signal) = signal {
            self.signal(signal, true);
        }
    }

    fn judge_unstored(&mut self, code: &Code, fate: Fate) -> Option<Signal> {
        self.catalog.want_titles(code.isbn13().into_iter());
        if let Some(warning) = code.isbn_warning() {
            self.outcomes.push_back(Outcome::Advice(warning));
            return Some(Signal::Problem);
        }
        match fate {
            Fate::Checked if self.holders(code, true).is_some() => Some(Signal::Repeat),
            Fate::PriceCode => None,
            _ => Some(Signal::New),
        }
    }

    /// The signal for a code that has just been stored.
    fn judge(&mut self, code: &Code, copies: usize) -> Signal {
        let alarm = self.stocktake().and_then(|stocktake| stocktake.alarm(code));
        let book = alarm
            .filter(|_| !code.is_label())
            .map(|entry| (entry.barcode.to_owned(), self.list().scans().len()));
        let advice = alarm.map(|entry| entry.advice()).or_else(|| code.isbn_warning());
        self.alarm = book.or(self.alarm.take());
        let is_problem = advice.is_some() || code.is_unread();
        // That about a label is the next step.
        self.outcomes.extend(advice.filter(|_| !code.is_label()).map(Outcome::Advice));
        if self.wanted.as_mut().is_some_and(|wanted| wanted.sighted(code)) {
            Signal::Wanted
        } else if is_problem {
            Signal::Problem
        } else if !code.is_label() && (copies > 1 || self.also_in(code).is_some()) {
            // Copies are the rule on a shelf, so no spine label is a repeat.
            Signal::Repeat
        } else {
            Signal::New
        }
    }

    fn signal(&mut self, signal: Signal, is_audible: bool) {
        if is_audible && self.actions.beep {
            self.desktop.beep(signal);
        }
        self.outcomes.push_back(Outcome::Signal(signal));
    }

    /// Completes a stored scan with an add-on that was read later. Nothing is typed, and there is no signal.
    fn add_addon(&mut self, code: Code, origin: Origin) {
        if origin == Origin::Real
            && self.fate(&code, origin) == Fate::Stored
            && let Err(error) = self.catalog.edit(|list| list.add_addon(&code))
        {
            return self.fail(format!("The add-on of {} was not saved. {error}", code.text));
        }
        if let Some(last) = self.last_scan.as_mut().filter(|last| last.code.text == code.text) {
            last.code = code;
        }
    }

    pub fn job(&self) -> Job {
        self.job
    }

    /// Whether scans are answered and not stored.
    pub fn is_checking(&self) -> bool {
        self.check_only && self.job == Job::Books
    }

    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    pub fn list(&self) -> &OpenList {
        self.catalog.list()
    }

    pub fn stocktake(&self) -> Option<&Stocktake> {
        self.catalog.stocktake().filter(|_| self.job == Job::Shelves)
    }

    pub fn inventory(&self) -> Option<&Inventory> {
        self.stocktake().map(Stocktake::inventory)
    }

    pub fn inventory_for(&self, origin: Origin) -> Option<&Inventory> {
        if origin == Origin::Real {
            self.inventory()
        } else {
            self.demo.stocktake().map(Stocktake::inventory)
        }
    }

    pub fn catalog_for(&self, origin: Origin) -> &Catalog {
        if origin == Origin::Real { &self.catalog } else { &self.demo }
    }

    /// Where the frames come from.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    pub fn actions(&self) -> OutputActions {
        self.actions
    }

    /// The book that was asked for, or else the next to pick.
    pub fn wanted(&self) -> Option<&Wanted> {
        self.wanted.as_ref().or_else(|| self.picks.as_ref()?.next())
    }

    /// The marks of the last look.
    pub fn in_view(&self) -> &ShelfMarks {
        &self.in_view
    }

    pub fn picks(&self) -> Option<&Picks> {
        self.picks.as_ref()
    }

    /// A book of the stored walk that the user is looking at, unless that is simply the latest.
    pub fn shown(&self) -> Option<Spot> {
        self.settling().or(self.shown)
    }

    /// Changes whenever what is left to do may have changed.
    pub fn revision(&self) -> u64 {
        self.commands + self.list().revision() + self.unsaved.len() as u64
    }

    /// Changes when the user begins a new walk, in which every label is to be announced again.
    pub fn walk(&self) -> usize {
        self.walk
    }

    /// A stored cover. One that is not stored yet is asked for, and comes later as an outcome.
    pub fn cover(&mut self, isbn: &str) -> Option<RgbaImage> {
        self.catalog.cover(isbn)
    }
}
