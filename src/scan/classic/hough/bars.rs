//! Which pixels belong to bars: zero crossings of the second derivative, then long thin components.

use image::imageops::{rotate90, rotate270};
use image::{GrayImage, Luma};
use imageproc::region_labelling::{Connectivity, connected_components};

const BAR: u8 = 255;
/// A bar ends at a rise at least this share as steep as the fall that began it. Noise inside a wide bar
/// also crosses zero, and would leave it hollow.
const CLOSING_SLOPE: f32 = 0.3;
/// In pixels. Any few pixels in a row are eccentric.
const MIN_AREA: f64 = 12.0;

/// How far past zero the second derivative must go for a crossing to start a bar, and to end one.
#[derive(Clone, Copy)]
pub struct Hysteresis {
    pub enter: f32,
    pub leave: f32,
}

/// Marks the bars that each row crosses.
pub fn binarise_rows(image: &GrayImage, hysteresis: Hysteresis) -> GrayImage {
    let width = image.width() as usize;
    let mut bars = GrayImage::new(image.width(), image.height());
    for (line, out) in image.chunks(width).zip(bars.chunks_mut(width)) {
        binarise_line(line, hysteresis, out);
    }
    bars
}

/// Marks the bars that each column crosses.
pub fn binarise_columns(image: &GrayImage, hysteresis: Hysteresis) -> GrayImage {
    rotate270(&binarise_rows(&rotate90(image), hysteresis))
}

/// A zero crossing of the second derivative: the steepest point of an edge.
#[derive(Clone, Copy)]
struct Crossing {
    /// The first pixel past it.
    pixel: usize,
    slope: f32,
}

fn binarise_line(line: &[u8], hysteresis: Hysteresis, out: &mut [u8]) {
    let level = |x: usize| f32::from(line[x]);
    let (mut last_x, mut last_bend) = (0, 0.0);
    let (mut pending, mut bar_start) = (None::<Crossing>, None::<Crossing>);
    for x in 1..line.len().saturating_sub(1) {
        let bend = level(x - 1) - 2.0 * level(x) + level(x + 1);
        if bend == 0.0 {
            continue;
        }
        if bend * last_bend < 0.0 {
            let distance = (x - last_x) as f32;
            let pixel = last_x + (distance * last_bend / (last_bend - bend)).ceil() as usize;
            pending = Some(Crossing { pixel, slope: (level(x) - level(last_x)) / distance });
        }
        (last_x, last_bend) = (x, bend);

        let Some(crossing) = pending else { continue };
        // A steeper fall restarts the bar: the first was the edge of a shadow or of a label.
        if bend > hysteresis.enter && crossing.slope < bar_start.map_or(0.0, |start| start.slope) {
            (bar_start, pending) = (Some(crossing), None);
        } else if let Some(start) = bar_start
            && bend < -hysteresis.leave
            && crossing.slope > -CLOSING_SLOPE * start.slope
        {
            out[start.pixel..crossing.pixel].fill(BAR);
            (bar_start, pending) = (None, None);
        }
    }
}

/// Adds to `kept` the connected components whose eccentricity is above a limit.
pub fn keep_elongated(bars: &GrayImage, limit: f32, kept: &mut GrayImage) {
    if bars.len() < MIN_AREA as usize {
        return;
    }
    let labels = connected_components(bars, Connectivity::Four, Luma([0]));
    let mut shapes = vec![Moments::default(); labels.iter().max().map_or(0, |&last| last as usize + 1)];
    for (y, row) in labels.chunks(bars.width() as usize).enumerate() {
        for (x, &label) in row.iter().enumerate().filter(|(_, label)| **label != 0) {
            shapes[label as usize].add(x as f64, y as f64);
        }
    }
    let long = |shape: &Moments| shape.area >= MIN_AREA && shape.eccentricity() > f64::from(limit);
    let marks: Vec<u8> = shapes.iter().map(|shape| if long(shape) { BAR } else { 0 }).collect();
    kept.iter_mut().zip(labels.iter()).for_each(|(pixel, &label)| *pixel |= marks[label as usize]);
}

/// Sums over a component's pixels.
#[derive(Clone, Default)]
struct Moments {
    area: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    fn add(&mut self, x: f64, y: f64) {
        self.area += 1.0;
        self.x += x;
        self.y += y;
        self.xx += x * x;
        self.xy += x * y;
        self.yy += y * y;
    }

    /// Of the ellipse with the same second moments: 0 for a disc, 1 for a line.
    fn eccentricity(&self) -> f64 {
        /// The variance of one pixel's own extent.
        const PIXEL: f64 = 1.0 / 12.0;
        let covariance = |ab: f64, a: f64, b: f64| (ab - a * b / self.area) / self.area;
        let xx = covariance(self.xx, self.x, self.x) + PIXEL;
        let yy = covariance(self.yy, self.y, self.y) + PIXEL;
        let gap = (xx - yy).hypot(2.0 * covariance(self.xy, self.x, self.y));
        (2.0 * gap / (xx + yy + gap)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_bar_with_noise_inside_stays_solid() {
        let line = [200, 200, 200, 140, 80, 20, 22, 19, 23, 20, 20, 80, 140, 200, 200, 200];
        let mut out = [0; 16];
        binarise_line(&line, Hysteresis { enter: 4.0, leave: 0.2 }, &mut out);
        assert_eq!(out.map(|pixel| pixel / BAR), [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0]);
    }

    #[test]
    fn a_rectangle_five_by_three_has_eccentricity_four_fifths() {
        let mut shape = Moments::default();
        (0..15).for_each(|i| shape.add(f64::from(i % 5), f64::from(i / 5)));
        assert!((shape.eccentricity() - 0.8).abs() < 1e-9);
    }
}
