//! Four published methods. Each goes from picture to value by its own steps. And two published locators.

mod digits;
pub mod gradient;
pub mod hough;
pub mod locators;
pub mod scanbox;
pub mod scanline;
mod signal;
mod vote;

use std::borrow::Cow;
use std::ops::RangeInclusive;

use image::GrayImage;
use image::imageops::{crop_imm, thumbnail};

use self::vote::RegionVote;
use crate::barcode::{Report, Trace};
use crate::imaging::Quad;
use crate::symbology::Rules;

/// Larger pictures are reduced first: the methods' filters are a few pixels wide, and they keep
/// several copies of the picture.
pub const MAX_PIXELS: usize = 2560 * 1600;

/// A classic method. Its fields are its parameters.
pub trait ClassicMethod {
    /// Runs every step, and returns what was tried on each region.
    fn run(&self, image: &GrayImage, rules: &Rules, trace: &mut Trace) -> Vec<RegionVote>;

    fn sliders(&mut self) -> Vec<Slider<'_>>;
}

/// One adjustable number of a method.
pub struct Slider<'a> {
    /// As in `report.json`, so it must not change.
    pub name: &'static str,
    pub value: &'a mut f32,
    pub range: RangeInclusive<f32>,
    pub step: f32,
    pub help: &'static str,
}

impl<'a> Slider<'a> {
    fn new(
        name: &'static str,
        value: &'a mut f32,
        range: RangeInclusive<f32>,
        step: f32,
        help: &'static str,
    ) -> Self {
        Self { name, value, range, step, help }
    }

    /// The name as words.
    pub fn label(&self) -> String {
        self.name[..1].to_uppercase() + &self.name[1..].replace('_', " ")
    }
}

/// The adjustable numbers of all four methods.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameters {
    pub scanline: scanline::Scanline,
    pub gradient: gradient::Gradient,
    pub hough: hough::Hough,
    pub scanbox: scanbox::Scanbox,
}

pub fn scan(method: &dyn ClassicMethod, image: &GrayImage, rules: &Rules, trace: &mut Trace) -> Report {
    let mut report = Report::default();
    let (votes, factor) =
        on_reduced(image, MAX_PIXELS, trace, |image, trace| method.run(image, rules, trace));
    for vote in votes {
        vote.enlarged(factor).finish(&mut report, trace);
    }
    report
}

/// Runs a locator on a picture of at most so many pixels.
pub fn locate(
    image: &GrayImage,
    pixels: usize,
    trace: &mut Trace,
    find: impl FnOnce(&GrayImage, &mut Trace) -> Vec<Quad>,
) -> Vec<Quad> {
    let (outlines, factor) = on_reduced(image, pixels, trace, find);
    outlines.into_iter().map(|outline| outline.map(|corner| corner * factor)).collect()
}

/// Also returns the factor that the picture was reduced by.
fn on_reduced<T>(
    image: &GrayImage,
    pixels: usize,
    trace: &mut Trace,
    run: impl FnOnce(&GrayImage, &mut Trace) -> Vec<T>,
) -> (Vec<T>, f32) {
    if image.is_empty() {
        return (Vec::new(), 1.0);
    }
    let (image, factor) = reduce(image, pixels);
    let first_stage = trace.stages.len();
    trace.stage("grey", Some(1.0), || image.as_ref().clone());
    let found = run(&image, trace);
    for stage in &mut trace.stages[first_stage..] {
        stage.scale = stage.scale.map(|scale| scale * factor);
    }
    (found, factor)
}

/// The picture at no more than about so many pixels, and the whole factor that it was reduced by.
pub fn reduce(image: &GrayImage, pixels: usize) -> (Cow<'_, GrayImage>, f32) {
    let factor = (image.len() as f32 / pixels as f32).sqrt().ceil() as u32;
    if factor <= 1 {
        return (Cow::Borrowed(image), 1.0);
    }
    let (width, height) = ((image.width() / factor).max(1), (image.height() / factor).max(1));
    let whole_cells = crop_imm(image, 0, 0, width * factor, height * factor);
    (Cow::Owned(thumbnail(&*whole_cells, width, height)), factor as f32)
}
