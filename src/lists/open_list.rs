//! A list held in memory for the window: copies counted, searchable, with undo.

use std::collections::{HashMap, HashSet};

use super::store::{List, Result, Store, StoredScan, written};
use super::text::{Query, fold};
use super::{Code, PictureSource, Pictures, Spot, Walks};
use crate::symbology::Symbology;

/// All scans of one thing.
pub struct Item {
    /// Places in `OpenList::scans`, oldest first. Never empty.
    scans: Vec<usize>,
    pub isbn: Option<String>,
    /// What a search looks through: the value, and whatever `describe` added.
    words: String,
}

impl Item {
    pub fn copies(&self) -> usize {
        self.scans.len()
    }

    fn latest(&self) -> usize {
        self.scans[self.scans.len() - 1]
    }
}

/// A step that can be undone.
pub enum Change {
    Removed(Vec<StoredScan>),
    /// A person's answers, or a colleague's work.
    Added(Vec<StoredScan>),
}

/// A list and its database. Every change goes to the database first.
pub struct OpenList {
    store: Store,
    list: List,
    scans: Vec<StoredScan>,
    items: Vec<Item>,
    by_identity: HashMap<String, usize>,
    walks: Walks,
    history: Vec<Change>,
    has_loose_pictures: bool,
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
            list: store.list_or_new(name)?,
            outside_changes: store.outside_changes()?,
            store,
            scans: Vec::new(),
            items: Vec::new(),
            by_identity: HashMap::new(),
            walks: Walks::default(),
            history: Vec::new(),
            has_loose_pictures: false,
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

    pub fn name(&self) -> &str {
        &self.list.name
    }

    /// Oldest first.
    pub fn scans(&self) -> &[StoredScan] {
        &self.scans
    }

    /// In the order of their first scans.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    pub fn walks(&self) -> &Walks {
        &self.walks
    }

    /// The scan that says which book stands at a spot.
    pub fn code_at(&self, spot: Spot) -> Option<&Code> {
        Some(&self.scans[self.walks.at(spot)?[1]].code)
    }

    pub fn pictures(&self, spot: Spot) -> Option<Pictures> {
        self.store.pictures(&self.list, spot)
    }

    /// The latest walk before this one that saw two of its call numbers. Both are places in [`Walks::all`].
    pub fn walk_before(&self, walk: usize) -> Option<usize> {
        /// More scans than these have a call number that tells no shelf from another, such as `FIC`.
        const MOST_SCANS: usize = 200;
        let books = self.walks.all[walk].books.values().map(|&[_, scan]| &self.scans[scan].code);
        let items: HashSet<_> =
            books.filter(|it| !it.is_unread()).filter_map(|it| self.find(&it.identity())).collect();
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

    /// The item's newest scan.
    pub fn code(&self, item: &Item) -> &Code {
        &self.scans[item.latest()].code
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
        let list = self.store.list_or_new(name)?;
        let scans = self.store.scans(&list)?;
        self.forget_history();
        self.list = list;
        self.replace(scans);
        Ok(())
    }

    pub fn rename(&mut self, name: &str) -> Result<()> {
        self.store.rename(&mut self.list, name)
    }

    /// Deletes this list if it is empty, and opens another, or `fallback` if it was the only one.
    pub fn delete_if_empty(&mut self, fallback: &str) -> Result<()> {
        if self.store.delete_if_empty(&self.list)? {
            let lists = self.store.lists()?;
            self.switch(lists.first().map_or(fallback, |list| &list.name))?;
        }
        Ok(())
    }

    /// Commits a scan, and says how many copies the list now has.
    pub fn add(&mut self, code: &Code) -> Result<usize> {
        self.add_pictured(code, None)
    }

    /// As [`Self::add`], with the pictures of its book.
    pub fn add_pictured(&mut self, code: &Code, pictures: Option<&Pictures>) -> Result<usize> {
        let now = written(jiff::Timestamp::now());
        self.store.add_dated(&self.list, [(code, &*now)].into_iter(), &|_| pictures.cloned())?;
        // The scan is safe, so a failure to read it back must not be reported as its loss.
        let known = self.scans.len();
        self.load_new().ok();
        if code.symbology().is_some_and(|it| it.is_retail() || it == Symbology::Printed)
            && code.addon.as_ref().is_none_or(|it| it.len() < 5)
        {
            let added = self.scans[known..].iter().rfind(|scan| scan.code == *code);
            self.incomplete.extend(added.map(|scan| (code.text.clone(), scan.id)));
        }
        Ok(self.find(&code.identity()).map_or(1, |item| self.items[item].copies()))
    }

    /// Adds scans in one step that can be undone. One with no time is of now.
    pub fn add_step(&mut self, mut scans: Vec<StoredScan>, pictures: PictureSource) -> Result<()> {
        for scan in scans.iter_mut().filter(|scan| scan.scanned_at.is_empty()) {
            scan.scanned_at = written(jiff::Timestamp::now());
        }
        let ids =
            self.store.add_dated(&self.list, scans.iter().map(|it| (&it.code, &*it.scanned_at)), pictures)?;
        self.load_new().ok();
        let added = scans.into_iter().zip(ids).map(|(scan, id)| StoredScan { id, ..scan });
        self.history.push(Change::Added(added.collect()));
        Ok(())
    }

    /// Gives this code's add-on to the scan that was just added without it. It adds no scan.
    pub fn add_addon(&mut self, code: &Code) -> Result<()> {
        let Some(&id) = self.incomplete.get(&code.text) else { return Ok(()) };
        self.store.set_addon(id, code.addon.as_deref())?;
        self.reload()
    }

    /// Removes an item's newest `copies`.
    pub fn remove(&mut self, item: usize, copies: usize) -> Result<()> {
        let places = self.items[item].scans.iter().rev().take(copies);
        self.remove_scans(places.map(|&place| self.scans[place].clone()).collect())
    }

    pub fn remove_scan(&mut self, id: i64) -> Result<()> {
        self.scans
            .iter()
            .rfind(|scan| scan.id == id)
            .cloned()
            .map_or(Ok(()), |scan| self.remove_scans(vec![scan]))
    }

    /// Removes the scans of some spots on the shelves.
    pub fn remove_at(&mut self, is_meant: impl Fn(Spot) -> bool) -> Result<()> {
        self.remove_scans(
            self.scans.iter().filter(|it| it.code.spot.is_some_and(&is_meant)).cloned().collect(),
        )
    }

    pub fn delete_pictures(&mut self) -> Result<()> {
        self.store.delete_pictures(&self.list)?;
        self.reload()
    }

    pub fn clear(&mut self) -> Result<()> {
        self.remove_scans(self.scans.clone())
    }

    /// What `undo` would take back.
    pub fn undoable(&self) -> Option<&Change> {
        self.history.last()
    }

    pub fn undo(&mut self) -> Result<()> {
        match self.history.last() {
            Some(Change::Removed(scans)) => self.store.restore(&self.list, scans)?,
            Some(Change::Added(scans)) => self.store.remove(scans)?,
            None => return Ok(()),
        }
        self.has_loose_pictures |= matches!(self.history.pop(), Some(Change::Added(_)));
        self.reload()
    }

    /// The pictures of removed scans are kept only for as long as those can come back.
    fn forget_history(&mut self) {
        if std::mem::take(&mut self.has_loose_pictures) {
            self.store.prune_pictures(&self.list).ok();
        }
        self.history.clear();
    }

    /// Takes in what another running copy has changed. Cheap when there is nothing.
    pub fn refresh(&mut self) -> Result<()> {
        let changes = self.store.outside_changes()?;
        if std::mem::replace(&mut self.outside_changes, changes) == changes {
            return Ok(());
        }
        match self.store.name_of(&self.list)? {
            Some(name) => self.list.name = name,
            None => return self.switch(&self.list.name.clone()),
        }
        self.load_new()?;
        if self.store.id_sum(&self.list)? != self.scans.iter().map(|scan| scan.id).sum::<i64>() {
            self.reload()?;
        }
        Ok(())
    }

    /// Lets a search find an item by these words too, such as its title.
    pub fn describe(&mut self, identity: &str, words: &str) {
        if let Some(item) = self.find(identity) {
            let item = &mut self.items[item];
            item.words = fold(&format!("{}\n{words}", self.scans[item.scans[0]].code.text));
            self.revision += 1;
        }
    }

    /// The place in `items` of the item with this `Code::identity`.
    pub fn find(&self, identity: &str) -> Option<usize> {
        self.by_identity.get(identity).copied()
    }

    /// The items that hold every word of the query, or are the ISBN that it spells. Newest first. Spine
    /// labels are left out: they are shown as walks.
    pub fn search(&self, query: &str) -> Vec<usize> {
        let isbn = Code::typed(query.trim()).isbn13();
        let query = Query::new(query);
        let matches = |item: &Item| query.matches(&item.words) || (isbn.is_some() && item.isbn == isbn);
        let is_found = |&item: &usize| !self.code(&self.items[item]).is_label() && matches(&self.items[item]);
        let mut found: Vec<_> = (0..self.items.len()).filter(is_found).collect();
        found.sort_by_key(|&item| std::cmp::Reverse(self.items[item].latest()));
        found
    }

    fn remove_scans(&mut self, scans: Vec<StoredScan>) -> Result<()> {
        self.store.remove(&scans)?;
        let ids: HashSet<_> = scans.iter().map(|scan| scan.id).collect();
        let mut kept = std::mem::take(&mut self.scans);
        kept.retain(|scan| !ids.contains(&scan.id));
        self.replace(kept);
        self.has_loose_pictures |= scans.iter().any(|scan| scan.code.spot.is_some());
        self.history.push(Change::Removed(scans));
        Ok(())
    }

    fn reload(&mut self) -> Result<()> {
        self.store.scans(&self.list).map(|scans| self.replace(scans))
    }

    fn replace(&mut self, scans: Vec<StoredScan>) {
        self.generation += 1;
        self.scans.clear();
        self.items.clear();
        self.by_identity.clear();
        self.walks = Walks::default();
        self.extend(scans);
    }

    fn load_new(&mut self) -> Result<()> {
        let last = self.scans.last().map_or(0, |scan| scan.id);
        self.store.scans_after(&self.list, last).map(|scans| self.extend(scans))
    }

    fn extend(&mut self, scans: Vec<StoredScan>) {
        self.revision += 1;
        for scan in scans {
            let item = *self.by_identity.entry(scan.code.identity()).or_insert_with(|| {
                self.items.push(Item {
                    scans: Vec::new(),
                    isbn: scan.code.isbn13(),
                    words: fold(&scan.code.text),
                });
                self.items.len() - 1
            });
            self.items[item].scans.push(self.scans.len());
            self.scans.push(scan);
            self.walks.note(&self.scans);
        }
    }
}

impl Drop for OpenList {
    fn drop(&mut self) {
        self.forget_history();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list_of(store: Store, texts: &[&str]) -> OpenList {
        let mut list = OpenList::new(store, "test").unwrap();
        for text in texts {
            list.add(&Code::typed(text)).unwrap();
        }
        list
    }

    fn texts(list: &OpenList) -> Vec<&str> {
        list.scans().iter().map(|scan| scan.code.text.as_str()).collect()
    }

    #[test]
    fn two_spellings_of_an_isbn_are_two_copies() {
        let mut list = list_of(Store::in_memory(), &["9780306406157", "other"]);
        assert_eq!(list.add(&Code::typed("0-306-40615-2")).unwrap(), 2);
        assert_eq!(list.search(""), [0, 1]);
    }

    #[test]
    fn a_late_addon_goes_only_to_the_scan_that_it_belongs_to() {
        let comic =
            |text: &str| Code { kind: crate::lists::Kind::Barcode(Symbology::UpcA), ..Code::typed(text) };
        let addons =
            |list: &OpenList| list.scans().iter().map(|scan| scan.code.addon.clone()).collect::<Vec<_>>();
        let mut list = list_of(Store::in_memory(), &[]);
        (0..3).for_each(|_| drop(list.add(&comic("036000291452"))));
        list.remove(0, 1).unwrap();
        list.add_addon(&comic("036000291452 00111")).unwrap();
        assert_eq!(addons(&list), [None, None]);
        list.add(&comic("036000291452")).unwrap();
        list.add_addon(&comic("036000291452 00211")).unwrap();
        assert_eq!((addons(&list), list.items().len()), (vec![None, None, Some("00211".into())], 2));
    }

    #[test]
    fn undo_puts_scans_back_in_their_places() {
        let mut list = list_of(Store::in_memory(), &["a", "b", "a", "c"]);
        list.remove(0, 1).unwrap();
        assert_eq!(texts(&list), ["a", "b", "c"]);
        list.clear().unwrap();
        list.add(&Code::typed("d")).unwrap();
        list.undo().unwrap();
        list.undo().unwrap();
        assert_eq!(texts(&list), ["a", "b", "a", "c", "d"]);
        assert!(list.undoable().is_none());
    }

    #[test]
    fn removal_leaves_the_other_items_whole() {
        let mut list = list_of(Store::in_memory(), &["a", "b", "a", "c", "b", "c", "d"]);
        list.remove(0, 2).unwrap();
        list.remove(list.find("B").unwrap(), 1).unwrap();
        assert_eq!(texts(&list), ["b", "c", "c", "d"]);
        assert_eq!(list.scans(), list.store.scans(&list.list).unwrap());
        let items: Vec<_> = list.items().iter().map(|item| (&*list.code(item).text, item.copies())).collect();
        assert_eq!(items, [("b", 1), ("c", 2), ("d", 1)]);
        assert_eq!((list.find("A"), list.find("D"), list.search("c")), (None, Some(2), vec![1]));
        assert_eq!(list.add(&Code::typed("a")).unwrap(), 1);
    }

    #[test]
    fn search_finds_titles_and_any_spelling_of_an_isbn() {
        let mut list = list_of(Store::in_memory(), &["9780306406157", "B100"]);
        list.describe("9780306406157", "Étoiles et marées");
        assert_eq!(list.search("MAREES etoiles"), [0]);
        assert_eq!(list.search("0-306-40615-2"), [0]);
        assert_eq!(list.search("b1"), [1]);
    }

    #[test]
    fn another_copys_changes_show_up() {
        let folder = tempfile::tempdir().unwrap();
        let store = || Store::open(Some(&folder.path().join("lists.db"))).unwrap();
        let mut here = list_of(store(), &["a", "b"]);
        let mut there = list_of(store(), &["c"]);
        there.remove(0, 1).unwrap();
        there.rename("renamed").unwrap();
        here.refresh().unwrap();
        assert_eq!((here.name(), texts(&here)), ("renamed", vec!["b", "c"]));
    }
}
