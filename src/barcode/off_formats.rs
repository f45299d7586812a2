//! Whether an unread code is of one of the usual symbologies, which the options leave out.

use super::{Diagnosis, Options, Report, Unread};
use crate::imaging::geometry::same_place;
use crate::symbology::{Formats, Symbology};

/// In frames of a feed: how long an answer is taken to hold.
const LIFETIME: usize = 6;

/// What the last look with the other symbologies found, and how many more frames it holds for.
#[derive(Clone, Default)]
pub struct OffFormats {
    codes: Vec<Unread>,
    frames_left: usize,
}

impl OffFormats {
    /// Corrects the causes in a report. `scan` reads its picture with other options.
    pub fn explain(&mut self, options: &Options, report: &mut Report, scan: impl FnOnce(Options) -> Report) {
        self.frames_left = self.frames_left.saturating_sub(1);
        let off: Vec<Symbology> =
            Formats::LINEAR.iter().filter(|&it| !options.rules.formats.contains(it)).collect();
        if off.is_empty() || report.unread().next().is_none() {
            return;
        }
        if self.frames_left == 0 {
            let options = Options::default().effort(options.effort).formats(Formats::of(&off));
            let read = scan(options).barcodes.into_iter();
            self.codes = read
                .map(|it| Unread { corners: it.corners, diagnosis: Diagnosis::FormatOff(it.symbology) })
                .collect();
            self.frames_left = LIFETIME;
        }
        for unread in report.unread.iter_mut().chain(&mut report.pieces) {
            if let Some(code) = self.codes.iter().find(|code| same_place(&code.corners, &unread.corners)) {
                unread.diagnosis = code.diagnosis;
            }
        }
    }
}
