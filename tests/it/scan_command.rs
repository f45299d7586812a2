//! `barlens scan`: output, messages and exit codes.

use std::fs::{self, File};

use crate::tools::{ISBN, Scratch, finish};

#[test]
fn a_value_is_printed_with_its_type_alone_or_with_its_addon() {
    let scratch = Scratch::with_book();
    scratch.draw("priced.png", &format!("{ISBN}+52495"));
    let forms = [
        ("", "EAN-13:9780306406157\n"),
        ("--raw", "9780306406157\n"),
        ("--raw --addons", "9780306406157 52495\n"),
    ];
    for (flags, expected) in forms {
        let ran = scratch.run(&format!("scan {flags} priced.png"));
        assert_eq!((ran.code, ran.stdout.as_str(), ran.stderr.as_str()), (Some(0), expected, ""));
    }
}

#[test]
fn json_has_the_promised_fields_and_corners_on_the_bars() {
    let scratch = Scratch::with_book();
    let line = scratch.run("scan --json book.png").json().remove(0);
    let barcode = &line["barcodes"][0];
    let fields = serde_json::json!({"symbology": "ean13", "text": ISBN, "addon": null, "repaired": false});
    assert!(
        fields.as_object().unwrap().iter().all(|(name, value)| barcode.get(name) == Some(value)),
        "{line}"
    );
    assert!((0.0..=1.0).contains(&barcode["confidence"].as_f64().unwrap()));
    assert_eq!(barcode["scanline"].as_array().unwrap().len(), 2);
    // zint draws 11 modules of quiet zone and 95 of bars, at 3 pixels each.
    for (corner, x) in [33, 318, 318, 33].into_iter().enumerate() {
        assert!(barcode["corners"][corner][0].as_i64().unwrap().abs_diff(x) <= 6, "{line}");
    }
}

#[test]
fn each_reading_flag_reaches_the_scanner() {
    let scratch = Scratch::with_book();
    // zint's arguments, the flag, and the value without and with it.
    let cases = [
        ("CODE39 --data=AB12 --vers=1", "--code39-check", "AB12O\n", "AB12\n"),
        ("EXCODE39 --data=Ab12", "--code39-full-ascii", "A+B12\n", "Ab12\n"),
        ("CODABAR --data=A31234000567890B", "--codabar-luhn", "31234000567890\n", ""),
        ("TELEPEN_NUM --data=38394041", "--telepen-numeric", "ABCD\n", "38394041\n"),
        ("C25INTER --data=12345678", "--length itf=10-14", "12345678\n", ""),
        ("CODE128 --data=SHELF4", "--formats books", "SHELF4\n", ""),
    ];
    for (symbol, flag, without, with) in cases {
        scratch.tool(&format!("zint --scale=1.5 --whitesp=12 --output=label.png --barcode={symbol}"));
        assert_eq!(scratch.run("scan --raw label.png").stdout, without, "{symbol}");
        assert_eq!(scratch.run(&format!("scan --raw {flag} label.png")).stdout, with, "{flag}");
    }
}

#[test]
fn each_bad_file_gets_one_line_and_the_rest_are_still_scanned() {
    let scratch = Scratch::with_book();
    let book = fs::read(scratch.path("book.png")).unwrap();
    let bad: [(&str, &[u8], &str); 7] = [
        ("empty.png", b"", "empty"),
        ("cut.png", &book[..book.len() / 2], "cut short"),
        ("cars.jpg", b"BMW, Fiat and Volvo are not pictures", "not a picture"),
        ("phone.jpg", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC"),
        ("page.pdf", b"%PDF-1.7\n", "pdftoppm"),
        ("clip.mp4", b"\0\0\0\x18ftypisom\0\0\0\0", "watch --source"),
        ("missing.png", b"", "cannot be read"),
    ];
    bad[..6].iter().for_each(|(name, bytes, _)| fs::write(scratch.path(name), bytes).unwrap());
    let ran = scratch.run(&format!("scan --json {} book.png", bad.map(|file| file.0).join(" ")));
    let (lines, messages) = (ran.json(), ran.stderr.lines().collect::<Vec<_>>());
    assert_eq!((ran.code, lines.len(), messages.len()), (Some(1), 8, 7), "{ran:?}");
    for (((name, _, cause), line), message) in bad.iter().zip(&lines).zip(messages) {
        assert!(line["file"] == *name && line["error"].as_str().unwrap().contains(cause), "{line}");
        assert!(message.starts_with(&format!("barlens: {name}: ")) && message.contains(cause), "{message}");
    }
    assert!(lines[7].get("error").is_none() && lines[7]["millis"].is_number());
}

#[test]
fn a_picture_with_no_barcode_has_a_json_line_and_exit_code_4() {
    let scratch = Scratch::with_book();
    image::GrayImage::new(30, 20).save(scratch.path("blank.png")).unwrap();
    let ran = finish(scratch.barlens("scan --json -").stdin(File::open(scratch.path("blank.png")).unwrap()));
    let mut line = ran.json().remove(0);
    assert!(line["millis"].take().is_number());
    assert_eq!(
        line,
        serde_json::json!({"file": "-", "width": 30, "height": 20, "millis": null, "barcodes": []})
    );
    assert_eq!(ran.code, Some(4));
}

#[test]
fn folders_are_searched_and_reported_in_order_on_any_number_of_threads() {
    let scratch = Scratch::with_book();
    fs::create_dir_all(scratch.path("shelf/below")).unwrap();
    let mut names: Vec<_> = (1..=12).map(|number| format!("shelf/{number}.png")).collect();
    names.push("shelf/below/no-extension".into());
    for name in &names {
        fs::copy(scratch.path("book.png"), scratch.path(name)).unwrap();
    }
    fs::write(scratch.path("shelf/notes.txt"), "not a picture").unwrap();
    for threads in [1, 5] {
        let lines = scratch.run(&format!("scan --json --threads {threads} shelf")).json();
        let files: Vec<_> =
            lines.iter().map(|line| line["file"].as_str().unwrap().replace('\\', "/")).collect();
        assert_eq!(files, names);
    }
}

#[test]
fn a_folder_with_no_pictures_is_an_error() {
    let scratch = Scratch::with_book();
    fs::create_dir(scratch.path("bare")).unwrap();
    let ran = scratch.run("scan bare");
    assert_eq!((ran.code, ran.stderr.as_str()), (Some(1), "barlens: bare: this folder holds no pictures\n"));
}

#[test]
fn wrong_usage_has_exit_code_2() {
    let scratch = Scratch::with_book();
    for flags in ["--formats ean14", "--threads 0", "--raw --json", "--length itf", "--effort some"] {
        let ran = scratch.run(&format!("scan {flags} book.png"));
        assert_eq!((ran.code, ran.stdout.as_str()), (Some(2), ""), "{flags}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let scratch = Scratch::with_book();
    for arguments in [&format!("scan --json{}", " book.png".repeat(400)), "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        // Another test's child can hold the pipe for a moment, so wait until it is really closed.
        drop(reader);
        while std::io::Write::write(&mut &writer, b"\n").is_ok() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        let ran = finish(scratch.barlens(arguments).stdout(writer));
        assert_eq!((ran.code, ran.stderr.as_str()), (Some(0), ""));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn any_file_name_is_taken_and_cannot_steer_the_terminal() {
    use std::os::unix::ffi::OsStrExt;
    let scratch = Scratch::with_book();
    let names: [&[u8]; 4] = [b"--json", b"caf\xe9 %d.png", "本\n.png".as_bytes(), b"\x1b[2J.png"];
    let names = names.map(std::ffi::OsStr::from_bytes);
    names.iter().for_each(|name| fs::write(scratch.path(name), b"P5 1 1 255\n\0").unwrap());
    let ran = finish(scratch.barlens("scan --").args(names));
    let shown = ["--json", "caf\u{fffd} %d.png", r"本\x0a.png", r"\x1b[2J.png"];
    assert_eq!(ran.stderr, shown.map(|name| format!("barlens: {name}: no barcode found\n")).concat());
}
