//! Why a code was not read, and what the user can do about it.

use std::fmt;

use crate::symbology::{Reject, Symbology};

/// In modules: the blur up to which most codes of books, and of other kinds, are read in a fair picture.
const BLUR_LIMITS: (f32, f32) = (1.5, 1.0);
/// In pixels: below this even a sharp picture hardly holds the narrow bars.
const SMALLEST_MODULE: f32 = 1.2;

/// Why a code gave no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// It is out of focus, or moving.
    Blurred,
    /// Its bars are too narrow for the picture's pixels.
    Small,
    /// There is too little light.
    Dark,
    /// A reflection washes out some of its bars.
    Glare,
    /// Something lies over a part of it.
    Covered,
    /// A part of it is outside the picture.
    Cut,
    /// It is in plain view, but fails its check, or is badly printed, creased or bent.
    Misprint,
    /// It would be read as this symbology, which the options leave out.
    FormatOff(Symbology),
    /// Nothing looks like a barcode. The program says this of a whole picture.
    #[doc(hidden)]
    NoCode,
}

impl Cause {
    /// As in `report.json`, such as `format-off`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Blurred => "blurred",
            Self::Small => "small",
            Self::Dark => "dark",
            Self::Glare => "glare",
            Self::Covered => "covered",
            Self::Cut => "cut",
            Self::Misprint => "misprint",
            Self::FormatOff(_) => "format-off",
            Self::NoCode => "no-code",
        }
    }
}

/// A cause with what was measured. Tones are grey levels, blur is in modules, and a module is in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "app"), expect(dead_code, reason = "only the inspector gives some of these"))]
pub enum Diagnosis {
    Blurred {
        blur: f32,
        is_moving: bool,
    },
    /// So blurred that no bars were located. The width of its sharpest edge is in pixels.
    BlurredPicture {
        edge: f32,
    },
    Small {
        module: f32,
    },
    Dark {
        paper: f32,
    },
    /// So dark that no bars were located.
    DarkPicture {
        brightest: f32,
    },
    Glare {
        ink: f32,
        washed_ink: f32,
    },
    Covered {
        bars: usize,
    },
    Cut {
        bars: usize,
    },
    Misprint {
        failed_check: Option<Reject>,
        bars: usize,
    },
    FormatOff(Symbology),
    /// The symbology is on, but a length or a check that the user has asked for refuses the value.
    RuledOut(Symbology),
    /// A classic method misses what `auto` reads.
    OtherMethod(Symbology),
    NoCode,
}

impl Diagnosis {
    pub fn cause(self) -> Cause {
        match self {
            Self::Blurred { .. } | Self::BlurredPicture { .. } => Cause::Blurred,
            Self::Small { .. } => Cause::Small,
            Self::Dark { .. } | Self::DarkPicture { .. } => Cause::Dark,
            Self::Glare { .. } => Cause::Glare,
            Self::Covered { .. } => Cause::Covered,
            Self::Cut { .. } => Cause::Cut,
            Self::Misprint { .. } => Cause::Misprint,
            Self::FormatOff(symbology) | Self::RuledOut(symbology) | Self::OtherMethod(symbology) => {
                Cause::FormatOff(symbology)
            }
            Self::NoCode => Cause::NoCode,
        }
    }

    /// The end of the sentence, which the window shows alone as its hint.
    pub fn advice(self) -> String {
        match self {
            Self::Blurred { is_moving: true, .. } => "Hold still",
            Self::Blurred { .. } | Self::BlurredPicture { .. } => "Move back",
            Self::Small { .. } => "Come closer",
            Self::Dark { .. } | Self::DarkPicture { .. } => "Add more light",
            Self::Glare { .. } => "Tilt away from the glare",
            Self::Covered { .. } => "Uncover the barcode",
            Self::Cut { .. } => "Show the whole barcode",
            Self::Misprint { failed_check: Some(_), .. } => "Type the number of this misprinted code",
            Self::Misprint { .. } => "Flatten the label",
            Self::FormatOff(symbology) => return format!("Turn on {symbology} among the formats"),
            Self::RuledOut(_) => "Loosen those limits",
            Self::OtherMethod(_) => "Choose the method auto",
            Self::NoCode => "Show a barcode, a little larger and in good light",
        }
        .into()
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (book, other) = BLUR_LIMITS;
        match *self {
            Self::Blurred { blur, .. } if blur > other => {
                write!(
                    f,
                    "Blurred by about {blur:.1} modules; a book's code reads up to about {book}, and others up to {other}"
                )
            }
            Self::Blurred { blur, .. } => {
                write!(f, "Blurred by about {blur:.1} modules, which is too much at this size and contrast")
            }
            Self::BlurredPicture { edge } => {
                write!(f, "Too blurred to find bars: even the sharpest edge is {edge:.0} pixels wide")
            }
            Self::Small { module } if module < SMALLEST_MODULE => {
                write!(
                    f,
                    "Too small: the narrow bars are about {module:.1} pixels wide, and need {SMALLEST_MODULE}"
                )
            }
            Self::Small { module } => {
                write!(f, "Too small for this camera: the narrow bars are about {module:.1} pixels wide")
            }
            Self::Dark { paper } => {
                write!(f, "Too dark: the paper has a grey level of only {paper:.0} out of 255")
            }
            Self::DarkPicture { brightest } => {
                write!(
                    f,
                    "Too dark to find bars: the picture reaches a grey level of only {brightest:.0} out of 255"
                )
            }
            Self::Glare { ink, washed_ink } => {
                write!(
                    f,
                    "Glare washes out some bars: their grey level rises from {ink:.0} to {washed_ink:.0}"
                )
            }
            Self::Covered { bars } => write!(f, "Partly covered: {bars} bars show, and the rest is hidden"),
            Self::Cut { bars } => write!(f, "Cut by the picture's edge after {bars} bars"),
            Self::Misprint { failed_check: Some(reason), .. } => write!(f, "Misprinted: its {reason}"),
            Self::Misprint { bars, .. } => {
                write!(f, "Badly printed, creased or bent: its {bars} bars are in view, but fit no value")
            }
            Self::FormatOff(symbology) => write!(f, "This code would read as {symbology}, which is off"),
            Self::RuledOut(symbology) => {
                write!(f, "This code would read as {symbology}, without the chosen lengths and checks")
            }
            Self::OtherMethod(symbology) => {
                write!(f, "This method misses a code that would read as {symbology}")
            }
            Self::NoCode => write!(f, "Nothing here looks like a barcode"),
        }?;
        write!(f, ". {}.", self.advice())
    }
}
