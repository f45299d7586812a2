//! Taking files into the open list: a colleague's scans with their times and pictures, or a catalogue's books.

use std::collections::HashMap;

use super::{Outcome, Session};
use crate::inventory::shelf_list::{ScanFile, Warnings, hash};
use crate::lists::Spot;
use crate::lists::store::{Result, StoredScan, written};
use crate::lists::text::counted;

const ROWS: u64 = Spot::ROWS as u64;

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
            let words = format!("Merged {}", counted(count, "scan"));
            self.catalog.edit(|list| list.add_step(words, scans, &|spot| file.pictures(spot)))?;
        }
        self.report(format!("Merged {} that the list did not have", counted(count, "scan")), &file.warnings);
        Ok(())
    }

    pub(super) fn import(&mut self, scans: Vec<StoredScan>, warnings: &Warnings) -> Result<()> {
        let words = format!("Imported {}", counted(scans.len(), "book"));
        let known =
            scans.iter().filter(|scan| self.list().items().find(&scan.code.identity()).is_some()).count();
        self.catalog.edit(|list| list.add_step(words.clone(), scans, &|_| None))?;
        self.report(
            if known > 0 { format!("{words}, of which the list had {known}") } else { words },
            warnings,
        );
        Ok(())
    }

    fn report(&mut self, news: String, warnings: &Warnings) {
        let parts: Vec<_> = [news].into_iter().chain(warnings.lines()).collect();
        self.outcomes.push_back(Outcome::Advice(parts.join("; ")));
    }
}
