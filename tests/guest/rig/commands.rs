//! The rig's commands.

use std::io::Write;
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, anyhow, bail};
use barlens::internals::camera::BackendName;
use barlens::internals::{ControlValue, Source, SourceError, Spec};
use barlens::{Options, Scanner};
use clap::ValueEnum;
use v4l::control::{Control, Value};
use v4l::video::capture::Parameters;
use v4l::video::{Capture, Output};
use v4l::{Device, Format, FourCC, Fraction};

use crate::scene::{Lens, Scene};

const USAGE: &str = "usage: usb PORT NAME SCENE MODE... | feed DEVICE FOURCC SCENE | press DEVICE ID | \
                     leave-odd DEVICE | adjust BACKEND LABEL=VALUE... | walk BACKEND | window BACKEND";
/// Small, since the guest's processor is emulated.
const LOOPBACK_SIZE: (u32, u32) = (640, 480);
const LOOPBACK_FRAME_TIME: Duration = Duration::from_millis(100);
/// More frames than can be on their way when a control is set.
const FRAMES_IN_FLIGHT: usize = 8;

pub fn run() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let backend = |name| BackendName::from_str(name, false).map_err(|error| anyhow!(error));
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["usb", port, name, scene, ref modes @ ..] => crate::usb::plug(port.parse()?, name, scene, modes),
        ["feed", device, fourcc, scene] => feed(device, fourcc, scene),
        ["press", device, id] => {
            let id = u32::from_str_radix(id.trim_start_matches("0x"), 16)?;
            Ok(Device::with_path(device)?.set_control(Control { id, value: Value::Integer(1) })?)
        }
        ["window", name] => crate::window::run(backend(name)?),
        ["leave-odd", device] => leave_odd(&Device::with_path(device)?),
        ["adjust", name, ref settings @ ..] => adjust(backend(name)?, settings),
        ["walk", name] => walk(backend(name)?),
        _ => bail!(USAGE),
    }
}

/// Sends frames to v4l2loopback for ever.
fn feed(device: &str, fourcc: &str, scene: &str) -> Result<()> {
    let (mut device, mut scene) = (Device::with_path(device)?, Scene::new(scene));
    let (width, height) = LOOPBACK_SIZE;
    let format = Format::new(width, height, FourCC::new(fourcc.as_bytes().try_into()?));
    Output::set_format(&device, &format)?;
    for sent in 0.. {
        let (_, frame) = scene.frame(fourcc, LOOPBACK_SIZE, Lens::default())?;
        // One write is one frame, so a short one is not continued.
        if device.write(frame)? > 0 && sent == 0 {
            println!("feeding");
        }
        thread::sleep(LOOPBACK_FRAME_TIME);
    }
    Ok(())
}

/// Leaves the camera as another program might: in UYVY, at 12.5 frames per second.
fn leave_odd(device: &Device) -> Result<()> {
    Capture::set_format(device, &Format::new(1280, 720, FourCC::new(b"UYVY")))?;
    let interval = Capture::set_params(device, &Parameters::new(Fraction::new(2, 25)))?.interval;
    anyhow::ensure!(interval.numerator == 2, "the camera chose {interval} in place of 2/25");
    Ok(())
}

/// Sets controls on a running stream. Before and after each, prints them all and what the camera then reads.
fn adjust(backend: BackendName, settings: &[&str]) -> Result<()> {
    let mut camera = Spec::default().open_with(backend, None)?;
    print_state(camera.as_mut())?;
    for setting in settings {
        let (label, value) = setting.split_once('=').context(USAGE)?;
        let control = camera.controls().into_iter().find(|control| control.id.label() == label);
        camera.set_control(control.context("no such control")?.id, value.parse()?)?;
        print_state(camera.as_mut())?;
    }
    Ok(())
}

/// Limits the exposure as a walk does: gives it back, limits it again, closes the camera, and opens it again.
fn walk(backend: BackendName) -> Result<()> {
    let mut camera = Spec::default().open_with(backend, None)?;
    for limit in [Some(16), None, Some(12)] {
        camera.limit_exposure(limit.map(Duration::from_millis));
        print_state(camera.as_mut())?;
    }
    drop(camera);
    print_state(Spec::default().open_with(backend, None)?.as_mut())
}

/// A control that an automatic mode is in charge of stands in brackets.
fn print_state(camera: &mut dyn Source) -> Result<()> {
    for control in camera.controls() {
        match control.value {
            ControlValue::Switch(on) => print!("{} ", if on { "auto" } else { "manual" }),
            ControlValue::Level { value, .. } if control.enabled => print!("{value} "),
            ControlValue::Level { value, .. } => print!("({value}) "),
        }
    }
    let frames = std::iter::repeat_with(|| camera.next_frame());
    let mut whole = frames.filter(|frame| !matches!(frame, Err(SourceError::BadFrame { .. })));
    let frame = whole.nth(FRAMES_IN_FLIGHT).context("no frame")??.context("no frame")?;
    let report = Scanner::new(Options::default().effort(barlens::Effort::Live)).scan(frame.grey()?);
    println!("{}", report.barcodes.first().map_or("unread", |barcode| &barcode.text));
    Ok(())
}
