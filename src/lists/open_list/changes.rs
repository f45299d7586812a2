//! Changing a list, and taking changes back.

use std::collections::BTreeMap;

use super::OpenList;
use crate::lists::store::{List, Result, StoreError, StoredScan, written};
use crate::lists::text::{counted, excerpt};
use crate::lists::{Code, Details, PictureSource, Pictures, Spot};
use crate::symbology::Symbology;

/// A step that can be undone. One with no scans has renamed or deleted its list.
pub struct Change {
    /// Such as `Removed 3 scans`.
    pub words: String,
    /// As it was before.
    list: List,
    pub removed: Vec<StoredScan>,
    /// To this list or to another. A scan that was edited or moved keeps its id, and is among the removed too.
    pub added: Vec<StoredScan>,
}

impl OpenList {
    /// Commits a scan with the pictures of its book, and says how many copies the list now has. It cannot be undone.
    pub fn add_pictured(&mut self, code: &Code, pictures: Option<&Pictures>) -> Result<usize> {
        self.insert(vec![code.clone().into()], &|_| pictures.cloned())?;
        Ok(self.copies_of(code))
    }

    /// Commits a scan as a step that can be undone, and says how many copies the list now has.
    pub fn add(&mut self, code: &Code) -> Result<usize> {
        self.add_step(format!("Added {}", excerpt(&code.text)), vec![code.clone().into()], &|_| None)?;
        Ok(self.copies_of(code))
    }

    /// Adds scans in one step that can be undone. One with no time is of now.
    pub fn add_step(&mut self, words: String, scans: Vec<StoredScan>, pictures: PictureSource) -> Result<()> {
        let added = self.insert(scans, pictures)?;
        self.history.push(Change { words, list: self.list().clone(), removed: Vec::new(), added });
        Ok(())
    }

    /// Gives this code's add-on to the scan that was just added without it. It adds no scan.
    pub fn add_addon(&mut self, code: &Code) -> Result<()> {
        let id = self.incomplete.get(&code.text);
        let Some(scan) = self.scans.iter().rfind(|scan| Some(&scan.id) == id && scan.code.text == code.text)
        else {
            return Ok(());
        };
        let mut whole = scan.clone();
        whole.code.addon.clone_from(&code.addon);
        self.store.rewrite(std::slice::from_ref(scan), self.list(), &[whole])?;
        self.reload()
    }

    /// Gives every copy of an item this value and these details. A value that was changed counts as typed.
    pub fn edit(&mut self, item: usize, value: &str, details: &Details) -> Result<()> {
        let (before, is_same) = (self.scans_of(&[item]), value == self.items[item].code.text);
        let mut after = before.clone();
        for StoredScan { code, .. } in &mut after {
            if !is_same {
                *code = Code { spot: code.spot, answer: code.answer, ..Code::typed(value) };
            }
            code.details = details.clone();
        }
        if before == after {
            return Ok(());
        }
        self.change(format!("Edited {}", self.name_items(&[item])), before, self.list().clone(), after)
    }

    /// The list is made if it is new.
    pub fn move_to(&mut self, items: &[usize], name: &str) -> Result<()> {
        let list = self.store.list_or_new(name)?;
        if list.id == self.list().id {
            return Err(StoreError::SameList(list.name));
        }
        let before = self.scans_of(items);
        // Where a book stood belongs to this list's walks.
        let mut after: Vec<_> = before.iter().filter(|scan| !scan.code.is_done()).cloned().collect();
        for StoredScan { code, .. } in &mut after {
            code.spot = None;
            code.answer = None;
        }
        self.change(format!("Moved {} to {}", self.name_items(items), list.name), before, list, after)
    }

    /// Removes the newest `copies` of an item, for each time that it is named.
    pub fn remove(&mut self, items: &[usize], copies: usize) -> Result<()> {
        let mut counts = BTreeMap::<usize, usize>::new();
        for &item in items {
            let count = counts.entry(item).or_default();
            *count = count.saturating_add(copies);
        }
        let places =
            counts.iter().flat_map(|(&item, &count)| self.items[item].scans.iter().rev().take(count));
        let scans: Vec<_> = places.map(|&place| self.scans[place].clone()).collect();
        if scans.is_empty() {
            return Ok(());
        }
        let is_whole = counts.iter().all(|(&item, &count)| self.items[item].copies() <= count);
        let words = format!("Removed {}{}", if is_whole { "" } else { "a copy of " }, self.name_items(items));
        self.change(words, scans, self.list().clone(), Vec::new())
    }

    pub fn remove_scan(&mut self, id: i64) -> Result<()> {
        self.remove_where(|scan| scan.id == id)
    }

    /// Removes the scans of some spots on the shelves.
    pub fn remove_at(&mut self, is_meant: impl Fn(Spot) -> bool) -> Result<()> {
        self.remove_where(|scan| scan.code.spot.is_some_and(&is_meant))
    }

    pub fn clear(&mut self) -> Result<()> {
        self.remove_where(|_| true)
    }

    pub fn delete_pictures(&mut self) -> Result<()> {
        self.store.delete_pictures(self.list())?;
        self.reload()
    }

    pub fn rename(&mut self, name: &str) -> Result<()> {
        let before = self.list().clone();
        self.store.rename(&mut self.stamp.list, name)?;
        self.note_list(format!("Renamed {}", before.name), before);
        Ok(())
    }

    /// Deletes this list if it is empty, and opens another, or `fallback` if it was the only one.
    pub fn delete_if_empty(&mut self, fallback: &str) -> Result<()> {
        if self.store.delete_if_empty(self.list())? {
            self.note_list(format!("Deleted {}", self.name()), self.list().clone());
            let lists = self.store.lists()?;
            self.switch(lists.first().map_or(fallback, |list| &list.name))?;
        }
        Ok(())
    }

    /// What `undo` would take back.
    pub fn undoable(&self) -> Option<&Change> {
        self.history.last()
    }

    /// Opens the list that the last change was made in.
    pub fn undo(&mut self) -> Result<()> {
        let Some(Change { list: before, removed, added, .. }) = self.history.last() else { return Ok(()) };
        let mut list = self.store.revive(before)?;
        if removed.is_empty() && added.is_empty() {
            self.store.rename(&mut list, &before.name)?;
        }
        self.store.rewrite(added, &list, removed)?;
        if added.iter().any(|scan| scan.code.spot.is_some()) {
            self.with_loose_pictures.push(list.clone());
        }
        self.history.pop();
        self.load(list)
    }

    pub(crate) fn copies_of(&self, code: &Code) -> usize {
        self.items.with(&code.identity()).map_or(1, |item| item.copies())
    }

    fn scans_of(&self, items: &[usize]) -> Vec<StoredScan> {
        items
            .iter()
            .flat_map(|&item| &self.items[item].scans)
            .map(|&place| self.scans[place].clone())
            .collect()
    }

    fn name_items(&self, items: &[usize]) -> String {
        match items.iter().map(|&item| &self.items[item]).collect::<Vec<_>>()[..] {
            [item] => excerpt(if item.title.is_empty() { &item.code.text } else { &item.title }),
            ref all => counted(all.len(), if all.iter().all(|item| item.is_book) { "book" } else { "item" }),
        }
    }

    /// Returns the scans with their ids.
    fn insert(&mut self, mut scans: Vec<StoredScan>, pictures: PictureSource) -> Result<Vec<StoredScan>> {
        let now = written(jiff::Timestamp::now());
        for scan in scans.iter_mut().filter(|scan| scan.scanned_at.is_empty()) {
            scan.scanned_at.clone_from(&now);
        }
        let ids = self.store.add_dated(
            self.list(),
            scans.iter().map(|it| (&it.code, &*it.scanned_at)),
            pictures,
        )?;
        // The scans are safe, so a failure to read them back must not be reported as their loss.
        self.load_new().ok();
        for (scan, id) in scans.iter_mut().zip(ids) {
            scan.id = id;
        }
        if let [StoredScan { id, code, .. }] = &scans[..]
            && code.symbology().is_some_and(|it| it.is_retail() || it == Symbology::Printed)
            && code.addon.as_ref().is_none_or(|it| it.len() < 5)
        {
            self.incomplete.insert(code.text.clone(), *id);
        }
        Ok(scans)
    }

    fn remove_where(&mut self, is_meant: impl Fn(&StoredScan) -> bool) -> Result<()> {
        let scans: Vec<_> = self.scans.iter().filter(|scan| is_meant(scan)).cloned().collect();
        let what = match &scans[..] {
            [] => return Ok(()),
            [scan] => excerpt(&scan.code.text),
            all => counted(all.len(), "scan"),
        };
        self.change(format!("Removed {what}"), scans, self.list().clone(), Vec::new())
    }

    fn change(
        &mut self,
        words: String,
        removed: Vec<StoredScan>,
        to: List,
        added: Vec<StoredScan>,
    ) -> Result<()> {
        self.store.rewrite(&removed, &to, &added)?;
        let list = self.list().clone();
        if removed.iter().any(|scan| scan.code.spot.is_some()) && !self.with_loose_pictures.contains(&list) {
            self.with_loose_pictures.push(list.clone());
        }
        self.history.push(Change { words, list, removed, added });
        self.reload()
    }

    fn note_list(&mut self, words: String, list: List) {
        self.history.push(Change { words, list, removed: Vec::new(), added: Vec::new() });
    }
}
