//! The barcode reader: a grey picture in, a report out. `Scanner::scan_plane` has its five steps.

pub mod accept;
mod attention;
mod colour;
mod decode;
pub mod diagnose;
mod fit;
mod history;
mod locate;
#[cfg(feature = "matrix")]
mod matrix;
mod merge;
mod off_formats;
mod options;
mod profile;
mod region;
mod report;
mod schedule;
#[cfg(all(test, feature = "app"))]
mod tests;
pub mod trace;

use attention::Search;
use decode::{Decoders, Limits, ScanContext};
pub use history::FrameHistory;
use image::GrayImage;
#[cfg(feature = "internals")]
pub use locate::Locator;
use merge::Results;
pub use options::{Effort, Options};
use profile::Profiler;
pub use report::{Barcode, Cause, Diagnosis, Report, Unread};
use schedule::Scheduler;
pub use trace::Trace;

use crate::imaging::GreyView;
use crate::imaging::colour::Colour;
use crate::imaging::pyramid::PyramidBuffers;

/// Finds and reads barcodes. Keep one for many pictures: it reuses its buffers.
#[derive(Default)]
pub struct Scanner {
    options: Options,
    buffers: PyramidBuffers,
    scheduler: Scheduler,
    profiler: Profiler,
    decoders: Decoders,
    results: Results,
}

impl Scanner {
    /// A scanner with these settings.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Reads every barcode in a picture.
    pub fn scan(&mut self, image: &GrayImage) -> Report {
        self.scan_view(image.into())
    }

    /// The same for a borrowed buffer, which is not copied.
    pub fn scan_view(&mut self, view: GreyView) -> Report {
        self.scan_frame(view, None, &mut FrameHistory::still(), &mut Trace::off())
    }

    /// Reads a frame with the help of the frames before it. `colour` is looked at only when grey gives nothing.
    pub(crate) fn scan_frame(
        &mut self,
        image: GreyView,
        colour: Option<&dyn Colour>,
        history: &mut FrameHistory,
        trace: &mut Trace,
    ) -> Report {
        if image.pixels.is_empty() {
            return Report::default();
        }
        trace.stage("grey", Some(1.0), || image.to_image());
        let pyramid = trace.timed("pyramid", |_| self.buffers.build(image));
        if history.known.is_feed() {
            history.attention.plan(&pyramid, trace.is_on());
        }
        if history.attention.search == Search::None {
            return history.attention.pass();
        }
        let mut report = self.scan_plane(image, history, trace);
        #[cfg(feature = "matrix")]
        let matrix_codes = (self.options.rules.formats.intersects(crate::symbology::Formats::MATRIX))
            .then(|| trace.timed("matrix codes", |_| self.read_matrix_codes(image, &report)));
        if report.barcodes.is_empty()
            && history.is_colour_due()
            && let Some(colour) = colour
            && let Some(channel) = colour::channel_with_stripes(colour, image)
        {
            let retry = |_: &mut Trace| {
                let plane = colour.channel(channel);
                self.buffers.build(&plane);
                self.scan_plane((&plane).into(), history, &mut Trace::off())
            };
            report = Some(trace.timed("colour channels", retry))
                .filter(|retry| !retry.barcodes.is_empty())
                .unwrap_or(report);
        }
        let scan = |options| {
            let mut scanner = Self::new(options);
            scanner.buffers.build(image);
            scanner.scan_plane(image, &mut FrameHistory::still(), &mut Trace::off())
        };
        history.off_formats.explain(&self.options, &mut report, scan);
        history.advance(&report.barcodes);
        #[cfg(feature = "matrix")]
        let report = matrix::complete(report, matrix_codes.unwrap_or_default());
        if history.known.is_feed() {
            history.attention.advance(&report, !history.regions.is_empty());
        }
        report
    }

    /// Leaves out the values that a group of formats, such as `books`, reads but does not want.
    pub(crate) fn keep_wanted(&self, mut report: Report) -> Report {
        report.barcodes.retain(|barcode| self.options.rules.wants(barcode.symbology, &barcode.text));
        report
    }

    /// The first step alone: the outline of each region that looks like a code, once.
    #[cfg(feature = "app")]
    pub(crate) fn locate(&mut self, image: &GrayImage, trace: &mut Trace) -> Vec<crate::imaging::Quad> {
        trace.stage("grey", Some(1.0), || image.clone());
        let (pyramid, limits) = (&self.buffers.build(image), Limits::of(self.options.effort));
        let (locator, is_coarse) = (&mut self.scheduler.locator, limits.is_coarse_to_fine(pyramid));
        let mut regions = locator.find(pyramid, is_coarse, limits.keeps_clutter, trace);
        if is_coarse {
            regions = locator.find_fine(pyramid, &[], trace);
        }
        let mut outlines = Vec::new();
        for region in regions.iter().filter(|region| region.looks_like_code()) {
            if region.share_within(outlines.iter()) < 0.5 {
                outlines.push(region.corners());
            }
        }
        outlines
    }

    /// What may be a code that the locator has passed over. `known` are the regions that it found.
    #[cfg(feature = "app")]
    pub(crate) fn faint_suspects(
        &mut self,
        image: &GrayImage,
        known: &[diagnose::Suspect],
    ) -> Vec<diagnose::Suspect> {
        let pyramid = &self.buffers.build(image);
        let regions = locate::faint::find(image, pyramid).into_iter();
        let new =
            regions.filter(|region| region.share_within(known.iter().map(|suspect| &suspect.corners)) < 0.4);
        new.map(|region| diagnose::Suspect::examine(pyramid, &region, Default::default())).collect()
    }

    /// Uses the pyramid and the cells that have just been made of this picture.
    #[cfg(feature = "matrix")]
    fn read_matrix_codes(&mut self, image: GreyView, linear: &Report) -> Vec<Barcode> {
        let was_scanned = self.options.has_linear_formats() && self.scheduler.has_located();
        let pyramid = self.buffers.again(image);
        matrix::read(
            pyramid,
            self.scheduler.locator.whole_grids(&pyramid, was_scanned),
            &linear.barcodes,
            &self.options,
        )
    }

    /// Reads the linear codes in grey, or in one colour channel, whose pyramid has just been built.
    fn scan_plane(&mut self, image: GreyView, history: &mut FrameHistory, trace: &mut Trace) -> Report {
        let Self { options, buffers, scheduler, profiler, decoders, results } = self;
        if !options.has_linear_formats() {
            return Report::default();
        }
        let effort = if history.attention.search == Search::Thorough { Effort::Max } else { options.effort };
        let (pyramid, rules, limits) = (&buffers.again(image), &options.rules, Limits::of(effort));
        let picture = ScanContext { pyramid, rules, limits, known: &history.known };
        decoders.start_picture(picture, trace);

        // 1. Locate.
        scheduler.start(picture, history, trace);
        while let Some(mut state) = scheduler.next_region(picture, results, trace) {
            let context = state.context(picture);
            decoders.start_region(context, &mut state, &mut history.regions);
            let mut accepted = None;
            while accepted.is_none()
                && let Some(next) = state.tries.next()
            {
                // 2. Take a profile.
                let profile = trace
                    .timed("profiles", |_| profiler.take(pyramid, &state.region, next.0, &mut state.log));
                let Some(profile) = profile else { continue };
                // 3. Decode it into candidates.
                decoders.decode(context, &mut state, profile, next, trace);
                // 4. Accept one, or go on.
                accepted = state.candidates.accepted(&mut state.log);
            }
            // 5. Merge it with the other results.
            let read = decoders.finish_region(context, &mut state, accepted, &mut history.regions);
            history.attention.note(&state, read.as_ref());
            scheduler.finish_region(picture, state, read, results, trace);
        }
        results.take_report()
    }
}
