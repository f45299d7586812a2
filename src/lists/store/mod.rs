//! Named lists of scans in SQLite. A call that returns `Ok` has been committed.

mod cache;
mod error;
mod pictures;
mod schema;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;

pub use error::{Fault, StoreError};
pub use pictures::{PictureSource, Pictures, decode_picture};
use rusqlite::{Connection, Transaction, TransactionBehavior, params};
use serde::Serialize;

use super::{Answer, Code, Details, Kind, SPINE, Spot};
use crate::symbology::Symbology;

/// In characters: a name has to fit a menu and a file name.
const MAX_NAME: usize = 100;
/// How long to wait for another copy's write, which takes milliseconds unless the machine is very busy.
const LOCK_TIMEOUT: Duration = Duration::from_secs(10);
/// In bytes. No database is shorter than its first page, but SQLite takes a one-byte file for a new one.
const SMALLEST_DATABASE: u64 = 512;

pub type Result<T> = std::result::Result<T, StoreError>;

/// A connection to the user's lists.
pub struct Store {
    db: Connection,
    /// `None` for a database in memory.
    path: Option<PathBuf>,
}

/// A list. It keeps its id when it is renamed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List {
    pub id: i64,
    pub name: String,
}

/// Differs whenever a list or its scans do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub list: List,
    /// Counts the changes other than new scans.
    pub edits: i64,
    last_scan: Option<i64>,
}

impl Stamp {
    pub fn of_empty(list: List) -> Self {
        Self { list, edits: 0, last_scan: None }
    }
}

/// A line of `barlens lists`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Summary {
    pub name: String,
    pub scans: u32,
    pub last_scan: Option<String>,
}

/// A stored scan. Ids rise in scan order, and are never used twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoredScan {
    pub id: i64,
    pub code: Code,
    /// RFC 3339, in UTC. Empty for a scan from a file that has no times.
    pub scanned_at: String,
}

/// A scan's time as in `2027-01-15 09:30`.
pub fn local_time(scanned_at: &str) -> String {
    let time =
        scanned_at.parse::<jiff::Timestamp>().map(|it| it.to_zoned_datetime(jiff::tz::TimeZone::system()));
    time.map(|time| time.strftime("%Y-%m-%d %H:%M").to_string()).unwrap_or_default()
}

impl From<Code> for StoredScan {
    fn from(code: Code) -> Self {
        Self { id: 0, code, scanned_at: String::new() }
    }
}

/// A time as scans have it.
pub fn written(time: jiff::Timestamp) -> String {
    time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}

impl Store {
    /// Opens or creates the database at `path`, or else the one in the user's data folder.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let path = match path {
            Some(path) => path.to_owned(),
            None => directories::ProjectDirs::from("", "", "barlens")
                .ok_or(StoreError::NoDataFolder)?
                .data_local_dir()
                .join("lists.db"),
        };
        match connect(&path) {
            Ok(db) => Ok(Self { db, path: Some(path) }),
            Err(fault) => Err(StoreError::Database { path, fault }),
        }
    }

    /// A database that ends with the program.
    pub fn in_memory() -> Self {
        let mut db = Connection::open_in_memory().expect("an empty database needs only a little memory");
        schema::prepare(&mut db, schema::MIGRATIONS, LOCK_TIMEOUT)
            .expect("the schema applies to an empty database");
        Self { db, path: None }
    }

    /// A second connection, for another thread. That of a database in memory starts empty.
    pub fn reopen(&self) -> Result<Self> {
        self.path.as_deref().map_or_else(|| Ok(Self::in_memory()), |path| Self::open(Some(path)))
    }

    pub fn is_on_disk(&self) -> bool {
        self.path.is_some()
    }

    /// Changes how long a write waits for another program's lock.
    pub fn set_lock_timeout(&self, timeout: Duration) -> Result<()> {
        self.read(|db| db.busy_timeout(timeout))
    }

    /// Every list, by name.
    pub fn lists(&self) -> Result<Vec<Summary>> {
        let sql = "SELECT name, (SELECT count(*) FROM scans WHERE list = lists.id),
            (SELECT scanned_at FROM scans WHERE list = lists.id ORDER BY id DESC LIMIT 1)
            FROM lists ORDER BY name";
        let summary = |row: &rusqlite::Row| {
            Ok(Summary { name: row.get(0)?, scans: row.get(1)?, last_scan: row.get(2)? })
        };
        self.read(|db| db.prepare_cached(sql)?.query_map([], summary)?.collect())
    }

    /// The list of this name, whatever its case.
    pub fn list(&self, name: &str) -> Result<List> {
        self.read(|db| find(db, name.trim()))?.ok_or_else(|| StoreError::NoSuchList(name.to_owned()))
    }

    /// The list of this name, which is made if there is none.
    pub fn list_or_new(&self, name: &str) -> Result<List> {
        let name = valid_name(name)?;
        if self.read(|db| find(db, name))?.is_none() {
            // Another copy may have made it while this one waited for the lock.
            self.write(|db| match find(db, name)? {
                Some(_) => Ok(()),
                None => db.execute("INSERT INTO lists (name) VALUES (?)", [name]).map(drop),
            })?;
        }
        self.list(name)
    }

    /// Of every list, by name.
    pub fn stamps(&self) -> Result<Vec<Stamp>> {
        let sql = "SELECT id, name, edits, (SELECT max(id) FROM scans WHERE list = lists.id) FROM lists ORDER BY name";
        let stamp = |row: &rusqlite::Row| {
            Ok(Stamp {
                list: List { id: row.get(0)?, name: row.get(1)? },
                edits: row.get(2)?,
                last_scan: row.get(3)?,
            })
        };
        self.read(|db| db.prepare_cached(sql)?.query_map([], stamp)?.collect())
    }

    /// None if the list has been deleted.
    pub fn stamp(&self, list: &List) -> Result<Option<Stamp>> {
        Ok(self.stamps()?.into_iter().find(|stamp| stamp.list.id == list.id))
    }

    /// The list as it is named now. A deleted one comes back, unless another has taken its name.
    pub fn revive(&self, list: &List) -> Result<List> {
        if self.stamp(list)?.is_none() && self.list(&list.name).is_err() {
            self.write(|db| {
                db.execute("INSERT INTO lists (id, name) VALUES (?, ?)", params![list.id, list.name])
            })?;
        }
        self.stamp(list)?.map_or_else(|| self.list(&list.name), |stamp| Ok(stamp.list))
    }

    pub fn rename(&self, list: &mut List, name: &str) -> Result<()> {
        let name = valid_name(name)?;
        let renamed = self.write(|db| match find(db, name)? {
            Some(other) if other.id != list.id => Ok(0),
            _ => db.execute("UPDATE lists SET name = ? WHERE id = ?", params![name, list.id]),
        })?;
        if renamed == 0 {
            return Err(StoreError::NameTaken(name.to_owned()));
        }
        name.clone_into(&mut list.name);
        Ok(())
    }

    /// Deletes a list, but only an empty one, so that a mistake loses no scan.
    pub fn delete_if_empty(&self, list: &List) -> Result<bool> {
        let sql = "DELETE FROM lists WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM scans WHERE list = ?1)";
        Ok(self.write(|db| db.execute(sql, [list.id]))? > 0)
    }

    /// Adds all of the codes, or none.
    pub fn add(&self, list: &List, codes: &[Code]) -> Result<()> {
        let now = written(jiff::Timestamp::now());
        self.add_dated(list, codes.iter().map(|code| (code, &*now)), &|_| None).map(drop)
    }

    /// Adds codes with their times and their books' pictures, all or none. Returns their ids.
    pub fn add_dated<'a>(
        &self,
        list: &List,
        scans: impl Iterator<Item = (&'a Code, &'a str)>,
        pictures: PictureSource,
    ) -> Result<Vec<i64>> {
        self.write(|db| {
            let mut ids = Vec::new();
            for (code, time) in scans {
                insert(db, list, None, code, time)?;
                ids.push(db.last_insert_rowid());
                if let Some((spot, pictures)) = code.spot.and_then(|spot| Some((spot, pictures(spot)?))) {
                    self.insert_pictures(list, spot, &pictures)?;
                }
            }
            Ok(ids)
        })
    }

    /// Removes some scans of one list, and puts others into `list` under their ids: all of it, or none.
    pub fn rewrite(&self, removed: &[StoredScan], list: &List, added: &[StoredScan]) -> Result<()> {
        let count =
            "UPDATE lists SET edits = edits + 1 WHERE id IN (?, (SELECT list FROM scans WHERE id = ?))";
        self.write(|db| {
            db.execute(count, params![list.id, removed.first().map(|scan| scan.id)])?;
            let mut delete = db.prepare_cached("DELETE FROM scans WHERE id = ?")?;
            removed.iter().try_for_each(|scan| delete.execute([scan.id]).map(drop))?;
            added.iter().try_for_each(|scan| insert(db, list, Some(scan.id), &scan.code, &scan.scanned_at))
        })
    }

    /// A list's scans, oldest first.
    pub fn scans(&self, list: &List) -> Result<Vec<StoredScan>> {
        self.scans_after(list, 0)
    }

    pub fn scans_after(&self, list: &List, id: i64) -> Result<Vec<StoredScan>> {
        let sql = "SELECT id, text, symbology, addon, guards, repaired, scanned_at, spot_row, spot_position,
            answer, likeliest, title, author, note FROM scans WHERE list = ? AND id > ? ORDER BY id";
        let scan = |row: &rusqlite::Row| {
            let kind = match row.get_ref(2)?.as_str().ok() {
                Some(SPINE) => Kind::Label,
                name => name.and_then(Symbology::from_name).map_or(Kind::Typed, Kind::Barcode),
            };
            let spot = row.get::<_, Option<i64>>(7)?.zip(row.get(8)?);
            let code = Code {
                text: row.get(1)?,
                kind,
                addon: row.get(3)?,
                guards: row.get(4)?,
                repaired: row.get(5)?,
                spot: spot.map(|(row, position)| Spot { row, position }),
                answer: row.get_ref(9)?.as_str().ok().and_then(Answer::from_name),
                likeliest: serde_json::from_str(row.get_ref(10)?.as_str().unwrap_or("[]"))
                    .unwrap_or_default(),
                details: Details { title: row.get(11)?, author: row.get(12)?, note: row.get(13)? },
            };
            Ok(StoredScan { id: row.get(0)?, code, scanned_at: row.get(6)? })
        };
        self.read(|db| db.prepare_cached(sql)?.query_map([list.id, id], scan)?.collect())
    }

    /// A number that changes when another connection commits.
    pub fn outside_changes(&self) -> Result<i64> {
        self.read(|db| db.query_row("PRAGMA data_version", [], |row| row.get(0)))
    }

    fn read<T>(&self, query: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T> {
        query(&self.db).map_err(|error| StoreError::Database {
            path: self.path.clone().unwrap_or_else(|| "in memory".into()),
            fault: error.into(),
        })
    }

    fn write<T>(&self, change: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T> {
        self.read(|db| {
            let transaction = Transaction::new_unchecked(db, TransactionBehavior::Immediate)?;
            let result = change(&transaction)?;
            transaction.commit().map(|()| result)
        })
    }
}

fn connect(path: &Path) -> std::result::Result<Connection, Fault> {
    let other = |error: std::io::Error| Fault::Other(error.to_string());
    // Made absolute so that SQLite takes no name for a URI or for `:memory:`.
    let path = std::path::absolute(path).map_err(other)?;
    if path.metadata().is_ok_and(|file| file.is_file() && (1..SMALLEST_DATABASE).contains(&file.len())) {
        return Err(Fault::Damaged);
    }
    path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(other)?;
    let mut db = Connection::open(path)?;
    schema::prepare(&mut db, schema::MIGRATIONS, LOCK_TIMEOUT)?;
    Ok(db)
}

fn valid_name(name: &str) -> Result<&str> {
    let name = name.trim();
    let valid = (1..=MAX_NAME).contains(&name.chars().count()) && !name.contains(char::is_control);
    valid.then_some(name).ok_or(StoreError::BadName)
}

/// SQLite ignores case in ASCII only, so a database may hold both `Été` and `été`. Its own match comes first.
fn find(db: &Connection, name: &str) -> rusqlite::Result<Option<List>> {
    let list = |row: &rusqlite::Row| Ok(List { id: row.get(0)?, name: row.get(1)? });
    let mut query = db.prepare_cached("SELECT id, name FROM lists ORDER BY name = ? DESC, id")?;
    let lists: Vec<_> = query.query_map([name], list)?.collect::<rusqlite::Result<_>>()?;
    Ok(lists.into_iter().find(|list| list.name.to_lowercase() == name.to_lowercase()))
}

fn insert(db: &Connection, list: &List, id: Option<i64>, code: &Code, time: &str) -> rusqlite::Result<()> {
    let sql = "INSERT INTO scans (id, list, text, symbology, addon, guards, repaired, scanned_at,
        spot_row, spot_position, answer, likeliest, title, author, note)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO NOTHING";
    let Details { title, author, note } = &code.details;
    let (Code { text, addon, guards, repaired, .. }, symbology) = (code, code.symbology_name());
    let (row, position) = code.spot.map(|spot| (spot.row, spot.position)).unzip();
    let answer = code.answer.map(Answer::name);
    let likeliest = (!code.likeliest.is_empty()).then(|| serde_json::json!(code.likeliest).to_string());
    let values = params![
        id, list.id, text, symbology, addon, guards, repaired, time, row, position, answer, likeliest, title,
        author, note
    ];
    db.prepare_cached(sql)?.execute(values).map(drop)
}
