//! Written by `make spine-calibration`. Do not edit it by hand. `signs.rs` has the features.

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const BOOK: [f32; 15] = [-3.283, 4.540, 3.119, 2.699, 0.209, 0.378, -0.040, 1.025, -0.371, 0.170, 0.097, 0.089, -1.099, -0.396, -0.624];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const FURTHER_LINE: [f32; 10] = [1.593, -0.555, -0.029, -2.591, -1.731, 0.016, -3.116, 2.750, 7.432, -0.238];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LINE_END: [f32; 10] = [0.485, -0.840, 0.076, -1.729, -0.084, -0.231, 0.918, -1.146, 1.073, -0.022];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LOCATED_LABEL: [f32; 8] = [-0.044, 1.103, 0.362, -0.097, -3.797, -2.215, 1.420, 0.000];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const READ_LABEL: [f32; 8] = [-3.306, 0.787, 0.381, 0.464, -3.839, -1.179, 1.140, 0.630];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const RIVAL: [f32; 17] = [0.408, 1.251, -1.153, 0.472, -0.350, 0.162, -2.876, 2.928, 0.015, -0.026, 0.058, 0.212, 0.066, -0.039, 0.008, -0.117, -0.245];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const TEXT: [f32; 17] = [0.081, 0.242, -2.768, -2.046, -0.234, 0.763, 0.040, -0.118, -0.080, 0.267, 0.068, -0.037, 0.207, -0.067, 0.060, -1.345, -0.008];
