//! Cameras: finding one, and streaming from it through nokhwa.

mod control;
mod error;
mod mode;
#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "portable.rs")]
mod platform;
mod stream;

use std::path::Path;

pub use control::{Control, ControlId, ControlValue};
pub use error::CameraError;
pub use mode::Mode;
pub(super) use stream::Camera;

/// A camera that is plugged in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CameraInfo {
    /// The system's number for it, which can change when it is plugged in again.
    pub index: u32,
    pub name: String,
    /// What to remember it by, and to pass as `Spec::Camera`: its name, unless another has that too.
    pub id: String,
    /// Best first.
    pub modes: Vec<Mode>,
    /// Why it cannot be used, where that shows without streaming.
    pub problem: Option<CameraError>,
}

impl CameraInfo {
    fn new(index: u32, name: String, modes: Result<Vec<Mode>, CameraError>) -> Self {
        let (modes, problem) = match modes {
            Ok(modes) if modes.is_empty() => (modes, Some(CameraError::NoUsableMode(name.clone()))),
            Ok(modes) => (mode::ranked(modes), None),
            Err(problem) => (Vec::new(), Some(problem)),
        };
        Self { index, id: name.clone(), name, modes, problem }
    }
}

/// The cameras, by index. It can take a second or more, so keep it off the window's thread.
pub fn list() -> Result<Vec<CameraInfo>, CameraError> {
    Ok(with_distinct_ids(platform::cameras()?))
}

fn with_distinct_ids(mut cameras: Vec<CameraInfo>) -> Vec<CameraInfo> {
    // A laptop's infrared camera often shares the real one's name, and must not take it.
    cameras.sort_by_key(|camera| (camera.problem.is_some(), camera.index));
    for later in 1..cameras.len() {
        if cameras[..later].iter().any(|earlier| earlier.name == cameras[later].name) {
            cameras[later].id = cameras[later].index.to_string();
        }
    }
    cameras.sort_by_key(|camera| camera.index);
    cameras
}

/// The camera with this id, index, device path or part of a name. Of several, the first that works.
fn choose<'a>(cameras: &'a [CameraInfo], wanted: Option<&str>) -> Result<&'a CameraInfo, CameraError> {
    let first = |matches: &dyn Fn(&CameraInfo) -> bool| {
        cameras.iter().filter(|camera| matches(camera)).min_by_key(|camera| camera.problem.is_some())
    };
    let camera = match wanted {
        None => first(&|_| true).ok_or(CameraError::NoCamera)?,
        Some(wanted) => match wanted.parse().ok().or_else(|| device_index(Path::new(wanted))) {
            Some(index) => first(&|camera| camera.index == index),
            None => first(&|camera| camera.id == wanted)
                .or_else(|| first(&|camera| camera.name.to_lowercase().contains(&wanted.to_lowercase()))),
        }
        .ok_or_else(|| CameraError::NotFound(wanted.to_owned()))?,
    };
    camera.problem.clone().map_or(Ok(camera), Err)
}

/// The 2 of `/dev/video2`, or of a link to it.
fn device_index(path: &Path) -> Option<u32> {
    path.canonicalize().ok()?.to_str()?.strip_prefix("/dev/video")?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::PixelFormat;

    fn laptop() -> Vec<CameraInfo> {
        let mode = Mode { width: 1280, height: 720, fps: 30, format: PixelFormat::Mjpeg };
        with_distinct_ids(vec![
            CameraInfo::new(4, "C920 Pro".into(), Ok(vec![mode])),
            CameraInfo::new(2, "Integrated".into(), Ok(vec![mode])),
            CameraInfo::new(0, "Integrated".into(), Ok(Vec::new())),
        ])
    }

    #[test]
    fn the_infrared_camera_is_passed_over() {
        let cameras = laptop();
        assert_eq!(choose(&cameras, None).unwrap().index, 2);
        assert_eq!(choose(&cameras, Some("Integrated")).unwrap().index, 2);
        assert_eq!(choose(&cameras, Some("0")), Err(CameraError::NoUsableMode("Integrated".into())));
    }

    #[test]
    fn a_number_is_an_index_and_never_part_of_a_name() {
        let cameras = laptop();
        assert_eq!(choose(&cameras, Some("c920")).unwrap().index, 4);
        assert_eq!(choose(&cameras, Some("9")), Err(CameraError::NotFound("9".into())));
        assert_eq!(choose(&[], None), Err(CameraError::NoCamera));
    }
}
