//! The inspector: every stage of the current method, on the live feed or a frozen frame.

mod bar;
mod findings;
mod marks;
mod pixels;
mod profile;
mod selection;
mod strip;
#[cfg(test)]
mod tests;
mod tuning;
mod viewer;

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{CentralPanel, Color32, Context, Frame, Panel, Rect, RichText, Ui};

use self::selection::Selection;
use self::strip::Thumbnails;
use self::viewer::StageView;
use super::widgets::background::Background;
use super::widgets::theme;
use crate::barcode::trace::outcome::Grade;
use crate::inspect::{Player, SaveError, Snapshot, default_parent};
use crate::live::{Feed, ScanSettings};
use crate::method::MethodConfig;
use crate::source::Kind;

/// The panels' sizes: a share of the window, kept between a least and a most in points.
const TUNING_WIDTH: (f32, f32, f32) = (0.185, 200.0, 300.0);
const FINDINGS_WIDTH: (f32, f32, f32) = (0.27, 230.0, 440.0);
const PROFILE_HEIGHT: (f32, f32, f32) = (0.32, 170.0, 330.0);
/// In points of height. With less, the picture and the plot share one place, and the last click decides.
const ROOM_FOR_BOTH: f32 = 480.0;

/// It exists only while it is open, so a closed inspector holds no thread, picture or texture.
pub struct Inspector {
    player: Player,
    /// Ahead of the feed's while a slider is being dragged.
    config: MethodConfig,
    selection: Selection,
    strip: Thumbnails,
    viewer: StageView,
    /// The snapshot that the textures were made from.
    drawn: Option<Arc<Snapshot>>,
    saves: PathBuf,
    saving: Background<Result<PathBuf, SaveError>>,
    /// What became of the last save or failed rerun.
    message: Option<Result<String, String>>,
}

impl Inspector {
    /// Opens a closed inspector or closes an open one. The scanner traces only while one is open.
    pub fn toggle(slot: &mut Option<Self>, context: &Context, feed: &mut Feed) {
        feed.take_inspection();
        if slot.take().is_none() {
            *slot = Some(Self::new(context.clone(), feed.scan_settings().config.clone()));
        }
        feed.set_scan_settings(ScanSettings { traced: slot.is_some(), ..feed.scan_settings().clone() });
    }

    fn new(context: Context, config: MethodConfig) -> Self {
        Self {
            player: Player::new(move || context.request_repaint()),
            config,
            selection: Selection::default(),
            strip: Thumbnails::default(),
            viewer: StageView::default(),
            drawn: None,
            saves: default_parent(),
            saving: Background::default(),
            message: None,
        }
    }

    /// Returns the area of the enlarged picture.
    pub fn show(&mut self, ui: &mut Ui, feed: &mut Feed) -> Rect {
        // It is nearly all pictures and plots.
        theme::darken(ui);
        let frame = theme::panel(ui, 8);
        Panel::top("inspector bar").frame(theme::panel(ui, 6)).show(ui, |ui| self.show_bar(ui, feed));
        let size = ui.available_size();
        let fit = |(share, least, most): (f32, f32, f32), of: f32| (share * of).clamp(least, most).round();
        let side = |panel: Panel, size| panel.resizable(false).exact_size(size).frame(frame);
        let stage = CentralPanel::no_frame().frame(Frame::new().fill(theme::STAGE));

        let Some(snapshot) = self.drawn.clone() else {
            let waiting = |ui: &mut Ui| ui.centered_and_justified(|ui| ui.weak("Waiting for a frame…"));
            let area = stage.show(ui, waiting).response.rect;
            self.update(ui.ctx(), feed);
            return area;
        };
        let region = self.selection.region(&snapshot);
        let mut views = snapshot.views(region.map(|(_, region)| region));
        views.extend(
            snapshot.spines.as_ref().and_then(|it| Some(&it.blocks[self.selection.label(it)?].stage)),
        );
        views.extend(snapshot.print.as_ref().and_then(|it| Some(&it.lines[self.selection.line(it)?].stage)));
        side(Panel::top("stages"), strip::panel_height(ui)).show(ui, |ui| {
            self.strip.show(ui, &views, &mut self.selection);
        });
        side(Panel::left("tuning"), fit(TUNING_WIDTH, size.x)).show(ui, |ui| {
            tuning::show(ui, &mut self.config, &snapshot.trace.timings);
        });
        let plot = region.and_then(|(_, region)| self.selection.plot(region));
        let has_room = size.y >= ROOM_FOR_BOTH;
        if has_room {
            side(Panel::bottom("profile"), fit(PROFILE_HEIGHT, size.y))
                .show(ui, |ui| profile::show(ui, plot));
        }
        side(Panel::right("findings"), fit(FINDINGS_WIDTH, size.x)).show(ui, |ui| {
            findings::show(ui, &snapshot, &mut self.selection);
        });
        let area = if has_room || !self.selection.line_was_last {
            stage.show(ui, |ui| self.viewer.show(ui, &snapshot, &views, &mut self.selection)).inner
        } else {
            stage.frame(frame).show(ui, |ui| profile::show(ui, plot)).response.rect
        };
        self.show_message(ui, area);
        self.update(ui.ctx(), feed);
        area
    }

    /// Hands on what the user changed, and takes in what the threads have finished.
    fn update(&mut self, context: &Context, feed: &mut Feed) {
        if let Some(inspection) = feed.take_inspection() {
            self.player.feed(inspection);
        }
        let wanted = ScanSettings { config: self.config.clone(), ..feed.scan_settings().clone() };
        if let Some(cause) = self.player.update(is_frozen(feed), &wanted) {
            self.message = Some(Err(cause));
        }
        // The worker reads a picture again for every change, and would fall behind a dragged slider.
        if !is_frozen(feed) || !context.input(|input| input.pointer.any_down()) {
            feed.set_scan_settings(wanted);
        }
        let snapshot = self.player.shown();
        if snapshot.as_ref().map(Arc::as_ptr) != self.drawn.as_ref().map(Arc::as_ptr) {
            self.strip.invalidate();
            self.viewer.invalidate();
            self.drawn = snapshot;
            context.request_repaint();
        }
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
