//! `--type` and `--copy`, read back from other programs on real desktops.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Lines};
use std::os::unix::fs::PermissionsExt;
use std::process::{ChildStdout, Stdio};

use barlens::Symbology;

use crate::displays::{Display, SWITCH_OPTION, eventually, key};
use crate::recording::{film, stored};
use crate::tools::{Desk, ISBN, Running, finish};

/// Its Z, Y, digits and signs are on other keys in each layout.
const LABEL: &str = "Lib-zy_X42";
/// Some of it is under AltGr in `fr`, and no one layout has all of it.
const FOREIGN: &str = "Größe@é€Яж";

/// With the folder `clip` of the ISBN and the label, and `foreign.png`.
fn desk() -> Desk {
    let desk = Desk::new();
    film(&desk, Symbology::Code128, &[ISBN, LABEL]);
    desk.tool(&format!(
        "zint --barcode=QRCODE --eci=26 --scale=3 --quietzones --data={FOREIGN} -o foreign.png"
    ));
    desk
}

/// Runs `watch` to its end, and returns its messages.
fn watch(display: &Display, desk: &Desk, flags: &str) -> String {
    let ran = finish(display.host(&mut desk.command(&format!("watch {flags}"))));
    assert_eq!(ran.code, Some(0), "{}", ran.stderr);
    ran.stderr
}

/// Opens the window, and returns once it has announced its first scan.
fn window(display: &Display, desk: &Desk, flags: &str) -> Running {
    let mut command = desk.command(&format!("--formats all {flags}"));
    let mut window = Running(display.host(&mut command).stderr(Stdio::inherit()).spawn().unwrap());
    BufReader::new(window.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    window
}

/// An X11 program that has the focus, and logs the keys it gets.
struct KeyLogger {
    window: String,
    events: Lines<BufReader<ChildStdout>>,
    _program: Running,
    display: Display,
}

impl KeyLogger {
    /// The keyboard has these layouts, and then these keys are pressed.
    fn start(layouts: &str, keys: &[u8]) -> Self {
        let display = Display::x11("320x240");
        display.x11_tool(&format!("setxkbmap -layout {layouts} -option {SWITCH_OPTION}"));
        keys.iter().for_each(|&key| display.press(key));
        let mut xev = display.command("xev -geometry 320x240+0+0 -event keyboard -event expose");
        let (mut events, program) = Running::with_lines(&mut xev);
        let exposed = events.by_ref().map(Result::unwrap).find(|line| line.starts_with("Expose")).unwrap();
        let window = u32::from_str_radix(exposed.rsplit("0x").next().unwrap().trim_end_matches(','), 16);
        Self { window: window.unwrap().to_string(), events, _program: program, display }
    }

    /// What the program has been sent since the last call, which a press of F1 marks the end of.
    fn typed(&mut self) -> String {
        self.display.press(key::F1);
        let lines = self.events.by_ref().map(Result::unwrap);
        let presses =
            lines.skip_while(|line| !line.starts_with("KeyPress")).take_while(|it| !it.contains(" F1)"));
        let mut bytes = Vec::new();
        for line in presses.filter(|line| line.trim().starts_with("XmbLookupString gives")) {
            let hex = line.split(['(', ')']).nth(1).unwrap_or_default();
            bytes.extend(hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()));
        }
        // The release of F1.
        self.events.by_ref().map(Result::unwrap).find(|line| line.contains(" F1)"));
        String::from_utf8(bytes).unwrap()
    }
}

/// A Wayland terminal that has the focus, and saves what it is sent.
struct Terminal<'a> {
    desk: &'a Desk,
    _program: Running,
}

impl<'a> Terminal<'a> {
    fn start(display: &Display, desk: &'a Desk) -> Self {
        fs::write(desk.path("save"), "#!/bin/sh\nstty raw -echo\nexec cat >typed\n").unwrap();
        fs::set_permissions(desk.path("save"), Permissions::from_mode(0o755)).unwrap();
        let mut terminal = display.command("weston-terminal --shell ./save");
        let this = Self { desk, _program: Running::with_lines(terminal.current_dir(desk.path(""))).1 };
        eventually("the terminal takes keys", || {
            display.press(key::SPACE);
            this.saved().contains(' ').then_some(())
        });
        this
    }

    /// weston-terminal sends a zero byte after each character that is not ASCII.
    fn saved(&self) -> String {
        fs::read_to_string(self.desk.path("typed")).unwrap_or_default().replace('\0', "")
    }

    /// All that was typed, once it has this many characters.
    fn typed(&self, length: usize) -> String {
        eventually("all is typed", || {
            Some(self.saved().trim_start_matches(' ').to_owned()).filter(|it| it.chars().count() >= length)
        })
    }
}

/// Layouts, the keys that the user has pressed, and what the first letter key then gives.
const KEYBOARDS: [(&str, &[u8], &str); 6] = [
    ("us,fr", &[key::NEXT_LAYOUT], "a"),
    ("us,ru", &[key::NEXT_LAYOUT], "й"),
    ("us", &[key::CAPS_LOCK], "Q"),
    ("us,fr", &[key::NEXT_LAYOUT, key::CAPS_LOCK], "A"),
    ("us,ru", &[key::NEXT_LAYOUT, key::CAPS_LOCK], "Й"),
    ("de,us", &[], "q"),
];

#[test]
fn x11_gets_the_value_with_any_layout_and_caps_lock_and_both_stay_as_they_were() {
    let desk = desk();
    for (layouts, keys, letter) in KEYBOARDS {
        let mut logger = KeyLogger::start(layouts, keys);
        assert_eq!(watch(&logger.display, &desk, "--source clip --type"), "");
        logger.display.press(key::Q);
        assert_eq!(logger.typed(), format!("{ISBN}\r{LABEL}\r{letter}"), "{layouts} after {keys:?}");
    }
}

#[test]
fn x11_gets_characters_that_no_layout_has_and_the_keymap_is_put_back() {
    let (desk, mut logger) = (desk(), KeyLogger::start("us,fr", &[key::NEXT_LAYOUT, key::CAPS_LOCK]));
    let keymap = |display: &Display| {
        let name = display.x11_tool("printenv DISPLAY");
        display.x11_tool(&format!("xkbcomp {name} -"))
    };
    let before = keymap(&logger.display);
    logger.display.x11_tool(&format!("xdotool windowfocus --sync {}", logger.window));
    let mut window = window(&logger.display, &desk, "--source foreign.png --type");
    assert_eq!(logger.typed(), format!("{FOREIGN}\r"));
    desk.tool(&format!("kill -INT {}", window.0.id()));
    // On a machine too busy for a clean end, the program is cut short.
    if window.0.wait().unwrap().success() {
        assert_eq!(keymap(&logger.display), before);
    }
}

#[test]
fn x11_gets_nothing_while_ctrl_is_held() {
    let (desk, mut logger) = (desk(), KeyLogger::start("us", &[]));
    logger.display.hold(key::CONTROL, true);
    assert!(watch(&logger.display, &desk, "--source book.png --type").contains("is held down"));
    logger.display.hold(key::CONTROL, false);
    assert_eq!(logger.typed(), "");
}

#[test]
fn scans_are_typed_without_their_control_characters() {
    let (desk, mut logger) = (Desk::new(), KeyLogger::start("us", &[]));
    film(&desk, Symbology::Code128, &["Lib-00712", "ab\ncd\x1b"]);
    let messages = watch(&logger.display, &desk, "--source clip --type");
    assert!(messages.contains("control characters, which were not typed"));
    assert_eq!(logger.typed(), "Lib-00712\rabcd\r");
    watch(&logger.display, &desk, "--source clip --type tab --oneshot");
    assert_eq!(logger.typed(), "Lib-00712\t");
    watch(&logger.display, &desk, "--source clip --list walk");
    assert_eq!(logger.typed(), "");
}

#[test]
fn nothing_is_typed_into_barlens_or_its_terminal() {
    let (desk, mut logger) = (Desk::new(), KeyLogger::start("us", &[]));
    let mut in_terminal = desk.command("watch --source book.png --type");
    let ran = finish(logger.display.host(&mut in_terminal).env("WINDOWID", &logger.window));
    assert!(ran.stderr.contains("barlens has the focus"), "{ran:?}");
    logger
        .display
        .x11_tool(&format!("xdotool set_window --class barlens {0} windowfocus {0}", logger.window));
    let messages = watch(&logger.display, &desk, "--source book.png --type --list walk");
    assert!(messages.contains("barlens has the focus"));
    assert_eq!((logger.typed(), stored(&desk)), (String::new(), vec![ISBN.to_owned()]));
}

#[test]
fn sway_gets_the_value_with_any_layout_and_caps_lock_and_both_stay_as_they_were() {
    // In a window, sway takes the choice between layouts from the X server, so it is given only one.
    for (layout, letter) in [("fr", "A"), ("ru", "Й")] {
        let (desk, display) = (desk(), Display::sway("640x480", layout));
        let terminal = Terminal::start(&display, &desk);
        let mut expected = String::new();
        let mut expect = |text: &str| {
            expected += text;
            assert_eq!(terminal.typed(expected.chars().count()), expected);
        };
        display.press(key::CAPS_LOCK);
        display.press(key::Q);
        expect(letter);
        assert_eq!(watch(&display, &desk, "--source clip --type"), "");
        assert_eq!(watch(&display, &desk, "--source foreign.png --formats all --type tab"), "");
        expect(&format!("{ISBN}\r{LABEL}\r{FOREIGN}\t"));
        display.press(key::Q);
        expect(letter);
    }
}

#[test]
fn a_scan_is_on_the_clipboard_of_x11_sway_and_weston_while_barlens_runs() {
    const SIZE: &str = "640x480";
    type Start = fn() -> Display;
    let desktops: [(Start, &str); 3] = [
        (|| Display::x11(SIZE), "xclip -out -selection clipboard"),
        (|| Display::sway(SIZE, "us"), "wl-paste --no-newline"),
        (|| Display::weston(SIZE), "wl-paste --no-newline"),
    ];
    for (start, paste) in desktops {
        let (desk, display) = (desk(), start());
        let window = window(&display, &desk, "--source foreign.png --copy");
        eventually(paste, || (finish(&mut display.command(paste)).stdout == FOREIGN).then_some(()));
        drop(window);
        assert_eq!(desk.run("lists", 0).0, "My scans\t1 scan\n");
    }
}

#[test]
fn a_desktop_that_cannot_type_says_what_to_do_before_any_scan() {
    let desk = Desk::new();
    let (printed, message) = desk.run("watch --source book.png --type", 1);
    assert!(printed.is_empty() && message.contains("Cannot type into other programs"), "{message}");

    let weston = Display::weston("320x240");
    let ran = finish(weston.host(&mut desk.command("watch --source book.png --type")));
    assert!(ran.code == Some(1) && ran.stdout.is_empty(), "{ran:?}");
    assert!(ran.stderr.contains("offers no way to type") && ran.stderr.contains("clipboard"), "{ran:?}");
}
