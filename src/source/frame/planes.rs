//! A picture as cameras and videos store it: luma for the scanner, and two planes of chroma for the preview.

use image::GrayImage;

use super::PixelFormat;
use super::convert::{self, Matrix};
use crate::imaging::colour::{Channel, Colour};
use crate::imaging::pyramid::halve;

/// The chroma of grey.
const NEUTRAL: u8 = 128;

pub struct Planes {
    pub luma: GrayImage,
    /// None in a greyscale picture.
    pub chroma: Option<Chroma>,
    pub matrix: Matrix,
}

pub struct Chroma {
    pub u: Vec<u8>,
    pub v: Vec<u8>,
    /// The length of their rows, with any padding.
    pub stride: usize,
    /// How many pixels share a sample: 1 or 2, across and down.
    pub shared: [usize; 2],
}

impl Planes {
    pub fn grey(luma: GrayImage) -> Self {
        Self { luma, chroma: None, matrix: Matrix::FULL }
    }

    /// From a camera's whole frame in one of the YUV formats, whose width is even.
    pub fn from_yuv(format: PixelFormat, size: (u32, u32), bytes: &[u8]) -> Self {
        let (luma, rest) = bytes.split_at(size.0 as usize * size.1 as usize);
        let packed = |luma_at, u_at| {
            let [u, v] = [u_at, u_at + 2].map(|at| convert::one_of_four(bytes, at));
            (convert::one_of_two(bytes, luma_at), u, v, 1)
        };
        let (luma, u, v, down) = match format {
            PixelFormat::Yuyv => packed(0, 1),
            PixelFormat::Uyvy => packed(1, 0),
            PixelFormat::Nv12 => {
                (luma.to_vec(), convert::one_of_two(rest, 0), convert::one_of_two(rest, 1), 2)
            }
            _ => (luma.to_vec(), rest[..rest.len() / 2].to_vec(), rest[rest.len() / 2..].to_vec(), 2),
        };
        let chroma = Chroma { u, v, stride: size.0 as usize / 2, shared: [2, down] };
        Self { luma: convert::image(size, luma), chroma: Some(chroma), matrix: Matrix::VIDEO }
    }

    /// In colour, at full size or at half. `pixel` takes RGBA.
    pub fn pixels<P>(&self, is_halved: bool, pixel: impl Fn([u8; 4]) -> P) -> Vec<P> {
        let (step, full_width) = (1 + usize::from(is_halved), self.luma.width() as usize);
        let (width, height) = (full_width / step, self.luma.height() as usize / step);
        let mut pixels = Vec::with_capacity(width * height);
        let [mut halved, mut u, mut v] = [0, NEUTRAL, NEUTRAL].map(|level| vec![level; width]);
        for y in 0..height {
            let mut luma = &self.luma.as_raw()[y * step * full_width..][..step * full_width];
            if is_halved {
                halve(luma, full_width, full_width, &mut halved);
                luma = &halved;
            }
            let chroma = match &self.chroma {
                Some(chroma) => chroma.rows(y * step, step, [&mut u, &mut v]),
                None => [&u[..], &v[..]],
            };
            convert::append_yuv_row(self.matrix, luma, chroma, &pixel, &mut pixels);
        }
        pixels
    }
}

impl Chroma {
    /// U and V for every `step`th pixel of a row. They are put in the two scratch rows, unless they are stored so.
    fn rows<'a>(&'a self, y: usize, step: usize, [u, v]: [&'a mut [u8]; 2]) -> [&'a [u8]; 2] {
        [(&self.u, u), (&self.v, v)].map(|(plane, scratch)| {
            let row = &plane[y / self.shared[1] * self.stride..];
            match (self.shared[0], step) {
                (2, 1) => convert::double(row, scratch),
                (1, 2) => {
                    let samples = row.as_chunks::<2>().0.iter().map(|&pair| u16::from_le_bytes(pair) as u8);
                    scratch.iter_mut().zip(samples).for_each(|(out, sample)| *out = sample);
                }
                _ => return &row[..scratch.len()],
            }
            &*scratch
        })
    }
}

impl Colour for Planes {
    fn sample(&self, channel: Channel, from: [usize; 2], step: [usize; 2], out: &mut [u8]) {
        let Some(Chroma { u, v, stride, shared }) = &self.chroma else { return out.fill(0) };
        let (width, [across, down]) = (self.luma.width() as usize, shared.map(usize::ilog2));
        for (i, out) in out.iter_mut().enumerate() {
            let (x, y) = (from[0] + i * step[0], from[1] + i * step[1]);
            let (luma, at) = (self.luma.as_raw()[x + y * width], (x >> across) + (y >> down) * stride);
            *out = match channel {
                Channel::Red => self.matrix.rgba(luma, NEUTRAL, v[at])[0],
                Channel::Blue => self.matrix.rgba(luma, u[at], NEUTRAL)[2],
            };
        }
    }

    fn channel(&self, channel: Channel) -> GrayImage {
        let tones = match channel {
            Channel::Red => self.pixels(false, |[red, ..]| red),
            Channel::Blue => self.pixels(false, |[.., blue, _]| blue),
        };
        convert::image(self.luma.dimensions(), tones)
    }
}
