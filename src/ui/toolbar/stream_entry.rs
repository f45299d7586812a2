//! The box in which the address of a network camera is typed.

use eframe::egui::{Button, Context, Id, Modal, RichText, TextEdit, Ui};

use crate::source::Address;
use crate::ui::widgets::is_entered;

/// In points.
const WIDTH: f32 = 460.0;

#[derive(Default)]
pub struct StreamEntry {
    /// The text so far, while the box is open.
    text: Option<String>,
    needs_focus: bool,
    /// Why the text was refused.
    refusal: Option<String>,
}

impl StreamEntry {
    pub fn open(&mut self, last_address: &str) {
        *self = Self { text: Some(last_address.to_owned()), needs_focus: true, refusal: None };
    }

    /// Returns the address when the user asks to connect to it.
    pub fn show(&mut self, context: &Context) -> Option<Address> {
        self.text.as_ref()?;
        let modal = Modal::new(Id::unique("stream entry")).show(context, |ui| self.show_content(ui));
        if modal.should_close() || modal.inner.is_some() {
            self.text = None;
        }
        modal.inner
    }

    fn show_content(&mut self, ui: &mut Ui) -> Option<Address> {
        let text = self.text.as_mut()?;
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 10.0;
        let title = ui.label(RichText::new("Address of the stream").strong());
        let field = TextEdit::singleline(text).hint_text("http://… or rtsp://user:password@…");
        let field = ui.add(field.desired_width(f32::INFINITY).margin(6)).labelled_by(title.id);
        let is_entered = is_entered(&field);
        // The first pass only measures the box, and cannot take the focus.
        if self.needs_focus && !ui.is_sizing_pass() {
            field.request_focus();
            self.needs_focus = false;
        }
        match &self.refusal {
            Some(refusal) => ui.colored_label(ui.visuals().warn_fg_color, refusal),
            None => ui.weak("The camera's app or manual gives it. A password is not saved."),
        };
        let buttons = ui.horizontal(|ui| {
            let connect = ui.add_enabled(!text.trim().is_empty(), Button::new("Connect"));
            if ui.button("Cancel").clicked() {
                ui.close();
            }
            connect.clicked()
        });
        let address = (buttons.inner || is_entered).then(|| Address::new(text))?;
        self.refusal = address.fault().map(|fault| format!("Cannot use this address: {fault}"));
        self.needs_focus = true;
        self.refusal.is_none().then_some(address)
    }
}
