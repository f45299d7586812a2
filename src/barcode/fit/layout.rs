//! A symbology and a length: which alphabet stands in each position of the code.

use std::ops::{Range, RangeInclusive};

use super::alphabet::{Alphabet, AlphabetId, Printing};
use crate::symbology::{
    Formats, Reject, Rules, Symbology, Value, addon, codabar, code39, code93, code128, ean, itf,
};

/// The most positions in a code, guards included. Longer codes have too few pixels per module to blur.
pub const MAX_SLOTS: usize = 40;

/// The pattern chosen for each position.
pub type Codewords = [u8; MAX_SLOTS];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Ean13,
    Ean8,
    UpcE,
    Addon,
    Code128,
    Code93,
    Code39,
    Codabar,
    Itf,
}

impl Family {
    /// The families that stand by themselves, the likeliest first.
    pub const CODES: [Self; 8] = [
        Self::Ean13,
        Self::Code39,
        Self::Codabar,
        Self::Code128,
        Self::UpcE,
        Self::Ean8,
        Self::Code93,
        Self::Itf,
    ];

    pub fn of(symbology: Symbology) -> Option<Self> {
        Self::CODES.into_iter().find(|family| family.symbologies().contains(&symbology))
    }

    pub fn symbologies(self) -> &'static [Symbology] {
        match self {
            Self::Ean13 => &[Symbology::Ean13, Symbology::UpcA],
            Self::Ean8 => &[Symbology::Ean8],
            Self::UpcE => &[Symbology::UpcE],
            Self::Addon => &[],
            Self::Code128 => &[Symbology::Code128],
            Self::Code93 => &[Symbology::Code93],
            Self::Code39 => &[Symbology::Code39],
            Self::Codabar => &[Symbology::Codabar],
            Self::Itf => &[Symbology::Itf],
        }
    }

    /// The numbers of positions between start and stop.
    fn lengths(self) -> RangeInclusive<usize> {
        match self {
            Self::Ean13 => 12..=12,
            Self::Ean8 => 8..=8,
            Self::UpcE => 6..=6,
            Self::Addon => 2..=5,
            Self::Code39 => 1..=MAX_SLOTS - 2,
            Self::Code128 => 2..=MAX_SLOTS - 2,
            Self::Itf => 3..=MAX_SLOTS - 2,
            Self::Code93 | Self::Codabar => 5..=MAX_SLOTS - 2,
        }
    }

    pub fn layouts(self) -> impl Iterator<Item = Layout> {
        let exists = move |&length: &usize| self != Self::Addon || length == 2 || length == 5;
        self.lengths().filter(exists).map(move |length| Layout { family: self, length })
    }

    /// The alphabet of most of its positions.
    pub fn body(self) -> AlphabetId {
        Layout { family: self, length: 12 }.set(1)
    }

    pub fn is_retail(self) -> bool {
        matches!(self, Self::Ean13 | Self::Ean8 | Self::UpcE | Self::Addon)
    }

    /// Whether it has narrow and wide elements, and with that no check of its own.
    pub fn is_two_width(self) -> bool {
        matches!(self, Self::Code39 | Self::Codabar | Self::Itf)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub family: Family,
    /// The positions between start and stop.
    pub length: usize,
}

/// One position in a code.
#[derive(Clone, Debug)]
pub struct Slot {
    pub set: AlphabetId,
    /// The samples that it covers, counted from the start of the first position.
    pub samples: Range<usize>,
    /// The patterns that are allowed here. The alphabet's others are only used as invalid alternatives.
    pub allowed: Range<usize>,
}

impl Layout {
    pub fn slot_count(self) -> usize {
        self.length + if self.family == Family::Addon { 1 } else { 2 }
    }

    fn set(self, index: usize) -> AlphabetId {
        let (first, last) = (index == 0, index + 1 == self.slot_count());
        let pick = |start, body, stop| match (first, last) {
            (true, _) => start,
            (_, true) => stop,
            _ => body,
        };
        match self.family {
            Family::Ean13 | Family::Ean8 => {
                let halves = [AlphabetId::EanLeft, AlphabetId::EanMiddle, AlphabetId::EanRight];
                pick(
                    AlphabetId::EanGuard,
                    halves[(index.cmp(&(self.length / 2)) as i8 + 1) as usize],
                    AlphabetId::EanGuard,
                )
            }
            Family::UpcE => pick(AlphabetId::EanGuard, AlphabetId::EanLeft, AlphabetId::UpcEStop),
            Family::Addon => pick(AlphabetId::AddonStart, AlphabetId::AddonDigit, AlphabetId::EanLeft),
            Family::Code128 => pick(AlphabetId::Code128, AlphabetId::Code128, AlphabetId::Code128Stop),
            Family::Code93 => pick(AlphabetId::Code93, AlphabetId::Code93, AlphabetId::Code93Stop),
            Family::Code39 => AlphabetId::Code39,
            Family::Codabar => pick(AlphabetId::CodabarStart, AlphabetId::Codabar, AlphabetId::CodabarStop),
            Family::Itf => pick(AlphabetId::ItfStart, AlphabetId::Itf, AlphabetId::ItfStop),
        }
    }

    fn allowed(self, index: usize, set: AlphabetId) -> Range<usize> {
        let count = set.alphabet().patterns.len();
        let first_guard = usize::from(match (self.family, set) {
            (Family::Ean8, _) => return 0..count.min(ean::DIGITS.len()),
            (_, AlphabetId::Code128) => code128::START_A,
            (Family::Code93, _) => code93::GUARD,
            (Family::Code39, _) => code39::GUARD,
            (Family::Codabar, _) => codabar::FIRST_GUARD,
            _ => return 0..count,
        });
        if index == 0 || index + 1 == self.slot_count() { first_guard..count } else { 0..first_guard }
    }

    pub fn slots(self) -> impl Iterator<Item = Slot> {
        (0..self.slot_count()).scan(0, move |end, index| {
            let (set, start) = (self.set(index), *end);
            *end += set.alphabet().samples;
            Some(Slot { set, samples: start..*end, allowed: self.allowed(index, set) })
        })
    }

    pub fn samples(self) -> usize {
        self.total(|alphabet| alphabet.samples)
    }

    /// The number of edges that a sharp picture would show.
    pub fn edges(self) -> usize {
        self.total(|alphabet| alphabet.patterns[0].len())
    }

    /// A sum over the positions, of which only the first, the middle and the last can differ from the rest.
    fn total(self, measure: fn(&Alphabet) -> usize) -> usize {
        let odd =
            [0, self.length / 2, self.slot_count() - 1].map(|index| measure(self.set(index).alphabet()));
        odd.iter().sum::<usize>() + (self.slot_count() - odd.len()) * measure(self.family.body().alphabet())
    }

    /// Whether every position holds a pattern that is allowed there.
    pub fn allows(self, codewords: &Codewords) -> bool {
        self.slots().zip(codewords).all(|(slot, &codeword)| slot.allowed.contains(&codeword.into()))
    }

    /// Where the first bar starts and the last one ends, in samples.
    pub fn ends(self, printing: Printing) -> [f32; 2] {
        let last = self.slot_count() - 1;
        let bars = |index: usize| {
            let set = self.set(index);
            set.alphabet().bars(self.allowed(index, set).start, printing)
        };
        let last_start = self.samples() - self.set(last).alphabet().samples;
        [
            bars(0).next().map_or(0.0, |bar| bar.0),
            last_start as f32 + bars(last).last().map_or(0.0, |bar| bar.1),
        ]
    }

    /// What a choice of patterns says, if it passes the symbology's checks. An add-on passes for an EAN-13.
    pub fn interpret(self, codewords: &Codewords, rules: &Rules) -> Result<Value, Reject> {
        let (all, inner) = (&codewords[..self.slot_count()], &codewords[1..=self.length]);
        match self.family {
            Family::Ean13 | Family::Ean8 | Family::UpcE => ean::interpret(inner, rules),
            Family::Addon => addon::interpret_addon(inner).map(|text| Value {
                symbology: Symbology::Ean13,
                text,
                guards: None,
            }),
            Family::Code128 => {
                let mut values = *codewords;
                values[all.len() - 1] = code128::STOP;
                code128::interpret(&values[..all.len()], rules)
            }
            Family::Code93 => code93::interpret(all, rules),
            Family::Code39 => code39::interpret(all, rules),
            Family::Codabar => codabar::interpret(all, rules),
            Family::Itf => itf::interpret(
                &inner.iter().flat_map(|pair| [pair / 10, pair % 10]).collect::<Vec<_>>(),
                rules,
            ),
        }
    }

    /// Whether a sequence passes its checks, even if its symbology or length was not chosen: it may be what is printed.
    pub fn is_valid(self, codewords: &Codewords) -> bool {
        self.interpret(codewords, &Rules { formats: Formats::LINEAR, ..Rules::default() }).is_ok()
    }

    /// What to print under one position; nothing for a guard.
    pub fn label(self, index: usize, codeword: u8) -> String {
        let letter = |alphabet: &[u8]| char::from(alphabet[usize::from(codeword)]).to_string();
        match self.family {
            _ if self.set(index).alphabet().patterns.len() == 1 => String::new(),
            Family::Ean13 | Family::Ean8 | Family::UpcE | Family::Addon => (codeword % 10).to_string(),
            Family::Code128 | Family::Code93 | Family::Itf => format!("{codeword:02}"),
            Family::Code39 => letter(code39::ALPHABET),
            Family::Codabar => letter(codabar::ALPHABET),
        }
    }
}
