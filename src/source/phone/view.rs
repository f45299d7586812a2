//! What the page shows, as the JSON that answers each frame. `assets/phone/view.js` has the same types.
//!
//! An answer is the whole state and never a change, so one that is lost or late does no harm.

use serde::Serialize;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct View {
    pub marks: Vec<Mark>,
    /// The way to the book that the user is looking for: `left` or `right`.
    pub pointer: Option<&'static str>,
    /// Advice or a warning, over the picture.
    pub notice: Option<String>,
    /// For a page with several ISBNs.
    pub question: Option<&'static str>,
    pub choices: Vec<Choice>,
    pub last_scan: Option<Readout>,
    /// Of scans.
    pub count: usize,
    pub signals: SignalCounts,
    /// The server is about to stop.
    pub stopped: bool,
    /// The number of the newest frame that the marks are for.
    #[serde(skip)]
    pub frame: Option<u64>,
}

/// One label, or one place on a shelf. The page points towards a mark that is out of view.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Mark {
    /// In the frame's pixels.
    pub corners: [[f32; 2]; 4],
    pub outline: Outline,
    /// As CSS writes it.
    pub colour: String,
    /// The name of a drawing in the page.
    pub icon: Option<String>,
    /// The icon also stands in a disc under the box.
    pub badge: bool,
    /// None for no caption.
    pub text: Option<String>,
    /// A smaller second line.
    pub detail: Option<String>,
    /// It stands out from all others.
    pub highlight: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outline {
    #[default]
    Thin,
    Solid,
    Corners,
    Dashed,
    /// A place between two books, from the first corner down to the third.
    Wedge,
}

/// One of a page's ISBNs, with the words beside it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Choice {
    pub isbn: String,
    pub as_printed: String,
    pub note: String,
}

/// The latest scan, in words.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Readout {
    pub value: String,
    pub detail: String,
    pub is_problem: bool,
}

/// How many scans have had each outcome. The page beeps when one of these grows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct SignalCounts {
    pub new: u64,
    pub repeat: u64,
    pub problem: u64,
    pub wanted: u64,
}
