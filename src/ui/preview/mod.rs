//! The picture, with its overlay and the one hint.

mod choices;
pub mod mapping;
pub mod notices;
pub mod overlay;
pub mod readout;
pub mod shelf;
pub mod texture;

use eframe::egui::epaint::RectShape;
use eframe::egui::{Align2, Color32, FontId, Painter, Rect, Ui, vec2};

use super::widgets::theme;
use crate::live::{Feed, Origin};
use crate::session::{Command, Session};
use crate::source::{Kind, Spec};
use mapping::Mapping;
use texture::Uploaded;

/// In points. A hint is large, since the user is looking past a book.
const HINT_SIZES: (f32, f32) = (18.0, 44.0);
/// A hint's size, as a share of the picture's height.
const HINT_SHARE: f32 = 0.055;
/// Dims the last picture of a camera that has failed.
const STALE_TINT: Color32 = Color32::from_gray(70);

/// Fills what is left of `ui`, and returns where the picture lies in it.
pub fn show(
    ui: &mut Ui,
    feed: &Feed,
    picture: Option<Uploaded>,
    mirror: bool,
    session: &mut Session,
) -> Rect {
    let (area, state) = (ui.available_rect_before_wrap(), feed.state());
    let Some(picture) = picture else {
        if state.fault.is_none() {
            let text = format!("Opening {}…", theme::one_line(&feed.spec().to_string()));
            ui.painter().text(
                area.center(),
                Align2::CENTER_CENTER,
                text,
                FontId::proportional(17.0),
                theme::MUTED,
            );
        }
        return area;
    };
    let is_camera = feed.spec().kind() == Kind::Feed && feed.origin() == Origin::Real;
    let mapping =
        Mapping::fit(picture.size, area, mirror && is_camera && !matches!(feed.spec(), Spec::Phone(_)));
    let is_stale = is_camera && state.fault.is_some();
    let tint = if is_stale { STALE_TINT } else { Color32::WHITE };
    ui.painter().add(
        RectShape::filled(mapping.rect, theme::RADIUS, tint).with_texture(picture.texture, mapping.uv()),
    );
    if !is_stale {
        let painter = ui.painter().with_clip_rect(area);
        let mut overlay = state.overlay.at(picture.timestamp);
        // Spines look like bars. On a shelf with no barcodes, outlines of unread codes would only mislead.
        if !overlay.spines.rows.is_empty() && overlay.marks.iter().all(|mark| mark.barcode.is_none()) {
            overlay.marks.clear();
        }
        if let Some(spot) = shelf::show(ui, &painter, mapping, &session.marks(&overlay.spines))
            && feed.origin() == Origin::Real
        {
            session.send(Command::Settle(Some(spot)));
        }
        overlay::paint(&painter, mapping, &overlay, session);
        if let Some(advice) =
            state.overlay.advice().filter(|_| !state.paused && overlay.spines.rows.is_empty())
        {
            paint_hint(&painter, mapping.rect, &advice);
        }
    }
    mapping.rect
}

fn paint_hint(painter: &Painter, picture: Rect, advice: &str) {
    let size = (picture.height() * HINT_SHARE).clamp(HINT_SIZES.0, HINT_SIZES.1).round();
    let room = painter.clip_rect().width() - 2.0 * size;
    let text = painter.layout(advice.to_owned(), FontId::proportional(size), theme::TEXT, room);
    let rect = Align2::CENTER_BOTTOM.anchor_size(picture.center_bottom() - vec2(0.0, size), text.size());
    painter.rect_filled(rect.expand2(vec2(size * 0.8, size * 0.35)), size, theme::SCRIM);
    painter.galley(rect.min, text, theme::TEXT);
}
