//! One convolution, as `training/layers.py` saves it.

use half::f16;
use half::slice::HalfFloatSliceExt;

use super::Tensor;
use super::convolve::{PANEL, convolve};

/// Pairs are rows, then columns.
#[derive(Debug)]
pub struct Convolution {
    pub(super) inputs: usize,
    pub(super) kernel: [usize; 2],
    pub(super) stride: [usize; 2],
    pub(super) dilation: [usize; 2],
    pub(super) padding: [usize; 2],
    pub(super) has_relu: bool,
    /// By panel of outputs, then by the kernel's row and column, and by input.
    pub(super) weights: Vec<[f32; PANEL]>,
    pub(super) biases: Vec<[f32; PANEL]>,
}

impl Convolution {
    /// The layers of an embedded file of weights, which a test has shown to be whole.
    pub fn all_in<const COUNT: usize>(mut file: &[u8]) -> [Self; COUNT] {
        let layers = std::array::from_fn(|_| Self::take(&mut file));
        assert!(file.is_empty(), "the weights are for another network");
        layers
    }

    fn take(file: &mut &[u8]) -> Self {
        let mut take = |count: usize| file.split_off(..count).expect("the weights are for another network");
        let [inputs, outputs, rows, columns, shape @ .., has_relu]: [usize; 11] =
            std::array::from_fn(|_| usize::from(u16::from_le_bytes(take(2).as_chunks().0[0])));
        let panels = outputs / PANEL;
        let halves = take(2 * rows * columns * inputs * outputs).as_chunks::<2>().0;
        let saved = halves.as_chunks::<PANEL>().0;
        let by_panel = (0..panels).flat_map(|panel| saved[panel..].iter().step_by(panels));
        let mut weights = vec![[0.0; PANEL]; saved.len()];
        for (panel, bytes) in weights.iter_mut().zip(by_panel) {
            bytes.map(f16::from_le_bytes).convert_to_f32_slice(panel);
        }
        let biases = take(4 * outputs).as_chunks::<4>().0.as_chunks::<PANEL>().0;
        Self {
            inputs,
            kernel: [rows, columns],
            stride: [shape[0], shape[1]],
            dilation: [shape[2], shape[3]],
            padding: [shape[4], shape[5]],
            has_relu: has_relu != 0,
            weights,
            biases: biases.iter().map(|panel| panel.map(f32::from_le_bytes)).collect(),
        }
    }

    pub fn apply(&self, input: &Tensor, output: &mut Tensor) {
        assert_eq!(input.channels, self.inputs);
        let size = |axis: usize, side: usize| {
            let reach = (self.kernel[axis] - 1) * self.dilation[axis] + 1;
            (side + 2 * self.padding[axis] - reach) / self.stride[axis] + 1
        };
        output.reshape(size(1, input.width), size(0, input.height), self.biases.len() * PANEL);
        convolve(self, input, output);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Compares with the definition of a convolution, for every shape of layer that the networks have.
    #[test]
    fn a_layer_gives_the_weighted_sums_of_its_windows() {
        let mut random = fastrand::Rng::with_seed(1);
        let shapes = [
            [1, 16, 4, 4, 2, 2, 1, 1, 1, 1, 1],
            [5, 32, 3, 3, 2, 1, 1, 1, 1, 1, 1],
            [3, 16, 3, 3, 1, 1, 2, 2, 2, 2, 1],
            [4, 48, 1, 3, 1, 1, 1, 4, 0, 4, 1],
            [2, 16, 3, 1, 3, 1, 1, 1, 0, 0, 0],
        ];
        for shape in shapes {
            let [inputs, outputs, rows, columns, down, across, gap_y, gap_x, top, left, has_relu] = shape;
            let mut numbers = |count| (0..count).map(|_| f32::from(random.i8(..)) / 64.0).collect::<Vec<_>>();
            let (weights, biases) = (numbers(rows * columns * inputs * outputs), numbers(outputs));
            let input = Tensor { width: 17, height: 6, channels: inputs, values: numbers(17 * 6 * inputs) };
            let mut file: Vec<u8> = shape.iter().flat_map(|&number| (number as u16).to_le_bytes()).collect();
            file.extend(weights.iter().flat_map(|&weight| f16::from_f32(weight).to_le_bytes()));
            file.extend(biases.iter().flat_map(|bias| bias.to_le_bytes()));
            let mut output = Tensor::default();
            Convolution::all_in::<1>(&file)[0].apply(&input, &mut output);
            assert_eq!((output.height, output.channels), (6 / down, outputs));
            for (index, &value) in output.values.iter().enumerate() {
                let (cell, channel) = (index / outputs, index % outputs);
                let mut sum = biases[channel];
                for tap in 0..rows * columns * inputs {
                    let x =
                        (cell % output.width * across + tap / inputs % columns * gap_x).wrapping_sub(left);
                    let y = (cell / output.width * down + tap / inputs / columns * gap_y).wrapping_sub(top);
                    if x < input.width && y < input.height {
                        sum += input.cell(x, y)[tap % inputs] * weights[tap * outputs + channel];
                    }
                }
                assert_eq!(value, if has_relu == 1 { sum.max(0.0) } else { sum }, "{shape:?} at {index}");
            }
        }
    }
}
