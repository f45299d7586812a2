//! Where the text above or below the bars stands. Printers centre it, so it shows whether an end is hidden.

use crate::barcode::accept::Candidate;
use crate::imaging::Point;
use crate::imaging::line::Line;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::{between, range, std_dev};

/// In modules from the bars: the rows on which text is looked for, and how far they go past each end.
const ROWS: [f32; 4] = [2.5, 4.0, 5.5, 7.0];
const OVERRUN: f32 = 12.0;
/// In modules. Ink has lighter paper within this distance on both sides, which a label's edge has not.
const STROKE: usize = 7;
/// How much darker ink is, in standard deviations of the bars. Blur leaves thin strokes pale.
const INK: f32 = 0.5;
/// In modules: how much the text's two margins may differ. A hidden pair of digits makes that 14 or more.
const MAX_UNEVENNESS: f32 = 6.5;
/// In modules. Text that comes nearer to an end may have been cut there.
const MIN_MARGIN: f32 = 4.0;
/// The least share of the code's length that is text.
const MIN_SHARE: f32 = 0.25;

/// Where both sides have text, the later of these counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caption {
    /// There is none, or it is as wide as the bars.
    Unknown,
    Centred,
    OffCentre,
}

impl Caption {
    /// Of a candidate whose outline is known.
    pub fn of(pyramid: &Pyramid, candidate: &Candidate) -> Self {
        let [a, b, c, d] = candidate.corners;
        let up = (a - d + (b - c)).unit() * candidate.module;
        let row = |from: Point, to: Point| {
            let overrun = (to - from).unit() * (OVERRUN * candidate.module);
            let mut samples = Vec::new();
            Line::between(from - overrun, to + overrun, candidate.module).sample(
                pyramid,
                up,
                1,
                &mut samples,
            );
            if candidate.inverted {
                samples.iter_mut().for_each(|sample| *sample = 255.0 - *sample);
            }
            samples
        };
        let bars = row(a.lerp(d, 0.5), b.lerp(c, 0.5));
        let least_ink = INK * std_dev(&bars);
        // Glare at one end can wash out just enough of the text to centre the rest.
        let papers =
            [0.0, bars.len() as f32 - OVERRUN].map(|from| range(between(&bars, from, from + OVERRUN)).1);
        let is_evenly_lit = (papers[0] - papers[1]).abs() < least_ink;
        let beside = |from: Point, to: Point, outward: Point| {
            let rows = ROWS.map(|modules| row(from + outward * modules, to + outward * modules));
            let inked: Vec<f32> = rows.iter().flat_map(|row| ink(row, least_ink)).collect();
            Self::of_ink(&inked, (to - from).length() / candidate.module)
        };
        match beside(a, b, up).max(beside(d, c, up * -1.0)) {
            Self::Centred if !is_evenly_lit => Self::Unknown,
            caption => caption,
        }
    }

    /// From the places of ink, and the code's length, in modules from its start.
    fn of_ink(places: &[f32], length: f32) -> Self {
        let (first, last) = range(places);
        let margins = [first, length - last];
        if places.len() < ROWS.len() * STROKE || last - first < MIN_SHARE * length {
            Self::Unknown
        } else if (margins[0] - margins[1]).abs() > MAX_UNEVENNESS {
            Self::OffCentre
        } else if margins.iter().all(|&margin| margin >= MIN_MARGIN) {
            Self::Centred
        } else {
            Self::Unknown
        }
    }
}

/// The places along a row that are darker than the paper on both sides.
fn ink(row: &[f32], least: f32) -> impl Iterator<Item = f32> {
    let is_ink = move |around: &[f32]| {
        range(&around[..STROKE]).1.min(range(&around[STROKE..]).1) - around[STROKE] > least
    };
    let windows = row.windows(2 * STROKE + 1).zip(STROKE..);
    windows.filter(move |window| is_ink(window.0)).map(|(_, index)| index as f32 - OVERRUN)
}
