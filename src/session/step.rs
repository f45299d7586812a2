//! What to do next at the shelf, which is the largest thing that a face shows.

use std::time::Instant;

use super::captions::{Caption, Icon, NOT_SAVED, Tone, look};
use super::marks::{SpineMark, Standing};
use super::{Command, Job, Session, Wanted};
use crate::inventory::{Entry, SeenBy, Status};
use crate::lists::Spot;
use crate::lists::text::counted;
use crate::live::Origin;
use crate::track::SpineView;

const MOVE: &str = "Move it. ";
const TO_DESK: &str = "Take it to the desk. ";
/// In scans. After so many more, a barcode's problem is left to the list of what is to be done.
const HINDSIGHT: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// The book's call number, as far as it is known.
    pub name: String,
    pub title: String,
    pub advice: String,
    pub icon: Icon,
    pub tone: Tone,
    /// Where the book was seen, and the two books between which it belongs.
    pub spot: Option<Spot>,
    pub place: [Option<Spot>; 2],
    pub action: Option<Action>,
}

/// A book that was seen.
#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Spot(Spot),
    Barcode(String),
}

/// What the user can answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Done(Subject),
    Settle(Spot),
    SkipPick,
    StopLooking,
    SaveAgain,
}

impl Action {
    pub fn of(entry: &Entry) -> Option<Self> {
        match entry.spot {
            Some(spot) if entry.status == Status::Unread => Some(Self::Settle(spot)),
            Some(spot) => Some(Self::Done(Subject::Spot(spot))),
            // A line of plain output has no spot, and a label is no barcode.
            None => (entry.seen_by != Some(SeenBy::Spine))
                .then(|| Self::Done(Subject::Barcode(entry.barcode.into()))),
        }
    }

    /// For its button.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Done(_) => "Done",
            Self::Settle(_) => "Which book?",
            Self::SkipPick => "Skip",
            Self::StopLooking => "Stop looking",
            Self::SaveAgain => "Save again",
        }
    }

    pub fn command(self) -> Command {
        match self {
            Self::Done(book) => Command::Done(book),
            Self::Settle(spot) => Command::Settle(Some(spot)),
            Self::SkipPick => Command::SkipPick,
            Self::StopLooking => Command::Find(None),
            Self::SaveAgain => Command::SaveAgain,
        }
    }
}

impl Step {
    pub(super) fn new(name: &str, title: &str, advice: String, (icon, tone): (Icon, Tone)) -> Self {
        let title = if title == name { "" } else { title };
        Self {
            name: name.into(),
            title: title.into(),
            advice,
            icon,
            tone,
            spot: None,
            place: [None; 2],
            action: None,
        }
    }

    pub(super) fn of_entry(entry: &Entry) -> Self {
        let advice = match entry.status {
            Status::OutOfOrder | Status::WrongLocation => format!("{MOVE}{}", entry.brief()),
            Status::Unread => entry.verdict(),
            _ => format!("{TO_DESK}{}", entry.brief()),
        };
        let mark = entry.listed.map(|book| book.shelf_mark()).filter(|mark| !mark.is_empty());
        let title = entry.listed.map_or("", |book| &book.title);
        Self {
            spot: entry.spot,
            place: entry
                .destination
                .filter(|_| entry.status != Status::Unread)
                .map(|to| to.spots)
                .unwrap_or_default(),
            action: Action::of(entry),
            ..Self::new(mark.as_deref().unwrap_or(entry.name()), title, advice, look(entry))
        }
    }

    /// For a book that is judged from its row alone, before it is stored or with no shelf list.
    pub(super) fn of_caption(caption: Caption, standing: Standing, title: &str, spot: Option<Spot>) -> Self {
        let done = spot.map(|spot| Action::Done(Subject::Spot(spot)));
        let (order, action) = match standing {
            Standing::OutOfOrder(_) => (MOVE, done),
            Standing::Unread => ("", spot.map(Action::Settle)),
            _ => (TO_DESK, done),
        };
        let advice = format!("{order}{}", caption.detail.unwrap_or_default());
        Self { spot, action, ..Self::new(&caption.text, title, advice, (caption.icon, caption.tone)) }
    }

    pub(super) fn of_wanted(book: &Wanted, advice: String, action: Option<Action>) -> Self {
        let look = (if book.is_sighted { Icon::Tick } else { Icon::Lens }, Tone::Accent);
        Self { action, ..Self::new(book.call_number().unwrap_or(&book.name), &book.name, advice, look) }
    }

    /// The least is the most urgent.
    fn urgency(&self) -> (bool, bool) {
        (self.icon == Icon::Query, !self.advice.starts_with(MOVE))
    }
}

impl Session {
    /// Takes note of the spines that the camera has in view.
    pub fn look(&mut self, view: &SpineView) {
        self.in_view = self.marks(view);
        let unread =
            self.in_view.spines.iter().filter(|mark| mark.standing == Some(Standing::Unread)).count();
        if unread == 1
            && let Some(Step { action: Some(Action::Settle(spot)), .. }) = self.next_step()
        {
            self.desk.asked = Some((spot, Instant::now()));
        } else if self.has_shelf_in_view() {
            self.desk.asked = None;
        }
    }

    /// None if nothing is to be done here. A book to move stays until it is done, or another row is walked.
    pub fn next_step(&self) -> Option<Step> {
        if self.job != Job::Shelves {
            return None;
        }
        if self.picks.is_some() || self.wanted.is_some() || !self.unsaved.is_empty() {
            return self.save_again().or_else(|| self.next_wanted());
        }
        let inventory = self.inventory_for(self.origin);
        let in_view = self.in_view.spines.iter().filter_map(|mark| self.step_for(mark));
        let row = self.last_scan.as_ref().and_then(|last| last.code.spot);
        let passed =
            inventory.zip(row).into_iter().flat_map(|(inventory, spot)| inventory.problems_in_row(spot));
        let passed = passed.filter(|entry| entry.status != Status::Unread).last();
        let alarm = self.alarm.as_ref().filter(|(_, scans)| self.list().scans().len() < scans + HINDSIGHT);
        let alarm =
            self.inventory().zip(alarm).and_then(|(inventory, (barcode, _))| inventory.problem_with(barcode));
        let steps = in_view.chain(passed.into_iter().chain(alarm).map(|entry| Step::of_entry(&entry)));
        let gap = || {
            let caption = Caption::of_gap(&self.in_view.gaps.last()?.missing);
            Some(Step::new(
                &caption.text,
                "",
                "Missing from the marked gap".into(),
                (caption.icon, Tone::Muted),
            ))
        };
        let step = steps.min_by_key(Step::urgency).or_else(gap)?;
        Some(Step { action: step.action.clone().filter(|_| self.origin == Origin::Real), ..step })
    }

    fn step_for(&self, mark: &SpineMark) -> Option<Step> {
        let standing = mark.standing.filter(|&standing| standing != Standing::InPlace)?;
        if mark.spot.is_some_and(|spot| self.catalog_for(self.origin).list().walks().done.contains(&spot)) {
            return None;
        }
        let entry = self.inventory_for(self.origin).zip(mark.spot).and_then(|(it, spot)| it.entry_at(spot));
        Some(match entry.filter(|entry| entry.needs_attention() && entry.status != Status::Unread) {
            Some(entry) => Step::of_entry(&entry),
            None => {
                Step::of_caption(Caption::of_spine(mark, standing, false), standing, &mark.title, mark.spot)
            }
        })
    }

    pub(super) fn save_again(&self) -> Option<Step> {
        let (first, _) = self.unsaved.first()?;
        let advice = format!("{NOT_SAVED}: {}", counted(self.unsaved.len(), "scan"));
        Some(Step {
            action: Some(Action::SaveAgain),
            ..Step::new(&first.text, "", advice, (Icon::Warning, Tone::Warning))
        })
    }

    fn next_wanted(&self) -> Option<Step> {
        let in_view = self.in_view.spines.iter().find(|mark| mark.is_wanted);
        if let Some(book) = &self.wanted {
            let advice = if in_view.is_some() || book.is_sighted { "Found it" } else { "Follow the arrow" };
            let step = Step::of_wanted(book, advice.into(), Some(Action::StopLooking));
            return Some(Step { spot: in_view.and_then(|mark| mark.spot).or(self.shown), ..step });
        }
        let picks = self.picks.as_ref()?;
        let count = format!("{} of {} found", picks.ticked(), picks.books.len());
        if let Some(mark) = in_view {
            let advice = format!("Take this book. {count}");
            return Some(Step {
                spot: mark.spot,
                ..Step::new(&mark.text, &mark.title, advice, (Icon::Lens, Tone::Accent))
            });
        }
        picks
            .next()
            .map(|book| Step::of_wanted(book, format!("Next to pick. {count}"), Some(Action::SkipPick)))
    }
}
