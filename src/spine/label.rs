//! Reads a book's label: which block it is, which way up, and what it says.

use super::accept::{self, GapSigns, LabelSigns, Quality};
use super::block::Block;
use super::label_views::LabelViews;
use super::shelf::Book;
use super::surroundings::{Margin, Tones, is_cut};
use super::trace::{BlockTrace, SpineTrace};
use super::view::View;
use crate::imaging::pyramid::Pyramid;
use crate::text::locate::TextLine;
use crate::text::read::{LineReader, LineReading};
use crate::text::trace::TextTrace;

/// Log-odds of being upside down. Below this a label is not tried the other way.
const SURELY_UPRIGHT: f32 = -6.0;
/// In nats: how much likelier a turned label runs as its neighbours do, and that any other stands upright.
const HABIT: f32 = 3.0;
const UPRIGHT_HABIT: f32 = 6.0;
/// In nats. A block whose log-odds of being the label lag the best one's by more is not read.
const OUTDONE: f32 = 4.0;
/// The reader errs differently on each crop of a line, so a label is read again from these.
const OTHER_CROPS: [Crop; 6] = [
    Crop { zoom: 1.05, longer: 0.4, lower: 0.0, wider: 1.0 },
    Crop { zoom: 0.9, longer: 0.1, lower: 0.0, wider: 1.0 },
    Crop { zoom: 1.0, longer: 0.2, lower: 0.06, wider: 1.15 },
    Crop { zoom: 1.0, longer: 0.3, lower: -0.06, wider: 0.87 },
    Crop { zoom: 1.12, longer: 0.0, lower: 0.0, wider: 1.25 },
    Crop { zoom: 0.95, longer: 0.6, lower: 0.0, wider: 1.2 },
];
/// In capitals' heights. They stretch or squeeze the characters towards this width, which most fonts have.
const USUAL_ADVANCE: f32 = 0.72;
/// In capitals' heights, from the axis of a label's only line to where a second would be.
const USUAL_PITCH: f32 = 1.6;

struct Crop {
    /// Times the capitals' height.
    zoom: f32,
    /// In capitals' heights.
    longer: f32,
    lower: f32,
    /// Times the characters' usual width.
    wider: f32,
}

impl Crop {
    fn of(&self, line: &TextLine) -> TextLine {
        TextLine {
            centre: line.centre + line.axis.perpendicular() * (self.lower * line.cap),
            length: line.length + self.longer * line.cap,
            cap: line.cap * self.zoom,
            ..*line
        }
    }
}

/// From how many crops a label is read.
#[derive(Clone, Copy, Debug)]
pub enum Crops {
    One = 1,
    /// For a label that other frames have left in doubt.
    Few = 3,
    /// For a picture that has no other frames.
    All = 7,
}

/// A block's lines in the order and the direction in which they are read.
struct Reading<'a> {
    block: &'a Block,
    signs: LabelSigns,
    lines: Vec<TextLine>,
    readings: Vec<LineReading>,
}

impl Reading<'_> {
    /// The reader's log-odds of a label.
    fn is_label(&self) -> f32 {
        self.readings.iter().map(|it| it.is_label).sum::<f32>() / self.readings.len() as f32
    }

    /// The reader's log-odds, summed over the lines.
    fn upside_down(&self) -> f32 {
        self.readings.iter().map(|it| it.upside_down).sum()
    }

    fn odds(&self) -> f32 {
        accept::label_odds(&self.signs, Some(self.is_label()))
    }
}

/// Reads one label after another.
#[derive(Default)]
pub struct LabelReader {
    lines: LineReader,
    /// From -1 to 1: whether the turned labels so far run up or down. A library turns most of them one way.
    pub usual_turn: f32,
}

impl LabelReader {
    pub fn read(
        &mut self,
        pyramid: &Pyramid,
        book: &Book,
        crops: Crops,
        trace: &mut SpineTrace,
    ) -> LabelViews {
        let mut best: Option<Reading> = None;
        for (block, signs) in &book.blocks {
            if best.as_ref().is_none_or(|best| accept::label_odds(signs, None) > best.odds() - OUTDONE) {
                let reading = self.right_way_up(pyramid, block, *signs);
                best = Some(best.filter(|best| best.odds() >= reading.odds()).unwrap_or(reading));
            }
        }
        let reader = &mut self.lines;
        if trace.is_on() {
            let traced = |line: &TextLine| TextTrace::of(&reader.read(pyramid, line, 1.0), line, reader);
            let lines = best.iter().flat_map(|it| &it.lines).map(traced).collect();
            trace.blocks.push(BlockTrace { lines });
        }
        let Some(mut reading) = best else { return LabelViews::new(Vec::new(), book.has_label()) };
        let tones = Tones::of(reading.block, pyramid);
        let mut views = vec![view_of(&reading, &tones, pyramid)];
        let first = std::mem::take(&mut reading.readings);
        for crop in &OTHER_CROPS[..crops as usize - 1] {
            let again = |(line, first): (&TextLine, &LineReading)| {
                let line = crop.of(line);
                reader.read(pyramid, &line, crop.wider * stretch(&line, first))
            };
            reading.readings = reading.lines.iter().zip(&first).map(again).collect();
            views.push(view_of(&reading, &tones, pyramid));
        }
        LabelViews::new(views, book.has_label())
    }

    /// A turned label may run up or down, and the locator does not say which.
    fn right_way_up<'a>(&mut self, pyramid: &Pyramid, block: &'a Block, signs: LabelSigns) -> Reading<'a> {
        let mut read = |is_reversed: bool| {
            let lines = if is_reversed {
                block.lines.iter().rev().map(TextLine::reversed).collect()
            } else {
                block.lines.clone()
            };
            let readings: Vec<_> = lines.iter().map(|line| self.lines.read(pyramid, line, 1.0)).collect();
            Reading { block, signs, lines, readings }
        };
        let is_turned = block.lines[0].is_turned;
        let (is_reversed, habit) = if is_turned {
            (self.usual_turn < 0.0, HABIT * self.usual_turn.abs())
        } else {
            (false, UPRIGHT_HABIT)
        };
        let mut reading = read(is_reversed);
        if reading.upside_down() - habit > SURELY_UPRIGHT {
            let other = read(!is_reversed);
            if other.upside_down() + habit < reading.upside_down() {
                reading = other;
            }
        }
        if is_turned && reading.odds() > 0.0 {
            self.usual_turn += 0.3 * (reading.lines[0].axis.y.signum() - self.usual_turn);
        }
        reading
    }
}

fn stretch(line: &TextLine, first: &LineReading) -> f32 {
    let advance = line.length / line.cap / first.transcript.text().len().max(1) as f32;
    (USUAL_ADVANCE / advance).powf(0.7).clamp(0.7, 1.35)
}

fn view_of(reading: &Reading, tones: &Tones, pyramid: &Pyramid) -> View {
    let Reading { block, lines, readings, .. } = reading;
    let (first, last) = (lines[0], lines[lines.len() - 1]);
    let pitch = if lines.len() > 1 {
        first.drop_to(&last) / first.cap / (lines.len() - 1) as f32
    } else {
        USUAL_PITCH
    };
    let is_reversed = first.axis.dot(block.lines[0].axis) < 0.0;
    let outer = [first.reversed(), last].map(|line| tones.below(&line, block, pitch));
    let beyond = |side: usize| GapSigns::beyond(outer[side], block.beyond[side ^ usize::from(is_reversed)]);
    let within: Vec<Margin> = lines.iter().map(|line| tones.within(line)).collect();
    let quality = Quality {
        cap: block.cap(),
        contrast: tones.contrast(),
        glare: within.iter().map(|it| it.glare).fold(0.0, f32::max),
        weakest_line: lines.iter().map(|it| it.score).fold(block.cohesion, f32::min),
        upside_down: reading.upside_down(),
        least_label: readings.iter().map(|it| it.is_label).fold(f32::MAX, f32::min),
        signs: reading.signs,
        is_label: reading.is_label(),
        corners: block.corners,
        is_cut: is_cut(block, pyramid.size()),
    };
    let lines = lines.iter().zip(readings).map(|(line, reading)| (&reading.transcript, tones.ends(line)));
    View::new(lines, [beyond(0), beyond(1)], quality)
}
