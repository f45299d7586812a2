//! Keeping a list of books, as a bookseller would.

use std::sync::Arc;

use eframe::egui::PointerButton;
use egui_system_font_provider::SystemFontProvider;
use serde_json::{Value, json};

use super::*;
use crate::lists::lookup::test_server::response;
use crate::live::fake::Act;
use crate::session::{Announcement, Job};
use crate::source::CameraError;
use crate::ui::widgets::bidi::tests::drawn;

const OTHER_BOOK: &str = "9780804429573";
const ARABIC_BOOK: &str = "9789770914564";
const JAPANESE_BOOK: &str = "9784101010014";
const PRICE_CODE: &str = "1920193004007";

impl Window {
    fn shortcut(&mut self, key: Key) {
        self.0.key_press_modifiers(Modifiers::COMMAND, key);
        self.0.run_steps(4);
    }

    fn enter(&mut self, text: &str) {
        self.0.event(Event::Text(text.into()));
        self.0.run_steps(2);
        self.press(Key::Enter);
    }

    /// Types over the title, the author, the note and the value, as far as they are given.
    fn edit_selected(&mut self, texts: &[&str]) {
        self.press(Key::F2);
        for (field, text) in texts.iter().enumerate() {
            if field > 0 {
                self.press(Key::Tab);
            }
            if !text.is_empty() {
                self.retype(text);
            }
        }
        self.press(Key::Enter);
    }

    fn open_list(&mut self, name: &str) {
        self.session().send(Command::OpenList(name.into()));
        self.0.run_steps(3);
    }

    fn export_text(&mut self, folder: &Path, button: &str, name: &str) -> String {
        String::from_utf8(self.export(folder, button, name)).unwrap()
    }
}

#[test]
fn a_list_is_scanned_corrected_and_exported_from_the_keyboard() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let mut window = Window::open(on_disk(folder), Storage::default());
    window.scan(&format!("{BOOK} {OTHER_BOOK} {BOOK} SKU204871"));
    assert!(window.shows("2 books · 3 copies · 1 other code"));
    window.press(Key::Delete);
    window.enter("Grandmother's atlas");
    window.enter("9789770914565");
    assert_eq!(window.stored(), [BOOK, OTHER_BOOK, BOOK, "Grandmother's atlas", "9789770914565"]);

    window.press(Key::Home);
    window.edit_selected(&["", "", "", ARABIC_BOOK]);
    window.press(Key::Home);
    window.press(Key::ArrowDown);
    window.edit_selected(&["Atlas of the Sea", "A. Mapmaker", "=torn, \"loose\""]);
    window.shortcut(Key::F);
    window.enter("0-306-40615-2");
    window.edit_selected(&["Tides"]);
    window.shortcut(Key::F);
    window.enter("080442957x");
    window.shortcut(Key::M);
    window.enter("Attic");
    window.press(Key::Escape);
    assert_eq!(window.stored(), [BOOK, BOOK, "Atlas of the Sea", ARABIC_BOOK]);

    window.press(Key::End);
    window.press(Key::Delete);
    assert_eq!(window.stored(), ["Atlas of the Sea", ARABIC_BOOK]);
    window.shortcut(Key::L);
    window.click(&["Attic 1"]);
    assert_eq!(window.stored(), [OTHER_BOOK]);
    window.shortcut(Key::Z);

    let mut window = window.reopen(on_disk(folder));
    assert_eq!(
        window.export_text(folder, "Goodreads ", "goodreads.csv"),
        format!("Title,Author,ISBN\nTides,,{BOOK}\nAtlas of the Sea,A. Mapmaker,\n,,{ARABIC_BOOK}\n")
    );
    assert_eq!(
        window.export_text(folder, "Libib ", "libib.csv"),
        format!("ean_isbn13,copies\n{BOOK},2\n{ARABIC_BOOK},1\n")
    );
    assert!(window.export_text(folder, "CSV every field", "all.csv").contains(r#","'=torn, ""loose""""#));
    let all: Value =
        serde_json::from_str(&window.export_text(folder, "JSON every field", "all.json")).unwrap();
    assert_eq!([&all[2]["book"]["title"], &all[2]["note"]], ["Atlas of the Sea", "=torn, \"loose\""]);
    window.open_list("Attic");
    assert_eq!(window.export_text(folder, "Values one on each line", "attic.txt"), format!("{OTHER_BOOK}\n"));
}

#[test]
fn emptying_a_list_asks_first_and_can_be_undone_from_another() {
    let mut window = Window::new();
    window.scan(&format!("{BOOK} {OTHER_BOOK}"));
    window.shortcut(Key::A);
    window.press(Key::Delete);
    assert!(window.shows("Remove all 2 scans?"));
    window.press(Key::Enter);
    assert_eq!(window.stored().len(), 2, "Enter is for Cancel");
    window.click(&["My scans", "Remove all scans…", "Remove all"]);
    assert!(window.stored().is_empty());
    window.open_list("Attic");
    window.open_list("My scans");
    window.shortcut(Key::Z);
    assert_eq!(window.stored(), [BOOK, OTHER_BOOK]);
}

#[test]
fn a_double_click_edits_a_row_and_presses_no_button_that_comes_up_under_it() {
    let mut window = Window::new();
    window
        .scan(&format!("SKU204871 {}", (100..120).map(|n| format!("L20{n}")).collect::<Vec<_>>().join(" ")));
    let pos = window.0.get_by_label_contains("L20112, ").rect().center();
    // A step of the test's window takes a quarter of a second.
    window.0.ctx.options_mut(|options| options.input_options.max_double_click_delay = 0.6);
    window.0.hover_at(pos);
    for _ in 0..2 {
        let click = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        window.0.step();
        window.0.input_mut().events.extend([true, false].map(click));
        window.0.step();
    }
    window.0.run_steps(3);
    window.retype("Atlas");
    window.press(Key::Enter);
    assert!(window.shows("Atlas, L20112") && window.stored().len() == 21);
}

#[test]
fn a_search_adds_nothing_and_typing_can_be_undone() {
    for job in [Job::Books, Job::Shelves] {
        let mut window = Window::new();
        window.session().send(Command::SetJob(job));
        window.shortcut(Key::F);
        window.enter("dune");
        assert!(window.stored().is_empty() && window.shows("No list has this"));
        window.enter("SBN 340 01381 8");
        assert!(window.shows("ISBN-10 0340013818"));
        window.shortcut(Key::Z);
        assert!(window.stored().is_empty() && window.session().last_scan().is_none());
    }
}

#[test]
fn a_scan_and_a_search_name_the_other_lists_that_have_a_book() {
    let mut window = Window::new();
    window.scan(&format!("{BOOK} {BOOK} {OTHER_BOOK}"));
    window.open_list("Attic");
    assert_eq!(window.scan(BOOK), Signal::Repeat);
    assert!(window.shows("Already in My scans (2 copies)"));
    window.shortcut(Key::F);
    window.enter("0 8044 2957 X");
    assert!(window.shows("In My scans · "));
    window.press(Key::Delete);
    window.press(Key::Enter);
    assert_eq!(window.stored(), [BOOK, BOOK, OTHER_BOOK]);
}

#[test]
fn check_only_answers_and_stores_nothing() {
    let mut window = Window::new();
    window.scan(BOOK);
    window.open_list("Sale");
    window.shortcut(Key::K);
    assert_eq!(window.scan(BOOK), Signal::Repeat);
    assert!(window.shows("You have it in My scans") && window.shows("CHECK ONLY"));
    window.enter(OTHER_BOOK);
    assert!(window.shows("Not in any list") && window.stored().is_empty());
    window.click(&["Check only"]);
    window.scan(OTHER_BOOK);
    assert_eq!(window.stored(), [OTHER_BOOK]);
}

#[test]
fn a_price_code_is_printed_and_not_stored_and_a_sticker_does_not_hide_its_book() {
    let (window, printed) = window_on(&Puppet::default(), Storage::default(), Ok(Store::in_memory()));
    let mut window = Window(window);
    window.scan(JAPANESE_BOOK);
    window.session().take(scan_of(barcode(PRICE_CODE), false), Origin::Real);
    window.session().take(scan_of(barcode("SKU204871"), false), Origin::Real);
    window.0.run_steps(2);
    assert_eq!(window.stored(), [JAPANESE_BOOK, "SKU204871"]);
    assert_eq!(printed.try_iter().collect::<Vec<Announcement>>().len(), 3);
    assert!(window.shows("1 book · 1 other code"));
    assert_eq!(window.session().caption(&barcode("SKU204871")).detail.unwrap(), "Not a book");
}

#[test]
fn a_picture_that_is_opened_in_the_inspector_is_not_stored() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("book.png");
    crate::live::fake::book_picture().save(&path).unwrap();
    let mut window = Window::new();
    window.click(&["Inspector"]);
    drop_file(&mut window.0, path.clone());
    window.wait_until("the scan", |window| window.session().last_scan().is_some());
    window.click(&["Books"]);
    assert!(window.stored().is_empty() && window.shows("Not stored"));
    drop_file(&mut window.0, path);
    window.wait_until("the stored scan", |window| window.stored().len() == 1);
}

#[test]
fn with_no_camera_the_list_is_the_users_own() {
    let store = Store::in_memory();
    store.add(&store.list_or_new("Home").unwrap(), &[Code::typed("Dune")]).unwrap();
    let mut window =
        Window(window_on(&Puppet::doing(Act::Fail(CameraError::NoCamera)), Storage::default(), Ok(store)).0);
    window.wait_for("EAN-13");
    assert!(window.shows("Dune, A book with no ISBN") && !window.shows("Show titles and covers?"));
    assert_eq!(window.stored(), ["Dune"]);
}

#[test]
fn the_last_book_loses_its_tick() {
    let mut window = Window::new();
    window.scan(BOOK);
    window.wait_for("Last scan");
}

#[test]
fn look_up_is_offered_once_and_an_arabic_title_leaves_the_isbn_in_order() {
    let server = Server::start(|_, _, _| {
        let book = json!({"title": "أولاد حارتنا", "authors": [{"name": "نجيب محفوظ"}]});
        response("200 OK", json!({format!("ISBN:{ARABIC_BOOK}"): book}).to_string().as_bytes())
    });
    let mut window = Window::new();
    window.0.ctx.add_font_provider(Arc::new(SystemFontProvider::new()));
    let service = LookupService { address: Some(server.address.clone()), contact: None };
    let settings = lookup::LookupSettings::new(&Preferences::default(), service, window.session());
    window.panel().lookup = settings;
    window.scan("SKU204871");
    assert!(!window.shows("Show titles and covers?"));
    window.scan(&format!("{BOOK} {ARABIC_BOOK}"));
    assert!(window.shows(&server.address) && server.requests.is_empty());
    window.click(&["Look them up"]);
    window.wait_for(&format!("أولاد حارتنا, نجيب محفوظ · {ARABIC_BOOK}"));
    let with_digits: Vec<_> = drawn(window.0.output())
        .into_iter()
        .filter(|row| row.contains("4564") || row.contains("4654"))
        .collect();
    assert!(
        with_digits.len() > 1 && with_digits.iter().all(|row| row.contains(ARABIC_BOOK)),
        "{with_digits:?}"
    );
    window.wait_for("No title was found");
    assert_eq!(window.panel().lookup.address, "", "the flag's address is not remembered");

    let mut window = Window::new();
    window.scan(BOOK);
    window.click(&["No, thanks"]);
    let mut window = window.reopen(Ok(Store::in_memory()));
    window.scan(BOOK);
    assert!(!window.shows("Show titles and covers?") && !window.panel().lookup.is_on);
}

#[test]
fn an_imported_catalogue_sorts_as_a_table_and_goes_with_one_undo() {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..5000).map(|n| format!("Book {n:04},Writer {:04},\n", 4999 - n)).collect();
    fs::write(folder.path().join("books.csv"), format!("Title,Author,ISBN\nTides,,{BOOK}\n{rows}")).unwrap();
    let mut window = Window::new();
    window.panel().imports.dialog = choosing(folder.path().join("books.csv"));
    window.click(&["My scans", "Import books…"]);
    window.wait_for("Imported 5001 books");
    window.shortcut(Key::T);
    window.click(&["Title"]);
    assert!(window.shows("Book 0000") && !window.shows("Book 0100"));
    window.shortcut(Key::Num2);
    assert!(window.shows("Book 4999") && !window.shows("Book 0000"));
    window.press(Key::End);
    window.0.run_steps(3);
    assert!(window.shows("Tides"), "a book with no author comes last");
    window.shortcut(Key::Z);
    assert!(window.stored().is_empty());
}
