//! Putting a value on the clipboard, also while another program has the focus.

use super::DesktopError;
#[cfg(target_os = "linux")]
use super::wayland::{FocusWindow, Seat};

pub enum Clipboard {
    /// Under Wayland this uses the data-control protocol, as on sway and KDE, or else XWayland, as on GNOME.
    Direct(arboard::Clipboard),
    /// For a compositor that has neither.
    #[cfg(target_os = "linux")]
    ThroughFocus,
}

impl Clipboard {
    pub fn new() -> Result<Self, DesktopError> {
        match arboard::Clipboard::new() {
            Ok(clipboard) => Ok(Self::Direct(clipboard)),
            #[cfg(target_os = "linux")]
            Err(_) if super::is_wayland() => Seat::new().map(|_| Self::ThroughFocus).map_err(no_protocol),
            Err(error) => Err(failure(error)),
        }
    }

    pub fn copy(&mut self, text: &str) -> Result<(), DesktopError> {
        match self {
            Self::Direct(clipboard) => clipboard.set_text(text).map_err(failure),
            #[cfg(target_os = "linux")]
            Self::ThroughFocus => {
                FocusWindow::open().and_then(|window| window.copy(text)).map_err(no_protocol)
            }
        }
    }
}

fn failure(error: arboard::Error) -> DesktopError {
    DesktopError::NoClipboard(error.to_string())
}

#[cfg(target_os = "linux")]
fn no_protocol(error: impl ToString) -> DesktopError {
    DesktopError::NoClipboardProtocol(error.to_string())
}
