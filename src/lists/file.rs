//! Saving an export or a report without harming what is there.

use std::io::{self, Write};
use std::path::Path;

/// Writes a file whole or not at all, so that a failure leaves an earlier export as it was.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    if path.metadata().is_ok_and(|file| !file.is_file()) {
        return write(&mut std::fs::OpenOptions::new().write(true).open(path)?);
    }
    if is_database(&path) {
        return Err(io::Error::other("it is a database, which an export never replaces"));
    }
    // Opened as any new file is, since a temporary file's own permissions are private.
    let mut file = tempfile::Builder::new()
        .make_in(path.parent().unwrap_or(&path), |path| std::fs::File::create_new(path))?;
    if let Ok(earlier) = path.metadata() {
        file.as_file().set_permissions(earlier.permissions())?;
    }
    let mut buffered = io::BufWriter::new(file.as_file_mut());
    write(&mut buffered)?;
    buffered.into_inner()?.sync_all()?;
    file.persist(&path).map(drop).map_err(|error| error.error)
}

/// Whether two paths lead to one existing file.
pub fn is_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| a.is_file() && b.canonicalize().is_ok_and(|b| a == b))
}

/// Whether the name promises a kind of document that barlens does not write.
pub fn names_unwritten_format(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ["xls", "ods", "pdf", "docx"].iter().any(|other| ending.eq_ignore_ascii_case(other))
}

/// Asks SQLite, because opening and closing the file here would drop this process's locks on it.
fn is_database(path: &Path) -> bool {
    rusqlite::Connection::open_with_flags(path, rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY)
        .and_then(|db| db.query_row("PRAGMA schema_version", [], |row| row.get::<_, i64>(0)))
        .is_ok_and(|changes| changes > 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lists::store::Store;

    #[test]
    fn a_failed_export_leaves_the_earlier_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("books.txt");
        save(&path, |out| write!(out, "earlier")).unwrap();
        assert!(save(&path, |out| write!(out, "half").and(Err(io::ErrorKind::StorageFull.into()))).is_err());
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn an_export_never_replaces_the_database() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lists.db");
        let store = Store::open(Some(&path)).unwrap();
        store.list_or_new("kept").unwrap();
        assert!(save(&path, |out| write!(out, "text")).is_err());
        assert!(store.reopen().unwrap().list("kept").is_ok());
    }
}
