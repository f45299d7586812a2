//! The verdict on each label of one row of spines, from that row alone. It needs no stored scans, so it is
//! ready as soon as the labels are read, and it works with no shelf list.

use std::collections::{BTreeMap, HashSet};

use super::{Inventory, Status, order};
use crate::inventory::call_number::{Collation, Scheme, without_copy};
use crate::inventory::shelf_list::{State, spine_key};

/// In books. When more are absent between two neighbours, the shelf goes on somewhere else.
const MOST_MISSING: usize = 8;
/// In items: how far apart two neighbours may be on the list for a gap to be looked for.
const GAP_REACH: usize = 50;
/// In items. Of a call number that very many share, only so many are weighed for each label.
const MOST_TRIED: usize = 100;

/// A direction along the shelf, as one faces it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// How a book stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    InPlace,
    /// With the side on which it belongs.
    OutOfOrder(Side),
    NotListed,
    /// It must come off the shelf: it belongs in another location, or the system has it as on loan or lost.
    ToDesk,
    Unread,
}

impl Standing {
    /// As in JSON, where the names are a contract.
    pub fn name(self) -> &'static str {
        match self {
            Self::InPlace => "in-place",
            Self::OutOfOrder(_) => "out-of-order",
            Self::NotListed => "not-listed",
            Self::ToDesk => "to-desk",
            Self::Unread => "unread",
        }
    }
}

/// What is known of one label.
#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    pub standing: Standing,
    /// Its title on the shelf list, or empty.
    pub title: String,
    /// What to do about it, or empty.
    pub advice: String,
    /// The same in fewer words.
    pub brief: String,
    /// The list has absent books between it and the book on its left, or there is no list to tell.
    pub follows_gap: bool,
    /// The call numbers of the books that should stand just before it, and do not.
    pub missing_before: Vec<String>,
    pub is_wanted: bool,
}

/// A row of labels, judged.
#[derive(Debug, Default)]
pub struct JudgedRow {
    /// One for each label.
    pub verdicts: Vec<Verdict>,
    /// How many of the labels stand before the wanted book, or before its place if it is not among them.
    pub wanted_at: Option<usize>,
}

/// Where a book belongs: its sequence of the shelf list, and its rank in that.
type Rank = (u32, usize);

/// Judges labels from left to right, of which an unread one is `None`. `wanted` is a call number to look for.
pub fn judge(labels: &[Option<&str>], inventory: Option<&Inventory>, wanted: Option<&str>) -> JudgedRow {
    let verdict = |label: &Option<&str>| Verdict {
        standing: if label.is_some() { Standing::InPlace } else { Standing::Unread },
        title: String::new(),
        advice: String::new(),
        brief: String::new(),
        follows_gap: inventory.is_none(),
        missing_before: Vec::new(),
        is_wanted: label.zip(wanted).is_some_and(|(label, wanted)| spine_key(label) == spine_key(wanted)),
    };
    let mut verdicts: Vec<_> = labels.iter().map(verdict).collect();
    let (ranks, wanted_rank) = match inventory {
        Some(inventory) => {
            let items = inventory.items_of_row(labels, wanted, &mut verdicts);
            let ranks = inventory.ranks_in_row(&items, &mut verdicts);
            if inventory.shelf.scheme != Scheme::None {
                find_misplaced(labels, &ranks, &mut verdicts);
            }
            inventory.advise(&items, &ranks, &mut verdicts);
            let wanted = wanted.and_then(|wanted| inventory.shelf.find_spine(wanted).items.first().copied());
            (ranks, wanted.and_then(|item| inventory.rank(item)))
        }
        None => {
            let mut ranks = ranks_by_text(&[labels, &[wanted]].concat());
            let wanted = ranks.pop().flatten();
            find_misplaced(labels, &ranks, &mut verdicts);
            (ranks, wanted)
        }
    };
    for verdict in verdicts.iter_mut().filter(|verdict| verdict.brief.is_empty()) {
        verdict.brief = verdict.advice.clone();
    }
    let place_of_wanted = || {
        let wanted = wanted_rank?;
        let is_guide = |&place: &usize| {
            verdicts[place].standing == Standing::InPlace && ranks[place].is_some_and(|it| it.0 == wanted.0)
        };
        let mut guides = (0..labels.len()).filter(is_guide);
        let first = guides.clone().next()?;
        Some(guides.rfind(|&place| ranks[place] < wanted_rank).map_or(first, |place| place + 1))
    };
    let wanted_at = verdicts.iter().position(|verdict| verdict.is_wanted).or_else(place_of_wanted);
    JudgedRow { verdicts, wanted_at }
}

/// With no list, the scheme is told from the labels themselves.
pub fn ranks_by_text(labels: &[Option<&str>]) -> Vec<Option<Rank>> {
    let books: Vec<_> = labels.iter().map(|label| (without_copy(label.unwrap_or_default()), "")).collect();
    let (_, keys) = Collation::of(Scheme::Auto, &books);
    let sorted = keys.sorted();
    let rank = |key: &[u8]| (0, sorted.partition_point(|&other| keys.get(other) < key));
    (0..labels.len()).map(|place| Some(keys.get(place)).filter(|key| !key.is_empty()).map(rank)).collect()
}

fn find_misplaced(labels: &[Option<&str>], ranks: &[Option<Rank>], verdicts: &mut [Verdict]) {
    let mut runs = BTreeMap::<u32, Vec<(usize, usize)>>::new();
    for (place, (sequence, rank)) in
        ranks.iter().enumerate().filter_map(|(place, rank)| Some((place, (*rank)?)))
    {
        runs.entry(sequence).or_default().push((place, rank));
    }
    for run in runs.values() {
        let book = |&(place, rank): &(usize, usize)| order::Ranked {
            rank,
            leaving: verdicts[place].standing == Standing::ToDesk,
        };
        let moves = order::misplaced(&run.iter().map(book).collect::<Vec<_>>());
        let staying = || run.iter().zip(&moves).filter(|(_, moves)| !**moves).map(|(book, _)| *book);
        for (&(place, rank), _) in run.iter().zip(&moves).filter(|(_, moves)| **moves) {
            let goes_left = staying().rfind(|other| other.0 < place).is_some_and(|left| rank < left.1);
            let (side, word, landmark) = if goes_left {
                (Side::Left, "before", staying().find(|other| other.1 > rank))
            } else {
                (Side::Right, "after", staying().rfind(|other| other.1 < rank))
            };
            if verdicts[place].standing == Standing::InPlace {
                let landmark = landmark.and_then(|other| labels[other.0]);
                verdicts[place].standing = Standing::OutOfOrder(side);
                verdicts[place].advice =
                    landmark.map(|it| format!("Belongs {word} {it}")).unwrap_or_default();
            }
        }
    }
}

impl Inventory {
    fn rank(&self, item: usize) -> Option<Rank> {
        let place = self.shelf.places[item];
        Some((place.sequence, place.rank? as usize))
    }

    /// A different item for each label, as far as the list has them.
    fn items_of_row(
        &self,
        labels: &[Option<&str>],
        wanted: Option<&str>,
        verdicts: &mut [Verdict],
    ) -> Vec<Option<usize>> {
        let wanted = wanted.map(|wanted| self.shelf.find_spine(wanted).items).unwrap_or_default();
        let copies: Vec<_> =
            labels.iter().map(|label| label.map(|text| self.shelf.find_spine(text))).collect();
        let (mut items, mut taken) = (vec![None; labels.len()], HashSet::new());
        for lacks_volume in [false, true] {
            let mut previous = None;
            for ((copies, chosen), verdict) in copies.iter().zip(&mut items).zip(&mut *verdicts) {
                if let Some(copies) = copies.as_ref().filter(|copies| copies.lacks_volume == lacks_volume) {
                    let from = copies
                        .items
                        .partition_point(|&item| copies.items.len() > MOST_TRIED && Some(item) < previous);
                    let (earlier, later) = copies.items.split_at(from);
                    let free = later.iter().chain(earlier).copied().filter(|item| !taken.contains(item));
                    *chosen =
                        free.take(MOST_TRIED).min_by_key(|&item| self.unlikeliness(item, previous, false));
                    taken.extend(*chosen);
                    verdict.is_wanted |=
                        wanted.first().is_some_and(|item| copies.items.binary_search(item).is_ok())
                            || copies.items.first().is_some_and(|item| wanted.binary_search(item).is_ok());
                    if chosen.is_none() {
                        verdict.standing = Standing::NotListed;
                        verdict.advice = super::entry::not_listed(!copies.items.is_empty()).into();
                    }
                }
                previous = chosen.or(previous);
            }
        }
        items
    }

    /// The ranks of the books that belong on these shelves. The others are marked to come off.
    fn ranks_in_row(&self, items: &[Option<usize>], verdicts: &mut [Verdict]) -> Vec<Option<Rank>> {
        let mut counts = BTreeMap::<u32, usize>::new();
        items
            .iter()
            .flatten()
            .for_each(|&item| *counts.entry(self.shelf.places[item].sequence).or_default() += 1);
        let has_shelf = counts.values().any(|&count| count >= order::MIN_SHELF);
        let rank = |(item, verdict): (&Option<usize>, &mut Verdict)| {
            let item = (*item)?;
            let is_stray = has_shelf
                && counts[&self.shelf.places[item].sequence] < order::MIN_SHELF
                && !self.shelf.items[item].location.is_empty()
                && self.area.location.is_none();
            let is_foreign = is_stray || self.belongs_elsewhere(item);
            let status = match self.shelf.items[item].state {
                State::Gone => Status::NeedsUpdate,
                State::OnLoan => Status::NeedsCheckIn,
                _ if is_foreign => Status::WrongLocation,
                _ => Status::Found,
            };
            if status != Status::Found {
                verdict.standing = Standing::ToDesk;
                verdict.advice = self.entry(item, status).verdict();
            }
            self.rank(item).filter(|_| !is_foreign)
        };
        items.iter().zip(verdicts).map(rank).collect()
    }

    /// Adds the titles, the places that the list gives for misplaced books, and the gaps.
    fn advise(&self, items: &[Option<usize>], ranks: &[Option<Rank>], verdicts: &mut [Verdict]) {
        for (item, verdict) in items.iter().zip(&mut *verdicts).filter_map(|(item, it)| Some(((*item)?, it)))
        {
            verdict.title = self.shelf.items[item].title.to_string();
            if verdict.standing == Standing::InPlace && self.is_out_of_bounds(item) {
                let is_early = self.within.first().is_some_and(|stretch| item < stretch.start);
                verdict.standing = Standing::OutOfOrder(if is_early { Side::Left } else { Side::Right });
            }
            if let Standing::OutOfOrder(_) = verdict.standing {
                let entry = self.entry(item, Status::OutOfOrder);
                verdict.advice = entry.verdict();
                verdict.brief = entry.brief();
            }
        }
        let stays = |&place: &usize| {
            ranks[place].is_some() && !matches!(verdicts[place].standing, Standing::OutOfOrder(_))
        };
        let staying: Vec<_> = (0..items.len()).filter(stays).collect();
        let is_unread: Vec<_> = verdicts.iter().map(|verdict| verdict.standing == Standing::Unread).collect();
        for (&left, &right) in staying.iter().zip(staying.iter().skip(1)) {
            let (Some(from), Some(to)) = (items[left], items[right]) else { continue };
            let is_absent =
                |item: usize| self.marks[item].status == Status::Missing && !items.contains(&Some(item));
            let between = self.shelf.equals(from).end..self.shelf.equals(to).start;
            verdicts[right].follows_gap = between.take(GAP_REACH).any(is_absent);
            if is_unread[left..right].contains(&true) || !(from..from + GAP_REACH).contains(&to) {
                continue;
            }
            // A further copy may stand out of view, or be an unread label.
            let other = (0..left).rfind(|&place| ranks[place] != ranks[left]);
            let has_every_copy = other.is_some_and(|place| !is_unread[place]);
            let is_missing = |&item: &usize| {
                self.marks[item].status == Status::Missing
                    && self.shelf.places[item].sequence == self.shelf.places[from].sequence
                    && !items.contains(&Some(item))
                    && (has_every_copy || self.rank(item) != ranks[left])
            };
            let missing: Vec<_> = (from + 1..to).filter(is_missing).collect();
            if missing.len() <= MOST_MISSING {
                let marks = missing.into_iter().map(|item| self.shelf.items[item].shelf_mark());
                verdicts[right].missing_before = marks.collect();
            }
        }
    }
}
