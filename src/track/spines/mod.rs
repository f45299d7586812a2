//! Follows spine labels along a shelf.

mod view;

pub use view::{SpineView, TrackedLabel};
