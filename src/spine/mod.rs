//! Reads the call numbers on books' spines: locate, read, and decide.

mod alphabet;
mod ctc;
mod evidence;
mod extras;
mod index;
mod locate;
mod network;
mod read;
mod report;
mod trace;
mod transcript;

use image::GrayImage;

pub use self::evidence::Evidence;
use self::evidence::View;
pub use self::index::CallNumberIndex;
use self::locate::LabelLocator;
pub use self::locate::block::Block;
use self::locate::block::open_sides;
use self::locate::line::TextLine;
use self::read::{LineReader, LineReading};
pub use self::report::{Refusal, SpineLabel};
pub use self::trace::{BlockTrace, LineTrace, SpineStage, SpineTrace};
use crate::imaging::pyramid::{Pyramid, PyramidBuffers};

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
        let pyramid = self.reductions.again(grey);
        let lines = right_way_up(&mut self.reader, &pyramid, block);
        let mut view = View::default();
        for (index, (line, reading)) in lines.iter().enumerate() {
            let [before, after, above, below] = open_sides(line, pyramid.size());
            let is_open = [before || above && index == 0, after || below && index + 1 == lines.len()];
            view.push_line(&reading.transcript, is_open);
        }
        let odds = lines.iter().map(|it| it.1.is_label).sum::<f32>() / lines.len() as f32;
        let is_call_number = view.text().len() > 2 && odds > 0.0 && block.score() > 0.6;
        if trace.is_on() {
            let traced = |(line, LineReading { transcript, .. }): &(TextLine, LineReading)| {
                self.reader.read(&pyramid, line);
                let text = transcript.text();
                let probability = ctc::log_likelihood(&transcript.steps, &alphabet::key(&text)).exp();
                LineTrace { corners: line.corners(0.0), picture: self.reader.picture(), text, probability }
            };
            let lines = lines.iter().map(traced).collect();
            trace.blocks.push(BlockTrace { corners: block.corners, lines, is_call_number });
        }
        is_call_number.then(|| Evidence::new(view))
    }
}

/// A turned label may run up or down, and the locator does not say which.
fn right_way_up(reader: &mut LineReader, pyramid: &Pyramid, block: &Block) -> Vec<(TextLine, LineReading)> {
    let doubt = |lines: &[(TextLine, LineReading)]| lines.iter().map(|it| it.1.upside_down).sum::<f32>();
    let first: Vec<_> = block.lines.iter().map(|line| (*line, reader.read(pyramid, line))).collect();
    if doubt(&first) < if block.lines[0].is_turned { -6.0 } else { 0.0 } {
        return first;
    }
    let reversed = block.lines.iter().rev().map(TextLine::reversed);
    let second: Vec<_> = reversed.map(|line| (line, reader.read(pyramid, &line))).collect();
    if doubt(&second) < doubt(&first) { second } else { first }
}
