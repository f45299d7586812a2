use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, Rgb};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::imaging::colour::Channel;

fn frame(format: PixelFormat, size: (u32, u32), bytes: &[u8]) -> Result<Frame, FrameError> {
    Frame::from_camera(0, Duration::ZERO, format, size, bytes)
}

fn assert_near(found: &[u8], expected: &[u8], tolerance: u8) {
    assert_eq!(found.len(), expected.len());
    let worst = found.iter().zip(expected).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    assert!(worst <= tolerance, "off by {worst}");
}

fn gradient() -> RgbImage {
    RgbImage::from_fn(48, 24, |x, y| Rgb([5 * x as u8, 10 * y as u8, 90]))
}

fn jpeg_of(picture: impl Into<DynamicImage>) -> Vec<u8> {
    let mut bytes = Vec::new();
    picture.into().write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, 95)).unwrap();
    bytes
}

/// The colour bars of ITU-R BT.601: Y, U and V, and the colour.
const BARS: [([u8; 3], [u8; 4]); 5] = [
    ([235, 128, 128], [255, 255, 255, 255]),
    ([16, 128, 128], [0, 0, 0, 255]),
    ([81, 90, 240], [255, 0, 0, 255]),
    ([145, 54, 34], [0, 255, 0, 255]),
    ([41, 240, 110], [0, 0, 255, 255]),
];

#[test]
fn every_yuv_format_gives_the_standards_colour_bars() {
    for ([y, u, v], colour) in BARS {
        let yuyv = frame(PixelFormat::Yuyv, (2, 2), &[y, u, y, v].repeat(2)).unwrap();
        let nv12 = frame(PixelFormat::Nv12, (2, 2), &[y, y, y, y, u, v]).unwrap();
        let uyvy = frame(PixelFormat::Uyvy, (2, 2), &[u, y, v, y].repeat(2)).unwrap();
        for frame in [yuyv, nv12, uyvy] {
            assert_eq!(frame.grey().unwrap().as_raw(), &[y; 4]);
            assert_near(&frame.rgba().unwrap(), &colour.repeat(4), 2);
        }
    }
}

#[test]
fn yu12_has_all_of_u_before_all_of_v() {
    let [.., ([red, red_u, red_v], _), _, ([blue, blue_u, blue_v], _)] = BARS;
    let bytes = [&[red, red, blue, blue].repeat(2)[..], &[red_u, blue_u, red_v, blue_v]].concat();
    let row = [BARS[2].1, BARS[2].1, BARS[4].1, BARS[4].1].concat();
    assert_near(&frame(PixelFormat::Yu12, (4, 2), &bytes).unwrap().rgba().unwrap(), &row.repeat(2), 2);
}

#[test]
fn padding_after_each_row_is_dropped() {
    let padded = [1, 2, 3, 4, 0, 0, 5, 6, 7, 8, 0, 0];
    assert_eq!(*without_padding(&padded, PixelFormat::Yuyv, (2, 2), 6), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(*without_padding(&padded, PixelFormat::Mjpeg, (2, 2), 6), padded);
    let planes = [1, 2, 0, 0, 3, 4, 0, 0, 5, 0, 6, 0];
    assert_eq!(*without_padding(&planes, PixelFormat::Yu12, (2, 2), 4), [1, 2, 3, 4, 5, 6]);
}

#[test]
fn bgr_is_rgb_backwards() {
    let rgb = frame(PixelFormat::Rgb, (1, 1), &[255, 0, 0]).unwrap();
    let bgr = frame(PixelFormat::Bgr, (1, 1), &[0, 0, 255]).unwrap();
    for frame in [rgb, bgr] {
        assert_eq!(frame.rgba().unwrap().as_raw(), &[255, 0, 0, 255]);
        assert_near(frame.grey().unwrap(), &[76], 1);
    }
}

#[test]
fn a_short_buffer_is_refused() {
    let error = frame(PixelFormat::Yuyv, (4, 2), &[0; 15]).unwrap_err();
    assert_eq!(error, FrameError::Short { found: 15, expected: 16 });
}

#[test]
fn mjpeg_is_decoded_past_its_padding_and_at_its_own_size() {
    let padded = [jpeg_of(gradient()), vec![0xff; 999]].concat();
    let frame = frame(PixelFormat::Mjpeg, (640, 480), &padded).unwrap();
    assert_eq!((frame.width(), frame.height()), (48, 24));
    assert_near(&frame.rgba().unwrap(), &DynamicImage::from(gradient()).into_rgba8(), 8);
    let luma = |&Rgb([r, g, b]): &Rgb<u8>| (0.299 * r as f32 + 0.587 * g as f32 + 0.114 * b as f32) as u8;
    assert_near(frame.grey().unwrap(), &gradient().pixels().map(luma).collect::<Vec<_>>(), 4);
}

#[test]
fn greyscale_mjpeg_has_a_preview() {
    let bytes = jpeg_of(GrayImage::from_pixel(8, 8, [90].into()));
    let frame = frame(PixelFormat::Mjpeg, (8, 8), &bytes).unwrap();
    assert_near(&frame.rgba().unwrap(), &[90, 90, 90, 255].repeat(64), 1);
}

#[test]
fn mjpeg_without_huffman_tables_decodes_as_with_them() {
    let whole = jpeg_of(gradient());
    let mut bare = whole.clone();
    while let Some(at) = bare.windows(2).position(|marker| marker == [0xff, 0xc4]) {
        bare.drain(at..at + 2 + usize::from(u16::from_be_bytes([bare[at + 2], bare[at + 3]])));
    }
    assert!(bare.len() < whole.len());
    let grey = |bytes| frame(PixelFormat::Mjpeg, (48, 24), bytes).unwrap().grey().unwrap().clone();
    assert_eq!(grey(&bare), grey(&whole));
    assert_eq!(grey(&bare[..bare.len() - 2]), grey(&whole), "with no end marker either");
}

#[test]
fn mjpeg_cut_anywhere_is_refused_even_with_a_whole_thumbnail_in_it() {
    let thumbnail = jpeg_of(GrayImage::new(1, 1));
    let length = (thumbnail.len() as u16 + 2).to_be_bytes();
    let whole = [&[0xff, 0xd8, 0xff, 0xe5], &length[..], &thumbnail, &jpeg_of(gradient())[2..]].concat();
    assert_eq!(frame(PixelFormat::Mjpeg, (48, 24), &whole).unwrap().width(), 48);
    for kept in 2..whole.len() - 2 {
        let error = |bytes: &[u8]| frame(PixelFormat::Mjpeg, (48, 24), bytes).err();
        assert_eq!(error(&whole[..kept]), Some(FrameError::Truncated), "{kept}");
        // One byte of padding can pass for the end of the colour of the last 8 by 8 pixels.
        if kept < whole.len() - 12 {
            assert_eq!(error(&[&whole[..kept], &[0; 64]].concat()), Some(FrameError::Truncated), "{kept}");
        }
    }
}

#[test]
fn the_means_of_a_jpegs_blocks_are_those_of_its_pixels() {
    let mut random = fastrand::Rng::with_seed(1);
    // Noise makes long codes, stuffed bytes, and blocks that end on their last coefficient.
    for noise in [1, 12, 120] {
        let picture = GrayImage::from_fn(64, 40, |x, y| [(x + y) as u8 + random.u8(..noise)].into());
        let bytes = jpeg_of(picture.clone());
        let mean = |block: u32| {
            let pixels =
                (0..64).map(|i| u32::from(picture[(block % 8 * 8 + i % 8, block / 8 * 8 + i / 8)].0[0]));
            (pixels.sum::<u32>() / 64) as u8
        };
        let blocks = entropy::blocks(&bytes).unwrap();
        assert_near(&blocks.means, &(0..40).map(mean).collect::<Vec<_>>(), 1);
        assert_eq!(blocks.end, bytes.len() - 2);
    }
}

#[test]
fn the_red_and_blue_of_planes_are_those_of_the_picture() {
    let (picture, bytes) = (gradient(), jpeg_of(gradient()));
    let frame = frame(PixelFormat::Mjpeg, (48, 24), &bytes).unwrap();
    for (channel, index) in [(Channel::Red, 0), (Channel::Blue, 2)] {
        for colour in [frame.colour().unwrap(), &picture] {
            assert_near(
                &colour.channel(channel),
                &picture.pixels().map(|it| it[index]).collect::<Vec<_>>(),
                8,
            );
            let mut line = [0; 9];
            colour.sample(channel, [7, 3], [4, 2], &mut line);
            assert_near(
                &line,
                &(0..9).map(|i| picture[(7 + 4 * i, 3 + 2 * i)][index]).collect::<Vec<_>>(),
                8,
            );
        }
    }
}

#[test]
fn mjpeg_with_a_cameras_quirks_decodes_as_without() {
    let whole = jpeg_of(gradient());
    let (scan, end) = (whole.windows(2).position(|marker| marker == [0xff, 0xda]).unwrap(), whole.len() - 2);
    let grey = |bytes: &[u8]| frame(PixelFormat::Mjpeg, (48, 24), bytes).unwrap().grey().unwrap().clone();
    for (quirk, place, bytes) in [
        ("an empty APP segment", 2..2, &[0xff, 0xe1, 0, 2][..]),
        ("a restart interval of zero", scan..scan, &[0xff, 0xdd, 0, 4, 0, 0]),
        ("stray bytes before the scan", scan..scan, &[0, 0, 0]),
        ("no range of coefficients", scan + 11..scan + 14, &[0, 0, 0]),
        ("stray bytes before the end", end..end, &[0; 40]),
        ("a restart marker before the end", end..end, &[0xff, 0xd5]),
    ] {
        assert_eq!(
            grey(&[&whole[..place.start], bytes, &whole[place.end..]].concat()),
            grey(&whole),
            "{quirk}"
        );
    }
}

/// A frame is either refused, or gives pictures of the size that it claims.
fn check_consistent(frame: Result<Frame, FrameError>) {
    let Ok(frame) = frame else { return };
    let pixels = (frame.width() * frame.height()) as usize;
    drop(frame.thumbnail());
    assert!(frame.grey().map_or(true, |grey| grey.len() == pixels));
    assert!(frame.rgba().map_or(true, |rgba| rgba.len() == 4 * pixels));
    assert!(frame.preview(1, drop).map_or(true, |([width, _], _)| width >= frame.width() / 2));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_bytes_in_any_format_and_size_are_converted_or_refused(
        size in (0..12_u32, 0..12_u32),
        bytes in prop::collection::vec(any::<u8>(), 0..450),
    ) {
        for format in PixelFormat::ALL {
            check_consistent(frame(format, size, &bytes));
            prop_assert!(frame(format, (u32::MAX - size.0, size.1), &bytes).is_err());
        }
    }

    #[test]
    fn damaged_mjpeg_is_converted_or_refused(
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let mut bytes = jpeg_of(gradient());
        damage.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        check_consistent(frame(PixelFormat::Mjpeg, (48, 24), &bytes));
        check_consistent(frame(PixelFormat::Mjpeg, (48, 24), &bytes[..bytes.len() - 2]));
    }

    #[test]
    fn yuyv_follows_the_standards_equations(bytes in prop::collection::vec(any::<[u8; 4]>(), 1..70)) {
        let expected = bytes.iter().flat_map(|&[left, u, right, v]| {
            let (u, v) = (f32::from(u) - 128.0, f32::from(v) - 128.0);
            [left, right].map(|y| 1.164 * (f32::from(y) - 16.0)).map(|y| {
                [y + 1.596 * v, y - 0.392 * u - 0.813 * v, y + 2.017 * u, 255.0].map(|level| level.round() as u8)
            })
        });
        let frame = frame(PixelFormat::Yuyv, (2 * bytes.len() as u32, 1), bytes.as_flattened()).unwrap();
        assert_near(&frame.rgba().unwrap(), &expected.flatten().collect::<Vec<_>>(), 3);
    }
}
