//! The colour that goes with a grey picture, however it is stored.

use image::{GrayImage, RgbImage};

/// Grey is mostly green, so only these two can show what it hides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Red = 0,
    Blue = 2,
}

pub trait Colour {
    /// Fills `out` with a channel's tones at `from`, `from + step`, …, which must lie in the picture.
    fn sample(&self, channel: Channel, from: [usize; 2], step: [usize; 2], out: &mut [u8]);

    fn channel(&self, channel: Channel) -> GrayImage;
}

impl Colour for RgbImage {
    fn sample(&self, channel: Channel, from: [usize; 2], step: [usize; 2], out: &mut [u8]) {
        let index = |[x, y]: [usize; 2]| 3 * (x + y * self.width() as usize);
        let tones = self.as_raw()[index(from) + channel as usize..].iter().step_by(index(step));
        out.iter_mut().zip(tones).for_each(|(out, &tone)| *out = tone);
    }

    fn channel(&self, channel: Channel) -> GrayImage {
        let tones = self.as_chunks::<3>().0.iter().map(|pixel| pixel[channel as usize]).collect();
        GrayImage::from_raw(self.width(), self.height(), tones).expect("one tone for each pixel")
    }
}
