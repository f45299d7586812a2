//! Keeps the phone's screen in step with the session, and passes its requests on.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::cards::{self, MOST_CARDS};
use super::marks::{self, spot_at};
use crate::desktop::Signal;
use crate::lists::Spot;
use crate::live::{Overlay, Stats};
use crate::printed::PrintedIsbn;
use crate::session::{Command, Outcome, Session, Subject};
use crate::source::phone::view::{Choice, Lists, Readout, View};
use crate::source::phone::{Link, Place, Request};

/// Long enough to read two lines.
const WARNING_TIME: Duration = Duration::from_secs(5);

/// Dropping it closes the link, also if no server ever started on it.
pub struct Screen {
    pub link: Link,
    pub reads_spines: bool,
    /// With the time until which it is shown.
    warning: Option<(String, Instant)>,
    /// A scan from before this phone may be the demo's.
    has_scanned: bool,
    /// The id of the last scan from before this phone.
    earlier_scan: i64,
    /// The label that the last request removed.
    removed: Option<Spot>,
    obeyed: u64,
    /// The first walk of this row.
    first_walk: usize,
    /// Until the next row, no labels are to be read. Ending that announces those which are still waiting.
    pub is_row_ended: bool,
    /// With the session's revision that it is of.
    lists: (Lists, Option<u64>),
}

impl Screen {
    pub fn new(link: Link, session: &Session) -> Self {
        Self {
            link,
            reads_spines: false,
            warning: None,
            has_scanned: false,
            earlier_scan: session.list().scans().last().map_or(0, |scan| scan.id),
            removed: None,
            obeyed: 0,
            first_walk: session.list().walks().all.len(),
            is_row_ended: false,
            lists: Default::default(),
        }
    }

    pub fn take(&mut self, outcome: &Outcome, session: &Session) {
        match outcome {
            Outcome::Signal(signal) => {
                self.has_scanned = true;
                self.removed = None;
                self.show_scans(session);
                self.link.show(|view| match signal {
                    Signal::New => view.signals.new += 1,
                    Signal::Repeat => view.signals.repeat += 1,
                    Signal::Problem => view.signals.problem += 1,
                    Signal::Wanted => view.signals.wanted += 1,
                });
            }
            // The next step says the same, and stays.
            Outcome::Advice(_) if session.next_step().is_some() => {}
            Outcome::Advice(text) | Outcome::Warning(text) | Outcome::Failure(text) => {
                self.warning = Some((text.clone(), Instant::now() + WARNING_TIME));
                self.link.show(|view| view.notice = Some(marks::line(text)));
            }
            Outcome::Stored(..) => self.has_scanned = true,
            Outcome::Cover(..) => {}
        }
    }

    /// The phone hears of it at the next [`Self::show_scans`].
    pub fn obey(&mut self, (number, request): (u64, Request), session: &mut Session) {
        self.obeyed = number;
        self.removed = None;
        self.lists.1 = None;
        let answer = |spot: Place, command: Command, session: &mut Session| {
            session.send(Command::Settle(Some(spot_at(spot))));
            session.settling().map(|_| command)
        };
        let command = match request {
            Request::Undo { scan } => Some(scan.map_or(Command::Undo, Command::TakeBack)),
            Request::SaveAgain => Some(Command::SaveAgain),
            Request::Settle { spot } => Some(Command::Settle(spot.map(spot_at))),
            Request::Choose { spot, call_number } => answer(spot, Command::Choose(call_number), session),
            Request::Type { text, .. } if text.trim().is_empty() => None,
            Request::Type { spot, text } => answer(spot, Command::Type(text.trim().into()), session),
            Request::NoLabel { spot } => {
                self.removed = Some(spot_at(spot));
                answer(spot, Command::NoLabel, session)
            }
            Request::Done { spot, barcode } => {
                spot.map(spot_at).map(Subject::Spot).or(barcode.map(Subject::Barcode)).map(Command::Done)
            }
            Request::Search { text } => {
                self.lists.0.found = cards::found(&text, session);
                self.lists.0.found.is_none().then_some(Command::Find(Some(text)))
            }
            Request::Find { code } => {
                self.lists.0.found = None;
                Some(Command::Find(code))
            }
            Request::SkipPick => Some(Command::SkipPick),
            Request::EndRow => {
                self.is_row_ended = true;
                None
            }
            Request::NextRow => {
                self.is_row_ended = false;
                self.first_walk = session.list().walks().all.len();
                Some(Command::NewWalk)
            }
            Request::Isbn { isbn } => {
                self.link.choose(isbn);
                None
            }
        };
        if let Some(command) = command {
            session.send(command);
        }
    }

    pub fn show_scans(&mut self, session: &Session) {
        let (list, is_kept) = (session.list(), session.list().store().is_on_disk() && !session.is_checking());
        let last_scan = session.last_scan().filter(|_| self.has_scanned);
        let readout = last_scan.map(|last| Readout {
            value: marks::line(&last.value),
            detail: marks::line(&last.line()),
            icon: if last.is_problem() {
                "warning"
            } else if is_kept {
                "tick"
            } else {
                "dash"
            },
        });
        if self.lists.1.replace(session.revision()) != Some(session.revision()) {
            let (to_do, to_do_count) = session.to_do(MOST_CARDS);
            self.lists.0 = Lists {
                to_do: to_do.iter().map(cards::of_step).collect(),
                to_do_count,
                found: self.lists.0.found.take(),
                doubt: cards::doubt(session),
                summary: self.is_row_ended.then(|| cards::summary(session.row_summary(self.first_walk))),
                undo: cards::undo(session, self.earlier_scan, self.removed),
            };
        }
        let is_shelf = self.reads_spines || session.inventory().is_some() || session.picks().is_some();
        let own = list.scans().iter().rev().take_while(|scan| is_shelf && scan.id > self.earlier_scan);
        let back_to = own.map(|scan| &scan.code).find(|code| !code.is_unread() && code.answer.is_none());
        self.link.show(|view| {
            view.last_scan = readout;
            view.list = is_kept.then(|| marks::line(list.name()));
            view.count = list.scans().len();
            view.reads_spines = self.reads_spines || self.is_row_ended;
            view.can_search = session.inventory().is_some();
            view.is_shelf = is_shelf;
            view.back_to = back_to
                .map(|code| marks::line(session.inventory().map_or(&code.text, |it| it.name_of(&code.text))));
            view.step = session.next_step().as_ref().map(cards::of_step);
            view.lists = self.lists.0.clone();
            view.obeyed = self.obeyed;
            view.pictures = pictures(view, session);
        });
    }

    /// This lets the server answer the frame, so the session must have taken that frame's scans, and looked at it.
    pub fn show_marks(&mut self, overlay: &Overlay, stats: &Stats, session: &Session) {
        self.show_scans(session);
        let shelf = session.in_view();
        let warning = self.warning.clone().filter(|it| Instant::now() < it.1).map(|it| it.0);
        let hint = overlay.advice().filter(|_| shelf.spines.is_empty());
        let setback = overlay.spines.setback.as_ref().map(ToString::to_string);
        let all = [marks::of_shelf(shelf), marks::of_overlay(overlay, session)].concat();
        self.link.show(|view| {
            view.marks = all;
            view.pointer = marks::pointer(shelf);
            view.frame = stats.awaited_frame;
            view.notice = setback.or(warning).or(hint).as_deref().map(marks::line);
            view.question = overlay.question();
            view.choices = overlay.choices.iter().map(choice).collect();
        });
    }

    pub fn show_paused(&mut self, session: &Session) {
        self.show_scans(session);
        self.link.show(|view| {
            view.marks.clear();
            view.pointer = None;
            view.notice = Some("Paused on the computer. Nothing is being scanned.".into());
        });
    }
}

/// Those that a view names. Each is read from the list once.
fn pictures(view: &View, session: &Session) -> HashMap<Place, Arc<[Vec<u8>; 2]>> {
    let Lists { to_do, doubt, summary, .. } = &view.lists;
    let cards = view.step.iter().chain(to_do).chain(summary.iter().flat_map(|summary| &summary.cards));
    let places = cards.flat_map(|card| card.place.into_iter().chain([card.picture])).flatten();
    let read =
        |place: Place| session.list().pictures(spot_at(place)).map(|it| Arc::new([it.spine, it.label]));
    let places = places.chain(doubt.iter().flat_map(|doubt| doubt.books.clone()));
    places
        .filter_map(|place| Some((place, view.pictures.get(&place).cloned().or_else(|| read(place))?)))
        .collect()
}

fn choice(it: &PrintedIsbn) -> Choice {
    Choice { isbn: it.barcode.text.clone(), as_printed: it.as_printed().to_owned(), note: it.note.clone() }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.link.close();
    }
}
