//! Spares a camera's frames their decoding and their preview, while the worker is at rest and the scene stays the same.

use super::Latest;
use crate::imaging::thumbnail::Thumbnail;
use crate::source::Frame;

/// After so many repeats, a new frame is passed on all the same, for changes too small to notice.
const MOST_REPEATS: u32 = 15;

#[derive(Default)]
pub struct Stillness {
    /// From the worker: whether it needs no more of this scene.
    pub rests: Latest<bool>,
    /// The last new frame that was passed on, and how often it has been repeated.
    last: Option<Frame>,
    repeats: u32,
    /// While the worker rests: how the scene looked when it began to.
    scene: Option<Thumbnail>,
}

impl Stillness {
    /// The frame itself, or a repeat of an earlier one that looks the same.
    pub fn filter(&mut self, frame: Frame) -> Frame {
        match self.rests.take() {
            Some(true) if self.scene.is_none() => self.scene = self.last.as_ref().and_then(Frame::thumbnail),
            Some(false) => self.scene = None,
            _ => {}
        }
        if let (Some(scene), Some(last)) = (&self.scene, &self.last)
            && self.repeats < MOST_REPEATS
        {
            if frame.thumbnail().is_some_and(|now| !now.differs_from(scene)) {
                self.repeats += 1;
                return last.repeated_as(&frame);
            }
            self.scene = None;
        }
        self.repeats = 0;
        self.last.insert(frame).clone()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use image::codecs::jpeg::JpegEncoder;

    use super::*;
    use crate::source::PixelFormat;
    use crate::synth::{Camera, Scene};

    /// A camera's JPEG of a desk, with a dark speck of this size on it.
    fn frame(index: u64, speck: f32) -> Frame {
        let scene = Scene::new(320, 240, index).rectangle(100.0..100.0 + speck, 80.0..80.0 + speck, [90; 3]);
        let mut bytes = Vec::new();
        JpegEncoder::new_with_quality(&mut bytes, 80).encode_image(&scene.colour(&Camera::webcam())).unwrap();
        Frame::from_camera(index, Duration::from_secs(index), PixelFormat::Mjpeg, (320, 240), &bytes).unwrap()
    }

    #[test]
    fn frames_are_repeated_only_while_the_worker_rests_and_nothing_moves() {
        let mut stillness = Stillness::default();
        assert!((0..2).all(|index| !stillness.filter(frame(index, 0.0)).is_repeat));
        stillness.rests.put(true);
        let passed: Vec<_> = (2..20).map(|index| stillness.filter(frame(index, 0.0))).collect();
        assert!(passed.iter().map(|frame| frame.index).eq(2..20));
        let new: Vec<_> = passed.iter().filter(|frame| !frame.is_repeat).map(|frame| frame.index).collect();
        assert_eq!(new, [17]);
        // A change is passed on at once, and so are the frames after it.
        assert!((20..23).all(|index| !stillness.filter(frame(index, 16.0)).is_repeat));
    }
}
