//! Written by `make spine-calibration`. Do not edit it by hand. `signs.rs` has the features.

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const BOOK: [f32; 15] = [-3.762, 3.484, 3.181, 1.587, -0.690, 0.351, 0.163, 0.933, -0.812, 1.186, 0.049, 0.348, -1.134, -0.243, 0.180];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const FURTHER_LINE: [f32; 8] = [2.709, -0.501, -0.002, -1.915, -2.154, -0.043, -0.416, 0.671];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LINE_END: [f32; 8] = [0.612, -0.931, 0.226, -1.002, 0.236, -0.011, -0.326, -0.404];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LOCATED_LABEL: [f32; 8] = [1.322, 1.200, 0.324, -0.149, -4.042, -2.299, 0.231, 0.000];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const READ_LABEL: [f32; 8] = [-2.698, 0.895, 0.304, 0.911, -4.681, -1.542, 0.634, 0.583];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const RIVAL: [f32; 13] = [0.431, 0.986, 0.133, -0.239, 0.411, 0.004, 0.327, 0.062, -0.007, 0.001, 0.080, -0.035, -0.421];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const TEXT: [f32; 13] = [0.133, 0.625, -1.851, -1.738, 0.522, -0.127, 0.488, 0.134, -0.822, 0.187, -0.064, -0.019, -1.300];
