//! Reads the call numbers on books' spines: locate, read, and decide.

mod alphabet;
mod ctc;
mod evidence;
mod extras;
mod index;
mod label;
mod locate;
mod matching;
mod network;
mod read;
mod report;
mod scheme;
#[cfg(test)]
mod tests;
mod trace;
mod transcript;
mod view;

use image::GrayImage;

pub use self::evidence::Evidence;
pub use self::index::CallNumberIndex;
use self::locate::LabelLocator;
pub use self::locate::block::Block;
use self::read::LineReader;
pub use self::report::{Refusal, SpineLabel};
pub use self::trace::{BlockTrace, LineTrace, SpineStage, SpineTrace};
use crate::imaging::pyramid::PyramidBuffers;

/// Finds and reads spine labels. It reuses its buffers from picture to picture.
#[derive(Default)]
pub struct SpineReader {
    reductions: PyramidBuffers,
    locator: LabelLocator,
    reader: LineReader,
}

impl SpineReader {
    /// The labels of a single picture, in shelf order.
    pub fn scan(
        &mut self,
        grey: &GrayImage,
        list: Option<&CallNumberIndex>,
        trace: &mut SpineTrace,
    ) -> Vec<SpineLabel> {
        let blocks = self.locate(grey, trace);
        let read = |block: &Block| Some(self.read(grey, block, trace)?.decide(block.corners, list));
        blocks.iter().filter_map(read).collect()
    }

    /// In shelf order.
    pub fn locate(&mut self, grey: &GrayImage, trace: &mut SpineTrace) -> Vec<Block> {
        self.locator.find(&self.reductions.build(grey), trace)
    }

    /// Reads a block of the picture that was last given to [`Self::locate`]. None if it is no call number.
    pub fn read(&mut self, grey: &GrayImage, block: &Block, trace: &mut SpineTrace) -> Option<Evidence> {
        label::read(&mut self.reader, &self.reductions.again(grey), block, trace)
    }
}
