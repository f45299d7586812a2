//! A picture at full, half, quarter size and so on, and interpolated reads from it.

use multiversion::multiversion;

use super::signal::{greatest, least};
use super::{GreyView, Point};

/// In pixels. No code fits in a level whose longer side is less, or whose shorter side is under a third.
const SMALLEST_SIDE: usize = 48;

/// One level of the pyramid.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub pixels: &'a [u8],
    pub width: usize,
    pub height: usize,
    /// From one row to the next. The last row has no padding.
    pub stride: usize,
    /// Frame pixels per pixel of this level.
    pub scale: f32,
}

/// The reduced levels' pixels, kept from frame to frame.
#[derive(Default)]
pub struct PyramidBuffers(Vec<Vec<u8>>);

/// A picture with its reductions.
#[derive(Clone, Copy)]
pub struct Pyramid<'a> {
    full: GreyView<'a>,
    reduced: &'a [Vec<u8>],
}

impl PyramidBuffers {
    pub fn build<'a>(&'a mut self, full: impl Into<GreyView<'a>>) -> Pyramid<'a> {
        /// In rows of the picture. A band goes through every level while it is still in the processor's cache.
        const BAND: usize = 32;
        let full = full.into();
        let (width, height, count) = (full.width, full.height, reductions(full));
        self.0.resize_with(self.0.len().max(count), Vec::new);
        for (level, pixels) in (1..=count).zip(&mut self.0) {
            pixels.resize((width >> level) * (height >> level), 0);
        }
        for top in (0..height).step_by(BAND) {
            let mut source = full.pixels;
            for (level, pixels) in (1..=count).zip(&mut self.0) {
                let (rows, across) = (top >> level..(top + BAND).min(height) >> level, width >> (level - 1));
                let half = &mut pixels[rows.start * (across / 2)..rows.end * (across / 2)];
                let stride = if level == 1 { full.stride } else { across };
                halve(source.get(2 * rows.start * stride..).unwrap_or_default(), across, stride, half);
                source = pixels;
            }
        }
        self.again(full)
    }

    /// The pyramid that was last built, from the same picture.
    pub fn again<'a>(&'a self, full: GreyView<'a>) -> Pyramid<'a> {
        Pyramid { full, reduced: &self.0[..reductions(full)] }
    }
}

fn reductions(GreyView { width, height, .. }: GreyView) -> usize {
    let fits = |level: &usize| {
        width.max(height) >> level >= SMALLEST_SIDE && width.min(height) >> level >= SMALLEST_SIDE / 3
    };
    (1..).take_while(fits).count()
}

/// Fills `half` with the means of 2×2 pixels.
#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
pub fn halve(pixels: &[u8], width: usize, stride: usize, half: &mut [u8]) {
    for (rows, out) in pixels.chunks(2 * stride).zip(half.chunks_exact_mut(width / 2)) {
        let (upper, lower) = rows.split_at(stride);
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
            pixels: if level == 0 { self.full.pixels } else { &self.reduced[level - 1] },
            width: self.full.width >> level,
            height: self.full.height >> level,
            stride: if level == 0 { self.full.stride } else { self.full.width >> level },
            scale: (1 << level) as f32,
        }
    }

    /// The coarsest level whose pixels are no larger than `step` frame pixels.
    pub fn for_step(&self, step: f32) -> Plane<'a> {
        self.level(((step as usize).max(1).ilog2() as usize).min(self.reduced.len()))
    }

    /// The bottom right corner.
    pub fn size(&self) -> Point {
        Point::new(self.full.width as f32, self.full.height as f32)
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

/// Places and blends are worked out for a block of samples at once, in loops that the compiler vectorises. Only the fetches go one by one.
#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn accumulate(plane: &Plane, from: Point, step: Point, weight: f32, out: &mut [f32]) {
    const BLOCK: usize = 128;
    /// Added to a smaller number, it leaves that number's nearest integer in the lowest bits.
    const ROUNDING: f32 = 12_582_912.0;
    let (from, step) = (from * (1.0 / plane.scale) - Point::new(0.5, 0.5), step * (1.0 / plane.scale));
    let down = if plane.height > 1 { plane.stride } else { 0 };
    // Two rows of one length, so that one comparison keeps all four fetches within bounds.
    let (upper, below) = (&plane.pixels[..plane.pixels.len() - down], &plane.pixels[down..]);
    let Some(last) = upper.len().checked_sub(2) else {
        return out.iter_mut().for_each(|sample| *sample += weight * f32::from(upper[0]));
    };
    // A place's pixel, of which one more follows if the side has two, and how far it lies towards that one.
    let split = |place: f32, side: usize| {
        let (edge, most) = if side > 1 { ((side - 2) as f32, 1.0) } else { (0.0, 0.0) };
        let whole = greatest(least(place - 0.5, edge), 0.0) + ROUNDING;
        let share = greatest(least(place - (whole - ROUNDING), most), 0.0);
        (whole.to_bits() - ROUNDING.to_bits(), share)
    };
    let (mut places, mut rights, mut lowers) = ([0; BLOCK], [0.0; BLOCK], [0.0; BLOCK]);
    let (mut tops, mut bottoms) = ([0; BLOCK], [0; BLOCK]);
    for (first, out) in (0..).step_by(BLOCK).zip(out.chunks_mut(BLOCK)) {
        for i in 0..out.len().next_multiple_of(8).min(BLOCK) {
            let counted = (first + i as i32) as f32;
            let (x, right) = split(counted * step.x + from.x, plane.width);
            let (y, lower) = split(counted * step.y + from.y, plane.height);
            places[i] = y.wrapping_mul(plane.stride as u32).wrapping_add(x);
            rights[i] = right;
            lowers[i] = lower;
        }
        for i in 0..out.len() {
            let at = (places[i] as usize).min(last);
            tops[i] = u16::from_le_bytes([upper[at], upper[at + 1]]);
            bottoms[i] = u16::from_le_bytes([below[at], below[at + 1]]);
        }
        for (i, out) in out.iter_mut().enumerate() {
            let blend = |pair: u16| {
                f32::from(pair & 255) + (f32::from(pair >> 8) - f32::from(pair & 255)) * rights[i]
            };
            let (top, bottom) = (blend(tops[i]), blend(bottoms[i]));
            *out += weight * (top + (bottom - top) * lowers[i]);
        }
    }
}

#[cfg(test)]
mod tests {
    use image::{GrayImage, Luma};

    use super::*;

    #[test]
    fn each_level_is_the_mean_of_the_last_whatever_the_height() {
        let (mut random, mut buffers) = (fastrand::Rng::with_seed(1), PyramidBuffers::default());
        for (width, height) in [(3201, 1111), (97, 33), (191, 767)] {
            let picture = GrayImage::from_fn(width, height, |_, _| Luma([random.u8(..)]));
            let pyramid = buffers.build(&picture);
            for (fine, coarse) in
                (1..pyramid.levels()).map(|level| (pyramid.level(level - 1), pyramid.level(level)))
            {
                assert_eq!(coarse.pixels.len(), coarse.width * coarse.height);
                for (index, &pixel) in coarse.pixels.iter().enumerate() {
                    let at = 2 * (index / coarse.width * fine.width + index % coarse.width);
                    let sum: u32 = [0, 1, fine.width, fine.width + 1]
                        .map(|step| u32::from(fine.pixels[at + step]))
                        .iter()
                        .sum();
                    assert_eq!(u32::from(pixel), (sum + 2) / 4);
                }
            }
        }
    }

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
