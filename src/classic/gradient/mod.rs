//! `gradient`, after Kuo: find a horizontal code on a page by its gradients, sharpen it, and match its runs.

mod runs;

use std::cmp::Reverse;
use std::ops::Range;

use image::imageops::crop_imm;
use image::{GrayImage, Luma};
use imageproc::contrast::{ThresholdType, otsu_level, threshold};
use imageproc::definitions::Image;
use imageproc::filter::{box_filter, filter_clamped};
use imageproc::kernel::Kernel;

use super::digits;
use super::signal::{bar_edges, moving_average, peak, row, rows_from_middle, stretches, to_profile};
use super::vote::{RegionVote, SampledLine, rectangle, row_ends};
use super::{ClassicMethod, Slider};
use crate::barcode::Trace;
use crate::imaging::Quad;
use crate::imaging::chart::Chart;
use crate::symbology::Rules;

const LAPLACIAN: Kernel<'static, i16> = Kernel::new(&[-1, -4, -1, -4, 20, -4, -1, -4, -1], 3, 3);
/// In pixels. Anything lower is a line of small print, and has too few rows to agree.
const MIN_HEIGHT: usize = 12;
/// A line of large type can be taller than the code, so the next tallest stretches of rows are tried too.
const CANDIDATES: usize = 3;
/// Columns belong to the code where the mask's response is at least this share of its peak.
const COLUMN_LEVEL: f32 = 0.2;
/// As a share of the code's width: the gap that a blotted digit and its neighbours' wide runs leave.
const MAX_GAP: f32 = 0.2;
/// As a share of the code's width. The crop then includes the guards of a tilted code, and the quiet zones.
const MARGIN: f32 = 0.1;
/// How many rows of the crop are tried.
const ROWS: u32 = 24;

#[derive(Clone, Debug, PartialEq)]
pub struct Gradient {
    level: f32,
    transitions: f32,
    mask_width: f32,
    sharpening: f32,
    tolerance: f32,
    quorum: f32,
}

impl Default for Gradient {
    fn default() -> Self {
        Self {
            level: 10.0,
            transitions: 30.0,
            mask_width: 41.0,
            sharpening: 0.1,
            tolerance: 0.4,
            quorum: 2.0,
        }
    }
}

impl ClassicMethod for Gradient {
    fn run(&self, image: &GrayImage, rules: &Rules, trace: &mut Trace) -> Vec<RegionVote> {
        let mask = self.find_edges(image, trace);
        let mut votes = Vec::new();
        for rows in self.find_rows(&mask, trace) {
            votes.push(self.read_region(image, &mask, rows, rules, trace));
            if votes.last().is_some_and(RegionVote::is_read) {
                break;
            }
        }
        votes
    }

    fn sliders(&mut self) -> Vec<Slider<'_>> {
        vec![
            Slider::new("threshold", &mut self.level, 1.0..=100.0, 1.0, "In grey levels per pixel"),
            Slider::new("transitions", &mut self.transitions, 2.0..=120.0, 1.0, "The least in a row of bars"),
            Slider::new("mask_width", &mut self.mask_width, 3.0..=201.0, 2.0, "In pixels"),
            Slider::new("sharpening", &mut self.sharpening, 0.0..=2.0, 0.05, "The Laplacian's weight"),
            Slider::new("tolerance", &mut self.tolerance, 0.1..=0.5, 0.01, digits::TOLERANCE_HELP),
            Slider::new("rows_to_agree", &mut self.quorum, 1.0..=8.0, 1.0, "A repair needs twice as many"),
        ]
    }
}

impl Gradient {
    /// The steps up to the crop.
    pub fn locate(&self, image: &GrayImage, trace: &mut Trace) -> Vec<Quad> {
        let mask = self.find_edges(image, trace);
        let outline =
            |rows: Range<u32>| rectangle(find_columns(&self.mask_response(&mask, rows.clone())), rows);
        self.find_rows(&mask, trace).into_iter().map(outline).collect()
    }

    fn find_edges(&self, image: &GrayImage, trace: &mut Trace) -> GrayImage {
        let gradient = trace.timed("gradient", |_| gradient_difference(image));
        trace.stage("gradient", Some(1.0), || gradient.clone());
        let strong =
            trace.timed("threshold", |_| threshold(&gradient, self.level as u8, ThresholdType::Binary));
        trace.stage("threshold", Some(1.0), || strong.clone());
        // In black and white the median is the majority, which the mean gives far sooner.
        let majority =
            |_: &mut Trace| threshold(&box_filter(&strong, 1, 1), u8::MAX / 2, ThresholdType::Binary);
        let mask = trace.timed("median", majority);
        trace.stage("median", Some(1.0), || mask.clone());
        mask
    }

    /// The tallest stretches of rows that have many transitions.
    fn find_rows(&self, mask: &GrayImage, trace: &mut Trace) -> Vec<Range<u32>> {
        let (counts, mut found) = trace.timed("find rows", |_| {
            let transitions = |y| row(mask, y).windows(2).filter(|pair| pair[0] != pair[1]).count() as f32;
            let counts: Vec<f32> = (0..mask.height()).map(transitions).collect();
            let found = stretches(&counts, |count| count >= self.transitions);
            (counts, found)
        });
        found.retain(|rows| rows.len() >= MIN_HEIGHT);
        found.sort_by_key(|rows| Reverse(rows.len()));
        found.truncate(CANDIDATES);
        trace.stage("transitions", None, || {
            let limits: Vec<f32> =
                found.iter().flat_map(|rows| [rows.start as f32, rows.end as f32]).collect();
            let chart = Chart {
                title: "Transitions in each row",
                x_label: "row",
                y_label: "transitions",
                curves: &[("count", &counts)],
                level: Some(("threshold", self.transitions)),
                marks: Some(("top and bottom", &limits)),
                ..Chart::default()
            };
            chart.draw()
        });
        found.into_iter().map(|rows| rows.start as u32..rows.end as u32).collect()
    }

    fn read_region(
        &self,
        image: &GrayImage,
        mask: &GrayImage,
        rows: Range<u32>,
        rules: &Rules,
        trace: &mut Trace,
    ) -> RegionVote {
        let (response, columns) = trace.timed("find columns", |_| {
            let response = self.mask_response(mask, rows.clone());
            let columns = find_columns(&response);
            (response, columns)
        });
        let mut vote = RegionVote::new(rectangle(columns.clone(), rows.clone()), self.quorum as usize, trace);
        vote.stage("row mask", || {
            let chart = Chart {
                title: "The code's rows convolved with a one-row mask",
                x_label: "column",
                y_label: "edge share, squared",
                curves: &[("response", &response)],
                level: Some(("threshold", COLUMN_LEVEL * peak(&response))),
                marks: Some(("crop", &[columns.start as f32, columns.end as f32])),
                ..Chart::default()
            };
            chart.draw()
        });

        let crop =
            crop_imm(image, columns.start, rows.start, columns.len() as u32, rows.len() as u32).to_image();
        let mean = trace.timed("sharpen", |_| box_filter(&crop, 1, 1));
        let sharp = trace.timed("sharpen", |_| self.sharpen(&mean));
        let level = trace.timed("Otsu", |_| otsu_level(&sharp));
        vote.stage("crop", || crop);
        vote.stage("mean", || mean);
        vote.stage("sharpened", || sharp.clone());
        vote.stage("Otsu threshold", || threshold(&sharp, level, ThresholdType::Binary));

        let threshold = f32::from(level) + 0.5;
        let lines = rows_from_middle(sharp.height(), (sharp.height() / ROWS).max(2)).map(|y| {
            let profile = to_profile(row(&sharp, y));
            let edges = bar_edges(&profile, threshold, |value| value < threshold);
            let decoded = runs::read(&edges, self.tolerance, rules);
            SampledLine {
                ends: row_ends(columns.clone(), rows.start + y),
                profile,
                threshold,
                edges,
                decoded,
            }
        });
        trace.timed("read rows", |_| vote.try_lines(lines));
        vote
    }

    /// The share of edge pixels in each column of these rows, convolved with the one-row mask. It is
    /// squared, so that a bar's edge, which fills its column, outweighs the scattered strokes of print.
    fn mask_response(&self, mask: &GrayImage, rows: Range<u32>) -> Vec<f32> {
        let weight = 1.0 / (f32::from(u8::MAX) * rows.len() as f32);
        let mut shares = vec![0.0; mask.width() as usize];
        for y in rows {
            shares.iter_mut().zip(row(mask, y)).for_each(|(share, &it)| *share += weight * f32::from(it));
        }
        shares.iter_mut().for_each(|share| *share *= *share);
        moving_average(&shares, self.mask_width as usize / 2)
    }

    fn sharpen(&self, mean: &GrayImage) -> GrayImage {
        let laplacian: Image<Luma<i16>> = filter_clamped(mean, LAPLACIAN);
        let mut sharp = mean.clone();
        for (pixel, &bend) in sharp.iter_mut().zip(laplacian.iter()) {
            *pixel = (f32::from(*pixel) + self.sharpening * f32::from(bend)) as u8;
        }
        sharp
    }
}

/// |∂/∂x| − |∂/∂y| with the kernel [1, −1], where that is positive.
///
/// Each difference counts for both of its pixels: the median would erase a crisp edge one pixel wide.
fn gradient_difference(image: &GrayImage) -> GrayImage {
    let (width, height) = (image.width() as usize, image.height());
    let mut result = GrayImage::new(image.width(), height);
    for (y, out) in (0..height).zip(result.chunks_mut(width)) {
        let (here, below) = (row(image, y), row(image, (y + 1).min(height - 1)));
        for x in 1..width {
            out[x] = here[x].abs_diff(here[x - 1]).saturating_sub(here[x].abs_diff(below[x]));
            out[x - 1] = out[x - 1].max(out[x]);
        }
    }
    result
}

/// The columns of strong response around the strongest stretch, across small gaps, with a margin.
fn find_columns(response: &[f32]) -> Range<u32> {
    let level = COLUMN_LEVEL * peak(response);
    let mut joined: Vec<Range<usize>> = Vec::new();
    for next in stretches(response, |value| value >= level) {
        match joined.last_mut() {
            Some(last) if (next.start - last.end) as f32 <= MAX_GAP * (next.end - last.start) as f32 => {
                last.end = next.end;
            }
            _ => joined.push(next),
        }
    }
    let weight = |columns: &Range<usize>| response[columns.clone()].iter().sum::<f32>();
    let best = joined.into_iter().max_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap_or(0..response.len());
    let margin = (MARGIN * best.len() as f32) as usize;
    best.start.saturating_sub(margin) as u32..response.len().min(best.end + margin) as u32
}
