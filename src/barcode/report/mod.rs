//! What the scanner found in one picture.

mod diagnosis;

use std::fmt;

pub use diagnosis::{Cause, Diagnosis};

use crate::imaging::{Point, Quad};
use crate::meaning::Meaning;
use crate::symbology::Symbology;

/// The result of scanning one picture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// One entry per printed code, so two copies of a value are two entries.
    pub barcodes: Vec<Barcode>,
    /// Whole labels, which a feed follows and waits for.
    pub(crate) unread: Vec<Unread>,
    /// Bars that lack a quiet zone, as a covered code does. They only give a hint.
    pub(crate) pieces: Vec<Unread>,
}

impl Report {
    /// The codes that were located, and gave no value. Bars that are far too small or faint are not located. With
    /// [`crate::Effort::Live`], a code with a hidden end is looked for only in some frames of a feed.
    pub fn unread(&self) -> impl Iterator<Item = &Unread> {
        self.unread.iter().filter(|code| code.cause() != Cause::NoCode).chain(&self.pieces)
    }
}

/// A code that was read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Barcode {
    /// Its kind.
    pub symbology: Symbology,
    /// Its value. UPC-A has 12 digits and UPC-E 8; FNC1 inside a value is U+001D.
    pub text: String,
    /// The two or five digits printed beside an EAN or UPC.
    pub addon: Option<String>,
    /// Codabar's start and stop letters.
    pub guards: Option<String>,
    /// One digit was unreadable, and was solved from the check digit.
    pub repaired: bool,
    /// The probability that the value is right, calibrated on generated pictures. Two-dimensional codes have 1.
    pub confidence: f32,
    /// The outline of the bars. The side from the first corner to the second runs from start to stop.
    pub corners: [Point; 4],
    /// The ends of a line that read the code.
    pub scanline: [Point; 2],
    /// What stands there, for an ISBN that was read from print.
    #[cfg_attr(not(feature = "app"), allow(dead_code))]
    pub(crate) as_printed: Option<String>,
    /// Bars stand where an add-on would, but were not read.
    pub(crate) addon_pending: bool,
    /// From 0 to 1: how much this frame counts towards confirming the value.
    #[cfg_attr(not(feature = "app"), allow(dead_code))]
    pub(crate) frame_weight: f32,
}

impl Barcode {
    /// What its value stands for: a book, a periodical, goods or a library's label.
    pub fn meaning(&self) -> Meaning {
        Meaning::of(Some(self.symbology), &self.text, self.addon.as_deref())
    }

    pub(crate) fn new(symbology: Symbology, text: String, corners: Quad, scanline: [Point; 2]) -> Self {
        Self {
            symbology,
            text,
            addon: None,
            guards: None,
            repaired: false,
            confidence: 1.0,
            corners,
            scanline,
            as_printed: None,
            addon_pending: false,
            frame_weight: 1.0,
        }
    }
}

/// Something that looks like a barcode but gave no value.
///
/// It displays as a sentence for the user: the cause, what was measured, and what to do. The wording may change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unread {
    /// The outline of the bars that were seen.
    pub corners: [Point; 4],
    pub(crate) diagnosis: Diagnosis,
}

impl Unread {
    /// The likeliest cause, judged from its pixels.
    pub fn cause(&self) -> Cause {
        self.diagnosis.cause()
    }
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnosis.fmt(f)
    }
}
