//! Printed ISBNs in a feed: when to look for them, and whether to announce one or to let the person choose.

use std::time::Duration;

use super::clock::FrameClock;
use super::overlay::Mark;
use super::{Overlay, Pose, Scan};
use crate::barcode::{Barcode, Report};
use crate::printed::{Page, PrintedIsbn, is_same_book};

/// In frame widths a second. A hand that holds a page still moves it more slowly.
const STEADY: f32 = 0.15;
/// How long the picture must have been steady with no barcode read. Blurred bars need that long, and they win.
const HEAD_START: Duration = Duration::from_millis(400);
/// Between two looks: while an ISBN waits to be confirmed, and otherwise.
const SOON: Duration = Duration::from_millis(100);
const LATER: Duration = Duration::from_millis(500);
/// The same once a scene that does not change has had so many looks with nothing to confirm.
const AT_REST: Duration = Duration::from_secs(8);
const STILL_LOOKS: u32 = 3;
/// The looks that confirm an ISBN, and those for which it waits for another edition on its page to be read too.
const CONFIRMING_LOOKS: u32 = 2;
const PATIENT_LOOKS: u32 = 5;
/// A book that returns after this long is announced again.
const AWAY: Duration = Duration::from_millis(2500);
/// A box outlasts one look that missed its line.
const BOX_LINGER: Duration = Duration::from_millis(1200);

/// What a look settled.
#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    Scan(Scan),
    /// The page lists several ISBNs, or seems to. These are the ones that were read.
    Choice(Vec<PrintedIsbn>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Waiting,
    Offered,
    Announced,
}

#[derive(Debug)]
struct Track {
    isbn: PrintedIsbn,
    /// Of the frame in which it was last read.
    pose: Pose,
    looks: u32,
    stage: Stage,
    first_frame: u64,
    last_read: Duration,
    /// Also by its bars, or as a line that could not be read.
    last_seen: Duration,
}

/// The printed ISBNs of one feed.
#[derive(Debug, Default)]
pub struct PrintTracker {
    clock: FrameClock,
    pose: Option<Pose>,
    /// When the picture last moved, or a barcode was read.
    disturbed: Duration,
    next_look: Duration,
    /// While the scene does not change: since when, and its looks in a row with nothing to confirm.
    still: Option<(Duration, u32)>,
    /// The pose of the frame that is being read.
    looking: Option<Pose>,
    tracks: Vec<Track>,
    /// The barcodes that were announced, each with when its book was last seen.
    bars: Vec<(Barcode, Duration)>,
    /// They stay when the page has gone, since the person needs a hand to choose with.
    choices: Vec<PrintedIsbn>,
}

impl PrintTracker {
    /// Says whether the coming frames show a scene that has not changed.
    pub fn set_still(&mut self, is_still: bool) {
        if !is_still && self.is_resting() {
            self.next_look = self.clock.now;
        }
        self.still = is_still.then(|| self.still.unwrap_or((self.clock.now, 0)));
    }

    /// Whether a still scene has been read well enough.
    fn is_resting(&self) -> bool {
        self.still.is_some_and(|(_, looks)| looks >= STILL_LOOKS)
    }

    fn is_due(&self) -> bool {
        let now = self.clock.now;
        self.looking.is_none() && now >= self.next_look && now - self.disturbed >= HEAD_START
    }

    /// Whether it waits for a new frame to look at. At rest, it takes those that come anyway.
    pub fn wants_frame(&self) -> bool {
        self.is_due() && !self.is_resting()
    }

    /// Whether the picture's motion matters. A barcode puts off every look, and then only a box has to be moved.
    pub fn wants_motion(&self, report: &Report) -> bool {
        report.barcodes.is_empty() || !self.tracks.is_empty() || self.is_looking()
    }

    /// Takes in the next frame, and says whether its print should be read. [`Self::take_in`] must then follow.
    pub fn follow(&mut self, pose: Pose, report: &Report, frame: (u64, Duration, (u32, u32))) -> bool {
        self.watch(pose, report, frame);
        let is_due = self.is_due();
        if is_due {
            self.looking = Some(pose);
        }
        is_due
    }

    /// Takes in a frame that is not worth a look, and whose motion was not measured.
    pub fn pass(&mut self, report: &Report, frame: (u64, Duration, (u32, u32))) {
        self.watch(self.pose.unwrap_or(Pose::first_of(0)), report, frame);
    }

    fn watch(&mut self, pose: Pose, report: &Report, (frame, time, size): (u64, Duration, (u32, u32))) {
        self.clock.advance(frame, time, size);
        let (now, middle) = (self.clock.now, self.clock.size * 0.5);
        let motion = self.pose.replace(pose).and_then(|before| pose.since(before));
        let farthest = STEADY * self.clock.size.x * (now - self.clock.before).as_secs_f32();
        let is_steady = motion.is_some_and(|it| (it.apply(middle) - middle).length() <= farthest);
        if !is_steady || !report.barcodes.is_empty() {
            self.disturbed = now;
        }
        for read in &report.barcodes {
            self.bars.iter_mut().filter(|it| it.0.text == read.text).for_each(|it| it.1 = now);
            let tracks = self.tracks.iter_mut().filter(|it| is_same_book(read, &it.isbn.barcode));
            tracks.for_each(|track| track.last_seen = now);
        }
        if let Some((since, looks)) = &mut self.still {
            // A scene with a barcode gets no look, and nor does a blank one, whose motion cannot be measured.
            if self.disturbed == now && now - *since >= HEAD_START {
                *looks = STILL_LOOKS;
            }
            // What was read in a still scene is there until the scene changes.
            for track in
                self.tracks.iter_mut().filter(|it| it.stage != Stage::Waiting && it.last_read >= *since)
            {
                track.last_seen = now;
                track.last_read = self.clock.before;
            }
        }
        if self.looking.is_none() {
            self.tracks.retain(|track| now - track.last_seen <= AWAY);
            self.bars.retain(|it| now - it.1 <= AWAY);
        }
    }

    pub fn is_looking(&self) -> bool {
        self.looking.is_some()
    }

    /// Takes in the page of the frame that was asked for.
    pub fn take_in(&mut self, page: &Page) -> Option<Finding> {
        let (pose, now) = (self.looking.take()?, self.clock.now);
        page.isbns.iter().for_each(|isbn| self.see(isbn, pose));
        if page.has_refused() {
            self.tracks.iter_mut().filter(|it| it.pose.shot == pose.shot).for_each(|it| it.last_seen = now);
        }
        let finding = self.settle(page, pose);
        let is_waiting = self.tracks.iter().any(|it| it.stage == Stage::Waiting && it.last_read == now);
        if let Some((_, looks)) = &mut self.still {
            *looks = if is_waiting { 0 } else { looks.saturating_add(1) };
        }
        let pause = if self.is_resting() { AT_REST } else { LATER };
        self.next_look = now + if is_waiting { SOON } else { pause };
        finding
    }

    /// One look is all the evidence that a still picture has. It may come again, with other settings.
    pub fn take_in_picture(&mut self, page: &Page) -> Option<Finding> {
        let pose = *self.pose.insert(Pose::first_of(0));
        self.tracks.retain(|track| page.isbns.iter().any(|it| it.barcode.text == track.isbn.barcode.text));
        page.isbns.iter().for_each(|isbn| self.see(isbn, pose));
        self.tracks.iter_mut().for_each(|track| track.looks = PATIENT_LOOKS);
        self.settle(page, pose)
    }

    fn see(&mut self, isbn: &PrintedIsbn, pose: Pose) {
        let now = self.clock.now;
        let earlier = self.tracks.extract_if(.., |it| it.isbn.barcode.text == isbn.barcode.text).next();
        let is_known = self.bars.iter().any(|it| is_same_book(&it.0, &isbn.barcode));
        let (looks, stage, first_frame) =
            earlier.map_or((0, Stage::Waiting, self.clock.frame), |it| (it.looks, it.stage, it.first_frame));
        let stage = if is_known { Stage::Announced } else { stage };
        let looks = looks.saturating_add(1);
        self.tracks.push(Track {
            isbn: isbn.clone(),
            pose,
            looks,
            stage,
            first_frame,
            last_read: now,
            last_seen: now,
        });
    }

    fn settle(&mut self, page: &Page, pose: Pose) -> Option<Finding> {
        let now = self.clock.now;
        let is_on_page =
            |it: &Track| it.last_read == now || (it.stage != Stage::Announced && it.pose.shot == pose.shot);
        let is_alone = self.tracks.iter().filter(|it| is_on_page(it)).count() == 1;
        let is_sure = is_alone && !page.has_unread_edition();
        let needed = if is_alone && !is_sure { PATIENT_LOOKS } else { CONFIRMING_LOOKS };
        let is_confirmed = |it: &Track| is_on_page(it) && it.stage != Stage::Announced && it.looks >= needed;
        let new = self.tracks.iter().position(|it| is_confirmed(it) && it.stage == Stage::Waiting)?;
        self.choices.clear();
        if is_sure {
            self.tracks[new].stage = Stage::Announced;
            return Some(Finding::Scan(
                self.scan(self.tracks[new].isbn.barcode.clone(), self.tracks[new].first_frame),
            ));
        }
        for track in self.tracks.iter_mut().filter(|it| is_confirmed(it)) {
            track.stage = Stage::Offered;
            self.choices.push(track.isbn.clone());
        }
        Some(Finding::Choice(self.choices.clone()))
    }

    /// The person's answer, or None for none of them. An ISBN that is not on offer changes nothing.
    pub fn choose(&mut self, isbn: Option<&str>) -> Option<Scan> {
        let Some(isbn) = isbn else {
            self.choices.clear();
            return None;
        };
        let chosen = self.choices.iter().find(|it| it.barcode.text == isbn)?.barcode.clone();
        self.choices.clear();
        self.tracks
            .iter_mut()
            .filter(|it| it.isbn.barcode.text == isbn)
            .for_each(|it| it.stage = Stage::Announced);
        Some(self.scan(chosen, self.clock.frame))
    }

    /// What is left of a barcode's scan. A book that has just been announced from its print gains only an add-on.
    pub fn reconcile(&mut self, scan: Scan) -> Option<Scan> {
        let mut announced = self.tracks.iter().filter(|it| it.stage == Stage::Announced);
        let has_bars = self.bars.iter().any(|it| it.0.text == scan.barcode.text);
        let printed = announced.find(|it| !has_bars && is_same_book(&scan.barcode, &it.isbn.barcode));
        if let Some(track) = printed {
            let has_news = scan.barcode.addon.is_some() && scan.barcode.text == track.isbn.barcode.text;
            return has_news.then_some(Scan { is_late_addon: true, ..scan });
        }
        self.choices.clear();
        self.bars.push((scan.barcode.clone(), self.clock.now));
        Some(scan)
    }

    fn scan(&self, barcode: Barcode, first_frame: u64) -> Scan {
        Scan {
            barcode,
            frame: self.clock.frame,
            time: self.clock.timestamp,
            first_frame,
            is_late_addon: false,
        }
    }

    /// Adds the confirmed lines where they stand in the latest frame, and the choices.
    pub fn draw(&self, overlay: &mut Overlay) {
        let is_shown =
            |it: &&Track| it.stage != Stage::Waiting && self.clock.now - it.last_read <= BOX_LINGER;
        let has_bars = |it: &Track| {
            overlay
                .marks
                .iter()
                .flat_map(|mark| &mark.barcode)
                .any(|bars| is_same_book(bars, &it.isbn.barcode))
        };
        let mark = |track: &Track| {
            let motion = self.pose?.since(track.pose)?;
            let corners = track.isbn.barcode.corners.map(|it| motion.apply(it));
            let barcode =
                Barcode { corners, scanline: [corners[3], corners[2]], ..track.isbn.barcode.clone() };
            Some(Mark { id: 0, corners, barcode: Some(barcode) })
        };
        let marks: Vec<Mark> =
            self.tracks.iter().filter(is_shown).filter(|it| !has_bars(it)).filter_map(mark).collect();
        overlay.marks.extend(marks);
        overlay.choices.clone_from(&self.choices);
        overlay.reads_print = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::imaging::{Point, Quad};
    use crate::symbology::Symbology;

    const HARDBACK: &str = "9780306406157";
    const PAPERBACK: &str = "9780804429573";

    fn code(symbology: Symbology, text: &str) -> Barcode {
        let corners: Quad =
            [[100.0, 100.0], [300.0, 100.0], [300.0, 120.0], [100.0, 120.0]].map(|[x, y]| Point::new(x, y));
        Barcode::new(symbology, text.into(), corners, [corners[3], corners[2]])
    }

    #[derive(Default)]
    struct Feed {
        tracker: PrintTracker,
        frame: u64,
        /// Each frame has another shot, as when a book is moved quickly.
        is_moving: bool,
        report: Report,
        looks: u32,
    }

    impl Feed {
        /// Plays tenths of a second of a page, and gives each scan's value, or each choice's joined by `or`.
        fn show(&mut self, isbns: &[&str], tenths: u64) -> Vec<String> {
            let mut page = Page::default();
            let printed =
                |text: &&str| PrintedIsbn { barcode: code(Symbology::Printed, text), note: String::new() };
            page.isbns = isbns.iter().map(printed).collect();
            let mut findings = Vec::new();
            for _ in 0..3 * tenths {
                self.frame += 1;
                let (pose, time) =
                    (Pose::first_of(self.frame * u64::from(self.is_moving)), self.frame * 100 / 3);
                if self.tracker.follow(
                    pose,
                    &self.report,
                    (self.frame, Duration::from_millis(time), (1280, 720)),
                ) {
                    self.looks += 1;
                    findings.extend(self.tracker.take_in(&page));
                }
            }
            let text = |finding| match finding {
                Finding::Scan(scan) => scan.barcode.text,
                Finding::Choice(all) => {
                    all.iter().map(|it| &*it.barcode.text).collect::<Vec<_>>().join(" or ")
                }
            };
            findings.into_iter().map(text).collect()
        }

        fn scan_bars(&mut self, bars: Barcode) -> Option<Scan> {
            self.tracker.reconcile(self.tracker.scan(bars, 0))
        }
    }

    #[test]
    fn a_steady_page_is_announced_once_and_again_after_it_has_been_away() {
        let mut feed = Feed::default();
        assert_eq!(feed.show(&[HARDBACK], 7), [HARDBACK]);
        assert_eq!(
            [feed.show(&[HARDBACK], 100), feed.show(&[], 10), feed.show(&[HARDBACK], 20)],
            [[""; 0]; 3]
        );
        assert_eq!(feed.show(&[PAPERBACK], 40), [PAPERBACK]);
        assert_eq!(feed.show(&[HARDBACK], 10), [HARDBACK]);
    }

    #[test]
    fn a_still_page_gets_few_looks_and_is_not_announced_again_when_it_moves() {
        let mut feed = Feed::default();
        feed.tracker.set_still(true);
        assert_eq!(feed.show(&[HARDBACK], 200), [HARDBACK]);
        assert!(feed.tracker.is_resting() && feed.looks <= 6, "{}", feed.looks);
        feed.tracker.set_still(false);
        assert_eq!(feed.show(&[HARDBACK], 20), [""; 0]);
    }

    #[test]
    fn a_still_scene_needs_new_frames_only_for_its_looks() {
        let mut feed = Feed::default();
        feed.tracker.set_still(true);
        let pose = Pose::first_of(0);
        let mut new_frames = Vec::new();
        for frame in 0..100 {
            let moment = (frame, Duration::from_millis(50 * frame), (640, 480));
            if !feed.tracker.wants_frame() {
                feed.tracker.pass(&feed.report, moment);
            } else if feed.tracker.follow(pose, &feed.report, moment) {
                feed.tracker.take_in(&Page::default());
                new_frames.push(frame);
            } else {
                panic!("frame {frame} was asked for in vain");
            }
        }
        // Each is the frame after a wait: of 400 ms for bars, and then of 500 ms.
        assert_eq!(new_frames, [9, 20, 31]);
    }

    #[test]
    fn a_page_that_ends_a_rest_is_read_as_soon_as_ever() {
        let mut feed = Feed::default();
        feed.tracker.set_still(true);
        feed.show(&[], 30);
        feed.tracker.set_still(false);
        assert_eq!(feed.show(&[HARDBACK], 7), [HARDBACK]);
    }

    #[test]
    fn no_print_is_read_while_the_picture_moves_or_a_barcode_is_read() {
        let mut feed = Feed { is_moving: true, ..Feed::default() };
        feed.show(&[HARDBACK], 30);
        feed.is_moving = false;
        feed.report.barcodes.push(code(Symbology::Code39, "B100200"));
        feed.show(&[HARDBACK], 30);
        assert_eq!(feed.looks, 0);
    }

    #[test]
    fn one_look_announces_nothing() {
        let mut feed = Feed::default();
        assert_eq!([feed.show(&[HARDBACK], 5), feed.show(&[], 30)], [[""; 0]; 2]);
        assert!(feed.looks > 2);
    }

    #[test]
    fn of_several_isbns_only_the_chosen_one_is_announced_also_after_the_page_has_gone() {
        let mut feed = Feed::default();
        assert_eq!(feed.show(&[HARDBACK, PAPERBACK], 30), [format!("{HARDBACK} or {PAPERBACK}")]);
        assert_eq!([feed.show(&[PAPERBACK], 60), feed.show(&[], 60)], [[""; 0]; 2]);
        assert_eq!(feed.tracker.choose(Some("9791090636071")), None);
        assert_eq!(feed.tracker.choose(Some(PAPERBACK)).unwrap().barcode.text, PAPERBACK);
        assert_eq!(feed.tracker.choose(Some(PAPERBACK)), None);
    }

    #[test]
    fn a_book_counts_once_whether_its_bars_or_its_print_are_read_first() {
        let mut feed = Feed::default();
        assert!(feed.scan_bars(code(Symbology::Ean13, HARDBACK)).is_some());
        assert_eq!(feed.show(&[HARDBACK], 60), [""; 0]);

        assert_eq!(feed.show(&[PAPERBACK], 40), [PAPERBACK]);
        assert_eq!(feed.scan_bars(code(Symbology::Ean13, PAPERBACK)), None);
        assert_eq!(feed.scan_bars(code(Symbology::UpcA, "036000291452")), None);
        let priced = Barcode { addon: Some("52495".into()), ..code(Symbology::Ean13, PAPERBACK) };
        assert!(feed.scan_bars(priced).unwrap().is_late_addon);
        assert!(!feed.scan_bars(code(Symbology::Code39, "B100200")).unwrap().is_late_addon);
    }
}
