//! Written by `make spine-calibration`. Do not edit it by hand. `signs.rs` has the features.

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const BOOK: [f32; 15] = [-4.052, 3.629, 3.258, 1.207, -0.550, 0.324, 0.133, 0.857, -0.646, 1.265, 0.057, 0.288, -1.002, -0.283, 0.110];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const FURTHER_LINE: [f32; 10] = [1.445, -0.544, 0.013, -1.854, -3.335, 0.399, 1.463, -0.228, 8.233, -0.182];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LINE_END: [f32; 10] = [0.770, -0.846, 0.122, -1.591, -0.317, -0.436, -0.281, 0.134, 0.741, -0.081];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LOCATED_LABEL: [f32; 8] = [1.321, 1.197, 0.319, -0.140, -4.008, -2.270, 0.201, 0.000];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const READ_LABEL: [f32; 8] = [-2.601, 0.944, 0.299, 0.883, -4.319, -1.461, 0.489, 0.570];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const RIVAL: [f32; 13] = [0.453, 0.899, -0.323, -0.151, 0.435, -0.017, 0.255, 0.046, -0.009, -0.009, 0.056, -0.025, -0.301];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const TEXT: [f32; 13] = [0.115, 0.591, -2.087, -1.739, 0.621, -0.134, 0.589, 0.074, -0.676, 0.193, -0.058, -0.022, -1.256];
