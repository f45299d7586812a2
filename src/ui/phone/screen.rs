//! Keeps the phone's screen in step with the window or the terminal.

use std::time::{Duration, Instant};

use super::marks;
use crate::barcode::Barcode;
use crate::desktop::Signal;
use crate::live::{Overlay, Stats};
use crate::printed::PrintedIsbn;
use crate::record::marks::ShelfMarks;
use crate::source::phone::Link;
use crate::source::phone::view::{Choice, Readout};
use crate::ui::preview::overlay::Caption;
use crate::ui::preview::readout::LastScan;

/// Long enough to read two lines.
const WARNING_TIME: Duration = Duration::from_secs(5);

/// Dropping it closes the link, also if no server ever started on it.
pub struct PhoneScreen {
    link: Link,
    /// With the time until which it is shown.
    warning: Option<(String, Instant)>,
}

impl PhoneScreen {
    pub fn new(link: Link) -> Self {
        Self { link, warning: None }
    }

    pub fn link(&self) -> &Link {
        &self.link
    }

    /// This lets the server answer the frame, so show that frame's scans first.
    pub fn show_marks(
        &self,
        overlay: &Overlay,
        shelf: &ShelfMarks,
        stats: &Stats,
        caption: &dyn Fn(&Barcode) -> Caption,
    ) {
        let warning = self.warning.as_ref().filter(|warning| Instant::now() < warning.1);
        let hint = overlay.advice().filter(|_| shelf.spines.is_empty());
        let setback = overlay.spines.setback.as_ref().map(ToString::to_string);
        let all = [marks::of_shelf(shelf), marks::of_overlay(overlay, caption)].concat();
        self.link.show(|view| {
            (view.marks, view.pointer, view.frame) = (all, marks::pointer(shelf), stats.awaited_frame);
            view.notice = setback
                .as_deref()
                .or(warning.map(|warning| &*warning.0))
                .or(hint.as_deref())
                .map(marks::line);
            view.question = overlay.question();
            view.choices = overlay.choices.iter().map(choice).collect();
        });
    }

    pub fn show_paused(&self) {
        let notice = Some("Paused on the computer. Nothing is being scanned.".into());
        self.link.show(|view| (view.marks, view.pointer, view.notice) = (Vec::new(), None, notice));
    }

    pub fn show_scans(&self, last: Option<LastScan>, count: usize) {
        let readout = last.map(|last| Readout {
            value: marks::line(&last.value),
            detail: marks::line(&last.detail),
            is_problem: last.is_problem,
        });
        self.link.show(|view| (view.last_scan, view.count) = (readout, count));
    }

    pub fn signal(&self, signal: Signal) {
        self.link.show(|view| match signal {
            Signal::New => view.signals.new += 1,
            Signal::Repeat => view.signals.repeat += 1,
            Signal::Problem => view.signals.problem += 1,
            Signal::Wanted => view.signals.wanted += 1,
        });
    }

    /// Shows a message for a few seconds, from the next frame on.
    pub fn warn(&mut self, text: &str) {
        self.warning = Some((text.to_owned(), Instant::now() + WARNING_TIME));
    }
}

fn choice(it: &PrintedIsbn) -> Choice {
    Choice { isbn: it.barcode.text.clone(), as_printed: it.as_printed().to_owned(), note: it.note.clone() }
}

impl Drop for PhoneScreen {
    fn drop(&mut self) {
        self.link.close();
    }
}
