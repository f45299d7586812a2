//! The faults that users of other readers report, and repair.

use super::*;

/// A level label at three pixels per module, of which the picture shows these modules, counted from
/// the first bar.
fn cropped(code: &Code, from: f32, to: f32) -> GrayImage {
    let (label, module) = (&code.label, 3.0);
    let pose = Pose::at((label.size()[0] / 2.0 - 11.0 - from) * module, 100.0).module(module);
    Scene::new(((to - from) * module) as u32, 200, 0).place(label, pose).grey(&Camera::webcam())
}

/// The left half of each of these, with the centre guard and one more bar, is a valid UPC-E.
pub fn ean13s_that_begin_like_a_upce() -> Vec<Code> {
    let widths = |symbology, text: &str| barlens::internals::encode(symbology, text).unwrap();
    let mut rng = Rng::with_seed(0);
    let upces: Vec<String> = std::iter::repeat_with(|| random_text(UpcE, &mut rng))
        .filter(|text| text.starts_with('1') && !text.ends_with('0'))
        .take(2)
        .collect();
    let extend = |upce: &String| {
        // A 6 begins with a narrow bar, and the check digit is the one that makes the weighted sum whole tens.
        let body = format!("{}{}63072", &upce[7..], &upce[1..7]);
        let sum: u32 = body
            .bytes()
            .zip([1, 3].into_iter().cycle())
            .map(|(digit, weight)| u32::from(digit - b'0') * weight)
            .sum();
        let text = format!("{body}{}", (10 - sum % 10) % 10);
        assert!(widths(Ean13, &text).starts_with(&widths(UpcE, upce)));
        Code::new(Ean13, &text)
    };
    upces.iter().map(extend).collect()
}

#[test]
fn half_an_ean13_is_not_an_ean8_or_a_upce() {
    let mut trial = Trial::new();
    for code in ean13s_that_begin_like_a_upce() {
        for (from, to) in [(-15.0, 51.8), (-15.0, 57.0), (-15.0, 70.0), (14.0, 81.0), (44.0, 110.0)] {
            trial.scan(&cropped(&code, from, to), &[], &[]);
        }
    }
    trial.finish();
}

#[test]
fn lines_that_leave_an_ean13_halfway_give_no_upce() {
    let mut trial = Trial::new();
    for code in ean13s_that_begin_like_a_upce() {
        trial.reads(
            &code.clone().with(|label| label.scratch(51.0..96.0, 10.0..30.0)).picture(3.0, 4.0),
            &code,
        );
        trial.reads(&code.clone().with(|label| label.height(8.0).bare()).picture(3.0, 9.0), &code);
    }
    trial.finish();
}

/// Its fourth pair begins with a wide bar, a narrow space and a narrow bar, as the stop pattern does, and
/// its second ends in four narrow elements, as the start pattern does.
pub const ITF_WITH_INNER_GUARDS: &str = "47337110295846";

#[test]
fn a_flat_tilted_itf_is_read_whole() {
    let (mut trial, code) =
        (Trial::new(), Code::new(Itf, ITF_WITH_INNER_GUARDS).with(|label| label.height(9.0).bare()));
    for angle in [3.0, 7.0, 12.0, 21.0, 38.0, 83.0, 171.0] {
        trial.reads(&code.picture(2.4, angle), &code);
    }
    trial.finish();
}

#[test]
fn a_cut_itf_is_not_read_short() {
    let (mut trial, code) = (Trial::new(), Code::new(Itf, ITF_WITH_INNER_GUARDS));
    // The false start is at modules 36 to 40, and the false stop at 58 to 63.
    for (from, to) in [(-15.0, 63.7), (-15.0, 65.5), (-15.0, 100.0), (35.2, 150.0), (60.0, 150.0)] {
        trial.scan(&cropped(&code, from, to), &[], &[]);
    }
    trial.finish();
}

#[test]
fn a_clear_code_with_a_wrong_check_digit_is_refused_and_not_repaired() {
    let mut trial = Trial::new();
    for (seed, symbology) in (0..8).zip([Ean13, UpcA, Ean8, UpcE].into_iter().cycle()) {
        let mut text = random_text(symbology, &mut Rng::with_seed(seed));
        let check = text.pop().unwrap().to_digit(10).unwrap();
        let wrong = format!("{text}{}", (check + 1 + seed as u32 % 9) % 10);
        trial.scan(&Code::new(symbology, &wrong).picture(2.5, 45.0 * seed as f32), &[], &[]);
    }
    trial.finish();
}

#[test]
fn a_few_lines_that_pass_the_check_digit_with_another_value_are_outvoted() {
    // Two digits differ, and the check digit is the same.
    let (code, other) = (Code::new(Ean13, ISBN), Label::new(Ean13, "9780306409127").unwrap());
    let sliver = other.height(2.5).bare();
    let mut trial = Trial::new();
    for y in [85.0, 105.0, 120.0, 140.0] {
        let scene = Scene::new(420, 240, 0)
            .place(&code.label.clone().height(50.0).bare(), Pose::at(210.0, 120.0).module(3.0));
        let mut picture = scene.grey(&Camera::webcam());
        let strip =
            Scene::new(420, 6, 0).place(&sliver, Pose::at(210.0, 3.0).module(3.0)).grey(&Camera::webcam());
        image::imageops::replace(&mut picture, &strip, 0, y as i64 - 3);
        trial.reads(&picture, &code);
    }
    trial.finish();
}

#[test]
fn addons_are_not_lost() {
    let mut trial = Trial::new();
    let cases = [
        (Ean13, "52495", 7.0),
        (Ean13, "07", 9.0),
        (UpcA, "00399", 12.0),
        (UpcA, "12", 9.0),
        (UpcE, "51", 8.0),
    ];
    for (seed, (symbology, digits, gap)) in (0..).zip(cases) {
        let code =
            Code::random(symbology, seed).addon(digits).with(|label| label.addon_gap(gap).quiet(11.0, 6.0));
        for angle in [0.0, 65.0, 190.0] {
            trial.reads(&code.picture(2.4, angle), &code);
        }
    }
    trial.finish();
}

#[test]
fn the_addon_of_a_low_code_is_read_under_its_printed_digits() {
    let mut trial = Trial::new();
    for (seed, digits) in (0..).zip(["41", "83", "87", "09", "52495", "90000"]) {
        let code = Code::random(Ean13, seed).addon(digits).with(|label| label.height(7.0));
        trial.reads(&code.picture(2.6, 0.0), &code);
    }
    trial.finish();
}

#[test]
fn a_cut_five_digit_addon_is_not_a_two_digit_one() {
    // The parities of its first two digits are also right for the add-on 12.
    let (mut trial, code) = (Trial::new(), Code::new(Ean13, ISBN));
    let with_addon = code.clone().addon("12005");
    for to in [124.5, 125.0, 127.0, 133.0, 142.0] {
        trial.reads(&cropped(&with_addon, -15.0, to), &code);
    }
    trial.finish();
}

#[test]
fn code39_is_expanded_to_full_ascii_only_when_asked() {
    let code = Code::new(Code39, "+C+O+D+E/A");
    let (mut plain, mut full) = (Trial::new(), Trial::with(Options::default().code39_full_ascii(true)));
    plain.reads(&code.picture(2.2, 10.0), &code);
    full.scan(&code.picture(2.2, 10.0), &["CODE-39:code!"], &[]);
    plain.finish();
    full.finish();
}

#[test]
fn a_mod_43_check_character_may_be_a_shift_character() {
    let mut trial = Trial::with(Options::default().code39_check(true).code39_full_ascii(true));
    for (printed, value) in
        [("Z4$", "CODE-39:Z4"), ("Z5/", "CODE-39:Z5"), ("Z6+", "CODE-39:Z6"), ("Z7%", "CODE-39:Z7")]
    {
        trial.scan(&Code::new(Code39, printed).picture(2.5, 10.0), &[value], &[]);
    }
    trial.scan(&Code::new(Code39, "Z4%").picture(2.5, 10.0), &[], &[]);
    trial.finish();
}

#[test]
fn both_of_two_neighbouring_codes_are_read() {
    let isbn = Code::new(Ean13, ISBN).with(|label| label.height(30.0).bare());
    let mut trial = Trial::new();
    for other in [
        Code::new(Ean13, "9781934356586"),
        Code::new(Codabar, "30234000517861"),
        Code::new(Code128, "Item 7"),
    ] {
        let other = other.with(|label| label.height(30.0).bare());
        let beside = isbn.label.size()[0] + other.label.size()[0] - 16.0;
        // Above one another with six pixels between the bars, and in line with one quiet zone between them.
        for (x, y) in [(200.0, 156.0), (200.0 + beside, 90.0)] {
            let scene =
                Scene::new(760, 240, 0).place(&isbn.label.clone().quiet(11.0, 11.0), Pose::at(200.0, 90.0));
            let scene = scene.place(&other.label.clone().quiet(7.0, 7.0), Pose::at(x + 2.0, y + 2.0));
            trial.scan(&scene.grey(&Camera::webcam()), &[&isbn.value, &other.value], &[]);
        }
    }
    trial.finish();
}

/// The modules of an EAN-13's drawn digit, counted from 0.
fn digit(position: usize) -> std::ops::Range<f32> {
    let start = (3 + 7 * position + if position < 6 { 0 } else { 5 }) as f32;
    start..start + 7.0
}

#[test]
fn one_hidden_digit_is_repaired_and_marked() {
    let (mut trial, code) = (Trial::new(), Code::new(Ean13, "9789862766231"));
    let mut marks = Vec::new();
    // At some other positions, such a patch on another code could leave the same bars.
    for position in [1, 7, 10] {
        let hidden =
            [Label::blot, Label::scratch].map(|hide| hide(code.label.clone(), digit(position), -2.0..50.0));
        for label in hidden {
            let found = trial.reads(&Code { label, ..code.clone() }.picture(3.0, 6.0), &code);
            marks.extend(found.iter().map(|barcode| barcode.repaired));
        }
    }
    let intact = trial.reads(&code.picture(3.0, 6.0), &code);
    trial.finish();
    assert_eq!((marks, intact[0].repaired), (vec![true; 6], false));
}

#[test]
fn a_patch_that_laps_into_a_neighbour_is_not_repaired_to_another_value() {
    let mut trial = Trial::new();
    // White over the end of a 4 or a 5 leaves the very bars of a 6 or an 8.
    for (text, start) in [("9789862764237", 67.0), ("9789862765234", 68.0)] {
        let code = Code::new(Ean13, text).with(|label| label.scratch(start..78.0, -2.0..50.0));
        trial.scan(&code.picture(3.0, 6.0), &[], &[]);
    }
    let mut rng = Rng::with_seed(0);
    for seed in 0..40 {
        let (start, hide) = (3.0 + 77.0 * rng.f32(), if rng.bool() { Label::blot } else { Label::scratch });
        let patch = start..start + 6.0 + 6.0 * rng.f32();
        let code = Code::random(Ean13, seed).with(|label| hide(label.height(30.0), patch, -2.0..50.0));
        trial.scan(&cropped(&code, -11.0, 106.0), &[], &[&code.value]);
    }
    trial.finish();
}

#[test]
fn two_hidden_digits_are_not_guessed() {
    let mut trial = Trial::new();
    for (seed, (first, second)) in (0..).zip([(1, 2), (0, 8), (7, 8), (6, 10)]) {
        let hide = |label: Label| label.blot(digit(first), -2.0..50.0).scratch(digit(second), -2.0..50.0);
        trial.scan(&Code::random(Ean13, seed).with(hide).picture(3.0, 6.0), &[], &[]);
    }
    trial.finish();
}

#[test]
fn damage_that_spoils_every_line_in_a_different_place_is_read_around() {
    let damage = |label: Label| {
        label
            .blot(digit(1), -1.0..15.0)
            .scratch(digit(8), -1.0..15.0)
            .scratch(digit(3), 13.0..28.0)
            .blot(digit(10), 13.0..28.0)
            .blot(digit(4), 26.0..41.0)
            .scratch(digit(6), 26.0..41.0)
    };
    let (mut trial, code) = (Trial::new(), Code::new(Ean13, ISBN).with(damage));
    trial.reads(&code.picture(3.0, 5.0), &code);
    trial.finish();
}
