//! Typing through the RemoteDesktop portal, which GNOME and KDE offer. The user is asked first.
//!
//! The portal's keys pass through the real keyboard's layout and Caps Lock, and it reveals neither. It also takes
//! symbols in place of keys, but GNOME then ignores Caps Lock and drops what the layout lacks. So the keys are
//! chosen here: from the keymap, of which XWayland has a copy, and from the locks, which a [`FocusWindow`] is told.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use ashpd::desktop::remote_desktop::{DeviceType, KeyState, RemoteDesktop, SelectDevicesOptions};
use ashpd::desktop::settings::Settings;
use ashpd::desktop::{PersistMode, Session};
use ashpd::zbus::connection::{Builder, Connection};
use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};
use pollster::block_on;
use x11rb::rust_connection::RustConnection;

use super::keymap::{self, CAPS_LOCK, CORE_KEYBOARD, Chord, Keymap, Locks, NUM_LOCK};
use super::{Keyboard, failure};
use crate::desktop::DesktopError;
use crate::desktop::wayland::FocusWindow;

/// For a call to be answered. The user's own answer is a signal, and may take any time.
const CALL_TIMEOUT: Duration = Duration::from_secs(10);

type Grant = Result<Session<RemoteDesktop>, DesktopError>;

pub struct Portal {
    remote: Arc<RemoteDesktop>,
    xwayland: RustConnection,
    session: Grant,
    answer: Receiver<Grant>,
}

impl Portal {
    pub fn new() -> Result<Self, DesktopError> {
        let remote = Arc::new(block_on(find_portal()).ok_or(DesktopError::NoTypingProtocol)?);
        let xwayland = keymap::connect().map_err(|_| DesktopError::NoXWayland)?;
        let (sender, answer) = bounded(1);
        let asker = remote.clone();
        std::thread::spawn(move || sender.send(block_on(start_session(&asker))));
        Ok(Self { remote, xwayland, session: Err(DesktopError::Unanswered), answer })
    }

    fn chords(&self, text: &str) -> Result<Vec<Chord>, DesktopError> {
        let keymap = Keymap::read(&self.xwayland, CORE_KEYBOARD).map_err(failure)?;
        let chords_with = |locks| -> Result<Vec<_>, _> {
            text.chars().map(|it| keymap.chord(it, locks).ok_or(DesktopError::NoKeyFor(it))).collect()
        };
        // Digits on a keyboard with one layout are the same keys whatever is locked.
        let mut all_locks =
            keymap.groups().flat_map(|group| [0, CAPS_LOCK].map(|modifiers| Locks { group, modifiers }));
        let unlocked = chords_with(Locks { group: 0, modifiers: 0 });
        if all_locks.all(|locks| chords_with(locks) == unlocked) {
            return unlocked;
        }
        if keymap.groups().len() > 1
            && block_on(has_layout_per_window(self.remote.connection())) == Some(true)
        {
            return Err(DesktopError::LayoutPerWindow);
        }
        let state = FocusWindow::open().map_err(|_| DesktopError::UnknownLocks)?.keyboard;
        if state.held != 0 || state.locked & !u32::from(CAPS_LOCK | NUM_LOCK) != 0 {
            return Err(DesktopError::KeyHeld);
        }
        chords_with(Locks { group: state.group as u8, modifiers: state.locked as u16 })
    }
}

impl Keyboard for Portal {
    fn type_text(&mut self, text: &str) -> Result<(), DesktopError> {
        self.permission(Duration::ZERO)?;
        let session = self.session.as_ref().map_err(Clone::clone)?;
        for (key, is_down) in self.chords(text)?.iter().flat_map(Chord::events) {
            // The portal takes the kernel's key codes, which are 8 below those of X11.
            let (key, state) =
                (i32::from(key) - 8, if is_down { KeyState::Pressed } else { KeyState::Released });
            if block_on(self.remote.notify_keyboard_keycode(session, key, state, Default::default())).is_err()
            {
                self.session = Err(DesktopError::Refused);
                return Err(DesktopError::Refused);
            }
        }
        Ok(())
    }

    fn permission(&mut self, patience: Duration) -> Result<(), DesktopError> {
        if matches!(self.session, Err(DesktopError::Unanswered)) {
            match self.answer.recv_timeout(patience) {
                Ok(session) => self.session = session,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => self.session = Err(DesktopError::Refused),
            }
        }
        self.session.as_ref().map(drop).map_err(Clone::clone)
    }
}

/// None unless there is a portal, and it has a keyboard to offer.
async fn find_portal() -> Option<RemoteDesktop> {
    let bus = Builder::session().ok()?.method_timeout(CALL_TIMEOUT).build().await.ok()?;
    let remote = RemoteDesktop::with_connection(bus).await.ok()?;
    remote.available_device_types().await.ok()?.contains(DeviceType::Keyboard).then_some(remote)
}

/// GNOME's setting. With it, our own window learns nothing about the layout of another.
async fn has_layout_per_window(bus: &Connection) -> Option<bool> {
    let settings = Settings::with_connection(bus.clone()).await.ok()?;
    settings.read("org.gnome.desktop.input-sources", "per-window").await.ok()
}

async fn start_session(remote: &RemoteDesktop) -> Grant {
    let refusal =
        |error| if let ashpd::Error::Response(_) = error { DesktopError::Refused } else { failure(error) };
    let session = remote.create_session(Default::default()).await.map_err(refusal)?;
    let options = SelectDevicesOptions::default()
        .set_devices(Some(DeviceType::Keyboard.into()))
        .set_persist_mode(PersistMode::ExplicitlyRevoked)
        .set_restore_token(take_restore_token().as_deref());
    remote.select_devices(&session, options).await.map_err(refusal)?;
    let started = remote.start(&session, None, Default::default()).await.and_then(|it| it.response());
    let started = started.map_err(refusal)?;
    if let Some((token, path)) = started.restore_token().zip(restore_token_path()) {
        // Without the file, the user is only asked again next time.
        path.parent().map(fs::create_dir_all);
        fs::write(path, token).ok();
    }
    started.devices().contains(DeviceType::Keyboard).then_some(session).ok_or(DesktopError::Refused)
}

/// A portal that remembers a permission gives a token for it, which works once.
fn take_restore_token() -> Option<String> {
    let path = restore_token_path()?;
    let token = fs::read_to_string(&path).ok();
    fs::remove_file(path).ok().and(token)
}

fn restore_token_path() -> Option<PathBuf> {
    Some(directories::ProjectDirs::from("", "", "barlens")?.state_dir()?.join("typing-permission"))
}
