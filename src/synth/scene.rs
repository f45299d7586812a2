//! What is in front of the camera, in linear light. Lengths are in pixels.

use std::ops::Range;

use fastrand::Rng;
use image::{GrayImage, Rgb, RgbImage};

use super::{Camera, Colour, Font, Label, Light, Pose, light, mix, overlap};

const BACKGROUND: Colour = [176, 170, 160];
/// Of red, green and blue in the brightness of linear light.
const LUMINANCE: Light = [0.2126, 0.7152, 0.0722];

/// A picture being built, back to front.
#[derive(Clone)]
#[must_use]
pub struct Scene {
    width: usize,
    height: usize,
    pixels: Vec<Light>,
    rng: Rng,
}

impl Scene {
    /// A plain surface. The seed settles clutter, wrinkles and the camera's noise.
    pub fn new(width: u32, height: u32, seed: u64) -> Self {
        let (width, height) = (width as usize, height as usize);
        Self { width, height, pixels: vec![light(BACKGROUND); width * height], rng: Rng::with_seed(seed) }
    }

    /// The same scene with other noise.
    pub fn next_frame(mut self) -> Self {
        self.rng = self.rng.fork();
        self
    }

    /// Paints everything in one colour.
    pub fn fill(mut self, colour: Colour) -> Self {
        self.pixels.fill(light(colour));
        self
    }

    /// Calls `paint(pixel, x, y)` with the centre of each pixel that a rectangle touches.
    pub(super) fn paint(
        mut self,
        xs: Range<f32>,
        ys: Range<f32>,
        mut paint: impl FnMut(&mut Light, f32, f32),
    ) -> Self {
        for y in clip(&ys, self.height) {
            for x in clip(&xs, self.width) {
                paint(&mut self.pixels[y * self.width + x], x as f32 + 0.5, y as f32 + 0.5);
            }
        }
        self
    }

    pub fn rectangle(self, xs: Range<f32>, ys: Range<f32>, colour: Colour) -> Self {
        let colour = light(colour);
        self.paint(xs.clone(), ys.clone(), |pixel, x, y| {
            *pixel =
                mix(*pixel, colour, overlap(x, 1.0, xs.start, xs.end) * overlap(y, 1.0, ys.start, ys.end));
        })
    }

    pub fn disc(self, [cx, cy]: [f32; 2], radius: f32, colour: Colour) -> Self {
        let colour = light(colour);
        self.paint(cx - radius..cx + radius, cy - radius..cy + radius, |pixel, x, y| {
            *pixel = mix(*pixel, colour, (radius - (x - cx).hypot(y - cy)).clamp(0.0, 1.0));
        })
    }

    /// A line of text, `size` high, from its top left corner.
    pub fn text(self, text: &str, font: Font, corner: [f32; 2], size: f32, colour: Colour) -> Self {
        self.letter((text, font, size), corner, colour, |x, y| (x, y))
    }

    /// A line that runs down, as on a spine, from its top right corner.
    pub fn turned_text(
        self,
        text: &str,
        font: Font,
        [right, top]: [f32; 2],
        size: f32,
        colour: Colour,
    ) -> Self {
        self.letter((text, font, size), [top, 0.0], colour, |along, down| (right as i32 - down, along))
    }

    fn letter(
        mut self,
        (text, font, size): (&str, Font, f32),
        corner: [f32; 2],
        colour: Colour,
        place: impl Fn(i32, i32) -> (i32, i32),
    ) -> Self {
        let colour = light(colour);
        font.draw(text, corner, size, |x, y, coverage| {
            let (x, y) = place(x, y);
            if (x as usize) < self.width && (y as usize) < self.height {
                let pixel = &mut self.pixels[y as usize * self.width + x as usize];
                // Thin strokes of dark ink look faint if mixed in linear light as they are.
                *pixel = mix(*pixel, colour, coverage.sqrt());
            }
        });
        self
    }

    /// So many random rectangles, discs and paragraphs of print.
    pub fn clutter(self, count: usize) -> Self {
        (0..count).fold(self, |mut scene, i| {
            let mut rng = scene.rng.fork();
            let (width, height) = (scene.width as f32, scene.height as f32);
            let [x, y] = [width, height].map(|length| length * (1.1 * rng.f32() - 0.1));
            let [wide, high] = [width, height].map(|length| length * (0.02 + 0.3 * rng.f32()));
            let colour = [(); 3].map(|()| rng.u8(20..235));
            match i % 4 {
                0 => scene.rectangle(x..x + wide, y..y + high, colour),
                1 => scene.disc([x, y], high / 2.0, colour),
                _ => scene.paragraph([x, y], wide, &mut rng),
            }
        })
    }

    fn paragraph(self, [x, y]: [f32; 2], width: f32, rng: &mut Rng) -> Self {
        /// Rich in upright strokes, which are the most like bars.
        const LETTERS: &[u8] = b"eeettaaooiiinnllhdmru11IHM    ";
        let (size, font) = (9.0 + 22.0 * rng.f32(), if rng.bool() { Font::Mono } else { Font::Sans });
        (0..rng.usize(1..7)).fold(self, |scene, row| {
            let letters = (0..(3.0 * width / size) as usize).map(|_| LETTERS[rng.usize(..LETTERS.len())]);
            let line: String = letters.map(char::from).collect();
            scene.text(&line, font, [x, y + 1.2 * size * row as f32], size, [25; 3])
        })
    }

    /// Sticks a label on.
    pub fn place(mut self, label: &Label, pose: Pose) -> Self {
        let warp = pose.warp(label.size(), &mut self.rng);
        let print = label.print(pose.module);
        let [least, most] = warp.bounds(label.overhang());
        let (xs, ys) = (clip(&(least[0]..most[0]), self.width), clip(&(least[1]..most[1]), self.height));
        let locate_row = |y: usize| -> Vec<_> {
            (xs.start..=xs.end).map(|x| warp.locate(x as f32 + 0.5, y as f32 + 0.5)).collect()
        };
        let mut row = locate_row(ys.start);
        for y in ys {
            let below = locate_row(y + 1);
            for (i, x) in xs.clone().enumerate() {
                // A pixel covers as much paper as lies between it and its neighbours.
                let (point, lit) = row[i];
                let step = |to: [f32; 2], axis: usize| (to[axis] - point[axis]).powi(2);
                let size = [0, 1].map(|axis| (step(row[i + 1].0, axis) + step(below[i].0, axis)).sqrt());
                if let Some((colour, share)) = print.sample(point, size) {
                    let pixel = &mut self.pixels[y * self.width + x];
                    *pixel = mix(*pixel, colour.map(|value| value * lit), share);
                }
            }
            row = below;
        }
        self
    }

    /// A lamp's reflection, with Gaussian `radii` across and down. From a `strength` of 1 its middle is white.
    pub fn glare(self, [cx, cy]: [f32; 2], [rx, ry]: [f32; 2], strength: f32) -> Self {
        /// In radii: beyond this the reflection is lost in the noise.
        const REACH: f32 = 4.0;
        self.paint(cx - REACH * rx..cx + REACH * rx, cy - REACH * ry..cy + REACH * ry, |pixel, x, y| {
            let glare = strength * (-(((x - cx) / rx).powi(2) + ((y - cy) / ry).powi(2)) / 2.0).exp();
            *pixel = pixel.map(|value| value + glare);
        })
    }

    /// The stripes that a camera sees on a screen: `period` pixels apart at this angle, dimming by the share `depth`.
    pub fn moire(self, period: f32, angle: f32, depth: f32) -> Self {
        let (sin, cos) = angle.to_radians().sin_cos();
        self.paint(0.0..f32::MAX, 0.0..f32::MAX, |pixel, x, y| {
            let lit = 1.0 - depth * (std::f32::consts::PI * (x * cos + y * sin) / period).sin().powi(2);
            *pixel = pixel.map(|value| value * lit);
        })
    }

    /// A shadow that begins at `from`, and from `to` onwards takes away the share `depth` of the light.
    pub fn shadow(self, from: [f32; 2], to: [f32; 2], depth: f32) -> Self {
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        self.paint(0.0..f32::MAX, 0.0..f32::MAX, |pixel, x, y| {
            let along = (((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            let lit = 1.0 - depth * along * along * (3.0 - 2.0 * along);
            *pixel = pixel.map(|value| value * lit);
        })
    }

    /// The picture that a camera takes, in grey.
    pub fn grey(&self, camera: &Camera) -> GrayImage {
        let luminance = |[r, g, b]: &Light| r * LUMINANCE[0] + g * LUMINANCE[1] + b * LUMINANCE[2];
        camera.compress(camera.expose(
            self.pixels.iter().map(luminance).collect(),
            self.width,
            &mut self.rng.clone(),
        ))
    }

    /// The picture that a camera takes, in colour.
    pub fn colour(&self, camera: &Camera) -> RgbImage {
        let mut rng = self.rng.clone();
        let channels = [0, 1, 2]
            .map(|i| camera.expose(self.pixels.iter().map(|pixel| pixel[i]).collect(), self.width, &mut rng));
        let pixel = |x, y| Rgb(channels.each_ref().map(|channel| channel[(x, y)].0[0]));
        camera.compress(RgbImage::from_fn(self.width as u32, self.height as u32, pixel))
    }
}

/// The pixels, of `length` in all, that a range touches.
fn clip(range: &Range<f32>, length: usize) -> Range<usize> {
    (range.start as usize).min(length)..(range.end.ceil() as usize).min(length)
}
