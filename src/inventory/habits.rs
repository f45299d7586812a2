//! What the scans as a whole show about how a scanner's values differ from the catalogue's.
//!
//! One in five numbers passes some check digit by chance, and a short number is often another item's. So one stray
//! scan is never matched by leaving a part of it out.

use std::collections::HashSet;

use crate::inventory::shelf_list::{Habit, Match};

/// So many scans show a habit, if each is unmistakable, or if they are no fewer than those that fit nothing.
const FEWEST_UNMISTAKABLE: usize = 2;
const FEWEST_SHORT: usize = 5;

#[derive(Default)]
pub struct Habits {
    scans: usize,
    /// The scans that are not listed as they stand, so that each counts once.
    inexact: HashSet<String>,
    unknown: usize,
    /// For each habit, the scans that need it, and those of them that are unmistakable.
    needed: [(usize, usize); Habit::ALL.len()],
}

impl Habits {
    pub fn note(&mut self, text: &str, found: Match) {
        let is_exact = matches!(found, Match::Exact(_) | Match::OtherForm(_));
        if !is_exact && !self.inexact.insert(text.to_owned()) {
            return;
        }
        self.scans += 1;
        match found {
            Match::Loose(loose) => {
                for habit in Habit::ALL.into_iter().filter(|&habit| loose.needs(habit)) {
                    self.needed[habit as usize].0 += 1;
                    self.needed[habit as usize].1 += usize::from(loose.is_unmistakable);
                }
            }
            Match::Doubtful(_) | Match::None => self.unknown += 1,
            Match::Exact(_) | Match::OtherForm(_) => {}
        }
    }

    /// In the order of `Habit::ALL`.
    pub fn shown(&self) -> [bool; Habit::ALL.len()] {
        self.needed.map(|(scans, unmistakable)| {
            2 * scans > self.scans
                || unmistakable >= FEWEST_UNMISTAKABLE
                || scans >= FEWEST_SHORT.max(self.unknown)
        })
    }

    /// A loose match becomes a sure one or a doubtful one.
    pub fn settle(&self, found: Match) -> Match {
        let Match::Loose(loose) = found else { return found };
        let is_shown =
            Habit::ALL.into_iter().zip(self.shown()).all(|(habit, shown)| shown || !loose.needs(habit));
        if is_shown { Match::OtherForm(loose.item) } else { Match::Doubtful(loose.item) }
    }
}
