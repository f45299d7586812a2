//! Reports early that a camera or stream has gone silent, and drops repeats of a message.
//!
//! The source itself gives up a few seconds later, and is then opened again.

use std::time::{Duration, Instant};

use super::Event;
use crate::source::phone::PhoneError;
use crate::source::{CameraError, Kind, SourceError, Spec, StreamFault};

/// A camera in dim light may drop to a frame a second, but no lower.
const STALL: Duration = Duration::from_secs(2);
/// An open camera can pause after its first frame, to set its exposure.
const SLOW_START: Duration = Duration::from_secs(6);
/// A camera that damages every frame is reported only this often.
const WARNING_INTERVAL: Duration = Duration::from_secs(10);

/// The state of one camera or stream.
pub struct Watchdog {
    /// The fault to report when the deadline passes.
    stall: SourceError,
    /// None until the source is open, since the system may be asking the user for permission.
    deadline: Option<Instant>,
    paused: bool,
    fault: Option<SourceError>,
    warnings: Vec<(String, Instant)>,
}

impl Watchdog {
    /// None for a source that is not live.
    pub fn of(spec: &Spec) -> Option<Self> {
        let stall = match spec {
            Spec::Stream(address) => {
                SourceError::Stream { address: address.clone(), cause: StreamFault::Silent }
            }
            Spec::Phone(_) => PhoneError::Silent.into(),
            _ => CameraError::Stalled(spec.to_string()).into(),
        };
        let watchdog = Self { stall, deadline: None, paused: false, fault: None, warnings: Vec::new() };
        (spec.kind() == Kind::Feed).then_some(watchdog)
    }

    /// When the camera will count as stalled, unless it sends something.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline.filter(|_| !self.paused)
    }

    pub fn pause(&mut self, paused: bool, now: Instant) {
        self.paused = paused;
        self.deadline = self.deadline.map(|_| now + STALL);
    }

    /// The deadline has passed.
    pub fn stalled(&self) -> Event {
        Event::Fault(self.stall.clone())
    }

    /// A frame has come. Says whether that ends a fault.
    pub fn fed(&mut self, now: Instant) -> bool {
        self.deadline = Some(now + STALL);
        self.fault.take().is_some()
    }

    /// Records an event, and says whether the user has not been told of it yet.
    pub fn is_new(&mut self, event: &Event, now: Instant) -> bool {
        match event {
            Event::Opened(source) => {
                if source.camera.is_some() {
                    self.stall = CameraError::Stalled(source.name.clone()).into();
                }
                self.deadline = Some(now + SLOW_START);
                true
            }
            Event::Fault(error) => {
                self.deadline = None;
                self.fault.replace(error.clone()).as_ref() != Some(error)
            }
            Event::Warning(text) => {
                self.deadline = self.deadline.map(|_| now + STALL);
                // Messages that differ only in a byte count are the same complaint.
                let wording = text.replace(|c: char| c.is_ascii_digit(), "");
                self.warnings.retain(|warning| now - warning.1 < WARNING_INTERVAL);
                let is_new = self.warnings.iter().all(|warning| warning.0 != wording);
                if is_new {
                    self.warnings.push((wording, now));
                }
                is_new
            }
            _ => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lasting_fault_is_reported_once() {
        let now = Instant::now();
        let mut watchdog = Watchdog::of(&Spec::default()).unwrap();
        let mut is_new = |error: CameraError| watchdog.is_new(&Event::Fault(error.into()), now);
        assert!(is_new(CameraError::Unplugged("Cam".into())));
        assert!(!is_new(CameraError::Unplugged("Cam".into())));
        assert!(is_new(CameraError::Busy("Cam".into())));
        assert!(!is_new(CameraError::Busy("Cam".into())));
        assert!(watchdog.fed(now) && !watchdog.fed(now));
    }

    #[test]
    fn waiting_for_permission_is_no_stall() {
        let mut watchdog = Watchdog::of(&Spec::default()).unwrap();
        assert_eq!(watchdog.deadline(), None);
        assert!(watchdog.is_new(&Event::Fault(CameraError::AwaitingPermission.into()), Instant::now()));
        assert_eq!(watchdog.deadline(), None);
    }

    #[test]
    fn a_run_of_damaged_frames_is_reported_now_and_then() {
        let start = Instant::now();
        let mut watchdog = Watchdog::of(&Spec::default()).unwrap();
        let reported = (0..25).filter(|&second| {
            let warning = Event::Warning(format!("a frame has {second} bytes"));
            watchdog.is_new(&warning, start + Duration::from_secs(second))
        });
        assert_eq!(reported.collect::<Vec<_>>(), [0, 10, 20]);
    }
}
