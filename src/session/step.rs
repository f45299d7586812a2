//! What to do next at the shelf, which is the largest thing that a face shows.

use std::time::Instant;

use super::captions::{Caption, Icon, Tone, look};
use super::marks::{SpineMark, Standing};
use super::{Job, Session, Wanted};
use crate::inventory::{Entry, Status};
use crate::lists::Spot;
use crate::live::Origin;
use crate::track::SpineView;

const MOVE: &str = "Move it. ";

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

/// What the user can answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Done(Spot),
    Settle(Spot),
    SkipPick,
}

impl Step {
    fn of_entry(entry: &Entry) -> Self {
        let (icon, tone) = look(entry);
        let advice = match entry.status {
            Status::OutOfOrder | Status::WrongLocation => format!("{MOVE}{}", entry.bare_verdict()),
            Status::Unread => "Step closer, or scan its barcode".into(),
            _ => format!("Take it to the desk. {}", entry.bare_verdict()),
        };
        let is_unread = entry.status == Status::Unread;
        Self {
            name: entry.listed.map_or(entry.name().into(), |book| book.shelf_mark()),
            title: entry.listed.map(|book| book.title.to_string()).unwrap_or_default(),
            advice,
            icon,
            tone,
            spot: entry.spot,
            place: entry.destination.filter(|_| !is_unread).map(|to| to.spots).unwrap_or_default(),
            action: entry.spot.map(if is_unread { Action::Settle } else { Action::Done }),
        }
    }

    /// For a book that is judged from what is in view, before it is stored or with no shelf list.
    fn of_mark(mark: &SpineMark, standing: Standing) -> Self {
        let Caption { text, detail, icon, tone, .. } = Caption::of_spine(mark, standing, false);
        let (order, action): (_, fn(Spot) -> Action) = match standing {
            Standing::OutOfOrder(_) => (MOVE, Action::Done),
            Standing::Unread => ("", Action::Settle),
            _ => ("Take it to the desk. ", Action::Done),
        };
        let advice = format!("{order}{}", detail.unwrap_or_default());
        let (title, spot) = (mark.title.clone(), mark.spot);
        Self { name: text, title, advice, icon, tone, spot, place: [None; 2], action: spot.map(action) }
    }

    fn of_wanted(book: &Wanted, advice: String, action: Option<Action>) -> Self {
        let (name, title) = (book.call_number().unwrap_or(&book.name).to_owned(), book.name.clone());
        Self {
            name,
            title,
            advice,
            icon: Icon::Lens,
            tone: Tone::Accent,
            spot: None,
            place: [None; 2],
            action,
        }
    }
}

impl Session {
    /// Takes note of the spines that the camera has in view.
    pub fn look(&mut self, view: &SpineView) {
        self.in_view = self.marks(view).spines;
        let unread = self.in_view.iter().filter(|mark| mark.standing == Some(Standing::Unread)).count();
        if unread == 1
            && let Some(Step { action: Some(Action::Settle(spot)), .. }) = self.next_step()
        {
            self.desk.asked = Some((spot, Instant::now()));
        } else if self.in_view.len() > 2 {
            self.desk.asked = None;
        }
    }

    /// None if nothing is to be done here. A book to move stays until it is done, or another row is walked.
    pub fn next_step(&self) -> Option<Step> {
        if self.job != Job::Shelves {
            return None;
        }
        if self.picks.is_some() {
            return self.next_pick();
        }
        let (catalog, inventory) = (self.catalog_for(self.origin), self.inventory_for(self.origin));
        let in_view = self.in_view.iter().filter_map(|mark| {
            let standing = mark.standing.filter(|&standing| standing != Standing::InPlace)?;
            if mark.spot.is_some_and(|spot| catalog.list().walks().done.contains(&spot)) {
                return None;
            }
            let entry = inventory
                .zip(mark.spot)
                .and_then(|(it, spot)| it.entry_at(spot))
                .filter(Entry::needs_attention);
            Some(entry.map_or_else(|| Step::of_mark(mark, standing), |entry| Step::of_entry(&entry)))
        });
        let row = self.last_scan.as_ref().and_then(|(code, _)| code.spot);
        let passed =
            inventory.zip(row).into_iter().flat_map(|(inventory, spot)| inventory.problems_in_row(spot));
        let passed =
            passed.filter(|entry| entry.status != Status::Unread).last().map(|entry| Step::of_entry(&entry));
        let step = in_view
            .chain(passed)
            .min_by_key(|step| (step.icon == Icon::Query, !step.advice.starts_with(MOVE)))?;
        Some(Step { action: step.action.filter(|_| self.origin == Origin::Real), ..step })
    }

    fn next_pick(&self) -> Option<Step> {
        let picks = self.picks.as_ref()?;
        let count = format!("{} of {} found", picks.ticked(), picks.books.len());
        if let Some(mark) = self.in_view.iter().find(|mark| mark.is_wanted) {
            let advice = format!("Take this book. {count}");
            return Some(Step {
                advice,
                icon: Icon::Lens,
                action: None,
                ..Step::of_mark(mark, Standing::InPlace)
            });
        }
        picks
            .next()
            .map(|book| Step::of_wanted(book, format!("Next to pick. {count}"), Some(Action::SkipPick)))
    }
}
