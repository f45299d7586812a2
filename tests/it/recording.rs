//! `watch` with `--list`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use barlens::internals::check_digit;
use barlens::internals::synth::{Camera, Label, Pose, Scene};
use barlens::{GrayImage, Symbology};
use serde_json::Value;

use crate::tools::Desk;

/// Makes the folder `clip`, whose frames show each label for a moment, with a pause after it.
pub fn film(desk: &Desk, symbology: Symbology, values: &[impl AsRef<str>]) {
    const SIZE: (u32, u32) = (400, 120);
    let folder = desk.path("clip");
    fs::create_dir(&folder).unwrap();
    let blank = desk.path("blank.png");
    GrayImage::from_pixel(SIZE.0, SIZE.1, [200].into()).save(&blank).unwrap();
    for (n, value) in values.iter().enumerate() {
        let label = Label::new(symbology, value.as_ref()).unwrap();
        let picture = desk.path(&format!("{n}.png"));
        let scene = Scene::new(SIZE.0, SIZE.1, 1).place(&label, Pose::at(200.0, 60.0).module(2.0));
        scene.grey(&Camera::default()).save(&picture).unwrap();
        for frame in 0..10 {
            let name = folder.join(format!("{n:04}{frame}.png"));
            fs::hard_link(if frame < 6 { &picture } else { &blank }, name).unwrap();
        }
    }
}

fn isbns(count: usize) -> Vec<String> {
    let isbn = |n: usize| {
        let body = format!("9781{:08}", n * 7_654_321 % 100_000_000);
        format!("{body}{}", check_digit(&body.bytes().map(|digit| digit - b'0').collect::<Vec<_>>()))
    };
    (1..=count).map(isbn).collect()
}

pub fn stored(desk: &Desk) -> Vec<String> {
    desk.run("export --list walk", 0).0.lines().map(str::to_owned).collect()
}

#[test]
fn a_kill_mid_clip_loses_no_announced_scan() {
    let desk = Desk::new();
    // Their JSON is more than a pipe holds, so the program cannot finish however late the kill comes.
    let books = isbns(300);
    film(&desk, Symbology::Ean13, &books);
    let mut watch =
        desk.command("watch --source clip --list walk --json").stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(watch.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut announced: Vec<_> = lines.by_ref().take(5).collect();
    watch.kill().unwrap();
    watch.wait().unwrap();
    announced.extend(lines);

    let text =
        |line: &String| serde_json::from_str::<Value>(line).unwrap()["text"].as_str().unwrap().to_owned();
    let announced: Vec<_> = announced.iter().map(text).collect();
    assert!((5..books.len()).contains(&announced.len()), "{} announced", announced.len());
    assert_eq!(stored(&desk)[..announced.len()], announced);
}

#[cfg(unix)]
#[test]
fn a_scan_that_cannot_be_written_is_not_announced() {
    let desk = Desk::new();
    film(&desk, Symbology::Ean13, &isbns(30));
    desk.run("lists", 0);
    // A limit on the size of files fails a write as a full disk does.
    let script =
        "trap '' XFSZ; ulimit -f 140; exec \"$0\" watch --source clip --list walk --raw --db lists.db";
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_barlens")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    let [announced, message] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.code() == Some(1) && message.contains("was not saved"), "{message}");
    assert!(!announced.is_empty());
    assert_eq!(stored(&desk), announced.lines().collect::<Vec<_>>());
}

#[test]
fn json_says_what_a_value_means_and_no_sound_device_is_no_error() {
    let desk = Desk::new();
    film(&desk, Symbology::Ean13, &["9780306406157"]);
    let json = |args| serde_json::from_str::<Value>(&desk.run(args, 0).0).unwrap();
    assert_eq!(json("watch --source clip --json --beep")["meaning"]["hyphenated"], "978-0-306-40615-7");
    assert_eq!(json("scan 0.png --json")["barcodes"][0]["meaning"]["isbn10"], "0306406152");
    assert!(!desk.path("lists.db").exists());
}

#[test]
fn the_demo_stays_out_of_lists() {
    let desk = Desk::new();
    assert!(desk.run("watch --source demo --list walk --oneshot", 0).1.contains("not stored"));
    assert_eq!(desk.run("lists", 0).0, "");
}
