//! Settling an unread spine label: by its book's barcode, by a choice among the likeliest entries, or by typing.

use std::collections::HashMap;

use super::Session;
use crate::inventory::Status;
use crate::inventory::shelf_list::Listed;
use crate::lists::{Code, Spot};

/// More would push the rest of a panel out of sight.
const MOST_CHOICES: usize = 4;

#[derive(Default)]
pub struct Settling {
    pub spot: Option<Spot>,
    /// What the reader took each unread label of this run for, the best first.
    likeliest: HashMap<Spot, Vec<String>>,
}

impl Settling {
    pub fn note(&mut self, code: &Code, likeliest: &[String]) {
        self.likeliest.extend(code.spot.filter(|_| code.is_unread()).map(|spot| (spot, likeliest.to_vec())));
    }
}

impl Session {
    /// The unread label that the next barcode or typed text is for.
    pub fn settling(&self) -> Option<Spot> {
        let spot = self.settling.spot?;
        (self.inventory()?.entry_at(spot)?.status == Status::Unread).then_some(spot)
    }

    /// The reader's best guess for that label, the missing books that belong there, and its other guesses.
    pub fn choices(&self) -> Vec<&Listed> {
        let Some((inventory, spot)) = self.inventory().zip(self.settling()) else { return Vec::new() };
        let mut guesses =
            self.settling.likeliest.get(&spot).into_iter().flatten().filter_map(|call_number| {
                let copies = inventory.shelf().find_spine(call_number).items.into_iter();
                copies.map(|item| inventory.item_entry(item)).find(|entry| entry.seen_by.is_none())
            });
        let entries = guesses.next().into_iter().chain(inventory.belonging_at(spot)).chain(guesses);
        let mut choices: Vec<&Listed> = Vec::new();
        for book in entries.filter_map(|entry| entry.listed) {
            if choices.len() < MOST_CHOICES && choices.iter().all(|it| it.shelf_mark() != book.shelf_mark()) {
                choices.push(book);
            }
        }
        choices
    }

    /// Gives a code to the label that waits for one. Typed text that is no listed barcode is its call number.
    pub(super) fn claim(&mut self, code: Code) -> Code {
        let Some(spot) = self.settling().filter(|_| code.spot.is_none()) else { return code };
        self.settling.spot = None;
        let is_listed = self.inventory().is_some_and(|it| it.shelf().find(&code.text).is_some());
        let code = if code.symbology().is_none() && !is_listed { Code::spine(&code.text) } else { code };
        Code { spot: Some(spot), ..code }
    }
}
