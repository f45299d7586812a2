//! The choice of camera and mode, and the camera's own controls.

use eframe::egui::{Button, Checkbox, Context, RichText, ScrollArea, Slider, Ui};

use crate::live::Feed;
use crate::source::{CameraError, CameraInfo, Control, ControlValue, Mode, Spec};
use crate::ui::widgets::background::Background;
use crate::ui::widgets::theme;

/// In points. Some cameras have a hundred modes.
const MAX_MODES_HEIGHT: f32 = 320.0;

/// Finds the cameras. It may block.
pub type ListCameras = fn() -> Result<Vec<CameraInfo>, CameraError>;

/// An entry of the menu.
pub enum Pick {
    /// With its id.
    Camera(String),
    Phone,
    Stream,
    Demo,
}

/// The cameras that were there when the menu was last opened.
pub struct Cameras {
    list: ListCameras,
    listing: Background<Result<Vec<CameraInfo>, CameraError>>,
    found: Vec<CameraInfo>,
}

impl Cameras {
    pub fn new(list: ListCameras) -> Self {
        Self { list, listing: Background::default(), found: Vec::new() }
    }

    pub fn refresh(&mut self, context: &Context) {
        self.listing.start(context, self.list);
    }

    /// Returns the entry that was picked.
    pub fn show(&mut self, ui: &mut Ui, feed: &Feed) -> Option<Pick> {
        if let Some(found) = self.listing.take() {
            self.found = found.unwrap_or_default();
        }
        let current = current_camera(feed).map(|(info, _)| &info.id);
        let mut picked = None;
        for camera in &self.found {
            let name = format!("{}: {}", camera.index, theme::one_line(&camera.name));
            if ui.add(Button::selectable(current == Some(&camera.id), name)).clicked() {
                picked = Some(Pick::Camera(camera.id.clone()));
            }
        }
        if self.found.is_empty() {
            ui.weak(if self.listing.is_busy() { "Looking for cameras…" } else { "No camera was found" });
        }
        ui.separator();
        if ui.add(Button::selectable(is_phone(feed), "A phone's browser")).clicked() {
            picked = Some(Pick::Phone);
        }
        let is_stream = matches!(feed.spec(), Spec::Stream(_));
        if ui.add(Button::selectable(is_stream, "Network camera…")).clicked() {
            picked = Some(Pick::Stream);
        }
        if ui.add(Button::selectable(feed.spec().is_demo(), "Demo")).clicked() {
            picked = Some(Pick::Demo);
        }
        picked
    }
}

pub fn is_phone(feed: &Feed) -> bool {
    matches!(feed.spec(), Spec::Phone(_))
}

pub fn current_camera(feed: &Feed) -> Option<&(CameraInfo, Mode)> {
    feed.state().source.as_ref()?.camera.as_ref()
}

/// Returns the choice that was made: a mode, or none for the best.
pub fn show_modes(ui: &mut Ui, camera: &CameraInfo, current: Mode) -> Option<Option<Mode>> {
    let mut picked = ui.button("Best for scanning").clicked().then_some(None);
    ui.separator();
    ScrollArea::vertical().max_height(MAX_MODES_HEIGHT).show(ui, |ui| {
        for &mode in &camera.modes {
            if ui.add(Button::selectable(mode == current, mode.to_string())).clicked() {
                picked = Some(Some(mode));
            }
        }
    });
    picked
}

/// Focus and exposure, where the camera has them.
pub fn show_controls(ui: &mut Ui, feed: &mut Feed) {
    if feed.state().controls.is_empty() {
        ui.label(RichText::new("This source has no focus or exposure controls.").small().weak());
    }
    for Control { id, mut value, enabled } in feed.state().controls.clone() {
        let response = match &mut value {
            ControlValue::Switch(on) => ui.add_enabled(enabled, Checkbox::new(on, id.label())),
            ControlValue::Level { value, min, max, step } => {
                let slider = Slider::new(value, *min..=*max).step_by(*step as f64).show_value(false);
                ui.add_enabled(enabled, slider.text(id.label()))
            }
        };
        if response.changed() {
            feed.set_control(id, value);
        }
    }
}
