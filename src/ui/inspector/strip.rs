//! The column of thumbnails, one for each stage.

use eframe::egui::{
    Align2, Color32, FontId, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind, TextureHandle,
    TextureOptions, Ui, Vec2, WidgetInfo, pos2, vec2,
};

use super::pane::{Pane, View};
use super::pixels::Excerpt;
use crate::barcode::trace::Stage;
use crate::ui::preview::mapping::Mapping;
use crate::ui::widgets::theme;

/// In points.
pub const WIDTH: f32 = 112.0;
const PICTURE_HEIGHT: f32 = 54.0;
const LABEL_HEIGHT: f32 = 17.0;
const LABEL_SIZE: f32 = 12.5;

#[derive(Default)]
pub struct Thumbnails {
    /// Each with the address of its stage, since another region's stages have the same names.
    thumbnails: Vec<(usize, TextureHandle)>,
}

impl Thumbnails {
    pub fn invalidate(&mut self) {
        self.thumbnails.clear();
    }

    pub fn show(&mut self, ui: &mut Ui, view: Option<&View>, pane: &mut Pane) {
        let Some(view) = view else { return };
        self.thumbnails.retain(|(address, _)| view.stages.iter().any(|stage| address_of(stage) == *address));
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for &stage in &view.stages {
                if self.thumbnail(
                    ui,
                    stage,
                    vec2(ui.available_width(), PICTURE_HEIGHT),
                    std::ptr::eq(stage, view.stage),
                ) {
                    pane.stage = Some(stage.name);
                }
            }
        });
    }

    /// Returns whether it was clicked.
    fn thumbnail(&mut self, ui: &mut Ui, stage: &Stage, size: Vec2, is_chosen: bool) -> bool {
        let (rect, response) = ui.allocate_exact_size(size + vec2(0.0, LABEL_HEIGHT), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, stage.name));
        let well = Rect::from_min_size(rect.min, size);
        let pixels = vec2(stage.picture.width() as f32, stage.picture.height() as f32);
        let place = Mapping::fit(pixels, well.shrink(2.0), false);

        let known = self.thumbnails.iter().position(|thumbnail| thumbnail.0 == address_of(stage));
        let index = known.unwrap_or_else(|| {
            let step = (pixels.x / (place.rect.width() * ui.pixels_per_point()).max(1.0)).max(1.0) as u32;
            let excerpt = Excerpt::new([0, 0], [stage.picture.width(), stage.picture.height()], step);
            let texture = excerpt.upload(ui.ctx(), &stage.picture, TextureOptions::LINEAR);
            self.thumbnails.push((address_of(stage), texture));
            self.thumbnails.len() - 1
        });

        let (outline, text) = match (is_chosen, response.hovered() || response.has_focus()) {
            (true, _) => (Stroke::new(2.0, theme::ACCENT), theme::ACCENT),
            (false, true) => (Stroke::new(1.0, theme::MUTED), theme::TEXT),
            (false, false) => (Stroke::new(1.0, theme::LINE), theme::MUTED),
        };
        let painter = ui.painter();
        painter.rect_filled(well, 4, theme::STAGE);
        painter.image(self.thumbnails[index].1.id(), place.rect, place.uv(), Color32::WHITE);
        painter.rect_stroke(well, 4, outline, StrokeKind::Inside);
        // A long name is set smaller, never cut.
        let natural =
            painter.layout_no_wrap(stage.name.into(), FontId::proportional(LABEL_SIZE), text).size().x;
        let font = FontId::proportional(LABEL_SIZE * (size.x / natural).clamp(0.5, 1.0));
        painter.text(pos2(rect.center().x, rect.bottom()), Align2::CENTER_BOTTOM, stage.name, font, text);
        response.clicked()
    }
}

pub fn address_of(stage: &Stage) -> usize {
    std::ptr::from_ref(stage).addr()
}
