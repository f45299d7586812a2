//! The live pipeline: threads, channels, tracking and confirmation.
//!
//! A [`Pipeline`] is one source with its capture thread and worker. `watch` runs one; the window runs a
//! [`Session`], which changes from one to the next.

pub mod batch;
mod capture;
mod event;
#[cfg(test)]
pub mod fake;
mod input;
mod meter;
mod newest;
mod pipeline;
mod reader;
mod session;
#[cfg(test)]
mod tests;
mod tracker;
mod watchdog;
mod worker;

pub use event::{Event, SourceInfo};
pub use input::{Input, Opener};
pub use meter::Stats;
pub use newest::Newest;
pub use pipeline::{Pipeline, Viewer};
pub use reader::{Inspection, Reader, Reading};
pub use session::{Origin, Session};
pub use tracker::{Missed, Overlay, Scan};
