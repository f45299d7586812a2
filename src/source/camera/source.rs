//! A camera as a source: starts it in the first mode that works, and names the cause when it fails.

use std::thread;
use std::time::{Duration, Instant};

use super::backend::{Backend, Delivery};
use super::claim::{self, Claim};
use super::{CameraError, CameraInfo, Control, ControlId, ControlValue, Mode, ModeRequest, choice};
use crate::source::{Frame, Source, SourceError};

/// Cameras take a few seconds to start and to set their exposure.
const START_TIMEOUT: Duration = Duration::from_secs(8);
/// A camera in dim light may drop to a frame a second. One that is silent for this long is released.
const FRAME_TIMEOUT: Duration = Duration::from_secs(5);
/// An earlier source on the same camera notices within one frame's time-out that it is no longer wanted.
const RELEASE_TIMEOUT: Duration = Duration::from_secs(6);
/// An unplugged USB camera fails a moment before the system takes it off the list.
const UNPLUG_DELAY: Duration = Duration::from_millis(300);
/// On Linux a camera that has just been plugged in belongs to root, until udev gives it to the user.
const PERMISSION_DELAY: Duration = Duration::from_secs(1);
/// Each silent mode costs a whole time-out, so only this many are tried.
const MAX_SILENT_MODES: usize = 3;
/// Of `ControlId::Exposure`, as Video4Linux and USB cameras define it.
const EXPOSURE_UNIT: Duration = Duration::from_micros(100);

/// The backend's cameras, by index.
pub fn list<B: Backend>() -> Result<Vec<CameraInfo>, CameraError> {
    Ok(choice::with_distinct_ids(B::devices()?))
}

pub struct CameraSource<B: Backend> {
    info: CameraInfo,
    mode: Mode,
    backend: B,
    /// The frame that proved the mode, until it is asked for.
    first: Option<Frame>,
    opened: Instant,
    next_index: u64,
    /// Its automatic exposure was turned off for a walk, and not by the user.
    is_exposure_limited: bool,
}

impl<B: Backend> CameraSource<B> {
    pub fn open(wanted: Option<&str>, request: Option<ModeRequest>) -> Result<Self, CameraError> {
        let find = || choice::choose(&list::<B>()?, wanted).cloned();
        let mut info = match find() {
            Err(CameraError::Forbidden(_)) => {
                thread::sleep(PERMISSION_DELAY);
                find()?
            }
            found => found?,
        };
        let is_released = claim::await_release(info.index, RELEASE_TIMEOUT);
        let started = B::modes(&info).and_then(|modes| {
            info.modes = modes;
            start::<B>(&info, request)
        });
        let (backend, mut mode, first) = started.map_err(|error| match error {
            // The handle in the way is our own, in a read that has not returned.
            CameraError::Busy(name) if !is_released => CameraError::Stalled(name),
            error => true_cause::<B>(&info, error),
        })?;
        if let Some(frame) = &first {
            // A driver may give another size than the one asked for.
            (mode.width, mode.height) = (frame.width(), frame.height());
        }
        Ok(Self {
            info,
            mode,
            backend,
            first,
            opened: Instant::now(),
            next_index: 0,
            is_exposure_limited: false,
        })
    }
}

/// Tries one mode after another. Only a frame shows that a mode works: it can fail as late as that, as when
/// USB bandwidth is short.
fn start<B: Backend>(
    camera: &CameraInfo,
    request: Option<ModeRequest>,
) -> Result<(B, Mode, Option<Frame>), CameraError> {
    let name = || camera.name.clone();
    let modes = match request {
        Some(request) => {
            request.order(&camera.modes).ok_or(CameraError::NoSuchMode { name: name(), request })?
        }
        None => camera.modes.clone(),
    };
    let mut silent: Vec<Mode> = Vec::new();
    let mut first_failure = None;
    for mode in modes {
        // After silence, only a smaller picture or another format has a better chance.
        if silent.iter().any(|tried| tried.format == mode.format && tried.pixels() <= mode.pixels()) {
            continue;
        }
        let attempt = B::open(camera, mode, Claim::new(camera.index))
            .and_then(|mut backend| Ok((backend.next_frame(START_TIMEOUT)?, backend)));
        let failure = match attempt {
            Ok((Delivery::Frame(frame), backend)) => return Ok((backend, mode, Some(frame))),
            // Many cameras begin with part of a frame. That is not worth a message.
            Ok((Delivery::Damaged(_), backend)) => return Ok((backend, mode, None)),
            Ok((Delivery::Silence, _)) => {
                silent.push(mode);
                CameraError::Silent(name())
            }
            // The handle that was silent may not be closed yet.
            Err(CameraError::Busy(_)) if !silent.is_empty() => break,
            Err(failure @ (CameraError::Failed { .. } | CameraError::NoBandwidth(_))) => failure,
            // Busy, forbidden or gone: no other mode will do better.
            Err(error) => return Err(error),
        };
        first_failure.get_or_insert(failure);
        if silent.len() == MAX_SILENT_MODES {
            break;
        }
    }
    Err(first_failure.unwrap_or_else(|| CameraError::NoModes(name())))
}

/// An unplugged camera may only fall silent, as on macOS, or fail with any error. The list of cameras tells.
fn true_cause<B: Backend>(camera: &CameraInfo, error: CameraError) -> CameraError {
    match error {
        CameraError::Failed { .. } => thread::sleep(UNPLUG_DELAY),
        CameraError::Stalled(_) | CameraError::Silent(_) => {}
        _ => return error,
    }
    let is_gone = B::devices().is_ok_and(|listed| listed.iter().all(|other| other.name != camera.name));
    if is_gone { CameraError::Unplugged(camera.name.clone()) } else { error }
}

impl<B: Backend> Source for CameraSource<B> {
    fn name(&self) -> String {
        self.info.name.clone()
    }

    fn next_frame(&mut self) -> Result<Option<Frame>, SourceError> {
        let delivery = match self.first.take() {
            Some(frame) => Ok(Delivery::Frame(frame)),
            None => self.backend.next_frame(FRAME_TIMEOUT),
        };
        let index = self.next_index;
        self.next_index += 1;
        let error = match delivery {
            Ok(Delivery::Frame(frame)) => return Ok(Some(frame.at(index, self.opened.elapsed()))),
            Ok(Delivery::Damaged(cause)) => {
                let name = format!("Camera \"{}\"", self.info.name);
                return Err(SourceError::BadFrame { name, cause: cause.to_string() });
            }
            Ok(Delivery::Silence) => CameraError::Stalled(self.name()),
            Err(error) => error,
        };
        Err(true_cause::<B>(&self.info, error).into())
    }

    fn camera(&self) -> Option<(&CameraInfo, Mode)> {
        Some((&self.info, self.mode))
    }

    fn controls(&self) -> Vec<Control> {
        self.backend.controls()
    }

    fn set_control(&mut self, control: ControlId, value: i64) -> Result<(), CameraError> {
        self.is_exposure_limited &= !matches!(control, ControlId::AutoExposure | ControlId::Exposure);
        self.backend.set_control(control, value).map_err(|cause| CameraError::Control { control, cause })
    }

    fn limit_exposure(&mut self, limit: Option<Duration>) -> bool {
        let Some(limit) = limit else {
            let was_limited = std::mem::take(&mut self.is_exposure_limited);
            return was_limited && self.backend.set_control(ControlId::AutoExposure, 1).is_ok();
        };
        let controls = self.backend.controls();
        let value = |id| controls.iter().find(|control| control.id == id).map(|control| control.value);
        let Some(ControlValue::Level { min, max, .. }) = value(ControlId::Exposure) else { return false };
        if value(ControlId::AutoExposure) == Some(ControlValue::Switch(true)) {
            self.is_exposure_limited = self.backend.set_control(ControlId::AutoExposure, 0).is_ok();
        }
        let level = (limit.div_duration_f32(EXPOSURE_UNIT).round() as i64).min(max).max(min);
        if self.is_exposure_limited && self.backend.set_control(ControlId::Exposure, level).is_err() {
            self.limit_exposure(None);
        }
        self.is_exposure_limited
    }
}

/// A camera keeps its settings for the next program.
impl<B: Backend> Drop for CameraSource<B> {
    fn drop(&mut self) {
        self.limit_exposure(None);
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use image::GrayImage;

    use super::*;
    use crate::source::PixelFormat::{Mjpeg, Yuyv};

    type Answer = fn(Mode) -> Result<Delivery, CameraError>;

    /// The one camera of this thread's test.
    struct Rig {
        index: u32,
        is_plugged_in: bool,
        answer: Answer,
        tried: Vec<Mode>,
    }

    thread_local! {
        static RIG: RefCell<Rig> =
            RefCell::new(Rig { index: 0, is_plugged_in: true, answer: picture, tried: Vec::new() });
    }

    const MODES: [Mode; 6] = [
        Mode::new((1920, 1080), 30, Mjpeg),
        Mode::new((1920, 1080), 25, Mjpeg),
        Mode::new((1280, 720), 30, Mjpeg),
        Mode::new((1280, 720), 10, Yuyv),
        Mode::new((640, 480), 30, Yuyv),
        Mode::new((320, 240), 30, Yuyv),
    ];

    struct Scripted(Mode);

    impl Backend for Scripted {
        fn devices() -> Result<Vec<CameraInfo>, CameraError> {
            let info = |index| CameraInfo::new(index, "Cam".into(), Ok(MODES.to_vec()));
            Ok(RIG.with_borrow(|rig| rig.is_plugged_in.then(|| info(rig.index))).into_iter().collect())
        }

        fn open(_: &CameraInfo, mode: Mode, _: Claim) -> Result<Self, CameraError> {
            RIG.with_borrow_mut(|rig| rig.tried.push(mode));
            Ok(Self(mode))
        }

        fn next_frame(&mut self, _: Duration) -> Result<Delivery, CameraError> {
            RIG.with_borrow(|rig| rig.answer)(self.0)
        }

        fn controls(&self) -> Vec<Control> {
            Vec::new()
        }

        fn set_control(&mut self, _: ControlId, _: i64) -> Result<(), String> {
            Err("none".into())
        }
    }

    fn picture(mode: Mode) -> Result<Delivery, CameraError> {
        Ok(Delivery::Frame(Frame::from_grey(0, Duration::ZERO, GrayImage::new(mode.width, mode.height))))
    }

    fn open(answer: Answer) -> Result<CameraSource<Scripted>, CameraError> {
        RIG.with_borrow_mut(|rig| (rig.answer, rig.tried) = (answer, Vec::new()));
        CameraSource::open(None, None)
    }

    fn tried() -> Vec<Mode> {
        RIG.with_borrow(|rig| rig.tried.clone())
    }

    fn no_bandwidth() -> Result<Delivery, CameraError> {
        Err(CameraError::NoBandwidth("Cam".into()))
    }

    #[test]
    fn a_mode_that_fails_at_its_first_frame_gives_way_to_the_next() {
        let camera = open(|mode| if mode.width > 1280 { no_bandwidth() } else { picture(mode) }).unwrap();
        assert_eq!((camera.mode, tried()), (MODES[2], MODES[..3].to_vec()));
        assert_eq!(open(|_| no_bandwidth()).err(), no_bandwidth().err());
        assert_eq!(tried(), MODES);
    }

    #[test]
    fn a_silent_camera_is_tried_in_three_modes_that_differ() {
        assert_eq!(open(|_| Ok(Delivery::Silence)).err(), Some(CameraError::Silent("Cam".into())));
        assert_eq!(tried(), [MODES[0], MODES[2], MODES[3]]);
    }

    #[test]
    fn in_use_is_not_said_of_a_camera_that_barlens_itself_still_holds() {
        RIG.with_borrow_mut(|rig| rig.index = 77);
        let busy: Answer = |_| Err(CameraError::Busy("Cam".into()));
        assert_eq!((open(busy).err(), tried().len()), (Some(CameraError::Busy("Cam".into())), 1));
        let _hung = Claim::new(77);
        assert_eq!(open(busy).err(), Some(CameraError::Stalled("Cam".into())));
    }

    #[test]
    fn silence_is_a_stall_while_the_camera_is_listed_and_an_unplug_when_it_is_not() {
        let mut camera = open(picture).unwrap();
        RIG.with_borrow_mut(|rig| rig.answer = |_| Ok(Delivery::Silence));
        assert_eq!(camera.next_frame().unwrap().unwrap().index, 0);
        assert_eq!(camera.next_frame().unwrap_err(), CameraError::Stalled("Cam".into()).into());
        RIG.with_borrow_mut(|rig| rig.is_plugged_in = false);
        assert_eq!(camera.next_frame().unwrap_err(), CameraError::Unplugged("Cam".into()).into());
    }
}
