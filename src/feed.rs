//! Reading across the frames of one camera or clip.

use std::time::Duration;

use crate::barcode::{Effort, FrameHistory, Options, Report, Scanner, Trace};
use crate::imaging::GreyView;
use crate::imaging::colour::Colour;
use crate::track::{Scan, Tracker};

/// Takes the frames of one camera or clip, and gives each code once, when frames agree on it.
///
/// It reads codes that no single frame can settle. It has no thread and no clock, so the same frames always give the
/// same scans. A still scene costs almost nothing, and a code that stays unread gets a few frames at [`Effort::Max`].
pub struct Feed {
    scanner: Scanner,
    history: FrameHistory,
    pub(crate) tracker: Tracker,
    report: Report,
    frames: u64,
}

impl Default for Feed {
    /// With the default formats, and [`Effort::Live`].
    fn default() -> Self {
        Self::new(Options::default().effort(Effort::Live))
    }
}

impl Feed {
    /// Choose [`Effort::Live`] to keep up with a camera.
    pub fn new(options: Options) -> Self {
        Self {
            scanner: Scanner::new(options),
            history: FrameHistory::default(),
            tracker: Tracker::default(),
            report: Report::default(),
            frames: 0,
        }
    }

    /// Reads the next frame, and returns the scans that it confirms. `time` is from any fixed start.
    ///
    /// A code that stays in view is given once, and again after two seconds away. Frames may be left out.
    pub fn push(&mut self, frame: GreyView, time: Duration) -> Vec<Scan> {
        self.report = self.read(frame, None, &mut Trace::off());
        self.frames += 1;
        self.tracker
            .update(&self.report, self.frames - 1, time, (frame.width as u32, frame.height as u32))
            .scans
    }

    /// Returns the scans that were waiting for an add-on or a neighbour. Call it when frames end or pause.
    pub fn flush(&mut self) -> Vec<Scan> {
        self.tracker.flush().scans
    }

    /// What the last frame showed, confirmed or not: for drawing boxes, and for telling why a code is not read.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The first half of [`Self::push`], with colour and a trace.
    pub(crate) fn read(&mut self, frame: GreyView, colour: Option<&dyn Colour>, trace: &mut Trace) -> Report {
        let report = self.scanner.scan_frame(frame, colour, &mut self.history, trace);
        self.scanner.keep_wanted(report)
    }

    /// Whether frames that look like the last one get no search.
    #[cfg(feature = "app")]
    pub(crate) fn is_resting(&self) -> bool {
        self.history.attention.is_resting()
    }

    /// In place of [`Self::read`], for a frame that is known to look like the last one.
    #[cfg(feature = "app")]
    pub(crate) fn pass(&mut self) -> Report {
        self.scanner.keep_wanted(self.history.attention.pass())
    }
}
