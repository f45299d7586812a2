//! From MARC records to the rows of a table, one for each item.

use super::MarcField;
use super::layout::{self, CALL_NUMBER, LOCATION, Layout};
use crate::inventory::shelf_list::{Field, Row, ShelfError, ShelfOptions, Table, Warnings, cell};

/// The layouts are chosen from this many records with items.
const SAMPLE_RECORDS: usize = 1000;
/// The fields with the call number of a whole title, the library's own first.
const TITLE_CALL_NUMBERS: [&str; 7] = ["099", "090", "092", "096", "050", "082", "086"];

/// A record that may have items.
struct Record {
    number: usize,
    title: String,
    fields: Vec<MarcField>,
}

impl Record {
    fn tagged<'r>(&'r self, tag: &'r str) -> impl Iterator<Item = &'r MarcField> + Clone {
        self.fields.iter().filter(move |field| field.tag == tag)
    }

    fn text(&self, tag: &str, codes: &str) -> Option<String> {
        self.tagged(tag).map(|field| field.joined(codes)).find(|text| !text.is_empty())
    }
}

/// Takes a file's records one by one. The first ones wait until the layouts are known.
pub struct Holdings<'o> {
    table: Table<'o>,
    sample: Vec<Record>,
    /// The best first. The table has that one's columns.
    layouts: Vec<Layout>,
    /// Further columns, each a tag and subfields.
    extras: Vec<(String, String)>,
    records: usize,
    without_items: Vec<usize>,
    /// The last title and its record's number, for holdings that follow in records of their own.
    title: (String, String),
}

impl<'o> Holdings<'o> {
    pub fn new(options: &'o ShelfOptions, warnings: Warnings) -> Self {
        Self {
            table: Table::new(options, warnings),
            sample: Vec::new(),
            layouts: Vec::new(),
            extras: Vec::new(),
            records: 0,
            without_items: Vec::new(),
            title: Default::default(),
        }
    }

    pub fn warn(&mut self, warning: String) {
        self.table.warnings.add_first(warning);
    }

    pub fn add(&mut self, fields: Vec<MarcField>) -> Result<(), ShelfError> {
        self.records += 1;
        let mut record = Record { number: self.records, title: String::new(), fields };
        if record.text("004", " ").is_none_or(|parent| parent != self.title.1) {
            let title = record.text("245", "abnp").or_else(|| record.text("200", "ae")).unwrap_or_default();
            let title = title.trim_end_matches([' ', '/', ':', ';', ',', '.', '=']);
            self.title = (title.into(), record.text("001", " ").unwrap_or_default());
        }
        record.title = self.title.0.clone();
        if self.table.options().holds_books {
            return self.take_book(record);
        }
        if !self.layouts.is_empty() {
            return self.take(&record);
        }
        let named = self.named(Field::Barcode);
        let may_be_item =
            |it: &MarcField| named.map_or_else(|| layout::may_be_item(it), |(tag, _)| it.tag == tag);
        if record.fields.iter().any(may_be_item) {
            self.sample.push(record);
        } else {
            self.without_items.push(record.number);
        }
        if self.sample.len() == SAMPLE_RECORDS { self.choose_layouts() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<Table<'o>, ShelfError> {
        if self.table.options().holds_books {
            return self.table.finish();
        }
        if self.layouts.is_empty() {
            self.choose_layouts()?;
        }
        if self.layouts.is_empty() {
            return Err(ShelfError::NoMarcItems);
        }
        if let Some(first) = self.without_items.iter().min() {
            let count = self.without_items.len();
            self.warn(format!(
                "no item with a barcode is in {count} of the records, of which the first is record {first}"
            ));
        }
        self.table.finish()
    }

    /// The tag and the subfields, if the user named a column as in `952$8`.
    fn named(&self, field: Field) -> Option<(&'o str, &'o str)> {
        self.table.options().column(field)?.split_once('$').filter(|(tag, _)| tag.len() == 3)
    }

    fn choose_layouts(&mut self) -> Result<(), ShelfError> {
        let sample = std::mem::take(&mut self.sample);
        let fields: Vec<&MarcField> = sample.iter().flat_map(|record| &record.fields).collect();
        self.layouts = layout::choose(&fields, self.named(Field::Barcode).map(|(tag, _)| tag));
        if let Some((first, rest)) = self.layouts.split_first() {
            let named = Field::ALL.iter().filter_map(|&field| self.named(field));
            let mut extras: Vec<(String, String)> = (named.map(|(tag, codes)| (tag.into(), codes.into())))
                .chain(first.others.iter().map(|code| (first.tag.clone(), code.to_string())))
                .chain(rest.iter().map(|other| (other.tag.clone(), other.barcode.to_string())))
                .collect();
            let is_column = |codes: &String| {
                codes.chars().eq([first.barcode]) || first.columns.iter().any(|(_, own)| own == codes)
            };
            extras.retain(|(tag, codes)| *tag != first.tag || !is_column(codes));
            extras.sort_unstable();
            extras.dedup();
            self.table.push(Row::new(0, header(first, &extras)))?;
            self.extras = extras;
        }
        sample.iter().try_for_each(|record| self.take(record))
    }

    /// One row for a title, whatever its items. UNIMARC, which has its title in 200, has other fields.
    fn take_book(&mut self, record: Record) -> Result<(), ShelfError> {
        if record.number == 1 {
            self.table.push(Row::new(0, ["ISBN", "Title", "Author"].map(String::from).into()))?;
        }
        let [isbn, author] = match (record.text("245", "a"), record.text("200", "a")) {
            (Some(_), _) => [record.text("020", "a"), record.text("100", "a")],
            (None, Some(_)) => [record.text("010", "a"), record.text("700", "ab")],
            (None, None) => return Ok(()),
        };
        let author = author.unwrap_or_default().trim_end_matches(',').to_owned();
        self.table.push(Row::new(record.number, vec![isbn.unwrap_or_default(), record.title, author]))
    }

    fn take(&mut self, record: &Record) -> Result<(), ShelfError> {
        let is_named = self.named(Field::Barcode).is_some();
        let has_items = |it: &&Layout| record.tagged(&it.tag).any(|field| is_named || field.has(it.barcode));
        let Some(layout) = self.layouts.iter().find(has_items) else {
            self.without_items.push(record.number);
            return Ok(());
        };
        for (place, item) in record.tagged(&layout.tag).enumerate() {
            let barcodes = item.all(layout.barcode).collect::<Vec<_>>().join(&cell::REPEAT.to_string());
            let mut cells = vec![barcodes, record.title.clone()];
            for (header, codes) in &self.layouts[0].columns {
                let alike = layout.columns.iter().filter(|(own, _)| own == header);
                let own = alike.min_by_key(|(_, own)| own != codes).map(|(_, own)| &**own);
                cells.push(value(header, own, layout, item, record));
            }
            for (tag, codes) in &self.extras {
                let field = record.tagged(tag).nth(place).or(record.tagged(tag).next());
                cells.push(field.map(|field| field.joined(codes)).unwrap_or_default());
            }
            self.table.push(Row::new(record.number, cells))?;
        }
        Ok(())
    }
}

fn header(layout: &Layout, extras: &[(String, String)]) -> Vec<String> {
    let named = |header: &str, codes: &str| match codes.trim() {
        "" => header.to_owned(),
        _ => format!("{header} ({}${codes})", layout.tag),
    };
    let columns = layout.columns.iter().map(|(header, codes)| named(header, codes));
    let extras = extras.iter().map(|(tag, codes)| format!("{tag}${codes}"));
    [named("Barcode", &layout.barcode.to_string()), "Title".into()]
        .into_iter()
        .chain(columns)
        .chain(extras)
        .collect()
}

/// An item's cell under a header. `codes` are the subfields that its layout has for that.
fn value(header: &str, codes: Option<&str>, layout: &Layout, item: &MarcField, record: &Record) -> String {
    let own = match (&*layout.tag, codes) {
        ("852", Some(codes)) => of_location(header, codes, item),
        ("876", Some("")) => {
            let link = |field: &MarcField| {
                let link = field.all('8').chain(field.all('0')).next()?;
                link.split('.').next().map(str::to_owned)
            };
            let mut locations = record.tagged("852");
            let location = locations.clone().find(|field| link(field) == link(item)).or(locations.next());
            let codes =
                LOCATION.columns.iter().find(|(own, _)| *own == header).map_or("", |(_, codes)| codes);
            location.map(|location| of_location(header, codes, location)).unwrap_or_default()
        }
        _ => item.joined(codes.unwrap_or_default()),
    };
    if own.is_empty() && header == CALL_NUMBER && layout.inherits_call_number {
        let of_title = TITLE_CALL_NUMBERS.iter().find_map(|tag| record.tagged(tag).next());
        return of_title.map(|field| field.joined("ab")).unwrap_or_default();
    }
    own
}

/// With no shelving location, an 852's next larger place is the location. Evergreen repeats $b, first for the owner
/// and then for the library that has the item.
fn of_location(header: &str, codes: &str, field: &MarcField) -> String {
    let last = |code| field.all(code).next_back().unwrap_or_default().to_owned();
    match header {
        "Location" => last(if field.has('c') { 'c' } else { 'b' }),
        "Current library" => last(if field.has('c') && field.has('b') { 'b' } else { 'a' }),
        _ => field.joined(codes),
    }
}
