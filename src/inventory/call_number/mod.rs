//! Call numbers in shelf order. Each scheme has a file, which turns a call number into a sort key:
//! bytes that compare as the books stand.

mod book_number;
mod clc;
mod detect;
mod dewey;
mod key;
mod lc;
mod nlm;
mod numbering;
mod rvk;
mod sudoc;
#[cfg(test)]
mod tests;
mod token;
mod udc;
mod words;

use detect::share;
use key::{KeyWriter, Series};
pub use numbering::{is_volume, starts_with_caption, volume_numbers, without_copy};
use token::tokens;

use crate::lists::text::unaccented;

/// In call numbers: enough to tell a location's scheme.
const SAMPLE: usize = 2000;

/// How books are ordered on the shelf. Stored by name: a name may be added, but never changed.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
pub enum Scheme {
    /// Chosen for each location from its call numbers
    #[default]
    Auto,
    /// Library of Congress
    Lc,
    /// Dewey Decimal Classification
    Dewey,
    /// National Library of Medicine
    Nlm,
    /// Superintendent of Documents
    Sudoc,
    /// Universal Decimal Classification
    Udc,
    /// Chinese Library Classification
    Clc,
    /// Regensburger Verbundklassifikation
    Rvk,
    /// Words by the alphabet, and numbers by value
    Words,
    /// The system's own sort key, or else the order of the rows
    List,
    /// The order is not checked
    None,
}

impl Scheme {
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "automatic",
            Self::Lc => "Library of Congress",
            Self::Dewey => "Dewey",
            Self::Nlm => "NLM",
            Self::Sudoc => "SuDoc",
            Self::Udc => "UDC",
            Self::Clc => "CLC",
            Self::Rvk => "RVK",
            Self::Words => "words and numbers",
            Self::List => "as in the shelf list",
            Self::None => "not checked",
        }
    }
}

/// Whether the text has a class and a book number, which prices, dates and record numbers do not.
pub fn is_call_number(text: &str) -> bool {
    let tokens = tokens(text);
    sudoc::has_stem(text) || clc::has_book_number(text) || lc::has_cutter(&tokens) || dewey::has_mark(&tokens)
}

/// The order of one run of shelves: its scheme, and what its call numbers showed about each other.
#[derive(Debug)]
pub struct Collation {
    scheme: Scheme,
    /// A detected scheme is only that of most books, so one with a clear other shape keeps its own rules.
    is_detected: bool,
    series: Series,
}

impl Collation {
    /// The order of these books, each a call number and a volume, and their keys.
    pub fn of(asked: Scheme, books: &[(&str, &str)]) -> (Self, Keys) {
        let is_detected = matches!(asked, Scheme::Auto | Scheme::List | Scheme::None);
        let detect = || {
            let spread = books.iter().step_by(books.len() / SAMPLE + 1);
            detect::scheme(spread.map(|book| book.0).filter(|text| !text.is_empty()))
        };
        let scheme = if is_detected { detect() } else { asked };
        let mut collation = Self { scheme, is_detected, series: Series::default() };
        // A key can depend on a series that a later book reveals. The second round knows the series, and the
        // third those inside them.
        let mut rounds = 1..3;
        loop {
            let (mut keys, mut writer) = (Keys::default(), KeyWriter::new(&collation.series));
            for (call_number, volume) in books {
                collation.write(&mut writer, call_number, volume);
                keys.push(writer.bytes());
            }
            let revealed = writer.into_revealed();
            if revealed.is_empty() || rounds.next().is_none() {
                return (collation, keys);
            }
            collation.series.extend(revealed);
        }
    }

    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The sort key of any call number, listed or not. It is empty when there is nothing to sort by.
    pub fn key(&self, call_number: &str, volume: &str) -> Vec<u8> {
        let mut writer = KeyWriter::new(&self.series);
        self.write(&mut writer, call_number, volume);
        writer.bytes().to_vec()
    }

    /// What the keys of all call numbers that begin with this text begin with.
    pub fn prefix(&self, text: &str) -> Vec<u8> {
        let mut key = self.key(text, "");
        key.pop_if(|last| self.scheme == Scheme::Udc && *last == udc::END);
        key
    }

    fn write(&self, key: &mut KeyWriter, call_number: &str, volume: &str) {
        key.clear();
        let text = unaccented(call_number);
        match self.scheme {
            Scheme::Udc => udc::write(key, &text),
            Scheme::Clc => clc::write(key, &text),
            Scheme::Rvk => rvk::write(key, &text),
            Scheme::Sudoc => sudoc::write(key, &text),
            _ if self.is_detected && sudoc::has_stem(&text) => sudoc::write(key, &text),
            Scheme::Lc => lc::write(key, &text),
            Scheme::Nlm => nlm::write(key, &text),
            Scheme::Words if !self.is_detected => words::write(key, &text),
            _ => dewey::write(key, &text),
        }
        if !volume.is_empty() && !key.bytes().is_empty() {
            book_number::write_volume(key, &tokens(&unaccented(volume)));
        }
    }
}

/// Many keys in one buffer, since sorting a large list mostly waits for memory.
#[derive(Default)]
pub struct Keys {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Keys {
    pub fn push(&mut self, key: &[u8]) {
        self.bytes.extend(key);
        self.ends.push(self.bytes.len());
    }

    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// The keys' indices in shelf order. Equal keys stay in the order in which they came.
    pub fn sorted(&self) -> Vec<usize> {
        // Most comparisons end within the first bytes, so those are held beside the index.
        let head =
            |key: &[u8]| u128::from_be_bytes(std::array::from_fn(|i| key.get(i).copied().unwrap_or(0)));
        let mut order: Vec<_> = (0..self.ends.len()).map(|index| (head(self.get(index)), index)).collect();
        order.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0).then_with(|| (self.get(a.1), a.1).cmp(&(self.get(b.1), b.1)))
        });
        order.into_iter().map(|(_, index)| index).collect()
    }
}
