//! The locator in the domain of the discrete cosine transform (DCT).
//!
//! The mean of all 8×8 blocks' coefficients gives the picture's main frequencies and direction. The blocks that are
//! strong in those are smoothed, thresholded and closed into regions.

use std::f32::consts::PI;

use image::{GrayImage, Luma};
use imageproc::contrast::{ThresholdType, otsu_level, threshold};
use imageproc::distance_transform::Norm;
use imageproc::filter::gaussian_blur_f32;
use imageproc::morphology::close;

use super::outlines;
use crate::barcode::Trace;
use crate::imaging::Quad;
use crate::imaging::signal::{dot, range};

const SIDE: usize = 8;
/// In blocks: a wide bar or space is a block with no frequency at all.
const SMOOTHING: f32 = 1.5;
const CLOSING_RADIUS: u8 = 2;

/// Magnitudes, row by row: the frequency across the picture rises along a row.
type Spectrum = [f32; SIDE * SIDE];

pub fn locate(image: &GrayImage, trace: &mut Trace) -> Vec<Quad> {
    let (columns, rows) = (image.width() / SIDE as u32, image.height() / SIDE as u32);
    if columns == 0 || rows == 0 {
        return Vec::new();
    }
    let spectra = trace.timed("DCT", |_| spectra(image));
    let mean: Spectrum =
        std::array::from_fn(|at| spectra.iter().map(|it| it[at]).sum::<f32>() / spectra.len() as f32);
    let weights = weights(&mean);
    let strength = trace.timed("weigh", |_| {
        picture(columns, &spectra.iter().map(|it| dot(it, &weights)).collect::<Vec<_>>())
    });
    let smooth = trace.timed("smooth", |_| gaussian_blur_f32(&strength, SMOOTHING));
    let strong = threshold(&smooth, otsu_level(&smooth), ThresholdType::Binary);
    let closed = trace.timed("closing", |_| close(&strong, Norm::LInf, CLOSING_RADIUS));
    let found = outlines(&closed, SIDE as f32);
    trace.stage("mean block", None, || picture(SIDE as u32, &mean));
    trace.stage("main frequencies", None, || picture(SIDE as u32, &weights));
    for (name, picture) in
        [("block strength", strength), ("smoothed", smooth), ("Otsu threshold", strong), ("closed", closed)]
    {
        trace.stage(name, Some(SIDE as f32), || picture);
    }
    found
}

/// Of each whole block, without its mean tone.
fn spectra(image: &GrayImage) -> Vec<Spectrum> {
    let cosine = |frequency: usize, at: usize| {
        let scale = (if frequency == 0 { 1.0 } else { 2.0 } / SIDE as f32).sqrt();
        scale * (PI * frequency as f32 * (at as f32 + 0.5) / SIDE as f32).cos()
    };
    let basis: [[f32; SIDE]; SIDE] =
        std::array::from_fn(|frequency| std::array::from_fn(|at| cosine(frequency, at)));
    let width = image.width() as usize;
    let block = |band: &[u8], left: usize| {
        let rows: [[f32; SIDE]; SIDE] =
            std::array::from_fn(|y| std::array::from_fn(|x| band[y * width + left + x].into()));
        let across = basis.map(|wave| rows.map(|row| dot(&row, &wave)));
        std::array::from_fn(|at| if at == 0 { 0.0 } else { dot(&across[at % SIDE], &basis[at / SIDE]).abs() })
    };
    let bands = image.chunks_exact(SIDE * width);
    bands.flat_map(|band| (0..width / SIDE).map(move |column| block(band, column * SIDE))).collect()
}

/// In each ring of frequencies, the strongest coefficient counts for a block, and the others count against it. Print,
/// which has all directions, then comes to nothing.
fn weights(mean: &Spectrum) -> Spectrum {
    let ring_of = |at: usize| (at % SIDE).max(at / SIDE);
    std::array::from_fn(|at| {
        let ring = (0..mean.len()).filter(|&other| ring_of(other) == ring_of(at));
        let others = ring.clone().count() - 1;
        match ring.max_by(|&a, &b| mean[a].total_cmp(&mean[b])) {
            _ if others == 0 => 0.0,
            strongest if strongest == Some(at) => 1.0,
            _ => -2.0 / others as f32,
        }
    })
}

/// The largest value is white, and any below zero is black.
fn picture(width: u32, values: &[f32]) -> GrayImage {
    let largest = range(values).1.max(1.0);
    GrayImage::from_fn(width, values.len() as u32 / width, |x, y| {
        Luma([(255.0 * values[(y * width + x) as usize] / largest) as u8])
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::imaging::Point;
    use crate::imaging::geometry::centre;
    use crate::symbology::Symbology;
    use crate::synth::{Camera, Font, Label, Pose, Scene};

    #[test]
    fn a_cosine_has_one_coefficient() {
        let wave = |x: u32| 128.0 + 100.0 * (PI * 3.0 * (x as f32 + 0.5) / 8.0).cos();
        let [spectrum] = spectra(&GrayImage::from_fn(8, 8, |x, _| Luma([wave(x).round() as u8])))[..] else {
            panic!()
        };
        // The amplitude, times 8 over the square root of 2.
        assert!((spectrum[3] - 565.7).abs() < 4.0 && spectrum.iter().sum::<f32>() < 580.0, "{spectrum:?}");
    }

    #[test]
    fn a_code_beside_print_is_found_at_any_angle() {
        let label = Label::new(Symbology::Ean13, "9780306406157").unwrap().height(60.0);
        for angle in [0.0, 45.0, 90.0, 160.0] {
            let page = (0..4).fold(Scene::new(640, 480, 1).fill([240; 3]), |page, row| {
                page.text(
                    "Some words on a cover",
                    Font::Sans,
                    [10.0, 10.0 + 24.0 * row as f32],
                    20.0,
                    [20; 3],
                )
            });
            let picture =
                page.place(&label, Pose::at(420.0, 300.0).module(2.5).angle(angle)).grey(&Camera::webcam());
            let found = locate(&picture, &mut Trace::off());
            assert!((centre(&found[0]) - Point::new(420.0, 300.0)).length() < 40.0, "{angle}: {found:?}");
        }
    }
}
