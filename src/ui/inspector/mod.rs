//! The inspector: why a code is not read, and up to four stages or methods side by side, live or frozen.

mod bar;
mod findings;
mod marks;
mod pane;
mod pixels;
mod profile;
mod selection;
mod strip;
mod summary;
mod table;
#[cfg(test)]
mod tests;
mod tuning;
mod viewer;

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{CentralPanel, Color32, Context, Frame, Margin, Panel, Rect, RichText, Ui};

use self::pane::{Pane, Reader, Scene};
use self::selection::Selection;
use self::strip::Thumbnails;
use self::viewer::Viewer;
use super::widgets::background::Background;
use super::widgets::theme;
use crate::barcode::trace::outcome::Grade;
use crate::inspect::{Player, Snapshot, Wishes, default_parent};
use crate::live::{Feed, ScanSettings};
use crate::method::MethodConfig;
use crate::source::Kind;

/// The panels' sizes: a share of the window, kept between a least and a most in points.
const SIDE_WIDTH: (f32, f32, f32) = (0.215, 270.0, 400.0);
const PROFILE_HEIGHT: (f32, f32, f32) = (0.32, 160.0, 330.0);

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Findings,
    Methods,
    Tuning,
}

/// It exists only while it is open, so a closed inspector holds no thread, picture or texture.
pub struct Inspector {
    player: Player,
    /// Ahead of the feed's while a slider is being dragged.
    config: MethodConfig,
    reader: Reader,
    /// One to four. The thumbnails and the sliders are for the active one.
    panes: Vec<Pane>,
    active: usize,
    tab: Tab,
    selection: Selection,
    strip: Thumbnails,
    viewer: Viewer,
    /// The snapshots that the textures were made from, as `Player::shown` and `Player::studied` gave them.
    drawn: Option<Arc<Snapshot>>,
    studied: Option<Arc<Snapshot>>,
    saves: PathBuf,
    saving: Background<Result<PathBuf, String>>,
    /// What became of the last save or failed rerun.
    message: Option<Result<String, String>>,
}

impl Inspector {
    /// Opens a closed inspector or closes an open one. The scanner traces only while one is open.
    pub fn toggle(slot: &mut Option<Self>, context: &Context, feed: &mut Feed) {
        feed.take_inspection();
        if slot.take().is_none() {
            *slot = Some(Self::new(context.clone(), feed.scan_settings()));
        }
        feed.set_scan_settings(ScanSettings { traced: slot.is_some(), ..feed.scan_settings().clone() });
    }

    fn new(context: Context, settings: &ScanSettings) -> Self {
        Self {
            player: Player::new(move || context.request_repaint()),
            config: settings.config.clone(),
            reader: if settings.spines.is_some() { Reader::Spines } else { Reader::Barcodes },
            panes: vec![Pane::default()],
            active: 0,
            tab: Tab::Findings,
            selection: Selection::default(),
            strip: Thumbnails::default(),
            viewer: Viewer::default(),
            drawn: None,
            studied: None,
            saves: default_parent(),
            saving: Background::default(),
            message: None,
        }
    }

    /// Returns the area of the pictures.
    pub fn show(&mut self, ui: &mut Ui, feed: &mut Feed) -> Rect {
        // It is nearly all pictures and plots.
        theme::darken(ui);
        Panel::top("summary")
            .frame(theme::panel(ui, 7))
            .show(ui, |ui| summary::show(ui, self.studied.as_deref(), self.reader));
        Panel::top("inspector bar").frame(theme::panel(ui, 5)).show(ui, |ui| self.show_bar(ui, feed));
        let stage = CentralPanel::no_frame().frame(Frame::new().fill(theme::STAGE));
        let (drawn, studied) = (self.drawn.clone(), self.studied.clone());
        let area = match drawn.as_deref() {
            Some(drawn) => {
                let scene = Scene { drawn, studied: studied.as_deref(), reader: self.reader };
                self.show_panels(ui, scene);
                let show = |ui: &mut Ui| {
                    self.viewer.show(ui, scene, &mut self.panes, &mut self.active, &mut self.selection)
                };
                stage.show(ui, show).response.rect
            }
            None => {
                stage
                    .show(ui, |ui| ui.centered_and_justified(|ui| ui.weak("Waiting for a frame…")))
                    .response
                    .rect
            }
        };
        self.show_message(ui, area);
        self.update(ui.ctx(), feed);
        area
    }

    /// All that stands round the pictures.
    fn show_panels(&mut self, ui: &mut Ui, scene: Scene) {
        let (size, frame) = (ui.available_size(), theme::panel(ui, 0).inner_margin(Margin::same(8)));
        let fit = |(share, least, most): (f32, f32, f32), of: f32| (share * of).clamp(least, most).round();
        let side = |panel: Panel, size| panel.resizable(false).exact_size(size).frame(frame);
        if self.selection.shows_plot && self.reader == Reader::Barcodes {
            let plot = self.selection.region(scene.drawn).and_then(|(_, region)| self.selection.plot(region));
            side(Panel::bottom("profile"), fit(PROFILE_HEIGHT, size.y))
                .show(ui, |ui| profile::show(ui, plot));
        }
        side(Panel::right("findings"), fit(SIDE_WIDTH, size.x)).show(ui, |ui| self.show_side(ui, scene));
        let pane = &mut self.panes[self.active];
        let view = pane.view(scene, self.active, &mut self.selection);
        side(Panel::left("stages"), strip::WIDTH).show(ui, |ui| self.strip.show(ui, view.as_ref(), pane));
    }

    fn show_side(&mut self, ui: &mut Ui, scene: Scene) {
        if self.reader != Reader::Barcodes {
            return findings::show(ui, scene, &mut self.selection);
        }
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 6.0;
            for (tab, name) in
                [(Tab::Findings, "Findings"), (Tab::Methods, "All methods"), (Tab::Tuning, "Tuning")]
            {
                ui.selectable_value(&mut self.tab, tab, name);
            }
        });
        let pane = &mut self.panes[self.active];
        match self.tab {
            Tab::Findings => findings::show(ui, scene, &mut self.selection),
            Tab::Methods => table::show(ui, scene.studied.map_or(&[], |it| &it.table), pane),
            Tab::Tuning => {
                let mut config = self.config.with(pane.subject.map_or(self.config.method, |it| it.method()));
                let trace =
                    pane.subject.map_or(Some(&scene.drawn.trace), |it| Some(&scene.studied?.run(it)?.trace));
                tuning::show(ui, &mut config, trace.map_or(&[], |trace| &trace.timings));
                self.config.parameters = config.parameters;
            }
        }
    }

    /// Only what is on screen is worked out.
    fn wishes(&self) -> Wishes {
        let is_for_barcodes = self.reader == Reader::Barcodes;
        let mut subjects: Vec<_> =
            self.panes.iter().filter_map(|pane| pane.subject).filter(|_| is_for_barcodes).collect();
        subjects.sort_by_key(ToString::to_string);
        subjects.dedup();
        Wishes {
            diagnosis: is_for_barcodes,
            spines: self.reader == Reader::Spines,
            print: self.reader == Reader::Print,
            subjects,
            table: is_for_barcodes && self.tab == Tab::Methods,
        }
    }

    /// Hands on what the user changed, and takes in what the threads have finished.
    fn update(&mut self, context: &Context, feed: &mut Feed) {
        if let Some(inspection) = feed.take_inspection() {
            self.player.feed(inspection);
        }
        let wanted = ScanSettings { config: self.config.clone(), ..feed.scan_settings().clone() };
        if let Some(cause) = self.player.update(is_frozen(feed), &wanted, self.wishes()) {
            self.message = Some(Err(cause));
        }
        // The worker reads a picture again for every change, and would fall behind a dragged slider.
        if !is_frozen(feed) || !context.input(|input| input.pointer.any_down()) {
            feed.set_scan_settings(wanted);
        }
        for (old, new) in [(&mut self.drawn, self.player.shown()), (&mut self.studied, self.player.studied())]
        {
            if old.as_ref().map(Arc::as_ptr) != new.as_ref().map(Arc::as_ptr) {
                self.strip.invalidate();
                self.viewer.invalidate();
                *old = new;
                context.request_repaint();
            }
        }
    }

    /// The numbers of the frames in view: that of the feed's own stages, and that of the rest.
    #[cfg(feature = "internals")]
    pub fn frames(&self) -> [Option<u64>; 2] {
        [&self.drawn, &self.studied].map(|snapshot| Some(snapshot.as_ref()?.frame.index))
    }
}

/// Whether no more frames are coming for now.
fn is_frozen(feed: &Feed) -> bool {
    let state = feed.state();
    state.paused || state.ended || feed.spec().kind() == Kind::Still
}

fn colour(grade: Grade) -> Color32 {
    let [red, green, blue] = grade.colour();
    Color32::from_rgb(red, green, blue)
}

fn heading(text: &str) -> RichText {
    RichText::new(text.to_uppercase()).small().color(theme::MUTED).extra_letter_spacing(0.6)
}
