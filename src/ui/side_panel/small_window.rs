//! The small window, which stays on top while scans are typed into another program.

use eframe::egui::{RichText, Ui, Vec2, ViewportCommand, WindowLevel, vec2};

use crate::desktop::is_wayland;
use crate::session::Session;
use crate::ui::widgets::{theme, with_buttons};

/// In points: room for the preview, and for an ISBN in large type.
const SMALL_SIZE: Vec2 = vec2(420.0, 370.0);
/// The share of `SMALL_SIZE` to which the user may shrink it.
const LEAST_SHARE: f32 = 0.8;

#[derive(Default)]
pub struct SmallWindow {
    /// The window's size before it was made small.
    full_size: Option<Vec2>,
}

impl SmallWindow {
    pub fn is_on(&self) -> bool {
        self.full_size.is_some()
    }

    pub(super) fn show_button(&mut self, ui: &mut Ui) {
        // Wayland leaves it to the user to keep a window on top.
        let label = if is_wayland() { "Small window" } else { "Small window, always on top" };
        if ui.button(label).clicked() {
            self.set(ui, true);
            ui.close();
        }
    }

    pub(super) fn set(&mut self, ui: &Ui, small: bool) {
        let (level, least, size) = if small {
            self.full_size = Some(ui.ctx().content_rect().size());
            (WindowLevel::AlwaysOnTop, SMALL_SIZE * LEAST_SHARE, SMALL_SIZE)
        } else {
            let least = theme::MIN_WINDOW.into();
            (WindowLevel::Normal, least, self.full_size.take().unwrap_or(least))
        };
        use ViewportCommand::{InnerSize, Maximized, MinInnerSize, WindowLevel as Level};
        for command in [Maximized(false), Level(level), MinInnerSize(least), InnerSize(size)] {
            ui.ctx().send_viewport_cmd(command);
        }
    }

    pub(super) fn show_bar(&mut self, ui: &mut Ui, session: &Session, has_failed: bool) {
        let (list, actions) = (session.list(), session.actions());
        let text = if has_failed || session.catalog().unsaved().is_some() {
            RichText::new("A problem: see the full window").color(ui.visuals().warn_fg_color)
        } else {
            let doing = [(actions.typing.is_some(), " · typing"), (actions.copy, " · copying")];
            let doing: String = doing.iter().filter(|action| action.0).map(|action| action.1).collect();
            RichText::new(format!("{} ({}){doing}", list.name(), list.scans().len())).weak()
        };
        if with_buttons(ui, |ui| _ = ui.label(text), |ui| ui.button("Full window").clicked()) {
            self.set(ui, false);
        }
    }
}
