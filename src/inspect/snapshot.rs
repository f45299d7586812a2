//! One scanned frame, and what has been worked out from it since.

use std::sync::Arc;

use super::run::furthest;
use super::{PrintFindings, Run, SpineFindings, Subject, diagnose_picture};
use crate::barcode::{Cause, Report, Trace, Unread};
use crate::live::{Decoder, Inspection, ScanSettings, SpineSettings};
use crate::method::Method;
use crate::panics::contain;
use crate::source::Frame;

/// What is wanted of a frame besides its scan. Each takes far longer than that.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wishes {
    pub diagnosis: bool,
    pub spines: bool,
    pub print: bool,
    /// To be run with a trace.
    pub subjects: Vec<Subject>,
    /// Every method and locator, timed.
    pub table: bool,
}

impl Wishes {
    /// All that these settings read.
    pub fn of(settings: &ScanSettings) -> Self {
        Self {
            diagnosis: true,
            spines: settings.spines.is_some(),
            print: settings.printed,
            ..Self::default()
        }
    }
}

/// A frame, how it was read, and what came of it. What was not wished for is empty.
pub struct Snapshot {
    pub frame: Frame,
    pub settings: ScanSettings,
    pub report: Report,
    pub trace: Trace,
    pub wishes: Wishes,
    /// None if all was read.
    pub diagnosis: Option<Unread>,
    pub spines: Option<SpineFindings>,
    pub print: Option<PrintFindings>,
    pub runs: Vec<Arc<Run>>,
    pub table: Vec<Arc<Run>>,
}

impl Snapshot {
    pub fn new(inspection: Inspection, wishes: Wishes) -> Self {
        Self::with_runs(inspection, wishes, &[], &[])
    }

    /// Those of the earlier runs and table that are still wished for are not run again.
    fn with_runs(inspection: Inspection, wishes: Wishes, runs: &[Arc<Run>], table: &[Arc<Run>]) -> Self {
        let Inspection { frame, settings, mut report, trace } = inspection;
        let grey = frame.grey().ok();
        let spines = grey.filter(|_| wishes.spines).map(|grey| {
            let settings = settings.spines.clone().unwrap_or_else(|| SpineSettings::new(None));
            contain(|| SpineFindings::of(grey, &settings)).unwrap_or_default()
        });
        let print = grey
            .filter(|_| wishes.print)
            .map(|grey| contain(|| PrintFindings::of(grey, &mut report)).unwrap_or_default());
        let of_auto = (settings.config.method == Method::Auto).then_some(&trace);
        let diagnose = |grey| contain(|| diagnose_picture(grey, &settings.options, &report, of_auto)).ok()?;
        // A shelf is all stripes, and needs no barcode.
        let has_labels = spines.as_ref().is_some_and(|spines| !spines.blocks.is_empty());
        let is_news = |it: &Unread| {
            !has_labels || report.unread().next().is_some() || matches!(it.cause(), Cause::FormatOff(_))
        };
        let diagnosis = grey.filter(|_| wishes.diagnosis).and_then(diagnose).filter(is_news);
        let run = |earlier: &[Arc<Run>], subject, trace| {
            let known = earlier.iter().find(|run| run.subject == subject).cloned();
            known.unwrap_or_else(|| Arc::new(Run::of(subject, &frame, &settings, trace)))
        };
        let runs = wishes.subjects.iter().map(|&subject| run(runs, subject, Trace::on())).collect();
        let table = Subject::all()
            .filter(|_| wishes.table)
            .map(|subject| run(table, subject, Trace::off()))
            .collect();
        Self { frame, settings, report, trace, wishes, diagnosis, spines, print, runs, table }
    }

    /// Scans a frame on its own, as a still picture.
    pub fn of_picture(frame: Frame, settings: ScanSettings, wishes: Wishes) -> Result<Self, String> {
        Ok(Self::new(Decoder::new(ScanSettings { traced: true, ..settings }).read(frame, true)?, wishes))
    }

    /// The same frame with other wishes. It is scanned again only if the settings differ.
    pub fn again(&self, settings: ScanSettings, wishes: Wishes) -> Result<Self, String> {
        if settings != self.settings {
            return Self::of_picture(self.frame.clone(), settings, wishes);
        }
        let mut report = self.report.clone();
        report.barcodes.retain(|barcode| barcode.as_printed.is_none());
        let inspection =
            Inspection { frame: self.frame.clone(), settings, report, trace: self.trace.clone() };
        Ok(Self::with_runs(inspection, wishes, &self.runs, &self.table))
    }

    pub fn run(&self, subject: Subject) -> Option<&Run> {
        self.runs.iter().map(Arc::as_ref).find(|run| run.subject == subject)
    }

    /// The region that the diagnosis is about, or else the first of those that got furthest.
    pub fn main_region(&self) -> Option<usize> {
        let diagnosed =
            self.diagnosis.as_ref().filter(|_| self.report.barcodes.is_empty()).map(|it| it.corners);
        self.trace
            .regions
            .iter()
            .position(|it| Some(it.corners) == diagnosed)
            .or_else(|| furthest(&self.trace.regions))
    }

    /// About how much memory its scan holds, taking the frame to be in colour.
    pub(super) fn bytes(&self) -> usize {
        let regions = &self.trace.regions;
        let stages = self.trace.stages.iter().chain(regions.iter().flat_map(|region| &region.stages));
        let profiles =
            regions.iter().flat_map(|region| &region.lines).map(|line| size_of_val(&*line.profile));
        let frame = 4 * self.frame.width() as usize * self.frame.height() as usize;
        frame + stages.map(|stage| stage.picture.as_bytes().len()).chain(profiles).sum::<usize>()
    }
}
