//! The lists of scans: what a value means, and how it is stored, exported and looked up.

pub mod bundle;
pub mod code;
pub mod export;
pub mod file;
mod holdings;
mod items;
pub mod lookup;
mod open_list;
mod search;
pub mod spreadsheet;
pub mod store;
pub mod text;
mod walks;

pub use code::{Answer, Code, Details, Kind, SPINE, SPINE_PREFIX, Spot, UNREAD, match_key};
pub use holdings::Holdings;
pub use items::{Item, Items};
pub use open_list::OpenList;
pub use search::{Column, Found, Order, Search};
pub use store::{PictureSource, Pictures};
pub use walks::Walks;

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
