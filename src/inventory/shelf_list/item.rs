//! From a row's cells to an item.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::columns::{Cells, Column, Columns, Role, Tier};
use super::error::{ShelfError, Warnings};
use super::options::Field;
use super::state::State;
use super::{Row, cell};
use crate::inventory::call_number::is_volume;
use crate::lists::text::{excerpt, fold};
use crate::meaning::is_library_number;

/// More copies than this in one row are a year, a price or a slip.
pub const MAX_COPIES: u16 = 1000;
/// A column with more kinds of cell than this holds free text, and its meanings are not remembered.
const MOST_STATUSES: usize = 1000;

/// An item of a shelf list. A field that its row lacks is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    pub barcode: Box<str>,
    pub call_number: Box<str>,
    pub volume: Box<str>,
    pub title: Box<str>,
    pub location: Arc<str>,
    pub branch: Arc<str>,
    pub due: Box<str>,
    pub state: State,
    /// The system's own words for a state other than on the shelf.
    pub system_status: Arc<str>,
    /// As its row has it. A `ShelfList` has one item for each copy.
    pub(super) copies: u16,
    /// In the file, from 1.
    pub row: u32,
}

impl Listed {
    /// The title, or failing that the barcode.
    pub fn name(&self) -> &str {
        if self.title.is_empty() { &self.barcode } else { &self.title }
    }

    /// The call number with the volume, as on the spine.
    pub fn shelf_mark(&self) -> String {
        let is_repeated = self.call_number.ends_with(&*self.volume);
        if is_repeated {
            self.call_number.to_string()
        } else {
            format!("{} {}", self.call_number, self.volume).trim().into()
        }
    }
}

/// Reads the rows of one file.
pub struct ItemReader {
    /// Many rows have the same location or status, and share one copy of its text.
    texts: HashSet<Arc<str>>,
    empty: Arc<str>,
    /// By column and cell: the state, and the words for it.
    statuses: HashMap<usize, HashMap<String, (State, Arc<str>)>>,
    has_in_code: bool,
}

impl ItemReader {
    pub fn new(columns: &Columns, sample: &[Row]) -> Self {
        let has_in_code =
            columns.of(Field::Status).iter().any(|column| Cells::of(sample, column.index).has("i"));
        Self { texts: HashSet::new(), empty: "".into(), statuses: HashMap::new(), has_in_code }
    }

    /// The item and its further barcodes, or `None` with a warning if the row has no barcode.
    pub fn read(
        &mut self,
        row: &Row,
        columns: &Columns,
        warnings: &mut Warnings,
    ) -> Result<Option<(Listed, Vec<String>)>, ShelfError> {
        let Some((barcode, more_barcodes)) = barcodes(row, columns, warnings)? else { return Ok(None) };
        let skips_temporary =
            columns.is_temporary.and_then(|index| cell::yes_or_no(row.cell(index)?)) == Some(false);
        let cells = |field| {
            let applies = move |column: &&Column| !(skips_temporary && column.tier == Tier::Temporary);
            columns
                .of(field)
                .iter()
                .filter(applies)
                .filter_map(|column| Some((column, row.value(column.index)?)))
        };
        let first = |field| cells(field).next().map_or("", |(_, text)| text);

        let mut state = (State::OnShelf, self.empty.clone());
        let mut note = |found: (State, Arc<str>)| {
            if found.0 > state.0 {
                state = found;
            }
        };
        for (column, text) in cells(Field::Status) {
            note(self.status(column, text, row, columns, warnings));
        }
        let mut location = first(Field::Location);
        // Symphony writes CHECKEDOUT or MISSING as the current location, and keeps the shelf in another column.
        if let Some((column, text)) =
            cells(Field::Location).next().filter(|(column, _)| column.tier == Tier::Current)
        {
            let home = cells(Field::Location).nth(1).map_or(text, |(_, home)| home);
            let found = self.status(column, text, row, columns, warnings);
            // "Display" or "Bindery" may also be a real location.
            let is_away = found.0 == State::Away && home != text && !columns.has(Field::Status);
            if is_away || matches!(found.0, State::OnLoan | State::Gone) {
                note(found);
                location = home;
            }
        }
        // It also keeps what has left the library in a home location that says so.
        for (_, text) in cells(Field::Location).filter(|(_, text)| State::is_no_place(text)) {
            note((State::Gone, self.shared(text)));
        }
        let mut due = cells(Field::Due).map(|(_, text)| text).find(|text| cell::is_set(text));
        // Some systems put a status where there is no date.
        let in_words = due.filter(|text| !text.contains(|c: char| c.is_ascii_digit()));
        if let Some((words, state)) = in_words.and_then(|words| Some((words, State::of(words)?))) {
            note((state, self.shared(words)));
            due = None;
        } else if due.is_some() {
            note((State::OnLoan, self.empty.clone()));
        }
        let copies = copies(first(Field::Copies), &barcode, row, warnings);
        if copies == 0 {
            note((State::Away, self.shared("0 copies")));
        }
        let volumes =
            cells(Field::Volume).filter(|(column, text)| column.role != Role::Description || is_volume(text));
        let item = Listed {
            barcode: barcode.into(),
            call_number: call_number(cells(Field::CallNumber)).into(),
            volume: volumes.fold(String::new(), |all, (_, text)| joined(all, text)).into(),
            title: first(Field::Title).into(),
            location: self.shared(location),
            branch: self.shared(first(Field::Branch)),
            due: due.filter(|due| cell::yes_or_no(due).is_none()).unwrap_or_default().into(),
            state: state.0,
            system_status: state.1,
            copies: copies.max(1),
            row: row.number as u32,
        };
        Ok(Some((item, more_barcodes)))
    }

    fn shared(&mut self, text: &str) -> Arc<str> {
        if text.is_empty() {
            return self.empty.clone();
        }
        self.texts.get(text).cloned().unwrap_or_else(|| {
            let text = Arc::<str>::from(text);
            self.texts.insert(text.clone());
            text
        })
    }

    fn status(
        &mut self,
        column: &Column,
        text: &str,
        row: &Row,
        columns: &Columns,
        warnings: &mut Warnings,
    ) -> (State, Arc<str>) {
        if let Some(known) = self.statuses.get(&column.index).and_then(|known| known.get(text)) {
            return known.clone();
        }
        let header = columns.name(column.index);
        let (state, words) = match (column.role, State::of(text)) {
            (Role::Available, _) if cell::yes_or_no(text) == Some(false) => {
                (State::Unavailable, "not available")
            }
            (Role::Available, _) => (State::OnShelf, ""),
            (Role::Flag(_), _) if !cell::is_set(text) => (State::OnShelf, ""),
            (Role::Flag(_), Some(State::OnShelf)) => (State::OnShelf, ""),
            (Role::Flag(state), Some(_)) => (state, text),
            (Role::Flag(state), None) => (
                state,
                header.split(['(', '?']).next().unwrap_or_default().trim_end().trim_end_matches(" status"),
            ),
            (_, Some(state)) => (state, text),
            // Koha's negative numbers are items that have been ordered.
            (Role::NotForLoan, None) if text.parse::<i32>().is_ok_and(|code| code < 0) => {
                (State::Away, "on order")
            }
            (Role::Status, None) => {
                let known = State::of_code(text, self.has_in_code);
                let start = format!("row {} has the status {:?} under {header:?}", row.number, excerpt(text));
                warnings.add(|| match known {
                    Some((_, name)) => format!("{start}. That code was read as {name:?}, its usual meaning"),
                    None => format!("{start}, which is not known. Such items are expected on the shelf"),
                });
                known.unwrap_or_default()
            }
            _ => (State::OnShelf, ""),
        };
        let found = (state, self.shared(words));
        let known = self.statuses.entry(column.index).or_default();
        if known.len() < MOST_STATUSES {
            known.insert(text.to_owned(), found.clone());
        }
        found
    }
}

fn barcodes(
    row: &Row,
    columns: &Columns,
    warnings: &mut Warnings,
) -> Result<Option<(String, Vec<String>)>, ShelfError> {
    let filled =
        |column: &Column| row.cell(column.index).filter(|text| *text != "[]").map(|text| (column.role, text));
    let Some((role, text)) = columns.of(Field::Barcode).iter().find_map(filled) else {
        warnings.add(|| format!("row {} has no barcode, and was left out", row.number));
        return Ok(None);
    };
    if cell::is_total(text) {
        warnings.add(|| format!("row {} was taken for a total, and was left out", row.number));
        return Ok(None);
    }
    let mut codes = cell::codes(text, role == Role::Isbn).into_iter().map(|code| {
        if code.contains(' ') && cell::is_prose(code) {
            warnings
                .add(|| format!("row {} has words where a barcode should be: {}", row.number, excerpt(code)));
        }
        cell::barcode(code).ok_or_else(|| ShelfError::LostDigits { row: row.number, cell: excerpt(code) })
    });
    codes.next().map(|first| Ok((first?, codes.collect::<Result<_, _>>()?))).transpose()
}

/// The first call number that is filled, with those of its parts that it does not hold already.
fn call_number<'a>(mut cells: impl Iterator<Item = (&'a Column, &'a str)>) -> String {
    let Some((_, text)) =
        cells.next().filter(|(column, _)| matches!(column.role, Role::CallNumber | Role::Class))
    else {
        return String::new();
    };
    cells.fold(cell::without_subfield_marks(text), |whole, (column, part)| match column.role {
        Role::Prefix if !fold(&whole).starts_with(&(fold(part) + " ")) => format!("{part} {whole}"),
        Role::Cutter | Role::Suffix => joined(whole, part),
        _ => whole,
    })
}

/// Adds a part, unless its words are there already.
fn joined(whole: String, part: &str) -> String {
    if whole.is_empty() {
        return part.to_owned();
    }
    let is_there = whole.match_indices(part).any(|(at, _)| {
        !whole[..at].ends_with(char::is_alphanumeric)
            && !whole[at + part.len()..].starts_with(char::is_alphanumeric)
    });
    if is_there { whole } else { format!("{whole} {part}") }
}

fn copies(text: &str, barcode: &str, row: &Row, warnings: &mut Warnings) -> u16 {
    // A library's label is on one copy. Beside it, the count is of all copies of the title.
    if text.is_empty() || is_library_number(barcode) {
        return 1;
    }
    let whole = text.split_once(['.', ',']).filter(|(_, zeros)| matches!(*zeros, "0" | "00"));
    whole.map_or(text, |(whole, _)| whole).parse().ok().filter(|&copies| copies <= MAX_COPIES).unwrap_or_else(
        || {
            warnings
                .add(|| format!("row {} has {:?} copies, and was counted as one", row.number, excerpt(text)));
            1
        },
    )
}
