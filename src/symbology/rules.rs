//! The user's choices about how bars are turned into text.

use std::ops::RangeInclusive;

use super::{Formats, Symbology};

/// Which symbologies are read, with which optional checks and lengths.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    pub formats: Formats,
    /// Demand and strip Code 39's mod 43 check character.
    pub code39_check: bool,
    pub code39_full_ascii: bool,
    /// Demand a Luhn check digit on 14-digit Codabar.
    pub codabar_luhn: bool,
    pub telepen_numeric: bool,
    /// Limits on the text's length in characters, in place of a symbology's own.
    pub lengths: Vec<(Symbology, RangeInclusive<usize>)>,
}
