//! What each picture of the inspector shows.

use super::selection::Selection;
use crate::barcode::trace::Stage;
use crate::inspect::{PrintFindings, Run, Snapshot, SpineFindings, Subject};

#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    Barcodes,
    Spines,
    Print,
}

/// All that there is to show in one frame of the window.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub drawn: &'a Snapshot,
    pub studied: Option<&'a Snapshot>,
    pub reader: Reader,
}

/// The user's choice.
#[derive(Clone, Copy, Default)]
pub struct Pane {
    /// None for the method that reads the feed.
    pub subject: Option<Subject>,
    pub stage: Option<&'static str>,
}

/// What lies over a stage.
#[derive(Clone, Copy)]
pub enum Marks<'a> {
    /// Of the feed's own method. They can be picked.
    Regions(&'a Snapshot),
    Run(&'a Run),
    Spines(&'a SpineFindings),
    Print(&'a PrintFindings),
}

pub struct View<'a> {
    /// Never empty.
    pub stages: Vec<&'a Stage>,
    pub stage: &'a Stage,
    pub marks: Marks<'a>,
    pub snapshot: &'a Snapshot,
}

impl Pane {
    /// None until it has been worked out. With no stage chosen, each of the feed's own panes has another.
    pub fn view<'a>(&self, scene: Scene<'a>, number: usize, selection: &mut Selection) -> Option<View<'a>> {
        let is_own = scene.reader == Reader::Barcodes && self.subject.is_none();
        let snapshot = if is_own { scene.drawn } else { scene.studied? };
        let grey = snapshot.trace.stages.first().into_iter();
        let (stages, marks): (Vec<_>, _) = match (scene.reader, self.subject) {
            (Reader::Barcodes, None) => {
                let of_region = selection.region(snapshot).into_iter().flat_map(|(_, region)| &region.stages);
                (snapshot.trace.stages.iter().chain(of_region).collect(), Marks::Regions(snapshot))
            }
            (Reader::Barcodes, Some(subject)) => {
                snapshot.run(subject).map(|run| (run.stages(), Marks::Run(run)))?
            }
            (Reader::Spines, _) => {
                let spines = snapshot.spines.as_ref()?;
                let picked = selection.label(spines).map(|label| &spines.blocks[label].stage);
                (grey.chain(&spines.stages).chain(picked).collect(), Marks::Spines(spines))
            }
            (Reader::Print, _) => {
                let print = snapshot.print.as_ref()?;
                let picked = selection.line(print).map(|line| &print.lines[line].stage);
                (grey.chain(&print.stages).chain(picked).collect(), Marks::Print(print))
            }
        };
        let usual = match marks {
            Marks::Run(run) if matches!(run.subject, Subject::Locator(_)) => {
                stages.iter().rfind(|it| it.scale.is_some())
            }
            Marks::Run(_) => stages.first(),
            _ => stages.get(number).or(stages.first()),
        };
        let stage = *stages.iter().find(|stage| Some(stage.name) == self.stage).or(usual)?;
        Some(View { stages, stage, marks, snapshot })
    }
}
