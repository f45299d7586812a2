//! Titles, authors and covers from Open Library. Nothing here runs until the user turns it on.

mod client;
mod queue;
mod reply;
#[cfg(test)]
pub mod test_server;
#[cfg(test)]
mod tests;
mod worker;

pub use client::{Client, LookupError};
use queue::Queue;
pub use reply::{Title, Titles};
pub use worker::{Lookup, LookupEvent, decode_cover};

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
    /// Someone is waiting, so a request is tried again only while the pause before it is this short.
    const LONGEST_PAUSE: std::time::Duration = std::time::Duration::from_secs(3);
    let known = store.titles()?;
    let missing: Vec<_> = isbns.filter(|isbn| !known.contains_key(isbn)).collect();
    let (mut queue, mut done, all) = (Queue::default(), 0, missing.len());
    missing.into_iter().rev().for_each(|isbn| queue.add(isbn));
    // A request that succeeds ends the pause, so the pause alone would not stop one that always fails.
    let mut retries = 0..=all.div_ceil(client::BATCH);
    while !queue.is_empty() {
        progress(done, all);
        match queue.step(client) {
            Ok(answer) => {
                store.keep_titles(&answer.titles)?;
                done += answer.isbns.len();
            }
            Err(error) if error == LookupError::NotFound => return Err(error.into()),
            Err(_)
                if client.ready_at() < std::time::Instant::now() + LONGEST_PAUSE
                    && retries.next().is_some() => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}
