//! Written by `make spine-calibration`. Do not edit it by hand. `signs.rs` has the features.

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const BOOK: [f32; 15] = [-3.375, 4.649, 3.072, 2.535, 0.170, 0.372, -0.009, 1.093, -0.349, 0.178, 0.068, 0.056, -1.143, -0.372, -0.567];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const FURTHER_LINE: [f32; 10] = [1.548, -0.569, -0.028, -2.442, -1.783, 0.004, -1.987, 1.910, 7.586, -0.205];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LINE_END: [f32; 10] = [0.462, -0.869, 0.171, -1.766, -0.226, -0.230, 1.075, -1.246, 1.024, -0.045];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const LOCATED_LABEL: [f32; 8] = [0.257, 1.099, 0.362, -0.089, -3.720, -2.212, 1.093, 0.000];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const READ_LABEL: [f32; 8] = [-3.175, 0.776, 0.384, 0.487, -3.683, -1.174, 0.929, 0.634];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const RIVAL: [f32; 13] = [0.418, 1.019, -0.905, -0.006, 0.321, 0.005, -0.166, -0.026, 0.207, 0.012, -0.017, 0.006, -0.159];

#[rustfmt::skip]
#[allow(clippy::approx_constant)]
pub const TEXT: [f32; 13] = [0.193, 0.057, -2.450, -2.481, 0.772, -0.093, 0.278, 0.066, -0.048, 0.219, -0.062, 0.050, -1.335];
