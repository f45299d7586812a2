//! What the scanner computed on a frame: kept, rerun, plotted and saved.

mod history;
mod json;
mod overlay;
mod player;
mod plot;
mod printed;
mod save;
mod snapshot;
mod spines;

pub use player::Player;
pub use plot::{Plot, Probe, describe};
pub use printed::{LineFinding, PrintFindings};
pub use save::{SaveError, default_parent, new_folder, save};
pub use snapshot::Snapshot;
pub use spines::{BlockFinding, SpineFindings};
