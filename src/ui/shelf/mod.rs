//! The stored shelf: the strip of a walk's spines, the desk where doubts are settled, and the next step.

mod desk;
mod gallery;
mod step;
mod strip;

use eframe::egui::{Panel, Ui};

use self::desk::Desk;
use self::gallery::Gallery;
use self::strip::Strip;
use super::widgets::theme;
use crate::live::Origin;
use crate::session::{Session, Step};

#[derive(Default)]
pub struct ShelfPanels {
    gallery: Gallery,
    strip: Strip,
    desk: Desk,
}

impl ShelfPanels {
    /// At the foot of `ui`, once there is a walk.
    pub fn show_strip(&mut self, ui: &mut Ui, session: &mut Session) {
        // The demo never takes the place of the user's own walks.
        let origin = if session.list().walks().all.is_empty() { session.origin() } else { Origin::Real };
        if !session.catalog_for(origin).list().walks().all.is_empty() {
            let panel = Panel::bottom("strip").resizable(false).frame(theme::panel(ui, 6));
            panel.show(ui, |ui| self.strip.show(ui, session, origin, &mut self.gallery));
        }
    }

    pub fn show_desk(&mut self, ui: &mut Ui, session: &mut Session) {
        self.desk.show(ui, session, &mut self.gallery);
    }

    pub fn show_step(&mut self, ui: &mut Ui, step: &Step, session: &mut Session) {
        step::show(ui, step, session, &mut self.gallery);
    }
}
