//! The window's state, and how its panels are laid out.

use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::{CentralPanel, Context, Frame, Panel, Ui, UiBuilder, ViewportCommand};

use super::inspector::Inspector;
use super::phone::{PhonePanel, Request};
use super::preview;
use super::preview::notices::Notices;
use super::preview::readout::{self, Readout};
use super::preview::texture::FrameTexture;
use super::settings::Settings;
use super::shelf::ShelfPanels;
use super::side_panel::{Flags, Flash, LookupService, Preferences, ShelfChoice, SidePanel, imports};
use super::toolbar::camera_menu::ListCameras;
use super::toolbar::{self, Place, Toolbar};
use super::widgets::theme;
use crate::barcode::Options;
use crate::desktop::OutputActions;
use crate::inventory::shelf_list::Pick;
use crate::lists::store::{Store, StoreError};
use crate::live::{Confirmed, Feed, Input, Opener, Origin, ScanSettings};
use crate::method::MethodConfig;
use crate::phone;
use crate::session::{Announced, Announcement, Catalog, Command, Job, Outcome, Session};
use crate::source::{Kind, Mode, ModeRequest, Spec};

/// In points.
const SIDE_PANEL_WIDTH: f32 = 320.0;

/// What the command line hands to the window.
pub struct Launch {
    /// None for the camera that was used last.
    pub source: Option<Spec>,
    /// None for the mode that was chosen last, or the best.
    pub mode: Option<ModeRequest>,
    /// Applies the command line's flags to the remembered options.
    pub adjust: Box<dyn FnOnce(Options) -> Options>,
    pub method: MethodConfig,
    /// Read printed ISBNs in this run, whatever is remembered.
    pub printed: bool,
    pub opener: Opener,
    pub list_cameras: ListCameras,
    pub phone: phone::Setup,
    pub store: Result<Store, StoreError>,
    /// These hold for one run, and are not remembered.
    pub list: Option<String>,
    pub actions: OutputActions,
    pub shelf: Option<ShelfChoice>,
    pub spines: bool,
    pub picks: Option<Vec<Pick>>,
    pub lookup: LookupService,
    /// Takes each scan for stdout.
    pub announced: Sender<Announcement>,
    /// A message here closes the window.
    pub quit: Receiver<()>,
}

pub struct App {
    pub(super) feed: Feed,
    pub(super) session: Session,
    pub(super) toolbar: Toolbar,
    notices: Notices,
    pub(super) inspector: Option<Inspector>,
    phone: PhonePanel,
    texture: FrameTexture,
    pub(super) side_panel: SidePanel,
    shelf: ShelfPanels,
    pub(super) flash: Flash,
    announced: Sender<Announcement>,
}

impl App {
    pub fn new(creation: &eframe::CreationContext<'_>, launch: Launch) -> Self {
        let context = &creation.egui_ctx;
        theme::apply(context);
        let settings = Settings::load(creation.storage);
        let input = match launch.source {
            Some(spec) => Input { spec, mode: launch.mode, or_any_camera: false, opener: launch.opener },
            None => {
                let spec = Spec::Camera(settings.camera.clone());
                let mode = launch.mode.or(settings.mode.map(Into::into));
                Input { spec, mode, or_any_camera: true, opener: launch.opener }
            }
        };
        let options = (launch.adjust)(settings.options());
        let scan_settings = ScanSettings { options, config: launch.method, ..ScanSettings::default() };
        let mut feed = Feed::start(input, scan_settings, waker(context));
        let stored = Preferences::load(creation.storage);
        let job = if launch.spines || launch.shelf.is_some() || launch.picks.is_some() {
            Job::Shelves
        } else {
            stored.job()
        };
        // `--source demo` plays all of it, until the user goes to another place.
        if !feed.spec().is_demo() {
            feed.play(toolbar::demo_part(job));
        }
        let catalog = Catalog::open(launch.store, launch.list.as_deref(), &stored.list);
        let mut session = Session::new(catalog, job, waker(context));
        session.send(Command::Pick(launch.picks));
        let flags = Flags {
            actions: launch.actions,
            shelf: launch.shelf,
            spines: launch.spines,
            lookup: launch.lookup,
        };
        let side_panel = SidePanel::new(context, stored, flags, &mut session);
        close_on(launch.quit, context.clone());
        Self {
            texture: FrameTexture::new(context.clone(), feed.frames().receiver.clone()),
            feed,
            toolbar: Toolbar::new(settings, launch.list_cameras, launch.printed),
            notices: Notices::default(),
            inspector: None,
            phone: PhonePanel::new(launch.phone),
            side_panel,
            session,
            shelf: ShelfPanels::default(),
            flash: Flash::default(),
            announced: launch.announced,
        }
    }

    /// Gives scans to the session, and shows whatever has come of them and of the user's commands.
    fn announce(&mut self, scans: Vec<(Confirmed, Origin)>) {
        for (scan, origin) in scans {
            self.session.take(scan, origin);
        }
        while let Some(outcome) = self.session.next_outcome() {
            self.phone.take(&outcome, &self.session);
            match outcome {
                Outcome::Advice(text) | Outcome::Warning(text) => self.notices.warn(text),
                Outcome::Failure(text) => {
                    if self.side_panel.small_window.is_on() {
                        self.notices.warn(&text);
                    }
                    self.side_panel.failure = Some(text);
                }
                Outcome::Signal(signal) => self.flash.start(signal),
                Outcome::Cover(isbn, picture) => self.side_panel.set_cover(isbn, picture),
                // A script that reads stdout gets only as much of the demo as it asked for.
                Outcome::Stored(_, Origin::StandIn) => {}
                Outcome::Stored(Announcement { scan: Announced::Label(_), .. }, Origin::Demo)
                    if !self.side_panel.spines.is_asked_for() => {}
                Outcome::Stored(scan, _) => _ = self.announced.send(scan),
            }
        }
    }

    /// The last flash, once.
    #[cfg(feature = "internals")]
    pub fn take_signal(&mut self) -> Option<crate::desktop::Signal> {
        self.flash.0.take().map(|flash| flash.0)
    }

    /// See `Inspector::frames`.
    #[cfg(feature = "internals")]
    pub fn inspected_frames(&self) -> [Option<u64>; 2] {
        self.inspector.as_ref().map(Inspector::frames).unwrap_or_default()
    }

    fn place(&self) -> Place {
        if self.inspector.is_some() { Place::Inspector } else { Place::Job(self.session.job()) }
    }

    fn go_to(&mut self, context: &Context, place: Place) {
        if (place == Place::Inspector) != self.inspector.is_some() {
            Inspector::toggle(&mut self.inspector, context, &mut self.feed);
        }
        if let Place::Job(job) = place
            && job != self.session.job()
        {
            self.session.send(Command::SetJob(job));
            self.feed.play(toolbar::demo_part(job));
        }
    }

    fn answer(&mut self, request: Option<Request>) {
        let (spec, mode) = match request {
            Some(Request::Restart) => toolbar::new_phone(),
            Some(Request::Stop) => {
                (Spec::Camera(self.toolbar.settings.camera.clone()), self.toolbar.settings.mode)
            }
            None => return,
        };
        self.open(spec, mode);
    }

    pub(super) fn open(&mut self, spec: Spec, mode: Option<Mode>) {
        self.session.send(Command::Inspecting(self.inspector.is_some() && spec.kind() != Kind::Feed));
        self.feed.open(spec, mode);
        self.texture.clear();
    }

    /// The picture, with the strip of the shelf, and the latest value or the next step. Or else the desk.
    fn show_scanner(&mut self, ui: &mut Ui) {
        let has_shelf = self.session.job() == Job::Shelves && !self.side_panel.small_window.is_on();
        let is_at_desk = has_shelf && self.session.settling().is_some();
        if !is_at_desk {
            self.show_readout(ui, self.session.job() == Job::Books && !self.side_panel.small_window.is_on());
        }
        if has_shelf {
            self.shelf.show_strip(ui, &mut self.session);
        }
        if is_at_desk {
            CentralPanel::no_frame()
                .frame(theme::panel(ui, 12))
                .show(ui, |ui| self.shelf.show_desk(ui, &mut self.session));
            return;
        }
        CentralPanel::no_frame().frame(Frame::new().fill(theme::STAGE).inner_margin(12)).show(ui, |ui| {
            theme::darken(ui);
            if self.phone.is_pairing() {
                let request = self.phone.show_pairing(ui);
                return self.answer(request);
            }
            let (area, picture) = (ui.max_rect(), self.texture.latest(ui.ctx(), ui.available_width()));
            let shown =
                preview::show(ui, &self.feed, picture, self.toolbar.settings.mirror, &mut self.session);
            self.flash.paint(ui, shown);
            // A tall picture is too narrow for messages, which then have the whole width.
            let room = if shown.width() > shown.height() { shown } else { area };
            self.notices.show(ui, room, &self.feed, self.session.is_checking());
        });
    }

    fn show_readout(&mut self, ui: &mut Ui, is_tall: bool) {
        Panel::bottom("readout").resizable(false).frame(theme::panel(ui, 10)).show(ui, |ui| {
            ui.set_height(readout::height(ui, is_tall));
            if let Some(step) = self.session.next_step() {
                return self.shelf.show_step(ui, &step, &mut self.session);
            }
            let latest = self.session.last_scan();
            let isbn = latest.as_ref().and_then(|latest| latest.isbn.as_deref());
            let cover = self.side_panel.covers.get(ui, isbn, &mut self.session);
            Readout { latest, cover, is_tall, feed: &self.feed }.show(ui);
        });
    }

    /// The list in place of the picture. Scanning goes on.
    fn show_table(&mut self, ui: &mut Ui) {
        if self.session.is_checking() {
            self.show_readout(ui, true);
        }
        let panel = CentralPanel::no_frame().frame(theme::panel(ui, 12));
        let area = panel.show(ui, |ui| self.side_panel.show(ui, &mut self.session)).response.rect;
        self.flash.paint(ui, area);
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(area.shrink2([area.width() / 4.0, 6.0].into())));
        theme::darken(ui);
        self.notices.show_warning(ui);
    }

    fn show(&mut self, ui: &mut Ui) {
        match self.toolbar.open_file.take(ui.ctx(), &mut self.notices, &self.feed) {
            Some(path) if ShelfChoice::has_ending(&path) => {
                self.go_to(ui.ctx(), Place::Job(Job::Shelves));
                self.side_panel.choose_shelf_list(path);
            }
            Some(path) if imports::is_colleagues(&path) => {
                self.go_to(ui.ctx(), Place::Job(Job::Shelves));
                imports::merge(&path, &mut self.session);
            }
            Some(path) => self.open(Spec::of_path(path), None),
            None => {}
        }
        let is_small = self.side_panel.small_window.is_on();
        if self.inspector.is_none() || is_small {
            self.side_panel.take_keys(ui, &mut self.session);
        }
        if is_small {
            Panel::top("small bar")
                .frame(theme::panel(ui, 6))
                .show(ui, |ui| self.side_panel.show_small_bar(ui, &self.session));
            return self.show_scanner(ui);
        }
        let mut place = self.place();
        let chosen = Panel::top("toolbar").frame(theme::panel(ui, 10)).show(ui, |ui| {
            self.toolbar.show(ui, &mut place, &mut self.feed, &mut self.session, &mut self.side_panel)
        });
        self.go_to(ui.ctx(), place);
        if let Some((spec, mode)) = chosen.inner {
            self.toolbar.open_file.waiting.clear();
            self.open(spec, mode);
        }
        self.answer(self.phone.show_bar(ui));
        if let Some(inspector) = self.inspector.as_mut().filter(|_| !self.phone.is_pairing()) {
            let area = inspector.show(ui, &mut self.feed);
            return self.notices.show_unless_routine(ui, area, &self.feed);
        }
        if self.side_panel.is_table(&self.session) && !self.phone.is_pairing() {
            return self.show_table(ui);
        }
        Panel::right("scans")
            .default_size(SIDE_PANEL_WIDTH)
            .size_range(SIDE_PANEL_WIDTH * 0.8..=SIDE_PANEL_WIDTH * 2.0)
            .frame(theme::panel(ui, 12))
            .show(ui, |ui| self.side_panel.show(ui, &mut self.session));
        self.show_scanner(ui);
    }
}

impl eframe::App for App {
    /// Runs also while the window is minimised, so scanning goes on.
    fn logic(&mut self, context: &Context, _frame: &mut eframe::Frame) {
        self.phone.follow(context, self.feed.spec(), &self.session);
        self.phone.obey(&mut self.session);
        let scans = self.feed.poll();
        self.session
            .update(self.feed.origin(), context.input(|input| input.viewport().focused == Some(true)));
        if let Some(warning) = self.feed.take_warning() {
            self.phone.take(&Outcome::Warning(warning.clone()), &self.session);
            self.notices.warn(warning);
        }
        self.side_panel.update(&mut self.feed, &mut self.session, self.phone.is_between_rows());
        self.toolbar.steer_printed(&mut self.feed, self.session.job());
        self.announce(scans);
        self.session.look(&self.feed.state().overlay.spines);
        self.phone.update(&self.feed, &self.session);
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
        if self.session.has_outcome() {
            ui.ctx().request_repaint();
        }
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.toolbar.settings.save(storage);
        self.side_panel.preferences(&self.session).save(storage);
    }

    /// Only what has changed is written, so this can be short.
    fn auto_save_interval(&self) -> Duration {
        Duration::from_secs(5)
    }

    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        let scans = self.feed.close();
        self.announce(scans);
    }
}

fn waker(context: &Context) -> impl Fn() + Send + Sync + use<> {
    let context = context.clone();
    move || context.request_repaint()
}

fn close_on(quit: Receiver<()>, context: Context) {
    std::thread::spawn(move || {
        if quit.recv().is_ok() {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
    });
}
