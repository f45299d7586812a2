//! `barlens scan`: output, messages and exit codes.

use std::fs::{self, File};

use crate::tools::{Scratch, finish};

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
