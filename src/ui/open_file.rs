//! Files that the user picks or drops.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::Context;

use super::background::Background;
use super::notices::Notices;
use crate::source::picture;

/// The dialog gives the same answer when it cannot open as when it is cancelled, but nobody cancels this fast.
const TOO_FAST_TO_CANCEL: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct OpenFile {
    dialog: Background<(Option<PathBuf>, Duration)>,
}

impl OpenFile {
    pub fn ask(&mut self, context: &Context) {
        if self.dialog.is_busy() {
            return;
        }
        let start = Instant::now();
        // macOS wants the dialog made on this thread. Only the waiting moves to another.
        let answer = rfd::AsyncFileDialog::new()
            .set_title("Open a picture or video")
            .add_filter("Pictures", picture::EXTENSIONS)
            .add_filter("All files", &["*"])
            .pick_file();
        let wait = move || (pollster::block_on(answer).map(|file| file.path().to_owned()), start.elapsed());
        self.dialog.start(context, wait);
    }

    /// The file that has just been picked or dropped.
    pub fn take(&mut self, context: &Context, notices: &mut Notices) -> Option<PathBuf> {
        let dropped: Vec<_> = context
            .input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if dropped.len() > 1 {
            notices.warn("Only the first file was opened. `barlens scan` reads many at once.");
        }
        let (picked, waited) = self.dialog.take().unzip();
        if picked == Some(None) && waited < Some(TOO_FAST_TO_CANCEL) {
            notices.warn("This desktop has no file dialog. Drop the file on the window, or install zenity.");
        }
        dropped.into_iter().next().or(picked.flatten())
    }
}
