//! A library's shelf: cloth spines with their titles, and a label at the foot of each. Lengths are in pixels.

use std::ops::Range;

use fastrand::Rng;
use serde::Deserialize;

use super::{Colour, Font, Scene};

/// The scene's height.
pub const HEIGHT: u32 = 560;
/// The bookcase's upright at each end of the row, and the board under it.
const BOARD: f32 = 34.0;
const STEEL: Colour = [168, 164, 152];
const GOLD: Colour = [222, 192, 120];
const INK: Colour = [28, 28, 32];
const CLOTHS: [Colour; 9] = [
    [112, 34, 38],
    [30, 52, 92],
    [36, 72, 56],
    [188, 168, 124],
    [44, 44, 48],
    [150, 78, 42],
    [58, 108, 128],
    [206, 202, 190],
    [84, 50, 84],
];
/// A label's line, and the least paper on each side of the longest.
const LINE: f32 = 23.0;
const MARGIN: f32 = 9.0;

/// A book as it stands.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Book {
    pub title: String,
    /// The label has a line for each word. With no words there is no label.
    pub call_number: String,
    /// The label's last line has run, so that nobody can read it.
    #[serde(default)]
    pub is_smudged: bool,
}

/// The books from left to right. The seed settles their sizes, cloths and wear.
pub fn scene(books: &[Book], seed: u64) -> Scene {
    let mut rng = Rng::with_seed(seed);
    let width_of = |book: &Book| {
        let text = book.call_number.split(' ').map(|line| Font::Mono.width(line, LINE)).fold(0.0, f32::max);
        (text.max(40.0) + 2.0 * MARGIN + 8.0 + 46.0 * rng.f32().powi(2)).round()
    };
    let widths: Vec<f32> = books.iter().map(width_of).collect();
    let (width, floor) = (widths.iter().sum::<f32>() + 2.0 * BOARD + 24.0, HEIGHT as f32 - BOARD);
    let mut scene = Scene::new(width as u32, HEIGHT, seed).fill(STEEL).rectangle(
        BOARD..width - BOARD,
        0.0..floor + 6.0,
        [34, 30, 28],
    );
    let (mut left, mut cloth) = (BOARD + 6.0, 0);
    for (place, (book, width)) in books.iter().zip(widths).enumerate() {
        let is_copy = place > 0 && books[place - 1].title == book.title;
        cloth = if is_copy { cloth } else { (cloth + rng.usize(1..CLOTHS.len())) % CLOTHS.len() };
        scene = stand(scene, book, left + 1.0..left + width - 1.0, floor, CLOTHS[cloth], &mut rng);
        left += width;
    }
    scene.glare([0.4 * width, 0.45 * floor], [0.3 * width, 60.0], 0.015).shadow(
        [0.0, 0.35 * floor],
        [0.0, 0.0],
        0.55,
    )
}

fn stand(scene: Scene, book: &Book, xs: Range<f32>, floor: f32, cloth: Colour, rng: &mut Rng) -> Scene {
    let (top, foot) = (floor - 410.0 - 100.0 * rng.f32(), floor + 3.0 * rng.f32());
    let (middle, width) = ((xs.start + xs.end) / 2.0, xs.end - xs.start);
    let lettering = if cloth[1] > 140 { [52, 40, 36] } else { GOLD };
    let mut scene = scene.rectangle(xs.clone(), top..foot, cloth);
    for rule in [12.0, 19.0].into_iter().take(rng.usize(0..3)) {
        scene = scene.rectangle(xs.clone(), top + rule..top + rule + 2.5, lettering);
    }
    let lines: Vec<_> = book.call_number.split(' ').collect();
    let bottom = floor - 24.0 - 18.0 * rng.f32();
    let label = bottom - LINE * lines.len() as f32 - 2.0 * MARGIN..bottom;
    let room = label.start - top - 66.0;
    let size = (0.4 * width).min(room / Font::Sans.width(&book.title, 1.0));
    scene = scene.turned_text(&book.title, Font::Sans, [middle + size / 2.0, top + 38.0], size, lettering);

    // Paper yellows with age, and a label may be a band right across the spine.
    let paper = [246 - rng.u8(..8), 242 - rng.u8(..10), 236 - rng.u8(..44)];
    let text_width = lines.iter().map(|line| Font::Mono.width(line, LINE)).fold(0.0, f32::max);
    let half = if rng.bool() { width / 2.0 } else { text_width / 2.0 + MARGIN };
    if !book.call_number.is_empty() {
        scene = scene.rectangle(middle - half..middle + half, label.clone(), paper);
    }
    for (row, line) in lines.iter().enumerate() {
        let corner = [middle - text_width / 2.0, label.start + MARGIN + LINE * row as f32];
        scene = if book.is_smudged && row + 1 == lines.len() {
            smudge(scene, line, corner)
        } else {
            scene.text(line, Font::Mono, corner, LINE, INK)
        };
    }
    let mut weave = rng.fork();
    scene.paint(xs.clone(), top..foot, |pixel, x, y| {
        let across = 2.0 * (x - middle) / width;
        let roundness = 1.0 - 0.12 * across - 0.6 * across.powi(6);
        let grain = if !lines.is_empty() && label.contains(&y) { 0.03 } else { 0.22 } * (weave.f32() - 0.5);
        let sheen = 0.012 * (-(4.0 * across + 1.4).powi(2)).exp();
        *pixel = pixel.map(|value| value * (roundness + grain).max(0.0) + sheen);
    })
}

/// A line whose digits are all printed over with others.
fn smudge(scene: Scene, line: &str, [x, y]: [f32; 2]) -> Scene {
    [(0, 0.0), (3, -1.5), (4, 1.5), (7, -0.5)].into_iter().fold(scene, |scene, (step, slip)| {
        let other =
            |c: char| c.to_digit(10).and_then(|digit| char::from_digit((digit + step) % 10, 10)).unwrap_or(c);
        scene.text(
            &line.chars().map(other).collect::<String>(),
            Font::Mono,
            [x + slip, y],
            LINE,
            [110, 108, 112],
        )
    })
}
