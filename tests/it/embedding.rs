//! The library as another program uses it.

use std::time::Duration;

use barlens::internals::synth::{Blur, Camera, Label, Pose, Scene};
use barlens::{Cause, Feed, Formats, GrayImage, GreyView, Meaning, Options, Scanner, Symbology};

use crate::tools::ISBN;

fn book() -> Scene {
    let label = Label::new(Symbology::Ean13, ISBN).unwrap().addon("52495").unwrap();
    Scene::new(641, 363, 1).clutter(4).place(&label, Pose::at(320.0, 180.0).module(3.0).angle(8.0))
}

/// With noise between the rows, and none after the last.
fn padded(picture: &GrayImage, stride: usize) -> Vec<u8> {
    let (width, mut random) = (picture.width() as usize, fastrand::Rng::with_seed(1));
    let mut buffer: Vec<_> =
        (0..stride * (picture.height() as usize - 1) + width).map(|_| random.u8(..)).collect();
    for (to, from) in buffer.chunks_mut(stride).zip(picture.chunks(width)) {
        to[..width].copy_from_slice(from);
    }
    buffer
}

#[test]
fn a_padded_buffer_reads_as_the_plain_picture_does() {
    let mut scanner = Scanner::new(Options::default().formats(Formats::ALL));
    let tiny = [(1, 1), (1, 70), (70, 1), (97, 33), (64, 64)]
        .map(|(width, height)| GrayImage::from_fn(width, height, |x, y| [(x * 97 + y) as u8].into()));
    let books = [0.5, 3.0].map(|blur| book().grey(&Camera::webcam().blur(Blur::Gaussian(blur))));
    for (picture, padding) in
        books.iter().chain(&tiny).flat_map(|picture| [0, 1, 63].map(|padding| (picture, padding)))
    {
        let stride = picture.width() as usize + padding;
        let buffer = padded(picture, stride);
        let report =
            scanner.scan_view(GreyView::new(&buffer, picture.width(), picture.height(), stride).unwrap());
        assert_eq!(report, scanner.scan(picture));
        assert_eq!(report.barcodes.iter().any(|it| it.text == ISBN), picture.width() == 641);
    }
}

#[test]
fn a_view_that_does_not_fit_its_buffer_is_refused() {
    let buffer = [0; 100];
    for (width, height, stride) in [(10, 10, 9), (10, 10, 11), (10, u32::MAX, usize::MAX), (101, 1, 101)] {
        assert!(GreyView::new(&buffer, width, height, stride).is_none());
    }
    assert!(Feed::default().push(GreyView::new(&[], 0, 7, 0).unwrap(), Duration::ZERO).is_empty());
}

#[test]
fn a_feed_gives_a_book_once_with_its_meaning_and_again_after_it_was_away() {
    let (shown, away) = (book().grey(&Camera::webcam()), GrayImage::new(641, 363));
    let (mut feed, mut scans) = (Feed::default(), Vec::new());
    for tenth in 0..50 {
        let frame = if (10..40).contains(&tenth) { &away } else { &shown };
        scans.extend(feed.push(frame.into(), Duration::from_millis(100 * tenth)));
    }
    scans.extend(feed.flush());
    let seen: Vec<_> = scans.iter().map(|scan| (&*scan.barcode.text, scan.time.as_secs())).collect();
    assert_eq!(seen, [(ISBN, 0), (ISBN, 4)]);
    let Meaning::Isbn { isbn10, price, .. } = scans[0].barcode.meaning() else { panic!("it is a book") };
    assert_eq!([isbn10.unwrap(), price.unwrap().amount], ["0306406152", "24.95"]);
}

#[test]
fn an_unread_code_comes_with_its_cause() {
    let cause = |scene: Scene, formats| {
        let report = Scanner::new(Options::default().formats(formats)).scan(&scene.grey(&Camera::webcam()));
        report.unread().next().map(|code| code.cause())
    };
    assert_eq!(cause(book(), Formats::BOOKS), None);
    assert_eq!(cause(book(), Formats::LIBRARY), Some(Cause::FormatOff(Symbology::Ean13)));
    assert_eq!(
        cause(book().rectangle(230.0..310.0, 0.0..363.0, [90; 3]), Formats::BOOKS),
        Some(Cause::Covered)
    );
}
