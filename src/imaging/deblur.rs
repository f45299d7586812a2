//! Undoes the smear that a steady motion leaves during the exposure.

use std::f32::consts::PI;

use image::GrayImage;

use super::Point;
use super::pyramid::Plane;
use super::signal::{add_scaled, dot};

/// In pixels. A shorter smear looks like the strokes of sharp print, and does little harm.
const SHORTEST: f32 = 5.0;
/// In pixels. Nothing can be read through a longer one.
const LONGEST: f32 = 60.0;
/// From one length that is tried to the next.
const LENGTH_STEP: f32 = 1.03;
/// In lengths of the smear: the lags from which its spectrum is taken. More would resolve the rhythm of the books.
const WINDOW: f32 = 4.0;
/// How deep the zeros must be, and how much of a gradient must last for half the smear. Both are from generated shelves.
const SHALLOWEST: f32 = 0.18;
const LEAST_LASTING: f32 = 0.04;
/// The power of the noise, relative to that of the picture's gradients. `training/camera.py` spans it.
const DAMPING: f32 = 0.06;

/// The length of a picture's smear along `motion`, which is the farthest that it can have moved in one exposure.
///
/// A smear wipes out the waves that fit into it once, twice and so on. The first two zeros stand above the noise.
pub fn smear(grey: &GrayImage, motion: Point) -> Option<f32> {
    let longest = (1.15 * motion.length()).min(LONGEST);
    if longest < SHORTEST || (grey.width().min(grey.height()) as f32) < 2.0 * LONGEST {
        return None;
    }
    let correlations = autocorrelation(grey, motion.unit(), (WINDOW * longest) as usize);
    let lengths = std::iter::successors(Some(SHORTEST), |it| Some(it * LENGTH_STEP));
    let depths = lengths.take_while(|&it| it <= longest).map(|it| (it, depth_of_zeros(&correlations, it)));
    let smears = depths
        .filter(|&(length, depth)| depth > SHALLOWEST && lasting(&correlations, length) > LEAST_LASTING);
    smears.max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
}

/// Evenly spaced print has zeros too, but its edges are short. Noise cancels out of the first two lags.
fn lasting(correlations: &[f32], length: f32) -> f32 {
    let first_half = &correlations[2..length as usize / 2 + 2];
    first_half.iter().sum::<f32>() / first_half.len() as f32 / (correlations[0] + 2.0 * correlations[1])
}

/// How well the logarithm of the power spectrum follows a comb with the first two zeros of a smear.
fn depth_of_zeros(correlations: &[f32], length: f32) -> f32 {
    const SAMPLES: usize = 16;
    // In waves to the smear's length, from the middle between the two zeros.
    let places: [f32; SAMPLES] = std::array::from_fn(|it| (2 * it + 1) as f32 / SAMPLES as f32 - 1.0);
    let mut comb = places.map(|it| (2.0 * PI * it).cos() * (0.5 * PI * it).cos());
    // Any picture's spectrum has a level and a bend, which must not count.
    let squares = places.map(|it| it * it);
    let mean = squares.iter().sum::<f32>() / SAMPLES as f32;
    for trend in [[1.0; SAMPLES], squares.map(|it| it - mean)] {
        let share = dot(&comb, &trend) / dot(&trend, &trend);
        add_scaled(&mut comb, &trend, -share);
    }
    let lags = ((WINDOW * length) as usize).min(correlations.len());
    let power = |place: f32| {
        let term = |lag: usize| {
            let taper = (0.5 * PI * lag as f32 / lags as f32).cos().powi(2);
            taper * correlations[lag] * (2.0 * PI * (place + 1.5) * lag as f32 / length).cos()
        };
        (correlations[0] + 2.0 * (1..lags).map(term).sum::<f32>()).max(1e-4).ln()
    };
    dot(&comb, &places.map(power)) / (dot(&comb, &comb) * SAMPLES as f32 / 2.0).sqrt()
}

/// Of the gradient in one direction, by lag.
fn autocorrelation(grey: &GrayImage, way: Point, lags: usize) -> Vec<f32> {
    const LINES: usize = 64;
    let (width, height) = (grey.width() as usize, grey.height() as usize);
    let (plane, size) = (
        Plane { pixels: grey, width, height, stride: width, scale: 1.0 },
        Point::new(width as f32, height as f32),
    );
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
        let slopes: Vec<f32> = line.windows(2).map(|it| it[1] - it[0]).collect();
        for (lag, sum) in sums.iter_mut().enumerate().take(slopes.len()) {
            *sum += dot(&slopes[lag..], &slopes[..slopes.len() - lag]);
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
        let mut bands = || (0..200).flat_map(|band| vec![band; random.usize(1..24)]).collect::<Vec<u64>>();
        let (columns, rows) = (bands(), bands());
        let level = |x: i32, y: i32| {
            i32::from(
                fastrand::Rng::with_seed(columns[(x + 40) as usize] * 999 + rows[(y + 40) as usize])
                    .u8(50..200),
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
            let left = error(&restore(&smeared, way * length)) / error(&smeared);
            assert!(left < 0.7, "{left} for {steps}");
        }
    }

    #[test]
    fn a_sharp_picture_has_no_smear_however_fast_it_moves() {
        assert_eq!(smear(&moving((0, 0), 1), Point::new(30.0, 2.0)), None);
        assert_eq!(smear(&GrayImage::new(400, 300), Point::new(30.0, 0.0)), None);
        assert_eq!(smear(&GrayImage::new(3, 3000), Point::new(30.0, 0.0)), None);
    }
}
