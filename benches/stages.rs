//! The time of each stage on generated frames, and how a scan's time grows with the picture.
//!
//! Every case first checks that it reads what it should, so a stage can't get faster by failing.

use std::hint::black_box;
use std::time::Duration;

use barlens::internals::synth::{Blur, Camera, Label, Pose, Scene, random_text};
use barlens::internals::{Frame, Locator, PixelFormat, PyramidBuffers, Trace};
use barlens::{Effort, Formats, GrayImage, Options, Scanner, Symbology};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use image::codecs::jpeg::JpegEncoder;
use image::imageops;

const HD: (u32, u32) = (1280, 720);
const FULL_HD: (u32, u32) = (1920, 1080);
/// In pixels.
const MODULE: f32 = 3.0;
const SPINES: usize = 18;

fn label(symbology: Symbology, seed: u64) -> Label {
    Label::new(symbology, &random_text(symbology, &mut Rng::with_seed(seed))).expect("a valid text")
}

fn desk((width, height): (u32, u32)) -> Scene {
    Scene::new(width, height, 1).clutter(24)
}

fn book(size: (u32, u32)) -> Scene {
    let pose = Pose::at(size.0 as f32 / 2.0, size.1 as f32 / 2.0).module(MODULE).angle(12.0);
    desk(size).place(&label(Symbology::Ean13, 1), pose)
}

fn shelf() -> Scene {
    let symbologies = [Symbology::Codabar, Symbology::Code39, Symbology::Code128];
    (0..SPINES).fold(desk(FULL_HD), |scene, i| {
        let pose = Pose::at(100.0 + 100.0 * i as f32, 600.0).module(2.2).angle(88.0 + (i % 5) as f32);
        scene.place(&label(symbologies[i % symbologies.len()], i as u64).height(22.0), pose)
    })
}

/// A picture that holds one label and nothing else, so that nearly all of a scan is reading it.
fn close_up(symbology: Symbology, camera: &Camera) -> GrayImage {
    let label = label(symbology, 1);
    let [width, height] = label.size().map(|modules| modules * MODULE + 30.0);
    let pose = Pose::at(width / 2.0, height / 2.0).module(MODULE);
    Scene::new(width as u32, height as u32, 1).place(&label, pose).grey(camera)
}

fn out_of_focus() -> Camera {
    Camera::webcam().blur(Blur::Disc(1.7 * MODULE))
}

fn live() -> Options {
    Options::default().effort(Effort::Live)
}

fn time_scan(
    group: &mut BenchmarkGroup<WallTime>,
    name: &str,
    options: Options,
    picture: &GrayImage,
    codes: usize,
) {
    let mut scanner = Scanner::new(options);
    assert_eq!(scanner.scan(picture).barcodes.len(), codes, "{name}");
    group.bench_function(name, |bencher| bencher.iter(|| scanner.scan(black_box(picture))));
}

fn locate(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("locate");
    for (name, scene, codes) in
        [("720p empty", desk(HD), 0), ("720p book", book(HD), 1), ("1080p shelf", shelf(), SPINES)]
    {
        let picture = scene.grey(&Camera::webcam());
        let (mut buffers, mut locator) = (PyramidBuffers::default(), Locator::default());
        let mut run = || {
            let (pyramid, trace) = (&buffers.build(black_box(&picture)), &mut Trace::off());
            locator.find(pyramid, true, false, trace);
            locator.find_fine(pyramid, &[], trace).len()
        };
        assert!(run() >= codes, "{name}");
        group.bench_function(name, |bencher| bencher.iter(&mut run));
    }
}

fn read(criterion: &mut Criterion) {
    for (name, camera, options) in
        [("edge read", Camera::webcam(), live()), ("out-of-focus read", out_of_focus(), Options::default())]
    {
        let mut group = criterion.benchmark_group(name);
        for symbology in [Symbology::Ean13, Symbology::Code128, Symbology::Code39, Symbology::Codabar] {
            time_scan(&mut group, symbology.name(), options.clone(), &close_up(symbology, &camera), 1);
        }
    }
}

fn whole_scan(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scan");
    let sharp = Camera::webcam();
    for (name, picture, codes) in [
        ("720p empty", desk(HD).grey(&sharp), 0),
        ("720p book", book(HD).grey(&sharp), 1),
        ("720p book out of focus", book(HD).grey(&out_of_focus()), 1),
        ("1080p shelf", shelf().grey(&sharp), SPINES),
    ] {
        time_scan(&mut group, &format!("{name}, live"), live(), &picture, codes);
        time_scan(&mut group, &format!("{name}, max"), Options::default(), &picture, codes);
    }
    time_scan(
        &mut group,
        "720p book, live, all formats",
        live().formats(Formats::ALL),
        &book(HD).grey(&sharp),
        1,
    );
}

/// From a camera's buffer to grey for the scanner, and to colour for the preview.
fn convert(criterion: &mut Criterion) {
    /// About what webcams use.
    const JPEG_QUALITY: u8 = 85;
    const NO_COLOUR: u8 = 128;
    let mut group = criterion.benchmark_group("convert");
    for size in [HD, FULL_HD] {
        let colour = book(size).colour(&Camera::webcam());
        let grey = imageops::grayscale(&colour);
        let mut jpeg = Vec::new();
        JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY)
            .encode_image(&colour)
            .expect("a small picture");
        for (format, bytes) in [
            (PixelFormat::Mjpeg, jpeg),
            (PixelFormat::Yuyv, grey.iter().flat_map(|&luma| [luma, NO_COLOUR]).collect()),
            (PixelFormat::Nv12, [grey.to_vec(), vec![NO_COLOUR; grey.len() / 2]].concat()),
            (PixelFormat::Rgb, colour.into_raw()),
        ] {
            let frame = || {
                Frame::from_camera(0, Duration::ZERO, format, size, black_box(&bytes)).expect("a whole frame")
            };
            let name = |target| format!("{}p {format:?} to {target}", size.1);
            group.bench_function(name("grey"), |bencher| {
                bencher.iter(|| frame().grey().expect("a sound frame").len())
            });
            group.bench_function(name("colour"), |bencher| {
                bencher.iter(|| frame().rgba().expect("a sound frame"))
            });
        }
    }
}

/// One book on ever more desk. If time grows no faster than the pixels, the throughput does not fall.
fn growth(criterion: &mut Criterion) {
    const TILE: (u32, u32) = (1000, 1000);
    let mut group = criterion.benchmark_group("growth");
    group.sample_size(10);
    let [desk, book] = [desk(TILE), book(TILE)].map(|scene| scene.grey(&Camera::webcam()));
    for (across, down) in [(1, 1), (2, 1), (3, 2), (4, 3), (6, 4)] {
        let mut picture = GrayImage::new(across * TILE.0, down * TILE.1);
        imageops::tile(&mut picture, &desk);
        imageops::replace(&mut picture, &book, 0, 0);
        group.throughput(Throughput::Elements(picture.len() as u64));
        time_scan(&mut group, &format!("{} MP, live", across * down), live(), &picture, 1);
        time_scan(&mut group, &format!("{} MP, max", across * down), Options::default(), &picture, 1);
    }
}

criterion_group! {
    name = stages;
    config = Criterion::default().warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = locate, read, whole_scan, convert, growth
}
criterion_main!(stages);
