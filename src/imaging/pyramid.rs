//! A picture at full, half, quarter size and so on, and interpolated reads from it.

use image::GrayImage;
use multiversion::multiversion;

use super::Point;
use super::signal::{add_scaled, least};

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
pub struct PyramidBuffers(Vec<Vec<u8>>);

/// A picture with its reductions.
#[derive(Clone, Copy)]
pub struct Pyramid<'a> {
    full: &'a GrayImage,
    reduced: &'a [Vec<u8>],
}

impl PyramidBuffers {
    pub fn build<'a>(&'a mut self, full: &'a GrayImage) -> Pyramid<'a> {
        let (mut width, mut height) = (full.width() as usize, full.height() as usize);
        for count in 0..reductions(full) {
            if self.0.len() == count {
                self.0.push(Vec::new());
            }
            let (done, next) = self.0.split_at_mut(count);
            next[0].resize((width / 2) * (height / 2), 0);
            halve(done.last().unwrap_or(full.as_raw()), width, &mut next[0]);
            (width, height) = (width / 2, height / 2);
        }
        self.again(full)
    }

    /// The pyramid that was last built, from the same picture.
    pub fn again<'a>(&'a self, full: &'a GrayImage) -> Pyramid<'a> {
        Pyramid { full, reduced: &self.0[..reductions(full)] }
    }
}

fn reductions(full: &GrayImage) -> usize {
    let (width, height) = (full.width() as usize, full.height() as usize);
    let fits = |level: &usize| {
        width.max(height) >> level >= SMALLEST_SIDE && width.min(height) >> level >= SMALLEST_SIDE / 3
    };
    (1..).take_while(fits).count()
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
        accumulate(self, from, step, weight, out);
    }

    /// As [`Self::accumulate`], but overwrites `out`.
    pub fn sample(&self, from: Point, step: Point, out: &mut [f32]) {
        out.fill(0.0);
        self.accumulate(from, step, 1.0, out);
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn accumulate(plane: &Plane, from: Point, step: Point, weight: f32, out: &mut [f32]) {
    /// Samples per turn. Places and blends are worked out for all at once, and only the fetches one by one.
    const LANES: usize = 8;
    /// Adding it leaves a number's nearest integer in the low bits of its mantissa.
    const ROUNDER: f32 = (3 << 22) as f32;
    let (from, step) = (from * (1.0 / plane.scale) - Point::new(0.5, 0.5), step * (1.0 / plane.scale));
    let split = |place: f32, side: usize| {
        let place = least(-least(-place, 0.0), (side - 1) as f32);
        let rounded = least(-least(0.5 - place, 0.0), side.saturating_sub(2) as f32) + ROUNDER;
        (rounded.to_bits().wrapping_sub(ROUNDER.to_bits()), place - (rounded - ROUNDER))
    };
    let down = if plane.height > 1 { plane.width } else { 0 };
    // Two rows of one length, so that one comparison keeps all four fetches within bounds.
    let (upper, below) = (&plane.pixels[..plane.pixels.len() - down], &plane.pixels[down..]);
    let Some(last) = upper.len().checked_sub(2) else {
        return out.iter_mut().for_each(|sample| *sample += weight * f32::from(upper[0]));
    };
    let pair = |row: &[u8], at: usize| u16::from_le_bytes([row[at], row[at + 1]]);
    for (turn, out) in out.chunks_mut(LANES).enumerate() {
        let (mut index, mut right, mut lower) = ([0u32; LANES], [0.0; LANES], [0.0; LANES]);
        let start = from + step * (turn * LANES) as f32;
        for lane in 0..LANES {
            let (x, y) = (
                split(start.x + step.x * lane as f32, plane.width),
                split(start.y + step.y * lane as f32, plane.height),
            );
            (index[lane], right[lane], lower[lane]) =
                (y.0.wrapping_mul(plane.width as u32).wrapping_add(x.0), x.1, y.1);
        }
        let mut corners = [0u32; LANES];
        for lane in 0..LANES {
            let at = (index[lane] as usize).min(last);
            corners[lane] = u32::from(pair(upper, at)) | u32::from(pair(below, at)) << 16;
        }
        let mut samples = [0.0; LANES];
        for lane in 0..LANES {
            let corner = |shift: u32| (corners[lane] >> shift & 255) as i32 as f32;
            let top = corner(0) + (corner(8) - corner(0)) * right[lane];
            let bottom = corner(16) + (corner(24) - corner(16)) * right[lane];
            samples[lane] = top + (bottom - top) * lower[lane];
        }
        match out.first_chunk_mut::<LANES>() {
            Some(out) => add_scaled(out, &samples, weight),
            None => add_scaled(out, &samples, weight),
        }
    }
}

#[cfg(test)]
mod tests {
    use image::Luma;

    use super::*;

    #[test]
    fn every_level_gives_a_ramp_its_own_height() {
        let ramp = GrayImage::from_fn(200, 100, |x, _| Luma([x as u8]));
        let mut reductions = PyramidBuffers::default();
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
