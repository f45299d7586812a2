//! From what a decoder measured to the probability that its value is wrong.
//!
//! Each way of being wrong has a logistic model over the same features. Every feature grows with the safety of a
//! read and has a weight of zero or more, so a better measure never makes a value less likely.

use super::calibration::WEIGHTS;
use crate::symbology::{Symbology, Value};

/// What a wrong value must get past, besides the shapes of the characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// A check digit and a parity pattern.
    Ean13,
    /// The check character of Code 128, Code 93, Telepen or Plessey.
    Character,
    /// Only a start and a stop that occur nowhere else: Code 39 and Codabar.
    Guards,
    Addon5,
    /// An EAN-13 whose check digit was used to repair it.
    Spent,
    /// EAN-8, and UPC-E of number system 0.
    Short,
    /// UPC-E of number system 1, which has the parities and the stop of an EAN-13's left half. From here on, a
    /// part of a longer code can pass.
    HalfEan13,
    Addon2,
    /// ITF and MSI, whose start and stop also occur inside the data, and a fit that did not find its start or stop.
    None,
}

impl Check {
    pub const ALL: [Self; 9] = [
        Self::Ean13,
        Self::Character,
        Self::Guards,
        Self::Addon5,
        Self::Spent,
        Self::Short,
        Self::HalfEan13,
        Self::Addon2,
        Self::None,
    ];
    pub const COUNT: usize = Self::ALL.len();

    /// An add-on is an EAN-13 value of two or five digits.
    pub fn of(value: &Value) -> Self {
        match (value.symbology, value.text.len()) {
            (Symbology::Ean13, 2) => Self::Addon2,
            (Symbology::Ean13, 5) => Self::Addon5,
            (Symbology::Ean13 | Symbology::UpcA, _) => Self::Ean13,
            (Symbology::UpcE, _) if value.text.starts_with('1') => Self::HalfEan13,
            (Symbology::UpcE | Symbology::Ean8, _) => Self::Short,
            (Symbology::Code39 | Symbology::Codabar, _) => Self::Guards,
            (Symbology::Itf | Symbology::Msi, _) => Self::None,
            _ => Self::Character,
        }
    }

    pub fn passes_part_of_a_code(self) -> bool {
        self as usize >= Self::HalfEan13 as usize
    }
}

/// How well the bars match a value, along one line or in one fit. A scanline leaves the fit's own measures at 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    /// Log-likelihood ratios in nats: against the nearest other valid value, and against any other characters.
    pub llr_vs_valid: f32,
    pub llr_vs_any: f32,
    /// The squared error that is left: overall, in the worst character, and in the stop.
    pub residual: f32,
    pub worst_residual: f32,
    pub stop_residual: f32,
    /// The blur's standard deviation, and the code's length, in modules.
    pub blur: f32,
    pub length: f32,
    /// In pixels.
    pub module: f32,
    /// How unlikely the fitted parameters are, in nats, and the share of the contrast that is lost where it is least.
    pub neg_log_prior: f32,
    pub fading: f32,
    /// From 0 to 1: how much of a light quiet zone the profile lacks at its worse end.
    pub lacks_quiet_zone: f32,
    /// In modules: how far the stripes go on past the fitted code.
    pub overrun: f32,
}

/// Signs that the bars go on, each from 0 to 1. `profile::quiet_zone` says how they are measured.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    /// A narrow quiet zone: at the worse end, and as a difference between the ends.
    pub narrow: f32,
    pub uneven_width: f32,
    /// The picture's edge in a quiet zone, and more paper past one end than past the other.
    pub cut: f32,
    pub off_centre: f32,
    /// More bars past an end.
    pub bars_beyond: f32,
    /// An edge that crosses the label's margins at only one end.
    pub uneven_edge: f32,
    /// A difference in tone between the two quiet zones.
    pub uneven_tone: f32,
    /// Paper past only one end that reaches higher and lower than the label.
    pub overhang: f32,
    /// Whether the length is known to be right: the user allows no longer code, it is an ITF-14 with its check digit,
    /// or the picture is a file that was cropped to the code.
    pub has_known_length: bool,
    /// Whether earlier frames showed more of it, or only longer labels.
    pub is_too_short: bool,
}

/// The names of the features, in the order of [`features`]. One weight for each [`Check`] follows them.
#[cfg(feature = "internals")]
pub const FEATURE_NAMES: [&str; MEASURED] = [
    "ln llr_vs_valid",
    "llr_vs_valid",
    "ln llr_vs_any",
    "llr_vs_any",
    "residual",
    "worst_residual",
    "stop_residual",
    "blur",
    "heavy blur",
    "length",
    "module",
    "neg_log_prior",
    "fading",
    "lacks_quiet_zone",
    "overrun",
    "lines",
    "narrow",
    "uneven_width",
    "cut",
    "off_centre",
    "bars_beyond",
    "any sign",
    "uneven_edge",
    "uneven_tone",
    "overhang",
];
pub const MEASURED: usize = 25;
pub type Features = [f32; MEASURED + Check::COUNT];

pub fn features(check: Check, measures: &Measures, lines: usize, around: &Surroundings) -> Features {
    let signed_ln = |nats: f32| nats.abs().ln_1p().copysign(nats);
    // One clear sign is enough, which a sum of weak ones cannot express.
    let signs =
        [1.6 * around.uneven_width, around.cut, around.bars_beyond, around.uneven_edge, around.overhang];
    let measured: [f32; MEASURED] = [
        signed_ln(measures.llr_vs_valid.min(100.0)),
        measures.llr_vs_valid.clamp(0.0, 40.0) / 10.0,
        signed_ln(measures.llr_vs_any.min(100.0)),
        measures.llr_vs_any.clamp(0.0, 25.0) / 10.0,
        -(measures.residual / 0.01).ln_1p(),
        -(measures.worst_residual / 0.03).ln_1p(),
        -(measures.stop_residual / 0.02).ln_1p(),
        -measures.blur,
        -(measures.blur - 1.0).max(0.0).powi(2),
        (measures.length.min(120.0) / 50.0).ln(),
        -measures.module.max(0.5).recip(),
        -(measures.neg_log_prior / 2.0).ln_1p(),
        -measures.fading,
        -measures.lacks_quiet_zone,
        -measures.overrun.clamp(0.0, 6.0) / 3.0,
        (lines.min(6) as f32).ln_1p(),
        -around.narrow,
        -around.uneven_width,
        -around.cut,
        -around.off_centre,
        -around.bars_beyond,
        -signs.into_iter().fold(0.0, f32::max).min(1.0),
        -around.uneven_edge,
        -around.uneven_tone,
        -around.overhang,
    ];
    std::array::from_fn(|i| {
        measured.get(i).copied().unwrap_or_else(|| (i - MEASURED == check as usize).into())
    })
}

/// The decoder that measured a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoder {
    Scanline,
    Fit,
}

/// The columns of the weights: three for each group, and the last for a longer code.
pub const MODELS: usize = 10;

/// Scanlines, fits with a strong check, and other fits go wrong in different ways.
pub fn group(decoder: Decoder, check: Check) -> usize {
    match (decoder, check) {
        (Decoder::Scanline, _) => 0,
        (Decoder::Fit, Check::Ean13 | Check::Character) => 1,
        (Decoder::Fit, _) => 2,
    }
}

/// Log-odds in nats, of a value against each way of being wrong.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    /// Another valid value of the same symbology and length is printed.
    pub vs_other_value: f32,
    /// What is printed fails its check.
    pub vs_misprint: f32,
    /// The bars are stripes, text, or a code of another symbology or length.
    pub vs_no_code: f32,
    /// The bars go on, hidden or cut off, past either end.
    pub vs_longer_code: f32,
}

impl Evidence {
    pub fn new(
        decoder: Decoder,
        check: Check,
        measures: &Measures,
        lines: usize,
        around: &Surroundings,
    ) -> Self {
        let features = features(check, measures, lines, around);
        let model =
            |column: usize| WEIGHTS.iter().zip(features).map(|(row, feature)| row[column] * feature).sum();
        let [vs_other_value, vs_misprint, vs_no_code] =
            [0, 1, 2].map(|way| model(3 * group(decoder, check) + way));
        let vs_longer_code = if check.passes_part_of_a_code() && !around.has_known_length {
            model(MODELS - 1)
        } else {
            f32::INFINITY
        };
        Self { vs_other_value, vs_misprint, vs_no_code, vs_longer_code }
    }

    /// The log-odds that the value is right in every way.
    pub fn log_odds(&self) -> f32 {
        let ways = [self.vs_other_value, self.vs_misprint, self.vs_no_code, self.vs_longer_code];
        -ways.map(|nats| (-nats.clamp(-60.0, 60.0)).exp()).iter().sum::<f32>().ln()
    }

    pub fn error_probability(&self) -> f32 {
        (1.0 + self.log_odds().exp()).recip()
    }
}
