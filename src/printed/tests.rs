//! Drawn pages, through the real networks. `tests/it/printed.rs` has the commands.

use image::{GrayImage, imageops};

use super::*;
use crate::imaging::Point;
use crate::imaging::geometry::contains;
use crate::symbology::Symbology;
use crate::synth::{self, Blur, Camera, Colour};

const ISBN: &str = "9780306406157";
const BLACK_ON_WHITE: [Colour; 2] = [[235; 3], [25; 3]];

/// The lines stand among others that a copyright page has.
fn page(lines: &[&str], size: f32, colours: [Colour; 2], camera: &Camera) -> GrayImage {
    let before = ["Copyright 1987 by the author", "Tel. (212) 555-0147", "Catalog Card Number 86-30451"];
    let lines = [&before, lines, &["10 9 8 7 6 5 4 3 2 1"]].concat();
    synth::page(&lines, [40.0 * size, 22.0 * size], size, colours).grey(camera)
}

fn plain(lines: &[&str]) -> GrayImage {
    page(lines, 20.0, BLACK_ON_WHITE, &Camera::webcam())
}

fn isbns(picture: &GrayImage) -> Vec<String> {
    IsbnReader::default().read(picture, &[], None).isbns.into_iter().map(|it| it.barcode.text).collect()
}

#[test]
fn each_form_of_an_isbn_gives_its_thirteen_digits_and_what_is_printed() {
    // A narrow space may be lost.
    let packed = |text: &str| text.replace(' ', "");
    for (word, number) in [
        ("ISBN-13: ", "978-0-306-40615-7"),
        ("", "9780306406157"),
        ("ISBN ", "0-306-40615-2"),
        ("ISBN ", "0 306 40615 2"),
        ("SBN ", "306-40615-2"),
    ] {
        let page = IsbnReader::default().read(&plain(&[&format!("{word}{number}")]), &[], None);
        let found: Vec<_> =
            page.isbns.iter().map(|it| (&*it.barcode.text, packed(it.as_printed()))).collect();
        assert_eq!(found, [(ISBN, packed(number))]);
    }
}

#[test]
fn a_page_is_read_any_way_up_light_on_dark_and_at_any_size() {
    let lines = ["ISBN 0-306-40615-2"];
    let upright = plain(&lines);
    let small = page(&lines, 14.0, BLACK_ON_WHITE, &Camera::webcam());
    let mut wide_view = GrayImage::from_pixel(1920, 1080, small[(0, 0)]);
    imageops::replace(&mut wide_view, &small, 900, 500);
    for (name, picture) in [
        ("clockwise", imageops::rotate90(&upright)),
        ("upside down", imageops::rotate180(&upright)),
        ("anticlockwise", imageops::rotate270(&upright)),
        ("light on dark", page(&lines, 20.0, [[30, 40, 70], [230; 3]], &Camera::webcam())),
        ("large", page(&lines, 70.0, BLACK_ON_WHITE, &Camera::webcam())),
        ("small", wide_view),
    ] {
        assert_eq!(isbns(&picture), [ISBN], "{name}");
    }
}

#[test]
fn a_line_that_bends_into_the_binding_is_read() {
    let flat = plain(&["ISBN 978-0-306-40615-7"]);
    let rise = |x: u32| 45.0 * (-(x as f32) / 130.0).exp();
    let bent = GrayImage::from_fn(flat.width(), flat.height(), |x, y| {
        imageops::interpolate_bilinear(&flat, x as f32, y as f32 + rise(x)).unwrap_or(flat[(0, 0)])
    });
    assert_eq!(isbns(&bent), [ISBN]);
}

#[test]
fn a_misprint_gives_nothing_however_blurred_it_is() {
    for radius in [0.0, 1.5, 2.0, 2.5, 3.0] {
        let camera = Camera::webcam().blur(Blur::Disc(radius));
        let lines = ["ISBN 0-806-40615-2", "ISBN 978-0-306-40616-7", "Order no. 0306406152"];
        assert_eq!(isbns(&page(&lines, 20.0, BLACK_ON_WHITE, &camera)), [""; 0], "{radius}");
    }
}

#[test]
fn editions_come_in_the_pages_order_with_their_words_and_each_once() {
    let lines =
        ["ISBN 0-8044-2957-X (cloth)", "ISBN 0-306-40615-2 (paper)", "ISBN 978-0-306-40615-7 (paper)"];
    for picture in [plain(&lines), imageops::rotate180(&plain(&lines))] {
        let page = IsbnReader::default().read(&picture, &[], None);
        let found: Vec<_> = page.isbns.iter().map(|it| (&*it.barcode.text, &*it.note)).collect();
        assert_eq!(found, [("9780804429573", "(cloth)"), (ISBN, "(paper)")]);
        assert!(!page.has_unread_edition());
    }
    let misprinted = plain(&["ISBN 0-8044-2957-1 (cloth)", "ISBN 0-306-40615-2 (paper)"]);
    assert!(IsbnReader::default().read(&misprinted, &[], None).has_unread_edition());
}

#[test]
fn the_box_holds_the_line_and_bars_of_the_same_book_win() {
    let picture = plain(&["ISBN 0-306-40615-2"]);
    let corners = IsbnReader::default().read(&picture, &[], None).isbns[0].barcode.corners;
    // The fourth line, with a pitch of 28 pixels after a margin of 60.
    assert!(contains(&corners, Point::new(130.0, 154.0)) && !contains(&corners, Point::new(130.0, 126.0)));
    let count = |symbology, text: &str| {
        let bars = Barcode::new(symbology, text.into(), corners, [corners[0], corners[1]]);
        IsbnReader::default().read(&picture, &[bars], None).isbns.len()
    };
    assert_eq!([count(Symbology::Ean13, ISBN), count(Symbology::UpcA, "036000291452")], [0, 0]);
    assert_eq!(count(Symbology::Ean13, "9790306406156"), 0);
    assert_eq!(count(Symbology::Codabar, "30234000517861"), 1);
}

#[test]
fn a_picture_of_any_shape_is_searched() {
    for (width, height) in [(1, 1), (3, 5000), (5000, 2), (96, 1), (200, 200)] {
        assert_eq!(isbns(&GrayImage::new(width, height)), [""; 0]);
    }
}

#[test]
fn bars_choose_among_the_isbns_of_one_list() {
    let corners = [Point::default(); 4];
    let bars = [Barcode::new(Symbology::Ean13, ISBN.into(), corners, [Point::default(); 2])];
    let (own, other) = ("ISBN 978-0-306-40615-7", "ISBN 978-0-8044-2957-3");
    for (lines, count) in [(&[own, other][..], 0), (&[other, own], 0), (&[own, "", "", other], 1)] {
        assert_eq!(IsbnReader::default().read(&plain(lines), &bars, None).isbns.len(), count, "{lines:?}");
    }
}
