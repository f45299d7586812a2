//! The whole job at a shelf, through the page in Chromium. Each state is checked on four screens, and the taps go
//! round those. With `BARLENS_SCREENSHOTS=FOLDER`, the states are saved.

use std::path::{Path, PathBuf};
use std::{env, fs};

use barlens::Symbology;
use barlens::internals::synth::shelf::{self, Book};
use barlens::internals::synth::{Camera, Label, Pose, Scene};
use image::{RgbImage, imageops};
use serde_json::json;

use super::browser::Browser;
use super::clip;
use super::page::{SPIES, save_screen, set_locked};
use super::terminal::Terminal;
use crate::tools::Scratch;

const SCREENS: [(u32, u32); 4] = [(320, 568), (568, 320), (390, 720), (720, 390)];
/// In pixels, upright.
const FRAME: (u32, u32) = (720, 800);
/// In pixels along the shelf.
const BEFORE_BREAK: i64 = 415;
const AFTER_BREAK: i64 = 875;
const TITLE: &str = "<b>A Very Long Account</b> of the Shelves, Stacks and Reading Rooms of a Small Library, with Notes and an Index";
/// `QH14 .C34` has the barcode `B14`. There are four copies of 18, and 21 is missing. 22 is misplaced, the label
/// of 12 is misprinted, and those of 13 and 20 are smudged.
const SHELF: [&str; 15] =
    ["10", "11", "22", "QM12 .G32", "13?", "14", "15", "16", "17", "18", "18", "18", "19", "20?", "23"];

/// A phone as Chromium on Android shows it: the wide lens first, and a long exposure.
const ANDROID: &str = "
    const lenses = [2, 0].map(n => ({kind: 'videoinput', deviceId: `${n}`, label: `camera2 ${n}, facing back`}));
    navigator.mediaDevices.enumerateDevices = async () => lenses;
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async ({video: {deviceId, ...video}}) => {
        const stream = await open({video});
        seen.lens = `camera2 ${deviceId?.exact ?? 2}, facing back`;
        Object.defineProperty(stream.getVideoTracks()[0], 'label', {value: seen.lens});
        return stream;
    };
    Object.assign(MediaStreamTrack.prototype, {
        getCapabilities: () => ({focusMode: ['manual', 'continuous'], exposureMode: ['manual', 'continuous'],
            exposureTime: {min: 1, max: 1000}, iso: {min: 50, max: 3200}}),
        getSettings: () => ({exposureTime: 332, iso: 200}),
        applyConstraints: async ({advanced}) => { Object.assign(seen, ...advanced ?? []) },
    });
    const post = fetch;
    seen.frames = 0;
    fetch = (path, request) => post(path, request).finally(() => seen.frames += path == 'frame');
    button = (place, words) => [...place.querySelectorAll('button')].find(it => it.textContent.includes(words));
    isWhole = node => {
        const box = node.getBoundingClientRect(), room = node.closest('section, nav, header').getBoundingClientRect();
        return node.scrollWidth <= node.clientWidth + 1 && box.left >= 0 && box.right <= innerWidth + 1
            && box.top >= Math.max(0, room.top - 1) && box.bottom <= Math.min(innerHeight, room.bottom) + 1;
    };
";
/// These are never cut off, and never need scrolling.
const ESSENTIALS: &str =
    "#step .name, #step .advice, #step button, nav button, header button, #sheet h2, #close, #field";

struct Phone {
    browser: Browser,
    clip: PathBuf,
    shelf: RgbImage,
    /// Of the frame on the shelf, in pixels.
    left: i64,
    states: usize,
}

impl Phone {
    fn aim(&mut self, left: i64) {
        self.left = left;
        let mut frame = RgbImage::from_pixel(FRAME.0, FRAME.1, [150, 146, 136].into());
        imageops::replace(&mut frame, &self.shelf, -left, 100);
        clip::write(&self.clip, &[frame], 8);
    }

    /// One step for each frame that is answered, so the pace suits any machine.
    fn walk_to(&mut self, left: i64) {
        while self.left < left {
            self.aim((self.left + 30).min(left));
            let frames = self.browser.eval("seen.frames");
            self.browser.wait_for(&format!("seen.frames > {frames} + 1"));
        }
    }

    fn hold_up(&mut self, barcode: &str) {
        let label = Label::new(Symbology::Code128, barcode).unwrap();
        let scene = Scene::new(FRAME.0, FRAME.1, 1).place(&label, Pose::at(360.0, 200.0).module(3.0));
        clip::write(&self.clip, &[scene.colour(&Camera::default())], 8);
    }

    /// Waits for a state, checks it on every screen, and stays on the next of them.
    #[track_caller]
    fn reach(&mut self, name: &str, condition: &str) {
        self.browser.wait_for(condition);
        self.states += 1;
        for &screen in SCREENS.iter().cycle().skip(self.states).take(SCREENS.len()) {
            self.browser.resize(screen);
            self.browser.wait_for(&format!("innerWidth == {} && {condition}", screen.0));
            if let Some(folder) = env::var_os("BARLENS_SCREENSHOTS") {
                std::thread::sleep(std::time::Duration::from_millis(700));
                save_screen(
                    &mut self.browser,
                    &Path::new(&folder).join(format!("walk-{name}-{}.png", screen.0)),
                );
            }
            let cut = format!(
                "[...document.querySelectorAll('{ESSENTIALS}')].filter(it => it.checkVisibility() && !isWhole(it))"
            );
            assert_eq!(
                self.browser.eval(&format!("{cut}.map(it => it.outerHTML)")),
                json!([]),
                "{name} at {screen:?}"
            );
        }
    }

    /// With the marks placed for the present screen.
    fn tap_label(&mut self, icon: &str) {
        let frames = self.browser.eval("seen.frames");
        self.browser.wait_for(&format!("seen.frames > {frames} + 1"));
        self.browser.tap(&format!(
            "document.querySelector('[href=\"#icon-{icon}\"]:not(.icon *)').closest('.badge').previousSibling"
        ));
    }

    fn enter(&mut self, text: &str) {
        self.browser.tap("field");
        self.browser.wait_for("document.activeElement == field");
        self.browser.call("Input.insertText", json!({"text": text}));
        self.browser.tap("button(entry, 'Go')");
    }
}

fn call_number(n: usize) -> String {
    format!("QH{n} .C{}", 20 + n)
}

fn drawn_shelf() -> RgbImage {
    let book = |label: &str| Book {
        title: format!("Book {label}"),
        call_number: label.trim_end_matches('?').parse().map_or(label.to_owned(), call_number),
        is_smudged: label.ends_with('?'),
    };
    shelf::scene(&SHELF.map(book), 3).colour(&Camera::default())
}

#[test]
fn a_row_is_walked_and_put_right_from_the_phone_through_a_break_and_a_restart() {
    let scratch = Scratch::with_book();
    let copies = |n| if n == 18 { &["", "b", "c", "d"][..] } else { &[""] };
    let rows = (10..24).flat_map(|n| {
        copies(n).iter().map(move |copy| format!("B{n}{copy},{},\"{n} {TITLE}\"\n", call_number(n)))
    });
    fs::write(scratch.path("items.csv"), format!("Barcode,Call number,Title\n{}", String::from_iter(rows)))
        .unwrap();
    let flags = "--list Bay --shelf-list items.csv --walked";
    let (terminal, clip) = (Terminal::start(&scratch, flags), scratch.path("clip.y4m"));
    let browser = Browser::start(&clip, SCREENS[0], &[SPIES, ANDROID].concat());
    let mut phone = Phone { browser, clip, shelf: drawn_shelf(), left: 0, states: 0 };
    phone.aim(0);
    phone.browser.open(&terminal.url);

    phone.reach("move", "text('#step .name, #step .advice') == 'QH22 .C42|Move it. Belongs after QH21 .C41' && button(step, 'Done')");
    phone.browser.wait_for("step.querySelector('.spine').naturalHeight > 100 && !step.querySelector('b')");
    let camera = phone.browser.eval("[seen.lens, seen.focusMode]");
    assert_eq!(camera, json!(["camera2 0, facing back", "continuous"]));
    phone.browser.wait_for("seen.exposureMode == 'manual' && seen.exposureTime == 83 && seen.iso == 800");
    phone.browser.tap("button(step, 'Done')");

    phone.reach("unlisted", "text('#step .name') == 'QM12 .G32'");
    for text in ["QH21 .C41", "qh12 c32"] {
        phone.tap_label("cross");
        phone.reach("misread", "button(sheet, 'QM12 .G32as it was read')");
        phone.enter(text);
        phone.reach("typed", &format!("sheet.hidden && text('#undo-text') == '{text}'"));
        if text.starts_with("QH21") {
            phone.browser.tap("undo");
            phone.browser.wait_for("text('#step .name') == 'QM12 .G32'");
        }
    }
    phone.tap_label("query");
    phone.reach("unread", "button(sheet, 'QH13 .C33') && sheet.querySelector('.label').naturalWidth > 50");
    phone.browser.tap("button(sheet, 'QH13 .C33')");
    phone.browser.wait_for("sheet.hidden && text('#to-do-count') == 0");

    // The screen locks with the three copies at the right of the picture. Afterwards they are at its left.
    phone.walk_to(BEFORE_BREAK);
    let walked = [(); 12].map(|()| terminal.next_scan());
    assert_eq!(walked[8..], [17, 18, 18, 18].map(|n| format!("Spine:{}", call_number(n))), "{walked:?}");
    set_locked(&mut phone.browser, true);
    terminal.await_message("The phone sends no pictures");
    phone.aim(-2000);
    set_locked(&mut phone.browser, false);
    phone.reach("break", "notice.innerText.includes('Go back to QH17 .C37')");
    phone.aim(AFTER_BREAK);
    assert_eq!([(); 3].map(|()| terminal.next_scan()), ["Spine:QH19 .C39", "Spine:?", "Spine:QH23 .C43"]);

    phone.browser.tap("document.getElementById('find')");
    phone.enter("QH11");
    phone.reach("search", "button(sheet, 'Find')");
    phone.browser.tap("button(sheet, 'Find')");
    phone.reach("find", "sheet.hidden && pointer.className == 'left' && text('#step .name') == 'QH11 .C31'");
    phone.browser.tap("button(step, 'Stop looking')");

    phone.browser.tap("document.getElementById('to-do')");
    phone.reach("to-do", "text('#sheet .name') == 'Unread label'");
    phone.browser.tap("button(sheet, 'Which book?')");
    phone.browser.wait_for("sheet.className == 'doubt'");
    phone.hold_up("B20");
    phone.browser.wait_for("text('#sheet h2') == 'Nothing is left to do'");
    phone.browser.tap("button(sheet, 'Close')");

    phone.browser.tap("document.getElementById('end-row')");
    phone.reach(
        "summary",
        "text('#sheet h2, #sheet .name') == 'This row: 15 books, 0 to do, 2 missing|QH18 .C38|QH21 .C41'",
    );
    phone.browser.tap("button(sheet, 'Start the next row')");
    phone.browser.wait_for("sheet.hidden && message.hidden");
    phone.browser.tap("lens");
    phone.browser.wait_for("seen.lens == 'camera2 2, facing back' && message.hidden");
    assert_eq!(phone.browser.eval("seen.errors"), json!([]));

    let address = terminal.client(&scratch, 'a').address.to_string();
    terminal.stop();
    phone.reach("stopped", "message.innerText.includes('scan its new QR code')");
    let files = ["seen", "missing", "to-scan"]
        .map(|file| scratch.run(&format!("inventory {flags} --barcodes {file}")).stdout);
    let seen = "B10 B11 B12 B13 B14 B15 B16 B17 B19 B20 B22 B23 ";
    assert_eq!(files.map(|file| file.replace('\n', " ")), [seen, "B21 ", "B18 B18b B18c B18d "]);
    assert!(scratch.run(&format!("inventory {flags}")).stderr.ends_with("15 found, 2 missing\n"));

    fs::write(scratch.path("holds.txt"), "B23\nB21\nB10\n").unwrap();
    let terminal = Terminal::start_at(&scratch, &address, &format!("{flags} --pick holds.txt"));
    phone.browser.eval("location.reload()");
    phone.browser.wait_for("document.body.innerText.includes('Scan the new QR code')");
    phone.hold_up("B10");
    phone.browser.call("Page.navigate", json!({"url": terminal.url}));
    phone.reach(
        "pick",
        "text('#list, #step .name, #step .advice') == 'Bay|QH21 .C41|Next to pick. 1 of 3 found'",
    );
    phone.browser.tap("button(step, 'Skip')");
    phone.browser.wait_for("text('#step .name') == 'QH23 .C43'");

    let other = rusqlite::Connection::open(scratch.path("lists.db")).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    phone.hold_up("B23");
    phone.reach("unsaved", "text('#step .name, #step .advice') == 'B23|Not saved: 1 scan'");
    assert_eq!(terminal.stop(), ["CODE-128:B10"]);
}
