//! What the second release, b988b88, added for scripts and stored. Add to these tests, but never loosen one.

use std::fs;

use barlens::internals::synth::Camera;
use barlens::internals::synth::shelf::{self, Book};
use serde_json::json;

use crate::released::{NUMBER, assert_holds};
use crate::tools::{Desk, Scratch};

const LIST: &str = "Barcode,Title,Call number,Location,Branch,Status,Volume,Copies
B1,Stars,QB801 .S7,Main,East,,,1\nB2,Weather,QC981 .Y43,Main,East,,,1\nB3,Rocks,QE431 .R63,Main,East,,,1\n";
const SHELF_FLAGS: &str = "--shelf-list list.csv --branch East --location Main --scheme lc --status-column Status \
    --branch-column Branch --volume-column Volume --copies-column Copies";

#[test]
fn every_flag_is_still_taken() {
    let desk = Desk::new();
    fs::write(desk.path("list.csv"), LIST).unwrap();
    fs::write(desk.path("scans.txt"), "B1\nSpine:QE431 .R63\n").unwrap();
    for line in [
        format!("scan book.png --spines {SHELF_FLAGS} --from QB --to QE"),
        format!("watch --source book.png {SHELF_FLAGS} --scanned-range"),
        format!("inspect book.png --out stages {SHELF_FLAGS}"),
        format!("inventory --scans scans.txt --scans scans.txt --html {SHELF_FLAGS} --scanned-range"),
        format!("inventory --scans scans.txt --out report.xlsx {SHELF_FLAGS} --from QB --to QE"),
        // These need a desktop, a camera or a server to run. Flags before `--help` are still checked.
        format!("--source phone --listen 127.0.0.1:0 --backend nokhwa --spines {SHELF_FLAGS} --help"),
        "watch --source rtsp://127.0.0.1/shelf --mode 1280x720@30:mjpeg --help".into(),
        "cameras --modes --backend nokhwa --help".into(),
        "export --lookup --lookup-contact someone@example.org --help".into(),
    ] {
        desk.run(&line, 0);
    }
}

#[test]
fn the_json_of_spine_labels_keeps_its_fields() {
    let scratch = Scratch::with_book();
    fs::write(scratch.path("list.csv"), LIST).unwrap();
    let book = |label: &str| Book {
        title: "A Book".into(),
        call_number: label.into(),
        is_smudged: label == "QC981 .Y43",
    };
    let picture =
        shelf::scene(&["QB801 .S7", "QC981 .Y43", "QE431 .R63"].map(book), 3).grey(&Camera::default());
    picture.save(scratch.path("shelf.png")).unwrap();
    let point = [NUMBER; 2];
    let read = json!({
        "text": "QB801 .S7", "call_number": "QB801 .S7", "confidence": NUMBER, "corners": [point, point, point, point],
        "row": 0, "position": NUMBER,
    });
    let labels = &scratch.run("scan --json --shelf-list list.csv shelf.png").json()[0]["labels"];
    assert_holds(
        labels,
        &json!([read, { "text": null, "call_number": null, "mark": "unread" }, { "mark": "in-place" }]),
    );
    assert!(labels[1]["reason"].is_string());

    let scan = &scratch.run("watch --json --shelf-list list.csv --source shelf.png").json()[0];
    assert_holds(scan, &read);
    assert_holds(scan, &json!({ "symbology": "spine", "frame": 0, "seconds": 0.0 }));
    assert_eq!(scratch.run("scan --spines shelf.png").stdout, "Spine:QB801 .S7\nSpine:?\nSpine:QE431 .R63\n");
}

#[test]
fn a_stored_walk_gives_the_same_export_and_inventory() {
    let scratch = Scratch::with_book();
    let database = rusqlite::Connection::open(scratch.path("lists.db")).unwrap();
    database.execute_batch(include_str!("../fixtures/lists-v2.sql")).unwrap();
    database.execute("UPDATE lists SET name = 'Bay'", []).unwrap();
    drop(database);
    let scans = json!([
        { "text": "QB801 .S7", "symbology": "spine", "scanned_at": "2026-12-01T09:00:00Z" },
        { "text": "?", "symbology": "spine" },
        { "text": "B2", "symbology": "code39" },
    ]);
    assert_holds(&scratch.run("export --list Bay --format json").json()[0], &scans);

    // The barcode has settled the unread label.
    fs::write(scratch.path("list.csv"), LIST).unwrap();
    let report = &scratch.run("inventory --shelf-list list.csv --list Bay --json").json()[0];
    assert_holds(report, &json!({ "counts": { "found": 2, "missing": 1, "unread": 0 } }));
}
