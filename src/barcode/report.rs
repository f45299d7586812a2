//! What the scanner found in one picture.

use crate::imaging::{Point, Quad};
use crate::symbology::Symbology;

/// The result of scanning one picture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// One entry per printed code, so two copies of a value are two entries.
    pub barcodes: Vec<Barcode>,
    pub(crate) unread: Vec<Unread>,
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
#[derive(Clone, Debug, PartialEq)]
pub struct Unread {
    pub corners: Quad,
    pub hint: Option<Hint>,
}

/// What the user can do about an unread code, judged from its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hint {
    MoveBack,
    ComeCloser,
    MoreLight,
    Glare,
    HoldStill,
}

#[cfg(feature = "app")]
impl Hint {
    pub fn advice(self) -> &'static str {
        match self {
            Self::MoveBack => "Move back",
            Self::ComeCloser => "Come closer",
            Self::MoreLight => "More light",
            Self::Glare => "Tilt away from the glare",
            Self::HoldStill => "Hold still",
        }
    }
}
