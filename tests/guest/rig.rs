//! Feeds v4l2loopback, presses vivid's buttons, and tries a control through barlens.

use std::io::Write;
use std::time::Duration;
use std::{env, fs, thread};

use anyhow::{Context, Result, bail};
use barlens::internals::{ControlId, ControlValue, Source, Spec};
use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, GrayImage, Luma, imageops};
use v4l::control::{Control, Value};
use v4l::video::capture::Parameters;
use v4l::video::{Capture, Output};
use v4l::{Device, Format, FourCC, Fraction};

/// Small and slow, since the guest's processor is emulated.
const SIZE: (u32, u32) = (640, 480);
const FRAME_TIME: Duration = Duration::from_millis(100);
/// U and V of a pixel with no colour.
const NEUTRAL: u8 = 128;

pub fn run() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["feed", device, fourcc, scene] => feed(device, fourcc, scene),
        ["press", device, id] => {
            let id = u32::from_str_radix(id.trim_start_matches("0x"), 16)?;
            Ok(Device::with_path(device)?.set_control(Control { id, value: Value::Integer(1) })?)
        }
        ["window"] => crate::window::run(),
        ["leave-odd", device] => leave_odd(&Device::with_path(device)?),
        ["brightness", camera, value] => brightness(camera, value.parse()?),
        _ => bail!(
            "usage: feed DEVICE FOURCC SCENE | press DEVICE ID | leave-odd DEVICE | brightness CAMERA N | window"
        ),
    }
}

/// Sends frames for ever. The scene file holds a form and a picture's path, and may change meanwhile.
fn feed(device: &str, fourcc: &str, scene: &str) -> Result<()> {
    let mut device = Device::with_path(device)?;
    Output::set_format(&device, &Format::new(SIZE.0, SIZE.1, FourCC::new(fourcc.as_bytes().try_into()?)))?;
    let (mut shown, mut frame) = (String::new(), Vec::new());
    loop {
        let wanted = fs::read_to_string(scene)?;
        let is_new = wanted != shown;
        if is_new {
            let (form, picture) = wanted.trim().split_once(' ').context("expected a form and a path")?;
            frame = spoil(encode(&photograph(picture)?, fourcc)?, form)?;
            shown = wanted;
        }
        // One write is one frame, so a short one is not continued.
        let sent = device.write(&frame)?;
        if is_new {
            println!("{sent} bytes a frame");
        }
        thread::sleep(FRAME_TIME);
    }
}

/// The picture in the middle of a white frame.
fn photograph(path: &str) -> Result<GrayImage> {
    let picture = image::open(path)?.into_luma8();
    let mut frame = GrayImage::from_pixel(SIZE.0, SIZE.1, Luma([255]));
    let (x, y) = ((SIZE.0 - picture.width()) / 2, (SIZE.1 - picture.height()) / 2);
    imageops::replace(&mut frame, &picture, x.into(), y.into());
    // A camera's black and white are well inside the scale.
    frame.iter_mut().for_each(|level| *level = 40 + *level / 3 * 2);
    Ok(frame)
}

fn encode(grey: &GrayImage, fourcc: &str) -> Result<Vec<u8>> {
    let rgb = || DynamicImage::from(grey.clone()).into_rgb8();
    Ok(match fourcc {
        "YUYV" => grey.iter().flat_map(|&luma| [luma, NEUTRAL]).collect(),
        "NV12" => [grey.to_vec(), vec![NEUTRAL; grey.len() / 2]].concat(),
        "RGB3" => rgb().into_raw(),
        "MJPG" => {
            let mut jpeg = Vec::new();
            JpegEncoder::new(&mut jpeg).encode_image(&rgb())?;
            jpeg
        }
        _ => bail!("unknown format {fourcc}"),
    })
}

fn spoil(mut frame: Vec<u8>, form: &str) -> Result<Vec<u8>> {
    match form {
        "whole" => {}
        // Late enough that the bars are still there, for a reader that does not notice the cut.
        "truncated" => frame.truncate(frame.len() * 3 / 4),
        "garbage" => fastrand::Rng::with_seed(1).fill(&mut frame),
        // The encoder uses the standard's tables, which are the ones that a camera leaves out.
        "no-huffman" => {
            while let Some(at) = frame.windows(2).position(|marker| marker == [0xff, 0xc4]) {
                let length = usize::from(u16::from_be_bytes([frame[at + 2], frame[at + 3]]));
                frame.drain(at..at + 2 + length);
            }
        }
        _ => bail!("unknown form {form}"),
    }
    Ok(frame)
}

/// Leaves the camera as another program might: in UYVY, at 12.5 frames per second.
fn leave_odd(device: &Device) -> Result<()> {
    Capture::set_format(device, &Format::new(1280, 720, FourCC::new(b"UYVY")))?;
    let interval = Capture::set_params(device, &Parameters::new(Fraction::new(2, 25)))?.interval;
    anyhow::ensure!(interval.numerator == 2, "the camera chose {interval} in place of 2/25");
    Ok(())
}

/// Prints the brightness before and after it is set on a running stream.
fn brightness(camera: &str, value: i64) -> Result<()> {
    let mut camera = Spec::parse(camera).open(None)?;
    let print = |camera: &mut dyn Source| -> Result<()> {
        camera.next_frame()?;
        let control = camera.controls().into_iter().find(|control| control.id == ControlId::Brightness);
        let Some(ControlValue::Level { value, .. }) = control.map(|control| control.value) else {
            bail!("the camera has no brightness");
        };
        println!("{value}");
        Ok(())
    };
    print(camera.as_mut())?;
    camera.set_control(ControlId::Brightness, value)?;
    print(camera.as_mut())
}
