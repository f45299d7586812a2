//! Another method or a locator, run on a frame to be compared.

use std::fmt;
use std::time::{Duration, Instant};

use clap::ValueEnum;

use crate::barcode::trace::outcome::Grade;
use crate::barcode::trace::{RegionTrace, Stage};
use crate::barcode::{Barcode, Trace};
use crate::imaging::Quad;
use crate::lists::text::{counted, one_line};
use crate::live::ScanSettings;
use crate::method::{Locating, Method, MethodScanner};
use crate::panics::contain;
use crate::source::Frame;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Method(Method),
    Locator(Locating),
}

impl Subject {
    pub fn all() -> impl Iterator<Item = Self> {
        Method::value_variants().iter().copied().map(Self::Method).chain(Locating::ALL.map(Self::Locator))
    }

    /// The method whose parameters it runs with.
    pub fn method(self) -> Method {
        match self {
            Self::Method(method) => method,
            Self::Locator(Locating::Gradient) => Method::Gradient,
            Self::Locator(Locating::Hough) => Method::Hough,
            Self::Locator(_) => Method::Auto,
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Method(method) => method.fmt(f),
            Self::Locator(locating) => f.pad(&format!("{} locator", locating.name())),
        }
    }
}

pub struct Run {
    pub subject: Subject,
    /// A method's, and a locator's.
    pub barcodes: Vec<Barcode>,
    pub located: Vec<Quad>,
    pub trace: Trace,
    /// A trace makes it longer.
    pub time: Duration,
}

impl Run {
    /// It takes the frame by itself. A panic counts as finding nothing.
    pub fn of(subject: Subject, frame: &Frame, settings: &ScanSettings, trace: Trace) -> Self {
        let mut run =
            Self { subject, barcodes: Vec::new(), located: Vec::new(), trace, time: Duration::ZERO };
        let Ok(grey) = frame.grey() else { return run };
        let (options, start) = (&settings.options, Instant::now());
        let _ = contain(|| match subject {
            Subject::Method(method) => {
                let mut scanner = MethodScanner::new(options.clone(), settings.config.with(method));
                run.barcodes = scanner.scan_picture(grey, frame.colour(), &mut run.trace).barcodes;
            }
            Subject::Locator(it) => {
                run.located = it.locate(grey, options, &settings.config.parameters, &mut run.trace)
            }
        });
        Self { time: start.elapsed(), ..run }
    }

    /// Its values, or how much it found.
    pub fn describe(&self) -> String {
        match self.subject {
            Subject::Locator(_) => counted(self.located.len(), "region"),
            Subject::Method(_) if self.barcodes.is_empty() => "nothing".into(),
            Subject::Method(_) => {
                self.barcodes.iter().map(|it| one_line(&it.text)).collect::<Vec<_>>().join(", ")
            }
        }
    }

    /// Those of the frame, and of the region that got furthest.
    pub fn stages(&self) -> Vec<&Stage> {
        let region = furthest(&self.trace.regions).map(|index| &self.trace.regions[index]);
        self.trace.stages.iter().chain(region.into_iter().flat_map(|region| &region.stages)).collect()
    }
}

/// The first of the regions that got furthest.
pub(super) fn furthest(regions: &[RegionTrace]) -> Option<usize> {
    (0..regions.len()).rev().max_by_key(|&index| Grade::of(&regions[index].outcome))
}
