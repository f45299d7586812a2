//! A profile of grey along a region, from a few rows or from many.

mod caption;
pub mod frames;
pub mod quiet_zone;
pub mod rows;

use rows::{RowAverager, RowWindow};

use super::region::Region;
use super::trace::region::RegionLog;
use crate::imaging::line::Line;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::{between, mean};

/// Rows averaged into a scanline: enough to reduce noise, too few to smear slanted bars.
const ROWS: usize = 2;

/// Where in a region a profile is taken.
#[derive(Clone, Copy, Debug)]
pub enum Sampling {
    /// A scanline so many pixels from the centre, at a slope against the region's axis.
    Line {
        up: f32,
        tilt: f32,
    },
    Rows(RowWindow),
}

/// Takes profiles. It keeps its buffers from frame to frame.
#[derive(Default)]
pub struct Profiler {
    line: Profile,
    averager: RowAverager,
}

impl Profiler {
    /// None if the rows lie outside the picture.
    pub fn take(
        &mut self,
        pyramid: &Pyramid,
        region: &Region,
        sampling: Sampling,
        log: &mut RegionLog,
    ) -> Option<&mut Profile> {
        match sampling {
            Sampling::Line { up, tilt } => {
                self.line.take(pyramid, region, up, tilt, region.margin());
                Some(&mut self.line)
            }
            Sampling::Rows(window) => {
                self.averager.average(pyramid, region, window, log.is_on())?;
                log.profile(|| self.averager.rows_picture());
                Some(&mut self.averager.profile)
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct Profile {
    /// The middle row.
    pub line: Line,
    /// Whether each end of the line is the picture's edge.
    pub cut: [bool; 2],
    pub samples: Vec<f32>,
    /// The first and last sample within the region. The rest is margin.
    pub core: [f32; 2],
    /// The mean distance between visible edges, in samples.
    pub pitch: f32,
}

impl Profile {
    /// Samples a scanline `up` pixels from a region's centre, at the slope `tilt` against its axis, that
    /// goes on for `margin` pixels past both ends.
    fn take(&mut self, pyramid: &Pyramid, region: &Region, up: f32, tilt: f32, margin: f32) {
        let step = region.step();
        let at = |along: f32| region.at(along, up + tilt * along);
        let reach = 0.5 * region.length + margin;
        (self.line, self.cut) = Line::between(at(-reach), at(reach), step).clipped(pyramid.size());
        let core = |end: f32| self.line.index_of(at(end * region.length)).clamp(0.0, self.line.count as f32);
        self.core = [core(-0.5), core(0.5)];
        self.pitch = region.pitch / step;
        let spacing = (1.5 * step.max(1.0)).min(region.height / ROWS as f32);
        self.line.sample(pyramid, region.bars * spacing, ROWS, &mut self.samples);
    }

    /// Whether there is dark at both ends of the region, as the quiet zones of light bars on dark would be.
    pub fn has_dark_ends(&self) -> bool {
        let grey = mean(between(&self.samples, self.core[0], self.core[1]));
        let quiet = (2.0 * self.pitch) as usize + 1;
        self.core.iter().zip(self.cut).all(|(&end, cut)| {
            let near = between(&self.samples, end - 8.0 * self.pitch, end + 8.0 * self.pitch);
            cut || near.split(|&sample| sample > grey).any(|dark| dark.len() >= quiet)
        })
    }

    /// Turns light bars on dark into dark bars on light.
    pub fn invert(&mut self) {
        self.samples.iter_mut().for_each(|sample| *sample = 255.0 - *sample);
    }
}
