//! A fitted code with its measures, and how two fits compare.

use super::alphabet::PER_MODULE;
use super::extent::{Extent, NormalisedProfile};
use super::hypotheses::description_length;
use super::layout::Family;
use super::likelihood::{FitScore, NEAR_RESIDUAL, Scorer};
use super::model::{LIGHT_BLUR, Model};
use crate::barcode::accept::evidence::{Check, Decoder, Evidence, Measures, Surroundings};
use crate::barcode::accept::{Candidate, required_log_odds};
use crate::imaging::line::Line;
use crate::imaging::signal::range;
use crate::symbology::{Reject, Rules, Value, ean};

/// The search ends at a fit that has these log-odds more than acceptance needs, at most this relative residual, and
/// at least this likelihood ratio against any other sequence. With less, another hypothesis may fit better.
const DECISIVE_SURPLUS: f32 = 2.0;
const DECISIVE_RESIDUAL: f32 = 0.06;
const DECISIVE_LLR: f32 = 12.0;

#[derive(Clone, Debug)]
pub struct FitResult {
    pub(super) score: FitScore,
    pub(super) extent: Extent,
    /// The observed and the predicted darkness, kept only for a trace.
    pub(super) curves: Option<[Vec<f32>; 2]>,
    /// The least cost of any other sequence that was reached from another hypothesis, and of any valid one.
    alternative_costs: [f32; 2],
    /// What the best characters spell, however poorly they fit.
    pub value: Result<Value, Reject>,
    /// What `accept` makes of this fit alone. It guides the search, and accepts nothing.
    pub log_odds: f32,
}

impl FitResult {
    /// Scores a refined model.
    pub(super) fn new(scorer: &mut Scorer, profile: &NormalisedProfile, model: Model, rules: &Rules) -> Self {
        let score = scorer.score(profile, model);
        let mut result = Self {
            score,
            extent: profile.extent,
            curves: scorer.curves(profile, score.model),
            alternative_costs: [f32::MAX; 2],
            value: interpret(&score.model, rules),
            log_odds: 0.0,
        };
        result.limit_ratios([f32::MAX; 2]);
        result
    }

    /// The fit as a candidate, given the line in the frame along which its samples lie.
    pub fn candidate(&self, line: Line) -> Candidate {
        let ends = self.score.model.ends().map(|end| line.at(end));
        Candidate::new(Decoder::Fit, self.value.clone(), self.check(), self.measures(), ends)
    }

    /// What this fit's value had to get past.
    fn check(&self) -> Check {
        /// The largest relative residual of a stop that is really there. True ones leave less than 0.03.
        const SEEN_STOP: f32 = 0.06;
        /// Noise spoils every character alike, so a start or stop is missing only if it is so many times worse than the mean.
        const MISSING_GUARD: f32 = 3.5;
        let FitScore { worst_position, worst_residual, relative_residual, stop_residual, .. } = self.score;
        let worst_guard = if worst_position == 0 { worst_residual } else { stop_residual };
        match self.value.as_ref().map(Check::of) {
            // A sequence that fails its check has only its shapes to speak for it, like a Code 39.
            Err(_) => Check::Guards,
            Ok(_) if self.repaired() => Check::Spent,
            // At each character of a Code 128, the part before it passes the check 1 time in 103.
            Ok(Check::Character) if stop_residual > SEEN_STOP => Check::None,
            // A cut through a character can leave something like a Codabar's stop, which is all the check that it has.
            Ok(Check::Guards) if worst_guard > SEEN_STOP.max(MISSING_GUARD * relative_residual) => {
                Check::None
            }
            Ok(check) => check,
        }
    }

    fn measures(&self) -> Measures {
        /// In modules: a quiet zone that is wider is no better.
        const WIDE: f32 = 6.0;
        let (FitScore { model, llr_vs_valid, llr_vs_any, .. }, ends) = (self.score, self.extent.ends);
        let (module, (first, last)) = (model.scale().abs() * PER_MODULE as f32, range(&model.ends()));
        let overruns = [first - ends[0].at, ends[1].at - last].map(|samples| samples / module);
        let quiet = |side: usize| {
            let width =
                ends[side].quiet / module + overruns[side] + if ends[side].cut { 0.5 * WIDE } else { 0.0 };
            (width / WIDE).clamp(0.0, 1.0) * ends[side].brightness
        };
        Measures {
            llr_vs_valid: if self.value.is_ok() { llr_vs_valid } else { llr_vs_any },
            llr_vs_any,
            residual: self.score.relative_residual,
            worst_residual: self.score.worst_residual,
            stop_residual: self.score.stop_residual,
            blur: model.blur(),
            length: (last - first) / module,
            module: self.module(),
            neg_log_prior: model.neg_log_prior(),
            fading: (0.7 - model.least_gain()).clamp(0.0, 1.0),
            lacks_quiet_zone: 1.0 - quiet(0).min(quiet(1)),
            overrun: overruns[0].max(overruns[1]),
        }
    }

    /// In pixels.
    pub fn module(&self) -> f32 {
        self.score.model.scale().abs() * PER_MODULE as f32 * self.extent.pixels_per_sample
    }

    /// The blur's standard deviation, in modules.
    pub fn blur(&self) -> f32 {
        self.score.model.blur()
    }

    pub fn relative_residual(&self) -> f32 {
        self.score.relative_residual
    }

    pub fn repaired(&self) -> bool {
        self.score.model.erased.is_some()
    }

    /// Whether it has a value that is more likely right than wrong.
    pub fn is_likely(&self) -> bool {
        self.value.is_ok() && self.log_odds > 0.0
    }

    /// Whether it has a value that needs no other line or fit to be accepted.
    pub fn suffices(&self) -> bool {
        self.value.is_ok() && self.log_odds >= required_log_odds()
    }

    /// Whether the printed code surely fails its check, so that more tries could only go wrong.
    pub fn is_misprint(&self) -> bool {
        matches!(self.value, Err(Reject::CheckDigit { .. } | Reject::CheckCharacter))
            && self.has_strong_check()
            && self.log_odds >= required_log_odds()
    }

    /// Whether there is no need to try other hypotheses.
    pub fn is_decisive(&self) -> bool {
        let stands_out =
            self.log_odds >= required_log_odds() + DECISIVE_SURPLUS && self.score.llr_vs_any >= DECISIVE_LLR;
        self.is_misprint()
            || (self.value.is_ok() && stands_out && self.relative_residual() < DECISIVE_RESIDUAL)
    }

    fn has_strong_check(&self) -> bool {
        matches!(self.score.model.layout.family, Family::Ean13 | Family::Code128 | Family::Code93)
            && !self.repaired()
    }

    /// Whether it can be decisive before the other paths through its extent have been fitted.
    pub(super) fn stands_alone(&self) -> bool {
        self.has_strong_check() || self.blur() < LIGHT_BLUR
    }

    /// Whether it fits well enough to be near the truth, and yet may be the truth shifted or reversed.
    pub(super) fn may_be_displaced(&self) -> bool {
        self.score.model.layout.family.is_two_width()
            && self.blur() > LIGHT_BLUR
            && self.relative_residual() < NEAR_RESIDUAL
    }

    /// Limits its likelihood ratios by an alternative that was reached from another hypothesis.
    pub(super) fn compare_with(&mut self, alternative: &Model, cost: f32) {
        if !self.score.model.has_sequence_of(alternative) {
            let is_valid = alternative.layout.is_valid(&alternative.codewords);
            self.limit_ratios([cost, if is_valid { cost } else { f32::MAX }]);
        }
    }

    /// Replaces a fit that costs more. That fit is an alternative or, for the same sequence, hands on its own.
    pub(super) fn supersede(&mut self, other: &Self) {
        if self.score.model.has_sequence_of(&other.score.model) {
            self.limit_ratios(other.alternative_costs);
        } else {
            self.compare_with(&other.score.model, other.cost());
        }
    }

    fn limit_ratios(&mut self, [any, valid]: [f32; 2]) {
        self.alternative_costs = [any.min(self.alternative_costs[0]), valid.min(self.alternative_costs[1])];
        self.score.llr_vs_any = self.score.llr_vs_any.min(any - self.cost());
        self.score.llr_vs_valid = self.score.llr_vs_valid.min(valid - self.cost());
        self.log_odds =
            Evidence::new(Decoder::Fit, self.check(), &self.measures(), 0, &Surroundings::default())
                .log_odds();
    }

    /// Lower for the better explanation of the extent.
    pub(super) fn cost(&self) -> f32 {
        description_length(self.score.model.layout, self.score.relative_residual, &self.extent)
    }

    pub fn better(self, other: Self) -> Self {
        if other.beats(&self) { other } else { self }
    }

    /// Whether this says more about a region than another fit does.
    pub fn beats(&self, other: &Self) -> bool {
        match (self.is_likely(), other.is_likely()) {
            (false, false) => self.relative_residual() < other.relative_residual(),
            (true, true) => self.log_odds > other.log_odds,
            (own, _) => own,
        }
    }
}

/// A model's value. An erased digit is solved from the check digit.
fn interpret(&Model { layout, codewords, erased, .. }: &Model, rules: &Rules) -> Result<Value, Reject> {
    let Some(erased) = erased else { return layout.interpret(&codewords, rules) };
    let positions = 1..=layout.length;
    let digits: Vec<_> = positions.clone().map(|at| (at != erased).then_some(codewords[at] % 10)).collect();
    let parity = |at: usize| if codewords[at] < 10 { ean::Parity::L } else { ean::Parity::G };
    ean::repair(&digits, &positions.map(parity).collect::<Vec<_>>(), rules)
        .ok_or(Reject::UnknownCharacter { index: erased - 1 })
}
