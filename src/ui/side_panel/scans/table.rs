//! The items as a table that sorts, for the whole window.

use eframe::egui::{Align, Button, Key, Label, Layout, Response, RichText, Sense, Ui};
use egui_extras::{Column as Width, TableBuilder};

use super::cards::lack;
use super::listing::Listing;
use crate::lists::store::local_time;
use crate::lists::{Column, Item, Order};
use crate::session::Session;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::{take_shortcut, theme};

/// In points.
const ROW_HEIGHT: f32 = 28.0;
/// Each with its name, its share of the width, and the key that sorts by it with Ctrl.
const COLUMNS: [(Column, &str, f32, Key); 6] = [
    (Column::Title, "Title", 0.31, Key::Num1),
    (Column::Author, "Author", 0.18, Key::Num2),
    (Column::Value, "ISBN or code", 0.145, Key::Num3),
    (Column::Note, "Note", 0.135, Key::Num4),
    (Column::Copies, "Copies", 0.09, Key::Num5),
    (Column::Scanned, "Added", 0.14, Key::Num6),
];
/// In points. The column of lists is there only during a search.
const LIST_WIDTH: f32 = 130.0;

/// Returns the row that was clicked.
pub fn show(ui: &mut Ui, listing: &mut Listing, session: &Session) -> Option<(usize, Response)> {
    let is_search = !listing.query.trim().is_empty();
    let gaps = ui.spacing().item_spacing.x * (COLUMNS.len() + 1) as f32;
    let width = ui.available_width() - gaps - if is_search { LIST_WIDTH } else { 0.0 };
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut table = TableBuilder::new(ui)
        .striped(true)
        .sense(Sense::CLICK)
        .auto_shrink(false)
        .min_scrolled_height(0.0)
        .animate_scrolling(false)
        .cell_layout(Layout::left_to_right(Align::Center));
    for width in COLUMNS.iter().map(|column| column.2 * width).chain(is_search.then_some(LIST_WIDTH)) {
        table = table.column(Width::exact(width).clip(true));
    }
    if let Some(row) = listing.wanted.take() {
        table = table.scroll_to_row(row, None);
    }
    let (mut order, mut clicked) = (listing.order, None);
    let table = table.header(ROW_HEIGHT, |mut header| {
        for (column, name, _, key) in COLUMNS {
            header.col(|ui| show_heading(ui, &mut order, column, name, key));
        }
        if is_search {
            header.col(|ui| _ = ui.weak("List"));
        }
    });
    table.body(|body| {
        body.rows(ROW_HEIGHT, listing.count(), |mut row| {
            let (other, item) = listing.row(session.list(), row.index());
            row.set_selected(listing.is_selected(row.index()));
            let list = is_search.then(|| RichText::new(&other.unwrap_or(session.list().list()).name));
            for text in COLUMNS.iter().map(|column| cell(item, column.0, session)).chain(list) {
                row.col(|ui| _ = ui.add(Label::new(text).truncate()));
            }
            if row.response().clicked() {
                clicked = Some((row.index(), row.response()));
            }
        });
    });
    if std::mem::replace(&mut listing.order, order) != order {
        ui.ctx().request_repaint();
    }
    clicked
}

fn show_heading(ui: &mut Ui, order: &mut Order, column: Column, name: &str, key: Key) {
    let is_falling = order.is_reversed != matches!(column, Column::Copies | Column::Scanned);
    let button = match order.column == column {
        true => Button::new((name, if is_falling { Icon::Chevron } else { Icon::Up }.atom())),
        false => Button::new(RichText::new(name).weak()),
    };
    let button = ui.add(button.frame(false)).on_hover_text(format!("Sort (Ctrl+{})", key.name()));
    if button.clicked() || take_shortcut(ui, key) {
        *order = Order { column, is_reversed: order.column == column && !order.is_reversed };
    }
}

fn cell(item: &Item, column: Column, session: &Session) -> RichText {
    let text = |text: &str| RichText::new(theme::one_line(&format!("{text:.200}")));
    match column {
        Column::Title if item.title.is_empty() => text(lack(item, session).unwrap_or_default()).weak(),
        Column::Title => text(&item.title),
        Column::Author => text(&item.author),
        Column::Value if item.code.is_title() => text(""),
        Column::Value => text(item.isbn.as_ref().unwrap_or(&item.code.text)).monospace(),
        Column::Note => text(&item.code.details.note),
        Column::Copies => text(&item.copies().to_string()),
        Column::Scanned => text(&local_time(&item.scanned_at)).weak(),
    }
}
