//! What release 0.1.0 promised to programs and scripts. Add to these tests, but never loosen one.

use std::collections::{BTreeSet, HashSet};
use std::error::Error;
use std::fmt::Debug;
use std::fs;
use std::process::ExitCode;

use barlens::{
    Barcode, Effort, Formats, GrayImage, Options, Point, Report, Scanner, Symbology, UnknownFormat,
};
use serde_json::{Value, json};

use crate::tools::{Desk, ISBN, Scratch, finish};

const SYMBOLOGIES: [(Symbology, &str, &str); 17] = [
    (Symbology::Ean13, "ean13", "EAN-13"),
    (Symbology::Ean8, "ean8", "EAN-8"),
    (Symbology::UpcA, "upca", "UPC-A"),
    (Symbology::UpcE, "upce", "UPC-E"),
    (Symbology::Code39, "code39", "CODE-39"),
    (Symbology::Code93, "code93", "CODE-93"),
    (Symbology::Code128, "code128", "CODE-128"),
    (Symbology::Codabar, "codabar", "Codabar"),
    (Symbology::Itf, "itf", "I2/5"),
    (Symbology::Telepen, "telepen", "Telepen"),
    (Symbology::Msi, "msi", "MSI"),
    (Symbology::Plessey, "plessey", "Plessey"),
    (Symbology::DataBar, "databar", "DataBar"),
    (Symbology::Qr, "qr", "QR-Code"),
    (Symbology::DataMatrix, "datamatrix", "DataMatrix"),
    (Symbology::Aztec, "aztec", "Aztec"),
    (Symbology::Pdf417, "pdf417", "PDF417"),
];

/// Reads the one code that zint draws with these arguments.
fn read(zint: &str, options: Options) -> Option<Barcode> {
    let scratch = Scratch::with_book();
    scratch.tool(&format!("zint --scale=1.5 --quietzones --output=code.png {zint}"));
    let picture: GrayImage = image::open(scratch.path("code.png")).unwrap().into_luma8();
    let report: Report = Scanner::new(options).scan(&picture);
    report.barcodes.into_iter().next()
}

#[test]
fn the_public_types_keep_their_traits() {
    fn plain_value<T: Clone + Debug + Default + PartialEq + Send + Sync + Unpin + 'static>() {}
    fn small_value<T: Copy + Debug + Eq + Send + Sync>() {}
    fn shareable<T: Clone + Debug + PartialEq + Send + Sync>() {}
    fn scanner<T: Default + Send + Sync>() {}
    fn error<T: Error + Send + Sync + 'static>() {}
    let _: [fn(); 11] = [
        plain_value::<Options>,
        plain_value::<Report>,
        plain_value::<Point>,
        plain_value::<Effort>,
        plain_value::<Formats>,
        small_value::<Effort>,
        small_value::<Formats>,
        small_value::<Symbology>,
        shareable::<Barcode>,
        scanner::<Scanner>,
        error::<UnknownFormat>,
    ];
    let _: fn() -> ExitCode = barlens::run;

    let (a, b) = (Point { x: 1.0, y: 2.0 }, Point { x: 4.0, y: 8.0 });
    assert_eq!((a + b) * 2.0 - a, Point { x: 9.0, y: 18.0 });
    assert_eq!(Effort::default(), Effort::Max);
    assert_eq!(Scanner::default().scan(&GrayImage::new(40, 30)).barcodes, Report::default().barcodes);
}

#[test]
fn symbologies_and_groups_keep_their_names() {
    for (symbology, name, label) in SYMBOLOGIES {
        assert_eq!((symbology.name(), symbology.to_string().as_str()), (name, label));
        assert_eq!(name.parse::<Formats>().unwrap(), Formats::of(&[symbology]));
    }
    let all = SYMBOLOGIES.map(|entry| entry.0);
    assert!(BTreeSet::from(all).iter().eq(&all) && HashSet::from(all).len() == 17);

    const LINEAR: &str = "ean13 ean8 upca upce code39 code93 code128 codabar itf telepen";
    for (group, name, members) in [
        (Formats::BOOKS, "books", "ean13 upca"),
        (Formats::LIBRARY, "library", "code39 code128 codabar itf telepen"),
        (Formats::LINEAR, "linear", LINEAR),
        (Formats::ALL, "all", &format!("{LINEAR} databar qr datamatrix aztec pdf417")),
    ] {
        assert_eq!((name.parse::<Formats>().unwrap(), group.to_string().as_str()), (group, name));
        let held = all.into_iter().filter(|&symbology| group.contains(symbology));
        assert!(held.map(Symbology::name).eq(members.split(' ')), "{name}");
    }
    const RETAIL: Formats = Formats::of(&[Symbology::Ean13, Symbology::UpcA]);
    assert_eq!((RETAIL, Formats::default()), (Formats::BOOKS, Formats::LINEAR));
    assert_eq!("Code-39, QR".parse::<Formats>().unwrap().to_string(), "code39,qr");
    assert!("morse".parse::<Formats>().unwrap_err().to_string().contains("morse"));
}

#[test]
fn a_barcode_keeps_its_fields() {
    let found = read(&format!("--barcode=EANX --data={ISBN}+52495"), Options::default().effort(Effort::Live));
    let Barcode { symbology, text, addon, guards, repaired, confidence, corners, scanline, .. } =
        found.unwrap();
    assert_eq!((symbology, text), (Symbology::Ean13, ISBN.to_owned()));
    assert_eq!((addon, guards, repaired), (Some("52495".to_owned()), None::<String>, false));
    assert!((0.0..=1.0_f32).contains(&confidence));
    // 95 modules of 3 pixels.
    let ([start, stop, _, _], [enters, leaves]): ([Point; 4], [Point; 2]) = (corners, scanline);
    assert!((stop.x - start.x - 285.0).abs() < 4.0 && (leaves.x - enters.x - 285.0).abs() < 4.0);
}

#[test]
fn each_option_keeps_its_effect() {
    let plain = Options::default;
    for (zint, options, expected) in [
        ("--barcode=CODE39 --data=CODEK", plain().code39_check(true), Some("CODE")),
        ("--barcode=CODE39 --data=+C+O+D+E", plain().code39_full_ascii(true), Some("code")),
        ("--barcode=CODE39 --data=CODE", plain().formats(Formats::BOOKS), None),
        ("--barcode=CODE39 --data=CODE", plain().length(Symbology::Code39, 4..=6), Some("CODE")),
        ("--barcode=CODE39 --data=CODE", plain().length(Symbology::Code39, 5..=6), None),
        ("--barcode=CODABAR --data=A30234000517861B", plain().codabar_luhn(true), Some("30234000517861")),
        ("--barcode=CODABAR --data=A30234000517862B", plain().codabar_luhn(true), None),
        ("--barcode=TELEPEN_NUM --data=12345678", plain().telepen_numeric(true), Some("12345678")),
    ] {
        assert_eq!(read(zint, options).map(|found| found.text).as_deref(), expected, "{zint}");
    }
}

#[test]
fn every_flag_is_still_taken() {
    const READING: &str = "--formats linear --effort live --method auto --code39-check --code39-full-ascii \
        --codabar-luhn --telepen-numeric --length itf=14 --length code39=6-12";
    const COLUMNS: &str = "--barcode-column 1 --call-number-column 2 --title-column 3 --location-column 4 \
        --due-column 5 --encoding utf-8";
    let desk = Desk::new();
    fs::write(desk.path("shelf.csv"), "a,b,c,d,e\nB1,QB801,Stars,Main,\n").unwrap();
    fs::write(desk.path("scans.txt"), "B1\n").unwrap();
    let mut lines = vec![
        format!("scan book.png --json {READING}"),
        format!("inspect book.png --out stages {READING}"),
        format!("watch --source book.png -1 --list Home --raw --addons {READING}"),
        format!(
            "inventory --shelf-list shelf.csv --list Home --location Main --json --out report.json {COLUMNS}"
        ),
        format!("inventory --shelf-list shelf.csv --scans scans.txt --csv -o - {COLUMNS}"),
    ];
    let rest = [
        "scan book.png --threads 1 --effort max --raw --addons",
        "watch --source book.png --oneshot --json --db other.db",
        "add --list Attic B1 B2",
        "lists --json --rename Attic Loft",
        "export --list Loft -o -",
        "--version",
    ];
    lines.extend(rest.map(String::from));
    lines.extend(["scanline", "gradient", "scanbox"].map(|name| format!("scan book.png --method {name}")));
    let formats = ["list", "isbn", "alma", "goodreads", "libib", "csv", "json"];
    lines.extend(formats.map(|name| format!("export --list Home --format {name} --out books.{name}")));
    lines.extend(["bash", "zsh", "fish", "elvish", "powershell"].map(|name| format!("completions {name}")));
    for line in lines {
        desk.run(&line, 0);
    }
    desk.run("scan book.png --method hough", 4);
    desk.run("scan missing.png", 1);
    desk.run("scan book.png --no-such-flag", 2);

    // These need a desktop, a camera, a server or a workbook to run. Flags before `--help` are still checked.
    for line in [
        &format!(
            "--source demo --list Home --raw --addons {READING} --shelf-list s.csv --location Main {COLUMNS}"
        ),
        "--json --type --copy --beep --sheet Items",
        "watch --type enter --copy --beep",
        "watch --type tab",
        "watch --type none",
        "cameras --json",
        "export --lookup --lookup-url https://books.example",
        "inventory --sheet Items",
    ] {
        desk.run(&format!("{line} --help"), 0);
    }
}

/// Fails unless `found` has every field of `expected`. [`NUMBER`] there stands for any number.
#[track_caller]
pub fn assert_holds(found: &Value, expected: &Value) {
    match expected {
        Value::Object(fields) => fields.iter().for_each(|(name, value)| {
            assert_holds(found.get(name).unwrap_or_else(|| panic!("no {name} in {found}")), value)
        }),
        Value::Array(items) => {
            assert_eq!(found.as_array().map(Vec::len), Some(items.len()), "{found}");
            items.iter().enumerate().for_each(|(index, item)| assert_holds(&found[index], item));
        }
        Value::String(text) if text == NUMBER => assert!(found.is_number(), "{found}"),
        _ => assert_eq!(found, expected),
    }
}

pub const NUMBER: &str = "any number";

#[test]
fn the_json_of_scans_keeps_its_fields() {
    let scratch = Scratch::with_book();
    scratch.draw("priced.png", &format!("{ISBN}+52495"));
    let point = [NUMBER; 2];
    let barcode = json!({
        "symbology": "ean13", "text": ISBN, "addon": "52495", "repaired": false, "confidence": NUMBER,
        "corners": [point, point, point, point], "scanline": [point, point],
        "meaning": {
            "kind": "isbn", "isbn13": ISBN, "hyphenated": "978-0-306-40615-7", "isbn10": "0306406152",
            "price": { "currency": "USD", "amount": "24.95", "or_more": false },
        },
    });
    let pictures = scratch.run("scan --json priced.png missing.png").json();
    assert_holds(
        &pictures[0],
        &json!({ "file": "priced.png", "width": NUMBER, "height": NUMBER, "millis": NUMBER, "barcodes": [barcode] }),
    );
    assert_holds(&pictures[1], &json!({ "width": null, "height": null, "millis": null, "barcodes": [] }));
    assert!(pictures[1]["error"].is_string());

    let scan = &scratch.run("watch --json --source priced.png").json()[0];
    assert_holds(scan, &barcode);
    assert_holds(scan, &json!({ "frame": 0, "seconds": 0.0 }));

    scratch.run("inspect priced.png --out stages");
    let report: Value =
        serde_json::from_slice(&fs::read(scratch.path("stages/report.json")).unwrap()).unwrap();
    let header = json!({ "generator": "barlens", "method": "auto", "parameters": {}, "barcodes": [barcode] });
    assert_holds(&report, &header);
    for (pointer, fields) in [
        ("", "version width height"),
        ("/timings/0", "step millis"),
        ("/pictures/0", "file name region"),
        ("/regions/0", "outcome text reason corners fit"),
        ("/regions/0/lines/0", "outcome text reason ends samples threshold edges characters"),
    ] {
        assert!(
            fields.split(' ').all(|name| report.pointer(&format!("{pointer}/{name}")).is_some()),
            "{pointer}"
        );
    }
}

#[test]
fn a_stored_database_gives_the_same_lists_exports_and_inventory() {
    let scratch = Scratch::with_book();
    let database = rusqlite::Connection::open(scratch.path("lists.db")).unwrap();
    database.execute_batch(include_str!("../fixtures/lists-v1.sql")).unwrap();
    drop(database);

    let lists = json!([
        { "name": "Empty", "scans": 0, "last_scan": null },
        { "name": "Home", "scans": 3, "last_scan": "2026-12-02T17:30:00Z" },
        { "name": "Étagère 2", "scans": 1 },
    ]);
    assert_holds(&scratch.run("lists --json").json().into(), &lists);

    let home = json!([
        {
            "text": ISBN, "symbology": "ean13", "addon": "52495", "guards": null, "repaired": false,
            "scanned_at": "2026-12-01T09:00:00Z", "copies": 1, "meaning": { "kind": "isbn" },
            "book": {
                "title": "Tides", "subtitle": "A Primer", "authors": ["First Author", "Second Author"],
                "publishers": ["Example Press"], "published": "1999", "pages": 212, "lc": "GC301 .T5",
                "dewey": "551.46", "cover": "https://covers.example/1-M.jpg",
            },
        },
        { "text": "family album", "symbology": null, "meaning": { "kind": "text" }, "book": null },
        { "text": "036000291452", "symbology": "upca", "repaired": true, "meaning": { "kind": "product" } },
    ]);
    assert_holds(&scratch.run("export --list Home --format json").json()[0], &home);

    fs::write(scratch.path("shelf.csv"), "Barcode,Title,Call number\n31111000000016,Stars,QB801\n").unwrap();
    let ran = finish(scratch.barlens("inventory --shelf-list shelf.csv --json --list").arg("Étagère 2"));
    let item = json!({
        "barcode": "31111000000016", "status": "found", "title": "Stars", "call_number": "QB801",
        "location": null, "due": null, "after": null, "before": null,
    });
    assert_holds(&ran.json()[0], &json!({ "items": [item], "counts": { "found": 1, "missing": 0 } }));
}
