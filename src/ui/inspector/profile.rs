//! The plot of one scanline or fit, with its run lengths and characters under their bars.

use eframe::egui::{
    Align, Align2, Color32, FontId, Label, Layout, Rect, RichText, Role, Sense, Stroke, TextStyle, Ui, Vec2b,
    WidgetInfo, pos2, vec2,
};
use egui_plot::{HLine, Line, PlotPoints, PlotTransform, VLine};
use image::Rgb;

use super::viewer::SCROLL_PER_ZOOM;
use super::{colour, findings, heading};
use crate::imaging::chart::{CURVES, LEVEL, MARK, Spans};
use crate::inspect::{Plot, describe};
use crate::ui::widgets::{at_right, theme};

/// In points: the room for the rows' names, a row's height, and the size of labels.
const GUTTER: f32 = 68.0;
const ROW_HEIGHT: f32 = 17.0;
const LABEL_SIZE: f32 = 12.5;
/// In points. Run lengths have tenths when there is this much room for each, on average.
const RUN_WIDTH: f32 = 22.0;
/// As a share of the code's length: how much of the profile beside its characters is shown at first.
const CONTEXT: f32 = 0.09;

pub fn show(ui: &mut Ui, plot: Option<Plot>) {
    let Some(plot) = plot else {
        ui.label(heading("Profile"));
        ui.weak("No scanline was tried, so there is nothing to plot.");
        return;
    };
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = 18.0;
    show_heading(ui, &plot);
    if let Some(summary) = plot.fit_summary() {
        ui.add(Label::new(RichText::new(summary).small()).wrap());
    }
    let height = ui.available_height() - plot.rows(false).len() as f32 * (ROW_HEIGHT + 2.0);
    let transform = show_curves(ui, &plot, height);
    let shown =
        |edge: &&f32| transform.frame().x_range().contains(transform.position_from_point_x((**edge).into()));
    let with_tenths = transform.frame().width() >= RUN_WIDTH * plot.edges.iter().filter(shown).count() as f32;
    for (name, spans) in &plot.rows(with_tenths) {
        show_row(ui, &transform, name, spans);
    }
}

fn show_heading(ui: &mut Ui, plot: &Plot) {
    ui.horizontal(|ui| {
        at_right(ui, |ui| {
            let legend = [
                ("edges", MARK, !plot.edges.is_empty()),
                ("threshold", LEVEL, plot.threshold.is_some()),
                ("fitted model", CURVES[1], plot.fit.is_some()),
                ("profile", CURVES[0], true),
            ];
            for (name, colour, _) in legend.into_iter().filter(|entry| entry.2) {
                ui.label(RichText::new(name).small().weak());
                let (swatch, _) = ui.allocate_exact_size(vec2(14.0, 3.0), Sense::hover());
                ui.painter().rect_filled(swatch.translate(vec2(3.0, 0.0)), 1, from_rgb(colour));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(eframe::egui::WidgetAtom::new(
                    findings::icon(plot.grade()).tinted(colour(plot.grade())),
                ));
                let title = format!("Profile of {}: {}", plot.name().to_lowercase(), describe(plot.outcome));
                ui.add(Label::new(title).truncate());
            });
        });
    });
}

fn show_curves(ui: &mut Ui, plot: &Plot, height: f32) -> PlotTransform {
    let (first, last) = first_view(plot);
    let sideways = Vec2b::new(true, false);
    // A zoom belongs to one line, and is forgotten when another is picked.
    let chart = egui_plot::Plot::new(("profile", plot.name(), plot.profile.len()))
        .height(height)
        .min_size(vec2(1.0, 1.0))
        .default_x_bounds(first.into(), last.max(first + 1.0).into())
        .include_y(0.0)
        .set_margin_fraction(vec2(0.0, 0.1))
        .y_axis_min_width(GUTTER)
        .y_axis_label(RichText::new("level").small().weak())
        .show_grid(Vec2b::new(false, true))
        .allow_zoom(sideways)
        .allow_drag(sideways)
        .allow_scroll(false)
        .allow_boxed_zoom(false);
    let shown = ui.scope(|ui| {
        ui.style_mut().text_styles.insert(TextStyle::Body, FontId::proportional(LABEL_SIZE));
        chart.show(ui, |chart| {
            if chart.response().hovered() {
                let wheel = chart.ctx().input(|input| input.smooth_scroll_delta.y);
                if wheel != 0.0 {
                    chart.zoom_bounds_around_hovered(vec2((wheel / SCROLL_PER_ZOOM).exp(), 1.0));
                }
            }
            for &edge in plot.edges {
                chart.vline(VLine::new("edge", edge).stroke(Stroke::new(1.0, from_rgb(MARK))));
            }
            if let Some(level) = plot.threshold {
                chart.hline(HLine::new("threshold", level).color(from_rgb(LEVEL)));
            }
            let curve = |name, values, colour: Color32| {
                Line::new(name, PlotPoints::from_ys_f32(values)).color(colour)
            };
            let [profile, model] = CURVES.map(from_rgb);
            if let Some(fit) = plot.fit {
                // A good fit lies right on the profile, which has to show on both sides of it.
                chart.line(curve("profile", plot.profile, profile.gamma_multiply(0.55)).width(6.0));
                chart.line(curve("fitted model", &fit.model, model).width(2.0));
            } else {
                chart.line(curve("profile", plot.profile, profile).width(1.5));
            }
        })
    });
    let transform = shown.inner.transform;
    let corner = pos2(transform.frame().left() - 18.0, transform.frame().bottom() + 3.0);
    ui.painter().text(corner, Align2::RIGHT_TOP, "sample", FontId::proportional(LABEL_SIZE), theme::MUTED);
    transform
}

/// A code that was read and a little beside it, or else the whole line, where the fault may be anywhere.
fn first_view(plot: &Plot) -> (f32, f32) {
    let end = plot.profile.len().saturating_sub(1) as f32;
    if plot.outcome.is_err() || plot.characters.is_empty() {
        return (0.0, end);
    }
    let limits = plot.characters.iter().flat_map(|character| [character.span.start, character.span.end]);
    let (first, last) = limits.fold((end, 0f32), |(first, last), limit| (first.min(limit), last.max(limit)));
    let context = CONTEXT * (last - first);
    ((first - context).max(0.0), (last + context).min(end))
}

/// A label that would run into the one before it is left out, until zooming in makes room.
fn show_row(ui: &mut Ui, transform: &PlotTransform, name: &str, spans: &Spans) {
    let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
    response.widget_info(|| {
        let labels: Vec<&str> = spans.iter().map(|span| span.1.as_str()).collect();
        WidgetInfo::labeled(Role::Label, true, format!("{name}: {}", labels.join(" ")))
    });
    let lane = Rect::from_x_y_ranges(transform.frame().x_range(), row.y_range());
    let corner = lane.left_center() - vec2(6.0, 0.0);
    ui.painter().text(corner, Align2::RIGHT_CENTER, name, FontId::proportional(LABEL_SIZE), theme::MUTED);

    let painter = ui.painter_at(lane);
    let place = |sample: f32| transform.position_from_point_x(sample.into());
    let cells = spans
        .iter()
        .map(|(span, _)| Rect::from_x_y_ranges(place(span.start)..=place(span.end), row.y_range()));
    // A run is often narrower than its label, so it is a stroke above the label and not a box around it.
    let (font, cell_height, fill, drop) = match name {
        "characters" => (FontId::monospace(14.0), ROW_HEIGHT, theme::LINE, 0.0),
        _ => (FontId::proportional(11.5), 3.0, from_rgb(MARK), 2.0),
    };
    for cell in cells.clone() {
        painter.rect_filled(cell.with_max_y(cell.top() + cell_height).shrink2(vec2(0.5, 0.0)), 1, fill);
    }
    let mut free = lane.left();
    for (cell, (_, label)) in cells.zip(spans) {
        let galley = painter.layout_no_wrap(label.clone(), font.clone(), theme::TEXT);
        let text = Rect::from_center_size(cell.center() + vec2(0.0, drop), galley.size());
        if text.left() >= free && text.right() <= lane.right() {
            free = text.right() + 2.0;
            painter.galley(text.min, galley, theme::TEXT);
        }
    }
}

fn from_rgb(Rgb([red, green, blue]): Rgb<u8>) -> Color32 {
    Color32::from_rgb(red, green, blue)
}
