//! The row of controls along the top.

pub mod camera_menu;
pub mod formats_menu;
pub mod open_file;
mod stream_entry;

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{Button, Key, Modifiers, ScrollArea, Ui};

use super::settings::Settings;
use super::side_panel::SidePanel;
use super::widgets::icons::Icon;
use super::widgets::{at_right, settings_menu, take_bare_key, theme};
use crate::live::{Feed, ScanSettings};
use crate::session::{Job, Session};
use crate::source::demo::Part;
use crate::source::{Kind, Mode, Spec};
use crate::symbology::Symbology;
use camera_menu::{Cameras, ListCameras, Pick};
use open_file::OpenFile;
use stream_entry::StreamEntry;

/// In characters. A longer name would push the other buttons out.
const MAX_NAME: usize = 24;
/// In points. In a narrower window the mode button says only "Mode", and a name gets half the room.
const WIDE: f32 = 1270.0;
/// In points.
const PHONE_BUTTON_WIDTH: f32 = 135.0;

/// In points: the width of the Settings menu, and the height of the window that it cannot use.
const SETTINGS_WIDTH: f32 = 300.0;
const SETTINGS_INSET: f32 = 90.0;

/// Where the user is. The inspector reads what the job before it did.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Job(Job),
    Inspector,
}

/// A source that the user has chosen.
pub type Choice = (Spec, Option<Mode>);

pub fn demo_part(job: Job) -> Part {
    if job == Job::Books { Part::Books } else { Part::Shelves }
}

pub struct Toolbar {
    pub settings: Settings,
    pub open_file: OpenFile,
    /// Printed ISBNs are read in every place, until the user sets their switch.
    printed_flag: bool,
    cameras: Cameras,
    stream_entry: StreamEntry,
}

impl Toolbar {
    pub fn new(settings: Settings, list_cameras: ListCameras, printed_flag: bool) -> Self {
        Self {
            printed_flag,
            settings,
            open_file: OpenFile::default(),
            cameras: Cameras::new(list_cameras),
            stream_entry: StreamEntry::default(),
        }
    }

    /// Tells the feed whether to read printed ISBNs.
    pub fn steer_printed(&self, feed: &mut Feed, job: Job) {
        let settings = feed.scan_settings();
        let has_isbns = settings.options.rules.formats.contains(Symbology::Ean13);
        let printed = self.printed_flag || (job == Job::Books && self.settings.printed.unwrap_or(has_isbns));
        feed.set_scan_settings(ScanSettings { printed, ..settings.clone() });
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        place: &mut Place,
        feed: &mut Feed,
        session: &mut Session,
        side_panel: &mut SidePanel,
    ) -> Option<Choice> {
        let row = |ui: &mut Ui| {
            ui.spacing_mut().interact_size.y = 30.0;
            show_places(ui, place, session.job());
            let source = self.show_source_menu(ui, feed, session.job());
            let mode = self.show_mode_menu(ui, feed);
            let replay = show_pause(ui, feed, *place);
            let open = ui.add(Icon::Folder.button("Open…")).on_hover_text("Scan a picture or video (Ctrl+O)");
            if open.clicked() || ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::O)) {
                self.open_file.ask(ui.ctx());
            }
            let phone = at_right(ui, |ui| {
                settings_menu(ui, Icon::Sliders.button("Settings"), |ui| {
                    self.show_settings(ui, feed, session, side_panel)
                });
                settings_menu(ui, Icon::Bars.button("Formats"), |ui| self.show_formats(ui, feed, *place));
                show_phone_button(ui, feed)
            });
            source.or(mode).or(replay).or(phone)
        };
        ui.horizontal(row).inner
    }

    fn show_source_menu(&mut self, ui: &mut Ui, feed: &Feed, job: Job) -> Option<Choice> {
        let name = match &feed.state().source {
            _ if feed.spec().is_demo() => "Demo".to_owned(),
            _ if camera_menu::is_phone(feed) => "Phone".to_owned(),
            Some(source) => shortened(&source.name, if is_narrow(ui) { MAX_NAME / 2 } else { MAX_NAME }),
            None => "Choose a camera".to_owned(),
        };
        let button = Button::new((Icon::Camera.atom(), name, Icon::Chevron.atom())).gap(7.0);
        let (button, menu) = MenuButton::from_button(button).ui(ui, |ui| self.cameras.show(ui, feed));
        if button.clicked() {
            self.cameras.refresh(ui.ctx());
        }
        if let Some(address) = self.stream_entry.show(ui.ctx()) {
            self.settings.stream = address.to_string();
            return Some((Spec::Stream(address), None));
        }
        match menu?.inner? {
            Pick::Camera(id) => {
                let mode = self.settings.mode.filter(|_| self.settings.camera.as_ref() == Some(&id));
                Some(self.choose_camera(id, mode))
            }
            // Choosing it again must not drop the paired phone.
            Pick::Phone => (!camera_menu::is_phone(feed)).then(new_phone),
            Pick::Stream => {
                self.stream_entry.open(&self.settings.stream);
                None
            }
            Pick::Demo => Some((Spec::Demo(demo_part(job)), None)),
        }
    }

    fn show_mode_menu(&mut self, ui: &mut Ui, feed: &Feed) -> Option<Choice> {
        let (camera, mode) = camera_menu::current_camera(feed)?;
        let text = if is_narrow(ui) { "Mode".to_owned() } else { mode.to_string() };
        let button = MenuButton::from_button(Button::new((text, Icon::Chevron.atom())));
        let (_, menu) = button.ui(ui, |ui| camera_menu::show_modes(ui, camera, *mode));
        Some(self.choose_camera(camera.id.clone(), menu?.inner?))
    }

    fn show_formats(&mut self, ui: &mut Ui, feed: &mut Feed, place: Place) {
        let mut wanted = feed.scan_settings().clone();
        formats_menu::show(ui, &mut wanted.options.rules, place != Place::Job(Job::Books));
        if place == Place::Job(Job::Books)
            && ui.checkbox(&mut wanted.printed, "ISBNs that are printed as text").changed()
        {
            self.printed_flag = false;
            self.settings.printed = Some(wanted.printed);
        }
        if wanted != *feed.scan_settings() {
            self.settings.remember(&feed.scan_settings().options.rules, &wanted.options.rules);
            feed.set_scan_settings(wanted);
        }
    }

    fn show_settings(
        &mut self,
        ui: &mut Ui,
        feed: &mut Feed,
        session: &mut Session,
        side_panel: &mut SidePanel,
    ) {
        ui.set_width(SETTINGS_WIDTH);
        let height = ui.ctx().content_rect().height() - SETTINGS_INSET;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.checkbox(&mut self.settings.mirror, "Mirror the camera's picture");
            camera_menu::show_controls(ui, feed);
            ui.separator();
            side_panel.show_settings(ui, session);
        });
    }

    fn choose_camera(&mut self, id: String, mode: Option<Mode>) -> Choice {
        self.settings.camera = Some(id.clone());
        self.settings.mode = mode;
        (Spec::Camera(Some(id)), mode)
    }
}

fn show_places(ui: &mut Ui, place: &mut Place, job: Job) {
    if ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::I)) {
        *place = if *place == Place::Inspector { Place::Job(job) } else { Place::Inspector };
    }
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (own, name, help) in [
            (Place::Job(Job::Books), "Books", "Hold books up, and keep a list of them"),
            (Place::Job(Job::Shelves), "Shelves", "Walk along a library's shelves, and check them"),
            (Place::Inspector, "Inspector", "See every stage, and why a code won't read (Ctrl+I)"),
        ] {
            ui.selectable_value(place, own, name).on_hover_text(help);
        }
    });
    ui.separator();
}

/// Gives the source again if it has ended, and is to be replayed.
fn show_pause(ui: &mut Ui, feed: &mut Feed, place: Place) -> Option<Choice> {
    let (paused, ended) = (feed.state().paused, feed.state().ended);
    if feed.spec().kind() == Kind::Still {
        return None;
    }
    let (icon, text) = match (ended, paused) {
        (true, _) => (Icon::Play, "Replay"),
        (false, true) => (Icon::Play, "Resume"),
        (false, false) if place == Place::Inspector => (Icon::Pause, "Freeze"),
        (false, false) => (Icon::Pause, "Pause"),
    };
    let is_space = take_bare_key(ui, Key::Space);
    let is_pressed = ui.add(icon.button(text).selected(paused)).on_hover_text("Space").clicked() || is_space;
    if is_pressed && !ended {
        feed.set_paused(!paused);
    }
    (is_pressed && ended).then(|| (feed.spec().clone(), None))
}

/// Where there is no room for it, the camera menu does the same.
fn show_phone_button(ui: &mut Ui, feed: &Feed) -> Option<Choice> {
    if camera_menu::is_phone(feed) || ui.available_width() < PHONE_BUTTON_WIDTH {
        return None;
    }
    let button = ui.add(Icon::Phone.button("Use a phone"));
    button.on_hover_text("Scan with a phone's camera. It needs no app").clicked().then(new_phone)
}

/// It listens under a new secret.
pub fn new_phone() -> Choice {
    (Spec::Phone(Default::default()), None)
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
