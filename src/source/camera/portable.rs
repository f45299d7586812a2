//! macOS and Windows, through nokhwa alone.

use std::borrow::Cow;
use std::sync::Mutex;
use std::time::Duration;

use nokhwa::utils::{
    ApiBackend, CameraFormat, ControlValueDescription, ControlValueSetter, KnownCameraControl,
    RequestedFormatType,
};

use super::mode::USUAL_SIZES;
use super::stream::{FORMATS, Stream};
use super::{CameraError, CameraInfo, Control, ControlId, ControlValue, Mode};
use crate::source::PixelFormat;

/// How long the user gets to answer macOS's question about the camera.
const PERMISSION_WAIT: Duration = Duration::from_secs(120);
/// Tried on macOS, where nokhwa's list of modes is empty or mislabelled. The system converts to YUYV.
const USUAL_RATE: u32 = 30;

/// Modes by camera name. Asking means opening the camera in some mode, which would upset a running stream.
static KNOWN_MODES: Mutex<Vec<(String, Vec<Mode>)>> = Mutex::new(Vec::new());

pub fn cameras() -> Result<Vec<CameraInfo>, CameraError> {
    let allowed = is_allowed();
    let found = nokhwa::query(ApiBackend::Auto).map_err(|error| CameraError::classify("any", error))?;
    let describe = |(index, camera): (u32, nokhwa::utils::CameraInfo)| {
        let name = camera.human_name();
        let modes =
            if allowed { known_modes(index, &name) } else { Err(CameraError::Forbidden(name.clone())) };
        CameraInfo::new(index, name, modes)
    };
    Ok((0..).zip(found).map(describe).collect())
}

/// Asks the user the first time on macOS. Windows refuses later, when the camera is opened.
fn is_allowed() -> bool {
    nokhwa::nokhwa_check() || {
        let (sender, answer) = crossbeam_channel::bounded(1);
        nokhwa::nokhwa_initialize(move |granted| {
            let _ = sender.try_send(granted);
        });
        answer.recv_timeout(PERMISSION_WAIT).unwrap_or(false)
    }
}

fn known_modes(index: u32, name: &str) -> Result<Vec<Mode>, CameraError> {
    let mut known = KNOWN_MODES.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    if let Some((_, modes)) = known.iter().find(|entry| entry.0 == name) {
        return Ok(modes.clone());
    }
    let modes = modes(index).map_err(|cause| CameraError::classify(name, cause))?;
    known.push((name.to_owned(), modes.clone()));
    Ok(modes)
}

fn modes(index: u32) -> Result<Vec<Mode>, String> {
    // On macOS the first listed rate can be the bottom of a range, which nokhwa then refuses.
    let mut stream = Stream::new(index, RequestedFormatType::AbsoluteHighestResolution)
        .or_else(|_| Stream::new(index, RequestedFormatType::None))?;
    let camera = stream.get_mut();
    let mut formats = camera.compatible_camera_formats().unwrap_or_default();
    if formats.is_empty() {
        formats.push(camera.camera_format());
    }
    let mut modes: Vec<Mode> = formats.into_iter().filter_map(mode_of).collect();
    if cfg!(target_os = "macos") {
        let format = PixelFormat::Yuyv;
        modes.iter_mut().for_each(|mode| mode.format = format);
        modes.extend(USUAL_SIZES.map(|(width, height)| Mode { width, height, fps: USUAL_RATE, format }));
    }
    Ok(modes)
}

fn mode_of(listed: CameraFormat) -> Option<Mode> {
    let (format, _) = FORMATS.into_iter().find(|pair| pair.1 == listed.format())?;
    Some(Mode { width: listed.width(), height: listed.height(), fps: listed.frame_rate(), format })
}

/// Nothing is needed beside nokhwa's camera here.
pub struct Device;

impl Device {
    pub fn prepare(_index: u32, _mode: Mode) -> Result<Self, String> {
        Ok(Self)
    }

    /// On macOS only `frame` drops the frames that have queued up; `frame_raw` would fall ever further behind.
    pub fn read(camera: &mut nokhwa::Camera) -> Result<Cow<'_, [u8]>, nokhwa::NokhwaError> {
        Ok(camera.frame()?.buffer().to_vec().into())
    }

    /// A buffer's format and bytes per row, from its length: nokhwa gives no stride, and can call 4:2:0 YUYV.
    pub fn layout(&self, mode: Mode, length: usize) -> (PixelFormat, usize) {
        let (width, height) = (mode.width as usize, mode.height as usize);
        let is_planar = mode.format == PixelFormat::Yuyv && length < 2 * width * height;
        let format = if is_planar { PixelFormat::Nv12 } else { mode.format };
        let rows = if format == PixelFormat::Nv12 { height + height.div_ceil(2) } else { height };
        (format, if length.is_multiple_of(rows) { length.checked_div(rows).unwrap_or(0) } else { 0 })
    }

    /// Brightness on Windows alone. There nokhwa gives no range for focus and exposure and cannot turn
    /// their automatic modes off, and on macOS it asks for properties that only iOS has.
    pub fn controls(&self, camera: &nokhwa::Camera) -> Vec<Control> {
        let brightness = cfg!(windows).then(|| camera.camera_control(KnownCameraControl::Brightness).ok());
        match brightness.flatten().as_ref().map(|control| control.description()) {
            Some(&ControlValueDescription::IntegerRange { min, max, value, step, .. }) => {
                let value = ControlValue::Level { value, min, max, step: step.max(1) };
                vec![Control { id: ControlId::Brightness, value, enabled: true }]
            }
            _ => Vec::new(),
        }
    }

    pub fn set_control(&self, camera: &mut nokhwa::Camera, id: ControlId, value: i64) -> Result<(), String> {
        if !cfg!(windows) || id != ControlId::Brightness {
            return Err("the camera has no such control".into());
        }
        let outcome =
            camera.set_camera_control(KnownCameraControl::Brightness, ControlValueSetter::Integer(value));
        outcome.map_err(|error| error.to_string())
    }
}
