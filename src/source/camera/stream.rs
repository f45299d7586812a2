//! An open camera.

use std::borrow::Cow;
use std::time::Instant;

use nokhwa::utils::{CameraFormat, CameraIndex, FrameFormat, RequestedFormat, RequestedFormatType};

use super::platform::Device;
use super::{CameraError, CameraInfo, Control, ControlId, Mode};
use crate::panics::contain;
use crate::source::{Frame, PixelFormat, Source, SourceError};

/// Our formats and nokhwa's names for them.
pub const FORMATS: [(PixelFormat, FrameFormat); 6] = [
    (PixelFormat::Nv12, FrameFormat::NV12),
    (PixelFormat::Yuyv, FrameFormat::YUYV),
    (PixelFormat::Rgb, FrameFormat::RAWRGB),
    (PixelFormat::Bgr, FrameFormat::RAWBGR),
    (PixelFormat::Mjpeg, FrameFormat::MJPEG),
    (PixelFormat::Grey, FrameFormat::GRAY),
];

pub struct Camera {
    info: CameraInfo,
    mode: Mode,
    device: Device,
    stream: Stream,
    opened: Instant,
    next_index: u64,
}

impl Camera {
    /// nokhwa's own choice of mode can be tiny or very slow, so ours are tried one by one.
    pub fn open(wanted: Option<&str>, preferred: Option<Mode>) -> Result<Self, CameraError> {
        let info = super::choose(&super::list()?, wanted)?.clone();
        let preferred = preferred.filter(|mode| info.modes.contains(mode));
        let mut first_failure = None;
        for mode in preferred.into_iter().chain(info.modes.iter().copied()) {
            match start(info.index, mode).map_err(|cause| CameraError::classify(&info.name, cause)) {
                Ok((device, stream)) => {
                    let info = info.clone();
                    return Ok(Self { info, mode, device, stream, opened: Instant::now(), next_index: 0 });
                }
                Err(failure @ CameraError::Failed { .. }) => first_failure = first_failure.or(Some(failure)),
                // Busy, forbidden or gone: no other mode will do better.
                Err(error) => return Err(error),
            }
        }
        Err(first_failure.unwrap_or(CameraError::NoUsableMode(info.name)))
    }
}

fn start(index: u32, mode: Mode) -> Result<(Device, Stream), String> {
    let device = Device::prepare(index, mode)?;
    let (_, format) = FORMATS[mode.format as usize];
    let exact = CameraFormat::new_from(mode.width, mode.height, format, mode.fps);
    let mut stream = Stream::new(index, RequestedFormatType::Exact(exact))?;
    stream.get_mut().open_stream().map_err(|error| error.to_string())?;
    Ok((device, stream))
}

impl Source for Camera {
    fn name(&self) -> String {
        self.info.name.clone()
    }

    fn next_frame(&mut self) -> Result<Option<Frame>, SourceError> {
        let name = &self.info.name;
        let bytes =
            Device::read(self.stream.get_mut()).map_err(|cause| CameraError::classify(name, cause))?;
        let (index, size) = (self.next_index, (self.mode.width, self.mode.height));
        self.next_index += 1;
        let (format, stride) = self.device.layout(self.mode, bytes.len());
        let bytes = without_padding(&bytes, format, self.mode.width as usize, stride);
        match Frame::from_camera(index, self.opened.elapsed(), format, size, &bytes) {
            Ok(frame) => Ok(Some(frame)),
            Err(cause) => {
                Err(SourceError::BadFrame { name: format!("Camera \"{name}\""), cause: cause.to_string() })
            }
        }
    }

    fn camera(&self) -> Option<(&CameraInfo, Mode)> {
        Some((&self.info, self.mode))
    }

    fn controls(&self) -> Vec<Control> {
        self.device.controls(self.stream.get())
    }

    fn set_control(&mut self, control: ControlId, value: i64) -> Result<(), CameraError> {
        let outcome = self.device.set_control(self.stream.get_mut(), control, value);
        outcome.map_err(|cause| CameraError::Control { control, cause })
    }
}

/// Drops the bytes that some drivers leave after each row. `stride` is a row with those, in bytes.
fn without_padding(bytes: &[u8], format: PixelFormat, width: usize, stride: usize) -> Cow<'_, [u8]> {
    let row = match format {
        PixelFormat::Grey | PixelFormat::Nv12 => width,
        PixelFormat::Yuyv => 2 * width,
        PixelFormat::Rgb | PixelFormat::Bgr => 3 * width,
        PixelFormat::Mjpeg => return bytes.into(),
    };
    if stride <= row {
        return bytes.into();
    }
    bytes.chunks(stride).filter_map(|padded| padded.get(..row)).collect::<Vec<_>>().concat().into()
}

/// nokhwa's camera, which panics when it is dropped after some faults. Here that does not spread.
pub struct Stream(Option<nokhwa::Camera>);

impl Stream {
    pub fn new(index: u32, request: RequestedFormatType) -> Result<Self, String> {
        let formats = FORMATS.map(|pair| pair.1);
        let camera =
            nokhwa::Camera::new(CameraIndex::Index(index), RequestedFormat::with_formats(request, &formats));
        camera.map(|camera| Self(Some(camera))).map_err(|error| error.to_string())
    }

    fn get(&self) -> &nokhwa::Camera {
        self.0.as_ref().expect("it is taken only by drop")
    }

    pub fn get_mut(&mut self) -> &mut nokhwa::Camera {
        self.0.as_mut().expect("it is taken only by drop")
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        let _ = contain(|| drop(self.0.take()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn padding_after_each_row_is_dropped() {
        let padded = [1, 2, 3, 4, 0, 0, 5, 6, 7, 8, 0, 0];
        assert_eq!(*without_padding(&padded, PixelFormat::Yuyv, 2, 6), [1, 2, 3, 4, 5, 6, 7, 8]);
        assert_eq!(*without_padding(&padded, PixelFormat::Mjpeg, 2, 6), padded);
    }

    #[test]
    fn the_table_of_formats_is_in_the_order_that_indexes_it() {
        assert!(FORMATS.iter().enumerate().all(|(index, pair)| pair.0 as usize == index));
    }
}
