//! The columns that were not taken for the barcodes and could hold them, to check that choice against the scans.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::columns::{Cells, Columns};
use super::labels::without_identifier;
use super::{Field, Row};
use crate::lists::code::match_key;

/// Each costs eight bytes for a row.
const MOST_COLUMNS: usize = 8;

/// For each such column, the hashes of its cells.
#[derive(Debug, Default)]
pub struct SpareCodes(Vec<(usize, Vec<u64>)>);

impl SpareCodes {
    pub fn new(columns: &Columns, sample: &[Row]) -> Self {
        let is_read = |index: usize| {
            [Field::Barcode, Field::CallNumber]
                .iter()
                .flat_map(|&it| columns.of(it))
                .any(|it| it.index == index)
        };
        let mut spare: Vec<usize> = (0..columns.width()).filter(|&index| !is_read(index)).collect();
        spare.retain(|&index| Cells::of(sample, index).may_be_barcodes());
        spare.sort_by_cached_key(|&index| !Cells::of(sample, index).are_codes());
        Self(spare.into_iter().take(MOST_COLUMNS).map(|index| (index, Vec::new())).collect())
    }

    pub fn add(&mut self, row: &Row) {
        for (column, hashes) in &mut self.0 {
            hashes.extend(row.value(*column).map(hash));
        }
    }

    /// The column that holds most of these scans, and how many.
    pub fn holding<'a>(&self, scans: impl Iterator<Item = &'a str>) -> Option<(usize, usize)> {
        let scans: HashSet<u64> = scans.map(|text| hash(without_identifier(text).unwrap_or(text))).collect();
        let count =
            |hashes: &[u64]| hashes.iter().filter(|it| scans.contains(it)).collect::<HashSet<_>>().len();
        self.0.iter().rev().map(|(column, hashes)| (*column, count(hashes))).max_by_key(|found| found.1)
    }
}

fn hash(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    match_key(text).trim_start_matches('0').hash(&mut hasher);
    hasher.finish()
}
