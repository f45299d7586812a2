//! An inventory from start to end in the window, from drawn photos of two bays that are far apart.

use serde_json::{Value, json};

use super::*;
use crate::synth::{Blur, Camera, shelf};

/// `B14` has the call number `QH14 .C34`, and there are four copies of it.
fn call_number(n: usize) -> String {
    format!("QH{n} .C{}", 20 + n)
}

fn library() -> String {
    let copies = |n| if n == 14 { &["", "b", "c", "d"][..] } else { &[""] };
    let rows = (10..80).flat_map(|n| {
        copies(n).iter().map(move |copy| format!("B{n}{copy},Book {n},{},Main\n", call_number(n)))
    });
    format!("Barcode,Title,Call number,Location\nM1,Atlas,G1021 .A8,Maps\n{}", rows.collect::<String>())
}

impl Window {
    fn at_library(folder: &Path) -> Self {
        let mut window = Self::open(on_disk(folder), Storage::default());
        drop_file(&mut window.0, shelf_list(folder, &library()));
        window.wait_for("74 not checked");
        window
    }

    /// A number is a listed book, and with `?` its label is smudged. Anything else is printed as it stands.
    fn photograph(&mut self, path: PathBuf, labels: &[&str]) {
        let book = |label: &&str| shelf::Book {
            title: "A Book".into(),
            call_number: label.trim_end_matches('?').parse().map_or(label.to_string(), call_number),
            is_smudged: label.ends_with('?'),
        };
        let scene = shelf::scene(&labels.iter().map(book).collect::<Vec<_>>(), 3);
        scene.grey(&Camera::default().blur(Blur::Gaussian(0.6))).save(&path).unwrap();
        let scans = self.stored().len() + labels.len();
        drop_file(&mut self.0, path);
        self.wait_until("every label", |window| window.stored().len() == scans);
    }
}

#[test]
fn two_people_finish_an_inventory_of_two_bays() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let [own, other] = [folders[0].path(), folders[1].path()];
    let mut window = Window::at_library(own);
    // 16 is misplaced, 13 is missing, and a copy of 14.
    window.photograph(own.join("1.png"), &["10", "16", "11", "12", "14", "14", "14", "15", "17", "18"]);
    window.wait_for("Move it. Belongs after QH15 .C35");
    assert!(window.shows("Its spine") && window.shows("The book before its place"));
    // 61 cannot be read, the label of 63 reads wrongly, and one book is on no list.
    window.photograph(own.join("2.png"), &["60", "61?", "62", "QM63 .G83", "64", "RA976 .W45", "65"]);
    assert!(
        window.shows("Probably here 1") && window.shows("Missing 17"),
        "the last 14 of Main are missing too"
    );

    window.click(&["Settle 3 doubts"]);
    assert!(window.shows("Its label") && window.shows("Left: QH60 .C80"));
    window.press(Key::Enter);
    window.press(Key::Delete);
    window.0.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    window.wait_for("QM63 .G83  as it was read");
    window.press(Key::ArrowDown);
    window.press(Key::Enter);
    window.press(Key::Enter);
    assert!(!window.shows("Which book is it?") && !window.shows("Settle"));

    let mut window = window.reopen(on_disk(own));
    window.wait_for("Walk 2 of 2");
    // 16 has been put right, and 11 has gone.
    window.photograph(own.join("3.png"), &["10", "12", "14", "14", "14", "15", "16", "17", "18"]);
    window.click(&["Compare"]);
    assert!(window.shows("Spine: QH11 .C31, Gone since"));

    let mut colleague = Window::at_library(other);
    colleague.photograph(other.join("1.png"), &["66", "67", "68", "69", "70", "71", "72"]);
    colleague.photograph(other.join("2.png"), &["73", "74", "75", "77", "78", "79"]);
    colleague.export(other, "Scans with pictures for a colleague", "bay.zip");
    for news in ["Merged 13 scans", "Merged 0 scans"] {
        drop_file(&mut window.0, other.join("bay.zip"));
        window.wait_for(news);
    }
    let list = window.session().list();
    assert!(list.scans().iter().all(|scan| list.pictures(scan.code.spot.unwrap()).is_some()));

    let mut barcodes =
        |button| String::from_utf8(window.export(own, button, &format!("{button}.txt"))).unwrap();
    let seen = [10, 12, 15, 16, 17, 18].into_iter().chain(60..=75).chain(77..=79);
    assert_eq!(barcodes("Seen surely there"), seen.map(|n| format!("B{n}\n")).collect::<String>());
    assert_eq!(barcodes("Missing surely not there"), "B11\nB13\nB76\n");
    assert_eq!(barcodes("Still to scan only barcodes can tell"), "B14\nB14b\nB14c\nB14d\n");

    let report: Value =
        serde_json::from_slice(&window.export(own, "Inventory report as JSON", "report.json")).unwrap();
    let note = |barcode: &str| {
        let item =
            report["items"].as_array().unwrap().iter().find(|item| item["barcode"] == barcode).unwrap();
        format!("{}: {}", item["status"].as_str().unwrap(), item["note"].as_str().unwrap_or_default())
    };
    assert!(note("B11").starts_with("missing: Last seen on 20"), "{}", note("B11"));
    assert_eq!(
        [note("B16"), note("RA976 .W45")],
        ["found: It was misplaced, and has been put right", "unknown: "]
    );
    let counts =
        ["found", "missing", "out-of-order", "unknown", "unread"].map(|name| &report["counts"][name]);
    assert_eq!((json!(counts), &report["not_checked"]), (json!([28, 4, 0, 1, 0]), &json!(42)));
    let stretches = report["stretches"].as_array().unwrap().iter();
    let stretches: Vec<_> =
        stretches.map(|it| json!([it["from"], it["to"], it["books"], it["last_seen"].is_string()])).collect();
    assert_eq!(
        json!(stretches),
        json!([["QH10 .C30", "QH18 .C38", 12, true], ["QH60 .C80", "QH79 .C99", 20, true]])
    );

    const COVERAGE: &str = "32 of 73 checked · 3.6% misplaced";
    window.click(&["Coverage"]);
    assert!(window.shows(COVERAGE));
    let page =
        String::from_utf8(window.export(own, "Page to print and take to the shelf", "page.html")).unwrap();
    assert!(page.contains(COVERAGE) && page.contains("data:image/jpeg"));
}

#[test]
fn only_the_books_of_a_pick_list_are_signalled_and_they_are_ticked_off_in_walking_order() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::taking_stock(folder.path());
    fs::write(folder.path().join("holds.txt"), "B5\nQC981\nB3\n").unwrap();
    window.panel().imports.dialog = choosing(folder.path().join("holds.txt"));
    window.click(&["My scans", "Load a pick list…"]);
    window.wait_for("0 of 3 picked");
    assert_eq!(window.session().next_step().unwrap().name, "QC981");
    window.session().take(scan_of(barcode("M1"), false), Origin::Real);
    window.0.run_steps(2);
    assert!(window.0.state().flash.0.is_none());
    assert_eq!(window.scan("B2"), Signal::Wanted);
    window.click(&["Skip"]);
    assert!(window.shows("1 of 3 picked") && window.session().next_step().unwrap().name == "SF523");
}
