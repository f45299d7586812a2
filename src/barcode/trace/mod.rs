//! A record of what a scan computed, for the inspector. It costs nothing when off.

#![cfg_attr(not(feature = "app"), expect(dead_code, reason = "only the inspector reads a trace"))]

#[cfg(feature = "app")]
pub mod outcome;
pub mod region;

use std::ops::Range;
use std::time::{Duration, Instant};

use image::DynamicImage;

use super::accept::Candidate;
use super::diagnose::Suspect;
use crate::imaging::{Point, Quad};
use crate::symbology::Reject;

/// Intermediate pictures, scanlines, fits and timings of one scan.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    on: bool,
    pub stages: Vec<Stage>,
    pub regions: Vec<RegionTrace>,
    /// Total time per step, in the order in which the steps first ran.
    pub timings: Vec<(&'static str, Duration)>,
    /// Every candidate as it was judged, if a calibration asks for them.
    pub candidates: Option<Vec<Candidate>>,
    /// Every region that gave no value, if they are asked for.
    pub suspects: Option<Vec<Suspect>>,
}

/// One intermediate picture.
#[derive(Clone, Debug)]
pub struct Stage {
    pub name: &'static str,
    pub picture: DynamicImage,
    /// Frame pixels per pixel of this picture, if it lies over the whole frame; none for a crop.
    pub scale: Option<f32>,
}

/// Everything tried on one located region.
#[derive(Clone, Debug)]
pub struct RegionTrace {
    pub corners: Quad,
    /// Pictures of this region alone: the straightened crop, and the profile that was sampled.
    pub stages: Vec<Stage>,
    pub lines: Vec<LineTrace>,
    pub fit: Option<FitTrace>,
    pub outcome: Result<String, Reject>,
}

/// One scanline. Positions are in samples of `profile`.
#[derive(Clone, Debug)]
pub struct LineTrace {
    /// Where the first and last sample lie in the frame.
    pub ends: [Point; 2],
    pub profile: Vec<f32>,
    /// The level at which the profile was cut, for the methods that use one.
    pub threshold: Option<f32>,
    /// Ascending. The run lengths are their differences.
    pub edges: Vec<f32>,
    pub characters: Vec<CharacterTrace>,
    pub outcome: Result<String, Reject>,
}

/// A character and the samples that its bars cover.
#[derive(Clone, Debug)]
pub struct CharacterTrace {
    pub span: Range<f32>,
    pub label: String,
}

/// The best out-of-focus fit to a region. Positions are in samples of `profile`.
#[derive(Clone, Debug)]
pub struct FitTrace {
    /// Where the first and last sample lie in the frame.
    pub ends: [Point; 2],
    pub profile: Vec<f32>,
    /// The blurred bars of `best`, one value per sample of `profile`.
    pub model: Vec<f32>,
    pub characters: Vec<CharacterTrace>,
    /// Standard deviation of the blur, in modules.
    pub blur: f32,
    pub best: String,
    pub runner_up: Option<String>,
    /// The log-odds in nats that `best` is right, and what acceptance needs.
    pub margin: f32,
    pub required_margin: f32,
    pub outcome: Result<String, Reject>,
}

impl Trace {
    pub fn off() -> Self {
        Self::default()
    }

    pub fn on() -> Self {
        Self { on: true, ..Self::of_suspects() }
    }

    /// It keeps nothing else.
    pub fn of_suspects() -> Self {
        Self { suspects: Some(Vec::new()), ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        self.on
    }

    /// Records a picture, which is only made when the trace is on.
    pub fn stage<P: Into<DynamicImage>>(
        &mut self,
        name: &'static str,
        scale: Option<f32>,
        make: impl FnOnce() -> P,
    ) {
        if self.on {
            self.stages.push(Stage { name, picture: make().into(), scale });
        }
    }

    /// Moves a region's logged candidates here.
    pub(super) fn collect_candidates(&mut self, log: &mut region::RegionLog) {
        if let (Some(all), Some(new)) = (&mut self.candidates, &mut log.candidates) {
            all.append(new);
        }
    }

    /// Runs a step, and adds its time to that step's total.
    pub fn timed<T>(&mut self, step: &'static str, run: impl FnOnce(&mut Self) -> T) -> T {
        if !self.on {
            return run(self);
        }
        let start = Instant::now();
        let result = run(self);
        let spent = start.elapsed();
        match self.timings.iter_mut().find(|timing| timing.0 == step) {
            Some(timing) => timing.1 += spent,
            None => self.timings.push((step, spent)),
        }
        result
    }
}
