//! Which part of the shelf list an inventory checks.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::inventory::shelf_list::{Field, Sequence, ShelfList, place_key};

/// More names than this would bury a message.
const MOST_NAMED: usize = 30;

/// The shelves that are being checked. Stored by field name: a field may be added, but never renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scope {
    pub branch: Option<String>,
    pub location: Option<String>,
    /// Call numbers. Each takes in all that begins with it.
    pub from: Option<String>,
    pub to: Option<String>,
    /// The stretch is from the first to the last scanned book that stands in order.
    pub scanned_range: bool,
    /// Only the stretches that were walked are expected, and the latest walk decides.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub walked: bool,
}

/// A scope that the shelf list has nothing for, which is most likely a slip.
#[derive(Debug, thiserror::Error)]
pub enum ScopeError {
    #[error("The shelf list has no {} {name:?}. It has {known:?}.", field.name())]
    UnknownPlace { field: Field, name: String, known: Vec<String> },
    #[error("The branch {branch:?} has no items in the location {location:?}.")]
    NotInBranch { branch: String, location: String },
    #[error(
        "The shelf list has no call numbers, so it has no stretches. Name their column with --call-number-column."
    )]
    NoCallNumbers,
    #[error(
        "No listed item stands {0}. Check the spelling, and that the first call number is the earlier one."
    )]
    EmptyStretch(String),
}

impl Scope {
    /// The branch and the location that are named.
    pub fn places(&self) -> Vec<(Field, &str)> {
        let named = [(Field::Branch, &self.branch), (Field::Location, &self.location)];
        named.into_iter().filter_map(|(field, name)| Some((field, name.as_deref()?))).collect()
    }

    pub fn has_bounds(&self) -> bool {
        self.from.is_some() || self.to.is_some()
    }

    /// The bounds in words, such as `from BF105 to BF110`.
    pub fn bounds(&self) -> String {
        let bounds = [("from", &self.from), ("to", &self.to)];
        let words: Vec<_> =
            bounds.iter().filter_map(|(word, bound)| Some(format!("{word} {}", bound.as_ref()?))).collect();
        words.join(" ")
    }
}

/// A scope's branch and location, as places in the shelf list's names. `None` is all of them.
#[derive(Clone, Copy)]
pub struct Area {
    pub branch: Option<usize>,
    pub location: Option<usize>,
}

impl Area {
    /// A list that names no locations is all in the one asked for, and likewise for branches.
    pub fn of(scope: &Scope, shelf: &ShelfList) -> Result<Self, ScopeError> {
        let find = |field, name: &Option<String>, names: &[String]| {
            let Some(name) = name.as_ref().filter(|_| !names.is_empty()) else { return Ok(None) };
            let key = place_key(name);
            names.iter().position(|other| place_key(other) == key).map(Some).ok_or_else(|| {
                let known = names.iter().take(MOST_NAMED).cloned().collect();
                ScopeError::UnknownPlace { field, name: name.clone(), known }
            })
        };
        let branch = find(Field::Branch, &scope.branch, &shelf.branches)?;
        let area = Self { branch, location: find(Field::Location, &scope.location, &shelf.locations)? };
        match (area.branch, area.location) {
            (Some(branch), Some(location)) if !shelf.sequences.iter().any(|sequence| area.has(sequence)) => {
                let (branch, location) = (shelf.branches[branch].clone(), shelf.locations[location].clone());
                Err(ScopeError::NotInBranch { branch, location })
            }
            _ => Ok(area),
        }
    }

    pub fn has(self, sequence: &Sequence) -> bool {
        self.branch.is_none_or(|branch| sequence.branch == Some(branch))
            && self.location.is_none_or(|location| sequence.location == Some(location))
    }

    /// A row that names no place is neither here nor elsewhere.
    pub fn excludes(self, sequence: &Sequence) -> bool {
        self.excludes_branch(sequence)
            || self.location.zip(sequence.location).is_some_and(|(here, there)| here != there)
    }

    pub fn excludes_branch(self, sequence: &Sequence) -> bool {
        self.branch.zip(sequence.branch).is_some_and(|(here, there)| here != there)
    }

    /// The items in this area and between the scope's bounds, in rising order.
    pub fn items(self, scope: &Scope, shelf: &ShelfList) -> Result<Vec<Range<usize>>, ScopeError> {
        let sequences = shelf.sequences.iter().filter(|sequence| self.has(sequence));
        if !scope.has_bounds() {
            return Ok(sequences.map(|sequence| sequence.items.clone()).collect());
        }
        if !shelf.columns.has(Field::CallNumber) {
            return Err(ScopeError::NoCallNumbers);
        }
        let between =
            |sequence: &Sequence| sequence.between(&shelf.items, scope.from.as_deref(), scope.to.as_deref());
        let stretches: Vec<_> = sequences.map(between).filter(|stretch| !stretch.is_empty()).collect();
        if stretches.is_empty() { Err(ScopeError::EmptyStretch(scope.bounds())) } else { Ok(stretches) }
    }
}
