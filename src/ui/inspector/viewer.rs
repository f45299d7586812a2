//! The enlarged stage, with zoom, pan and the value of the pixel under the pointer.

use eframe::egui::{
    Align, Button, Checkbox, Color32, CursorIcon, Label, Layout, Painter, Panel, Pos2, Rect, Response,
    RichText, Role, Sense, StrokeKind, TextureHandle, TextureOptions, Ui, UiBuilder, Vec2, WidgetInfo, pos2,
    vec2,
};

use super::marks;
use super::pixels::{self, Excerpt};
use super::selection::Selection;
use super::strip::address_of;
use crate::barcode::trace::Stage;
use crate::inspect::Snapshot;
use crate::ui::preview::mapping::Mapping;
use crate::ui::widgets::{at_right, theme};

/// In points per pixel of the stage.
const MAX_SCALE: f32 = 64.0;
/// What one press of a zoom button multiplies by.
const ZOOM_STEP: f32 = 1.5;
/// In points of scrolling: this much zooms by a factor of e.
pub const SCROLL_PER_ZOOM: f32 = 200.0;
/// In screen pixels per pixel of the stage. Any smaller, and it is reduced before it is uploaded.
const FULL_DETAIL: f32 = 0.6;
/// In the same unit. From here on a pixel is a square; nearer its own size, squares would make bars uneven.
const SQUARE_PIXELS: f32 = 2.0;
/// In points.
const MARGIN: f32 = 8.0;

pub struct StageView {
    /// 1 when the whole picture fits.
    zoom: f32,
    /// The place in the middle of the view, as shares of the picture. It carries over from stage to stage.
    focus: Vec2,
    show_overlay: bool,
    /// Only what is in view is uploaded, so that a picture of any size shows its true pixels.
    texture: Option<(usize, Excerpt, TextureHandle)>,
}

impl Default for StageView {
    fn default() -> Self {
        Self { zoom: 1.0, focus: Vec2::splat(0.5), show_overlay: true, texture: None }
    }
}

impl StageView {
    pub fn invalidate(&mut self) {
        self.texture = None;
    }

    /// Returns the picture's area.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        views: &[&Stage],
        selection: &mut Selection,
    ) -> Rect {
        let Some(stage) = views.get(selection.stage(views)) else { return ui.max_rect() };
        Panel::top("view controls").frame(theme::panel(ui, 4)).show(ui, |ui| self.show_controls(ui, stage));
        let footer = Panel::bottom("pixel")
            .frame(theme::panel(ui, 3))
            .show(ui, |ui| ui.allocate_space(vec2(ui.available_width(), 16.0)).1);

        let (area, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Enlarged stage"));
        let pixels = vec2(stage.picture.width() as f32, stage.picture.height() as f32).max(Vec2::splat(1.0));
        let place = self.navigate(ui, &response, pixels);
        let painter = ui.painter_at(area);
        self.paint(&painter, stage, place);

        if let Some(scale) = stage.scale.filter(|_| self.show_overlay) {
            let mapping = Mapping { rect: place, frame_size: pixels * scale, mirrored: false };
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
                marks::pick(mapping, snapshot, pointer, selection);
            }
            marks::paint(&painter, mapping, snapshot, selection);
        }

        let pointed = response.hover_pos().and_then(|pointer| describe_pixel(stage, place, pointer));
        let text =
            pointed.unwrap_or_else(|| "Scroll to zoom, drag to pan, point at a pixel for its value".into());
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(footer.inner));
        ui.set_clip_rect(footer.response.rect);
        ui.horizontal_centered(|ui| {
            let size = format!("{} × {} at {:.0}%", pixels.x, pixels.y, 100.0 * place.width() / pixels.x);
            at_right(ui, |ui| {
                ui.label(RichText::new(size).small().weak());
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(text).small()).truncate());
                });
            });
        });
        area
    }

    fn show_controls(&mut self, ui: &mut Ui, stage: &Stage) {
        ui.horizontal(|ui| {
            at_right(ui, |ui| {
                ui.spacing_mut().item_spacing.x = 3.0;
                if ui.add_enabled(self.zoom > 1.0, Button::new("Fit")).clicked() {
                    self.zoom = 1.0;
                }
                if ui.button("+").on_hover_text("Zoom in").clicked() {
                    self.zoom *= ZOOM_STEP;
                }
                if ui.add_enabled(self.zoom > 1.0, Button::new("−")).on_hover_text("Zoom out").clicked() {
                    self.zoom /= ZOOM_STEP;
                }
                ui.add_space(MARGIN);
                ui.add_enabled(stage.scale.is_some(), Checkbox::new(&mut self.show_overlay, "Overlay"))
                    .on_disabled_hover_text("This stage does not lie over the frame");
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(format!("Stage: {}", stage.name)).truncate());
                });
            });
        });
    }

    /// Follows the wheel and the drag, and returns where the whole picture lies on the screen.
    fn navigate(&mut self, ui: &Ui, response: &Response, pixels: Vec2) -> Rect {
        let area = response.rect.shrink(MARGIN);
        let fitted = Mapping::fit(pixels, area, false).rect.size().max(Vec2::splat(1.0));
        let limit = |zoom: f32| zoom.min(MAX_SCALE * pixels.x / fitted.x).max(1.0);
        self.zoom = limit(self.zoom);
        if let Some(pointer) = response.hover_pos() {
            let wheel =
                ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / SCROLL_PER_ZOOM).exp());
            let zoom = limit(self.zoom * wheel);
            // The pixel under the pointer stays under it.
            self.focus += (pointer - area.center()) / fitted * (1.0 / self.zoom - 1.0 / zoom);
            self.zoom = zoom;
            ui.ctx().set_cursor_icon(if response.dragged() {
                CursorIcon::Grabbing
            } else {
                CursorIcon::Crosshair
            });
        }
        if response.double_clicked() {
            self.zoom = 1.0;
        }
        let size = fitted * self.zoom;
        let half_view = (area.size() / size / 2.0).min(Vec2::splat(0.5));
        self.focus =
            (self.focus - response.drag_delta() / size).clamp(half_view, Vec2::splat(1.0) - half_view);
        Rect::from_min_size(area.center() - self.focus * size, size)
    }

    fn paint(&mut self, painter: &Painter, stage: &Stage, place: Rect) {
        let scale = place.width() / stage.picture.width().max(1) as f32;
        let visible = painter.clip_rect().intersect(place);
        if !visible.is_positive() {
            return;
        }
        let (from, to) = ((visible.min - place.min) / scale, ((visible.max - place.min) / scale).ceil());
        let screen_pixels = scale * painter.pixels_per_point();
        let step = if screen_pixels > FULL_DETAIL { 1 } else { screen_pixels.recip().round() as u32 };
        let excerpt = Excerpt::new([from.x as u32, from.y as u32], [to.x as u32, to.y as u32], step);
        self.texture.take_if(|texture| (texture.0, texture.1) != (address_of(stage), excerpt));
        let (.., texture) = self.texture.get_or_insert_with(|| {
            let options =
                if screen_pixels >= SQUARE_PIXELS { TextureOptions::NEAREST } else { TextureOptions::LINEAR };
            (address_of(stage), excerpt, excerpt.upload(painter.ctx(), &stage.picture, options))
        });
        let on_screen = |[x, y]: [u32; 2]| vec2(x as f32, y as f32) * scale;
        let rect =
            Rect::from_min_size(place.min + on_screen(excerpt.corner), on_screen(excerpt.size) * step as f32);
        let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        painter.with_clip_rect(visible).image(texture.id(), rect, whole, Color32::WHITE);
        painter.rect_stroke(place, 0, (1.0, theme::LINE), StrokeKind::Outside);
    }
}

fn describe_pixel(stage: &Stage, place: Rect, pointer: Pos2) -> Option<String> {
    let pixel = (pointer - place.min) * stage.picture.width() as f32 / place.width();
    let (x, y) = place.contains(pointer).then_some((pixel.x as u32, pixel.y as u32))?;
    Some(format!("Pixel {x}, {y}:  {}", pixels::value(&stage.picture, x, y)?))
}
