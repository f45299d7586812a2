//! What to look for, and how hard.

use std::ops::RangeInclusive;

use crate::symbology::{Formats, Rules, Symbology};

/// How much work one picture is worth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// A fixed budget, small enough for every frame of a camera.
    Live,
    /// Every retry there is.
    #[default]
    Max,
}

/// A scanner's settings. Start from the default and chain the changes.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Options {
    pub(crate) rules: Rules,
    pub(crate) effort: Effort,
}

impl Options {
    pub(super) fn has_linear_formats(&self) -> bool {
        self.rules.formats.iter().any(|symbology| !Formats::MATRIX.contains(symbology))
    }

    /// The symbologies to read.
    pub fn formats(mut self, formats: Formats) -> Self {
        self.rules.formats = formats;
        self
    }

    /// How hard to try.
    pub fn effort(mut self, effort: Effort) -> Self {
        self.effort = effort;
        self
    }

    /// Demand Code 39's mod 43 check character, and leave it out of the text.
    pub fn code39_check(mut self, on: bool) -> Self {
        self.rules.code39_check = on;
        self
    }

    /// Expand Code 39's shift pairs, so that `+A` is `a`.
    pub fn code39_full_ascii(mut self, on: bool) -> Self {
        self.rules.code39_full_ascii = on;
        self
    }

    /// Refuse a 14-digit Codabar label whose Luhn check digit is wrong.
    pub fn codabar_luhn(mut self, on: bool) -> Self {
        self.rules.codabar_luhn = on;
        self
    }

    /// Read Telepen as pairs of digits instead of ASCII.
    pub fn telepen_numeric(mut self, on: bool) -> Self {
        self.rules.telepen_numeric = on;
        self
    }

    /// Accept only texts of this many characters in one symbology.
    pub fn length(mut self, symbology: Symbology, characters: RangeInclusive<usize>) -> Self {
        self.rules.lengths.retain(|limit| limit.0 != symbology);
        self.rules.lengths.push((symbology, characters));
        self
    }
}
