//! The user's choices about how bars are turned into text.

use std::ops::RangeInclusive;

use super::{Formats, Reject, Symbology, Value};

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

/// In characters. Far more than fits across a camera's picture.
const MAX_LENGTH: usize = 256;

impl Rules {
    /// The lengths of text accepted in a symbology.
    pub fn length(&self, symbology: Symbology) -> RangeInclusive<usize> {
        let chosen = self.lengths.iter().find(|limit| limit.0 == symbology);
        chosen.map_or_else(|| min_length(symbology)..=MAX_LENGTH, |limit| limit.1.clone())
    }

    /// Whether a value that was read is given to the user.
    ///
    /// A Japanese book has a second EAN-13 under its ISBN, for its subject and price. That is left out when the
    /// only retail codes chosen are those of books. It is still read, so that it does not look like a missed label.
    pub fn wants(&self, symbology: Symbology, text: &str) -> bool {
        let is_price_code = symbology == Symbology::Ean13 && super::ean::is_price_code(text);
        !is_price_code || !self.formats.iter().filter(|it| it.is_retail()).eq(Formats::BOOKS.iter())
    }

    /// The last step of every read: the symbology must be chosen, and the length within its limits.
    pub(super) fn admit(&self, symbology: Symbology, text: String) -> Result<Value, Reject> {
        let found = text.chars().count();
        if !self.formats.contains(symbology) {
            Err(Reject::Disabled(symbology))
        } else if found == 0 || !self.length(symbology).contains(&found) {
            Err(Reject::Length { symbology, found })
        } else {
            Ok(Value { symbology, text, guards: None })
        }
    }
}

/// The weaker a symbology's start, stop and checks, the longer a text must be not to arise by chance.
fn min_length(symbology: Symbology) -> usize {
    match symbology {
        Symbology::Itf => 6,
        Symbology::Codabar | Symbology::Msi => 4,
        Symbology::Plessey => 2,
        _ => 1,
    }
}
