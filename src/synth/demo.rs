//! Draws the demo's desk, books and shelves for `assets/demo/`.
//!
//! Lengths are in pixels unless they are a label's.

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, GrayImage, Luma, Rgb, RgbImage, Rgba, RgbaImage, imageops};
use serde::Deserialize;

use super::{Blur, Camera, Colour, Font, Label, Pose, Scene};
use crate::symbology::Symbology;

/// The size of the demo's frames.
const FRAME: [u32; 2] = [960, 540];
/// High enough that JPEG's errors are no larger than a webcam's noise.
const QUALITY: u8 = 88;
/// How far a card's shadow reaches past its edge.
const SHADOW_REACH: f32 = 22.0;
/// The share of the light that the shadow takes at the edge.
const SHADOW_DEPTH: f32 = 0.4;
const COVER: [f32; 2] = [560.0, 470.0];
const COVER_MARGIN: f32 = 44.0;
const COVER_MODULE: f32 = 2.7;
const SPINE_MODULE: f32 = 1.9;
/// The bookcase's upright at each end of the row, and the board under it.
const BOARD: f32 = 36.0;
const WOOD: Colour = [150, 108, 70];
const STICKER: Colour = [244, 241, 232];
const PRINT: Colour = [30, 30, 34];

#[derive(Deserialize)]
struct Script {
    desk: Colour,
    books: Vec<Book>,
    shelf: Shelf,
    stacks: Stacks,
    old_book: OldBook,
}

/// A book with no barcode, open at its copyright page.
#[derive(Deserialize)]
struct OldBook {
    lines: Vec<String>,
}

/// A shelf as most libraries have it, with no barcodes on the spines.
#[derive(Deserialize)]
struct Stacks {
    books: Vec<super::shelf::Book>,
}

#[derive(Deserialize)]
struct Book {
    title: String,
    blurb: Vec<String>,
    isbn: String,
    price: Option<String>,
    cover: Colour,
    accent: Colour,
    lettering: Colour,
    /// Degrees clockwise.
    angle: f32,
    /// The radius of the blur, in pixels.
    defocus: f32,
}

#[derive(Deserialize)]
struct Shelf {
    spines: Vec<Spine>,
}

#[derive(Deserialize)]
struct Spine {
    call_number: Vec<String>,
    symbology: String,
    text: String,
    cover: Colour,
    /// In pixels.
    size: [f32; 2],
}

/// The name and bytes of each file: a JPEG of a picture's colours and, for a sprite, a PNG of its opacity.
pub fn files() -> Vec<(String, Vec<u8>)> {
    let script: Script =
        serde_json::from_str(include_str!("../../assets/demo.json")).expect("the script is valid");
    let books = script.books.iter().zip(1..).map(|(it, number)| (format!("book-{number}"), book(it)));
    let mut files = vec![("desk.jpg".to_owned(), jpeg(&desk(script.desk)))];
    let stacks =
        super::shelf::scene(&script.stacks.books, 1).colour(&Camera::default().blur(Blur::Gaussian(0.6)));
    let others = [
        ("shelf", shelf(&script.shelf.spines)),
        ("stacks", card(&stacks, 0.0, 1.0)),
        ("old-book", old_book(&script.old_book)),
    ];
    for (name, sprite) in books.chain(others.map(|(name, sprite)| (name.to_owned(), sprite))) {
        let opacity = GrayImage::from_fn(sprite.width(), sprite.height(), |x, y| Luma([sprite[(x, y)][3]]));
        files.push((format!("{name}.png"), png(&opacity)));
        files.push((format!("{name}.jpg"), jpeg(&DynamicImage::from(sprite).into_rgb8())));
    }
    files
}

fn jpeg(picture: &RgbImage) -> Vec<u8> {
    let mut file = Vec::new();
    picture
        .write_with_encoder(JpegEncoder::new_with_quality(&mut file, QUALITY))
        .expect("memory takes any file");
    file
}

fn png(picture: &GrayImage) -> Vec<u8> {
    let mut file = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut file, CompressionType::Best, FilterType::Adaptive);
    picture.write_with_encoder(encoder).expect("memory takes any file");
    file
}

/// A wall and a desk, far out of focus.
fn desk(wall: Colour) -> RgbImage {
    let (width, height) = (FRAME[0] as f32, FRAME[1] as f32);
    let edge = 0.74 * height;
    Scene::new(FRAME[0], FRAME[1], 0)
        .fill(wall)
        .glare([0.15 * width, 0.1 * height], [0.22 * width, 0.4 * height], 0.3)
        .rectangle(0.0..width, edge..height, WOOD)
        .shadow([0.3 * width, 0.0], [1.1 * width, height], 0.5)
        .colour(&Camera::default().blur(Blur::Gaussian(3.0)))
}

/// The back cover, with its ISBN.
fn book(book: &Book) -> RgbaImage {
    let [width, height] = COVER;
    let label = Label::new(Symbology::Ean13, &book.isbn)
        .and_then(|label| book.price.iter().try_fold(label, |label, price| label.addon(price)))
        .expect("the script's values are digits")
        .height(46.0)
        .colours(PRINT, STICKER);
    let [label_width, label_height] = label.size().map(|modules| modules * COVER_MODULE);
    let pose = Pose::at(width - COVER_MARGIN - label_width / 2.0, height - COVER_MARGIN - label_height / 2.0);
    let mut scene = Scene::new(width as u32, height as u32, 0)
        .fill(book.cover)
        .disc([width - 30.0, 20.0], 110.0, book.accent)
        .disc([width - 75.0, 0.0], 70.0, book.cover)
        .rectangle(COVER_MARGIN..COVER_MARGIN + 70.0, 98.0..103.0, book.accent)
        .text(&book.title, Font::Sans, [COVER_MARGIN, 38.0], 42.0, book.lettering);
    for (row, line) in book.blurb.iter().enumerate() {
        scene = scene.text(line, Font::Sans, [COVER_MARGIN, 124.0 + 28.0 * row as f32], 20.0, book.lettering);
    }
    let face = scene
        .place(&label, pose.module(COVER_MODULE))
        .shadow([width - 22.0, 0.0], [width, 0.0], 0.45)
        .shadow([0.0, 0.0], [width, 1.5 * height], 0.25)
        .colour(&Camera::default().blur(Blur::Disc(book.defocus)));
    card(&face, book.angle, 1.0 + 2.0 * book.defocus)
}

fn old_book(book: &OldBook) -> RgbaImage {
    const YELLOWED: Colour = [232, 218, 184];
    let [width, height] = COVER;
    let face = super::page(&book.lines, [width, height], 22.0, [YELLOWED, PRINT])
        .shadow([width - 70.0, 0.0], [width, 0.0], 0.5)
        .shadow([0.0, 0.0], [width, 1.5 * height], 0.2)
        .colour(&Camera::default().blur(Blur::Gaussian(0.5)));
    card(&face, -3.0, 1.0)
}

/// A row of spines, each with a call number and a library label.
fn shelf(spines: &[Spine]) -> RgbaImage {
    /// Between two books.
    const GAP: f32 = 4.0;
    let width = spines.iter().map(|spine| spine.size[0] + GAP).sum::<f32>() + 2.0 * BOARD;
    // Taller than the frame, which bobs with the walk.
    let height = FRAME[1] as f32 + 20.0;
    let floor = height - BOARD;
    let mut scene = Scene::new(width as u32, height as u32, 0).fill(WOOD);
    scene = scene.rectangle(BOARD..width - BOARD, 0.0..floor, [46, 34, 26]);
    let mut left = BOARD + GAP / 2.0;
    for spine in spines {
        scene = stand(scene, spine, left, floor);
        left += spine.size[0] + GAP;
    }
    let face = scene.shadow([0.0, 0.4 * height], [0.0, 0.0], 0.35).colour(&Camera::default());
    card(&face, 0.0, 1.0)
}

/// Stands one book on the shelf.
fn stand(scene: Scene, spine: &Spine, left: f32, floor: f32) -> Scene {
    const LINE: f32 = 17.0;
    let (right, top) = (left + spine.size[0], floor - spine.size[1]);
    let middle = (left + right) / 2.0;
    let label = Symbology::from_name(&spine.symbology)
        .and_then(|symbology| Label::new(symbology, &spine.text).ok())
        .expect("the script's labels can be drawn")
        .height(22.0)
        .colours(PRINT, STICKER);
    let sticker = floor - 16.0 - LINE * spine.call_number.len() as f32 - 10.0;
    let pose = Pose::at(middle, sticker - 14.0 - label.size()[0] * SPINE_MODULE / 2.0);
    let darker = spine.cover.map(|value| value - value / 4);
    let mut scene = scene
        .rectangle(left..right, top..floor, darker)
        .rectangle(left + 6.0..right - 6.0, top..floor, spine.cover)
        .rectangle(left..right, top + 14.0..top + 18.0, [214, 186, 120])
        .rectangle(middle - 38.0..middle + 38.0, sticker..floor - 16.0, STICKER)
        .place(&label, pose.module(SPINE_MODULE).angle(90.0));
    for (row, line) in spine.call_number.iter().enumerate() {
        let corner = [middle - Font::Mono.width(line, LINE) / 2.0, sticker + 5.0 + LINE * row as f32];
        scene = scene.text(line, Font::Mono, corner, LINE, PRINT);
    }
    scene
}

/// A card with this face, turned `angle` degrees clockwise, with a shadow and an edge that is
/// `softness` pixels wide. Its colours are premultiplied by their opacity.
fn card(face: &RgbImage, angle: f32, softness: f32) -> RgbaImage {
    let (sin, cos) = angle.to_radians().sin_cos();
    let (right, bottom) = ((face.width() - 1) as f32, (face.height() - 1) as f32);
    let extent = |a: f32, b: f32| (a * cos.abs() + b * sin.abs() + 2.0 * SHADOW_REACH).round();
    let (width, height) = (extent(right, bottom), extent(bottom, right));
    RgbaImage::from_fn(width as u32, height as u32, |x, y| {
        let (x, y) = (x as f32 - width / 2.0, y as f32 - height / 2.0);
        let (u, v) = (x * cos + y * sin, y * cos - x * sin);
        let beyond = [u.abs() - right / 2.0, v.abs() - bottom / 2.0];
        let outside = if beyond[0].min(beyond[1]) > 0.0 {
            beyond[0].hypot(beyond[1])
        } else {
            beyond[0].max(beyond[1])
        };
        let opacity = (0.5 - outside / softness).clamp(0.0, 1.0);
        let shadow = SHADOW_DEPTH * (1.0 - outside / SHADOW_REACH).clamp(0.0, 1.0).powi(2);
        let (u, v) = ((u + right / 2.0).clamp(0.0, right), (v + bottom / 2.0).clamp(0.0, bottom));
        let colour = (opacity > 0.0).then(|| imageops::interpolate_bilinear(face, u, v)).flatten();
        let [r, g, b] = colour.unwrap_or(Rgb([0; 3])).0.map(|value| (f32::from(value) * opacity) as u8);
        Rgba([r, g, b, (255.0 * (opacity + shadow * (1.0 - opacity))) as u8])
    })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    /// In grey levels. Another machine may round differently, and JPEG then spreads the difference.
    const TOLERANCE: u8 = 24;

    #[test]
    fn the_stored_pictures_are_those_that_the_script_gives() {
        for (name, file) in super::files() {
            let stored = image::open(Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/demo").join(&name));
            let [stored, drawn] = [stored, image::load_from_memory(&file)].map(|it| it.unwrap().into_rgb8());
            let is_close = stored.iter().zip(drawn.iter()).all(|(a, b)| a.abs_diff(*b) <= TOLERANCE);
            assert!(
                stored.dimensions() == drawn.dimensions() && is_close,
                "{name} is out of date: run `make demo`"
            );
        }
    }
}
