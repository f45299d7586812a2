//! Pixel formats to grey and to RGBA, as plain loops that the compiler can vectorise.

use image::{GrayImage, ImageBuffer, Pixel};
use multiversion::multiversion;

/// Which values black and white have in YUV.
#[derive(Clone, Copy, Debug)]
pub enum Range {
    /// 16 and 235, as cameras send it.
    Video,
    /// 0 and 255.
    Full,
}

/// ITU-R BT.601, scaled by 64 so that the sums fit 16-bit lanes.
#[derive(Clone, Copy)]
struct Matrix {
    black: i16,
    luma: i16,
    red_v: i16,
    green_u: i16,
    green_v: i16,
    blue_u: i16,
}

impl Matrix {
    const fn of(range: Range) -> Self {
        match range {
            Range::Video => Self { black: 16, luma: 75, red_v: 102, green_u: -25, green_v: -52, blue_u: 129 },
            Range::Full => Self { black: 0, luma: 64, red_v: 90, green_u: -22, green_v: -46, blue_u: 113 },
        }
    }

    #[inline(always)]
    fn rgba(self, y: u8, u: u8, v: u8) -> [u8; 4] {
        let (u, v) = (i16::from(u) - 128, i16::from(v) - 128);
        let luma = (i16::from(y) - self.black) * self.luma + 32;
        let channel = |chroma: i16| (luma.saturating_add(chroma) >> 6).clamp(0, 255) as u8;
        [channel(self.red_v * v), channel(self.green_u * u + self.green_v * v), channel(self.blue_u * u), 255]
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

/// Stretches planes from [`Range::Video`] to [`Range::Full`].
#[multiversion(targets("x86_64+avx2"))]
pub fn to_full_range(luma: &mut GrayImage, chroma: &mut [u8]) {
    for level in luma.iter_mut() {
        *level = ((u16::from(level.saturating_sub(16).min(219)) * 298 + 128) >> 8) as u8;
    }
    for level in chroma {
        *level = ((((i16::from(*level) - 128).clamp(-112, 112) * 291 + 128) >> 8) + 128) as u8;
    }
}

/// A U plane and then a V plane, as pairs of U and V.
pub fn interleave_halves(planes: &[u8]) -> Vec<u8> {
    let (u, v) = planes.split_at(planes.len() / 2);
    u.iter().zip(v).map(|(&u, &v)| [u, v]).collect::<Vec<_>>().into_flattened()
}

#[inline(always)]
fn map_pixels<const IN: usize, const OUT: usize>(
    bytes: &[u8],
    map: impl Fn([u8; IN]) -> [u8; OUT],
) -> Vec<u8> {
    let pixels = bytes.as_chunks::<IN>().0;
    let mut mapped = vec![0; pixels.len() * OUT];
    for (to, from) in mapped.as_chunks_mut::<OUT>().0.iter_mut().zip(pixels) {
        *to = map(*from);
    }
    mapped
}

#[multiversion(targets("x86_64+avx2"))]
pub fn rgb_to_grey(rgb: &[u8]) -> Vec<u8> {
    map_pixels(rgb, |pixel| [luma(pixel)])
}

#[multiversion(targets("x86_64+avx2"))]
pub fn yuyv_to_grey(yuyv: &[u8]) -> Vec<u8> {
    map_pixels(yuyv, |pair| [u16::from_le_bytes(pair) as u8])
}

#[multiversion(targets("x86_64+avx2"))]
pub fn grey_to_rgba(grey: &[u8]) -> Vec<u8> {
    map_pixels(grey, |[level]| (u32::from(level) * 0x0001_0101 + 0xff00_0000).to_le_bytes())
}

#[multiversion(targets("x86_64+avx2"))]
pub fn rgb_to_rgba(rgb: &[u8]) -> Vec<u8> {
    map_pixels(rgb, |[red, green, blue]| [red, green, blue, 255])
}

#[multiversion(targets("x86_64+avx2"))]
pub fn yuyv_to_rgba(yuyv: &[u8]) -> Vec<u8> {
    const MATRIX: Matrix = Matrix::of(Range::Video);
    let pairs = yuyv.as_chunks::<4>().0;
    let mut rgba = vec![[[0; 4]; 2]; pairs.len()];
    for (to, &[left, u, right, v]) in rgba.iter_mut().zip(pairs) {
        *to = [MATRIX.rgba(left, u, v), MATRIX.rgba(right, u, v)];
    }
    rgba.into_flattened().into_flattened()
}

/// Appends one row of full-range samples, with a U and a V for each pixel. `pixel` takes RGBA.
#[multiversion(targets("x86_64+avx2"))]
pub fn append_yuv_row<P, F: Fn([u8; 4]) -> P>(
    luma: &[u8],
    u: &[u8],
    v: &[u8],
    pixel: &F,
    pixels: &mut Vec<P>,
) {
    const MATRIX: Matrix = Matrix::of(Range::Full);
    pixels.extend(luma.iter().zip(u).zip(v).map(|((&luma, &u), &v)| pixel(MATRIX.rgba(luma, u, v))));
}

#[multiversion(targets("x86_64+avx2"))]
pub fn nv12_to_rgba(luma: &GrayImage, chroma: &[u8], range: Range) -> Vec<u8> {
    let (matrix, width) = (Matrix::of(range), luma.width() as usize);
    let chroma = chroma.as_chunks::<2>().0;
    let mut rgba = vec![[0; 4]; luma.len()];
    for (row, (to, from)) in rgba.chunks_exact_mut(width).zip(luma.chunks_exact(width)).enumerate() {
        let chroma = &chroma[row / 2 * width.div_ceil(2)..][..width.div_ceil(2)];
        let pairs = to.as_chunks_mut::<2>().0.iter_mut().zip(from.as_chunks::<2>().0);
        for ((to, &[left, right]), &[u, v]) in pairs.zip(chroma) {
            *to = [matrix.rgba(left, u, v), matrix.rgba(right, u, v)];
        }
        // An odd width leaves one pixel over.
        let [u, v] = chroma[chroma.len() - 1];
        to[width - 1] = matrix.rgba(from[width - 1], u, v);
    }
    rgba.into_flattened()
}
