//! The inner loop of a convolution, on the widest vectors that the processor has.

use pulp::{Arch, Simd, WithSimd};

use super::{Convolution, Tensor};

/// Output channels that are worked out together. Every layer has a multiple of this.
pub const PANEL: usize = 16;
/// Output cells that are worked out together. With two vectors each, their sums just fit in registers.
const CELLS: usize = 6;

/// `output` already has its shape.
pub fn convolve(layer: &Convolution, input: &Tensor, output: &mut Tensor) {
    Arch::new().dispatch(Operands { layer, input, output });
}

struct Operands<'a> {
    layer: &'a Convolution,
    input: &'a Tensor,
    output: &'a mut Tensor,
}

impl WithSimd for Operands<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { layer, input, output } = self;
        let [rows, columns] = layer.kernel;
        let step = layer.stride[1] * layer.inputs;
        // The input rows under the kernel, with zeros round them, and room for a last incomplete group.
        let pitch = (input.width + 2 * layer.padding[1]) * layer.inputs + CELLS * step;
        let mut window = vec![0.0; rows * pitch];
        // A kernel's row is one run of inputs, unless it is dilated.
        let runs_per_row = if layer.dilation[1] == 1 { 1 } else { columns };
        let run = columns / runs_per_row * layer.inputs;
        let starts: Vec<usize> = (0..rows * runs_per_row)
            .map(|i| i / runs_per_row * pitch + i % runs_per_row * layer.dilation[1] * layer.inputs)
            .collect();
        let (input_pitch, channels) = (input.width * input.channels, output.channels);
        let floor = simd.splat_f32s(if layer.has_relu { 0.0 } else { f32::MIN });
        for (y, output_row) in output.values.chunks_exact_mut(output.width * channels).enumerate() {
            for (row, copy) in window.chunks_exact_mut(pitch).enumerate() {
                let copy = &mut copy[layer.padding[1] * layer.inputs..][..input_pitch];
                match (y * layer.stride[0] + row * layer.dilation[0]).checked_sub(layer.padding[0]) {
                    Some(y) if y < input.height => {
                        copy.copy_from_slice(&input.values[y * input_pitch..][..input_pitch]);
                    }
                    _ => copy.fill(0.0),
                }
            }
            let panels = layer.weights.chunks_exact(starts.len() * run).zip(&layer.biases);
            for (panel, (weights, biases)) in panels.enumerate() {
                for (group, cells) in output_row.chunks_mut(CELLS * channels).enumerate() {
                    // Narrow vectors need several turns for one panel.
                    for first in (0..PANEL / S::F32_LANES).step_by(2) {
                        let inputs = &window[group * CELLS * step..];
                        let sums = accumulate(simd, (inputs, &starts, step), (weights, biases), first);
                        for (cell, &[low, high]) in sums.iter().enumerate().take(cells.len() / channels) {
                            let cell = &mut cells[cell * channels..];
                            let vectors = S::as_mut_simd_f32s(&mut cell[panel * PANEL..][..PANEL]).0;
                            vectors[first] = simd.max_f32s(low, floor);
                            vectors[first + 1] = simd.max_f32s(high, floor);
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn pair<S: Simd>(panel: &[f32; PANEL], first: usize) -> [S::f32s; 2] {
    let vectors = S::as_simd_f32s(panel).0;
    [vectors[first], vectors[first + 1]]
}

/// The sums of cells that are `step` inputs apart. It is written out, so that they stay in registers in any build.
#[inline(always)]
fn accumulate<S: Simd>(
    simd: S,
    (inputs, starts, step): (&[f32], &[usize], usize),
    (weights, biases): (&[[f32; PANEL]], &[f32; PANEL]),
    first: usize,
) -> [[S::f32s; 2]; CELLS] {
    let (bias, count) = (pair::<S>(biases, first), weights.len() / starts.len());
    let (mut a, mut b, mut c, mut d, mut e, mut f) = (bias, bias, bias, bias, bias, bias);
    for (number, start) in starts.iter().enumerate() {
        let run = |cell: usize| &inputs[start + cell * step..][..count];
        let runs = (run(0), run(1), run(2), run(3), run(4), run(5));
        for (i, weights) in weights[number * count..][..count].iter().enumerate() {
            let weights = pair::<S>(weights, first);
            a = add_product(simd, a, runs.0[i], weights);
            b = add_product(simd, b, runs.1[i], weights);
            c = add_product(simd, c, runs.2[i], weights);
            d = add_product(simd, d, runs.3[i], weights);
            e = add_product(simd, e, runs.4[i], weights);
            f = add_product(simd, f, runs.5[i], weights);
        }
    }
    [a, b, c, d, e, f]
}

#[inline(always)]
fn add_product<S: Simd>(simd: S, sums: [S::f32s; 2], input: f32, weights: [S::f32s; 2]) -> [S::f32s; 2] {
    let input = simd.splat_f32s(input);
    [simd.mul_add_e_f32s(input, weights[0], sums[0]), simd.mul_add_e_f32s(input, weights[1], sums[1])]
}
