//! What the plot of a scanline or a fit holds, in the window and in a saved picture alike.

use std::ops::Range;

use image::RgbImage;

use crate::barcode::trace::outcome::Grade;
use crate::barcode::trace::{CharacterTrace, FitTrace, RegionTrace};
use crate::imaging::Point;
use crate::imaging::chart::{Chart, Spans};
use crate::lists::text::one_line;
use crate::symbology::Reject;

/// One of the tries on a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Probe {
    Line(usize),
    Fit,
}

impl Probe {
    /// The fit, if there was one, and then the lines in the order in which they were tried.
    pub fn all(region: &RegionTrace) -> impl Iterator<Item = Plot<'_>> {
        let probes = [Self::Fit].into_iter().chain((0..region.lines.len()).map(Self::Line));
        probes.filter_map(|probe| probe.plot(region))
    }

    /// The first of the tries that got furthest.
    pub fn furthest(region: &RegionTrace) -> Option<Plot<'_>> {
        Self::all(region).min_by_key(|plot| std::cmp::Reverse(plot.progress()))
    }

    pub fn plot(self, region: &RegionTrace) -> Option<Plot<'_>> {
        match self {
            Self::Line(index) => region.lines.get(index).map(|line| Plot {
                probe: self,
                ends: line.ends,
                profile: &line.profile,
                threshold: line.threshold,
                edges: &line.edges,
                characters: &line.characters,
                fit: None,
                outcome: &line.outcome,
            }),
            Self::Fit => region.fit.as_ref().map(|fit| Plot {
                probe: self,
                ends: fit.ends,
                profile: &fit.profile,
                threshold: None,
                edges: &[],
                characters: &fit.characters,
                fit: Some(fit),
                outcome: &fit.outcome,
            }),
        }
    }
}

/// A profile and what was decoded from it. Positions are in samples.
#[derive(Clone, Copy)]
pub struct Plot<'a> {
    pub probe: Probe,
    pub ends: [Point; 2],
    pub profile: &'a [f32],
    pub threshold: Option<f32>,
    pub edges: &'a [f32],
    pub characters: &'a [CharacterTrace],
    pub fit: Option<&'a FitTrace>,
    pub outcome: &'a Result<String, Reject>,
}

impl Plot<'_> {
    pub fn name(&self) -> String {
        match self.probe {
            Probe::Line(index) => format!("Line {}", index + 1),
            Probe::Fit => "Out-of-focus fit".to_owned(),
        }
    }

    pub fn grade(&self) -> Grade {
        Grade::of(self.outcome)
    }

    pub(super) fn progress(&self) -> (Grade, usize) {
        (self.grade(), self.characters.len())
    }

    /// A fit's blur, its best value, and the runner-up with its margin.
    pub fn fit_summary(&self) -> Option<String> {
        let fit = self.fit?;
        let rival = match &fit.runner_up {
            Some(rival) => format!("runner-up {} at", one_line(rival)),
            None => "no runner-up within".to_owned(),
        };
        let (blur, best, margin, needed) = (fit.blur, one_line(&fit.best), fit.margin, fit.required_margin);
        Some(format!(
            "Blur σ {blur:.2} modules; best {best}; {rival} a margin of {margin:.1} ({needed:.1} is needed)"
        ))
    }

    /// The named rows under the curve: run lengths, in one row for bars and one for spaces, then characters.
    pub fn rows(&self, with_tenths: bool) -> Vec<(&'static str, Spans)> {
        let runs = |first: usize| -> Spans {
            let pairs = self.edges.windows(2).skip(first).step_by(2);
            let label = |length: f32| format!("{length:.*}", usize::from(with_tenths && length < 9.95));
            pairs.map(|pair| (pair[0]..pair[1], label(pair[1] - pair[0]))).collect()
        };
        let ascending = |span: &Range<f32>| span.start.min(span.end)..span.start.max(span.end);
        let mut characters: Spans =
            self.characters.iter().map(|it| (ascending(&it.span), one_line(&it.label))).collect();
        characters.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
        let rows = [("bars", runs(0)), ("spaces", runs(1)), ("characters", characters)];
        rows.into_iter().filter(|row| !row.1.is_empty()).collect()
    }

    pub(super) fn draw(&self, region: usize) -> RgbImage {
        let heading =
            format!("Region {}, {}: {}", region + 1, self.name().to_lowercase(), describe(self.outcome));
        let model = self.fit.map(|fit| ("fitted model", &fit.model[..]));
        let chart = Chart {
            title: &[heading].into_iter().chain(self.fit_summary()).collect::<Vec<_>>().join("\n"),
            x_label: "sample",
            y_label: "level",
            x_step: None,
            curves: &[("profile", self.profile)].into_iter().chain(model).collect::<Vec<_>>(),
            level: self.threshold.map(|level| ("threshold", level)),
            marks: (!self.edges.is_empty()).then_some(("edges", self.edges)),
            rows: &self.rows(true),
        };
        chart.draw()
    }
}

/// A region's scanlines, in groups that ended for the same kind of reason. In both, those that got furthest come first.
pub fn group_by_reason(region: &RegionTrace) -> Vec<Vec<Plot<'_>>> {
    let kind = |plot: &Plot| plot.outcome.clone().map_err(|reason| std::mem::discriminant(&reason));
    let mut lines: Vec<_> = Probe::all(region).filter(|plot| plot.fit.is_none()).collect();
    lines.sort_by_key(|plot| std::cmp::Reverse(plot.progress()));
    let mut groups: Vec<Vec<Plot>> = Vec::new();
    for line in lines {
        match groups.iter_mut().find(|group| kind(&group[0]) == kind(&line)) {
            Some(group) => group.push(line),
            None => groups.push(vec![line]),
        }
    }
    groups
}

/// The value that was read, or the reason for refusing it.
pub fn describe(outcome: &Result<String, Reject>) -> String {
    match outcome {
        Ok(text) => format!("read {}", one_line(text)),
        Err(reason) => one_line(&reason.to_string()),
    }
}
