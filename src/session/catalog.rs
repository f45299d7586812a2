//! The open list, its titles and its inventory, kept in step with each other.

use std::collections::HashSet;
use std::time::Duration;

use image::RgbaImage;

use crate::inventory::{Inventory, Stocktake};
use crate::lists::OpenList;
use crate::lists::lookup::{Client, FetchError, Lookup, LookupError, LookupEvent, decode_cover};
use crate::lists::store::{Result, Store, StoreError};

/// The name of the list that a new user scans into.
pub const FIRST_LIST: &str = "My scans";
/// The window stands still while a write waits for another program's lock.
const LOCK_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Catalog {
    list: OpenList,
    /// Why the list is only in memory.
    unsaved: Option<StoreError>,
    lookup: Option<Lookup>,
    lookup_trouble: Option<LookupError>,
    /// The ISBNs that the service does not know.
    unknown: HashSet<String>,
    covers_asked: HashSet<String>,
    /// The list's generation, and how many of its items have been asked about.
    asked: (u64, usize),
    stocktake: Option<Stocktake>,
}

impl Catalog {
    /// Opens the `chosen` list, or else the `last` one if it still exists, or else the one scanned into
    /// most recently. A database that cannot be used is replaced by one in memory.
    pub fn open(store: Result<Store>, chosen: Option<&str>, last: &str) -> Self {
        let open = |store: Store| {
            store.set_lock_timeout(LOCK_TIMEOUT)?;
            let lists = store.lists()?;
            let likeliest = lists.iter().max_by_key(|list| (list.name == last, &list.last_scan));
            OpenList::new(store, chosen.or(likeliest.map(|list| list.name.as_str())).unwrap_or(FIRST_LIST))
        };
        match store.and_then(open) {
            Ok(list) => Self::new(list),
            Err(error) => Self { unsaved: Some(error), ..Self::new(OpenList::in_memory("Not saved")) },
        }
    }

    pub fn new(list: OpenList) -> Self {
        let mut catalog = Self {
            list,
            unsaved: None,
            lookup: None,
            lookup_trouble: None,
            unknown: HashSet::new(),
            covers_asked: HashSet::new(),
            asked: (0, 0),
            stocktake: None,
        };
        catalog.keep_in_step();
        catalog
    }

    pub fn list(&self) -> &OpenList {
        &self.list
    }

    pub fn unsaved(&self) -> Option<&StoreError> {
        self.unsaved.as_ref()
    }

    /// Changes the list, and brings the rest up to date with it.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut OpenList) -> Result<T>) -> Result<T> {
        let result = change(&mut self.list);
        self.keep_in_step();
        result
    }

    pub fn stocktake(&self) -> Option<&Stocktake> {
        self.stocktake.as_ref()
    }

    pub fn set_inventory(&mut self, inventory: Option<Inventory>) {
        self.stocktake = inventory.map(|inventory| Stocktake::new(inventory, &self.list));
    }

    /// Whether the service has answered that it does not know this ISBN.
    pub fn is_unknown(&self, isbn: &str) -> bool {
        self.unknown.contains(isbn) && !self.list.titles().contains_key(isbn)
    }

    /// Asks for those that have no title yet, if look-up is on.
    pub fn want_titles(&self, isbns: impl Iterator<Item = String>) {
        if let Some(lookup) = &self.lookup {
            let missing: Vec<_> = isbns.filter(|isbn| !self.list.titles().contains_key(isbn)).collect();
            if !missing.is_empty() {
                lookup.want_titles(missing.into_iter());
            }
        }
    }

    /// Starts fetching the titles that the list lacks. `wake` is called when `take_events` has some.
    pub fn start_lookup(
        &mut self,
        address: &str,
        contact: &str,
        wake: impl Fn() + Send + 'static,
    ) -> std::result::Result<(), FetchError> {
        self.lookup = Some(Lookup::start(Client::new(address, contact)?, self.list.store().reopen()?, wake));
        self.asked.1 = 0;
        self.keep_in_step();
        Ok(())
    }

    pub fn stop_lookup(&mut self) {
        self.lookup = None;
        self.lookup_trouble = None;
        self.covers_asked.clear();
    }

    /// Why titles are not coming just now.
    pub fn lookup_trouble(&self) -> Option<&LookupError> {
        self.lookup_trouble.as_ref()
    }

    /// A stored cover. One that is not stored yet is asked for, and comes later from `take_events`.
    pub fn cover(&mut self, isbn: &str) -> Option<RgbaImage> {
        let url = self.list.titles().get(isbn)?.cover.as_ref()?;
        let stored = self.list.store().cover(isbn).ok().flatten().and_then(|file| decode_cover(&file));
        if let (None, Some(lookup)) = (&stored, &self.lookup)
            && self.covers_asked.insert(isbn.to_owned())
        {
            lookup.want_cover(isbn, url);
        }
        stored
    }

    /// Takes in the titles that have arrived, and returns the covers.
    pub fn take_events(&mut self) -> Vec<(String, RgbaImage)> {
        let mut covers = Vec::new();
        for event in self.lookup.iter().flat_map(|lookup| lookup.events().try_iter()) {
            self.lookup_trouble = None;
            match event {
                LookupEvent::Titles { found, unknown } => {
                    self.list.learn(found);
                    self.unknown.extend(unknown);
                }
                LookupEvent::Cover { isbn, picture } => covers.push((isbn, picture)),
                LookupEvent::Trouble(error) => self.lookup_trouble = Some(error),
            }
        }
        covers
    }

    fn keep_in_step(&mut self) {
        let (generation, done) =
            std::mem::replace(&mut self.asked, (self.list.generation(), self.list.items().len()));
        let fresh = &self.list.items()[if generation == self.list.generation() { done } else { 0 }..];
        self.want_titles(fresh.iter().filter_map(|item| item.isbn.clone()));
        if let Some(stocktake) = &mut self.stocktake {
            stocktake.follow(&self.list);
        }
    }
}
