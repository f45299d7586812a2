//! All that a face can ask of the session.

use super::catalog::FIRST_LIST;
use super::{Job, Outcome, Picks, Session, Subject, Wanted};
use crate::desktop::OutputActions;
use crate::inventory::shelf_list::{Pick, ScanFile, Warnings};
use crate::inventory::{Inventory, Past};
use crate::lists::store::StoredScan;
use crate::lists::{Answer, Code, Details, OpenList, Spot};
use crate::live::Origin;

pub enum Command {
    SetJob(Job),
    /// Among books, scans are answered and not stored.
    CheckOnly(bool),
    /// Whether the source is a file that was opened to be inspected. What is read in it is not stored.
    Inspecting(bool),
    /// A code from the keyboard, or from a hand scanner.
    Type(String),
    /// One more of the item with this place in the open list.
    AddCopy(usize),
    /// At most so many copies of each.
    Remove {
        items: Vec<usize>,
        copies: usize,
    },
    Edit {
        item: usize,
        value: String,
        details: Details,
    },
    /// The list is made if it is new.
    Move {
        items: Vec<usize>,
        list: String,
    },
    Import(Vec<StoredScan>, Warnings),
    RemoveAll,
    Undo,
    /// The scan with this id. If it is a part of the last step, that is undone.
    TakeBack(i64),
    /// The scans that the database refused.
    SaveAgain,
    /// The list is made if it is new.
    OpenList(String),
    RenameList(String),
    DeleteEmptyList,
    TakeStock(Option<Box<Inventory>>),
    /// The book with this barcode or call number, or none.
    Find(Option<String>),
    /// From now on only these books are signalled, or all again.
    Pick(Option<Vec<Pick>>),
    SkipPick,
    /// The label that the next barcode or typed text is for, or none.
    Settle(Option<Spot>),
    /// Opens the queue of doubts, or goes so many on in it.
    NextDoubt(isize),
    /// Answers for that label. With no call number, it was read rightly.
    Choose(Option<String>),
    NoLabel,
    /// The book has been moved or taken to the desk.
    Done(Subject),
    /// The stored walk that has this book, or the latest.
    ShowWalk(Option<Spot>),
    /// By its row.
    RemoveWalk(i64),
    NewWalk,
    Merge(Box<ScanFile>),
    DeletePictures,
    /// Nothing changes if the desktop refuses one of them.
    SetActions(OutputActions),
    StartLookup {
        address: String,
        contact: String,
    },
    StopLookup,
}

impl Session {
    /// Says whether it was carried out. If not, the reason is an outcome.
    pub fn send(&mut self, command: Command) -> bool {
        self.try_send(command).map_err(|error| self.fail(error)).is_ok()
    }

    pub fn try_send(&mut self, command: Command) -> anyhow::Result<()> {
        self.commands += 1;
        let generation = self.list().generation();
        let outcome = self.carry_out(command);
        if self.list().generation() != generation {
            self.forget_stale_scan();
        }
        outcome
    }

    fn carry_out(&mut self, command: Command) -> anyhow::Result<()> {
        let catalog = &mut self.catalog;
        match command {
            Command::SetJob(job) => {
                self.job = job;
                self.wanted.take_if(|_| job == Job::Books);
                self.desk.spot.take_if(|_| job == Job::Books);
            }
            Command::CheckOnly(is_on) => self.check_only = is_on,
            Command::Inspecting(is_on) => self.is_inspecting = is_on,
            Command::Type(text) => _ = self.record(Code::typed(&text), None, Origin::Real),
            Command::AddCopy(item) => {
                let code = Code { spot: None, answer: None, ..catalog.list().items()[item].code.clone() };
                catalog.edit(|list| list.add(&code))?;
            }
            Command::Remove { items, copies } => catalog.edit(|list| list.remove(&items, copies))?,
            Command::Edit { item, value, details } => {
                let is_new = value != catalog.list().items()[item].code.text;
                catalog.edit(|list| list.edit(item, &value, &details))?;
                self.outcomes
                    .extend(Code::typed(&value).isbn_warning().filter(|_| is_new).map(Outcome::Advice));
            }
            Command::Move { items, list: name } => catalog.edit(|list| list.move_to(&items, &name))?,
            Command::Import(scans, warnings) => self.import(scans, &warnings)?,
            Command::RemoveAll => catalog.edit(OpenList::clear)?,
            Command::Undo => self.undo()?,
            Command::TakeBack(id) => {
                match catalog.list().undoable() {
                    Some(change)
                        if change.removed.is_empty() && change.added.iter().any(|it| it.id == id) =>
                    {
                        self.undo()?
                    }
                    _ => catalog.edit(|list| list.remove_scan(id))?,
                }
                self.last_scan = None;
            }
            Command::SaveAgain => {
                while let Some((code, pictures)) = self.unsaved.first() {
                    catalog.edit(|list| list.add_pictured(code, pictures.as_ref()))?;
                    self.unsaved.remove(0);
                }
            }
            Command::OpenList(name) => catalog.edit(|list| list.switch(&name))?,
            Command::RenameList(name) => catalog.edit(|list| list.rename(&name))?,
            Command::DeleteEmptyList => catalog.edit(|list| list.delete_if_empty(FIRST_LIST))?,
            Command::TakeStock(inventory) => {
                catalog.set_inventory(inventory.map(|it| *it));
                self.picks = self.picks.take().map(|picks| picks.renewed(self.inventory()));
            }
            Command::Find(code) => self.find(code),
            Command::Pick(picks) => self.picks = picks.map(|picks| Picks::new(picks, self.inventory())),
            Command::SkipPick => self.picks.iter_mut().for_each(Picks::skip),
            Command::Settle(spot) => {
                self.desk.spot = spot;
                self.desk.turn = None;
            }
            Command::NextDoubt(steps) => self.turn_to(steps),
            Command::Choose(call_number) => self.confirm(call_number.as_deref())?,
            Command::NoLabel => self.remove_label()?,
            Command::Done(book) => {
                let code = match book {
                    Subject::Spot(spot) => catalog.list().code_at(spot).cloned(),
                    Subject::Barcode(barcode) => Some(Code::typed(&barcode)),
                };
                if let Some(code) = code {
                    self.answer(&Code { answer: Some(Answer::Done), likeliest: Vec::new(), ..code })?;
                }
            }
            Command::ShowWalk(spot) => self.shown = spot,
            Command::RemoveWalk(row) => catalog.edit(|list| list.remove_at(|spot| spot.row == row))?,
            Command::NewWalk => {
                self.walk += 1;
                self.in_view = Default::default();
                self.last_scan = None;
            }
            Command::Merge(file) => self.merge(*file)?,
            Command::DeletePictures => catalog.edit(OpenList::delete_pictures)?,
            Command::SetActions(actions) => {
                self.desktop.prepare(actions)?;
                self.actions = actions;
            }
            Command::StartLookup { address, contact } => {
                let wake = self.wake.clone();
                catalog.start_lookup(&address, &contact, move || wake())?;
                catalog.want_titles(self.last_scan.iter().filter_map(|last| last.real_isbn()));
            }
            Command::StopLookup => catalog.stop_lookup(),
        }
        Ok(())
    }

    /// Also shows the walk that last saw the book.
    fn find(&mut self, code: Option<String>) {
        self.wanted = code.map(|code| Wanted::new(Pick { code, ..Pick::default() }, self.inventory()));
        let item = self.wanted.as_ref().and_then(Wanted::item);
        let entry = self.inventory().zip(item).map(|(inventory, item)| inventory.item_entry(item));
        self.shown =
            entry.and_then(|it| if let Some(Past::LastSeen { spot, .. }) = it.past { spot } else { it.spot });
    }
}
