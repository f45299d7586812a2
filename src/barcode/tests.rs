//! What only a feed or the window sees of the scanner: evidence across frames, hints and traces.

use image::GrayImage;

use super::*;
use crate::symbology::{Reject, Symbology};
use crate::synth::{Blur, Camera, Label, Pose, Scene};

const ISBN: &str = "9780306406157";

fn live() -> Scanner {
    Scanner::new(Options::default().effort(Effort::Live))
}

fn book(text: &str) -> Label {
    Label::new(Symbology::Ean13, text).unwrap()
}

/// A frame of a label held in an unsteady hand. The frame's number also seeds its noise.
fn held(label: &Label, module: f32, frame: u64) -> Scene {
    let sway = |speed: f32| (frame as f32 * speed).sin();
    let pose =
        Pose::at(320.0 + 3.0 * sway(0.7), 120.0 + 2.0 * sway(0.5)).module(module).angle(3.0 + sway(0.3));
    Scene::new(640, 240, frame).fill([120; 3]).place(label, pose)
}

/// The values of each frame of a feed.
fn feed(frames: &[GrayImage]) -> Vec<Vec<String>> {
    let (mut scanner, mut history) = (live(), FrameHistory::default());
    let reports =
        frames.iter().map(|frame| scanner.scan_frame(frame.into(), None, &mut history, &mut Trace::off()));
    reports.map(|report| report.barcodes.into_iter().map(|barcode| barcode.text).collect()).collect()
}

#[test]
fn a_code_that_no_single_frame_settles_is_read_from_several() {
    let camera = Camera::default().blur(Blur::Gaussian(1.9 * 2.5)).exposure(0.2).noise(10.0);
    let label = book(ISBN).height(30.0);
    let mut frames: Vec<_> = (0..20).map(|frame| held(&label, 2.5, frame).grey(&camera)).collect();
    frames.retain(|frame| live().scan(frame).barcodes.is_empty());
    let values = feed(&frames).concat();
    assert!(!values.is_empty() && values.iter().all(|value| value == ISBN), "{values:?}");
}

#[test]
fn a_close_fit_to_a_piece_of_a_code_does_not_keep_the_whole_from_being_read() {
    let camera = Camera::default().blur(Blur::Gaussian(1.9 * 2.5)).exposure(0.4).noise(6.0);
    let frames: Vec<_> =
        (0..16).map(|frame| held(&book(ISBN).height(30.0), 2.5, frame).grey(&camera)).collect();
    assert_eq!(feed(&frames).last().unwrap(), &[ISBN]);
}

#[test]
fn staying_in_view_does_not_make_a_wrong_check_digit_right() {
    let camera = Camera::webcam().blur(Blur::Gaussian(1.7 * 3.0));
    let frames: Vec<_> =
        (0..20).map(|frame| held(&book("9780306406151"), 3.0, frame).grey(&camera)).collect();
    assert_eq!(feed(&frames).concat(), [""; 0]);
}

#[test]
fn a_book_swapped_for_a_like_one_gives_only_the_two_values() {
    const OTHER: &str = "9780306406171";
    let camera = Camera::webcam().blur(Blur::Gaussian(1.2 * 3.0));
    let frame = |frame| held(&book(if frame < 8 { ISBN } else { OTHER }), 3.0, frame).grey(&camera);
    let mut values = feed(&(0..24).map(frame).collect::<Vec<_>>()).concat();
    values.dedup();
    assert_eq!(values, [ISBN, OTHER]);
}

#[test]
fn a_feed_spreads_the_search_for_a_smeared_label_over_its_frames() {
    const NUMBER: &str = "30234000517861";
    let label = Label::new(Symbology::Codabar, NUMBER).unwrap();
    let camera = Camera::webcam().blur(Blur::Motion { length: 3.4 * 2.5, angle: 0.0 });
    let frames: Vec<_> = (0..8).map(|frame| held(&label, 2.5, frame).grey(&camera)).collect();
    let values = feed(&frames).concat();
    assert!(!values.is_empty() && values.iter().all(|value| value == NUMBER), "{values:?}");
}

#[test]
fn a_feed_reads_a_smeared_book_whose_addon_has_run_into_it() {
    let label = book(ISBN).addon("52495").unwrap().addon_gap(7.0);
    let camera = Camera::webcam().blur(Blur::Motion { length: 4.0 * 3.0, angle: 0.0 });
    let frames: Vec<_> = (0..6).map(|frame| held(&label, 3.0, frame).grey(&camera)).collect();
    let values = feed(&frames).concat();
    assert!(!values.is_empty() && values.iter().all(|value| value == ISBN), "{values:?}");
}

#[test]
fn a_label_swapped_for_a_like_one_is_not_averaged_with_it() {
    const NUMBERS: [&str; 2] = ["31234034068070", "31234034068732"];
    let labels = NUMBERS.map(|number| Label::new(Symbology::Codabar, number).unwrap());
    let camera = Camera::webcam().blur(Blur::Gaussian(0.9 * 2.5));
    let frames: Vec<_> =
        (0..16).map(|frame| held(&labels[frame as usize / 12], 2.5, frame).grey(&camera)).collect();
    let values = feed(&frames);
    assert_eq!(
        (&values[11][..], &values[15][..]),
        (&[NUMBERS[0].to_owned()][..], &[NUMBERS[1].to_owned()][..])
    );
    assert!(values[12..].concat().iter().all(|value| value == NUMBERS[1]), "{values:?}");
}

/// An ITF on a white page, and the same with white paper over all that follows its first six digits.
fn itf_on_a_page(text: &str, is_covered: bool, frame: u64) -> GrayImage {
    let label = Label::new(Symbology::Itf, text).unwrap().bare();
    // The start and three pairs take 58 modules, and a fourth pair that begins like the stop 5 more.
    let label = if is_covered { label.scratch(63.0..200.0, -2.0..50.0) } else { label };
    Scene::new(640, 240, frame)
        .fill([240; 3])
        .place(&label, Pose::at(320.0, 120.0).module(3.0).angle(2.0))
        .grey(&Camera::webcam())
}

#[test]
fn an_itf_under_paper_of_its_own_tone_takes_its_length_from_the_labels_before_it() {
    const COVERED: &str = "47337110295846";
    // One picture cannot tell this from a label of six digits.
    assert_eq!(feed(&[itf_on_a_page(COVERED, true, 0)]), [["473371"]]);
    for before in [COVERED, "90517222386014"] {
        let frames = [itf_on_a_page(before, false, 0), itf_on_a_page(COVERED, true, 1)];
        assert_eq!(feed(&frames), [vec![before], vec![]]);
    }
}

#[test]
fn a_feed_reads_bars_that_show_only_in_colour() {
    let label = book(ISBN).colours([20, 150, 40], [225, 45, 45]);
    let (mut scanner, mut history) = (live(), FrameHistory::default());
    for frame in 0..2 {
        let colour = held(&label, 3.0, frame).colour(&Camera::webcam());
        let grey = GrayImage::from_pixel(colour.width(), colour.height(), image::Luma([100]));
        let report = scanner.scan_frame((&grey).into(), Some(&colour), &mut history, &mut Trace::off());
        assert_eq!(report.barcodes[0].text, ISBN);
    }
}

#[test]
fn an_unread_code_gets_the_hint_that_suits_its_fault() {
    let hints = |frames: &[GrayImage]| {
        let (mut scanner, mut history) = (live(), FrameHistory::default());
        let report = frames
            .iter()
            .map(|frame| scanner.scan_frame(frame.into(), None, &mut history, &mut Trace::off()))
            .last();
        report.unwrap().unread().map(|code| code.diagnosis.advice()).collect::<Vec<_>>()
    };
    // A wrong check digit keeps every picture unread, however good it is.
    let (label, webcam) = (book("9780306406151"), Camera::webcam());
    let blurred = webcam.blur(Blur::Gaussian(6.0));
    let swept = |x: f32| Scene::new(640, 240, 0).place(&label, Pose::at(x, 120.0).module(3.5)).grey(&blurred);
    let held = |module| held(&label, module, 0);
    for (frames, hint) in [
        (vec![held(3.5).grey(&blurred)], "Move back"),
        ([245.0, 270.0, 295.0, 320.0].map(swept).into(), "Hold still"),
        (vec![held(0.7).grey(&webcam)], "Come closer"),
        (vec![held(3.0).glare([340.0, 120.0], [25.0, 200.0], 2.0).grey(&webcam)], "Tilt away from the glare"),
        (
            vec![held(3.0).rectangle(370.0..520.0, 0.0..240.0, [190, 140, 120]).grey(&webcam)],
            "Uncover the barcode",
        ),
        (vec![held(3.0).grey(&webcam)], "Type the number of this misprinted code"),
    ] {
        assert_eq!(hints(&frames).first().map(String::as_str), Some(hint));
    }
    // Between the light in which a code is read and that in which it is not even located.
    let dim = |step: i32| webcam.exposure(0.01 * 0.85_f32.powi(step)).noise(4.0);
    let mut in_the_dark: Vec<_> =
        (0..30).flat_map(|step| hints(&[self::held(&book(ISBN), 2.0, 0).grey(&dim(step))])).collect();
    in_the_dark.dedup();
    assert_eq!(in_the_dark, ["Add more light"]);
}

#[test]
fn a_clear_wrong_check_digit_is_refused_with_that_reason() {
    let mut trace = Trace::on();
    let picture = held(&book("9780306406154"), 3.0, 0).grey(&Camera::webcam());
    assert_eq!(
        Scanner::default()
            .scan_frame((&picture).into(), None, &mut FrameHistory::still(), &mut trace)
            .barcodes,
        []
    );
    assert_eq!(trace.regions[0].outcome, Err(Reject::CheckDigit { found: '4', expected: '7' }));
}

#[test]
fn tracing_changes_no_result() {
    let picture = held(&book(ISBN), 3.0, 0).grey(&Camera::webcam().blur(Blur::Disc(6.0)));
    let mut trace = Trace::on();
    assert_eq!(
        live().scan_frame((&picture).into(), None, &mut FrameHistory::still(), &mut trace),
        live().scan(&picture)
    );
    assert_eq!(trace.regions[0].fit.as_ref().map(|fit| &fit.best[..]), Some(ISBN));
}
