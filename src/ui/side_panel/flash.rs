//! A frame around the picture for a moment after each scan. Its shape differs as well as its colour.

use std::time::{Duration, Instant};

use eframe::egui::{Rect, Stroke, StrokeKind, Ui};

use crate::desktop::Signal;
use crate::ui::widgets::{paint_dashed_box, theme};

/// Long enough to notice without looking at it. It fades, so that fast scans do not flicker.
const LENGTH: Duration = Duration::from_millis(450);
/// In points.
const WIDTH: f32 = 6.0;

#[derive(Default)]
pub struct Flash(pub Option<(Signal, Instant)>);

impl Flash {
    pub fn start(&mut self, signal: Signal) {
        // In a run of scans, the next book's flash must not hide a problem.
        let is_alarmed = matches!(self.0, Some((Signal::Problem, start)) if start.elapsed() < LENGTH);
        if !is_alarmed || signal == Signal::Problem {
            self.0 = Some((signal, Instant::now()));
        }
    }

    pub fn paint(&self, ui: &Ui, picture: Rect) {
        let Some((signal, start)) = self.0.filter(|flash| flash.1.elapsed() < LENGTH) else { return };
        let strength = 1.0 - start.elapsed().div_duration_f32(LENGTH).min(1.0).powi(2);
        let solid = |rect, width, colour: eframe::egui::Color32| {
            let stroke = Stroke::new(width, colour.gamma_multiply(strength));
            ui.painter().rect_stroke(rect, theme::RADIUS, stroke, StrokeKind::Inside);
        };
        match signal {
            Signal::New => solid(picture, WIDTH, theme::ACCENT),
            Signal::Wanted => [0.0, 2.0 * WIDTH]
                .into_iter()
                .for_each(|inset| solid(picture.shrink(inset), WIDTH, theme::ACCENT)),
            Signal::Problem => solid(picture, 3.0 * WIDTH, theme::WARNING),
            Signal::Repeat => {
                let stroke = Stroke::new(WIDTH, theme::TEXT.gamma_multiply(strength));
                paint_dashed_box(ui, picture.shrink(WIDTH / 2.0), stroke, 4.0 * WIDTH, 3.0 * WIDTH);
            }
        }
        ui.ctx().request_repaint();
    }
}
