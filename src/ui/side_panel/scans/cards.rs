//! The items as rows of two lines, for the narrow panel.

use eframe::egui::{Align2, FontId, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::listing::Listing;
use crate::lists::Item;
use crate::session::captions::{NO_TITLE, NOT_A_BOOK, describe};
use crate::session::{Job, Session};
use crate::ui::side_panel::rows::{self, ListRow};
use crate::ui::widgets::covers::{self, Covers};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};

/// In points.
const COVER: Vec2 = vec2(28.0, 40.0);
const COPY_BUTTON: f32 = 28.0;
const COPIES_WIDTH: f32 = 34.0;

/// Returns the row that was clicked.
pub fn show(
    ui: &mut Ui,
    listing: &mut Listing,
    session: &mut Session,
    covers: &mut Covers,
) -> Option<(usize, Response)> {
    let mut clicked = None;
    rows::scroll_to(ui, "scans", listing.count(), listing.wanted.take(), |ui, row| {
        let response = show_row(ui, listing, row, session, covers);
        if response.clicked() {
            clicked = Some((row, response));
        }
    });
    clicked
}

fn show_row(
    ui: &mut Ui,
    listing: &Listing,
    row: usize,
    session: &mut Session,
    covers: &mut Covers,
) -> Response {
    let isbn = listing.row(session.list(), row).1.isbn.clone();
    let cover = covers.get(ui, isbn.as_deref(), session);
    let (other, item) = listing.row(session.list(), row);
    let (code, copies) = (&item.code, item.copies());
    let (name, detail) = name_and_detail(item, session);
    let row = ListRow {
        text: name.as_ref().unwrap_or(&code.text),
        is_code: name.is_none(),
        detail: &other.map_or(detail.clone(), |list| format!("In {} · {detail}", list.name)),
        tone: match other {
            Some(_) => Tone::Accent,
            None if code.isbn_warning().is_some() => Tone::Warning,
            None => Tone::Muted,
        },
        selected: listing.is_selected(row),
        margins: [
            if cover.is_some() { COVER.x + rows::PADDING } else { 0.0 },
            COPY_BUTTON + if copies > 1 { COPIES_WIDTH } else { 0.0 },
        ],
    };
    let response = row.show(ui);
    let inner = response.rect.shrink2(vec2(rows::PADDING, 0.0));
    if let Some(cover) = cover {
        covers::paint(
            ui,
            &cover,
            Rect::from_center_size(inner.left_center() + vec2(COVER.x / 2.0, 0.0), COVER),
        );
    }
    let button = Align2::RIGHT_CENTER.anchor_size(inner.right_center(), Vec2::splat(COPY_BUTTON));
    if copies > 1 {
        let (place, font) = (button.left_center() - vec2(2.0, 0.0), FontId::proportional(15.0));
        let colour = theme::colour(ui, Tone::Accent);
        ui.painter().text(place, Align2::RIGHT_CENTER, format!("×{copies}"), font, colour);
    }
    let copy = ui.interact(button, response.id.with("copy"), Sense::click());
    copy.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Copy {}", code.text)));
    let colour =
        theme::colour(ui, if copy.hovered() || copy.has_focus() { Tone::Plain } else { Tone::Muted });
    Icon::Copy.paint(ui.painter(), button.center(), 15.0, colour);
    if copy.on_hover_text("Copy").clicked() {
        ui.ctx().copy_text(code.text.clone());
    }
    response
}

/// The title, if the item or the shelf list has one, and the line that goes below.
fn name_and_detail(item: &Item, session: &Session) -> (Option<String>, String) {
    let code = &item.code;
    if !item.title.is_empty() {
        let value = item.isbn.as_ref().or(Some(&code.text).filter(|_| !code.is_title()));
        let parts: Vec<_> =
            [Some(&item.author).filter(|it| !it.is_empty()), value].into_iter().flatten().cloned().collect();
        return (Some(item.title.clone()), if parts.is_empty() { describe(code) } else { parts.join(" · ") });
    }
    match session.stocktake().and_then(|it| it.entry_of(code)?.listed).filter(|it| !it.title.is_empty()) {
        Some(listed) => (Some(listed.title.to_string()), format!("{} · {}", code.text, listed.call_number)),
        None => (
            None,
            lack(item, session).map_or_else(|| describe(code), |it| format!("{it} · {}", describe(code))),
        ),
    }
}

/// Why an item has no title, where that is known.
pub fn lack(item: &Item, session: &Session) -> Option<&'static str> {
    if session.job() == Job::Books && !item.is_book {
        return Some(NOT_A_BOOK);
    }
    item.isbn.as_ref().is_some_and(|isbn| session.catalog().is_unknown(isbn)).then_some(NO_TITLE)
}
