//! Measures both ends of a code in two dimensions, for signs that its bars go on.
//!
//! White glare or a sheet of paper looks like a quiet zone along one line. So this looks at several heights of the
//! bars, and along the label's margins above and below them, which a cover crosses too.

use std::ops::Range;

use super::caption::Caption;
use crate::barcode::accept::Candidate;
use crate::barcode::accept::evidence::{Check, Surroundings};
use crate::imaging::Point;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::{between, mean, moments, range};
use crate::symbology::Symbology;

/// Each row has two samples per module, from this many modules inside the end to this many outside.
const INSIDE: f32 = 12.0;
const OUTSIDE: f32 = 32.0;
const SAMPLES: usize = 2 * (INSIDE + OUTSIDE) as usize;
/// The heights at which the bars are crossed, as shares of their own.
const BAR_ROWS: [f32; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
/// In modules above and below the bars: rows on the label's margins, and rows that may be off the label.
const MARGIN_ROWS: [f32; 3] = [1.0, 1.8, 2.6];
const OUTER_ROWS: [f32; 5] = [4.0, 6.5, 10.0, 14.0, 19.0];
/// As shares of the contrast: the darkening that ends a quiet zone, and the step of tone that counts in full.
const DARKER: f32 = 0.4;
const FULL_STEP: f32 = 0.14;
/// In modules from the end. Ink counts as bars if two rows show it within this distance, or three rows further out.
const NEAR_BARS: f32 = 7.0;
/// In modules from the end: bars count less and less from the first distance to the second, where they are another
/// code. Centred text shows that a code is whole, so a neighbour may stand nearer. Text that is off centre may have been
/// cut by a label with wide margins, so ink in every row counts further out.
const NEIGHBOUR: [f32; 2] = [11.5, 16.0];
const NEIGHBOUR_IF_CENTRED: [f32; 2] = [4.5, 5.5];
const NEIGHBOUR_IF_OFF_CENTRE: [f32; 2] = [22.0, 27.0];

/// Perspective leaves the bars at one end at least this share of the height of those at the other.
const LEAST_TAPER: f32 = 0.55;

/// In modules: the least gap before an add-on, and the most paper that is usual past it.
const MIN_ADDON_GAP: f32 = 5.5;
const ADDON_MARGIN: f32 = 14.0;

/// What lies past one end.
#[derive(Clone, Copy, Default)]
struct End {
    /// In modules: the quiet zone's median width over the heights.
    width: f32,
    /// How far the tone of the quiet zone goes on.
    paper_width: f32,
    /// How far the picture goes on.
    visible: f32,
    /// Whether the picture's edge ends it.
    is_cut: bool,
    bars_beyond: f32,
    /// As shares of the contrast: the step along the margins, and the quiet zone's tone over that of the spaces.
    step: f32,
    tone: f32,
    /// From 0 to 1.
    overhang: f32,
}

/// Both ends of a candidate whose outline is known.
pub struct QuietZones {
    ends: [End; 2],
    /// In modules: the widest space inside a code of this kind, which a cover need not hide.
    widest_space: f32,
    is_level: bool,
    /// Whether the bars have too little height at one end. The line has then left them through their top or bottom.
    leaves_bars: bool,
    caption: Caption,
}

impl QuietZones {
    pub fn measure(pyramid: &Pyramid, candidate: &Candidate) -> Self {
        let widest_space = match candidate.check {
            Check::Addon2 | Check::Addon5 => 1.0,
            Check::Short | Check::HalfEan13 => 4.0,
            _ => 3.0,
        };
        let [a, b, c, d] = candidate.corners;
        let ([start, stop], blur) = (candidate.ends, candidate.by_fit.map_or(0.3, |fit| fit.blur));
        // A damaged end tilts the outline, and perspective tilts the scanline. Their mean has the smaller error.
        let along = (((b + c) - (a + d)).unit() + (stop - start).unit()).unit();
        let is_open_ended = |symbology| matches!(symbology, Symbology::Itf | Symbology::Msi);
        let has_telling_text = candidate.value.as_ref().is_ok_and(|value| is_open_ended(value.symbology));
        let caption = if has_telling_text { Caption::of(pyramid, candidate) } else { Caption::Unknown };
        let end = |top: Point, bottom: Point, sign: f32| {
            let outward = along * (sign * candidate.module);
            let (inverted, may_be_part) = (candidate.inverted, candidate.check.passes_part_of_a_code());
            EndView { pyramid, top, bottom, outward, inverted, may_be_part }.measure(
                widest_space,
                blur,
                caption,
            )
        };
        // An add-on's own code stands before its start.
        let is_addon = matches!(candidate.check, Check::Addon2 | Check::Addon5);
        let mut stop = end(b, c, 1.0);
        // And an add-on may stand past the stop of an EAN-8 or a UPC-E.
        if candidate.check == Check::Short && stop.width >= MIN_ADDON_GAP {
            stop.bars_beyond = 0.0;
        }
        let clear = End {
            width: OUTSIDE,
            visible: OUTSIDE,
            paper_width: stop.paper_width.min(ADDON_MARGIN),
            ..End::default()
        };
        let ends = [if is_addon { clear } else { end(a, d, -1.0) }, stop];
        let heights = range(&[(d - a).length(), (c - b).length()]);
        let leaves_bars = heights.0 < (LEAST_TAPER * heights.1).max(2.0 * candidate.module)
            && pyramid.size().y.min(pyramid.size().x) > 4.0 * candidate.module;
        Self { leaves_bars, caption, ends, widest_space, is_level: along.x.abs().min(along.y.abs()) < 0.004 }
    }

    /// Whether the picture was cropped to the code: level, with the same small margin at both ends.
    pub fn is_cropped_to_fit(&self) -> bool {
        self.is_level
            && self.ends.iter().all(|end| end.is_cut && end.width < self.widest_space + 4.0)
            && (self.ends[0].width - self.ends[1].width).abs() <= 0.6
    }

    /// Whether the label's paper can be seen to end at about the same distance on both sides.
    pub fn is_whole_label(&self) -> bool {
        let [a, b] = self.ends.map(|end| end.paper_width);
        a.max(b) < OUTSIDE - 2.0 && (a - b).abs() < 3.0
    }

    pub fn surroundings(&self) -> Surroundings {
        let [a, b] = self.ends;
        let narrow = |width: f32| (1.0 - width / (self.widest_space + 4.0)).max(0.0);
        let step = |share: f32| (share.abs() / FULL_STEP).min(1.0);
        // Paper that reaches the picture's edge may go on for any distance. Centred text tells more than the paper does.
        let shorter_by = |own: End, other: End| {
            if own.paper_width < own.visible && self.caption != Caption::Centred {
                other.paper_width - own.paper_width
            } else {
                0.0
            }
        };
        Surroundings {
            narrow: narrow(a.width.min(b.width)),
            cut: [a, b]
                .map(|end| f32::from(end.is_cut) * (2.0 * narrow(end.width)).min(1.0))
                .into_iter()
                .fold(0.0, f32::max),
            off_centre: ((shorter_by(a, b).max(shorter_by(b, a)) - 4.0) / 12.0).clamp(0.0, 1.0),
            uneven_width: (narrow(a.width) - narrow(b.width)).abs(),
            bars_beyond: ((a.bars_beyond.max(b.bars_beyond) - 0.1) / 0.35)
                .clamp(self.leaves_bars.into(), 1.0),
            uneven_edge: (step(a.step).copysign(a.step) - step(b.step).copysign(b.step)).abs().min(1.0),
            uneven_tone: step(0.5 * (a.tone - b.tone)),
            overhang: (a.overhang - b.overhang).abs(),
            ..Surroundings::default()
        }
    }
}

/// The picture around one end, in modules outwards from the last bar.
struct EndView<'a> {
    pyramid: &'a Pyramid<'a>,
    /// The ends of the last bar.
    top: Point,
    bottom: Point,
    /// One module long.
    outward: Point,
    inverted: bool,
    /// Whether a cover could leave a valid code of this kind. If not, none is looked for.
    may_be_part: bool,
}

type Row = [f32; SAMPLES];

fn part(row: &Row, from: f32, to: f32) -> &[f32] {
    between(row, 2.0 * (from + INSIDE), 2.0 * (to + INSIDE))
}

/// The darkest ink `within` a range past the end that is as tall as bars, and that stops at the margins as they do.
/// Text is not tall, and a frame or the label's edge crosses the margins too.
fn bars_beyond(
    rows: &[Row; BAR_ROWS.len()],
    margins: &[Row; 2],
    within: Range<f32>,
    caption: Caption,
) -> f32 {
    // For ink in some rows, and for ink in all.
    let [some, all] = match caption {
        Caption::Unknown => [NEIGHBOUR; 2],
        Caption::Centred => [NEIGHBOUR_IF_CENTRED; 2],
        Caption::OffCentre => [NEIGHBOUR, NEIGHBOUR_IF_OFF_CENTRE],
    };
    let at = |u: f32| {
        let [above, below] = margins.each_ref().map(|row| range(part(row, u - 1.5, u + 2.0)).0);
        let ink = rows.each_ref().map(|row| {
            above.max(below).min(range(part(row, 1.0, u + 4.0)).1) - range(part(row, u - 0.5, u + 1.0)).0
        });
        let tall =
            ink.windows(if u < NEAR_BARS { 2 } else { 3 }).map(|rows| range(rows).0).fold(0.0, f32::max);
        let weight = |[full, far]: [f32; 2]| ((far - u) / (far - full)).clamp(0.0, 1.0);
        (tall * weight(some)).max(range(&ink).0 * weight(all))
    };
    (0..)
        .map(|half| within.start + 0.5 * half as f32)
        .take_while(|&u| u < within.end.min(all[1]))
        .map(at)
        .fold(0.0, f32::max)
}

/// The step of tone from the margins inside an end to the stretch `outside`. Rows count by how much they look like
/// bare paper, and the slope of a shadow is taken out.
fn margin_step(rows: &[Row], outside: [f32; 2], spaces: f32, contrast: f32) -> f32 {
    let (mut sums, mut total) = ([0.0; 2], 0.0);
    for row in rows {
        let [further, inner, outer] =
            [[-INSIDE, -6.5], [-6.0, -0.5], outside].map(|[from, to]| moments(part(row, from, to)));
        let unlike_paper = 0.2 * (spaces - inner.0).max(0.0);
        let variance = [further.1, inner.1, outer.1, unlike_paper, 0.02 * contrast]
            .map(|error| error * error)
            .iter()
            .sum::<f32>();
        let weight = variance.powi(-2);
        (sums, total) = (
            [sums[0] + weight * (outer.0 - inner.0), sums[1] + weight * (inner.0 - further.0)],
            total + weight,
        );
    }
    let [step, slope] = sums.map(|sum| sum / total);
    step - slope.clamp(step.min(0.0), step.max(0.0))
}

/// In modules: where a row first leaves the tone of the quiet zone, which it has at `from`.
fn paper_width(row: &Row, mut tone: f32, from: f32, contrast: f32) -> f32 {
    let differs = |module: &[f32]| {
        let change = mean(module) - tone;
        tone += 0.15 * change;
        change.abs() > FULL_STEP * contrast
    };
    part(row, from, OUTSIDE).chunks(3).position(differs).map_or(OUTSIDE, |index| from + 1.5 * index as f32)
}

fn median<const N: usize>(mut values: [f32; N]) -> f32 {
    *values.select_nth_unstable_by(N / 2, f32::total_cmp).1
}

impl EndView<'_> {
    /// The mean of two lines through a point of the last bar, with light paper.
    fn row(&self, through: Point) -> Row {
        let (step, apart) = (self.outward * 0.5, self.outward.perpendicular() * 0.3);
        let (plane, mut row) = (self.pyramid.for_step(step.length()), [0.0; SAMPLES]);
        for from in [through + apart, through - apart] {
            plane.accumulate(from - self.outward * INSIDE, step, 0.5, &mut row);
        }
        if self.inverted { row.map(|sample| 255.0 - sample) } else { row }
    }

    fn measure(&self, widest_space: f32, blur: f32, caption: Caption) -> End {
        let rows = BAR_ROWS.map(|share| self.row(self.top.lerp(self.bottom, share)));
        let ink = median(rows.each_ref().map(|row| range(part(row, -INSIDE, 0.0)).0));
        let spaces = median(rows.each_ref().map(|row| range(part(row, -INSIDE, -1.0)).1));
        let (near, far) = (widest_space + 0.5, widest_space + 2.5);
        let quiet = median(rows.each_ref().map(|row| mean(part(row, near, far))));
        let contrast = (spaces.max(quiet) - ink).max(4.0);

        let middle = self.top.lerp(self.bottom, 0.5);
        let is_outside = |&half: &usize| !self.pyramid.holds(middle + self.outward * (0.25 * half as f32));
        let visible =
            (1..4 * OUTSIDE as usize).find(is_outside).map_or(OUTSIDE, |quarter| 0.25 * quarter as f32);
        let widths = rows.each_ref().map(|row| quiet_width(row, spaces, contrast, blur).min(visible));

        let up = (self.top - self.bottom).unit() * self.outward.length();
        let beside =
            |modules: f32| [self.top + up * modules, self.bottom - up * modules].map(|at| self.row(at));
        let margin = beside(MARGIN_ROWS[1] + blur);
        let past_blur = 2.0 + blur + 0.02 * (self.top - self.bottom).length() / self.outward.length();
        let end = End {
            width: median(widths),
            is_cut: visible < OUTSIDE && median(widths) >= visible,
            bars_beyond: bars_beyond(&rows, &margin, past_blur..visible - 1.0, caption) / contrast,
            visible,
            ..End::default()
        };
        if !self.may_be_part {
            return end;
        }

        let margins = [beside(MARGIN_ROWS[0] + blur), margin, beside(MARGIN_ROWS[2] + blur)];
        let step = margin_step(margins.as_flattened(), [near, far], spaces, contrast);

        let mut overhangs = [0.0f32; 2];
        for rows in OUTER_ROWS.map(beside) {
            for (overhang, row) in overhangs.iter_mut().zip(&rows) {
                let (outside, inside) =
                    (mean(part(row, near + 0.5, far + 3.0)), moments(part(row, -9.0, -1.5)));
                *overhang =
                    overhang.max((outside - inside.0).abs() - 3.0 * inside.1 - (outside - quiet).abs());
            }
        }
        let (less, more) = range(&overhangs.map(|tone| (0.5 * tone / contrast / FULL_STEP).min(1.0)));
        End {
            paper_width: range(&rows.each_ref().map(|row| paper_width(row, quiet, near, contrast)))
                .1
                .min(visible),
            step: step / contrast,
            tone: (quiet - spaces) / contrast,
            // Print beside the label can look like one half of an overhang, so the clearer half counts less.
            overhang: 0.7 * less + 0.3 * more,
            ..end
        }
    }
}

/// In modules: where a row first becomes darker again, past the blur of the last bar.
fn quiet_width(row: &Row, spaces: f32, contrast: f32, blur: f32) -> f32 {
    let (from, mut lightest) = (0.7 + blur, spaces);
    let is_darker = |&sample: &f32| {
        lightest = lightest.max(sample);
        sample < lightest - DARKER * contrast
    };
    part(row, from, OUTSIDE).iter().position(is_darker).map_or(OUTSIDE, |index| from + 0.5 * index as f32)
}
