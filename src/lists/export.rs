//! A list in the shapes that other programs import.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use super::lookup::{Title, Titles};
use super::spreadsheet::{Workbook, write_csv};
use super::store::StoredScan;
use super::text::{counted, escape};
use super::{Answer, Item, Items, PictureSource, Spot, bundle};
use crate::meaning::Meaning;

/// A shape of export.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Bare values in scan order, for Koha, Evergreen and Destiny
    List,
    /// Distinct ISBN-13s, for Calibre, Zotero and LibraryThing
    Isbn,
    /// Values under the header Barcode, for Alma
    Alma,
    /// CSV of title, author and ISBN, for Goodreads
    Goodreads,
    /// CSV of ISBN and copies, for Libib
    Libib,
    /// Every field, for spreadsheets
    Csv,
    /// Every field, for scripts
    Json,
    /// JSON with the pictures of the shelves, for a colleague to merge
    Zip,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::List | Self::Isbn | Self::Alma => "txt",
            Self::Goodreads | Self::Libib | Self::Csv => "csv",
            Self::Json => "json",
            Self::Zip => "zip",
        }
    }

    fn header(self, scans: &[StoredScan]) -> Vec<&'static str> {
        match self {
            Self::List | Self::Isbn => Vec::new(),
            Self::Alma => vec!["Barcode"],
            Self::Goodreads => vec!["Title", "Author", "ISBN"],
            Self::Libib => vec!["ean_isbn13", "copies"],
            Self::Csv | Self::Json | Self::Zip => {
                let of_walk: &[_] = if has_spots(scans) { &["row", "position", "answer"] } else { &[] };
                [&Record::HEADER, of_walk, has_notes(scans).then_some("note").as_slice()].concat()
            }
        }
    }

    /// The scans that this format has no place for, such as `2 scans with no ISBN`.
    pub fn leaves_out(self, scans: &[StoredScan]) -> Option<String> {
        let (count, lack) = match self {
            Self::Goodreads => {
                let items = Items::of(scans, &Titles::new());
                (items.iter().filter(|item| !is_named(item)).map(Item::copies).sum(), "ISBN or title")
            }
            Self::Isbn | Self::Libib => {
                (scans.iter().filter(|scan| scan.code.isbn13().is_none()).count(), "ISBN")
            }
            Self::List | Self::Alma => {
                (scans.iter().filter(|scan| scan.code.is_label()).count(), "barcode, from spine labels")
            }
            Self::Csv | Self::Json | Self::Zip => return None,
        };
        (count > 0).then(|| format!("{} with no {lack}", counted(count, "scan")))
    }
}

/// Writes the scans, with such titles as are known.
fn write(out: &mut dyn Write, format: Format, scans: &[StoredScan], titles: &Titles) -> io::Result<()> {
    match format {
        Format::List => values(out, scans),
        Format::Alma => writeln!(out, "Barcode").and_then(|()| values(out, scans)),
        Format::Isbn => rows(format, scans, &Items::of(scans, titles), titles)
            .try_for_each(|row| writeln!(out, "{}", row[0])),
        Format::Goodreads | Format::Libib | Format::Csv => {
            write_csv(out, &format.header(scans), rows(format, scans, &Items::of(scans, titles), titles))
        }
        Format::Json | Format::Zip => {
            let items = Items::of(scans, titles);
            serde_json::to_writer(&mut *out, &records(scans, &items, titles).collect::<Vec<_>>())?;
            writeln!(out)
        }
    }
}

/// Writes what a file of this name should hold: a workbook under `.xlsx`, and otherwise text.
pub fn write_as(
    name: &Path,
    out: &mut dyn Write,
    format: Format,
    scans: &[StoredScan],
    titles: &Titles,
    pictures: PictureSource,
) -> io::Result<()> {
    if format == Format::Zip {
        let mut json = Vec::new();
        write(&mut json, Format::Json, scans, titles)?;
        return bundle::write(out, &json, scans, pictures);
    }
    if !name.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx")) {
        return write(out, format, scans, titles);
    }
    let mut workbook = Workbook::default();
    workbook.add_texts(
        "Scans",
        &format.header(scans),
        rows(format, scans, &Items::of(scans, titles), titles),
    )?;
    workbook.write(out)
}

/// The cells under `Format::header`.
fn rows<'a>(
    format: Format,
    scans: &'a [StoredScan],
    items: &'a Items,
    titles: &'a Titles,
) -> Box<dyn Iterator<Item = Vec<String>> + 'a> {
    let books = items.iter().filter_map(|item| Some((item.isbn.clone()?, item.copies())));
    match format {
        Format::List | Format::Alma => Box::new(barcodes(scans).map(|scan| vec![scan.code.text.clone()])),
        Format::Isbn => Box::new(books.map(|(isbn, _)| vec![isbn])),
        Format::Goodreads => Box::new(items.iter().filter(|item| is_named(item)).map(|item| {
            let author = item.code.record(titles).and_then(|record| record.authors.into_iter().next());
            vec![item.title.clone(), author.unwrap_or_default(), item.isbn.clone().unwrap_or_default()]
        })),
        Format::Libib => Box::new(books.map(|(isbn, copies)| vec![isbn, copies.to_string()])),
        Format::Csv | Format::Json | Format::Zip => {
            let (has_spots, has_notes) = (has_spots(scans), has_notes(scans));
            Box::new(records(scans, items, titles).map(move |record| {
                let spot = record.spot.map(|spot| [spot.row, spot.position].map(|it| it.to_string()));
                let answer = record.answer.map_or("", Answer::name).to_owned();
                let of_walk = has_spots.then(|| spot.unwrap_or_default().into_iter().chain([answer]));
                let note = has_notes.then(|| record.note.to_owned());
                record.cells().into_iter().chain(of_walk.into_iter().flatten()).chain(note).collect()
            }))
        }
    }
}

fn is_named(item: &Item) -> bool {
    item.isbn.is_some() || !item.title.is_empty()
}

fn has_notes(scans: &[StoredScan]) -> bool {
    scans.iter().any(|scan| !scan.code.details.note.is_empty())
}

/// The scans of a walk are not in shelf order, and some replace others. So an inventory needs their spots.
fn has_spots(scans: &[StoredScan]) -> bool {
    scans.iter().any(|scan| scan.code.spot.is_some() || scan.code.answer.is_some())
}

/// A library system takes every line for a barcode, so it gets no call numbers.
fn barcodes(scans: &[StoredScan]) -> impl Iterator<Item = &StoredScan> {
    scans.iter().filter(|scan| !scan.code.is_label() && !scan.code.is_done())
}

fn values(out: &mut dyn Write, scans: &[StoredScan]) -> io::Result<()> {
    barcodes(scans)
        .try_for_each(|scan| writeln!(out, "{}", escape(&scan.code.text, |c| matches!(c, '\n' | '\r'))))
}

/// Every field of a scan. The names are a contract.
#[derive(Serialize)]
struct Record<'a> {
    text: &'a str,
    symbology: Option<&'static str>,
    addon: Option<&'a str>,
    guards: Option<&'a str>,
    repaired: bool,
    scanned_at: &'a str,
    /// Of this item in the whole list.
    copies: usize,
    meaning: Meaning,
    book: Option<Title>,
    /// Also that of a book whose value is its name, and which has no record.
    #[serde(skip)]
    title: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    note: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    spot: Option<Spot>,
    #[serde(skip_serializing_if = "Option::is_none")]
    answer: Option<Answer>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    likeliest: &'a [String],
}

fn records<'a>(
    scans: &'a [StoredScan],
    items: &'a Items,
    titles: &'a Titles,
) -> impl Iterator<Item = Record<'a>> {
    scans.iter().filter_map(move |StoredScan { code, scanned_at, .. }| {
        let item = items.with(&code.identity())?;
        Some(Record {
            text: &code.text,
            symbology: code.symbology_name(),
            addon: code.addon.as_deref(),
            guards: code.guards.as_deref(),
            repaired: code.repaired,
            scanned_at,
            copies: item.copies(),
            meaning: code.meaning(),
            book: item.code.record(titles),
            title: &item.title,
            note: &item.code.details.note,
            spot: code.spot,
            answer: code.answer,
            likeliest: &code.likeliest,
        })
    })
}

impl Record<'_> {
    #[rustfmt::skip]
    const HEADER: [&'static str; 20] = [
        "text", "symbology", "addon", "guards", "repaired", "scanned_at", "copies",
        "kind", "meaning", "isbn13", "isbn10", "price",
        "title", "authors", "publishers", "published", "pages", "lc", "dewey", "cover",
    ];

    fn cells(self) -> [String; 20] {
        let cell = |text: Option<&str>| text.unwrap_or_default().to_owned();
        let (kind, meaning) = (self.meaning.kind(), self.meaning.to_string());
        let (isbn13, isbn10, price) = match self.meaning {
            Meaning::Isbn { isbn13, isbn10, price, .. } => (isbn13, isbn10, price.map(|p| p.to_string())),
            _ => Default::default(),
        };
        let book = self.book.unwrap_or_default();
        [
            self.text.to_owned(),
            cell(self.symbology),
            cell(self.addon),
            cell(self.guards),
            self.repaired.to_string(),
            self.scanned_at.to_owned(),
            self.copies.to_string(),
            kind,
            meaning,
            isbn13,
            isbn10.unwrap_or_default(),
            price.unwrap_or_default(),
            self.title.to_owned(),
            book.authors.join("; "),
            book.publishers.join("; "),
            book.published.unwrap_or_default(),
            book.pages.map(|pages| pages.to_string()).unwrap_or_default(),
            book.lc.unwrap_or_default(),
            book.dewey.unwrap_or_default(),
            book.cover.unwrap_or_default(),
        ]
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::lists::Code;

    const MIXED: [&str; 4] = ["9780306406157 52495", "31111000000016", "080442957X", "0306406152"];

    fn export(format: Format, texts: &[&str]) -> String {
        let scan = |text: &&str| StoredScan {
            id: 0,
            code: Code::typed(text),
            scanned_at: "2026-12-01T09:00:00Z".into(),
        };
        let title =
            Title { title: "Tides, Mostly".into(), authors: vec!["=Author".into()], ..Title::default() };
        let titles = Titles::from([("9780306406157".to_owned(), title)]);
        let mut out = Vec::new();
        write(&mut out, format, &texts.iter().map(scan).collect::<Vec<_>>(), &titles).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn library_formats_are_bare_values_in_scan_order() {
        let values = "9780306406157\n31111000000016\n080442957X\n0306406152\n";
        assert_eq!(export(Format::List, &MIXED), values);
        assert_eq!(export(Format::Alma, &MIXED), format!("Barcode\n{values}"));
        assert_eq!(export(Format::List, &["two\nlines"]), "two\\nlines\n");
    }

    #[test]
    fn book_formats_hold_each_isbn_once() {
        assert_eq!(export(Format::Isbn, &MIXED), "9780306406157\n9780804429573\n");
        assert_eq!(export(Format::Libib, &MIXED), "ean_isbn13,copies\n9780306406157,2\n9780804429573,1\n");
        assert_eq!(
            export(Format::Goodreads, &MIXED),
            "Title,Author,ISBN\n\"Tides, Mostly\",'=Author,9780306406157\n,,9780804429573\n"
        );
    }

    #[test]
    fn csv_and_json_hold_every_field() {
        let csv = export(Format::Csv, &MIXED);
        let row: HashMap<String, String> =
            csv::Reader::from_reader(csv.as_bytes()).deserialize().next().unwrap().unwrap();
        let cells = ["text", "addon", "copies", "kind", "isbn10", "price", "title"].map(|name| &row[name]);
        assert_eq!(
            cells,
            ["9780306406157", "52495", "2", "isbn", "0306406152", "USD 24.95", "Tides, Mostly"]
        );

        let json: serde_json::Value = serde_json::from_str(&export(Format::Json, &MIXED)).unwrap();
        assert_eq!(json[0]["book"]["title"], "Tides, Mostly");
        assert_eq!(json[1]["meaning"]["kind"], "library-item");
    }

    #[test]
    fn no_cell_starts_a_formula() {
        let texts = ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx"];
        let csv = export(Format::Csv, &texts);
        let cells: Vec<_> = csv::Reader::from_reader(csv.as_bytes())
            .records()
            .map(|row| row.unwrap()[0].to_owned())
            .collect();
        assert_eq!(cells, texts.map(|text| format!("'{text}")));
    }
}
