//! The live pipeline on a simulated MJPEG camera.
//!
//! `cargo bench --bench live [-- SECONDS]` measures speed at 720p and 1080p, at 30 frames a second.
//! With `previewed`, it measures only 1080p with the preview.
//! `cargo bench --bench live -- memory [FRAMES]` follows resident memory through a long 1080p `watch`.

use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use barlens::internals::synth::{Camera, Label, Pose, Scene};
use barlens::internals::{
    Event, Frame, Input, Pipeline, PixelFormat, Scan, ScanSettings, Source, SourceError, Spec, Viewer,
    check_digit,
};
use barlens::{Effort, Options, Symbology};
use eframe::egui::{Color32, ColorImage};

/// In frames per second.
const RATE: u32 = 30;
/// Each second shows a new book for this many frames, and then the empty room.
const FRAMES_PER_BOOK: u64 = 20;
/// Enough for each to be away for more than two seconds, and so to be scanned again.
const BOOKS: u64 = 4;
/// Different frames of each book, as a hand trembles.
const POSES: u64 = 3;
/// Frames of the empty room, each with its own noise.
const ROOM_FRAMES: u64 = 7;
/// About what a webcam's encoder gives.
const JPEG_QUALITY: u8 = 80;
/// In pixels: the most that the picture takes of a window of the usual size.
const SHOWN_WIDTH: u32 = 960;
const HD: (u32, u32) = (1280, 720);
const FULL_HD: (u32, u32) = (1920, 1080);

/// Compressed frames, which repeat for as long as they are asked for.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
struct Film {
    size: (u32, u32),
    room: Vec<Vec<u8>>,
    /// None in the film of a still desk.
    books: Vec<Vec<u8>>,
}

fn isbn(book: u64) -> String {
    let body = format!("978{:09}", 123_456_789 * (book + 1));
    let digits: Vec<u8> = body.bytes().map(|digit| digit - b'0').collect();
    format!("{body}{}", check_digit(&digits))
}

/// As a USB camera does it, with one U and one V for two pixels.
fn compress(picture: &image::RgbImage) -> Vec<u8> {
    use std::io::Write;
    use std::process::Stdio;
    let size = format!("{}x{}", picture.width(), picture.height());
    let mut command = Command::new("convert");
    command.args(["-size", &size, "-depth", "8", "rgb:-", "-sampling-factor", "2x1", "-quality"]);
    command.args([&JPEG_QUALITY.to_string(), "jpg:-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("this needs ImageMagick");
    child.stdin.take().unwrap().write_all(picture).unwrap();
    child.wait_with_output().unwrap().stdout
}

/// What the window's thread hands to egui.
fn for_the_window(frame: &Frame) -> ColorImage {
    let pixel =
        |[red, green, blue, alpha]: [u8; 4]| Color32::from_rgba_premultiplied(red, green, blue, alpha);
    let (size, pixels) = frame.preview(SHOWN_WIDTH, pixel).unwrap();
    ColorImage::new(size.map(|side| side as usize), pixels)
}

impl Film {
    fn shoot(size @ (width, height): (u32, u32)) -> Arc<Self> {
        let room = |seed| Scene::new(width, height, seed).clutter(20);
        let compress = |scene: Scene| compress(&scene.colour(&Camera::webcam()));
        let shot = |number: u64| {
            let (book, tremor) = (number / POSES, (number % POSES) as f32);
            let pose = Pose::at(width as f32 / 2.0 + tremor * 2.3, height as f32 / 2.0 - tremor * 1.4)
                .module(width as f32 / 480.0)
                .angle(book as f32 * 25.0 - 30.0 + tremor * 0.5);
            compress(room(book).place(&Label::new(Symbology::Ean13, &isbn(book)).unwrap(), pose))
        };
        let empty = std::iter::successors(Some(room(BOOKS)), |scene| Some(scene.clone().next_frame()));
        let room = empty.take(ROOM_FRAMES as usize).map(compress).collect();
        Arc::new(Self { size, room, books: (0..BOOKS * POSES).map(shot).collect() })
    }

    fn frame(&self, index: u64) -> Frame {
        let (second, within) = (index / u64::from(RATE), index % u64::from(RATE));
        let shot = (second % BOOKS * POSES + within % POSES) as usize;
        let book = self.books.get(shot).filter(|_| within < FRAMES_PER_BOOK);
        let bytes = book.unwrap_or(&self.room[(index % ROOM_FRAMES) as usize]);
        Frame::from_camera(index, timestamp(index), PixelFormat::Mjpeg, self.size, bytes).unwrap()
    }
}

fn timestamp(index: u64) -> Duration {
    Duration::from_secs(index) / RATE
}

/// Plays a film as a camera would from `start`, or without one as fast as it is read.
struct Projector {
    film: Arc<Film>,
    indices: std::ops::Range<u64>,
    start: Option<Instant>,
}

impl Source for Projector {
    fn name(&self) -> String {
        "simulated camera".into()
    }

    fn next_frame(&mut self) -> Result<Option<Frame>, SourceError> {
        Ok(self.indices.next().map(|index| {
            if let Some(start) = self.start {
                thread::sleep((start + timestamp(index)).saturating_duration_since(Instant::now()));
            }
            self.film.frame(index)
        }))
    }
}

fn input(film: &Arc<Film>, frames: u64, start: Option<Instant>) -> Input {
    let film = film.clone();
    let spec = if start.is_some() { Spec::Camera(None) } else { Spec::Video("film".into()) };
    Input {
        opener: Arc::new(move |_, _| {
            Ok(Box::new(Projector { film: film.clone(), indices: 0..frames, start }))
        }),
        ..Input::new(spec)
    }
}

/// The window also reads printed ISBNs.
fn settings(has_window: bool) -> ScanSettings {
    let options = Options::default().effort(Effort::Live);
    ScanSettings { options, printed: has_window, ..ScanSettings::default() }
}

/// User and system time of this process, on Linux.
fn cpu_time() -> Option<Duration> {
    /// The kernel reports in hundredths of a second, whatever its own tick.
    const TICK: Duration = Duration::from_millis(10);
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let fields = stat.rsplit_once(')')?.1.split_whitespace();
    Some(TICK * fields.skip(11).take(2).map(|ticks| ticks.parse::<u32>().ok()).sum::<Option<u32>>()?)
}

/// A size from this process's status on Linux, in megabytes.
fn megabytes(field: &str) -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.split_once(field).and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
    kibibytes.map_or("-".into(), |size: f64| format!("{:.1}", size * 1024.0 / 1e6))
}

/// Each scan until the film ends, with the second in which its book appeared. A lost frame or a wrong
/// read ends the benchmark.
fn scans(pipeline: &Pipeline) -> impl Iterator<Item = (Scan, u64)> {
    let events = pipeline.events().iter().take_while(|event| !matches!(event, Event::Ended(Ok(()))));
    events.filter_map(|event| match event {
        Event::Scan(scan) => {
            let now = scan.frame / u64::from(RATE);
            let shown =
                (now.saturating_sub(1)..=now).find(|second| isbn(second % BOOKS) == scan.barcode.text);
            Some((scan, shown.expect("a wrong read")))
        }
        Event::Warning(_) | Event::Ended(_) => panic!("{event:?}"),
        _ => None,
    })
}

fn median_and_worst(mut values: Vec<u64>) -> String {
    values.sort_unstable();
    values.last().map_or("-".into(), |worst| format!("{} ({worst})", values[values.len() / 2]))
}

/// One row of the table. With `preview`, it runs as for the window, and frames are also converted to colour.
fn measure_speed(film: &Arc<Film>, seconds: u64, preview: bool) {
    let (frames, overlays, inspections) = Default::default();
    let viewer = Viewer { frames, overlays, inspections, wake: Arc::new(|| {}) };
    if preview {
        let frames = viewer.frames.receiver.clone();
        thread::spawn(move || {
            frames.iter().for_each(|frame| drop(std::hint::black_box(for_the_window(&frame))))
        });
    }
    // The one frame more closes the last second's figures. It is too few to confirm its book.
    let count = seconds * u64::from(RATE) + 1;
    let (start, cpu_before) = (Instant::now(), cpu_time());
    let pipeline = Pipeline::start_viewed(input(film, count, Some(start)), settings(preview), viewer.clone());
    let (mut frames_taken, mut millis_taken) = (Vec::new(), Vec::new());
    for (scan, second) in scans(&pipeline) {
        frames_taken.push(scan.frame - second * u64::from(RATE) + 1);
        millis_taken.push((start.elapsed() - Duration::from_secs(second)).as_millis() as u64);
    }
    let elapsed = start.elapsed().as_secs_f64();
    let cpu = cpu_time().zip(cpu_before).map(|(after, before)| (after - before).as_secs_f64() / elapsed);
    let stats = viewer.overlays.take().expect("no frame was scanned").1;
    println!(
        "| {}p | {} | {} | {:.1} | {} of {count} | {} | {:.1} | {} of {seconds} | {} | {} |",
        film.size.1,
        if film.books.is_empty() { "still desk" } else { "books passing" },
        if preview { "yes" } else { "no" },
        (count - 1 - stats.skipped) as f64 / elapsed,
        stats.skipped,
        cpu.map_or("-".into(), |share| format!("{:.1}%", share * 100.0)),
        stats.decode_time.as_secs_f64() * 1000.0,
        frames_taken.len(),
        median_and_worst(frames_taken),
        median_and_worst(millis_taken),
    );
}

fn speed(seconds: u64, sizes: &[(u32, u32)], previews: &[bool]) {
    println!("To confirm: from the first frame that shows a book, that frame included; median (worst).\n");
    println!(
        "| camera | scene | colour preview | frames/s scanned | dropped | CPU, of one core | decode, ms | books \
         | frames to confirm | ms to confirm |\n{}|",
        "| --- ".repeat(10)
    );
    for film in sizes.iter().copied().map(Film::shoot) {
        let desk = Arc::new(Film { books: Vec::new(), ..Film::clone(&film) });
        for &preview in previews {
            measure_speed(&desk, seconds, preview);
            measure_speed(&film, seconds, preview);
        }
    }
}

fn memory(frames: u64) {
    const SAMPLES: u64 = 10;
    // Rendering leaves a large heap behind, which would count as the pipeline's, so another process does it.
    let shot = Command::new(env::current_exe().unwrap()).arg("shoot").output().unwrap().stdout;
    let film = Arc::new(serde_json::from_slice(&shot).unwrap());
    drop(shot);
    // Starts the peak afresh, so that it leaves out loading the film.
    let _ = fs::write("/proc/self/clear_refs", "5");
    let row = |frame: u64, count: u64| {
        println!("| {frame} | {count} | {} | {} |", megabytes("VmRSS:"), megabytes("VmHWM:"));
    };
    println!("| frames | scans | resident MB, the film included | peak so far |\n{}|", "| --- ".repeat(4));
    row(0, 0);
    let pipeline = Pipeline::start(input(&film, frames, None), settings(false));
    let (mut count, mut sample) = (0, 1);
    for (scan, _) in scans(&pipeline) {
        count += 1;
        if scan.frame * SAMPLES >= frames * sample {
            row(scan.frame, count);
            sample += 1;
        }
    }
    row(frames, count);
}

fn main() {
    let words: Vec<String> = env::args().skip(1).collect();
    let number = words.iter().find_map(|word| word.parse().ok());
    if words.iter().any(|word| word == "memory") {
        memory(number.unwrap_or(100_000));
    } else if words == ["shoot"] {
        print!("{}", serde_json::to_string(&*Film::shoot(FULL_HD)).unwrap());
    } else if words.iter().any(|word| word == "previewed") {
        speed(number.unwrap_or(20), &[FULL_HD], &[true]);
    } else {
        speed(number.unwrap_or(20), &[HD, FULL_HD], &[false, true]);
    }
}
