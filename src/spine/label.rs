//! Reads a located block: which way up it is, whether it is a call number at all, and what it says.

use super::alphabet::key;
use super::ctc;
use super::evidence::Evidence;
use super::extras::is_numbering;
use super::locate::block::{Block, Company, open_sides};
use super::locate::line::TextLine;
use super::read::{LineReader, LineReading};
use super::trace::{BlockTrace, LineTrace, SpineTrace};
use super::transcript::Transcript;
use super::view::View;
use crate::imaging::pyramid::Pyramid;

/// Log-odds of being upside down, summed over the lines. Below this a turned label is not tried the other way.
const SURELY_UPRIGHT: f32 = -5.0;
/// Log-odds of being a label. Below this, a line is none whichever way up it is.
const SURELY_TITLE: f32 = -2.0;
/// In nats. A line whose text is less likely than this is read again from other crops.
const CLEAR: f32 = -0.03;
/// Those crops: times the capitals' height, and how many such heights longer.
const OTHER_CROPS: [(f32, f32); 2] = [(1.04, 0.3), (0.88, 0.1)];
/// In capitals' heights. They stretch or squeeze the characters towards this width, which most fonts have.
const USUAL_ADVANCE: f32 = 0.72;

pub fn read(
    reader: &mut LineReader,
    pyramid: &Pyramid,
    block: &Block,
    trace: &mut SpineTrace,
) -> Option<Evidence> {
    let (lines, readings) = right_way_up(reader, pyramid, block);
    let view = view_of(block, &lines, &readings, pyramid);
    let is_call_number = is_call_number(block, &readings, &view);
    if trace.is_on() {
        let traced = |line: &TextLine| {
            let transcript = reader.read(pyramid, line, 1.0).transcript;
            let (text, picture) = (transcript.text(), reader.picture());
            let probability = clarity(&transcript).exp();
            LineTrace { corners: line.corners(0.0), picture, text, probability }
        };
        let lines = lines.iter().map(traced).collect();
        trace.blocks.push(BlockTrace { corners: block.corners, lines, is_call_number });
    }
    if !is_call_number {
        return None;
    }
    let mut views = vec![view];
    let is_clear = |reading: &LineReading| clarity(&reading.transcript) > CLEAR;
    let doubtful: Vec<usize> =
        (0..lines.len()).filter(|&at| !block.is_cut && !is_clear(&readings[at])).collect();
    if !doubtful.is_empty() {
        for (zoom, extra) in OTHER_CROPS {
            let mut again = readings.clone();
            for &at in &doubtful {
                let line = lines[at];
                let crop = TextLine { cap: line.cap * zoom, length: line.length + extra * line.cap, ..line };
                again[at] = reader.read(pyramid, &crop, stretch(&crop, &readings[at]));
            }
            views.push(view_of(block, &lines, &again, pyramid));
        }
    }
    Some(Evidence::new(views))
}

/// The log-likelihood of a line's own likeliest text.
fn clarity(transcript: &Transcript) -> f32 {
    ctc::log_likelihood(&transcript.steps, &key(&transcript.text()))
}

fn stretch(line: &TextLine, first: &LineReading) -> f32 {
    let advance = line.length / line.cap / first.transcript.text().len().max(1) as f32;
    (USUAL_ADVANCE / advance).powf(0.7).clamp(0.7, 1.35)
}

/// A turned label may run up or down, and the locator does not say which.
fn right_way_up(
    reader: &mut LineReader,
    pyramid: &Pyramid,
    block: &Block,
) -> (Vec<TextLine>, Vec<LineReading>) {
    let mut read_all = |lines: Vec<TextLine>| {
        let readings: Vec<_> = lines.iter().map(|line| reader.read(pyramid, line, 1.0)).collect();
        (readings.iter().map(|it| it.upside_down).sum::<f32>(), (lines, readings))
    };
    let (doubt, first) = read_all(block.lines.clone());
    let is_title = first.1.iter().all(|reading| reading.is_label < SURELY_TITLE);
    if is_title || doubt < if block.lines[0].is_turned { SURELY_UPRIGHT } else { 0.0 } {
        return first;
    }
    let (other_doubt, second) = read_all(block.lines.iter().rev().map(TextLine::reversed).collect());
    if other_doubt < doubt { second } else { first }
}

fn view_of(block: &Block, lines: &[TextLine], readings: &[LineReading], pyramid: &Pyramid) -> View {
    let [first, last] = block.lacks_line;
    let is_reversed = lines[0].axis.dot(block.lines[0].axis) < 0.0;
    let lacks_line = if is_reversed { [last, first] } else { [first, last] };
    View::new(lines.iter().zip(readings).enumerate().map(|(index, (line, reading))| {
        let [before, after, above, below] = open_sides(line, pyramid.size());
        let is_open_above = index == 0 && (above || lacks_line[0]);
        let is_open_below = index + 1 == lines.len() && (below || lacks_line[1]);
        (&reading.transcript, [before || is_open_above, after || is_open_below])
    }))
}

/// Both networks give log-odds. Words alone, as on a label for fiction, need far better ones than numbers do.
fn is_call_number(block: &Block, readings: &[LineReading], view: &View) -> bool {
    let located = (block.score() / (1.0 - block.score())).ln();
    let odds = located + readings.iter().map(|it| it.is_label).sum::<f32>() / readings.len() as f32;
    let text = view.whole().text();
    let (symbols, digits) = (key(&text).len(), text.bytes().filter(u8::is_ascii_digit).count());
    let is_words = digits < 2 || 4 * digits < symbols;
    let least = match (is_words, block.company) {
        (false, Company::Alone) => 2.5,
        (false, _) | (true, Company::Alone) => 5.5,
        (true, Company::BelowLabel) => 8.0,
        (true, Company::AboveLabel) => 10.0,
    };
    symbols > 2 && odds > least && !is_numbering(&text)
}
