//! Starts and stops the threads that read one source.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::capture::{self, Capture};
use super::stillness::Stillness;
use super::worker::{self, Worker};
use super::{Event, Input, Inspection, Latest, Overlay, ScanSettings, Stats};
use crate::source::{ControlId, Frame};

/// How long stopping waits for the threads. A hung camera's thread is then left behind.
const STOP_TIMEOUT: Duration = Duration::from_millis(700);

/// Where a pipeline shows its work. Each channel holds only the newest.
#[derive(Clone)]
pub struct Viewer {
    /// Straight from the capture thread, so at the source's rate however slow the worker is.
    pub frames: Latest<Frame>,
    pub overlays: Latest<(Overlay, Stats)>,
    pub inspections: Latest<Inspection>,
    /// Called when there is a new event, overlay or inspection.
    pub wake: Arc<dyn Fn() + Send + Sync>,
}

impl Viewer {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            frames: Latest::default(),
            overlays: Latest::default(),
            inspections: Latest::default(),
            wake: Arc::new(wake),
        }
    }
}

/// A capture thread and a worker. Dropping it tells both to stop, without waiting for them.
pub struct Pipeline {
    capture: Sender<capture::Command>,
    worker: Sender<worker::Command>,
    /// Closed once the worker has sent its last scan.
    events: Receiver<Event>,
    /// Closed once the source has been let go.
    released: Receiver<()>,
}

impl Pipeline {
    /// Reads without a preview: a clip goes frame by frame, as fast as it can be scanned.
    pub fn start(input: Input, settings: ScanSettings) -> Self {
        Self::spawn(input, settings, None, None)
    }

    /// Reads for a window: a clip plays at its own speed, and the demo loops.
    pub fn start_viewed(input: Input, settings: ScanSettings, viewer: Viewer) -> Self {
        Self::spawn(input, settings, Some(viewer), None)
    }

    /// The same, but opens its source only once this pipeline, perhaps on the same camera, has stopped.
    pub fn start_next(&self, input: Input, settings: ScanSettings, viewer: Viewer) -> Self {
        Self::spawn(input, settings, Some(viewer), Some(self.released.clone()))
    }

    fn spawn(
        input: Input,
        settings: ScanSettings,
        viewer: Option<Viewer>,
        after: Option<Receiver<()>>,
    ) -> Self {
        let (capture_sender, commands) = unbounded();
        let (worker_sender, worker_commands) = unbounded();
        let (source_events, source_event_receiver) = unbounded();
        let (event_sender, events) = unbounded();
        let (release, released) = bounded(0);
        let frames = Latest::default();
        let exposures = Latest::default();
        let stillness = Stillness::default();
        let rests = stillness.rests.clone();

        let spec = input.spec.clone();
        let preview = viewer.as_ref().map(|viewer| viewer.frames.clone());
        let (frame_receiver, wishes) = (frames.receiver.clone(), exposures.clone());
        thread::spawn(move || {
            let worker = Worker::new(&spec, settings, event_sender, viewer, wishes, rests);
            worker.run(&worker_commands, source_event_receiver, frame_receiver);
        });
        thread::spawn(move || {
            if let Some(previous) = after {
                let _ = previous.recv_timeout(STOP_TIMEOUT);
            }
            Capture { input, commands, events: source_events, frames, preview, exposures, stillness }.run();
            drop(release);
        });
        Self { capture: capture_sender, worker: worker_sender, events, released }
    }

    pub fn events(&self) -> &Receiver<Event> {
        &self.events
    }

    // A command fails only when its thread has ended, and then there is nothing left to command.

    pub fn set_scan_settings(&self, settings: ScanSettings) {
        let _ = self.worker.send(worker::Command::Read(settings));
    }

    pub fn set_paused(&self, paused: bool) {
        let _ = self.capture.send(capture::Command::Pause(paused));
        let _ = self.worker.send(worker::Command::Pause(paused));
    }

    pub fn set_control(&self, id: ControlId, value: i64) {
        let _ = self.capture.send(capture::Command::SetControl(id, value));
    }

    pub fn dismiss_missed(&self) {
        let _ = self.worker.send(worker::Command::DismissMissed);
    }

    /// Answers an [`Event::Choice`] with one of its ISBNs, or with none.
    pub fn choose(&self, isbn: Option<String>) {
        let _ = self.worker.send(worker::Command::Choose(isbn));
    }

    /// Stops, waits briefly for the threads, and returns the last events: scans that were awaiting their turn.
    pub fn finish(&mut self) -> Vec<Event> {
        // The threads stop when their commands are closed.
        self.capture = bounded(0).0;
        self.worker = bounded(0).0;
        let deadline = Instant::now() + STOP_TIMEOUT;
        let events = std::iter::from_fn(|| self.events.recv_deadline(deadline).ok()).collect();
        let _ = self.released.recv_deadline(deadline);
        events
    }
}
