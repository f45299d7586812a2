//! Whether typed keys would go to barlens: in one of its windows, or in the terminal that it runs in.
//!
//! The terminal matters most. Lines typed there wait for the shell, which would run them as commands.

use std::io::{self, IsTerminal};

use super::DesktopError;

/// Wayland and macOS do not say who has the focus. The window knows its own, and that must do.
pub struct Watcher {
    #[cfg(target_os = "linux")]
    x11: Option<x11::Watcher>,
}

impl Watcher {
    pub fn new() -> Result<Self, DesktopError> {
        if (super::is_wayland() || !cfg!(target_os = "linux")) && owns_terminal() {
            // What is typed into the terminal is read and thrown away, so that no shell gets it.
            static DRAIN: std::sync::Once = std::sync::Once::new();
            DRAIN.call_once(|| drop(std::thread::spawn(|| io::copy(&mut io::stdin(), &mut io::sink()))));
        }
        Ok(Self {
            #[cfg(target_os = "linux")]
            x11: (!super::is_wayland()).then(x11::Watcher::new).transpose()?,
        })
    }

    pub fn is_on_barlens(&self) -> bool {
        cfg_select! {
            target_os = "linux" => self.x11.as_ref().is_some_and(x11::Watcher::is_on_barlens),
            windows => windows::is_on_barlens(),
            _ => false,
        }
    }
}

/// Whether stdin is a terminal that no shell is reading. A background job that read it would be stopped.
fn owns_terminal() -> bool {
    #[cfg(windows)]
    if super::console::is_borrowed() {
        return false;
    }
    // After the name come state, parent, process group, session, terminal, and the terminal's foreground group.
    let status = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let fields: Vec<_> = status.rsplit(')').next().unwrap_or_default().split_whitespace().collect();
    io::stdin().is_terminal() && fields.get(2) == fields.get(5)
}

#[cfg(target_os = "linux")]
mod x11 {
    use std::io::IsTerminal;

    use x11rb::protocol::xproto::{AtomEnum, ConnectionExt, GetPropertyReply, InputFocus, Window};
    use x11rb::rust_connection::RustConnection;

    use crate::desktop::DesktopError;

    pub struct Watcher {
        server: RustConnection,
        root: Window,
        /// This process, and when it runs in a terminal, those that it descends from.
        own_processes: Vec<u32>,
        terminal: Option<Window>,
    }

    impl Watcher {
        pub fn new() -> Result<Self, DesktopError> {
            let (server, screen) =
                x11rb::connect(None).map_err(|error| DesktopError::NoKeyboard(error.to_string()))?;
            let root = x11rb::connection::Connection::setup(&server).roots[screen].root;
            let in_terminal = std::io::stdin().is_terminal();
            let lineage =
                std::iter::successors(Some(std::process::id()), |&pid| parent(pid).filter(|_| in_terminal));
            let terminal = std::env::var("WINDOWID").ok().and_then(|id| id.parse().ok());
            Ok(Self { server, root, own_processes: lineage.collect(), terminal })
        }

        pub fn is_on_barlens(&self) -> bool {
            self.windows_with_focus().into_iter().any(|window| self.is_ours(window))
        }

        /// The window that takes keys, and those around it.
        fn windows_with_focus(&self) -> Vec<Window> {
            let focus =
                self.server.get_input_focus().ok().and_then(|cookie| cookie.reply().ok()).map(|r| r.focus);
            let inner = |&window: &Window| Some(self.server.query_pointer(window).ok()?.reply().ok()?.child);
            let outer = |&window: &Window| Some(self.server.query_tree(window).ok()?.reply().ok()?.parent);
            let is_window = |&window: &Window| window != x11rb::NONE;
            // With no window manager, keys go to the window under the pointer.
            if focus == Some(InputFocus::POINTER_ROOT.into()) || focus == Some(self.root) {
                std::iter::successors(Some(self.root), inner).take_while(is_window).collect()
            } else {
                std::iter::successors(focus, outer).take_while(is_window).collect()
            }
        }

        fn is_ours(&self, window: Window) -> bool {
            let class = self.property(window, "WM_CLASS").map(|reply| reply.value).unwrap_or_default();
            let process = self.property(window, "_NET_WM_PID").and_then(|reply| reply.value32()?.next());
            self.terminal == Some(window)
                || class.split(|&byte| byte == 0).any(|name| name == b"barlens")
                || process.is_some_and(|process| self.own_processes.contains(&process))
        }

        fn property(&self, window: Window, name: &str) -> Option<GetPropertyReply> {
            /// In units of four bytes.
            const LONGEST: u32 = 64;
            let atom = self.server.intern_atom(false, name.as_bytes()).ok()?.reply().ok()?.atom;
            self.server.get_property(false, window, atom, AtomEnum::ANY, 0, LONGEST).ok()?.reply().ok()
        }
    }

    fn parent(process: u32) -> Option<u32> {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        status
            .lines()
            .find_map(|line| line.strip_prefix("PPid:"))?
            .trim()
            .parse()
            .ok()
            .filter(|&parent| parent > 1)
    }
}

#[cfg(windows)]
mod windows {
    use std::io::IsTerminal;

    use winsafe::{HPROCESSLIST, HWND, co};

    /// Windows reuses the number of a process that has ended, so a line of parents can be a circle.
    const MAX_ANCESTORS: usize = 16;

    /// A terminal's window belongs to the shell that started us, or to the program that started the shell.
    pub fn is_on_barlens() -> bool {
        let Some(window) = HWND::GetForegroundWindow() else { return false };
        let (_, owner) = window.GetWindowThreadProcessId();
        let in_terminal = std::io::stdin().is_terminal();
        let lineage = std::iter::successors(Some(std::process::id()), |&pid| {
            in_terminal.then(|| parent(pid)).flatten()
        });
        lineage.take(MAX_ANCESTORS).any(|process| process == owner)
    }

    fn parent(process: u32) -> Option<u32> {
        let mut all = HPROCESSLIST::CreateToolhelp32Snapshot(co::TH32CS::SNAPPROCESS, None).ok()?;
        let mut processes = all.iter_processes().map_while(Result::ok);
        processes.find(|it| it.th32ProcessID == process).map(|it| it.th32ParentProcessID)
    }
}
