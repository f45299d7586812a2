//! What can be measured of a region that gave no value: its tones, its edges, its ends, and how far the decoders got.

use std::ops::Range;

use crate::barcode::region::Region;
use crate::imaging::Quad;
use crate::imaging::edges::{Edges, Sensitivity};
use crate::imaging::line::Line;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::{between, correlation, mean, median, quantile, range, std_dev};
use crate::symbology::Reject;

/// How many numbers describe a region. After any change to them, run `make diagnosis-weights`.
pub const SIGNS: usize = 72;
/// In pixels per frame. A shutter open for half a frame smears by half as much.
const FAST: f32 = 8.0;
/// In mean runs from the region's end: where the quiet zone should be, what follows it, and further out.
const ZONES: [Range<f32>; 3] = [1.0..3.5, 3.5..9.0, 9.0..22.0];
/// In grey levels.
const SATURATED: f32 = 250.0;
/// In nats: about what a value needs to be accepted.
const SURE_FIT: f32 = 9.0;

/// What the decoders met on their way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Symptoms {
    pub fit: Option<FitSymptoms>,
    /// In pixels per frame.
    pub motion: f32,
    /// The refusal that came closest to a value.
    pub reject: Option<Reject>,
    pub extent_score: f32,
    pub has_line_reads: bool,
}

/// Of the best fit, however poor.
#[derive(Clone, Copy, Debug, Default)]
pub struct FitSymptoms {
    /// In pixels, and the blur in modules.
    pub module: f32,
    pub blur: f32,
    pub residual: f32,
    pub log_odds: f32,
    pub reject: Option<Reject>,
    pub is_misprint: bool,
}

/// A region that gave no value, as the network sees it and as the user is told of it.
#[derive(Clone, Debug)]
pub struct Suspect {
    pub corners: Quad,
    pub signs: [f32; SIGNS],
    pub(super) bars: usize,
    /// In grey levels: the paper, the ink, and the ink where it is lightest.
    pub(super) paper: f32,
    pub(super) ink: f32,
    pub(super) washed_ink: f32,
    pub(super) failed_check: Option<Reject>,
    pub(super) is_moving: bool,
}

/// Lines along a region that go on far past both ends. Positions are in their samples.
struct Rows {
    line: Line,
    middle: Vec<f32>,
    /// Above and below the middle: within the bars, and outside them.
    inner: [Vec<f32>; 2],
    outer: [Vec<f32>; 2],
    core: [f32; 2],
    pitch: f32,
    /// In grey levels.
    noise: f32,
    ink: f32,
    paper: f32,
}

impl Suspect {
    pub(in crate::barcode) fn examine(pyramid: &Pyramid, region: &Region, symptoms: Symptoms) -> Self {
        let rows = Rows::of(pyramid, region);
        let mut edges = Edges::default();
        edges.find(rows.core_of(&rows.middle), rows.threshold());
        let (shading, washed_ink) = rows.shading();
        let signs: Vec<f32> = (outline(region).into_iter())
            .chain(rows.tones(pyramid))
            .chain(rows.sharpness(&edges, region))
            .chain(shading)
            .chain(rows.ends(pyramid, region))
            .chain(progress(&symptoms, region))
            .map(|sign| if sign.is_finite() { sign } else { 0.0 })
            .collect();
        let fit = symptoms.fit.unwrap_or_default();
        Self {
            corners: region.corners(),
            signs: signs.try_into().expect("SIGNS counts them"),
            bars: edges.positions.len() / 2 + 1,
            paper: rows.paper,
            ink: rows.ink,
            washed_ink,
            // Most poor fits fail their checks.
            failed_check: fit.reject.filter(|&reject| is_check(reject) && fit.log_odds > SURE_FIT),
            is_moving: symptoms.motion > FAST,
        }
    }
}

fn is_check(reject: Reject) -> bool {
    matches!(reject, Reject::CheckDigit { .. } | Reject::CheckCharacter)
}

fn flag(is_so: bool) -> f32 {
    u8::from(is_so).into()
}

/// The logarithm, but never far below zero.
fn log(value: f32) -> f32 {
    value.max(0.005).ln()
}

fn outline(region: &Region) -> [f32; 9] {
    let Region { length, height, pitch, .. } = *region;
    let [near, far] = [region.row_correlation, region.far_row_correlation].map(|it| log(1.0 - it));
    [
        log(pitch),
        log(length),
        log(height / length),
        log(height / pitch),
        near,
        far,
        region.fill,
        log(1.0 + region.score),
        log(region.level_scale),
    ]
}

fn progress(symptoms: &Symptoms, region: &Region) -> [f32; 15] {
    let fit = symptoms.fit.unwrap_or_default();
    let of_fit = |sign: f32| if symptoms.fit.is_some() { sign } else { 0.0 };
    let characters = match symptoms.reject {
        Some(
            Reject::UnknownCharacter { index } | Reject::UnevenWidth { index } | Reject::WideGap { index },
        ) => index.min(12),
        _ => 0,
    };
    [
        symptoms.extent_score,
        flag(symptoms.has_line_reads),
        characters as f32,
        flag(matches!(symptoms.reject, Some(Reject::NoStart | Reject::TooFewBars | Reject::PoorFit))),
        flag(matches!(symptoms.reject, Some(Reject::BadGuard(_) | Reject::NoStop | Reject::NoQuietZone))),
        flag(matches!(symptoms.reject, Some(Reject::PartOfRegion))),
        flag(symptoms.reject.is_some_and(is_check)),
        of_fit(1.0),
        of_fit(log(fit.module)),
        of_fit(log(fit.module / region.pitch)),
        of_fit(fit.blur),
        of_fit(log(fit.residual)),
        of_fit(fit.log_odds.clamp(-20.0, 12.0)),
        flag(fit.reject.is_some_and(is_check)),
        flag(fit.is_misprint),
    ]
}

impl Rows {
    fn of(pyramid: &Pyramid, region: &Region) -> Self {
        /// Enough for the longest codes.
        const MOST_SAMPLES: f32 = 1200.0;
        let margin = (ZONES[2].end + 1.0) * region.pitch;
        let step = (region.pitch / 5.0).max(0.5).max((region.length + 2.0 * margin) / MOST_SAMPLES);
        let spacing = region.bars * (1.5 * step.max(1.0)).min(0.15 * region.height);
        let row = |up: f32, count: usize| {
            let mut samples = Vec::new();
            region.line(region.best_line + up, margin, step).sample(pyramid, spacing, count, &mut samples);
            samples
        };
        let (middle, core) = (row(0.0, 3), [margin / step, (margin + region.length) / step]);
        let [single, whole] = [&row(0.0, 1), &middle].map(|row| between(row, core[0], core[1]).to_vec());
        let pair = |share: f32| [-share, share].map(|share| row(share * region.height, 2));
        Self {
            line: region.line(region.best_line, margin, step),
            inner: pair(0.25),
            outer: pair(0.9),
            middle,
            core,
            pitch: region.pitch / step,
            noise: 2.0 * median(single.iter().zip(&whole).map(|(one, mean)| (one - mean).abs())),
            ink: quantile(whole.iter().copied(), 0.04),
            paper: quantile(whole, 0.9),
        }
    }

    fn core_of<'a>(&self, row: &'a [f32]) -> &'a [f32] {
        between(row, self.core[0], self.core[1])
    }

    fn contrast(&self) -> f32 {
        (self.paper - self.ink).max(1.0)
    }

    fn threshold(&self) -> f32 {
        Sensitivity::USUAL.threshold(std_dev(self.core_of(&self.middle))).max(1.5 * self.noise)
    }

    /// How much lighter than the paper, as a share of the contrast.
    fn relative(&self, tone: f32) -> f32 {
        ((tone - self.paper) / self.contrast()).clamp(-2.0, 2.0)
    }

    fn tones(&self, pyramid: &Pyramid) -> [f32; 12] {
        let (core, brightest) = (self.core_of(&self.middle), range(&self.middle).1);
        let coarsest = pyramid.level(pyramid.levels() - 1);
        let top = coarsest.pixels.chunks(coarsest.stride).flat_map(|row| &row[..coarsest.width]).max();
        let saturated =
            |row: &[f32]| row.iter().filter(|&&tone| tone > SATURATED).count() as f32 / row.len() as f32;
        let likeness = |rows: &[Vec<f32>; 2]| rows.each_ref().map(|row| correlation(core, self.core_of(row)));
        let (inner, outer) = (range(&likeness(&self.inner)), range(&likeness(&self.outer)));
        [
            log(self.paper),
            log(self.contrast()),
            self.ink / self.paper.max(1.0),
            log(self.noise / self.contrast()),
            log(f32::from(*top.unwrap_or(&0))),
            brightest / 255.0,
            self.relative(brightest),
            saturated(core),
            saturated(&self.middle),
            inner.0,
            outer.0,
            outer.1,
        ]
    }

    fn sharpness(&self, edges: &Edges, region: &Region) -> [f32; 11] {
        let (core, step) = (self.core_of(&self.middle), self.line.step.length());
        let swing = |pair: &[usize]| (core[pair[0]] - core[pair[1]]).abs();
        let swings: Vec<_> = edges.extremes.windows(2).map(swing).collect();
        let strong = quantile(swings.iter().copied(), 0.6);
        let steepest = |pair: &[usize]| {
            core[pair[0]..=pair[1]].windows(2).map(|it| (it[1] - it[0]).abs()).fold(0.1, f32::max)
        };
        let strong_edges = edges.extremes.windows(2).filter(|pair| swing(pair) >= strong);
        let edge_width = median(strong_edges.map(|pair| swing(pair) / steepest(pair))) * step;
        let runs: Vec<_> = edges.positions.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let longest = (0..runs.len()).max_by(|&a, &b| runs[a].total_cmp(&runs[b]));
        let gap = longest.map_or(core, |run| between(core, edges.positions[run], edges.positions[run + 1]));
        let typical = median(runs.iter().copied());
        let change = |apart: usize| {
            median(runs.iter().zip(runs.iter().skip(apart)).map(|(a, b)| (a - b).abs())) / typical
        };
        [
            log(edges.positions.len() as f32 + 1.0),
            log(edge_width),
            log(edge_width / region.pitch),
            median(swings.iter().copied()) / self.contrast(),
            quantile(swings.iter().copied(), 0.15) / self.contrast(),
            log(quantile(runs.iter().copied(), 0.85) / quantile(runs.iter().copied(), 0.15)),
            // Cloth and blinds repeat.
            change(2),
            log(gap.len() as f32 / self.pitch),
            self.relative(median(gap.iter().copied())),
            self.relative(range(gap).1),
            log(typical * step),
        ]
    }

    /// How the ink and the paper change along the code, and the ink's lightest tone.
    fn shading(&self) -> ([f32; 7], f32) {
        /// In mean runs: a part so long has both a bar and a space.
        const PART: f32 = 5.0;
        let length = (PART * self.pitch) as usize + 2;
        let parts: Vec<_> =
            self.core_of(&self.middle).windows(length).step_by(length / 2).map(range).collect();
        let inks = || parts.iter().map(|part| (part.0 - self.ink) / self.contrast());
        let washed = parts.iter().copied().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let at_ends = [inks().next(), inks().next_back()].map(Option::unwrap_or_default);
        let signs = [
            inks().fold(0.0, f32::max),
            self.relative(washed.1),
            self.relative(parts.iter().map(|part| part.1).fold(255.0, f32::min)),
            at_ends[0].max(at_ends[1]),
            median(inks()),
            // Glare fades out, and a cover has an edge.
            inks().filter(|rise| (0.25..0.8).contains(rise)).count() as f32 / parts.len().max(1) as f32,
            parts.iter().map(|part| part.1 - part.0).fold(255.0, f32::min) / self.contrast(),
        ];
        let beyond = [0, 1].map(|end| range(self.zone(&self.middle, end, &ZONES[0])).0);
        (signs, washed.0.max(beyond[0].min(beyond[1]).min(self.paper)))
    }

    fn zone<'a>(&self, row: &'a [f32], end: usize, zone: &Range<f32>) -> &'a [f32] {
        let [near, far] = [zone.start, zone.end].map(|runs| self.core[end] + [-runs, runs][end] * self.pitch);
        between(row, near.min(far), near.max(far))
    }

    /// What lies past each end. The end that is less like a quiet zone comes first.
    fn ends(&self, pyramid: &Pyramid, region: &Region) -> impl Iterator<Item = f32> {
        let (inside, _) = self.line.clipped(pyramid.size());
        let room = [
            self.core[0] - self.line.index_of(inside.from),
            self.line.index_of(inside.ends()[1]) - self.core[1],
        ];
        let mut ends = [0, 1].map(|end| {
            let [near, mid, far] = ZONES.each_ref().map(|zone| self.zone(&self.middle, end, zone));
            let [above, below] =
                self.inner.each_ref().map(|row| self.zone(row, end, &(ZONES[0].start..ZONES[2].end)));
            let corners = [-0.4, 0.4].map(|up| {
                region.at([-0.5, 0.5][end] * (region.length + 4.0 * region.pitch), up * region.height)
            });
            let outer = self.outer.each_ref().map(|row| mean(self.zone(row, end, &ZONES[0])));
            [
                (room[end] / self.pitch).clamp(-1.0, 8.0),
                corners.into_iter().filter(|&corner| !pyramid.holds(corner)).count() as f32,
                self.relative(mean(near)),
                self.relative(mean(mid)),
                self.relative(mean(far)),
                log(std_dev(near) / self.contrast()),
                log(std_dev(mid) / self.contrast()),
                // More bars.
                correlation(above, below) * (std_dev(far) / self.contrast()).min(0.5),
                // A cover goes on above and below the label.
                outer.map(|tone| (tone - mean(near)).abs() / self.contrast()).into_iter().fold(2.0, f32::min),
            ]
        });
        let oddness = |signs: &[f32; 9]| (3.0 - signs[0]).max(0.0) + signs[2].abs() + 0.3 * signs[3].abs();
        ends.sort_by(|a, b| oddness(b).total_cmp(&oddness(a)));
        ends.into_iter().flatten()
    }
}
