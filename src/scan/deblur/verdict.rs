//! When a fitted row of characters may be believed.
//!
//! The thresholds come from `cargo bench --bench blur`; docs/measurements.md says how.

use super::alphabet::PER_MODULE;
use super::layout::{Glyphs, Kind};
use super::model::Model;
use super::span::Span;
use crate::symbology::{Reject, Rules, Value, ean};

/// A fit that leaves this share of the signal unexplained will not be mended by more rounds.
pub const HOPELESS_MISFIT: f32 = 0.4;
/// The most that an accepted fit leaves unexplained: overall, and in its worst character.
pub const MAX_MISFIT: f32 = 0.2;
const MAX_LOCAL_MISFIT: f32 = 0.6;
/// A quiet zone is at least as light as any space. A dimmer one is blurred bars, or something lying on them.
const MIN_BRIGHTNESS: f32 = 0.8;
const SHARP: f32 = 0.4;
/// A blot's edges spoil its neighbours as far as the blur reaches, so only sharp codes are repaired.
pub const MAX_REPAIR_BLUR: f32 = 0.7;

/// A settled model, and how it stands against the picture and against its rivals.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    pub model: Model,
    /// The share of the signal that is left unexplained: overall, and in the place where it is most.
    pub misfit: f32,
    pub worst_misfit: f32,
    pub worst_place: usize,
    /// The natural logarithm of how much likelier it is than the best other valid row.
    pub margin: f32,
    /// The same against any other row. A printed code may have a wrong check digit, and must not be read
    /// as the valid value next to it.
    pub lead: f32,
    pub runner_up: Option<Glyphs>,
}

/// What a kind of code must show.
struct Demands {
    margin: f32,
    lead: f32,
    /// In modules, on both sides.
    quiet: f32,
}

impl Evidence {
    /// The fewer checks a code has, and the more easily it is part of a longer one, the more it must show.
    fn demands(&self) -> Demands {
        let (margin, lead, quiet) = match self.model.layout.kind {
            _ if self.model.hidden.is_some() => (25.0, 25.0, 3.0),
            Kind::Ean13 => (12.0, 2.0, 0.0),
            Kind::Code128 | Kind::Code93 => (12.0, 2.0, 2.0),
            Kind::Ean8 | Kind::UpcE => (16.0, 4.0, 4.5),
            Kind::Addon if self.model.layout.length == 2 => (20.0, 5.0, 4.0),
            Kind::Addon => (14.0, 3.0, 2.0),
            Kind::Code39 | Kind::Codabar => (12.0, 12.0, 3.0),
            Kind::Itf => (20.0, 20.0, 6.0),
        };
        Demands { margin, lead, quiet }
    }

    pub fn required_margin(&self) -> f32 {
        self.demands().margin
    }

    /// The value, if the characters pass their checks and account for the span, however narrow the margin.
    pub fn plausible(&self, span: &Span, rules: &Rules) -> Result<Value, Reject> {
        let is_checked = matches!(self.model.layout.kind, Kind::Ean13 | Kind::Code128 | Kind::Code93)
            && self.model.hidden.is_none();
        let (most, most_local) = if is_checked || self.model.blur() < SHARP {
            (MAX_MISFIT, MAX_LOCAL_MISFIT)
        } else if self.model.layout.kind.is_two_width() || self.model.layout.length == 2 {
            (0.05, 0.12)
        } else {
            (0.1, 0.2)
        };
        if self.misfit > most || self.worst_misfit > most_local {
            return Err(Reject::PoorFit);
        }
        let value = self.value(rules)?;
        let module = self.model.scale().abs() * PER_MODULE as f32;
        let [a, b] = self.model.ends();
        let gaps = [a.min(b) - span.ends[0].at, span.ends[1].at - a.max(b)];
        let (kind, quiet) = (self.model.layout.kind, self.demands().quiet);
        for (end, gap) in span.ends.iter().zip(gaps) {
            /// In modules: how far the end of a span can be from the end of its outer bar.
            const SLACK: f32 = 3.0;
            if gap > SLACK * module {
                return Err(Reject::PartOfRegion);
            }
            if !is_checked && end.brightness < MIN_BRIGHTNESS {
                return Err(Reject::NoQuietZone);
            }
            let edge_will_do = end.cut
                && self.model.hidden.is_none()
                && (kind != Kind::Itf
                    && kind != Kind::Addon
                    && kind != Kind::UpcE
                    && self.model.blur() < MAX_REPAIR_BLUR
                    || matches!(kind, Kind::Code128 | Kind::Code93));
            if quiet > 0.0 && end.quiet + gap < quiet * module && !edge_will_do {
                return Err(Reject::NoQuietZone);
            }
        }
        Ok(value)
    }

    pub fn verdict(&self, span: &Span, rules: &Rules) -> Result<Value, Reject> {
        let value = self.plausible(span, rules)?;
        if self.strength() >= 1.0 { Ok(value) } else { Err(Reject::Ambiguous { margin: self.margin }) }
    }

    /// How many times over it meets what is asked of its margins.
    pub fn strength(&self) -> f32 {
        let demands = self.demands();
        (self.margin / demands.margin).min(self.lead / demands.lead)
    }

    fn value(&self, rules: &Rules) -> Result<Value, Reject> {
        let Model { layout, glyphs, hidden, .. } = self.model;
        let Some(hidden) = hidden else { return layout.interpret(&glyphs, rules) };
        let places = 1..=layout.length;
        let digits: Vec<_> =
            places.clone().map(|place| (place != hidden).then_some(glyphs[place] % 10)).collect();
        let parity = |place: usize| if glyphs[place] < 10 { ean::Parity::L } else { ean::Parity::G };
        ean::repair(&digits, &places.map(parity).collect::<Vec<_>>(), rules)
            .ok_or(Reject::UnknownCharacter { index: hidden - 1 })
    }
}
