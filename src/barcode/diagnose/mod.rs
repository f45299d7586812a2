//! Why a region gave no value. `signs` measures it, and a small network weighs the signs.
//!
//! Nothing here has a say in what is read.

mod network;
mod signs;

pub use network::{Network, Opinion};
pub use signs::{FitSymptoms, SIGNS, Suspect, Symptoms};

use super::{Diagnosis, Unread};
use crate::imaging::geometry::same_place;

/// What the network tells apart, in the order of its outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Blurred,
    Small,
    Dark,
    Glare,
    Covered,
    Cut,
    Misprint,
    NoCode,
}

impl Fault {
    pub const ALL: [Self; 8] = [
        Self::Blurred,
        Self::Small,
        Self::Dark,
        Self::Glare,
        Self::Covered,
        Self::Cut,
        Self::Misprint,
        Self::NoCode,
    ];
}

/// Of one region, by itself. It is taken for no code if the probability of one is below `least`.
pub fn diagnose(suspect: &Suspect, least: f32) -> Unread {
    /// An add-on has 16, and a region may take in one more.
    const BARS_OF_AN_ADDON: usize = 17;
    let diagnosis = match conclude(std::slice::from_ref(suspect), least).map(|unread| unread.diagnosis) {
        // It looks whole by itself. It is more likely the add-on of a hidden code than a creased UPC-E.
        Some(Diagnosis::Misprint { failed_check: None, bars: bars @ ..=BARS_OF_AN_ADDON }) => {
            Diagnosis::Covered { bars }
        }
        diagnosis => diagnosis.unwrap_or(Diagnosis::NoCode),
    };
    Unread { corners: suspect.corners, diagnosis }
}

/// Of the region that is likeliest to be a code, if that probability is at least `least`. The regions over the same
/// bars, which are pieces of it or views on other levels of the pyramid, have a say in the cause.
pub fn conclude(suspects: &[Suspect], least: f32) -> Option<Unread> {
    let opinions: Vec<_> =
        suspects.iter().map(|suspect| (suspect, Network::built_in().weigh(&suspect.signs))).collect();
    // Of regions that are equally sure, the one with the most bars.
    let rank =
        |(suspect, opinion): &&(&Suspect, Opinion)| opinion.is_code() + 1e-3 * suspect.bars.min(60) as f32;
    let (best, opinion) = opinions.iter().max_by(|a, b| rank(a).total_cmp(&rank(b)))?;
    let peers: Vec<_> =
        opinions.iter().filter(|(other, _)| same_place(&other.corners, &best.corners)).collect();
    let support = |fault: Fault| peers.iter().map(|(_, its)| its.probabilities[fault as usize]).sum::<f32>();
    let faults = Fault::ALL.into_iter().filter(|&fault| fault != Fault::NoCode);
    let bars = best.bars;
    let diagnosis = match faults
        .max_by(|&a, &b| support(a).total_cmp(&support(b)))
        .filter(|_| opinion.is_code() >= least)?
    {
        Fault::Blurred => Diagnosis::Blurred { blur: opinion.blur, is_moving: best.is_moving },
        Fault::Small => Diagnosis::Small { module: opinion.module },
        Fault::Dark => Diagnosis::Dark { paper: best.paper },
        Fault::Glare => Diagnosis::Glare { ink: best.ink, washed_ink: best.washed_ink },
        Fault::Covered => Diagnosis::Covered { bars },
        Fault::Cut => Diagnosis::Cut { bars },
        Fault::Misprint | Fault::NoCode => {
            Diagnosis::Misprint { failed_check: peers.iter().find_map(|(peer, _)| peer.failed_check), bars }
        }
    };
    Some(Unread { corners: best.corners, diagnosis })
}
