//! What can go wrong with the database, in words that say what to do.

use std::path::PathBuf;

use rusqlite::ErrorCode;

/// A list operation that failed, and so changed nothing.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("The database {} {fault}", path.display())]
    Database { path: PathBuf, fault: Fault },
    #[error("There is no data folder for this user. Name a database with --db.")]
    NoDataFolder,
    #[error("There is no list named {0:?}. `barlens lists` shows the lists.")]
    NoSuchList(String),
    #[error("There is already a list named {0:?}.")]
    NameTaken(String),
    #[error("They are in {0:?} already. Choose another list.")]
    SameList(String),
    #[error("A list's name must be one line of 1 to {} characters.", super::MAX_NAME)]
    BadName,
}

/// The end of a sentence about the database.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(
        "is damaged, or is no database, and was left as it is. Restore it from a backup, or name another with --db."
    )]
    Damaged,
    #[error("belongs to another program, and was left as it is. Name another with --db.")]
    Foreign,
    #[error(
        "was written by a newer barlens (schema version {version}), and was left as it is. Update barlens, \
         or name another with --db."
    )]
    Newer { version: usize },
    #[error("cannot be written because the disk is full. Free some space.")]
    Full,
    #[error("is locked by another program. Close that program.")]
    Locked,
    #[error("is read-only. Check the permissions of the file and its folder.")]
    ReadOnly,
    #[error("no longer has this list. Choose another list.")]
    ListGone,
    #[error("cannot be used: {0}. Check the path, its permissions and the free space.")]
    Other(String),
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        let extended = error.sqlite_error().map(|error| error.extended_code.get());
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged,
            Some(ErrorCode::DiskFull) => Self::Full,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Self::Locked,
            Some(ErrorCode::ReadOnly) => Self::ReadOnly,
            _ if extended == Some(rusqlite::ffi::SQLITE_CONSTRAINT_FOREIGNKEY) => Self::ListGone,
            _ => Self::Other(error.to_string()),
        }
    }
}
