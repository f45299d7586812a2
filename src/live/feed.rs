//! The window's side of the pipeline: one source after another, and the state of the present one.

use std::mem;

use crossbeam_channel::{Receiver, TryRecvError};

use super::{
    Confirmed, Event, Input, Inspection, Latest, Overlay, Pipeline, ScanSettings, SourceInfo, Stats, Viewer,
};
use crate::barcode::Effort;
use crate::source::demo::Part;
use crate::source::{Control, ControlId, ControlValue, Frame, Kind, Mode, SourceError, Spec};

/// Where a scan came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user's camera, picture or clip.
    Real,
    /// The demo, which the user asked for.
    Demo,
    /// The demo, shown because the camera would not open.
    StandIn,
}

/// What is known about the present source.
#[derive(Default)]
pub struct State {
    pub source: Option<SourceInfo>,
    pub controls: Vec<Control>,
    pub overlay: Overlay,
    pub stats: Stats,
    /// Why no frames are coming.
    pub fault: Option<SourceError>,
    pub paused: bool,
    pub ended: bool,
}

/// A running pipeline that can be pointed at other sources. No method blocks but `close`.
pub struct Feed {
    input: Input,
    settings: ScanSettings,
    viewer: Viewer,
    pipeline: Pipeline,
    /// The demo, while a camera that has never opened is tried again and again.
    stand_in: Option<Pipeline>,
    /// The events of earlier pipelines, which may still have scans to hand in.
    endings: Vec<(Receiver<Event>, Origin)>,
    state: State,
    warning: Option<String>,
    /// What the stand-in plays.
    part: Part,
}

impl Feed {
    /// `wake` is called, on another thread, whenever [`Feed::poll`] has something to do.
    pub fn start(input: Input, settings: ScanSettings, wake: impl Fn() + Send + Sync + 'static) -> Self {
        let viewer = Viewer::new(wake);
        let pipeline =
            Pipeline::start_viewed(input.clone(), for_source(&settings, &input.spec), viewer.clone());
        Self {
            input,
            settings,
            viewer,
            pipeline,
            stand_in: None,
            endings: Vec::new(),
            state: State::default(),
            warning: None,
            part: Part::Whole,
        }
    }

    /// Changes to another source, or another mode of the same camera.
    pub fn open(&mut self, spec: Spec, mode: Option<Mode>) {
        let origin = self.origin();
        self.stand_in = None;
        self.viewer.frames.take();
        self.input = Input { spec, mode: mode.map(Into::into), or_any_camera: false, ..self.input.clone() };
        // A worker that is still busy with the last source must not draw over the next.
        self.viewer.overlays = Latest::default();
        self.viewer.inspections = Latest::default();
        let (settings, viewer) = (for_source(&self.settings, &self.input.spec), self.viewer.clone());
        let next = self.pipeline.start_next(self.input.clone(), settings, viewer);
        self.endings.push((mem::replace(&mut self.pipeline, next).events().clone(), origin));
        self.state = State::default();
    }

    /// Handles the new events, and returns the scans among them.
    pub fn poll(&mut self) -> Vec<(Confirmed, Origin)> {
        let mut scans = Vec::new();
        self.endings.retain(|(events, origin)| {
            loop {
                match events.try_recv() {
                    Ok(event) => scans.extend(scan_in(event, *origin)),
                    Err(error) => return error == TryRecvError::Empty,
                }
            }
        });
        if let Some(demo) = &self.stand_in {
            scans.extend(demo.events().try_iter().filter_map(|event| scan_in(event, Origin::StandIn)));
        }
        while let Ok(event) = self.pipeline.events().try_recv() {
            scans.extend(self.handle(event));
        }
        if let Some(view) = self.viewer.overlays.take() {
            self.state.overlay = view.0;
            self.state.stats = view.1;
        }
        scans
    }

    fn handle(&mut self, event: Event) -> Option<(Confirmed, Origin)> {
        match event {
            Event::Scan(_) | Event::Spine(_) => return scan_in(event, self.origin()),
            Event::Opened(source) => {
                self.state.source = Some(source);
                self.stand_in = None;
            }
            Event::Controls(controls) => self.state.controls = controls,
            // The overlay carries these.
            Event::Choice(_) | Event::Missed(_) | Event::Setback(_) => {}
            Event::Warning(warning) => self.warning = Some(warning),
            Event::Fault(error) => {
                self.state.fault = Some(error);
                if self.state.source.is_none() && self.stand_in.is_none() {
                    self.start_stand_in();
                }
            }
            Event::Recovered => self.state.fault = None,
            Event::Ended(outcome) => {
                self.state.ended = true;
                self.state.fault = outcome.err();
            }
        }
        None
    }

    fn start_stand_in(&mut self) {
        let input = Input { spec: Spec::Demo(self.part), ..self.input.clone() };
        let settings = for_source(&self.settings, &input.spec);
        let demo = Pipeline::start_viewed(input, settings, self.viewer.clone());
        demo.set_paused(self.state.paused);
        self.stand_in = Some(demo);
    }

    /// Stops, waiting under a second even for a hung camera, and returns the last scans.
    pub fn close(&mut self) -> Vec<(Confirmed, Origin)> {
        let (mut scans, origin) = (self.poll(), self.origin());
        self.stand_in = None;
        scans.extend(self.pipeline.finish().into_iter().filter_map(|event| scan_in(event, origin)));
        scans
    }

    /// A demo that is playing starts again with this part.
    pub fn play(&mut self, part: Part) {
        self.part = part;
        if self.input.spec.is_demo() {
            self.open(Spec::Demo(part), None);
        } else if self.stand_in.is_some() {
            self.start_stand_in();
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn spec(&self) -> &Spec {
        &self.input.spec
    }

    /// Where the frames on show come from.
    pub fn origin(&self) -> Origin {
        match (&self.stand_in, &self.input.spec) {
            (Some(_), _) => Origin::StandIn,
            (None, Spec::Demo(_)) => Origin::Demo,
            (None, _) => Origin::Real,
        }
    }

    /// Whether the source is a picture that has been scanned, and gave no value.
    pub fn is_unread_picture(&self) -> bool {
        let State { ended, fault, overlay, .. } = &self.state;
        let is_scanned = self.spec().kind() == Kind::Still && *ended && fault.is_none();
        is_scanned
            && overlay.spines.rows.is_empty()
            && overlay.marks.iter().all(|mark| mark.barcode.is_none())
    }

    /// The frames for the preview, whichever source they come from.
    pub fn frames(&self) -> &Latest<Frame> {
        &self.viewer.frames
    }

    /// The newest frame scanned while [`ScanSettings::traced`] is on.
    pub fn take_inspection(&self) -> Option<Inspection> {
        self.viewer.inspections.take()
    }

    /// The latest thing that went wrong without stopping the source.
    pub fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    pub fn scan_settings(&self) -> &ScanSettings {
        &self.settings
    }

    /// Takes effect from the next frame. A picture is read again. Costs nothing if nothing has changed.
    pub fn set_scan_settings(&mut self, settings: ScanSettings) {
        if settings != self.settings {
            self.settings = settings;
            self.pipeline.set_scan_settings(for_source(&self.settings, &self.input.spec));
            if let Some(demo) = &self.stand_in {
                demo.set_scan_settings(for_source(&self.settings, &Spec::Demo(self.part)));
            }
        }
    }

    pub fn set_paused(&mut self, paused: bool) {
        self.state.paused = paused;
        self.pipelines().for_each(|pipeline| pipeline.set_paused(paused));
    }

    /// The new value shows at once, and is corrected when the camera has answered.
    pub fn set_control(&mut self, id: ControlId, value: ControlValue) {
        let number = match value {
            ControlValue::Switch(on) => on.into(),
            ControlValue::Level { value, .. } => value,
        };
        self.pipeline.set_control(id, number);
        if let Some(control) = self.state.controls.iter_mut().find(|control| control.id == id) {
            control.value = value;
        }
    }

    pub fn dismiss_missed(&self) {
        self.pipelines().for_each(Pipeline::dismiss_missed);
    }

    pub fn choose(&self, isbn: Option<String>) {
        self.pipelines().for_each(|pipeline| pipeline.choose(isbn.clone()));
    }

    fn pipelines(&self) -> impl Iterator<Item = &Pipeline> {
        std::iter::once(&self.pipeline).chain(&self.stand_in)
    }
}

/// A picture is scanned only once, so it is worth the most effort.
fn for_source(settings: &ScanSettings, spec: &Spec) -> ScanSettings {
    let mut settings = settings.clone();
    if spec.is_demo() {
        settings.spines = settings.demo_spines.take();
    }
    if spec.kind() == Kind::Still {
        settings.options.effort = Effort::Max;
    }
    settings
}

fn scan_in(event: Event, origin: Origin) -> Option<(Confirmed, Origin)> {
    Some((event.into_scan()?, origin))
}
