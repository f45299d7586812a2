//! A list held in memory for the window, and kept in step with its database.

mod changes;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use self::changes::Change;
use super::lookup::Titles;
use super::store::{List, Result, Stamp, Store, StoredScan};
use super::{Code, Holdings, Items, Pictures, Spot, Walks};

/// A list and its database. Every change goes to the database first.
pub struct OpenList {
    store: Store,
    /// Of the list as it was last read whole.
    stamp: Stamp,
    scans: Vec<StoredScan>,
    items: Items,
    walks: Walks,
    titles: Titles,
    others: Holdings,
    are_others_stale: bool,
    /// Of all lists that have been open.
    history: Vec<Change>,
    /// The pictures of removed scans are kept for as long as those can come back.
    with_loose_pictures: Vec<List>,
    /// For each EAN, UPC or printed ISBN, the id of its last scan in this run that may yet get an add-on.
    incomplete: HashMap<String, i64>,
    outside_changes: i64,
    generation: u64,
    revision: u64,
}

impl OpenList {
    /// Opens the list of this name, which is made if there is none.
    pub fn new(store: Store, name: &str) -> Result<Self> {
        let mut open = Self {
            stamp: Stamp::of_empty(store.list_or_new(name)?),
            outside_changes: store.outside_changes()?,
            // Titles are a cache: without them the list is still whole.
            titles: store.titles().unwrap_or_default(),
            store,
            scans: Vec::new(),
            items: Items::default(),
            walks: Walks::default(),
            others: Holdings::default(),
            are_others_stale: true,
            history: Vec::new(),
            with_loose_pictures: Vec::new(),
            incomplete: HashMap::new(),
            generation: 0,
            revision: 0,
        };
        open.reload()?;
        Ok(open)
    }

    /// A list that ends with the program.
    pub fn in_memory(name: &'static str) -> Self {
        Self::new(Store::in_memory(), name).expect("a database in memory has room for a list")
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn list(&self) -> &List {
        &self.stamp.list
    }

    pub fn name(&self) -> &str {
        &self.list().name
    }

    /// Oldest first.
    pub fn scans(&self) -> &[StoredScan] {
        &self.scans
    }

    pub fn items(&self) -> &Items {
        &self.items
    }

    pub fn walks(&self) -> &Walks {
        &self.walks
    }

    /// Every title that has been looked up, for any list.
    pub fn titles(&self) -> &Titles {
        &self.titles
    }

    /// The other lists, as they were at the last [`Self::read_others`].
    pub fn others(&self) -> &Holdings {
        &self.others
    }

    /// The scan that says which book stands at a spot.
    pub fn code_at(&self, spot: Spot) -> Option<&Code> {
        Some(&self.scans[self.walks.at(spot)?[1]].code)
    }

    pub fn pictures(&self, spot: Spot) -> Option<Pictures> {
        self.store.pictures(self.list(), spot)
    }

    /// The latest walk before this one that saw two of its call numbers. Both are places in [`Walks::all`].
    pub fn walk_before(&self, walk: usize) -> Option<usize> {
        /// More scans than these have a call number that tells no shelf from another, such as `FIC`.
        const MOST_SCANS: usize = 200;
        let books = self.walks.all[walk].books.values().map(|&[_, scan]| &self.scans[scan].code);
        let items: HashSet<_> =
            books.filter(|it| !it.is_unread()).filter_map(|it| self.items.find(&it.identity())).collect();
        let mut shared = HashMap::<usize, HashSet<usize>>::new();
        for item in items.into_iter().filter(|&item| self.items[item].copies() <= MOST_SCANS) {
            let spots = self.items[item].scans.iter().filter_map(|&scan| self.scans[scan].code.spot);
            for other in spots.filter_map(|spot| self.walks.number(spot.row)) {
                shared.entry(other).or_default().insert(item);
            }
        }
        let time = |&walk: &usize| (&self.scans[self.walks.all[walk].first_scan].scanned_at, walk);
        let same_shelf = shared.into_iter().filter(|(_, items)| items.len() > 1).map(|(other, _)| other);
        same_shelf.filter(|other| time(other) < time(&walk)).max_by_key(time)
    }

    /// Changes when scans are removed or replaced. Earlier places in `scans` and `items` are then wrong.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Changes whenever a search might give another answer.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn switch(&mut self, name: &str) -> Result<()> {
        self.load(self.store.list_or_new(name)?)
    }

    /// Takes in what another running copy has changed. Cheap when there is nothing.
    pub fn refresh(&mut self) -> Result<()> {
        let changes = self.store.outside_changes()?;
        if std::mem::replace(&mut self.outside_changes, changes) == changes {
            return Ok(());
        }
        self.are_others_stale = true;
        match self.store.stamp(self.list())? {
            None => self.load(self.store.list_or_new(self.name())?),
            Some(stamp) if stamp.edits != self.stamp.edits => self.reload(),
            Some(stamp) => {
                self.stamp.list = stamp.list;
                self.load_new()
            }
        }
    }

    /// Brings [`Self::others`] up to date. Cheap when it is.
    pub fn read_others(&mut self) -> Result<()> {
        if std::mem::take(&mut self.are_others_stale) {
            let has_changed = self.others.refresh(&self.store, Some(&self.stamp.list), &self.titles);
            self.revision += u64::from(!matches!(has_changed, Ok(false)));
            has_changed?;
        }
        Ok(())
    }

    /// Takes in titles that have just been looked up.
    pub fn learn(&mut self, titles: Titles) {
        for (isbn, title) in titles {
            self.titles.insert(isbn.clone(), title);
            self.items.describe(&isbn, &self.titles);
            self.others.describe(&isbn, &self.titles);
            self.revision += 1;
        }
    }

    fn reload(&mut self) -> Result<()> {
        self.load(self.list().clone())
    }

    fn load(&mut self, list: List) -> Result<()> {
        let stamp = self.store.stamp(&list)?.unwrap_or(Stamp::of_empty(list));
        let scans = self.store.scans(&stamp.list)?;
        self.stamp = stamp;
        self.are_others_stale = true;
        self.generation += 1;
        self.revision += 1;
        self.scans.clear();
        self.items = Items::default();
        self.walks = Walks::default();
        self.extend(scans);
        Ok(())
    }

    fn load_new(&mut self) -> Result<()> {
        let last = self.scans.last().map_or(0, |scan| scan.id);
        self.store.scans_after(self.list(), last).map(|scans| self.extend(scans))
    }

    fn extend(&mut self, scans: Vec<StoredScan>) {
        for scan in scans {
            self.revision += 1;
            self.items.note(self.scans.len(), &scan, &self.titles);
            self.scans.push(scan);
            self.walks.note(&self.scans);
        }
    }
}

impl Drop for OpenList {
    fn drop(&mut self) {
        for list in &self.with_loose_pictures {
            self.store.prune_pictures(list).ok();
        }
    }
}
