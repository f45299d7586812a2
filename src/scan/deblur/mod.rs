//! Reads codes whose narrow bars have no edges left, by blurring candidates and comparing.
//!
//! `span` finds the ends, `search` guesses the characters under many hypotheses, `judge` fits the best
//! guesses and their rivals, and `verdict` accepts on a margin.

mod alphabet;
mod fit;
mod judge;
mod layout;
mod model;
mod rivals;
mod search;
mod span;
mod templates;
mod verdict;
mod view;

use std::ops::Range;

use alphabet::PER_MODULE;
use judge::Judge;
pub use layout::Kind;
use layout::Layout;
use model::Model;
use search::{Guess, Hypothesis, Searcher};
use span::{Span, SpanFinder, Stretch};
use templates::{BLURS, Blur};
use verdict::{Evidence, MAX_REPAIR_BLUR};

use super::band::Band;
use super::sample::Line;
use super::signal::range;
use crate::symbology::{Reject, Rules, Value};

/// In pixels. Finer bars leave nothing in the picture.
const MIN_MODULE: f32 = 0.7;
/// A guess that leaves this share unexplained is not fitted.
const MAX_GUESS_MISFIT: f32 = 0.6;
/// A value that meets its margins this many times over is taken without trying the other hypotheses.
const DECISIVE: f32 = 2.0;
/// With a greater misfit than this, some other hypothesis may well fit better.
const DECISIVE_MISFIT: f32 = 0.06;
/// Even a badly blurred EAN-8 or UPC-E shows this many.
const MIN_EDGES: usize = 10;
/// Spans that score this much less than the best are not tried: with the first kind, and with the rest.
const SPAN_RANGE: [f32; 2] = [1.6, 0.8];
/// What a span must score above the least to be worth the search through all kinds.
const ALL_KINDS: f32 = 0.45;
/// Kinds whose guesses compete for the same fits: first the usual library labels, and then the rest.
const KINDS_AT_ONCE: usize = 4;
/// In characters. Longer codes are searched only when most of their edges can be seen.
const MAX_BLURRED_LENGTH: usize = 22;
const MAX_SPANS: usize = 5;
/// Ranges of the share of a layout's edges that can be seen.
pub const TIERS: [Range<f32>; 3] = [0.72..2.0, 0.48..0.72, 0.0..0.48];
/// The greatest lean that is believed from the bars' heights.
const MAX_LEAN: f32 = 0.16;
/// A smaller one makes no difference to the search.
const SMALL_LEAN: f32 = 0.015;
/// With a guess this good, no more bends are tried.
const GOOD_GUESS: f32 = 0.1;
/// What to start from: the share of the measured lean, a further lean, and a bulge. The search's own shifts
/// cover about 0.03 of either.
const BENDS: [(f32, f32, f32); 8] = [
    (1.0, 0.0, 0.0),
    (0.0, 0.0, 0.0),
    (0.5, 0.0, 0.08),
    (0.5, 0.045, 0.0),
    (0.5, -0.045, 0.0),
    (0.0, 0.09, 0.08),
    (0.0, -0.09, 0.08),
    (0.5, 0.0, 0.17),
];

/// What to look for in a band, and how widely.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub rules: &'a Rules,
    pub kinds: &'a [Kind],
    /// How many spans to try, how many bends under each, and how many guesses to fit.
    pub spans: usize,
    pub bends: usize,
    pub fits: usize,
    /// The shares of a layout's edges that may be visible, in the order in which to try them.
    pub tiers: &'a [Range<f32>],
    /// The least score of a span that is tried.
    pub min_score: f32,
    /// By what share the bars grow taller with each pixel along the band.
    pub taper: f32,
    /// For an add-on, which runs forwards from about this sample with a module of this many samples.
    pub anchor: Option<(f32, f32)>,
}

/// A fitted code and what became of it.
#[derive(Clone, Debug)]
pub struct Finding {
    evidence: Evidence,
    span: Span,
    /// The observed and the predicted darkness, kept only for a trace.
    curves: Option<[Vec<f32>; 2]>,
    /// The value that the best characters spell, even if the margin is too small to accept it.
    pub plausible: Option<Value>,
    pub outcome: Result<Value, Reject>,
}

impl Finding {
    /// The samples of the band at which the code starts and stops.
    pub fn ends(&self) -> [f32; 2] {
        self.evidence.model.ends()
    }

    /// In samples of the band.
    pub fn module(&self) -> f32 {
        self.evidence.model.scale().abs() * PER_MODULE as f32
    }

    /// The blur's standard deviation, in modules.
    pub fn blur(&self) -> f32 {
        self.evidence.model.blur()
    }

    pub fn misfit(&self) -> f32 {
        self.evidence.misfit
    }

    //DEBUG
    pub fn dbg(&self) -> String {
        let e = &self.evidence;
        let m = self.module();
        format!(
            "{:?} {} blur {:.2} mis {:.3} worst {:.3} margin {:.1} lead {:.1} surprise {:.1} quiet {:.1} score {:.2} seen {:.2} hidden {}",
            e.model.layout.kind,
            e.model.layout.length,
            self.blur(),
            e.misfit,
            e.worst_misfit,
            e.margin,
            e.lead,
            e.model.surprise(),
            self.span.ends[0].quiet.min(self.span.ends[1].quiet) / m,
            self.span.score,
            self.span.edges as f32 / e.model.layout.edges() as f32,
            e.model.hidden.is_some() as u8
        )
    }

    pub fn repaired(&self) -> bool {
        self.evidence.model.hidden.is_some()
    }

    /// How many times over it meets what is asked of its margins.
    pub fn strength(&self) -> f32 {
        self.evidence.strength()
    }

    /// Whether it fits so well, and so much better than any other characters would, that no other reading of
    /// these bars can be right, even if this one fails its check.
    pub fn is_conclusive(&self) -> bool {
        /// The misfit of a fit that leaves only noise, and the lead that chance does not give.
        const CONCLUSIVE: (f32, f32) = (0.04, 12.0);
        let is_check = matches!(self.outcome, Err(Reject::CheckDigit { .. } | Reject::CheckCharacter));
        is_check
            && !self.repaired()
            && self.misfit() < CONCLUSIVE.0
            && self.evidence.lead > CONCLUSIVE.1
            && matches!(self.evidence.model.layout.kind, Kind::Ean13 | Kind::Code128)
    }

    /// Whether this explains the same bars clearly better than another finding with other characters.
    pub fn refutes(&self, line: Line, other: &Self, other_line: Line) -> bool {
        /// The share of the other's misfit below which a fit is clearly better.
        const CLEARLY: f32 = 0.6;
        let (low, high) = range(&other.ends().map(|end| line.index_of(other_line.at(end))));
        let (start, stop) = range(&self.ends());
        let covers = stop.min(high) - start.max(low) > 0.9 * (high - low);
        covers
            && self.misfit() < CLEARLY * other.misfit()
            && self.evidence.lead > 4.0
            && self.evidence.model.glyphs != other.evidence.model.glyphs
    }

    pub fn is_decisive(&self) -> bool {
        self.is_conclusive()
            || (self.outcome.is_ok() && self.strength() >= DECISIVE && self.misfit() < DECISIVE_MISFIT)
    }

    /// Lower for the better explanation of the span.
    fn cost(&self) -> f32 {
        description_length(self.evidence.model.layout, self.evidence.misfit, &self.span)
    }

    pub fn better(self, other: Self) -> Self {
        if other.beats(&self) { other } else { self }
    }

    /// Whether this says more of a region than another finding does.
    pub fn beats(&self, other: &Self) -> bool {
        let rank = |finding: &Self| (finding.outcome.is_ok(), finding.plausible.is_some());
        match rank(self).cmp(&rank(other)) {
            std::cmp::Ordering::Equal if self.plausible.is_some() => self.strength() > other.strength(),
            std::cmp::Ordering::Equal => self.misfit() < other.misfit(),
            order => order.is_gt(),
        }
    }
}

/// The out-of-focus reader. It keeps its buffers from frame to frame.
#[derive(Default)]
pub struct Deblurrer {
    /// What may still be spent, in evaluations of a model. Counting work instead of time makes a clip give
    /// the same scans on every run.
    pub budget: u32,
    pub tracing: bool,
    span_finder: SpanFinder,
    spans: Vec<Span>,
    stretch: Stretch,
    searcher: Searcher,
    guesses: Vec<Guess>,
    judge: Judge,
}

impl Deblurrer {
    /// How plainly a band shows stripes between two quiet zones (see [`Span::score`]), and whether those are
    /// light stripes between dark ones.
    pub fn appraise(&mut self, band: &mut Band) -> (f32, bool) {
        /// Light bars on dark are rare, and a label on a dark cover can look like them, so they must score
        /// this much more.
        const DOUBT: f32 = 0.7;
        /// A span with this score is taken as it is.
        const PLAIN: f32 = 3.0;
        let mut score = |band: &Band| {
            self.span_finder.find(band, &mut self.spans);
            self.spans.iter().find(|span| span.edges >= MIN_EDGES).map_or(0.0, |span| span.score)
        };
        let plain = score(band);
        if plain >= PLAIN {
            return (plain, false);
        }
        band.invert();
        let inverted = score(band) - DOUBT;
        band.invert();
        (plain.max(inverted), inverted > plain)
    }

    /// The best finding in a band; none if no hypothesis comes near.
    pub fn read(&mut self, band: &Band, brief: Brief) -> Option<Finding> {
        if self.budget == 0 {
            return None;
        }
        self.span_finder.find(band, &mut self.spans);
        let floor = self.spans.first().map_or(0.0, |best| best.score - SPAN_RANGE[0]).max(brief.min_score);
        // A digit that is rubbed off leaves a gap like a quiet zone in what is otherwise a sharp EAN.
        let rubbed =
            self.spans.iter().copied().find(|span| (54..=58).contains(&span.edges) && span.score > 0.5);
        self.spans.retain(|span| match brief.anchor {
            Some((start, module)) => {
                (span.ends[0].at - start).abs() < 6.0 * module
                    && layouts(Kind::Addon, span, 1.0 / MIN_MODULE, brief).next().is_some()
            }
            None => span.edges >= MIN_EDGES && span.score >= floor,
        });
        self.spans.truncate(brief.spans);
        let is_new = |rubbed: &Span| self.spans.iter().all(|span| span.score != rubbed.score);
        self.spans.extend(rubbed.filter(|rubbed| brief.bends > 2 && is_new(rubbed)));
        //DEBUG
        if std::env::var_os("PLOT").is_some() {
            eprintln!(
                "BAND [{:?}, {:?}, {:?}]",
                band.profile,
                band.core,
                self.spans.iter().take(brief.spans).map(|s| s.ends.map(|e| e.at)).collect::<Vec<_>>()
            );
        }
        let (first, rest) = brief.kinds.split_at(brief.kinds.len().min(1));
        let mut best = [const { None }; MAX_SPANS];
        // The first kind, which is usually books, is tried on every span before the long search through the
        // rest, and that goes from the sharpest reading of the edges to the most blurred.
        let (spans, pixel) = (0..self.spans.len().min(MAX_SPANS), band.line.step.length());
        let mut prepared = None;
        let books = spans
            .clone()
            .flat_map(|span| brief.tiers.iter().map(move |tier| (span, true, first, tier.clone())));
        let others = spans.flat_map(|span| brief.tiers.iter().map(move |tier| (span, tier))).flat_map(
            |(span, tier)| rest.chunks(KINDS_AT_ONCE).map(move |kinds| (span, false, kinds, tier.clone())),
        );
        for (span, is_first, kinds, seen) in books.chain(others) {
            let has_value = |best: &Option<Finding>| best.as_ref().is_some_and(|best| best.outcome.is_ok());
            let is_weak = self.spans[span].score
                < (brief.min_score + ALL_KINDS).max(self.spans[0].score - SPAN_RANGE[1]);
            let is_beaten = span > 0 && !has_value(&best[span]) && best.iter().any(has_value);
            if self.budget == 0 || (!is_first && (is_weak || is_beaten)) {
                continue;
            }
            if prepared.replace(span) != Some(span) {
                self.stretch.prepare(&band.profile, self.spans[span]);
            }
            self.guess(kinds, seen, pixel, brief);
            self.examine_guesses(brief, &mut best[span]);
            if best[span].as_ref().is_some_and(Finding::is_decisive) {
                return best[span].take();
            }
        }
        best.into_iter().flatten().reduce(Finding::better)
    }

    /// As [`Self::read`], on a budget of its own.
    pub fn read_within(&mut self, budget: u32, band: &Band, brief: Brief) -> Option<Finding> {
        let kept = std::mem::replace(&mut self.budget, budget);
        let finding = self.read(band, brief);
        self.budget = kept;
        finding
    }

    /// Fits an earlier finding to a band with the same samples, from where it left off.
    pub fn resume(&mut self, band: &Band, earlier: &Finding, rules: &Rules) -> Option<Finding> {
        self.span_finder.find(band, &mut self.spans);
        let near = |span: &&Span| {
            let off = |end: usize| (span.ends[end].at - earlier.span.ends[end].at).abs();
            off(0) + off(1) < 0.05 * span.length()
        };
        self.stretch.prepare(&band.profile, *self.spans.iter().find(near)?);
        self.examine(Model { hidden: None, ..earlier.evidence.model }, f32::INFINITY, rules)
    }

    /// Fits the best guesses, and keeps in `best` whichever explains the span best, valid or not.
    fn examine_guesses(&mut self, brief: Brief, best: &mut Option<Finding>) {
        for index in 0..brief.fits.min(self.guesses.len()) {
            // What the last of the budget found is not thrown away for want of one fit.
            let is_affordable = self.budget > 0 || (index == 0 && self.guesses[0].misfit < 2.0 * GOOD_GUESS);
            if !is_affordable || best.as_ref().is_some_and(Finding::is_decisive) {
                return;
            }
            // Of the many guesses at the other kinds, a poor one far down the list is never the code.
            if (index >= 2 || brief.fits == 1) && brief.anchor.is_none() && self.guesses[index].misfit > 0.4 {
                continue;
            }
            let model = Model::from_guess(&self.guesses[index], &self.stretch);
            let to_beat = best.as_ref().map_or(f32::INFINITY, Finding::cost);
            if let Some(finding) = self.examine(model, to_beat, brief.rules) {
                *best = best.take().filter(|best| best.cost() < finding.cost()).or(Some(finding));
            }
        }
    }

    /// Fills `guesses` with the most promising of these kinds, best first.
    fn guess(&mut self, kinds: &[Kind], seen: Range<f32>, pixel: f32, brief: Brief) {
        let span = self.stretch.span;
        let lean = Some(-0.5 * brief.taper * span.length() * pixel)
            .filter(|lean| lean.abs() < MAX_LEAN)
            .unwrap_or(0.0);
        let bend = |&(share, more, bulge): &(f32, f32, f32)| (share * lean + more, bulge);
        self.guesses.clear();
        for layout in kinds.iter().flat_map(|&kind| layouts(kind, &span, pixel, brief)) {
            if seen.contains(&(span.edges as f32 / layout.edges() as f32)) {
                let is_thorough = brief.bends > 1 || layout.kind.is_retail();
                let count = if is_thorough && lean.abs() > SMALL_LEAN { 2 } else { 1 };
                self.try_bends(
                    layout,
                    BENDS[..count].iter().map(bend),
                    brief.bends > 1 && !matches!(layout.kind, Kind::Code93 | Kind::Itf),
                    brief,
                );
            }
        }
        self.rank_guesses();
        // The other bends are only for the layouts that came close, and for books.
        let mut close: [Option<Layout>; 3] = [None; 3];
        let books = kinds
            .first()
            .filter(|&&kind| kind == Kind::Ean13)
            .into_iter()
            .flat_map(|&kind| layouts(kind, &span, pixel, brief));
        let books = books.filter(|layout| seen.contains(&(span.edges as f32 / layout.edges() as f32)));
        for layout in books.chain(self.guesses.iter().map(|guess| guess.hypothesis.layout)) {
            if let Some(free) = close.iter_mut().find(|known| known.is_none_or(|known| known == layout)) {
                *free = Some(layout);
            }
        }
        if self.guesses.first().is_none_or(|best| best.misfit > GOOD_GUESS) {
            for layout in close.into_iter().flatten() {
                self.try_bends(layout, BENDS[..brief.bends].iter().skip(2).map(bend), false, brief);
            }
            self.rank_guesses();
        }
    }

    /// Searches one layout under each lean and bulge, each blur that suits it, and in both directions.
    fn try_bends(
        &mut self,
        layout: Layout,
        bends: impl Iterator<Item = (f32, f32)>,
        streaks: bool,
        brief: Brief,
    ) {
        // An add-on is too short for its contrast to be judged well, and has few hypotheses anyway.
        let most = if brief.anchor.is_some() { 2.0 } else { 1.0 } * MAX_GUESS_MISFIT;
        let mut limit = most;
        let directions = if brief.anchor.is_some() { &[false][..] } else { &[false, true] };
        for (lean, bulge) in bends {
            for blur in blurs(layout, &self.stretch.span, streaks) {
                for &reversed in directions.iter().take(self.budget as usize) {
                    let guess = self.searcher.search(
                        &self.stretch,
                        Hypothesis { layout, reversed, blur, lean, bulge },
                        limit,
                    );
                    self.budget =
                        self.budget.saturating_sub(1 + guess.map_or(0, |_| layout.length as u32 / 8));
                    limit = guess.map_or(limit, |guess| limit.min(1.5 * guess.misfit + 0.1));
                    self.guesses.extend(guess.filter(|guess| guess.misfit < most));
                }
            }
        }
    }

    fn rank_guesses(&mut self) {
        let span = self.stretch.span;
        let cost = |guess: &Guess| description_length(guess.hypothesis.layout, guess.misfit, &span);
        self.guesses.sort_unstable_by(|a, b| cost(a).total_cmp(&cost(b)));
        self.guesses.dedup_by(|a, b| a.glyphs == b.glyphs && a.hypothesis.layout == b.hypothesis.layout);
        //DEBUG
        if std::env::var_os("G").is_some() {
            for g in self.guesses.iter().take(4) {
                let n = g.hypothesis.layout.slot_count();
                eprintln!(
                    "  guess of {} {:?}/{} b{} r{} {:.2} {:?} {:?}",
                    self.budget,
                    g.hypothesis.layout.kind,
                    n - 2,
                    g.hypothesis.blur,
                    g.hypothesis.reversed,
                    g.misfit,
                    &g.glyphs[..n],
                    &g.shifts[..n]
                );
            }
        }
    }

    /// Settles a model and, if it may cost less than `to_beat`, weighs it.
    fn examine(&mut self, mut model: Model, to_beat: f32, rules: &Rules) -> Option<Finding> {
        /// How much of its cost a model can still lose by giving way to a rival.
        const HOPE: f32 = 4.0;
        let span = self.stretch.span;
        let misfit = self.judge.settle(&self.stretch, &mut model);
        let hopeful = misfit
            < if model.blur() < MAX_REPAIR_BLUR { verdict::HOPELESS_MISFIT } else { verdict::MAX_MISFIT }
            && description_length(model.layout, misfit, &span) < to_beat + HOPE;
        let finding = hopeful
            .then(|| self.conclude(model, rules))
            .map(|whole| self.repair(&whole, rules).unwrap_or(whole));
        self.budget = self.budget.saturating_sub(std::mem::take(&mut self.judge.fitter.work));
        finding
    }

    fn conclude(&mut self, model: Model, rules: &Rules) -> Finding {
        let (evidence, span) = (self.judge.weigh(&self.stretch, model), self.stretch.span);
        //DEBUG
        if std::env::var_os("DBG").is_some() {
            eprintln!(
                "  fit {:?}/{} span {:.0}-{:.0} e{} blur {:.2} mis {:.3} worst {:.2} margin {:.1} lead {:.1} {:?} {:?} {:?} {:.2?}",
                model.layout.kind,
                model.layout.length,
                span.ends[0].at,
                span.ends[1].at,
                span.edges,
                evidence.model.blur(),
                evidence.misfit,
                evidence.worst_misfit,
                evidence.margin,
                evidence.lead,
                &evidence.model.glyphs[..model.layout.slot_count()],
                evidence.model.hidden,
                evidence.plausible(&span, rules).map(|v| v.text),
                &evidence.model.parameters[17..23]
            );
        }
        let mut model = evidence.model;
        let curves = self.tracing.then(|| {
            self.judge.fitter.evaluate(&self.stretch, &mut model);
            self.judge.fitter.work -= 1;
            [self.judge.fitter.observed.clone(), self.judge.fitter.predicted.clone()]
        });
        Finding {
            evidence,
            span,
            curves,
            plausible: evidence.plausible(&span, rules).ok(),
            outcome: evidence.verdict(&span, rules),
        }
    }

    /// If a sharp EAN fits well but for one digit, reads it without that digit.
    fn repair(&mut self, whole: &Finding, rules: &Rules) -> Option<Finding> {
        /// How many times the mean misfit a digit must have to count as unreadable, and how much at least.
        const STANDS_OUT: (f32, f32) = (3.5, 0.12);
        let Evidence { mut model, misfit, worst_misfit, worst_place, .. } = whole.evidence;
        let is_blotted = worst_misfit > (STANDS_OUT.0 * misfit).max(STANDS_OUT.1)
            && (1..=model.layout.length).contains(&worst_place);
        if whole.outcome.is_ok()
            || !is_blotted
            || model.layout.kind != Kind::Ean13
            || model.blur() > MAX_REPAIR_BLUR
        {
            return None;
        }
        model.hidden = Some(worst_place);
        self.judge.settle(&self.stretch, &mut model);
        Some(self.conclude(model, rules)).filter(|finding| finding.outcome.is_ok())
    }
}

/// The lengths of a kind that could show this span's edges. Blur merges edges, but makes few.
fn layouts(kind: Kind, span: &Span, pixel: f32, brief: Brief) -> impl Iterator<Item = Layout> + use<> {
    let (span, anchor) = (*span, brief.anchor);
    let least_seen = match kind {
        _ if kind.is_retail() => 0.18,
        Kind::Code93 | Kind::Itf => TIERS[1].start,
        _ => 0.24,
    };
    let layouts = kind.layouts().map(move |layout| (layout, span.edges as f32 / layout.edges() as f32));
    layouts.take_while(move |layout| layout.1 >= least_seen).filter_map(move |(layout, seen)| {
        let module = span.length() * PER_MODULE as f32 / layout.samples() as f32;
        let anchored = anchor.is_none_or(|(_, own)| (0.78..1.3).contains(&(module / own)));
        (anchored
            && module * pixel >= MIN_MODULE
            && seen < 1.3
            && (seen > TIERS[1].end || layout.length <= MAX_BLURRED_LENGTH))
            .then_some(layout)
    })
}

/// The blur widths that would leave about as many of a layout's edges as the span shows.
fn blurs(layout: Layout, span: &Span, streaks: bool) -> impl Iterator<Item = usize> + use<> {
    let seen = span.edges as f32 / layout.edges() as f32;
    // Only the retail codes, with their few patterns and fixed length, can be read at the widest blur.
    // Those of narrow and wide elements lose all their narrow ones at once, and early.
    let (below, above, widest) = match layout.kind {
        kind if kind.is_retail() => (0.15, 0.15, 2.0),
        kind if kind.is_two_width() => (0.25, -0.1, 1.4),
        _ => (0.05, 0.0, 1.5),
    };
    (0..BLURS.len()).filter(move |&blur| {
        let Blur { sigma, streak, surviving } = &BLURS[blur];
        *sigma <= widest
            && (streaks || !streak)
            && (surviving.start - below..surviving.end + above).contains(&seen)
    })
}

/// What it takes to describe the span as this code and its residual, in nats. A longer code or a larger
/// alphabet fits anything better, and pays for that here.
fn description_length(layout: Layout, misfit: f32, span: &Span) -> f32 {
    let choices = layout.length as f32 * (layout.kind.body().alphabet().patterns.len() as f32).ln();
    (span.edges as f32 + 10.0) * misfit.ln() + choices
}
