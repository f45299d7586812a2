//! The spine thread's work: it chooses the sharpest frames, undoes their smear, and shows them to the tracker.

use std::cell::OnceCell;
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, select_biased};
use image::{GrayImage, RgbaImage};

use super::event::describe_panic;
use super::shutter::Shutter;
use super::{Event, Latest, Spine, SpineSettings};
use crate::imaging::{Point, Quad, deblur};
use crate::panics::contain;
use crate::source::Frame;
use crate::spine::{Book, CallNumberIndex, Crops, LabelViews, Portrait, SpineLabel, SpineReader, SpineTrace};
use crate::track::{Conditions, LabelReader, Located, Pose, SpineScan, SpineTracker, SpineView};

/// In frame widths a second. Slower frames are all sharp, and the newest is the best.
const STEADY: f32 = 0.05;
/// In seconds. No camera exposes a frame of a video for longer.
const LONGEST_EXPOSURE: f32 = 0.1;

/// A frame, and where it looks.
pub struct Sight {
    pub frame: Frame,
    pub pose: Pose,
    /// Of the picture, in pixels a second, since the frame that was so many seconds before.
    pub velocity: Point,
    pub interval: f32,
}

pub enum Task {
    /// A frame of a feed or a clip. Of those between two looks, only the sharpest is looked at.
    Frame(Sight),
    Picture(Frame),
    /// In a clip the last frames get a look first. A camera that is being closed has no time for that.
    Flush {
        is_clip: bool,
    },
}

/// What a task gave.
#[derive(Default)]
pub struct TaskResult {
    pub events: Vec<Event>,
    pub view: Option<(SpineView, Pose)>,
    pub is_awaited: bool,
}

pub struct Walker {
    settings: SpineSettings,
    reader: SpineReader,
    tracker: SpineTracker<LabelViews>,
    first_row: i64,
    /// Of the frames since the last look.
    sharpest: Option<Sight>,
    has_read_picture: bool,
    shutter: Shutter,
    /// Where the capture thread finds the longest exposure that the camera should use.
    exposures: Latest<Option<Duration>>,
}

impl Walker {
    pub fn new(settings: SpineSettings, exposures: Latest<Option<Duration>>) -> Self {
        Self {
            settings,
            reader: SpineReader::default(),
            tracker: SpineTracker::default(),
            // Small enough for JSON's numbers to hold exactly.
            first_row: fastrand::i64(..).rem_euclid(1 << 52),
            sharpest: None,
            has_read_picture: false,
            shutter: Shutter::default(),
            exposures,
        }
    }

    pub fn run(mut self, frames: &Receiver<Task>, awaited: &Receiver<Task>, outcomes: &Sender<TaskResult>) {
        loop {
            let (task, is_awaited) = select_biased! {
                recv(awaited) -> task => (task, true),
                recv(frames) -> task => (task, false),
            };
            let Ok(task) = task else { return };
            let outcome = contain(|| self.work(task)).unwrap_or_else(|panic| {
                self = Self::new(self.settings.clone(), self.exposures.clone());
                TaskResult { events: vec![Event::Warning(describe_panic(&panic))], ..TaskResult::default() }
            });
            let has_news = is_awaited || outcome.view.is_some() || !outcome.events.is_empty();
            if has_news && outcomes.send(TaskResult { is_awaited, ..outcome }).is_err() {
                return;
            }
        }
    }

    fn work(&mut self, task: Task) -> TaskResult {
        let had_setback = self.tracker.setback().is_some();
        let mut scans = Vec::new();
        match task {
            Task::Picture(frame) => return self.read_picture(&frame),
            Task::Frame(sight) => {
                if self.sharpest.as_ref().is_some_and(|held| held.pose.shot != sight.pose.shot) {
                    scans = self.look();
                }
                let is_due = self.tracker.is_due(sight.pose, sight.frame.timestamp);
                let (speed, steady) = (sight.velocity.length(), STEADY * sight.frame.width() as f32);
                self.sharpest.take_if(|held| speed < held.velocity.length().max(steady));
                self.sharpest.get_or_insert(sight);
                if !is_due {
                    return TaskResult::default();
                }
                scans.extend(self.look());
            }
            Task::Flush { is_clip } => {
                self.sharpest.take_if(|_| !is_clip);
                scans = [self.look(), self.tracker.flush()].concat();
            }
        }
        let mut outcome = self.outcome(scans, self.tracker.view(self.first_row));
        let new_setback = self.tracker.setback().filter(|_| !had_setback);
        outcome.events.extend(new_setback.cloned().map(Event::Setback));
        outcome
    }

    fn look(&mut self) -> Vec<SpineScan> {
        let Some(Sight { frame, pose, velocity, interval }) = self.sharpest.take() else { return Vec::new() };
        let Ok(grey) = frame.grey() else { return Vec::new() };
        let smear = deblur::smear(grey, velocity * interval.min(LONGEST_EXPOSURE));
        let restored = smear.map(|length| deblur::restore(grey, velocity.unit() * length));
        let conditions =
            Conditions { speed: velocity.length(), smear: smear.unwrap_or(0.0), light: light(grey) };
        let mut reader = FrameReader {
            reader: &mut self.reader,
            list: self.settings.list(),
            grey: restored.as_ref().unwrap_or(grey),
            frame: &frame,
            colour: OnceCell::new(),
            books: Vec::new(),
        };
        let scans = self.tracker.update(
            &mut reader,
            pose,
            (frame.index, frame.timestamp, grey.dimensions()),
            conditions,
        );
        let is_concerned = !reader.books.is_empty() || self.shutter.limit.is_some();
        if is_concerned && self.shutter.adjust(conditions, grey.width() as f32, frame.timestamp) {
            self.exposures.put(self.shutter.limit);
        }
        scans
    }

    /// A picture comes again when the settings for barcodes change, and its labels are then the same.
    fn read_picture(&mut self, frame: &Frame) -> TaskResult {
        let is_first = !std::mem::replace(&mut self.has_read_picture, true);
        let Some(grey) = frame.grey().ok().filter(|_| is_first) else { return TaskResult::default() };
        let (books, rows) = self.reader.scan_books(grey, self.settings.list(), &mut SpineTrace::default());
        let mut scans = SpineScan::of_picture(&rows);
        if let Ok(colour) = frame.rgba() {
            for (scan, book) in scans.iter_mut().zip(&books) {
                scan.portrait =
                    Some(Arc::new(Portrait::of(book, &scan.label.corners, &books, &colour, grey)));
            }
        }
        let view = SpineView::of_picture(&scans, grey.width(), self.first_row);
        self.outcome(scans, Some((view, Pose::first_of(0))))
    }

    fn outcome(&self, scans: Vec<SpineScan>, view: Option<(SpineView, Pose)>) -> TaskResult {
        let event = |mut scan: SpineScan| {
            let is_in_doubt = scan.value().is_none() || scan.label.refusal.is_some();
            let jpegs = scan.portrait.take().map(|portrait| portrait.jpegs(is_in_doubt));
            Event::Spine(Spine { unique_row: self.first_row + i64::from(scan.row), scan, jpegs })
        };
        TaskResult { events: scans.into_iter().map(event).collect(), view, is_awaited: false }
    }
}

impl Drop for Walker {
    fn drop(&mut self) {
        if self.shutter.limit.is_some() {
            self.exposures.put(None);
        }
    }
}

/// The grey that a fiftieth of the picture is lighter than. Labels are among its lightest parts.
fn light(grey: &GrayImage) -> f32 {
    let mut levels: Vec<u8> = grey.iter().step_by(61).copied().collect();
    levels.sort_unstable();
    levels.get(levels.len() * 49 / 50).map_or(0.0, |&level| level.into())
}

struct FrameReader<'a> {
    reader: &'a mut SpineReader,
    list: Option<&'a CallNumberIndex>,
    /// With its smear undone.
    grey: &'a GrayImage,
    frame: &'a Frame,
    colour: OnceCell<Option<RgbaImage>>,
    books: Vec<Book>,
}

impl LabelReader for FrameReader<'_> {
    type Evidence = LabelViews;

    fn locate(&mut self) -> Vec<Located> {
        self.books = self.reader.locate(self.grey, &mut SpineTrace::default());
        let located = |&Book { corners, outline, is_cut, shelf, cap, .. }: &Book| Located {
            corners,
            outline,
            is_cut,
            shelf,
            cap,
        };
        self.books.iter().map(located).collect()
    }

    fn read(&mut self, index: usize, is_hard: bool) -> LabelViews {
        let crops = if is_hard { Crops::Few } else { Crops::One };
        self.reader.read(self.grey, &self.books[index], crops, &mut SpineTrace::default())
    }

    fn portray(&mut self, index: usize, best: Option<&Portrait>) -> Option<Portrait> {
        /// A frame must be so much sharper to be worth the work.
        const GAIN: f32 = 1.15;
        let book = &self.books[index];
        if best.is_some_and(|best| Portrait::sharpness(book, self.grey) <= GAIN * best.sharpness) {
            return None;
        }
        let colour = self.colour.get_or_init(|| self.frame.rgba().ok()).as_ref()?;
        Some(Portrait::of(book, &book.corners, &self.books, colour, self.grey))
    }

    fn add(sum: &mut LabelViews, view: LabelViews) {
        sum.add(view);
    }

    fn decide(&self, evidence: &LabelViews, corners: Quad) -> SpineLabel {
        evidence.decide(corners, self.list)
    }
}
