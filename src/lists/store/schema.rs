//! The database's tables, and opening a file without ever harming it.

use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, TransactionBehavior};

use super::Fault;

/// Marks the file as ours: "BLNS".
const APPLICATION_ID: i32 = 0x424c_4e53;

/// Step `n` takes a database from version `n` to `n + 1`. A released step never changes: add another,
/// with a fixture of the new version beside `tests/fixtures/lists-v1.sql`.
pub const MIGRATIONS: &[&str] = &[VERSION_1, VERSION_2, VERSION_3, VERSION_4];

const VERSION_1: &str = "
    CREATE TABLE lists (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL UNIQUE COLLATE NOCASE
    );
    CREATE TABLE scans (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        list INTEGER NOT NULL REFERENCES lists (id) ON DELETE CASCADE,
        text TEXT NOT NULL,
        symbology TEXT,
        addon TEXT,
        guards TEXT,
        repaired INTEGER NOT NULL,
        scanned_at TEXT NOT NULL
    );
    CREATE INDEX scans_by_list ON scans (list);
    CREATE TABLE titles (isbn TEXT PRIMARY KEY, record TEXT NOT NULL);
    CREATE TABLE covers (isbn TEXT PRIMARY KEY, picture BLOB NOT NULL);
";

/// Where a book stood, for spine labels.
const VERSION_2: &str = "
    ALTER TABLE scans ADD COLUMN spot_row INTEGER;
    ALTER TABLE scans ADD COLUMN spot_position INTEGER;
";

/// What a person said of a book, the reader's guesses as a JSON array, and JPEGs of the book's spine and label.
const VERSION_3: &str = "
    ALTER TABLE scans ADD COLUMN answer TEXT;
    ALTER TABLE scans ADD COLUMN likeliest TEXT;
    CREATE TABLE pictures (
        list INTEGER NOT NULL REFERENCES lists (id) ON DELETE CASCADE,
        spot_row INTEGER NOT NULL,
        spot_position INTEGER NOT NULL,
        spine BLOB NOT NULL,
        label BLOB NOT NULL,
        UNIQUE (list, spot_row, spot_position)
    );
";

/// What a person typed about a book, and a count of the changes to a list that were no new scan at its end.
const VERSION_4: &str = "
    ALTER TABLE scans ADD COLUMN title TEXT NOT NULL DEFAULT '';
    ALTER TABLE scans ADD COLUMN author TEXT NOT NULL DEFAULT '';
    ALTER TABLE scans ADD COLUMN note TEXT NOT NULL DEFAULT '';
    ALTER TABLE lists ADD COLUMN edits INTEGER NOT NULL DEFAULT 0;
";

/// Checks that the database is ours, whole and not newer, and only then brings it up to date.
pub fn prepare(db: &mut Connection, migrations: &[&str], patience: Duration) -> Result<(), Fault> {
    db.busy_timeout(patience)?;
    let found = version(&*db.transaction()?, migrations)?;
    if found > 0 {
        check_whole(db)?;
    }
    // On macOS a plain sync leaves the data in the drive's cache. Other systems ignore this.
    db.execute_batch("PRAGMA fullfsync = ON")?;
    use_write_ahead_log(db, patience)?;
    // FULL, so that a commit survives a power cut, and not only the end of the program.
    db.execute_batch("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;")?;
    if found < migrations.len() {
        let change = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        // Another copy may have migrated while this one waited for the lock.
        for step in &migrations[version(&change, migrations)?..] {
            change.execute_batch(step)?;
        }
        change.pragma_update(None, "application_id", APPLICATION_ID)?;
        change.pragma_update(None, "user_version", migrations.len() as i64)?;
        change.commit()?;
    }
    Ok(())
}

fn version(db: &Connection, migrations: &[&str]) -> Result<usize, Fault> {
    let number = |sql| db.query_row(sql, [], |row| row.get::<_, i32>(0));
    let (owner, version) = (number("PRAGMA application_id")?, number("PRAGMA user_version")?);
    match usize::try_from(version) {
        Ok(0) if owner == 0 && number("SELECT count(*) FROM sqlite_schema")? == 0 => Ok(0),
        Ok(version) if owner == APPLICATION_ID && version <= migrations.len() => Ok(version),
        Ok(version) if owner == APPLICATION_ID => Err(Fault::Newer { version }),
        _ => Err(Fault::Foreign),
    }
}

/// Covers and pictures are left out: they can be large, and a list is whole without them.
fn check_whole(db: &Connection) -> Result<(), Fault> {
    for sql in ["PRAGMA quick_check(lists)", "PRAGMA quick_check(scans)"] {
        if db.query_row(sql, [], |row| row.get::<_, String>(0))? != "ok" {
            return Err(Fault::Damaged);
        }
    }
    Ok(())
}

/// The log lets one copy read while another writes. SQLite does not wait for a lock to switch it on.
fn use_write_ahead_log(db: &Connection, patience: Duration) -> rusqlite::Result<()> {
    const RETRY_AFTER: Duration = Duration::from_millis(10);
    let start = Instant::now();
    loop {
        match db.query_row("PRAGMA journal_mode = WAL", [], |_| Ok(())) {
            Err(e)
                if e.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) && start.elapsed() < patience =>
            {
                std::thread::sleep(RETRY_AFTER);
            }
            result => return result,
        }
    }
}
