//! The pictures of the books on a walk. They are read one at a time, when they are shown.

use std::io::Cursor;

use image::{DynamicImage, ImageReader, Limits};
use rusqlite::{OptionalExtension, params};

use super::{List, Result, Store};
use crate::lists::Spot;

/// In books: some ten shelves. A database in memory keeps only the latest pictures.
const MOST_IN_MEMORY: i64 = 500;

/// Two JPEGs of one book.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pictures {
    pub spine: Vec<u8>,
    pub label: Vec<u8>,
}

/// Gives the pictures of the book at a spot, if there are any.
pub type PictureSource<'a> = &'a dyn Fn(Spot) -> Option<Pictures>;

/// None if the file is no picture, or has a side of more pixels than `largest`.
pub fn decode_picture(file: &[u8], largest: u32) -> Option<DynamicImage> {
    let mut limits = Limits::default();
    limits.max_image_width = Some(largest);
    limits.max_image_height = Some(largest);
    let mut reader = ImageReader::new(Cursor::new(file)).with_guessed_format().ok()?;
    reader.limits(limits);
    reader.decode().ok()
}

impl Store {
    /// None also if they cannot be read, since a list is whole without them.
    pub fn pictures(&self, list: &List, spot: Spot) -> Option<Pictures> {
        let sql = "SELECT spine, label FROM pictures WHERE list = ? AND spot_row = ? AND spot_position = ?";
        let pictures = |row: &rusqlite::Row| Ok(Pictures { spine: row.get(0)?, label: row.get(1)? });
        let found = self.read(|db| {
            db.prepare_cached(sql)?.query_row([list.id, spot.row, spot.position], pictures).optional()
        });
        found.ok().flatten()
    }

    /// The scans stay. Returns the number of books that had pictures.
    pub fn delete_pictures(&self, list: &List) -> Result<usize> {
        let deleted = self.write(|db| db.execute("DELETE FROM pictures WHERE list = ?", [list.id]))?;
        // This gives the room back. If another copy is busy, later pictures use it instead.
        self.read(|db| db.execute_batch("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)")).ok();
        Ok(deleted)
    }

    /// Deletes those of walks that have been removed.
    pub fn prune_pictures(&self, list: &List) -> Result<()> {
        let sql = "DELETE FROM pictures WHERE list = ?1
            AND spot_row NOT IN (SELECT spot_row FROM scans WHERE list = ?1 AND spot_row IS NOT NULL)";
        self.write(|db| db.execute(sql, [list.id]).map(drop))
    }

    /// A part of the transaction that adds their scan.
    pub(super) fn insert_pictures(
        &self,
        list: &List,
        spot: Spot,
        pictures: &Pictures,
    ) -> rusqlite::Result<()> {
        let values = params![list.id, spot.row, spot.position, pictures.spine, pictures.label];
        self.db.prepare_cached("INSERT OR REPLACE INTO pictures VALUES (?, ?, ?, ?, ?)")?.execute(values)?;
        if self.path.is_none() {
            let oldest = self.db.last_insert_rowid() - MOST_IN_MEMORY;
            self.db.execute("DELETE FROM pictures WHERE rowid <= ?", [oldest])?;
        }
        Ok(())
    }
}
