//! The scanner: a grey picture in, a report out.

mod band;
#[cfg(feature = "app")]
pub mod chart;
#[cfg(feature = "app")]
pub mod classic;
mod deblur;
mod edges;
mod found;
pub mod geometry;
#[cfg(feature = "app")]
pub mod grade;
mod hint;
mod locate;
#[cfg(feature = "matrix")]
mod matrix;
mod memory;
#[cfg(feature = "app")]
pub mod method;
mod options;
mod outline;
mod pass;
mod pyramid;
mod read;
mod report;
mod sample;
mod scanner;
mod signal;
mod solve;
mod stack;
mod straighten;
#[cfg(all(test, feature = "app"))]
mod tests;
pub mod trace;

pub use geometry::{Point, Quad};
pub use memory::Memory;
pub use options::{Effort, Options};
pub use report::{Barcode, Hint, Report, Unread};
pub use scanner::Scanner;
pub use trace::Trace;
#[cfg(feature = "internals")]
pub use {locate::Locator, pyramid::Reductions};
