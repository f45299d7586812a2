//! Whether titles and covers are fetched, and from where.

use eframe::egui::{RichText, Ui};

use super::{Preferences, rows};
use crate::lists::lookup::OPEN_LIBRARY;
use crate::live::Origin;
use crate::session::{Command, Session};

/// What the command line says. It holds for one run, and turns nothing on.
#[derive(Clone, Debug, Default)]
pub struct LookupService {
    pub address: Option<String>,
    pub contact: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Offer {
    NotYet,
    Shown,
    Over,
}

pub struct LookupSettings {
    pub is_on: bool,
    pub address: String,
    /// Where the service can reach the user.
    pub contact: String,
    flags: LookupService,
    offer: Offer,
}

impl LookupSettings {
    pub fn new(stored: &Preferences, mut flags: LookupService, session: &mut Session) -> Self {
        flags.address.take_if(|address| address.trim().is_empty());
        let mut settings = Self {
            is_on: stored.lookup,
            address: stored.lookup_address.clone(),
            contact: stored.lookup_contact.clone(),
            flags,
            offer: if stored.lookup || stored.lookup_offered { Offer::Over } else { Offer::NotYet },
        };
        settings.apply(session);
        settings
    }

    pub fn was_offered(&self) -> bool {
        self.offer != Offer::NotYet
    }

    /// Returns whether look-up was switched on or off.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let changed = ui.checkbox(&mut self.is_on, "Look up titles and covers").changed();
        if changed {
            self.offer = Offer::Over;
            self.apply(session);
        }
        ui.label(RichText::new("This sends the list's ISBNs to:").small().weak());
        // Fixed while look-up runs, so that nothing is sent to half an address.
        let address = self.flags.address.as_mut().unwrap_or(&mut self.address);
        ui.add_enabled(!self.is_on, rows::field(address, OPEN_LIBRARY));
        let contact = self.flags.contact.as_mut().unwrap_or(&mut self.contact);
        ui.add_enabled(!self.is_on, rows::field(contact, "Your e-mail address, for the service (optional)"));
        changed
    }

    /// Once, at the first ISBN. Returns whether look-up was switched on.
    pub fn show_offer(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let has_isbn =
            || session.last_scan().is_some_and(|it| it.isbn.is_some() && it.origin == Origin::Real);
        if self.offer == Offer::NotYet && has_isbn() {
            self.offer = Offer::Shown;
        }
        if self.offer != Offer::Shown {
            return false;
        }
        let service = self.url().trim_start_matches("https://");
        let text = format!("This sends your books' ISBNs to {service}. You can change it in Settings.");
        let [yes, no] = rows::card(ui, |ui| {
            ui.label("Show titles and covers?");
            ui.label(RichText::new(text).small().weak());
            ui.horizontal(|ui| ["Look them up", "No, thanks"].map(|name| ui.button(name).clicked())).inner
        });
        if yes || no {
            self.offer = Offer::Over;
            self.is_on = yes;
            self.apply(session);
        }
        yes
    }

    fn url(&self) -> &str {
        let address = self.flags.address.as_ref().unwrap_or(&self.address).trim();
        if address.is_empty() { OPEN_LIBRARY } else { address }
    }

    fn apply(&mut self, session: &mut Session) {
        let contact = self.flags.contact.as_ref().unwrap_or(&self.contact).clone();
        let start = Command::StartLookup { address: self.url().into(), contact };
        self.is_on &= session.send(if self.is_on { start } else { Command::StopLookup });
    }
}
