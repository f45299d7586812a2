//! Codes whose narrow bars have no edges left.

use super::*;

const COVERED: [Symbology; 7] = [Ean13, UpcA, Ean8, UpcE, Code128, Code39, Codabar];
const MODULE: f32 = 3.0;

fn blurred(code: &Code, angle: f32, blur: Blur) -> GrayImage {
    code.scene(MODULE, angle, |pose| pose).grey(&Camera::webcam().blur(blur))
}

/// Two codes of each symbology that the out-of-focus reader covers, of which `misses` may go unread.
#[track_caller]
fn each_covered(misses: usize, take: impl Fn(&Code, f32) -> GrayImage) {
    let mut trial = Trial::new();
    for (seed, symbology) in (0..14).zip(COVERED.into_iter().cycle()) {
        let code = Code::random(symbology, seed);
        trial.reads(&take(&code, [4.0, 170.0, 65.0][seed as usize % 3]), &code);
    }
    trial.finish_missing(misses);
}

#[test]
fn gaussian_blur_of_most_of_a_module() {
    each_covered(1, |code, angle| blurred(code, angle, Blur::Gaussian(0.8 * MODULE)));
}

#[test]
fn defocus_over_three_and_a_half_modules() {
    each_covered(1, |code, angle| blurred(code, angle, Blur::Disc(1.75 * MODULE)));
}

#[test]
fn motion_over_three_modules() {
    each_covered(1, |code, angle| blurred(code, angle, Blur::Motion { length: 3.0 * MODULE, angle }));
}

#[test]
fn motion_over_four_and_a_half_modules() {
    each_covered(4, |code, angle| blurred(code, angle, Blur::Motion { length: 4.5 * MODULE, angle }));
}

#[test]
fn defocus_in_low_light() {
    let camera = Camera::webcam().blur(Blur::Disc(1.5 * MODULE)).exposure(0.1).noise(5.0).jpeg(75);
    each_covered(2, |code, angle| code.scene(MODULE, angle, |pose| pose).grey(&camera));
}

#[test]
fn defocus_on_a_curved_cover() {
    let camera = Camera::webcam().blur(Blur::Disc(1.5 * MODULE));
    each_covered(2, |code, angle| code.scene(MODULE, angle, |pose| pose.curve(50.0)).grey(&camera));
}

#[test]
fn modules_of_little_more_than_a_pixel() {
    each_covered(2, |code, angle| code.picture(1.15, angle));
}

#[test]
fn a_book_too_close_to_focus_on_is_read_at_both_efforts() {
    for effort in [Effort::Live, Effort::Max] {
        let mut trial = Trial::with(Options::default().effort(effort));
        for seed in 0..6 {
            let code = Code::random(Ean13, seed);
            trial.reads(&blurred(&code, 3.0 * seed as f32 - 12.0, Blur::Gaussian(1.3 * MODULE)), &code);
        }
        trial.finish_missing(1);
    }
}

#[test]
fn addons_out_of_focus() {
    let mut trial = Trial::new();
    for (seed, digits) in (0..).zip(["52495", "90000", "01299", "03", "58", "61750"]) {
        let code = Code::random(if seed < 4 { Ean13 } else { UpcA }, seed).addon(digits);
        trial.reads(&blurred(&code, 175.0 * seed as f32, Blur::Disc(2.0 * MODULE)), &code);
    }
    trial.finish_missing(1);
}

/// A label that fills the picture.
fn close_up(code: &Code, seed: u64, blur: Blur) -> GrayImage {
    let [width, height] = code.label.size().map(|modules| modules * MODULE + 30.0);
    let pose = Pose::at(width / 2.0, height / 2.0).module(MODULE);
    Scene::new(width as u32, height as u32, seed).place(&code.label, pose).grey(&Camera::webcam().blur(blur))
}

#[test]
fn narrow_bars_blurred_into_a_pale_stretch_are_no_quiet_zone() {
    let mut trial = Trial::new();
    for (seed, text) in [(1, "IDI6931283"), (74, "87116"), (89, "qG5350"), (196, "eaYH830211")] {
        let code = Code::new(Code128, text);
        trial.reads(&close_up(&code, seed, Blur::Disc(1.7 * MODULE)), &code);
    }
    let code = Code::new(Itf, "420668878212");
    let streak = Blur::Motion { length: 2.05 * MODULE, angle: 0.0 };
    trial.scan(&close_up(&code, 0, streak), &[], &[&code.value]);
    trial.finish();
}

#[test]
fn hopeless_blur_gives_the_true_value_or_none() {
    let mut trial = Trial::new();
    for (seed, symbology) in (0..).zip(COVERED) {
        let code = Code::random(symbology, seed);
        trial.scan(
            &blurred(&code, 2.0, Blur::Gaussian((1.8 + 0.3 * seed as f32) * MODULE)),
            &[],
            &[&code.value],
        );
    }
    trial.finish();
}

#[test]
fn a_blurred_wrong_check_digit_is_not_bent_into_a_valid_value() {
    let mut trial = Trial::new();
    for wrong in [0, 1, 3, 8] {
        let code = Code::new(Ean13, &format!("{}{wrong}", &ISBN[..12]));
        trial.scan(&blurred(&code, 2.0, Blur::Disc((1.4 + 0.15 * wrong as f32) * MODULE)), &[], &[]);
    }
    trial.finish();
}

#[test]
fn blurred_print_and_clutter_are_no_code() {
    let mut trial = Trial::new();
    for seed in 0..4 {
        let camera = Camera::webcam().blur(Blur::Motion { length: 14.0 + 4.0 * seed as f32, angle: 90.0 });
        trial.scan(&Scene::new(640, 360, seed).clutter(30).grey(&camera), &[], &[]);
    }
    trial.finish();
}

#[test]
fn blurred_stripes_are_no_code() {
    let (mut trial, mut rng) = (Trial::new(), Rng::with_seed(0));
    for count in [33, 43, 59, 59, 79] {
        let widths = (0..count).map(|_| rng.choice([1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0]).unwrap()).collect();
        let stripes = Code { label: Label::stripes(widths), value: String::new() };
        trial.scan(&blurred(&stripes, 2.0, Blur::Gaussian((0.4 + 1.4 * rng.f32()) * MODULE)), &[], &[]);
    }
    trial.finish();
}
