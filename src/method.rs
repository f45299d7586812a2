//! The choice between barlens's own pipeline and the four classic ones, and among their locators.

use std::fmt;

use clap::ValueEnum;
use image::GrayImage;

use crate::barcode::{FrameHistory, Options, Report, Scanner, Trace};
use crate::classic::locators::{bottom_hat, dct};
use crate::classic::{self, ClassicMethod, Parameters, Slider};
use crate::imaging::Quad;
use crate::imaging::colour::Colour;

/// A whole pipeline from picture to value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Every symbology, at any angle, in or out of focus
    #[default]
    Auto,
    /// Classic: a level EAN-13 or UPC-A that fills the picture, one row at a time
    Scanline,
    /// Classic: a level EAN-13 or UPC-A on a page, found by its gradients
    Gradient,
    /// Classic: one Code 39 at any angle, found by the Hough transform
    Hough,
    /// Classic: an ISBN that fills the picture, from a band through the centre
    Scanbox,
}

impl Method {
    /// What the method can read, in a few words.
    pub fn reads(self) -> String {
        self.to_possible_value().and_then(|value| Some(value.get_help()?.to_string())).unwrap_or_default()
    }
}

/// The name that `--method` takes.
impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.to_possible_value().unwrap_or_default().get_name())
    }
}

/// A way to find where codes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locating {
    /// That of `auto`.
    Tensor,
    Gradient,
    Hough,
    BottomHat,
    Dct,
}

impl Locating {
    pub const ALL: [Self; 5] = [Self::Tensor, Self::Gradient, Self::Hough, Self::BottomHat, Self::Dct];

    pub fn name(self) -> &'static str {
        ["auto", "gradient", "hough", "bottom-hat", "dct"][self as usize]
    }

    pub fn locate(
        self,
        image: &GrayImage,
        options: &Options,
        parameters: &Parameters,
        trace: &mut Trace,
    ) -> Vec<Quad> {
        let pixels = classic::MAX_PIXELS;
        match self {
            Self::Tensor => Scanner::new(options.clone()).locate(image, trace),
            Self::Gradient => {
                classic::locate(image, pixels, trace, |image, trace| parameters.gradient.locate(image, trace))
            }
            Self::Hough => {
                classic::locate(image, pixels, trace, |image, trace| parameters.hough.locate(image, trace))
            }
            Self::BottomHat => classic::locate(image, bottom_hat::WORKING_PIXELS, trace, bottom_hat::locate),
            Self::Dct => classic::locate(image, pixels, trace, dct::locate),
        }
    }
}

/// A method, and the parameters that it runs with if it is a classic one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MethodConfig {
    pub method: Method,
    pub parameters: Parameters,
}

impl MethodConfig {
    /// The classic method that is chosen, or none for `auto`.
    fn classic(&mut self) -> Option<&mut dyn ClassicMethod> {
        match self.method {
            Method::Auto => None,
            Method::Scanline => Some(&mut self.parameters.scanline),
            Method::Gradient => Some(&mut self.parameters.gradient),
            Method::Hough => Some(&mut self.parameters.hough),
            Method::Scanbox => Some(&mut self.parameters.scanbox),
        }
    }

    /// The chosen method's parameters. `auto` has none.
    pub fn sliders(&mut self) -> Vec<Slider<'_>> {
        self.classic().map_or_else(Vec::new, ClassicMethod::sliders)
    }

    /// The same parameters, with another method chosen.
    pub fn with(&self, method: Method) -> Self {
        Self { method, parameters: self.parameters.clone() }
    }

    /// Sets a parameter in each of these methods that has it. `METHOD.NAME` is for one method alone.
    pub fn set(&mut self, methods: &[Method], name: &str, value: f32) -> Result<(), String> {
        let (mut names, mut is_known) = (Vec::new(), false);
        for &method in methods {
            let mut config = self.with(method);
            for slider in config.sliders() {
                let full = format!("{method}.{}", slider.name);
                if name == slider.name || name == full {
                    let (least, most) = (slider.range.start(), slider.range.end());
                    if !slider.range.contains(&value) {
                        return Err(format!("{full} must be from {least} to {most}"));
                    }
                    *slider.value = value;
                    is_known = true;
                }
                names.push(if methods.len() > 1 { full } else { slider.name.to_owned() });
            }
            self.parameters = config.parameters;
        }
        match is_known {
            true => Ok(()),
            false if names.is_empty() => {
                Err("the method auto has no parameters. Choose another with --method".into())
            }
            false => Err(format!("there is no parameter {name:?}; the names are {}", names.join(", "))),
        }
    }

    /// Puts the chosen method's parameters back, and leaves those of the others.
    pub fn reset(&mut self) {
        let mut defaults = Self::from(self.method);
        for (slider, default) in self.sliders().into_iter().zip(defaults.sliders()) {
            *slider.value = *default.value;
        }
    }
}

impl From<Method> for MethodConfig {
    fn from(method: Method) -> Self {
        Self { method, parameters: Parameters::default() }
    }
}

/// A [`Scanner`] that follows a [`MethodConfig`]. A classic method never falls back on `auto`.
pub struct MethodScanner {
    auto: Scanner,
    options: Options,
    config: MethodConfig,
}

impl MethodScanner {
    pub fn new(options: Options, config: impl Into<MethodConfig>) -> Self {
        Self { auto: Scanner::new(options.clone()), options, config: config.into() }
    }

    /// Reads a still picture. Only `auto` looks at `colour`.
    pub fn scan_picture(
        &mut self,
        image: &GrayImage,
        colour: Option<&dyn Colour>,
        trace: &mut Trace,
    ) -> Report {
        self.scan_frame(image, colour, &mut FrameHistory::still(), trace)
    }

    /// Reads the next frame of a feed. Only `auto` builds on the frames before it.
    pub fn scan_frame(
        &mut self,
        image: &GrayImage,
        colour: Option<&dyn Colour>,
        history: &mut FrameHistory,
        trace: &mut Trace,
    ) -> Report {
        let report = match self.config.classic() {
            Some(method) => classic::scan(method, image, &self.options.rules, trace),
            None => self.auto.scan_frame(image.into(), colour, history, trace),
        };
        self.auto.keep_wanted(report)
    }
}
