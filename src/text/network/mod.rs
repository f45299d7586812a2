//! Runs the convolutional networks that `training/` makes.

mod convolve;
mod layer;
mod unet;

pub use layer::Convolution;
pub use unet::{CELL, GAIN, Patch, UNet, Workspace};

/// Feature maps, stored by row, column and channel.
#[derive(Clone, Debug, Default)]
pub struct Tensor {
    pub width: usize,
    pub height: usize,
    pub channels: usize,
    pub values: Vec<f32>,
}

impl Tensor {
    /// Keeps the memory. The values are left for the caller to overwrite.
    pub fn reshape(&mut self, width: usize, height: usize, channels: usize) {
        (self.width, self.height, self.channels) = (width, height, channels);
        self.values.resize(width * height * channels, 0.0);
    }

    pub fn cell(&self, x: usize, y: usize) -> &[f32] {
        &self.values[(y * self.width + x) * self.channels..][..self.channels]
    }

    pub fn add(&mut self, other: &Self) {
        self.values.iter_mut().zip(&other.values).for_each(|(sum, value)| *sum += value);
    }

    /// Adds maps of half the size. If they have four times the channels, each quarter of a cell gets its
    /// own (a pixel shuffle); otherwise all four get the same.
    pub fn add_enlarged(&mut self, half: &Self) {
        let is_shuffle = half.channels == 4 * self.channels;
        for (index, cell) in self.values.chunks_exact_mut(self.channels).enumerate() {
            let (x, y) = (index % self.width, index / self.width);
            let source = half.cell(x / 2, y / 2);
            if is_shuffle {
                let quarter = y % 2 * 2 + x % 2;
                cell.iter_mut().zip(source.as_chunks::<4>().0).for_each(|(sum, four)| *sum += four[quarter]);
            } else {
                cell.iter_mut().zip(source).for_each(|(sum, value)| *sum += value);
            }
        }
    }
}

/// A probability from log-odds.
pub fn logistic(odds: f32) -> f32 {
    1.0 / (1.0 + (-odds).exp())
}
