//! What the page shows, as the JSON that answers each frame. `assets/phone/view.js` has the same types.
//!
//! An answer is the whole state and never a change, so one that is lost or late does no harm.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Serialize;

use super::{Place, Request};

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
    /// None if the scans are not kept.
    pub list: Option<String>,
    /// Of scans.
    pub count: usize,
    pub reads_spines: bool,
    pub can_search: bool,
    /// There is a shelf list, a pick list or a walk.
    pub is_shelf: bool,
    /// On a shelf, the last book that is sure to have been scanned.
    pub back_to: Option<String>,
    /// What to do next.
    pub step: Option<Card>,
    #[serde(flatten)]
    pub lists: Lists,
    pub signals: SignalCounts,
    /// The server is about to stop.
    pub stopped: bool,
    /// The number of the newest frame that the marks are for.
    #[serde(skip)]
    pub frame: Option<u64>,
    /// The number of the last request that has been carried out.
    pub obeyed: u64,
    /// For each picture that a card names, the JPEGs of the spine and of the label.
    #[serde(skip)]
    pub pictures: HashMap<Place, Arc<[Vec<u8>; 2]>>,
}

/// What changes only with a scan or a request.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Lists {
    /// The first of them, and the number of all.
    pub to_do: Vec<Card>,
    pub to_do_count: usize,
    /// The books that match the last search.
    pub found: Option<Vec<Card>>,
    pub doubt: Option<Doubt>,
    pub summary: Option<Summary>,
    pub undo: Option<Button>,
}

/// A book, and what to do about it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Card {
    pub name: String,
    pub title: String,
    pub advice: String,
    pub icon: String,
    pub colour: String,
    pub picture: Option<Place>,
    /// The pictures of the books between which it belongs.
    pub place: [Option<Place>; 2],
    pub button: Option<Button>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Button {
    pub text: String,
    /// A second line, which may be cut short.
    pub detail: String,
    pub request: Request,
}

impl Button {
    pub fn new(text: impl Into<String>, request: Request) -> Self {
        Self { text: text.into(), detail: String::new(), request }
    }
}

/// Which book a label is on.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Doubt {
    pub spot: Place,
    /// The pictures to show.
    pub books: Vec<Place>,
    pub question: String,
    pub answers: Vec<Button>,
}

/// Of a row that has been walked.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary {
    pub heading: String,
    pub cards: Vec<Card>,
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
    /// Of a stored label, which a tap asks about.
    pub spot: Option<Place>,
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
    /// The name of a drawing in the page. Only a scan that is kept has a tick.
    pub icon: &'static str,
}

/// How many scans have had each outcome. The page beeps when one of these grows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct SignalCounts {
    pub new: u64,
    pub repeat: u64,
    pub problem: u64,
    pub wanted: u64,
}
