//! What the spine reader says about a label.

use std::fmt;

use crate::imaging::Quad;

/// A book's spine label, read or not. A book with none has one too, where the others have theirs.
#[derive(Clone, Debug, PartialEq)]
pub struct SpineLabel {
    /// Clockwise from the top left as the book stands, whichever way the text runs.
    pub corners: Quad,
    /// What is printed, lines joined by a space. None if it cannot be read for sure.
    pub text: Option<String>,
    /// The shelf list's entry, in the list's spelling.
    pub call_number: Option<String>,
    /// What a matched label has before its entry, such as `REF`. Empty if nothing, or not sure.
    pub location: String,
    /// What a matched label has after its entry, such as `v.2 c.3`. Empty if nothing, or not sure.
    pub numbering: String,
    /// The reader's probability for the entry if there is one, and otherwise for the text.
    pub confidence: f32,
    /// For a label with no entry: the few entries that fit it best, the best first.
    pub likeliest: Vec<String>,
    /// Why there is no entry, or with no list why there is no text.
    pub refusal: Option<Refusal>,
}

impl SpineLabel {
    /// The list's entry, or else the text. A text that may or may not be an entry is no value: it would make a
    /// listed book missing, and an unlisted one of its label.
    pub fn value(&self) -> Option<&str> {
        let is_sure = matches!(self.refusal, None | Some(Refusal::NotListed));
        self.call_number.as_deref().or(self.text.as_deref().filter(|_| is_sure))
    }

    pub fn unread(corners: Quad, refusal: Refusal) -> Self {
        Self {
            corners,
            text: None,
            call_number: None,
            location: String::new(),
            numbering: String::new(),
            confidence: 0.0,
            likeliest: Vec::new(),
            refusal: Some(refusal),
        }
    }
}

/// Why a label was not given an entry or a text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    /// The text is sure, and no entry has it.
    NotListed,
    /// Another entry, or another text, fits nearly as well. The margin is in nats.
    Ambiguous { margin: f32 },
    /// Glare, a sticker, or the edge of the picture or the spine may hide a part of the text.
    Cut,
    /// No text fits well.
    Illegible,
    /// It has letters that are not Latin.
    Script,
    /// Nothing on the spine looks like a call number.
    NoLabel,
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotListed => write!(formatter, "not on the shelf list"),
            Self::Ambiguous { margin } => {
                write!(formatter, "another call number fits nearly as well (margin {margin:.1} nats)")
            }
            Self::Cut => write!(formatter, "a part of the label may be out of sight"),
            Self::Illegible => write!(formatter, "too blurred, small or worn to read"),
            Self::Script => write!(formatter, "in a script that barlens does not read"),
            Self::NoLabel => write!(formatter, "no label is in sight on the spine"),
        }
    }
}
