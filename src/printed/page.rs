//! The printed ISBNs of one picture.

use super::Refusal;
use super::accept::Verdict;
use super::reading::Sighting;
use crate::barcode::{Barcode, Report};
use crate::imaging::Point;
use crate::imaging::geometry::{Quad, centre, contains};
use crate::imaging::pyramid::Pyramid;
use crate::symbology::Symbology;
use crate::text::network::logistic;

/// In capitals' heights, between a line and its box.
const BOX_MARGIN: f32 = 0.35;
/// In lengths of its bars. An ISBN that is printed this near to a UPC is on the same cover.
const SAME_COVER: f32 = 2.5;

/// In capitals' heights, round a line. An ISBN whose middle is so near is the next on the same list.
const SAME_LIST: f32 = 2.0;

/// An ISBN that was read from print.
#[derive(Clone, Debug, PartialEq)]
pub struct PrintedIsbn {
    pub barcode: Barcode,
    /// The words beside it, such as `(pbk.)`. They are not checked.
    pub note: String,
}

impl PrintedIsbn {
    pub fn as_printed(&self) -> &str {
        self.barcode.as_printed.as_deref().unwrap_or_default()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Page {
    /// Each ISBN once.
    pub isbns: Vec<PrintedIsbn>,
    /// Numbers that are meant to be ISBNs, but were refused.
    refused: Vec<Sighting>,
    /// Round each ISBN that the bars gave too. They have chosen among its list, such as that of two publishers.
    settled: Vec<Quad>,
}

impl Page {
    pub fn add_to(self, report: &mut Report) {
        report.barcodes.extend(self.isbns.into_iter().map(|it| it.barcode));
    }

    /// Whether a line looks like an ISBN, and gave none.
    pub fn has_refused(&self) -> bool {
        !self.refused.is_empty()
    }

    /// Whether it seems to list another edition, which could not be read. A cover's ISBN-10 beside its ISBN-13 is none.
    pub fn has_unread_edition(&self) -> bool {
        let digits = |it: &PrintedIsbn| it.as_printed().replace(['-', ' '], "");
        let is_other = |Sighting { number, .. }: &Sighting| {
            let mut alike =
                self.isbns.iter().map(digits).filter(|it| it.len() == number.digits().len()).peekable();
            alike.peek().is_some() && alike.all(|it| it != number.digits())
        };
        self.refused.iter().any(is_other)
    }

    /// Takes in one number, and tells what became of it.
    pub(super) fn add(
        &mut self,
        verdict: Verdict,
        barcodes: &[Barcode],
        pyramid: &Pyramid,
    ) -> Result<String, Refusal> {
        let has_failed = verdict.has_failed();
        let Verdict { sighting, odds, isbn } = verdict;
        let line = sighting.line;
        let is_there = |corners: &Quad| contains(corners, line.centre);
        self.refused.retain(|it| !is_there(&it.line.corners(0.0)));
        if has_failed {
            self.refused.push(sighting.clone());
        }
        let isbn = isbn?;
        // Thirteen digits are whole, but fewer may be the start of more.
        let next = line.at(line.length / 2.0 + 0.5 * line.cap);
        if !pyramid.holds(next) && sighting.number.digits().len() < 13 {
            return Err(Refusal::Cut);
        }
        let corners = line.corners(BOX_MARGIN * line.cap);
        let barcode = Barcode {
            confidence: logistic(odds),
            as_printed: Some(sighting.number.text),
            ..Barcode::new(Symbology::Printed, isbn.clone(), corners, [corners[3], corners[2]])
        };
        if barcodes.iter().any(|bars| is_same_book(bars, &barcode)) {
            let list = line.corners(SAME_LIST * line.cap);
            self.isbns.retain(|it| !contains(&list, centre(&it.barcode.corners)));
            self.settled.push(list);
        }
        if self.settled.iter().any(is_there) {
            return Err(Refusal::Bars);
        }
        if self.isbns.iter().any(|it| it.barcode.text == isbn) {
            return Err(Refusal::Twice);
        }
        self.isbns.push(PrintedIsbn { barcode, note: sighting.note });
        Ok(isbn)
    }

    /// From the top of the page down, whichever way it is turned.
    pub(super) fn in_reading_order(mut self) -> Self {
        let down =
            self.isbns.first().map_or(Point::default(), |it| it.barcode.corners[3] - it.barcode.corners[0]);
        let place = |it: &PrintedIsbn| centre(&it.barcode.corners).dot(down);
        self.isbns.sort_by(|a, b| place(a).total_cmp(&place(b)));
        self
    }
}

/// Bars win. Old paperbacks have a UPC, which is no ISBN, and their ISBN in print beside it.
pub fn is_same_book(bars: &Barcode, printed: &Barcode) -> bool {
    let distance = (centre(&bars.corners) - centre(&printed.corners)).length();
    let is_beside = distance < SAME_COVER * (bars.corners[1] - bars.corners[0]).length();
    // Some publishers made the bars of an ISBN-10 with 979.
    let is_twin = bars.text.starts_with("979") && bars.text.get(3..12) == printed.text.get(3..12);
    bars.text == printed.text || is_twin || (bars.symbology == Symbology::UpcA && is_beside)
}
