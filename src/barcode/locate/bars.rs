//! Tells bars from the strokes of text, before the slow decoders are spent on them.

use crate::barcode::region::{Region, SURE_SCORE};
use crate::imaging::line::Line;
use crate::imaging::pyramid::{Plane, Pyramid};
use crate::imaging::signal::correlation;

/// In samples: a mean run, and how far each third of a row may slide, as slanted bars make it.
const RUN: f32 = 3.0;
const SLACK: usize = 1;

/// The correlation of edges one mean run apart that only bars reach, however low they are.
const LOW_BARS: f32 = 0.965;
/// What will do if the edges three mean runs away match too, and how well those must.
const TALL_BARS: (f32, f32) = (0.9, 0.8);
/// With fewer edges a code is badly blurred. It is then so smooth that near rows correlate at least this well.
const SMOOTH: (usize, f32) = (24, 0.945);

/// Whether a region is plainly bars, and not text or the edges of things.
pub fn shows_bars(pyramid: &Pyramid, region: &Region) -> bool {
    /// Moiré, noise and bad print roughen the edges of true bars. Such a region has at least this score and this
    /// correlation of far rows, or else these correlations of near and far rows.
    const ROUGH_BARS: (f32, f32) = (20_000.0, 0.82);
    const EVEN_ROWS: (f32, f32) = (0.95, 0.9);
    /// Lines that cross each other fill less of their region.
    const MIN_FILL: f32 = 0.3;
    /// In mean runs. One row of a stacked code, or the middle of a line of text, is lower.
    const MIN_HEIGHT: f32 = 2.5;
    let (near, far) = (region.row_correlation, region.far_row_correlation);
    let is_plain =
        (region.score >= ROUGH_BARS.0 && far >= ROUGH_BARS.1) || (near >= EVEN_ROWS.0 && far >= EVEN_ROWS.1);
    region.score >= SURE_SCORE
        || (region.fill >= MIN_FILL
            && region.height >= MIN_HEIGHT * region.pitch
            && (is_plain || has_straight_edges(pyramid, region)))
}

fn gradients(plane: Plane, line: Line) -> Vec<f32> {
    let mut row = vec![0.0; line.count + 2];
    plane.sample(line.from, line.step, &mut row);
    row.windows(3).map(|three| three[2] - three[0]).collect()
}

/// Whether the edges on a region's best line go on above or below it, where those of letters bend or end. Grey levels
/// would match on text too, because of the gaps between its words and whatever it is printed on.
fn has_straight_edges(pyramid: &Pyramid, region: &Region) -> bool {
    let step = (region.pitch / RUN).max(0.7);
    let (plane, line) = (pyramid.for_step(1.3 * step), region.line(region.best_line, 0.0, step));
    let gradients = |up: f32, slack: usize| {
        let from = line.at(-(slack as f32)) + region.bars * up;
        gradients(plane, Line { from, count: line.count + 2 * slack, ..line })
    };
    let (middle, third) = (gradients(0.0, 0), line.count.div_ceil(3));
    let match_with = |row: Vec<f32>| {
        let thirds = middle.chunks(third).enumerate().map(|(i, part)| {
            let slides = row[i * third..].windows(part.len()).take(2 * SLACK + 1);
            slides.map(|slid| correlation(part, slid)).fold(0.0, f32::max)
        });
        thirds.sum::<f32>() / 3.0
    };
    let match_at = |runs: f32| {
        let [above, below] = [-runs, runs].map(|up| match_with(gradients(up * region.pitch, SLACK)));
        above.max(below)
    };
    let near = match_at(1.0);
    near >= LOW_BARS
        || (near >= if region.edges < SMOOTH.0 { SMOOTH.1 } else { TALL_BARS.0 }
            && match_at(3.0) >= TALL_BARS.1)
}

#[cfg(all(test, feature = "internals"))]
mod tests {
    use super::*;
    use crate::Symbology;
    use crate::barcode::{Locator, Trace};
    use crate::imaging::pyramid::PyramidBuffers;
    use crate::synth::{Blur, Camera, Font, Label, Pose, Scene};

    /// For each region of a scene, best first.
    fn verdicts(scene: Scene, blur: f32) -> Vec<bool> {
        let (picture, mut buffers) =
            (scene.grey(&Camera::webcam().blur(Blur::Gaussian(blur))), PyramidBuffers::default());
        let pyramid = buffers.build(&picture);
        let mut locator = Locator::default();
        locator
            .find(&pyramid, false, true, &mut Trace::off())
            .iter()
            .map(|region| shows_bars(&pyramid, region))
            .collect()
    }

    #[test]
    fn low_and_blurred_labels_are_bars_and_lines_of_text_are_not() {
        let page = || Scene::new(640, 300, 1).fill([220; 3]);
        for (height, blur) in [(7.0, 0.6), (25.0, 2.5)] {
            let label = Label::new(Symbology::Code128, "B1234567").unwrap().height(height);
            let pose = Pose::at(320.0, 150.0).module(3.0).angle(7.0);
            assert!(verdicts(page().place(&label, pose), blur)[0]);
        }
        let text = (0..6).fold(page(), |page, row| {
            let (line, size) = ("minimum humidity in the main hall until nine", 14.0 + 3.0 * row as f32);
            page.text(line, Font::Sans, [20.0, 20.0 + 45.0 * row as f32], size, [25; 3])
        });
        let verdicts = verdicts(text, 0.8);
        assert!(!verdicts.is_empty() && !verdicts.contains(&true), "{verdicts:?}");
    }
}
