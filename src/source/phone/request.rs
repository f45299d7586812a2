//! What the person at the phone can ask for. The view's buttons carry these, and the page sends them back.

use serde::{Deserialize, Serialize};

/// A row, and a position in it.
pub type Place = [i64; 2];

/// An answer names its label, so one that comes late cannot go to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "do", rename_all = "kebab-case")]
pub enum Request {
    /// The scan with this id, or with none the removal of a label.
    Undo {
        scan: Option<i64>,
    },
    SaveAgain,
    /// Opens the question about a label, or closes it.
    Settle {
        spot: Option<Place>,
    },
    /// With no call number, the label was read rightly.
    Choose {
        spot: Place,
        call_number: Option<String>,
    },
    Type {
        spot: Place,
        text: String,
    },
    NoLabel {
        spot: Place,
    },
    Done {
        spot: Option<Place>,
        barcode: Option<String>,
    },
    Search {
        text: String,
    },
    Find {
        code: Option<String>,
    },
    SkipPick,
    EndRow,
    NextRow,
    /// One of a page's printed ISBNs, or none of them.
    Isbn {
        isbn: Option<String>,
    },
}
