//! Why a value did not reach another program as it was, and what to do about it.

use super::typing::MAX_TYPED;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DesktopError {
    #[error("Cannot type into other programs: {0}. Typing needs a desktop session.")]
    NoKeyboard(String),
    #[cfg(not(target_os = "linux"))]
    #[error(
        "Typing is not permitted. Allow barlens under System Settings, Privacy & Security, Accessibility."
    )]
    NoPermission,
    #[cfg(target_os = "linux")]
    #[error(
        "This Wayland desktop offers no way to type into other programs. On GNOME or KDE, install \
        xdg-desktop-portal-gnome or xdg-desktop-portal-kde. Elsewhere, copy scans to the clipboard, or log in \
        to an X11 session."
    )]
    NoTypingProtocol,
    #[cfg(target_os = "linux")]
    #[error(
        "To type on this desktop, barlens must read the keyboard layout from XWayland. Install xwayland."
    )]
    NoXWayland,
    #[error("The desktop is asking whether barlens may type. Allow remote interaction there.")]
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    Unanswered,
    #[error(
        "The desktop does not allow barlens to type. Turn typing on again, and allow remote interaction."
    )]
    Refused,

    #[error("Not typed, because barlens has the focus. Click where scans should go.")]
    OwnFocus,
    #[error("Not typed, because the value has more than {MAX_TYPED} characters.")]
    TooLong,
    #[cfg(not(target_os = "macos"))]
    #[error("Not typed, because a key such as Shift or Ctrl is held down. Let it go, and scan again.")]
    KeyHeld,
    #[cfg(target_os = "linux")]
    #[error(
        "Not typed, because the keyboard layout has no key for {0:?}. Switch the layout, and scan again."
    )]
    NoKeyFor(char),
    #[cfg(target_os = "linux")]
    #[error(
        "Not typed, because the desktop did not tell barlens the layout and Caps Lock. Close any open menu, \
        or copy scans to the clipboard."
    )]
    UnknownLocks,
    #[cfg(target_os = "linux")]
    #[error(
        "Not typed, because each window has its own keyboard layout. Under Settings, Keyboard, use the same \
        source for all windows."
    )]
    LayoutPerWindow,
    #[error("The value has control characters, which were not typed.")]
    ControlsLeftOut,

    #[error("Cannot use the clipboard: {0}")]
    NoClipboard(String),
    #[cfg(target_os = "linux")]
    #[error(
        "This Wayland desktop offers no way to copy, as {0}. Turn on its XWayland, or save scans to a list."
    )]
    NoClipboardProtocol(String),
}
