//! Typing through the RemoteDesktop portal, which GNOME and KDE offer. The user is asked first.
//!
//! The portal's keys pass through the real keyboard's layout and Caps Lock, and it reveals neither. It also takes
//! symbols in place of keys, but GNOME then ignores Caps Lock and drops what the layout lacks. So the keys are
//! chosen here: from the keymap, of which XWayland has a copy, and from the locks, which a [`FocusWindow`] is told.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};
use futures_lite::StreamExt;
use pollster::block_on;
use x11rb::rust_connection::RustConnection;
use zbus::zvariant::{DynamicType, ObjectPath, OwnedValue, Value};
use zbus::{Connection, Proxy};

use super::keymap::{self, CAPS_LOCK, CORE_KEYBOARD, Chord, Keymap, Locks, NUM_LOCK};
use super::{Keyboard, failure};
use crate::desktop::DesktopError;
use crate::desktop::wayland::FocusWindow;

const SERVICE: &str = "org.freedesktop.portal.Desktop";
const PATH: &str = "/org/freedesktop/portal/desktop";
/// The keyboard's bit among the portal's devices.
const KEYBOARD: u32 = 1;
/// The `persist_mode` for a permission that lasts until the user takes it back.
const UNTIL_REVOKED: u32 = 2;
/// For a call to be answered. The user's own answer is a signal, and may take any time.
const CALL_TIMEOUT: Duration = Duration::from_secs(10);

type Options<'a> = HashMap<&'a str, Value<'a>>;
type Handle = Result<ObjectPath<'static>, DesktopError>;

pub struct Portal {
    remote: Proxy<'static>,
    xwayland: RustConnection,
    session: Handle,
    answer: Receiver<Handle>,
}

impl Portal {
    pub fn new() -> Result<Self, DesktopError> {
        let remote = block_on(find_portal()).ok_or(DesktopError::NoTypingProtocol)?;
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
        let session = self.session.clone()?;
        for (key, is_down) in self.chords(text)?.iter().flat_map(Chord::events) {
            // The portal takes the kernel's key codes, which are 8 below those of X11.
            let event = (&session, Options::new(), i32::from(key) - 8, u32::from(is_down));
            if block_on(self.remote.call_method("NotifyKeyboardKeycode", &event)).is_err() {
                self.session = Err(DesktopError::Refused);
                return Err(DesktopError::Refused);
            }
        }
        Ok(())
    }

    fn permission(&mut self, patience: Duration) -> Result<(), DesktopError> {
        if self.session == Err(DesktopError::Unanswered) {
            match self.answer.recv_timeout(patience) {
                Ok(session) => self.session = session,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => self.session = Err(DesktopError::Refused),
            }
        }
        self.session.clone().map(drop)
    }
}

/// None unless there is a portal, and it has a keyboard to offer.
async fn find_portal() -> Option<Proxy<'static>> {
    let bus = zbus::connection::Builder::session().ok()?.method_timeout(CALL_TIMEOUT).build().await.ok()?;
    let interface = "org.freedesktop.portal.RemoteDesktop";
    let properties = Proxy::new(&bus, SERVICE, PATH, "org.freedesktop.DBus.Properties").await.ok()?;
    let devices: OwnedValue = properties.call("Get", &(interface, "AvailableDeviceTypes")).await.ok()?;
    let has_keyboard = u32::try_from(devices).ok()? & KEYBOARD != 0;
    Proxy::new(&bus, SERVICE, PATH, interface).await.ok().filter(|_| has_keyboard)
}

/// GNOME's setting. With it, our own window learns nothing about the layout of another.
async fn has_layout_per_window(bus: &Connection) -> Option<bool> {
    let settings = Proxy::new(bus, SERVICE, PATH, "org.freedesktop.portal.Settings").await.ok()?;
    let value: OwnedValue =
        settings.call("Read", &("org.gnome.desktop.input-sources", "per-window")).await.ok()?;
    value.downcast_ref().ok()
}

async fn start_session(remote: &Proxy<'_>) -> Handle {
    let named = |token: &'static str| Options::from([("handle_token", token.into())]);
    let text = |value: &OwnedValue| value.downcast_ref::<&str>().ok().map(str::to_owned);

    let mut options = named("create");
    options.insert("session_handle_token", "typing".into());
    let created = request(remote, "CreateSession", "create", &(options,)).await?;
    let session =
        created.get("session_handle").and_then(text).and_then(|path| ObjectPath::try_from(path).ok());
    let session = session.ok_or_else(|| failure("the portal gave no session"))?;

    let mut options = named("select");
    options.extend([("types", KEYBOARD.into()), ("persist_mode", UNTIL_REVOKED.into())]);
    if let Some(token) = take_restore_token() {
        options.insert("restore_token", token.into());
    }
    request(remote, "SelectDevices", "select", &(&session, options)).await?;

    let started = request(remote, "Start", "start", &(&session, "", named("start"))).await?;
    if let Some((token, path)) = started.get("restore_token").and_then(text).zip(restore_token_path()) {
        // Without the file, the user is only asked again next time.
        path.parent().map(fs::create_dir_all);
        fs::write(path, token).ok();
    }
    let devices = started.get("devices").and_then(|devices| u32::try_from(devices).ok());
    if devices.unwrap_or(0) & KEYBOARD == 0 { Err(DesktopError::Refused) } else { Ok(session) }
}

/// Calls a method whose answer comes later, as a signal from an object that is named after `token`.
async fn request(
    remote: &Proxy<'_>,
    method: &str,
    token: &str,
    arguments: &(impl serde::Serialize + DynamicType),
) -> Result<HashMap<String, OwnedValue>, DesktopError> {
    let bus = remote.connection();
    let sender =
        bus.unique_name().map(|name| name.trim_start_matches(':').replace('.', "_")).unwrap_or_default();
    let path = format!("{PATH}/request/{sender}/{token}");
    let request = Proxy::new(bus, SERVICE, path, "org.freedesktop.portal.Request").await.map_err(failure)?;
    let mut responses = request.receive_signal("Response").await.map_err(failure)?;
    remote.call_method(method, arguments).await.map_err(failure)?;
    let response = responses.next().await.ok_or_else(|| failure("the portal has ended"))?;
    match response.body().deserialize().map_err(failure)? {
        (0u32, results) => Ok(results),
        _ => Err(DesktopError::Refused),
    }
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
