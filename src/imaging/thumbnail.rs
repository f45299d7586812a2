//! A picture at an eighth of its size, to tell whether a scene has changed.

use super::Point;
use super::pyramid::Pyramid;

/// In pixels: the side of the block that is one pixel here. It is JPEG's, which stores each block's mean.
const BLOCK: usize = 8;
/// A block has changed if it differs by so many times the mean difference, which is noise in a still scene.
const NOISE_FACTOR: u32 = 6;
/// In grey levels: the least and the most that this asks for.
const THRESHOLDS: (u32, u32) = (4, 12);
/// Noise and a camera's encoder now and then move so many blocks.
const STRAY_BLOCKS: usize = 2;

#[derive(Clone, Default)]
pub struct Thumbnail {
    pixels: Vec<u8>,
    width: usize,
    /// Frame pixels per pixel.
    scale: f32,
}

impl Thumbnail {
    /// Of a small picture, it is less reduced.
    pub fn of(pyramid: &Pyramid) -> Self {
        let plane = pyramid.for_step(BLOCK as f32);
        let rows: Vec<_> = plane.pixels.chunks(plane.stride).map(|row| &row[..plane.width]).collect();
        Self { pixels: rows.concat(), width: plane.width, scale: plane.scale }
    }

    /// From the means of a JPEG's blocks, which count as one row.
    #[cfg(feature = "app")]
    pub fn of_blocks(pixels: Vec<u8>) -> Self {
        Self { width: pixels.len(), pixels, scale: BLOCK as f32 }
    }

    pub fn differs_from(&self, other: &Self) -> bool {
        self.differs_within(other, |_| true)
    }

    /// The same, but only for the blocks whose middles are `inside`.
    pub fn differs_within(&self, other: &Self, inside: impl Fn(Point) -> bool) -> bool {
        if (self.width, self.pixels.len()) != (other.width, other.pixels.len()) {
            return true;
        }
        let differences = self.pixels.iter().zip(&other.pixels).map(|(own, other)| own.abs_diff(*other));
        let total: u64 = differences.clone().map(u64::from).sum();
        let noise = (u64::from(NOISE_FACTOR) * total).div_ceil(self.pixels.len().max(1) as u64) as u32;
        let threshold = noise.clamp(THRESHOLDS.0, THRESHOLDS.1);
        let changed = differences.enumerate().filter(|&(_, difference)| u32::from(difference) > threshold);
        let middle =
            |index: usize| Point::new((index % self.width) as f32 + 0.5, (index / self.width) as f32 + 0.5);
        changed.filter(|&(index, _)| inside(middle(index) * self.scale)).nth(STRAY_BLOCKS).is_some()
    }
}
