//! Finds and reads barcodes in grey pictures: at any angle, many at once, and out of focus.

// Encoders, traces and frame-to-frame memory serve only the program.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]
#![allow(dead_code, unused_imports)] // SCAFFOLD

mod scan;
mod symbology;

#[cfg(feature = "app")]
mod catalog;
#[cfg(feature = "app")]
mod cli;
#[cfg(feature = "app")]
mod desktop;
#[cfg(feature = "app")]
mod inspect;
#[cfg(feature = "app")]
mod live;
#[cfg(feature = "app")]
mod source;
#[cfg(feature = "app")]
mod ui;

pub use image::GrayImage;
pub use scan::{Barcode, Effort, Options, Point, Report, Scanner};
pub use symbology::{Formats, Symbology};

/// The `barlens` program's entry point. No part of the stable API.
#[cfg(feature = "app")]
#[doc(hidden)]
pub use cli::run;

/// What the benchmarks and tests reach into. No part of the stable API.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::catalog::inventory::{Inventory, ReportFormat};
    pub use crate::catalog::shelf::{Layout, ShelfList, read_scans};
    pub use crate::catalog::store::Store;
    pub use crate::live::{Event, Input, Pipeline, Reading, Viewer};
    pub use crate::scan::method::{Method, MethodScanner, Recipe};
    pub use crate::scan::{Locator, Reductions, Trace};
    pub use crate::source::demo::Demo;
    pub use crate::source::render;
    pub use crate::source::{ControlId, ControlValue, Source, Spec, camera, picture};
    pub use crate::source::{Frame, PixelFormat, SourceError};
    pub use crate::symbology::{ean::check_digit, encode};
    pub use crate::ui::{App, Launch, Setup};
}
