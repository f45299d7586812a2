//! A phone as the window's camera. The server runs for as long as the phone is the chosen source.

mod pairing;

use crossbeam_channel::{Receiver, unbounded};
use eframe::egui::{Context, Panel, RichText, ScrollArea, Ui};

use super::widgets::icons::Icon;
use super::widgets::theme::{self, Tone};
use crate::live::Feed;
use crate::phone::{Device, Interface, Link, Listen, PhoneError, Progress, QrCode, Screen, Server, Setup};
use crate::session::{Outcome, Session};
use crate::source::Spec;
use crate::ui::widgets::with_buttons;

/// In points: about the height of the pairing panel, which is centred.
const PAIRING_HEIGHT: f32 = 420.0;

/// What the user has asked for.
#[derive(Clone, Copy)]
pub enum Request {
    /// Listen anew, under a new secret. That drops the paired phone.
    Restart,
    Stop,
}

pub struct PhonePanel {
    setup: Setup,
    /// None while nothing listens.
    run: Option<Run>,
}

/// One server, with its one secret and its one phone.
struct Run {
    screen: Screen,
    server: Result<(QrCode, Server), PhoneError>,
    interfaces: Vec<Interface>,
    progress: Receiver<Progress>,
    paired: Option<Device>,
    turned_away: Option<Device>,
}

impl PhonePanel {
    pub fn new(setup: Setup) -> Self {
        Self { setup, run: None }
    }

    /// Starts or stops the server to match the source.
    pub fn follow(&mut self, context: &Context, spec: &Spec, session: &Session) {
        let wanted = if let Spec::Phone(link) = spec { Some(link) } else { None };
        if wanted != self.run.as_ref().map(|run| &run.screen.link) {
            // The old server must let go of its port first.
            self.run = None;
            self.run = wanted.map(|link| Run::start(context, link, &self.setup, session));
        }
    }

    pub fn obey(&mut self, session: &mut Session) {
        let Some(run) = &mut self.run else { return };
        for request in run.screen.link.requests().try_iter() {
            run.screen.obey(request, session);
        }
    }

    /// Shows the phone what the window shows.
    pub fn update(&mut self, feed: &Feed, session: &Session) {
        let Some(run) = &mut self.run else { return };
        for progress in run.progress.try_iter() {
            match progress {
                Progress::Paired(device) => run.paired = Some(device),
                Progress::TurnedAway(device) => run.turned_away = Some(device),
                Progress::Asked => {}
            }
        }
        let state = feed.state();
        run.screen.reads_spines = feed.scan_settings().spines.is_some();
        if state.paused {
            run.screen.show_paused(session);
        } else {
            run.screen.show_marks(&state.overlay, &state.stats, session);
        }
    }

    pub fn take(&mut self, outcome: &Outcome, session: &Session) {
        if let Some(run) = &mut self.run {
            run.screen.take(outcome, session);
        }
    }

    pub fn is_between_rows(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.screen.is_row_ended)
    }

    /// Whether the pairing panel should take the picture's place.
    pub fn is_pairing(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.paired.is_none())
    }

    /// A row that says who can send frames, for as long as anything listens.
    pub fn show_bar(&self, ui: &mut Ui) -> Option<Request> {
        let run = self.run.as_ref()?;
        let mut request = None;
        let buttons = |ui: &mut Ui| {
            if ui.button("Stop").on_hover_text("Stop listening, and go back to the camera").clicked() {
                request = Some(Request::Stop);
            }
            if run.paired.is_some()
                && ui.button("Drop this phone").on_hover_text("Show a new QR code").clicked()
            {
                request = Some(Request::Restart);
            }
        };
        let panel = Panel::top("phone").frame(theme::panel(ui, 6));
        panel.show(ui, |ui| with_buttons(ui, |ui| run.show_status(ui), buttons));
        request
    }

    pub fn show_pairing(&mut self, ui: &mut Ui) -> Option<Request> {
        let run = self.run.as_ref()?;
        let mut request = None;
        let current = run.server.as_ref().ok().map(|(_, server)| server.address().ip());
        let mut picked = None;
        let mut networks = |ui: &mut Ui| picked = pairing::show_networks(ui, &run.interfaces, current);
        ui.add_space((ui.available_height() - PAIRING_HEIGHT).max(0.0) / 2.0);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match &run.server {
            Ok((code, server)) => pairing::show(ui, server, code, networks),
            Err(error) => {
                ui.label(RichText::new(theme::one_line(&error.to_string())).heading().color(theme::WARNING));
                networks(ui);
                if ui.button("Try again").clicked() {
                    request = Some(Request::Restart);
                }
            }
        });
        if let Some(ip) = picked {
            self.setup.listen = Some(Listen { ip, port: self.setup.listen.and_then(|listen| listen.port) });
            request = Some(Request::Restart);
        }
        request
    }
}

impl Run {
    fn start(context: &Context, link: &Link, setup: &Setup, session: &Session) -> Self {
        let ((sender, progress), context) = (unbounded(), context.clone());
        let report = move |progress| {
            let _ = sender.send(progress);
            context.request_repaint();
        };
        Self {
            screen: Screen::new(link.clone(), session),
            server: Server::start(link, setup, report).map(|server| (server.qr_code(), server)),
            interfaces: (setup.list_interfaces)(),
            progress,
            paired: None,
            turned_away: None,
        }
    }

    fn show_status(&self, ui: &mut Ui) {
        let (icon, tone, text) = match (&self.server, self.paired) {
            (Err(_), _) => (Icon::Warning, Tone::Warning, "Not listening".to_owned()),
            (Ok((_, server)), None) => {
                (Icon::Phone, Tone::Muted, format!("Waiting for a phone on {}", server.address()))
            }
            (Ok(_), Some(device)) => (Icon::Phone, Tone::Accent, format!("Paired: {device}")),
        };
        icon.show(ui, ui.spacing().icon_width, tone);
        ui.label(text);
        if let Some(device) = self.turned_away {
            ui.colored_label(ui.visuals().warn_fg_color, format!("Turned away: {device}"));
        }
    }
}
