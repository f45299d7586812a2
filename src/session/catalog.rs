//! The open list, its titles and its inventory, kept in step with each other.

use std::collections::HashSet;
use std::time::Duration;

use image::RgbaImage;

use crate::inventory::{Inventory, Stocktake};
use crate::lists::lookup::{
    Client, FetchError, Lookup, LookupError, LookupEvent, Title, Titles, decode_cover,
};
use crate::lists::store::{Result, Store, StoreError};
use crate::lists::{Code, OpenList};

/// The name of the list that a new user scans into.
pub const FIRST_LIST: &str = "My scans";
/// The window stands still while a write waits for another program's lock.
const LOCK_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Catalog {
    list: OpenList,
    /// Why the list is only in memory.
    unsaved: Option<StoreError>,
    titles: Titles,
    lookup: Option<Lookup>,
    lookup_trouble: Option<LookupError>,
    covers_asked: HashSet<String>,
    /// The list's generation, and how many of its items have been given their titles or asked about.
    described: (u64, usize),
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
            // Titles are a cache: without them the list is still whole.
            titles: list.store().titles().unwrap_or_default(),
            list,
            unsaved: None,
            lookup: None,
            lookup_trouble: None,
            covers_asked: HashSet::new(),
            described: (0, 0),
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

    pub fn titles(&self) -> &Titles {
        &self.titles
    }

    pub fn title(&self, code: &Code) -> Option<&Title> {
        self.titles.get(&code.isbn13()?)
    }

    /// Starts fetching the titles that the list lacks. `wake` is called when `take_events` has some.
    pub fn start_lookup(
        &mut self,
        address: &str,
        contact: &str,
        wake: impl Fn() + Send + 'static,
    ) -> std::result::Result<(), FetchError> {
        let lookup = Lookup::start(Client::new(address, contact)?, self.list.store().reopen()?, wake);
        let isbns = self.list.items().iter().filter_map(|item| item.isbn.clone());
        lookup.want_titles(isbns.filter(|isbn| !self.titles.contains_key(isbn)));
        self.lookup = Some(lookup);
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
        let url = self.titles.get(isbn)?.cover.as_ref()?;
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
                LookupEvent::Titles(titles) => {
                    titles.iter().for_each(|(isbn, title)| self.list.describe(isbn, &title.words()));
                    self.titles.extend(titles);
                }
                LookupEvent::Cover { isbn, picture } => covers.push((isbn, picture)),
                LookupEvent::Trouble(error) => self.lookup_trouble = Some(error),
            }
        }
        covers
    }

    fn keep_in_step(&mut self) {
        let (generation, done) =
            std::mem::replace(&mut self.described, (self.list.generation(), self.list.items().len()));
        let fresh = &self.list.items()[if generation == self.list.generation() { done } else { 0 }..];
        let (known, unknown): (Vec<_>, Vec<_>) = fresh
            .iter()
            .filter_map(|item| item.isbn.clone())
            .partition(|isbn| self.titles.contains_key(isbn));
        known.iter().for_each(|isbn| self.list.describe(isbn, &self.titles[isbn].words()));
        if let Some(lookup) = self.lookup.as_ref().filter(|_| !unknown.is_empty()) {
            lookup.want_titles(unknown.into_iter());
        }
        if let Some(stocktake) = &mut self.stocktake {
            stocktake.follow(&self.list);
        }
    }
}
