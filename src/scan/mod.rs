//! The scanner: a grey picture in, a report out.

#[cfg(feature = "app")]
pub mod chart;
#[cfg(feature = "app")]
pub mod classic;
pub mod geometry;
#[cfg(feature = "app")]
pub mod grade;
mod memory;
#[cfg(feature = "app")]
pub mod method;
mod options;
mod report;
mod scanner;
pub mod trace;

pub use geometry::{Point, Quad};
pub use memory::Memory;
pub use options::{Effort, Options};
pub use report::{Barcode, Hint, Report, Unread};
pub use scanner::Scanner;
pub use trace::Trace;
