//! Decodes one profile by its edges: run lengths go to each symbology, in both directions.

use std::ops::Range;

use super::ScanContext;
use super::state::RegionState;
use crate::barcode::accept::Candidate;
use crate::barcode::accept::evidence::{Check, Decoder, Measures};
use crate::barcode::profile::Profile;
use crate::barcode::trace::region::{RegionLog, further};
use crate::barcode::trace::{CharacterTrace, LineTrace};
use crate::imaging::edges::{Edges, Sensitivity, sharpen};
use crate::imaging::signal::{between, interpolate, mean, std_dev};
use crate::symbology::{self, Character, Reject, Rules, Symbol, Symbology, Value};

/// The runs of the shortest symbol, a Code 128 of one character.
const MIN_RUNS: usize = 25;
/// In square modules. The error of a character is taken to be at least this, since a few can be exact by chance.
const MIN_SQUARED_ERROR: f32 = 0.02;
/// In nats. A line with this likelihood ratio for every character is not tried with other edge parameters.
const CLEAR_LLR: f32 = 6.0;

/// One way of finding a profile's edges.
#[derive(Clone, Copy, Debug)]
struct EdgeParams {
    sensitivity: Sensitivity,
    sharpening: f32,
    /// Light bars on dark.
    inverted: bool,
}

impl EdgeParams {
    const PLAIN: Self = Self { sensitivity: Sensitivity::USUAL, sharpening: 0.0, inverted: false };
    const SHARPENED: Self = Self { sharpening: 2.0, ..Self::PLAIN };
    const FINE: Self = Self { sensitivity: Sensitivity::FINE, ..Self::PLAIN };
    const COARSE: Self = Self { sensitivity: Sensitivity::COARSE, ..Self::PLAIN };
    const INVERTED: Self = Self { inverted: true, ..Self::PLAIN };
    const ALL: [Self; 5] = [Self::PLAIN, Self::SHARPENED, Self::INVERTED, Self::COARSE, Self::FINE];
}

/// What the caller needs to know of a line that read a value.
#[derive(Clone, Copy)]
pub struct LineRead {
    /// In pixels.
    pub module: f32,
    pub is_clear: bool,
}

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct LineDecoder {
    /// The profile after sharpening, with dark bars.
    samples: Vec<f32>,
    edges: Edges,
    /// Where each run starts, and where the last ends. Runs start and end with a space.
    borders: Vec<f32>,
    runs: Vec<f32>,
    found: Vec<Candidate>,
}

fn llr(candidate: &Candidate) -> f32 {
    candidate.by_lines.map_or(0.0, |measures| measures.llr_vs_any)
}

impl LineDecoder {
    /// Tries each set of edge parameters until one reads clearly, and adds what they read to the region's candidates.
    pub fn read(
        &mut self,
        context: ScanContext,
        state: &mut RegionState,
        profile: &Profile,
    ) -> Option<LineRead> {
        let all = EdgeParams::ALL;
        for &params in &all[..if context.limits.is_text(&state.region) { 1 } else { all.len() }] {
            let known = self.found.first().or(state.candidates.most_read());
            if known.map_or(params.inverted && !profile.has_dark_ends(), |known| {
                known.inverted != params.inverted
            }) {
                continue;
            }
            let runs_backwards =
                known.is_some_and(|known| (known.ends[1] - known.ends[0]).dot(profile.line.step) < 0.0);
            self.find_symbols(profile, params, runs_backwards, context.rules, &mut state.log);
            // With so few edges, no other parameters will find enough for a symbol.
            let is_hopeless = 3 * self.runs.len() < 2 * MIN_RUNS && !params.inverted;
            // Other thresholds seldom make a value clearer, and a fit will follow.
            let is_enough = params.sharpening > 0.0 && !self.found.is_empty() && !state.is_slow;
            if is_hopeless || is_enough || self.found.iter().any(|found| llr(found) >= CLEAR_LLR) {
                break;
            }
        }
        let best = self.found.iter().max_by(|a, b| llr(a).total_cmp(&llr(b)))?;
        let read = LineRead { module: best.module, is_clear: llr(best) >= CLEAR_LLR };
        for found in self.found.drain(..) {
            state.add(context, found);
        }
        Some(read)
    }

    /// The add-on that starts within `start` along a profile, beside a code whose module is so many samples.
    pub fn read_addon(
        &mut self,
        profile: &Profile,
        inverted: bool,
        start: Range<f32>,
        module: f32,
    ) -> Option<Candidate> {
        for params in [EdgeParams::PLAIN, EdgeParams::SHARPENED] {
            let params = EdgeParams { inverted, ..params };
            self.measure_runs(profile, params);
            let mut bars = (1..self.runs.len()).step_by(2).filter(|&bar| start.contains(&self.borders[bar]));
            if let Some(symbol) = bars.find_map(|bar| symbology::ean::decode_addon(&self.runs, bar, module)) {
                let value = Value { symbology: Symbology::Ean13, text: symbol.value.clone(), guards: None };
                self.keep(profile, &symbol, value, params);
            }
            if self.found.iter().any(|found| llr(found) >= CLEAR_LLR) {
                break;
            }
        }
        self.found.drain(..).max_by(|a, b| llr(a).total_cmp(&llr(b)))
    }

    /// Looks in both directions, and first in the one in which the region has been read before.
    fn find_symbols(
        &mut self,
        profile: &Profile,
        params: EdgeParams,
        runs_backwards: bool,
        rules: &Rules,
        log: &mut RegionLog,
    ) {
        self.measure_runs(profile, params);
        let (mut outcome, mut characters) = (Err(Reject::TooFewBars), Vec::new());
        // The inner runs of the last symbol, counted from the other end. No symbol starts there.
        let mut within = 0..0;
        for direction in 0..2 {
            if runs_backwards || direction == 1 {
                self.borders.reverse();
                self.runs.reverse();
            }
            let (mut start, taken) = (1, std::mem::take(&mut within));
            while start + MIN_RUNS < self.runs.len() {
                if taken.contains(&start) {
                    start = taken.end + 1;
                    continue;
                }
                match self.symbol_at(start, rules) {
                    Ok(symbol) => {
                        start = symbol.runs.end + 1;
                        within = self.runs.len() - symbol.runs.end + 1..self.runs.len() - symbol.runs.start;
                        if log.is_on() {
                            characters.extend(self.characters(&symbol.characters));
                        }
                        self.keep(profile, &symbol, symbol.value.clone(), params);
                        outcome = outcome.or(Ok(symbol.value.text));
                    }
                    Err(reject) => {
                        outcome = outcome.map_err(|furthest| further(furthest, reject));
                        start += 2;
                    }
                }
            }
        }
        log.line(outcome.as_ref().err().copied(), || LineTrace {
            ends: profile.line.ends(),
            profile: self.samples.clone(),
            threshold: None,
            edges: self.edges.positions.clone(),
            characters,
            outcome,
        });
    }

    fn measure_runs(&mut self, profile: &Profile, params: EdgeParams) {
        let reach = (0.5 * profile.pitch).round().max(1.0) as usize;
        sharpen(&profile.samples, reach, params.sharpening, &mut self.samples);
        if params.inverted {
            self.samples.iter_mut().for_each(|sample| *sample = 255.0 - *sample);
        }
        let contrast = std_dev(between(&self.samples, profile.core[0], profile.core[1]));
        self.edges.find(&self.samples, params.sensitivity.threshold(contrast));
        let (first, last) = (-0.5, self.samples.len() as f32 - 0.5);
        self.borders.clear();
        self.borders.extend(std::iter::repeat_n(first, if self.edges.starts_light { 1 } else { 2 }));
        self.borders.extend(&self.edges.positions);
        self.borders.extend(std::iter::repeat_n(last, 1 + (self.borders.len() + 1) % 2));
        self.runs.clear();
        self.runs.extend(self.borders.windows(2).map(|pair| pair[1] - pair[0]));
        // The picture's edge passes for a quiet zone here. The candidate's surroundings show that it is none.
        let outer = [0, self.runs.len() - 1];
        for (run, _) in outer.into_iter().zip(profile.cut).filter(|end| end.1) {
            self.runs[run] += last;
        }
    }

    fn symbol_at(&self, start: usize, rules: &Rules) -> Result<Symbol, Reject> {
        /// In mean runs of the first characters: the narrowest quiet zone, which is 3 modules of an EAN. With less,
        /// the next two runs must be this long together, as a label's edge or a frame makes them.
        const MIN_QUIET: (f32, f32) = (1.6, 4.5);
        let run = mean(&self.runs[start..start + 16]);
        let beyond: f32 = self.runs[start.saturating_sub(3)..start - 1].iter().sum();
        if self.runs[start - 1] < MIN_QUIET.0 * run && beyond < MIN_QUIET.1 * run {
            return Err(Reject::NoStart);
        }
        symbology::decode(&self.runs, start, rules)
    }

    /// Measures a symbol. However often a line is tried, only its best reading of each value counts.
    fn keep<V>(&mut self, profile: &Profile, symbol: &Symbol<V>, value: Value, params: EdgeParams) {
        let (check, borders) = (Check::of(&value), &self.borders[symbol.runs.start..=symbol.runs.end]);
        let ends = [borders[0], borders[borders.len() - 1]];
        let [least, next] =
            symbol.separations.map(|gap| gap.min(1e3) / (symbol.squared_error + MIN_SQUARED_ERROR));
        let measures = Measures {
            // With a check, another valid value needs a second wrong character.
            llr_vs_valid: if matches!(check, Check::Guards | Check::None | Check::Addon2) {
                least
            } else {
                least + next
            },
            llr_vs_any: least,
            residual: symbol.squared_error,
            worst_residual: symbol.error * symbol.error,
            blur: 1.0 - modulation(&profile.samples, borders),
            length: (ends[1] - ends[0]).abs() / symbol.module,
            module: symbol.module * profile.line.step.length(),
            ..Measures::default()
        };
        let new = Candidate::new(
            Decoder::Scanline,
            Ok(value),
            check,
            measures,
            ends.map(|end| profile.line.at(end)),
        );
        let new = Candidate { inverted: params.inverted, ..new };
        match self.found.iter_mut().find(|known| known.value == new.value && known.overlaps(&new)) {
            Some(known) if llr(known) < llr(&new) => *known = new,
            Some(_) => {}
            None => self.found.push(new),
        }
    }

    fn characters(&self, characters: &[Character]) -> Vec<CharacterTrace> {
        let trace = |character: &Character| {
            let (a, b) = (self.borders[character.runs.start], self.borders[character.runs.end]);
            CharacterTrace { span: a.min(b)..a.max(b), label: character.caption.to_string() }
        };
        characters.iter().map(trace).collect()
    }
}

/// The contrast of the faintest edge between these borders, as a share of the strongest. Blur lowers it.
fn modulation(samples: &[f32], borders: &[f32]) -> f32 {
    let middle = |from: f32, to: f32| interpolate(samples, 0.5 * (from + to));
    let steps = borders.windows(3).map(|at| (middle(at[0], at[1]) - middle(at[1], at[2])).abs());
    let (least, most) =
        steps.fold((f32::MAX, 1.0f32), |(least, most), step| (least.min(step), most.max(step)));
    least / most
}
