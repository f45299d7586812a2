//! The live pipeline: its threads and channels.
//!
//! A [`Pipeline`] is one source with its capture thread and worker. `watch` runs one; the window runs a
//! [`Session`], which changes from one to the next.

mod capture;
mod decoder;
mod event;
#[cfg(test)]
pub mod fake;
mod input;
mod latest;
mod meter;
mod pipeline;
mod print;
mod session;
mod shutter;
mod spines;
#[cfg(test)]
mod tests;
mod walker;
mod watchdog;
mod worker;

pub use decoder::{Decoder, Inspection, ScanSettings};
pub use event::{Event, SourceInfo};
pub use input::{Input, Opener};
pub use latest::Latest;
pub use meter::Stats;
pub use pipeline::{Pipeline, Viewer};
pub use session::{Origin, Session};
pub use spines::{Spine, SpineSettings};

pub use crate::track::{Missed, Overlay, Scan, Setback};
