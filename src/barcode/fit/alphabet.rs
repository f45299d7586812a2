//! The bar patterns that may stand in one position of a code, drawn on a grid of two samples per module.

use std::sync::LazyLock;

use crate::imaging::signal::{add_scaled, least};
use crate::symbology::{addon, codabar, code39, code93, code128, ean, itf};

/// Samples per module in the symbologies whose elements are whole modules, and about that in the others.
pub const PER_MODULE: usize = 2;
/// Samples by which a drawn pattern may reach past each side of its position.
pub const OVERHANG: usize = 3;

/// The samples of a bar that are drawn at once.
pub const VECTOR: usize = 16;

/// The elements of the two-width symbologies.
const NARROW: u8 = 1;
const WIDE: u8 = 2;
const GAP: u8 = 3;

/// What the printer chose, or did by accident.
#[derive(Clone, Copy, Debug)]
pub struct Printing {
    /// How many samples too wide every bar is.
    pub spread: f32,
    /// A wide element, and the gap between characters, in narrow elements.
    pub ratio: f32,
    pub gap: f32,
}

impl Printing {
    /// Between the ratios of 2 and 3 that the standards allow.
    pub const USUAL: Self = Self { spread: 0.0, ratio: 2.3, gap: 1.0 };

    fn width(&self, element: u8) -> f32 {
        match element {
            NARROW => 1.0,
            WIDE => self.ratio,
            _ => self.gap,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AlphabetId {
    EanGuard,
    EanLeft,
    /// The last digit of the left half, with the centre guard.
    EanMiddle,
    EanRight,
    UpcEStop,
    AddonStart,
    /// A digit with the separator after it.
    AddonDigit,
    Code128,
    Code128Stop,
    Code93,
    Code93Stop,
    Code39,
    CodabarStart,
    Codabar,
    CodabarStop,
    ItfStart,
    Itf,
    ItfStop,
}

/// How a pattern's elements become samples.
#[derive(Clone, Copy)]
enum Scale {
    Modules,
    /// Narrow and wide, stretched to fill the position.
    Fill,
    /// Narrow and wide, as large as in this other set, against the far or the near side of the position.
    Before(AlphabetId),
    After(AlphabetId),
}

pub struct Alphabet {
    /// Element widths, by index in the symbology's table.
    pub patterns: Vec<Vec<u8>>,
    /// The width of the position.
    pub samples: usize,
    starts_dark: bool,
    scale: Scale,
}

fn modular<'a>(patterns: impl IntoIterator<Item = &'a [u8]>, tail: &[u8], starts_dark: bool) -> Alphabet {
    let patterns: Vec<_> = patterns.into_iter().map(|pattern| [pattern, tail].concat()).collect();
    let samples = PER_MODULE * usize::from(patterns[0].iter().sum::<u8>());
    Alphabet { patterns, samples, starts_dark, scale: Scale::Modules }
}

fn two_width(masks: &[u16], elements: usize, gap: bool, samples: usize, scale: Scale) -> Alphabet {
    let pattern = |&mask: &u16| {
        let elements = (0..elements).rev().map(|bit| if mask >> bit & 1 == 1 { WIDE } else { NARROW });
        elements.chain(gap.then_some(GAP)).collect()
    };
    Alphabet { patterns: masks.iter().map(pattern).collect(), samples, starts_dark: true, scale }
}

/// In the order of [`AlphabetId`].
static ALPHABETS: LazyLock<[Alphabet; 18]> = LazyLock::new(|| {
    fn rows<const N: usize>(table: &[[u8; N]]) -> impl Iterator<Item = &[u8]> {
        table.iter().map(|row| &row[..])
    }
    let (code128, code128_stop) = code128::PATTERNS.split_at(code128::STOP.into());
    let codabar_data = &codabar::PATTERNS[..codabar::FIRST_GUARD.into()];
    [
        modular(rows(&[[1; 3]]), &[], true),
        modular(rows(&ean::PATTERNS), &[], false),
        modular(rows(&ean::PATTERNS), &[1; 5], false),
        modular(rows(&ean::DIGITS), &[], true),
        modular(rows(&[[1; 6]]), &[], false),
        modular(rows(&[addon::START]), &[], true),
        modular(rows(&ean::PATTERNS), &addon::SEPARATOR, false),
        modular(rows(code128), &[], true),
        modular(rows(code128_stop), &[code128::LAST_BAR], true),
        modular(rows(&code93::PATTERNS), &[], true),
        modular(rows(&code93::PATTERNS), &[1], true),
        two_width(&code39::PATTERNS, code39::ELEMENTS, true, 28, Scale::Fill),
        two_width(&codabar::PATTERNS, codabar::ELEMENTS, true, 26, Scale::Before(AlphabetId::Codabar)),
        two_width(codabar_data, codabar::ELEMENTS, true, 22, Scale::Fill),
        two_width(&codabar::PATTERNS, codabar::ELEMENTS, false, 24, Scale::After(AlphabetId::Codabar)),
        two_width(&[0b0000], 4, false, 10, Scale::Before(AlphabetId::Itf)),
        two_width(&itf::PAIRS, 10, false, 32, Scale::Fill),
        two_width(&[0b100], 3, false, 10, Scale::After(AlphabetId::Itf)),
    ]
});

impl AlphabetId {
    pub fn alphabet(self) -> &'static Alphabet {
        &ALPHABETS[self as usize]
    }
}

impl Alphabet {
    /// Where each bar of a pattern begins and ends, in samples from the start of its position.
    pub fn bars(&self, codeword: usize, printing: Printing) -> impl Iterator<Item = (f32, f32)> {
        let pattern = &self.patterns[codeword];
        let length = |pattern: &[u8]| pattern.iter().map(|&element| printing.width(element)).sum::<f32>();
        let unit_of = |set: AlphabetId| set.alphabet().samples as f32 / length(&set.alphabet().patterns[0]);
        let (unit, mut at) = match self.scale {
            Scale::Modules => (PER_MODULE as f32, 0.0),
            Scale::Fill => (self.samples as f32 / length(pattern), 0.0),
            Scale::Before(set) => (unit_of(set), self.samples as f32 - unit_of(set) * length(pattern)),
            Scale::After(set) => (unit_of(set), 0.0),
        };
        let whole_modules = matches!(self.scale, Scale::Modules);
        let elements = pattern.iter().map(move |&element| {
            let start = at;
            at += unit * if whole_modules { f32::from(element) } else { printing.width(element) };
            (start - 0.5 * printing.spread, at + 0.5 * printing.spread)
        });
        elements.skip(usize::from(!self.starts_dark)).step_by(2)
    }

    /// Adds a pattern's ink to `out`, in which its position starts at sample `start`. Edges are softened over
    /// two samples, so that one between two samples is drawn as exactly as any other.
    #[inline(always)]
    pub fn draw(&self, codeword: usize, printing: Printing, start: usize, out: &mut [f32]) {
        let covered = |distance: f32| {
            let distance = least(-least(-distance, 1.0), 1.0);
            0.5 + distance - 0.5 * distance * distance.abs()
        };
        for (from, to) in self.bars(codeword, printing) {
            let (from, to) = (from + start as f32 - 0.5, to + start as f32 - 0.5);
            let (first, last) = (from as usize, (to as usize + 2).min(out.len()));
            let ink = |i: i32| covered(i as f32 - from) - covered(i as f32 - to);
            // Nearly every bar fits one vector, and has no ink in the rest of it.
            match out.get_mut(first..first + VECTOR).filter(|_| last <= first + VECTOR) {
                Some(out) => {
                    add_scaled(out, &std::array::from_fn::<_, VECTOR, _>(|i| ink((first + i) as i32)), 1.0)
                }
                None => (first..last).for_each(|i| out[i] += ink(i as i32)),
            }
        }
    }
}
