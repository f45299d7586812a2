//! A printed label: bars, quiet zones, the text under them, and an add-on.
//!
//! Lengths are in modules. `u` runs from the first bar to the right, and `v` from the bars' top downwards.

use std::ops::Range;

use image::{ImageBuffer, Luma, imageops};

use super::{Colour, Font, Light, light, mix, overlap};
use crate::symbology::{self, EncodeError, Symbology, ean};

const TEXT_SIZE: f32 = 10.0;
/// Paper above the bars and below the text.
const MARGIN: f32 = 4.0;
/// How far the guards of an EAN or UPC reach down between its digits.
const GUARD_DROP: f32 = 5.0;
/// Entries per module in the table of ink.
const INK_STEPS: f32 = 16.0;

/// A barcode on its piece of paper.
#[derive(Clone, Debug)]
#[must_use]
pub struct Label {
    symbology: Option<Symbology>,
    widths: Vec<f32>,
    caption: String,
    addon: Option<(Vec<f32>, String)>,
    addon_gap: f32,
    height: f32,
    quiet: [f32; 2],
    ink: Colour,
    paper: Colour,
    spread: f32,
    blots: Vec<(Range<f32>, Range<f32>, bool)>,
    covers: Vec<Cover>,
}

/// Something that lies over a label, such as a sticker, a finger or a streak of glare.
#[derive(Clone, Debug)]
pub struct Cover {
    /// Its extent at half the bars' height.
    pub u: Range<f32>,
    /// How far its sides move to the right for each module downwards.
    pub slant: f32,
    /// How far it reaches above and below the paper.
    pub overhang: f32,
    pub colour: Colour,
}

fn to_modules(widths: Vec<u8>) -> Vec<f32> {
    widths.into_iter().map(f32::from).collect()
}

impl Label {
    /// Black on white, with the text under the bars. The text is that of [`symbology::encode`].
    pub fn new(symbology: Symbology, text: &str) -> Result<Self, EncodeError> {
        let stripes = Self::stripes(to_modules(symbology::encode(symbology, text)?));
        Ok(Self { symbology: Some(symbology), caption: text.to_owned(), ..stripes })
    }

    /// Any bars and spaces, a bar first, whether or not they are a code.
    pub fn stripes(widths: Vec<f32>) -> Self {
        Self {
            symbology: None,
            widths,
            caption: String::new(),
            addon: None,
            addon_gap: 9.0,
            height: 40.0,
            quiet: [11.0; 2],
            ink: [28; 3],
            paper: [240; 3],
            spread: 0.0,
            blots: Vec::new(),
            covers: Vec::new(),
        }
    }

    /// Adds two or five digits to the right.
    pub fn addon(self, digits: &str) -> Result<Self, EncodeError> {
        Ok(Self { addon: Some((to_modules(ean::encode_addon(digits)?), digits.to_owned())), ..self })
    }

    /// The space before the add-on. The standard allows 7 to 12.
    pub fn addon_gap(self, addon_gap: f32) -> Self {
        Self { addon_gap, ..self }
    }

    /// The bars' height.
    pub fn height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    /// The paper to the left and to the right of the bars.
    pub fn quiet(self, left: f32, right: f32) -> Self {
        Self { quiet: [left, right], ..self }
    }

    /// The width of every element wider than a module, for the symbologies that have only two widths.
    pub fn ratio(mut self, wide: f32) -> Self {
        self.widths.iter_mut().filter(|width| **width > 1.0).for_each(|width| *width = wide);
        self
    }

    /// Leaves out the text.
    pub fn bare(self) -> Self {
        Self { caption: String::new(), ..self }
    }

    pub fn colours(self, ink: Colour, paper: Colour) -> Self {
        Self { ink, paper, ..self }
    }

    /// Swaps ink and paper.
    pub fn inverted(self) -> Self {
        Self { ink: self.paper, paper: self.ink, ..self }
    }

    /// How much too wide every bar is printed; negative for too narrow.
    pub fn spread(self, spread: f32) -> Self {
        Self { spread, ..self }
    }

    /// Covers a rectangle with ink.
    pub fn blot(mut self, u: Range<f32>, v: Range<f32>) -> Self {
        self.blots.push((u, v, true));
        self
    }

    /// Rubs the ink off a rectangle.
    pub fn scratch(mut self, u: Range<f32>, v: Range<f32>) -> Self {
        self.blots.push((u, v, false));
        self
    }

    pub fn cover(mut self, cover: Cover) -> Self {
        self.covers.push(cover);
        self
    }

    /// Changes the widths of the bars and spaces, and keeps the text.
    pub fn widths(mut self, change: impl FnOnce(&mut Vec<f32>)) -> Self {
        change(&mut self.widths);
        self
    }

    /// How far anything on it reaches past the paper.
    pub(super) fn overhang(&self) -> f32 {
        self.covers.iter().map(|cover| cover.overhang).fold(0.0, f32::max)
    }

    pub fn is_covered(&self) -> bool {
        !self.covers.is_empty()
    }

    /// From the first bar to the last, without the add-on.
    pub fn bars_width(&self) -> f32 {
        self.widths.iter().sum()
    }

    /// The paper's width and height.
    pub fn size(&self) -> [f32; 2] {
        self.paper_bounds().map(|range| range.end - range.start)
    }

    /// The paper's extent in `u` and in `v`.
    fn paper_bounds(&self) -> [Range<f32>; 2] {
        let addon =
            self.addon.as_ref().map_or(0.0, |(widths, _)| self.addon_gap + widths.iter().sum::<f32>());
        let text = if self.caption.is_empty() { 0.0 } else { TEXT_SIZE };
        [-self.quiet[0]..self.bars_width() + addon + self.quiet[1], -MARGIN..self.height + text + MARGIN]
    }

    /// The pieces of text, each with the `u` of its middle and the `v` of its top.
    fn lettering(&self) -> Vec<(&str, f32, f32)> {
        let groups: &[(usize, f32)] = match self.symbology {
            _ if self.caption.is_empty() => return Vec::new(),
            Some(Symbology::Ean13) => &[(1, -5.0), (6, 24.0), (6, 71.0)],
            Some(Symbology::UpcA) => &[(1, -5.0), (5, 27.5), (5, 67.5), (1, 99.0)],
            Some(Symbology::Ean8) => &[(4, 17.0), (4, 50.0)],
            Some(Symbology::UpcE) => &[(1, -5.0), (6, 24.0), (1, 55.0)],
            _ => &[(self.caption.len(), self.bars_width() / 2.0)],
        };
        let mut rest = self.caption.as_str();
        let mut next = |length| {
            let piece;
            (piece, rest) = rest.split_at(length);
            piece
        };
        let mut pieces: Vec<_> =
            groups.iter().map(|&(length, u)| (next(length), u, self.height + 0.5)).collect();
        if let Some((widths, digits)) = &self.addon {
            pieces.push((
                digits,
                self.bars_width() + self.addon_gap + widths.iter().sum::<f32>() / 2.0,
                -1.0,
            ));
        }
        pieces
    }

    /// The groups of bars that share a top and a bottom.
    fn strips(&self) -> Vec<Strip> {
        let mut strips = vec![Strip::new(0.0, &self.widths, self.spread, 0.0..self.height, |_| true)];
        let has_text = !self.caption.is_empty();
        let bottom = self.height + if has_text { GUARD_DROP } else { 0.0 };
        if has_text && self.symbology.is_some_and(Symbology::is_retail) {
            let count = self.widths.len();
            let is_upce = self.symbology == Some(Symbology::UpcE);
            let is_guard = |i: usize| {
                i < 3 || if is_upce { i >= count - 6 } else { i >= count - 3 || i.abs_diff(count / 2) < 3 }
            };
            strips.push(Strip::new(0.0, &self.widths, self.spread, self.height..bottom, is_guard));
        }
        if let Some((widths, _)) = &self.addon {
            let top = if has_text { TEXT_SIZE.min(self.height / 2.0) } else { 0.0 };
            strips.push(Strip::new(
                self.bars_width() + self.addon_gap,
                widths,
                self.spread,
                top..bottom,
                |_| true,
            ));
        }
        strips
    }

    /// Prepares the label for sampling at about `resolution` pixels per module.
    pub(super) fn print(&self, resolution: f32) -> Print<'_> {
        let bounds = self.paper_bounds();
        let [width, height] = self.size().map(|length| (length * resolution).ceil() as u32);
        let mut text = ImageBuffer::new(width, height);
        for (piece, u, v) in self.lettering() {
            let left = u - Font::Mono.width(piece, TEXT_SIZE) / 2.0;
            let corner = [(left - bounds[0].start) * resolution, (v - bounds[1].start) * resolution];
            Font::Mono.draw(piece, corner, TEXT_SIZE * resolution, |x, y, coverage| {
                if let Some(Luma([ink])) = text.get_pixel_mut_checked(x as u32, y as u32) {
                    *ink = coverage.max(*ink);
                }
            });
        }
        let [ink, paper] = [self.ink, self.paper].map(light);
        let cover_tones = self.covers.iter().map(|cover| light(cover.colour)).collect();
        Print {
            cover_tones,
            bars_width: self.bars_width(),
            label: self,
            strips: self.strips(),
            text,
            resolution,
            bounds,
            ink,
            paper,
        }
    }
}

/// Bars as the running total of their ink, so that any pixel's exact share is one subtraction.
struct Strip {
    left: f32,
    rows: Range<f32>,
    total_ink: Vec<f32>,
}

impl Strip {
    fn new(start: f32, widths: &[f32], spread: f32, rows: Range<f32>, keep: impl Fn(usize) -> bool) -> Self {
        // One module to spare at each end, for the spread.
        let mut ink = vec![0.0; ((widths.iter().sum::<f32>() + 2.0) * INK_STEPS) as usize + 1];
        let mut u = 1.0;
        for (i, width) in widths.iter().enumerate() {
            if i % 2 == 0 && keep(i) {
                let (from, to) = ((u - spread / 2.0) * INK_STEPS, (u + width + spread / 2.0) * INK_STEPS);
                for (step, ink) in ink.iter_mut().enumerate().take(to as usize + 1).skip(from as usize) {
                    *ink += overlap(step as f32 + 0.5, 1.0, from, to);
                }
            }
            u += width;
        }
        let mut total = 0.0;
        let total_ink = ink.iter().map(|ink| {
            let before = total;
            total += ink.min(1.0) / INK_STEPS;
            before
        });
        Self { left: start - 1.0, rows, total_ink: total_ink.collect() }
    }

    fn ink_before(&self, u: f32) -> f32 {
        let at = ((u - self.left) * INK_STEPS).clamp(0.0, self.total_ink.len() as i32 as f32 - 2.0);
        let step = at as i32 as usize;
        self.total_ink[step] + (self.total_ink[step + 1] - self.total_ink[step]) * (at - step as i32 as f32)
    }

    fn coverage(&self, [u, v]: [f32; 2], [du, dv]: [f32; 2]) -> f32 {
        let rows = overlap(v, dv, self.rows.start, self.rows.end);
        if rows == 0.0 {
            0.0
        } else {
            rows * (self.ink_before(u + du / 2.0) - self.ink_before(u - du / 2.0)) / du
        }
    }
}

/// A label that is ready to be sampled.
pub(super) struct Print<'a> {
    label: &'a Label,
    strips: Vec<Strip>,
    text: ImageBuffer<Luma<f32>, Vec<f32>>,
    resolution: f32,
    bars_width: f32,
    bounds: [Range<f32>; 2],
    ink: Light,
    paper: Light,
    cover_tones: Vec<Light>,
}

impl Print<'_> {
    /// The mean colour of a pixel of this size at a point from the paper's middle, and the share of
    /// the pixel that the label fills.
    pub fn sample(&self, from_middle: [f32; 2], size @ [du, dv]: [f32; 2]) -> Option<(Light, f32)> {
        let [across, down] = &self.bounds;
        let u = from_middle[0] + (across.start + across.end) / 2.0;
        let v = from_middle[1] + (down.start + down.end) / 2.0;
        let share = |us: &Range<f32>, vs: &Range<f32>| {
            overlap(u, du, us.start, us.end) * overlap(v, dv, vs.start, vs.end)
        };
        let mut opacity = share(across, down);
        if opacity == 0.0 && self.label.covers.is_empty() {
            return None;
        }
        let (x, y) = ((u - across.start) * self.resolution - 0.5, (v - down.start) * self.resolution - 0.5);
        let mut ink = self.strips.iter().map(|strip| strip.coverage([u, v], size)).sum::<f32>();
        if !self.label.caption.is_empty() && (v > self.label.height || (v < TEXT_SIZE && u > self.bars_width))
        {
            ink += imageops::interpolate_bilinear(&self.text, x, y).map_or(0.0, |text| text.0[0]);
        }
        for (us, vs, is_ink) in &self.label.blots {
            ink += (f32::from(*is_ink) - ink) * share(us, vs);
        }
        let mut colour = mix(self.paper, self.ink, ink.min(1.0));
        for (cover, &tone) in self.label.covers.iter().zip(&self.cover_tones) {
            let shift = cover.slant * (v - 0.5 * self.label.height);
            let us = (cover.u.start + shift).max(across.start - cover.overhang)
                ..(cover.u.end + shift).min(across.end + cover.overhang);
            let covered = share(&us, &(down.start - cover.overhang..down.end + cover.overhang));
            opacity += covered * (1.0 - opacity);
            colour = mix(colour, tone, covered / opacity.max(f32::EPSILON));
        }
        (opacity > 0.0).then_some((colour, opacity))
    }
}
