//! The switch for spine labels, and the settings that follow from it.

use std::sync::Arc;

use crossbeam_channel::Sender;
use eframe::egui::Ui;

use super::lists::Lists;
use crate::catalog::inventory::{Inventory, Scope};
use crate::catalog::shelf::{ShelfList, ShelfOptions};
use crate::live::{Origin, ScanSettings, Session, SpineSettings};
use crate::record::spine::SpineRecord;
use crate::source::demo::SHELF_LIST;
use crate::spine::CallNumberIndex;

pub struct SpineSwitch {
    /// None until the user decides. Labels are then read with a shelf list, and in the demo.
    pub chosen: Option<bool>,
    /// The same without what the flags say, since they last for one run.
    pub remembered: Option<bool>,
    /// Takes each scan for stdout.
    announced: Option<Sender<SpineRecord>>,
    settings: SpineSettings,
    /// The list that the walk goes into, and whether it has scans.
    walk: (String, bool),
    demo_settings: SpineSettings,
    pub demo_inventory: Inventory,
}

impl SpineSwitch {
    pub fn new(
        chosen: Option<bool>,
        remembered: Option<bool>,
        announced: Option<Sender<SpineRecord>>,
    ) -> Self {
        let shelf =
            ShelfList::parse(SHELF_LIST, &ShelfOptions::default()).expect("the built-in list is valid");
        Self {
            chosen,
            remembered,
            announced,
            settings: SpineSettings::new(None),
            walk: Default::default(),
            demo_settings: SpineSettings::new(Some(Arc::new(CallNumberIndex::new(shelf.call_numbers())))),
            demo_inventory: Inventory::new(Arc::new(shelf), Scope::default())
                .expect("the scope is the whole list"),
        }
    }

    pub fn is_on(&self, origin: Origin) -> bool {
        self.chosen.unwrap_or(origin != Origin::Real || self.settings.list().is_some())
    }

    /// Tells the session what to read. While a shelf list is loading, labels wait for it.
    pub fn steer(
        &mut self,
        session: &mut Session,
        lists: &Lists,
        index: Option<&Arc<CallNumberIndex>>,
        is_loading: bool,
    ) {
        let list = lists.catalog.list();
        let (name, had_scans) =
            std::mem::replace(&mut self.walk, (list.name().into(), !list.scans().is_empty()));
        // A shelf that was announced to one list must be announced again to the next.
        let is_new_walk = name != list.name() || (had_scans && list.scans().is_empty());
        let is_new_index = index.map(Arc::as_ptr) != self.settings.list().map(std::ptr::from_ref);
        // A photo would be read again at once, and so refill the list that was just cleared.
        if is_new_index || (is_new_walk && !session.state().ended) {
            self.settings = SpineSettings::new(index.cloned());
        }
        let spines = (self.is_on(Origin::Real) && !is_loading).then(|| self.settings.clone());
        if spines != session.scan_settings().spines {
            session.set_scan_settings(ScanSettings { spines, ..session.scan_settings().clone() });
        }
        session.set_demo_spines(self.is_on(Origin::Demo).then(|| self.demo_settings.clone()));
    }

    /// A script that reads stdout gets the demo's labels only if it asked for labels.
    pub fn print(&self, record: SpineRecord, origin: Origin) {
        let is_wanted = origin == Origin::Real || (origin == Origin::Demo && self.chosen == Some(true));
        if let Some(announced) = self.announced.as_ref().filter(|_| is_wanted) {
            let _ = announced.send(record);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, origin: Origin) {
        let mut is_on = self.is_on(origin);
        let switch = ui.checkbox(&mut is_on, "Spines");
        if switch
            .on_hover_text("Also read the call numbers on spine labels, and check their order.")
            .changed()
        {
            (self.chosen, self.remembered) = (Some(is_on), Some(is_on));
        }
    }
}
