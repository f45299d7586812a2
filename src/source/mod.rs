//! Where frames come from: a camera, a phone, a stream, pictures, a video or the demo.

pub mod camera;
pub mod demo;
mod ffmpeg;
mod file;
pub mod frame;
pub mod phone;
mod spec;
mod stream;

pub use camera::{BackendName, CameraError, CameraInfo, Control, ControlId, ControlValue, Mode, ModeRequest};
pub use file::{VIDEO_EXTENSIONS, VideoError, folder, picture};
pub use frame::{Frame, FrameError, PixelFormat};
pub use picture::PictureError;
pub use spec::Spec;
pub use stream::{Address, StreamFault};

/// How a source's frames relate to the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A camera, a phone or a stream: it sets the pace, never ends, and must be read without pause.
    Feed,
    /// A video, a folder or the demo: frames come as fast as they are asked for, and then end.
    Clip,
    /// One picture: a single frame, and then the end.
    Still,
}

/// A supply of frames. Open, use and drop it on the capture thread.
pub trait Source {
    /// What to call it in the window: the camera's name, or the file's.
    fn name(&self) -> String;

    /// The next frame, or none at the end. A feed that stays silent for some seconds gives an error.
    fn next_frame(&mut self) -> Result<Option<Frame>, SourceError>;

    /// The camera behind this source, and the mode in which it is streaming.
    fn camera(&self) -> Option<(&CameraInfo, Mode)> {
        None
    }

    /// The focus and exposure controls that the source has, with their present values.
    fn controls(&self) -> Vec<Control> {
        Vec::new()
    }

    /// Changes a control while streaming. A switch takes 0 or 1.
    fn set_control(&mut self, id: ControlId, _value: i64) -> Result<(), CameraError> {
        Err(CameraError::Control { control: id, cause: "this source is not a camera".into() })
    }

    /// Takes the place of a camera's automatic exposure, until it is given None or the source is dropped.
    /// Says whether anything has changed.
    fn limit_exposure(&mut self, _limit: Option<std::time::Duration>) -> bool {
        false
    }
}

/// Why a source gave no frame. Each message names the source and says what to do.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SourceError {
    #[error(transparent)]
    Camera(#[from] CameraError),
    #[error("{name}: {cause}")]
    Picture { name: String, cause: PictureError },
    #[error("{name}: {cause}")]
    Video { name: String, cause: VideoError },
    #[error("Cannot read {address}: {cause}")]
    Stream { address: Address, cause: StreamFault },
    #[error(transparent)]
    Phone(#[from] phone::PhoneError),
    /// One frame is lost, and the source goes on: ask for the next.
    #[error("{name}: {cause}")]
    BadFrame { name: String, cause: String },
}

impl SourceError {
    /// Whether it says only that the camera is not there.
    pub fn is_absence(&self) -> bool {
        matches!(self, Self::Camera(CameraError::NoCamera | CameraError::NotFound(_)))
    }
}
