//! The window's state, and how its panels are laid out.

use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::{CentralPanel, Context, Frame, Panel, Ui, ViewportCommand};

use super::inspector::Inspector;
use super::phone::{PhonePanel, Request};
use super::preview;
use super::preview::notices::Notices;
use super::preview::readout;
use super::preview::texture::FrameTexture;
use super::settings::Settings;
use super::side_panel::{Setup, SidePanel};
use super::toolbar::Toolbar;
use super::toolbar::camera_menu::ListCameras;
use super::widgets::theme;
use crate::barcode::Options;
use crate::classic::method::Method;
use crate::live::{Input, Opener, Origin, Scan, ScanSettings, Session};
use crate::source::{Mode, ModeRequest, Spec, phone};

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
    pub method: Method,
    /// Read printed ISBNs in this run, whatever is remembered.
    pub printed: bool,
    pub opener: Opener,
    pub list_cameras: ListCameras,
    pub phone: phone::Setup,
    pub side_panel: Setup,
    /// Takes each scan for stdout.
    pub announced: Sender<Scan>,
    /// A message here closes the window.
    pub quit: Receiver<()>,
}

pub struct App {
    pub(super) session: Session,
    pub(super) toolbar: Toolbar,
    notices: Notices,
    pub(super) inspector: Option<Inspector>,
    phone: PhonePanel,
    texture: FrameTexture,
    side_panel: SidePanel,
    announced: Sender<Scan>,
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
        let scan_settings = ScanSettings { options, config: launch.method.into(), ..ScanSettings::default() };
        let waker = context.clone();
        let session = Session::start(input, scan_settings, move || waker.request_repaint());
        close_on(launch.quit, context.clone());
        Self {
            texture: FrameTexture::new(context.clone(), session.frames().receiver.clone()),
            session,
            toolbar: Toolbar::new(settings, launch.list_cameras, launch.printed),
            notices: Notices::default(),
            inspector: None,
            phone: PhonePanel::new(launch.phone),
            side_panel: SidePanel::new(context, creation.storage, launch.side_panel),
            announced: launch.announced,
        }
    }

    /// Every confirmed scan passes through here, and nowhere else is the user told of it.
    fn announce(&mut self, scan: Scan, origin: Origin) {
        if scan.is_late_addon {
            return self.side_panel.add_addon((&scan.barcode).into(), origin);
        }
        let is_stored = self.side_panel.record((&scan.barcode).into(), origin);
        // A script that reads stdout did not ask for the demo's values.
        if is_stored && origin != Origin::StandIn {
            let _ = self.announced.send(scan);
        }
    }

    pub(super) fn open(&mut self, spec: Spec, mode: Option<Mode>) {
        self.session.open(spec, mode);
        self.texture.clear();
    }

    /// The picture, with the latest value under it.
    fn show_scanner(&mut self, ui: &mut Ui) {
        Panel::bottom("readout").resizable(false).frame(theme::panel(10)).show(ui, |ui| {
            readout::show(ui, self.side_panel.last_scan().as_ref(), &self.session);
        });
        CentralPanel::no_frame().frame(Frame::new().fill(theme::STAGE).inner_margin(12)).show(ui, |ui| {
            if self.phone.is_pairing() {
                return self.phone.show_pairing(ui);
            }
            let (area, picture) = (ui.max_rect(), self.texture.latest(ui.ctx(), ui.available_width()));
            let shown =
                preview::show(ui, &self.session, picture, self.toolbar.settings.mirror, &mut self.side_panel);
            self.side_panel.flash.paint(ui, shown);
            // A tall picture is too narrow for messages, which then have the whole width.
            let room = if shown.width() > shown.height() { shown } else { area };
            self.notices.show(ui, room, &self.session);
        });
    }
}

impl eframe::App for App {
    /// Runs also while the window is minimised, so scanning goes on.
    fn logic(&mut self, context: &Context, _frame: &mut eframe::Frame) {
        self.phone.follow(context, self.session.spec());
        let scans = self.session.poll();
        self.side_panel.update(self.session.origin());
        for (scan, origin) in scans {
            self.announce(scan, origin);
        }
        self.side_panel.follow_spines(&mut self.session);
        self.toolbar.steer_printed(&mut self.session);
        if let Some(warning) = self.session.take_warning().or_else(|| self.side_panel.take_notice()) {
            self.phone.warn(&warning);
            self.notices.warn(warning);
        }
        self.phone.update(&self.session, &self.side_panel);
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        let path = self.toolbar.open_file.take(ui.ctx(), &mut self.notices, &self.session);
        if let Some(path) = path.and_then(|path| self.side_panel.take_dropped(path)) {
            self.open(Spec::of_path(path), None);
        }
        match self.phone.request.take() {
            Some(Request::Restart) => self.open(Spec::Phone(Default::default()), None),
            Some(Request::Stop) => {
                self.open(Spec::Camera(self.toolbar.settings.camera.clone()), self.toolbar.settings.mode)
            }
            None => {}
        }
        let is_small = self.side_panel.small_window.is_on();
        if self.inspector.is_none() || is_small {
            self.side_panel.take_keys(ui);
        }
        if is_small {
            Panel::top("small bar").frame(theme::panel(6)).show(ui, |ui| self.side_panel.show_small_bar(ui));
            return self.show_scanner(ui);
        }
        Panel::top("toolbar").frame(theme::panel(10)).show(ui, |ui| {
            self.toolbar.show(ui, &mut self.session, &mut self.inspector, &mut self.side_panel);
        });
        if let Some((spec, mode)) = self.toolbar.chosen.take() {
            self.toolbar.open_file.waiting.clear();
            self.open(spec, mode);
        }
        self.phone.show_bar(ui);
        if let Some(inspector) = self.inspector.as_mut().filter(|_| !self.phone.is_pairing()) {
            let area = inspector.show(ui, &mut self.session);
            return self.notices.show_unless_routine(ui, area, &self.session);
        }
        Panel::right("scans")
            .default_size(SIDE_PANEL_WIDTH)
            .size_range(SIDE_PANEL_WIDTH * 0.8..=SIDE_PANEL_WIDTH * 2.0)
            .frame(theme::panel(12))
            .show(ui, |ui| self.side_panel.show(ui));
        self.show_scanner(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.toolbar.settings.save(storage);
        self.side_panel.save(storage);
    }

    /// Only what has changed is written, so this can be short.
    fn auto_save_interval(&self) -> Duration {
        Duration::from_secs(5)
    }

    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        for (scan, origin) in self.session.close() {
            self.announce(scan, origin);
        }
        self.side_panel.follow_spines(&mut self.session);
    }
}

fn close_on(quit: Receiver<()>, context: Context) {
    std::thread::spawn(move || {
        if quit.recv().is_ok() {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
    });
}
