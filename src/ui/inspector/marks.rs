//! Regions and scanlines over a stage, coloured by outcome, and picking them with the pointer.

use eframe::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, vec2};

use super::colour;
use super::pane::Marks;
use super::selection::Selection;
use crate::barcode::trace::RegionTrace;
use crate::barcode::trace::outcome::Grade;
use crate::imaging::{Point, Quad, geometry};
use crate::inspect::{Plot, Probe, Snapshot};
use crate::ui::preview::mapping::Mapping;
use crate::ui::preview::overlay::{haloed, keep_within};
use crate::ui::widgets::theme;

/// In points. A click this near to a scanline picks it.
const REACH: f32 = 6.0;
/// In points.
const TAG_SIZE: f32 = 17.0;

pub fn paint(painter: &Painter, mapping: Mapping, marks: Marks, selection: &mut Selection) {
    let outline = |corners: Quad, grade: Grade, is_chosen: bool| {
        let corners = corners.map(|corner| mapping.to_screen(corner));
        haloed(painter, if is_chosen { 2.5 } else { 1.0 }, colour(grade), |stroke| {
            Shape::closed_line(corners.to_vec(), stroke)
        });
        corners
    };
    // A number on everything would bury the picture.
    let numbered = |corners: Quad, grade: Grade, index: usize, chosen: Option<usize>| {
        let corners = outline(corners, grade, chosen == Some(index));
        if chosen == Some(index) || grade == Grade::Refused {
            paint_number(painter, corners, index + 1, colour(grade));
        }
    };
    match marks {
        Marks::Regions(snapshot) => {
            let chosen = selection.region(snapshot);
            if let Some((_, region)) = chosen {
                paint_lines(painter, mapping, region, selection);
            }
            for (index, region) in snapshot.trace.regions.iter().enumerate() {
                let (grade, chosen) = (Grade::of(&region.outcome), chosen.map(|it| it.0));
                if grade > Grade::NoCode || chosen == Some(index) {
                    numbered(region.corners, grade, index, chosen);
                }
            }
        }
        Marks::Run(run) => {
            for region in run.trace.regions.iter().filter(|region| Grade::of(&region.outcome) > Grade::NoCode)
            {
                outline(region.corners, Grade::of(&region.outcome), region.outcome.is_ok());
            }
            for &corners in &run.located {
                outline(corners, Grade::Read, true);
            }
        }
        Marks::Spines(spines) => {
            for (index, block) in spines.blocks.iter().enumerate() {
                numbered(block.corners, block.grade(), index, selection.label(spines));
            }
        }
        Marks::Print(print) => {
            for (index, line) in print.lines.iter().enumerate() {
                numbered(line.trace.corners, line.grade(), index, selection.line(print));
            }
        }
    }
}

/// The one that got furthest or was picked, and while that is plotted, all the others.
fn paint_lines(painter: &Painter, mapping: Mapping, region: &RegionTrace, selection: &Selection) {
    let ends = |plot: &Plot| plot.ends.map(|end| mapping.to_screen(end));
    for plot in Probe::all(region).filter(|_| selection.shows_plot) {
        painter.line_segment(ends(&plot), Stroke::new(1.0, colour(plot.grade()).gamma_multiply(0.6)));
    }
    if let Some(plot) = selection.plot(region) {
        haloed(painter, 2.5, colour(plot.grade()), |stroke| Shape::line_segment(ends(&plot), stroke));
        // The plot's first sample is at this end.
        painter.circle(ends(&plot)[0], 4.5, colour(plot.grade()), (1.0, Color32::BLACK));
    }
}

/// Above the top left corner, and kept in view while the corner is.
fn paint_number(painter: &Painter, corners: [Pos2; 4], number: usize, colour: Color32) {
    let corner = corners.into_iter().min_by(|a, b| (a.x + a.y).total_cmp(&(b.x + b.y))).unwrap_or_default();
    if painter.clip_rect().contains(corner) {
        let centre = keep_within(
            painter.clip_rect(),
            vec2(TAG_SIZE, TAG_SIZE) / 2.0,
            corner + vec2(TAG_SIZE, -TAG_SIZE) / 2.0,
        );
        painter.rect_filled(Rect::from_center_size(centre, vec2(TAG_SIZE, TAG_SIZE)), 3, colour);
        painter.text(centre, Align2::CENTER_CENTER, number, FontId::monospace(12.0), theme::STAGE);
    }
}

/// Picks the spine label or the line of print under the pointer, or a scanline of the chosen region, or else the smallest region there.
pub fn pick(mapping: Mapping, marks: Marks, pointer: Pos2, selection: &mut Selection) {
    let scale = mapping.rect.width() / mapping.frame_size.x;
    let place = (pointer - mapping.rect.min) / scale;
    let place = Point::new(place.x, place.y);
    let is_under = |corners: &Quad| geometry::contains(corners, place);
    match marks {
        Marks::Regions(snapshot) => pick_region(snapshot, place, scale, selection),
        Marks::Spines(spines) => {
            if let Some(block) = spines.blocks.iter().find(|block| is_under(&block.corners)) {
                selection.pick_label(block);
            }
        }
        Marks::Print(print) => {
            if let Some(line) = print.lines.iter().find(|line| is_under(&line.trace.corners)) {
                selection.pick_line(line);
            }
        }
        Marks::Run(_) => {}
    }
}

/// `scale` is in points per pixel of the frame.
fn pick_region(snapshot: &Snapshot, place: Point, scale: f32, selection: &mut Selection) {
    let plots = selection.region(snapshot).into_iter().flat_map(|(_, region)| Probe::all(region));
    let near = plots.map(|plot| (distance(plot.ends, place) * scale, plot.probe)).filter(|it| it.0 <= REACH);
    if let Some((_, probe)) = near.min_by(|a, b| a.0.total_cmp(&b.0)) {
        selection.probe = Some(probe);
        selection.shows_plot = true;
        return;
    }
    let size = |region: &RegionTrace| (region.corners[2] - region.corners[0]).length();
    let under = snapshot.trace.regions.iter().filter(|region| geometry::contains(&region.corners, place));
    if let Some(region) = under.min_by(|a, b| size(a).total_cmp(&size(b))) {
        selection.pick_region(region);
    }
}

fn distance([from, to]: [Point; 2], point: Point) -> f32 {
    let share = (point - from).dot(to - from) / (to - from).dot(to - from).max(f32::EPSILON);
    (point - from.lerp(to, share.clamp(0.0, 1.0))).length()
}
