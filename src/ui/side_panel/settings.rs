//! The hands-free settings.

use eframe::egui::Ui;

use crate::desktop::{EndKey, OutputActions};
use crate::session::{Command, Session};

/// Beeping, copying and typing.
pub struct HandsFree {
    /// What the user chose in the window. Flags add to it for one run.
    pub remembered: OutputActions,
}

impl HandsFree {
    pub fn new(remembered: OutputActions, flags: OutputActions, session: &mut Session) -> Self {
        let mut this = Self { remembered };
        this.apply(flags.or(remembered), session);
        this
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let before = session.actions();
        let mut actions = before;
        if ui.checkbox(&mut actions.beep, "Beep").changed() {
            self.remembered.beep = actions.beep;
        }
        if ui.checkbox(&mut actions.copy, "Copy each scan to the clipboard").changed() {
            self.remembered.copy = actions.copy;
        }
        let mut types = actions.typing.is_some();
        if ui.checkbox(&mut types, "Type each scan into other programs").changed() {
            actions.typing = types.then_some(EndKey::Enter);
        }
        if let Some(end) = &mut actions.typing {
            ui.horizontal(|ui| {
                ui.weak("and then");
                ui.selectable_value(end, EndKey::Enter, "Enter");
                ui.selectable_value(end, EndKey::Tab, "Tab");
                ui.selectable_value(end, EndKey::None, "nothing");
            });
        }
        if actions.typing != before.typing {
            self.remembered.typing = actions.typing;
        }
        if actions != before {
            self.apply(actions, session);
        }
    }

    /// Switches the actions on one by one. One that the desktop refuses stays off, and the reason is shown.
    fn apply(&mut self, OutputActions { beep, copy, typing }: OutputActions, session: &mut Session) {
        session.send(Command::SetActions(OutputActions { beep, ..OutputActions::default() }));
        if !session.send(Command::SetActions(OutputActions { copy, ..session.actions() })) {
            self.remembered.copy = false;
        }
        if !session.send(Command::SetActions(OutputActions { typing, ..session.actions() })) {
            self.remembered.typing = None;
        }
    }
}
