//! Walks along make-believe shelves, whose labels are plain values.

use image::{GrayImage, Luma};

use super::pose::Similarity;
use super::*;
use crate::spine::Refusal;

const SIZE: (u32, u32) = (1280, 720);
const PITCH: f32 = 100.0;
const SHELF_HEIGHT: f32 = 500.0;
/// A letter is a book. `?` is one that cannot be read, and `#` is something that is now and then taken for one.
const SHELF: &str = "abcddddefghhijklmnopqqqrstuvwxyz";

struct Walk {
    shelves: Vec<Vec<char>>,
    tracker: SpineTracker<Vec<char>>,
    /// The frame's top left corner, on the shelves.
    camera: Point,
    shot: u64,
    /// The share of the motion that is not measured.
    slip: f32,
    frame: u64,
    scans: Vec<SpineScan>,
    reads: usize,
    conditions: Conditions,
    rng: fastrand::Rng,
}

struct View<'a> {
    labels: Vec<(Located, char)>,
    reads: &'a mut usize,
}

impl LabelReader for View<'_> {
    type Evidence = Vec<char>;

    fn locate(&mut self) -> Vec<Located> {
        self.labels.iter().map(|label| label.0).collect()
    }

    fn read(&mut self, index: usize, _: bool) -> Vec<char> {
        *self.reads += 1;
        let (located, letter) = self.labels[index];
        vec![if located.is_cut || letter == '#' { '?' } else { letter }]
    }

    fn portray(&mut self, _: usize, _: Option<&Portrait>) -> Option<Portrait> {
        None
    }

    fn add(sum: &mut Vec<char>, view: Vec<char>) {
        sum.extend(view);
    }

    fn decide(&self, letters: &Vec<char>, corners: Quad) -> SpineLabel {
        let text = letters.iter().rfind(|&&letter| letter != '?').map(char::to_string);
        let unread = SpineLabel::unread(corners, Refusal::Illegible);
        if text.is_none() {
            unread
        } else {
            SpineLabel { call_number: text.clone(), text, refusal: None, ..unread }
        }
    }
}

impl Walk {
    fn new(shelves: &[&str], x: f32) -> Self {
        let shelves = shelves.iter().map(|shelf| shelf.chars().collect()).collect();
        let (tracker, camera, rng) =
            (SpineTracker::default(), Point::new(x, 0.0), fastrand::Rng::with_seed(1));
        Self {
            shelves,
            tracker,
            camera,
            shot: 0,
            slip: 0.0,
            frame: 0,
            scans: Vec::new(),
            reads: 0,
            conditions: Conditions { speed: 300.0, smear: 0.0, light: 200.0 },
            rng,
        }
    }

    /// Moves the camera there in so many seconds, with a shaking hand. The locator misses one label in ten.
    fn go(&mut self, x: f32, y: f32, seconds: f32) -> &mut Self {
        let (from, frames) = (self.camera, (30.0 * seconds) as u32);
        for step in 1..=frames {
            self.frame += 1;
            let time = Duration::from_secs_f32(self.frame as f32 / 30.0);
            self.camera = from.lerp(Point::new(x, y), step as f32 / frames as f32);
            let shake = Point::new((0.9 * self.frame as f32).sin(), (0.7 * self.frame as f32).cos()) * 15.0;
            let origin = (self.camera + shake) * -1.0;
            let pose = Pose { shot: self.shot, map: Similarity::shift(origin * (1.0 - self.slip)) };
            if self.tracker.is_due(pose, time) {
                let mut labels = self.in_view(origin);
                labels.retain(|label| self.rng.u8(..10) > if label.1 == '#' { 7 } else { 0 });
                let mut view = View { labels, reads: &mut self.reads };
                self.scans.extend(self.tracker.update(
                    &mut view,
                    pose,
                    (self.frame, time, SIZE),
                    self.conditions,
                ));
            }
        }
        self
    }

    fn in_view(&self, origin: Point) -> Vec<(Located, char)> {
        let mut labels = Vec::new();
        for (shelf, letters) in self.shelves.iter().enumerate() {
            for (place, &letter) in letters.iter().enumerate() {
                let Point { x, y } =
                    origin + Point::new(PITCH * place as f32, 100.0 + SHELF_HEIGHT * shelf as f32);
                let (left, right) = (x.max(0.0), (x + 70.0).min(1280.0));
                if letter != ' ' && right - left > 20.0 && (0.0..640.0).contains(&y) {
                    let corners = [(left, y), (right, y), (right, y + 80.0), (left, y + 80.0)];
                    let corners = corners.map(|(x, y)| Point::new(x, y));
                    let [above, below] = [-330.0, 20.0].map(|y| Point::new(0.0, y));
                    let outline =
                        [corners[0] + above, corners[1] + above, corners[2] + below, corners[3] + below];
                    labels.push((
                        Located { corners, outline, is_cut: right - left < 69.0, shelf, cap: 14.0 },
                        letter,
                    ));
                }
            }
        }
        labels
    }

    /// What has been announced so far.
    fn said(&self) -> String {
        self.scans.iter().filter(|scan| !scan.is_review).map(|scan| scan.value().unwrap_or("?")).collect()
    }

    fn reviews(&self) -> Vec<String> {
        let rows = self.scans.chunk_by(|a, b| a.row == b.row).filter(|row| row[0].is_review);
        rows.map(|row| row.iter().map(|scan| scan.value().unwrap_or("?")).collect()).collect()
    }

    fn finish(&mut self) -> String {
        self.scans.extend(self.tracker.flush());
        self.said()
    }
}

#[test]
fn each_label_is_announced_once_and_in_order_at_any_pace() {
    for (seconds, seed) in [2.5, 8.0, 40.0].into_iter().cycle().zip(0..30) {
        let mut walk = Walk { rng: fastrand::Rng::with_seed(seed), ..Walk::new(&[SHELF], -600.0) };
        walk.go(2600.0, 0.0, seconds);
        assert!(
            walk.said().starts_with("abcddddefghhijklmnop"),
            "it does not wait for the end: {}",
            walk.said()
        );
        assert_eq!(walk.finish(), SHELF, "in {seconds} s, with seed {seed}");
        assert_eq!(walk.reviews(), [""; 0]);
    }
}

#[test]
fn a_label_is_read_a_few_times_and_not_in_every_frame() {
    let mut walk = Walk::new(&[SHELF], -600.0);
    walk.go(2600.0, 0.0, 8.0).finish();
    assert!((2 * SHELF.len()..5 * SHELF.len()).contains(&walk.reads), "{}", walk.reads);
}

#[test]
fn a_walk_to_the_left_with_a_pause_gives_shelf_order_too() {
    let mut walk = Walk::new(&[SHELF], 2400.0);
    walk.go(2400.0, 0.0, 3.0)
        .go(1000.0, 0.0, 4.0)
        .go(1000.0, 0.0, 3.0)
        .go(1400.0, 0.0, 1.0)
        .go(-500.0, 0.0, 4.0);
    walk.go(-500.0, 0.0, 2.5);
    assert_eq!(walk.said(), SHELF);
}

#[test]
fn pausing_and_turning_back_announce_nothing_twice_although_the_motion_drifts() {
    let mut walk = Walk { slip: 0.04, ..Walk::new(&[SHELF], -300.0) };
    walk.go(900.0, 0.0, 3.0)
        .go(900.0, 0.0, 8.0)
        .go(1900.0, 0.0, 3.0)
        .go(-300.0, 0.0, 5.0)
        .go(2400.0, 0.0, 7.0);
    assert_eq!((walk.finish(), walk.reviews()), (SHELF.into(), Vec::new()));
}

#[test]
fn a_shelf_is_known_again_after_the_motion_was_lost() {
    let mut walk = Walk::new(&[SHELF], -300.0);
    walk.go(1100.0, 0.0, 4.0);
    (walk.shot, walk.camera.x) = (1, 200.0);
    assert_eq!(walk.go(2400.0, 0.0, 6.0).finish(), SHELF);
    assert!(walk.scans.is_sorted_by_key(|scan| (scan.row, scan.position)) && walk.scans[31].row == 0);
}

#[test]
fn after_a_break_no_copy_is_counted_twice_and_the_book_to_go_back_to_is_named() {
    const COPIES: &str = "abcdefghijkkklmnopqrstuvwxyz";
    // The frame ends behind the second copy, or the third. Afterwards it starts at the first.
    for (before, after, seed) in (0..40).map(|seed| ([-80.0, 20.0][seed % 2], 970.0, seed as u64)) {
        let mut walk = Walk { rng: fastrand::Rng::with_seed(seed), ..Walk::new(&[COPIES], -600.0) };
        walk.go(before, 0.0, 3.0).go(before, 0.0, 1.0);
        walk.frame += 300;
        walk.shot += 1;
        walk.camera.x = after;
        walk.go(after, 0.0, 1.0);
        assert_eq!(
            walk.tracker.setback().unwrap().to_string(),
            "There was a break. Go back to j, and walk on from there."
        );
        assert_eq!(
            walk.go(after, 0.0, 1.0).go(500.0, 0.0, 2.0).go(2400.0, 0.0, 6.0).finish(),
            COPIES,
            "seed {seed}"
        );
        assert!(
            walk.tracker.setback().is_none() && walk.scans.is_sorted_by_key(|scan| (scan.row, scan.position))
        );
    }
}

#[test]
fn the_upper_shelf_comes_first_whether_both_are_in_view_or_one_after_the_other() {
    let (upper, lower) = (&SHELF[..16], &SHELF[16..]);
    let mut walk = Walk::new(&[upper, lower], -600.0);
    assert_eq!(walk.go(900.0, 0.0, 5.0).finish(), SHELF);
    assert!(
        walk.scans.iter().map(|scan| scan.row).eq([0; 16].into_iter().chain([1; 16])),
        "they are two rows"
    );
    let mut walk = Walk::new(&[upper, lower], -600.0);
    walk.camera.y = -300.0;
    assert_eq!(walk.go(700.0, -300.0, 4.0).go(700.0, 300.0, 1.0).go(-500.0, 300.0, 4.0).finish(), SHELF);
    assert_eq!((walk.scans[15].row, walk.scans[16].row), (0, 1));
}

#[test]
fn an_unread_label_keeps_its_place_and_is_corrected_when_it_is_read() {
    let mut walk = Walk::new(&["abc?e#fghijklmnopqrs"], -300.0);
    walk.go(1000.0, 0.0, 4.0);
    walk.shelves[0][3] = 'd';
    assert_eq!(
        walk.go(1000.0, 0.0, 2.0).go(-300.0, 0.0, 3.0).go(-300.0, 0.0, 3.0).finish(),
        "abc?efghijklmnopqrsd"
    );
    let (first, again) = (&walk.scans[3], &walk.scans[19]);
    assert!(again.is_again && (again.row, again.position) == (first.row, first.position));
}

#[test]
fn a_camera_at_rest_announces_what_it_sees_and_follows_books_that_are_moved() {
    let mut walk = Walk::new(&["abdce"], -400.0);
    assert_eq!(walk.go(-400.0, 0.0, 3.0).said(), "abdce");
    walk.shelves[0] = "abcde".chars().collect();
    assert_eq!(walk.go(-400.0, 0.0, 10.0).finish(), "abdce");
    let row = &walk.tracker.view(0).unwrap().0.rows[0];
    assert_eq!(row.iter().filter_map(|label| label.value.clone()).collect::<String>(), "abcde");
    assert_eq!(walk.reviews(), ["abcde"]);
}

#[test]
fn a_row_is_stored_again_when_a_book_has_gone_from_it() {
    for is_motion_lost in [false, true] {
        let mut walk = Walk::new(&["abcdefghijklmnopqrst"], -600.0);
        walk.go(1400.0, 0.0, 6.0);
        walk.shelves[0][8] = ' ';
        walk.shot += u64::from(is_motion_lost);
        assert_eq!(walk.go(-600.0, 0.0, 8.0).finish(), "abcdefghijklmnopqrst");
        assert_eq!(walk.reviews(), ["abcdefghjklmnopqrst"]);
    }
}

#[test]
fn a_row_in_which_nothing_is_read_is_still_counted() {
    assert_eq!(Walk::new(&["????????????????"], -600.0).go(1000.0, 0.0, 5.0).finish(), "????????????????");
}

#[test]
fn a_walk_that_is_too_fast_or_too_dark_says_so_while_those_books_are_in_view() {
    let advice = |smear: f32, light: f32| {
        let mut walk = Walk::new(&["abcdefghijklmn???????????????opqrstuvwxyzabcdefghijkl"], -300.0);
        walk.conditions = Conditions { speed: 600.0, smear, light };
        assert_eq!(walk.go(100.0, 0.0, 2.0).tracker.setback(), None);
        let advice = walk.go(1300.0, 0.0, 2.0).tracker.setback().map(ToString::to_string);
        assert_eq!(walk.go(3000.0, 0.0, 3.0).go(3500.0, 0.0, 5.0).tracker.setback(), None);
        advice
    };
    assert_eq!(advice(15.0, 200.0).unwrap(), "Too fast to read. Go back to n, and walk more slowly.");
    assert_eq!(advice(0.0, 50.0).unwrap(), "Too dark to read. Add light, and go back to n.");
    assert_eq!(advice(0.0, 200.0), None, "worn labels are not the walker's fault");
}

/// A view of spines 48 pixels wide, each with a label. `shade` gives the grey of a spine from its number.
fn spines(left: f32, zoom: f32, shade: impl Fn(i64) -> u8) -> GrayImage {
    GrayImage::from_fn(640, 360, |x, y| {
        let (x, y) = (left + 320.0 + (x as f32 - 319.5) / zoom, 180.0 + (y as f32 - 179.5) / zoom);
        let across = x.rem_euclid(48.0);
        let is_label = (10.0..38.0).contains(&across) && (220.0..280.0).contains(&y);
        Luma([if across < 5.0 {
            10
        } else if is_label {
            235
        } else {
            shade((x / 48.0).floor() as i64)
        }])
    })
}

fn varied(number: i64) -> u8 {
    fastrand::Rng::with_seed(number as u64).u8(30..200)
}

fn follow(odometer: &mut Odometer, frames: impl Iterator<Item = GrayImage>) -> Vec<Option<Pose>> {
    frames.zip(0..).map(|(frame, index)| odometer.follow(&frame, Duration::from_millis(33 * index))).collect()
}

#[test]
fn the_odometer_follows_a_row_of_copies_at_more_than_half_a_book_a_frame() {
    let lefts: Vec<_> = (0..16).map(|frame| 1.3 * (frame * frame) as f32).collect();
    let poses =
        follow(&mut Odometer::new(Duration::ZERO), lefts.iter().map(|&left| spines(left, 1.0, |_| 90)));
    let moved = poses[15].unwrap().since(poses[0].unwrap()).unwrap().apply(Point::new(320.0, 250.0));
    assert!((moved - Point::new(320.0 - lefts[15], 250.0)).length() < 8.0, "{moved:?}");
}

#[test]
fn the_odometer_follows_a_step_closer() {
    let frames = (0..11).map(|frame| spines(0.0, 1.0 + 0.02 * frame as f32, varied));
    let poses = follow(&mut Odometer::new(Duration::ZERO), frames);
    let moved = poses[10].unwrap().since(poses[0].unwrap()).unwrap().apply(Point::new(520.0, 230.0));
    assert!((moved - Point::new(560.0, 240.0)).length() < 6.0, "{moved:?}");
}

#[test]
fn the_odometer_bridges_a_spoilt_frame_and_gives_up_after_more() {
    let frame = |left: Option<f32>| left.map_or(GrayImage::new(640, 360), |left| spines(left, 1.0, varied));
    let frames = [Some(0.0), None, Some(14.0), None, None, None, None].into_iter().map(frame);
    let poses = follow(&mut Odometer::new(Duration::from_millis(120)), frames);
    let shots: Vec<_> = poses.iter().map(|pose| pose.map(|pose| pose.shot)).collect();
    assert_eq!(shots, [Some(0), None, Some(0), None, None, None, Some(1)]);
    for (width, height) in [(0, 0), (1, 1), (3000, 2), (2, 3000), (17, 17)] {
        let poses = follow(&mut Odometer::new(Duration::ZERO), (0..2).map(|_| GrayImage::new(width, height)));
        assert_eq!(poses[1].map(|pose| pose.shot), Some(1));
    }
}
