//! The one thing that the person should do about a code that stays unread.

use super::label::across_bars;
use crate::barcode::{Diagnosis, Report, Unread};

/// In frames. Advice comes only after the scanner has had half a second to manage without it, and stays as long.
const PATIENCE: u32 = 15;
/// In diagnoses: so many of another cause change the hint.
const MAX_LEAD: u8 = 4;

#[derive(Debug, Default)]
pub struct Hint {
    /// What most of the last frames say, and by how many.
    diagnosis: Option<(Diagnosis, u8)>,
    /// Frames since the first diagnosis, and since the last.
    age: u32,
    unseen: u32,
}

impl Hint {
    pub fn follow(&mut self, report: &Report) {
        let length = |code: &&Unread| across_bars(&code.corners).length();
        match (report.unread().max_by(|a, b| length(a).total_cmp(&length(b))), &mut self.diagnosis) {
            _ if !report.barcodes.is_empty() || self.unseen > PATIENCE => return *self = Self::default(),
            (None, None) => return,
            (None, Some(_)) => self.unseen += 1,
            (Some(code), known) => {
                *known = Some(match *known {
                    Some((old, lead)) if old.cause() == code.cause() => {
                        (code.diagnosis, MAX_LEAD.min(lead + 1))
                    }
                    Some((old, lead @ 2..)) => (old, lead - 1),
                    _ => (code.diagnosis, 1),
                });
                self.unseen = 0;
            }
        }
        self.age = self.age.saturating_add(1);
    }

    pub fn advice(&self) -> Option<String> {
        let (diagnosis, lead) = self.diagnosis?;
        (self.age - self.unseen >= PATIENCE && lead > 1).then(|| diagnosis.advice())
    }
}
