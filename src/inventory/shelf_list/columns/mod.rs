//! Which column is taken for what, from the user's choice, the headers and the cells.

mod content;
pub mod header;
mod role;

pub use content::{Cells, is_code, is_label};
pub use role::Sense;
pub use role::{Role, Tier};

use super::Row;
use super::error::{ShelfError, Warnings};
use super::options::{Field, ShelfOptions};
use super::wording::Wording;
use crate::lists::text::excerpt;

/// A column that is read.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// From 0.
    pub index: usize,
    pub role: Role,
    pub tier: Tier,
    /// Its header says nothing that is known.
    is_guessed: bool,
}

/// The columns of a file, and those that each field is read from.
#[derive(Debug, Default)]
pub struct Columns {
    /// Empty when the file has no header.
    headers: Vec<String>,
    width: usize,
    chosen: [Vec<Column>; Field::ALL.len()],
    /// The system's own key for the shelf order.
    pub(super) sort_key: Option<usize>,
    /// Says of each row whether its temporary columns apply.
    pub(super) is_temporary: Option<usize>,
    /// Every column whose header names a kind of place.
    pub(super) places: Vec<usize>,
}

impl Columns {
    /// `sample` is the first rows of items. `codes` is the column of barcodes, if no header names one.
    pub(super) fn choose(
        header: Option<&Row>,
        codes: Option<usize>,
        sample: &[Row],
        options: &ShelfOptions,
        warnings: &mut Warnings,
    ) -> Result<Self, ShelfError> {
        let headers = header.map(|row| row.cells.clone()).unwrap_or_default();
        let width = sample.iter().map(|row| row.cells.len()).fold(headers.len(), usize::max);
        let mut senses: Vec<_> = headers.iter().map(|header| Sense::of(header)).collect();
        senses.resize(width, None);
        let mut chooser =
            Chooser { columns: Self { headers, width, ..Self::default() }, senses, sample, warnings };
        let shown = header.or(sample.first());
        for field in Field::ALL.into_iter().filter(|&field| !options.is_off(field)) {
            chooser.columns.chosen[field as usize] = match (options.column(field), codes) {
                (Some(name), _) => vec![chooser.as_told(field, name, options.number(field), shown)?],
                (None, Some(index)) if field == Field::Barcode => {
                    vec![Column { is_guessed: width > 1, ..Column::new(index, Sense::plain(Role::Barcode)) }]
                }
                (None, _) => chooser.by_headers(field, shown.map_or(0, |row| row.number))?,
            };
        }
        for field in [Field::CallNumber, Field::Status] {
            if options.column(field).is_none() && !chooser.columns.has(field) {
                chooser.columns.chosen[field as usize] = Vec::from_iter(chooser.by_cells(field));
            }
        }
        let first = |role| chooser.with_roles(&[role]).first().map(|column| column.index);
        let (sort_key, is_temporary) = (first(Role::SortKey), first(Role::IsTemporary));
        let places = chooser.with_roles(&[Role::Location, Role::Collection, Role::Branch]);
        let places = places.iter().map(|column| column.index).collect();
        Ok(Self { sort_key, is_temporary, places, ..chooser.columns })
    }

    pub(super) fn of(&self, field: Field) -> &[Column] {
        &self.chosen[field as usize]
    }

    pub fn has(&self, field: Field) -> bool {
        !self.of(field).is_empty()
    }

    pub(super) fn headers(&self) -> &[String] {
        &self.headers
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// A column's header, or else its number.
    pub fn name(&self, index: usize) -> String {
        match self.headers.get(index).filter(|header| !header.is_empty()) {
            Some(header) => excerpt(header),
            None => format!("column {}", index + 1),
        }
    }

    /// What to put in `ShelfOptions` to choose a column. A header outlasts a change in the columns' order.
    pub fn choice(&self, index: usize) -> String {
        let is_clear =
            |header: &&String| named(&self.headers, header) == [index] && header.parse::<usize>().is_err();
        self.headers.get(index).filter(is_clear).cloned().unwrap_or_else(|| (index + 1).to_string())
    }

    /// The columns that a field is read from, in words.
    pub fn describe(&self, field: Field) -> Option<String> {
        let mut text = String::new();
        for (place, column) in self.of(field).iter().enumerate() {
            let is_joined = matches!(field, Field::Status | Field::Volume)
                || matches!(column.role, Role::Prefix | Role::Cutter | Role::Suffix);
            text += if place == 0 {
                ""
            } else if is_joined {
                " + "
            } else {
                ", else "
            };
            text += &self.name(column.index);
            text += if column.is_guessed { " (by its cells)" } else { "" };
        }
        self.has(field).then_some(text)
    }
}

impl Column {
    fn new(index: usize, sense: Sense) -> Self {
        Self { index, role: sense.role, tier: sense.tier, is_guessed: false }
    }
}

/// The columns with this header. A column from MARC also goes by its subfield, such as `952$p`.
fn named(headers: &[String], name: &str) -> Vec<usize> {
    let wanted = Wording::of(name);
    let fits = |header: &str| {
        let is_subfield = name.contains('$') && header.ends_with(&format!("({name})"));
        !header.is_empty() && (is_subfield || Wording::of(header).letters() == wanted.letters())
    };
    (0..headers.len()).filter(|&index| fits(&headers[index])).collect()
}

struct Chooser<'a> {
    columns: Columns,
    /// One for each column.
    senses: Vec<Option<Sense>>,
    sample: &'a [Row],
    warnings: &'a mut Warnings,
}

impl Chooser<'_> {
    fn as_told(
        &self,
        field: Field,
        name: &str,
        number: Option<usize>,
        shown: Option<&Row>,
    ) -> Result<Column, ShelfError> {
        let found = match number {
            Some(index) => Vec::from_iter((index < self.columns.width).then_some(index)),
            None => named(&self.columns.headers, name),
        };
        let (row, cells) = shown.map(|row| (row.number, row.excerpt())).unwrap_or_default();
        match found[..] {
            [] => Err(ShelfError::NoSuchColumn { name: name.into(), row, cells }),
            [index] => {
                // The header still tells how to read the cells, as with yes and no under "Lost".
                let keeps_role = |role: &Role| {
                    role.field() == Some(field) && matches!(field, Field::Status | Field::Barcode)
                };
                let role = self.senses[index].map(|sense| sense.role).filter(keeps_role);
                Ok(Column::new(index, Sense::plain(role.unwrap_or(Role::plain(field)))))
            }
            [first, ..] => Err(ShelfError::TwoColumns { row, name: self.columns.name(first), field, cells }),
        }
    }

    fn by_headers(&mut self, field: Field, row: usize) -> Result<Vec<Column>, ShelfError> {
        use Role::*;
        let columns = match field {
            Field::Barcode => self.barcodes(),
            Field::CallNumber => self.call_numbers(),
            Field::Title => Vec::from_iter(self.best(&self.with_roles(&[Title]))),
            Field::Location => self.locations(),
            Field::Branch => self.one_of_each_tier(Branch),
            Field::Due => self.with_roles(&[Due, OnLoan]),
            Field::Status => self.with_field(field, |role, cells| role != Available || cells.are_yes_or_no()),
            Field::Volume => {
                self.with_field(field, |role, cells| role != Description || cells.may_be_volumes())
            }
            Field::Copies => Vec::from_iter(self.best(&self.with_roles(&[Copies]))),
        };
        // The cells of several statuses or volumes are read together, so a repeated header is no doubt there.
        if let Some(first) = columns.first().filter(|_| !matches!(field, Field::Status | Field::Volume)) {
            let name = self.columns.headers.get(first.index).map_or("", String::as_str);
            if named(&self.columns.headers, name).len() > 1 && (field as usize) <= Field::Due as usize {
                return Err(ShelfError::TwoColumns {
                    row,
                    name: name.into(),
                    field,
                    cells: self.columns.headers.clone(),
                });
            }
            columns.iter().for_each(|column| self.warn_of_rival(field, column, &columns));
        }
        Ok(columns)
    }

    /// An ISBN would not match a library's label, so it stands in only where most items have no label.
    fn barcodes(&self) -> Vec<Column> {
        let candidates = self.with_roles(&[Role::Barcode, Role::ItemId, Role::Isbn, Role::OtherNumber]);
        let Some(best) = self.best(&candidates) else { return Vec::new() };
        if best.role != Role::Barcode
            && !self.cells(best.index).are_labels()
            && let Some(index) = (0..self.columns.width).find(|&index| self.cells(index).are_labels())
        {
            return vec![Column { is_guessed: true, ..Column::new(index, Sense::plain(Role::Barcode)) }];
        }
        // A column that is empty in the first rows may be filled further down.
        let own =
            candidates.first().filter(|first| first.role == Role::Barcode && best.role != Role::Barcode);
        let mut columns: Vec<_> = own.into_iter().copied().chain([best]).collect();
        if best.role == Role::Isbn || !self.cells(best.index).is_mostly_filled() {
            columns.extend(
                candidates.iter().filter(|other| other.role == Role::Isbn && other.index != best.index),
            );
        }
        columns
    }

    fn call_numbers(&self) -> Vec<Column> {
        let mut columns = self.with_roles(&[Role::CallNumber]);
        if columns.is_empty() {
            columns.extend(self.best(&self.with_roles(&[Role::Class])));
        }
        if !columns.is_empty() {
            let parts = [Role::Prefix, Role::Cutter, Role::Suffix];
            columns.extend(parts.iter().filter_map(|&part| self.best(&self.with_roles(&[part]))));
        }
        columns
    }

    /// Some systems shelve by collection, and give only the exceptions a location.
    fn locations(&self) -> Vec<Column> {
        let mut columns = self.one_of_each_tier(Role::Location);
        if !columns.iter().any(|column| self.cells(column.index).is_mostly_filled()) {
            let collection = self.best(&self.with_roles(&[Role::Collection]));
            columns.extend(collection.filter(|column| !self.cells(column.index).is_empty()));
        }
        columns
    }

    fn one_of_each_tier(&self, role: Role) -> Vec<Column> {
        let mut columns = self.with_roles(&[role]);
        columns.retain(|column| !self.cells(column.index).are_yes_or_no() || column.tier == Tier::Plain);
        columns.chunk_by(|a, b| a.tier == b.tier).filter_map(|tier| self.best(tier)).collect()
    }

    /// The one column with no known header whose cells look like the field's.
    fn by_cells(&mut self, field: Field) -> Option<Column> {
        let is_free = |index: usize| {
            self.senses[index].is_none()
                && !self.columns.chosen.iter().flatten().any(|column| column.index == index)
        };
        let looks_so = |cells: Cells| {
            if field == Field::Status { cells.are_statuses() } else { cells.are_call_numbers() }
        };
        let found: Vec<_> =
            (0..self.columns.width).filter(|&index| is_free(index) && looks_so(self.cells(index))).collect();
        match found[..] {
            [] => None,
            [index] => {
                Some(Column { is_guessed: true, ..Column::new(index, Sense::plain(Role::plain(field))) })
            }
            [first, second, ..] => {
                let [first, second] = [first, second].map(|index| self.columns.name(index));
                let (name, flag) = (field.name(), field.flag());
                self.warnings.add(|| {
                    format!("both {first:?} and {second:?} could hold the {name}, so neither is read. Choose with {flag}")
                });
                None
            }
        }
    }

    /// A rival has a header as good as the chosen one, and other cells in the same rows.
    fn warn_of_rival(&mut self, field: Field, column: &Column, chosen: &[Column]) {
        let is_passed_over = |other: &Column| {
            let place = |index| chosen.iter().position(|it| it.index == index).unwrap_or(usize::MAX);
            place(other.index) > place(column.index)
        };
        let differs = |other: &Column| {
            self.sample
                .iter()
                .any(|row| row.cell(column.index).zip(row.cell(other.index)).is_some_and(|(a, b)| a != b))
        };
        let is_code = |other: &Column| self.senses[other.index].is_some_and(|sense| sense.is_code);
        let rival = self.with_roles(&[column.role]).into_iter().find(|other| {
            other.tier == column.tier && is_passed_over(other) && !is_code(other) && differs(other)
        });
        if let Some(rival) =
            rival.filter(|_| !matches!(column.role, Role::Isbn | Role::Title | Role::OtherNumber))
        {
            let [taken, rival] = [column, &rival].map(|column| self.columns.name(column.index));
            let (name, flag) = (field.name(), field.flag());
            self.warnings.add(|| {
                format!(
                    "{taken:?} was taken for the {name}, but {rival:?} could be it too. Choose with {flag}"
                )
            });
        }
    }

    /// The best first.
    fn with_roles(&self, roles: &[Role]) -> Vec<Column> {
        self.ranked(|sense, _| roles.contains(&sense.role))
    }

    fn with_field(&self, field: Field, fits: impl Fn(Role, Cells) -> bool) -> Vec<Column> {
        self.ranked(|sense, index| sense.role.field() == Some(field) && fits(sense.role, self.cells(index)))
    }

    fn ranked(&self, wanted: impl Fn(Sense, usize) -> bool) -> Vec<Column> {
        let known = self.senses.iter().zip(0..).filter_map(|(sense, index)| Some(((*sense)?, index)));
        let mut found: Vec<_> = known.filter(|&(sense, index)| wanted(sense, index)).collect();
        found.sort_unstable();
        found.into_iter().map(|(sense, index)| Column::new(index, sense)).collect()
    }

    /// The first that is not empty, or else the first.
    fn best(&self, columns: &[Column]) -> Option<Column> {
        columns.iter().find(|column| !self.cells(column.index).is_empty()).or(columns.first()).copied()
    }

    fn cells(&self, index: usize) -> Cells<'_> {
        Cells::of(self.sample, index)
    }
}
