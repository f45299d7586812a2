//! A picture that is drawn once and then moved about.

use image::{Rgb, RgbImage, Rgba, RgbaImage, imageops};

/// In pixels: how far the shadow reaches past the edge.
const SHADOW_REACH: f32 = 22.0;
/// The share of the light that the shadow takes at the edge.
const SHADOW_DEPTH: f32 = 0.4;

/// Colours premultiplied by their opacity.
pub struct Sprite(RgbaImage);

impl Sprite {
    /// A card with this face, turned `angle` degrees clockwise, with a shadow and an edge that is
    /// `softness` pixels wide.
    pub fn card(face: &RgbImage, angle: f32, softness: f32) -> Self {
        let (sin, cos) = angle.to_radians().sin_cos();
        let (right, bottom) = ((face.width() - 1) as f32, (face.height() - 1) as f32);
        let extent = |a: f32, b: f32| (a * cos.abs() + b * sin.abs() + 2.0 * SHADOW_REACH).round();
        let (width, height) = (extent(right, bottom), extent(bottom, right));
        Self(RgbaImage::from_fn(width as u32, height as u32, |x, y| {
            let (x, y) = (x as f32 - width / 2.0, y as f32 - height / 2.0);
            let (u, v) = (x * cos + y * sin, y * cos - x * sin);
            let beyond = [u.abs() - right / 2.0, v.abs() - bottom / 2.0];
            let outside = if beyond[0].min(beyond[1]) > 0.0 {
                beyond[0].hypot(beyond[1])
            } else {
                beyond[0].max(beyond[1])
            };
            let opacity = (0.5 - outside / softness).clamp(0.0, 1.0);
            let shadow = SHADOW_DEPTH * (1.0 - outside / SHADOW_REACH).clamp(0.0, 1.0).powi(2);
            let (u, v) = ((u + right / 2.0).clamp(0.0, right), (v + bottom / 2.0).clamp(0.0, bottom));
            let colour = (opacity > 0.0).then(|| imageops::interpolate_bilinear(face, u, v)).flatten();
            let [r, g, b] = colour.unwrap_or(Rgb([0; 3])).0.map(|value| (f32::from(value) * opacity) as u8);
            Rgba([r, g, b, (255.0 * (opacity + shadow * (1.0 - opacity))) as u8])
        }))
    }

    /// The width without the shadow.
    pub fn width(&self) -> f32 {
        self.0.width() as f32 - 2.0 * SHADOW_REACH
    }

    /// The height without the shadow.
    pub fn height(&self) -> f32 {
        self.0.height() as f32 - 2.0 * SHADOW_REACH
    }

    /// Draws it with its middle at the pixel nearest to a point.
    pub fn draw(&self, frame: &mut RgbImage, [x, y]: [f32; 2]) {
        let (width, frame_width) = (self.0.width() as usize, frame.width() as usize);
        let [(skip_x, left), (skip_y, top)] =
            [(x, self.0.width()), (y, self.0.height())].map(|(middle, length)| {
                let start = (middle - length as f32 / 2.0).round();
                ((-start) as usize, start as usize)
            });
        let rows = self.0.as_chunks::<4>().0.chunks_exact(width).skip(skip_y);
        for (row, target) in rows.zip(frame.as_chunks_mut::<3>().0.chunks_exact_mut(frame_width).skip(top)) {
            let pixels = row[skip_x.min(width)..].iter().zip(&mut target[left.min(frame_width)..]);
            for (&[r, g, b, opacity], pixel) in pixels {
                let under = |value: u8| (u16::from(value) * u16::from(255 - opacity) / 255) as u8;
                *pixel = match opacity {
                    0 => continue,
                    255 => [r, g, b],
                    _ => [
                        r.saturating_add(under(pixel[0])),
                        g.saturating_add(under(pixel[1])),
                        b.saturating_add(under(pixel[2])),
                    ],
                };
            }
        }
    }
}
