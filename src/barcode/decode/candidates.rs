//! The candidates of one region: each reading once, with its outline and surroundings measured.

use super::ScanContext;
use crate::barcode::accept::evidence::{Check, Surroundings};
use crate::barcode::accept::{Candidate, decide, required_log_odds};
use crate::barcode::locate::outline::outline;
use crate::barcode::profile::quiet_zone::QuietZones;
use crate::barcode::trace::region::RegionLog;
use crate::imaging::Point;
use crate::symbology::{Symbology, ean};

#[derive(Default)]
pub struct Candidates {
    all: Vec<Candidate>,
}

impl Candidates {
    /// Adds what a line or a fit read. `bars` is the direction of the bars.
    pub fn add(&mut self, context: ScanContext, bars: Point, new: Candidate, log: &mut RegionLog) {
        if let Err(reject) = new.value {
            log.refuse(reject);
            // It would take nothing from the others.
            if new.evidence().log_odds() < 0.0 {
                return;
            }
        }
        let is_same =
            |known: &Candidate| known.value == new.value && known.check == new.check && known.overlaps(&new);
        let candidate = match self.all.iter().position(is_same) {
            Some(index) => {
                let known = &mut self.all[index];
                known.add(&new);
                // A line through a corner or a scratch gives a poor outline, which the next line may mend.
                if known.evidence().vs_longer_code < required_log_odds() && runs_level(&new, known) {
                    (known.ends, known.module) = (new.ends, new.module);
                    measure(context, bars, known);
                }
                known
            }
            None => {
                let candidate = self.all.push_mut(new);
                if let Ok(value) = &candidate.value
                    && candidate.lines > 0
                    && context.known.has_read(value, candidate.ends)
                {
                    // The last frames count as one more line.
                    candidate.add(&candidate.clone());
                }
                measure(context, bars, candidate);
                candidate
            }
        };
        log.candidates.iter_mut().for_each(|logged| logged.push(candidate.clone()));
    }

    /// The candidate that is accepted, with its probability of error. A refusal goes to the log.
    pub fn accepted(&self, log: &mut RegionLog) -> Option<(Candidate, f32)> {
        let (candidate, error) = decide(&self.all)?.inspect_err(|&reject| log.refuse(reject)).ok()?;
        Some((candidate.clone(), error))
    }

    /// Whether one more line with the same value will most likely be enough.
    pub fn is_nearly_accepted(&self) -> bool {
        /// In nats: about what a second line adds.
        const SECOND_LINE: f32 = 1.5;
        self.most_read().is_some_and(|read| read.evidence().log_odds() + SECOND_LINE > required_log_odds())
    }

    /// The value that most lines read.
    pub fn most_read(&self) -> Option<&Candidate> {
        self.all.iter().filter(|candidate| candidate.lines > 0).max_by_key(|candidate| candidate.lines)
    }
}

/// Whether a new line follows a known candidate's outline about as well as its last one. A look along a more
/// slanted line leaves the label, and would miss the bars that go on.
fn runs_level(new: &Candidate, known: &Candidate) -> bool {
    /// In radians.
    const LEEWAY: f32 = 0.02;
    let [a, b, c, d] = known.corners;
    let across = (b + c - (a + d)).unit().perpendicular();
    let slant = |[start, stop]: [Point; 2]| (stop - start).unit().dot(across).abs();
    slant(new.ends) < slant(known.ends).max(LEEWAY) + 0.1 * LEEWAY
}

fn measure(context: ScanContext, bars: Point, candidate: &mut Candidate) {
    candidate.corners = outline(context.pyramid, candidate.ends, candidate.module, bars);
    // No longer code holds an EAN-13, and an add-on often stands past its end.
    let (Ok(value), false) = (&candidate.value, matches!(candidate.check, Check::Ean13 | Check::Spent))
    else {
        return;
    };
    let zones = QuietZones::measure(context.pyramid, candidate);
    let (length, is_itf) = (value.text.len(), value.symbology == Symbology::Itf);
    let is_longest_allowed = *context.rules.length(value.symbology).end() <= length + usize::from(is_itf);
    let is_cropped = zones.is_cropped_to_fit() && !context.known.is_feed();
    let has_known_length =
        is_longest_allowed || (is_itf && length == 14 && ean::has_check_digit(&value.text)) || is_cropped;
    // A cover in the label's own tone leaves nothing to measure, so the length must come from the labels before.
    let known = context.known;
    let is_too_short =
        known.has_read_more_of(value) || (known.has_only_longer(value) && !zones.is_whole_label());
    let seen = if is_cropped { Surroundings::default() } else { zones.surroundings() };
    candidate.surroundings = Surroundings { has_known_length, is_too_short, ..seen };
}
