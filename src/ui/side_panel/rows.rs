//! The pieces that the panel's lists and cards are made of.

use eframe::egui::style::ScrollAnimation;
use eframe::egui::text::{LayoutJob, TextFormat, TextWrapping};
use eframe::egui::{
    Align, FontId, Frame, Id, Layout, Margin, Pos2, Rect, Response, RichText, Role, ScrollArea, Sense,
    TextEdit, TextStyle, Ui, UiBuilder, WidgetInfo, vec2,
};

use crate::ui::widgets::bidi;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};

/// In points: two lines of text.
pub const HEIGHT: f32 = 48.0;
/// In points, inside a row.
pub const PADDING: f32 = 8.0;

/// Two lines of text that can be clicked.
pub struct ListRow<'a> {
    pub text: &'a str,
    /// The text is a code, and not a title.
    pub is_code: bool,
    pub detail: &'a str,
    pub tone: Tone,
    pub selected: bool,
    /// In points: room that the caller fills, left and right of the text.
    pub margins: [f32; 2],
}

impl ListRow<'_> {
    /// With an icon on the left.
    pub fn show_with(self, ui: &mut Ui, icon: Icon) -> Response {
        /// In points.
        const ICON: f32 = 16.0;
        let row = Self { margins: [ICON + PADDING, self.margins[1]], ..self }.show(ui);
        icon.paint(
            ui.painter(),
            row.rect.left_center() + vec2(PADDING + ICON / 2.0, 0.0),
            ICON,
            theme::colour(ui, self.tone),
        );
        row
    }

    pub fn show(&self, ui: &mut Ui) -> Response {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click());
        let label = || format!("{}, {}", self.text, self.detail);
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, self.selected, label()));
        if self.selected || response.contains_pointer() || response.has_focus() {
            let fill =
                if self.selected { ui.visuals().selection.bg_fill } else { ui.visuals().faint_bg_color };
            ui.painter().rect_filled(rect, theme::RADIUS, fill);
        }
        let text = rect.shrink2(vec2(PADDING, 0.0));
        let text = text.with_min_x(text.left() + self.margins[0]).with_max_x(text.right() - self.margins[1]);
        let style = if self.is_code { TextStyle::Monospace } else { TextStyle::Body };
        paint_line(ui, text, 16.0, self.text, style.resolve(ui.style()), Tone::Plain);
        paint_line(ui, text, 34.0, self.detail, TextStyle::Small.resolve(ui.style()), self.tone);
        response
    }
}

/// A button at the right end of a row. Returns whether it was clicked.
pub fn button_in(ui: &mut Ui, row: Rect, name: &str) -> bool {
    let room =
        UiBuilder::new().max_rect(row.shrink2(vec2(4.0, 0.0))).layout(Layout::right_to_left(Align::Center));
    ui.new_child(room).button(RichText::new(name).small()).clicked()
}

/// One line, cut to the rectangle's width, with its middle `down` from the top.
fn paint_line(ui: &Ui, rect: Rect, down: f32, text: &str, font: FontId, tone: Tone) {
    let colour = theme::colour(ui, tone);
    let mut job =
        LayoutJob::single_section(theme::one_line(&format!("{text:.200}")), TextFormat::simple(font, colour));
    job.wrap = TextWrapping::truncate_at_width(rect.width().max(0.0));
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(Pos2::new(rect.left(), rect.top() + down - galley.size().y / 2.0), galley, colour);
}

/// Fills the rest of the panel with rows, of which only those in view are laid out.
pub fn scroll(ui: &mut Ui, name: &str, count: usize, row: impl FnMut(&mut Ui, usize)) {
    scroll_to(ui, name, count, None, row);
}

/// The same, and brings one row into view.
pub fn scroll_to(
    ui: &mut Ui,
    name: &str,
    count: usize,
    wanted: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let area = ScrollArea::vertical().id_salt(name).auto_shrink(false).min_scrolled_height(0.0);
    area.show_rows(ui, HEIGHT, count, |ui, rows| {
        if let Some(wanted) = wanted {
            let top = ui.cursor().top() + (wanted as f32 - rows.start as f32) * HEIGHT;
            let rect = Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + HEIGHT);
            ui.scroll_to_rect_animation(rect, None, ScrollAnimation::none());
        }
        rows.for_each(|index| row(ui, index));
    });
}

/// A one-line text field across the panel.
pub fn field<'t>(text: &'t mut String, hint: &str) -> TextEdit<'t> {
    // A function has no size, so nothing is leaked.
    let field = TextEdit::singleline(text).layouter(Box::leak(Box::new(bidi::lay_out_field)));
    field.hint_text(hint).desired_width(f32::INFINITY).margin(Margin::symmetric(8, 6))
}

/// Of the one field that is for searching, in whichever tab is shown.
pub fn search_id() -> Id {
    Id::unique("search")
}

pub fn card<T>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> T) -> T {
    let frame =
        Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(theme::RADIUS).inner_margin(10);
    let fill_width = |ui: &mut Ui| {
        ui.set_width(ui.available_width());
        content(ui)
    };
    frame.show(ui, fill_width).inner
}

/// A card with a warning sign and a message, and `more` below them.
pub fn warning<T>(ui: &mut Ui, text: &str, more: impl FnOnce(&mut Ui) -> T) -> T {
    card(ui, |ui| {
        let message = |ui: &mut Ui| {
            ui.label(RichText::new(theme::one_line(text)).small());
            more(ui)
        };
        let row = |ui: &mut Ui| {
            Icon::Warning.show(ui, 18.0, Tone::Warning);
            ui.vertical(message).inner
        };
        ui.horizontal_top(row).inner
    })
}

/// For a strip at the foot of the panel.
pub fn footer() -> Frame {
    Frame::new().inner_margin(Margin { top: 10, ..Margin::ZERO })
}

/// Quiet text where a list would be.
pub fn empty(ui: &mut Ui, text: &str) {
    ui.add_space(24.0);
    ui.vertical_centered(|ui| ui.weak(text));
}
