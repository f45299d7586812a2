//! The questions that come before a change: editing a book, moving books, and emptying a list.

use eframe::egui::{Button, Id, Modal, Response, RichText, ScrollArea, Ui};

use crate::lists::text::{counted, fold};
use crate::lists::{Details, Item, OpenList};
use crate::session::{Command, Session};
use crate::ui::side_panel::rows;
use crate::ui::widgets::{is_entered, theme};

/// In points.
const WIDTH: f32 = 420.0;
const LISTS_HEIGHT: f32 = 200.0;
const FIELDS: [(&str, &str); 4] = [
    ("Title", "The title"),
    ("Author", "The author. Put ; between several"),
    ("Note", "A note"),
    ("ISBN or code", "The ISBN, if the book has one"),
];

/// Items are named by their identities, since the camera goes on while a form is open.
enum Subject {
    /// What the `FIELDS` hold, and what they held at first.
    Edit {
        item: String,
        texts: [String; 4],
        before: [String; 4],
    },
    Move {
        items: Vec<String>,
        name: String,
        lists: Vec<String>,
    },
    Empty,
}

pub struct Form {
    subject: Subject,
    needs_focus: bool,
    refusal: Option<String>,
}

impl Form {
    fn new(subject: Subject) -> Self {
        Self { subject, needs_focus: true, refusal: None }
    }

    pub fn edit(item: &Item) -> Self {
        let value = if item.code.is_title() { "" } else { &item.code.text };
        let texts = [&item.title, &item.author, &item.code.details.note, value].map(str::to_owned);
        Self::new(Subject::Edit { item: item.identity.clone(), before: texts.clone(), texts })
    }

    pub fn moving(list: &OpenList, items: &[usize]) -> Self {
        let items = items.iter().map(|&item| list.items()[item].identity.clone()).collect();
        let names = list.store().lists().unwrap_or_default().into_iter().map(|other| other.name);
        Self::new(Subject::Move {
            items,
            name: String::new(),
            lists: names.filter(|it| it != list.name()).collect(),
        })
    }

    pub fn empty() -> Self {
        Self::new(Subject::Empty)
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let modal = Modal::new(Id::unique("form")).show(ui, |ui| {
            ui.set_width(WIDTH);
            self.show_content(ui, session.list())
        });
        let [is_confirmed, is_cancelled] = modal.inner;
        // A click beside the form must not throw away what was typed.
        if is_cancelled || (!modal.backdrop_response.clicked() && modal.should_close()) {
            return false;
        }
        if is_confirmed {
            let Err(refusal) = self.command(session.list()).and_then(|it| session.try_send(it)) else {
                return false;
            };
            self.refusal = Some(refusal.to_string());
            self.needs_focus = true;
        }
        true
    }

    /// Returns whether it was confirmed, and whether it was cancelled.
    fn show_content(&mut self, ui: &mut Ui, list: &OpenList) -> [bool; 2] {
        let (mut fields, mut is_chosen) = (Vec::<Response>::new(), false);
        let verb = match &mut self.subject {
            Subject::Edit { texts, .. } => {
                ui.heading("Edit the book");
                for ((name, hint), text) in FIELDS.into_iter().zip(texts) {
                    let label = ui.label(theme::aside(name));
                    fields.push(ui.add(rows::field(text, hint)).labelled_by(label.id));
                }
                "Save"
            }
            Subject::Move { items, name, lists } => {
                ui.heading(format!("Move {} to another list", counted(items.len(), "book")));
                fields.push(ui.add(rows::field(name, "The list's name. A new name makes a new list")));
                is_chosen = show_lists(ui, lists, name);
                "Move"
            }
            Subject::Empty => {
                ui.heading(format!("Remove all {}?", counted(list.scans().len(), "scan")));
                ui.label(format!(
                    "{} will be empty. You can undo this until you close barlens.",
                    list.name()
                ));
                "Remove all"
            }
        };
        if let Some(refusal) = &self.refusal {
            ui.label(RichText::new(theme::one_line(refusal)).small().color(ui.visuals().warn_fg_color));
        }
        ui.add_space(6.0);
        let [confirm, cancel] = ui.horizontal(|ui| [verb, "Cancel"].map(|name| ui.button(name))).inner;
        let is_confirmed = is_chosen || confirm.clicked() || fields.iter().any(is_entered);
        if !ui.is_sizing_pass() && std::mem::take(&mut self.needs_focus) {
            fields.first().unwrap_or(&cancel).request_focus();
        }
        [is_confirmed, cancel.clicked()]
    }

    fn command(&self, list: &OpenList) -> anyhow::Result<Command> {
        let find = |identity: &String| list.items().find(identity);
        Ok(match &self.subject {
            Subject::Edit { item, texts, before } => {
                let item =
                    find(item).ok_or_else(|| anyhow::anyhow!("Another program has removed this book."))?;
                let code = &list.items()[item].code;
                // What was looked up, and is left as it is, does not count as typed.
                let typed = |field: usize, earlier| {
                    if texts[field] == before[field] { earlier } else { &texts[field] }
                };
                let title = if code.is_title() { &texts[0] } else { typed(0, &code.details.title) };
                let mut details = Details::new(title, typed(1, &code.details.author), &texts[2]);
                let mut value = if texts[3] == before[3] { &texts[3] } else { texts[3].trim() }.to_owned();
                if value.is_empty() {
                    details = Details::new(&texts[0], &texts[1], &texts[2]);
                    value.clone_from(&details.title);
                }
                anyhow::ensure!(!value.is_empty(), "A book needs a title or an ISBN.");
                Command::Edit { item, value, details }
            }
            Subject::Move { items, name, .. } => {
                Command::Move { items: items.iter().filter_map(find).collect(), list: name.clone() }
            }
            Subject::Empty => Command::RemoveAll,
        })
    }
}

/// Those whose names have what has been typed. Returns whether one was chosen.
fn show_lists(ui: &mut Ui, lists: &[String], name: &mut String) -> bool {
    let (typed, mut is_chosen) = (fold(name.trim()), false);
    ScrollArea::vertical().max_height(LISTS_HEIGHT).show(ui, |ui| {
        for list in lists.iter().filter(|list| fold(list).contains(&typed)) {
            if ui.add(Button::selectable(false, list).truncate()).clicked() {
                name.clone_from(list);
                is_chosen = true;
            }
        }
    });
    is_chosen
}
