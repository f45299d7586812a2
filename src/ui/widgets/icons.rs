//! Small line drawings, made here so that they need no font.

use eframe::egui::{
    Atom, Button, Color32, IconData, Painter, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2,
    WidgetText, vec2,
};

use super::theme::{self, Tone};
pub use crate::session::captions::Icon;

/// In points.
const SIZE: f32 = 16.0;

impl Icon {
    /// Lines through points on a grid of 16 by 16.
    fn lines(self) -> &'static [&'static [(u8, u8)]] {
        match self {
            Self::Bars => &[
                &[(2, 3), (2, 13)],
                &[(5, 3), (5, 13)],
                &[(6, 3), (6, 13)],
                &[(10, 3), (10, 13)],
                &[(13, 3), (13, 13)],
                &[(14, 3), (14, 13)],
            ],
            Self::Camera => {
                &[&[(1, 4), (11, 4), (11, 12), (1, 12), (1, 4)], &[(11, 7), (15, 5), (15, 11), (11, 9)]]
            }
            Self::Chevron => &[&[(4, 6), (8, 10), (12, 6)]],
            Self::Copy => &[&[(6, 6), (14, 6), (14, 14), (6, 14), (6, 6)], &[(2, 10), (2, 2), (10, 2)]],
            Self::Folder => &[&[(1, 13), (1, 3), (6, 3), (8, 5), (15, 5), (15, 13), (1, 13)]],
            Self::Cross => &[&[(4, 4), (12, 12)], &[(12, 4), (4, 12)]],
            Self::Dash => &[&[(4, 8), (12, 8)]],
            Self::Left => &[&[(14, 8), (2, 8)], &[(7, 3), (2, 8), (7, 13)]],
            Self::Right => &[&[(2, 8), (14, 8)], &[(9, 3), (14, 8), (9, 13)]],
            Self::Lens => &[
                &[(5, 2), (8, 2), (11, 5), (11, 8), (8, 11), (5, 11), (2, 8), (2, 5), (5, 2)],
                &[(10, 10), (14, 14)],
            ],
            Self::List => &[&[(2, 4), (14, 4)], &[(2, 8), (14, 8)], &[(2, 12), (10, 12)]],
            Self::Pause => &[&[(5, 3), (5, 13)], &[(11, 3), (11, 13)]],
            Self::Phone => &[&[(8, 1), (12, 1), (12, 15), (4, 15), (4, 1), (8, 1)], &[(7, 12), (9, 12)]],
            Self::Play => &[&[(4, 8), (4, 3), (13, 8), (4, 13), (4, 8)]],
            Self::Query => &[&[(4, 5), (6, 2), (10, 2), (12, 5), (8, 8), (8, 11)], &[(8, 13), (8, 15)]],
            Self::Sliders => {
                &[&[(1, 5), (15, 5)], &[(5, 2), (5, 8)], &[(1, 11), (15, 11)], &[(11, 8), (11, 14)]]
            }
            Self::Swap => &[&[(2, 5), (14, 5), (11, 2)], &[(14, 11), (2, 11), (5, 14)]],
            Self::Tick => &[&[(3, 9), (6, 12), (13, 4)]],
            Self::Up => &[&[(4, 10), (8, 6), (12, 10)]],
            Self::Warning => {
                &[&[(8, 14), (1, 14), (8, 1), (15, 14), (8, 14)], &[(8, 6), (8, 10)], &[(8, 11), (8, 12)]]
            }
        }
    }

    pub fn paint(self, painter: &Painter, centre: Pos2, size: f32, colour: Color32) {
        let place = |&(x, y): &(u8, u8)| centre + (vec2(x.into(), y.into()) / SIZE - Vec2::splat(0.5)) * size;
        let stroke = Stroke::new(1.4 * size / SIZE, colour);
        painter.extend(self.lines().iter().map(|line| Shape::line(line.iter().map(place).collect(), stroke)));
    }

    /// As a part of a button.
    pub fn atom<'a>(self) -> Atom<'a> {
        Atom::paint(Vec2::splat(SIZE), move |ui, args| {
            self.paint(ui.painter(), args.rect.center(), SIZE, theme::colour(ui, Tone::Muted))
        })
    }

    pub fn tinted<'a>(self, colour: Color32) -> Atom<'a> {
        Atom::paint(Vec2::splat(SIZE), move |ui, args| {
            self.paint(ui.painter(), args.rect.center(), SIZE, colour)
        })
    }

    pub fn button<'a>(self, text: impl Into<WidgetText>) -> Button<'a> {
        Button::new((self.atom(), text.into())).gap(7.0)
    }

    /// On its own, in a row of widgets.
    pub fn show(self, ui: &mut Ui, size: f32, tone: Tone) -> Response {
        let (rect, response): (Rect, _) = ui.allocate_exact_size(Vec2::splat(size), Sense::hover());
        self.paint(ui.painter(), rect.center(), size, theme::colour(ui, tone));
        response
    }
}

/// Bars and a scanline, for the title bar and the task bar.
pub fn window_icon() -> IconData {
    const SIDE: u32 = 64;
    const BARS: [(u32, u32); 6] = [(10, 14), (17, 19), (23, 29), (32, 34), (38, 42), (48, 54)];
    let colour = |x: u32, y: u32| match y {
        30..34 if (5..59).contains(&x) => theme::ACCENT,
        14..50 if BARS.iter().any(|bar| (bar.0..bar.1).contains(&x)) => theme::TEXT,
        _ => theme::PANEL,
    };
    let rgba = (0..SIDE * SIDE).flat_map(|pixel| colour(pixel % SIDE, pixel / SIDE).to_array()).collect();
    IconData { rgba, width: SIDE, height: SIDE }
}
