//! Looks beside an EAN or UPC for its two or five extra digits.

use super::candidates::Candidates;
use super::scanline::LineDecoder;
use super::{Accepted, ScanContext};
use crate::barcode::accept::Candidate;
use crate::barcode::accept::evidence::Check;
use crate::barcode::fit::{Anchor, Family, ModelDecoder, SearchParams};
use crate::barcode::profile::rows::RowWindow;
use crate::barcode::profile::{Profile, Profiler, Sampling};
use crate::barcode::region::Region;
use crate::barcode::trace::region::RegionLog;
use crate::imaging::edges::{Edges, Sensitivity};
use crate::imaging::line::Line;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::{between, correlation, std_dev};

/// In modules after the code's last bar. The standard asks for a gap of 7 to 12.
const GAP: (f32, f32) = (4.0, 16.0);
/// In modules.
const LENGTH: f32 = 47.0;
/// Where an add-on's bars are, and what lies past any add-on. Each is in modules after the code, with the share of the code's
/// contrast that counts as stripes there.
const ADDON: (f32, f32) = (7.0, 0.25);
const PAST_ADDON: (f32, f32) = (62.0, 0.15);
/// Heights to try, as shares of the code's. An add-on's digits are printed above its bars.
const HEIGHTS: [f32; 6] = [0.15, 0.3, 0.0, -0.15, 0.42, -0.3];
/// The windows of rows that are fitted: two tall ones against noise, and two low ones that may pass a mark.
const WINDOWS: [RowWindow; 4] = [
    RowWindow::mean(0.12, 0.25, 10),
    RowWindow::mean(-0.12, 0.25, 10),
    RowWindow::mean(0.4, 0.08, 4),
    RowWindow::mean(-0.35, 0.08, 4),
];
/// In modules below the code's bars. An add-on's bars reach five lower, as the guards do. In a low code, that is most of them.
const FOOT: f32 = 2.0;
/// What the model's search may spend on each window, even when the frame's budget is used up.
const BUDGET: u32 = 250;

/// Working space, kept from frame to frame.
#[derive(Default)]
pub struct AddonDecoder {
    profiler: Profiler,
    lines: LineDecoder,
    model: ModelDecoder,
    rows: [Vec<f32>; 2],
    edges: Edges,
}

impl AddonDecoder {
    /// Fills in a read's add-on, or marks it as pending if bars are there but can't be read.
    pub fn complete(
        &mut self,
        context: ScanContext,
        code: &Candidate,
        read: &mut Accepted,
        log: &mut RegionLog,
    ) {
        let region = beside(code);
        if !self.has_bars(context.pyramid, &region, code.module, ADDON) {
            return;
        }
        read.barcode.addon = self.read(context, &region, code, log);
        // Stripes that go on are a neighbouring code, or a screen's.
        if read.barcode.addon.is_none() && self.has_bars(context.pyramid, &region, code.module, PAST_ADDON) {
            return;
        }
        read.barcode.addon_pending = read.barcode.addon.is_none();
        let reach = region.along * ((GAP.1 + LENGTH) * code.module);
        read.footprint[1] = read.footprint[1] + reach;
        read.footprint[2] = read.footprint[2] + reach;
    }

    fn read(
        &mut self,
        context: ScanContext,
        region: &Region,
        code: &Candidate,
        log: &mut RegionLog,
    ) -> Option<String> {
        let mut candidates = Candidates::default();
        for sampling in samplings(region.height, code.module) {
            let Some(profile) = self.profiler.take(context.pyramid, region, sampling, &mut RegionLog::off())
            else {
                continue;
            };
            let anchor @ Anchor { start, module } = anchor(profile, region, code);
            let found = if let Sampling::Line { .. } = sampling {
                let starts = start + (GAP.0 - 9.0) * module..start + (GAP.1 - 9.0) * module;
                self.lines.read_addon(profile, code.inverted, starts, module)
            } else {
                fit(&mut self.model, context, profile, anchor, code.inverted)
            };
            let Some(found) = found else { continue };
            candidates.add(context, region.bars, found, log);
            // One mark can turn two digits into two others, so every height has its say on those.
            if candidates.accepted(log).is_some_and(|(addon, _)| addon.check == Check::Addon5) {
                break;
            }
        }
        candidates.accepted(log)?.0.value.ok().map(|value| value.text)
    }

    /// Whether stripes of this contrast begin so many modules after the code.
    fn has_bars(
        &mut self,
        pyramid: &Pyramid,
        region: &Region,
        module: f32,
        (after, contrast): (f32, f32),
    ) -> bool {
        /// The least correlation of two rows in each half of the stretch. Over the whole of it, the step
        /// from a label to a darker cover is enough to make print look like bars.
        const HALVES_ALIKE: f32 = 0.3;
        /// In modules: how much of the code is sampled, and how much after it.
        const OWN: f32 = 31.0;
        const STRETCH: f32 = 22.0;
        let from = region.at(-0.5 * region.length - (9.0 + OWN) * module, 0.0);
        let line =
            Line::between(from, from + region.along * ((OWN + after + STRETCH) * module), 0.5 * module);
        let [start, end] = [after, after + STRETCH].map(|modules| 2.0 * (OWN + modules));
        let [upper, lower] = &mut self.rows;
        [0.1, -0.1, 0.3].into_iter().any(|up| {
            for (row, up) in [&mut *upper, &mut *lower].into_iter().zip([up - 0.08, up + 0.08]) {
                let from = line.from + region.bars * (up * region.height);
                Line { from, ..line }.sample(pyramid, region.bars * module, 2, row);
            }
            let (own, beside) = (between(upper, 0.0, 2.0 * OWN - 2.0), between(upper, start, end));
            self.edges.find(beside, Sensitivity::PROBE.threshold(std_dev(own)));
            let (below, half) = (between(lower, start, end), beside.len() / 2);
            self.edges.positions.len() >= 4
                && beside.chunks(half).all(|half| std_dev(half) > contrast * std_dev(own))
                && correlation(beside, below) > 0.5
                && beside.chunks(half).zip(below.chunks(half)).all(|(a, b)| correlation(a, b) > HALVES_ALIKE)
        })
    }
}

/// Lines first, and then windows, beside a code of this height and module.
fn samplings(height: f32, module: f32) -> impl Iterator<Item = Sampling> {
    let foot = RowWindow::mean(0.5 + FOOT * module / height, module / height, 4);
    let lines = HEIGHTS
        .into_iter()
        .chain([foot.up])
        .map(move |share| Sampling::Line { up: share * height, tilt: 0.0 });
    lines.chain(WINDOWS.into_iter().chain([foot]).map(Sampling::Rows))
}

fn fit(
    model: &mut ModelDecoder,
    context: ScanContext,
    profile: &mut Profile,
    anchor: Anchor,
    inverted: bool,
) -> Option<Candidate> {
    if inverted {
        profile.invert();
    }
    let params = SearchParams {
        extents: 3,
        warps: 2,
        fits: 4,
        motion_blur: true,
        anchor: Some(anchor),
        ..SearchParams::new(context.rules, &[Family::Addon])
    };
    model.start(BUDGET, false);
    Some(Candidate { inverted, ..model.read(profile, params)?.candidate(profile.line) })
}

/// Where the add-on should start in a profile through its region.
fn anchor(profile: &Profile, region: &Region, code: &Candidate) -> Anchor {
    Anchor {
        start: profile.line.index_of(region.at(-0.5 * region.length, 0.0)),
        module: code.module / region.step(),
    }
}

/// Where a five-digit add-on would be, nine modules after the code.
fn beside(code: &Candidate) -> Region {
    let [top_start, top_stop, bottom_stop, bottom_start] = code.corners;
    let (start, stop) = (top_start.lerp(bottom_start, 0.5), top_stop.lerp(bottom_stop, 0.5));
    let [enters, leaves] = code.ends;
    // A short or damaged end tilts the outline, and perspective the scanline. Their mean has the smaller error.
    let along = ((stop - start).unit() + (leaves - enters).unit()).unit();
    let module = code.module;
    Region {
        centre: stop + along * ((9.0 + 0.5 * LENGTH) * module),
        along,
        bars: (bottom_stop - top_stop).unit(),
        length: LENGTH * module,
        height: (bottom_stop - top_stop).length(),
        pitch: 2.0 * module,
        ..Region::default()
    }
}
