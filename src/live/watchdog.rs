//! Notices a camera that has gone silent, and keeps a failing one from repeating itself.

use std::time::{Duration, Instant};

use super::Event;
use crate::source::{CameraError, SourceError};

/// A camera in dim light may drop to a frame a second, but no lower.
const STALL: Duration = Duration::from_secs(2);
/// Cameras take a few seconds to open and to set their exposure.
const SLOW_START: Duration = Duration::from_secs(6);
/// A camera that damages every frame is reported only this often.
const WARNING_INTERVAL: Duration = Duration::from_secs(10);

/// The health of one camera.
pub struct Watchdog {
    name: String,
    deadline: Option<Instant>,
    paused: bool,
    fault: Option<SourceError>,
    warnings: Vec<(String, Instant)>,
}

impl Watchdog {
    pub fn new(name: String, now: Instant) -> Self {
        Self { name, deadline: Some(now + SLOW_START), paused: false, fault: None, warnings: Vec::new() }
    }

    /// When the camera will count as stalled, unless it is heard from.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline.filter(|_| !self.paused)
    }

    pub fn pause(&mut self, paused: bool, now: Instant) {
        self.paused = paused;
        self.deadline = self.deadline.map(|_| now + STALL);
    }

    /// The deadline has passed.
    pub fn stalled(&self) -> Event {
        Event::Fault(CameraError::Stalled(self.name.clone()).into())
    }

    /// A frame has come. Says whether that ends a fault.
    pub fn fed(&mut self, now: Instant) -> bool {
        self.deadline = Some(now + STALL);
        self.fault.take().is_some()
    }

    /// Takes note of an event, and says whether it is news to the user.
    pub fn is_news(&mut self, event: &Event, now: Instant) -> bool {
        match event {
            Event::Opened(source) => {
                self.name.clone_from(&source.name);
                self.deadline = Some(now + SLOW_START);
                true
            }
            Event::Fault(error) => {
                self.deadline = None;
                // That an unplugged camera cannot be found goes without saying.
                let is_unplugged = matches!(self.fault, Some(SourceError::Camera(CameraError::Unplugged(_))));
                let is_news = self.fault.as_ref() != Some(error) && !(is_unplugged && error.is_absence());
                if is_news {
                    self.fault = Some(error.clone());
                }
                is_news
            }
            Event::Warning(text) => {
                self.deadline = self.deadline.map(|_| now + STALL);
                // Messages that differ only in a byte count are the same complaint.
                let gist = text.replace(|c: char| c.is_ascii_digit(), "");
                self.warnings.retain(|warning| now - warning.1 < WARNING_INTERVAL);
                let is_news = self.warnings.iter().all(|warning| warning.0 != gist);
                if is_news {
                    self.warnings.push((gist, now));
                }
                is_news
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
        let mut watchdog = Watchdog::new("Cam".into(), now);
        let mut is_news = |error: CameraError| watchdog.is_news(&Event::Fault(error.into()), now);
        assert!(is_news(CameraError::Unplugged("Cam".into())));
        assert!(!is_news(CameraError::NotFound("Cam".into())));
        assert!(is_news(CameraError::Busy("Cam".into())));
        assert!(!is_news(CameraError::Busy("Cam".into())));
        assert!(watchdog.fed(now) && !watchdog.fed(now));
    }

    #[test]
    fn a_stream_of_damaged_frames_is_reported_now_and_then() {
        let start = Instant::now();
        let mut watchdog = Watchdog::new("Cam".into(), start);
        let reported = (0..25).filter(|&second| {
            let warning = Event::Warning(format!("a frame has {second} bytes"));
            watchdog.is_news(&warning, start + Duration::from_secs(second))
        });
        assert_eq!(reported.collect::<Vec<_>>(), [0, 10, 20]);
    }
}
