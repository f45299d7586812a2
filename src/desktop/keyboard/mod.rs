//! Key presses for the focused program, sent in the way that this desktop offers.

#[cfg(target_os = "linux")]
mod keymap;
#[cfg(not(target_os = "linux"))]
mod native;
#[cfg(target_os = "linux")]
mod portal;
#[cfg(target_os = "linux")]
mod virtual_keyboard;
#[cfg(target_os = "linux")]
mod x11;

use std::time::Duration;

use super::DesktopError;

pub const ENTER: char = '\r';
pub const TAB: char = '\t';

pub trait Keyboard {
    /// Types the whole text, or none of it. Its only control characters are [`ENTER`] and [`TAB`].
    fn type_text(&mut self, text: &str) -> Result<(), DesktopError>;

    /// Whether the user has allowed typing, on a desktop that asks. Waits at most so long for the answer.
    fn permission(&mut self, _patience: Duration) -> Result<(), DesktopError> {
        Ok(())
    }
}

#[cfg(target_os = "linux")]
pub fn open() -> Result<Box<dyn Keyboard>, DesktopError> {
    if !super::is_wayland() {
        return Ok(Box::new(x11::XTest::new()?));
    }
    // XWayland is no way out: its keys would reach only some programs, and nothing would say so.
    match virtual_keyboard::VirtualKeyboard::new()? {
        Some(keyboard) => Ok(Box::new(keyboard)),
        None => Ok(Box::new(portal::Portal::new()?)),
    }
}

#[cfg(not(target_os = "linux"))]
pub fn open() -> Result<Box<dyn Keyboard>, DesktopError> {
    Ok(Box::new(native::Native::new()?))
}

fn failure(error: impl ToString) -> DesktopError {
    DesktopError::NoKeyboard(error.to_string())
}

/// A held key would change what is typed, or make shortcuts of it. Most are let go within this wait.
#[cfg(not(target_os = "macos"))]
fn await_release(mut is_held: impl FnMut() -> Result<bool, DesktopError>) -> Result<(), DesktopError> {
    const LOOKS: u32 = 50;
    const BETWEEN_LOOKS: Duration = Duration::from_millis(10);
    for _ in 0..LOOKS {
        if !is_held()? {
            return Ok(());
        }
        std::thread::sleep(BETWEEN_LOOKS);
    }
    Err(DesktopError::KeyHeld)
}
