//! Typing a value into the focused program.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::keyboard::{self, Keyboard};
use super::{DesktopError, focus};

/// In characters. A QR code can hold pages, and typing cannot be stopped once it has begun.
pub const MAX_TYPED: usize = 256;
/// The other program must read the last keys before the keymap that they were sent with is gone.
const SETTLE: Duration = Duration::from_millis(200);

/// The key that follows a typed value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum EndKey {
    Enter,
    Tab,
    None,
}

pub struct Typist {
    keyboard: Box<dyn Keyboard>,
    focus: focus::Watcher,
}

impl Typist {
    pub fn new() -> Result<Self, DesktopError> {
        Ok(Self { keyboard: keyboard::open()?, focus: focus::Watcher::new()? })
    }

    pub fn permission(&mut self, patience: Duration) -> Result<(), DesktopError> {
        self.keyboard.permission(patience)
    }

    pub fn type_value(&mut self, text: &str, end: EndKey) -> Result<(), DesktopError> {
        let typed: String =
            text.chars().filter(|&c| !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}')).collect();
        if typed.chars().count() > MAX_TYPED {
            return Err(DesktopError::TooLong);
        }
        if self.focus.is_on_barlens() {
            return Err(DesktopError::OwnFocus);
        }
        if !typed.is_empty() {
            let end = match end {
                EndKey::Enter => Some(keyboard::ENTER),
                EndKey::Tab => Some(keyboard::TAB),
                EndKey::None => None,
            };
            self.keyboard.type_text(&typed.chars().chain(end).collect::<String>())?;
        }
        if typed == text { Ok(()) } else { Err(DesktopError::ControlsLeftOut) }
    }
}

impl Drop for Typist {
    fn drop(&mut self) {
        std::thread::sleep(SETTLE);
    }
}
