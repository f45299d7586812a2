use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::App as _;
use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, Modifiers, OutputCommand};
use egui_kittest::Node;
use egui_kittest::kittest::{NodeT, Queryable};

use super::*;
use crate::barcode::Barcode;
use crate::desktop::Signal;
use crate::imaging::Point;
use crate::lists::Code;
use crate::lists::lookup::test_server::Server;
use crate::lists::store::{Store, StoreError};
use crate::live::fake::Puppet;
use crate::live::{Confirmed, Origin, Scan, Spine};
use crate::spine::{Refusal, SpineLabel};
use crate::symbology::Symbology;
use crate::track::SpineScan;
use crate::ui::tests::{Storage, drop_file, window_on};
use crate::ui::widgets::dialog::Dialog;

mod books;
mod whole_job;

const BOOK: &str = "9780306406157";
const SHELF_LIST: &str = "Barcode,Title,Call number,Location
B1,Stars,QB801,Main\nB2,Weather,QC981,Main\nB3,Rocks,QE431,Main\nB4,Birds,QL676,Main\nB5,Bees,SF523,Main\nM1,Atlas,G1021,Maps\n";

/// The window, with its camera paused.
struct Window(crate::ui::tests::Window);

fn barcode(text: &str) -> Barcode {
    let symbology = if text.len() == 13 { Symbology::Ean13 } else { Symbology::Code39 };
    Barcode::new(symbology, text.into(), [Point::default(); 4], [Point::default(); 2])
}

fn scan_of(barcode: Barcode, is_late_addon: bool) -> Confirmed {
    Confirmed::Barcode(Scan { barcode, frame: 0, time: Duration::ZERO, first_frame: 0, is_late_addon })
}

/// A file dialog in which the user chooses this file.
fn choosing(path: PathBuf) -> Dialog {
    Dialog::new(move |_, _| Box::pin(std::future::ready(Some(path.clone().into()))))
}

fn on_disk(folder: &Path) -> Result<Store, StoreError> {
    Store::open(Some(&folder.join("lists.db")))
}

fn shelf_list(folder: &Path, text: &str) -> PathBuf {
    fs::write(folder.join("shelf.csv"), text).unwrap();
    folder.join("shelf.csv")
}

impl Window {
    fn open(store: Result<Store, StoreError>, memory: Storage) -> Self {
        let mut window = window_on(&Puppet::default(), memory, store).0;
        window.state_mut().feed.set_paused(true);
        let mut window = Self(window);
        window.wait_for(crate::live::fake::NAME);
        window
    }

    fn new() -> Self {
        Self::open(Ok(Store::in_memory()), Storage::default())
    }

    /// With `SHELF_LIST` loaded through the dialog, at the location Main.
    fn taking_stock(folder: &Path) -> Self {
        let mut window = Self::open(on_disk(folder), Storage::default());
        window.panel().inventory.dialog = choosing(shelf_list(folder, SHELF_LIST));
        window.click(&["Shelves", "Load a shelf list…"]);
        window.wait_for("6 not checked");
        window.click(&["All locations", "Main"]);
        window
    }

    fn panel(&mut self) -> &mut SidePanel {
        &mut self.0.state_mut().side_panel
    }

    fn session(&mut self) -> &mut Session {
        &mut self.0.state_mut().session
    }

    /// Scans each value, and returns the signal of the last.
    fn scan(&mut self, values: &str) -> Signal {
        for value in values.split(' ') {
            self.0.state_mut().flash.0 = None;
            self.session().take(scan_of(barcode(value), false), Origin::Real);
            self.0.run_steps(2);
        }
        self.0.state().flash.0.unwrap().0
    }

    fn click(&mut self, labels: &[&str]) {
        for label in labels {
            self.0.get_by_label(label).click();
            self.0.run_steps(4);
        }
    }

    /// Types into the text field with this hint.
    fn fill(&mut self, hint: &str, text: &str) {
        let is_field =
            |node: &Node| node.accesskit_node().placeholder().is_some_and(|own| own.starts_with(hint));
        self.0.get_all_by_role(Role::TextInput).find(is_field).expect(hint).focus();
        self.retype(text);
    }

    /// Replaces the text of the focused field.
    fn retype(&mut self, text: &str) {
        self.0.run_steps(2);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
        self.0.run_steps(3);
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.0.run_steps(3);
    }

    fn shows(&self, words: &str) -> bool {
        self.0.query_all_by_label_contains(words).next().is_some()
    }

    fn wait_until(&mut self, what: &str, is_done: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(start.elapsed() < Duration::from_secs(60), "never saw {what}");
            std::thread::sleep(Duration::from_millis(10));
            self.0.step();
        }
        self.0.run_steps(2);
    }

    fn wait_for(&mut self, words: &str) {
        self.wait_until(words, |window| window.shows(words));
    }

    fn export(&mut self, folder: &Path, button: &str, name: &str) -> Vec<u8> {
        self.panel().export.dialog = choosing(folder.join(name));
        self.click(&["Export", button]);
        self.wait_for(&format!("Saved {name}"));
        fs::read(folder.join(name)).unwrap()
    }

    /// What the database holds for the open list.
    fn stored(&mut self) -> Vec<String> {
        let list = self.session().list();
        let scans = list.store().scans(&list.store().list(list.name()).unwrap()).unwrap();
        scans.into_iter().map(|scan| scan.code.text).collect()
    }

    fn reopen(mut self, store: Result<Store, StoreError>) -> Self {
        let mut memory = Storage::default();
        self.0.state_mut().save(&mut memory);
        Self::open(store, memory)
    }
}

#[test]
fn a_scan_shows_its_meaning_and_a_repeat_is_signalled_as_one() {
    let mut window = Window::new();
    assert_eq!([window.scan(BOOK), window.scan(BOOK)], [Signal::New, Signal::Repeat]);
    assert!(window.shows("ISBN 978-0-306-40615-7 · ISBN-10 0306406152") && window.shows("1 book · 2 copies"));
    assert!(window.session().last_scan().unwrap().detail.starts_with("ISBN 978-0-306-40615-7"));
}

#[test]
fn a_late_addon_completes_the_scan_and_is_no_second_copy() {
    let mut window = Window::new();
    window.scan(BOOK);
    window
        .session()
        .take(scan_of(Barcode { addon: Some("52495".into()), ..barcode(BOOK) }, true), Origin::Real);
    window.0.run_steps(2);
    assert!(window.shows("add-on 52495") && window.0.query_by_label("1 book").is_some());
    assert!(window.session().last_scan().unwrap().detail.contains("add-on 52495"));
}

#[test]
fn a_value_can_be_copied() {
    let mut window = Window::new();
    window.scan("B1 B2");
    window.0.get_by_label("Copy B1").click_accesskit();
    window.0.step();
    assert_eq!(window.0.output().platform_output.commands, [OutputCommand::CopyText("B1".into())]);
}

#[test]
fn copies_are_counted_and_removal_can_be_undone() {
    let mut window = Window::new();
    window.scan("B1 B2");
    window.click(&["B1, Not a book · Label", "Add a copy", "Add a copy", "Remove a copy"]);
    assert!(window.shows("2 copies"));
    window.click(&["Remove"]);
    assert_eq!(window.stored(), ["B2"]);
    window.click(&["Undo"]);
    assert_eq!(window.stored(), ["B1", "B2", "B1"]);
}

#[test]
fn lists_are_made_renamed_switched_and_reopened() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open(on_disk(folder.path()), Storage::default());
    window.scan("B1");
    window.click(&["My scans", "New list…"]);
    window.retype("Attic");
    window.press(Key::Enter);
    window.scan("B2");
    window.click(&["Attic", "Rename…"]);
    window.retype("my scans");
    window.click(&["Rename"]);
    assert!(window.shows("already a list named"));
    window.retype("Loft");
    window.press(Key::Enter);
    assert_eq!(window.stored(), ["B2"]);
    window.click(&["Loft", "My scans 1"]);
    assert_eq!(window.reopen(on_disk(folder.path())).stored(), ["B1"]);
}

#[test]
fn search_narrows_the_rows() {
    let mut window = Window::new();
    window.scan(&format!("{BOOK} B1"));
    window.fill("Search", "0-306-40615-2");
    assert!(window.shows(BOOK) && !window.shows("Copy B1") && window.shows("1 found in all lists"));
}

#[test]
fn a_hand_scanner_needs_no_click_whether_it_is_fast_or_slow() {
    let mut window = Window::new();
    let enter = Event::Key {
        key: Key::Enter,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    let text = |text: &str| Event::Text(text.into());
    for frame in [
        vec![text("B1"), enter.clone(), text("B")],
        vec![text("2"), enter.clone(), text("B")],
        vec![text("3"), enter],
    ] {
        window.0.input_mut().events.extend(frame);
        window.0.step();
    }
    for digit in "9780306406158".chars() {
        window.0.event(Event::Text(digit.into()));
    }
    window.press(Key::Enter);
    assert_eq!(window.stored(), ["B1", "B2", "B3", "9780306406158"]);
    assert!(window.shows("check digit is 8 where 7 is expected"));
}

#[test]
fn a_failed_write_is_shown_and_the_scan_is_not_announced() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open(on_disk(folder.path()), Storage::default());
    let other = rusqlite::Connection::open(folder.path().join("lists.db")).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    assert_eq!(window.scan("B1"), Signal::Problem);
    assert!(window.shows("B1 was not saved") && window.session().last_scan().unwrap().is_problem());
    assert_eq!(window.session().caption(&barcode("B1")).detail.unwrap(), "Not saved");
    drop(other);
    window.click(&["Shelves", "Save again"]);
    assert_eq!(window.stored(), ["B1"]);
}

#[test]
fn with_a_damaged_database_the_window_says_so_and_can_still_export() {
    let folder = tempfile::tempdir().unwrap();
    let [database, export] = ["lists.db", "books.txt"].map(|name| folder.path().join(name));
    fs::write(&database, "not a database").unwrap();
    let mut window = Window::open(on_disk(folder.path()), Storage::default());
    window.scan(&format!("{BOOK} B1"));
    assert!(window.shows("Scans are not being saved"));
    window.panel().export.dialog = choosing(export.clone());
    window.click(&["Export", "ISBNs Calibre, Zotero, LibraryThing"]);
    window.wait_for("Saved books.txt, without 1 scan with no ISBN");
    assert_eq!(
        [database, export].map(|path| fs::read_to_string(path).unwrap()),
        ["not a database", "9780306406157\n"]
    );
}

#[test]
fn a_hundred_thousand_rows_lay_out_only_a_screenful() {
    let store = Store::in_memory();
    let codes: Vec<_> = (0..100_000).map(|n| Code::typed(&format!("L{n:06}"))).collect();
    store.add(&store.list_or_new("big").unwrap(), &codes).unwrap();
    let mut window = Window::open(Ok(store), Storage::default());
    let (generation, revision) = (window.session().list().generation(), window.session().list().revision());
    window.0.run_steps(5);
    assert_eq!(window.session().list().revision(), revision, "an idle frame searches nothing");
    window.scan("B1");
    assert_eq!(window.session().list().generation(), generation, "a scan reloads nothing");
    assert!(window.shows("B1") && window.shows("L099999"));
    assert!(window.0.query_all_by_label_contains("Copy ").count() < 20);
}

#[test]
fn titles_come_only_once_look_up_is_turned_on() {
    let (server, mut window) = (Server::library(), Window::new());
    window.scan(BOOK);
    window.click(&["Settings"]);
    window.fill("https://", &server.address);
    assert_eq!(window.panel().lookup.address, server.address);
    assert!(server.requests.is_empty());
    window.click(&["Look up titles and covers"]);
    window.wait_for("Tides: A Primer, First Author");
    window.wait_until("the cover", |window| {
        let context = window.0.ctx.clone();
        let app = window.0.state_mut();
        app.side_panel.covers.get(&context, Some(BOOK), &mut app.session).is_some()
    });
    assert_eq!(window.session().caption(&barcode(BOOK)).detail.unwrap(), "Tides: A Primer");
    assert_eq!(window.session().list().search("first author", Default::default()).len(), 1);
}

#[test]
fn copying_and_typing_are_off_by_default_and_the_window_can_be_small() {
    let mut window = Window::new();
    let actions = Preferences::load(None).actions;
    assert!(actions.beep && !actions.copy && actions.typing.is_none());
    window.click(&["Settings", "Small window, always on top"]);
    assert!(window.shows("My scans (0)") && !window.shows("Export"));
    window.click(&["Full window"]);
    assert!(window.shows("Export"));
}

#[test]
fn a_walk_counts_books_and_raises_the_alarm_for_the_stray() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::taking_stock(folder.path());
    assert_eq!([window.scan("B1 B5"), window.scan("B2")], [Signal::New, Signal::Problem]);
    assert!(window.shows("Bees: Belongs after QL676 (Birds)"));
    assert_eq!(
        [window.scan("B4"), window.scan("B2"), window.scan("M1")],
        [Signal::New, Signal::Repeat, Signal::Problem]
    );
    assert!(window.shows("4 of 5 found") && window.shows("Rocks, QE431 · B3"));

    let caption = window.session().caption(&barcode("B5"));
    assert_eq!(
        (caption.text.as_str(), caption.detail.unwrap().as_str()),
        ("Bees", "Belongs after QL676 (Birds)")
    );
    assert_ne!(caption.icon, window.session().caption(&barcode("B4")).icon);
    assert_eq!(window.session().caption(&barcode("B3")).detail.unwrap(), "QE431", "not judged yet");
    window.click(&["Needs attention 2"]);
    assert!(window.shows("Atlas, Belongs in Maps"));

    let report = folder.path().join("report.csv");
    window.panel().export.dialog = choosing(report.clone());
    window.click(&["Export", "Inventory report as CSV"]);
    window.wait_for("Saved report.csv");
    assert!(fs::read_to_string(report).unwrap().contains("\nB3,missing,Rocks,"));
    window.reopen(on_disk(folder.path())).wait_for("4 of 5 found");
}

#[test]
fn among_books_a_scan_is_not_checked_against_the_shelf_list() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::taking_stock(folder.path());
    window.click(&["Books"]);
    assert_eq!(window.scan(BOOK), Signal::New);
}

#[test]
fn one_click_limits_the_inventory_to_the_scanned_bay() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::taking_stock(folder.path());
    window.click(&["Scanned range"]);
    window.scan("B2 B4");
    assert!(window.shows("2 of 3 found") && window.shows("QC981 to QL676") && !window.shows("Stars"));
    window.reopen(on_disk(folder.path())).wait_for("2 of 3 found");
}

#[test]
fn a_stretch_can_be_typed() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::taking_stock(folder.path());
    window.click(&["From … to"]);
    for (hint, call_number) in [("From", "QC"), ("To", "QE")] {
        window.fill(hint, call_number);
        window.press(Key::Enter);
    }
    assert!(window.shows("0 of 2 found"));
    assert_eq!(window.scan("B5"), Signal::Problem);
    assert!(window.shows("0 of 2 found") && window.shows("Needs attention 1"));
}

#[test]
fn the_columns_are_shown_and_each_can_be_changed() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::new());
    drop_file(
        &mut window.0,
        shelf_list(folder.path(), "Tag,Library,Remark\nT 1,East,Lost\nT 2,East,\nT 3,West,\n"),
    );
    window.wait_for("Which column has the barcode?");
    window.click(&["1: Tag"]);
    window.wait_for("0 of 3 found");
    window.click(&["All branches", "East", "Columns"]);
    assert!(window.shows("Library") && !window.shows("Remark"));
    // After the call number, the title, the location and the due date.
    window.0.get_all_by_label("not read").nth(4).unwrap().click();
    window.0.run_steps(4);
    window.click(&["Remark"]);
    window.wait_until("the new column", |window| !window.panel().inventory.is_loading());
    window.click(&["Columns"]);
    assert!(window.shows("0 of 1 found") && window.shows("1 not expected"));
    assert_eq!(window.scan("T0001"), Signal::Problem);
    assert!(window.shows("T 1: Update the record: listed as Lost"));
}

#[test]
fn removing_a_scan_makes_its_book_missing_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::taking_stock(folder.path());
    window.scan("B1 B2");
    window.click(&["Scans", "Stars, B1 · QB801", "Remove", "Inventory"]);
    assert!(window.shows("1 of 5 found") && window.shows("Stars, QB801"));
}

#[test]
fn find_mode_highlights_only_the_wanted_book() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::taking_stock(folder.path());
    window.fill("Find a book", "rock");
    window.click(&["Rocks, QE431 · B3"]);
    assert!(window.shows("Looking for"));
    assert_eq!(["B3", "B2"].map(|text| window.session().caption(&barcode(text)).highlight), [true, false]);
    assert_eq!(window.scan("B2 B3"), Signal::Wanted);
    window.click(&["Done"]);
    assert!(!window.session().caption(&barcode("B3")).highlight);
}

#[test]
fn a_dropped_shelf_list_that_is_refused_says_why() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::new());
    drop_file(&mut window.0, shelf_list(folder.path(), "Barcode\n3.1111E+13\n"));
    window.wait_for("shelf.csv: row 2: a spreadsheet");
}

#[test]
fn an_unread_label_takes_the_next_barcode_or_a_typed_call_number() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::taking_stock(folder.path());
    let read = |window: &mut Window, text: &str, position| {
        let unread = SpineLabel::unread([Point::default(); 4], Refusal::Illegible);
        let label = SpineLabel { call_number: (text != "?").then(|| text.into()), ..unread };
        let scan = SpineScan { position, ..SpineScan::of_picture(&[vec![label]]).remove(0) };
        window.session().take(Confirmed::Label(Spine { scan, unique_row: 0, jpegs: None }), Origin::Real);
    };
    for (text, position) in ["QB801", "?", "QE431", "?", "QL676"].into_iter().zip(0..) {
        read(&mut window, text, position);
    }
    window.wait_for("3 of 5 found");
    window.click(&["Needs attention 2", "Unread label, Stands between QB801 and QE431. Scan its barcode"]);
    window.0.event(Event::Text("qc 981".into()));
    window.0.run_steps(2);
    window.press(Key::Enter);
    window.wait_for("4 of 5 found");
    let stored = window.stored();
    read(&mut window, "QC987", 1);
    assert_eq!(window.stored(), stored, "the reader does not overrule a person");

    window.click(&["Unread label, Stands between QE431 and QL676. Scan its barcode"]);
    window.scan("B5");
    assert!(window.shows("5 of 5 found") && window.shows("Needs attention 1"), "Bees stands before Birds");
}
