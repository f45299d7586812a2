//! The marks on a shelf's spines. Each differs in shape as well as in colour.

use eframe::egui::{
    Align2, Color32, CursorIcon, FontId, Painter, Rect, Role, Sense, Shape, Ui, WidgetInfo, vec2,
};

use super::mapping::Mapping;
use super::overlay::{self, haloed};
use crate::imaging::Point;
use crate::lists::Spot;
use crate::session::captions::Caption;
use crate::session::marks::{Pointer, ShelfMarks, Side, Standing};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// In points: the least and the most radius of the badge under a label.
const BADGE: (f32, f32) = (7.0, 18.0);
/// In points: how far a box stands off the label's text.
const CLEARANCE: f32 = 3.0;
/// The arrow to a wanted book, as a share of the picture's height.
const POINTER_SHARE: f32 = 0.2;

/// Returns the spot of a label that was clicked. The advice is in the strip and the large text.
pub fn show(ui: &Ui, painter: &Painter, mapping: Mapping, marks: &ShelfMarks) -> Option<Spot> {
    let mut clicked = None;
    for (number, mark) in marks.spines.iter().enumerate() {
        let corners = mark.corners.map(|corner| mapping.to_screen(corner));
        let Some(standing) = mark.standing else {
            overlay::paint_corners(painter, corners);
            continue;
        };
        let bounds = Rect::from_points(&corners);
        let caption = Caption::of_spine(mark, standing, mapping.mirrored);
        let colour = theme::on_dark(caption.tone);
        if mark.is_wanted {
            overlay::paint_highlight(painter, mapping.rect, bounds, theme::ACCENT);
        }
        let outline = corners.map(|corner| corner + (corner - bounds.center()).normalized() * CLEARANCE);
        match standing {
            Standing::InPlace => haloed(painter, 1.5, colour, |it| Shape::closed_line(outline.into(), it)),
            Standing::Unread => {
                let path = [&outline[..], &outline[..1]].concat();
                haloed(painter, 2.5, colour, |it| Shape::dashed_line(&path, it, 7.0, 5.0).into());
            }
            _ => haloed(painter, 3.5, colour, |it| Shape::closed_line(outline.into(), it)),
        }
        paint_badge(painter, mapping.rect, bounds, &caption);

        let words = [&*caption.text, caption.detail.as_deref().unwrap_or("In place"), &mark.title];
        let words = theme::one_line(words.join(" · ").trim_end_matches([' ', '·']));
        let response = ui.interact(bounds, ui.scope_id().with(("spine", number)), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &words));
        let response = response.on_hover_text(&words);
        if mark.spot.is_some() && response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
            clicked = mark.spot;
        }
    }
    for gap in &marks.gaps {
        if marks.pointer != Some(Pointer::Here(gap.line)) {
            paint_gap(painter, mapping, gap.line, theme::WARNING);
        }
    }
    match marks.pointer {
        Some(Pointer::Here(line)) => {
            let bounds = paint_gap(painter, mapping, line, theme::ACCENT);
            overlay::paint_caption(
                painter,
                bounds,
                &Caption::of_wanted_place(),
                overlay::caption_size(mapping),
                false,
            );
        }
        Some(Pointer::Towards(side)) => paint_pointer(ui, painter, mapping, side),
        None => {}
    }
    clicked
}

fn paint_badge(painter: &Painter, picture: Rect, label: Rect, caption: &Caption) {
    // On a crowded shelf the ticks give way.
    let least = if caption.icon == Icon::Tick { BADGE.0 / 2.0 } else { BADGE.0 };
    let radius = (label.width() * 0.35).clamp(least, BADGE.1);
    let centre = overlay::keep_within(
        picture,
        vec2(radius, radius),
        label.center_bottom() + vec2(0.0, radius + 2.0 * CLEARANCE),
    );
    painter.circle(centre, radius, theme::on_dark(caption.tone), (1.0, theme::SCRIM));
    caption.icon.paint(painter, centre, 1.5 * radius, theme::STAGE);
}

/// A wedge that is pushed between two labels from above. Returns its bounds.
fn paint_gap(painter: &Painter, mapping: Mapping, line: [Point; 2], colour: Color32) -> Rect {
    let [top, bottom] = line.map(|end| mapping.to_screen(end));
    let half = (top.distance(bottom) / 6.0).clamp(BADGE.0, BADGE.1);
    let wedge = vec![top, top + vec2(-half, -2.0 * half), top + vec2(half, -2.0 * half)];
    let bounds = Rect::from_points(&wedge).union(Rect::from_pos(bottom));
    haloed(painter, 3.0, colour, |stroke| Shape::line_segment([top, bottom], stroke));
    painter.add(Shape::convex_polygon(wedge, colour, (1.0, theme::SCRIM)));
    bounds
}

fn paint_pointer(ui: &Ui, painter: &Painter, mapping: Mapping, side: Side) {
    let (icon, size) = (Icon::arrow(side, mapping.mirrored), mapping.rect.height() * POINTER_SHARE);
    let (anchor, words) = match icon {
        Icon::Left => (Align2::LEFT_CENTER, "Further left"),
        _ => (Align2::RIGHT_CENTER, "Further right"),
    };
    let rect = anchor.align_size_within_rect(vec2(size, size), mapping.rect.shrink(size / 8.0));
    painter.rect_filled(rect, theme::RADIUS, theme::SCRIM);
    icon.paint(painter, rect.center() - vec2(0.0, size / 10.0), size * 0.7, theme::ACCENT);
    let (place, font) = (rect.center_bottom() - vec2(0.0, size / 16.0), FontId::proportional(size / 7.0));
    painter.text(place, Align2::CENTER_BOTTOM, words, font, theme::TEXT);
    let response = ui.interact(rect, ui.scope_id().with("pointer"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, words));
}
