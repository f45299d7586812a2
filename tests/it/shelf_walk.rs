//! Spine labels from pixels to the report: a drawn shelf with a misplaced, a missing, an unlisted and an
//! unreadable book, as a walk and as photos.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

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

/// Writes the frames of a walk into the folder `walk`.
fn film(shelf: &GrayImage, desk: &Desk) {
    fs::create_dir(desk.path("walk")).unwrap();
    let end = shelf.width() - FRAME[0];
    let lefts = (0..end).step_by(12).chain([end; 15]);
    for (frame, left) in lefts.enumerate() {
        let top = (10.0 + 6.0 * (0.5 * frame as f32).sin()) as u32;
        let picture = imageops::crop_imm(shelf, left, top, FRAME[0], FRAME[1]).to_image();
        picture.save(desk.path(&format!("walk/{frame}.bmp"))).unwrap();
    }
}

#[test]
fn a_kill_during_a_walk_loses_no_label_and_no_picture_that_was_announced() {
    let (shelf, desk) = shelf_and_list();
    film(&shelf, &desk);
    let mut watch = desk.command("watch --shelf-list list.csv --source walk --list Bay --json");
    let mut watch = watch.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(watch.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut announced: Vec<_> = lines.by_ref().take(2).collect();
    watch.kill().unwrap();
    watch.wait().unwrap();
    announced.extend(lines);

    let stored = json_lines(&desk.run("export --list Bay --format json", 0).0).remove(0);
    for (line, scan) in json_lines(&announced.join("\n")).iter().zip(0..) {
        assert_eq!(stored[scan]["text"], line["text"].as_str().unwrap_or("?"));
    }
    let deleted = desk.run("lists --delete-pictures Bay", 0);
    let count = stored.as_array().unwrap().len();
    assert_eq!(
        deleted,
        (format!("Bay\t{count} scans\n"), format!("barlens: Deleted the pictures of {count} books.\n"))
    );
}

#[test]
fn a_pick_list_marks_its_books_with_or_without_a_shelf_list() {
    let (shelf, desk) = shelf_and_list();
    shelf.save(desk.path("shelf.png")).unwrap();
    for (picks, flags) in
        [("B7\nB5\nB2\n", "--shelf-list list.csv"), ("QE718 F67\nQD181 .S25\nqb721 .c66\n", "")]
    {
        fs::write(desk.path("holds.txt"), picks).unwrap();
        let (printed, advice) =
            desk.run(&format!("watch --source shelf.png --pick holds.txt --json {flags}"), 0);
        let picked = json_lines(&printed).into_iter().filter(|scan| scan["picked"] == true);
        assert_eq!(picked.map(|scan| scan["text"].clone()).collect::<Vec<_>>(), ["QB721 .C66", "QE718 .F67"]);
        assert!(
            advice.contains("Not found") && advice.contains("QD181 .S25") && !advice.contains("Out of order"),
            "{advice}"
        );
    }
}

#[test]
fn a_walk_along_a_shelf_gives_the_right_report() {
    let (shelf, desk) = shelf_and_list();
    film(&shelf, &desk);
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
    desk.run("export --list Bay --format csv --out walk.xlsx", 0);
    desk.run("export --list Bay --format zip --out walk.zip", 0);
    let with_semicolons = fs::read_to_string(desk.path("walk.csv")).unwrap().replace(',', ";");
    fs::write(desk.path("resaved.csv"), with_semicolons).unwrap();
    assert_right_report(&desk, "--list Bay");
    for file in ["walk.json", "walk.csv", "export.json", "walk.xlsx", "resaved.csv", "walk.zip"] {
        assert_right_report(&desk, &format!("--scans {file}"));
    }
    assert_eq!(desk.run("export --list Bay", 0).0, "", "a library system gets no call numbers for barcodes");

    let walked = |flags: &str| {
        desk.run(&format!("inventory --shelf-list list.csv --scans walk.zip --walked {flags}"), 0).0
    };
    let files =
        ["seen", "missing", "to-scan"].map(|file| walked(&format!("--barcodes {file}")).replace('\n', " "));
    assert_eq!(files, ["B1 B2 B3 B4 B6 B7 B8 B10 B11 ", "B5 ", "B9 "]);
    walked("--barcodes missing --out alma.xlsx");
    assert!(desk.run("inventory --shelf-list list.csv --scans alma.xlsx", 0).0.contains("B5\tfound"));
    // The misplaced book and its two new neighbours, the unlisted one and the unread one.
    assert_eq!(walked("--html").matches("Its spine").count(), 5);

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
fn the_demo_has_one_printed_isbn_and_no_price_is_taken_for_a_spine_label() {
    let (printed, _) = Desk::new().run("watch --source demo --spines --printed --addons", 0);
    let isbns: Vec<_> = printed.lines().filter(|line| line.starts_with("Printed:")).collect();
    assert_eq!(isbns, ["Printed:9781999906511"]);
    let (spines, barcodes): (Vec<_>, Vec<_>) = printed.lines().partition(|line| line.starts_with("Spine:"));
    assert!(barcodes.iter().any(|line| line.ends_with("01299")), "{printed}");
    assert!(!spines.is_empty() && !spines.iter().any(|line| line.contains("01299")), "{printed}");
}

fn shelf_of(call_numbers: &[&str], seed: u64) -> GrayImage {
    let book = |(call_number, (title, _)): (&&str, (&str, &str))| Book {
        title: format!("{title} {seed}0 Years On"),
        call_number: call_number.to_string(),
        is_smudged: false,
    };
    let books: Vec<_> = call_numbers.iter().zip(SHELF).map(book).collect();
    shelf::scene(&books, seed).grey(&Camera::default().blur(Blur::Gaussian(0.6)))
}

fn labels_in(picture: &GrayImage) -> Vec<Value> {
    let desk = Desk::new();
    picture.save(desk.path("shelf.png")).unwrap();
    json_lines(&desk.run("scan --spines --json --effort live shelf.png", 0).0)[0]["labels"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn every_book_is_counted_with_no_digits_no_label_or_another_script() {
    let labels = labels_in(&shelf_of(&["FIC ABE", "FIC BAX", "", "FIC DUN", "891 Жбд", "FIC GRA"], 5));
    let texts: Vec<_> = labels.iter().map(|label| label["text"].as_str().unwrap_or("?")).collect();
    assert_eq!(texts, ["FIC ABE", "FIC BAX", "?", "FIC DUN", "?", "FIC GRA"]);
    assert!(labels[2]["reason"].as_str().unwrap().contains("no label"), "{}", labels[2]);
    assert!(labels[4]["reason"].as_str().unwrap().contains("script"), "{}", labels[4]);
}

#[test]
fn a_bay_gives_its_rows_apart_at_any_size_and_not_the_shelves_that_the_edges_cut() {
    let rows = [1, 2, 3, 4].map(|row| [2, 3, 4, 5, 6, 7].map(|book| format!("QA{row}{book} .B{book}5")));
    let mut bay = GrayImage::from_pixel(760, 3 * shelf::HEIGHT - 200, image::Luma([150]));
    for (row, call_numbers) in (0..).zip(&rows) {
        let shelf = shelf_of(&call_numbers.each_ref().map(String::as_str), row as u64 + 1);
        imageops::replace(&mut bay, &shelf, 0, i64::from(shelf::HEIGHT) * (row - 1) + 95);
    }
    for zoom in [0.75, 1.0, 2.6] {
        let [width, height] = [bay.width(), bay.height()].map(|side| (side as f32 * zoom) as u32);
        let labels = labels_in(&imageops::resize(&bay, width, height, imageops::FilterType::Triangle));
        let found: Vec<_> = labels
            .iter()
            .map(|it| (it["row"].as_u64().unwrap(), it["text"].as_str().unwrap_or("?")))
            .collect();
        let expected: Vec<_> = (0..)
            .zip(&rows[1..3])
            .flat_map(|(row, texts)| texts.iter().map(move |it| (row, &**it)))
            .collect();
        assert_eq!(found, expected, "at {zoom}");
    }
}

/// What `watch` prints of a walk at 24 pixels a frame, whose frames are smeared over so many pixels.
fn smeared_walk(smear_at: impl Fn(u32) -> u32) -> (String, String) {
    let (shelf, desk) = shelf_and_list();
    fs::create_dir(desk.path("walk")).unwrap();
    let (width, last) = (720, shelf.width() as i32 - 1);
    for frame in 0..(shelf.width() + 200) / 24 {
        let (left, smear) = (24 * frame as i32 - 500, smear_at(frame) as i32);
        let pixel = |x: u32, y: u32| {
            let places = (0..smear).map(|it| (left + x as i32 + it - smear / 2).clamp(0, last) as u32);
            image::Luma([(places.map(|x| i32::from(shelf.get_pixel(x, y)[0])).sum::<i32>() / smear) as u8])
        };
        GrayImage::from_fn(width, shelf.height(), pixel)
            .save(desk.path(&format!("walk/{frame}.bmp")))
            .unwrap();
    }
    desk.run("watch --shelf-list list.csv --source walk", 0)
}

#[test]
fn a_smear_nearly_as_long_as_a_letter_is_high_is_undone() {
    let (printed, advice) = smeared_walk(|_| 11);
    assert_eq!(printed.lines().count(), SHELF.len(), "{printed}");
    let lines = printed.lines().zip(SHELF).filter(|(line, _)| *line != "Spine:?");
    assert!(lines.clone().all(|(line, book)| line.strip_prefix("Spine:") == Some(book.1)), "{printed}");
    assert!(lines.count() >= SHELF.len() - 2 && !advice.contains("Too fast"), "{printed}{advice}");
}
