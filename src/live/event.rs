//! The events that a pipeline sends to its owner.

use super::{Missed, Scan, Setback, Spine};
use crate::printed::PrintedIsbn;
use crate::source::{CameraInfo, Control, Mode, SourceError};

/// What a pipeline reports. Events come in order, and are never dropped.
#[derive(Clone, Debug)]
pub enum Event {
    /// The source is open: at the start, and again after each reconnection.
    Opened(SourceInfo),
    /// The camera's focus and exposure controls, on opening and after each change.
    Controls(Vec<Control>),
    Scan(Scan),
    /// A page lists several ISBNs. The person's answer comes as a scan.
    Choice(Vec<PrintedIsbn>),
    Spine(Spine),
    Missed(Missed),
    /// A walk has become too fast or too dark to read.
    Setback(Setback),
    /// Something went wrong, such as a damaged frame, and scanning goes on.
    Warning(String),
    /// The camera or stream gives no frames. The pipeline keeps trying.
    Fault(SourceError),
    /// Frames are coming again after a fault.
    Recovered,
    /// A clip or picture is over, or has failed. Every scan has been sent.
    Ended(Result<(), SourceError>),
}

impl Event {
    pub fn into_scan(self) -> Option<Confirmed> {
        match self {
            Self::Scan(scan) => Some(Confirmed::Barcode(scan)),
            Self::Spine(spine) => Some(Confirmed::Label(spine)),
            _ => None,
        }
    }
}

/// A scan of either kind.
#[derive(Clone, Debug)]
pub enum Confirmed {
    Barcode(Scan),
    Label(Spine),
}

/// An open source.
#[derive(Clone, Debug)]
pub struct SourceInfo {
    pub name: String,
    pub camera: Option<(CameraInfo, Mode)>,
}

/// A panic's message, as the user is told of it.
pub fn describe_panic(message: &str) -> String {
    format!("a frame was lost to a bug in barlens ({message})")
}
