//! A record of what the spine reader computed, for the inspector. It costs nothing when off.

use image::GrayImage;

use crate::imaging::Quad;

/// The locator's maps, and the lines of each block that was read. The default is off.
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
    pub corners: Quad,
    pub lines: Vec<LineTrace>,
    pub is_call_number: bool,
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
}
