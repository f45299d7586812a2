//! What follows when scanlines fail: bands of rows, the out-of-focus search, and earlier frames.

use super::scanline::Sighting;
use super::{Attempt, Job, Read, Reader, quiet, vote};
use crate::scan::deblur::{Brief, Finding, Kind};
use crate::scan::memory::{Memory, Track};
use crate::scan::outline::taper;
use crate::scan::sample::Line;
use crate::scan::straighten::Strip;
use crate::scan::trace::Trace;

/// The share of the usual margin that will do when scanlines read the same value, and how many must.
const SECONDED: (f32, usize) = (0.3, 2);

impl Reader {
    pub fn read_thoroughly(
        &mut self,
        job: Job,
        attempt: &mut Attempt,
        memory: &mut Memory,
        trace: &mut Trace,
    ) -> Option<Read> {
        let mut track = memory.recall(&mut attempt.region);
        attempt.taper = taper(job.pyramid, &attempt.region);
        let spare = self.deblurrer.budget.saturating_sub(job.plan.region_budget);
        let before = self.deblurrer.budget;
        self.deblurrer.budget -= spare;
        let read = self.retry(job, attempt, memory, track.as_mut(), trace);
        // The budget is there to stop fruitless work. A picture with many codes is worth more time.
        self.deblurrer.budget = if read.is_some() { before } else { self.deblurrer.budget + spare };
        if let Some(track) = track {
            attempt.symptoms.motion = track.motion;
            memory.keep(track);
        }
        read
    }

    fn retry(
        &mut self,
        job: Job,
        attempt: &mut Attempt,
        memory: &Memory,
        mut track: Option<&mut Track>,
        trace: &mut Trace,
    ) -> Option<Read> {
        let (widest, narrow) = job.plan.strips.split_first()?;
        // A feed's budget may not reach every strip, so each frame starts with another.
        let turn = track.as_ref().map_or(0, |track| track.frames);
        let mut best = None;
        let read = self.read_strip(job, attempt, *widest, track.as_deref_mut(), &mut best, trace);
        if read.is_none()
            && best.is_none()
            && !attempt.has_votes()
            && attempt.region.tallness < job.plan.persist_tallness
        {
            return None;
        }
        read.or_else(|| {
            trace.timed("scanlines", |_| self.read_lines(job, attempt, job.plan.later_lines, 0.0, memory))
        })
        .or_else(|| {
            let mut strips = narrow.iter().cycle().skip(turn % narrow.len()).take(narrow.len());
            strips.find_map(|&strip| self.read_strip(job, attempt, strip, None, &mut best, trace))
        })
        .or_else(|| {
            let mut tilts = job.plan.tilts.iter();
            trace.timed("scanlines", |_| {
                tilts.find_map(|&tilt| self.read_lines(job, attempt, job.plan.first_lines, tilt, memory))
            })
        })
        .or_else(|| {
            let (finding, line, inverted) = best?;
            self.accept_finding(job, attempt, &finding, line, inverted)
        })
    }

    /// Averages a strip, and reads it by its edges and then by the model. `best` keeps the best finding.
    fn read_strip(
        &mut self,
        job: Job,
        attempt: &mut Attempt,
        strip: Strip,
        track: Option<&mut Track>,
        best: &mut Option<(Finding, Line, bool)>,
        trace: &mut Trace,
    ) -> Option<Read> {
        let keep_rows = attempt.log.is_on();
        trace
            .timed("bands", |_| self.straightener.average(job.pyramid, &attempt.region, strip, keep_rows))
            .then_some(())?;
        if best.is_none() {
            attempt.log.band(|| self.straightener.rows_picture());
        }
        vote(&mut self.line_reader, &self.straightener.band, job, attempt, &mut self.sightings);
        if let Some(read) = self.accept_winner(job, attempt) {
            return Some(read);
        }
        let inverted = match attempt.ballot.leader() {
            Some(leader) => leader.sighting.inverted,
            None => self.deblurrer.seems_inverted(&mut self.straightener.band),
        };
        if inverted {
            self.straightener.band.invert();
        }
        let (finding, line) = trace.timed("out-of-focus search", |_| self.search(job, attempt, track))?;
        let read = self.accept_finding(job, attempt, &finding, line, inverted);
        if read.is_some() || best.as_ref().is_none_or(|best| finding.beats(&best.0)) {
            attempt.symptoms.fit = Some((finding.module() * line.step.length(), finding.blur()));
            attempt.log.band(|| self.straightener.rows_picture());
            attempt.log.fit(|| finding.view(line, job.rules));
            *best = Some((finding, line, inverted));
        }
        read
    }

    /// The best finding in the current band or, on a track, in the mean of its frames; and the line in this
    /// frame along which that finding's samples lie.
    fn search(&mut self, job: Job, attempt: &Attempt, track: Option<&mut Track>) -> Option<(Finding, Line)> {
        let band = &self.straightener.band;
        let hinted = attempt.ballot.leader().and_then(|leader| Kind::of(leader.sighting.value.symbology));
        let chosen =
            |kind: &Kind| kind.symbologies().iter().any(|&symbology| job.rules.formats.contains(symbology));
        let (mut kinds, mut count) = (Kind::CODES, 0);
        for kind in hinted.into_iter().chain(Kind::CODES.into_iter().filter(|&kind| Some(kind) != hinted)) {
            kinds[count] = kind;
            count += usize::from(chosen(&kind));
        }
        let plan = job.plan;
        let brief = Brief {
            rules: job.rules,
            kinds: &kinds[..count],
            spans: plan.spans,
            bends: plan.bends,
            fits: plan.fits,
            min_score: if hinted.is_some() { 0.0 } else { plan.min_score },
            taper: attempt.taper,
            anchor: None,
        };
        match track {
            Some(track) => track.read(&mut self.deblurrer, band, brief),
            None => Some((self.deblurrer.read(band, brief)?, band.line)),
        }
    }

    /// Accepts a finding on its margin, or on a smaller one if scanlines agree with it.
    fn accept_finding(
        &mut self,
        job: Job,
        attempt: &mut Attempt,
        finding: &Finding,
        line: Line,
        inverted: bool,
    ) -> Option<Read> {
        finding.outcome.as_ref().err().into_iter().for_each(|&reject| attempt.log.refuse(reject));
        let value = finding.plausible.clone().filter(|value| !quiet::is_half_of_ean13(value))?;
        let seconded = finding.strength() >= SECONDED.0 && attempt.ballot.support(&value) >= SECONDED.1;
        let ends = finding.ends().map(|end| line.at(end));
        let sighting =
            Sighting { value, ends, module: finding.module() * line.step.length(), clean: false, inverted };
        if attempt.ballot.against(&sighting, |other| other.clean_lines) > 1 {
            attempt.log.refuse(crate::symbology::Reject::Conflict);
            return None;
        }
        (finding.outcome.is_ok() || seconded).then(|| {
            let confidence = 1.0 - 0.3 / (0.5 + finding.strength());
            let mut read = self.accept(job, &attempt.region, sighting, confidence);
            read.barcode.repaired = finding.repaired();
            read
        })
    }
}
