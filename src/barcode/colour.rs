//! Ink and paper of different colours can be the same grey. One channel of the colour picture then shows the bars.

use image::{GrayImage, RgbImage};

use crate::imaging::GreyView;

/// In pixels: the distance between the short lines that are looked at, and their length.
const SPACING: usize = 32;
const LENGTH: usize = 40;
/// In grey levels: more than a colour cast and JPEG's errors give.
const MIN_CONTRAST: u8 = 40;
/// A line through bars crosses its mean tone at least so often, and so many lines must do that.
const MIN_CROSSINGS: usize = 3;
const MIN_LINES: usize = 2;

/// The red or the blue channel, if it has stripes that are much weaker in `grey`.
pub fn channel_with_stripes(colour: &RgbImage, grey: GreyView) -> Option<usize> {
    let GreyView { width, height, .. } = grey;
    let pixels = colour.as_chunks::<3>().0;
    let starts = |side: usize| (0..side.saturating_sub(LENGTH)).step_by(SPACING);
    let mut lines = [0; 3];
    for (x, y) in starts(height).flat_map(|y| starts(width).map(move |x| (x, y))) {
        for (x, y, right, down) in [(x, y + SPACING / 2, 2, 0), (x + SPACING / 2, y, 0, 2)] {
            let at = |i: usize, stride: usize| x + i * right + (y + i * down) * stride;
            let contrast =
                |line: [u8; LENGTH / 2]| line.iter().max().unwrap_or(&0) - line.iter().min().unwrap_or(&0);
            let least = MIN_CONTRAST
                .max(contrast(std::array::from_fn(|i| grey.pixels[at(i, grey.stride)])).saturating_mul(2));
            for channel in [0, 2].into_iter().filter(|_| least < u8::MAX) {
                let line = std::array::from_fn(|i| pixels[at(i, width)][channel]);
                lines[channel] += usize::from(contrast(line) > least && crossings(&line) >= MIN_CROSSINGS);
            }
        }
    }
    [2, 0].into_iter().max_by_key(|&channel| lines[channel]).filter(|&channel| lines[channel] >= MIN_LINES)
}

fn crossings(line: &[u8]) -> usize {
    let mean = (line.iter().map(|&tone| usize::from(tone)).sum::<usize>() / line.len()) as u8;
    line.windows(2).filter(|pair| (pair[0] > mean) != (pair[1] > mean)).count()
}

pub fn plane(colour: &RgbImage, channel: usize) -> GrayImage {
    let tones = colour.as_chunks::<3>().0.iter().map(|pixel| pixel[channel]).collect();
    GrayImage::from_raw(colour.width(), colour.height(), tones).expect("one tone for each pixel")
}
