//! A camera's JPEG, decoded once into the planes that it stores: luma for the scanner, and chroma for the preview.

use image::GrayImage;
use mozjpeg::{ColorSpace, DctMethod, Decompress};

use super::FrameError;
use super::convert;
use crate::imaging::pyramid::halve;
use crate::panics::contain;

/// A block's side, in samples.
const BLOCK: usize = 8;

pub struct Planes {
    pub luma: GrayImage,
    /// None in a greyscale picture.
    chroma: Option<Chroma>,
}

struct Chroma {
    u: Vec<u8>,
    v: Vec<u8>,
    /// The length of their rows, which are of whole blocks.
    stride: usize,
    /// How many pixels share a sample: 1 or 2, across and down.
    shared: (usize, usize),
}

/// The luma alone, which is quicker. None if the picture is not grey or YCbCr.
pub fn luma(bytes: &[u8], size: (u32, u32)) -> Result<Option<Vec<u8>>, FrameError> {
    contain(|| open(bytes, size)?.grayscale().ok()?.read_scanlines().ok()).map_err(FrameError::Damaged)
}

fn open(bytes: &[u8], (width, height): (u32, u32)) -> Option<Decompress<&[u8]>> {
    let mut jpeg = Decompress::new_mem(bytes).ok()?;
    // It saves a fifth of the time, and its errors are less than a camera's noise.
    jpeg.dct_method(DctMethod::IntegerFast);
    let has_luma = matches!(jpeg.color_space(), ColorSpace::JCS_GRAYSCALE | ColorSpace::JCS_YCbCr);
    (has_luma && jpeg.size() == (width as usize, height as usize)).then_some(jpeg)
}

impl Planes {
    /// None if the picture is not grey or YCbCr with the sampling that cameras use.
    pub fn decode(bytes: &[u8], size: (u32, u32)) -> Result<Option<Self>, FrameError> {
        // The library reports damage by unwinding.
        contain(|| Self::decode_or_unwind(bytes, size)).map_err(FrameError::Damaged)
    }

    fn decode_or_unwind(bytes: &[u8], size: (u32, u32)) -> Option<Self> {
        let (width, height) = (size.0 as usize, size.1 as usize);
        let jpeg = open(bytes, size)?;
        let sampling: Vec<_> =
            jpeg.components().iter().map(|plane| (plane.h_samp_factor, plane.v_samp_factor)).collect();
        let shared = match (jpeg.color_space(), &sampling[..]) {
            (ColorSpace::JCS_GRAYSCALE, [(1, 1)]) => None,
            (ColorSpace::JCS_YCbCr, &[(across @ 1..=2, down @ 1..=2), (1, 1), (1, 1)]) => {
                Some((across as usize, down as usize))
            }
            _ => return None,
        };
        let stride = |across: usize| width.div_ceil(across).next_multiple_of(BLOCK);
        let plane = |(across, down): (usize, usize)| {
            Vec::with_capacity(stride(across) * height.next_multiple_of(2 * BLOCK) / down)
        };
        let mut luma = plane((1, 1));
        let [mut u, mut v] = [shared; 2].map(|shared| shared.map_or_else(Vec::new, plane));
        jpeg.raw().ok()?.read_raw_data(&mut [&mut luma, &mut u, &mut v]);
        if stride(1) > width {
            (1..height).for_each(|y| luma.copy_within(y * stride(1)..y * stride(1) + width, y * width));
        }
        luma.truncate(width * height);
        let chroma = shared.map(|shared| Chroma { u, v, stride: stride(shared.0), shared });
        Some(Self { luma: GrayImage::from_raw(size.0, size.1, luma)?, chroma })
    }

    /// In colour, at full size or at half. `pixel` takes RGBA.
    pub fn pixels<P>(&self, is_halved: bool, pixel: impl Fn([u8; 4]) -> P) -> Vec<P> {
        let (step, full_width) = (1 + usize::from(is_halved), self.luma.width() as usize);
        let (width, height) = (full_width / step, self.luma.height() as usize / step);
        let mut pixels = Vec::with_capacity(width * height);
        let (mut halved, mut u, mut v) = (vec![0; width], vec![128; width], vec![128; width]);
        for y in 0..height {
            let mut luma = &self.luma.as_raw()[y * step * full_width..][..step * full_width];
            if is_halved {
                halve(luma, full_width, full_width, &mut halved);
                luma = &halved;
            }
            if let Some(chroma) = &self.chroma {
                let row = y * step / chroma.shared.1 * chroma.stride;
                resample(&chroma.u[row..], chroma.shared.0, step, &mut u);
                resample(&chroma.v[row..], chroma.shared.0, step, &mut v);
            }
            convert::append_yuv_row(luma, &u, &v, &pixel, &mut pixels);
        }
        pixels
    }
}

/// Fills `out` with the chroma of every `step`th pixel, from a row in which `shared` pixels have one sample.
fn resample(row: &[u8], shared: usize, step: usize, out: &mut [u8]) {
    match (shared, step) {
        (2, 1) => {
            let (pairs, last) = out.as_chunks_mut::<2>();
            last.iter_mut().for_each(|sample| *sample = row[pairs.len()]);
            pairs.iter_mut().zip(row).for_each(|(pair, &sample)| *pair = [sample; 2]);
        }
        (1, 2) => {
            let pairs = row.as_chunks::<2>().0;
            out.iter_mut().zip(pairs).for_each(|(sample, &pair)| *sample = u16::from_le_bytes(pair) as u8);
        }
        _ => out.copy_from_slice(&row[..out.len()]),
    }
}
