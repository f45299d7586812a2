//! The Linux backend: Video4Linux, with the format and the stream on one handle.
//!
//! V4L2 gives the stream to the first handle that sets a format. Any other handle gets EBUSY, also one of
//! the same process.

mod controls;
mod devices;

use std::io::{self, ErrorKind};
use std::time::Duration;

use v4l::buffer::{Flags, Type};
use v4l::io::mmap::Stream;
use v4l::io::traits::CaptureStream;
use v4l::video::Capture;
use v4l::video::capture::Parameters;
use v4l::{Device, Format, FourCC, Fraction};

use super::backend::{Backend, Delivery};
use super::claim::Claim;
use super::{CameraError, CameraInfo, Control, ControlId, Mode, Rate};
use crate::panics::contain;
use crate::source::frame::without_padding;
use crate::source::{Frame, FrameError, PixelFormat};
pub use controls::Controls;

/// Each format with V4L2's codes for it.
const FOURCCS: [(PixelFormat, &[u8; 4]); 9] = [
    (PixelFormat::Nv12, b"NV12"),
    (PixelFormat::Yu12, b"YU12"),
    (PixelFormat::Yuyv, b"YUYV"),
    (PixelFormat::Uyvy, b"UYVY"),
    (PixelFormat::Rgb, b"RGB3"),
    (PixelFormat::Bgr, b"BGR3"),
    (PixelFormat::Mjpeg, b"MJPG"),
    // The drivers of webcams from before the USB Video Class call it so.
    (PixelFormat::Mjpeg, b"JPEG"),
    (PixelFormat::Grey, b"GREY"),
];
/// One is being read, one is being filled, and two absorb a pause of the capture thread.
const BUFFERS: u32 = 4;

pub struct V4l2 {
    name: String,
    format: PixelFormat,
    /// The size and the bytes per row that the driver chose.
    layout: Format,
    /// Taken only by drop.
    stream: Option<Stream<'static>>,
    controls: Controls,
    /// Last, so that it is dropped after the handle is closed.
    _claim: Claim,
}

impl Backend for V4l2 {
    fn devices() -> Result<Vec<CameraInfo>, CameraError> {
        Ok(devices::list())
    }

    fn open(camera: &CameraInfo, mode: Mode, claim: Claim) -> Result<Self, CameraError> {
        let open = || -> io::Result<Self> {
            let device = Device::new(camera.index as usize)?;
            let layout = set_mode(&device, mode)?;
            let stream = Some(Stream::with_buffers(&device, Type::VideoCapture, BUFFERS)?);
            let (name, controls) = (camera.name.clone(), Controls::open(camera.index)?);
            Ok(Self { name, format: mode.format, layout, stream, controls, _claim: claim })
        };
        open().map_err(|error| CameraError::classify(&camera.name, error))
    }

    fn next_frame(&mut self, timeout: Duration) -> Result<Delivery, CameraError> {
        let stream = self.stream.as_mut().expect("it is taken only by drop");
        stream.set_timeout(timeout);
        let mut outcome =
            stream.next().map(|(buffer, meta)| deliver(buffer, meta, self.format, &self.layout));
        while outcome.as_ref().is_err_and(is_interruption) {
            // `next` hands back the last buffer before it waits, and has done so. So take one first.
            outcome = stream.dequeue().and_then(|_| {
                stream.next().map(|(buffer, meta)| deliver(buffer, meta, self.format, &self.layout))
            });
        }
        match outcome {
            // With a code, it is the camera that did not answer a request.
            Err(error) if error.kind() == ErrorKind::TimedOut && error.raw_os_error().is_none() => {
                Ok(Delivery::Silence)
            }
            outcome => outcome.map_err(|error| CameraError::classify(&self.name, error)),
        }
    }

    fn controls(&self) -> Vec<Control> {
        self.controls.list()
    }

    fn set_control(&mut self, id: ControlId, value: i64) -> Result<(), String> {
        self.controls.set(id, value)
    }
}

/// v4l panics if the driver refuses to stop the stream.
impl Drop for V4l2 {
    fn drop(&mut self) {
        let _ = contain(|| drop(self.stream.take()));
    }
}

/// A signal, or a wake-up with no frame behind it.
fn is_interruption(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock)
}

/// Buffers are reused, so the bytes after `bytesused` are those of an older frame.
fn deliver(buffer: &[u8], meta: &v4l::buffer::Metadata, format: PixelFormat, layout: &Format) -> Delivery {
    if meta.flags.contains(Flags::ERROR) {
        return Delivery::Damaged(FrameError::Flagged);
    }
    let size = (layout.width, layout.height);
    let used = &buffer[..buffer.len().min(meta.bytesused as usize)];
    let bytes = without_padding(used, format, size, layout.stride as usize);
    Frame::from_camera(0, Duration::ZERO, format, size, &bytes).into()
}

/// Makes this handle the owner of the stream. Returns the size and the bytes per row that the driver chose.
pub fn set_mode(device: &Device, mode: Mode) -> io::Result<Format> {
    let refused = || io::Error::other(format!("the driver refuses {}", mode.format));
    let offered = device.enum_formats()?.into_iter().map(|description| description.fourcc);
    let fourcc = { offered }.find(|&fourcc| format_of(fourcc) == Some(mode.format)).ok_or_else(refused)?;
    let layout = device.set_format(&Format::new(mode.width, mode.height, fourcc))?;
    if layout.fourcc != fourcc {
        return Err(refused());
    }
    if mode.rate != Rate::UNKNOWN {
        let interval = if mode.rate.is_whole() {
            Fraction::new(1, mode.rate.rounded())
        } else {
            Fraction::new(100, (mode.rate.fps() * 100.0).round() as u32)
        };
        // The driver takes its nearest rate. One with a fixed rate refuses, and that does no harm.
        let _ = device.set_params(&Parameters::new(interval));
    }
    Ok(layout)
}

fn format_of(fourcc: FourCC) -> Option<PixelFormat> {
    FOURCCS.into_iter().find(|(_, code)| **code == fourcc.repr).map(|(format, _)| format)
}
