//! The list's walks, the latest first.

use eframe::egui::Ui;

use super::rows::{self, ListRow};
use crate::lists::store::local_time;
use crate::lists::text::counted;
use crate::session::{Command, Session};
use crate::ui::widgets::theme::Tone;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let (list, mut command) = (session.list(), None);
    let walks = &list.walks().all;
    if walks.is_empty() {
        return rows::empty(ui, "Each pass along a row of spines appears here.");
    }
    rows::scroll(ui, "walks", walks.len(), |ui, row| {
        let walk = &walks[walks.len() - 1 - row];
        let codes = walk.books.values().map(|&[_, scan]| &list.scans()[scan].code);
        let mut read = codes.filter(|code| code.is_label() && !code.is_unread()).map(|code| &*code.text);
        let first = read.next().unwrap_or("Unread labels");
        let text = read.next_back().map_or(first.into(), |last| format!("{first} to {last}"));
        let detail = format!(
            "{} · {}",
            counted(walk.books.len(), "book"),
            local_time(&list.scans()[walk.first_scan].scanned_at)
        );
        let selected = session.shown().is_some_and(|spot| spot.row == walk.row);
        let margins = [0.0, if selected { 80.0 } else { 0.0 }];
        let response =
            ListRow { text: &text, is_code: false, detail: &detail, tone: Tone::Muted, selected, margins }
                .show(ui);
        if response.clicked() {
            command = Some(Command::ShowWalk(list.scans()[walk.first_scan].code.spot.filter(|_| !selected)));
        }
        if selected && rows::button_in(ui, response.rect, "Remove") {
            command = Some(Command::RemoveWalk(walk.row));
        }
    });
    if let Some(command) = command {
        session.send(command);
    }
}
