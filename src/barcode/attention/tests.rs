//! Which search each frame of a feed gets.

use image::GrayImage;

use super::Search;
use crate::barcode::{Effort, FrameHistory, Options, Scanner, Trace};
use crate::symbology::Symbology;
use crate::synth::{Camera, Label, Pose, Scene};

const BOOKS: [&str; 2] = ["9780306406157", "9781861972712"];

/// Each label with the place of its middle. The frame's number seeds its noise.
fn desk(frame: usize, labels: &[(&Label, [f32; 2])]) -> GrayImage {
    let place =
        |scene: Scene, &(label, [x, y]): &(&Label, [f32; 2])| scene.place(label, Pose::at(x, y).module(2.5));
    let scene = Scene::new(640, 360, frame as u64).rectangle(20.0..90.0, 30.0..300.0, [60; 3]);
    labels.iter().fold(scene, place).grey(&Camera::webcam().noise(4.0))
}

fn book(text: &str) -> Label {
    Label::new(Symbology::Ean13, text).unwrap()
}

/// Each frame's search, and how many codes it gave.
fn run(frames: impl Iterator<Item = GrayImage>) -> (Vec<Search>, Vec<usize>) {
    let (mut scanner, mut history) =
        (Scanner::new(Options::default().effort(Effort::Live)), FrameHistory::default());
    let read = |frame: GrayImage| {
        let report = scanner.scan_frame((&frame).into(), None, &mut history, &mut Trace::off());
        (history.attention.search, report.barcodes.len())
    };
    frames.map(read).unzip()
}

fn count(searches: &[Search], wanted: Search) -> usize {
    searches.iter().filter(|&&search| search == wanted).count()
}

#[test]
fn a_still_desk_is_seldom_searched_and_a_book_is_read_in_the_frame_that_it_enters() {
    let label = book(BOOKS[0]);
    let (searches, codes) = run((0..41).map(|frame| desk(frame, &[(&label, [300.0, 200.0])][..frame / 40])));
    assert!(count(&searches, Search::None) >= 35, "{searches:?}");
    assert_eq!(count(&searches, Search::Thorough), 1);
    assert_eq!(codes[39..], [0, 1]);
}

#[test]
fn a_book_that_lies_still_stays_read_and_does_not_hide_the_next() {
    let labels = BOOKS.map(book);
    let both = [(&labels[0], [260.0, 90.0]), (&labels[1], [400.0, 270.0])];
    for enters in [4, 5, 6, 12] {
        let (searches, codes) = run((0..=enters).map(|frame| desk(frame, &both[..1 + frame / enters])));
        assert_eq!(codes, [vec![1; enters], vec![2]].concat());
        assert_eq!(searches.contains(&Search::None), enters == 12);
    }
}

#[test]
fn a_book_in_the_hand_is_followed_and_a_second_is_at_most_two_frames_late() {
    let labels = BOOKS.map(book);
    for enters in 9..12 {
        let shown =
            |frame: usize| [(&labels[0], [260.0 + 3.0 * frame as f32, 90.0]), (&labels[1], [400.0, 270.0])];
        let (searches, codes) =
            run((0..enters + 3).map(|frame| desk(frame, &shown(frame)[..1 + frame / enters])));
        assert!(count(&searches, Search::Follow) >= 4, "{searches:?}");
        assert!(!codes.contains(&0) && codes.ends_with(&[2]), "{codes:?}");
    }
}

#[test]
fn a_code_that_cannot_be_read_gets_a_few_thorough_searches_and_no_value() {
    let misprint = book("9780306406151");
    let (searches, codes) =
        run((0..25).map(|frame| desk(frame, &[(&misprint, [300.0 + (frame % 3) as f32, 200.0])])));
    assert!((2..=5).contains(&count(&searches[..8], Search::Thorough)), "{searches:?}");
    assert_eq!(count(&searches[8..], Search::Thorough), 0);
    assert_eq!(codes, [0; 25]);
}

#[test]
fn a_code_that_passes_quickly_gets_no_thorough_search() {
    let misprint = book("9780306406151");
    let (searches, _) =
        run((0..4).map(|frame| desk(frame, &[(&misprint, [280.0 + 65.0 * frame as f32, 200.0])])));
    assert_eq!(searches, [Search::Usual; 4]);
}
