//! One picture from a source, converted only when asked for.

pub(super) mod convert;
mod entropy;
mod format;
mod huffman;
pub mod jpeg;
mod planes;

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use image::{GrayImage, RgbImage, RgbaImage};

use super::picture::{MAX_PIXELS, Picture};
use crate::imaging::pyramid::PyramidBuffers;
use crate::imaging::thumbnail::Thumbnail;
use convert::Range;
pub use format::{PixelFormat, without_padding};
use planes::Planes;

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

/// A picture and its place in time. Clones share the pixels, and the grey made from them.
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
    width: u32,
    height: u32,
    pixels: Pixels,
    grey: OnceLock<Result<GrayImage, FrameError>>,
    is_previewed: AtomicBool,
}

/// Rows are never padded.
enum Pixels {
    Grey(GrayImage),
    Rgb(RgbImage),
    Yuyv(Vec<u8>),
    /// A luma plane, and U and V interleaved at half the size.
    Nv12(GrayImage, Vec<u8>, Range),
    /// Its planes are decoded on first use. A rare kind of picture has none, and goes to a slower decoder.
    Jpeg(Vec<u8>, OnceLock<Result<Option<Planes>, FrameError>>),
}

impl Frame {
    pub fn from_grey(index: u64, timestamp: Duration, image: GrayImage) -> Self {
        Self::new(index, timestamp, image.dimensions(), Pixels::Grey(image))
    }

    pub fn from_rgb(index: u64, timestamp: Duration, image: RgbImage) -> Self {
        Self::new(index, timestamp, image.dimensions(), Pixels::Rgb(image))
    }

    pub fn from_picture(index: u64, timestamp: Duration, picture: Picture) -> Self {
        let Some(colour) = picture.colour else { return Self::from_grey(index, timestamp, picture.grey) };
        let frame = Self::from_rgb(index, timestamp, colour);
        frame.shared.grey.get_or_init(|| Ok(picture.grey));
        frame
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
            return Ok(Self::new(
                index,
                timestamp,
                checked(outline.size)?,
                Pixels::Jpeg(outline.decodable(bytes), OnceLock::new()),
            ));
        };
        let short = FrameError::Short { found: bytes.len(), expected: row * rows };
        let mut bytes = bytes.get(..row * rows).ok_or(short)?.to_vec();
        let pixels = match format {
            PixelFormat::Grey => Pixels::Grey(convert::image(size, bytes)),
            PixelFormat::Rgb => Pixels::Rgb(convert::image(size, bytes)),
            PixelFormat::Bgr => {
                bytes.as_chunks_mut::<3>().0.iter_mut().for_each(|pixel| pixel.reverse());
                Pixels::Rgb(convert::image(size, bytes))
            }
            // In the other formats two pixels share their colour.
            _ if width % 2 == 1 => return Err(FrameError::BadSize { width, height }),
            PixelFormat::Yuyv => Pixels::Yuyv(bytes),
            PixelFormat::Uyvy => {
                bytes.as_chunks_mut::<2>().0.iter_mut().for_each(|pair| pair.reverse());
                Pixels::Yuyv(bytes)
            }
            PixelFormat::Nv12 | PixelFormat::Yu12 => {
                let mut chroma = bytes.split_off(width as usize * height as usize);
                if format == PixelFormat::Yu12 {
                    chroma = convert::interleave_halves(&chroma);
                }
                Pixels::Nv12(convert::image(size, bytes), chroma, Range::Video)
            }
            PixelFormat::Mjpeg => unreachable!("MJPEG has no rows"),
        };
        Ok(Self::new(index, timestamp, size, pixels))
    }

    /// From full-range 4:2:0 video. `chroma` has a U and a V for every two by two pixels.
    pub(super) fn from_planes(index: u64, timestamp: Duration, luma: GrayImage, chroma: Vec<u8>) -> Self {
        Self::new(index, timestamp, luma.dimensions(), Pixels::Nv12(luma, chroma, Range::Full))
    }

    fn new(index: u64, timestamp: Duration, (width, height): (u32, u32), pixels: Pixels) -> Self {
        let shared =
            Shared { width, height, pixels, grey: OnceLock::new(), is_previewed: AtomicBool::new(false) };
        Self { index, timestamp, is_repeat: false, shared: Arc::new(shared) }
    }

    /// The same picture at another place in time.
    pub fn at(self, index: u64, timestamp: Duration) -> Self {
        Self { index, timestamp, ..self }
    }

    /// This picture in the place of a later one.
    pub fn repeated_as(&self, later: &Self) -> Self {
        Self { is_repeat: true, ..self.clone().at(later.index, later.timestamp) }
    }

    /// Says that its colour will be asked for, so that one decoding serves both.
    pub fn expect_preview(&self) {
        self.shared.is_previewed.store(true, Ordering::Relaxed);
    }

    /// Whether one is a clone of the other.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    pub fn width(&self) -> u32 {
        self.shared.width
    }

    pub fn height(&self) -> u32 {
        self.shared.height
    }

    /// For the scanner. Made on the first call, without going through colour. Only MJPEG can fail.
    pub fn grey(&self) -> Result<&GrayImage, FrameError> {
        let size = (self.width(), self.height());
        let once = |make: &dyn Fn() -> Result<Vec<u8>, FrameError>| {
            let made = self.shared.grey.get_or_init(|| Ok(convert::image(size, make()?)));
            made.as_ref().map_err(Clone::clone)
        };
        match &self.shared.pixels {
            Pixels::Grey(luma) | Pixels::Nv12(luma, ..) => Ok(luma),
            Pixels::Rgb(colour) => once(&|| Ok(convert::rgb_to_grey(colour))),
            Pixels::Yuyv(bytes) => once(&|| Ok(convert::yuyv_to_grey(bytes))),
            Pixels::Jpeg(bytes, _) if !self.shared.is_previewed.load(Ordering::Relaxed) => once(&|| {
                let luma = planes::luma(bytes, size)?;
                luma.map_or_else(|| Ok(convert::rgb_to_grey(&jpeg::decode(bytes, size)?)), Ok)
            }),
            Pixels::Jpeg(bytes, _) => match self.planes()? {
                Some(planes) => Ok(&planes.luma),
                None => once(&|| Ok(convert::rgb_to_grey(&jpeg::decode(bytes, size)?))),
            },
        }
    }

    /// None if it is damaged. A JPEG gives this without being decoded.
    pub fn thumbnail(&self) -> Option<Thumbnail> {
        let Pixels::Jpeg(bytes, _) = &self.shared.pixels else {
            return Some(Thumbnail::of(&PyramidBuffers::default().build(self.grey().ok()?)));
        };
        Some(Thumbnail::of_blocks(entropy::blocks(bytes)?.means))
    }

    /// The scanner and the preview share one decoding: whichever asks second waits for the first.
    fn planes(&self) -> Result<Option<&Planes>, FrameError> {
        let Pixels::Jpeg(bytes, planes) = &self.shared.pixels else { return Ok(None) };
        let decoded = planes.get_or_init(|| Planes::decode(bytes, (self.width(), self.height())));
        decoded.as_ref().map(Option::as_ref).map_err(Clone::clone)
    }

    /// Its size and its pixels, which `pixel` makes from RGBA, so that they need no copy. It is halved where that saves
    /// work and leaves it `shown_width` pixels wide.
    pub fn preview<P>(
        &self,
        shown_width: u32,
        pixel: impl Fn([u8; 4]) -> P,
    ) -> Result<([u32; 2], Vec<P>), FrameError> {
        let size = [self.width(), self.height()];
        Ok(match self.planes()? {
            Some(planes) if size[0] / 2 >= shown_width.max(1) && size[1] > 1 => {
                (size.map(|side| side / 2), planes.pixels(true, pixel))
            }
            Some(planes) => (size, planes.pixels(false, pixel)),
            None => (size, self.rgba()?.as_chunks().0.iter().copied().map(pixel).collect()),
        })
    }

    /// In colour, opaque. Made afresh on each call. Only MJPEG can fail.
    pub fn rgba(&self) -> Result<RgbaImage, FrameError> {
        let size = (self.width(), self.height());
        let bytes = match &self.shared.pixels {
            Pixels::Grey(grey) => convert::grey_to_rgba(grey),
            Pixels::Rgb(colour) => convert::rgb_to_rgba(colour),
            Pixels::Yuyv(bytes) => convert::yuyv_to_rgba(bytes),
            Pixels::Nv12(luma, chroma, range) => convert::nv12_to_rgba(luma, chroma, *range),
            Pixels::Jpeg(bytes, _) => match self.planes()? {
                Some(planes) => planes.pixels(false, |rgba| rgba).into_flattened(),
                None => convert::rgb_to_rgba(&jpeg::decode(bytes, size)?),
            },
        };
        Ok(convert::image(size, bytes))
    }

    /// The colour that came with the frame, as with a picture file.
    pub fn colour(&self) -> Option<&RgbImage> {
        match &self.shared.pixels {
            Pixels::Rgb(colour) => Some(colour),
            _ => None,
        }
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Frame {} at {:?}, {}×{}", self.index, self.timestamp, self.width(), self.height())
    }
}

#[cfg(test)]
mod tests;
