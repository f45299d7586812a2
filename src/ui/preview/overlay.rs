//! Boxes, scanlines and captions over the picture.

use std::f32::consts::FRAC_PI_2;

use eframe::egui::emath::Rot2;
use eframe::egui::epaint::TextShape;
use eframe::egui::text::{LayoutJob, TextFormat, TextWrapping};
use eframe::egui::{Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use super::mapping::Mapping;
use crate::imaging::Quad;
use crate::live::Overlay;
use crate::session::Session;
use crate::session::captions::Caption;
use crate::ui::widgets::theme;

/// In points. A dark edge on each side of a line keeps it visible on a white label.
const HALO: f32 = 1.0;
/// In points: around a caption's text, and between the caption and its box.
const CAPTION_PADDING: Vec2 = vec2(7.0, 4.0);
const CAPTION_GAP: f32 = 6.0;
/// In points. A longer caption is cut short.
const MAX_CAPTION_LENGTH: f32 = 300.0;
/// In points. Captions grow with the picture, between these sizes.
const CAPTION_SIZES: (f32, f32) = (12.0, 20.0);
/// A caption's size, as a share of the picture's longer side.
const CAPTION_SHARE: f32 = 0.016;

/// A read code has a solid box, an unread one only corners, and a missed one a dashed box.
pub fn paint(painter: &Painter, mapping: Mapping, overlay: &Overlay, session: &Session) {
    let on_screen = |quad: &Quad| quad.map(|corner| mapping.to_screen(corner));
    let mut captions = Vec::new();
    for mark in &overlay.marks {
        let corners = on_screen(&mark.corners);
        let Some(barcode) = &mark.barcode else {
            paint_corners(painter, corners);
            continue;
        };
        let caption = session.caption(barcode);
        let colour = theme::on_dark(caption.tone);
        if caption.highlight {
            paint_highlight(painter, mapping.rect, Rect::from_points(&corners), colour);
        }
        haloed(painter, 2.5, colour, |stroke| Shape::closed_line(corners.to_vec(), stroke));
        let scanline = barcode.scanline.map(|end| mapping.to_screen(end));
        haloed(painter, 1.5, colour, |stroke| Shape::line_segment(scanline, stroke));
        captions.push((corners, caption));
    }
    for corners in overlay.missed.iter().filter_map(|missed| missed.corners.as_ref().map(on_screen)) {
        let centre = Rect::from_points(&corners).center();
        if mapping.rect.contains(centre) {
            let outline = [&corners[..], &corners[..1]].concat();
            haloed(painter, 2.5, theme::WARNING, |stroke| {
                Shape::dashed_line(&outline, stroke, 9.0, 6.0).into()
            });
            captions.push((corners, Caption::of_missed()));
        } else {
            paint_way_back(painter, mapping.rect, centre);
        }
    }
    let is_crowded = captions.len() > 1;
    for (corners, caption) in &captions {
        let bounds = Rect::from_points(corners);
        let is_upright = is_crowded && bounds.height() > bounds.width();
        paint_caption(painter, bounds, caption, caption_size(mapping), is_upright);
    }
}

pub fn caption_size(mapping: Mapping) -> f32 {
    (mapping.rect.size().max_elem() * CAPTION_SHARE).clamp(CAPTION_SIZES.0, CAPTION_SIZES.1).round()
}

pub fn haloed(painter: &Painter, width: f32, colour: Color32, shape: impl Fn(Stroke) -> Shape) {
    painter.add(shape(Stroke::new(width + 2.0 * HALO, Color32::from_black_alpha(130))));
    painter.add(shape(Stroke::new(width, colour)));
}

/// A band of light down the whole picture, which marks the spine that the label is on.
pub fn paint_highlight(painter: &Painter, picture: Rect, label: Rect, colour: Color32) {
    let band = Rect::from_x_y_ranges(label.x_range().expand(2.0 * CAPTION_GAP), picture.y_range())
        .intersect(picture);
    painter.rect_filled(band, 0, colour.gamma_multiply(0.3));
    for x in [band.left(), band.right()] {
        haloed(painter, 5.0, colour, |stroke| Shape::vline(x, band.y_range(), stroke));
    }
}

pub fn paint_corners(painter: &Painter, corners: [Pos2; 4]) {
    let arm = corners[0].distance(corners[1]).min(corners[1].distance(corners[2])) / 4.0;
    for (index, &corner) in corners.iter().enumerate() {
        let towards = |step: usize| corner + (corners[(index + step) % 4] - corner).normalized() * arm;
        haloed(painter, 2.0, theme::TEXT, |stroke| Shape::line(vec![towards(1), corner, towards(3)], stroke));
    }
}

/// The nearest point that is so far from the edges. A tiling desktop can leave less room than that.
pub fn keep_within(room: Rect, margin: Vec2, point: Pos2) -> Pos2 {
    point.min(room.max - margin).max(room.min + margin)
}

/// An arrow at the picture's edge, towards a missed label that is out of view.
fn paint_way_back(painter: &Painter, picture: Rect, target: Pos2) {
    /// In points.
    const RADIUS: f32 = 16.0;
    let centre = keep_within(picture, Vec2::splat(RADIUS * 1.5), target);
    let ahead = (target - centre).normalized() * RADIUS * 0.55;
    let (back, side) = (centre - ahead * 0.7, ahead.rot90() * 0.9);
    painter.circle_filled(centre, RADIUS, theme::SCRIM);
    painter.add(Shape::convex_polygon(
        vec![centre + ahead, back - side, back + side],
        theme::WARNING,
        Stroke::NONE,
    ));
}

/// Above the box, or below it where there is no room. An upright caption runs along a spine.
pub fn paint_caption(painter: &Painter, bounds: Rect, caption: &Caption, size: f32, is_upright: bool) {
    let line = |text: &str, font: FontId, colour: Color32| {
        let mut job = LayoutJob::single_section(theme::one_line(text), TextFormat::simple(font, colour));
        job.wrap = TextWrapping::truncate_at_width(MAX_CAPTION_LENGTH);
        painter.layout_job(job)
    };
    let colour = theme::on_dark(caption.tone);
    let text = line(&caption.text, FontId::monospace(size), theme::TEXT);
    let detail = caption.detail.as_ref().map(|text| line(text, FontId::proportional(size * 0.85), colour));
    let detail_size = detail.as_ref().map_or(Vec2::ZERO, |detail| detail.size());
    let indent = size * 1.3;
    let extent = vec2(indent + text.size().x.max(detail_size.x), text.size().y + detail_size.y)
        + CAPTION_PADDING * 2.0;

    let (angle, footprint) = if is_upright { (-FRAC_PI_2, extent.yx()) } else { (0.0, extent) };
    let room = painter.clip_rect();
    let reach = (bounds.height() + footprint.y) / 2.0 + CAPTION_GAP;
    let (above, below) = (bounds.top() - room.top(), room.bottom() - bounds.bottom());
    let goes_above = above >= below.min(footprint.y + CAPTION_GAP);
    let wanted = bounds.center() + vec2(0.0, if goes_above { -reach } else { reach });
    // Pushed sideways, an upright caption would stand on the next book.
    let inside = keep_within(room, footprint / 2.0, wanted);
    let centre = Pos2 { x: if is_upright { wanted.x } else { inside.x }, y: inside.y };

    painter.rect_filled(Rect::from_center_size(centre, footprint), 5, theme::SCRIM);
    let place = |offset: Vec2| centre + Rot2::from_angle(angle) * (offset + CAPTION_PADDING - extent / 2.0);
    let first_line = text.size().y;
    caption.icon.paint(painter, place(vec2(size, first_line) / 2.0), size, colour);
    for (galley, down) in [(Some(text), 0.0), (detail, first_line)] {
        let shape = |galley| TextShape::new(place(vec2(indent, down)), galley, theme::TEXT).with_angle(angle);
        painter.extend(galley.map(shape).map(Shape::from));
    }
}
