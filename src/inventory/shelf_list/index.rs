//! Items by barcode: repeated barcodes, second barcodes, and copies that share one.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::{Listed, MAX_ROWS, ShelfError, Warnings};
use crate::lists::code::match_key;
use crate::lists::text::excerpt;
use crate::symbology::ean::has_check_digit;

/// The items by barcode, before they are sorted.
pub struct Index {
    pub by_key: HashMap<Box<str>, u32>,
    /// For an item with further copies of the same barcode, the next one.
    pub next_copy: HashMap<usize, usize>,
    /// For each item, its place among the rows that were read.
    pub origins: Vec<u32>,
}

impl Index {
    /// Drops the later rows of a repeated barcode, unless the list counts copies. Then adds an item for each
    /// further copy.
    pub fn of(
        items: &mut Vec<Listed>,
        counts_copies: bool,
        warnings: &mut Warnings,
    ) -> Result<Self, ShelfError> {
        if items.iter().map(|item| usize::from(item.copies)).sum::<usize>() > MAX_ROWS {
            return Err(ShelfError::TooManyRows);
        }
        let mut index = Self {
            by_key: HashMap::with_capacity(items.len()),
            next_copy: HashMap::new(),
            origins: Vec::new(),
        };
        let (mut rows, mut origins) = (Vec::with_capacity(items.len()), 0..);
        items.retain(|item| {
            let (place, origin) = (rows.len(), origins.next().unwrap_or(0));
            match index.by_key.entry(match_key(&item.barcode).into_boxed_str()) {
                Entry::Vacant(entry) => _ = entry.insert(place as u32),
                Entry::Occupied(entry)
                    if counts_copies && has_check_digit(entry.key()) && entry.key().len() < 14 =>
                {
                    link(&mut index.next_copy, *entry.get() as usize, place);
                }
                Entry::Occupied(entry) => {
                    let (row, first) = (item.row, rows[*entry.get() as usize]);
                    let barcode = excerpt(&item.barcode);
                    warnings.add(|| {
                        format!("row {row} repeats the barcode {barcode} of row {first}, and was left out")
                    });
                    return false;
                }
            }
            rows.push(item.row);
            index.origins.push(origin);
            true
        });
        for first in 0..items.len() {
            for _ in 1..items[first].copies {
                link(&mut index.next_copy, first, items.len());
                index.origins.push(index.origins[first]);
                items.push(items[first].clone());
            }
        }
        Ok(index)
    }

    /// Lets an item be found by its second barcode too, unless that is another item's first.
    pub fn add_barcodes(
        &mut self,
        barcodes: Vec<(usize, String)>,
        items: &[Listed],
        warnings: &mut Warnings,
    ) {
        let kept: HashMap<u32, u32> = match barcodes[..] {
            [] => return,
            _ => self.origins.iter().copied().zip(0..self.origins.len() as u32).rev().collect(),
        };
        for (origin, barcode) in barcodes {
            let Some(&item) = kept.get(&(origin as u32)) else { continue };
            let owner = *self.by_key.entry(match_key(&barcode).into_boxed_str()).or_insert(item);
            let [own, other] = [item, owner].map(|item| &items[item as usize]);
            if match_key(&own.barcode) != match_key(&other.barcode) {
                let (row, other, barcode) = (own.row, other.row, excerpt(&barcode));
                warnings.add(|| {
                    format!("row {row} also has the barcode {barcode}, which counts for row {other}")
                });
            }
        }
    }
}

/// Puts a copy into the chain, straight after `item`.
fn link(next_copy: &mut HashMap<usize, usize>, item: usize, copy: usize) {
    if let Some(later) = next_copy.insert(item, copy) {
        next_copy.insert(copy, later);
    }
}
