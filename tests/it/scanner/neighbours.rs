//! Labels beside, above and over one another, on generated takes.

use std::time::Duration;

use barlens::Feed;
use barlens::internals::synth::cases::{Case, Mix};
use barlens::internals::synth::plain::{Company, Take};

use super::*;

fn texts(effort: Effort, picture: &GrayImage) -> Vec<String> {
    let report = Scanner::new(Options::default().effort(effort)).scan(picture);
    report.barcodes.into_iter().map(|barcode| barcode.text).collect()
}

/// Two labels on one paper, with their bars so many modules apart.
fn pair([left, right]: [&Label; 2], gap: f32, blur: f32) -> GrayImage {
    const MODULE: f32 = 2.4;
    let (left, right) = (left.clone().quiet(11.0, gap), right.clone().quiet(gap - 1.0, 11.0));
    let apart = 0.5 * (left.size()[0] + right.size()[0]) - (gap - 1.0);
    let at = |modules: f32| Pose::at(400.0 + MODULE * modules, 100.0).module(MODULE);
    let scene = Scene::new(800, 200, 1).fill([110; 3]).place(&left, at(-0.5 * apart));
    // The second paper ends a module from the first bars.
    scene.place(&right, at(0.5 * apart)).grey(&Camera::webcam().blur(Blur::Gaussian(blur)))
}

#[test]
fn centred_text_shows_that_two_itfs_side_by_side_are_whole() {
    let values = ["40123456789012", "9081726354"];
    let labels = values.map(|text| Label::new(Itf, text).unwrap());
    for gap in [8.0, 10.0, 14.0] {
        assert_eq!(texts(Effort::Live, &pair(labels.each_ref(), gap, 0.6)), values, "{gap}");
    }
}

#[test]
fn without_text_two_itfs_may_be_one_with_a_bar_scratched_off() {
    let labels = ["40123456", "90817263"].map(|text| Label::new(Itf, text).unwrap().bare());
    assert_eq!(texts(Effort::Max, &pair(labels.each_ref(), 9.0, 0.6)), [""; 0]);
}

#[test]
fn two_blurred_codes_in_one_region_are_both_read() {
    let values = ["LIB20417", "K9930581"];
    let labels = values.map(|text| Label::new(Code128, text).unwrap());
    assert_eq!(texts(Effort::Live, &pair(labels.each_ref(), 9.0, 1.4)), values);
}

#[test]
fn a_book_does_not_wait_for_its_neighbour_as_an_addon() {
    let values = [ISBN, "9781861972712"];
    let picture = pair(values.map(|text| Label::new(Ean13, text).unwrap()).each_ref(), 10.0, 0.6);
    let mut feed = Feed::default();
    let scans = (0..2).flat_map(|frame| feed.push((&picture).into(), Duration::from_secs(frame) / 30));
    assert_eq!(scans.map(|scan| scan.barcode.text).collect::<Vec<_>>(), values);
}

#[test]
fn what_a_label_leaves_of_the_code_under_it_is_not_read_along_any_line() {
    // In each of these, a slanted line would miss the bars of the upper label.
    for index in [4, 24, 34, 74, 144, 195] {
        let take = Take::generate(Company::Overlapping, 1, index);
        let read = texts(Effort::Max, &take.frame(0));
        assert!(read.iter().all(|text| take.texts.contains(text)), "take {index}: {read:?}");
    }
}

#[test]
fn what_glare_or_a_scratch_leaves_of_a_code_is_not_read() {
    // A slanted streak across an ITF's start, text that glare seems to centre, and a smeared add-on with a gap.
    for (mix, seed, index) in
        [(Mix::Benchmark, 1004, 24193), (Mix::Calibration, 5, 5789), (Mix::Calibration, 5, 4290)]
    {
        let (case, frames) = Case::generate(mix, seed, index);
        let report = Scanner::new(Options::default().effort(Effort::Live)).scan(&frames[0]);
        assert!(report.barcodes.iter().all(|read| case.allows(read)), "case {index}: {report:?}");
    }
}

#[test]
fn a_code_39_of_one_character_is_read() {
    for text in ["0", "4", "X"] {
        let code = Code::new(Code39, text).with(|label| label.ratio(2.0));
        let picture = code.scene(4.0, 6.0, |pose| pose).grey(&Camera::webcam().blur(Blur::Gaussian(1.4)));
        assert_eq!(texts(Effort::Live, &picture), [text]);
    }
}

#[test]
fn a_feed_reads_within_ten_frames_what_one_live_frame_leaves_unread() {
    let mut hard = 0;
    for take in [15, 16, 55, 65, 74, 125].map(|index| Take::generate(Company::OnScreen, 1, index)) {
        let first = take.frame(0);
        if texts(Effort::Live, &first).is_empty() && texts(Effort::Max, &first) == take.texts {
            let mut feed = Feed::default();
            let mut push = |frame: u32| {
                feed.push((&take.frame(frame as usize)).into(), Duration::from_secs(frame.into()) / 30)
            };
            let scan = (0..10).find_map(|frame| push(frame).pop());
            assert_eq!(scan.map(|scan| scan.barcode.text).as_ref(), take.texts.first());
            hard += 1;
        }
    }
    assert!(hard > 0);
}

#[test]
fn what_a_label_leaves_of_the_one_under_it_is_no_shorter_code() {
    use barlens::internals::synth::plain::{Company, Take};
    // Half an EAN-13 is left of the first. The others are cut through a character that then looks like a Codabar's stop.
    for index in [55, 176, 361] {
        let (take, mut feed) = (Take::generate(Company::Overlapping, 102, index), barlens::Feed::default());
        let mut reads = Scanner::default().scan(&take.frame(0)).barcodes;
        for frame in 0..8 {
            feed.push((&take.frame(frame)).into(), std::time::Duration::from_millis(33 * frame as u64));
            reads.extend_from_slice(&feed.report().barcodes);
        }
        assert!(
            !reads.is_empty() && reads.iter().all(|read| read.text == take.texts[0]),
            "{index}: {reads:?}"
        );
    }
}
