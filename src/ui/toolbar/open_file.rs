//! Files that the user picks or drops.

use std::collections::VecDeque;
use std::path::PathBuf;

use eframe::egui::Context;

use crate::live::Feed;
use crate::source::{VIDEO_EXTENSIONS, folder, picture};
use crate::ui::preview::notices::Notices;
use crate::ui::widgets::dialog::Dialog;

#[derive(Default)]
pub struct OpenFile {
    dialog: Dialog,
    /// Photos of shelves that were dropped together, and are read one after the other.
    pub waiting: VecDeque<PathBuf>,
}

impl OpenFile {
    pub fn ask(&mut self, context: &Context) {
        let endings = [picture::EXTENSIONS, VIDEO_EXTENSIONS].concat();
        self.dialog.open(context, "Open a picture or video", "Pictures and videos", &endings);
    }

    /// The file that has just been picked or dropped, or whose turn has come.
    pub fn take(&mut self, context: &Context, notices: &mut Notices, feed: &Feed) -> Option<PathBuf> {
        let mut dropped: Vec<_> = context
            .input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !dropped.is_empty() && feed.scan_settings().spines.is_some() {
            // A desktop hands them over in any order, and a camera numbers them in the order of the walk.
            dropped.sort();
            let photos =
                |path: &PathBuf| folder::list(path).ok().map(|it| it.pictures).filter(|it| !it.is_empty());
            self.waiting = dropped.drain(..).flat_map(|path| photos(&path).unwrap_or(vec![path])).collect();
            dropped.extend(self.waiting.pop_front());
        } else if dropped.len() > 1 {
            notices.warn("Only the first file was opened. `barlens scan` reads many at once.");
        }
        let picked = self.dialog.take().and_then(|answer| {
            answer.inspect_err(|none| notices.warn(format!("{none} Or drop the file on the window."))).ok()
        });
        dropped.into_iter().next().or(picked).or_else(|| {
            let next = self.waiting.pop_front_if(|_| feed.state().ended)?;
            feed.state().fault.iter().for_each(|fault| notices.warn(fault.to_string()));
            Some(next)
        })
    }
}
