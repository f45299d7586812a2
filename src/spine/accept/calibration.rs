//! Written by `make spine-calibration`. Do not edit it by hand. `signs.rs` has the features.

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const BOOK: [f32; 15] = [-4.031, 3.577, 3.250, 1.131, -0.532, 0.321, 0.146, 0.878, -0.632, 1.269, 0.050, 0.291, -1.006, -0.280, 0.103];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const FURTHER_LINE: [f32; 10] = [1.445, -0.544, 0.012, -1.862, -3.343, 0.402, 1.541, -0.282, 8.250, -0.178];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LINE_END: [f32; 10] = [0.790, -0.845, 0.125, -1.602, -0.314, -0.418, -0.327, 0.183, 0.734, -0.080];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LOCATED_LABEL: [f32; 8] = [1.321, 1.197, 0.319, -0.143, -4.009, -2.272, 0.206, 0.000];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const READ_LABEL: [f32; 8] = [-2.591, 0.945, 0.303, 0.877, -4.319, -1.466, 0.488, 0.569];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const RIVAL: [f32; 13] = [0.456, 0.891, -0.360, -0.140, 0.429, -0.018, 0.256, 0.041, -0.004, -0.008, 0.056, -0.026, -0.297];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const TEXT: [f32; 13] = [0.150, 0.284, -1.239, -2.495, 0.629, -0.068, 0.686, 0.136, -0.684, 0.174, -0.047, -0.032, -1.233];
