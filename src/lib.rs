//! Finds and reads barcodes in grey pictures: at any angle, many at once, and out of focus.
//!
//! ```
//! use barlens::{GrayImage, Options, Scanner, Symbology};
//!
//! // A picture from anywhere: `image::open(path)?.into_luma8()`, or a camera's Y plane.
//! let bars = "10101110110001001010011101111010100111010111101010101110011100101010000110011010011101000100101";
//! let is_bar = |x: u32| x >= 30 && bars.as_bytes().get((x as usize - 30) / 3) == Some(&b'1');
//! let pixels = (0..345 * 120).map(|i| if is_bar(i % 345) { 20 } else { 235 }).collect();
//! let picture = GrayImage::from_raw(345, 120, pixels).unwrap();
//!
//! let mut scanner = Scanner::new(Options::default());
//! let report = scanner.scan(&picture);
//! assert_eq!(report.barcodes[0].symbology, Symbology::Ean13);
//! assert_eq!(report.barcodes[0].text, "9780306406157");
//! ```
//!
//! For a camera or a clip, give each frame to a [`Feed`]. It reads across frames, and gives each code once. A
//! [`GreyView`] borrows a frame's pixels. [`Report::unread`] says why a code gave no value, and [`Barcode::meaning`]
//! what a value stands for. The crate's `examples/` read a file and a webcam.
//!
//! The default features build the `barlens` program. For the scanner alone use `default-features = false`,
//! and add the feature `matrix` for QR, Data Matrix, Aztec, PDF417 and DataBar.

#![cfg_attr(not(feature = "internals"), warn(missing_docs))]
#![forbid(unsafe_code)]

mod barcode;
mod feed;
mod imaging;
mod meaning;
mod symbology;
mod track;

#[cfg(feature = "app")]
mod classic;
#[cfg(feature = "app")]
mod cli;
#[cfg(feature = "app")]
mod desktop;
#[cfg(feature = "app")]
mod inspect;
#[cfg(feature = "app")]
mod inventory;
#[cfg(feature = "app")]
mod lists;
#[cfg(feature = "app")]
mod live;
#[cfg(feature = "app")]
mod method;
#[cfg(any(feature = "app", feature = "matrix"))]
mod panics;
#[cfg(feature = "app")]
mod phone;
#[cfg(feature = "app")]
mod printed;
#[cfg(feature = "app")]
mod record;
#[cfg(feature = "app")]
mod session;
#[cfg(feature = "app")]
mod source;
#[cfg(feature = "app")]
mod spine;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod synth;
#[cfg(feature = "app")]
mod text;
#[cfg(feature = "app")]
mod ui;

pub use barcode::{Barcode, Cause, Effort, Options, Report, Scanner, Unread};
pub use feed::Feed;
pub use image::GrayImage;
pub use imaging::{GreyView, Point};
pub use meaning::{Meaning, Price};
pub use symbology::{Formats, Symbology, UnknownFormat};
pub use track::Scan;

/// The `barlens` program's entry point. No part of the stable API.
#[cfg(feature = "app")]
#[doc(hidden)]
pub fn run() -> std::process::ExitCode {
    #[cfg(windows)]
    desktop::console::attach();
    panics::silence_contained();
    cli::run()
}

/// What the benchmarks and tests reach into. No part of the stable API.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::barcode::{FrameHistory, Locator, Trace, accept, diagnose};
    pub use crate::imaging::pyramid::PyramidBuffers;
    pub use crate::inspect::{diagnose_picture, suspects};
    pub use crate::inventory::shelf_list::{ScanFile, ShelfList, ShelfOptions};
    pub use crate::inventory::{Inventory, ReportFormat, Scope, Status};
    pub use crate::lists::store::Store;
    pub use crate::lists::{Code, Details, OpenList, Pictures, Spot};
    pub use crate::live::{Event, Input, Pipeline, Scan, ScanSettings, Viewer};
    pub use crate::method::{Method, MethodConfig, MethodScanner};
    pub use crate::session::{Announced, Announcement, Catalog};
    pub use crate::source::demo::Demo;
    pub use crate::source::{ControlId, ControlValue, Source, Spec, camera, picture};
    pub use crate::source::{Frame, PixelFormat, SourceError};
    pub use crate::spine::accept::lessons;
    pub use crate::spine::{Book, CallNumberIndex, Crops, Portrait, SpineLabel, SpineReader, SpineTrace};
    pub use crate::symbology::{ean::check_digit, encode};
    pub use crate::synth;
    pub mod phone {
        pub use crate::phone::*;
    }
    pub use crate::track::Tracker;
    pub use crate::ui::{App, Launch, ShelfChoice};
}
