//! The row of controls along the top.

pub mod camera_menu;
pub mod formats_menu;
pub mod open_file;
mod stream_entry;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Align, Button, Key, Layout, Modifiers, ScrollArea, Ui};

use super::inspector::Inspector;
use super::settings::Settings;
use super::side_panel::SidePanel;
use super::widgets::icons::Icon;
use super::widgets::{settings_menu, take_bare_key, theme};
use crate::live::{ScanSettings, Session};
use crate::source::{Kind, Mode, Spec};
use crate::symbology::Symbology;
use camera_menu::{Cameras, ListCameras, Pick};
use open_file::OpenFile;
use stream_entry::StreamEntry;

/// In characters. A longer name would push the other buttons out.
const MAX_NAME: usize = 24;
/// In points. In a narrower window the mode button says only "Mode", and a name gets half the room.
const WIDE: f32 = 1160.0;
/// In points.
const PHONE_BUTTON_WIDTH: f32 = 135.0;

/// In points: the width of the Settings menu, and the height of the window that it cannot use.
const SETTINGS_WIDTH: f32 = 300.0;
const SETTINGS_INSET: f32 = 90.0;

pub struct Toolbar {
    pub settings: Settings,
    pub open_file: OpenFile,
    /// The source that the user has just chosen, for the window to open.
    pub chosen: Option<(Spec, Option<Mode>)>,
    /// None until the user or a flag decides. Printed ISBNs are then read with books, and not on a shelf walk.
    printed: Option<bool>,
    cameras: Cameras,
    stream_entry: StreamEntry,
}

impl Toolbar {
    pub fn new(settings: Settings, list_cameras: ListCameras, printed_flag: bool) -> Self {
        Self {
            printed: if printed_flag { Some(true) } else { settings.printed },
            settings,
            open_file: OpenFile::default(),
            chosen: None,
            cameras: Cameras::new(list_cameras),
            stream_entry: StreamEntry::default(),
        }
    }

    /// Tells the session whether to read printed ISBNs.
    pub fn steer_printed(&self, session: &mut Session) {
        let settings = session.scan_settings();
        let is_for_books =
            settings.options.rules.formats.contains(Symbology::Ean13) && settings.spines.is_none();
        session.set_scan_settings(ScanSettings {
            printed: self.printed.unwrap_or(is_for_books),
            ..settings.clone()
        });
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        inspector: &mut Option<Inspector>,
        side_panel: &mut SidePanel,
    ) {
        ui.horizontal(|ui| {
            ui.spacing_mut().interact_size.y = 30.0;
            self.show_source_menu(ui, session);
            self.show_mode_menu(ui, session);
            self.show_pause(ui, session);
            let open = ui.add(Icon::Folder.button("Open…")).on_hover_text("Scan a picture or video (Ctrl+O)");
            if open.clicked() || ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::O)) {
                self.open_file.ask(ui.ctx());
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                settings_menu(ui, Icon::Sliders.button("Settings"), |ui| {
                    self.show_settings(ui, session, side_panel)
                });
                settings_menu(ui, Icon::Bars.button("Formats"), |ui| self.show_formats(ui, session));
                show_inspector_switch(ui, session, inspector);
                self.show_phone_button(ui, session);
            });
        });
    }

    fn show_source_menu(&mut self, ui: &mut Ui, session: &Session) {
        let name = match &session.state().source {
            _ if *session.spec() == Spec::Demo => "Demo".to_owned(),
            _ if camera_menu::is_phone(session) => "Phone".to_owned(),
            Some(source) => shortened(&source.name, if is_narrow(ui) { MAX_NAME / 2 } else { MAX_NAME }),
            None => "Choose a camera".to_owned(),
        };
        let button = Button::new((Icon::Camera.atom(), name, Icon::Chevron.atom())).gap(7.0);
        let (button, menu) = MenuButton::from_button(button).ui(ui, |ui| self.cameras.show(ui, session));
        if button.clicked() {
            self.cameras.refresh(ui.ctx());
        }
        match menu.and_then(|menu| menu.inner) {
            Some(Pick::Camera(id)) => {
                let id = Some(id);
                let mode = self.settings.mode.filter(|_| self.settings.camera == id);
                self.choose_camera(id, mode);
            }
            Some(Pick::Phone) => self.choose_phone(session),
            Some(Pick::Stream) => self.stream_entry.open(&self.settings.stream),
            Some(Pick::Demo) => self.chosen = Some((Spec::Demo, None)),
            None => {}
        }
        if let Some(address) = self.stream_entry.show(ui.ctx()) {
            self.settings.stream = address.to_string();
            self.chosen = Some((Spec::Stream(address), None));
        }
    }

    fn show_mode_menu(&mut self, ui: &mut Ui, session: &Session) {
        let Some((camera, mode)) = camera_menu::current_camera(session) else { return };
        let text = if is_narrow(ui) { "Mode".to_owned() } else { mode.to_string() };
        let button = MenuButton::from_button(Button::new((text, Icon::Chevron.atom())));
        let (_, menu) = button.ui(ui, |ui| camera_menu::show_modes(ui, camera, *mode));
        if let Some(mode) = menu.and_then(|menu| menu.inner) {
            self.choose_camera(Some(camera.id.clone()), mode);
        }
    }

    fn show_pause(&mut self, ui: &mut Ui, session: &mut Session) {
        let state = session.state();
        let (paused, ended) = (state.paused, state.ended);
        if session.spec().kind() == Kind::Still {
            return;
        }
        let (icon, text) = match (ended, paused) {
            (true, _) => (Icon::Play, "Replay"),
            (false, true) => (Icon::Play, "Resume"),
            (false, false) => (Icon::Pause, "Pause"),
        };
        let is_space = take_bare_key(ui, Key::Space);
        if ui.add(icon.button(text).selected(paused)).on_hover_text("Space").clicked() || is_space {
            if ended {
                self.chosen = Some((session.spec().clone(), None))
            } else {
                session.set_paused(!paused)
            }
        }
    }

    fn show_formats(&mut self, ui: &mut Ui, session: &mut Session) {
        let mut wanted = session.scan_settings().clone();
        formats_menu::show(ui, &mut wanted.options.rules);
        ui.separator();
        if ui.checkbox(&mut wanted.printed, "ISBNs that are printed as text").changed() {
            self.printed = Some(wanted.printed);
            self.settings.printed = self.printed;
        }
        if wanted != *session.scan_settings() {
            self.settings.remember(&session.scan_settings().options.rules, &wanted.options.rules);
            session.set_scan_settings(wanted);
        }
    }

    fn show_settings(&mut self, ui: &mut Ui, session: &mut Session, side_panel: &mut SidePanel) {
        ui.set_width(SETTINGS_WIDTH);
        let height = ui.ctx().content_rect().height() - SETTINGS_INSET;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.checkbox(&mut self.settings.mirror, "Mirror the camera's picture");
            camera_menu::show_controls(ui, session);
            ui.separator();
            side_panel.show_settings(ui);
        });
    }

    /// Where there is no room for it, the camera menu does the same.
    fn show_phone_button(&mut self, ui: &mut Ui, session: &Session) {
        if camera_menu::is_phone(session) || ui.available_width() < PHONE_BUTTON_WIDTH {
            return;
        }
        let button = ui.add(Icon::Phone.button("Use a phone"));
        if button.on_hover_text("Scan with a phone's camera. It needs no app").clicked() {
            self.choose_phone(session);
        }
    }

    /// Choosing it again must not drop the paired phone.
    fn choose_phone(&mut self, session: &Session) {
        self.chosen = (!camera_menu::is_phone(session)).then(|| (Spec::Phone(Default::default()), None));
    }

    fn choose_camera(&mut self, id: Option<String>, mode: Option<Mode>) {
        (self.settings.camera, self.settings.mode) = (id.clone(), mode);
        self.chosen = Some((Spec::Camera(id), mode));
    }
}

fn show_inspector_switch(ui: &mut Ui, session: &mut Session, inspector: &mut Option<Inspector>) {
    let button = ui.add(Icon::Lens.button("Inspector").selected(inspector.is_some()));
    let button = button.on_hover_text("See every stage, and why a code won't read (Ctrl+I)");
    if button.clicked() || ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::I)) {
        Inspector::toggle(inspector, ui.ctx(), session);
    }
}

fn is_narrow(ui: &Ui) -> bool {
    ui.ctx().content_rect().width() < WIDE
}

fn shortened(name: &str, characters: usize) -> String {
    let name = theme::one_line(name);
    match name.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}
