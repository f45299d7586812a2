//! `report.json`. Fields may be added, but never renamed or removed.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{
    BlockFinding, LineFinding, Plot, Probe, Snapshot, Subject, arguments, describe, group_by_reason,
};
use crate::barcode::trace::RegionTrace;
use crate::barcode::trace::outcome::Grade;
use crate::barcode::{Cause, Unread};
use crate::record::json::{BarcodeJson, pixel, rounded};
use crate::record::spine::SpineRecord;
use crate::symbology::Reject;

/// Marks a report as ours, and so as one that may be replaced.
const GENERATOR: &str = "barlens";

/// A saved picture.
#[derive(Serialize, Deserialize)]
pub struct SavedPicture {
    pub file: String,
    pub name: String,
    /// Counted from 1; null for a picture of the whole frame.
    pub region: Option<usize>,
}

pub fn report(snapshot: &Snapshot, more_arguments: &[String], pictures: &[SavedPicture]) -> Value {
    let mut config = snapshot.settings.config.clone();
    let parameters: Map<_, _> = (config.sliders().into_iter())
        .map(|slider| (slider.name.to_owned(), number(*slider.value).into()))
        .collect();
    let timings =
        snapshot.trace.timings.iter().map(|(step, time)| json!({ "step": step, "millis": millis(*time) }));
    let mut report = json!({
        "generator": GENERATOR,
        "version": env!("CARGO_PKG_VERSION"),
        "method": config.method,
        "parameters": parameters,
        "arguments": ([&arguments::of(snapshot), more_arguments].concat()),
        "diagnosis": snapshot.diagnosis.as_ref().map(diagnosis),
        "width": snapshot.frame.width(),
        "height": snapshot.frame.height(),
        "barcodes": snapshot.report.barcodes.iter().map(BarcodeJson::from).collect::<Vec<_>>(),
        "timings": timings.collect::<Value>(),
        "pictures": pictures,
        "regions": snapshot.trace.regions.iter().map(region).collect::<Value>(),
    });
    if let Some(spines) = &snapshot.spines {
        let labels = spines.scans.iter().cloned().map(|scan| json!(SpineRecord::new(scan, None).json()));
        report["labels"] = labels.collect();
        report["blocks"] = spines.blocks.iter().map(block).collect();
    }
    if let Some(print) = &snapshot.print {
        report["numbers"] = print.lines.iter().map(printed_number).collect();
    }
    for run in &snapshot.table {
        let millis = millis(run.time);
        let (list, row) = match run.subject {
            Subject::Method(method) => {
                let barcodes: Vec<_> = run.barcodes.iter().map(BarcodeJson::from).collect();
                ("methods", json!({ "method": method, "barcodes": barcodes, "millis": millis }))
            }
            Subject::Locator(locating) => {
                let regions: Vec<_> = run.located.iter().map(|corners| corners.map(pixel)).collect();
                ("locators", json!({ "locator": locating.name(), "regions": regions, "millis": millis }))
            }
        };
        report[list] = report[list].as_array().into_iter().flatten().cloned().chain([row]).collect();
    }
    report
}

fn diagnosis(unread: &Unread) -> Value {
    let mut fields = json!({ "cause": unread.cause().name(), "text": unread.to_string(), "corners": unread.corners.map(pixel) });
    if let Cause::FormatOff(symbology) = unread.cause() {
        fields["symbology"] = symbology.name().into();
    }
    fields
}

fn millis(time: Duration) -> f64 {
    rounded(time.as_secs_f64() * 1000.0, 3)
}

fn printed_number(line: &LineFinding) -> Value {
    json!({
        "outcome": line.grade().label(),
        "reason": line.describe(),
        "text": line.trace.text,
        "corners": line.trace.corners.map(pixel),
    })
}

fn block(block: &BlockFinding) -> Value {
    let lines = block.lines.iter().map(|line| {
        json!({ "text": line.text, "probability": number(line.probability), "corners": line.corners.map(pixel) })
    });
    json!({
        "outcome": block.grade().label(),
        "reason": block.describe(),
        "corners": block.corners.map(pixel),
        "lines": lines.collect::<Value>(),
    })
}

/// The pictures that an earlier report lists, or none if it is not one of ours.
pub fn pictures_in(report: &[u8]) -> Option<Vec<SavedPicture>> {
    #[derive(Deserialize)]
    struct Earlier {
        generator: String,
        pictures: Vec<SavedPicture>,
    }
    let earlier: Earlier = serde_json::from_slice(report).ok()?;
    (earlier.generator == GENERATOR).then_some(earlier.pictures)
}

fn region(region: &RegionTrace) -> Value {
    let (fit, lines): (Vec<_>, Vec<_>) = Probe::all(region).partition(|plot| plot.probe == Probe::Fit);
    let mut fields = outcome(&region.outcome);
    fields["corners"] = json!(region.corners.map(pixel));
    let reason = |group: Vec<Plot>| json!({ "reason": describe(group[0].outcome), "lines": group.len() });
    fields["reasons"] = group_by_reason(region).into_iter().map(reason).collect();
    fields["lines"] = lines.iter().map(probe).collect();
    fields["fit"] = fit.first().map(probe).into();
    fields
}

fn probe(plot: &Plot) -> Value {
    let characters = plot.characters.iter().map(|character| {
        json!({ "label": character.label, "from": number(character.span.start), "to": number(character.span.end) })
    });
    let mut fields = outcome(plot.outcome);
    fields["ends"] = json!(plot.ends.map(pixel));
    fields["samples"] = plot.profile.len().into();
    fields["characters"] = characters.collect();
    if let Some(fit) = plot.fit {
        fields["blur"] = number(fit.blur).into();
        fields["best"] = json!(fit.best);
        fields["runner_up"] = json!(fit.runner_up);
        fields["margin"] = number(fit.margin).into();
        fields["required_margin"] = number(fit.required_margin).into();
    } else {
        fields["threshold"] = plot.threshold.map(number).into();
        fields["edges"] = plot.edges.iter().copied().map(number).collect();
    }
    fields
}

fn outcome(outcome: &Result<String, Reject>) -> Value {
    let reason = outcome.as_ref().err().map(Reject::to_string);
    json!({ "outcome": Grade::of(outcome).label(), "text": outcome.as_ref().ok(), "reason": reason })
}

fn number(value: f32) -> f64 {
    rounded(value.into(), 3)
}
