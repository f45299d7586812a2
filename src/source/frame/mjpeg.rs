//! A camera's JPEG, decoded into the planes that it stores.

use image::ImageFormat;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::{JpegDecoder, PlaneInfo};

use super::convert::{self, Matrix};
use super::planes::{Chroma, Planes};
use super::{FrameError, Pixels};

/// `size` has been checked against the limits, and the decoder must find the same.
pub fn decode(bytes: &[u8], size: (u32, u32)) -> Result<Pixels, FrameError> {
    let (width, height) = (size.0 as usize, size.1 as usize);
    let options =
        DecoderOptions::default().set_strict_mode(false).set_max_width(width).set_max_height(height);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    if decoder.dimensions() != Some((width, height)) {
        return Err(damaged("its headers disagree"));
    }
    let colour_space = decoder.input_colorspace();
    let mut raw = decoder.raw_output();
    // Or it would refuse a stray marker after the last block.
    raw.set_input_complete();
    let layout = raw.layout().ok_or(FrameError::NotJpeg)?;
    let (count, shared) = match (colour_space, sharing(&layout)) {
        (Some(ColorSpace::Luma), _) => (1, None),
        (Some(ColorSpace::YCbCr), Some(shared)) => (3, Some(shared)),
        // No camera sends such a picture.
        _ => {
            let picture = image::load_from_memory_with_format(bytes, ImageFormat::Jpeg).map_err(damaged)?;
            return Ok(Pixels::from_rgb(picture.into_rgb8()));
        }
    };
    let [mut luma, mut u, mut v] = [0, 1, 2].map(|plane| vec![0; layout[plane].byte_size]);
    raw.decode_into_planes(&mut [&mut luma[..], &mut u[..], &mut v[..]][..count]).map_err(damaged)?;
    let stride = layout[0].stride;
    if stride > width {
        (1..height).for_each(|y| luma.copy_within(y * stride..y * stride + width, y * width));
    }
    luma.truncate(width * height);
    let chroma = shared.map(|shared| Chroma { u, v, stride: layout[1].stride, shared });
    Ok(Pixels::Planes(Planes { luma: convert::image(size, luma), chroma, matrix: Matrix::FULL }))
}

/// How many pixels share a U and a V, if that is 1 or 2 across and down.
fn sharing(layout: &[PlaneInfo; 4]) -> Option<[usize; 2]> {
    let [luma, u, v, _] =
        layout.map(|plane| [plane.horizontal_sampling_factor, plane.vertical_sampling_factor]);
    let along = |axis: usize| [1, 2].into_iter().find(|shared| shared * u[axis] == luma[axis]);
    (u == v).then_some([along(0)?, along(1)?])
}

fn damaged(error: impl ToString) -> FrameError {
    FrameError::Damaged(error.to_string())
}
