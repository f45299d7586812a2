//! What the reader of printed ISBNs computed on one frame, and why it refused a line.

use image::GrayImage;

use crate::barcode::Report;
use crate::barcode::trace::Stage;
use crate::barcode::trace::outcome::Grade;
use crate::printed::{IsbnReader, PrintTrace, Refusal};
use crate::text::trace::{MapPicture, TextTrace};

#[derive(Default)]
pub struct PrintFindings {
    /// The locator's maps.
    pub stages: Vec<Stage>,
    /// The lines with a long number, those that got furthest first.
    pub lines: Vec<LineFinding>,
}

pub struct LineFinding {
    pub trace: TextTrace,
    /// None if no long number was read in it.
    outcome: Option<Result<String, Refusal>>,
    /// The straightened line, as the network saw it.
    pub stage: Stage,
}

impl PrintFindings {
    /// Adds the ISBNs to the report, as `scan` gives them.
    pub fn of(grey: &GrayImage, report: &mut Report) -> Self {
        let mut trace = PrintTrace::default();
        IsbnReader::default().read(grey, &report.barcodes, Some(&mut trace)).add_to(report);
        let line = |(trace, outcome): (TextTrace, _)| {
            let stage = Stage { name: "picked line", picture: trace.picture.clone().into(), scale: None };
            LineFinding { trace, outcome, stage }
        };
        let mut lines: Vec<LineFinding> = trace.lines.into_iter().map(line).collect();
        lines.sort_by_key(|line| std::cmp::Reverse(line.grade()));
        Self { stages: trace.maps.into_iter().map(stage).collect(), lines }
    }
}

pub(super) fn stage(MapPicture { name, picture, scale }: MapPicture) -> Stage {
    Stage { name, picture: picture.into(), scale: Some(scale) }
}

impl LineFinding {
    pub fn grade(&self) -> Grade {
        match self.outcome {
            Some(Ok(_)) => Grade::Read,
            Some(Err(Refusal::Unsure | Refusal::Cut)) => Grade::Unreadable,
            Some(Err(Refusal::NoWord)) | None => Grade::NoCode,
            Some(Err(_)) => Grade::Refused,
        }
    }

    /// Its ISBN, or its likeliest text and the reason for refusing that.
    pub fn describe(&self) -> String {
        match &self.outcome {
            Some(Ok(isbn)) => isbn.clone(),
            Some(Err(refusal)) => format!("\"{}\": {refusal}", self.trace.text),
            None => format!("\"{}\": no long number", self.trace.text),
        }
    }
}
