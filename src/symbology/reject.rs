//! Why a read was refused, in words that the inspector shows.

/// A refusal.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Reject {
    #[error("too few bars on this line")]
    TooFewBars,
    #[error("no start pattern")]
    NoStart,
    #[error("{0} guard missing")]
    BadGuard(&'static str),
    #[error("no quiet zone beside the bars")]
    NoQuietZone,
    #[error("character {} matches nothing", index + 1)]
    UnknownCharacter { index: usize },
    #[error("check digit is {found}, expected {expected}")]
    CheckDigit { found: char, expected: char },
    #[error("check character is wrong")]
    CheckCharacter,
    #[error("the bars go on past the end of the read")]
    PartOfRegion,
    #[error("too few lines agree")]
    Unconfirmed,
    #[error("lines disagree on the value")]
    Conflict,
    #[error("no blurred barcode fits this profile")]
    PoorFit,
    #[error("another value fits nearly as well (margin {margin:.1})")]
    Ambiguous { margin: f32 },
}
