//! What the user has picked, in a form that stays valid from frame to frame.

use crate::barcode::trace::RegionTrace;
use crate::imaging::{Point, geometry};
use crate::inspect::{BlockFinding, LineFinding, Plot, PrintFindings, Probe, Snapshot, SpineFindings};

/// Where nothing is picked, the try that got furthest is shown.
#[derive(Default)]
pub struct Selection {
    /// Regions are numbered again in each frame, so the picked one is the one nearest to here.
    place: Option<Point>,
    /// The same for spine labels.
    label_place: Option<Point>,
    /// And for lines of print.
    line_place: Option<Point>,
    pub probe: Option<Probe>,
    /// The picked line is plotted under the pictures.
    pub shows_plot: bool,
}

impl Selection {
    pub fn region<'a>(&mut self, snapshot: &'a Snapshot) -> Option<(usize, &'a RegionTrace)> {
        let regions = &snapshot.trace.regions;
        let centre = |index: usize| geometry::centre(&regions[index].corners);
        let Some(place) = &mut self.place else {
            return snapshot.main_region().map(|index| (index, &regions[index]));
        };
        let distance = |&index: &usize| (centre(index) - *place).length();
        let index = (0..regions.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        *place = centre(index);
        Some((index, &regions[index]))
    }

    pub fn pick_region(&mut self, region: &RegionTrace) {
        (self.place, self.probe) = (Some(geometry::centre(&region.corners)), None);
    }

    /// The picked spine label's index, or else that of the first one that was refused.
    pub fn label(&self, findings: &SpineFindings) -> Option<usize> {
        let unlikeness = |block: &BlockFinding| match self.label_place {
            Some(place) => (geometry::centre(&block.corners) - place).length() as u32,
            None => block.label.refusal.is_none().into(),
        };
        (0..findings.blocks.len()).min_by_key(|&index| unlikeness(&findings.blocks[index]))
    }

    pub fn pick_label(&mut self, block: &BlockFinding) {
        self.label_place = Some(geometry::centre(&block.corners));
    }

    /// The picked line's index, or else the first.
    pub fn line(&self, findings: &PrintFindings) -> Option<usize> {
        let distance = |line: &LineFinding| {
            self.line_place.map_or(0, |place| (geometry::centre(&line.trace.corners) - place).length() as u32)
        };
        (0..findings.lines.len()).min_by_key(|&index| distance(&findings.lines[index]))
    }

    pub fn pick_line(&mut self, line: &LineFinding) {
        self.line_place = Some(geometry::centre(&line.trace.corners));
    }

    /// Forgets the region and line, which mean nothing to another method.
    pub fn change_method(&mut self) {
        (self.place, self.probe) = (None, None);
    }

    pub fn plot<'a>(&self, region: &'a RegionTrace) -> Option<Plot<'a>> {
        self.probe.and_then(|probe| probe.plot(region)).or_else(|| Probe::furthest(region))
    }
}
