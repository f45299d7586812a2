//! The problems that are not done yet, and the summary of a row.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::captions::Caption;
use super::marks::Standing;
use super::{Session, Step};
use crate::live::Origin;

/// In walks. With no shelf list, only the latest are judged.
const RECENT: usize = 10;

#[derive(Default)]
pub struct RowSummary {
    pub books: usize,
    pub to_do: Vec<Step>,
    /// Call numbers.
    pub missing: Vec<String>,
}

impl Session {
    /// At most so many, with the number of all. With a pick list, these are its books.
    pub fn to_do(&self, most: usize) -> (Vec<Step>, usize) {
        let mut steps = Vec::from_iter(self.save_again());
        let mut count = steps.len();
        if let Some(picks) = &self.picks {
            let open = picks.books.iter().filter(|book| !book.is_sighted);
            count += open.clone().count();
            steps.extend(open.take(most).map(|book| Step::of_wanted(book, book.place.clone(), None)));
        } else if let Some(stocktake) = self.stocktake() {
            // Those of the row that is being walked come first.
            let row = self.last_scan.iter().filter_map(|last| last.code.spot);
            let near: Vec<_> = row.flat_map(|spot| stocktake.inventory().problems_in_row(spot)).collect();
            let all = stocktake.inventory().tally().problem_count();
            let others = (0..all).rev().map(|row| stocktake.problem(row));
            let others =
                others.filter(|it| it.spot.is_none() || near.iter().all(|near| near.spot != it.spot));
            steps.extend(near.iter().copied().chain(others).take(most).map(|entry| Step::of_entry(&entry)));
            count += all;
        } else {
            let walks = self.list().walks().all.len();
            steps.extend(self.steps_of_walks(walks.saturating_sub(RECENT)..walks));
            count = steps.len();
            steps.truncate(most);
        }
        (steps, count)
    }

    /// Of the walks from this one on. A break in a row makes two walks of it, which may overlap.
    pub fn row_summary(&self, first_walk: usize) -> RowSummary {
        let walks = self.list().walks().all.len();
        let walks = first_walk.max(walks.saturating_sub(RECENT))..walks;
        let (mut summary, mut books) = (RowSummary::default(), HashMap::<Option<String>, usize>::new());
        for tiles in walks.clone().map(|walk| self.tiles(walk, Origin::Real)) {
            for tile in &tiles {
                let copies = books.entry(tile.text.clone()).or_default();
                *copies = tiles.iter().filter(|other| other.text == tile.text).count().max(*copies);
            }
            let missing = tiles.into_iter().flat_map(|tile| tile.verdict.missing_before);
            let missing: Vec<_> = missing.filter(|book| !summary.missing.contains(book)).collect();
            summary.missing.extend(missing);
        }
        summary.books = books.values().sum();
        let Some(inventory) = self.inventory() else {
            return RowSummary { to_do: self.steps_of_walks(walks), ..summary };
        };
        let (list, mut known) = (self.list(), HashSet::new());
        let starts = walks.filter_map(|walk| list.scans()[list.walks().all[walk].first_scan].code.spot);
        let problems =
            starts.flat_map(|spot| inventory.problems_in_row(spot)).filter(|entry| known.insert(entry.spot));
        RowSummary { to_do: problems.map(|entry| Step::of_entry(&entry)).collect(), ..summary }
    }

    /// With no shelf list. A walk is left out if a later one went along its shelf.
    fn steps_of_walks(&self, walks: Range<usize>) -> Vec<Step> {
        let outdated: Vec<_> = walks.clone().filter_map(|walk| self.list().walk_before(walk)).collect();
        let tiles = walks
            .rev()
            .filter(|walk| !outdated.contains(walk))
            .flat_map(|walk| self.tiles(walk, Origin::Real));
        let problems = tiles.filter(|tile| tile.verdict.standing != Standing::InPlace && !tile.is_done);
        problems
            .map(|tile| Step::of_caption(Caption::of_tile(&tile), tile.verdict.standing, "", Some(tile.spot)))
            .collect()
    }
}
