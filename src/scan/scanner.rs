//! The top of the pipeline.

use image::{GrayImage, RgbImage};

use super::{Memory, Options, Report, Trace};

/// Finds and reads barcodes. Keep one for many pictures: it reuses its buffers.
#[derive(Default)]
pub struct Scanner {
    options: Options,
}

impl Scanner {
    /// A scanner with these settings.
    pub fn new(options: Options) -> Self {
        Self { options }
    }

    /// Reads every barcode in a picture.
    pub fn scan(&mut self, image: &GrayImage) -> Report {
        self.scan_picture(image, None, &mut Trace::off())
    }

    /// Reads a still picture. At `max` effort, single channels of `colour` are tried when grey fails.
    pub(crate) fn scan_picture(
        &mut self,
        _image: &GrayImage,
        _colour: Option<&RgbImage>,
        _trace: &mut Trace,
    ) -> Report {
        Report::default()
    }

    /// Reads the next frame of a feed, building on the frames before it.
    pub(crate) fn scan_frame(
        &mut self,
        _image: &GrayImage,
        _memory: &mut Memory,
        _trace: &mut Trace,
    ) -> Report {
        Report::default()
    }
}
