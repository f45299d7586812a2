//! `--printed` on the commands.

use std::fs;

use barlens::Symbology;
use barlens::internals::synth::{self, Camera, Label, Pose, Scene};
use image::imageops;
use serde_json::{Value, json};

use crate::tools::{Desk, ISBN};

pub const EDITIONS: [&str; 2] = ["ISBN 0-8044-2957-X (cloth)", "ISBN 0-306-40615-2 (paper)"];

pub fn page(isbns: &[&str]) -> Scene {
    let lines = [&["Copyright 1987 by the author", "All rights reserved", ""], isbns].concat();
    synth::page(&lines, [642.0, 482.0], 22.0, [[232, 226, 210], [30; 3]])
}

fn desk_with(scene: &Scene) -> Desk {
    let desk = Desk::new();
    scene.grey(&Camera::webcam()).save(desk.path("page.png")).unwrap();
    desk
}

/// A second of each scene, trembling as in a hand.
fn film(desk: &Desk, scenes: &[Scene]) {
    fs::create_dir(desk.path("film")).unwrap();
    for (second, scene) in scenes.iter().enumerate() {
        let picture = scene.grey(&Camera::webcam());
        for frame in 0..30 {
            let crop = imageops::crop_imm(&picture, frame % 2, frame / 2 % 2, 640, 480).to_image();
            crop.save(desk.path(&format!("film/{second}{frame:02}.bmp"))).unwrap();
        }
    }
}

fn with_bars(scene: Scene) -> Scene {
    let label = Label::new(Symbology::Ean13, ISBN).unwrap().addon("52495").unwrap();
    scene.place(&label, Pose::at(320.0, 340.0).module(2.5))
}

#[test]
fn scan_reads_print_only_when_asked_and_gives_every_edition() {
    let desk = desk_with(&page(&EDITIONS));
    assert_eq!(desk.run("scan page.png", 4), (String::new(), "barlens: page.png: no barcode found\n".into()));
    assert_eq!(desk.run("scan --printed page.png", 0).0, format!("Printed:9780804429573\nPrinted:{ISBN}\n"));
    let picture: Value = serde_json::from_str(&desk.run("scan --printed --json page.png", 0).0).unwrap();
    let fields = ["symbology", "text", "as_printed"].map(|name| &picture["barcodes"][1][name]);
    assert_eq!(json!(fields), json!(["printed", ISBN, "0-306-40615-2"]));
    assert_eq!(picture["barcodes"][1]["meaning"]["isbn10"], "0306406152");
    assert!(desk.run("scan --formats printed page.png", 2).1.contains("unknown format"));
}

#[test]
fn an_isbn_that_the_bars_gave_is_not_given_again() {
    let desk = desk_with(&with_bars(page(&["ISBN 0-306-40615-2"])));
    for command in ["scan", "watch --source"] {
        assert_eq!(desk.run(&format!("{command} page.png --printed"), 0).0, format!("EAN-13:{ISBN}\n"));
    }
}

#[test]
fn a_steady_page_is_announced_within_a_second_and_stored_once_with_the_price_of_its_bars() {
    let desk = Desk::new();
    let old = || page(&["ISBN 0-306-40615-2"]);
    film(&desk, &[old(), with_bars(old()), old()]);
    let scan: Value =
        serde_json::from_str(&desk.run("watch --printed --json --list Old --source film", 0).0).unwrap();
    assert_eq!((&scan["symbology"], &scan["text"]), (&json!("printed"), &json!(ISBN)));
    assert!(scan["seconds"].as_f64().unwrap() < 0.7, "{scan}");
    let stored: Value = serde_json::from_str(&desk.run("export --list Old --format json", 0).0).unwrap();
    let [stored] = &stored.as_array().unwrap()[..] else { panic!("{stored}") };
    assert_eq!(
        json!([stored["symbology"], stored["text"], stored["addon"]]),
        json!(["printed", ISBN, "52495"])
    );
}

#[test]
fn barcodes_are_confirmed_in_the_same_frames_with_print_on() {
    let desk = Desk::new();
    film(&desk, &[page(&[]), with_bars(page(&["ISBN 0-306-40615-2"])), page(&["ISBN 0-306-40615-2"])]);
    let without = desk.run("watch --json --source film", 0).0;
    assert_eq!(without.lines().count(), 1);
    assert_eq!(desk.run("watch --printed --json --source film", 0).0, without);
}

#[test]
fn watch_names_a_pages_several_isbns_and_stores_none() {
    let desk = desk_with(&page(&EDITIONS));
    film(&desk, &[page(&EDITIONS), page(&EDITIONS)]);
    let named = format!(
        "barlens: This page lists several ISBNs: 9780804429573 (cloth); {ISBN} (paper). None is stored.\n"
    );
    for source in ["page.png", "film"] {
        assert_eq!(
            desk.run(&format!("watch --printed --list Old --source {source}"), 4),
            (String::new(), named.clone())
        );
    }
    assert!(!desk.run("export --list Old --format json", 0).0.contains("978"));
}

#[test]
fn inspect_shows_the_lines_and_why_one_was_refused() {
    let desk = desk_with(&page(&["ISBN 0-8044-2957-1", "ISBN 0-306-40615-2"]));
    let (stdout, stderr) = desk.run("inspect --printed page.png --out stages", 0);
    assert_eq!(stdout, format!("Printed:{ISBN}\n"));
    assert!(stderr.contains("\"ISBN 0-8044-2957-1\": its check digit does not hold"), "{stderr}");
    let report: Value = serde_json::from_slice(&fs::read(desk.path("stages/report.json")).unwrap()).unwrap();
    assert_eq!(
        json!([report["numbers"][0]["outcome"], report["numbers"][1]["outcome"]]),
        json!(["read", "refused"])
    );
    let pictures = report["pictures"].to_string();
    assert!(["print-overlay.png", "numbers.png", "number-2-line.png"].iter().all(|it| pictures.contains(it)));
}

#[test]
fn a_line_of_plain_output_counts_in_an_inventory() {
    let desk = Desk::new();
    fs::write(desk.path("list.csv"), format!("Barcode,Call number\n{ISBN},QA76 .A1\n")).unwrap();
    fs::write(desk.path("scans.txt"), format!("Printed:{ISBN}\n")).unwrap();
    desk.run("inventory --shelf-list list.csv --scans scans.txt --out report.csv", 0);
    let report = fs::read_to_string(desk.path("report.csv")).unwrap().to_lowercase();
    assert!(report.contains("found") && !report.contains("missing"), "{report}");
}
