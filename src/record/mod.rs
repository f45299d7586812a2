//! What happens to a confirmed scan, in the window and in the terminal: store, then copy or type, then beep.

pub mod json;
pub mod marks;
pub mod spine;

use std::time::Duration;

use crate::barcode::Barcode;
use crate::catalog::Code;
use crate::desktop::{Desktop, DesktopError, OutputActions, Signal};

/// Passes scans on to the desktop, but only after they are stored.
#[derive(Default)]
pub struct Recorder {
    pub actions: OutputActions,
    desktop: Desktop,
}

impl Recorder {
    /// Switches to these actions, unless the desktop refuses one of them.
    pub fn set_actions(&mut self, actions: OutputActions) -> Result<(), DesktopError> {
        self.desktop.prepare(actions).map(|()| self.actions = actions)
    }

    /// Whether the user has allowed typing, on a desktop that asks. Waits at most so long for the answer.
    pub fn permission(&mut self, patience: Duration) -> Result<(), DesktopError> {
        self.desktop.permission(patience)
    }

    /// Calls `store`, copies or types the value, and beeps. After an error the scan must not be announced.
    ///
    /// Returns the signal that was given, and the reason if the value did not reach the other program.
    /// `has_focus` says that our own window has the keyboard.
    pub fn record<E>(
        &mut self,
        code: &Code,
        has_focus: bool,
        store: impl FnOnce() -> Result<Signal, E>,
    ) -> Result<(Signal, Option<DesktopError>), E> {
        let signal = store().inspect_err(|_| self.beep(Signal::Problem))?;
        // Only barcodes are passed on. Typed text came from the keyboard, and a call number is no item's code.
        let refusal =
            code.symbology.and_then(|_| self.desktop.deliver(self.actions, &code.text, has_focus).err());
        let signal = if refusal.is_some() { Signal::Problem } else { signal };
        self.beep(signal);
        Ok((signal, refusal))
    }

    pub fn beep(&mut self, signal: Signal) {
        if self.actions.beep {
            self.desktop.beep(signal);
        }
    }
}

impl From<&Barcode> for Code {
    fn from(barcode: &Barcode) -> Self {
        Self {
            text: barcode.text.clone(),
            symbology: Some(barcode.symbology),
            addon: barcode.addon.clone(),
            guards: barcode.guards.clone(),
            repaired: barcode.repaired,
            ..Self::default()
        }
    }
}
