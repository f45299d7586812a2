//! Switching, making, renaming and emptying lists.

use eframe::egui::containers::menu::MenuButton;
use eframe::egui::{AtomExt, Button, Key, Popup, RichText, ScrollArea, Ui};

use super::imports::Imports;
use super::rows;
use crate::lists::store::Summary;
use crate::session::{Command, Job, Session};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::take_shortcut;

/// In points.
const MENU_SIZE: [f32; 2] = [240.0, 280.0];

/// A name that is being typed.
struct Naming {
    name: String,
    is_new_list: bool,
    needs_focus: bool,
    refusal: Option<String>,
}

#[derive(Default)]
pub struct ListMenu {
    /// Every list, as it was when the menu was opened.
    summaries: Vec<Summary>,
    naming: Option<Naming>,
}

impl ListMenu {
    /// Returns whether the user wants the list emptied.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, imports: &mut Imports) -> bool {
        let name = RichText::new(session.list().name()).atom_shrink(true);
        let button = Button::new((Icon::List.atom(), name, Icon::Chevron.atom())).gap(7.0).truncate();
        let (button, menu) = MenuButton::from_button(button).ui(ui, |ui| {
            ui.set_width(MENU_SIZE[0]);
            ScrollArea::vertical().max_height(MENU_SIZE[1]).show(ui, |ui| self.show_lists(ui, session));
            ui.separator();
            if session.job() == Job::Shelves {
                show_shelf_actions(ui, session, imports);
            } else if ui
                .button("Import books…")
                .on_hover_text("A file of ISBNs, or another catalogue's export")
                .clicked()
            {
                imports.ask_for_books(ui.ctx());
            }
            ui.separator();
            self.show_actions(ui, session)
        });
        // Counting every list's scans is too slow for each frame.
        let is_pressed = take_shortcut(ui, Key::L);
        if is_pressed {
            Popup::open_id(ui, Popup::default_response_id(&button));
            button.request_focus();
        }
        if button.clicked() || is_pressed {
            match session.list().store().lists() {
                Ok(summaries) => self.summaries = summaries,
                Err(error) => session.fail(error),
            }
        }
        menu.is_some_and(|menu| menu.inner)
    }

    fn show_lists(&self, ui: &mut Ui, session: &mut Session) {
        for Summary { name, scans, .. } in &self.summaries {
            let is_open = name == session.list().name();
            let count = RichText::new(scans.to_string()).weak();
            if ui.add(Button::selectable(is_open, name).right_text(count).truncate()).clicked() && !is_open {
                session.send(Command::OpenList(name.clone()));
            }
        }
    }

    fn show_actions(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let naming = |name: &str, is_new_list| Naming {
            name: name.into(),
            is_new_list,
            needs_focus: true,
            refusal: None,
        };
        if ui.button("New list…").clicked() {
            self.naming = Some(naming("", true));
        }
        if ui.button("Rename…").clicked() {
            self.naming = Some(naming(session.list().name(), false));
        }
        let is_empty = session.list().scans().is_empty();
        let empty = ui.add_enabled(!is_empty, Button::new("Remove all scans…"));
        let delete = ui.add_enabled(is_empty, Button::new("Delete this list"));
        if delete.on_disabled_hover_text("Only an empty list can be deleted").clicked() {
            session.send(Command::DeleteEmptyList);
        }
        empty.clicked()
    }

    pub fn show_naming(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(mut naming) = self.naming.take() else { return };
        let field = ui.add(rows::field(&mut naming.name, "The list's name"));
        if std::mem::take(&mut naming.needs_focus) {
            field.request_focus();
        }
        if let Some(refusal) = &naming.refusal {
            ui.label(RichText::new(refusal).small().color(ui.visuals().warn_fg_color));
        }
        let verb = if naming.is_new_list { "Create" } else { "Rename" };
        let (confirmed, cancelled) =
            ui.horizontal(|ui| (ui.button(verb).clicked(), ui.button("Cancel").clicked())).inner;
        let left_with = |key| field.lost_focus() && ui.input(|input| input.key_pressed(key));
        if cancelled || left_with(Key::Escape) {
            return;
        }
        if confirmed || left_with(Key::Enter) {
            let command = if naming.is_new_list { Command::OpenList } else { Command::RenameList };
            let Err(error) = session.try_send(command(naming.name.clone())) else { return };
            naming.refusal = Some(error.to_string());
            naming.needs_focus = true;
        }
        self.naming = Some(naming);
    }
}

fn show_shelf_actions(ui: &mut Ui, session: &mut Session, imports: &mut Imports) {
    if ui
        .button("Load a pick list…")
        .on_hover_text("Be signalled only for these books, such as today's holds.")
        .clicked()
    {
        imports.ask_for_picks(ui.ctx());
    }
    if ui.button("Merge a colleague's work…").clicked() {
        imports.ask_for_scans(ui.ctx());
    }
    ui.add_enabled_ui(!session.list().walks().all.is_empty(), |ui| {
        ui.menu_button("Delete the pictures", |ui| {
            if ui.button("Delete them for good. The scans stay").clicked() {
                session.send(Command::DeletePictures);
            }
        });
    });
}
