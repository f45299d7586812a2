//! The scanner as the worker runs it: one frame at a time, and a panic loses only that frame.

use super::SpineSettings;
use super::event::describe_panic;
use crate::barcode::{Options, Report, Trace};
use crate::feed::Feed;
use crate::method::{Method, MethodConfig, MethodScanner};
use crate::panics::contain;
use crate::source::Frame;

/// How frames are read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ScanSettings {
    pub options: Options,
    pub config: MethodConfig,
    /// Hand over an [`Inspection`] of each frame.
    pub traced: bool,
    /// None if spine labels are not read.
    pub spines: Option<SpineSettings>,
    /// The demo has a shelf list of its own, so in a feed these take the place of `spines`.
    pub demo_spines: Option<SpineSettings>,
    /// Also read ISBNs that are printed as text.
    pub printed: bool,
}

/// A frame, and all that the scanner computed from it.
#[derive(Clone, Debug)]
pub struct Inspection {
    pub frame: Frame,
    pub settings: ScanSettings,
    pub report: Report,
    pub trace: Trace,
}

/// A scanner and its memory of one feed.
pub struct Decoder {
    pub(super) settings: ScanSettings,
    /// For pictures, and for the classic methods, which take each frame by itself.
    scanner: MethodScanner,
    pub(super) feed: Feed,
}

impl Decoder {
    pub fn new(settings: ScanSettings) -> Self {
        let scanner = MethodScanner::new(settings.options.clone(), settings.config.clone());
        Self { feed: Feed::new(settings.options.clone()), settings, scanner }
    }

    /// Starts afresh, but does not announce the labels in view again.
    pub fn restart(&mut self, settings: ScanSettings) {
        let earlier = std::mem::replace(self, Self::new(settings));
        self.feed.tracker = earlier.feed.tracker;
    }

    /// Scans a frame, or says why it was lost.
    pub fn read(&mut self, frame: Frame, is_still: bool) -> Result<Inspection, String> {
        let mut trace = if self.settings.traced { Trace::on() } else { Trace::off() };
        let report = self.contained(|decoder| {
            if frame.is_repeat && decoder.feed.is_resting() {
                return Ok(decoder.feed.pass());
            }
            let grey = frame.grey().map_err(|error| error.to_string())?;
            Ok(if is_still || decoder.settings.config.method != Method::Auto {
                decoder.scanner.scan_picture(grey, frame.colour(), &mut trace)
            } else {
                decoder.feed.read(grey.into(), frame.colour(), &mut trace)
            })
        })?;
        Ok(Inspection { frame, settings: self.settings.clone(), report, trace })
    }

    /// After a panic the scanner's buffers may be in any state, so a new one is made.
    fn contained(
        &mut self,
        scan: impl FnOnce(&mut Self) -> Result<Report, String>,
    ) -> Result<Report, String> {
        contain(|| scan(self)).unwrap_or_else(|panic| {
            self.restart(self.settings.clone());
            Err(describe_panic(&panic))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::live::fake;

    #[test]
    fn a_panic_in_the_scanner_costs_one_frame_and_is_reported() {
        let mut decoder = Decoder::new(ScanSettings::default());
        let lost = decoder.contained(|_| panic!("index {} is out of range", 7));
        assert!(lost.unwrap_err().contains("index 7 is out of range"));
        assert_eq!(decoder.read(fake::book(0), false).unwrap().report.barcodes[0].text, fake::ISBN);
    }
}
