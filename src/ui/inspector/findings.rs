//! The spine labels, the printed numbers, the regions, and every scanline tried, each with its outcome in words.

use eframe::egui::{Button, Label, Response, RichText, ScrollArea, Ui, vec2};

use super::selection::Selection;
use super::{colour, heading};
use crate::barcode::trace::RegionTrace;
use crate::barcode::trace::outcome::Grade;
use crate::inspect::{PrintFindings, Probe, Snapshot, SpineFindings, describe};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// Of the panel's height that is left. Past it a list scrolls, and leaves the rest to the next.
const LABELS_SHARE: f32 = 0.55;
const NUMBERS_SHARE: f32 = 0.4;
const REGIONS_SHARE: f32 = 0.32;
/// In points.
const ROW_HEIGHT: f32 = 21.0;
const TEXT_SIZE: f32 = 13.5;

pub fn show(ui: &mut Ui, snapshot: &Snapshot, selection: &mut Selection) {
    let spacing = ui.spacing_mut();
    spacing.item_spacing.y = 2.0;
    spacing.button_padding = vec2(6.0, 2.0);
    spacing.interact_size.y = ROW_HEIGHT;
    if let Some(spines) = &snapshot.spines {
        show_labels(ui, spines, selection);
    }
    if let Some(print) = snapshot.print.as_ref().filter(|it| !it.lines.is_empty()) {
        show_numbers(ui, print, selection);
    }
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
    let shown = selection.plot(region).map(|plot| plot.probe);
    let memory = ui.scope_id().with("shown scanline");
    let has_changed = ui.data(|data| data.get_temp(memory)) != Some(shown);
    ui.data_mut(|data| data.insert_temp(memory, shown));
    ScrollArea::vertical().id_salt("scanlines").auto_shrink(false).show(ui, |ui| {
        for plot in Probe::all(region) {
            let text = format!("{}: {}", plot.name(), describe(plot.outcome));
            let response = row(ui, plot.grade(), text, Some(plot.probe) == shown);
            if response.clicked() {
                (selection.probe, selection.line_was_last) = (Some(plot.probe), true);
            }
            if has_changed && Some(plot.probe) == shown {
                response.scroll_to_me(None);
            }
        }
    });
}

fn list(ui: &mut Ui, name: &str, share: f32, content: impl FnOnce(&mut Ui)) {
    let rows = (share * ui.available_height() / (ROW_HEIGHT + 2.0)).floor();
    ScrollArea::vertical().id_salt(name).max_height(rows * (ROW_HEIGHT + 2.0)).show(ui, content);
    ui.add_space(8.0);
}

fn show_labels(ui: &mut Ui, findings: &SpineFindings, selection: &mut Selection) {
    ui.label(heading(&format!("Spine labels: {}", findings.blocks.len())));
    let chosen = selection.label(findings);
    list(ui, "labels", LABELS_SHARE, |ui| {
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
    list(ui, "printed", NUMBERS_SHARE, |ui| {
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
