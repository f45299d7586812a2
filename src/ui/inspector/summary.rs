//! The sentence that stands above everything.

use eframe::egui::{Label, RichText, Ui};

use super::pane::Reader;
use crate::barcode::trace::outcome::Grade;
use crate::inspect::{PrintFindings, Snapshot, SpineFindings};
use crate::lists::text::counted;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme::{self, Tone};

/// In points.
const SIZE: f32 = 17.0;

/// A sentence, and whether it says that all was read.
type Summary = (String, bool);

pub fn show(ui: &mut Ui, snapshot: Option<&Snapshot>, reader: Reader) {
    let summary = snapshot.and_then(|snapshot| match reader {
        Reader::Barcodes => snapshot.wishes.diagnosis.then(|| of_barcodes(snapshot)),
        Reader::Spines => snapshot.spines.as_ref().map(of_spines),
        Reader::Print => snapshot.print.as_ref().map(of_print),
    });
    let (text, icon, tone) = match summary {
        Some((text, true)) => (text, Icon::Tick, Tone::Accent),
        Some((text, false)) => (text, Icon::Warning, Tone::Warning),
        None => ("Looking…".into(), Icon::Dash, Tone::Muted),
    };
    ui.horizontal(|ui| {
        icon.show(ui, SIZE, tone);
        ui.add(Label::new(RichText::new(theme::one_line(&text)).size(SIZE)).truncate().selectable(true));
    });
}

fn of_barcodes(snapshot: &Snapshot) -> Summary {
    match (&snapshot.diagnosis, &snapshot.report.barcodes[..]) {
        (Some(diagnosis), []) => (diagnosis.to_string(), false),
        (Some(diagnosis), read) => {
            (format!("Read {}, but not one more. {diagnosis}", counted(read.len(), "code")), false)
        }
        (None, [code]) => (format!("Read {} {:.80}.", code.symbology, code.text), true),
        (None, read) => (format!("Read {}.", counted(read.len(), "code")), !read.is_empty()),
    }
}

fn of_spines(SpineFindings { blocks, .. }: &SpineFindings) -> Summary {
    let refusals = || blocks.iter().filter_map(|block| Some(block.label.refusal?.to_string()));
    let read = format!("Read {} of {}", blocks.len() - refusals().count(), counted(blocks.len(), "label"));
    match refusals().max_by_key(|reason| refusals().filter(|other| other == reason).count()) {
        Some(reason) => (
            format!("{read}. The commonest reason for the rest: {reason}. Click a label to see its lines."),
            false,
        ),
        None if blocks.is_empty() => {
            ("No books were found. Show upright spines that stand side by side.".into(), false)
        }
        None => (format!("{read}."), true),
    }
}

fn of_print(PrintFindings { lines, .. }: &PrintFindings) -> Summary {
    match lines.first() {
        Some(line) if line.grade() == Grade::Read => {
            (format!("Read the printed ISBN {}.", line.describe()), true)
        }
        Some(line) => (format!("No ISBN was read. The nearest is {}.", line.describe()), false),
        None => ("No long number was found. Hold the printed ISBN closer, and keep it still.".into(), false),
    }
}
