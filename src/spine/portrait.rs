//! Small pictures of one book: its spine in colour, and its label. Nothing else of a frame is kept, since people
//! stand in libraries.

use image::codecs::jpeg::JpegEncoder;
use image::imageops::{self, FilterType};
use image::{DynamicImage, GrayImage, ImageBuffer, Pixel, RgbaImage};

use super::Book;
use crate::imaging::Quad;
use crate::imaging::signal::median;

/// In pixels: the height of a shelf's usual spine, and the most that any side of a spine has.
const USUAL_SPINE: f32 = 256.0;
const LARGEST_SPINE: f32 = 340.0;
/// In pixels: the longer side of a label in doubt, which a person must read, and that of any other.
const LABEL_IN_DOUBT: f32 = 288.0;
const LABEL: u32 = 144;
/// In capitals' heights, round the label's text.
const MARGIN: f32 = 1.0;
/// In capitals' heights: the most that a label's picture is lengthened to.
const TALLEST_LABEL: f32 = 14.0;
/// Of JPEG, from 1 to 100.
const QUALITY: u8 = 72;

#[derive(Clone, Debug, PartialEq)]
pub struct Portrait {
    spine: RgbaImage,
    label: GrayImage,
    pub sharpness: f32,
}

impl Portrait {
    /// `books` are all those in the frame. A shelf's spines have one scale, so side by side they look as they stood.
    pub fn of(book: &Book, corners: &Quad, books: &[Book], colour: &RgbaImage, grey: &GrayImage) -> Self {
        let on_shelf = || books.iter().filter(|other| other.shelf == book.shelf);
        let usual = median(on_shelf().map(|other| sides(&other.outline)[1]));
        // Of a label that is not read, only a part may have been found.
        let tall = on_shelf().map(|other| sides(&other.corners)[1]).fold(0.0, f32::max);
        let lacking = (tall.min(TALLEST_LABEL * book.cap) - sides(corners)[1]).max(0.0);
        let label = widened(corners, [MARGIN * book.cap, MARGIN * book.cap + lacking * 0.6]);
        let longer = |quad: &Quad| sides(quad)[0].max(sides(quad)[1]);
        Self {
            spine: cut(
                colour,
                &book.outline,
                (USUAL_SPINE / usual).min(LARGEST_SPINE / longer(&book.outline)),
            ),
            label: cut(grey, &label, LABEL_IN_DOUBT / longer(&label)),
            sharpness: Self::sharpness(book, grey),
        }
    }

    /// The mean square of the gradient across the label, at a scale that does not depend on its distance.
    pub fn sharpness(book: &Book, grey: &GrayImage) -> f32 {
        /// In pixels.
        const CAP: f32 = 12.0;
        let label = cut(grey, &book.corners, CAP / book.cap);
        let steps = label.windows(2).map(|pair| f32::from(pair[0].abs_diff(pair[1])).powi(2));
        steps.sum::<f32>() / label.len() as f32 * (book.cap / CAP).min(1.0)
    }

    /// The spine and the label.
    pub fn jpegs(&self, is_in_doubt: bool) -> [Vec<u8>; 2] {
        let mut label = DynamicImage::from(self.label.clone());
        if !is_in_doubt && label.width().max(label.height()) > LABEL {
            label = label.resize(LABEL, LABEL, FilterType::Triangle);
        }
        [DynamicImage::from(self.spine.clone()).into_rgb8().into(), label].map(|picture| {
            let mut jpeg = Vec::new();
            let encoder = JpegEncoder::new_with_quality(&mut jpeg, QUALITY);
            picture.write_with_encoder(encoder).expect("a small picture can be written to memory");
            jpeg
        })
    }
}

/// The width and the height.
fn sides(quad: &Quad) -> [f32; 2] {
    [(quad[1] - quad[0]).length(), (quad[3] - quad[0]).length()]
}

/// By so much at each side, and at each end.
fn widened(quad: &Quad, [side, end]: [f32; 2]) -> Quad {
    let [right, down] = [(quad[1] - quad[0]).unit() * side, (quad[3] - quad[0]).unit() * end];
    [quad[0] - right - down, quad[1] + right - down, quad[2] + right + down, quad[3] - right + down]
}

/// A part of a picture, set upright. It is never enlarged.
fn cut<P: Pixel<Subpixel = u8> + 'static>(
    picture: &ImageBuffer<P, Vec<u8>>,
    quad: &Quad,
    scale: f32,
) -> ImageBuffer<P, Vec<u8>> {
    let scale = scale.min(1.0);
    let [width, height] =
        sides(quad).map(|side| ((side * scale).round() as u32).clamp(1, LARGEST_SPINE as u32));
    // Several samples for each pixel, so that fine print does not turn into noise.
    let samples = ((1.0 / scale).round() as u32).clamp(1, 3);
    let (right, bottom) = (picture.width() as f32 - 1.0, picture.height() as f32 - 1.0);
    let fine = ImageBuffer::from_fn(width * samples, height * samples, |x, y| {
        let across = (x as f32 + 0.5) / (width * samples) as f32;
        let down = (y as f32 + 0.5) / (height * samples) as f32;
        let point = quad[0].lerp(quad[1], across).lerp(quad[3].lerp(quad[2], across), down);
        let [x, y] = [(point.x - 0.5).clamp(0.0, right), (point.y - 0.5).clamp(0.0, bottom)];
        imageops::interpolate_bilinear(picture, x, y).unwrap_or(*picture.get_pixel(0, 0))
    });
    imageops::thumbnail(&fine, width, height)
}
