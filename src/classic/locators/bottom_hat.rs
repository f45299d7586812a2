//! The bottom-hat locator: closing minus picture, Otsu's threshold, an opening along the direction that keeps the
//! most, and a closing into regions.

use std::f32::consts::PI;

use image::{GrayImage, Luma};
use imageproc::contrast::{ThresholdType, otsu_level, threshold};
use imageproc::distance_transform::Norm;
use imageproc::drawing::draw_line_segment_mut;
use imageproc::morphology::{Mask, close, grayscale_dilate, grayscale_erode, grayscale_open};

use super::outlines;
use crate::barcode::Trace;
use crate::imaging::Quad;

/// The sizes below suit a picture of about this many pixels.
pub const WORKING_PIXELS: usize = 640 * 480;
/// In pixels. The closing fills dark things up to twice this wide, which the widest bars are.
const CLOSING_RADIUS: u8 = 7;
/// In pixels. The opening keeps strokes twice this long: bars, but not letters.
const OPENING_RADIUS: u8 = 10;
const DIRECTIONS: u8 = 12;

pub fn locate(image: &GrayImage, trace: &mut Trace) -> Vec<Quad> {
    let hat = trace.timed("bottom-hat", |_| bottom_hat(image));
    let dark = trace.timed("Otsu", |_| threshold(&hat, otsu_level(&hat), ThresholdType::Binary));
    let open =
        |turn: u8| grayscale_open(&dark, &line(OPENING_RADIUS, f32::from(turn) * PI / f32::from(DIRECTIONS)));
    let kept = |opened: &GrayImage| opened.iter().filter(|&&pixel| pixel != 0).count();
    let bars = trace.timed("opening", |_| (0..DIRECTIONS).map(open).max_by_key(kept).unwrap_or_default());
    let closed = trace.timed("closing", |_| close(&bars, Norm::LInf, CLOSING_RADIUS));
    let found = outlines(&closed, 1.0);
    for (name, picture) in
        [("bottom-hat", hat), ("Otsu threshold", dark), ("opened", bars), ("closed", closed)]
    {
        trace.stage(name, Some(1.0), || picture);
    }
    found
}

/// The closing with a square, taken as a row and then a column, minus the picture.
fn bottom_hat(image: &GrayImage) -> GrayImage {
    let (row, column) = (line(CLOSING_RADIUS, 0.0), line(CLOSING_RADIUS, PI / 2.0));
    let dilated = grayscale_dilate(&grayscale_dilate(image, &row), &column);
    let mut closed = grayscale_erode(&grayscale_erode(&dilated, &row), &column);
    closed.iter_mut().zip(image.iter()).for_each(|(closed, pixel)| *closed = closed.saturating_sub(*pixel));
    closed
}

fn line(radius: u8, angle: f32) -> Mask {
    let (centre, side) = (f32::from(radius), 2 * u32::from(radius) + 1);
    let (dx, dy) = ((centre * angle.cos()).round(), (centre * angle.sin()).round());
    let mut shape = GrayImage::new(side, side);
    draw_line_segment_mut(&mut shape, (centre - dx, centre - dy), (centre + dx, centre + dy), Luma([255]));
    Mask::from_image(&shape, radius, radius)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::imaging::signal::range;

    #[test]
    fn bars_are_kept_and_specks_and_slabs_are_not() {
        let image = GrayImage::from_fn(300, 120, |x, y| {
            let bar = (20..100).contains(&x) && x % 8 < 4 && (30..90).contains(&y);
            let speck = (130..136).contains(&x) && (57..63).contains(&y);
            let slab = (200..260).contains(&x) && (30..90).contains(&y);
            Luma([if bar || speck || slab { 20 } else { 220 }])
        });
        let [outline] = locate(&image, &mut Trace::off())[..] else { panic!("there is one region") };
        let [xs, ys] = [outline.map(|it| it.x), outline.map(|it| it.y)].map(|sides| range(&sides));
        assert_eq!([xs, ys].map(|(low, high)| [low.floor(), high.ceil()]), [[24.0, 100.0], [30.0, 90.0]]);
    }
}
