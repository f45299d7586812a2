//! One picture from a source, converted only when asked for.

pub(super) mod convert;
mod entropy;
mod format;
mod huffman;
pub mod jpeg;
mod mjpeg;
mod planes;

use std::fmt;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use image::{GrayImage, RgbImage, RgbaImage};

use super::picture::{MAX_PIXELS, Picture};
use crate::imaging::colour::Colour;
use crate::imaging::pyramid::PyramidBuffers;
use crate::imaging::thumbnail::Thumbnail;
use crate::panics::contain;
use convert::Matrix;
pub use format::{PixelFormat, without_padding};
use planes::{Chroma, Planes};

/// Why a camera's bytes are not a picture.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FrameError {
    #[error("a frame cannot be {width}×{height} pixels")]
    BadSize { width: u32, height: u32 },
    #[error("a frame has {found} bytes where {expected} are needed")]
    Short { found: usize, expected: usize },
    #[error("the driver marked a frame as damaged")]
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    Flagged,
    #[error("a frame is not JPEG data")]
    NotJpeg,
    #[error("a JPEG frame is cut short")]
    Truncated,
    #[error("a JPEG frame is damaged ({0})")]
    Damaged(String),
}

/// A picture and its place in time. Clones share the pixels.
#[derive(Clone)]
pub struct Frame {
    /// Counts from 0 when the source is opened.
    pub index: u64,
    /// Since the source was opened; in a clip, since its first frame.
    pub timestamp: Duration,
    /// Whether it has the pixels of an earlier frame, because its own looked the same.
    pub is_repeat: bool,
    shared: Arc<Shared>,
}

struct Shared {
    size: (u32, u32),
    content: Content,
}

enum Content {
    Pixels(Pixels),
    /// It is decoded on first use. The scanner and the preview share that: whichever asks second waits for the first.
    Jpeg(Vec<u8>, OnceLock<Result<Pixels, FrameError>>),
}

enum Pixels {
    Planes(Planes),
    /// With its grey, which is made on first use.
    Rgb(RgbImage, OnceLock<GrayImage>),
}

impl Pixels {
    fn from_rgb(colour: RgbImage) -> Self {
        Self::Rgb(colour, OnceLock::new())
    }
}

impl Frame {
    pub fn from_grey(index: u64, timestamp: Duration, image: GrayImage) -> Self {
        Self::of_pixels(index, timestamp, Pixels::Planes(Planes::grey(image)))
    }

    pub fn from_rgb(index: u64, timestamp: Duration, image: RgbImage) -> Self {
        Self::of_pixels(index, timestamp, Pixels::from_rgb(image))
    }

    pub fn from_picture(index: u64, timestamp: Duration, picture: Picture) -> Self {
        let Some(colour) = picture.colour else { return Self::from_grey(index, timestamp, picture.grey) };
        Self::of_pixels(index, timestamp, Pixels::Rgb(colour, picture.grey.into()))
    }

    /// Copies a camera's buffer, after checking that a whole picture is in it. A JPEG's own size wins.
    pub fn from_camera(
        index: u64,
        timestamp: Duration,
        format: PixelFormat,
        (width, height): (u32, u32),
        bytes: &[u8],
    ) -> Result<Self, FrameError> {
        let checked = |(width, height): (u32, u32)| match u64::from(width) * u64::from(height) {
            1..=MAX_PIXELS if width.max(height) <= u16::MAX.into() => Ok((width, height)),
            _ => Err(FrameError::BadSize { width, height }),
        };
        let size = checked((width, height))?;
        let Some((row, rows)) = format.rows(size) else {
            let outline = jpeg::outline(bytes)?;
            let size = checked(outline.size)?;
            return Ok(Self::new(
                index,
                timestamp,
                size,
                Content::Jpeg(outline.decodable(bytes), OnceLock::new()),
            ));
        };
        let short = FrameError::Short { found: bytes.len(), expected: row * rows };
        let bytes = bytes.get(..row * rows).ok_or(short)?;
        let pixels = match format {
            PixelFormat::Grey => Pixels::Planes(Planes::grey(convert::image(size, bytes.to_vec()))),
            PixelFormat::Rgb => Pixels::from_rgb(convert::image(size, bytes.to_vec())),
            PixelFormat::Bgr => {
                let pixels = bytes.as_chunks().0.iter().map(|&[blue, green, red]| [red, green, blue]);
                Pixels::from_rgb(convert::image(size, pixels.collect::<Vec<_>>().into_flattened()))
            }
            // In the other formats two pixels share their colour.
            _ if width % 2 == 1 => return Err(FrameError::BadSize { width, height }),
            _ => Pixels::Planes(Planes::from_yuv(format, size, bytes)),
        };
        Ok(Self::of_pixels(index, timestamp, pixels))
    }

    /// From full-range 4:2:0 video. `chroma` has a U for every two by two pixels, and then a V for each.
    pub(super) fn from_planes(index: u64, timestamp: Duration, luma: GrayImage, mut chroma: Vec<u8>) -> Self {
        let v = chroma.split_off(chroma.len() / 2);
        let chroma = Some(Chroma { u: chroma, v, stride: luma.width().div_ceil(2) as usize, shared: [2, 2] });
        Self::of_pixels(index, timestamp, Pixels::Planes(Planes { luma, chroma, matrix: Matrix::FULL }))
    }

    fn of_pixels(index: u64, timestamp: Duration, pixels: Pixels) -> Self {
        let size = match &pixels {
            Pixels::Planes(planes) => planes.luma.dimensions(),
            Pixels::Rgb(colour, _) => colour.dimensions(),
        };
        Self::new(index, timestamp, size, Content::Pixels(pixels))
    }

    fn new(index: u64, timestamp: Duration, size: (u32, u32), content: Content) -> Self {
        Self { index, timestamp, is_repeat: false, shared: Arc::new(Shared { size, content }) }
    }

    /// The same picture at another place in time.
    pub fn at(self, index: u64, timestamp: Duration) -> Self {
        Self { index, timestamp, ..self }
    }

    /// This picture in the place of a later one.
    pub fn repeated_as(&self, later: &Self) -> Self {
        Self { is_repeat: true, ..self.clone().at(later.index, later.timestamp) }
    }

    /// Whether one is a clone of the other.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    pub fn width(&self) -> u32 {
        self.shared.size.0
    }

    pub fn height(&self) -> u32 {
        self.shared.size.1
    }

    /// Only MJPEG can fail.
    fn pixels(&self) -> Result<&Pixels, FrameError> {
        match &self.shared.content {
            Content::Pixels(pixels) => Ok(pixels),
            Content::Jpeg(bytes, pixels) => {
                let decode =
                    || contain(|| mjpeg::decode(bytes, self.shared.size)).map_err(FrameError::Damaged)?;
                pixels.get_or_init(decode).as_ref().map_err(Clone::clone)
            }
        }
    }

    /// For the scanner.
    pub fn grey(&self) -> Result<&GrayImage, FrameError> {
        Ok(match self.pixels()? {
            Pixels::Planes(planes) => &planes.luma,
            Pixels::Rgb(colour, grey) => {
                grey.get_or_init(|| convert::image(self.shared.size, convert::rgb_to_grey(colour)))
            }
        })
    }

    /// None if it is grey, or damaged.
    pub fn colour(&self) -> Option<&dyn Colour> {
        match self.pixels().ok()? {
            Pixels::Planes(planes) => planes.chroma.is_some().then_some(planes),
            Pixels::Rgb(colour, _) => Some(colour),
        }
    }

    /// None if it is damaged. A JPEG gives this without being decoded.
    pub fn thumbnail(&self) -> Option<Thumbnail> {
        let Content::Jpeg(bytes, _) = &self.shared.content else {
            return Some(Thumbnail::of(&PyramidBuffers::default().build(self.grey().ok()?)));
        };
        Some(Thumbnail::of_blocks(entropy::blocks(bytes)?.means))
    }

    /// Its size and its pixels, which `pixel` makes from RGBA, so that they need no copy. It is halved where that saves
    /// work and leaves it `shown_width` pixels wide.
    pub fn preview<P>(
        &self,
        shown_width: u32,
        pixel: impl Fn([u8; 4]) -> P,
    ) -> Result<([u32; 2], Vec<P>), FrameError> {
        let size = [self.width(), self.height()];
        Ok(match self.pixels()? {
            Pixels::Planes(planes) if size[0] / 2 >= shown_width.max(1) && size[1] > 1 => {
                (size.map(|side| side / 2), planes.pixels(true, pixel))
            }
            Pixels::Planes(planes) => (size, planes.pixels(false, pixel)),
            Pixels::Rgb(colour, _) => (size, convert::rgb_to_pixels(colour, pixel)),
        })
    }

    /// In colour, opaque. Made afresh on each call.
    pub fn rgba(&self) -> Result<RgbaImage, FrameError> {
        let (_, pixels) = self.preview(u32::MAX, |rgba| rgba)?;
        Ok(convert::image(self.shared.size, pixels.into_flattened()))
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Frame {} at {:?}, {}×{}", self.index, self.timestamp, self.width(), self.height())
    }
}

#[cfg(test)]
mod tests;
