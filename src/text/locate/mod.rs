//! Finds lines: a network makes maps of a patch of the picture, and their cells vote.

mod follow;
mod line;
mod lines;
mod maps;

pub use follow::follow;
pub use line::TextLine;
pub use lines::find;
pub use maps::{BEST_CAP, Maps, Sought};
