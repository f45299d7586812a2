//! What the scanner computed on a frame: kept, rerun, plotted and saved.

mod arguments;
mod diagnosis;
mod history;
mod json;
mod overlay;
mod player;
mod plot;
mod printed;
mod run;
mod save;
mod snapshot;
mod spines;

pub use diagnosis::diagnose_picture;
#[cfg(feature = "internals")]
pub use diagnosis::suspects;
pub use player::Player;
pub use plot::{Plot, Probe, describe, group_by_reason};
pub use printed::{LineFinding, PrintFindings};
pub use run::{Run, Subject};
pub use save::{default_parent, new_folder, save};
pub use snapshot::{Snapshot, Wishes};
pub use spines::{BlockFinding, SpineFindings};
