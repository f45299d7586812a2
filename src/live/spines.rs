//! Reading spine labels beside the barcodes.
//!
//! The worker measures the picture's motion, which is quick. A thread of its own locates and reads the labels. On
//! a camera the worker never waits for that thread. In a clip with no preview it does, so that every run is the same.

use std::fmt;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::walker::{Sight, Task, TaskResult, Walker};
use super::{Event, Latest};
use crate::imaging::Point;
use crate::source::{Frame, Kind, Spec};
use crate::spine::CallNumberIndex;
use crate::track::{MovingView, Odometer, Pose, SpineScan, SpineView};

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
        formatter.write_str("SpineSettings")
    }
}

/// A spine label's scan, as a pipeline hands it over.
#[derive(Clone, Debug, PartialEq)]
pub struct Spine {
    pub scan: SpineScan,
    /// A number for its row that no row of another source or another run has.
    pub unique_row: i64,
    /// Of its book's spine, and of the label.
    pub jpegs: Option<[Vec<u8>; 2]>,
}

/// The worker's end of the spine thread. Dropping it stops the thread.
pub struct SpineChannel {
    odometer: Odometer,
    view: MovingView,
    /// Of the last frame that had one, with its time.
    pose: Option<(Pose, Duration)>,
    /// Frames that need not all be looked at, and tasks that the worker waits for.
    newest: Latest<Task>,
    awaited: Sender<Task>,
    pub outcomes: Receiver<TaskResult>,
    is_clip: bool,
    has_preview: bool,
}

impl SpineChannel {
    pub fn start(
        spec: &Spec,
        has_preview: bool,
        settings: SpineSettings,
        exposures: Latest<Option<Duration>>,
    ) -> Self {
        let (newest, (awaited, tasks), (sender, outcomes)) = (Latest::default(), unbounded(), unbounded());
        let frames = newest.receiver.clone();
        thread::spawn(move || Walker::new(settings, exposures).run(&frames, &tasks, &sender));
        // The pictures in a folder may be photos that have nothing in common.
        let patience = if matches!(spec, Spec::Folder(_)) { Duration::ZERO } else { PATIENCE };
        let is_clip = spec.kind() == Kind::Clip;
        let (odometer, view) = (Odometer::new(patience), MovingView::default());
        Self { odometer, view, pose: None, newest, awaited, outcomes, is_clip, has_preview }
    }

    /// Takes the next frame.
    pub fn follow(&mut self, frame: &Frame) -> Vec<Event> {
        let Some(pose) = frame.grey().ok().and_then(|grey| self.odometer.follow(grey, frame.timestamp))
        else {
            return Vec::new();
        };
        self.view.follow(pose, frame.timestamp, (frame.width(), frame.height()));
        let (before, then) = self.pose.replace((pose, frame.timestamp)).unwrap_or((pose, frame.timestamp));
        let interval = frame.timestamp.saturating_sub(then).as_secs_f32().max(1e-3);
        let middle = Point::new(frame.width() as f32, frame.height() as f32) * 0.5;
        let moved = pose.since(before).map_or(Point::default(), |motion| motion.apply(middle) - middle);
        let task =
            Task::Frame(Sight { frame: frame.clone(), pose, velocity: moved * (1.0 / interval), interval });
        if self.is_clip && !self.has_preview {
            return self.wait_for(task);
        }
        self.newest.put(task);
        Vec::new()
    }

    pub fn read_picture(&mut self, frame: &Frame) -> Vec<Event> {
        self.view.follow(Pose::first_of(0), frame.timestamp, (frame.width(), frame.height()));
        self.wait_for(Task::Picture(frame.clone()))
    }

    pub fn flush(&mut self) -> Vec<Event> {
        self.newest.take();
        self.wait_for(Task::Flush { is_clip: self.is_clip })
    }

    pub fn take_in(&mut self, outcome: TaskResult) -> Vec<Event> {
        self.view.labels = outcome.view.or(self.view.labels.take());
        outcome.events
    }

    /// The labels where they stand in the latest frame.
    pub fn view(&self) -> SpineView {
        self.view.now()
    }

    fn wait_for(&mut self, task: Task) -> Vec<Event> {
        let mut events = Vec::new();
        let _ = self.awaited.send(task);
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
