//! The only place that says yes or no to a printed ISBN. It sees no pixels.
//!
//! One reading in ten passes a check digit by chance. So the likeliest digits are chosen first, without it, and they
//! must then pass by themselves.

use std::fmt;

use super::reading::Sighting;
use crate::text::read::pooled;

/// The log-odds that the digits need. They guard against a misprint that is misread into a valid ISBN. On
/// generated pages, one nat less reads 6% more, and lets four times as many misread numbers reach the check digit.
const LEAST_ODDS: f32 = 3.0;
/// In nats, more than that. With such a lead no other crop is read.
const BEYOND_DOUBT: f32 = 2.0;
/// In nats: the least by which a crop that reads other digits counts against these.
const DISSENT: f32 = 1.0;

/// Why a number gives no ISBN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    NoWord,
    Length(usize),
    Prefix,
    CheckDigit,
    Hyphens,
    Unsure,
    Cut,
    /// Its book has been given already.
    Bars,
    Twice,
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoWord => write!(formatter, "no word ISBN or SBN stands before it"),
            Self::Length(count) => write!(formatter, "{count} digits make no ISBN here"),
            Self::Prefix => write!(formatter, "it does not start as an ISBN does, with 978 or 979"),
            Self::CheckDigit => write!(formatter, "its check digit does not hold"),
            Self::Hyphens => write!(formatter, "its hyphens or spaces are not where this ISBN has them"),
            Self::Unsure => write!(formatter, "too blurred, small or worn to be sure of every digit"),
            Self::Cut => write!(formatter, "the picture's edge may cut it"),
            Self::Bars => write!(formatter, "the barcode gave this book"),
            Self::Twice => write!(formatter, "another line gave this ISBN"),
        }
    }
}

/// What the crops of a line say about one of its numbers.
pub struct Verdict {
    pub sighting: Sighting,
    /// Over all the crops.
    pub odds: f32,
    pub isbn: Result<String, Refusal>,
}

impl Verdict {
    /// Whether another crop could change it.
    pub fn is_open(&self) -> bool {
        self.odds < LEAST_ODDS + BEYOND_DOUBT || self.has_failed()
    }

    /// It is meant to be an ISBN, and gave none.
    pub fn has_failed(&self) -> bool {
        self.isbn.is_err() && self.sighting.number.claims_isbn()
    }
}

/// One verdict for each place of the line at which some crop has a number.
pub fn decide(crops: &[Vec<Sighting>]) -> Vec<Verdict> {
    let mut verdicts: Vec<Verdict> = crops.iter().flatten().map(|it| verdict(it, crops)).collect();
    // Crops with the same digits have the same odds, and may differ in a hyphen or in the word.
    verdicts.sort_by(|a, b| b.odds.total_cmp(&a.odds).then(b.isbn.is_ok().cmp(&a.isbn.is_ok())));
    let mut kept: Vec<Verdict> = Vec::new();
    for verdict in verdicts {
        if !kept.iter().any(|it| overlap(&it.sighting, &verdict.sighting)) {
            kept.push(verdict);
        }
    }
    kept
}

fn verdict(sighting: &Sighting, crops: &[Vec<Sighting>]) -> Verdict {
    let support = |crop: &Vec<Sighting>| match crop.iter().find(|it| overlap(it, sighting)) {
        Some(other) if other.number.digits() == sighting.number.digits() => other.odds,
        Some(other) => -other.odds.max(DISSENT),
        None => -DISSENT,
    };
    let odds = pooled(&crops.iter().map(support).collect::<Vec<_>>());
    let is_sure = odds >= LEAST_ODDS || !sighting.number.claims_isbn();
    Verdict {
        sighting: sighting.clone(),
        odds,
        isbn: if is_sure { sighting.number.isbn() } else { Err(Refusal::Unsure) },
    }
}

fn overlap(a: &Sighting, b: &Sighting) -> bool {
    let [from, to] = a.line.shared_with(&b.line);
    to - from > a.line.cap
}

#[cfg(test)]
mod tests {
    use super::super::reading::sightings;
    use super::*;
    use crate::imaging::Point;
    use crate::text::locate::TextLine;
    use crate::text::read::LineReading;
    use crate::text::transcript::Transcript;

    /// `[38]` is a digit in doubt, and the first of the two has the crop's share.
    fn outcomes(crops: &[(&str, f32)]) -> Vec<Result<String, Refusal>> {
        let (centre, axis) = (Point::default(), Point::new(1.0, 0.0));
        let line =
            TextLine { centre, axis, length: 150.0, bow: 0.0, cap: 10.0, is_turned: false, score: 1.0 };
        let crop = |&(text, share): &(&str, f32)| {
            let transcript = Transcript::of_text(text, share);
            sightings(&LineReading { transcript, upside_down: -9.0, is_label: 0.0 }, &line)
        };
        decide(&crops.iter().map(crop).collect::<Vec<_>>()).into_iter().map(|it| it.isbn).collect()
    }

    #[test]
    fn a_sure_reading_that_passes_is_accepted() {
        assert_eq!(outcomes(&[("ISBN 0-[38]06-40615-2", 0.999)]), [Ok("9780306406157".into())]);
    }

    #[test]
    fn the_second_best_reading_is_never_taken_because_it_passes() {
        assert_eq!(outcomes(&[("ISBN 0-[83]06-40615-2", 0.999)]), [Err(Refusal::CheckDigit)]);
        assert_eq!(outcomes(&[("ISBN 0-[83]06-40615-2", 0.6)]), [Err(Refusal::Unsure)]);
    }

    #[test]
    fn the_check_digit_does_not_make_a_doubtful_reading_sure() {
        assert_eq!(outcomes(&[("ISBN 0-[38]06-40615-2", 0.7); 3]), [Err(Refusal::Unsure)]);
        let crops = [("ISBN 0-306-40615-2", 1.0), ("ISBN 0-806-40615-2", 1.0)];
        assert_eq!(outcomes(&crops), [Err(Refusal::Unsure)]);
    }
}
