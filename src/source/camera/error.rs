//! What can be wrong with a camera, and what to do about it.

use super::{ControlId, ModeRequest};

/// A camera fault. A bare string is the camera's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CameraError {
    #[error(
        "No camera was found. Plug one in, or check that it is not switched off or covered by a privacy key."
    )]
    NoCamera,
    #[error("There is no camera or file called \"{0}\". `barlens cameras` lists the cameras.")]
    NotFound(String),
    #[error("The system could not list the cameras: {0}.")]
    CannotList(String),
    #[error("Camera \"{0}\" is in use by another program. Close that program, or choose another camera.")]
    Busy(String),
    #[error("Permission to use camera \"{0}\" was denied. {HOW_TO_ALLOW}")]
    Forbidden(String),
    #[error("The system is asking whether barlens may use the camera. Answer its question to go on.")]
    #[cfg_attr(not(target_os = "macos"), allow(dead_code))]
    AwaitingPermission,
    #[error("Camera \"{0}\" was unplugged. Plug it in again.")]
    Unplugged(String),
    #[error(
        "Camera \"{0}\" has stopped sending pictures. If it does not come back, unplug it and plug it in again."
    )]
    Stalled(String),
    #[error(
        "Camera \"{0}\" opens, but sends no pictures. Check its privacy switch, or the program or cable that feeds it."
    )]
    Silent(String),
    #[error(
        "Camera \"{0}\" needs more USB bandwidth than is free. Plug it into another port, and not into a hub."
    )]
    NoBandwidth(String),
    #[error("Camera \"{0}\" offers no pictures. If it is a virtual camera, start the program that feeds it.")]
    NoModes(String),
    #[error("Camera \"{name}\" offers only {formats}, which barlens cannot read. Choose another camera.")]
    #[cfg_attr(windows, allow(dead_code))]
    UnreadableFormats { name: String, formats: String },
    #[error("The nokhwa backend cannot use camera \"{name}\": {cause}. {INSTEAD_OF_NOKHWA}")]
    BeyondNokhwa { name: String, cause: &'static str },
    #[error(
        "Camera \"{0}\" gives pictures only through libcamera or PipeWire, which barlens does not use. Send them to a \
         v4l2loopback camera, as with `gst-launch-1.0 libcamerasrc ! videoconvert ! video/x-raw,format=YUY2 ! \
         v4l2sink device=/dev/videoN`. Or use a USB webcam, or a phone's stream."
    )]
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    NeedsLibcamera(String),
    #[error("Camera \"{name}\" has no mode {request}. `barlens cameras --modes` lists its modes.")]
    NoSuchMode { name: String, request: ModeRequest },
    #[error("Camera \"{name}\" failed: {cause}. If this goes on, unplug it and plug it in again.")]
    Failed { name: String, cause: String },
    #[error("Could not set \"{}\": {cause}.", control.label())]
    Control { control: ControlId, cause: String },
}

const HOW_TO_ALLOW: &str = if cfg!(target_os = "macos") {
    "Allow it in System Settings, Privacy & Security, Camera."
} else if cfg!(windows) {
    "Allow desktop apps in Settings, Privacy & security, Camera."
} else {
    "Join the video group with `sudo usermod -aG video $USER`, then log in again."
};

const INSTEAD_OF_NOKHWA: &str = if cfg!(target_os = "linux") {
    "Leave out `--backend nokhwa`."
} else {
    "Choose another camera, or a stream."
};

impl CameraError {
    /// nokhwa passes on only the text of a system error, so the error's code is looked for in that.
    pub(super) fn classify(name: &str, cause: impl ToString) -> Self {
        let (name, cause) = (name.to_owned(), cause.to_string());
        let lower = cause.to_lowercase();
        let has = |signs: &[&str]| signs.iter().any(|sign| lower.contains(sign));
        // EBUSY; MF_E_HW_MFT_FAILED_START_STREAMING, MF_E_VIDEO_RECORDING_DEVICE_PREEMPTED; AVFoundation.
        if has(&["(os error 16)", "0xc00d3704", "0xc00d3ea3", "already in use"]) {
            Self::Busy(name)
        // EACCES, EPERM; E_ACCESSDENIED.
        } else if has(&["(os error 13)", "(os error 1)", "0x80070005"]) {
            Self::Forbidden(name)
        // ENODEV, ENXIO, ENOENT; MF_E_VIDEO_RECORDING_DEVICE_INVALIDATED.
        } else if has(&["(os error 19)", "(os error 6)", "(os error 2)", "0xc00d3ea2"]) {
            Self::Unplugged(name)
        // ENOSPC, whose own words speak of a full disk.
        } else if has(&["(os error 28)"]) {
            Self::NoBandwidth(name)
        } else if has(&["unknown fourcharcode"]) {
            Self::BeyondNokhwa { name, cause: "one of its pixel formats is unknown to nokhwa" }
        } else {
            Self::Failed { name, cause }
        }
    }

    /// Whether the camera may still work with no change but time, so that it is worth waiting for.
    pub fn is_wait(&self) -> bool {
        matches!(self, Self::AwaitingPermission | Self::Stalled(_) | Self::Silent(_))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn system_errors_are_told_apart_by_their_codes() {
        let of = |text: &str| CameraError::classify("Cam", text);
        assert_eq!(of("Device or resource busy (os error 16)"), CameraError::Busy("Cam".into()));
        assert_eq!(of("Permission denied (os error 13)"), CameraError::Forbidden("Cam".into()));
        assert_eq!(of("Zugriff verweigert (0x80070005)"), CameraError::Forbidden("Cam".into()));
        assert_eq!(of("No such device (os error 19)"), CameraError::Unplugged("Cam".into()));
        assert_eq!(of("No space left on device (os error 28)"), CameraError::NoBandwidth("Cam".into()));
        assert!(matches!(of("Unknown FourCharCode 1111970369"), CameraError::BeyondNokhwa { .. }));
        assert!(matches!(of("Input/output error (os error 5)"), CameraError::Failed { .. }));
    }
}
