//! Follows a read code's bars up and down to where they end.

use super::scanline::Sighting;
use crate::scan::pyramid::Pyramid;
use crate::scan::signal::{correlation, spread};
use crate::scan::{Point, Quad};

/// Samples, of half a module each, that are compared at each end of the code.
const PROBE: usize = 48;
/// Samples by which the bars may move sideways from one step to the next.
const SLACK: usize = 1;
/// Rows of the same bars correlate better than this, and the digits printed under them worse.
const MIN_LIKENESS: f32 = 0.62;
/// In modules.
const STEP: f32 = 3.0;
/// In steps: four times as tall as an EAN.
const MAX_STEPS: usize = 100;

/// The corners of the bars, clockwise on screen from the start unless the code is mirrored.
pub fn outline(pyramid: &Pyramid, sighting: &Sighting, bars: Point) -> Quad {
    let [start, stop] = sighting.ends;
    let along = (stop - start).unit();
    let down = if bars.dot(along.perpendicular()) > 0.0 { bars } else { bars * -1.0 };
    let sample = along * (0.5 * sighting.module);
    let corner = |end: Point, inward: f32, direction: f32| {
        end + follow(pyramid, end, sample * inward, down * (direction * sighting.module))
    };
    [corner(start, 1.0, -1.0), corner(stop, -1.0, -1.0), corner(stop, -1.0, 1.0), corner(start, 1.0, 1.0)]
}

/// How far the bars that start at `from` go on in the direction of `module`, which is one module long.
fn follow(pyramid: &Pyramid, from: Point, sample: Point, module: Point) -> Point {
    let plane = pyramid.for_step(sample.length());
    let (mut known, mut row) = ([0.0; PROBE], [0.0; PROBE + 2 * SLACK]);
    plane.sample(from, sample, &mut known);
    let contrast = spread(&known);
    let (mut reached, mut stride) = (Point::default(), STEP);
    for _ in 0..MAX_STEPS {
        let next = reached + module * stride;
        plane.sample(from + next - sample * SLACK as f32, sample, &mut row);
        let shifts = row.windows(PROBE).map(|window| correlation(&known, window)).zip(0..);
        let (likeness, shift) = shifts.fold((0.0, 0), |best, own| if own.0 > best.0 { own } else { best });
        let inside = pyramid.holds(from + next + sample * (0.5 * PROBE as f32));
        if inside && likeness > MIN_LIKENESS && spread(&row) > 0.3 * contrast {
            reached = next + sample * (shift as f32 - SLACK as f32);
            known.iter_mut().zip(&row[shift..]).for_each(|(known, new)| *known += 0.25 * (new - *known));
        } else if stride == STEP {
            stride = 1.0;
        } else {
            break;
        }
    }
    reached + module * 0.5
}
