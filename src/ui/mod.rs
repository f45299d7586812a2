//! The window, with one folder per panel.

mod app;
mod inspector;
mod phone;
mod preview;
mod settings;
mod side_panel;
#[cfg(test)]
mod tests;
mod toolbar;
mod widgets;

use eframe::egui::ViewportBuilder;

pub use app::{App, Launch};
pub use phone::PhoneScreen;
pub use side_panel::{Setup, ShelfChoice, captions};

/// In points. Fits a small laptop's screen, with room for the desktop's bars.
const FIRST_SIZE: [f32; 2] = [1280.0, 720.0];

/// Shows the window until it is closed.
pub fn run(launch: Launch) -> eframe::Result {
    let viewport = ViewportBuilder::default()
        .with_title("barlens")
        .with_app_id("barlens")
        .with_inner_size(FIRST_SIZE)
        .with_min_inner_size(widgets::theme::MIN_WINDOW)
        .with_icon(widgets::icons::window_icon())
        .with_drag_and_drop(true);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    eframe::run_native("barlens", options, Box::new(|context| Ok(Box::new(App::new(context, launch)))))
}
