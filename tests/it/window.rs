//! The real window, under X11, sway and weston.
#![cfg(target_os = "linux")]

use std::collections::HashSet;
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use barlens::Symbology;
use barlens::internals::synth::{Camera, Label, Pose, Scene};
use image::RgbImage;

use crate::displays::{Display, eventually};
use crate::tools::{ISBN, Running, Scratch, finish};

/// A colour that the window itself never uses.
const INK: [u8; 3] = [0, 0, 140];
const ACCENT: [u8; 3] = [0x3d, 0xdc, 0xa4];
/// In pixels, between the outermost bar and the box.
const TOLERANCE: u32 = 8;

/// The columns from the first bar to the last, if the box stands on both.
fn boxed_bars(screen: &RgbImage) -> Option<(u32, u32)> {
    let is = |x, y, colour: [u8; 3]| {
        screen.get_pixel_checked(x, y).is_some_and(|pixel| (0..3).all(|i| pixel[i].abs_diff(colour[i]) < 30))
    };
    let ink: Vec<_> =
        screen.enumerate_pixels().map(|(x, y, _)| (x, y)).filter(|&(x, y)| is(x, y, INK)).collect();
    let (left, right) = (ink.iter().min()?.0, ink.iter().max()?.0);
    let row = ink[ink.len() / 4].1;
    let has_box = |edge: u32| (edge.saturating_sub(TOLERANCE)..=edge + TOLERANCE).any(|x| is(x, row, ACCENT));
    (has_box(left) && has_box(right) && !has_box(left.midpoint(right))).then_some((left, right))
}

/// The window, showing a book in blue ink.
struct Window<'a> {
    program: Running,
    display: &'a Display,
    scratch: Scratch,
}

impl<'a> Window<'a> {
    fn open(display: &'a Display) -> Self {
        let scratch = Scratch::with_book();
        let label = Label::new(Symbology::Ean13, ISBN).unwrap().bare().colours(INK, [255; 3]);
        let scene = Scene::new(800, 600, 1).place(&label, Pose::at(300.0, 250.0).module(4.0));
        scene.colour(&Camera::default()).save(scratch.path("blue.png")).unwrap();
        let program =
            display.host(&mut scratch.barlens("--source blue.png")).stderr(Stdio::inherit()).spawn();
        Self { program: Running(program.unwrap()), display, scratch }
    }

    fn await_box(&self, other_than: Option<(u32, u32)>) -> (u32, u32) {
        eventually("the box is on the bars", || {
            boxed_bars(&self.display.screenshot()).filter(|&found| Some(found) != other_than)
        })
    }

    /// Returns all that was printed.
    fn interrupt(mut self) -> String {
        let mut stdout = BufReader::new(self.program.0.stdout.take().unwrap());
        let mut printed = String::new();
        stdout.read_line(&mut printed).unwrap();
        self.scratch.tool(&format!("kill -INT {}", self.program.0.id()));
        stdout.read_to_string(&mut printed).unwrap();
        printed
    }
}

#[test]
fn under_x11_the_box_stays_on_the_bars_through_a_resize_and_the_scan_is_printed_once() {
    let display = Display::x11("1280x720");
    let window = Window::open(&display);
    let before = window.await_box(None);
    display.x11_tool("xdotool search --name barlens windowsize 900 600");
    window.await_box(Some(before));
    assert_eq!(window.interrupt(), format!("EAN-13:{ISBN}\n"));
}

#[test]
fn under_sway_the_box_stays_on_the_bars_through_a_resize_and_the_scan_is_printed_once() {
    let display = Display::sway("1280x720", "us");
    let window = Window::open(&display);
    let before = window.await_box(None);
    display.tell_sway("output * mode 900x600");
    window.await_box(Some(before));
    assert_eq!(window.interrupt(), format!("EAN-13:{ISBN}\n"));
}

#[test]
fn under_weston_the_window_draws_its_own_title_and_the_scan_is_printed_once() {
    let display = Display::weston("1400x860");
    let window = Window::open(&display);
    window.await_box(None);

    // The desktop is black, so the first other pixels are the top edge of the title bar.
    let screen = display.screenshot();
    let is_window = |x, y| screen.get_pixel(x, y).0 != [0; 3];
    let top = (0..screen.height()).find(|&y| is_window(screen.width() / 2, y)).unwrap();
    let edge: Vec<_> = (0..screen.width()).filter(|&x| is_window(x, top)).collect();
    let middle = edge[edge.len() / 2];
    let title = (middle - 40..middle + 40).flat_map(|x| (top + 6..top + 20).map(move |y| (x, y)));
    let shades: HashSet<_> = title.map(|(x, y)| screen.get_pixel(x, y)).collect();
    assert!(shades.len() > 10, "the title bar is blank");
    assert_eq!(window.interrupt(), format!("EAN-13:{ISBN}\n"));
}

#[test]
fn with_no_opengl_the_message_says_what_to_install_and_scanning_goes_on() {
    let scratch = Scratch::with_book();
    for display in [Display::x11("320x240"), Display::weston("320x240")] {
        let mut window = scratch.barlens("--source book.png");
        // OpenGL's front end then finds no driver.
        window.env("__EGL_VENDOR_LIBRARY_FILENAMES", "none").env("__GLX_VENDOR_LIBRARY_NAME", "none");
        let ran = finish(display.host(window.env("LIBGL_DRIVERS_PATH", "none")));
        assert!(ran.stderr.contains("no usable OpenGL") && ran.stderr.contains("libegl1"), "{ran:?}");
        assert_eq!(ran.stdout, format!("EAN-13:{ISBN}\n"));
    }
}

#[test]
fn when_the_compositor_dies_the_message_says_so_and_the_program_ends() {
    let (scratch, display) = (Scratch::with_book(), Display::weston("1280x720"));
    let mut program = Running(display.host(&mut scratch.barlens("--source book.png")).spawn().unwrap());
    let mut printed = String::new();
    let mut stdout = BufReader::new(program.0.stdout.take().unwrap());
    stdout.read_line(&mut printed).unwrap();
    drop(display);
    program.0.stderr.take().unwrap().read_to_string(&mut printed).unwrap();
    assert!(printed.contains("lost its desktop") && !printed.contains("cannot open"), "{printed}");
    assert_eq!(program.0.wait().unwrap().code(), Some(1));
}
