//! A record of what the spine reader computed, for the inspector. It costs nothing when off.

use image::{GrayImage, Luma};

use super::books::BookMaps;
use crate::imaging::{Point, Quad};
use crate::text::locate::Maps;

/// In pixels, the longer side of a map's picture.
const MAP_SIDE: f32 = 480.0;

/// The networks' maps, and the lines of each book's label. The default is off.
#[derive(Clone, Debug, Default)]
pub struct SpineTrace {
    on: bool,
    pub stages: Vec<SpineStage>,
    pub blocks: Vec<BlockTrace>,
}

/// A map over the whole frame.
#[derive(Clone, Debug)]
pub struct SpineStage {
    pub name: &'static str,
    pub picture: GrayImage,
    /// Frame pixels per pixel of the picture.
    pub scale: f32,
}

#[derive(Clone, Debug)]
pub struct BlockTrace {
    pub lines: Vec<LineTrace>,
}

#[derive(Clone, Debug)]
pub struct LineTrace {
    pub corners: Quad,
    /// Straightened, as the network saw it.
    pub picture: GrayImage,
    pub text: String,
    pub probability: f32,
}

impl SpineTrace {
    pub fn on() -> Self {
        Self { on: true, ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        self.on
    }

    /// Each picture has the highest probabilities of all the maps of its kind.
    pub(super) fn add_maps(&mut self, books: &[BookMaps], lines: &[Maps], frame: Point) {
        if !self.on {
            return;
        }
        let scale = (frame.x.max(frame.y) / MAP_SIDE).max(1.0);
        let mut add = |name, probability: &dyn Fn(Point) -> Option<f32>| {
            let pixel = |x: u32, y: u32| {
                let point = Point::new(x as f32 + 0.5, y as f32 + 0.5) * scale;
                Luma([(255.0 * probability(point).unwrap_or(0.0)) as u8])
            };
            let [width, height] = [frame.x, frame.y].map(|side| (side / scale).ceil() as u32);
            self.stages.push(SpineStage { name, picture: GrayImage::from_fn(width, height, pixel), scale });
        };
        add("spines", &|point| books.iter().map(|it| it.ridge_at(point)).reduce(f32::max));
        add("label lines", &|point| lines.iter().map(|it| it.line_at(point)).reduce(f32::max));
        add("line links", &|point| lines.iter().map(|it| it.link_at(point)).reduce(f32::max));
    }
}
