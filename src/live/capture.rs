//! The capture thread: opens a source, reads it, and opens it again when it fails.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, select};

use super::event::describe_panic;
use super::stillness::Stillness;
use super::{Event, Input, Latest, SourceInfo};
use crate::panics::contain;
use crate::source::{CameraError, ControlId, Frame, Kind, Source, SourceError, Spec};

/// Between attempts to open a camera or stream. Trying costs little, and the user is waiting.
const RETRY_DELAY: Duration = Duration::from_millis(500);
/// In frames. A source that panics this often in a row is broken, not merely handed a bad frame.
const MAX_PANICS_IN_A_ROW: u32 = 10;
/// The longest that a clip waits for its next frame, whatever its timestamps say.
const MAX_FRAME_INTERVAL: Duration = Duration::from_secs(2);

pub enum Command {
    Pause(bool),
    SetControl(ControlId, i64),
}

/// The state of the capture thread, which ends when `commands` is closed.
pub struct Capture {
    pub input: Input,
    pub commands: Receiver<Command>,
    pub events: Sender<Event>,
    pub frames: Latest<Frame>,
    /// With a preview, a clip plays at its own speed and the demo loops. Without, no frame is dropped.
    pub preview: Option<Latest<Frame>>,
    /// The longest exposure that a walk allows. None leaves it to the camera.
    pub exposures: Latest<Option<Duration>>,
    pub stillness: Stillness,
}

/// The owner has gone, or wants another source.
struct Stopped;

/// What runs on through reconnections and loops, so that the worker sees one unbroken feed.
#[derive(Default)]
struct Progress {
    paused: bool,
    next_index: u64,
    time: Duration,
    /// The name of the camera, once it has been open.
    camera: Option<String>,
}

impl Capture {
    pub fn run(mut self) {
        let (kind, started) = (self.input.spec.kind(), Instant::now());
        let mut progress = Progress::default();
        loop {
            if kind == Kind::Feed {
                progress.time = started.elapsed();
            }
            // Opening and dropping a camera can panic inside its driver bindings.
            let outcome = match contain(|| self.play(&mut progress)) {
                Ok(Ok(outcome)) => outcome,
                Ok(Err(Stopped)) => return,
                Err(panic) => Err(self.broken(&panic)),
            };
            match outcome {
                Ok(()) if self.input.spec.is_demo() && self.preview.is_some() => continue,
                Err(error) if kind == Kind::Feed => self.send(Event::Fault(error)),
                outcome => return self.send(Event::Ended(outcome)),
            }
            if self.handle_until(Instant::now() + RETRY_DELAY, None, &mut progress).is_err() {
                return;
            }
        }
    }

    /// Opens the source and reads it until it ends or fails.
    fn play(&mut self, progress: &mut Progress) -> Result<Result<(), SourceError>, Stopped> {
        let mut source = match (self.input.open(), &progress.camera) {
            (Ok(source), _) => source,
            (Err(error), Some(name)) if error.is_absence() => {
                return Ok(Err(CameraError::Unplugged(name.clone()).into()));
            }
            (Err(error), _) => return Ok(Err(error)),
        };
        progress.camera = source.camera().map(|(info, _)| info.name.clone());
        self.report_opened(&*source);
        let is_paced = self.preview.is_some() && self.input.spec.kind() == Kind::Clip;
        let (first_index, start) = (progress.next_index, progress.time);
        let (mut due, mut panics) = (Instant::now(), 0);
        loop {
            let next = contain(|| source.next_frame());
            panics = if next.is_err() { panics + 1 } else { 0 };
            let frame = match next {
                Ok(Ok(Some(frame))) => Ok(frame),
                Ok(Ok(None)) => return Ok(Ok(())),
                Ok(Err(error @ SourceError::BadFrame { .. })) => Err(error.to_string()),
                Ok(Err(error)) => return Ok(Err(error)),
                Err(panic) if panics >= MAX_PANICS_IN_A_ROW => return Ok(Err(self.broken(&panic))),
                Err(panic) => Err(describe_panic(&panic)),
            };
            let frame = frame.map_err(|cause| self.send(Event::Warning(cause))).ok().map(|mut frame| {
                frame.index += first_index;
                frame.timestamp += start;
                if is_paced {
                    let interval = frame.timestamp.saturating_sub(progress.time).min(MAX_FRAME_INTERVAL);
                    due = Instant::now().max(due + interval);
                }
                progress.next_index = frame.index + 1;
                progress.time = frame.timestamp;
                frame
            });
            self.handle_until(due, Some(&mut *source), progress)?;
            if self.exposures.take().is_some_and(|limit| source.limit_exposure(limit)) {
                self.send(Event::Controls(source.controls()));
            }
            if let Some(frame) = frame.filter(|_| !progress.paused) {
                self.deliver(frame)?;
            }
        }
    }

    fn report_opened(&mut self, source: &dyn Source) {
        let camera = source.camera().map(|(info, mode)| (info.clone(), mode));
        if let Some((info, _)) = &camera {
            // After a replug the same camera has another index, and another camera may have this one.
            self.input.spec = Spec::Camera(Some(info.id.clone()));
            self.input.or_any_camera = false;
        }
        self.send(Event::Opened(SourceInfo { name: source.name(), camera }));
        if self.preview.is_some() {
            self.send(Event::Controls(source.controls()));
        }
    }

    /// Carries out commands until a deadline, and for as long after it as a clip is paused. A paused
    /// camera is still read, since its next frames would otherwise be old ones.
    fn handle_until(
        &self,
        deadline: Instant,
        mut source: Option<&mut dyn Source>,
        progress: &mut Progress,
    ) -> Result<(), Stopped> {
        // A dragged slider sends many values a frame, and a camera is slow to take each.
        let mut changes: Vec<(ControlId, i64)> = Vec::new();
        loop {
            let command = if progress.paused && self.input.spec.kind() != Kind::Feed {
                self.commands.recv().map_err(RecvTimeoutError::from)
            } else {
                self.commands.recv_deadline(deadline)
            };
            match command {
                Ok(Command::Pause(paused)) => progress.paused = paused,
                Ok(Command::SetControl(id, value)) => {
                    changes.retain(|change| change.0 != id);
                    changes.push((id, value));
                }
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => return Err(Stopped),
            }
        }
        if let Some(source) = source.as_mut().filter(|_| !changes.is_empty()) {
            for error in changes.into_iter().filter_map(|(id, value)| source.set_control(id, value).err()) {
                self.send(Event::Warning(error.to_string()));
            }
            self.send(Event::Controls(source.controls()));
        }
        Ok(())
    }

    fn deliver(&mut self, frame: Frame) -> Result<(), Stopped> {
        let frame = self.stillness.filter(frame);
        if let Some(preview) = self.preview.as_ref().filter(|_| !frame.is_repeat) {
            preview.put(frame.clone());
        }
        if self.preview.is_some() || self.input.spec.kind() == Kind::Feed {
            self.frames.put(frame);
            return Ok(());
        }
        // This frame is sure to be scanned, so convert it here, beside the worker, which reports a failure.
        let _ = contain(|| frame.grey().is_ok());
        // Without a preview nobody sends commands, so that channel can only close.
        select! {
            send(self.frames.sender, frame) -> _ => Ok(()),
            recv(self.commands) -> _ => Err(Stopped),
        }
    }

    fn broken(&self, panic: &str) -> SourceError {
        SourceError::BadFrame { name: self.input.spec.to_string(), cause: describe_panic(panic) }
    }

    fn send(&self, event: Event) {
        // The worker is gone only when the pipeline has stopped, which `commands` shows next.
        let _ = self.events.send(event);
    }
}
