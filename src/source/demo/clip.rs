//! The demo as a source of frames.

use std::time::Duration;

use super::{Demo, Part};
use crate::source::{Frame, Source, SourceError};

pub struct DemoClip {
    demo: Demo,
    indices: std::iter::Enumerate<std::vec::IntoIter<usize>>,
}

impl DemoClip {
    pub fn new(part: Part) -> Self {
        let demo = Demo::new();
        Self { indices: demo.indices(part).into_iter().enumerate(), demo }
    }
}

impl Source for DemoClip {
    fn name(&self) -> String {
        "Demo".into()
    }

    fn next_frame(&mut self) -> Result<Option<Frame>, SourceError> {
        Ok(self.indices.next().map(|(count, index)| {
            let timestamp = Duration::from_secs_f64(count as f64 / f64::from(Demo::RATE));
            Frame::from_rgb(count as u64, timestamp, self.demo.frame(index))
        }))
    }
}
