//! nokhwa on Linux. Its list has nodes that are no cameras, and its controls are not those of webcams, so
//! those two come from Video4Linux.

use std::time::Duration;

use super::Handle;
use super::reuse::Buffers;
use crate::source::camera::backend::{Backend, Delivery};
use crate::source::camera::v4l2::{self, Controls, V4l2};
use crate::source::camera::{CameraError, CameraInfo, Control, ControlId, Mode, Rate};
use crate::source::frame::without_padding;
use crate::source::{Frame, PixelFormat};

pub fn devices() -> Result<Vec<CameraInfo>, CameraError> {
    let mut cameras = V4l2::devices()?;
    for camera in cameras.iter_mut().filter(|camera| camera.problem.is_none()) {
        camera.modes.retain(can_open);
        if camera.modes.is_empty() {
            let cause = "nokhwa takes only whole frame rates, in YUYV, NV12, RGB or MJPEG";
            camera.problem = Some(CameraError::BeyondNokhwa { name: camera.name.clone(), cause });
        }
    }
    Ok(cameras)
}

/// Greyscale is left out because nokhwa misspells its code.
fn can_open(mode: &Mode) -> bool {
    use PixelFormat::{Bgr, Mjpeg, Nv12, Rgb, Yuyv};
    mode.rate.is_whole()
        && mode.rate != Rate::UNKNOWN
        && matches!(mode.format, Nv12 | Yuyv | Rgb | Bgr | Mjpeg)
}

pub fn modes(camera: &CameraInfo) -> Result<Vec<Mode>, CameraError> {
    Ok(camera.modes.clone())
}

pub struct Device {
    handle: Handle,
    mode: Mode,
    /// In bytes per row.
    stride: usize,
    buffers: Buffers,
    controls: Controls,
}

impl Device {
    pub fn start(camera: &CameraInfo, mode: Mode) -> Result<Self, String> {
        let open = || v4l::Device::new(camera.index as usize).map_err(|error| error.to_string());
        // nokhwa refuses a camera that was left in a mode it does not know, so the mode is set first. That
        // handle is closed at once, or it would keep the stream from nokhwa's.
        let layout = v4l2::set_mode(&open()?, mode).map_err(|error| error.to_string())?;
        let handle = Handle::start(camera.index, mode)?;
        let controls = Controls::open(camera.index).map_err(|error| error.to_string())?;
        Ok(Self { handle, mode, stride: layout.stride as usize, buffers: Buffers::default(), controls })
    }

    /// `frame_raw` lends the driver's whole buffer, where `frame` would copy it.
    pub fn read(&mut self) -> Result<Delivery, nokhwa::NokhwaError> {
        let (buffer, Mode { format, .. }, size) =
            (self.handle.camera().frame_raw()?, self.mode, self.mode.size());
        if format == PixelFormat::Mjpeg
            && let Err(damage) = self.buffers.check_jpeg(&buffer)
        {
            return Ok(Delivery::Damaged(damage));
        }
        let bytes = without_padding(&buffer, format, size, self.stride);
        Ok(Frame::from_camera(0, Duration::ZERO, format, size, &bytes).into())
    }

    pub fn controls(&mut self) -> Vec<Control> {
        self.controls.list()
    }

    pub fn set_control(&mut self, id: ControlId, value: i64) -> Result<(), String> {
        self.controls.set(id, value)
    }
}
