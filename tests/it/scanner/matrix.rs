//! The symbologies that rxing reads, on symbols made by zint.

use std::process::Command;

use image::{Luma, imageops};

use super::*;

/// A symbol's rows of modules, each `row_height` modules high.
struct Symbol {
    rows: Vec<Vec<bool>>,
    row_height: f32,
    value: String,
}

impl Symbol {
    fn new(kind: &str, data: &str, row_height: f32, value: &str) -> Self {
        let output = Command::new("zint").args(["--dump", "-b", kind, "-d", data]).output();
        let output = output.expect("zint is needed for this test; `make test` installs it");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let bits = |nibble: u32| [8, 4, 2, 1].map(|bit| nibble & bit != 0);
        let row = |line: &str| line.chars().filter_map(|c| c.to_digit(16)).flat_map(bits).collect();
        let rows = String::from_utf8(output.stdout).unwrap().lines().map(row).collect();
        Self { rows, row_height, value: value.to_owned() }
    }

    /// Draws it with a quiet zone around `centre`, at three pixels per module.
    fn draw(&self, picture: &mut GrayImage, centre: [f32; 2], angle: f32) {
        let (width, height) = (self.rows[0].len() as f32, self.rows.len() as f32 * self.row_height);
        let (sin, cos) = angle.to_radians().sin_cos();
        for (x, y, pixel) in picture.enumerate_pixels_mut() {
            let (x, y) = ((x as f32 - centre[0]) / 3.0, (y as f32 - centre[1]) / 3.0);
            let (u, v) = (x * cos + y * sin, y * cos - x * sin);
            if u.abs() < width / 2.0 + 6.0 && v.abs() < height / 2.0 + 6.0 {
                let is_inside = u.abs() < width / 2.0 && v.abs() < height / 2.0;
                let row =
                    self.rows.get(((v + height / 2.0) / self.row_height) as usize).filter(|_| is_inside);
                let is_dark = row.and_then(|row| row.get((u + width / 2.0) as usize)) == Some(&true);
                *pixel = Luma([if is_dark { 35 } else { 225 }]);
            }
        }
    }
}

fn symbols() -> [Symbol; 6] {
    [
        Symbol::new("QRCODE", "Shelf 12, row 3", 1.0, "QR-Code:Shelf 12, row 3"),
        Symbol::new("DATAMATRIX", "Item 0042-7781", 1.0, "DataMatrix:Item 0042-7781"),
        Symbol::new("AZTEC", "Reading room", 1.0, "Aztec:Reading room"),
        Symbol::new("PDF417", "Card 5531", 3.0, "PDF417:Card 5531"),
        Symbol::new("DBAR_OMN", "0950110153000", 33.0, "DataBar:0109501101530003"),
        Symbol::new("DBAR_EXP", "[10]AB1[21]77", 34.0, "DataBar:10AB1\u{1d}2177"),
    ]
}

fn page(width: u32, height: u32, symbols: &[(&Symbol, [f32; 2], f32)]) -> GrayImage {
    let mut picture = Scene::new(width, height, 0).clutter(6).grey(&Camera::default());
    for (symbol, centre, angle) in symbols {
        symbol.draw(&mut picture, *centre, *angle);
    }
    imageops::blur(&picture, 0.7)
}

fn all_formats(effort: Effort) -> Trial {
    Trial::with(Options::default().formats(Formats::ALL).effort(effort))
}

#[test]
fn each_is_read_off_centre_at_any_angle_and_outlined_where_it_is() {
    let mut trial = all_formats(Effort::Max);
    for symbol in &symbols() {
        for angle in [0.0, 28.0, 90.0, 180.0, 250.0] {
            for found in
                trial.scan(&page(720, 560, &[(symbol, [440.0, 240.0], angle)]), &[&symbol.value], &[])
            {
                let (x, y) = found
                    .corners
                    .iter()
                    .fold((0.0, 0.0), |(x, y), corner| (x + corner.x / 4.0, y + corner.y / 4.0));
                assert!((x - 440.0_f32).hypot(y - 240.0) < 30.0, "at {angle}°: {found:?}");
            }
        }
    }
    trial.finish();
}

#[test]
fn each_is_read_at_live_effort() {
    let mut trial = all_formats(Effort::Live);
    for symbol in &symbols() {
        trial.scan(&page(640, 360, &[(symbol, [350.0, 160.0], 8.0)]), &[&symbol.value], &[]);
    }
    trial.finish();
}

#[test]
fn each_is_read_light_on_dark() {
    let mut trial = all_formats(Effort::Max);
    for symbol in &symbols() {
        let mut picture = page(640, 360, &[(symbol, [350.0, 160.0], 8.0)]);
        imageops::invert(&mut picture);
        trial.scan(&picture, &[&symbol.value], &[]);
    }
    trial.finish();
}

#[test]
fn a_code_that_fills_its_picture_is_read() {
    let mut trial = all_formats(Effort::Max);
    for symbol in &symbols()[..3] {
        let width =
            symbol.rows.iter().filter_map(|row| row.iter().rposition(|&dark| dark)).max().unwrap() + 1;
        let dark = |x: u32, y: u32| symbol.rows[y as usize / 4][x as usize / 4];
        trial.scan(
            &GrayImage::from_fn(4 * width as u32, 4 * symbol.rows.len() as u32, |x, y| {
                Luma([if dark(x, y) { 0 } else { 255 }])
            }),
            &[&symbol.value],
            &[],
        );
    }
    trial.finish();
}

#[test]
fn several_kinds_and_copies_in_one_picture_are_all_read() {
    let symbols = symbols();
    let squares = (0..6).map(|i| (&symbols[i / 2], [90.0 + 150.0 * i as f32, 90.0], 10.0 * i as f32));
    let wide = [(&symbols[3], [230.0, 290.0], 0.0), (&symbols[4], [700.0, 290.0], 5.0)];
    let placed: Vec<_> = squares.chain(wide).collect();
    let mut trial = all_formats(Effort::Max);
    trial.scan(
        &page(940, 420, &placed),
        &placed.iter().map(|(symbol, ..)| symbol.value.as_str()).collect::<Vec<_>>(),
        &[],
    );
    trial.finish();
}

#[test]
fn only_the_chosen_ones_are_read_and_none_by_default() {
    let [qr, data_matrix, ..] = &symbols();
    let picture = page(400, 200, &[(qr, [100.0, 100.0], 0.0), (data_matrix, [300.0, 100.0], 0.0)]);
    let (mut default, mut named) =
        (Trial::new(), Trial::with(Options::default().formats(Formats::of(&[Qr]))));
    default.scan(&picture, &[], &[]);
    named.scan(&picture, &[&qr.value], &[]);
    named.scan(&Code::new(Ean13, ISBN).picture(3.0, 0.0), &[], &[]);
    default.finish();
    named.finish();
}
