//! The lines that a classic method tried on one region, and their vote.

use std::ops::Range;

use image::DynamicImage;

use crate::barcode::trace::outcome::Grade;
use crate::barcode::trace::{CharacterTrace, LineTrace, RegionTrace};
use crate::barcode::{Barcode, Diagnosis, Report, Trace, Unread};
use crate::imaging::{Point, Quad};
use crate::symbology::{Reject, Symbology};

/// A region is outlined as an unread code once a line has matched this many characters. Printed text matches fewer.
const LIKELY_CODE: usize = 6;

/// A value that one line gave.
#[derive(Clone, Debug, PartialEq)]
pub struct LineRead {
    pub symbology: Symbology,
    pub text: String,
    pub repaired: bool,
    /// Where the code starts and where it stops, in samples. They descend if it is upside down.
    pub ends: [f32; 2],
}

/// Characters, each with the samples that its bars cover.
pub type Characters = Vec<(Range<f32>, char)>;

/// The result of decoding one line. The characters are kept when the value is refused.
pub struct Decoded {
    pub characters: Characters,
    pub outcome: Result<LineRead, Reject>,
}

impl Decoded {
    pub fn refused(reason: Reject) -> Self {
        Self { characters: Vec::new(), outcome: Err(reason) }
    }

    /// Reads ascending edges forwards and then backwards, and keeps whichever got further.
    pub fn either_way(edges: &[f32], read: impl Fn(&[f32]) -> Self) -> Self {
        let forwards = read(edges);
        if forwards.outcome.as_ref().is_ok_and(|read| !read.repaired) {
            return forwards;
        }
        let mut backwards = read(&edges.iter().rev().map(|edge| -edge).collect::<Vec<_>>());
        for (span, _) in &mut backwards.characters {
            *span = -span.end..-span.start;
        }
        if let Ok(read) = &mut backwards.outcome {
            read.ends = read.ends.map(|end| -end);
        }
        if backwards.progress() > forwards.progress() { backwards } else { forwards }
    }

    pub fn progress(&self) -> (Grade, usize) {
        (Grade::of(&self.outcome), self.characters.iter().filter(|found| found.1 != UNREADABLE).count())
    }
}

/// The label of a character that matches nothing.
pub const UNREADABLE: char = '?';

/// One line across the whole width of a region.
pub struct SampledLine {
    pub ends: [Point; 2],
    pub profile: Vec<f32>,
    pub threshold: f32,
    pub edges: Vec<f32>,
    pub decoded: Decoded,
}

/// One region and the lines tried on it.
pub struct RegionVote {
    pub corners: Quad,
    /// How many lines must give a value before it is accepted.
    quorum: usize,
    lines: Vec<SampledLine>,
    pictures: Trace,
}

impl RegionVote {
    pub fn new(corners: Quad, quorum: usize, trace: &Trace) -> Self {
        let pictures = if trace.is_on() { Trace::on() } else { Trace::off() };
        Self { corners, quorum, lines: Vec::new(), pictures }
    }

    /// Records a picture of this region, which is only made when the trace is on.
    pub fn stage<P: Into<DynamicImage>>(&mut self, name: &'static str, make: impl FnOnce() -> P) {
        self.pictures.stage(name, None, make);
    }

    /// Takes lines until enough of them agree on a value that needed no repair.
    pub fn try_lines(&mut self, lines: impl Iterator<Item = SampledLine>) {
        for line in lines {
            self.lines.push(line);
            if self.agreed(false).is_ok() {
                break;
            }
        }
    }

    /// The first of the lines that got furthest.
    pub fn best_line(&self) -> Option<&SampledLine> {
        self.lines.iter().rev().max_by_key(|line| line.decoded.progress())
    }

    pub fn is_read(&self) -> bool {
        self.decide().is_ok()
    }

    fn decide(&self) -> Result<(&SampledLine, &LineRead), Reject> {
        let refusals = || self.lines.iter().filter_map(|line| line.decoded.outcome.as_ref().err());
        // A line that saw every digit and a wrong check digit shows that nothing is missing.
        let misprint = refusals().find(|reason| matches!(reason, Reject::CheckDigit { .. }));
        match (self.agreed(false), misprint) {
            (Err(Reject::Unconfirmed), None) => self.agreed(true),
            (Err(Reject::Unconfirmed), Some(&reason)) => Err(reason),
            (decide, _) => decide,
        }
        .map_err(|reason| match self.best_line().map(|line| &line.decoded.outcome) {
            None => Reject::TooFewBars,
            Some(Err(furthest)) => *furthest,
            Some(Ok(_)) => reason,
        })
    }

    /// The value that enough lines gave, if no line gave another. A repair has used up the check digit, so
    /// it needs twice as many lines.
    fn agreed(&self, with_repairs: bool) -> Result<(&SampledLine, &LineRead), Reject> {
        let reads: Vec<_> = (self.lines.iter())
            .filter_map(|line| Some((line, line.decoded.outcome.as_ref().ok()?)))
            .filter(|(_, read)| with_repairs || !read.repaired)
            .collect();
        let &best = reads.iter().min_by_key(|(_, read)| read.repaired).ok_or(Reject::Unconfirmed)?;
        if reads.iter().any(|(_, read)| read.text != best.1.text) {
            return Err(Reject::Conflict);
        }
        let needed = if best.1.repaired { 2 * self.quorum } else { self.quorum };
        if reads.len() >= needed { Ok(best) } else { Err(Reject::Unconfirmed) }
    }

    /// The same region in the coordinates of a picture larger by a factor.
    pub(super) fn enlarged(mut self, factor: f32) -> Self {
        let points = self.lines.iter_mut().flat_map(|line| &mut line.ends).chain(&mut self.corners);
        points.for_each(|point| *point = *point * factor);
        self
    }

    pub(super) fn finish(self, report: &mut Report, trace: &mut Trace) {
        let outcome = self.decide().map(|(line, read)| self.barcode(line, read));
        let text = outcome.as_ref().map(|barcode| barcode.text.clone()).map_err(|reason| *reason);
        match outcome {
            Ok(barcode) => report.barcodes.push(barcode),
            Err(_) if self.best_line().is_some_and(|line| line.decoded.progress().1 >= LIKELY_CODE) => {
                report.unread.push(Unread { corners: self.corners, diagnosis: Diagnosis::NoCode });
            }
            Err(_) => {}
        }
        if trace.is_on() {
            trace.regions.push(RegionTrace {
                corners: self.corners,
                stages: self.pictures.stages,
                lines: self.lines.into_iter().map(LineTrace::from).collect(),
                fit: None,
                outcome: text,
            });
        }
    }

    fn barcode(&self, line: &SampledLine, read: &LineRead) -> Barcode {
        let [start, stop] = read.ends.map(|end| end / (line.profile.len() - 1) as f32);
        let [a, b, c, d] = self.corners;
        let corners = [a.lerp(b, start), a.lerp(b, stop), d.lerp(c, stop), d.lerp(c, start)];
        let scanline = [start, stop].map(|share| line.ends[0].lerp(line.ends[1], share));
        let agrees =
            |line: &&SampledLine| line.decoded.outcome.as_ref().is_ok_and(|its| its.text == read.text);
        Barcode {
            repaired: read.repaired,
            confidence: self.lines.iter().filter(agrees).count() as f32 / self.lines.len() as f32,
            ..Barcode::new(read.symbology, read.text.clone(), corners, scanline)
        }
    }
}

impl SampledLine {
    /// Reverses the line, so that a code that was read backwards is plotted from its start.
    fn turn_round(&mut self) {
        let last = (self.profile.len() - 1) as f32;
        self.ends.reverse();
        self.profile.reverse();
        self.edges = self.edges.iter().rev().map(|edge| last - edge).collect();
        for (span, _) in &mut self.decoded.characters {
            *span = last - span.end..last - span.start;
        }
    }
}

impl From<SampledLine> for LineTrace {
    fn from(mut line: SampledLine) -> Self {
        if matches!(&line.decoded.characters[..], [first, second, ..] if first.0.start > second.0.start) {
            line.turn_round();
        }
        let characters = line.decoded.characters.into_iter();
        Self {
            ends: line.ends,
            profile: line.profile,
            threshold: Some(line.threshold),
            edges: line.edges,
            characters: characters.map(|(span, it)| CharacterTrace { span, label: it.into() }).collect(),
            outcome: line.decoded.outcome.map(|read| read.text),
        }
    }
}

/// The outline of these columns and rows.
pub fn rectangle(columns: Range<u32>, rows: Range<u32>) -> Quad {
    let corner = |x: u32, y: u32| Point::new(x as f32, y as f32);
    let (Range { start: left, end: right }, Range { start: top, end: bottom }) = (columns, rows);
    [corner(left, top), corner(right, top), corner(right, bottom), corner(left, bottom)]
}

/// The centres of the first and last of these pixels in a row.
pub fn row_ends(columns: Range<u32>, y: u32) -> [Point; 2] {
    [columns.start, columns.end - 1].map(|x| Point::new(x as f32 + 0.5, y as f32 + 0.5))
}
