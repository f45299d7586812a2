//! A stage's pixels as textures and as numbers.

use eframe::egui::{Color32, ColorImage, Context, TextureHandle, TextureOptions};
use image::{DynamicImage, GenericImageView};

/// A reduced pixel is the mean of at most this many samples each way. That keeps bars from turning
/// into moiré, at a cost that does not grow with the picture.
const SAMPLES: u32 = 3;

/// A rectangle of a picture, reduced by a whole factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub corner: [u32; 2],
    /// In reduced pixels.
    pub size: [u32; 2],
    pub step: u32,
}

impl Excerpt {
    /// From `corner` up to `end`, or a little further to fill the last reduced pixel.
    pub fn new(corner: [u32; 2], end: [u32; 2], step: u32) -> Self {
        let size = [0, 1].map(|axis| end[axis].saturating_sub(corner[axis]).div_ceil(step).max(1));
        Self { corner, size, step }
    }

    pub fn upload(self, context: &Context, picture: &DynamicImage, options: TextureOptions) -> TextureHandle {
        context.load_texture("stage", self.of(picture), options)
    }

    fn of(self, picture: &DynamicImage) -> ColorImage {
        let (width, height) = picture.dimensions();
        if width.min(height) == 0 {
            return ColorImage::filled([1, 1], Color32::TRANSPARENT);
        }
        let at = |x: u32, y: u32| y as usize * width as usize + x as usize;
        match picture {
            DynamicImage::ImageLuma8(grey) => {
                self.sample((width, height), |x, y| [grey.as_raw()[at(x, y)]; 3])
            }
            DynamicImage::ImageRgb8(colour) => {
                self.sample((width, height), |x, y| colour.as_chunks().0[at(x, y)])
            }
            other => self.of(&other.to_rgb8().into()),
        }
    }

    fn sample(self, (width, height): (u32, u32), pixel: impl Fn(u32, u32) -> [u8; 3]) -> ColorImage {
        let count = self.step.min(SAMPLES);
        let places = |axis: usize, limit: u32| -> Vec<u32> {
            let place = |sample| self.corner[axis] + sample * self.step / count;
            (0..self.size[axis] * count).map(|sample| place(sample).min(limit - 1)).collect()
        };
        let (columns, rows) = (places(0, width), places(1, height));
        let mut pixels = Vec::with_capacity((self.size[0] * self.size[1]) as usize);
        for ys in rows.chunks(count as usize) {
            pixels.extend(columns.chunks(count as usize).map(|xs| {
                let mut sum = [0; 3];
                for &y in ys {
                    for &x in xs {
                        let value = pixel(x, y);
                        sum = [0, 1, 2].map(|channel| sum[channel] + u32::from(value[channel]));
                    }
                }
                let [red, green, blue] = sum.map(|sum| (sum / (count * count)) as u8);
                Color32::from_rgb(red, green, blue)
            }));
        }
        ColorImage::new(self.size.map(|side| side as usize), pixels)
    }
}

/// A pixel's grey level, or its red, green and blue.
pub fn value(picture: &DynamicImage, x: u32, y: u32) -> Option<String> {
    let [red, green, blue, _] = picture.in_bounds(x, y).then(|| picture.get_pixel(x, y).0)?;
    Some(if picture.color().has_color() { format!("RGB {red} {green} {blue}") } else { red.to_string() })
}

#[cfg(test)]
mod tests {
    use image::GrayImage;

    use super::*;

    #[test]
    fn an_excerpt_is_exact_at_full_size_and_a_mean_when_reduced() {
        let picture = GrayImage::from_raw(4, 2, vec![0, 10, 20, 30, 40, 50, 60, 70]).unwrap().into();
        let levels =
            |excerpt: Excerpt| excerpt.of(&picture).pixels.iter().map(Color32::r).collect::<Vec<_>>();
        assert_eq!(levels(Excerpt::new([1, 1], [3, 2], 1)), [50, 60]);
        assert_eq!(levels(Excerpt::new([0, 0], [4, 2], 2)), [25, 45]);
    }
}
