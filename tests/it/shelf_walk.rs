//! Spine labels from pixels to the report: a drawn shelf with a misplaced, a missing, an unlisted and an
//! unreadable book, as a walk and as photos.

use std::fs;

use barlens::GrayImage;
use barlens::internals::synth::shelf::{self, Book};
use barlens::internals::synth::{Blur, Camera};
use image::imageops;
use serde_json::{Value, json};

use crate::tools::Desk;

const LIST: &str = "Barcode,Title,Call number
B1,Stars,QB63 .N52\nB2,Comets,QB721 .C66\nB3,Weather,QC981 .Y43\nB4,Weather,QC981 .Y43\nB5,Salt,QD181 .S25
B6,Rocks,QE431 .R63\nB7,Fossils,QE718 .F67\nB8,Ponds,QH98 .P65\nB9,Mosses,QK537 .M67\nB10,Birds,QL676 .G37
B11,Bees,SF523 .B44\n";

/// Birds is misplaced, Salt is missing, and the list lacks a book whose call number is nearly that of Rocks.
const SHELF: [(&str, &str); 11] = [
    ("Stars", "QB63 .N52"),
    ("Birds", "QL676 .G37"),
    ("Comets", "QB721 .C66"),
    ("Weather", "QC981 .Y43"),
    ("Weather", "QC981 .Y43"),
    ("Rocks", "QE431 .R63"),
    ("More Rocks", "QE431 .R68"),
    ("Fossils", "QE718 .F67"),
    ("Ponds", "QH98 .P65"),
    ("Mosses", "QK537 .M67"),
    ("Bees", "SF523 .B44"),
];
const UNLISTED: usize = 6;
const UNREADABLE: usize = 9;

/// In pixels: a small frame, which is quick to scan.
const FRAME: [u32; 2] = [480, 180];

/// The foot of the shelf, and a folder that has its list.
fn shelf_and_list() -> (GrayImage, Desk) {
    let book = |(place, (title, call_number)): (usize, (&str, &str))| Book {
        title: title.into(),
        call_number: call_number.into(),
        is_smudged: place == UNREADABLE,
    };
    let books: Vec<_> = SHELF.into_iter().enumerate().map(book).collect();
    let whole = shelf::scene(&books, 3).grey(&Camera::default().blur(Blur::Gaussian(0.6)));
    let desk = Desk::new();
    fs::write(desk.path("list.csv"), LIST).unwrap();
    (imageops::crop_imm(&whole, 0, shelf::HEIGHT - 200, whole.width(), 200).to_image(), desk)
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn plain_lines() -> String {
    let line = |place: usize| format!("Spine:{}\n", if place == UNREADABLE { "?" } else { SHELF[place].1 });
    (0..SHELF.len()).map(line).collect()
}

#[track_caller]
fn assert_right_report(desk: &Desk, scans: &str) {
    let report =
        json_lines(&desk.run(&format!("inventory --shelf-list list.csv --json {scans}"), 0).0).remove(0);
    let items = report["items"].as_array().unwrap();
    let line = |item: &Value| {
        let words = ["barcode", "status", "seen_by"].map(|field| item[field].as_str().unwrap_or("-"));
        words.join(" ") + if item["unread_label"] == true { " (unread label)" } else { "" }
    };
    assert_eq!(
        items.iter().map(line).collect::<Vec<_>>(),
        [
            "B1 found spine",
            "B2 found spine",
            "B3 found spine",
            "B4 found spine",
            "B5 missing -",
            "B6 found spine",
            "B7 found spine",
            "B8 found spine",
            "? unread spine",
            "B9 missing - (unread label)",
            "B10 out-of-order spine",
            "B11 found spine",
            "QE431 .R68 unknown spine",
        ],
        "{scans}"
    );
}

#[test]
fn a_walk_along_a_shelf_gives_the_right_report() {
    let (shelf, desk) = shelf_and_list();
    fs::create_dir(desk.path("walk")).unwrap();
    let end = shelf.width() - FRAME[0];
    let lefts = (0..end).step_by(12).chain([end; 15]);
    for (frame, left) in lefts.enumerate() {
        let top = (10.0 + 6.0 * (0.5 * frame as f32).sin()) as u32;
        let picture = imageops::crop_imm(&shelf, left, top, FRAME[0], FRAME[1]).to_image();
        picture.save(desk.path(&format!("walk/{frame}.bmp"))).unwrap();
    }
    let (printed, advice) =
        desk.run("watch --spines --shelf-list list.csv --source walk --list Bay --json", 0);
    let scans = json_lines(&printed);
    let entry = |place: usize| json!((place != UNLISTED && place != UNREADABLE).then_some(SHELF[place].1));
    assert!(
        scans.iter().map(|scan| scan["call_number"].clone()).eq((0..SHELF.len()).map(entry)),
        "{printed}"
    );
    assert!(scans.iter().all(|scan| scan["symbology"] == "spine" && scan["seconds"].is_number()));
    assert!(advice.contains("QL676 .G37: Out of order. Belongs after QK537 .M67"), "{advice}");

    fs::write(desk.path("walk.json"), &printed).unwrap();
    desk.run("export --list Bay --format csv --out walk.csv", 0);
    desk.run("export --list Bay --format json --out export.json", 0);
    for scans in ["--list Bay", "--scans walk.json", "--scans walk.csv", "--scans export.json"] {
        assert_right_report(&desk, scans);
    }
    assert_eq!(desk.run("export --list Bay", 0).0, "", "a library system gets no call numbers for barcodes");

    desk.run("add --list Bay B9", 0);
    let report = desk.run("inventory --shelf-list list.csv --list Bay", 0).0;
    assert!(report.contains("B9\tfound\tbarcode") && !report.contains("unread"), "{report}");
}

#[test]
fn photos_that_overlap_give_the_same_report() {
    let (shelf, desk) = shelf_and_list();
    let width = shelf.width() * 7 / 10;
    for (name, left) in [("1.png", 0), ("2.png", shelf.width() - width)] {
        imageops::crop_imm(&shelf, left, 0, width, shelf.height()).to_image().save(desk.path(name)).unwrap();
    }
    for (flags, file) in [("--json", "photos.json"), ("", "photos.txt")] {
        let printed = desk.run(&format!("scan --spines --shelf-list list.csv {flags} 1.png 2.png"), 0).0;
        fs::write(desk.path(file), printed).unwrap();
        assert_right_report(&desk, &format!("--scans {file}"));
    }
}

#[test]
fn with_no_list_the_order_is_still_checked_and_with_no_flag_nothing_is_read() {
    let (shelf, desk) = shelf_and_list();
    shelf.save(desk.path("shelf.png")).unwrap();
    let picture = json_lines(&desk.run("scan --spines --json shelf.png", 0).0).remove(0);
    let marks = picture["labels"].as_array().unwrap().iter().map(|label| label["mark"].as_str().unwrap());
    let marks: Vec<_> = marks.enumerate().filter(|mark| mark.1 != "in-place").collect();
    assert_eq!(marks, [(1, "out-of-order"), (UNREADABLE, "unread")]);
    assert_eq!(desk.run("watch --spines --source shelf.png", 0).0, plain_lines());

    assert!(!desk.run("scan --json shelf.png", 4).0.contains("labels"));
    assert!(desk.run("scan --spines --json book.png", 0).0.contains(r#""labels":[]"#));
    fs::write(desk.path("bare.csv"), "Barcode\nB1\n").unwrap();
    assert!(desk.run("scan --shelf-list bare.csv shelf.png", 1).1.contains("no call numbers"));
}

#[test]
fn inspect_shows_the_stages_and_why_a_label_was_refused() {
    let (shelf, desk) = shelf_and_list();
    shelf.save(desk.path("shelf.png")).unwrap();
    let (printed, reasons) = desk.run("inspect shelf.png --out why --spines --shelf-list list.csv", 0);
    assert_eq!(printed, plain_lines());
    assert!(reasons.contains("not on the shelf list"), "{reasons}");
    let report: Value = serde_json::from_slice(&fs::read(desk.path("why/report.json")).unwrap()).unwrap();
    assert!(
        report["labels"][UNREADABLE]["text"].is_null() && report["labels"][UNREADABLE]["reason"].is_string()
    );
    for name in ["spine overlay", "label 1 lines"] {
        let picture = report["pictures"].as_array().unwrap().iter().find(|picture| picture["name"] == name);
        assert!(desk.path("why").join(picture.unwrap()["file"].as_str().unwrap()).is_file());
    }
}

#[test]
fn the_price_above_an_addon_in_the_demo_is_no_spine_label() {
    let (printed, _) = Desk::new().run("watch --source demo --spines --addons", 0);
    let (spines, barcodes): (Vec<_>, Vec<_>) = printed.lines().partition(|line| line.starts_with("Spine:"));
    assert!(barcodes.iter().any(|line| line.ends_with("01299")), "{printed}");
    assert!(!spines.is_empty() && !spines.iter().any(|line| line.contains("01299")), "{printed}");
}
