//! Typing under X11, through the XTEST extension.
//!
//! Each character is pressed as the user would press it now. If the active layout lacks it, another layout is
//! locked for that moment. If all lack it, it is put on a spare key.

use std::time::Duration;

use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::xinput::ConnectionExt as _;
use x11rb::protocol::xkb::{ConnectionExt as _, DeviceSpec, GetStateReply};
use x11rb::protocol::xproto::{ConnectionExt as _, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, Keycode, ModMask};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use xkeysym::Keysym;

use super::keymap::{self, CAPS_LOCK, CORE_KEYBOARD, Chord, Keymap, Locks, NUM_LOCK};
use super::{Keyboard, await_release, failure};
use crate::desktop::DesktopError;

/// A program looks a key up when it gets round to it, so a spare key must keep its symbol for a while.
const LOOK_UP_TIME: Duration = Duration::from_millis(200);

pub struct XTest {
    server: RustConnection,
    /// The device that our keys come from. Its layouts can differ from those of the real keyboard.
    device: DeviceSpec,
    /// Spare keys that now have a symbol, the oldest first.
    borrowed: Vec<Keycode>,
}

impl XTest {
    pub fn new() -> Result<Self, DesktopError> {
        let server = keymap::connect()?;
        server.xtest_get_version(2, 1).map_err(|_| failure("this X server has no XTEST extension"))?;
        let device = xtest_device(&server).unwrap_or(CORE_KEYBOARD);
        Ok(Self { server, device, borrowed: Vec::new() })
    }

    fn state(&self) -> Result<GetStateReply, ReplyError> {
        self.server.xkb_get_state(CORE_KEYBOARD)?.reply()
    }

    /// `now` follows the locks as they are changed, so that they can be put back also after an error.
    fn press_all(&mut self, text: &str, mut keymap: Keymap, now: &mut Locks) -> Result<(), DesktopError> {
        let user = *now;
        for (at, character) in text.char_indices() {
            if find(&keymap, character, user).is_none() {
                keymap = self.borrow_keys(&text[at..], keymap, user).map_err(failure)?;
            }
            // Staying with the last locks spares the desktop a switch of layout for each character.
            let as_now = keymap.chord(character, *now).filter(|_| *now != user).map(|chord| (*now, chord));
            let (locks, chord) =
                as_now.or_else(|| find(&keymap, character, user)).ok_or(DesktopError::NoKeyFor(character))?;
            self.lock(now, locks).and_then(|()| self.press(&chord)).map_err(failure)?;
        }
        Ok(())
    }

    fn press(&self, chord: &Chord) -> Result<(), ReplyError> {
        for (key, is_down) in chord.events() {
            let event = if is_down { KEY_PRESS_EVENT } else { KEY_RELEASE_EVENT };
            self.server.xtest_fake_input(event, key, x11rb::CURRENT_TIME, x11rb::NONE, 0, 0, 0)?;
        }
        Ok(())
    }

    fn lock(&self, now: &mut Locks, wanted: Locks) -> Result<(), ReplyError> {
        if *now != wanted {
            let changed = now.modifiers ^ wanted.modifiers;
            self.server.xkb_latch_lock_state(
                CORE_KEYBOARD,
                changed.into(),
                (wanted.modifiers & changed).into(),
                now.group != wanted.group,
                wanted.group.into(),
                ModMask::default(),
                false,
                0,
            )?;
            *now = wanted;
        }
        Ok(())
    }

    /// Finds keys for the first character of a text and, while there are spare ones, for the rest.
    ///
    /// A program that gets a change of the keymap while it reads an earlier one can miss it, and drop a character.
    /// So it has time before the changes, and after them.
    fn borrow_keys(&mut self, text: &str, mut keymap: Keymap, user: Locks) -> Result<Keymap, ReplyError> {
        self.pause()?;
        for (index, character) in text.chars().enumerate() {
            if find(&keymap, character, user).is_none()
                && (index == 0 || keymap.spare_keys().next().is_some())
            {
                keymap = self.borrow_key(character, &keymap)?;
            }
        }
        self.pause()?;
        Ok(keymap)
    }

    fn pause(&self) -> Result<(), ReplyError> {
        self.server.sync()?;
        std::thread::sleep(LOOK_UP_TIME);
        Ok(())
    }

    /// Puts a character on a spare key, and returns the keymap with it.
    fn borrow_key(&mut self, character: char, keymap: &Keymap) -> Result<Keymap, ReplyError> {
        let key = keymap.spare_keys().next().unwrap_or_else(|| self.borrowed.remove(0));
        self.borrowed.push(key);
        self.set_symbol(key, Keysym::from_char(character))?;
        Keymap::read(&self.server, self.device)
    }

    fn set_symbol(&self, key: Keycode, symbol: Keysym) -> Result<(), ReplyError> {
        // On both levels. Given only one, the server makes a small and a capital letter of it.
        self.server.change_keyboard_mapping(1, key, 2, &[symbol.raw(); 2])?.check()
    }
}

impl Keyboard for XTest {
    fn type_text(&mut self, text: &str) -> Result<(), DesktopError> {
        await_release(|| {
            let state = self.state().map_err(failure)?;
            Ok(u16::from(state.base_mods | state.latched_mods) != 0 || state.group != state.locked_group)
        })?;
        let state = self.state().map_err(failure)?;
        let user = Locks { group: state.locked_group.into(), modifiers: state.locked_mods.into() };
        let keymap = Keymap::read(&self.server, self.device).map_err(failure)?;
        if self.borrowed.is_empty()
            && keymap.spare_keys().next().is_none()
            && let Some(missing) = text.chars().find(|&character| find(&keymap, character, user).is_none())
        {
            return Err(DesktopError::NoKeyFor(missing));
        }
        let mut now = user;
        let pressed = self.press_all(text, keymap, &mut now);
        self.lock(&mut now, user).and_then(|()| self.server.sync()).map_err(failure)?;
        // Each change of the keymap sends us an event, which would pile up.
        while let Ok(Some(_)) = self.server.poll_for_event() {}
        pressed
    }
}

impl Drop for XTest {
    fn drop(&mut self) {
        for &key in &self.borrowed {
            self.set_symbol(key, Keysym::NoSymbol).ok();
        }
    }
}

/// The keys for a character, and the locks that they need: as near to the user's own as can be.
fn find(keymap: &Keymap, character: char, user: Locks) -> Option<(Locks, Chord)> {
    let groups = std::iter::once(user.group).chain(keymap.groups());
    // Any other lock, such as that of a sticky Ctrl key, is lifted.
    let modifiers = [user.modifiers & (CAPS_LOCK | NUM_LOCK), user.modifiers & NUM_LOCK];
    let mut choices = groups.flat_map(|group| modifiers.map(|modifiers| Locks { group, modifiers }));
    choices.find_map(|locks| Some((locks, keymap.chord(character, locks)?)))
}

fn xtest_device(server: &RustConnection) -> Option<DeviceSpec> {
    let list = server.xinput_list_input_devices().ok()?.reply().ok()?;
    let index = list.names.iter().position(|it| it.name == b"Virtual core XTEST keyboard")?;
    Some(list.devices.get(index)?.device_id.into())
}
