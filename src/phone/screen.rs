//! Keeps the phone's screen in step with the session.

use std::time::{Duration, Instant};

use super::marks;
use crate::desktop::Signal;
use crate::live::{Overlay, Stats};
use crate::printed::PrintedIsbn;
use crate::session::{Outcome, Session};
use crate::source::phone::Link;
use crate::source::phone::view::{Choice, Readout};

/// Long enough to read two lines.
const WARNING_TIME: Duration = Duration::from_secs(5);

/// Dropping it closes the link, also if no server ever started on it.
pub struct Screen {
    pub link: Link,
    /// With the time until which it is shown.
    warning: Option<(String, Instant)>,
    /// A scan from before this phone may be the demo's.
    has_scanned: bool,
}

impl Screen {
    pub fn new(link: Link) -> Self {
        Self { link, warning: None, has_scanned: false }
    }

    pub fn take(&mut self, outcome: &Outcome, session: &Session) {
        match outcome {
            Outcome::Signal(signal) => {
                self.has_scanned = true;
                self.show_scans(session);
                self.link.show(|view| match signal {
                    Signal::New => view.signals.new += 1,
                    Signal::Repeat => view.signals.repeat += 1,
                    Signal::Problem => view.signals.problem += 1,
                    Signal::Wanted => view.signals.wanted += 1,
                });
            }
            Outcome::Advice(text) | Outcome::Warning(text) | Outcome::Failure(text) => {
                self.warning = Some((text.clone(), Instant::now() + WARNING_TIME));
            }
            Outcome::Stored(..) | Outcome::Cover(..) => {}
        }
    }

    pub fn show_scans(&self, session: &Session) {
        let readout = session.last_scan().filter(|_| self.has_scanned).map(|last| Readout {
            value: marks::line(&last.value),
            detail: marks::line(&last.detail),
            is_problem: last.is_problem,
        });
        self.link.show(|view| {
            view.last_scan = readout;
            view.count = session.list().scans().len();
        });
    }

    /// This lets the server answer the frame, so show that frame's scans first.
    pub fn show_marks(&self, overlay: &Overlay, stats: &Stats, session: &Session) {
        let shelf = session.marks(&overlay.spines);
        let warning = self.warning.clone().filter(|it| Instant::now() < it.1).map(|it| it.0);
        let hint = overlay.advice().filter(|_| shelf.spines.is_empty());
        let setback = overlay.spines.setback.as_ref().map(ToString::to_string);
        let all = [marks::of_shelf(&shelf), marks::of_overlay(overlay, session)].concat();
        self.link.show(|view| {
            view.marks = all;
            view.pointer = marks::pointer(&shelf);
            view.frame = stats.awaited_frame;
            view.notice = setback.or(warning).or(hint).as_deref().map(marks::line);
            view.question = overlay.question();
            view.choices = overlay.choices.iter().map(choice).collect();
        });
    }

    pub fn show_paused(&self) {
        self.link.show(|view| {
            view.marks.clear();
            view.pointer = None;
            view.notice = Some("Paused on the computer. Nothing is being scanned.".into());
        });
    }
}

fn choice(it: &PrintedIsbn) -> Choice {
    Choice { isbn: it.barcode.text.clone(), as_printed: it.as_printed().to_owned(), note: it.note.clone() }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.link.close();
    }
}
