//! `hough`, after Fawzi: find Code 39's bars as long thin components, take their angle and extent
//! from a Hough transform, and read their projection.

mod bars;
mod transform;
mod widths;

use std::ops::Range;

use image::GrayImage;
use imageproc::filter::separable_filter_equal;

use self::bars::{Axis, Hysteresis};
use self::transform::{AngleScores, BarPixels};
use super::signal::{bar_edges, moving_average, peak, rows_from_middle, stretches};
use super::vote::{Decoded, RegionVote, SampledLine};
use super::{ClassicMethod, Slider};
use crate::barcode::Trace;
use crate::imaging::chart::Chart;
use crate::imaging::{Point, Quad};
use crate::symbology::Rules;

/// In pixels. It flattens the spike of a ruled line that runs beside the code.
const PLATEAU_SMOOTHING: usize = 5;
/// The band is projected whole and then in this many slices, in which bars that are not parallel blur less.
const SLICES: [u32; 3] = [1, 3, 9];
/// Code 39 need not have a check character, so this many projections must agree.
const QUORUM: usize = 2;
/// A projection that fails at the set level is thresholded again at these, which uneven narrow bars reach.
const LOWER_LEVELS: [f32; 2] = [0.55, 0.35];

#[derive(Clone, Debug, PartialEq)]
pub struct Hough {
    average_radius: f32,
    enter: f32,
    leave: f32,
    eccentricity: f32,
    plateau_level: f32,
    bar_level: f32,
}

impl Default for Hough {
    fn default() -> Self {
        Self {
            average_radius: 1.0,
            enter: 4.0,
            leave: 0.2,
            eccentricity: 0.98,
            plateau_level: 0.8,
            bar_level: 0.8,
        }
    }
}

/// The part of the picture that holds the bars, in bins of the accumulator.
struct BarArea {
    votes: BarPixels,
    theta: f32,
    /// At θ.
    along: Range<usize>,
    /// ρ1 and ρ2, at θ + 90°.
    limits: [f32; 2],
}

impl ClassicMethod for Hough {
    fn run(&self, image: &GrayImage, rules: &Rules, trace: &mut Trace) -> Vec<RegionVote> {
        let Some(band) = self.find_area(image, trace) else { return Vec::new() };
        let mut vote = RegionVote::new(band.corners(), QUORUM, trace);
        let lines = band.slices().map(|limits| self.read_slice(&band, limits, rules));
        trace.timed("read projections", |_| vote.try_lines(lines));
        if trace.is_on()
            && let Some(histograms) = vote.best_line().and_then(|line| widths::histograms(&line.edges))
        {
            vote.stage("widths", || histograms);
        }
        vec![vote]
    }

    fn sliders(&mut self) -> Vec<Slider<'_>> {
        vec![
            Slider::new("average_radius", &mut self.average_radius, 0.0..=5.0, 1.0, "In pixels"),
            Slider::new(
                "enter_a_bar",
                &mut self.enter,
                0.0..=30.0,
                0.1,
                "Second derivative that starts a bar",
            ),
            Slider::new("leave_a_bar", &mut self.leave, 0.0..=30.0, 0.1, "Second derivative that ends a bar"),
            Slider::new(
                "eccentricity",
                &mut self.eccentricity,
                0.8..=1.0,
                0.002,
                "Rounder shapes are dropped",
            ),
            Slider::new("plateau_level", &mut self.plateau_level, 0.3..=0.95, 0.01, "As a share of the peak"),
            Slider::new("bar_level", &mut self.bar_level, 0.2..=0.95, 0.01, "As a share of the peak"),
        ]
    }
}

impl Hough {
    /// The steps up to the band.
    pub fn locate(&self, image: &GrayImage, trace: &mut Trace) -> Vec<Quad> {
        self.find_area(image, trace).iter().map(BarArea::corners).collect()
    }

    fn find_area(&self, image: &GrayImage, trace: &mut Trace) -> Option<BarArea> {
        let votes = BarPixels::of(&self.find_bars(image, trace));
        let band = self.find_band(&votes, find_angle(&votes, trace)?, trace)?;
        trace.stage("band", Some(1.0), || band.votes.picture(image.width(), image.height()));
        Some(band)
    }

    fn find_bars(&self, image: &GrayImage, trace: &mut Trace) -> GrayImage {
        let weights = triangle(self.average_radius as usize);
        let average = trace.timed("average", |_| separable_filter_equal(image, &weights));
        trace.stage("average", Some(1.0), || average.clone());

        let hysteresis = Hysteresis { enter: self.enter, leave: self.leave };
        let mut elongated = GrayImage::new(image.width(), image.height());
        for (name, pass) in [("along rows", Axis::Rows), ("along columns", Axis::Columns)] {
            let binary = trace.timed("zero crossings", |_| bars::binarise(&average, pass, hysteresis));
            trace.timed("components", |_| {
                bars::keep_elongated(&binary, pass, self.eccentricity, &mut elongated)
            });
            trace.stage(name, Some(1.0), || binary);
        }
        trace.stage("elongated", Some(1.0), || elongated.clone());
        elongated
    }

    /// Keeps what lies between the ends of the plateau at θ + 90°.
    fn find_band(&self, votes: &BarPixels, theta: f32, trace: &mut Trace) -> Option<BarArea> {
        let column =
            trace.timed("plateau", |_| moving_average(&votes.column(theta + 90.0), PLATEAU_SMOOTHING));
        let level = self.plateau_level * peak(&column);
        let plateau = stretches(&column, |count| count > level).into_iter().max_by_key(Range::len)?;
        let limits = [plateau.start, plateau.end].map(|bin| bin as f32 - 0.5);
        trace.stage("plateau", None, || {
            let chart = Chart {
                title: "The accumulator at θ + 90°, smoothed",
                x_label: "ρ, in pixels",
                y_label: "votes",
                curves: &[("votes", &column)],
                level: Some(("threshold", level)),
                marks: Some(("ρ1 and ρ2", &limits)),
                ..Chart::default()
            };
            chart.draw()
        });
        trace.timed("plateau", |_| {
            let votes = votes.between(theta, limits);
            let column = votes.column(theta);
            let first = column.iter().position(|&count| count > 0.0)?;
            let last = column.iter().rposition(|&count| count > 0.0)?;
            Some(BarArea { votes, theta, along: first.saturating_sub(1)..column.len().min(last + 2), limits })
        })
    }

    fn read_slice(&self, band: &BarArea, limits: [f32; 2], rules: &Rules) -> SampledLine {
        let profile = band.votes.between(band.theta, limits).column(band.theta)[band.along.clone()].to_vec();
        let cut = |share: f32| {
            let threshold = share * peak(&profile);
            let edges = bar_edges(&profile, threshold, |count| count > threshold);
            let decoded = Decoded::either_way(widths::trim(&edges), |code| widths::read(code, rules));
            (threshold, edges, decoded)
        };
        let (threshold, edges, decoded) =
            LOWER_LEVELS.into_iter().map(cut).fold(cut(self.bar_level), |best, next| {
                if next.2.progress() > best.2.progress() { next } else { best }
            });
        SampledLine { ends: band.line(limits[0].midpoint(limits[1])), profile, threshold, edges, decoded }
    }
}

/// The weights of the moving average. They taper, since flat ones would shift the edges of bars that are
/// narrower than the window.
fn triangle(radius: usize) -> Vec<f32> {
    let weight = |i: usize| (radius + 1 - i.abs_diff(radius)) as f32 / (radius + 1).pow(2) as f32;
    (0..=2 * radius).map(weight).collect()
}

/// The angle θ across the bars, in degrees.
fn find_angle(votes: &BarPixels, trace: &mut Trace) -> Option<f32> {
    let accumulator = trace.timed("Hough transform", |_| votes.accumulator());
    trace.stage("accumulator", None, || transform::accumulator_picture(&accumulator));
    let (scores, theta) = trace.timed("angle", |_| {
        let scores = AngleScores::of(&accumulator);
        let theta = scores.best().map(|theta| votes.refine(theta).rem_euclid(180.0));
        (scores, theta)
    });
    let theta = theta?;
    trace.stage("angle", None, || {
        let chart = Chart {
            title: &format!("The score of each angle: θ = {theta:.2}°"),
            x_label: "θ, in degrees",
            y_label: "score",
            curves: &[("Σ|r'| / Σ|r''|", &scores.ratio), ("Σ|r'|, scaled", &scores.variation)],
            marks: Some(("θ", &[theta])),
            ..Chart::default()
        };
        chart.draw()
    });
    Some(theta)
}

impl BarArea {
    fn corners(&self) -> Quad {
        let ([a, b], [d, c]) = (self.line(self.limits[0]), self.line(self.limits[1]));
        [a, b, c, d]
    }

    /// The ends of the line across the bars that lies in this bin at θ + 90°.
    fn line(&self, down: f32) -> [Point; 2] {
        [self.along.start, self.along.end - 1].map(|along| self.votes.place(self.theta, along as f32, down))
    }

    /// The limits of the whole band, then of ever thinner slices, each from the middle outwards.
    fn slices(&self) -> impl Iterator<Item = [f32; 2]> {
        let [top, bottom] = self.limits;
        SLICES.into_iter().flat_map(move |count| {
            let height = (bottom - top) / count as f32;
            rows_from_middle(count, 1).map(move |i| [i, i + 1].map(|limit| top + limit as f32 * height))
        })
    }
}
