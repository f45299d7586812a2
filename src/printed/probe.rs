//! Finds where a line of print may have a long number, by reading a few characters every so often.

use crate::imaging::pyramid::Pyramid;
use crate::text::locate::{Maps, Sought, TextLine};
use crate::text::read::{LineReader, LineReading};

/// In capitals' heights: a probe's length without the reader's margins, and the most from one probe to the next. An ISBN
/// with its word is longer than that.
const LENGTH: f32 = 2.0;
const SPACING: f32 = 7.0;
/// A probe is squeezed to twelve of the reader's steps.
const STRETCH: f32 = 0.83;
/// The locator's probability of digits. Below the first there is no probe, and above the second none is needed.
const UNLIKELY: f32 = 0.02;
const LIKELY: f32 = 0.75;
/// Log-odds. From this on a probe is tried the other way up.
const MAYBE_UPSIDE_DOWN: f32 = -1.0;

/// Reads lines the right way up. The locator does not tell which way a line runs.
#[derive(Default)]
pub struct Upright {
    pub reader: LineReader,
    /// How the last line ran.
    pub is_reversed: bool,
}

impl Upright {
    /// `suspicion` is the log-odds of being upside down, from which the other way is tried.
    pub fn read(
        &mut self,
        pyramid: &Pyramid,
        line: TextLine,
        stretch: f32,
        suspicion: f32,
    ) -> (TextLine, LineReading) {
        let line = if self.is_reversed { line.reversed() } else { line };
        let reading = self.reader.read(pyramid, &line, stretch);
        if reading.upside_down > suspicion {
            let other = self.reader.read(pyramid, &line.reversed(), stretch);
            if other.upside_down < reading.upside_down {
                self.is_reversed = !self.is_reversed;
                return (line.reversed(), other);
            }
        }
        (line, reading)
    }
}

/// A few characters of a line.
pub struct Sample {
    pub line: TextLine,
    /// The locator's probability of digits round it.
    pub digits: f32,
}

impl Sample {
    pub fn all_on(line: &TextLine, maps: &Maps) -> Vec<Self> {
        let count = (line.length / line.cap / SPACING - 0.3).ceil();
        let place = |number: usize| {
            let middle = ((number as f32 + 0.5) / count - 0.5) * line.length;
            let around = (-3..=3).map(|it| line.at(middle + 0.6 * line.cap * it as f32));
            Self {
                line: line.part([-0.5, 0.5].map(|it| middle + it * LENGTH * line.cap)),
                digits: around.map(|point| maps.line_at(point, Sought::Numbers)).sum::<f32>() / 7.0,
            }
        };
        (0..count as usize).map(place).filter(|it| it.digits > UNLIKELY).collect()
    }

    pub fn has_number(&self, reader: &mut Upright, pyramid: &Pyramid) -> bool {
        if self.digits > LIKELY {
            return true;
        }
        let text = reader.read(pyramid, self.line, STRETCH, MAYBE_UPSIDE_DOWN).1.transcript.text();
        text.bytes().filter(|it| it.is_ascii_digit() || *it == b'-').count() > 1 || text.contains("BN")
    }
}
