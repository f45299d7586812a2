//! The list's items, newest first, with search, copies and undo.

use std::collections::HashMap;

use eframe::egui::{
    Align2, Button, ColorImage, Context, FontId, Image, Label, Panel, Rect, RichText, Role, Sense,
    TextureHandle, TextureOptions, Ui, Vec2, WidgetInfo, vec2,
};
use image::RgbaImage;

use super::rows::{self, ListRow};
use crate::lists::Code;
use crate::lists::text::counted;
use crate::session::captions::describe;
use crate::session::{Command, Session};
use crate::ui::widgets::at_right;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};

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
    /// All items and their scans, apart from spine labels.
    totals: (usize, usize),
    /// What `found` was worked out from: the query, and the list's revision.
    basis: Option<(String, u64)>,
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
            let image = ColorImage::from_rgba_unmultiplied(size, &picture);
            context.load_texture(&isbn, image, TextureOptions::LINEAR)
        });
        self.covers.insert(isbn, texture);
    }

    pub fn forget_covers(&mut self) {
        self.covers.clear();
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        // This can change the list, so it comes before its rows are chosen.
        self.show_selected(ui, session);
        ui.add(rows::field(&mut self.query, "Search this list"));
        let basis = Some((self.query.clone(), session.list().revision()));
        if self.basis != basis {
            self.found = session.list().search(&self.query);
            let items = session.list().items().iter().filter(|item| !session.list().code(item).is_label());
            self.totals = items.fold((0, 0), |(items, scans), item| (items + 1, scans + item.copies()));
            self.basis = basis;
        }
        let found = self.found.len();
        if self.totals.0 == 0 {
            return rows::empty(ui, "Scans appear here.");
        }
        let (items, scans) = (counted(self.totals.0, "item"), counted(self.totals.1, "scan"));
        let summary =
            if self.query.is_empty() { format!("{items} · {scans}") } else { format!("{found} of {items}") };
        ui.label(RichText::new(summary).small().weak());
        if let Some(trouble) = session.catalog().lookup_trouble() {
            let text = RichText::new(format!("Titles will be tried again: {trouble}.")).small();
            ui.label(text.color(ui.visuals().warn_fg_color));
        }
        rows::scroll(ui, "scans", found, |ui, row| self.show_item(ui, session, self.found[row]));
    }

    fn show_item(&mut self, ui: &mut Ui, session: &mut Session, item: usize) {
        let item = &session.list().items()[item];
        let (code, copies) = (session.list().code(item).clone(), item.copies());
        let (name, detail) = name_and_detail(&code, session);
        let cover = self.cover(ui.ctx(), &code, session);
        let selected = self.selected == Some(code.identity());
        let row = ListRow {
            text: name.as_ref().unwrap_or(&code.text),
            is_code: name.is_none(),
            detail: &detail,
            tone: if code.isbn_warning().is_some() { Tone::Warning } else { Tone::Muted },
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
            let colour = theme::colour(ui, Tone::Accent);
            ui.painter().text(place, Align2::RIGHT_CENTER, format!("×{copies}"), font, colour);
        }
        let copy = ui.interact(button, response.id.with("copy"), Sense::click());
        copy.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Copy {}", code.text)));
        let colour =
            theme::colour(ui, if copy.hovered() || copy.has_focus() { Tone::Plain } else { Tone::Muted });
        Icon::Copy.paint(ui.painter(), button.center(), 15.0, colour);
        if copy.on_hover_text("Copy").clicked() {
            ui.ctx().copy_text(code.text);
        }
    }

    pub fn cover(&mut self, context: &Context, code: &Code, session: &mut Session) -> Option<TextureHandle> {
        let isbn = code.isbn13().filter(|isbn| session.catalog().titles().contains_key(isbn))?;
        if !self.covers.contains_key(&isbn) {
            self.set_cover(context, isbn.clone(), session.cover(&isbn));
        }
        self.covers[&isbn].clone()
    }

    fn show_selected(&self, ui: &mut Ui, session: &mut Session) {
        let list = session.list();
        let Some(item) = self.selected.as_ref().and_then(|identity| list.find(identity)) else {
            return;
        };
        let (code, copies) = (list.code(&list.items()[item]).clone(), list.items()[item].copies());
        let panel = Panel::bottom("selected").frame(rows::footer().outer_margin(vec2(0.0, 4.0)));
        panel.resizable(false).show_separator_line(false).show(ui, |ui| {
            rows::card(ui, |ui| {
                let text = RichText::new(theme::one_line(&format!("{:.120}", code.text))).monospace();
                ui.add(Label::new(text).selectable(true));
                let book = session.catalog().title(&code).map(|title| format!("{:.120}", title.words()));
                for line in book.into_iter().chain([describe(&code)]) {
                    ui.add(Label::new(RichText::new(line).small().weak()).selectable(true));
                }
                ui.horizontal(|ui| show_copies(ui, session, item, copies));
            });
        });
    }
}

/// The title, if the title service or the shelf list has one, and the line that goes below.
fn name_and_detail(code: &Code, session: &Session) -> (Option<String>, String) {
    let listed = session.stocktake().and_then(|stocktake| stocktake.entry_of(code)?.listed);
    match (session.catalog().title(code), listed.filter(|listed| !listed.title.is_empty())) {
        (Some(title), _) if title.authors.is_empty() => (Some(title.full_title()), describe(code)),
        (Some(title), _) => (Some(title.full_title()), format!("{} · {}", title.byline(), code.text)),
        (None, Some(listed)) => {
            (Some(listed.title.to_string()), format!("{} · {}", code.text, listed.call_number))
        }
        (None, None) => (None, describe(code)),
    }
}

fn show_copies(ui: &mut Ui, session: &mut Session, item: usize, copies: usize) {
    let step = |ui: &mut Ui, sign: &str, name: &str, enabled: bool| {
        let button = ui.add_enabled(enabled, Button::new(sign));
        button.widget_info(|| WidgetInfo::labeled(Role::Button, enabled, name));
        button.on_hover_text(name).clicked()
    };
    let fewer = step(ui, "–", "Remove a copy", copies > 1);
    ui.label(if copies == 1 { "1 copy".to_owned() } else { format!("{copies} copies") });
    let more = step(ui, "+", "Add a copy", true);
    let remove = at_right(ui, |ui| ui.button("Remove").clicked());
    if more {
        session.send(Command::AddCopy(item));
    } else if fewer || remove {
        session.send(Command::Remove { item, copies: if remove { copies } else { 1 } });
    }
}
