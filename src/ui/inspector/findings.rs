//! What the chosen reader found, each with its outcome in words: regions and their scanlines, spine labels or numbers.

use eframe::egui::{Button, Label, Response, RichText, ScrollArea, Ui, vec2};

use super::pane::{Reader, Scene};
use super::selection::Selection;
use super::{colour, heading};
use crate::barcode::trace::RegionTrace;
use crate::barcode::trace::outcome::Grade;
use crate::inspect::{PrintFindings, Probe, Snapshot, SpineFindings, describe, group_by_reason};
use crate::lists::text::counted;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// Of the panel's height. Past it the regions scroll, and leave the rest to the scanlines.
const REGIONS_SHARE: f32 = 0.35;
/// In points.
const ROW_HEIGHT: f32 = 21.0;
const TEXT_SIZE: f32 = 13.5;

pub fn show(ui: &mut Ui, scene: Scene, selection: &mut Selection) {
    let spacing = ui.spacing_mut();
    spacing.item_spacing.y = 2.0;
    spacing.button_padding = vec2(6.0, 2.0);
    spacing.interact_size.y = ROW_HEIGHT;
    match (scene.reader, scene.studied) {
        (Reader::Barcodes, _) => show_regions(ui, scene.drawn, selection),
        (Reader::Spines, Some(Snapshot { spines: Some(spines), .. })) => show_labels(ui, spines, selection),
        (Reader::Print, Some(Snapshot { print: Some(print), .. })) => show_numbers(ui, print, selection),
        _ => {}
    }
}

fn show_regions(ui: &mut Ui, snapshot: &Snapshot, selection: &mut Selection) {
    // A matrix code, or one read from a single colour channel, has no region.
    for barcode in snapshot.report.barcodes.iter().filter(|it| it.as_printed.is_none()) {
        if snapshot.trace.regions.iter().all(|region| region.outcome.as_ref() != Ok(&barcode.text)) {
            let text = format!("Read outside these stages: {}", theme::one_line(&barcode.text));
            ui.add(Label::new(RichText::new(text).size(TEXT_SIZE).color(colour(Grade::Read))).truncate());
        }
    }
    ui.label(heading(&format!("Regions: {}", snapshot.trace.regions.len())));
    let Some((chosen, region)) = selection.region(snapshot) else {
        ui.weak("Nothing here looks like bars to this method.");
        return;
    };
    list(ui, "regions", REGIONS_SHARE, |ui| {
        for (index, region) in snapshot.trace.regions.iter().enumerate() {
            let text = format!("Region {}: {}", index + 1, describe_region(snapshot, region));
            if row(ui, Grade::of(&region.outcome), text, index == chosen).clicked() {
                selection.pick_region(region);
            }
        }
    });
    ui.label(heading(&format!("Scanlines tried: {}", region.lines.len())));
    ScrollArea::vertical()
        .id_salt("scanlines")
        .auto_shrink(false)
        .show(ui, |ui| show_tries(ui, region, selection));
}

/// The fit, and a row for each reason. While a line is plotted, the others of its group can be picked by number.
fn show_tries(ui: &mut Ui, region: &RegionTrace, selection: &mut Selection) {
    let shown = selection.plot(region).map(|plot| plot.probe).filter(|_| selection.shows_plot);
    let fit = Probe::Fit.plot(region).map(|fit| vec![fit]);
    for group in fit.into_iter().chain(group_by_reason(region)) {
        let (first, is_open) = (group[0], group.iter().any(|plot| Some(plot.probe) == shown));
        let name = if first.fit.is_some() { first.name() } else { counted(group.len(), "line") };
        let more = if group.iter().all(|plot| plot.outcome == first.outcome) { "" } else { ", or the like" };
        if row(ui, first.grade(), format!("{name}: {}{more}", describe(first.outcome)), is_open).clicked() {
            selection.probe = Some(first.probe);
            selection.shows_plot = !is_open;
        }
        if is_open && group.len() > 1 {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                for plot in &group {
                    let Probe::Line(index) = plot.probe else { continue };
                    let number = RichText::new((index + 1).to_string()).small();
                    if ui.selectable_label(Some(plot.probe) == shown, number).clicked() {
                        selection.probe = Some(plot.probe);
                    }
                }
            });
        }
    }
}

fn list(ui: &mut Ui, name: &str, share: f32, content: impl FnOnce(&mut Ui)) {
    let rows = (share * ui.available_height() / (ROW_HEIGHT + 2.0)).floor();
    ScrollArea::vertical().id_salt(name).max_height(rows * (ROW_HEIGHT + 2.0)).show(ui, content);
    ui.add_space(8.0);
}

fn show_labels(ui: &mut Ui, findings: &SpineFindings, selection: &mut Selection) {
    ui.label(heading(&format!("Spine labels: {}", findings.blocks.len())));
    let chosen = selection.label(findings);
    list(ui, "labels", 1.0, |ui| {
        for (index, block) in findings.blocks.iter().enumerate() {
            let text = theme::one_line(&format!("Label {}: {}", index + 1, block.describe()));
            if row(ui, block.grade(), text, chosen == Some(index)).clicked() {
                selection.pick_label(block);
            }
            let lines = block.lines.iter().map(|it| format!("{} ({:.0}%)", it.text, 100.0 * it.probability));
            for (name, parts) in [("Lines", &lines.collect()), ("Likeliest entries", &block.label.likeliest)]
            {
                if chosen == Some(index) && !parts.is_empty() {
                    ui.label(theme::aside(&format!("{name}: {}", parts.join(" · "))));
                }
            }
        }
    });
}

fn show_numbers(ui: &mut Ui, findings: &PrintFindings, selection: &mut Selection) {
    ui.label(heading(&format!("Printed numbers: {}", findings.lines.len())));
    let chosen = selection.line(findings);
    list(ui, "printed", 1.0, |ui| {
        for (index, line) in findings.lines.iter().enumerate() {
            let text = format!("Number {}: {}", index + 1, line.describe());
            if row(ui, line.grade(), text, chosen == Some(index)).clicked() {
                selection.pick_line(line);
            }
        }
    });
}

fn describe_region(snapshot: &Snapshot, region: &RegionTrace) -> String {
    let mut barcodes = snapshot.report.barcodes.iter();
    let repaired = barcodes.any(|barcode| barcode.repaired && region.outcome.as_ref() == Ok(&barcode.text));
    describe(&region.outcome) + if repaired { ", repaired" } else { "" }
}

/// Each grade has its own shape as well as its colour.
pub fn icon(grade: Grade) -> Icon {
    match grade {
        Grade::Read => Icon::Tick,
        Grade::Refused => Icon::Warning,
        Grade::Unreadable => Icon::Cross,
        Grade::NoCode => Icon::Dash,
    }
}

fn row(ui: &mut Ui, grade: Grade, text: String, is_chosen: bool) -> Response {
    let text = RichText::new(text).size(TEXT_SIZE).color(theme::TEXT);
    let button = Button::selectable(is_chosen, (icon(grade).tinted(colour(grade)), text)).gap(7.0).wrap();
    ui.add(button.min_size(vec2(ui.available_width(), ROW_HEIGHT)))
}
