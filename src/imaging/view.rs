//! A grey picture that someone else owns.

use image::GrayImage;

/// A borrowed grey picture with one byte for each pixel, such as the Y plane of a camera's frame.
#[derive(Clone, Copy, Debug)]
pub struct GreyView<'a> {
    /// From the first pixel to the last.
    pub(crate) pixels: &'a [u8],
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) stride: usize,
}

impl<'a> GreyView<'a> {
    /// Each row starts `stride` bytes after the one above it. The last row needs no padding.
    ///
    /// None if the stride is less than the width, or if the picture does not fit in `pixels` or in 2 GB.
    pub fn new(pixels: &'a [u8], width: u32, height: u32, stride: usize) -> Option<Self> {
        let (width, height) = (width as usize, height as usize);
        let length =
            if width == 0 || height == 0 { 0 } else { stride.checked_mul(height - 1)?.checked_add(width)? };
        let is_sound = stride >= width && i32::try_from(length).is_ok();
        is_sound.then_some(Self {
            pixels: pixels.get(..length)?,
            width,
            height,
            stride: if height > 1 { stride } else { width },
        })
    }

    pub(crate) fn to_image(self) -> GrayImage {
        let rows: Vec<_> = self.pixels.chunks(self.stride.max(1)).map(|row| &row[..self.width]).collect();
        GrayImage::from_raw(self.width as u32, self.height as u32, rows.concat()).expect("whole rows")
    }
}

impl<'a> From<&'a GrayImage> for GreyView<'a> {
    fn from(image: &'a GrayImage) -> Self {
        let (width, height) = (image.width() as usize, image.height() as usize);
        Self { pixels: &image.as_raw()[..width * height], width, height, stride: width }
    }
}
