//! A short generated film of books held up to the camera, a walk along two shelves, and an old book with no barcode.
//!
//! What it shows and when is in `assets/demo.json`. `make demo` draws its pictures into `assets/demo/`, so
//! a frame costs little more than a copy.

mod clip;
mod sprite;

use std::sync::OnceLock;

use image::RgbImage;
use serde::Deserialize;

pub(super) use clip::DemoClip;
use sprite::Sprite;

const SCRIPT: &str = include_str!("../../../assets/demo.json");
/// The shelves' books as a catalogue has them. One is missing from the lower shelf, and one there is not listed.
pub const SHELF_LIST: &[u8] = include_bytes!("../../../assets/demo-shelf-list.csv");
/// In seconds: how long the camera takes to go down to the lower shelf, and how long it rests at that one's end.
const DESCENT: f32 = 0.8;
const REST: f32 = 1.5;
/// In seconds: how long a book takes to come into view, and to leave.
const SLIDE: f32 = 0.4;
/// In pixels: how far a hand drifts while it holds a book still.
const SWAY: f32 = 9.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    Books,
    Shelves,
}

#[derive(Deserialize)]
struct Timeline {
    books: Vec<Appearance>,
    shelf: Appearance,
    stacks: Appearance,
    old_book: Appearance,
}

#[derive(Deserialize)]
struct Appearance {
    /// When it comes and when it has gone.
    seconds: [f32; 2],
}

/// The files of a sprite: its colours and its opacity.
macro_rules! sprite {
    ($name:literal) => {
        [
            include_bytes!(concat!("../../../assets/demo/", $name, ".jpg")),
            include_bytes!(concat!("../../../assets/demo/", $name, ".png")),
        ]
    };
}

const DESK: &[u8] = include_bytes!("../../../assets/demo/desk.jpg");
const BOOKS: [[&[u8]; 2]; 3] = [sprite!("book-1"), sprite!("book-2"), sprite!("book-3")];
const SHELF: [&[u8]; 2] = sprite!("shelf");
const STACKS: [&[u8]; 2] = sprite!("stacks");
const OLD_BOOK: [&[u8]; 2] = sprite!("old-book");

/// The film. The same index always gives the same frame.
pub struct Demo {
    timeline: Timeline,
    desk: RgbImage,
    books: [Sprite; 3],
    shelf: Sprite,
    /// Decoded when they first come into view, so that the film starts at once.
    stacks: OnceLock<Sprite>,
    old_book: OnceLock<Sprite>,
}

impl Default for Demo {
    fn default() -> Self {
        Self::new()
    }
}

impl Demo {
    pub const WIDTH: u32 = 960;
    pub const HEIGHT: u32 = 540;
    /// Frames per second.
    pub const RATE: u32 = 30;
    pub const FRAMES: usize = 630;

    pub fn new() -> Self {
        Self {
            timeline: serde_json::from_str(SCRIPT).expect("the built-in script is valid"),
            desk: sprite::decode(DESK).into_rgb8(),
            books: BOOKS.map(Sprite::decode),
            shelf: Sprite::decode(SHELF),
            stacks: OnceLock::new(),
            old_book: OnceLock::new(),
        }
    }

    fn indices(&self, part: Part) -> Vec<usize> {
        let walk = self.timeline.shelf.seconds[0]..self.timeline.stacks.seconds[1] + SLIDE;
        let is_walk = |index: &usize| walk.contains(&(*index as f32 / Self::RATE as f32));
        (0..Self::FRAMES).filter(|it| part == Part::Whole || is_walk(it) == (part == Part::Shelves)).collect()
    }

    /// The frame at an index below [`Self::FRAMES`].
    pub fn frame(&self, index: usize) -> RgbImage {
        let (width, height) = (Self::WIDTH as f32, Self::HEIGHT as f32);
        let now = index as f32 / Self::RATE as f32;
        let mut frame = self.desk.clone();
        for (book, sprite) in self.timeline.books.iter().zip(&self.books) {
            sprite.draw(&mut frame, held(book, sprite, now));
        }
        if now > self.timeline.old_book.seconds[0] {
            let sprite = self.old_book.get_or_init(|| Sprite::decode(OLD_BOOK));
            sprite.draw(&mut frame, held(&self.timeline.old_book, sprite, now));
        }
        let [start, end] = self.timeline.shelf.seconds;
        // It comes in from the right, and slows to a stop at the last book.
        let walked = ((now - start) / (end - start)).min(1.0);
        let x = width + self.shelf.width() * (0.5 - walked * (2.0 - walked));
        let [start, end] = self.timeline.stacks.seconds;
        let y = height / 2.0 + SWAY / 3.0 * (4.0 * now).sin()
            - self.shelf.height() * (eased((now - start) / DESCENT) + 1.1 * eased((now - end) / SLIDE));
        self.shelf.draw(&mut frame, [x, y]);
        if now > start {
            let stacks = self.stacks.get_or_init(|| Sprite::decode(STACKS));
            let walked = eased((now - start - DESCENT) / (end - REST - start - DESCENT));
            let x = stacks.width() / 2.0 - walked * (stacks.width() - width);
            stacks.draw(&mut frame, [x, y + self.shelf.height()]);
        }
        frame
    }
}

/// Where a book's middle is. It comes up from below, and leaves to the left.
fn held(book: &Appearance, sprite: &Sprite, now: f32) -> [f32; 2] {
    let (width, height) = (Demo::WIDTH as f32, Demo::HEIGHT as f32);
    let [coming, leaving] = [now - book.seconds[0], book.seconds[1] - now].map(away);
    [
        width / 2.0 + SWAY * (2.3 * now).sin() - leaving * (width + sprite.width()) / 2.0,
        height / 2.0 + SWAY * (1.7 * now).cos() + coming * (height + sprite.height()) / 2.0,
    ]
}

/// From 0 to 1, with a gentle start and stop.
fn eased(share: f32) -> f32 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// How far out of view a book is, from 1 to 0, so many seconds after it began to come in.
fn away(seconds: f32) -> f32 {
    (1.0 - seconds / SLIDE).max(0.0).powi(2)
}
