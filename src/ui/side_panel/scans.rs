//! The list's items, newest first, with search, copies and undo.

use std::collections::HashMap;

use eframe::egui::{
    Align, Align2, Button, ColorImage, Context, FontId, Image, Key, Label, Layout, Modifiers, Panel, Rect,
    RichText, Role, Sense, TextureHandle, TextureOptions, Ui, Vec2, WidgetInfo, vec2,
};
use image::RgbaImage;

use super::captions::describe;
use super::lists::Lists;
use super::rows::{self, Row};
use crate::catalog::text::counted;
use crate::catalog::{Code, OpenList};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// In points.
const COVER: Vec2 = vec2(28.0, 40.0);
const COPY_BUTTON: f32 = 28.0;
const COPIES_WIDTH: f32 = 34.0;
/// Many screens of rows. Past this the textures are dropped, and read again from the database.
const MOST_COVERS: usize = 300;

#[derive(Default)]
pub struct ScansTab {
    query: String,
    /// The items that match the query.
    found: Vec<usize>,
    /// What `found` was worked out from: the query, whether it is the demo's list, and the list's revision.
    basis: Option<(String, bool, u64)>,
    /// The selected item's identity, which outlives its place in the list.
    selected: Option<String>,
    covers: HashMap<String, Option<TextureHandle>>,
}

impl ScansTab {
    pub fn set_cover(&mut self, context: &Context, isbn: String, picture: Option<RgbaImage>) {
        if self.covers.len() >= MOST_COVERS {
            self.forget_covers();
        }
        let texture = picture.map(|picture| {
            let size = [picture.width(), picture.height()].map(|side| side as usize);
            context.load_texture(
                &isbn,
                ColorImage::from_rgba_unmultiplied(size, &picture),
                TextureOptions::LINEAR,
            )
        });
        self.covers.insert(isbn, texture);
    }

    pub fn forget_covers(&mut self) {
        self.covers.clear();
    }

    pub fn show(&mut self, ui: &mut Ui, lists: &mut Lists) {
        // These can change the list, so they come before its rows are chosen.
        show_undo(ui, lists);
        self.show_selected(ui, lists);
        ui.add(rows::field(&mut self.query, "Search this list"));
        let basis = Some((self.query.clone(), lists.shows_demo, lists.shown().revision()));
        if self.basis != basis {
            (self.found, self.basis) = (lists.shown().search(&self.query), basis);
        }
        let (list, found) = (lists.shown(), self.found.len());
        if list.scans().is_empty() {
            return rows::empty(ui, "Scans appear here.");
        }
        let (items, scans) = (counted(list.items().len(), "item"), counted(list.scans().len(), "scan"));
        let summary =
            if self.query.is_empty() { format!("{items} · {scans}") } else { format!("{found} of {items}") };
        ui.label(RichText::new(summary).small().weak());
        if let Some(trouble) = lists.catalog.lookup_trouble() {
            ui.label(
                RichText::new(format!("Titles will be tried again: {trouble}."))
                    .small()
                    .color(theme::WARNING),
            );
        }
        rows::scroll(ui, "scans", found, |ui, row| self.show_item(ui, lists, self.found[row]));
    }

    fn show_item(&mut self, ui: &mut Ui, lists: &mut Lists, item: usize) {
        let item = &lists.shown().items()[item];
        let (code, copies) = (lists.shown().code(item).clone(), item.copies());
        let (name, detail) = name_and_detail(&code, lists);
        let cover = self.cover(ui.ctx(), &code, lists);
        let selected = self.selected == Some(code.identity());
        let row = Row {
            text: name.as_ref().unwrap_or(&code.text),
            is_code: name.is_none(),
            detail: &detail,
            detail_colour: if code.isbn_warning().is_some() { theme::WARNING } else { theme::MUTED },
            selected,
            margins: [
                if cover.is_some() { COVER.x + rows::PADDING } else { 0.0 },
                COPY_BUTTON + if copies > 1 { COPIES_WIDTH } else { 0.0 },
            ],
        };
        let response = row.show(ui);
        if response.clicked() {
            self.selected = (!selected).then(|| code.identity());
        }
        let inner = response.rect.shrink2(vec2(rows::PADDING, 0.0));
        if let Some(cover) = cover {
            let size = cover.size_vec2() * (COVER / cover.size_vec2()).min_elem();
            let rect = Rect::from_center_size(inner.left_center() + vec2(COVER.x / 2.0, 0.0), size);
            Image::new(&cover).corner_radius(2).paint_at(ui, rect);
        }
        let button = Align2::RIGHT_CENTER.anchor_size(inner.right_center(), Vec2::splat(COPY_BUTTON));
        if copies > 1 {
            let (place, font) = (button.left_center() - vec2(2.0, 0.0), FontId::proportional(15.0));
            ui.painter().text(place, Align2::RIGHT_CENTER, format!("×{copies}"), font, theme::ACCENT);
        }
        let copy = ui.interact(button, response.id.with("copy"), Sense::click());
        copy.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Copy {}", code.text)));
        let colour =
            if copy.hovered() || copy.has_focus() { theme::TEXT } else { theme::MUTED.gamma_multiply(0.6) };
        Icon::Copy.paint(ui.painter(), button.center(), 15.0, colour);
        if copy.on_hover_text("Copy").clicked() {
            ui.ctx().copy_text(code.text);
        }
    }

    pub fn cover(&mut self, context: &Context, code: &Code, lists: &mut Lists) -> Option<TextureHandle> {
        let isbn = code.isbn13().filter(|isbn| lists.catalog.titles().contains_key(isbn))?;
        if !self.covers.contains_key(&isbn) {
            self.set_cover(context, isbn.clone(), lists.catalog.cover(&isbn));
        }
        self.covers[&isbn].clone()
    }

    fn show_selected(&self, ui: &mut Ui, lists: &mut Lists) {
        let list = lists.shown();
        let Some(item) = self.selected.as_ref().and_then(|identity| list.find(identity)) else {
            return;
        };
        let (code, copies) = (list.code(&list.items()[item]).clone(), list.items()[item].copies());
        let panel = Panel::bottom("selected").frame(rows::footer().outer_margin(vec2(0.0, 4.0)));
        panel.resizable(false).show_separator_line(false).show(ui, |ui| {
            rows::card(ui, |ui| {
                ui.add(
                    Label::new(RichText::new(theme::one_line(&format!("{:.120}", code.text))).monospace())
                        .selectable(true),
                );
                let book = lists.catalog.title(&code).map(|title| format!("{:.120}", title.words()));
                for line in book.into_iter().chain([describe(&code)]) {
                    ui.add(Label::new(RichText::new(line).small().weak()).selectable(true));
                }
                ui.horizontal(|ui| show_copies(ui, lists, item, &code, copies));
            });
        });
    }
}

/// The title, if the title service or the shelf list has one, and the line that goes below.
fn name_and_detail(code: &Code, lists: &Lists) -> (Option<String>, String) {
    if code.is_unread() {
        return (Some("Unread label".into()), describe(code));
    }
    let listed = lists.catalog.stocktake().and_then(|stocktake| stocktake.entry_of(code)?.listed);
    match (lists.catalog.title(code), listed.filter(|listed| !listed.title.is_empty())) {
        (Some(title), _) if title.authors.is_empty() => (Some(title.full_title()), describe(code)),
        (Some(title), _) => (Some(title.full_title()), format!("{} · {}", title.byline(), code.text)),
        (None, Some(listed)) if code.is_spine => (Some(listed.title.to_string()), code.text.clone()),
        (None, Some(listed)) => {
            (Some(listed.title.to_string()), format!("{} · {}", code.text, listed.call_number))
        }
        (None, None) => (None, describe(code)),
    }
}

fn show_copies(ui: &mut Ui, lists: &mut Lists, item: usize, code: &Code, copies: usize) {
    let step = |ui: &mut Ui, sign: &str, name: &str, enabled: bool| {
        let button = ui.add_enabled(enabled, Button::new(sign));
        button.widget_info(|| WidgetInfo::labeled(Role::Button, enabled, name));
        button.on_hover_text(name).clicked()
    };
    let fewer = step(ui, "–", "Remove a copy", copies > 1);
    ui.label(if copies == 1 { "1 copy".to_owned() } else { format!("{copies} copies") });
    let more = step(ui, "+", "Add a copy", true);
    let remove =
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Remove").clicked()).inner;
    if more {
        lists.edit_shown(|list| list.add(&Code { spot: None, ..code.clone() }).map(drop));
    } else if fewer || remove {
        lists.edit_shown(|list| list.remove(item, if remove { copies } else { 1 }));
    }
}

fn show_undo(ui: &mut Ui, lists: &mut Lists) {
    let text = match lists.shown().undoable() {
        None => return,
        Some([scan]) => format!("Removed {:.60}", theme::one_line(&scan.code.text)),
        Some(scans) => format!("Removed {}", counted(scans.len(), "scan")),
    };
    let row = |ui: &mut Ui| {
        let clicked = ui.button("Undo").on_hover_text("Ctrl+Z").clicked();
        let label = Label::new(RichText::new(text).weak()).truncate();
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(label));
        clicked
    };
    let panel = Panel::bottom("undo").frame(eframe::egui::Frame::new().inner_margin(vec2(0.0, 6.0)));
    let clicked = panel.resizable(false).show_separator_line(false).show(ui, |ui| {
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row).inner).inner
    });
    // In a text field the shortcut undoes typing.
    let pressed = ui.memory(|memory| memory.focused().is_none())
        && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Z));
    if clicked.inner || pressed {
        lists.edit_shown(OpenList::undo);
    }
}
