//! A walk as the spines themselves, each with its mark, and with gaps where books are missing.

use std::collections::HashSet;
use std::f32::consts::FRAC_PI_2;

use eframe::egui::epaint::TextShape;
use eframe::egui::{
    Align, Button, Color32, CursorIcon, FontId, Image, Label, Layout, Rect, RichText, Role, ScrollArea,
    Sense, Stroke, StrokeKind, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::gallery::{Gallery, Textures};
use crate::imaging::signal::median;
use crate::lists::store::local_time;
use crate::lists::text::counted;
use crate::lists::{OpenList, Spot};
use crate::live::Origin;
use crate::session::captions::{Caption, Icon, Tone};
use crate::session::marks::{Standing, Tile};
use crate::session::{Command, Session};
use crate::ui::widgets::{paint_dashed_box, theme, with_buttons};

/// The height of the spines as a share of the window's, and its limits in points.
const HEIGHT_SHARE: f32 = 0.14;
const HEIGHTS: (f32, f32) = (70.0, 200.0);
/// In points: the room for a mark under each spine, the width of a spine with no picture, and that of advice.
const BADGE: f32 = 16.0;
const PLAIN_SPINE: f32 = 20.0;
const ADVICE: f32 = 130.0;
/// In points: the least width of a row's usual spine.
const USUAL_WIDTH: f32 = 16.0;

#[derive(Default)]
pub struct Strip {
    compares: bool,
    /// The book that was last brought into view.
    followed: Option<Spot>,
}

/// What the rows of one frame share.
struct Scene<'a> {
    list: &'a OpenList,
    gallery: &'a mut Gallery,
    height: f32,
    selected: Option<Spot>,
    scroll_to: Option<Spot>,
}

impl Strip {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, origin: Origin, gallery: &mut Gallery) {
        let list = session.catalog_for(origin).list();
        let shown = session.shown().and_then(|spot| list.walks().number(spot.row));
        let latest =
            list.scans().iter().rev().find_map(|scan| scan.code.spot.filter(|_| scan.code.answer.is_none()));
        let walk = shown.or(latest.and_then(|spot| list.walks().number(spot.row))).unwrap_or(0);
        let (tiles, before) = (session.tiles(walk, origin), list.walk_before(walk));
        let mut command = self.show_heading(ui, list, walk, before.is_some());

        let followed = session.shown().or(latest);
        let scroll_to = followed.filter(|_| std::mem::replace(&mut self.followed, followed) != followed);
        let height = (ui.ctx().content_rect().height() * HEIGHT_SHARE).clamp(HEIGHTS.0, HEIGHTS.1).round();
        let mut scene = Scene { list, gallery, height, selected: session.shown(), scroll_to };
        let earlier = before.filter(|_| self.compares).map(|before| (before, session.tiles(before, origin)));
        let others = earlier.as_ref().map(|(_, tiles)| (&tiles[..], "New here"));
        let mut clicked = scene.show_row(ui, "walk", &tiles, others);
        if let Some((before, earlier)) = &earlier {
            ui.label(theme::aside(&format!("The walk before: {}", describe(list, *before))));
            clicked = clicked.or(scene.show_row(ui, "walk before", earlier, Some((&tiles, "Gone since"))));
        }
        command = command.or(clicked.map(|spot| Command::Settle(Some(spot))));
        if let Some(command) = command.filter(|_| origin == Origin::Real) {
            session.send(command);
        }
    }

    fn show_heading(
        &mut self,
        ui: &mut Ui,
        list: &OpenList,
        walk: usize,
        has_before: bool,
    ) -> Option<Command> {
        let (walks, mut command) = (&list.walks().all, None);
        let buttons = |ui: &mut Ui| {
            let new = ui.button("New walk").on_hover_text("Take every book in view as seen anew.");
            command = new.clicked().then_some(Command::NewWalk);
            for (icon, name, other) in [
                (Icon::Right, "Next walk", walk.checked_add(1)),
                (Icon::Left, "Previous walk", walk.checked_sub(1)),
            ] {
                let other = other.and_then(|other| walks.get(other));
                let button = ui.add_enabled(other.is_some(), Button::new(icon.atom()));
                button.widget_info(|| WidgetInfo::labeled(Role::Button, other.is_some(), name));
                if button.on_hover_text(name).clicked() {
                    command =
                        Some(Command::ShowWalk(other.and_then(|it| list.scans()[it.first_scan].code.spot)));
                }
            }
            if has_before {
                ui.toggle_value(&mut self.compares, "Compare")
                    .on_hover_text("Show the walk before along this shelf.");
            }
        };
        let text = format!("Walk {} of {}: {}", walk + 1, walks.len(), describe(list, walk));
        with_buttons(ui, |ui| _ = ui.label(theme::aside(&text)), buttons);
        command
    }
}

fn describe(list: &OpenList, walk: usize) -> String {
    let walk = &list.walks().all[walk];
    format!(
        "{}, {}",
        counted(walk.books.len(), "book"),
        local_time(&list.scans()[walk.first_scan].scanned_at)
    )
}

impl Scene<'_> {
    /// Returns the book that was clicked. `others` is the walk that it is compared with, and the words for a book
    /// that that lacks.
    fn show_row(
        &mut self,
        ui: &mut Ui,
        name: &str,
        tiles: &[Tile],
        others: Option<(&[Tile], &str)>,
    ) -> Option<Spot> {
        let known: HashSet<_> =
            others.iter().flat_map(|it| it.0).filter_map(|tile| tile.text.as_ref()).collect();
        let pictures: Vec<_> =
            tiles.iter().map(|tile| self.gallery.get(ui.ctx(), self.list, tile.spot)).collect();
        let sizes = || pictures.iter().flatten().map(|it| it.spine.size_vec2());
        let whole = self.height / sizes().map(|size| size.y).fold(1.0, f32::max);
        // Thin books lose their tops, so that each can be made out.
        let scale = (USUAL_WIDTH / median(sizes().map(|size| size.x)).max(1.0)).clamp(whole, 2.0 * whole);
        let mut clicked = None;
        ScrollArea::horizontal().id_salt(name).auto_shrink([false, true]).show(ui, |ui| {
            ui.style_mut().always_scroll_the_only_direction = true;
            ui.allocate_ui_with_layout(
                vec2(0.0, self.height + BADGE + 8.0),
                Layout::left_to_right(Align::Min),
                |ui| {
                    ui.spacing_mut().item_spacing.x = 1.0;
                    for (tile, pictures) in tiles.iter().zip(&pictures) {
                        if !tile.verdict.missing_before.is_empty() {
                            self.show_gap(ui, &tile.verdict.missing_before);
                        }
                        let mut caption = Caption::of_tile(tile);
                        if let Some((_, words)) =
                            others.filter(|_| tile.text.as_ref().is_some_and(|it| !known.contains(it)))
                        {
                            caption = Caption {
                                detail: Some(words.into()),
                                icon: Icon::Swap,
                                tone: Tone::Warning,
                                ..caption
                            };
                        }
                        if self.show_spine(ui, tile, &caption, pictures.as_ref(), scale) {
                            clicked = Some(tile.spot);
                        }
                        if caption.detail.is_some() && tile.verdict.standing != Standing::Unread {
                            self.show_advice(ui, &caption);
                        }
                    }
                },
            );
        });
        clicked
    }

    /// Returns whether it was clicked.
    fn show_spine(
        &self,
        ui: &mut Ui,
        tile: &Tile,
        caption: &Caption,
        pictures: Option<&Textures>,
        scale: f32,
    ) -> bool {
        let size = pictures.map_or(vec2(PLAIN_SPINE, self.height), |it| it.spine.size_vec2() * scale);
        let (rect, response) =
            ui.allocate_exact_size(vec2(size.x.max(6.0), self.height + BADGE), Sense::click());
        let spine = Rect::from_x_y_ranges(
            rect.x_range(),
            rect.top() + (self.height - size.y).max(0.0)..=rect.top() + self.height,
        );
        let colour = theme::colour(ui, caption.tone);
        match pictures {
            Some(pictures) => {
                let shown = Rect::from_x_y_ranges(0.0..=1.0, 1.0 - spine.height() / size.y..=1.0);
                Image::new(&pictures.spine).uv(shown).paint_at(ui, spine);
            }
            None => {
                ui.painter().rect_filled(spine, 2, ui.visuals().faint_bg_color);
                paint_upright(ui, spine, &caption.text, ui.visuals().text_color());
            }
        }
        if self.selected == Some(tile.spot) || tile.verdict.is_wanted {
            ui.painter().rect_stroke(
                rect,
                2,
                Stroke::new(3.0, ui.visuals().hyperlink_color),
                StrokeKind::Inside,
            );
        } else if caption.tone != Tone::Accent {
            ui.painter().rect_stroke(spine, 0, Stroke::new(1.5, colour), StrokeKind::Inside);
        }
        caption.icon.paint(
            ui.painter(),
            rect.center_bottom() - vec2(0.0, BADGE / 2.0),
            rect.width().clamp(9.0, 13.0),
            colour,
        );
        if self.scroll_to == Some(tile.spot) {
            ui.scroll_to_rect(rect.expand2(vec2(ADVICE, 0.0)), None);
        }
        let words = [&*caption.text, caption.detail.as_deref().unwrap_or("In place"), &tile.verdict.title];
        let words = theme::one_line(words.join(", ").trim_end_matches([' ', ',']));
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Spine: {words}")));
        let response = response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui(|ui| {
            pictures
                .iter()
                .for_each(|it| super::gallery::show(ui, &it.label, vec2(160.0, 160.0), "Its label"));
            ui.label(&words);
        });
        response.clicked()
    }

    fn show_gap(&self, ui: &mut Ui, missing: &[String]) {
        let (gap, response) = ui.allocate_exact_size(vec2(PLAIN_SPINE + 6.0, self.height), Sense::hover());
        let gap = gap.shrink2(vec2(3.0, 1.0));
        paint_dashed_box(ui, gap, Stroke::new(1.5, theme::colour(ui, Tone::Warning)), 5.0, 4.0);
        let text = Caption::of_gap(missing).text;
        paint_upright(ui, gap, &text, theme::colour(ui, Tone::Warning));
        let words = theme::one_line(&format!("Missing: {}", missing.join(", ")));
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &words));
        response.on_hover_text(words);
    }

    fn show_advice(&self, ui: &mut Ui, caption: &Caption) {
        let advice = theme::one_line(caption.detail.as_deref().unwrap_or_default());
        let (rect, _) = ui.allocate_exact_size(
            vec2(if advice.len() > 20 { ADVICE } else { 0.7 * ADVICE }, self.height + BADGE),
            Sense::hover(),
        );
        let builder =
            UiBuilder::new().max_rect(rect.shrink2(vec2(5.0, 0.0))).layout(Layout::top_down(Align::Min));
        let mut ui = ui.new_child(builder);
        ui.shrink_clip_rect(rect);
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.add(Label::new(RichText::new(theme::one_line(&caption.text)).small().strong()).wrap());
        ui.add(Label::new(RichText::new(advice).small().color(theme::colour(&ui, caption.tone))).wrap());
    }
}

/// Runs up a spine from its foot.
fn paint_upright(ui: &Ui, spine: Rect, text: &str, colour: Color32) {
    let text = ui.painter().layout_no_wrap(theme::one_line(text), FontId::proportional(12.0), colour);
    let corner = spine.left_bottom() + vec2((spine.width() - text.size().y) / 2.0, -4.0);
    let text = TextShape::new(corner, text, colour).with_angle(-FRAC_PI_2);
    ui.painter().with_clip_rect(spine.intersect(ui.clip_rect())).add(text);
}
