//! What a hand scanner does besides reading: it beeps, and hands the value to another program.

mod beep;
mod clipboard;
#[cfg(windows)]
pub mod console;
mod error;
mod focus;
mod keyboard;
mod typing;
#[cfg(target_os = "linux")]
mod wayland;

use std::time::Duration;

use beep::Beeper;
pub use beep::Signal;
use clipboard::Clipboard;
pub use error::DesktopError;
use serde::{Deserialize, Serialize};
pub use typing::EndKey;
use typing::Typist;

/// Whether this is a Wayland session, in which the window then opens too.
pub fn is_wayland() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(target_os = "linux") && ["WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

/// What happens with each scan. Nothing, by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct OutputActions {
    pub beep: bool,
    pub copy: bool,
    /// Type each scan, and then this key.
    pub typing: Option<EndKey>,
}

impl OutputActions {
    /// What either of the two asks for.
    pub fn or(self, other: Self) -> Self {
        Self {
            beep: self.beep || other.beep,
            copy: self.copy || other.copy,
            typing: self.typing.or(other.typing),
        }
    }
}

/// The speaker, clipboard and keyboard. Each is opened when it is first needed.
#[derive(Default)]
pub struct Desktop {
    beeper: Option<Beeper>,
    clipboard: Option<Clipboard>,
    typist: Option<Typist>,
}

impl Desktop {
    /// Opens what these actions need, so that a refusal is known before the first scan.
    ///
    /// A desktop that asks the user about typing does so now, also if the user has said no before.
    pub fn prepare(&mut self, actions: OutputActions) -> Result<(), DesktopError> {
        if self.permission(Duration::ZERO) == Err(DesktopError::Refused) {
            self.typist = None;
        }
        self.open(actions)
    }

    /// Whether the user has allowed typing, on a desktop that asks. Waits at most so long for the answer.
    pub fn permission(&mut self, patience: Duration) -> Result<(), DesktopError> {
        self.typist.as_mut().map_or(Ok(()), |typist| typist.permission(patience))
    }

    fn open(&mut self, actions: OutputActions) -> Result<(), DesktopError> {
        if actions.copy && self.clipboard.is_none() {
            self.clipboard = Some(Clipboard::new()?);
        }
        if actions.typing.is_some() && self.typist.is_none() {
            self.typist = Some(Typist::new()?);
        }
        Ok(())
    }

    pub fn beep(&mut self, signal: Signal) {
        self.beeper.get_or_insert_with(Beeper::start).play(signal);
    }

    /// Copies and types a value. `focused` says that the caller's own window has the keyboard.
    pub fn deliver(&mut self, actions: OutputActions, text: &str, focused: bool) -> Result<(), DesktopError> {
        self.open(actions)?;
        if let Some(clipboard) = self.clipboard.as_mut().filter(|_| actions.copy) {
            clipboard.copy(text)?;
        }
        match self.typist.as_mut().zip(actions.typing) {
            Some(_) if focused => Err(DesktopError::OwnFocus),
            Some((typist, end)) => typist.type_value(text, end),
            None => Ok(()),
        }
    }
}
