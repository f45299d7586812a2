//! What the decoders carry from one frame of a feed to the next.

use std::collections::VecDeque;

use crate::barcode::Barcode;
use crate::barcode::accept::evidence::Check;
use crate::barcode::fit::{FitResult, ModelDecoder, SearchParams};
use crate::barcode::profile::Profile;
use crate::barcode::profile::frames::FrameAverage;
use crate::barcode::region::Region;
use crate::imaging::line::Line;
use crate::imaging::{Point, Quad};
use crate::symbology::Value;

/// Frames for which a region may go unseen before its history is dropped.
const PATIENCE: u32 = 3;
/// Consecutive frames that must have read a code before they count as one of its lines.
const KNOWN_AFTER: u32 = 2;
/// The relative residual of a fit that is worth continuing.
const CLOSE_FIT: f32 = 0.12;
/// Frames after which a mean that has given no value is started again, in case its first frame was poor.
const FRESH_START: usize = 24;
/// A region is searched in each of its first frames, which give every likely family three turns. After those, if nothing
/// fits, it is searched in one frame of so many. That number shares no factor with the families' count.
pub const EAGER_FRAMES: usize = 12;
const RESTING_STEP: usize = 3;
/// How many different ITF and MSI values are remembered.
const REMEMBERED: usize = 32;

/// The values that a feed has shown.
#[derive(Clone, Default)]
pub struct KnownCodes {
    is_feed: bool,
    /// The codes of the last frame, each with its middle and the consecutive frames that read it.
    last_frame: Vec<(Value, Point, u32)>,
    /// The latest values of the symbologies whose parts are valid codes too.
    open_ended: VecDeque<Value>,
}

impl KnownCodes {
    pub fn of_feed() -> Self {
        Self { is_feed: true, ..Self::default() }
    }

    pub fn is_feed(&self) -> bool {
        self.is_feed
    }

    /// Whether the last frames read this value about here.
    pub fn has_read(&self, value: &Value, [start, stop]: [Point; 2]) -> bool {
        let near = |middle: Point| (middle - start.lerp(stop, 0.5)).length() < 0.3 * (stop - start).length();
        self.last_frame
            .iter()
            .any(|(known, middle, frames)| known == value && near(*middle) && *frames >= KNOWN_AFTER)
    }

    /// Whether an earlier frame showed a longer code that holds this one.
    pub fn has_read_more_of(&self, value: &Value) -> bool {
        self.texts_like(value).any(|text| text.len() > value.text.len() && text.contains(&value.text))
    }

    /// Whether there were labels of this symbology before, and all of them were longer.
    pub fn has_only_longer(&self, value: &Value) -> bool {
        self.texts_like(value).map(str::len).min().is_some_and(|shortest| shortest > value.text.len())
    }

    fn texts_like(&self, value: &Value) -> impl Iterator<Item = &str> {
        self.open_ended.iter().filter(|known| known.symbology == value.symbology).map(|known| &known.text[..])
    }

    pub fn advance(&mut self, barcodes: &[Barcode]) {
        let last_frame = std::mem::take(&mut self.last_frame);
        for barcode in barcodes.iter().filter(|barcode| !barcode.repaired) {
            let value = Value {
                symbology: barcode.symbology,
                text: barcode.text.clone(),
                guards: barcode.guards.clone(),
            };
            if Check::of(&value) == Check::None && !self.open_ended.contains(&value) {
                self.open_ended.push_front(value.clone());
                self.open_ended.truncate(REMEMBERED);
            }
            let before = last_frame.iter().find(|known| known.0 == value).map_or(0, |known| known.2);
            self.last_frame.push((
                value,
                barcode.scanline[0].lerp(barcode.scanline[1], 0.5),
                before.saturating_add(1),
            ));
        }
    }
}

/// The regions of the last few frames that scanlines could not read.
#[derive(Clone, Default)]
pub struct RegionHistories(Vec<RegionHistory>);

/// A region that scanlines could not read, followed from frame to frame.
#[derive(Clone, Default)]
pub struct RegionHistory {
    region: Region,
    unseen: u32,
    pub frames: usize,
    /// How far it moved since the last frame, in pixels.
    pub motion: f32,
    /// How far its region moved, which stands in when the bars could not be matched.
    jump: f32,
    /// Where the mean's samples lay in the last frame.
    line: Line,
    average: FrameAverage,
    /// The last fit worth continuing, in the mean's samples.
    result: Option<FitResult>,
}

impl RegionHistories {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Ends a frame.
    pub fn advance(&mut self) {
        self.0.iter_mut().for_each(|past| past.unseen += 1);
        self.0.retain(|past| past.unseen <= PATIENCE);
    }

    /// Where the last frame had a fit worth continuing, and whether that is likely to be right. In dim light the
    /// locator finds such a code only in pieces, and not in every frame.
    pub fn close_fits(&self) -> impl Iterator<Item = (Region, bool)> {
        self.0.iter().filter(|past| past.unseen == 1).filter_map(|past| {
            let fit = past.result.as_ref().filter(|fit| fit.relative_residual() < CLOSE_FIT)?;
            Some((past.region, fit.is_likely()))
        })
    }

    /// Takes out a region's history, or starts one. The region is turned to run the way that it did before.
    pub fn recall(&mut self, region: &mut Region) -> RegionHistory {
        let distance = |past: &RegionHistory| (past.region.centre - region.centre).length();
        let fits = |past: &RegionHistory| {
            past.unseen > 0
                && distance(past) < 0.4 * region.length
                && past.region.along.dot(region.along).abs() > 0.9
        };
        let near = self.0.iter().enumerate().filter(|past| fits(past.1));
        let Some((index, _)) = near.min_by(|a, b| distance(a.1).total_cmp(&distance(b.1))) else {
            return RegionHistory { region: *region, ..RegionHistory::default() };
        };
        let past = self.0.swap_remove(index);
        let jump = distance(&past) / past.unseen as f32;
        if past.region.along.dot(region.along) < 0.0 {
            (region.along, region.bars) = (region.along * -1.0, region.bars * -1.0);
        }
        RegionHistory { region: *region, unseen: 0, frames: past.frames + 1, jump, ..past }
    }

    /// Puts a history back, with the outline of its code if that was read.
    pub fn keep(&mut self, mut past: RegionHistory, corners: Option<&Quad>) {
        corners.inspect(|corners| past.move_onto(corners));
        self.0.push(past);
    }
}

impl RegionHistory {
    /// Whether this frame passes it over. Stripes that nothing has come near to fitting are most likely background.
    pub fn is_resting(&self) -> bool {
        let is_close = self.result.as_ref().is_some_and(|fit| fit.relative_residual() < CLOSE_FIT);
        self.frames > EAGER_FRAMES && !is_close && !self.frames.is_multiple_of(RESTING_STEP)
    }

    fn move_onto(&mut self, corners: &Quad) {
        let code = Region::of_code(corners, 0.0);
        let turned = |new: Point, old: Point| new * new.dot(old).signum();
        self.region = Region {
            centre: code.centre,
            along: turned(code.along, self.region.along),
            bars: turned(code.bars, self.region.bars),
            length: code.length,
            height: code.height,
            ..self.region
        };
    }

    /// Adds this frame's profile to the mean of the earlier ones, and decodes that: first from the last fit, and
    /// then from the start. More frames reduce noise, but do not raise the score of a poor fit. Also returns the
    /// line in this frame along which the fit lies, and the number of frames in the mean.
    pub fn read(
        &mut self,
        model_decoder: &mut ModelDecoder,
        profile: &Profile,
        params: SearchParams,
    ) -> Option<(FitResult, Line, f32)> {
        let is_stale = self.frames.is_multiple_of(FRESH_START)
            && self.result.as_ref().is_none_or(|last| !last.suffices());
        let line = if is_stale { None } else { self.average.add(profile) };
        let middle = |line: Line| line.at(0.5 * line.count as f32);
        let moved = line.map(|line| middle(line) - middle(self.line));
        self.motion = 0.5 * (self.motion + moved.map_or(self.jump, Point::length));
        // A region that came from the last frame has yet to follow its bars.
        if let Some(moved) = moved.filter(|_| self.jump == 0.0) {
            self.region.centre = self.region.centre + self.region.along * moved.dot(self.region.along);
        }
        let line = line.unwrap_or_else(|| {
            self.result = None;
            self.average.restart(profile);
            profile.line
        });
        self.line = line;
        let mean = self.average.mean();
        let resumed =
            self.result.take().and_then(|earlier| model_decoder.resume(mean, &earlier, params.rules));
        self.result = match resumed {
            Some(resumed) if resumed.suffices() => Some(resumed),
            resumed => model_decoder.read(mean, params).into_iter().chain(resumed).reduce(FitResult::better),
        };
        Some((self.result.clone()?, line, self.average.frames()))
    }
}
