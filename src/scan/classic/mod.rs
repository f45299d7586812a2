//! Four published pipelines, each run end to end by its own steps.

use image::GrayImage;

use super::{Report, Trace};
use crate::symbology::Rules;

/// The classic methods' adjustable numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameters {}

pub fn scan(_image: &GrayImage, _rules: &Rules, _parameters: &Parameters, _trace: &mut Trace) -> Report {
    Report::default()
}
