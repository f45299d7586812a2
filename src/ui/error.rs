//! Why the window cannot open or has closed, and what to install.

const INSTALL_OPENGL: &str = cfg_select! {
    windows => {
        "Install the driver from the maker of your graphics card, or Microsoft's \"OpenCL, OpenGL and Vulkan \
        Compatibility Pack\"."
    }
    target_os = "macos" => "In a virtual machine, turn on 3D graphics.",
    _ => {
        "On Debian or Ubuntu, install libgl1, libegl1, libwayland-egl1 and libgl1-mesa-dri. On Fedora, install \
        mesa-libGL, mesa-libEGL, libwayland-egl and mesa-dri-drivers."
    }
};
const CHECK_DESKTOP: &str = cfg_select! {
    target_os = "linux" => {
        "Start barlens in a desktop session. On Debian or Ubuntu it needs libwayland-client0, libx11-xcb1, \
        libxcursor1, libxi6 and libxkbcommon-x11-0."
    }
    _ => "Start barlens in a desktop session.",
};

#[derive(Debug, thiserror::Error)]
pub enum WindowError {
    #[error("The window cannot open, because there is no usable OpenGL 2.0 or later. {INSTALL_OPENGL}")]
    NoOpenGl,
    #[error("The window cannot open ({0}). {CHECK_DESKTOP}")]
    NoDesktop(String),
    #[error("The window has closed, because it lost its desktop.")]
    LostDesktop,
}

impl WindowError {
    pub fn of_panic(message: &str) -> Self {
        let is_about = |word| message.to_lowercase().contains(word);
        if ["egl", "glx", "opengl", "gl_", "matching configuration"].into_iter().any(is_about) {
            Self::NoOpenGl
        } else {
            Self::NoDesktop(message.to_owned())
        }
    }
}

impl From<eframe::Error> for WindowError {
    fn from(error: eframe::Error) -> Self {
        use eframe::Error::{Glutin, NoGlutinConfigs, OpenGL};
        match error {
            Glutin(_) | NoGlutinConfigs(..) | OpenGL(_) => Self::NoOpenGl,
            // winit puts the place in its own source before the cause, as in "os error at FILE:LINE: cause".
            other => {
                let text = other.to_string();
                let after_place = text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
                Self::NoDesktop(after_place.map_or(text.as_str(), |(_, cause)| cause).to_owned())
            }
        }
    }
}
