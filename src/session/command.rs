//! All that a face can ask of the session.

use super::catalog::FIRST_LIST;
use super::{Job, Session, Wanted};
use crate::desktop::OutputActions;
use crate::inventory::Inventory;
use crate::lists::{Code, OpenList, Spot};
use crate::live::Origin;

pub enum Command {
    SetJob(Job),
    /// A code from the keyboard, or from a hand scanner.
    Type(String),
    /// One more of the item with this place in the open list.
    AddCopy(usize),
    Remove {
        item: usize,
        copies: usize,
    },
    RemoveAll,
    Undo,
    /// The list is made if it is new.
    OpenList(String),
    RenameList(String),
    DeleteEmptyList,
    TakeStock(Option<Box<Inventory>>),
    /// The book with this barcode or call number, or none.
    Find(Option<String>),
    /// The unread label that the next barcode or typed text is for, or none.
    Settle(Option<Spot>),
    /// Answers for that label.
    ChooseCallNumber(String),
    NoLabel,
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
        let catalog = &mut self.catalog;
        match command {
            Command::SetJob(job) => {
                self.job = job;
                self.wanted.take_if(|_| job == Job::Books);
            }
            Command::Type(text) => _ = self.record(Code::typed(&text), Origin::Real),
            Command::AddCopy(item) => {
                let list = catalog.list();
                let code = Code { spot: None, ..list.code(&list.items()[item]).clone() };
                catalog.edit(|list| list.add(&code))?;
            }
            Command::Remove { item, copies } => catalog.edit(|list| list.remove(item, copies))?,
            Command::RemoveAll => catalog.edit(OpenList::clear)?,
            Command::Undo => catalog.edit(OpenList::undo)?,
            Command::OpenList(name) => catalog.edit(|list| list.switch(&name))?,
            Command::RenameList(name) => catalog.edit(|list| list.rename(&name))?,
            Command::DeleteEmptyList => catalog.edit(|list| list.delete_if_empty(FIRST_LIST))?,
            Command::TakeStock(inventory) => catalog.set_inventory(inventory.map(|it| *it)),
            Command::Find(code) => self.wanted = code.map(|code| Wanted::new(&code, self.inventory())),
            Command::Settle(spot) => self.settling.spot = spot,
            Command::ChooseCallNumber(text) => _ = self.record(Code::spine(&text), Origin::Real),
            Command::NoLabel => {
                if let Some(spot) = self.settling() {
                    self.catalog.edit(|list| list.remove_at(spot))?;
                }
            }
            Command::SetActions(actions) => {
                self.desktop.prepare(actions)?;
                self.actions = actions;
            }
            Command::StartLookup { address, contact } => {
                let wake = self.wake.clone();
                catalog.start_lookup(&address, &contact, move || wake())?;
            }
            Command::StopLookup => catalog.stop_lookup(),
        }
        Ok(())
    }
}
