//! The picture's motion from frame to frame, measured on thumbnails.
//!
//! A search by correlation finds the shift to a pixel. Lucas and Kanade's method then refines it, and adds the
//! turn and the zoom. A row of copies looks the same after a shift by one book, so the search prefers the shift
//! that continues the motion so far.

use std::time::Duration;

use image::GrayImage;

use super::pose::{Pose, Similarity};
use crate::imaging::Point;
use crate::imaging::least_squares::NormalEquations;
use crate::imaging::signal::dot;

/// In pixels: the most that a thumbnail's longer side has. Forty thin books are then four pixels each.
const THUMBNAIL: usize = 160;
/// In pixels: a thumbnail with a shorter side has nothing to follow.
const MIN_SIDE: usize = 16;
/// The largest shift between two frames, as a share of the side.
const REACH: f32 = 0.35;
/// The correlation that a shift loses by being a whole side away from the expected one.
const SURPRISE_COST: f32 = 1.5;
/// The least correlation of the gradients in two views of one scene. Unrelated shelves reach about 0.4.
const MIN_CORRELATION: f32 = 0.6;
/// In grey levels. A pixel that differs by more counts less: it may show a hand, or a lamp's reflection.
const OUTLIER: f32 = 12.0;
const REFINEMENTS: usize = 3;
/// In pixels between the samples.
const SEARCH_STEP: usize = 4;
const REFINING_STEP: usize = 2;

/// Follows one feed.
pub struct Odometer {
    /// How long frames may fail to match before a new shot begins. A jerk blurs a few, and a hand hides a few.
    patience: Duration,
    /// The last frame that has a pose.
    last: Option<(Thumbnail, Pose, Duration)>,
    /// In thumbnail pixels per second.
    velocity: Point,
}

impl Odometer {
    pub fn new(patience: Duration) -> Self {
        Self { patience, last: None, velocity: Point::default() }
    }

    /// None for a frame that does not match the one before it, while the next may yet do so.
    pub fn follow(&mut self, grey: &GrayImage, time: Duration) -> Option<Pose> {
        let thumbnail = Thumbnail::of(grey);
        let mut pose = Pose::first_of(0);
        if let Some((before, then, since)) = &self.last {
            let elapsed = time.saturating_sub(*since);
            let is_comparable = before.frame == thumbnail.frame;
            match is_comparable
                .then(|| thumbnail.motion_from(before, self.velocity * elapsed.as_secs_f32()))
                .flatten()
            {
                Some(motion) => {
                    let moved = motion.apply(thumbnail.middle()) - thumbnail.middle();
                    self.velocity = moved * (1.0 / elapsed.as_secs_f32().max(1e-3));
                    // A thumbnail's pixel has its centre at whole numbers.
                    let half = Point::new(0.5, 0.5);
                    let shift = (motion.apply(half * -1.0) + half) * thumbnail.scale as f32;
                    pose = Pose { map: then.map.then(Similarity { shift, ..motion }), ..*then };
                }
                None if is_comparable && time >= *since && elapsed < self.patience => return None,
                None => (pose, self.velocity) = (Pose::first_of(then.shot + 1), Point::default()),
            }
        }
        self.last = Some((thumbnail, pose, time));
        Some(pose)
    }
}

struct Thumbnail {
    /// The size of the frame, and its pixels to one of these.
    frame: (u32, u32),
    scale: usize,
    size: [usize; 2],
    /// Each pixel's gradient along x and along y, and its grey level.
    pixels: Vec<[f32; 3]>,
}

impl Thumbnail {
    fn of(grey: &GrayImage) -> Self {
        let frame_width = (grey.width() as usize).max(1);
        let scale = frame_width.max(grey.height() as usize).div_ceil(THUMBNAIL);
        let [width, height] = [grey.width(), grey.height()].map(|side| side as usize / scale);
        let (mut levels, mut sums) = (Vec::with_capacity(width * height), vec![0_u32; frame_width]);
        for band in grey.chunks_exact(frame_width * scale) {
            sums.fill(0);
            // Every other row is enough.
            for row in band.chunks_exact(frame_width).step_by(2) {
                sums.iter_mut().zip(row).for_each(|(sum, &level)| *sum += u32::from(level));
            }
            let count = (scale * scale.div_ceil(2)) as f32;
            levels.extend(sums.chunks_exact(scale).map(|cell| cell.iter().sum::<u32>() as f32 / count));
        }
        // Smoothed, or a shift by half a pixel would change thin stripes too much.
        let last = levels.len().saturating_sub(1);
        let around = |levels: &[f32], at: usize, step: usize| {
            [levels[at.saturating_sub(step)], levels[last.min(at + step)]]
        };
        for step in [1, width] {
            let smooth = |at| (around(&levels, at, step).iter().sum::<f32>() + 2.0 * levels[at]) / 4.0;
            levels = (0..levels.len()).map(smooth).collect();
        }
        let slope =
            |at, step| around(&levels, at, step).into_iter().reduce(|a, b| (b - a) / 2.0).unwrap_or(0.0);
        let pixels = (0..levels.len()).map(|at| [slope(at, 1), slope(at, width), levels[at]]).collect();
        Self { frame: grey.dimensions(), scale, size: [width, height], pixels }
    }

    fn middle(&self) -> Point {
        Point::new(self.size[0] as f32, self.size[1] as f32) * 0.5
    }

    /// Where the things in an earlier thumbnail are in this one.
    fn motion_from(&self, before: &Self, expected: Point) -> Option<Similarity> {
        if self.size[0].min(self.size[1]) < MIN_SIDE {
            return None;
        }
        let x = self.search(before, 0, expected.x, expected.y.round() as isize);
        let y = self.search(before, 1, expected.y, x);
        let mut motion = Similarity::shift(Point::new(x as f32, y as f32));
        for _ in 0..REFINEMENTS {
            motion = self.refine(before, motion)?;
        }
        let mut correlation = Correlation::default();
        for (_, old, new) in self.pairs(before, motion) {
            correlation.add(&old[..2], &new[..2]);
        }
        (correlation.value() >= MIN_CORRELATION).then_some(motion)
    }

    /// The best shift along one axis, given the shift across it.
    fn search(&self, before: &Self, axis: usize, expected: f32, across: isize) -> isize {
        let ([length, lines], strides) = ([self.size[axis], self.size[1 - axis]], [1, self.size[0]]);
        // The outer two pixels are mixed with those of the opposite edge.
        let overlap = |side: usize, shift: isize| {
            2 + (-shift).max(0) as usize..side.saturating_sub(2 + shift.max(0) as usize)
        };
        // The gradients along every few lines, each line in one piece.
        let gather = |thumbnail: &Self, moved: isize| -> Vec<f32> {
            let lines =
                overlap(lines, across).step_by(SEARCH_STEP).map(|line| line.wrapping_add_signed(moved));
            let places = lines
                .flat_map(|line| (0..length).map(move |at| line * strides[1 - axis] + at * strides[axis]));
            places.map(|at| thumbnail.pixels[at][axis]).collect()
        };
        let (old, new) = (gather(before, 0), gather(self, across));
        let merit = |shift: isize| {
            let mut correlation = Correlation::default();
            for (old, new) in old.chunks_exact(length).zip(new.chunks_exact(length)) {
                correlation.add(&old[overlap(length, shift)], &new[overlap(length, -shift)]);
            }
            correlation.value() - SURPRISE_COST * (shift as f32 - expected).abs() / length as f32
        };
        let reach = (REACH * length as f32) as isize;
        let merits = (-reach..=reach).map(|shift| (merit(shift), shift));
        merits.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1)
    }

    /// One step of Gauss and Newton's method. The last two unknowns take up a change of exposure.
    fn refine(&self, before: &Self, motion: Similarity) -> Option<Similarity> {
        /// Keeps an unknown at zero where the picture says nothing of it, as along plain spines.
        const DAMPING: f32 = 50.0;
        let (mut equations, middle) = (NormalEquations::<6>::default(), self.middle());
        (0..6).for_each(|unknown| equations.restrain(unknown, DAMPING, 0.0));
        for (place, old, new) in self.pairs(before, motion) {
            let (slope, arm) =
                (Point::new(old[0] + new[0], old[1] + new[1]) * 0.5, (place - middle) * (1.0 / middle.x));
            let row =
                [slope.x, slope.y, slope.dot(arm), slope.dot(arm.perpendicular()), 1.0, new[2] / 128.0 - 1.0];
            let difference = old[2] - new[2];
            let weight = (OUTLIER / difference.abs().max(OUTLIER)).sqrt();
            equations.observe(&row.map(|term| term * weight), difference * weight);
        }
        let [x, y, zoom, turn, ..] = equations.solve(6)?;
        let factor = Point::new(1.0 + zoom / middle.x, turn / middle.x);
        let about_middle = Similarity { factor, shift: middle + Point::new(x, y) };
        Some(motion.then(Similarity::shift(middle * -1.0)).then(about_middle))
    }

    /// Pixels of an earlier thumbnail, each with its place in this one and with what is there.
    fn pairs(&self, before: &Self, motion: Similarity) -> impl Iterator<Item = (Point, [f32; 3], [f32; 3])> {
        let [width, height] = self.size;
        let inner = |side: usize| (2..side - 2).step_by(REFINING_STEP);
        inner(height).flat_map(move |y| inner(width).map(move |x| (x, y))).filter_map(move |(x, y)| {
            let place = motion.apply(Point::new(x as f32, y as f32));
            let is_inside =
                (2.0..(width - 3) as f32).contains(&place.x) && (2.0..(height - 3) as f32).contains(&place.y);
            is_inside.then(|| (place, before.pixels[y * width + x], self.between_pixels(place)))
        })
    }

    fn between_pixels(&self, place: Point) -> [f32; 3] {
        let (x, y) = (place.x as usize, place.y as usize);
        let mix = |a: [f32; 3], b: [f32; 3], share: f32| {
            let part = |i: usize| a[i] + (b[i] - a[i]) * share;
            [part(0), part(1), part(2)]
        };
        let row = |at: usize| mix(self.pixels[at], self.pixels[at + 1], place.x - x as f32);
        mix(row(y * self.size[0] + x), row((y + 1) * self.size[0] + x), place.y - y as f32)
    }
}

/// Of two series whose means are zero.
#[derive(Default)]
struct Correlation {
    product: f32,
    squares: [f32; 2],
}

impl Correlation {
    #[inline(always)]
    fn add(&mut self, a: &[f32], b: &[f32]) {
        self.product += dot(a, b);
        self.squares = [self.squares[0] + dot(a, a), self.squares[1] + dot(b, b)];
    }

    fn value(&self) -> f32 {
        self.product / (self.squares[0] * self.squares[1]).sqrt().max(1.0)
    }
}
