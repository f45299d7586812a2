//! What the scanner computed on a frame: kept, rerun, plotted and saved.

mod history;
mod json;
mod overlay;
mod plot;
mod save;
mod study;
mod workbench;

pub use plot::{Plot, Probe, describe, printable};
pub use save::{SaveError, default_parent, new_folder, save};
pub use study::Study;
pub use workbench::Workbench;
