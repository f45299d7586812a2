//! Titles, authors and covers from Open Library. Nothing here runs until the user turns it on.

mod client;
mod reply;
#[cfg(test)]
pub mod test_server;
#[cfg(test)]
mod tests;
mod worker;

pub use client::{Client, LookupError};
pub use reply::{Title, Titles};
pub use worker::{Lookup, News, decode_cover};

use super::store::{Store, StoreError};

/// Where titles come from, unless the user names another address.
pub const OPEN_LIBRARY: &str = "https://openlibrary.org";

/// Why `fetch_missing` stopped short.
#[derive(Debug, thiserror::Error)]
pub enum FetchError {
    #[error(transparent)]
    Lookup(#[from] LookupError),
    #[error(transparent)]
    Store(#[from] StoreError),
}

/// Looks up and stores the books that have no title yet, and waits for that. What was fetched before a
/// failure is kept. `progress` hears how many are done, and of how many.
pub fn fetch_missing(
    client: &mut Client,
    store: &Store,
    isbns: impl Iterator<Item = String>,
    mut progress: impl FnMut(usize, usize),
) -> Result<(), FetchError> {
    /// Someone is waiting, so a batch is tried again only while the pause before it is this short.
    const LONGEST_PAUSE: std::time::Duration = std::time::Duration::from_secs(3);
    let known = store.titles()?;
    let missing: Vec<_> = isbns.filter(|isbn| !known.contains_key(isbn)).collect();
    for (batch, done) in missing.chunks(client::BATCH).zip((0..).step_by(client::BATCH)) {
        progress(done, missing.len());
        let titles = loop {
            match client.titles(batch) {
                Err(_) if client.ready_at() < std::time::Instant::now() + LONGEST_PAUSE => {}
                result => break result?,
            }
        };
        store.keep_titles(&titles)?;
    }
    Ok(())
}
