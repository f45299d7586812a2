//! The symbologies by name, and sets of them.

use std::fmt;
use std::str::FromStr;

/// A kind of barcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Symbology {
    Ean13,
    Ean8,
    UpcA,
    UpcE,
    Code39,
    Code93,
    Code128,
    Codabar,
    Itf,
    Telepen,
    Msi,
    Plessey,
    DataBar,
    Qr,
    DataMatrix,
    Aztec,
    Pdf417,
    /// An ISBN that the program read from its printed digits. The scanner never gives one.
    #[doc(hidden)]
    Printed,
}

/// Each symbology with its name in flags and JSON, and its label in plain output.
const NAMES: [(Symbology, &str, &str); 18] = [
    (Symbology::Ean13, "ean13", "EAN-13"),
    (Symbology::Ean8, "ean8", "EAN-8"),
    (Symbology::UpcA, "upca", "UPC-A"),
    (Symbology::UpcE, "upce", "UPC-E"),
    (Symbology::Code39, "code39", "CODE-39"),
    (Symbology::Code93, "code93", "CODE-93"),
    (Symbology::Code128, "code128", "CODE-128"),
    (Symbology::Codabar, "codabar", "Codabar"),
    (Symbology::Itf, "itf", "I2/5"),
    (Symbology::Telepen, "telepen", "Telepen"),
    (Symbology::Msi, "msi", "MSI"),
    (Symbology::Plessey, "plessey", "Plessey"),
    (Symbology::DataBar, "databar", "DataBar"),
    (Symbology::Qr, "qr", "QR-Code"),
    (Symbology::DataMatrix, "datamatrix", "DataMatrix"),
    (Symbology::Aztec, "aztec", "Aztec"),
    (Symbology::Pdf417, "pdf417", "PDF417"),
    (Symbology::Printed, "printed", "Printed"),
];

impl Symbology {
    /// The name used by `--formats` and in JSON, such as `ean13`.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// Those that `--formats` can name.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::with_printed().filter(|&it| it != Self::Printed)
    }

    /// All that a scan can have.
    pub(crate) fn with_printed() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|entry| entry.0)
    }

    #[cfg(feature = "app")]
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Self::with_printed().find(|symbology| symbology.name() == name)
    }

    /// EAN and UPC: of fixed length, and the only ones that carry an add-on.
    pub(crate) fn is_retail(self) -> bool {
        matches!(self, Self::Ean13 | Self::Ean8 | Self::UpcA | Self::UpcE)
    }
}

/// The label that ZBar prints, such as `EAN-13`.
impl fmt::Display for Symbology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize].2)
    }
}

/// A set of symbologies. Parses from a comma-separated list of names and groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Formats(u32);

impl Formats {
    /// What is printed on books: EAN-13 and UPC-A.
    pub const BOOKS: Self = Self::of(&[Symbology::Ean13, Symbology::UpcA]);
    /// What libraries stick on them: Codabar, Code 39, Code 128, ITF and Telepen.
    pub const LIBRARY: Self = Self::of(&[
        Symbology::Codabar,
        Symbology::Code39,
        Symbology::Code128,
        Symbology::Itf,
        Symbology::Telepen,
    ]);
    /// The default: books, library labels, EAN-8, UPC-E and Code 93.
    pub const LINEAR: Self = Self(
        Self::BOOKS.0 | Self::LIBRARY.0 | Self::of(&[Symbology::Ean8, Symbology::UpcE, Symbology::Code93]).0,
    );
    /// Everything but MSI and Plessey, which often give false reads, so they must be named.
    pub const ALL: Self = Self(Self::LINEAR.0 | Self::MATRIX.0);
    pub(crate) const MATRIX: Self = Self::of(&[
        Symbology::DataBar,
        Symbology::Qr,
        Symbology::DataMatrix,
        Symbology::Aztec,
        Symbology::Pdf417,
    ]);
    pub(crate) const GROUPS: [(&str, Self); 4] =
        [("books", Self::BOOKS), ("library", Self::LIBRARY), ("linear", Self::LINEAR), ("all", Self::ALL)];

    /// The set of exactly these symbologies.
    pub const fn of(symbologies: &[Symbology]) -> Self {
        let (mut bits, mut i) = (0, 0);
        while i < symbologies.len() {
            bits |= 1 << symbologies[i] as u32;
            i += 1;
        }
        Self(bits)
    }

    /// Whether the set holds this symbology.
    pub fn contains(self, symbology: Symbology) -> bool {
        self.0 & (1 << symbology as u32) != 0
    }

    pub(crate) fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[cfg(any(feature = "app", feature = "matrix"))]
    pub(crate) fn set(&mut self, symbology: Symbology, on: bool) {
        self.0 = self.0 & !(1 << symbology as u32) | u32::from(on) << symbology as u32;
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Symbology> {
        Symbology::all().filter(move |&symbology| self.contains(symbology))
    }
}

impl Default for Formats {
    fn default() -> Self {
        Self::LINEAR
    }
}

impl fmt::Display for Formats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::GROUPS.iter().find(|group| group.1 == *self) {
            Some((name, _)) => f.pad(name),
            None => f.pad(&self.iter().map(Symbology::name).collect::<Vec<_>>().join(",")),
        }
    }
}

/// A name in a list of formats that is neither a symbology nor a group.
#[derive(Debug, thiserror::Error)]
#[error(
    "unknown format {0:?}; the groups are books, library, linear and all, and the names are {names}",
    names = Symbology::all().map(Symbology::name).collect::<Vec<_>>().join(", ")
)]
pub struct UnknownFormat(String);

impl FromStr for Formats {
    type Err = UnknownFormat;

    fn from_str(list: &str) -> Result<Self, UnknownFormat> {
        list.split(',').try_fold(Self(0), |formats, word| {
            let name = word.trim().to_lowercase().replace(['-', '_'], "");
            let group = Self::GROUPS.iter().find(|group| group.0 == name);
            let more = group
                .map(|group| group.1)
                .or_else(|| Symbology::all().find(|it| it.name() == name).map(|one| Self::of(&[one])))
                .ok_or_else(|| UnknownFormat(word.trim().to_owned()))?;
            Ok(Self(formats.0 | more.0))
        })
    }
}
