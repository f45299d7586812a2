//! The latest book or value, large enough to read from a metre away.

use std::time::Duration;

use eframe::egui::{Align, FontId, Label, Layout, RichText, Sense, TextureHandle, Ui, vec2};

use crate::live::Feed;
use crate::session::LastScan;
use crate::source::Kind;
use crate::ui::widgets::covers;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};

/// In points. Digits of 48 points are about 9 mm high on a laptop.
const VALUE_SIZES: (f32, f32) = (36.0, 84.0);
/// The value's size, as a share of the window's height.
const VALUE_SHARE: f32 = 0.072;
/// In points. A value too long even for this size is cut short.
const SMALLEST_VALUE: f32 = 18.0;
/// As shares of the value's size: a title at its smallest, and the lines above and below a book's title.
const SMALLEST_TITLE: f32 = 0.55;
const LINE_SHARE: f32 = 0.4;
/// A row's height, as a share of its text's size.
const LEADING: f32 = 1.25;
/// A cover's width, as a share of its height.
const COVER_SHAPE: f32 = 0.7;
/// After this, a book that has left the picture loses its tick.
const TICK_TIME: Duration = Duration::from_secs(3);

/// What stands under the picture.
pub struct Readout<'a> {
    pub latest: Option<LastScan>,
    pub cover: Option<TextureHandle>,
    /// There is room for a book: its cover, and a line above its title and one below.
    pub is_tall: bool,
    pub feed: &'a Feed,
}

fn value_size(ui: &Ui) -> f32 {
    (ui.ctx().content_rect().height() * VALUE_SHARE).clamp(VALUE_SIZES.0, VALUE_SIZES.1).round()
}

fn line_height(ui: &Ui) -> f32 {
    (value_size(ui) * LINE_SHARE * LEADING).round().max(ui.spacing().interact_size.y)
}

/// In points. Whatever stands in its place takes as much, so that the picture keeps still.
pub fn height(ui: &Ui, is_tall: bool) -> f32 {
    let lines = if is_tall { 2.0 * line_height(ui) } else { ui.spacing().interact_size.y };
    lines + (value_size(ui) * LEADING).round()
}

impl Readout<'_> {
    pub fn show(mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 0.0;
        let Some(mut latest) = self.latest.take() else {
            line(ui, ui.spacing().interact_size.y, |ui| _ = ui.weak("Nothing scanned yet"));
            let text = RichText::new(prompt(self.feed)).size((value_size(ui) * 0.6).round()).weak();
            return line(ui, (value_size(ui) * LEADING).round(), |ui| {
                _ = ui.add(Label::new(text).truncate())
            });
        };
        if !self.is_tall {
            let detail = RichText::new(theme::one_line(&latest.line())).weak();
            line(ui, ui.spacing().interact_size.y, |ui| _ = ui.add(Label::new(detail).truncate()));
            return show_large(ui, &latest, &latest.value, FontId::monospace, SMALLEST_VALUE);
        }
        self.let_go(ui, &mut latest);
        ui.horizontal_top(|ui| {
            if let Some(cover) = &self.cover {
                let height = height(ui, true);
                let (room, _) = ui.allocate_exact_size(vec2(height * COVER_SHAPE, height), Sense::hover());
                covers::paint(ui, cover, room);
                ui.add_space(4.0);
            }
            ui.vertical(|ui| show_book(ui, &latest));
        });
    }

    /// The last book's tick must not seem to be for the one that is held up now.
    fn let_go(&self, ui: &Ui, latest: &mut LastScan) {
        let marks = &self.feed.state().overlay.marks;
        if marks.iter().filter_map(|mark| mark.barcode.as_ref()).any(|it| it.text == latest.value) {
            return;
        }
        let is_unread = !marks.is_empty() && marks.iter().all(|mark| mark.barcode.is_none());
        if is_unread && !latest.is_problem() {
            latest.news = "The code in view is not read yet. The last one was".into();
            latest.icon = Icon::Dash;
            latest.tone = Tone::Muted;
        } else if latest.age < TICK_TIME {
            ui.ctx().request_repaint_after(TICK_TIME - latest.age);
        } else if latest.icon == Icon::Tick {
            latest.news = "Last scan".into();
            latest.icon = Icon::Dash;
            latest.tone = Tone::Muted;
        }
    }
}

fn show_book(ui: &mut Ui, latest: &LastScan) {
    let (size, height) = ((value_size(ui) * LINE_SHARE).round(), line_height(ui));
    let label = |ui: &mut Ui, text: RichText| _ = ui.add(Label::new(text).truncate());
    let news = RichText::new(theme::one_line(&latest.news)).size(size).color(theme::colour(ui, latest.tone));
    line(ui, height, |ui| label(ui, news));
    if latest.title.is_empty() {
        show_large(ui, latest, &latest.value, FontId::monospace, SMALLEST_VALUE);
        return line(ui, height, |ui| label(ui, RichText::new(theme::one_line(&latest.detail)).weak()));
    }
    show_large(ui, latest, &latest.title, FontId::proportional, value_size(ui) * SMALLEST_TITLE);
    line(ui, height, |ui| {
        let value = theme::one_line(latest.isbn.as_ref().unwrap_or(&latest.value));
        if value != latest.title {
            ui.add(Label::new(RichText::new(value).monospace().size(size)).truncate().selectable(true));
            ui.add_space(size / 2.0);
        }
        label(ui, RichText::new(theme::one_line(&latest.author)).size(size).weak());
    });
}

/// After the scan's icon, as large as fits.
fn show_large(ui: &mut Ui, latest: &LastScan, text: &str, font: fn(f32) -> FontId, smallest: f32) {
    let (size, text) = (value_size(ui), theme::one_line(&format!("{text:.300}")));
    line(ui, (size * LEADING).round(), |ui| {
        latest.icon.show(ui, size * 0.7, latest.tone);
        let width = ui.painter().layout_no_wrap(text.clone(), font(size), theme::TEXT).size().x;
        let fitting = (size * ui.available_width() / width.max(1.0) - 0.5).clamp(smallest, size).floor();
        ui.add(Label::new(RichText::new(text).font(font(fitting))).truncate().selectable(true));
    });
}

fn line(ui: &mut Ui, height: f32, content: impl FnOnce(&mut Ui)) {
    let size = vec2(ui.available_width(), height);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(size);
        content(ui);
    });
}

/// Stands in the value's place until there is one.
fn prompt(feed: &Feed) -> &'static str {
    match feed.spec().kind() {
        Kind::Feed if feed.scan_settings().spines.is_some() => {
            "Point the camera at a shelf, and walk along it"
        }
        Kind::Feed if feed.scan_settings().printed => "Hold a barcode or an ISBN up to the camera",
        Kind::Feed => "Hold a barcode up to the camera",
        _ if feed.state().ended => "Open a file, or choose a camera",
        _ if feed.scan_settings().spines.is_some() => "Looking for spine labels and barcodes…",
        _ => "Looking for barcodes…",
    }
}
