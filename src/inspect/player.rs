//! Follows a feed's frames, steps back through them, and has a thread work out the rest. Nothing here blocks.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::history::History;
use super::{Snapshot, Wishes};
use crate::live::{Inspection, ScanSettings};

/// A sentence that changed more often could not be read.
const DIAGNOSIS_PAUSE: Duration = Duration::from_millis(400);

/// A frame of the feed, how it is to be read, and what else is wanted of it.
type Request = (Arc<Snapshot>, ScanSettings, Wishes);

/// The feed's scans are shown as they come. Whatever takes longer follows at its own pace. Dropping it frees all.
pub struct Player {
    requests: Sender<Request>,
    done: Receiver<Result<Snapshot, String>>,
    history: History<Arc<Snapshot>>,
    /// How many frames before the newest the one in view is.
    steps_back: usize,
    is_frozen: bool,
    studied: Option<Arc<Snapshot>>,
    /// The last request and its time, and whether its answer is still to come.
    asked: Option<(Request, Instant)>,
    is_busy: bool,
}

impl Player {
    /// `wake` is called, on another thread, whenever [`Player::update`] has something to do.
    pub fn new(wake: impl Fn() + Send + 'static) -> Self {
        let ((requests, inbox), (outbox, done)) = (unbounded::<Request>(), unbounded());
        thread::spawn(move || {
            for (original, settings, wishes) in inbox {
                outbox.send(original.again(settings, wishes)).ok();
                wake();
            }
        });
        let history = History::new();
        Self {
            requests,
            done,
            history,
            steps_back: 0,
            is_frozen: false,
            studied: None,
            asked: None,
            is_busy: false,
        }
    }

    pub fn feed(&mut self, inspection: Inspection) {
        let snapshot = Snapshot::new(inspection, Wishes::default());
        self.history.push(snapshot.frame.timestamp, snapshot.bytes(), Arc::new(snapshot));
    }

    /// Takes in finished work, and asks for more. A frozen frame that was read with other settings than `wanted` is
    /// read again. Returns why that failed, if it did.
    pub fn update(&mut self, is_frozen: bool, wanted: &ScanSettings, wishes: Wishes) -> Option<String> {
        let answer = self.done.try_recv().ok();
        self.is_busy &= answer.is_none();
        let failure = answer.and_then(|answer| answer.map(|it| self.studied = Some(Arc::new(it))).err());
        self.is_frozen = is_frozen;
        self.step_to(if is_frozen { self.steps_back } else { 0 });
        let Some((original, _)) = self.history.back(self.steps_back).filter(|_| !self.is_busy) else {
            return failure;
        };
        // A rerun makes the same effort as the feed did.
        let mut settings = original.settings.clone();
        settings.config = wanted.config.clone();
        settings.options.rules = wanted.options.rules.clone();
        let is_due = self.asked.as_ref().is_none_or(|((frame, how, earlier), time)| {
            let is_urgent = is_frozen || wishes != Wishes { diagnosis: true, ..Wishes::default() };
            let is_new = !Arc::ptr_eq(frame, original) && (is_urgent || time.elapsed() > DIAGNOSIS_PAUSE);
            is_new || *how != settings || *earlier != wishes
        });
        if is_due {
            let is_alike = |it: &&Arc<Snapshot>| it.frame.is_same(&original.frame) && it.settings == settings;
            let start = self.studied.as_ref().filter(is_alike).unwrap_or(original).clone();
            self.is_busy = self.requests.send((start, settings.clone(), wishes.clone())).is_ok();
            self.asked = Some(((original.clone(), settings, wishes), Instant::now()));
        }
        failure
    }

    /// The frame in view, with its scan.
    pub fn shown(&self) -> Option<Arc<Snapshot>> {
        let original = || Some(self.history.back(self.steps_back)?.0.clone());
        self.studied().filter(|_| self.is_frozen).or_else(original)
    }

    /// With what was wished for. While the feed runs, it is of a slightly earlier frame.
    pub fn studied(&self) -> Option<Arc<Snapshot>> {
        let (original, _) = self.history.back(self.steps_back)?;
        self.studied.clone().filter(|studied| !self.is_frozen || studied.frame.is_same(&original.frame))
    }

    pub fn steps_back(&self) -> usize {
        self.steps_back
    }

    pub fn most_steps_back(&self) -> usize {
        self.history.len().saturating_sub(1)
    }

    /// How much older the chosen frame is than the newest.
    pub fn age(&self) -> Duration {
        self.history.back(self.steps_back).map_or(Duration::ZERO, |(_, age)| age)
    }

    pub fn step_to(&mut self, steps_back: usize) {
        self.steps_back = steps_back.min(self.most_steps_back());
    }
}
