//! The pictures of the benchmark and of the calibration, each with what is printed in it.
//!
//! When the reader gives a wrong value on a new kind of picture, add that kind here and calibrate again.

use std::ops::Range;

use fastrand::Rng;

use super::printing::{self, between};
use super::{Blur, Camera, Cover, Label, Pose, Scene, case_rng, random_text};
use crate::symbology::{Symbology, ean, encode};
use crate::{Barcode, GrayImage};

/// A symbology, and the digits of its add-on.
pub const SUBJECTS: [(Symbology, usize); 12] = [
    (Symbology::Ean13, 0),
    (Symbology::UpcA, 0),
    (Symbology::Ean13, 5),
    (Symbology::Ean13, 2),
    (Symbology::Ean8, 0),
    (Symbology::UpcE, 0),
    (Symbology::Code128, 0),
    (Symbology::Code93, 0),
    (Symbology::Code39, 0),
    (Symbology::Codabar, 0),
    (Symbology::Itf, 0),
    (Symbology::Telepen, 0),
];
/// In modules: the greatest blur of a `Blurred` picture, as a standard deviation.
pub const MAX_SIGMA: f32 = 2.5;
/// In grey levels: the least by which a cover differs from the paper, unless it hangs over the label's edge.
const MIN_COVER_STEP: u8 = 25;
const FEED_FRAMES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Gaussian, disc or motion blur.
    Blurred,
    /// Badly printed, dirty, creased or strongly curved.
    Worn,
    /// The label ends 3 to 6 modules from the bars.
    NarrowQuietZone,
    /// A picture file, cropped closely and resized.
    File,
    Screen,
    /// On a page or a box, among text and pictures.
    Page,
    /// Three labels with similar values, one above the other.
    Stacked,
    /// Twenty frames of a label in an unsteady hand, which may be swapped for a similar one.
    Feed,
    /// About one digit is blotted or rubbed off.
    Erased,
    /// A wrong check digit or check character.
    Misprint,
    /// By one or both edges of the picture.
    Cut,
    Covered,
    /// A spot of glare, a streak of it, or a scratch.
    Glare,
    /// Another label is stuck over one end.
    Overlapped,
    /// One end goes round a spine.
    Bent,
    /// Blur of 2.5 to 5 modules.
    Hopeless,
    /// Bars that are no code.
    Stripes,
}

/// Which faults are common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mix {
    /// Rich in pictures that tempt a wrong read, so that there are errors to learn from.
    Calibration,
    /// Most codes can be read, and covers lie at random places.
    Benchmark,
}

/// Each fault with its share of each mix, in hundredths.
pub const FAULTS: [(Fault, [usize; 2]); 17] = [
    (Fault::Blurred, [32, 26]),
    (Fault::Worn, [19, 13]),
    (Fault::Page, [7, 7]),
    (Fault::NarrowQuietZone, [2, 4]),
    (Fault::File, [1, 4]),
    (Fault::Screen, [1, 2]),
    (Fault::Stacked, [1, 12]),
    (Fault::Feed, [1, 14]),
    (Fault::Erased, [5, 2]),
    (Fault::Misprint, [7, 2]),
    (Fault::Cut, [3, 2]),
    (Fault::Covered, [7, 3]),
    (Fault::Glare, [5, 3]),
    (Fault::Overlapped, [2, 2]),
    (Fault::Bent, [2, 2]),
    (Fault::Hopeless, [2, 1]),
    (Fault::Stripes, [3, 1]),
];

#[derive(Clone, Debug)]
pub struct Case {
    mix: Mix,
    pub fault: Fault,
    /// An index into [`SUBJECTS`].
    pub subject: usize,
    /// In modules, across the bars.
    pub sigma: f32,
    /// In pixels.
    pub module: f32,
    /// The values in the picture. The first is the one that counts for the read rate.
    pub texts: Vec<String>,
    pub addon: Option<String>,
}

/// The choices that all labels of one picture share.
struct Style {
    ink: u8,
    paper: u8,
    background: u8,
    height: f32,
    quiet: [f32; 2],
    /// Seeds the rest, so that labels from one printer are alike.
    seed: u64,
}

impl Case {
    /// The same seed and index give the same frames, whatever the count and the threads. Only a feed has several.
    pub fn generate(mix: Mix, seed: u64, index: usize) -> (Self, Vec<GrayImage>) {
        let rng = &mut case_rng(seed, index);
        let mut shares =
            FAULTS.iter().flat_map(|&(fault, shares)| std::iter::repeat_n(fault, shares[mix as usize]));
        let case = Self::choose(mix, shares.nth(index % 100).expect("the shares add up to 100"), rng);
        let paper = rng.u8(170..250);
        let quiet = match case.fault {
            Fault::NarrowQuietZone => [between(rng, 3.0, 6.0); 2].map(|quiet| quiet + between(rng, 0.0, 0.6)),
            Fault::Bent => [between(rng, 8.0, 14.0), between(rng, 50.0, 120.0)],
            _ if rng.u8(..5) == 0 => [between(rng, 7.0, 30.0), between(rng, 7.0, 14.0)],
            _ => [between(rng, 7.0, 12.0); 2].map(|quiet| quiet + between(rng, 0.0, 3.0)),
        };
        let background = if rng.u8(..5) == 0 || case.fault == Fault::Page { paper } else { rng.u8(30..240) };
        let height = if rng.u8(..12) == 0 { between(rng, 5.0, 12.0) } else { between(rng, 14.0, 28.0) };
        let style = Style { ink: rng.u8(15..80), paper, background, height, quiet, seed: rng.u64(..) };
        let frames =
            if case.fault == Fault::File { vec![case.file(&style, rng)] } else { case.frames(&style, rng) };
        (case, frames)
    }

    fn choose(mix: Mix, fault: Fault, rng: &mut Rng) -> Self {
        let subject = match fault {
            Fault::Misprint => rng.usize(..8),
            Fault::Erased => rng.usize(..2),
            // Half of them are the subjects that hold shorter codes.
            Fault::Covered | Fault::Glare | Fault::Cut if rng.bool() => [0, 2, 10, 10][rng.usize(..4)],
            Fault::Page if rng.bool() => [3, 5, 10, 10][rng.usize(..4)],
            _ => rng.usize(..SUBJECTS.len()),
        };
        let (symbology, addon) = SUBJECTS[subject];
        let sigma = match fault {
            Fault::Feed => 1.6 * rng.f32().powi(3),
            Fault::Blurred => MAX_SIGMA * rng.f32().powf(if mix == Mix::Benchmark { 2.5 } else { 0.9 }),
            Fault::Hopeless => MAX_SIGMA * (1.0 + rng.f32()),
            Fault::Misprint | Fault::Stripes => 2.0 * rng.f32(),
            Fault::File => 0.0,
            Fault::Page => between(rng, 0.1, 0.5),
            _ => 0.15 + 1.4 * rng.f32().powi(3),
        };
        let module = between(rng, 0.05, 1.2).exp();
        let mut case = Self { mix, fault, subject, sigma, module, texts: Vec::new(), addon: None };
        // A part of most values is no valid code, so faults that hide a part try for a value where it is.
        let is_aimed = mix == Mix::Calibration && matches!(fault, Fault::Covered | Fault::Glare | Fault::Cut);
        for _ in 0..if is_aimed { 12 } else { 1 } {
            case.texts = vec![random_text(symbology, rng)];
            case.addon = (addon > 0).then(|| (0..addon).map(|_| rng.digit(10)).collect());
            if !is_aimed || !case.false_ends().is_empty() {
                break;
            }
        }
        // Short codes are the likeliest to be seen in stripes that are none, so the calibration needs true ones too.
        let may_be_short = matches!(symbology, Symbology::Code39 | Symbology::Code128);
        if may_be_short && matches!(fault, Fault::Blurred | Fault::Worn | Fault::Page) && rng.u8(..5) == 0 {
            case.texts[0].truncate(rng.usize(1..=3));
        }
        let others = match fault {
            Fault::Stacked => 2,
            Fault::Feed | Fault::Overlapped => 1,
            _ => 0,
        };
        for _ in 0..others {
            case.texts.push(similar(symbology, &case.texts[0], rng));
        }
        case
    }

    pub fn symbology(&self) -> Symbology {
        SUBJECTS[self.subject].0
    }

    /// Whether this value is printed in the picture.
    pub fn shows(&self, symbology: Symbology, text: &str) -> bool {
        !matches!(self.fault, Fault::Misprint | Fault::Stripes)
            && symbology == self.symbology()
            && self.texts.iter().any(|printed| printed == text)
    }

    /// Whether a read is right. A missing add-on is a miss, not a wrong read.
    pub fn allows(&self, read: &Barcode) -> bool {
        self.shows(read.symbology, &read.text) && (read.addon.is_none() || read.addon == self.addon)
    }

    /// See [`printing::false_ends`]. With an add-on, they are those of the add-on.
    fn false_ends(&self) -> Vec<(usize, bool)> {
        printing::false_ends(&self.hidden_widths(), self.addon.is_some())
    }

    fn hidden_widths(&self) -> Vec<u8> {
        self.addon
            .as_deref()
            .map_or_else(|| encode(self.symbology(), &self.texts[0]), ean::encode_addon)
            .expect("a valid text")
    }

    /// A label, and the range of `u` that a fault should hide to tempt a wrong read.
    fn label(&self, text: &str, style: &Style) -> (Label, Range<f32>) {
        let (symbology, rng) = (self.symbology(), &mut Rng::with_seed(style.seed));
        let mut label = Label::new(symbology, text).expect("a valid text");
        if matches!(symbology, Symbology::Code39 | Symbology::Codabar | Symbology::Itf) {
            label = label.ratio(between(rng, 2.0, 3.0));
        }
        let (addon_gap, mut printed) = (between(rng, 7.0, 12.0), Vec::new());
        label = label.widths(|widths| {
            self.print(widths, text, rng);
            printed.clone_from(widths);
        });
        let mut origin = 0.0;
        if let Some(addon) = &self.addon {
            (origin, printed) =
                (label.bars_width() + addon_gap, self.hidden_widths().into_iter().map(f32::from).collect());
            label = label.addon(addon).expect("two or five digits").addon_gap(addon_gap);
        }
        let spread =
            if self.fault == Fault::Worn { between(rng, -0.3, 0.4) } else { between(rng, -0.15, 0.2) };
        label = label.height(style.height).quiet(style.quiet[0], style.quiet[1]).spread(spread);
        label = if rng.u8(..4) == 0 || self.fault == Fault::Stacked { label.bare() } else { label };

        let is_aimed = self.mix == Mix::Calibration && rng.u8(..4) > 0;
        let tempting = is_aimed.then(|| rng.choice(self.false_ends())).flatten();
        let (bar, hides_after) = tempting.unwrap_or((2 * rng.usize(1..printed.len() / 2), rng.bool()));
        let (bar, until) =
            (bar.min(printed.len() - 2), |count: usize| origin + printed[..count].iter().sum::<f32>());
        let outer = between(rng, 0.0, 1.0)
            * if printed[bar] > 1.5 && self.addon.is_none() {
                0.0
            } else {
                printed[if hides_after { bar + 1 } else { bar - 1 }]
            };
        let shown = outer + if self.addon.is_some() { printed[bar] } else { 1.0 };
        let hidden = if hides_after { until(bar) + shown..1e3 } else { -1e3..until(bar + 1) - shown };
        (label.colours([style.ink; 3], [style.paper; 3]), hidden)
    }

    fn print(&self, widths: &mut Vec<f32>, text: &str, rng: &mut Rng) {
        let symbology = self.symbology();
        if symbology == Symbology::Codabar && rng.u8(..3) == 0 {
            printing::equalise_codabar(widths, [between(rng, 2.3, 3.0), between(rng, 2.7, 3.3)]);
        }
        if matches!(symbology, Symbology::Code39 | Symbology::Codabar) && rng.u8(..5) == 0 {
            printing::set_gaps(
                widths,
                if symbology == Symbology::Code39 { 9 } else { 7 },
                between(rng, 1.0, 5.0),
            );
        }
        match self.fault {
            Fault::Misprint => {
                *widths = printing::misprint(symbology, text, rng).into_iter().map(f32::from).collect()
            }
            Fault::Stripes => {
                let (widest, is_whole, count) =
                    (between(rng, 1.5, 4.5), rng.bool(), 2 * rng.usize(14..40) + 1);
                let widths_drawn = (0..count).map(|_| between(rng, 0.8, widest));
                *widths = widths_drawn.map(|width| if is_whole { width.round() } else { width }).collect();
            }
            Fault::File => printing::round_to_dots(widths, self.module),
            Fault::Worn if rng.u8(..4) == 0 => printing::round_to_dots(widths, between(rng, 2.0, 4.0)),
            Fault::Worn => printing::jitter(widths, between(rng, 0.0, 0.4), rng),
            _ => printing::jitter(widths, between(rng, 0.0, 0.1), rng),
        }
    }

    fn damage(&self, label: Label, hidden: Range<f32>, style: &Style, rng: &mut Rng) -> Label {
        let (length, tall) = (label.bars_width(), -2.0..style.height + 8.0);
        let mark = |rng: &mut Rng| if rng.bool() { Label::blot } else { Label::scratch };
        match self.fault {
            Fault::Worn => (0..rng.usize(..24).saturating_sub(10)).fold(label, |label, _| {
                let (u, v) = (length * rng.f32(), style.height * rng.f32());
                mark(rng)(label, u..u + between(rng, 0.3, 4.0), v..v + between(rng, 0.5, 12.0))
            }),
            Fault::Erased => {
                let u = between(rng, 3.0, 84.0);
                mark(rng)(label, u..u + between(rng, 2.0, 8.0), tall)
            }
            Fault::Covered => {
                let slant = if rng.bool() { 0.0 } else { between(rng, -0.25, 0.25) };
                // In the label's own tone, a cover can be seen only where it hangs over something else.
                let is_seen_outside = style.background.abs_diff(style.paper) > 50 && style.height > 10.0;
                let tones =
                    std::iter::repeat_with(|| if rng.u8(..4) == 0 { rng.u8(20..) } else { rng.u8(150..) });
                let tone =
                    tones.take(99).find(|tone| tone.abs_diff(style.paper) >= MIN_COVER_STEP).unwrap_or(0);
                let (tone, overhang) = if is_seen_outside && rng.u8(..4) == 0 {
                    (style.paper, between(rng, 7.0, 14.0))
                } else {
                    (tone, between(rng, 0.0, 14.0))
                };
                label.cover(Cover { u: hidden, slant, overhang, colour: [tone; 3] })
            }
            Fault::Glare if rng.u8(..4) > 0 => {
                // A scratch leaves no sign unless the bars past it are near.
                let (slant, is_glare) =
                    (if rng.u8(..3) == 0 { 0.0 } else { between(rng, -2.5, 2.5) }, rng.bool());
                let width = between(rng, 4.0, 9.0) * if is_glare { slant.hypot(1.0) } else { 1.0 };
                let u = if hidden.start > 0.0 {
                    hidden.start..hidden.start + width
                } else {
                    hidden.end - width..hidden.end
                };
                label.cover(Cover {
                    u,
                    slant,
                    overhang: 0.0,
                    colour: [if is_glare { 255 } else { style.paper }; 3],
                })
            }
            _ => label,
        }
    }

    fn frames(&self, style: &Style, rng: &mut Rng) -> Vec<GrayImage> {
        let (label, hidden) = self.label(&self.texts[0], style);
        let label = self.damage(label, hidden.clone(), style, rng);
        let others: Vec<_> = self.texts[1..].iter().map(|text| self.label(text, style).0).collect();
        let ([width, height], module) = (label.size().map(|modules| modules * self.module), self.module);
        let is_worn = self.fault == Fault::Worn;
        let (tilt, margin) = (
            between(rng, -4.0, 4.0),
            (if self.fault == Fault::Page { 22.0 } else { 4.0 } + 2.0 * self.sigma) * module,
        );
        let spacing = height - between(rng, 0.0, 5.0) * module;
        let extra =
            if self.fault == Fault::Stacked { 2.0 * spacing } else { 1.5 * label.overhang() * module };
        let size = [
            width + 2.0 * margin,
            height + extra + width * tilt.to_radians().sin().abs() + 2.0 * margin.min(9.0 * module),
        ];
        let curve = match self.fault {
            Fault::Bent => between(rng, 200.0, 330.0),
            Fault::Cut | Fault::Stacked | Fault::Overlapped => 0.0,
            _ => between(rng, -120.0, if is_worn { 130.0 } else { 60.0 }).max(0.0),
        };
        let lean = if is_worn { 0.14 } else { 0.05 } * f32::from(self.fault != Fault::Cut);
        let perspective = [between(rng, -lean, lean), between(rng, -0.03, 0.03)];
        let wrinkle = if is_worn { between(rng, -1.0, 2.0).max(0.0) } else { 0.0 };
        let is_turned = rng.bool();
        let pose = |x: f32, y: f32| {
            let pose = Pose::at(size[0] / 2.0 + x, size[1] / 2.0 + y)
                .module(module)
                .angle(tilt + 180.0 * f32::from(is_turned));
            pose.perspective(perspective[0], perspective[1]).curve(curve).wrinkle(wrinkle)
        };
        let (camera, shadow) =
            (self.camera(rng), ([size[0], size[1] * rng.f32()], between(rng, -0.1, 0.4).max(0.0)));
        let swap_at = rng.usize(2..2 * FEED_FRAMES);
        let mut scene = |frame: usize| {
            let scene = Scene::new(size[0] as u32, size[1] as u32, rng.u64(..)).fill([style.background; 3]);
            let is_cluttered = rng.u8(..8) == 0 && self.fault != Fault::Covered;
            let scene =
                scene.clutter(if self.fault == Fault::Page { 12 } else { 3 * usize::from(is_cluttered) });
            let shown = if self.fault == Fault::Feed && frame >= swap_at { &others[0] } else { &label };
            let scene = scene.place(shown, pose(2.0 * rng.f32() - 1.0, rng.f32()));
            let scene = match self.fault {
                Fault::Stacked => {
                    scene.place(&others[0], pose(0.0, -spacing)).place(&others[1], pose(0.0, spacing))
                }
                Fault::Overlapped => {
                    let (x, y) = (
                        between(rng, 0.2, 0.9) * width * [-1.0, 1.0][rng.usize(..2)],
                        between(rng, -0.6, 0.6) * height,
                    );
                    scene.place(
                        &others[0].clone().colours([style.ink; 3], [style.paper - rng.u8(20..50); 3]),
                        pose(x, y),
                    )
                }
                Fault::Screen => {
                    scene.moire(between(rng, 3.0, 9.0), between(rng, -30.0, 30.0), between(rng, 0.2, 0.55))
                }
                Fault::Glare if label.overhang() == 0.0 && rng.u8(..3) == 0 => {
                    let radii =
                        [between(rng, 3.0, 14.0), between(rng, 4.0, 40.0)].map(|modules| modules * module);
                    scene.glare([size[0] * rng.f32(), size[1] * rng.f32()], radii, between(rng, 0.3, 1.5))
                }
                _ => scene,
            };
            scene.shadow([0.0, 0.0], shadow.0, shadow.1)
        };
        let (mut frames, mut current) = (Vec::new(), scene(0));
        for frame in 0..if self.fault == Fault::Feed { FEED_FRAMES } else { 1 } {
            // The hand moves every few frames, and the noise changes in each.
            current = if frame % 4 == 3 { scene(frame) } else { current.next_frame() };
            frames.push(current.grey(&camera));
        }
        if self.fault == Fault::Cut {
            let middle = label.size()[0] / 2.0 - style.quiet[0];
            let x = |u: f32| {
                (size[0] / 2.0 + (u - middle) * module * if is_turned { -1.0 } else { 1.0 })
                    .clamp(0.0, size[0])
            };
            let other_end = if rng.u8(..4) == 0 { between(rng, 0.0, 15.0) } else { -1e3 };
            let shown = if hidden.start > 0.0 {
                [other_end, hidden.start]
            } else {
                [hidden.end, label.bars_width() - other_end]
            };
            let [a, b] = shown.map(x).map(|x| x as u32);
            frames[0] =
                image::imageops::crop_imm(&frames[0], a.min(b), 0, a.abs_diff(b), size[1] as u32).to_image();
        }
        frames
    }

    fn file(&self, style: &Style, rng: &mut Rng) -> GrayImage {
        let quiet = (between(rng, -2.0, 11.0).max(0.0) * self.module).round() / self.module;
        let label =
            self.label(&self.texts[0], style).0.quiet(quiet, quiet).spread(0.0).colours([0; 3], [255; 3]);
        let [width, height] = label.size().map(|modules| modules * self.module);
        let scene = Scene::new(width.round() as u32, height as u32, 0).fill([255; 3]);
        let camera = if rng.bool() { Camera::default() } else { Camera::default().jpeg(85) };
        scene.place(&label, Pose::at(width / 2.0, height / 2.0).module(self.module)).grey(&camera)
    }

    fn camera(&self, rng: &mut Rng) -> Camera {
        let (sigma, angle) = (self.sigma * self.module, between(rng, -30.0, 30.0));
        let streak = Blur::Motion { length: sigma * 12.0_f32.sqrt() / angle.to_radians().cos(), angle };
        let camera = Camera::default()
            .blur([Blur::Gaussian(sigma), Blur::Disc(2.0 * sigma), streak][rng.usize(..3)])
            .exposure(between(rng, 0.15, 1.0))
            .gamma(between(rng, 1.6, 2.4))
            .noise(between(rng, 0.5, 6.0))
            .sharpening(between(rng, -0.5, if self.fault == Fault::Worn { 1.6 } else { 0.8 }).max(0.0));
        if rng.bool() { camera.jpeg(rng.u8(50..95)) } else { camera }
    }
}

/// Another value that differs only near its end, as the labels of one library do.
fn similar(symbology: Symbology, text: &str, rng: &mut Rng) -> String {
    let mut digits: Vec<u8> = text.bytes().collect();
    if symbology == Symbology::UpcE {
        return random_text(symbology, rng);
    }
    let last = digits.len() - 1;
    for digit in &mut digits[last - 2..] {
        *digit = b'0' + (*digit - b'0' + rng.u8(1..10)) % 10;
    }
    if symbology.is_retail() {
        digits[last] =
            b'0' + ean::check_digit(&digits[..last].iter().map(|digit| digit - b'0').collect::<Vec<_>>());
    }
    digits.into_iter().map(char::from).collect()
}
