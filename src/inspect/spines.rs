//! What the spine reader computed on one frame, and why it refused a label.

use image::{GrayImage, Luma, imageops};

use super::printed::stage;
use crate::barcode::trace::Stage;
use crate::barcode::trace::outcome::Grade;
use crate::imaging::Quad;
use crate::live::SpineSettings;
use crate::spine::{BlockTrace, Refusal, SpineLabel, SpineReader, SpineTrace};
use crate::text::trace::TextTrace;
use crate::track::SpineScan;

/// In pixels, between the lines of a label's picture.
const LINE_GAP: u32 = 3;

/// The spine reader's work on a frame by itself. On a walk, several frames decide together.
#[derive(Default)]
pub struct SpineFindings {
    /// The locator's maps.
    pub stages: Vec<Stage>,
    /// One for each book, in shelf order.
    pub blocks: Vec<BlockFinding>,
    /// As `scan` gives them.
    pub scans: Vec<SpineScan>,
}

pub struct BlockFinding {
    pub corners: Quad,
    pub label: SpineLabel,
    pub lines: Vec<TextTrace>,
    /// Its straightened lines, as the network saw them.
    pub stage: Stage,
}

impl SpineFindings {
    pub fn of(grey: &GrayImage, settings: &SpineSettings) -> Self {
        let mut trace = SpineTrace::on();
        let scans = SpineScan::of_picture(&SpineReader::default().scan(grey, settings.list(), &mut trace));
        let block = |(BlockTrace { lines }, scan): (BlockTrace, &SpineScan)| {
            let stage = Stage { name: "picked label", picture: stacked(&lines).into(), scale: None };
            BlockFinding { corners: scan.label.corners, label: scan.label.clone(), lines, stage }
        };
        Self {
            stages: trace.stages.into_iter().map(stage).collect(),
            blocks: trace.blocks.into_iter().zip(&scans).map(block).collect(),
            scans,
        }
    }
}

impl BlockFinding {
    pub fn grade(&self) -> Grade {
        match self.label.refusal {
            None => Grade::Read,
            Some(Refusal::NotListed | Refusal::Ambiguous { .. }) => Grade::Refused,
            Some(Refusal::Cut | Refusal::Illegible | Refusal::Script) => Grade::Unreadable,
            Some(Refusal::NoLabel) => Grade::NoCode,
        }
    }

    /// Its value, or its likeliest text and the reason for refusing that.
    pub fn describe(&self) -> String {
        let guess = self.lines.iter().map(|line| &*line.text).collect::<Vec<_>>().join(" ");
        match (self.label.call_number.as_ref().or(self.label.text.as_ref()), self.label.refusal) {
            (Some(value), None) => value.clone(),
            (_, Some(refusal)) if guess.is_empty() => refusal.to_string(),
            (_, refusal) => format!("\"{guess}\": {}", refusal.unwrap_or(Refusal::Illegible)),
        }
    }
}

fn stacked(lines: &[TextTrace]) -> GrayImage {
    let width = lines.iter().map(|line| line.picture.width()).fold(1, u32::max);
    let height = lines.iter().map(|line| line.picture.height() + LINE_GAP).sum::<u32>();
    let (mut picture, mut top) = (GrayImage::from_pixel(width, height.max(1), Luma([0])), 0);
    for line in lines {
        imageops::replace(&mut picture, &line.picture, 0, top.into());
        top += line.picture.height() + LINE_GAP;
    }
    picture
}
