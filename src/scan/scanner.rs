//! The top of the pipeline.

use image::{GrayImage, Luma, RgbImage};

use super::found::Found;
use super::hint::diagnose;
use super::locate::{Locator, Region};
use super::pyramid::Reductions;
use super::read::{Attempt, Job, Plan, Read, Reader};
use super::{Effort, Memory, Options, Quad, Report, Trace, Unread};
use crate::symbology::Formats;

/// A region with more than this share inside other ones shows the same bars.
const SAME_BARS: f32 = 0.6;

/// Finds and reads barcodes. Keep one for many pictures: it reuses its buffers.
#[derive(Default)]
pub struct Scanner {
    options: Options,
    reductions: Reductions,
    pass: Pass,
}

/// The state of one pass over one grey picture.
#[derive(Default)]
struct Pass {
    locator: Locator,
    reader: Reader,
    /// Regions yet to be tried, the best last, each with how many reads were already cut out of it.
    waiting: Vec<(Region, usize)>,
    regions: Vec<Region>,
    /// How many more parts of regions may be queued.
    spare_parts: usize,
    /// Regions that the first scanlines failed on, the best last, each with the reads made before that.
    hard: Vec<(Attempt, usize)>,
    tried: Vec<Quad>,
    found: Found,
    unread: Vec<Unread>,
}

impl Scanner {
    /// A scanner with these settings.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Reads every barcode in a picture.
    pub fn scan(&mut self, image: &GrayImage) -> Report {
        self.scan_picture(image, None, &mut Trace::off())
    }

    /// Reads a still picture. At `max` effort, single channels of `colour` are tried when grey fails: ink
    /// and paper of different colours can be the same grey.
    pub(crate) fn scan_picture(
        &mut self,
        image: &GrayImage,
        colour: Option<&RgbImage>,
        trace: &mut Trace,
    ) -> Report {
        let mut report = self.scan_frame(image, &mut Memory::still(), trace);
        let colour = colour.filter(|colour| self.options.effort == Effort::Max && is_colourful(colour));
        for (colour, channel) in colour.into_iter().flat_map(|colour| [(colour, 0), (colour, 2)]) {
            if report.barcodes.is_empty() {
                let plane = GrayImage::from_fn(colour.width(), colour.height(), |x, y| {
                    Luma([colour[(x, y)][channel]])
                });
                let retry = trace.timed("colour channels", |_| {
                    self.linear(&plane, &mut Memory::still(), &mut Trace::off())
                });
                report = if retry.barcodes.is_empty() { report } else { retry };
            }
        }
        report
    }

    /// Reads the next frame of a feed, building on the frames before it.
    pub(crate) fn scan_frame(&mut self, image: &GrayImage, memory: &mut Memory, trace: &mut Trace) -> Report {
        if image.is_empty() {
            return Report::default();
        }
        trace.stage("grey", Some(1.0), || image.clone());
        let report = self.linear(image, memory, trace);
        memory.advance(&report.barcodes);
        #[cfg(feature = "matrix")]
        let report = super::matrix::complete(report, image, &self.options, trace);
        report
    }

    fn linear(&mut self, image: &GrayImage, memory: &mut Memory, trace: &mut Trace) -> Report {
        let Options { rules, effort } = &self.options;
        if rules.formats.iter().all(|symbology| Formats::MATRIX.contains(symbology)) {
            return Report::default();
        }
        let pyramid = trace.timed("pyramid", |_| self.reductions.build(image));
        let job = Job { pyramid: &pyramid, rules, plan: Plan::of(*effort) };
        self.pass.locate(job, trace);
        self.pass.read(job, memory, trace);
        self.pass.report()
    }
}

impl Pass {
    fn locate(&mut self, job: Job, trace: &mut Trace) {
        self.locator.find(job.pyramid, &mut self.regions, trace);
        //DEBUG
        if std::env::var_os("REG").is_some() {
            for region in &self.regions {
                eprintln!(
                    "R {:.0},{:.0} {:.0}x{:.0} g{} p{:.1} e{} {:.2} {:.2} {:.0}",
                    region.centre.x,
                    region.centre.y,
                    region.length,
                    region.height,
                    region.grain,
                    region.pitch,
                    region.edges,
                    region.likeness,
                    region.tallness,
                    region.score
                );
            }
        }
        let count = self
            .regions
            .partition_point(|region| region.score >= job.plan.min_region_score)
            .min(job.plan.regions);
        self.spare_parts = job.plan.regions;
        self.waiting.clear();
        self.waiting.extend(self.regions[..count].iter().rev().map(|&region| (region, 0)));
    }

    /// Gives every region its scanlines before any gets the slow search, which then has less to do.
    fn read(&mut self, job: Job, memory: &mut Memory, trace: &mut Trace) {
        self.reader.deblurrer.budget = job.plan.budget;
        self.reader.deblurrer.tracing = trace.is_on();
        self.tried.clear();
        self.hard.extend(
            memory.regions().map(|region| (Attempt::remembered(job.pyramid, region, trace.is_on()), 0)),
        );
        loop {
            let before = self.hard.len();
            while let Some((region, since)) = self.waiting.pop() {
                if !self.carve(job, &region, since) {
                    let mut attempt = Attempt::new(job.pyramid, region, trace.is_on());
                    match trace.timed("scanlines", |_| self.reader.read_quickly(job, &mut attempt, memory)) {
                        Some(read) => self.finish(job, attempt, Some(read), trace),
                        None => self.hard.push((attempt, self.found.len())),
                    }
                }
            }
            if self.hard.len() > before {
                self.hard.sort_unstable_by(|a, b| a.0.promise().total_cmp(&b.0.promise()));
            }
            let Some((mut attempt, since)) = self.hard.pop() else { return };
            if self.carve(job, &attempt.region, since) {
                continue;
            }
            if !self.deserves_bands(job.plan, &attempt) {
                self.give_up(job, attempt, trace);
            } else {
                let read = self.reader.read_thoroughly(job, &mut attempt, memory, trace);
                let tries =
                    if attempt.is_settled() { job.plan.repeats } else { usize::from(!attempt.is_remembered) };
                self.tried.extend(std::iter::repeat_n(attempt.region.corners(), tries));
                self.finish(job, attempt, read, trace);
            }
        }
    }

    /// If a code that was read lies over the region, queues the rest of the region and returns true.
    fn carve(&mut self, job: Job, region: &Region, since: usize) -> bool {
        let Some((index, parts)) = self.found.carve(region, since) else { return false };
        for part in parts.take(self.spare_parts) {
            self.spare_parts -= 1;
            self.waiting.extend(self.locator.confirm(job.pyramid, part).map(|part| (part, index + 1)));
        }
        true
    }

    fn deserves_bands(&self, plan: &Plan, attempt: &Attempt) -> bool {
        let region = &attempt.region;
        let repeats =
            self.tried.iter().filter(|&quad| region.share_within([quad].into_iter()) > SAME_BARS).count();

        // Stripes with other codes on them are a row of spines, or the like.
        let holds_codes = self
            .found
            .footprints()
            .any(|read| super::geometry::contains(&region.corners(), super::geometry::centre(read)));
        (!holds_codes || attempt.has_votes())
            && attempt.deserves_bands(plan)
            && repeats < plan.repeats
            && self.tried.len() < plan.hard_regions
    }

    /// Ends the work on a region that only had scanlines. Text and other clutter leave no record.
    fn give_up(&mut self, job: Job, attempt: Attempt, trace: &mut Trace) {
        if attempt.region.looks_like_code() && attempt.region.share_within(self.tried.iter()) < SAME_BARS {
            self.finish(job, attempt, None, trace);
        }
    }

    fn finish(&mut self, job: Job, attempt: Attempt, read: Option<Read>, trace: &mut Trace) {
        let Attempt { region, symptoms, .. } = attempt;
        //DEBUG
        if std::env::var_os("DBG").is_some() {
            eprintln!(
                "region {:.0},{:.0} {:.0}x{:.0} along {:.2},{:.2} grain {} pitch {:.1} edges {} like {:.2?} score {:.0} votes {} budget {} -> {:?} {:?}",
                region.centre.x,
                region.centre.y,
                region.length,
                region.height,
                region.along.x,
                region.along.y,
                region.grain,
                region.pitch,
                region.edges,
                (region.likeness, region.tallness),
                region.score,
                attempt.has_votes(),
                self.reader.deblurrer.budget,
                read.as_ref().map(|r| (&r.barcode.text, r.barcode.confidence)),
                attempt.log.reject
            );
        }
        let looks_like_code = attempt.has_votes() || (region.looks_like_code() && attempt.has_quiet_zones());
        trace.regions.extend(attempt.log.finish(read.as_ref().map(|read| &read.barcode.text[..])));
        if let Some(read) = read {
            let known = self.found.len();
            self.found.add(read);
            self.carve(job, &region, known);
        } else if looks_like_code
            && region.share_within(self.unread.iter().map(|unread| &unread.corners)) < 0.3
        {
            self.unread
                .push(Unread { corners: region.corners(), hint: diagnose(job.pyramid, &region, symptoms) });
        }
    }

    fn report(&mut self) -> Report {
        let mut unread = std::mem::take(&mut self.unread);
        let middle = |quad: &Quad| super::geometry::centre(quad);
        unread.retain(|unread| {
            let own = &unread.corners;
            !self.found.footprints().any(|read| {
                super::geometry::contains(read, middle(own)) || super::geometry::contains(own, middle(read))
            })
        });
        Report { barcodes: self.found.take(), unread }
    }
}

/// Whether its channels differ enough to show anything that grey does not.
fn is_colourful(colour: &RgbImage) -> bool {
    /// In grey levels: more than a colour cast and JPEG's errors.
    const DIFFERENT: u8 = 40;
    colour
        .pixels()
        .step_by(17)
        .any(|pixel| pixel[0].abs_diff(pixel[2]).max(pixel[0].abs_diff(pixel[1])) > DIFFERENT)
}
