//! Codes in focus, as they are met on covers and shelves.

use std::io::Cursor;

use super::*;

#[test]
fn any_rotation_at_both_efforts() {
    for effort in [Effort::Live, Effort::Max] {
        let mut trial = Trial::with(Options::default().effort(effort));
        for (step, symbology) in (0..36).zip(LINEAR.into_iter().cycle()) {
            let code = Code::random(symbology, step);
            trial.reads(&code.picture(2.2, 10.3 * step as f32), &code);
        }
        trial.finish();
    }
}

#[test]
fn msi_and_plessey_are_read_only_when_named() {
    let (mut named, mut unnamed) =
        (Trial::with(Options::default().formats("msi,plessey".parse().unwrap())), Trial::new());
    for code in [Code::new(Msi, "80523471"), Code::new(Plessey, "01A7F3")] {
        let picture = code.picture(2.5, 20.0);
        named.reads(&picture, &code);
        unnamed.scan(&picture, &[], &[]);
    }
    named.finish();
    unnamed.finish();
}

#[test]
fn formats_and_lengths_that_were_not_chosen_are_left_out() {
    let mut trial = Trial::with(Options::default().formats(Formats::LIBRARY).length(Itf, 14..=14));
    trial.scan(&Code::new(Ean13, ISBN).picture(2.5, 0.0), &[], &[]);
    trial.scan(&Code::new(Itf, "12345678").picture(2.5, 0.0), &[], &[]);
    let code = Code::new(Itf, "12345678901231");
    trial.reads(&code.picture(2.5, 0.0), &code);
    trial.finish();
}

#[test]
fn codabar_keeps_its_letters_apart_from_its_text() {
    let report = Scanner::default().scan(&Code::new(Codabar, "C30234000517861D").picture(2.5, 180.0));
    let found: Vec<_> =
        report.barcodes.iter().map(|code| (code.text.as_str(), code.guards.as_deref())).collect();
    assert_eq!(found, [("30234000517861", Some("CD"))]);
}

#[test]
fn the_outline_lies_on_the_bars_and_runs_from_start_to_stop() {
    let label = Label::new(Ean13, ISBN).unwrap().bare();
    for (angle, start, stop) in [(0.0, 107.5, 392.5), (180.0, 392.5, 107.5)] {
        let scene = Scene::new(500, 300, 0).place(&label, Pose::at(250.0, 150.0).module(3.0).angle(angle));
        let report = Scanner::default().scan(&scene.grey(&Camera::webcam()));
        let [barcode] = &report.barcodes[..] else { panic!("{report:?}") };
        for (corner, x) in barcode.corners.iter().zip([start, stop, stop, start]) {
            assert!(
                (corner.x - x).abs() < 6.0 && ((corner.y - 150.0).abs() - 60.0).abs() < 15.0,
                "{barcode:?}"
            );
        }
        assert!(barcode.scanline.iter().all(|end| (90.0..210.0).contains(&end.y)), "{barcode:?}");
    }
}

#[test]
fn perspective() {
    each_symbology(|code| code.scene(2.8, 12.0, |pose| pose.perspective(0.18, 0.0)).grey(&Camera::webcam()));
    each_symbology(|code| {
        code.scene(2.8, 100.0, |pose| pose.perspective(-0.08, 0.1)).grey(&Camera::webcam())
    });
}

#[test]
fn curved_labels() {
    each_symbology(|code| code.scene(3.0, 8.0, |pose| pose.curve(100.0)).grey(&Camera::webcam()));
}

#[test]
fn wrinkled_labels() {
    each_symbology(|code| code.scene(3.0, -15.0, |pose| pose.wrinkle(1.2)).grey(&Camera::webcam()));
}

#[test]
fn glare_across_the_middle_rows() {
    each_symbology(|code| {
        let scene = Scene::new(760, 240, 0).place(&code.label, Pose::at(380.0, 120.0).module(2.5));
        scene.glare([390.0, 108.0], [30.0, 12.0], 2.0).grey(&Camera::webcam())
    });
}

#[test]
fn a_hard_shadow_across_the_bars() {
    each_symbology(|code| {
        let scene = Scene::new(760, 240, 0).place(&code.label, Pose::at(380.0, 120.0).module(2.5));
        scene.shadow([370.0, 120.0], [395.0, 128.0], 0.85).grey(&Camera::webcam())
    });
}

#[test]
fn dim_noisy_and_compressed() {
    let camera = Camera::webcam().exposure(0.06).noise(6.0).jpeg(50);
    each_symbology(|code| code.scene(3.0, 25.0, |pose| pose).grey(&camera));
}

#[test]
fn coloured_ink() {
    each_symbology(|code| code.with(|label| label.colours([40, 70, 190], [235, 150, 60])).picture(2.5, 5.0));
}

#[test]
fn ink_as_bright_as_its_paper_is_read_from_one_colour_channel() {
    let code = Code::new(Ean13, ISBN).with(|label| label.colours([0, 150, 120], [240, 64, 90]));
    let mut file = Cursor::new(Vec::new());
    code.scene(3.0, 5.0, |pose| pose)
        .colour(&Camera::webcam().noise(4.0))
        .write_to(&mut file, image::ImageFormat::Png)
        .unwrap();
    let mut scan = assert_cmd::cargo::cargo_bin_cmd!("barlens");
    scan.args(["scan", "-"]).write_stdin(file.into_inner()).assert().stdout(format!("{}\n", code.value));
}

#[test]
fn too_much_ink_and_too_little() {
    for spread in [-0.4, 0.4] {
        each_symbology(|code| code.with(|label| label.spread(spread)).picture(3.5, 3.0));
    }
}

#[test]
fn light_on_dark() {
    each_symbology(|code| code.with(Label::inverted).picture(2.5, 40.0));
}

#[test]
fn mirrored() {
    each_symbology(|code| code.scene(2.5, -20.0, Pose::mirrored).grey(&Camera::webcam()));
}

#[test]
fn quiet_zones_cropped_by_a_dark_cover() {
    let mut trial = Trial::new();
    for (seed, symbology) in (0..).zip([Ean13, UpcA, Code128, Code39, Codabar]) {
        let code = Code::random(symbology, seed).with(|label| label.quiet(4.0, 4.0).bare());
        let scene = Scene::new(640, 240, seed).fill([40; 3]);
        trial.reads(
            &scene.place(&code.label, Pose::at(320.0, 120.0).module(2.5)).grey(&Camera::webcam()),
            &code,
        );
    }
    trial.finish();
}

#[test]
fn quiet_zones_cropped_by_the_pictures_edge() {
    let (mut trial, code) = (Trial::new(), Code::new(Ean13, ISBN));
    for width in [288, 292, 300] {
        let pose = Pose::at(width as f32 / 2.0, 60.0).module(3.0);
        trial.reads(&Scene::new(width, 90, 0).place(&code.label, pose).grey(&Camera::webcam()), &code);
    }
    trial.finish();
}

#[test]
fn low_flat_labels() {
    each_symbology(|code| code.with(|label| label.height(7.0)).picture(2.2, 33.0));
}

#[test]
fn tiny_codes_in_a_twelve_megapixel_photo() {
    let tile = Scene::new(1000, 750, 1).clutter(30).grey(&Camera::webcam());
    let mut photo = GrayImage::new(4000, 3000);
    image::imageops::tile(&mut photo, &tile);
    let codes = [Code::new(Ean13, ISBN), Code::random(Code128, 1), Code::random(Codabar, 2)];
    for (code, (x, y, angle)) in codes.iter().zip([(3300, 240, 10.0), (420, 2500, 80.0), (2100, 1400, 215.0)])
    {
        image::imageops::replace(&mut photo, &code.picture(1.7, angle), x, y);
    }
    let mut trial = Trial::new();
    trial.scan(&photo, &codes.each_ref().map(|code| code.value.as_str()), &[]);
    trial.finish();
}

#[test]
fn sixty_codes_in_one_frame() {
    let symbologies = [Ean13, Code128, Ean8, Code93, UpcA, Code39, UpcE].into_iter().cycle();
    let codes: Vec<Code> =
        (0..60).zip(symbologies).map(|(seed, symbology)| Code::random(symbology, seed)).collect();
    let mut rng = Rng::with_seed(0);
    let scene = (0..).zip(&codes).fold(Scene::new(2280, 1300, 0), |scene, (i, code)| {
        let pose = Pose::at(190.0 + 380.0 * (i % 6) as f32, 65.0 + 130.0 * (i / 6) as f32);
        scene.place(&code.label.clone().height(26.0), pose.module(1.9).angle(12.0 * rng.f32() - 6.0))
    });
    let mut trial = Trial::new();
    trial.scan(
        &scene.grey(&Camera::webcam()),
        &codes.iter().map(|code| code.value.as_str()).collect::<Vec<_>>(),
        &[],
    );
    trial.finish();
}

#[test]
fn two_copies_of_one_value_are_two_results() {
    let (mut trial, code) = (Trial::new(), Code::new(Ean13, ISBN));
    for (x, y) in [(450.0, 90.0), (170.0, 240.0)] {
        let scene = Scene::new(620, 340, 0).place(&code.label, Pose::at(170.0, 90.0).module(2.2));
        let picture = scene.place(&code.label, Pose::at(x, y).module(2.2)).grey(&Camera::webcam());
        trial.scan(&picture, &[&code.value, &code.value], &[]);
    }
    trial.finish();
}

#[test]
fn print_and_clutter_are_no_code() {
    let mut trial = Trial::with(Options::default().formats(Formats::ALL));
    for seed in 0..4 {
        let camera = Camera::webcam().blur(Blur::Gaussian(0.5 + 0.7 * seed as f32));
        trial.scan(&Scene::new(480, 360, seed).clutter(40).grey(&camera), &[], &[]);
    }
    trial.finish();
}
