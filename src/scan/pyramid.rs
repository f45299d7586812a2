//! A picture at full, half, quarter size and so on, and interpolated reads from it.

use image::GrayImage;
use multiversion::multiversion;

use super::Point;

/// In pixels. No code fits in a level whose longer side is less, or whose shorter side is under a third.
const SMALLEST_SIDE: usize = 48;

/// One level of the pyramid.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub pixels: &'a [u8],
    pub width: usize,
    pub height: usize,
    /// Frame pixels per pixel of this level.
    pub scale: f32,
}

/// The reduced levels' pixels, kept from frame to frame.
#[derive(Default)]
pub struct Reductions(Vec<Vec<u8>>);

/// A picture with its reductions.
#[derive(Clone, Copy)]
pub struct Pyramid<'a> {
    full: &'a GrayImage,
    reduced: &'a [Vec<u8>],
}

impl Reductions {
    pub fn build<'a>(&'a mut self, full: &'a GrayImage) -> Pyramid<'a> {
        let (mut width, mut height) = (full.width() as usize, full.height() as usize);
        let mut count = 0;
        while width.max(height) / 2 >= SMALLEST_SIDE && width.min(height) / 2 >= SMALLEST_SIDE / 3 {
            if self.0.len() == count {
                self.0.push(Vec::new());
            }
            let (done, next) = self.0.split_at_mut(count);
            next[0].resize((width / 2) * (height / 2), 0);
            halve(done.last().unwrap_or(full.as_raw()), width, &mut next[0]);
            (width, height, count) = (width / 2, height / 2, count + 1);
        }
        Pyramid { full, reduced: &self.0[..count] }
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn halve(pixels: &[u8], width: usize, half: &mut [u8]) {
    for (rows, out) in pixels.chunks_exact(2 * width).zip(half.chunks_exact_mut(width / 2)) {
        let (upper, lower) = rows.split_at(width);
        for ((&a, &b), out) in upper.as_chunks::<2>().0.iter().zip(lower.as_chunks::<2>().0).zip(out) {
            let (a, b) = (u16::from_le_bytes(a), u16::from_le_bytes(b));
            *out = (((a & 255) + (a >> 8) + (b & 255) + (b >> 8) + 2) >> 2) as u8;
        }
    }
}

impl<'a> Pyramid<'a> {
    pub fn levels(&self) -> usize {
        self.reduced.len() + 1
    }

    pub fn level(&self, level: usize) -> Plane<'a> {
        Plane {
            pixels: if level == 0 { self.full.as_raw() } else { &self.reduced[level - 1] },
            width: self.full.width() as usize >> level,
            height: self.full.height() as usize >> level,
            scale: (1 << level) as f32,
        }
    }

    /// The coarsest level whose pixels are no larger than `step` frame pixels.
    pub fn for_step(&self, step: f32) -> Plane<'a> {
        self.level(((step as usize).max(1).ilog2() as usize).min(self.reduced.len()))
    }

    /// The bottom right corner.
    pub fn size(&self) -> Point {
        Point::new(self.full.width() as f32, self.full.height() as f32)
    }

    pub fn holds(&self, point: Point) -> bool {
        (0.0..=self.size().x).contains(&point.x) && (0.0..=self.size().y).contains(&point.y)
    }
}

impl Plane<'_> {
    /// Adds `weight` times the bilinear samples at `from`, `from + step`, … to `out`. Points are in frame
    /// pixels, and those outside the picture repeat its edge.
    pub fn accumulate(&self, from: Point, step: Point, weight: f32, out: &mut [f32]) {
        /// Bits after the point: enough that rounding the step drifts no more than a hair along a line.
        const BITS: u32 = 24;
        let fixed = |value: f32| (f64::from(value) * f64::from(1 << BITS)) as i64;
        let (mut x, mut y) = (fixed(from.x / self.scale - 0.5), fixed(from.y / self.scale - 0.5));
        let (dx, dy) = (fixed(step.x / self.scale), fixed(step.y / self.scale));
        let last = |side: usize| (((side as i64 - 1) << BITS) - 1).max(0);
        let (max_x, max_y) = (last(self.width), last(self.height));
        let right = usize::from(self.width > 1);
        let down = if self.height > 1 { self.width } else { 0 };
        let weight = weight / 65536.0;
        for sample in out {
            let (cx, cy) = (x.clamp(0, max_x), y.clamp(0, max_y));
            let at = (cy >> BITS) as usize * self.width + (cx >> BITS) as usize;
            let (fx, fy) = ((cx >> (BITS - 8)) as i32 & 255, (cy >> (BITS - 8)) as i32 & 255);
            let row = |at: usize| {
                let (a, b) = (i32::from(self.pixels[at]), i32::from(self.pixels[at + right]));
                (a << 8) + (b - a) * fx
            };
            let (upper, lower) = (row(at), row(at + down));
            *sample += ((upper << 8) + (lower - upper) * fy) as f32 * weight;
            (x, y) = (x + dx, y + dy);
        }
    }

    /// As [`Self::accumulate`], but overwrites `out`.
    pub fn sample(&self, from: Point, step: Point, out: &mut [f32]) {
        out.fill(0.0);
        self.accumulate(from, step, 1.0, out);
    }
}

#[cfg(test)]
mod tests {
    use image::Luma;

    use super::*;

    #[test]
    fn every_level_gives_a_ramp_its_own_height() {
        let ramp = GrayImage::from_fn(200, 100, |x, _| Luma([x as u8]));
        let mut reductions = Reductions::default();
        let pyramid = reductions.build(&ramp);
        assert_eq!(pyramid.levels(), 3);
        for level in 0..3 {
            let mut samples = [0.0; 4];
            pyramid.level(level).sample(Point::new(20.5, 50.0), Point::new(10.25, 1.0), &mut samples);
            for (sample, expected) in samples.iter().zip([20.0, 30.25, 40.5, 50.75]) {
                assert!((sample - expected).abs() <= 0.51, "level {level}: {samples:?}");
            }
        }
    }
}
