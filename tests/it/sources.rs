//! Videos, folders and the demo as supplies of frames.

use std::fs;
use std::time::Duration;

use barlens::internals::{Frame, PixelFormat, Spec};
use image::{Rgb, RgbImage};

use crate::tools::Scratch;

/// Each frame's time in milliseconds and its first pixel's grey, or the error that took its place.
fn play(spec: &Spec) -> Vec<Result<(u128, u8), String>> {
    let mut source = spec.open(None).unwrap();
    std::iter::from_fn(|| source.next_frame().transpose())
        .map(|frame| frame.map_err(|error| error.to_string()))
        .map(|frame| frame.map(|frame| (frame.timestamp.as_millis(), frame.grey().unwrap().as_raw()[0])))
        .collect()
}

#[test]
fn a_video_with_uneven_frames_keeps_each_frame_and_its_time() {
    let scratch = Scratch::with_book();
    scratch.tool(
        "ffmpeg -f lavfi -i color=white:s=32x24:r=100:d=0.05 -vf setpts=(N*N+100)/TB/100 -c:v ffv1 uneven.mkv",
    );
    let expected = [0, 10, 40, 90, 160].map(|millis| Ok((millis, 255)));
    assert_eq!(play(&Spec::parse(scratch.path("uneven.mkv"))), expected);
}

#[test]
fn a_video_that_changes_size_keeps_every_frame() {
    let scratch = Scratch::with_book();
    scratch.tool("ffmpeg -f lavfi -i color=white:s=64x48:r=10:d=0.5 wide.mjpeg");
    scratch.tool("ffmpeg -f lavfi -i color=black:s=48x64:r=10:d=0.3 tall.mjpeg");
    let parts = ["wide.mjpeg", "tall.mjpeg", "wide.mjpeg"].map(|name| fs::read(scratch.path(name)).unwrap());
    fs::write(scratch.path("turned.mjpeg"), parts.concat()).unwrap();
    scratch.tool("ffmpeg -i turned.mjpeg -c copy turned.mkv");
    let frames = play(&Spec::parse(scratch.path("turned.mkv")));
    let shades: String = frames.into_iter().map(|it| if it.unwrap().1 > 128 { 'w' } else { 'b' }).collect();
    assert_eq!(shades, "wwwwwbbbwwwww");
}

#[test]
fn an_empty_app_segment_is_no_damage() {
    let scratch = Scratch::with_book();
    scratch.tool("ffmpeg -f lavfi -i color=white:s=64x48 -frames:v 1 frame.jpg");
    let jpeg = fs::read(scratch.path("frame.jpg")).unwrap();
    let frame = [&jpeg[..2], b"\xff\xe1\0\x02", &jpeg[2..]].concat();
    fs::write(scratch.path("webcam.mjpeg"), frame.repeat(3)).unwrap();
    scratch.tool("ffmpeg -f mjpeg -i webcam.mjpeg -c copy webcam.avi");
    let frames = play(&Spec::parse(scratch.path("webcam.avi")));
    assert!(frames.len() == 3 && frames.iter().all(Result::is_ok), "{frames:?}");
}

#[test]
fn a_video_of_odd_size_keeps_its_size_and_colour() {
    let scratch = Scratch::with_book();
    scratch.tool("convert -size 33x21 xc:rgb(200,40,90) PNG24:pink.png");
    scratch.tool("ffmpeg -i pink.png -c:v ffv1 odd.mkv");
    let frame = Spec::parse(scratch.path("odd.mkv")).open(None).unwrap().next_frame().unwrap().unwrap();
    let preview = frame.rgba().unwrap();
    assert_eq!(preview.dimensions(), (33, 21));
    let is_pink = |pixel: [u8; 4]| pixel.iter().zip([200, 40, 90, 255]).all(|(a, b)| a.abs_diff(b) <= 3);
    // Not the last column, whose colour ffmpeg itself dilutes.
    assert!(preview.enumerate_pixels().all(|(x, _, pixel)| x == 32 || is_pink(pixel.0)));
}

#[test]
fn video_of_either_range_and_any_pixel_format_keeps_its_greys() {
    let scratch = Scratch::with_book();
    scratch.tool("convert -size 32x32 xc:rgb(30,30,30) PNG24:dark.png");
    for flags in [
        "-c:v ffv1 -pix_fmt yuv420p",
        "-c:v ffv1 -pix_fmt yuv422p10le",
        "-c:v ffv1 -pix_fmt gray",
        "-c:v mjpeg -pix_fmt yuvj422p",
        "-c:v ffv1 -vf scale=out_range=full,format=yuv420p -color_range pc",
        "-c:v ffv1 -vf scale=out_range=full,format=yuv444p -color_range pc",
    ] {
        scratch.tool(&format!("ffmpeg -y -i dark.png {flags} dark.mkv"));
        let grey = play(&Spec::parse(scratch.path("dark.mkv")))[0].clone().unwrap().1;
        assert!(grey.abs_diff(30) <= 2, "{flags}: {grey}");
    }
}

#[test]
fn a_cut_video_gives_its_frames_and_then_an_error() {
    let scratch = Scratch::with_book();
    scratch.tool("ffmpeg -f lavfi -i testsrc=s=64x48:r=10:d=4 -c:v ffv1 whole.mkv");
    let whole = fs::read(scratch.path("whole.mkv")).unwrap();
    fs::write(scratch.path("cut.mkv"), &whole[..whole.len() / 2]).unwrap();
    let frames = play(&Spec::parse(scratch.path("cut.mkv")));
    let (last, before) = frames.split_last().unwrap();
    assert!(before.len() > 5 && before.iter().all(Result::is_ok));
    assert!(last.as_ref().unwrap_err().contains("cut.mkv: the video is damaged or cut short"), "{last:?}");
}

#[test]
fn a_recording_that_starts_between_key_frames_is_not_damaged() {
    let scratch = Scratch::with_book();
    for codec in ["libx264", "libx264 -x264-params open-gop=1", "libx265", "mpeg2video -bf 2"] {
        scratch.tool(&format!(
            "ffmpeg -y -f lavfi -i testsrc=s=160x120:r=25:d=4 -pix_fmt yuv420p -g 25 -c:v {codec} whole.ts"
        ));
        let whole = fs::read(scratch.path("whole.ts")).unwrap();
        fs::write(scratch.path("late.ts"), &whole[whole.len() * 3 / 8..]).unwrap();
        let frames = play(&Spec::parse(scratch.path("late.ts")));
        assert!((25..100).contains(&frames.len()) && frames.iter().all(Result::is_ok), "{codec}: {frames:?}");
    }
}

#[test]
fn text_and_playlists_are_not_videos() {
    let scratch = Scratch::with_book();
    scratch.tool("ffmpeg -i book.png -c:v ffv1 other.mkv");
    for (name, text) in [
        ("notes.txt", "shelf 4\n".repeat(400)),
        ("list.mp4", "ffconcat version 1.0\nfile other.mkv\n".into()),
    ] {
        fs::write(scratch.path(name), text).unwrap();
        let error = Spec::parse(scratch.path(name)).open(None).err().unwrap().to_string();
        assert!(error.contains(name) && error.contains("not a picture, or a video"), "{error}");
    }
}

#[test]
fn a_folder_plays_in_natural_order_and_a_bad_frame_costs_only_itself() {
    let scratch = Scratch::with_book();
    fs::create_dir(scratch.path("frames")).unwrap();
    for level in [100, 9, 10] {
        let frame = image::GrayImage::from_pixel(4, 4, [level].into());
        frame.save(scratch.path(format!("frames/f{level}.png"))).unwrap();
    }
    for name in ["f50.png", "notes.txt", ".hidden.png"] {
        fs::write(scratch.path("frames").join(name), "text").unwrap();
    }
    let frames = play(&Spec::parse(scratch.path("frames")));
    assert!(frames[2].as_ref().unwrap_err().contains("f50.png"));
    assert_eq!(frames.into_iter().flatten().collect::<Vec<_>>(), [(0, 9), (33, 10), (100, 100)]);
}

#[test]
fn a_source_is_told_by_its_content_and_a_missing_file_is_not_a_camera() {
    let scratch = Scratch::with_book();
    scratch.tool("ffmpeg -i book.png -c:v ffv1 -f matroska clip.jpg");
    fs::copy(scratch.path("book.png"), scratch.path("book.mp4")).unwrap();
    assert_eq!(Spec::parse(scratch.path("clip.jpg")), Spec::Video(scratch.path("clip.jpg")));
    assert_eq!(Spec::parse(scratch.path("book.mp4")), Spec::Picture(scratch.path("book.mp4")));
    assert_eq!(Spec::parse("missing.jpg"), Spec::Picture("missing.jpg".into()));
    for camera in ["2", "/dev/video99", "USB2.0 HD UVC WebCam", "Camera 2.0"] {
        assert_eq!(Spec::parse(camera), Spec::Camera(Some(camera.into())));
    }
}

#[test]
fn mjpeg_of_every_sampling_and_an_odd_size_is_decoded_as_imagemagick_does_it() {
    let assert_near = |found: &[u8], expected: &[u8], tolerance: u8| {
        assert_eq!(found.len(), expected.len());
        assert!(found.iter().zip(expected).all(|(a, b)| a.abs_diff(*b) <= tolerance));
    };
    let scratch = Scratch::with_book();
    let gradient = RgbImage::from_fn(83, 37, |x, y| Rgb([3 * x as u8, 4 * y as u8, 200 - x as u8]));
    gradient.save(scratch.path("a.png")).unwrap();
    for flags in ["1x1", "2x1", "1x2", "2x2", "4x1", "2x2 -interlace Plane", "1x1 -colorspace Gray"] {
        println!("{flags}");
        scratch.tool(&format!("convert a.png -quality 95 -sampling-factor {flags} b.jpg"));
        scratch.tool("convert b.jpg full.png");
        scratch.tool("convert b.jpg -crop 82x36+0+0 +repage -scale 50% half.png");
        scratch.tool("convert b.jpg -grayscale Rec601Luma -set colorspace Gray luma.pgm");
        let open = |name| image::open(scratch.path(name)).unwrap();
        let [full, half] = ["full.png", "half.png"].map(|name| open(name).into_rgba8());
        let bytes = fs::read(scratch.path("b.jpg")).unwrap();
        let frame = Frame::from_camera(0, Duration::ZERO, PixelFormat::Mjpeg, (83, 37), &bytes).unwrap();
        assert_near(frame.grey().unwrap(), &open("luma.pgm").into_luma8(), 5);
        let preview = |shown_width| {
            let ([width, height], pixels) = frame.preview(shown_width, |rgba| rgba).unwrap();
            image::RgbaImage::from_raw(width, height, pixels.into_flattened()).unwrap()
        };
        assert_near(&preview(42), &full, 9);
        // No camera samples 4x1, so that is never halved.
        assert_near(&preview(41), if flags == "4x1" { &full } else { &half }, 9);
    }
}
