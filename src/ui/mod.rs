//! The window, with one folder per panel.

mod app;
mod error;
mod inspector;
mod phone;
mod preview;
mod settings;
mod shelf;
mod side_panel;
#[cfg(test)]
mod tests;
mod toolbar;
mod widgets;

use std::cell::Cell;

use eframe::egui::ViewportBuilder;

pub use app::{App, Launch};
pub use error::WindowError;
pub use side_panel::{LookupService, ShelfChoice};

use crate::panics;

/// In points. Fits a small laptop's screen, with room for the desktop's bars.
const FIRST_SIZE: [f32; 2] = [1280.0, 720.0];

/// Shows the window until it is closed.
pub fn run(launch: Launch) -> Result<(), WindowError> {
    let viewport = ViewportBuilder::default()
        .with_title("barlens")
        .with_app_id("barlens")
        .with_inner_size(FIRST_SIZE)
        .with_min_inner_size(widgets::theme::MIN_WINDOW)
        .with_icon(widgets::icons::window_icon())
        .with_drag_and_drop(true);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let has_opened = Cell::new(false);
    let create = |context: &eframe::CreationContext<'_>| {
        has_opened.set(true);
        panics::report_from_here();
        Ok(Box::new(App::new(context, launch)) as _)
    };
    // Some libraries that are loaded at run time are answered with a panic if they are missing.
    match panics::contain(|| eframe::run_native("barlens", options, Box::new(create))) {
        Ok(Err(_)) if has_opened.get() => Err(WindowError::LostDesktop),
        Ok(outcome) => Ok(outcome?),
        Err(panic) if has_opened.get() => std::panic::resume_unwind(Box::new(panic)),
        Err(panic) => Err(WindowError::of_panic(&panic)),
    }
}
