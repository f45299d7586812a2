//! The tracker on made-up reports, at 30 frames a second.

use std::time::Duration;

use super::{Missed, Scan, Tracker};
use crate::barcode::{Barcode, Diagnosis, Report, Unread};
use crate::imaging::{Point, Quad};
use crate::symbology::Symbology;

const SIZE: (u32, u32) = (1280, 720);
/// In pixels, between neighbouring spines.
const SPACING: f32 = 100.0;

#[derive(Default)]
struct Feed {
    tracker: Tracker,
    frame: u64,
    scans: Vec<Scan>,
    missed: Vec<Missed>,
}

impl Feed {
    fn show(&mut self, frames: u32, barcodes: &[Barcode], unread: &[Quad]) -> &mut Self {
        let unread = unread
            .iter()
            .map(|&corners| Unread { corners, diagnosis: Diagnosis::Blurred { blur: 2.0, is_moving: false } })
            .collect();
        let report = Report { barcodes: barcodes.to_vec(), unread, ..Report::default() };
        for _ in 0..frames {
            let time = Duration::from_secs(self.frame) / 30;
            let settled = self.tracker.update(&report, self.frame, time, SIZE);
            self.scans.extend(settled.scans);
            self.missed.extend(settled.missed);
            self.frame += 1;
        }
        self
    }

    /// Shows a shelf with its first label at each of these positions in turn.
    fn walk(&mut self, shelf: &[&str], starts: impl Iterator<Item = i32>, look: impl Fn(usize, f32) -> Look) {
        for start in starts {
            let (mut read, mut unread) = (Vec::new(), Vec::new());
            for (index, text) in shelf.iter().enumerate() {
                let x = start as f32 + index as f32 * SPACING;
                let corners = spine(x, 400.0 + (index * 37 % 60) as f32);
                match look(index, x) {
                    _ if !(20.0..1260.0).contains(&x) => {}
                    Look::Read => read.insert(0, code(text, corners)),
                    Look::Unread => unread.push(corners),
                    Look::Unseen => {}
                }
            }
            self.show(1, &read, &unread);
        }
    }

    fn texts(&self) -> Vec<&str> {
        self.scans.iter().map(|scan| scan.barcode.text.as_str()).collect()
    }
}

enum Look {
    Read,
    Unread,
    Unseen,
}

fn flat(x: f32, y: f32) -> Quad {
    [(-100.0, -30.0), (100.0, -30.0), (100.0, 30.0), (-100.0, 30.0)]
        .map(|(dx, dy)| Point::new(x + dx, y + dy))
}

fn spine(x: f32, y: f32) -> Quad {
    flat(0.0, 0.0).map(|corner| corner.perpendicular() + Point::new(x, y))
}

fn code(text: &str, corners: Quad) -> Barcode {
    Barcode::new(Symbology::Code39, text.to_owned(), corners, [corners[0], corners[1]])
}

fn book(text: &str) -> Barcode {
    code(text, flat(640.0, 360.0))
}

const SHELF: [&str; 16] = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p"];

fn rightwards() -> impl DoubleEndedIterator<Item = i32> {
    (-1700..700).step_by(15).rev()
}

#[test]
fn a_lone_book_is_announced_on_its_second_frame_and_only_once() {
    let mut feed = Feed::default();
    feed.show(600, &[book("a")], &[]);
    assert_eq!(feed.texts(), ["a"]);
    assert_eq!((feed.scans[0].first_frame, feed.scans[0].frame), (0, 1));
}

#[test]
fn a_single_read_is_never_announced() {
    let mut feed = Feed::default();
    feed.show(1, &[book("a")], &[]).show(20, &[], &[]);
    assert!(feed.scans.is_empty() && feed.tracker.flush().scans.is_empty());
}

#[test]
fn a_book_is_announced_again_only_after_two_seconds_away() {
    for (frames_away, times) in [(57, 1), (60, 2)] {
        let mut feed = Feed::default();
        feed.show(10, &[book("a")], &[]).show(frames_away, &[], &[]);
        feed.show(10, &[code("a", flat(200.0, 100.0))], &[]);
        assert_eq!(feed.scans.len(), times);
    }
}

#[test]
fn a_pause_is_not_time_away() {
    let mut feed = Feed::default();
    feed.show(10, &[book("a")], &[]).frame += 900;
    assert_eq!(feed.show(10, &[book("a")], &[]).texts(), ["a"]);
}

#[test]
fn a_blurred_book_stays_one_track_between_its_reads() {
    let mut feed = Feed::default();
    for _ in 0..3 {
        feed.show(1, &[book("a")], &[]).show(90, &[], &[flat(645.0, 355.0)]);
    }
    assert_eq!(feed.texts(), ["a"]);
}

#[test]
fn clutter_behind_a_book_does_not_pass_for_the_book() {
    let mut feed = Feed::default();
    feed.show(10, &[book("a")], &[]).show(90, &[], &[spine(640.0, 360.0)]).show(10, &[book("a")], &[]);
    assert_eq!(feed.texts(), ["a", "a"]);
}

#[test]
fn clutter_does_not_delay_a_lone_book() {
    let mut feed = Feed::default();
    let clutter = [spine(100.0, 300.0)];
    feed.show(30, &[], &clutter).show(2, &[book("a")], &clutter);
    assert_eq!(feed.texts(), ["a"]);
}

#[test]
fn two_copies_in_view_are_two_scans_but_one_reported_twice_is_not() {
    let copy = code("a", flat(300.0, 360.0));
    assert_eq!(Feed::default().show(30, &[book("a"), copy], &[]).texts(), ["a", "a"]);
    assert_eq!(Feed::default().show(30, &[book("a"), book("a")], &[]).texts(), ["a"]);
}

#[test]
fn a_repaired_read_needs_four_frames() {
    let repaired = [Barcode { repaired: true, ..book("a") }];
    let mut feed = Feed::default();
    assert!(feed.show(3, &repaired, &[]).scans.is_empty());
    assert!(feed.show(1, &repaired, &[]).scans[0].barcode.repaired);
}

#[test]
fn a_recurring_misread_among_good_reads_is_never_announced() {
    let mut feed = Feed::default();
    feed.show(1, &[book("wrong")], &[]);
    for _ in 0..100 {
        feed.show(3, &[book("right")], &[]).show(1, &[book("wrong")], &[]);
    }
    assert_eq!(feed.texts(), ["right"]);
}

#[test]
fn a_book_swapped_for_another_is_announced_in_three_frames() {
    let mut feed = Feed::default();
    feed.show(30, &[book("a")], &[]).show(3, &[book("b")], &[]);
    assert_eq!(feed.texts(), ["a", "b"]);
    assert_eq!(feed.tracker.overlay().marks.len(), 1);
}

#[test]
fn a_visible_addon_is_waited_for_but_not_for_long() {
    let pending = [Barcode { addon_pending: true, ..book("a") }];
    let mut feed = Feed::default();
    feed.show(10, &pending, &[]).show(2, &[Barcode { addon: Some("52495".into()), ..book("a") }], &[]);
    assert_eq!(feed.scans[0].barcode.addon.as_deref(), Some("52495"));

    assert_eq!(Feed::default().show(25, &pending, &[]).scans[0].barcode.addon, None);
}

#[test]
fn one_glimpse_of_an_addon_costs_only_one_frame() {
    let mut feed = Feed::default();
    feed.show(1, &[Barcode { addon_pending: true, ..book("a") }], &[]).show(2, &[book("a")], &[]);
    assert_eq!(feed.texts(), ["a"]);
}

#[test]
fn addons_that_contradict_each_other_are_left_out() {
    let with = |addon: &str| [Barcode { addon: Some(addon.into()), ..book("a") }];
    let mut feed = Feed::default();
    feed.show(1, &with("52495"), &[]).show(1, &with("52995"), &[]).show(30, &[book("a")], &[]);
    assert_eq!(feed.scans[0].barcode.addon, None);
}

const COMIC: &str = "036000291452";
const MAGAZINE: &str = "9771144875007";
const ISBN: &str = "9780306406157";

/// An EAN-13 or UPC-A of about 2 pixels a module, with the add-on that was read, or `?` for bars that were not.
fn retail(text: &str, addon: &str, x: f32) -> [Barcode; 1] {
    let symbology = if text.len() == 12 { Symbology::UpcA } else { Symbology::Ean13 };
    let digits = (addon.len() > 1).then(|| addon.to_owned());
    [Barcode { symbology, addon: digits, addon_pending: addon == "?", ..code(text, flat(x, 360.0)) }]
}

impl Feed {
    /// Holds a code in the middle of the frame for so many frames with each add-on in turn.
    fn hold(&mut self, text: &str, addons: &[(u32, &str)]) -> &mut Self {
        addons.iter().fold(self, |feed, &(frames, addon)| feed.show(frames, &retail(text, addon, 640.0), &[]))
    }

    /// Each scan's add-on, after `late` if it completes an earlier scan.
    fn addons(&self) -> Vec<String> {
        let word = |scan: &Scan| if scan.is_late_addon { "late " } else { "" };
        let digits = |scan: &Scan| scan.barcode.addon.clone().unwrap_or("none".into());
        self.scans.iter().map(|scan| word(scan).to_owned() + &digits(scan)).collect()
    }
}

#[test]
fn issues_of_a_series_shown_in_turn_are_each_announced_once() {
    for (text, issues) in [(COMIC, ["00111", "00211", "00311"]), (MAGAZINE, ["01", "02", "03"])] {
        for frames_between in [0, 10, 40, 90] {
            let mut feed = Feed::default();
            for issue in issues {
                feed.hold(text, &[(4, "?"), (1, issue), (2, ""), (10, issue), (70, "?"), (5, issue)]);
                feed.show(frames_between, &[], &[]);
            }
            assert_eq!(feed.addons(), issues, "{frames_between} frames apart");
        }
    }
}

#[test]
fn an_issue_that_is_back_within_two_seconds_is_not_announced_again() {
    let turns = [(20, "01"), (20, "02"), (20, "01")];
    assert_eq!(Feed::default().hold(MAGAZINE, &turns).addons(), ["01", "02"]);
}

#[test]
fn two_issues_side_by_side_keep_their_own_addons() {
    let mut feed = Feed::default();
    for (left, right) in [("01", "02"), ("?", "02"), ("01", "?"), ("?", "?")].repeat(20) {
        feed.show(1, &[retail(MAGAZINE, right, 800.0), retail(MAGAZINE, left, 300.0)].concat(), &[]);
    }
    assert_eq!(feed.addons(), ["01", "02"]);
}

#[test]
fn a_misread_addon_is_no_new_issue_however_long_the_book_stays() {
    let mut feed = Feed::default();
    for _ in 0..20 {
        feed.hold(MAGAZINE, &[(6, "04"), (2, "00"), (40, "?"), (2, "00"), (100, "")]);
    }
    assert_eq!(feed.addons(), ["04"]);
}

#[test]
fn another_price_or_half_an_addon_is_no_new_book() {
    assert_eq!(Feed::default().hold(ISBN, &[(30, "52495"), (30, "52995")]).addons(), ["52495"]);
    assert_eq!(Feed::default().hold(COMIC, &[(30, "00111"), (30, "00"), (30, "00111")]).addons(), ["00111"]);
}

#[test]
fn an_addon_that_only_one_frame_read_is_left_out() {
    assert_eq!(Feed::default().hold(ISBN, &[(1, "52495"), (30, "?")]).addons(), ["none"]);
}

/// Slides a code in from the right edge, at so many pixels a frame.
fn slide_in(text: &str, speed: f32, addon_in: impl Fn(f32) -> &'static str) -> Feed {
    let mut feed = Feed::default();
    for frame in 0..120 {
        let pixels_after = 10.0 + speed * frame as f32;
        feed.show(1, &retail(text, addon_in(pixels_after), 1180.0 - pixels_after), &[]);
    }
    feed
}

#[test]
fn a_book_that_slides_in_waits_for_its_addon() {
    for (text, speed) in [(ISBN, 1.5), (ISBN, 9.0), (COMIC, 1.5), (COMIC, 4.0)] {
        let feed = slide_in(text, speed, |pixels| match pixels {
            ..60.0 => "",
            ..70.0 => "?",
            ..85.0 => "52",
            ..130.0 => "?",
            _ => "52495",
        });
        assert_eq!(feed.addons(), ["52495"], "{text} at {speed}");
    }
}

#[test]
fn a_book_with_no_addon_waits_only_until_that_can_be_seen() {
    assert_eq!(slide_in(ISBN, 8.0, |_| "").scans[0].frame, 9);
    assert_eq!(Feed::default().show(9, &retail(ISBN, "", 1170.0), &[]).scans[0].frame, 1);
}

#[test]
fn an_issue_number_is_waited_for_longer_than_a_price() {
    assert_eq!(Feed::default().hold(COMIC, &[(40, "?"), (2, "00111")]).addons(), ["00111"]);
    assert_eq!(Feed::default().hold(MAGAZINE, &[(40, ""), (2, "03")]).addons(), ["03"]);
    assert_eq!(Feed::default().hold(COMIC, &[(50, "?")]).addons(), ["none"]);
    assert_eq!(Feed::default().hold(COMIC, &[(2, "")]).addons(), ["none"]);
}

#[test]
fn an_addon_that_is_uncovered_later_completes_the_scan_unless_the_book_was_away() {
    let mut feed = Feed::default();
    feed.hold(COMIC, &[(90, ""), (90, "00111"), (30, "00211")]);
    assert_eq!(feed.addons(), ["none", "late 00111", "00211"]);

    let mut feed = Feed::default();
    feed.hold(COMIC, &[(30, "")]).show(30, &[], &[]).hold(COMIC, &[(30, "00111")]);
    assert_eq!(feed.addons(), ["none"]);
}

#[test]
fn the_end_of_a_clip_releases_a_waiting_scan() {
    let mut feed = Feed::default();
    assert!(feed.show(3, &[Barcode { addon_pending: true, ..book("a") }], &[]).scans.is_empty());
    assert_eq!(feed.tracker.flush().scans.len(), 1);
}

#[test]
fn a_shelf_comes_out_in_order_even_when_neighbours_are_read_first() {
    let mut feed = Feed::default();
    feed.walk(
        &SHELF,
        rightwards(),
        |index, x| if index % 3 == 0 && x > 300.0 { Look::Unread } else { Look::Read },
    );
    assert_eq!(feed.texts(), SHELF);
    assert!(feed.missed.is_empty());
}

#[test]
fn walking_the_other_way_gives_the_order_of_that_walk() {
    let mut feed = Feed::default();
    feed.walk(&SHELF, (-1000..1400).step_by(15), |index, x| {
        if index % 3 == 0 && x < 900.0 { Look::Unread } else { Look::Read }
    });
    assert!(feed.texts().iter().eq(SHELF.iter().rev()), "{:?}", feed.texts());
}

#[test]
fn a_gap_in_the_row_is_given_time_to_show_its_label() {
    let mut feed = Feed::default();
    feed.walk(
        &SHELF,
        rightwards(),
        |index, x| if index == 9 && x > 900.0 { Look::Unseen } else { Look::Read },
    );
    assert_eq!(feed.texts(), SHELF);
}

#[test]
fn copies_of_one_value_along_a_shelf_are_each_announced() {
    let mut shelf = SHELF;
    (shelf[0], shelf[1], shelf[14]) = ("copy", "copy", "copy");
    let mut feed = Feed::default();
    feed.walk(&shelf, rightwards(), |_, _| Look::Read);
    assert_eq!(feed.texts(), shelf);
}

#[test]
fn stepping_back_for_a_label_keeps_the_order() {
    let mut feed = Feed::default();
    feed.walk(
        &SHELF[..8],
        (200..700).step_by(15).rev(),
        |index, _| if index == 3 { Look::Unread } else { Look::Read },
    );
    feed.walk(&SHELF[..8], (200..500).step_by(15), |index, x| {
        if index == 3 && x < 700.0 { Look::Unread } else { Look::Read }
    });
    assert_eq!(feed.texts(), SHELF[..8]);
}

#[test]
fn text_that_was_once_taken_for_a_label_holds_up_no_scan() {
    let [b, c] = [1, 2].map(|level| code(SHELF[level], flat(600.0, 100.0 + level as f32 * 90.0)));
    let mut feed = Feed::default();
    feed.show(1, &[b.clone(), c.clone()], &[flat(600.0, 100.0)]).show(5, &[b, c], &[]);
    assert_eq!(feed.texts(), ["b", "c"]);
}

#[test]
fn a_stack_comes_out_from_the_top() {
    let label = |level: usize| flat(600.0 + (level * 37 % 60) as f32, 100.0 + level as f32 * 90.0);
    let [a, b, c] = [0, 1, 2].map(|level| code(SHELF[level], label(level)));
    let mut feed = Feed::default();
    feed.show(10, &[c.clone(), b.clone()], &[label(0)]).show(2, &[c, b, a], &[]);
    assert_eq!(feed.texts(), ["a", "b", "c"]);
}

#[test]
fn a_picture_of_two_shelves_is_read_shelf_by_shelf() {
    let place =
        |index: usize| spine(200.0 + (index % 8) as f32 * SPACING, if index < 8 { 150.0 } else { 550.0 });
    let barcodes = (0..16).rev().map(|index| code(SHELF[index], place(index))).collect();
    let scans =
        Tracker::scans_of_picture(&Report { barcodes, unread: Vec::new(), ..Report::default() }, SIZE);
    assert!(scans.iter().map(|scan| &scan.barcode.text).eq(&SHELF));
}

#[test]
fn a_label_that_is_never_read_stays_marked_until_the_user_goes_back() {
    let mut feed = Feed::default();
    feed.walk(&SHELF, rightwards(), |index, _| if index == 4 { Look::Unread } else { Look::Read });
    feed.show(300, &[], &[]);
    assert_eq!(feed.texts().concat(), "abcdfghijklmnop");
    assert_eq!(feed.missed.len(), 1);
    assert!(["d", "f"].contains(&feed.tracker.overlay().missed[0].beside.as_str()));

    feed.walk(&SHELF, rightwards().rev(), |_, _| Look::Read);
    assert!(feed.tracker.overlay().missed.is_empty());
}

#[test]
fn an_unread_code_is_outlined_and_then_gets_a_hint() {
    let mut feed = Feed::default();
    let overlay = feed.show(5, &[], &[flat(640.0, 360.0)]).tracker.overlay();
    assert_eq!((overlay.marks.len(), &overlay.marks[0].barcode, overlay.hint), (1, &None, None));
    assert_eq!(feed.show(15, &[], &[flat(640.0, 360.0)]).tracker.overlay().hint.unwrap(), "Move back");
    assert_eq!(feed.show(2, &[book("a")], &[]).tracker.overlay().hint, None);
}

#[test]
fn an_endless_feed_keeps_few_tracks() {
    let mut feed = Feed::default();
    let mut random = fastrand::Rng::with_seed(1);
    for frame in 0..5000 {
        let mut anywhere = || flat(random.f32() * 1280.0, random.f32() * 720.0);
        feed.show(1, &[code(&(frame / 3).to_string(), anywhere())], &[anywhere()]);
        assert!(feed.tracker.tracks.all.len() < 100);
    }
}

/// Shows a book at `place(frame)` in each of some frames, and returns how many pixels its box is then out
/// when it is drawn over another frame.
fn box_error(scanned: impl Iterator<Item = u64>, previewed: u64, place: impl Fn(f32) -> f32) -> f32 {
    let corners = |frame: u64| flat(place(frame as f32), 360.0);
    let mut feed = Feed::default();
    for frame in scanned {
        feed.frame = frame;
        feed.show(1, &[code("a", corners(frame))], &[]);
    }
    let mark = &feed.tracker.overlay().at(Duration::from_secs(previewed) / 30).marks[0];
    assert_eq!(mark.barcode.as_ref().unwrap().scanline[0], mark.corners[0]);
    (mark.corners[0] - corners(previewed)[0]).length()
}

#[test]
fn boxes_keep_up_with_a_preview_that_is_ahead_of_a_slow_worker() {
    let walk = |frame| 1100.0 - 15.0 * frame;
    assert!(box_error(0..30, 31, walk) < 1.0);
    assert!(box_error((0..=30).step_by(10), 49, walk) < 1.0);
}

#[test]
fn boxes_follow_a_walk_that_has_just_begun_or_ended() {
    assert!(box_error(0..=33, 36, |frame| 1100.0 - 25.0 * (frame - 30.0).max(0.0)) < 1.0);
    assert!(box_error(0..=33, 36, |frame| 1100.0 - 25.0 * frame.min(30.0)) < 1.0);
}

#[test]
fn boxes_wait_for_a_preview_that_is_behind() {
    assert!(box_error(0..30, 24, |frame| 1100.0 - frame * frame) < 1.0);
    assert!(box_error((0..30).step_by(4), 22, |frame| 1100.0 - 15.0 * frame) < 1.0);
}

#[test]
fn lettering_above_the_labels_is_no_missed_label() {
    let mut feed = Feed::default();
    for x in (-100..900).step_by(15).rev().map(|x| x as f32) {
        let labels = [0, 1, 2].map(|index| code(SHELF[index], spine(x + index as f32 * SPACING, 550.0)));
        feed.show(1, &labels, &[spine(x + SPACING, 150.0)]);
    }
    assert_eq!((feed.scans.len(), feed.missed.len()), (3, 0));
}

#[test]
fn a_book_that_lies_still_is_not_scanned_again_because_another_moves() {
    let moving = |step: u32| code("b", flat(100.0 + step as f32 * 20.0, 600.0));
    let mut feed = Feed::default();
    for step in 0..40 {
        let still = (!(3..=25).contains(&step)).then(|| code("a", flat(200.0, 100.0)));
        feed.show(1, &still.into_iter().chain([moving(step)]).collect::<Vec<_>>(), &[]);
    }
    assert_eq!(feed.scans.len(), 2);
}
