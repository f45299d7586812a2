//! Putting items in shelf order. Each location of each branch is a sequence of its own.

use std::collections::HashMap;
use std::ops::Range;

use super::{Listed, place_key};
use crate::inventory::call_number::{Collation, Keys, Scheme};

/// Where an item stands.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    /// Into `ShelfList::sequences`.
    pub sequence: u32,
    /// Rises along the shelf, and is equal for books that may stand either way round. `None` for a book with no
    /// call number.
    pub rank: Option<u32>,
}

/// The shelves of one location in one branch.
#[derive(Debug)]
pub struct Sequence {
    /// Into `ShelfList::branches` and `locations`, unless the rows name none.
    pub branch: Option<usize>,
    pub location: Option<usize>,
    /// Into `ShelfList::items`.
    pub items: Range<usize>,
    pub collation: Collation,
    /// The items stand as the list has them, which may not be the order of `collation`.
    is_as_listed: bool,
}

impl Sequence {
    /// The items from one call number to another. A bound takes in all that begins with it.
    pub fn between(&self, items: &[Listed], from: Option<&str>, to: Option<&str>) -> Range<usize> {
        let own = &items[self.items.clone()];
        let [from, to] = [from, to].map(|bound| bound.map(|text| self.collation.prefix(text)));
        let key = |item: &Listed| self.collation.key(&item.call_number, &item.volume);
        let is_before =
            |key: &[u8]| key.is_empty() || from.as_ref().is_some_and(|from| key < from.as_slice());
        let is_after = |key: &[u8]| to.as_ref().is_some_and(|to| key > to.as_slice() && !key.starts_with(to));
        let (start, end) = if self.is_as_listed {
            // A bound that is on the list marks its place there. Any other is held against each call number.
            let keys: Vec<_> = own.iter().map(key).collect();
            let begins = |bound: &Option<Vec<u8>>, key: &[u8]| {
                bound.as_ref().is_none_or(|bound| key.starts_with(bound))
            };
            let start = keys
                .iter()
                .position(|key| begins(&from, key))
                .or(keys.iter().position(|key| !is_before(key)));
            let last =
                keys.iter().rposition(|key| begins(&to, key)).or(keys.iter().rposition(|key| !is_after(key)));
            (start.unwrap_or(own.len()), last.map_or(0, |last| last + 1))
        } else {
            (
                own.partition_point(|item| is_before(&key(item))),
                own.partition_point(|item| !is_after(&key(item))),
            )
        };
        self.items.start + start..self.items.start + end.max(start)
    }
}

pub struct Shelves {
    pub places: Vec<Slot>,
    pub sequences: Vec<Sequence>,
    pub locations: Vec<String>,
    pub branches: Vec<String>,
    /// For each item as it came, its new place.
    pub moved_to: Vec<u32>,
}

/// Sorts the items. `sort_key` gives the system's own key, where the order is to follow that.
pub fn arrange<'k>(
    items: &mut [Listed],
    scheme: Scheme,
    sort_key: impl Fn(usize) -> Option<&'k [u8]>,
) -> Shelves {
    let (mut branches, mut locations) = (Names::default(), Names::default());
    let mut groups = std::collections::BTreeMap::<_, Vec<usize>>::new();
    for (index, item) in items.iter().enumerate() {
        groups
            .entry((branches.number(&item.branch), locations.number(&item.location)))
            .or_default()
            .push(index);
    }
    let (branches, locations) = (branches.names, locations.names);
    let mut shelves = Shelves {
        places: Vec::new(),
        sequences: Vec::new(),
        locations,
        branches,
        moved_to: vec![0; items.len()],
    };
    let mut rank = 0;
    for ((branch, location), mut members) in groups {
        // Further copies were added at the end.
        members.sort_by_key(|&index| items[index].row);
        let books: Vec<_> =
            members.iter().map(|&index| (&*items[index].call_number, &*items[index].volume)).collect();
        let (collation, mut keys) = Collation::of(scheme, &books);
        drop(books);
        let is_by_row = scheme == Scheme::List && sort_key(members[0]).is_none();
        if scheme == Scheme::List && !is_by_row {
            keys = Keys::default();
            members.iter().for_each(|&index| keys.push(sort_key(index).unwrap_or_default()));
        }
        let order = if is_by_row { (0..members.len()).collect() } else { keys.sorted() };

        let (start, sequence) = (shelves.places.len(), shelves.sequences.len() as u32);
        let mut last: Option<usize> = None;
        for member in order {
            let key = keys.get(member);
            let is_copy = |last: usize| items[members[last]].row == items[members[member]].row;
            let is_tied = last
                .replace(member)
                .is_some_and(|last| keys.get(last) == key && (!key.is_empty() || is_copy(last)));
            rank += u32::from(!is_tied);
            shelves.moved_to[members[member]] = shelves.places.len() as u32;
            shelves.places.push(Slot { sequence, rank: (is_by_row || !key.is_empty()).then_some(rank) });
        }
        let (items, is_as_listed) = (start..shelves.places.len(), scheme == Scheme::List);
        shelves.sequences.push(Sequence { branch, location, items, collation, is_as_listed });
    }
    permute(items, shelves.moved_to.clone());
    shelves
}

/// Moves each item to its place, without a second copy of them all.
fn permute(items: &mut [Listed], mut places: Vec<u32>) {
    for here in 0..items.len() {
        while places[here] as usize != here {
            let there = places[here] as usize;
            items.swap(here, there);
            places.swap(here, there);
        }
    }
}

/// Numbers the names of places, which may be spelt in several ways.
#[derive(Default)]
struct Names<'a> {
    /// As first spelt.
    names: Vec<String>,
    by_key: HashMap<String, usize>,
    by_spelling: HashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    fn number(&mut self, name: &'a str) -> Option<usize> {
        let new = || {
            *self.by_key.entry(place_key(name)).or_insert_with(|| {
                self.names.push(name.to_owned());
                self.names.len() - 1
            })
        };
        (!name.is_empty()).then(|| *self.by_spelling.entry(name).or_insert_with(new))
    }
}
