//! Spares a camera's frames their decoding and their preview, while the worker is at rest and the scene stays the same.

use super::Latest;
use crate::imaging::thumbnail::Thumbnail;
use crate::source::Frame;

/// After so many repeats, a new frame is passed on all the same, for changes too small to notice.
const MOST_REPEATS: u32 = 15;

#[derive(Default)]
pub struct Stillness {
    /// From the worker, after each new frame: whether it needs no more of this scene.
    pub rests: Latest<bool>,
    is_allowed: bool,
    scene: Option<Scene>,
}

struct Scene {
    thumbnail: Thumbnail,
    /// The last one that was passed on.
    frame: Frame,
    repeats: u32,
}

impl Stillness {
    /// The frame itself, or a repeat of an earlier one that looks the same.
    pub fn filter(&mut self, frame: Frame) -> Frame {
        self.is_allowed = self.rests.take().unwrap_or(self.is_allowed);
        match &mut self.scene {
            _ if !self.is_allowed => self.scene = None,
            None => {
                self.scene =
                    frame.thumbnail().map(|thumbnail| Scene { thumbnail, frame: frame.clone(), repeats: 0 })
            }
            Some(scene) if scene.repeats == MOST_REPEATS => {
                scene.frame = frame.clone();
                scene.repeats = 0;
            }
            Some(scene) if frame.thumbnail().is_some_and(|now| !now.differs_from(&scene.thumbnail)) => {
                scene.repeats += 1;
                return scene.frame.repeated_as(&frame);
            }
            Some(_) => {
                self.is_allowed = false;
                self.scene = None;
            }
        }
        frame
    }
}
