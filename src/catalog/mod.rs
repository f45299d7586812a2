//! What a value means, and the lists, exports, inventory and look-up built on scans.

pub mod call_number;
mod code;
pub mod export;
pub mod file;
pub mod inventory;
pub mod lookup;
mod meaning;
mod open_list;
pub mod shelf;
mod spreadsheet;
mod state;
pub mod store;
pub mod text;

pub use code::{Code, SPINE, SPINE_PREFIX, Spot, UNREAD, match_key};
pub use meaning::Meaning;
pub use open_list::OpenList;
pub use state::{CatalogState, FIRST_LIST};

/// The same cases on every run, and no files left behind.
#[cfg(test)]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
