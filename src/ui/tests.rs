//! The window's controls, worked as a user would.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossbeam_channel::{Receiver, unbounded};
use eframe::App as _;
use eframe::egui::{DroppedFile, Key, OutputCommand, Theme, ThemePreference};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use super::Launch;
use super::app::App;
use super::settings::Settings;
use crate::barcode::Options;
use crate::lists::store::{Store, StoreError};
use crate::live::ScanSettings;
use crate::live::fake::{self, Act, ISBN, MODES, NAME, Puppet, wait_until};
use crate::method::Method;
use crate::session::{Announced, Announcement};
use crate::source::{CameraError, Spec};
use crate::symbology::{Formats, Symbology};
use crate::synth::{self, Blur, Camera, shelf};

pub type Window = Harness<'static, App>;

pub struct Storage(pub HashMap<String, String>);

/// The settings of a user who has only turned the beep off, so that the tests make no sound.
impl Default for Storage {
    fn default() -> Self {
        Self([("catalog".into(), "(habits: (beep: false))".into())].into())
    }
}

impl eframe::Storage for Storage {
    fn get_string(&self, key: &str) -> Option<String> {
        self.0.get(key).cloned()
    }

    fn set_string(&mut self, key: &str, value: String) {
        self.0.insert(key.to_owned(), value);
    }

    fn remove_string(&mut self, key: &str) {
        self.0.remove(key);
    }

    fn flush(&mut self) {}
}

/// A window on a make-believe camera, and the scans that it would print.
pub fn window(camera: &Puppet) -> (Window, Receiver<Announcement>) {
    window_with(camera, Storage::default())
}

fn window_with(camera: &Puppet, storage: Storage) -> (Window, Receiver<Announcement>) {
    window_on(camera, storage, Ok(Store::in_memory()))
}

pub fn window_on(
    camera: &Puppet,
    storage: Storage,
    store: Result<Store, StoreError>,
) -> (Window, Receiver<Announcement>) {
    let (announced, printed) = unbounded();
    let launch = Launch {
        source: None,
        mode: None,
        adjust: Box::new(|options| options),
        method: Method::Auto.into(),
        printed: false,
        opener: camera.input().opener,
        list_cameras: || Ok(vec![fake::info()]),
        phone: crate::phone::Setup::new("127.0.0.1:0".parse().ok()),
        store,
        list: None,
        actions: Default::default(),
        shelf: None,
        spines: false,
        picks: None,
        lookup: Default::default(),
        announced,
        quit: unbounded().1,
    };
    let window = Harness::builder().with_size(super::FIRST_SIZE).build_eframe(|creation| {
        creation.storage = Some(Box::leak(Box::new(storage)));
        App::new(creation, launch)
    });
    (window, printed)
}

fn values(printed: &Receiver<Announcement>) -> Vec<String> {
    let value = |scan| match scan {
        Announced::Barcode(scan) => scan.barcode.text,
        Announced::Label(record) => record.value,
    };
    printed.try_iter().map(|announcement| value(announcement.scan)).collect()
}

pub fn drop_file(window: &mut Window, path: PathBuf) {
    window.input_mut().dropped_files.push(Arc::new(Dropped(path)));
}

/// Runs the window until it shows a text.
#[track_caller]
pub fn await_text(window: &mut Window, text: &str) {
    wait_until(|| {
        window.step();
        window.query_all_by_label_contains(text).next().is_some()
    });
}

/// Waits for a control, and clicks it once its menu has settled.
#[track_caller]
pub fn click(window: &mut Window, label: &str) {
    await_text(window, label);
    window.run_steps(2);
    window.get_by_label(label).click();
    window.step();
}

fn restart(mut window: Window) -> (Window, Puppet) {
    let (mut storage, camera) = (Storage::default(), Puppet::default());
    window.state_mut().save(&mut storage);
    (window_with(&camera, storage).0, camera)
}

#[test]
fn a_book_is_shown_and_printed_once() {
    let (mut window, printed) = window(&Puppet::doing(Act::Book));
    await_text(&mut window, "EAN-13");
    assert!(window.query_by_label_contains("decode").is_none());
    click(&mut window, "Inspector");
    await_text(&mut window, " fps  ·  decode");
    assert_eq!(values(&printed), [ISBN]);
}

#[test]
fn the_scans_so_far_can_be_copied() {
    let (mut window, _) = window(&Puppet::doing(Act::Book));
    click(&mut window, &format!("Copy {ISBN}"));
    assert_eq!(window.output().platform_output.commands, [OutputCommand::CopyText(ISBN.into())]);
}

#[test]
fn pause_and_the_space_bar_stop_and_resume_scanning() {
    let camera = Puppet::default();
    let (mut window, printed) = window(&camera);
    click(&mut window, "Pause");
    await_text(&mut window, "PAUSED");
    camera.script().act = Act::Book;
    let frames = camera.script().frames;
    wait_until(|| camera.script().frames > frames + 20);
    window.step();
    assert!(printed.is_empty());

    window.key_press(Key::Space);
    await_text(&mut window, "EAN-13");
}

#[test]
fn a_missing_busy_or_forbidden_camera_is_explained_over_the_labelled_demo() {
    for (error, advice) in [
        (CameraError::NoCamera, "Plug one in"),
        (CameraError::Busy(NAME.into()), "in use by another program"),
        (CameraError::Forbidden(NAME.into()), "was denied"),
    ] {
        let (mut window, _) = window(&Puppet::doing(Act::Fail(error)));
        await_text(&mut window, advice);
        await_text(&mut window, "DEMO");
    }
}

#[test]
fn the_demo_that_stands_in_for_a_camera_prints_nothing() {
    let (mut window, printed) = window(&Puppet::doing(Act::Fail(CameraError::NoCamera)));
    await_text(&mut window, "EAN-13");
    assert!(printed.is_empty());
}

#[test]
fn an_unplugged_camera_is_reported_until_it_is_back() {
    let camera = Puppet::default();
    let (mut window, _) = window(&camera);
    await_text(&mut window, NAME);
    camera.script().act = Act::Fail(CameraError::Unplugged(NAME.into()));
    await_text(&mut window, "was unplugged");
    assert!(window.query_by_label("DEMO").is_none());
    camera.script().act = Act::Book;
    await_text(&mut window, "EAN-13");
    assert!(window.query_by_label_contains("was unplugged").is_none());
}

#[test]
fn the_picker_changes_between_demo_and_camera() {
    let (mut window, _) = window(&Puppet::default());
    click(&mut window, NAME);
    click(&mut window, "Demo");
    await_text(&mut window, "DEMO");
    click(&mut window, "Demo");
    click(&mut window, &format!("0: {NAME}"));
    await_text(&mut window, &MODES[0].to_string());
    assert!(window.query_by_label("DEMO").is_none());
}

#[test]
fn the_camera_and_its_mode_are_remembered() {
    let (mut window, _) = window(&Puppet::default());
    click(&mut window, &MODES[0].to_string());
    click(&mut window, &MODES[1].to_string());
    let (mut window, camera) = restart(window);
    await_text(&mut window, &MODES[1].to_string());
    assert_eq!(camera.script().opened, [(Spec::Camera(Some(NAME.into())), Some(MODES[1].into()))]);
}

#[test]
fn formats_and_mirroring_are_remembered() {
    let (mut window, _) = window(&Puppet::default());
    for label in [
        "Shelves",
        "Formats",
        "books",
        "MSI",
        "Telepen is numeric",
        "Settings",
        "Mirror the camera's picture",
    ] {
        click(&mut window, label);
    }
    let (window, _) = restart(window);
    let rules = &window.state().feed.scan_settings().options.rules;
    assert_eq!(rules.formats, Formats::of(&[Symbology::Ean13, Symbology::UpcA, Symbology::Msi]));
    assert!(rules.telepen_numeric && window.state().toolbar.settings.mirror);
}

#[test]
fn flags_are_not_remembered_along_with_a_choice_made_in_the_window() {
    let (mut window, _) = window(&Puppet::default());
    let options = Options::default().formats(Formats::LIBRARY).code39_check(true);
    window.state_mut().feed.set_scan_settings(ScanSettings { options, ..ScanSettings::default() });
    click(&mut window, "Shelves");
    click(&mut window, "Formats");
    click(&mut window, "Telepen is numeric");
    let (window, _) = restart(window);
    assert_eq!(
        window.state().feed.scan_settings().options.rules,
        Options::default().telepen_numeric(true).rules
    );
}

#[test]
fn the_settings_that_release_0_1_0_stored_are_used_and_stored_again() {
    let folder = tempfile::tempdir().unwrap();
    let shelf = folder.path().join("shelf.csv");
    std::fs::write(&shelf, "Tag,Location\nB1,Main\nB2,Main\nM1,Maps\n").unwrap();
    let settings = [
        r#"camera:Some("usb-1")"#,
        "mode:Some((width:640,height:480,fps:30,format:yuyv))",
        r#"mirror:true,formats:"ean13,codabar""#,
        "code39_check:true,code39_full_ascii:true,codabar_luhn:true,telepen_numeric:true",
    ];
    let path = format!("shelf:Some((path:{shelf:?}");
    let layout = r#"layout:(columns:(Some("Tag"),None,None,None,None),encoding:Some("utf-8"),sheet:None)))"#;
    let (actions, lookup) = (
        "habits:(beep:false,copy:false,typing:None)",
        r#"lookup:false,lookup_address:"https://books.example""#,
    );
    let catalog = [r#"list:"My scans""#, actions, &path, r#"location:Some("Main")"#, layout, lookup];
    let stored = [("settings", &settings[..]), ("catalog", &catalog[..])];
    let storage = stored.map(|(key, fields)| (key.to_owned(), format!("({})", fields.join(","))));

    let (mut window, _) = window_with(&Puppet::default(), Storage(storage.into()));
    await_text(&mut window, "0 of 2 found");
    let formats = Formats::of(&[Symbology::Ean13, Symbology::Codabar]);
    assert_eq!(window.state().feed.scan_settings().options.rules.formats, formats);
    let mut saved = Storage(HashMap::new());
    window.state_mut().save(&mut saved);
    for (key, fields) in stored {
        for field in fields.iter().filter(|&&field| field != layout) {
            assert!(saved.0[key].contains(field), "{field} is not in {}", saved.0[key]);
        }
    }
}

#[test]
fn the_settings_that_b988b88_added_are_used_and_stored_again() {
    let folder = tempfile::tempdir().unwrap();
    let shelf = folder.path().join("shelf.csv");
    std::fs::write(&shelf, "Barcode,Call number\nB1,QB801\nB2,QC981\nB3,QE431\n").unwrap();
    let added = [r#"from:Some("QC")"#, r#"lookup_contact:"someone@example.org""#, "spines:Some(false)"];
    let catalog = format!(
        "(habits:(beep:false),shelf:Some((path:{shelf:?},scope:Some(({})))),{},{})",
        added[0], added[1], added[2]
    );
    let (mut window, _) = window_with(&Puppet::default(), Storage([("catalog".into(), catalog)].into()));
    await_text(&mut window, "0 of 2 found");
    assert!(window.state().feed.scan_settings().spines.is_none());
    let mut saved = Storage(HashMap::new());
    window.state_mut().save(&mut saved);
    assert!(added.iter().all(|field| saved.0["catalog"].contains(field)), "{}", saved.0["catalog"]);
}

#[test]
fn settings_of_a_later_release_load_and_damaged_ones_give_the_defaults() {
    let load = |text: &str| Settings::load(Some(&Storage([("settings".into(), text.into())].into())));
    assert!(load("(mirror: true, not_yet_invented: 3)").mirror);
    assert_eq!(load("(mirr"), Settings::default());
}

#[test]
fn focus_can_be_set_once_autofocus_is_off() {
    let (mut window, _) = window(&Puppet::default());
    let is_disabled =
        |window: &Window| window.get_all_by_label("Focus").all(|node| node.accesskit_node().is_disabled());
    await_text(&mut window, NAME);
    click(&mut window, "Settings");
    await_text(&mut window, "Automatic focus");
    assert!(is_disabled(&window));
    click(&mut window, "Automatic focus");
    wait_until(|| {
        window.step();
        !is_disabled(&window)
    });
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_picture_is_scanned_and_a_bad_one_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let (good, bad) = (folder.path().join("book.png"), folder.path().join("empty.png"));
    fake::book_picture().save(&good).unwrap();
    std::fs::write(&bad, "").unwrap();
    let (mut window, printed) = window(&Puppet::default());
    drop_file(&mut window, bad);
    await_text(&mut window, "empty.png: ");
    drop_file(&mut window, good);
    await_text(&mut window, "EAN-13");
    assert_eq!(values(&printed), [ISBN]);

    assert!(window.query_by_label_contains("No barcode was read").is_none());

    // With nothing left to do, the window stops asking to be repainted.
    wait_until(|| window.try_run().is_ok_and(|steps| steps == 1));
}

#[test]
fn a_picture_that_gives_no_value_says_so() {
    let file = tempfile::Builder::new().suffix(".png").tempfile().unwrap();
    image::GrayImage::new(64, 48).save(file.path()).unwrap();
    let (mut window, _) = window(&Puppet::default());
    drop_file(&mut window, file.path().to_owned());
    await_text(&mut window, "No barcode was read in this picture");
    assert!(window.query_by_label_contains("up to the camera").is_none());
}

fn drop_page(window: &mut Window, folder: &Path, lines: &[&str]) {
    let path = folder.join(format!("{}.png", lines.len()));
    synth::page(lines, [640.0, 360.0], 22.0, [[235; 3], [25; 3]])
        .grey(&Camera::webcam())
        .save(&path)
        .unwrap();
    drop_file(window, path);
}

#[test]
fn a_printed_isbn_is_scanned_and_of_several_the_person_chooses() {
    let folder = tempfile::tempdir().unwrap();
    let (mut window, printed) = window(&Puppet::default());
    drop_page(&mut window, folder.path(), &["ISBN 0-306-40615-2"]);
    await_text(&mut window, "0306406152 · Printed");
    assert_eq!(values(&printed), [ISBN]);

    drop_page(&mut window, folder.path(), &["ISBN 0-8044-2957-X (cloth)", "ISBN 0-306-40615-2 (paper)"]);
    await_text(&mut window, "This page lists several ISBNs");
    assert!(printed.is_empty() && window.query_by_label_contains("No barcode was read").is_none());
    click(&mut window, "0-8044-2957-X (cloth)");
    await_text(&mut window, "080442957X · Printed");
    assert_eq!(values(&printed), ["9780804429573"]);
    assert!(window.query_by_label_contains("several ISBNs").is_none());

    click(&mut window, "Inspector");
    click(&mut window, "Print");
    await_text(&mut window, "Number 2: 978");
}

#[test]
fn print_is_read_with_books_until_the_user_decides_and_that_is_remembered() {
    let reads_print = |window: &mut Window| {
        window.run_steps(2);
        window.state().feed.scan_settings().printed
    };
    let (mut window, _) = window(&Puppet::default());
    await_text(&mut window, NAME);
    assert!(reads_print(&mut window));
    for (label, expected) in
        [("Shelves", false), ("Books", true), ("Formats", true), ("EAN-13", false), ("EAN-13", true)]
    {
        click(&mut window, label);
        assert_eq!(reads_print(&mut window), expected, "{label}");
    }
    click(&mut window, "ISBNs that are printed as text");
    assert!(!reads_print(&mut restart(window).0));
}

#[test]
fn each_place_has_its_own_readers_controls_and_exports_and_is_remembered() {
    const OF_BOOKS: [&str; 3] = ["Goodreads", "ISBNs that are printed as text", "Look up titles"];
    const OF_SHELVES: [&str; 3] = ["Alma", "Telepen", "Spines"];
    let (mut window, _) = window(&Puppet::default());
    await_text(&mut window, NAME);
    for (place, own) in [("Books", OF_BOOKS), ("Shelves", OF_SHELVES)] {
        click(&mut window, place);
        let mut shown = Vec::new();
        for menu in ["Export", "Formats", "Settings"] {
            click(&mut window, menu);
            window.run_steps(3);
            let all = OF_BOOKS.into_iter().chain(OF_SHELVES);
            shown.extend(all.filter(|it| window.query_all_by_label_contains(it).next().is_some()));
            window.key_press(Key::Escape);
        }
        assert!(
            own.iter().all(|it| shown.contains(it)) && shown.iter().all(|it| own.contains(it)),
            "{shown:?}"
        );
        assert_eq!(window.state().feed.scan_settings().spines.is_some(), place == "Shelves");
    }
    await_text(&mut restart(window).0, "Check a shelf");
}

#[test]
fn the_demo_plays_the_part_of_its_place_and_leaves_the_users_list_in_view() {
    let (mut window, _) = window(&Puppet::doing(Act::Fail(CameraError::NoCamera)));
    await_text(&mut window, "9781999904210");
    assert!(
        window.query_by_label("My scans").is_some() && window.query_by_label("Scans appear here.").is_some()
    );
    click(&mut window, "Shelves");
    await_text(&mut window, "In place");
    assert!(window.state().session.list().scans().is_empty());
}

#[test]
fn the_panels_follow_the_systems_theme() {
    let (mut window, _) = window(&Puppet::default());
    for (theme, is_light) in [(Theme::Light, true), (Theme::Dark, false)] {
        window.ctx.set_theme(ThemePreference::System);
        window.input_mut().system_theme = Some(theme);
        window.step();
        assert_eq!(window.ctx.global_style().visuals.panel_fill.r() > 200, is_light);
    }
}

#[test]
fn a_stream_is_entered_and_remembered_without_its_password() {
    const ADDRESS: &str = "rtsp://admin:s3cret@127.0.0.1:8554/shelf";
    let camera = Puppet::default();
    let (mut window, _) = window(&camera);
    let enter = |window: &mut Window, text: &str| {
        window.run_steps(3);
        window.key_press_modifiers(eframe::egui::Modifiers::COMMAND, Key::A);
        window.event(eframe::egui::Event::Text(text.into()));
        window.key_press(Key::Enter);
    };
    click(&mut window, NAME);
    click(&mut window, "Network camera…");
    enter(&mut window, "127.0.0.1:8554");
    await_text(&mut window, "must start with http://");
    enter(&mut window, ADDRESS);
    wait_until(|| {
        window.step();
        camera.script().opened.iter().any(|opened| opened.0 == Spec::parse(ADDRESS))
    });
    let mut storage = Storage::default();
    window.state_mut().save(&mut storage);
    let saved = format!("{:?}", storage.0);
    assert!(saved.contains("rtsp://127.0.0.1:8554/shelf") && !saved.contains("s3cret"), "{saved}");
}

/// Drops pictures of shelves on a window that has a shelf list. A label that ends in `?` is smudged.
fn window_on_shelves(folder: &Path, shelves: &[&str]) -> Window {
    const LIST: &str =
        "Barcode,Title,Call number\nB1,Stars,QB63 .N52\nB2,Salt,QD181 .S25\nB3,Rocks,QE431 .R63
B4,Ponds,QH75 .P45\nB5,Mosses,QK537 .M67\nB6,Birds,QL676 .G37\nB7,Bees,SF523 .B44\n";
    let (mut window, _) = window(&Puppet::default());
    std::fs::write(folder.join("list.csv"), LIST).unwrap();
    drop_file(&mut window, folder.join("list.csv"));
    await_text(&mut window, "7 not checked");
    for (number, labels) in shelves.iter().enumerate() {
        let book = |label: &str| shelf::Book {
            title: "A Book".into(),
            call_number: label.trim_end_matches('?').into(),
            is_smudged: label.ends_with('?'),
        };
        let path = folder.join(format!("{number}.png"));
        let scene = shelf::scene(&labels.split(',').map(book).collect::<Vec<_>>(), 3);
        scene.grey(&Camera::default().blur(Blur::Gaussian(0.6))).save(&path).unwrap();
        drop_file(&mut window, path);
    }
    window
}

#[test]
fn dropped_photos_of_shelves_are_checked_and_a_wanted_book_is_pointed_at() {
    let folder = tempfile::tempdir().unwrap();
    let shelves = ["QB63 .N52,QD181 .S25", "QE431 .R63,SF523 .B44,QH75 .P45,QK537 .M67"];
    let mut window = window_on_shelves(folder.path(), &shelves);
    await_text(&mut window, "6 of 7 found");
    await_text(&mut window, "SF523 .B44 · Belongs after");
    click(&mut window, "Birds, QL676 .G37 · B6");
    await_text(&mut window, "Further right");

    click(&mut window, "Spines");
    wait_until(|| {
        window.step();
        window.query_by_label("Further right").is_none()
    });
}

#[test]
fn an_unread_label_is_settled_by_a_choice() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = window_on_shelves(folder.path(), &["QH75 .P45,QK537 .M67?,QL676 .G37"]);
    await_text(&mut window, "2 of 7 found");
    click(&mut window, "Unread · Step closer, or scan its barcode");
    click(&mut window, "QK537 .M67  Mosses");
    await_text(&mut window, "3 of 7 found");
    await_text(&mut window, "QK537 .M67 · In place · Mosses");
}
