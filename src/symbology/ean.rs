//! EAN-13, UPC-A, EAN-8 and UPC-E: digits of four elements in seven modules, between guards.
//!
//! A digit has two patterns, one the reverse of the other. Table indices 0 to 9 are the L patterns
//! (in the right half, where they start with a bar, called R), and 10 to 19 the G patterns.

pub use super::addon::decode_addon;
#[cfg(feature = "internals")]
pub use super::addon::encode_addon;
use super::modular::{self, MAX_SPREAD, Measured, Table};
use super::symbol::{Caption, RunCursor, alike};
use super::{DECIMAL, EncodeError, Formats, Reject, Rules, Symbology, Value, indices_in, text_in};

/// The element widths of each digit's L or R pattern.
pub const DIGITS: [[u8; 4]; 10] =
    modular::patterns([3211, 2221, 2122, 1411, 1132, 1231, 1114, 1312, 1213, 3112]);
/// [`DIGITS`], and then their reverses: the G patterns.
pub const PATTERNS: [[u8; 4]; 20] = {
    let mut patterns = [[0; 4]; 20];
    let mut digit = 0;
    while digit < 10 {
        let [a, b, c, d] = DIGITS[digit];
        (patterns[digit], patterns[digit + 10]) = ([a, b, c, d], [d, c, b, a]);
        digit += 1;
    }
    patterns
};
static TABLE: Table<4, 20> = Table::new(&PATTERNS);
/// By EAN-13's first digit, the parities of the left six: the first highest, and 1 for G.
const EAN13_PARITIES: [u8; 10] =
    [0b000000, 0b001011, 0b001101, 0b001110, 0b010011, 0b011001, 0b011100, 0b010101, 0b010110, 0b011010];
/// By check digit, the parities of UPC-E in number system 0. Number system 1 has their complements.
const UPCE_PARITIES: [u8; 10] =
    [0b111000, 0b110100, 0b110010, 0b110001, 0b101100, 0b100110, 0b100011, 0b101010, 0b101001, 0b100101];
const ALL_SIX: u8 = 0b111111;
pub const MODULES: u8 = 7;
const SIDE_GUARD: usize = 3;
const CENTRE_GUARD: usize = 5;

/// In modules. The standard asks for 7 to 11, but cover designers crop to far less.
const MIN_QUIET: f32 = 3.0;
/// In modules. EAN-8 and UPC-E can be seen in part of an EAN-13, whose spaces are up to 4 wide.
const MIN_SHORT_QUIET: f32 = 4.8;
/// In modules. Two patterns are at least 1 apart.
const MAX_ERROR: f32 = 0.85;
/// In modules: how far a guard's bar and space together may be from 2. Blur pushes them towards their
/// wider neighbours.
const GUARD_TOLERANCE: f32 = 0.85;

/// Which of its two patterns a digit has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// Also R, in the right half.
    L,
    G,
}

/// How many digits stand before and after the centre guard, and the runs in the last guard.
struct Halves {
    left: usize,
    right: usize,
    last_guard: usize,
    min_quiet: f32,
}

const EAN13: Halves = Halves { left: 6, right: 6, last_guard: SIDE_GUARD, min_quiet: MIN_QUIET };
const EAN8: Halves = Halves { left: 4, right: 4, last_guard: SIDE_GUARD, min_quiet: MIN_SHORT_QUIET };
const UPCE: Halves = Halves { left: 6, right: 0, last_guard: 6, min_quiet: MIN_SHORT_QUIET };

pub(super) fn read_ean13(cursor: &mut RunCursor, rules: &Rules) -> Result<Value, Reject> {
    read(cursor, &EAN13, rules)
}

pub(super) fn read_ean8(cursor: &mut RunCursor, rules: &Rules) -> Result<Value, Reject> {
    read(cursor, &EAN8, rules)
}

pub(super) fn read_upce(cursor: &mut RunCursor, rules: &Rules) -> Result<Value, Reject> {
    read(cursor, &UPCE, rules)
}

fn read(cursor: &mut RunCursor, halves: &Halves, rules: &Rules) -> Result<Value, Reject> {
    let (guard, first) = cursor.peek::<{ SIDE_GUARD + 4 }>()?.split_at(SIDE_GUARD);
    let module = first.iter().sum::<f32>() / f32::from(MODULES);
    if !is_guard(guard, module) {
        return Err(Reject::NoStart);
    }
    cursor.open(SIDE_GUARD, module, halves.min_quiet)?;
    let right_start = SIDE_GUARD + 4 * halves.left + if halves.right > 0 { CENTRE_GUARD } else { 0 };
    let runs = cursor.rest();
    let runs = runs.get(..right_start + 4 * halves.right + halves.last_guard).ok_or(Reject::TooFewBars)?;
    let left = runs[SIDE_GUARD..][..4 * halves.left].as_chunks().0;
    let right = runs[right_start..][..4 * halves.right].as_chunks().0;
    if !left.windows(2).all(|pair| alike(pair[0].iter().sum(), pair[1].iter().sum())) {
        return Err(Reject::NoStart);
    }
    let spread = ink_spread((guard[0] + guard[2]) / 2.0 - guard[1], module, left, right);

    cursor.skip(SIDE_GUARD);
    for _ in left {
        take_digit(cursor, -spread)?;
    }
    if !right.is_empty() {
        skip_guard(cursor, CENTRE_GUARD, "centre")?;
    }
    for _ in right {
        take_digit(cursor, spread)?;
    }
    skip_guard(cursor, halves.last_guard, "right")?;
    cursor.close(halves.min_quiet)?;
    interpret(&cursor.indices, rules)
}

/// Whether all the runs are one module wide, measured from edge to like edge.
pub(super) fn is_guard(runs: &[f32], module: f32) -> bool {
    runs.windows(2).all(|pair| (pair[0] + pair[1] - 2.0 * module).abs() < GUARD_TOLERANCE * module)
}

fn skip_guard(cursor: &mut RunCursor, count: usize, name: &'static str) -> Result<(), Reject> {
    let guard = cursor.rest().get(..count).filter(|runs| is_guard(runs, cursor.module()));
    guard.map(|_| cursor.skip(count)).ok_or(Reject::BadGuard(name))
}

/// How many modules wider than they should be the bars are. It is measured on the first guard, whose
/// bars exceed its space by `guard_excess`, and on the digits that can be told by their edges alone.
pub(super) fn ink_spread(guard_excess: f32, module: f32, left: &[[f32; 4]], right: &[[f32; 4]]) -> f32 {
    let (mut sum, mut count) = (guard_excess / module / 2.0, 1.0);
    for (runs, sign) in left.iter().map(|runs| (runs, -1.0)).chain(right.iter().map(|runs| (runs, 1.0))) {
        let measured = Measured::new(runs, MODULES);
        let index = TABLE.nearest_by_edges(&measured);
        if !matches!(index % 10, 1 | 2 | 7 | 8) {
            sum += sign * TABLE.spread(&measured, index);
            count += 1.0;
        }
    }
    (sum / count).clamp(-MAX_SPREAD, MAX_SPREAD)
}

/// `spread` is that of the digit's first element.
pub(super) fn take_digit(cursor: &mut RunCursor, spread: f32) -> Result<(), Reject> {
    let found = TABLE.nearest(&Measured::new(cursor.peek()?, MODULES), spread, MAX_ERROR);
    let found = found.ok_or(cursor.unknown())?;
    cursor.take(4, found, Caption::Byte(b'0' + found.index % 10))
}

/// The mod 10 check digit that follows these digits.
pub fn check_digit(digits: &[u8]) -> u8 {
    let sum: usize =
        digits.iter().rev().zip([3, 1].iter().cycle()).map(|(&d, weight)| usize::from(d) * weight).sum();
    ((10 - sum % 10) % 10) as u8
}

/// Whether a text is digits that end in their mod 10 check digit, as every GTIN does.
pub fn has_check_digit(text: &str) -> bool {
    let digits = indices_in(DECIMAL, text).unwrap_or_default();
    digits.split_last().is_some_and(|(&last, body)| check_digit(body) == last)
}

/// Whether it is the second EAN-13 of a Japanese book, for its subject and price. Older books have 191.
pub fn is_price_code(text: &str) -> bool {
    text.len() == 13 && matches!(text.get(..3), Some("191" | "192")) && has_check_digit(text)
}

/// The check digit of UPC-E, which is that of the UPC-A with its zeros put back.
pub fn upce_check_digit(system: u8, [a, b, c, d, e, last]: [u8; 6]) -> u8 {
    check_digit(&match last {
        0..=2 => [system, a, b, last, 0, 0, 0, 0, c, d, e],
        3 => [system, a, b, c, 0, 0, 0, 0, 0, d, e],
        4 => [system, a, b, c, d, 0, 0, 0, 0, 0, e],
        _ => [system, a, b, c, d, e, 0, 0, 0, 0, last],
    })
}

/// The digits of table indices, and their parities as bits: the first highest, and 1 for G.
pub(super) fn split(indices: &[u8]) -> Result<(Vec<u8>, u16), Reject> {
    if let Some(index) = indices.iter().position(|&index| usize::from(index) >= PATTERNS.len()) {
        return Err(Reject::UnknownCharacter { index });
    }
    let parities = indices.iter().fold(0, |bits, &index| bits << 1 | u16::from(index / 10));
    Ok((indices.iter().map(|index| index % 10).collect(), parities))
}

/// The value of these indices into [`PATTERNS`]: 12 for EAN-13 and UPC-A, 8 for EAN-8, 6 for UPC-E.
pub fn interpret(indices: &[u8], rules: &Rules) -> Result<Value, Reject> {
    let (mut digits, parities) = split(indices)?;
    let find =
        |table: &[u8; 10], bits: u16| table.iter().position(|&row| u16::from(row) == bits).map(|i| i as u8);
    let (symbology, expected) = match *digits {
        [a, b, c, d, e, f] => {
            let system = u8::from(parities >> 5 == 0);
            let check = find(&UPCE_PARITIES, parities ^ u16::from(system * ALL_SIX)).ok_or(Reject::Parity)?;
            digits = vec![system, a, b, c, d, e, f, check];
            (Symbology::UpcE, upce_check_digit(system, [a, b, c, d, e, f]))
        }
        _ if digits.len() == 8 && parities == 0 => (Symbology::Ean8, check_digit(&digits[..7])),
        _ if digits.len() == 12 && parities & u16::from(ALL_SIX) == 0 => {
            let first = find(&EAN13_PARITIES, parities >> 6).ok_or(Reject::Parity)?;
            let is_upca = first == 0 && rules.formats.contains(Symbology::UpcA);
            if !is_upca {
                digits.insert(0, first);
            }
            (
                if is_upca { Symbology::UpcA } else { Symbology::Ean13 },
                check_digit(&digits[..digits.len() - 1]),
            )
        }
        _ => return Err(Reject::Parity),
    };
    match digits[digits.len() - 1] {
        found if found == expected => rules.admit(symbology, text_in(DECIMAL, &digits)?),
        found => Err(Reject::check_digit(found, expected)),
    }
}

/// Solves the one unreadable digit of 12, 8 or 6 from the check digit and the parity pattern, if exactly
/// one digit fits. `parities` may stop after the left half; that of the missing digit is ignored.
pub fn repair(digits: &[Option<u8>], parities: &[Parity], rules: &Rules) -> Option<Value> {
    let missing = digits.iter().position(Option::is_none)?;
    let index = |(i, digit): (usize, &Option<u8>)| {
        let offset = if parities.get(i) == Some(&Parity::G) { 10 } else { 0 };
        if i == missing { Some(0) } else { digit.filter(|&digit| digit < 10).map(|digit| digit + offset) }
    };
    let mut indices: Vec<u8> = digits.iter().enumerate().map(index).collect::<Option<_>>()?;
    // A second solution spoils the repair even if it is in a format that was not chosen.
    let any = Rules { formats: Formats::LINEAR, ..Rules::default() };
    let mut solutions = (0..PATTERNS.len() as u8).filter(|&candidate| {
        indices[missing] = candidate;
        interpret(&indices, &any).is_ok()
    });
    let (Some(only), None) = (solutions.next(), solutions.next()) else { return None };
    indices[missing] = only;
    interpret(&indices, rules).ok()
}

/// The patterns of digits with these parities: the last lowest, and 1 for G.
pub(super) fn patterns(digits: &[u8], parities: u8) -> impl Iterator<Item = [u8; 4]> {
    let is_g = move |i| parities >> (digits.len() - 1 - i) & 1;
    digits.iter().enumerate().map(move |(i, digit)| PATTERNS[usize::from(digit + 10 * is_g(i))])
}

pub(super) fn encode(symbology: Symbology, text: &str) -> Result<Vec<u8>, EncodeError> {
    let digits = indices_in(DECIMAL, text)?;
    let (halves, drawn, parities) = match (symbology, digits.len()) {
        (Symbology::Ean13, 13) => (EAN13, &digits[1..], EAN13_PARITIES[usize::from(digits[0])]),
        (Symbology::UpcA, 12) => (EAN13, &digits[..], 0),
        (Symbology::Ean8, 8) => (EAN8, &digits[..], 0),
        (Symbology::UpcE, 8) if digits[0] > 1 => {
            return Err(EncodeError::Character(char::from(b'0' + digits[0])));
        }
        (Symbology::UpcE, 8) => {
            (UPCE, &digits[1..7], UPCE_PARITIES[usize::from(digits[7])] ^ (digits[0] * ALL_SIX))
        }
        (_, length) => return Err(EncodeError::Length(length)),
    };
    let (left, right) = drawn.split_at(halves.left);
    let mut widths = vec![1; SIDE_GUARD];
    widths.extend(patterns(left, parities).flatten());
    if !right.is_empty() {
        widths.extend([1; CENTRE_GUARD].into_iter().chain(patterns(right, 0).flatten()));
    }
    widths.resize(widths.len() + halves.last_guard, 1);
    Ok(widths)
}
