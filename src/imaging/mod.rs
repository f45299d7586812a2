//! Pixels and numbers. Nothing here knows what a barcode is.

#[cfg(feature = "app")]
pub mod chart;
pub mod colour;
#[cfg(feature = "app")]
pub mod deblur;
pub mod edges;
pub mod geometry;
pub mod lanes;
pub mod least_squares;
pub mod line;
pub mod pyramid;
pub mod signal;
pub mod thumbnail;
mod view;

pub use geometry::{Point, Quad};
pub use view::GreyView;
