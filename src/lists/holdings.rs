//! What several lists hold, to answer "do I have this?".

use super::lookup::Titles;
use super::store::{List, Result, Stamp, Store};
use super::text::one_line;
use super::{Item, Items};

/// By the lists' names. Spine labels are left out.
#[derive(Default)]
pub struct Holdings(Vec<(Stamp, Items)>);

impl Holdings {
    /// Of every list but one.
    pub fn read(store: &Store, except: Option<&List>, titles: &Titles) -> Result<Self> {
        let mut holdings = Self::default();
        holdings.refresh(store, except, titles)?;
        Ok(holdings)
    }

    /// Reads only the lists that have changed, and says whether there were any.
    pub(super) fn refresh(&mut self, store: &Store, except: Option<&List>, titles: &Titles) -> Result<bool> {
        let mut stamps = store.stamps()?;
        stamps.retain(|stamp| except.is_none_or(|list| list.id != stamp.list.id));
        if self.0.iter().map(|(stamp, _)| stamp).eq(&stamps) {
            return Ok(false);
        }
        let mut known = std::mem::take(&mut self.0);
        for stamp in stamps {
            if let Some(place) = known.iter().position(|known| known.0 == stamp) {
                self.0.push(known.swap_remove(place));
                continue;
            }
            let mut scans = store.scans(&stamp.list)?;
            scans.retain(|scan| !scan.code.is_label() && !scan.code.is_done());
            self.0.push((stamp, Items::of(&scans, titles)));
        }
        Ok(true)
    }

    pub(super) fn describe(&mut self, isbn: &str, titles: &Titles) {
        self.0.iter_mut().for_each(|(_, items)| items.describe(isbn, titles));
    }

    pub(super) fn list(&self, place: usize) -> (&List, &Items) {
        (&self.0[place].0.list, &self.0[place].1)
    }

    pub fn lists(&self) -> impl Iterator<Item = (&List, &Items)> {
        (0..self.0.len()).map(|place| self.list(place))
    }

    /// The lists that have the item with this identity.
    pub fn of<'a>(&'a self, identity: &str) -> impl Iterator<Item = (&'a List, &'a Item)> {
        self.lists().filter_map(move |(list, items)| Some((list, items.with(identity)?)))
    }

    /// Such as `Attic, Home (2 copies)`, or none if no list is given.
    pub fn in_words<'a>(held: impl Iterator<Item = (&'a List, &'a Item)>) -> Option<String> {
        let name = |(list, item): (&List, &Item)| match item.copies() {
            1 => one_line(&list.name),
            copies => format!("{} ({copies} copies)", one_line(&list.name)),
        };
        Some(held.map(name).collect::<Vec<_>>().join(", ")).filter(|words| !words.is_empty())
    }
}
