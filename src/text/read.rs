//! Straightens a line and runs the reading network on it. `training/reader.py` defines both steps.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use image::{GrayImage, Luma};

use super::alphabet::ALPHABET;
use super::locate::TextLine;
use super::network::{Convolution, Tensor};
use super::transcript::Transcript;
use crate::imaging::pyramid::Pyramid;

static LAYERS: LazyLock<[Convolution; 11]> =
    LazyLock::new(|| Convolution::all_in(include_bytes!("../../assets/networks/reader.weights")));
/// These layers add to their input.
const RESIDUAL: [usize; 5] = [3, 6, 7, 8, 9];

/// A strip's rows, the rows to a capital's height, and the row of the line's axis.
const HEIGHT: usize = 24;
const CAP: usize = 12;
const AXIS: usize = 11;
/// Columns to a capital's height, and to a step of the network's answer.
const COLUMNS: f32 = 16.0;
const STEP: usize = 4;
/// The margins and one narrow character, and more than any label's line or any ISBN with the words beside it.
const STEPS: RangeInclusive<usize> = 6..=256;
/// In columns. A bent line is sampled in straight pieces of this length.
const PIECE: usize = 64;
/// In capitals' heights, at each end.
const MARGIN: f32 = 0.8;
/// The blank and the alphabet. Two log-odds follow them.
const CLASSES: usize = ALPHABET.len() + 1;

/// One line as the network read it.
#[derive(Clone)]
pub struct LineReading {
    pub transcript: Transcript,
    /// Log-odds.
    pub upside_down: f32,
    /// Log-odds against a title, a sticker or a sign.
    pub is_label: f32,
}

impl LineReading {
    /// How far from the centre of its line a step lies, in frame pixels.
    pub fn place(&self, line: &TextLine, step: usize) -> f32 {
        ((step as f32 + 0.5) / self.transcript.steps.len() as f32 - 0.5)
            * (line.length + 2.0 * MARGIN * line.cap)
    }
}

/// In nats: what several crops or frames say together. They share their errors, so n of them count as 2n / (n + 1).
pub fn pooled(each: &[f32]) -> f32 {
    each.iter().sum::<f32>() * 2.0 / (each.len() + 1) as f32
}

/// The network's working memory.
#[derive(Default)]
pub struct LineReader {
    strip: Tensor,
    features: [Tensor; 2],
}

impl LineReader {
    /// `stretch` makes the characters so many times as wide.
    pub fn read(&mut self, pyramid: &Pyramid, line: &TextLine, stretch: f32) -> LineReading {
        self.straighten(pyramid, line, stretch);
        let ([row, other], layers) = (&mut self.features, &*LAYERS);
        layers[0].apply(&self.strip, row);
        for (number, layer) in layers.iter().enumerate().skip(1) {
            layer.apply(row, other);
            if RESIDUAL.contains(&number) { row.add(other) } else { std::mem::swap(row, other) }
        }
        let steps = || row.values.chunks_exact(row.channels);
        let mean = |channel: usize| steps().map(|step| step[channel]).sum::<f32>() / row.width as f32;
        LineReading {
            transcript: Transcript::of_logits(steps().map(|step| &step[..CLASSES])),
            upside_down: mean(CLASSES),
            is_label: mean(CLASSES + 1),
        }
    }

    fn straighten(&mut self, pyramid: &Pyramid, line: &TextLine, stretch: f32) {
        let length = line.length + 2.0 * MARGIN * line.cap;
        let steps = (length / line.cap * stretch * COLUMNS / STEP as f32).round() as usize;
        let width = STEP * steps.clamp(*STEPS.start(), *STEPS.end());
        let down = line.axis.perpendicular() * (line.cap / CAP as f32);
        let on_axis = |column: usize| line.at(((column as f32 + 0.5) / width as f32 - 0.5) * length);
        let plane = pyramid.for_step(down.length());
        self.strip.reshape(width, HEIGHT, 1);
        for (y, row) in self.strip.values.chunks_exact_mut(width).enumerate() {
            for (piece, first) in row.chunks_mut(PIECE).zip((0..).step_by(PIECE)) {
                let right = (on_axis(first + piece.len()) - on_axis(first)) * (1.0 / piece.len() as f32);
                plane.sample(on_axis(first) + down * (y as f32 + 0.5 - AXIS as f32), right, piece);
            }
        }
        let rows = self.strip.values.chunks_exact(width).skip(AXIS - CAP / 2).take(CAP);
        let text = rows.flat_map(|row| &row[2 * STEP..width - 2 * STEP]);
        let count = text.clone().count() as f32;
        let mean = text.clone().sum::<f32>() / count;
        let spread = (text.map(|grey| (grey - mean).powi(2)).sum::<f32>() / count).sqrt();
        self.strip.values.iter_mut().for_each(|it| *it = ((*it - mean) / (spread + 3.0)).clamp(-3.0, 3.0));
    }

    /// The strip that was last read.
    pub fn picture(&self) -> GrayImage {
        let pixel =
            |x: u32, y: u32| Luma([(128.0 + 56.0 * self.strip.cell(x as usize, y as usize)[0]) as u8]);
        GrayImage::from_fn(self.strip.width as u32, HEIGHT as u32, pixel)
    }
}
