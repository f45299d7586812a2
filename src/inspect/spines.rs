//! What the spine reader computed on one frame, and why it refused a label.

use image::{GrayImage, Luma, imageops};

use crate::barcode::Barcode;
use crate::barcode::trace::Stage;
use crate::barcode::trace::outcome::Grade;
use crate::imaging::Quad;
use crate::live::{SpineSettings, is_caption};
use crate::spine::{BlockTrace, LineTrace, Refusal, SpineLabel, SpineReader, SpineStage, SpineTrace};
use crate::track::SpineScan;

/// In pixels, between the lines of a label's picture.
const LINE_GAP: u32 = 3;

/// The spine reader's work on a frame by itself. On a walk, several frames decide together.
#[derive(Default)]
pub struct SpineFindings {
    /// The locator's maps.
    pub stages: Vec<Stage>,
    /// Everything that was located and read, in shelf order.
    pub blocks: Vec<BlockFinding>,
}

pub struct BlockFinding {
    pub corners: Quad,
    /// None if it is no call number.
    pub label: Option<SpineLabel>,
    pub lines: Vec<LineTrace>,
    /// Its straightened lines, as the network saw them.
    pub stage: Stage,
}

impl SpineFindings {
    pub fn of(grey: &GrayImage, settings: &SpineSettings, barcodes: &[Barcode]) -> Self {
        let mut trace = SpineTrace::on();
        let mut labels = SpineReader::default().scan(grey, settings.list(), &mut trace).into_iter();
        let block = |BlockTrace { corners, lines, is_call_number }| {
            let stage = Stage { name: "picked label", picture: stacked(&lines).into(), scale: None };
            let label = if is_call_number { labels.next() } else { None };
            BlockFinding { corners, label: label.filter(|label| !is_caption(label, barcodes)), lines, stage }
        };
        let stage =
            |SpineStage { name, picture, scale }| Stage { name, picture: picture.into(), scale: Some(scale) };
        Self {
            stages: trace.stages.into_iter().map(stage).collect(),
            blocks: trace.blocks.into_iter().map(block).collect(),
        }
    }

    /// As `scan` gives them.
    pub fn scans(&self) -> Vec<SpineScan> {
        SpineScan::of_picture(&self.blocks.iter().filter_map(|block| block.label.clone()).collect::<Vec<_>>())
    }
}

impl BlockFinding {
    pub fn grade(&self) -> Grade {
        match self.label.as_ref().map(|label| label.refusal) {
            None => Grade::NoCode,
            Some(None) => Grade::Read,
            Some(Some(Refusal::NotListed | Refusal::Ambiguous { .. })) => Grade::Refused,
            Some(Some(Refusal::Cut | Refusal::Illegible)) => Grade::Unreadable,
        }
    }

    /// Its value, or its likeliest text and the reason for refusing that.
    pub fn describe(&self) -> String {
        let guess = self.lines.iter().map(|line| &*line.text).collect::<Vec<_>>().join(" ");
        let Some(label) = &self.label else { return format!("\"{guess}\" is no call number") };
        match (label.call_number.as_ref().or(label.text.as_ref()), label.refusal) {
            (Some(value), None) => value.clone(),
            (_, refusal) => format!("\"{guess}\": {}", refusal.unwrap_or(Refusal::Illegible)),
        }
    }
}

fn stacked(lines: &[LineTrace]) -> GrayImage {
    let width = lines.iter().map(|line| line.picture.width()).fold(1, u32::max);
    let height = lines.iter().map(|line| line.picture.height() + LINE_GAP).sum::<u32>();
    let (mut picture, mut top) = (GrayImage::from_pixel(width, height.max(1), Luma([0])), 0);
    for line in lines {
        imageops::replace(&mut picture, &line.picture, 0, top.into());
        top += line.picture.height() + LINE_GAP;
    }
    picture
}
