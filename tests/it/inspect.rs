//! `inspect`, and `--method` on the other commands.

use std::fs;

use barlens::Symbology;
use barlens::internals::synth::Camera;
use serde_json::Value;

use crate::classic::{close_up, label, turned};
use crate::tools::{Desk, ISBN};

fn desk_with(text: &str) -> Desk {
    let desk = Desk::new();
    close_up(&label(Symbology::Ean13, text), 0.0).save(desk.path("book.png")).unwrap();
    desk
}

fn report(desk: &Desk) -> Value {
    serde_json::from_slice(&fs::read(desk.path("out/report.json")).unwrap()).unwrap()
}

fn files(desk: &Desk) -> Vec<String> {
    let entries = fs::read_dir(desk.path("out")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn stages_and_plots_are_numbered_in_the_order_of_the_pipeline() {
    let desk = desk_with(ISBN);
    let (stdout, _) = desk.run("inspect book.png --out out --method scanline", 0);
    assert_eq!(stdout, format!("EAN-13:{ISBN}\n"));
    let expected = [
        "00-frame.png",
        "01-grey.png",
        "02-smoothed.png",
        "03-otsu-threshold.png",
        "04-overlay.png",
        "05-region-1-cropped-row.png",
        "06-region-1-95-modules.png",
        "07-region-1-line-1.png",
        "report.json",
    ];
    assert_eq!(files(&desk), expected);
    let open = |name| image::open(desk.path(name)).unwrap().into_luma8();
    assert_eq!(open("out/01-grey.png"), open("book.png"));
    // The left guard, and then 7 in its L pattern.
    let modules = open("out/06-region-1-95-modules.png");
    assert_eq!(
        modules.iter().take(10).map(|&it| u8::from(it == 0)).collect::<Vec<_>>(),
        [1, 0, 1, 0, 1, 1, 1, 0, 1, 1]
    );
}

#[test]
fn every_method_reports_what_scan_finds_and_replaces_the_last_ones_pictures() {
    let desk = desk_with(ISBN);
    turned("BV60MK12", 30.0, &Camera::webcam()).save(desk.path("label.png")).unwrap();
    for method in ["hough", "auto", "gradient", "scanline", "scanbox"] {
        let file = if method == "hough" { "label.png" } else { "book.png" };
        desk.run(&format!("inspect {file} --out out --method {method}"), 0);
        let scanned: Value =
            serde_json::from_str(&desk.run(&format!("scan --json {file} --method {method}"), 0).0).unwrap();
        let report = report(&desk);
        assert_eq!((&report["method"], &report["barcodes"]), (&method.into(), &scanned["barcodes"]));
        assert!(!report["timings"].as_array().unwrap().is_empty());
        let listed = report["pictures"].as_array().unwrap().iter().map(|it| it["file"].as_str().unwrap());
        assert_eq!(listed.chain(["report.json"]).collect::<Vec<_>>(), files(&desk));
    }
}

#[test]
fn a_refusal_is_explained_and_exits_with_4() {
    let desk = desk_with("9780306406154");
    let (stdout, stderr) = desk.run("inspect book.png --out out --method gradient", 4);
    assert_eq!(stdout, "");
    assert!(stderr.contains("check digit is 4, expected 7"), "{stderr}");
    let line = &report(&desk)["regions"][0]["lines"][0];
    assert_eq!(
        (&line["outcome"], &line["reason"]),
        (&"refused".into(), &"check digit is 4, expected 7".into())
    );
    assert_eq!(line["edges"].as_array().unwrap().len(), 60);
}

#[test]
fn the_report_names_the_cause_for_pictures_from_other_programs() {
    let desk = Desk::new();
    desk.tool(&format!("zint --barcode=EANX --scale=2 --quietzones --data={ISBN} --output=plain.png"));
    desk.tool("zint --barcode=QRCODE --scale=3 --quietzones --data=shelf --output=qr.png");
    for (change, cause, words) in [
        ("plain.png", None, ""),
        ("plain.png -blur 0x11", Some("blurred"), "Move back"),
        ("plain.png -resize 15%", Some("small"), "Come closer"),
        ("plain.png -evaluate multiply 0.03 -seed 1 -attenuate 0.5 +noise Gaussian", Some("dark"), "light"),
        ("plain.png ( -size 200x400 xc:gray50 ) -geometry +260+0 -composite", Some("covered"), "Uncover"),
        ("plain.png -crop 300x+0+0 +repage", Some("cut"), "edge"),
        ("qr.png", Some("format-off"), "QR-Code"),
        ("-size 300x200 gradient:", Some("no-code"), "Nothing"),
    ] {
        desk.tool(&format!("convert {change} -colorspace Gray -depth 8 case.png"));
        let (_, stderr) = desk.run("inspect case.png --out out", if cause.is_some() { 4 } else { 0 });
        let diagnosis = &report(&desk)["diagnosis"];
        assert_eq!(diagnosis["cause"].as_str(), cause, "{change}: {diagnosis}");
        assert!(
            diagnosis["text"].as_str().unwrap_or_default().contains(words) && stderr.contains(words),
            "{diagnosis}"
        );
    }
    for flags in ["--formats library", "--length ean13=5", "--method hough"] {
        desk.run(&format!("inspect plain.png --out out {flags}"), 4);
        let diagnosis = &report(&desk)["diagnosis"];
        assert_eq!([&diagnosis["cause"], &diagnosis["symbology"]], ["format-off", "ean13"]);
    }
}

#[test]
fn all_methods_and_locators_are_compared_in_a_table() {
    let desk = desk_with(ISBN);
    let (table, _) = desk.run("inspect book.png --out out --method all --set gradient.transitions=120", 0);
    let rows: Vec<_> =
        table.lines().map(|row| row.rsplit_once('\t').unwrap().0.replace(ISBN, "read")).collect();
    assert_eq!(
        rows[..5],
        ["auto\tread", "scanline\tread", "gradient\tnothing", "hough\tnothing", "scanbox\tread"]
    );
    assert_eq!(rows[9], "dct locator\t1 region");
    let report = report(&desk);
    assert_eq!(
        [&report["methods"][1]["barcodes"][0]["text"], &report["locators"][3]["locator"]],
        [ISBN, "bottom-hat"]
    );
    assert!(files(&desk).iter().any(|name| name.ends_with("dct-locator-mean-block.png")));
}

#[test]
fn a_report_holds_the_flags_that_repeat_its_run() {
    let desk = desk_with(ISBN);
    let flags = "--method gradient --set threshold=12 --set Rows-to-agree=5 --formats ean13,itf --length itf=14 --effort live";
    desk.run(&format!("inspect book.png --out out {flags}"), 0);
    let mut first = report(&desk);
    assert_eq!(
        (first["parameters"]["threshold"].as_f64(), first["regions"][0]["reasons"][0]["lines"].as_u64()),
        (Some(12.0), Some(5))
    );
    let arguments: Vec<_> =
        first["arguments"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect();
    desk.run(&format!("inspect out/00-frame.png --out out {}", arguments.join(" ")), 0);
    let second = report(&desk);
    first["timings"] = second["timings"].clone();
    assert_eq!(first, second);
    for (wrong, advice) in [
        ("--set level=3", "auto has no parameters"),
        ("--method hough --set x=1", "bar_level"),
        ("--method gradient --set threshold=nan", "from 1 to 100"),
    ] {
        assert!(desk.run(&format!("inspect book.png --out out {wrong}"), 2).1.contains(advice));
    }
}

#[test]
fn files_that_barlens_did_not_write_are_never_overwritten() {
    for name in ["out/report.json", "out/01-grey.png"] {
        let desk = desk_with(ISBN);
        fs::create_dir(desk.path("out")).unwrap();
        fs::write(desk.path(name), "mine").unwrap();
        let (_, stderr) = desk.run("inspect book.png --out out --method scanline", 1);
        assert!(stderr.contains("is in the way"), "{stderr}");
        assert_eq!((files(&desk).len(), &*fs::read_to_string(desk.path(name)).unwrap()), (1, "mine"));
    }
}

#[test]
fn an_edited_report_removes_nothing_outside_its_folder() {
    let desk = desk_with(ISBN);
    fs::create_dir(desk.path("out")).unwrap();
    let edited = r#"{"generator":"barlens","pictures":[{"file":"../book.png","name":"","region":null}]}"#;
    fs::write(desk.path("out/report.json"), edited).unwrap();
    desk.run("inspect book.png --out out --method scanline", 0);
    assert!(desk.path("book.png").exists());
}

#[test]
fn a_missing_picture_or_an_unusable_folder_is_named() {
    let desk = desk_with(ISBN);
    let (_, stderr) = desk.run("inspect gone.png --out out", 1);
    assert!(stderr.contains("gone.png") && !desk.path("out").exists(), "{stderr}");
    let (_, stderr) = desk.run("inspect book.png --out book.png/out", 1);
    assert!(stderr.contains("cannot write book.png/out"), "{stderr}");
}

#[test]
fn watch_runs_the_chosen_method() {
    let desk = desk_with(ISBN);
    assert_eq!(desk.run("watch --raw --source book.png --method gradient", 0).0, format!("{ISBN}\n"));
    desk.run("watch --raw --source book.png --method hough", 4);
}
