//! The data that all parts of the panel share.

use crate::catalog::inventory::{Inventory, Stocktake};
use crate::catalog::store::StoreError;
use crate::catalog::{CatalogState, OpenList};
use crate::live::Origin;

/// The user's open list, the demo's list, and what last went wrong with them.
pub struct Lists {
    pub catalog: CatalogState,
    /// The demo's scans, which stay out of the user's lists.
    pub demo: OpenList,
    pub shows_demo: bool,
    /// Where the frames come from.
    pub origin: Origin,
    /// A change that failed. It stays until it is dismissed.
    pub failure: Option<String>,
    /// The failure has not been shown over the picture yet.
    pub is_new_failure: bool,
}

impl Lists {
    pub fn new(catalog: CatalogState) -> Self {
        let demo = OpenList::in_memory("Demo (not saved)");
        Self { catalog, demo, shows_demo: false, origin: Origin::Real, failure: None, is_new_failure: false }
    }

    /// The list that the panel shows.
    pub fn shown(&self) -> &OpenList {
        if self.shows_demo { &self.demo } else { self.catalog.list() }
    }

    pub fn inventory(&self) -> Option<&Inventory> {
        self.catalog.stocktake().map(Stocktake::inventory)
    }

    /// Changes the list that the panel shows, and reports a failure.
    pub fn edit_shown(&mut self, change: impl FnOnce(&mut OpenList) -> Result<(), StoreError>) {
        let result = if self.shows_demo { change(&mut self.demo) } else { self.catalog.edit(change) };
        if let Err(error) = result {
            self.fail(error);
        }
    }

    pub fn fail(&mut self, message: impl ToString) {
        (self.failure, self.is_new_failure) = (Some(message.to_string()), true);
    }
}
