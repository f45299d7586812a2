//! Written by `make spine-calibration`. Do not edit it by hand. `signs.rs` has the features.

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const BOOK: [f32; 15] = [-3.283, 4.540, 3.119, 2.692, 0.209, 0.378, -0.041, 1.026, -0.371, 0.169, 0.097, 0.090, -1.099, -0.396, -0.625];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const FURTHER_LINE: [f32; 10] = [1.597, -0.546, -0.029, -2.555, -1.737, 0.099, -3.025, 2.710, 7.471, -0.231];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LINE_END: [f32; 10] = [0.590, -0.856, 0.102, -1.791, -0.149, -0.303, 1.035, -1.239, 1.014, -0.006];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LOCATED_LABEL: [f32; 8] = [-0.049, 1.103, 0.363, -0.097, -3.797, -2.216, 1.424, 0.000];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const READ_LABEL: [f32; 8] = [-3.394, 0.792, 0.380, 0.475, -3.848, -1.188, 1.149, 0.641];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const RIVAL: [f32; 17] = [0.395, 1.255, -1.126, 0.443, -0.345, 0.200, -2.867, 2.964, 0.004, -0.138, 0.055, 0.219, 0.047, -0.032, 0.005, -0.109, -0.252];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const TEXT: [f32; 17] = [0.079, 0.228, -2.641, -2.100, -0.225, 0.783, 0.042, -0.122, -0.078, 0.337, 0.087, -0.001, 0.205, -0.058, 0.055, -1.345, -0.010];
