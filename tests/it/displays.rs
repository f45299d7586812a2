//! Desktops of a test's own: an X server, and sway or weston in a window on it.
//!
//! A compositor takes the X server's keyboard as its real one, and draws on its screen. So one way to press
//! a key, and one way to take a screenshot, serve all three.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use image::RgbImage;
use tempfile::TempDir;
use x11rb::protocol::xproto::{KEY_PRESS_EVENT, KEY_RELEASE_EVENT};
use x11rb::protocol::xtest::ConnectionExt;
use x11rb::rust_connection::RustConnection;

use crate::tools::{Running, finish};

/// Key codes of X11.
pub mod key {
    /// The first letter key: Q in `us`, A in `fr` and Й in `ru`.
    pub const Q: u8 = 24;
    pub const CONTROL: u8 = 37;
    pub const SPACE: u8 = 65;
    pub const CAPS_LOCK: u8 = 66;
    pub const F1: u8 = 67;
    /// Scroll Lock, with [`super::SWITCH_OPTION`].
    pub const NEXT_LAYOUT: u8 = 78;
}
pub const SWITCH_OPTION: &str = "grp:sclk_toggle";

/// Tries until there is a result.
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    /// Only a failing test waits this long.
    const TIMEOUT: Duration = Duration::from_secs(120);
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < TIMEOUT, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(100));
    }
}

pub struct Display {
    compositor: Option<(String, Running)>,
    keyboard: RustConnection,
    x11: (String, Running),
    /// For sockets and settings.
    folder: TempDir,
}

impl Display {
    pub fn x11(size: &str) -> Self {
        let x11 = Running::x_server(size);
        let keyboard = x11rb::connect(Some(&x11.0)).unwrap().0;
        Self { compositor: None, keyboard, x11, folder: TempDir::new().unwrap() }
    }

    pub fn sway(size: &str, layouts: &str) -> Self {
        const NOBODY: u32 = 65534;
        let display = Self::x11(size);
        let settings = format!(
            "xwayland disable\nswaybg_command -\ndefault_border none\noutput * mode {size}\n\
             input * xkb_layout {layouts}\ninput * repeat_rate 0\n"
        );
        let mut sway = display.compositor_command("sway", &settings);
        sway.env("WLR_BACKENDS", "x11").env("WLR_RENDERER", "pixman").arg("--unsupported-gpu");
        // sway refuses to run as root.
        if display.folder.path().metadata().unwrap().uid() == 0 {
            std::os::unix::fs::chown(&display.folder, Some(NOBODY), Some(NOBODY)).unwrap();
            sway.uid(NOBODY).gid(NOBODY);
        }
        display.start(&mut sway)
    }

    /// With a black, empty desktop.
    pub fn weston(size: &str) -> Self {
        let display = Self::x11(size);
        let settings = "[core]\nidle-time=0\n[input-method]\npath=\n[shell]\nbackground-color=0xff000000\n\
            panel-position=none\nstartup-animation=none\nclose-animation=none\n";
        let (width, height) = size.split_once('x').unwrap();
        let mut weston = display.compositor_command("weston", settings);
        // It draws with OpenGL. With `--use-pixman`, weston 10 can crash on a busy machine.
        weston.args(["--backend=x11-backend.so", "--width", width, "--height", height]);
        display.start(&mut weston)
    }

    fn compositor_command(&self, program: &str, settings: &str) -> Command {
        let path = self.folder.path().join("settings");
        fs::write(&path, settings).unwrap();
        fs::set_permissions(&path, Permissions::from_mode(0o644)).unwrap();
        fs::set_permissions(&self.folder, Permissions::from_mode(0o700)).unwrap();
        let mut command = self.command(program);
        command.arg("--config").arg(path).current_dir(&self.folder).stderr(Stdio::null());
        command
    }

    fn start(mut self, command: &mut Command) -> Self {
        let mut compositor = Running::with_lines(command).1;
        let socket = eventually("the compositor listens", || {
            assert!(compositor.0.try_wait().unwrap().is_none(), "{command:?} has ended");
            let mut names = fs::read_dir(&self.folder).unwrap().map(|file| file.unwrap().file_name());
            names.find_map(|name| {
                let name = name.into_string().ok().filter(|name| name.starts_with("wayland-"))?;
                std::os::unix::net::UnixStream::connect(self.folder.path().join(&name)).ok().map(|_| name)
            })
        });
        self.compositor = Some((socket, compositor));
        self
    }

    /// Points a program at this desktop, and away from the user's own.
    pub fn host<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        for name in ["DISPLAY", "WAYLAND_DISPLAY", "WINDOWID", "SWAYSOCK", "DBUS_SESSION_BUS_ADDRESS"] {
            command.env_remove(name);
        }
        for name in ["XDG_RUNTIME_DIR", "XDG_DATA_HOME"] {
            command.env(name, self.folder.path());
        }
        command.env("LC_ALL", "C.UTF-8");
        match &self.compositor {
            Some((socket, _)) => command.env("WAYLAND_DISPLAY", socket),
            None => command.env("DISPLAY", &self.x11.0),
        }
    }

    /// A program on this desktop, with its space-parted arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(words.next().unwrap());
        self.host(command.args(words));
        command
    }

    /// Runs a tool on the X server itself, and returns what it prints.
    pub fn x11_tool(&self, line: &str) -> String {
        let ran = finish(self.command(line).env("DISPLAY", &self.x11.0));
        assert_eq!(ran.code, Some(0), "{line}: {}", ran.stderr);
        ran.stdout
    }

    pub fn tell_sway(&self, command: &str) {
        let mut paths = fs::read_dir(&self.folder).unwrap().map(|file| file.unwrap().path());
        let socket = paths.find(|path| path.extension().is_some_and(|ending| ending == "sock")).unwrap();
        self.x11_tool(&format!("swaymsg --socket {} {command}", socket.display()));
    }

    /// Holds a key of the real keyboard down, or lets it go.
    pub fn hold(&self, key: u8, is_down: bool) {
        let event = if is_down { KEY_PRESS_EVENT } else { KEY_RELEASE_EVENT };
        self.keyboard.xtest_fake_input(event, key, 0, x11rb::NONE, 0, 0, 0).unwrap().check().unwrap();
    }

    /// Down and up in one write, so that the key cannot repeat on a busy machine.
    pub fn press(&self, key: u8) {
        self.keyboard.xtest_fake_input(KEY_PRESS_EVENT, key, 0, x11rb::NONE, 0, 0, 0).unwrap();
        self.hold(key, false);
    }

    pub fn screenshot(&self) -> RgbImage {
        let path = self.folder.path().join("screen.ppm");
        self.x11_tool(&format!("import -window root -depth 8 {}", path.display()));
        image::open(path).unwrap().into_rgb8()
    }
}
