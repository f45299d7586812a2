//! Finding a scanned label in the shelf list. Catalogues often hold a label in a shorter form: without its
//! spaces, leading zeros, prefix or check digit.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use super::item::Listed;
use crate::lists::code::{Code, match_key};
use crate::lists::text::is_digits;
use crate::meaning::isbn::isbn10;
use crate::meaning::{is_library_number, is_luhn};
use crate::symbology::ean::has_check_digit;

/// In characters. A part of a label that is this long does not equal another item's barcode by chance.
const UNMISTAKABLE: usize = 9;
/// Code 39's characters, in the order of their values.
const CODE_39: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%";

/// How a scan fits the shelf list. The number is an item, and of several copies the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    Exact(usize),
    /// The list has it in another form.
    OtherForm(usize),
    /// It is this item's, if the other scans have the same habits.
    Loose(Loose),
    /// It could be this item, but also another one, or none.
    Doubtful(usize),
    None,
}

impl Match {
    pub fn item(self) -> Option<usize> {
        match self {
            Self::Exact(item) | Self::OtherForm(item) | Self::Loose(Loose { item, .. }) => Some(item),
            Self::Doubtful(_) | Self::None => None,
        }
    }
}

/// Something that a scanner sends and the catalogue leaves out, or the other way round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Habit {
    /// A symbology identifier, such as `]C1`.
    Identifier,
    Prefix,
    CheckDigit,
}

impl Habit {
    pub const ALL: [Self; 3] = [Self::Identifier, Self::Prefix, Self::CheckDigit];
}

/// An item whose barcode is a part of a scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loose {
    pub item: usize,
    /// No other label would fit it by chance.
    pub is_unmistakable: bool,
    habits: &'static [Habit],
    has_identifier: bool,
}

impl Loose {
    pub fn needs(&self, habit: Habit) -> bool {
        self.habits.contains(&habit) || (habit == Habit::Identifier && self.has_identifier)
    }
}

#[derive(Debug)]
pub struct Labels {
    by_key: HashMap<Box<str>, u32>,
    /// Made when the first scan has no exact match.
    short: OnceLock<ShortForms>,
}

#[derive(Debug, Default)]
struct ShortForms {
    /// Only for barcodes whose short form is not their key.
    items: HashMap<String, Vec<u32>>,
    shapes: HashSet<(usize, bool)>,
}

impl Labels {
    /// `by_key` has the item for each `match_key`.
    pub fn new(by_key: HashMap<Box<str>, u32>) -> Self {
        Self { by_key, short: OnceLock::new() }
    }

    pub fn find(&self, text: &str, items: &[Listed]) -> Match {
        let key = match_key(text);
        if let Some(&item) = self.by_key.get(&*key) {
            return Match::Exact(item as usize);
        }
        if let Some(rest) = without_identifier(text) {
            return match self.find(rest, items) {
                Match::Exact(item) | Match::OtherForm(item) => {
                    Match::Loose(Loose { item, is_unmistakable: true, habits: &[], has_identifier: true })
                }
                Match::Loose(loose) => Match::Loose(Loose { has_identifier: true, ..loose }),
                other => other,
            };
        }
        let short = self.short.get_or_init(|| self.short_forms(items));
        let with_form = |form: &str| {
            let form = shortened(form);
            let exact = self.by_key.get(&*match_key(&form));
            let mut found: Vec<_> =
                exact.into_iter().chain(short.items.get(&form).into_iter().flatten()).collect();
            found.dedup();
            (found.first().map(|&&item| item as usize), found.len() == 1)
        };
        // Ten digits can be an ISBN by chance, and then the key is not the label.
        let label = if text.trim().len() == 10 && is_digits(text.trim()) { text.trim() } else { &key };
        let isbn10 = Code::typed(text).isbn13().and_then(|isbn| isbn10(&isbn));
        let whole = [label.to_owned()].into_iter().chain(isbn10).map(|form| (form, &[][..]));
        // Where the list has whole labels like this one, a short number is more likely some other item's.
        let lists_such_labels = short.shapes.contains(&shape(label));
        let mut best = Match::None;
        for (form, habits) in whole.chain(parts(label)) {
            let is_unmistakable = shortened(&form).len() >= UNMISTAKABLE;
            let is_safe = habits.is_empty() || !lists_such_labels || is_unmistakable;
            best = match (with_form(&form), best) {
                ((Some(item), true), Match::None) if habits.is_empty() => return Match::OtherForm(item),
                ((Some(item), true), Match::None) if is_safe => {
                    Match::Loose(Loose { item, is_unmistakable, habits, has_identifier: false })
                }
                ((Some(item), _), Match::None) => Match::Doubtful(item),
                ((Some(other), _), Match::Loose(Loose { item, .. })) if other != item && is_safe => {
                    Match::Doubtful(item)
                }
                _ => best,
            };
        }
        best
    }

    fn short_forms(&self, items: &[Listed]) -> ShortForms {
        let mut forms = ShortForms::default();
        let mut last_shape = None;
        let mut add = |barcode: &str, item: u32| {
            if last_shape.replace(shape(barcode)) != Some(shape(barcode)) {
                forms.shapes.insert(shape(barcode));
            }
            let is_short = is_digits(barcode) && !barcode.starts_with('0');
            if !is_short {
                let same = forms.items.entry(shortened(barcode)).or_default();
                same.extend((!same.contains(&item) && same.len() < 100).then_some(item));
            }
        };
        self.by_key.iter().for_each(|(key, &item)| add(key, item));
        for barcode in items.iter().map(|item| &*item.barcode).filter(|barcode| barcode.len() == 10) {
            self.by_key.get(&*match_key(barcode)).into_iter().for_each(|&item| add(barcode, item));
        }
        // The same list must give the same answers on every run.
        forms.items.values_mut().for_each(|same| same.sort_unstable());
        forms
    }
}

/// What follows a symbology identifier of ISO 15424, which hand scanners can be set to send: `]`, a letter and a digit.
pub fn without_identifier(text: &str) -> Option<&str> {
    let rest = text.trim().strip_prefix(']')?.strip_prefix(|c: char| c.is_ascii_alphabetic())?;
    rest.strip_prefix(|c: char| c.is_ascii_alphanumeric())
        .filter(|rest| !rest.is_empty() && !rest.starts_with(']'))
}

/// The length, and whether it starts with a letter.
fn shape(label: &str) -> (usize, bool) {
    (label.len(), label.starts_with(char::is_alphabetic))
}

/// Without spaces, and without the zeros that start its number. This also makes a UPC-A equal to its EAN-13.
fn shortened(label: &str) -> String {
    let label: String = label.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_uppercase).collect();
    let (letters, number) = label.split_at(label.find(|c: char| c.is_ascii_digit()).unwrap_or(label.len()));
    let zeros = number.bytes().take_while(|&byte| byte == b'0').count();
    let keeps_one = zeros > 0 && !number[zeros..].starts_with(|c: char| c.is_ascii_digit());
    format!("{letters}{}", &number[zeros - usize::from(keeps_one)..])
}

/// The label without its check character, its prefix, or both. Also with a check digit that a scanner dropped.
fn parts(label: &str) -> Vec<(String, &'static [Habit])> {
    const CHECK: &[Habit] = &[Habit::CheckDigit];
    const PREFIX: &[Habit] = &[Habit::Prefix];
    const BOTH: &[Habit] = &[Habit::Prefix, Habit::CheckDigit];
    if !label.is_ascii() || label.len() < 4 {
        return Vec::new();
    }
    let body = &label[..label.len() - 1];
    let mut parts = Vec::new();
    let is_checked = (is_digits(label) && (is_luhn(label) || has_check_digit(label))) || has_mod_43(label);
    if is_checked || is_library_number(label) {
        parts.push((body, CHECK));
    }
    if is_library_number(label) && label.starts_with('3') {
        // One digit says that it is an item, and four name the library.
        parts.extend([(&label[1..], PREFIX), (&body[1..], BOTH), (&label[5..], PREFIX), (&body[5..], BOTH)]);
    }
    let number = label.trim_start_matches(|c: char| c.is_ascii_alphabetic() || matches!(c, '-' | ' '));
    if number.len() < label.len() && number.len() >= 4 {
        parts.extend(is_digits(number).then_some((number, PREFIX)));
        let unchecked = &number[..number.len() - 1];
        parts.extend((is_checked && is_digits(unchecked)).then_some((unchecked, BOTH)));
    }
    let completed = (0..10)
        .map(|check| format!("{label}{check}"))
        .filter(|whole| is_library_number(whole) && is_luhn(whole));
    let parts = parts.into_iter().map(|(part, habits)| (part.to_owned(), habits));
    parts.chain(completed.map(|whole| (whole, CHECK))).collect()
}

fn has_mod_43(label: &str) -> bool {
    let values: Option<Vec<_>> = label.chars().map(|c| CODE_39.find(c)).collect();
    values.is_some_and(|values| {
        values.split_last().is_some_and(|(check, body)| body.iter().sum::<usize>() % 43 == *check)
    })
}
