//! How barlens starts ffmpeg, and that it never leaves one running.

use std::fs;
use std::time::{Duration, Instant};

use crate::tools::{Scratch, finish};

/// The limit is reached only by a hang.
fn wait_for(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Whether some ffmpeg has this path among its arguments. One that has ended has none.
fn is_decoding(path: &std::path::Path) -> bool {
    let argument = format!("file:{}", path.display());
    let commands =
        fs::read_dir("/proc").unwrap().flatten().flat_map(|entry| fs::read(entry.path().join("cmdline")));
    commands
        .into_iter()
        .any(|command| command.split(|&byte| byte == 0).any(|word| word == argument.as_bytes()))
}

#[test]
fn a_file_name_is_never_an_option_or_an_address() {
    let scratch = Scratch::with_book();
    scratch.tool("ffmpeg -f lavfi -i color=white:s=32x24:d=0.2 -c:v ffv1 blank.mkv");
    for name in ["-version", "pipe:0", "concat:a|b.mkv", "frame%03d.mkv", "-"] {
        fs::copy(scratch.path("blank.mkv"), scratch.path(name)).unwrap();
        let ran = scratch.run(&format!("watch --source={name}"));
        assert_eq!((ran.code, ran.stdout.as_str()), (Some(4), ""), "{name}: {ran:?}");
    }
}

#[test]
fn a_missing_ffmpeg_is_named() {
    let scratch = Scratch::with_book();
    scratch.tool("ffmpeg -i book.png -c:v ffv1 clip.mkv");
    let ran = finish(scratch.barlens("watch --source clip.mkv").env("PATH", scratch.path("nowhere")));
    assert!(ran.code == Some(1) && ran.stderr.contains("needs the program ffmpeg"), "{ran:?}");
}

#[test]
fn no_signal_leaves_ffmpeg_behind() {
    let scratch = Scratch::with_book();
    scratch.tool("ffmpeg -f lavfi -i color=white:s=640x480:d=2 -c:v mpeg4 -g 100 short.mkv");
    scratch.tool("ffmpeg -stream_loop 999 -i short.mkv -c copy long.mkv");
    let clip = scratch.path("long.mkv");
    for signal in ["INT", "TERM", "KILL"] {
        let barlens = scratch.barlens("watch --source").arg(&clip).spawn().unwrap();
        wait_for("ffmpeg to start", || is_decoding(&clip));
        scratch.tool(&format!("kill -{signal} {}", barlens.id()));
        let output = barlens.wait_with_output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{signal}");
        wait_for("ffmpeg to end", || !is_decoding(&clip));
    }
}
