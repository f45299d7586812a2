//! The live pipeline: its threads and channels.
//!
//! A [`Pipeline`] is one source with its capture thread and worker. `watch` runs one; the window runs a
//! [`Feed`], which changes from one to the next.

mod capture;
mod decoder;
mod event;
#[cfg(test)]
pub mod fake;
mod feed;
mod input;
mod latest;
mod meter;
mod pipeline;
mod print;
mod shutter;
mod spines;
mod stillness;
#[cfg(test)]
mod tests;
mod walker;
mod watchdog;
mod worker;

pub use decoder::{Decoder, Inspection, ScanSettings};
pub use event::{Confirmed, Event, SourceInfo};
pub use feed::{Feed, Origin};
pub use input::{Input, Opener};
pub use latest::Latest;
pub use meter::Stats;
pub use pipeline::{Pipeline, Viewer};
pub use spines::{Spine, SpineSettings};

pub use crate::track::{Missed, Overlay, Scan, Setback};
