//! The switch for spine labels, and the settings that follow from it.

use std::sync::Arc;

use eframe::egui::Ui;

use crate::live::{Feed, Origin, ScanSettings, SpineSettings};
use crate::session::{Job, Session};
use crate::spine::CallNumberIndex;

pub struct SpineSwitch {
    /// None until the user sets it. Labels are then read on shelves, unless their list has no call numbers.
    pub remembered: Option<bool>,
    /// What the flags say. It lasts until the user sets the switch.
    flags: Flags,
    settings: SpineSettings,
    /// The list that the walk goes into, whether it has scans, and the session's count of walks.
    walk: (String, bool, usize),
    demo_settings: SpineSettings,
}

#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub spines: bool,
    pub shelf_list: bool,
}

impl SpineSwitch {
    pub fn new(remembered: Option<bool>, flags: Flags, session: &Session) -> Self {
        let demo_list =
            session.inventory_for(Origin::Demo).map(|it| CallNumberIndex::new(it.shelf().call_numbers()));
        Self {
            remembered,
            flags,
            settings: SpineSettings::new(None),
            walk: Default::default(),
            demo_settings: SpineSettings::new(demo_list.map(Arc::new)),
        }
    }

    fn choice(&self) -> Option<bool> {
        if self.flags.spines { Some(true) } else { self.remembered.filter(|_| !self.flags.shelf_list) }
    }

    pub fn is_asked_for(&self) -> bool {
        self.choice() == Some(true)
    }

    fn is_on(&self, session: &Session) -> bool {
        let can_match = session.inventory().is_none() || self.settings.list().is_some();
        self.flags.spines || (session.job() == Job::Shelves && self.choice().unwrap_or(can_match))
    }

    /// Tells the feed what to read. Labels wait while a shelf list is loading, and between two rows.
    pub fn steer(
        &mut self,
        feed: &mut Feed,
        session: &Session,
        index: Option<&Arc<CallNumberIndex>>,
        must_wait: bool,
    ) {
        let list = session.list();
        let (name, had_scans, walk) =
            std::mem::replace(&mut self.walk, (list.name().into(), !list.scans().is_empty(), session.walk()));
        // A shelf that was announced to one list must be announced again to the next.
        let is_new_walk =
            name != list.name() || walk != session.walk() || (had_scans && list.scans().is_empty());
        let is_new_index = index.map(Arc::as_ptr) != self.settings.list().map(std::ptr::from_ref);
        // A photo would be read again at once, and so refill the list that was just cleared.
        if is_new_index || (is_new_walk && !feed.state().ended) {
            self.settings = SpineSettings::new(index.cloned());
        }
        let spines = (self.is_on(session) && !must_wait).then(|| self.settings.clone());
        let demo_spines = self.choice().unwrap_or(true).then(|| self.demo_settings.clone());
        feed.set_scan_settings(ScanSettings { spines, demo_spines, ..feed.scan_settings().clone() });
    }

    pub fn show(&mut self, ui: &mut Ui, session: &Session) {
        let mut is_on = self.is_on(session);
        let switch = ui.checkbox(&mut is_on, "Spines");
        if switch.on_hover_text("Read the call numbers on spine labels, and not only barcodes.").changed() {
            self.flags = Flags::default();
            self.remembered = Some(is_on);
        }
    }
}
