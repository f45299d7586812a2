//! The desk: one label, large, with its neighbours and the likeliest entries. One key answers.

use eframe::egui::{Align, Button, Key, Label, Layout, RichText, ScrollArea, Ui, vec2};

use super::gallery::{self, Gallery};
use crate::lists::{Code, Spot};
use crate::session::{Choice, Command, Question, Session};
use crate::ui::widgets::{take_bare_key, theme, with_buttons};

const KEYS: &str = "Enter confirms, Up and Down choose, Left and Right pass over, and Ctrl+Z undoes. Or type the \
                    call number, or scan the book's barcode.";

/// Of the copies that one question is about.
const MOST_SHOWN: usize = 6;

#[derive(Default)]
pub struct Desk {
    /// The label, and the place of the answer that Enter gives.
    chosen: Option<(Spot, usize)>,
}

impl Desk {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, gallery: &mut Gallery) {
        let Some(Question { text, books, choices: answers }) = session.question() else { return };
        let spot = books[0];
        let mut command = show_heading(ui, session, spot, &text);
        let mut chosen = self.chosen.filter(|it| it.0 == spot).map_or(0, |it| it.1);
        chosen += usize::from(take_bare_key(ui, Key::ArrowDown));
        chosen = chosen
            .saturating_sub(usize::from(take_bare_key(ui, Key::ArrowUp)))
            .min(answers.len().saturating_sub(1));
        self.chosen = Some((spot, chosen));
        let is_confirmed = take_bare_key(ui, Key::Enter);
        for (key, own) in [
            (Key::ArrowRight, Command::NextDoubt(1)),
            (Key::ArrowLeft, Command::NextDoubt(-1)),
            (Key::Delete, Command::NoLabel),
            (Key::Escape, Command::Settle(None)),
        ] {
            command = take_bare_key(ui, key).then_some(own).or(command);
        }
        ui.columns_const(|[left, right]| {
            show_labels(left, session, gallery, &books);
            ScrollArea::vertical().min_scrolled_height(0.0).show(right, |ui| {
                for (place, Choice { text, detail, call_number }) in answers.into_iter().enumerate() {
                    let button = Button::new(
                        RichText::new(theme::one_line(format!("{text}  {detail:.80}").trim())).size(17.0),
                    )
                    .selected(place == chosen);
                    let is_clicked =
                        ui.add(button.wrap().min_size(vec2(ui.available_width(), 36.0))).clicked();
                    if is_clicked || (is_confirmed && place == chosen) {
                        command = Some(Command::Choose(call_number));
                    }
                }
                if ui.add(Button::new("It is not a book").right_text(theme::aside("Delete"))).clicked() {
                    command = Some(Command::NoLabel);
                }
                ui.add(Label::new(theme::aside(KEYS)).wrap());
            });
        });
        if let Some(command) = command {
            session.send(command);
        }
    }
}

fn show_heading(ui: &mut Ui, session: &Session, spot: Spot, question: &str) -> Option<Command> {
    let turn = session.doubts().iter().position(|&other| other == spot);
    let heading = |ui: &mut Ui| {
        ui.heading(question);
        if let Some(turn) = turn {
            ui.weak(format!("Doubt {} of {}", turn + 1, session.doubts().len()));
        }
    };
    let close = |ui: &mut Ui| ui.add(Button::new("Later").right_text(theme::aside("Esc"))).clicked();
    let is_closed = with_buttons(ui, heading, close);
    if let Some(entry) = session.inventory().and_then(|inventory| inventory.entry_at(spot)) {
        ui.add(Label::new(RichText::new(theme::one_line(&entry.verdict())).weak()).truncate());
    }
    ui.add_space(4.0);
    is_closed.then_some(Command::Settle(None))
}

/// The labels, and under them those of the books on its left and its right.
fn show_labels(ui: &mut Ui, session: &Session, gallery: &mut Gallery, books: &[Spot]) {
    let (list, room) = (session.list(), ui.available_size() - vec2(8.0, 30.0));
    let (spot, shown) = (books[0], &books[..books.len().min(MOST_SHOWN)]);
    ui.horizontal_top(|ui| {
        let each = room * vec2(0.9 / shown.len() as f32, 0.7);
        for &book in shown {
            let Some(own) = gallery.get(ui.ctx(), list, book) else {
                ui.weak("No picture.");
                continue;
            };
            gallery::show(ui, &own.spine, each * vec2(0.15, 1.0), "Its spine");
            gallery::show(ui, &own.label, each * vec2(0.8, 1.0), "Its label");
        }
    });
    let Some(walk) = list.walks().number(spot.row).map(|walk| &list.walks().all[walk].books) else { return };
    let neighbours = [walk.range(..spot.position).next_back(), walk.range(spot.position..).nth(1)];
    ui.columns_const(|columns: &mut [Ui; 2]| {
        for ((ui, side), neighbour) in columns.iter_mut().zip(["Left", "Right"]).zip(neighbours) {
            let Some(code): Option<&Code> = neighbour.map(|(_, &[_, scan])| &list.scans()[scan].code) else {
                continue;
            };
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                let name = format!("{side}: {}", if code.is_unread() { "unread" } else { &code.text });
                ui.add(Label::new(theme::aside(&name)).truncate());
                if let Some(pictures) = code.spot.and_then(|spot| gallery.get(ui.ctx(), list, spot)) {
                    gallery::show(ui, &pictures.label, room * vec2(0.4, 0.25), &name);
                }
            });
        }
    });
}
