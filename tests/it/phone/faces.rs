//! One table of scans, through the window, `watch` and the phone on each of them.

use std::time::Duration;
use std::{fs, thread};

use barlens::Symbology;
use barlens::internals::{ShelfChoice, Store};
use serde_json::Value;

use super::client::{Client, frame_of};
use super::terminal::Terminal;
use super::window;
use crate::tools::Scratch;

const SHELF_LIST: &str = "Barcode,Title,Call number,Due
B1001,Stars,QB801,\nB1002,Weather,QC981,\nB1003,Rocks,QE431,2099-01-01\nB1004,Birds,QL676,\nB1005,Bees,SF523,\n";
const TABLE: [(&str, &str); 6] = [
    ("B1001", "new"),
    ("B1002", "new"),
    ("X9999", "problem"),
    ("B1002", "repeat"),
    // It is on loan.
    ("B1003", "problem"),
    ("B1004", "new"),
];

/// Shows one label and gives the signal that the phone got. A repeat must have been away for two seconds.
fn scan(phone: &Client, row: usize) -> String {
    let mut blank = Vec::new();
    image::codecs::jpeg::JpegEncoder::new(&mut blank).encode_image(&image::RgbImage::new(640, 240)).unwrap();
    let mut before = Value::Null;
    for _ in 0..if TABLE[row].1 == "repeat" { 80 } else { 2 } {
        // No frame is timed later than it arrives.
        thread::sleep(Duration::from_millis(40));
        before = phone.scan(&blank, row as u64);
    }
    let after = phone.scan(&frame_of(Symbology::Code39, TABLE[row].0), row as u64 + 1);
    let counts = after["signals"].as_object().unwrap().iter();
    counts.filter(|(name, count)| before["signals"][name] != **count).map(|it| it.0.as_str()).collect()
}

#[test]
fn every_face_gives_the_same_signals_and_stores_the_same_scans() {
    let (values, signals) = (TABLE.map(|row| row.0), TABLE.map(|row| row.1));
    let scratch = Scratch::with_book();
    fs::write(scratch.path("shelf.csv"), SHELF_LIST).unwrap();
    let stored = |db: &str| {
        let scans = scratch.run(&format!("export --db {db} --list Walk --format json")).json();
        scans[0].as_array().unwrap().iter().map(|scan| scan["text"].clone()).collect::<Vec<_>>()
    };

    let terminal = Terminal::start(&scratch, "--db watch.db --list Walk --shelf-list shelf.csv --raw");
    let phone = terminal.client(&scratch, 'a');
    phone.pair();
    assert_eq!((0..TABLE.len()).map(|row| scan(&phone, row)).collect::<Vec<_>>(), signals);
    terminal.await_message("X9999");
    terminal.await_message("Rocks");
    assert_eq!(terminal.stop(), values);
    assert_eq!(stored("watch.db"), values);

    let shelf = ShelfChoice::new(scratch.path("shelf.csv"), Default::default(), Default::default());
    let store = Store::open(Some(&scratch.path("window.db"))).unwrap();
    let (mut window, printed) = window::open(&scratch, store, Some(shelf));
    window::await_text(&mut window, "0 of 4 found");
    window::click(&mut window, "Use a phone");
    let phone = Client::new(&window::await_text(&mut window, "https://"), &scratch.path("certificates"), 'a');
    phone.pair();
    let scanning = thread::spawn(move || (0..TABLE.len()).map(|row| scan(&phone, row)).collect::<Vec<_>>());
    let mut flashes = Vec::new();
    while !scanning.is_finished() {
        window.step();
        flashes.extend(window.state_mut().take_signal().map(|it| format!("{it:?}").to_lowercase()));
    }
    assert_eq!(scanning.join().unwrap(), signals);
    assert_eq!(flashes, signals);
    assert_eq!(printed.len(), TABLE.len());
    assert_eq!(stored("window.db"), values);
}
