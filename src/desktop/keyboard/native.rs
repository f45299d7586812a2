//! Windows and macOS take characters in place of keys, so the layout and Caps Lock play no part.

use enigo::{Direction, Enigo, Key, Keyboard as _, NewConError, Settings};

use super::{ENTER, Keyboard, TAB, failure};
use crate::desktop::DesktopError;

pub struct Native(Enigo);

impl Native {
    pub fn new() -> Result<Self, DesktopError> {
        Enigo::new(&Settings::default()).map(Self).map_err(|error| match error {
            NewConError::NoPermission => DesktopError::NoPermission,
            other => failure(other),
        })
    }
}

impl Keyboard for Native {
    fn type_text(&mut self, text: &str) -> Result<(), DesktopError> {
        // macOS is told to leave the held keys out of each event.
        #[cfg(windows)]
        super::await_release(|| {
            use winsafe::co::VK;
            Ok([VK::SHIFT, VK::CONTROL, VK::MENU, VK::LWIN, VK::RWIN]
                .into_iter()
                .any(winsafe::GetAsyncKeyState))
        })?;
        // One event for each character, as from a hand scanner. Given a text, macOS gets 20 characters
        // in one event, and a page that listens for single keys sees only the first.
        let sent = text.chars().try_for_each(|character| match character {
            ENTER => self.0.key(Key::Return, Direction::Click),
            TAB => self.0.key(Key::Tab, Direction::Click),
            _ => self.0.text(character.encode_utf8(&mut [0; 4])),
        });
        sent.map_err(failure)
    }
}
