//! Pixel formats to grey and to RGBA, as plain loops that the compiler can vectorise.

use image::{GrayImage, ImageBuffer, Pixel};
use multiversion::multiversion;

/// From YUV to RGB by ITU-R BT.601, scaled by 64 so that the sums fit 16-bit lanes.
#[derive(Clone, Copy)]
pub struct Matrix {
    black: i16,
    luma: i16,
    red_v: i16,
    green_u: i16,
    green_v: i16,
    blue_u: i16,
}

impl Matrix {
    /// Black is 16 and white 235, as cameras send it.
    pub const VIDEO: Self = Self { black: 16, luma: 75, red_v: 102, green_u: -25, green_v: -52, blue_u: 129 };
    /// Black is 0 and white 255, as in JPEG.
    pub const FULL: Self = Self { black: 0, luma: 64, red_v: 90, green_u: -22, green_v: -46, blue_u: 113 };

    #[inline(always)]
    pub fn rgba(self, y: u8, u: u8, v: u8) -> [u8; 4] {
        let (u, v) = (i16::from(u) - 128, i16::from(v) - 128);
        let luma = (i16::from(y) - self.black) * self.luma + 32;
        let channel = |chroma: i16| (luma.saturating_add(chroma) >> 6).clamp(0, 255) as u16;
        // Put together by shifts, the bytes of many pixels are shuffled only once.
        let red_green = channel(self.red_v * v) | channel(self.green_u * u + self.green_v * v) << 8;
        let blue_alpha = channel(self.blue_u * u) | 0xff00;
        (u32::from(red_green) | u32::from(blue_alpha) << 16).to_le_bytes()
    }
}

/// Wraps bytes that the caller has sized for this picture.
pub fn image<P: Pixel<Subpixel = u8>>(
    (width, height): (u32, u32),
    bytes: Vec<u8>,
) -> ImageBuffer<P, Vec<u8>> {
    ImageBuffer::from_raw(width, height, bytes).expect("the caller sized the buffer")
}

/// BT.601 weights, as in JPEG and YUV, so that one scene is the same grey from every source.
#[inline(always)]
pub fn luma([red, green, blue]: [u8; 3]) -> u8 {
    ((77 * u16::from(red) + 150 * u16::from(green) + 29 * u16::from(blue) + 128) >> 8) as u8
}

/// Stretches planes from the range of [`Matrix::VIDEO`] to that of [`Matrix::FULL`].
#[multiversion(targets("x86_64+avx2"))]
pub fn to_full_range(luma: &mut GrayImage, chroma: &mut [u8]) {
    for level in luma.iter_mut() {
        *level = ((u16::from(level.saturating_sub(16).min(219)) * 298 + 128) >> 8) as u8;
    }
    for level in chroma {
        *level = ((((i16::from(*level) - 128).clamp(-112, 112) * 291 + 128) >> 8) + 128) as u8;
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub fn rgb_to_grey(rgb: &[u8]) -> Vec<u8> {
    rgb.as_chunks().0.iter().map(|&pixel| luma(pixel)).collect()
}

/// The byte at one place of every two.
#[multiversion(targets("x86_64+avx2"))]
pub fn one_of_two(bytes: &[u8], place: u32) -> Vec<u8> {
    bytes.as_chunks().0.iter().map(|&pair| (u16::from_le_bytes(pair) >> (8 * place)) as u8).collect()
}

#[multiversion(targets("x86_64+avx2"))]
pub fn one_of_four(bytes: &[u8], place: u32) -> Vec<u8> {
    bytes.as_chunks().0.iter().map(|&four| (u32::from_le_bytes(four) >> (8 * place)) as u8).collect()
}

/// Fills `out` with each byte twice.
#[multiversion(targets("x86_64+avx2"))]
pub fn double(bytes: &[u8], out: &mut [u8]) {
    let (pairs, last) = out.as_chunks_mut();
    last.iter_mut().for_each(|out| *out = bytes[pairs.len()]);
    pairs.iter_mut().zip(bytes).for_each(|(pair, &byte)| *pair = (u16::from(byte) * 0x0101).to_le_bytes());
}

#[multiversion(targets("x86_64+avx2"))]
pub fn rgb_to_pixels<P, F: Fn([u8; 4]) -> P>(rgb: &[u8], pixel: F) -> Vec<P> {
    rgb.as_chunks().0.iter().map(|&[red, green, blue]| pixel([red, green, blue, 255])).collect()
}

/// Appends one row, with a U and a V for each pixel. `pixel` takes RGBA.
#[multiversion(targets("x86_64+avx2"))]
pub fn append_yuv_row<P, F: Fn([u8; 4]) -> P>(
    matrix: Matrix,
    luma: &[u8],
    chroma: [&[u8]; 2],
    pixel: &F,
    pixels: &mut Vec<P>,
) {
    let samples = luma.iter().zip(chroma[0]).zip(chroma[1]);
    pixels.extend(samples.map(|((&luma, &u), &v)| pixel(matrix.rgba(luma, u, v))));
}
