//! The stages side by side, with one zoom and one cursor.

use eframe::egui::{
    Align, Button, Checkbox, Color32, ComboBox, CursorIcon, Label, Layout, Painter, Panel, Pos2, Rect,
    Response, RichText, Role, Sense, Shape, StrokeKind, TextureHandle, TextureOptions, Ui, UiBuilder, Vec2,
    WidgetInfo, pos2, vec2,
};

use super::marks;
use super::pane::{Marks, Pane, Reader, Scene, View};
use super::pixels::{self, Excerpt};
use super::selection::Selection;
use super::strip::address_of;
use crate::barcode::trace::Stage;
use crate::inspect::Subject;
use crate::ui::preview::mapping::Mapping;
use crate::ui::preview::overlay::haloed;
use crate::ui::widgets::{at_right, theme};

/// Enough to see single pixels of a large photo.
const MAX_ZOOM: f32 = 400.0;
/// What one press of a zoom button multiplies by.
const ZOOM_STEP: f32 = 1.5;
/// In points of scrolling: this much zooms by a factor of e.
pub const SCROLL_PER_ZOOM: f32 = 200.0;
/// In screen pixels per pixel of the stage. Any smaller, and it is reduced before it is uploaded.
const FULL_DETAIL: f32 = 0.6;
/// In the same unit. From here on a pixel is a square; nearer its own size, squares would make bars uneven.
const SQUARE_PIXELS: f32 = 2.0;
/// In points.
const MARGIN: f32 = 4.0;
const HEADER_HEIGHT: f32 = 28.0;
const CURSOR_ARM: f32 = 9.0;

pub struct Viewer {
    /// 1 when the whole picture fits.
    zoom: f32,
    /// The place in the middle of each pane, and that of the pointer, as shares of the frame or of a crop.
    focus: Vec2,
    cursor: Option<Vec2>,
    show_overlay: bool,
    /// For each pane. Only what is in view is uploaded, so that a picture of any size shows its true pixels.
    textures: [Option<(usize, Excerpt, TextureHandle)>; 4],
}

impl Default for Viewer {
    fn default() -> Self {
        Self {
            zoom: 1.0,
            focus: Vec2::splat(0.5),
            cursor: None,
            show_overlay: true,
            textures: Default::default(),
        }
    }
}

impl Viewer {
    pub fn invalidate(&mut self) {
        self.textures = Default::default();
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        scene: Scene,
        panes: &mut [Pane],
        active: &mut usize,
        selection: &mut Selection,
    ) {
        Panel::bottom("view controls")
            .frame(theme::panel(ui, 2))
            .show(ui, |ui| self.show_controls(ui, scene.reader, selection));
        let (area, count, cursor) = (ui.available_rect_before_wrap(), panes.len(), self.cursor.take());
        let grid = vec2(count.min(2) as f32, count.div_ceil(2) as f32);
        for (number, pane) in panes.iter_mut().enumerate() {
            let (size, cell) = (area.size() / grid, vec2((number % 2) as f32, (number / 2) as f32));
            let rect = Rect::from_min_size(area.min + size * cell, size).shrink(1.0);
            let (header, room) = rect.split_top_bottom_at_y(rect.top() + HEADER_HEIGHT);
            let view = pane.view(scene, number, selection);
            let pointed =
                view.as_ref().and_then(|view| self.show_picture(ui, room, number, view, cursor, selection));
            if ui.input(|input| input.pointer.any_pressed()) && ui.rect_contains_pointer(rect) {
                *active = number;
            }
            if count > 1 {
                let colour = if number == *active { theme::ACCENT } else { theme::LINE };
                ui.painter().rect_stroke(rect, 3, (1.0, colour), StrokeKind::Inside);
            }
            let row = UiBuilder::new().id_salt(number).max_rect(header.shrink2(vec2(MARGIN, 0.0)));
            let ui = &mut ui.new_child(row.layout(Layout::left_to_right(Align::Center)));
            show_header(ui, pane, scene, view.as_ref(), pointed);
        }
        if self.cursor != cursor {
            ui.ctx().request_repaint();
        }
    }

    /// Returns the pixel at the cursor, in words.
    fn show_picture(
        &mut self,
        ui: &mut Ui,
        room: Rect,
        number: usize,
        view: &View,
        cursor: Option<Vec2>,
        selection: &mut Selection,
    ) -> Option<String> {
        let response = ui.interact(room, ui.scope_id().with(("picture", number)), Sense::click_and_drag());
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Image, true, format!("View {}: {}", number + 1, view.stage.name))
        });
        let (stage, frame) = (view.stage, &view.snapshot.frame);
        let pixels = vec2(stage.picture.width() as f32, stage.picture.height() as f32).max(Vec2::splat(1.0));
        // A stage of cells may end a little short of the frame.
        let whole =
            stage.scale.map_or(pixels, |scale| vec2(frame.width() as f32, frame.height() as f32) / scale);
        let place = self.navigate(ui, &response, whole);
        let painter = ui.painter_at(room);
        let covered = Rect::from_min_size(place.min, place.size() * pixels / whole);
        self.paint(&painter, number, stage, covered);
        if let Some(scale) = stage.scale.filter(|_| self.show_overlay) {
            let mapping = Mapping { rect: place, frame_size: whole * scale, mirrored: false };
            if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
                marks::pick(mapping, view.marks, pointer, selection);
            }
            marks::paint(&painter, mapping, view.marks, selection);
        }
        if let Some(pointer) = response.hover_pos() {
            self.cursor = Some((pointer - place.min) / place.size());
        }
        let pointer = place.min + cursor? * place.size();
        for arm in [Vec2::X, Vec2::Y].map(|way| way * CURSOR_ARM).into_iter().filter(|_| !response.hovered())
        {
            haloed(&painter, 1.5, theme::TEXT, |stroke| {
                Shape::line_segment([pointer - arm, pointer + arm], stroke)
            });
        }
        describe_pixel(stage, covered, pointer)
    }

    fn show_controls(&mut self, ui: &mut Ui, reader: Reader, selection: &mut Selection) {
        ui.spacing_mut().button_padding.y = 2.0;
        ui.spacing_mut().interact_size.y = 22.0;
        ui.horizontal(|ui| {
            ui.add(Checkbox::new(&mut self.show_overlay, "Overlay"));
            if reader == Reader::Barcodes {
                ui.checkbox(&mut selection.shows_plot, "Plot");
            }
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
                ui.add(Label::new(theme::aside("Scroll to zoom, drag to pan ")).truncate());
            });
        });
    }

    /// Follows the wheel and the drag, and returns where the whole picture lies on the screen.
    fn navigate(&mut self, ui: &Ui, response: &Response, pixels: Vec2) -> Rect {
        let area = response.rect.shrink(MARGIN);
        let fitted = Mapping::fit(pixels, area, false).rect.size().max(Vec2::splat(1.0));
        let limit = |zoom: f32| zoom.clamp(1.0, MAX_ZOOM);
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
        let focus =
            (self.focus - response.drag_delta() / size).clamp(half_view, Vec2::splat(1.0) - half_view);
        // A pane with another shape must not pull the others.
        if response.hovered() || response.dragged() {
            self.focus = focus;
        }
        Rect::from_min_size(area.center() - focus * size, size)
    }

    fn paint(&mut self, painter: &Painter, number: usize, stage: &Stage, place: Rect) {
        let scale = place.width() / stage.picture.width().max(1) as f32;
        let visible = painter.clip_rect().intersect(place);
        if !visible.is_positive() {
            return;
        }
        let (from, to) = ((visible.min - place.min) / scale, ((visible.max - place.min) / scale).ceil());
        let screen_pixels = scale * painter.pixels_per_point();
        let step = if screen_pixels > FULL_DETAIL { 1 } else { screen_pixels.recip().round() as u32 };
        let excerpt = Excerpt::new([from.x as u32, from.y as u32], [to.x as u32, to.y as u32], step);
        self.textures[number].take_if(|texture| (texture.0, texture.1) != (address_of(stage), excerpt));
        let (.., texture) = self.textures[number].get_or_insert_with(|| {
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

/// The choice of what the pane shows, and then the pixel at the cursor, or what was found.
fn show_header(ui: &mut Ui, pane: &mut Pane, scene: Scene, view: Option<&View>, pointed: Option<String>) {
    ui.spacing_mut().button_padding = vec2(7.0, 2.0);
    ui.spacing_mut().interact_size.y = 22.0;
    let name = |subject: Option<Subject>| {
        subject.map_or(format!("{}, as it reads", scene.drawn.settings.config.method), |it| it.to_string())
    };
    if scene.reader == Reader::Barcodes {
        ComboBox::from_id_salt("subject").height(f32::INFINITY).selected_text(name(pane.subject)).show_ui(
            ui,
            |ui| {
                for subject in [None].into_iter().chain(Subject::all().map(Some)) {
                    if ui.selectable_label(pane.subject == subject, name(subject)).clicked() {
                        *pane = Pane { subject, stage: None };
                    }
                }
            },
        );
    }
    let Some(view) = view else { return drop(ui.weak("Working…")) };
    ComboBox::from_id_salt("stage").height(f32::INFINITY).selected_text(view.stage.name).show_ui(ui, |ui| {
        for stage in &view.stages {
            if ui.selectable_label(stage.name == view.stage.name, stage.name).clicked() {
                pane.stage = Some(stage.name);
            }
        }
    });
    let text = pointed.unwrap_or_else(|| match view.marks {
        Marks::Run(run) => run.describe(),
        _ => format!("{} × {}", view.stage.picture.width(), view.stage.picture.height()),
    });
    ui.add(Label::new(RichText::new(text).small()).truncate());
}

fn describe_pixel(stage: &Stage, place: Rect, pointer: Pos2) -> Option<String> {
    let pixel = (pointer - place.min) * stage.picture.width() as f32 / place.width();
    let (x, y) = place.contains(pointer).then_some((pixel.x as u32, pixel.y as u32))?;
    Some(format!("Pixel {x}, {y}:  {}", pixels::value(&stage.picture, x, y)?))
}
