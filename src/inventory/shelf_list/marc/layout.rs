//! Which field of a MARC record holds its items, and which subfield holds what. Several systems use one tag in
//! different ways, so the subfields' contents decide.

use std::collections::BTreeSet;

use super::MarcField;
use crate::inventory::call_number::is_call_number;
use crate::inventory::shelf_list::cell::without_subfield_marks;
use crate::inventory::shelf_list::columns::{Cells, is_code, is_label};

pub const CALL_NUMBER: &str = "Call number";
const STATUS: &str = "Status";

/// How a library system describes one item in a field.
pub struct System {
    /// Those under which it is usually found.
    tags: &'static [&'static str],
    pub barcode: char,
    /// The header that the subfields stand under, and their codes.
    pub columns: &'static [(&'static str, &'static str)],
    /// An item has a call number only where it differs from the title's.
    pub inherits_call_number: bool,
}

const fn system(
    tags: &'static [&'static str],
    barcode: char,
    columns: &'static [(&'static str, &'static str)],
) -> System {
    System { tags, barcode, columns, inherits_call_number: false }
}

/// The standard's location field, which Evergreen, Polaris and Destiny write once for each item.
#[rustfmt::skip]
pub const LOCATION: System = system(&["852"], 'p', &[
    (CALL_NUMBER, "khijlm"), ("Location", "c"), ("Current library", "b"), ("Volume", "3v"), (STATUS, "r"), (STATUS, "s"),
]);

/// Of two that fit a file equally well, the first counts.
#[rustfmt::skip]
static SYSTEMS: [System; 8] = [
    // Koha.
    system(&["952"], 'p', &[
        (CALL_NUMBER, "o"), ("Location", "c"), ("Current library", "b"), ("Home library", "a"), ("Due date", "q"),
        ("Volume", "h"), ("Lost", "1"), ("Withdrawn", "0"), ("Not for loan", "7"),
    ]),
    // FOLIO.
    system(&["952"], 'm', &[(CALL_NUMBER, "feg"), ("Location", "d"), ("Current library", "c"), ("Volume", "jkl")]),
    // An item of the holdings standard. Its call number and its permanent location are in an 852.
    system(&["876"], 'p', &[
        (CALL_NUMBER, ""), ("Temporary location", "l"), ("Location", ""), ("Current library", ""), ("Volume", "3"),
        (STATUS, "j"),
    ]),
    LOCATION,
    // Sierra, as it writes records, and as it loads them.
    System {
        inherits_call_number: true,
        ..system(&["945"], 'i', &[(CALL_NUMBER, "fab"), ("Location", "l"), ("Volume", "c"), (STATUS, "s")])
    },
    System {
        inherits_call_number: true,
        ..system(&["949"], 'i', &[(CALL_NUMBER, "ab"), ("Location", "l"), ("Volume", "v"), (STATUS, "s")])
    },
    // Symphony.
    system(&["999", "949"], 'i', &[
        (CALL_NUMBER, "a"), ("Current location", "k"), ("Location", "l"), ("Current library", "m"), ("Volume", "v"),
    ]),
    // UNIMARC.
    system(&["995"], 'f', &[
        (CALL_NUMBER, "k"), ("Location", "e"), ("Current library", "c"), ("Home library", "b"), ("Due date", "n"),
        ("Volume", "l"), ("Lost", "2"), ("Withdrawn", "0"),
    ]),
];

/// How one file describes its items under one tag.
pub struct Layout {
    pub tag: String,
    pub barcode: char,
    pub columns: Vec<(&'static str, String)>,
    pub inherits_call_number: bool,
    /// The subfields that no column reads.
    pub others: Vec<char>,
    /// Its barcodes are libraries' own 14-digit labels.
    has_labels: bool,
    /// Its system's place in `SYSTEMS`, or after them all.
    rank: usize,
}

/// Whether a field could be an item, by itself.
pub fn may_be_item(field: &MarcField) -> bool {
    let has = |test: &dyn Fn(&str) -> bool| field.subfields.iter().any(|(_, text)| test(text.trim()));
    let is_usual =
        |system: &System| system.tags.contains(&&*field.tag) && field.all(system.barcode).any(may_be_barcode);
    SYSTEMS.iter().any(is_usual)
        || (is_local(&field.tag) && (has(&is_label) || (has(&is_code) && has(&holds_call_number))))
}

/// The standard leaves the tags from 900 on to each library. Aleph and Alma also use letters.
fn is_local(tag: &str) -> bool {
    tag >= "900" || tag == "852"
}

/// FOLIO's record numbers have 36 characters.
fn may_be_barcode(text: &str) -> bool {
    text.len() < 36 && text.contains(|c: char| c.is_ascii_digit())
}

fn holds_call_number(text: &str) -> bool {
    is_call_number(&without_subfield_marks(text))
}

/// The layouts of the fields that hold items, the best first. The user may have named the tag.
pub fn choose(sample: &[&MarcField], named: Option<&str>) -> Vec<Layout> {
    let found = sample.iter().filter(|field| may_be_item(field)).map(|field| &*field.tag);
    let tags: BTreeSet<&str> = named.map_or_else(|| found.collect(), |tag| [tag].into());
    let layout = |tag: &str| {
        let fields = Fields(sample.iter().copied().filter(|field| field.tag == tag).collect());
        fields.layout(tag, named.is_some())
    };
    let mut layouts: Vec<Layout> = tags.iter().filter_map(|tag| layout(tag)).collect();
    layouts.sort_by_key(|layout| (!layout.has_labels, layout.rank));
    layouts
}

/// The fields of the sample that have one tag.
struct Fields<'a>(Vec<&'a MarcField>);

impl<'a> Fields<'a> {
    fn cells(&self, code: char) -> Cells<'a> {
        Cells::new(self.0.iter().filter_map(|field| field.all(code).next()).collect(), self.0.len())
    }

    fn codes(&self) -> BTreeSet<char> {
        self.0.iter().flat_map(|field| &field.subfields).map(|(code, _)| *code).collect()
    }

    fn layout(&self, tag: &str, is_named: bool) -> Option<Layout> {
        let fits = SYSTEMS.iter().enumerate().filter_map(|(rank, it)| Some((self.fit(it, tag)?, rank)));
        let best = fits.rev().max_by_key(|(fit, _)| *fit).map(|(_, rank)| rank);
        let labels = self.codes().into_iter().find(|&code| self.cells(code).are_labels());
        let Some(rank) = best else {
            let codes = self.codes().into_iter().find(|&code| self.cells(code).are_codes());
            let usual = SYSTEMS.iter().position(|system| system.tags.contains(&tag)).filter(|_| is_named);
            return match (labels.or(codes), usual) {
                (None, Some(rank)) => Some(self.of_system(tag, rank, SYSTEMS[rank].barcode)),
                (barcode, _) => Some(self.local(tag, barcode.or(is_named.then_some(' '))?)),
            };
        };
        // A system's own number for the item may stand where others have the barcode.
        let own = Some(SYSTEMS[rank].barcode).filter(|&code| self.cells(code).are_labels());
        let barcode = own.or(labels).unwrap_or(SYSTEMS[rank].barcode);
        let reads_labels = SYSTEMS[rank].columns.iter().any(|(_, codes)| codes.contains(barcode));
        let lacks_call_numbers = !SYSTEMS[rank].columns[0].1.chars().any(|code| !self.cells(code).is_empty());
        let is_other_system = barcode != SYSTEMS[rank].barcode && (reads_labels || lacks_call_numbers);
        Some(if is_other_system { self.local(tag, barcode) } else { self.of_system(tag, rank, barcode) })
    }

    /// How many subfields hold what a system puts there, less those that hold something else.
    fn fit(&self, system: &System, tag: &str) -> Option<i32> {
        let (barcodes, is_usual) = (self.cells(system.barcode), system.tags.contains(&tag));
        let call_numbers = self.0.iter().map(|field| field.joined(system.columns[0].1));
        let has_call_numbers = 2 * call_numbers.filter(|it| holds_call_number(it)).count() > self.0.len();
        let is_possible = match is_usual {
            true => barcodes.distinct().into_iter().any(may_be_barcode),
            false => system.tags[0] >= "900" && barcodes.are_codes() && has_call_numbers,
        };
        let column_fit = |(header, codes): &(&str, &str)| {
            let filled = codes.chars().map(|code| self.cells(code)).find(|cells| !cells.is_empty());
            filled.map_or(0, |cells| match *header {
                STATUS if !cells.may_be_statuses() => -1,
                _ if cells.are_labels() => -1,
                _ => 1,
            })
        };
        let columns: i32 = system.columns.iter().map(column_fit).sum();
        let signs = [is_usual, has_call_numbers, barcodes.are_codes(), barcodes.are_labels()];
        is_possible.then_some(columns + 2 * signs.map(i32::from).iter().sum::<i32>())
    }

    fn of_system(&self, tag: &str, rank: usize, barcode: char) -> Layout {
        let system = &SYSTEMS[rank];
        let is_true = |(header, codes): &&(&str, &str)| {
            *header != STATUS || codes.chars().all(|code| self.cells(code).may_be_statuses())
        };
        let columns =
            system.columns.iter().filter(is_true).map(|(header, codes)| (*header, codes.to_string()));
        self.with_columns(tag, barcode, columns.collect(), system.inherits_call_number, rank)
    }

    /// A library's own field. The table finds a status among the other subfields, as in any file.
    fn local(&self, tag: &str, barcode: char) -> Layout {
        let holds_them = |&code: &char| {
            let cells = self.cells(code);
            cells.is_mostly_filled() && cells.mostly(holds_call_number)
        };
        let call_number = self.codes().into_iter().find(holds_them).map(String::from).unwrap_or_default();
        self.with_columns(tag, barcode, vec![(CALL_NUMBER, call_number)], true, SYSTEMS.len())
    }

    fn with_columns(
        &self,
        tag: &str,
        barcode: char,
        columns: Vec<(&'static str, String)>,
        inherits_call_number: bool,
        rank: usize,
    ) -> Layout {
        let is_read = |code: char| code == barcode || columns.iter().any(|(_, codes)| codes.contains(code));
        let others = self.codes().into_iter().filter(|&code| !is_read(code)).collect();
        let has_labels = self.cells(barcode).are_labels();
        Layout { tag: tag.to_owned(), barcode, columns, inherits_call_number, others, has_labels, rank }
    }
}
