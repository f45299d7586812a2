//! One scanned frame with all of its views.

use super::{PrintFindings, SpineFindings};
use crate::barcode::trace::outcome::Grade;
use crate::barcode::trace::{RegionTrace, Stage};
use crate::barcode::{Report, Trace};
use crate::classic::bottom_hat;
use crate::live::{Decoder, Inspection, ScanSettings};
use crate::panics::contain;
use crate::source::Frame;

/// A frame, how it was read, and what came of it.
pub struct Snapshot {
    pub frame: Frame,
    pub settings: ScanSettings,
    pub report: Report,
    pub trace: Trace,
    /// No method uses it. It is there to compare their locators with.
    pub bottom_hat: Option<Stage>,
    /// None if spine labels are not read.
    pub spines: Option<SpineFindings>,
    /// None if printed ISBNs are not read.
    pub print: Option<PrintFindings>,
}

impl Snapshot {
    pub fn new(Inspection { frame, settings, mut report, trace }: Inspection) -> Self {
        let bottom_hat = frame.grey().ok().map(bottom_hat::view);
        let read = |(grey, spines)| contain(|| SpineFindings::of(grey, spines)).unwrap_or_default();
        let spines = frame.grey().ok().zip(settings.spines.as_ref()).map(read);
        let read = |grey| contain(|| PrintFindings::of(grey, &mut report)).unwrap_or_default();
        let print = frame.grey().ok().filter(|_| settings.printed).map(read);
        Self { frame, settings, report, trace, bottom_hat, spines, print }
    }

    /// Scans a frame on its own, as a still picture.
    pub fn of_picture(frame: Frame, settings: ScanSettings) -> Result<Self, String> {
        Decoder::new(ScanSettings { traced: true, ..settings }).read(frame, true).map(Self::new)
    }

    /// The frame's stages, then those of one region, the bottom-hat, and the maps of spines and print.
    pub fn views<'a>(&'a self, region: Option<&'a RegionTrace>) -> Vec<&'a Stage> {
        let of_region = region.into_iter().flat_map(|region| &region.stages);
        let of_spines = self.spines.iter().flat_map(|spines| &spines.stages);
        let of_print = self.print.iter().flat_map(|print| &print.stages);
        self.trace
            .stages
            .iter()
            .chain(of_region)
            .chain(&self.bottom_hat)
            .chain(of_spines)
            .chain(of_print)
            .collect()
    }

    /// The first of the regions that got furthest.
    pub fn main_region(&self) -> Option<usize> {
        let regions = self.trace.regions.iter().enumerate();
        regions.rev().max_by_key(|(_, region)| Grade::of(&region.outcome)).map(|(index, _)| index)
    }

    /// About how much memory it holds, taking the frame to be in colour.
    pub(super) fn bytes(&self) -> usize {
        let regions = &self.trace.regions;
        let stages = self.views(None).into_iter().chain(regions.iter().flat_map(|region| &region.stages));
        let profiles =
            regions.iter().flat_map(|region| &region.lines).map(|line| size_of_val(&*line.profile));
        let frame = 4 * self.frame.width() as usize * self.frame.height() as usize;
        frame + stages.map(|stage| stage.picture.as_bytes().len()).chain(profiles).sum::<usize>()
    }
}
