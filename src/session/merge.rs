//! Taking a colleague's scans into the open list, with their times and their pictures.

use std::collections::HashMap;

use super::{Outcome, Session};
use crate::inventory::shelf_list::{ScanFile, hash};
use crate::lists::Spot;
use crate::lists::store::{Result, StoredScan, written};
use crate::lists::text::counted;

/// Rows have smaller numbers than this, which JSON holds exactly.
const ROWS: u64 = 1 << 52;

impl Session {
    /// What the list has already is left out, so a later file of the same colleague adds only what is new.
    pub(super) fn merge(&mut self, mut file: ScanFile) -> Result<()> {
        let mut scans = std::mem::take(&mut file.scans);
        if let Some(inventory) = self.inventory() {
            inventory.shelf().mark_bare_labels(&mut scans);
        }
        // What `watch` and `scan` print has no times, and counts its rows from 0 in every file.
        let first_row = hash(&scans.iter().map(|scan| &scan.code.text).collect::<Vec<_>>()) % ROWS;
        for scan in scans.iter_mut().filter(|scan| scan.scanned_at.is_empty()) {
            let row = |spot: Spot| (first_row.wrapping_add_signed(spot.row) % ROWS) as i64;
            scan.code.spot = scan.code.spot.map(|spot| Spot { row: row(spot), ..spot });
            scan.scanned_at = written(file.modified);
        }
        let name = |StoredScan { code, scanned_at, .. }: &StoredScan| {
            hash(&(
                &code.text,
                code.spot,
                code.answer.map(|it| it.name()),
                code.spot.is_none().then_some(scanned_at),
            ))
        };
        let mut known = HashMap::<u64, usize>::new();
        self.list().scans().iter().for_each(|scan| *known.entry(name(scan)).or_default() += 1);
        scans.retain(|scan| {
            known.get_mut(&name(scan)).filter(|count| **count > 0).map(|count| *count -= 1).is_none()
        });

        let count = scans.len();
        if count > 0 {
            self.catalog.edit(|list| list.add_step(scans, &|spot| file.pictures(spot)))?;
        }
        let mut news = vec![format!("Merged {} that the list did not have", counted(count, "scan"))];
        news.extend(file.warnings.lines());
        self.outcomes.push_back(Outcome::Advice(news.join("; ")));
        Ok(())
    }
}
