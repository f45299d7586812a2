//! Undoes the smear that a steady motion leaves during the exposure.

use std::f32::consts::PI;

use image::GrayImage;

use super::Point;
use super::pyramid::Plane;
use super::signal::{add_scaled, dot};

/// In pixels. A shorter smear looks like the strokes of sharp print, and does little harm.
const SHORTEST: usize = 5;
/// In pixels. Nothing can be read through a longer one.
const LONGEST: usize = 60;
/// The correlation that an echo must reach. Noise alone gives a third of it.
const FAINTEST_ECHO: f32 = 0.015;
/// The power of the noise, relative to that of the picture's gradients. `training/camera.py` spans it.
const DAMPING: f32 = 0.06;

/// The length of a picture's smear along `motion`, which is the farthest that it can have moved in one exposure.
///
/// The second derivative of a smeared picture has each edge twice, with opposite signs, one smear apart. The strokes
/// of print have such an echo too, but they also have it across the motion.
pub fn smear(grey: &GrayImage, motion: Point) -> Option<f32> {
    let longest = ((1.15 * motion.length()) as usize + 1).min(LONGEST);
    if longest < SHORTEST || grey.width().min(grey.height()) < 2 * LONGEST as u32 {
        return None;
    }
    let [along, across] = [motion, motion.perpendicular()].map(|way| echoes(grey, way.unit(), longest + 2));
    let lag = (SHORTEST - 1..=longest).min_by(|&a, &b| along[a].total_cmp(&along[b]))?;
    let [before, echo, after] = [along[lag - 1], along[lag], along[lag + 1]];
    let is_echo = lag >= SHORTEST && echo < after && echo - across[lag].min(0.0) < -FAINTEST_ECHO;
    is_echo.then(|| lag as f32 + 0.5 * (before - after) / (before - 2.0 * echo + after).max(1e-6))
}

/// The autocorrelation of the second derivative in one direction, by lag.
fn echoes(grey: &GrayImage, way: Point, lags: usize) -> Vec<f32> {
    const LINES: usize = 64;
    let (width, height) = (grey.width() as usize, grey.height() as usize);
    let (plane, size) =
        (Plane { pixels: grey, width, height, scale: 1.0 }, Point::new(width as f32, height as f32));
    let extent = |way: Point| (size.x / way.x.abs()).min(size.y / way.y.abs());
    let (aside, mut sums) = (way.perpendicular(), vec![0.0; lags]);
    let mut line = vec![0.0; extent(way) as usize];
    for number in 0..LINES {
        let start = size * 0.5 - way * (extent(way) / 2.0)
            + aside * (extent(aside) * ((number as f32 + 0.5) / LINES as f32 - 0.5));
        line.fill(0.0);
        for row in 0..4 {
            plane.accumulate(start + aside * row as f32, way, 1.0, &mut line);
        }
        let bends: Vec<f32> = line.windows(4).map(|it| it[0] - it[1] - it[2] + it[3]).collect();
        for (lag, sum) in sums.iter_mut().enumerate() {
            *sum += dot(&bends[lag..], &bends[..bends.len() - lag]);
        }
    }
    sums.iter().map(|sum| sum / sums[0].max(1.0)).collect()
}

/// The picture without a smear of this length and direction, by a Wiener filter along it.
pub fn restore(grey: &GrayImage, smear: Point) -> GrayImage {
    let (width, height) = (grey.width() as usize, grey.height() as usize);
    // One tap for each column, or for each row if the smear is steep.
    let steps = smear.x.abs().max(smear.y.abs());
    let (taps, step) = (wiener(steps), smear * (1.0 / steps));
    let reach = taps.len() / 2;
    let pitch = width + 2 * reach;
    let mut padded = Vec::with_capacity(pitch * height);
    for row in grey.chunks_exact(width) {
        padded.extend(std::iter::repeat_n(f32::from(row[0]), reach));
        padded.extend(row.iter().map(|&level| f32::from(level)));
        padded.extend(std::iter::repeat_n(f32::from(row[width - 1]), reach));
    }
    let (mut restored, mut sums) = (grey.clone(), vec![0.0; width]);
    for (y, row) in restored.chunks_exact_mut(width).enumerate() {
        sums.fill(0.5);
        for (number, &tap) in taps.iter().enumerate() {
            let offset = step * (number as f32 - reach as f32);
            let source_row = ((y as f32 + offset.y).round() as usize).min(height - 1);
            let first = (reach as f32 + offset.x).round() as usize;
            add_scaled(&mut sums, &padded[source_row * pitch + first..][..width], tap);
        }
        row.iter_mut().zip(&sums).for_each(|(level, &sum)| *level = sum as u8);
    }
    restored
}

/// For pictures whose gradients are white noise. `training/camera.py` has the same filter.
fn wiener(length: f32) -> Vec<f32> {
    const FREQUENCIES: usize = 256;
    let gain = |number: usize| {
        let angle = (number as f32 + 0.5) * PI / FREQUENCIES as f32;
        let kept = (angle * length / 2.0).sin() / (angle * length / 2.0);
        (angle, kept / (kept * kept + DAMPING * (2.0 - 2.0 * angle.cos())))
    };
    let (gains, reach): (Vec<_>, _) = ((0..FREQUENCIES).map(gain).collect(), (3.0 * length).ceil() as i32);
    let tap = |place: i32| {
        let taper = (place as f32 * PI / (2 * reach + 2) as f32).cos();
        taper * gains.iter().map(|(angle, gain)| gain * (place as f32 * angle).cos()).sum::<f32>()
    };
    let taps: Vec<f32> = (-reach..=reach).map(tap).collect();
    let total: f32 = taps.iter().sum();
    taps.iter().map(|tap| tap / total).collect()
}

#[cfg(test)]
mod tests {
    use image::Luma;

    use super::*;

    /// Blocks of random greys and sizes, as the mean of a moving picture over `steps` places.
    fn moving(step: (i32, i32), steps: i32) -> GrayImage {
        let mut random = fastrand::Rng::with_seed(2);
        let mut bands = || (0..200).flat_map(|band| vec![band; random.usize(2..16)]).collect::<Vec<u64>>();
        let (columns, rows) = (bands(), bands());
        let level = |x: i32, y: i32| {
            i32::from(
                fastrand::Rng::with_seed(columns[x as usize + 40] * 999 + rows[y as usize + 40]).u8(50..200),
            )
        };
        GrayImage::from_fn(400, 300, |x, y| {
            let places =
                (-(steps / 2)..=steps / 2).map(|it| level(x as i32 + it * step.0, y as i32 + it * step.1));
            Luma([(places.sum::<i32>() / steps) as u8])
        })
    }

    #[test]
    fn a_smear_is_measured_and_undone_in_any_direction() {
        let sharp = moving((0, 0), 1);
        let error = |picture: &GrayImage| -> f32 {
            picture.iter().zip(sharp.iter()).map(|(&a, &b)| f32::from(a.abs_diff(b)).powi(2)).sum()
        };
        for (step, steps) in [((1, 0), 7), ((-1, 0), 15), ((0, 1), 11)] {
            let (smeared, way) = (moving(step, steps), Point::new(step.0 as f32, step.1 as f32));
            let length = smear(&smeared, way * 30.0).unwrap();
            assert!((length - steps as f32).abs() < 0.6, "{length} for {steps}");
            assert!(error(&restore(&smeared, way * length)) < 0.5 * error(&smeared));
        }
    }

    #[test]
    fn a_sharp_picture_has_no_smear_however_fast_it_moves() {
        assert_eq!(smear(&moving((0, 0), 1), Point::new(30.0, 2.0)), None);
        assert_eq!(smear(&GrayImage::new(400, 300), Point::new(30.0, 0.0)), None);
        assert_eq!(smear(&GrayImage::new(3, 3000), Point::new(30.0, 0.0)), None);
    }
}
