//! Arithmetic on rows of samples, written so that the compiler vectorises it.

use multiversion::multiversion;
use wide::{f32x4, f32x8};

use super::lanes::Lanes;

const LANES: usize = 8;

/// The sum of products over the shorter of the two.
#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<LANES>(), b[..length].as_chunks::<LANES>());
    // Two sums, so that an addition need not wait for the one before.
    let (mut even, mut odd) = (f32x8::ZERO, f32x8::ZERO);
    let ((a_pairs, a_last), (b_pairs, b_last)) = (a.as_chunks::<2>(), b.as_chunks::<2>());
    for (a, b) in a_pairs.iter().zip(b_pairs) {
        even += f32x8::from(a[0]) * f32x8::from(b[0]);
        odd += f32x8::from(a[1]) * f32x8::from(b[1]);
    }
    if let ([a], [b]) = (a_last, b_last) {
        even += f32x8::from(*a) * f32x8::from(*b);
    }
    a_rest.iter().zip(b_rest).fold(total((even + odd).to_array()), |sum, (a, b)| sum + a * b)
}

/// The dot products of `row`, which is of whole vectors, with the four rows of its length in `others`.
#[inline(always)]
pub fn dot_four(row: &[f32], others: &[f32]) -> [f32; 4] {
    let (row, others) = (row.as_chunks::<LANES>().0, others.as_chunks::<LANES>().0);
    let other = |index: usize| &others[index * row.len()..][..row.len()];
    let mut sums = [Lanes::ZERO; 4];
    for ((((&own, &a), &b), &c), &d) in row.iter().zip(other(0)).zip(other(1)).zip(other(2)).zip(other(3)) {
        let product = |other: [f32; LANES]| Lanes(own) * Lanes(other);
        sums = [sums[0] + product(a), sums[1] + product(b), sums[2] + product(c), sums[3] + product(d)];
    }
    totals(sums)
}

/// The compiler must not see how these pair their lanes, or it breaks up the vectors of the loop that made them.
#[inline(always)]
fn totals<const N: usize>(sums: [Lanes<LANES>; N]) -> [f32; N] {
    std::hint::black_box(sums).map(|sum| total(sum.0))
}

#[inline(always)]
pub fn total([a, b, c, d, e, f, g, h]: [f32; LANES]) -> f32 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// Unlike `f32::min`, this is one vector instruction. It gives `b` if either is not a number.
#[inline(always)]
pub fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// As [`least`], in place of `f32::max`.
#[inline(always)]
pub fn greatest(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Adds `factor` times `from` to `to`, over the shorter of the two.
#[inline(always)]
pub fn add_scaled(to: &mut [f32], from: &[f32], factor: f32) {
    for (to, from) in to.iter_mut().zip(from) {
        *to += factor * from;
    }
}

/// Makes `buffer` hold `length` zeros.
#[inline(always)]
pub fn zeroed(buffer: &mut Vec<f32>, length: usize) -> &mut [f32] {
    buffer.clear();
    buffer.resize(length, 0.0);
    buffer
}

/// Convolves with a symmetric kernel, given from its centre outwards. Beyond the ends lie zeros.
#[inline(always)]
pub fn convolve(samples: &[f32], kernel: &[f32], out: &mut Vec<f32>) {
    const BLOCK: usize = 16;
    let reach = kernel.iter().rposition(|&tap| tap != 0.0).unwrap_or(0);
    // Each block of results goes where the padded samples are no longer needed.
    zeroed(out, samples.len() + 2 * reach + BLOCK)[reach..][..samples.len()].copy_from_slice(samples);
    for start in (0..samples.len()).step_by(BLOCK) {
        let window = &mut out[start..start + 2 * reach + BLOCK];
        let mut sum = Lanes::<BLOCK>::load(&window[reach..]) * kernel[0];
        for (lag, &tap) in (1..).zip(&kernel[1..=reach]) {
            sum = sum + (Lanes::load(&window[reach - lag..]) + Lanes::load(&window[reach + lag..])) * tap;
        }
        window[..BLOCK].copy_from_slice(&sum.0);
    }
    out.truncate(samples.len());
}

/// A high-pass filter: each sample minus `share` times the one `delay` before it. The first samples stand in for
/// the ones before the start.
#[inline(always)]
pub fn pre_emphasis(samples: &[f32], delay: usize, share: f32, out: &mut [f32]) {
    out.copy_from_slice(samples);
    add_scaled(&mut out[delay..], samples, -share);
    add_scaled(&mut out[..delay], samples, -share);
}

/// A Gaussian of unit sum, from its centre outwards.
pub fn gaussian<const TAPS: usize>(sigma: f32) -> [f32; TAPS] {
    let taps: [f32; TAPS] = std::array::from_fn(|i| (-0.5 * (i as f32 / sigma).powi(2)).exp());
    let sum = 2.0 * taps.iter().sum::<f32>() - taps[0];
    taps.map(|tap| if tap > 1e-6 { tap / sum } else { 0.0 })
}

/// An even smear of unit sum and this standard deviation, from its centre outwards.
pub fn motion_blur<const TAPS: usize>(sigma: f32) -> [f32; TAPS] {
    let half = sigma * 3f32.sqrt();
    std::array::from_fn(|tap| (half + 0.5 - tap as f32).clamp(0.0, 1.0) / (2.0 * half))
}

/// The mean over `radius` samples to each side, or as many as there are.
pub fn moving_mean(samples: &[f32], radius: usize, out: &mut Vec<f32>) {
    let length = samples.len();
    out.clear();
    if radius == 0 {
        return out.extend_from_slice(samples);
    }
    let mut sum: f32 = samples[..radius.min(length)].iter().sum();
    out.extend((0..length).map(|i| {
        sum +=
            samples.get(i + radius).unwrap_or(&0.0) - samples.get(i.wrapping_sub(radius + 1)).unwrap_or(&0.0);
        sum
    }));
    let (radius, length) = (radius as i32, length as i32);
    for (mean, i) in out.iter_mut().zip(0..length) {
        *mean /= ((i + radius + 1).min(length) - (i - radius).max(0)) as f32;
    }
}

#[inline(always)]
pub fn mean(samples: &[f32]) -> f32 {
    let (chunks, rest) = samples.as_chunks::<LANES>();
    let sums = chunks.iter().fold(f32x8::ZERO, |sums, &chunk| sums + f32x8::from(chunk)).to_array();
    (total(sums) + rest.iter().sum::<f32>()) / samples.len().max(1) as f32
}

/// The mean and the standard deviation.
#[inline(always)]
pub fn moments(samples: &[f32]) -> (f32, f32) {
    let mean = mean(samples);
    (mean, (dot(samples, samples) / samples.len().max(1) as f32 - mean * mean).max(0.0).sqrt())
}

/// The standard deviation.
#[inline(always)]
pub fn std_dev(samples: &[f32]) -> f32 {
    moments(samples).1
}

/// The least and the greatest.
#[inline]
pub fn range(samples: &[f32]) -> (f32, f32) {
    let widen = |(low, high): (f32, f32), &sample: &f32| (least(sample, low), greatest(sample, high));
    let Some(&last) = samples.last_chunk::<4>() else {
        return samples.iter().fold((f32::MAX, f32::MIN), widen);
    };
    let chunks = samples.as_chunks().0.iter().map(|&chunk| f32x4::from(chunk));
    let (low, high) = chunks
        .fold((last.into(), last.into()), |(low, high), chunk| (chunk.fast_min(low), chunk.fast_max(high)));
    (low.to_array().into_iter().fold(f32::MAX, least), high.to_array().into_iter().fold(f32::MIN, greatest))
}

/// Pearson's correlation of two rows of one length; 0 if either is flat.
#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
pub fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let count = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..count].as_chunks::<LANES>(), b[..count].as_chunks::<LANES>());
    let mut sums = [Lanes::ZERO; 5];
    for (&a, &b) in a.iter().zip(b) {
        let (a, b) = (Lanes(a), Lanes(b));
        sums = [sums[0] + a, sums[1] + b, sums[2] + a * a, sums[3] + b * b, sums[4] + a * b];
    }
    let mut sums = totals(sums);
    for (a, b) in a_rest.iter().zip(b_rest) {
        add_scaled(&mut sums, &[*a, *b, a * a, b * b, a * b], 1.0);
    }
    let [a, b, aa, bb, ab] = sums.map(|sum| sum / count.max(1) as f32);
    (ab - a * b) / ((aa - a * a).max(0.0) * (bb - b * b).max(0.0)).sqrt().max(0.5)
}

/// The value at a fractional index, repeating the ends. `samples` must not be empty.
#[inline(always)]
pub fn interpolate(samples: &[f32], at: f32) -> f32 {
    let last = samples.len() - 1;
    let at = least(greatest(at, 0.0), last as i32 as f32);
    let index = (at as i32 as usize).min(last);
    samples[index] + (samples[(index + 1).min(last)] - samples[index]) * (at - index as i32 as f32)
}

/// Replaces each fractional index by the value there. Beyond the ends, `samples` goes on at its last slope for up to
/// `overhang` samples. It must have two or more.
#[inline(always)]
pub fn interpolate_all(samples: &[f32], places: &mut [f32], overhang: f32) {
    let last = samples.len() - 2;
    let (own, next) = (&samples[..=last], &samples[1..][..=last]);
    let at = |places: [f32; LANES]| {
        let places = f32x8::from(places);
        let whole = places.fast_min(f32x8::splat(last as f32)).fast_max(f32x8::ZERO).fast_trunc_int();
        let share = places - f32x8::from_i32x8(whole);
        let share = share.fast_min(f32x8::splat(1.0 + overhang)).fast_max(f32x8::splat(-overhang));
        let (whole, mut from, mut to) = (whole.to_array(), [0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            let index = (whole[lane] as u32 as usize).min(last);
            (from[lane], to[lane]) = (own[index], next[index]);
        }
        (f32x8::from(from) + (f32x8::from(to) - f32x8::from(from)) * share).to_array()
    };
    for places in places.chunks_mut(LANES) {
        let mut padded = [0.0; LANES];
        let whole = places.first_chunk().copied().unwrap_or_else(|| {
            padded[..places.len()].copy_from_slice(places);
            padded
        });
        let values = at(whole);
        match places.first_chunk_mut() {
            Some(places) => *places = values,
            None => places.copy_from_slice(&values[..places.len()]),
        }
    }
}

/// The samples between two fractional indices, as far as they exist.
pub fn between(samples: &[f32], from: f32, to: f32) -> &[f32] {
    let end = ((to + 0.5) as usize).min(samples.len());
    &samples[((from + 0.5) as usize).min(end)..end]
}

/// Zero for no values.
pub fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantile(values, 0.5)
}

/// The value that a share of the values, less than 1, lies below. Zero for no values.
pub(crate) fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<_> = values.into_iter().collect();
    let place = (values.len() as f32 * share) as usize;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(place, f32::total_cmp).1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows() -> impl Iterator<Item = Vec<f32>> {
        let mut random = fastrand::Rng::with_seed(1);
        [2, 3, 7, 8, 15, 16, 17, 40, 101]
            .into_iter()
            .map(move |length| (0..length).map(|_| random.f32()).collect())
    }

    fn assert_near(found: &[f32], expected: impl Iterator<Item = f32>) {
        let expected: Vec<_> = expected.collect();
        assert_eq!(found.len(), expected.len());
        assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-4), "{found:?} {expected:?}");
    }

    #[test]
    fn the_vectorised_filters_equal_their_definitions() {
        let (kernel, mut out) = ([0.5, 0.2, 0.0, 0.05, 0.0], Vec::new());
        for row in rows() {
            let near =
                |i: usize, reach: usize| row.iter().enumerate().filter(move |(j, _)| i.abs_diff(*j) <= reach);
            convolve(&row, &kernel, &mut out);
            assert_near(
                &out,
                (0..row.len()).map(|i| near(i, 4).map(|(j, x)| x * kernel[i.abs_diff(j)]).sum()),
            );
            for radius in [0, 1, 5] {
                moving_mean(&row, radius, &mut out);
                let mean = |i| near(i, radius).map(|(_, x)| x).sum::<f32>() / near(i, radius).count() as f32;
                assert_near(&out, (0..row.len()).map(mean));
            }
            let sorted = |pick: fn(f32, f32) -> f32| row.iter().copied().reduce(pick).unwrap();
            assert_eq!(range(&row), (sorted(f32::min), sorted(f32::max)));
        }
    }

    #[test]
    fn a_ramp_is_interpolated_between_its_samples_and_a_little_past_its_ends() {
        let mut places = [-9.0, -0.5, 0.0, 0.25, 1.0, 1.5, 2.0, 2.75, 3.0, 3.5, 9.0];
        interpolate_all(&[10.0, 20.0, 30.0, 40.0], &mut places, 1.0);
        assert_near(&places, [0.0, 5.0, 10.0, 12.5, 20.0, 25.0, 30.0, 37.5, 40.0, 45.0, 50.0].into_iter());
    }
}
