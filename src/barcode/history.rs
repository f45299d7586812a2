//! What the scanner carries from one frame of a feed to the next.

use super::Barcode;
use super::attention::Attention;
use super::decode::history::{KnownCodes, RegionHistories};
use super::off_formats::OffFormats;

/// While nothing is read, one frame in so many is looked at in colour.
const COLOUR_EVERY: usize = 6;

/// Fits and values from earlier frames of one feed. Start a new one when the source changes.
#[derive(Clone)]
pub struct FrameHistory {
    pub(super) known: KnownCodes,
    pub(super) regions: RegionHistories,
    pub(super) off_formats: OffFormats,
    pub(crate) attention: Attention,
    /// Frames since the last one that gave a value.
    empty_frames: usize,
}

impl Default for FrameHistory {
    fn default() -> Self {
        Self { known: KnownCodes::of_feed(), ..Self::still() }
    }
}

impl FrameHistory {
    /// For a still picture, which has nothing to remember.
    pub fn still() -> Self {
        Self {
            known: KnownCodes::default(),
            regions: RegionHistories::default(),
            off_formats: OffFormats::default(),
            attention: Attention::default(),
            empty_frames: 0,
        }
    }

    /// Whether to look at this frame in colour if grey gives nothing. Decoding it may take longer than the scan.
    pub(super) fn is_colour_due(&self) -> bool {
        let was_just_due = self.empty_frames % COLOUR_EVERY == 1;
        self.empty_frames.is_multiple_of(COLOUR_EVERY) || (self.attention.is_settling() && !was_just_due)
    }

    /// Whether to diagnose stripes that are no whole code, for a hint.
    pub(super) fn is_hint_due(&self) -> bool {
        self.empty_frames % COLOUR_EVERY == COLOUR_EVERY / 2 || self.attention.is_settling()
    }

    /// Ends a frame in which these codes were read.
    pub(super) fn advance(&mut self, barcodes: &[Barcode]) {
        if self.known.is_feed() {
            self.regions.advance();
            self.known.advance(barcodes);
            self.empty_frames = if barcodes.is_empty() { self.empty_frames + 1 } else { 0 };
        }
    }
}
