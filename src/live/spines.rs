//! Reading spine labels beside the barcodes.
//!
//! The worker measures the picture's motion, which is quick. A thread of its own locates and reads the labels. On
//! a camera the worker never waits for that thread. In a clip with no preview it does, so that every run is the same.

use std::fmt;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, select_biased, unbounded};
use image::GrayImage;

use super::captions::Addons;
use super::event::describe_panic;
use super::{Event, Latest, is_caption};
use crate::barcode::Barcode;
use crate::imaging::Quad;
use crate::panics::contain;
use crate::source::{Frame, Kind, Spec};
use crate::spine::{Block, CallNumberIndex, Evidence, SpineLabel, SpineReader, SpineTrace};
use crate::track::{LabelReader, Located, MovingView, Odometer, Pose, SpineScan, SpineTracker, SpineView};

/// How long frames may be too blurred to follow before the labels in view are given up.
const PATIENCE: Duration = Duration::from_millis(300);

/// That spine labels are read, and what they are matched to. Settings that are made anew begin a new walk.
#[derive(Clone)]
pub struct SpineSettings(Arc<Option<Arc<CallNumberIndex>>>);

impl SpineSettings {
    pub fn new(list: Option<Arc<CallNumberIndex>>) -> Self {
        Self(Arc::new(list))
    }

    pub fn list(&self) -> Option<&CallNumberIndex> {
        self.0.as_deref()
    }
}

impl PartialEq for SpineSettings {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for SpineSettings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SpineSettings").field("has_list", &self.0.is_some()).finish()
    }
}

/// A spine label's scan, as a pipeline hands it over.
#[derive(Clone, Debug, PartialEq)]
pub struct Spine {
    pub scan: SpineScan,
    /// A number for its row that no row of another source or another run has.
    pub unique_row: i64,
}

/// A frame, where it looks, and the barcodes that were read in it.
struct Sight {
    frame: Frame,
    pose: Pose,
    barcodes: Vec<Barcode>,
}

enum Job {
    /// A frame of a feed or a clip. It is passed over unless the tracker wants it.
    Frame(Sight),
    Picture(Sight),
    /// In a clip the last frame gets a look first. A camera that is being closed has no time for that.
    Flush {
        is_clip: bool,
    },
}

/// What a job gave.
#[derive(Default)]
pub struct Outcome {
    events: Vec<Event>,
    view: Option<(SpineView, Pose)>,
    is_awaited: bool,
}

/// The worker's end of the spine thread. Dropping it stops the thread.
pub struct SpineChannel {
    odometer: Odometer,
    view: MovingView,
    /// Frames that need not all be looked at, and jobs that the worker waits for.
    newest: Latest<Job>,
    awaited: Sender<Job>,
    pub outcomes: Receiver<Outcome>,
    is_clip: bool,
    is_lockstep: bool,
}

impl SpineChannel {
    pub fn start(spec: &Spec, has_preview: bool, settings: SpineSettings) -> Self {
        let (newest, (awaited, jobs), (sender, outcomes)) = (Latest::default(), unbounded(), unbounded());
        let frames = newest.receiver.clone();
        thread::spawn(move || Walker::new(settings).run(&frames, &jobs, &sender));
        // The pictures in a folder may be photos that have nothing in common.
        let patience = if matches!(spec, Spec::Folder(_)) { Duration::ZERO } else { PATIENCE };
        let is_clip = spec.kind() == Kind::Clip;
        let is_lockstep = is_clip && !has_preview;
        Self {
            odometer: Odometer::new(patience),
            view: MovingView::default(),
            newest,
            awaited,
            outcomes,
            is_clip,
            is_lockstep,
        }
    }

    /// Takes the next frame, with its barcodes.
    pub fn follow(&mut self, frame: &Frame, barcodes: &[Barcode]) -> Vec<Event> {
        let Some(pose) = frame.grey().ok().and_then(|grey| self.odometer.follow(grey, frame.timestamp))
        else {
            return Vec::new();
        };
        self.view.follow(pose, frame.timestamp, (frame.width(), frame.height()));
        let job = Job::Frame(Sight { frame: frame.clone(), pose, barcodes: barcodes.to_vec() });
        if self.is_lockstep {
            return self.wait_for(job);
        }
        self.newest.put(job);
        Vec::new()
    }

    pub fn read_picture(&mut self, frame: &Frame, barcodes: &[Barcode]) -> Vec<Event> {
        let pose = Pose::first_of(0);
        self.view.follow(pose, frame.timestamp, (frame.width(), frame.height()));
        self.wait_for(Job::Picture(Sight { frame: frame.clone(), pose, barcodes: barcodes.to_vec() }))
    }

    pub fn flush(&mut self) -> Vec<Event> {
        self.newest.take();
        self.wait_for(Job::Flush { is_clip: self.is_clip })
    }

    pub fn take_in(&mut self, outcome: Outcome) -> Vec<Event> {
        self.view.labels = outcome.view.or(self.view.labels.take());
        outcome.events
    }

    /// The labels where they stand in the latest frame.
    pub fn view(&self) -> SpineView {
        self.view.now()
    }

    fn wait_for(&mut self, job: Job) -> Vec<Event> {
        let mut events = Vec::new();
        let _ = self.awaited.send(job);
        while let Ok(outcome) = self.outcomes.recv() {
            let is_last = outcome.is_awaited;
            events.extend(self.take_in(outcome));
            if is_last {
                break;
            }
        }
        events
    }
}

/// The state of the spine thread.
struct Walker {
    settings: SpineSettings,
    reader: SpineReader,
    tracker: SpineTracker<Evidence>,
    first_row: i64,
    /// The latest frame, if it was passed over. It gets a look if it proves to be the last.
    passed_over: Option<Sight>,
    has_read_picture: bool,
    addons: Addons,
}

impl Walker {
    fn new(settings: SpineSettings) -> Self {
        // Small enough for JSON's numbers to hold exactly.
        let first_row = fastrand::i64(..).rem_euclid(1 << 52);
        let (reader, tracker, addons) = Default::default();
        Self { settings, reader, tracker, first_row, passed_over: None, has_read_picture: false, addons }
    }

    fn run(mut self, frames: &Receiver<Job>, awaited: &Receiver<Job>, outcomes: &Sender<Outcome>) {
        loop {
            let (job, is_awaited) = select_biased! {
                recv(awaited) -> job => (job, true),
                recv(frames) -> job => (job, false),
            };
            let Ok(job) = job else { return };
            let outcome = contain(|| self.work(job)).unwrap_or_else(|panic| {
                self = Self::new(self.settings.clone());
                Outcome { events: vec![Event::Warning(describe_panic(&panic))], ..Outcome::default() }
            });
            let has_news = is_awaited || outcome.view.is_some() || !outcome.events.is_empty();
            if has_news && outcomes.send(Outcome { is_awaited, ..outcome }).is_err() {
                return;
            }
        }
    }

    fn work(&mut self, job: Job) -> Outcome {
        if let Job::Frame(sight) = &job {
            self.addons.note(&sight.barcodes);
        }
        let mut scans = match job {
            Job::Picture(sight) => return self.read_picture(&sight),
            Job::Frame(sight) if self.tracker.wants(sight.pose, sight.frame.timestamp) => self.look(&sight),
            Job::Frame(sight) => {
                self.passed_over = Some(sight);
                return Outcome::default();
            }
            Job::Flush { is_clip } => {
                let last = self.passed_over.take().filter(|_| is_clip).map(|sight| self.look(&sight));
                [last.unwrap_or_default(), self.tracker.flush()].concat()
            }
        };
        scans.retain(|scan| !self.addons.holds(&scan.label));
        self.outcome(scans, self.tracker.view(self.first_row))
    }

    fn look(&mut self, Sight { frame, pose, barcodes }: &Sight) -> Vec<SpineScan> {
        self.passed_over = None;
        let Ok(grey) = frame.grey() else { return Vec::new() };
        let mut reader = FrameReader {
            reader: &mut self.reader,
            list: self.settings.list(),
            grey,
            barcodes,
            blocks: Vec::new(),
        };
        self.tracker.update(&mut reader, *pose, (frame.index, frame.timestamp, grey.dimensions()))
    }

    /// A picture comes again when the settings for barcodes change, and its labels are then the same.
    fn read_picture(&mut self, Sight { frame, pose, barcodes }: &Sight) -> Outcome {
        let is_first = !std::mem::replace(&mut self.has_read_picture, true);
        let Some(grey) = frame.grey().ok().filter(|_| is_first) else { return Outcome::default() };
        let mut labels = self.reader.scan(grey, self.settings.list(), &mut SpineTrace::default());
        labels.retain(|label| !is_caption(label, barcodes));
        let scans = SpineScan::of_picture(&labels);
        let view = SpineView::of_picture(&scans, grey.width(), self.first_row);
        self.outcome(scans, Some((view, *pose)))
    }

    fn outcome(&self, scans: Vec<SpineScan>, view: Option<(SpineView, Pose)>) -> Outcome {
        let event =
            |scan: SpineScan| Event::Spine(Spine { unique_row: self.first_row + i64::from(scan.row), scan });
        Outcome { events: scans.into_iter().map(event).collect(), view, is_awaited: false }
    }
}

struct FrameReader<'a> {
    reader: &'a mut SpineReader,
    list: Option<&'a CallNumberIndex>,
    grey: &'a GrayImage,
    barcodes: &'a [Barcode],
    blocks: Vec<Block>,
}

impl LabelReader for FrameReader<'_> {
    type Evidence = Evidence;

    fn locate(&mut self) -> Vec<Located> {
        self.blocks = self.reader.locate(self.grey, &mut SpineTrace::default());
        self.blocks
            .iter()
            .map(|it| Located { corners: it.corners, is_cut: it.is_cut, shelf: it.shelf })
            .collect()
    }

    fn read(&mut self, index: usize) -> Option<Evidence> {
        let block = &self.blocks[index];
        let evidence = self.reader.read(self.grey, block, &mut SpineTrace::default())?;
        let is_label =
            self.barcodes.is_empty() || !is_caption(&self.decide(&evidence, block.corners), self.barcodes);
        is_label.then_some(evidence)
    }

    fn add(sum: &mut Evidence, view: Evidence) {
        sum.add(view);
    }

    fn views(evidence: &Evidence) -> usize {
        evidence.views()
    }

    fn decide(&self, evidence: &Evidence, corners: Quad) -> SpineLabel {
        evidence.decide(corners, self.list)
    }
}
