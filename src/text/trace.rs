//! Pictures of what the networks computed, for the inspector.

use image::{GrayImage, Luma};

use super::locate::TextLine;
use super::read::{LineReader, LineReading};
use crate::imaging::{Point, Quad};

/// In pixels, the longer side of a map's picture.
const MAP_SIDE: f32 = 480.0;

/// A map over the whole frame.
#[derive(Clone, Debug)]
pub struct MapPicture {
    pub name: &'static str,
    pub picture: GrayImage,
    /// Frame pixels per pixel of the picture.
    pub scale: f32,
}

impl MapPicture {
    /// Each pixel has the highest probability of all the maps.
    pub fn of<M>(
        name: &'static str,
        frame: Point,
        maps: &[M],
        probability: impl Fn(&M, Point) -> f32,
    ) -> Self {
        let scale = (frame.x.max(frame.y) / MAP_SIDE).max(1.0);
        let pixel = |x: u32, y: u32| {
            let point = Point::new(x as f32 + 0.5, y as f32 + 0.5) * scale;
            Luma([(255.0 * maps.iter().map(|it| probability(it, point)).fold(0.0, f32::max)) as u8])
        };
        let [width, height] = [frame.x, frame.y].map(|side| (side / scale).ceil() as u32);
        Self { name, picture: GrayImage::from_fn(width, height, pixel), scale }
    }
}

#[derive(Clone, Debug)]
pub struct TextTrace {
    pub corners: Quad,
    /// Straightened, as the network saw it.
    pub picture: GrayImage,
    pub text: String,
    pub probability: f32,
}

impl TextTrace {
    /// For the line that the reader read last.
    pub fn of(reading: &LineReading, line: &TextLine, reader: &LineReader) -> Self {
        Self {
            corners: line.corners(0.0),
            picture: reader.picture(),
            text: reading.transcript.text(),
            probability: reading.transcript.clarity().exp(),
        }
    }
}
