//! Reads ISBNs that are printed as text: finds the long numbers, reads their lines, and decides.

mod accept;
mod number;
mod page;
mod probe;
mod reading;
mod search;
#[cfg(test)]
mod tests;

use image::GrayImage;

pub use self::accept::Refusal;
use self::accept::Verdict;
pub use self::page::{Page, PrintedIsbn, is_same_book};
use self::probe::Upright;
use crate::barcode::Barcode;
use crate::imaging::pyramid::{Pyramid, PyramidBuffers};
use crate::text::locate::{self, Maps, Sought, TextLine};
use crate::text::network::Workspace;
use crate::text::read::{LineReader, LineReading};
use crate::text::trace::{MapPicture, TextTrace};

/// In capitals' heights, on each side of a place that has digits: room for the rest of an ISBN in a wide font, and its word.
const REACH: f32 = 24.0;
/// Places that are probed, and lines that are read, in one picture. They bound the time for a page of tables.
const MOST_PLACES: usize = 400;
const MOST_LINES: usize = 40;
/// Log-odds of being upside down. Below this a line is not tried the other way.
const SURELY_UPRIGHT: f32 = -3.0;
/// A doubtful line is read again from these crops: times the capitals' height, and so many times as wide.
const OTHER_CROPS: [(f32, f32); 2] = [(1.08, 1.15), (0.92, 0.85)];

/// What the reader computed, for the inspector.
#[derive(Default)]
pub struct PrintTrace {
    pub maps: Vec<MapPicture>,
    /// Each line that was read, with its ISBN or the reason why it has none. None if it has no long number.
    pub lines: Vec<(TextTrace, Option<Result<String, Refusal>>)>,
}

/// It reuses its buffers from picture to picture.
#[derive(Default)]
pub struct IsbnReader {
    reductions: PyramidBuffers,
    workspace: Workspace,
    lines: Upright,
}

impl IsbnReader {
    /// A book that one of the `barcodes` gave is not given again.
    pub fn read(
        &mut self,
        grey: &GrayImage,
        barcodes: &[Barcode],
        mut trace: Option<&mut PrintTrace>,
    ) -> Page {
        let pyramid = self.reductions.build(grey);
        let maps = search::maps(&pyramid, &mut self.workspace);
        let (mut page, mut done) = (Page::default(), Vec::<Done>::new());
        self.lines.is_reversed = false;
        for (place, maps) in search::places(&maps).into_iter().take(MOST_PLACES) {
            let is_due = done.len() < MOST_LINES && !done.iter().any(|it| it.covers(&place.line, maps));
            if !is_due || !place.has_number(&mut self.lines, &pyramid) {
                continue;
            }
            let line = locate::follow(maps, &place.line, REACH);
            let (line, reading) = self.lines.read(&pyramid, line, 1.0, SURELY_UPRIGHT);
            let reader = &mut self.lines.reader;
            let verdicts = verdicts(reader, &pyramid, &line, &reading);
            let has_failed = verdicts.iter().any(Verdict::has_failed);
            done.push(Done { line, scale: maps.patch.scale(), has_failed });
            let outcomes: Vec<_> = verdicts.into_iter().map(|it| page.add(it, barcodes, &pyramid)).collect();
            if let Some(trace) = &mut trace {
                let traced = TextTrace::of(&reader.read(&pyramid, &line, 1.0), &line, reader);
                let rows = (0..outcomes.len().max(1)).map(|at| (traced.clone(), outcomes.get(at).cloned()));
                trace.lines.extend(rows);
            }
        }
        if let Some(trace) = trace {
            let picture =
                |name, sought| MapPicture::of(name, pyramid.size(), &maps, |it, at| it.line_at(at, sought));
            trace.maps = vec![picture("print", Sought::Print), picture("numbers", Sought::Numbers)];
        }
        page.in_reading_order()
    }
}

/// A stretch of a line that has been read.
struct Done {
    line: TextLine,
    /// Of the patch that showed it.
    scale: f32,
    /// It seems to have an ISBN, and gave none. Another patch may place it better.
    has_failed: bool,
}

impl Done {
    /// Near the end of a stretch that was cut from a longer line, a number may have been cut too.
    fn covers(&self, place: &TextLine, maps: &Maps) -> bool {
        let line = &self.line;
        let along = (place.centre - line.centre).dot(line.axis);
        along.abs() < (line.length / 2.0).min(0.6 * REACH * line.cap)
            && (place.centre - line.at(along)).length() < 0.6 * line.cap
            && line.cap < 1.4 * place.cap
            && (!self.has_failed || self.scale == maps.patch.scale())
    }
}

/// Reads more crops of a line for as long as they could change what it says.
fn verdicts(
    reader: &mut LineReader,
    pyramid: &Pyramid,
    line: &TextLine,
    first: &LineReading,
) -> Vec<Verdict> {
    let mut crops = vec![reading::sightings(first, line)];
    for (zoom, stretch) in OTHER_CROPS {
        let verdicts = accept::decide(&crops);
        if !verdicts.iter().any(Verdict::is_open) {
            return verdicts;
        }
        let crop = TextLine { cap: line.cap * zoom, ..*line };
        crops.push(reading::sightings(&reader.read(pyramid, &crop, stretch), &crop));
    }
    accept::decide(&crops)
}
