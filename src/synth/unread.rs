//! Pictures with one fault that may keep their code from being read, for fitting and testing the diagnosis.

use fastrand::Rng;
use image::GrayImage;
use image::imageops::crop_imm;

use super::cases::SUBJECTS;
use super::printing::{self, between};
use super::{Blur, Camera, Cover, Font, Label, Pose, Scene, case_rng, random_text};
use crate::symbology::{Formats, Symbology};

/// As `Cause::name` gives them.
pub const CAUSES: [&str; 9] =
    ["blurred", "small", "dark", "glare", "covered", "cut", "misprint", "format-off", "no-code"];

pub struct Case {
    pub cause: &'static str,
    pub symbology: Symbology,
    /// What it is to be read with.
    pub formats: Formats,
    /// In modules.
    pub blur: f32,
    /// In pixels.
    pub module: f32,
    /// The label's middle, the unit vector along it, and half its length and height.
    centre: [f32; 2],
    along: [f32; 2],
    reach: [f32; 2],
}

impl Case {
    /// The same seed and index give the same picture.
    pub fn generate(cause: &'static str, seed: u64, index: usize) -> (Self, GrayImage) {
        let rng = &mut case_rng(seed, index);
        let fails_check = cause == "misprint" && rng.u8(..3) > 0;
        let subjects = if rng.bool() {
            3
        } else if fails_check {
            8
        } else {
            SUBJECTS.len()
        };
        let (symbology, addon) = SUBJECTS[rng.usize(..subjects)];
        let module = match cause {
            "small" => between(rng, 0.45, 1.2),
            _ if rng.u8(..16) == 0 => between(rng, 5.0, 9.0),
            _ => between(rng, 0.45, 1.6).exp(),
        };
        let blur = match cause {
            "blurred" => between(rng, 1.1, 3.6),
            "small" => between(rng, 0.0, 0.9) / module,
            // In a picture that is blurred much more, nobody could tell that there is no code.
            "no-code" => between(rng, 0.0, 1.9) / module,
            _ => 0.75 * rng.f32().powi(2),
        };
        let angle = if rng.u8(..4) == 0 {
            between(rng, 0.0, 360.0)
        } else {
            90.0 * f32::from(rng.u8(..4)) + 12.0 * between(rng, -1.0, 1.0).powi(3)
        };
        let others: Vec<_> =
            Formats::LINEAR.iter().filter(|&other| other != symbology && rng.u8(..4) > 0).collect();
        let formats = if cause == "format-off" { Formats::of(&others) } else { Formats::LINEAR };
        let (sin, cos) = angle.to_radians().sin_cos();
        let mut case = Self {
            cause,
            symbology,
            formats,
            blur,
            module,
            centre: [0.0; 2],
            along: [cos, sin],
            reach: [0.0; 2],
        };
        // A file, and not a photo: pure tones and no noise.
        let is_file = rng.u8(..4) == 0;
        let label = case.label(addon, fails_check, is_file, rng);
        case.reach = label.size().map(|modules| 0.5 * modules * module);
        let scene = case.scene(&label, angle, fails_check, is_file, rng);
        let picture = scene.grey(&case.camera(is_file, rng));
        let picture = if cause == "cut" { case.cut(&picture, &label, rng) } else { picture };
        (case, picture)
    }

    /// How far a point is from the label's middle, where its edge is 1.
    pub fn distance(&self, x: f32, y: f32) -> f32 {
        let ([x, y], [cos, sin]) = ([x - self.centre[0], y - self.centre[1]], self.along);
        ((x * cos + y * sin).abs() / self.reach[0]).max((y * cos - x * sin).abs() / self.reach[1])
    }

    /// In pixels, with its quiet zones.
    pub fn length(&self) -> f32 {
        2.0 * self.reach[0]
    }

    /// Whether a line with this direction runs along the code.
    pub fn is_along(&self, x: f32, y: f32) -> bool {
        (x * self.along[0] + y * self.along[1]).abs() > 0.9 * x.hypot(y)
    }

    /// So many modules from the label's middle.
    fn at(&self, along: f32, down: f32) -> [f32; 2] {
        let [cos, sin] = self.along.map(|part| part * self.module);
        [self.centre[0] + along * cos - down * sin, self.centre[1] + along * sin + down * cos]
    }

    fn label(&self, addon: usize, fails_check: bool, is_file: bool, rng: &mut Rng) -> Label {
        let text = random_text(self.symbology, rng);
        let mut label = Label::new(self.symbology, &text).expect("a valid text");
        if matches!(self.symbology, Symbology::Code39 | Symbology::Codabar | Symbology::Itf) {
            label = label.ratio(between(rng, 2.0, 3.0));
        }
        label = label.widths(|widths| match self.cause {
            _ if fails_check => {
                *widths = printing::misprint(self.symbology, &text, rng).into_iter().map(f32::from).collect()
            }
            "misprint" => printing::jitter(widths, between(rng, 0.3, 0.7), rng),
            _ => printing::jitter(widths, between(rng, -0.1, 0.1).max(0.0), rng),
        });
        if addon > 0 {
            label = label
                .addon(&(0..addon).map(|_| rng.digit(10)).collect::<String>())
                .expect("two or five digits");
        }
        let (ink, paper) = if is_file { (0, 255) } else { (rng.u8(10..90), rng.u8(160..=255)) };
        let quiet = between(rng, 7.0, 14.0) + 20.0 * rng.f32().powi(4);
        label = label.height(between(rng, 12.0, 70.0)).quiet(quiet, quiet).colours([ink; 3], [paper; 3]);
        label = label.spread(if is_file { 0.0 } else { between(rng, -0.15, 0.2) });
        label = if rng.u8(..4) == 0 { label.bare() } else { label };
        if self.cause != "covered" || rng.u8(..4) == 0 {
            return label;
        }
        let (length, share) = (label.bars_width(), between(rng, 0.1, 0.6));
        let start = between(rng, 0.1, 0.9 - 0.7 * share) * length;
        let beyond = between(rng, 0.0, 2.5) * quiet;
        let u = [
            -beyond..share * length,
            (1.0 - share) * length..length + beyond,
            start..start + 0.7 * share * length,
        ];
        let colour = [[paper, ink, rng.u8(..), rng.u8(120..)][rng.usize(..4)]; 3];
        let slant = if rng.bool() { 0.0 } else { between(rng, -0.3, 0.3) };
        label.cover(Cover { u: u[rng.usize(..3)].clone(), slant, overhang: between(rng, 0.0, 25.0), colour })
    }

    fn scene(&mut self, label: &Label, angle: f32, fails_check: bool, is_file: bool, rng: &mut Rng) -> Scene {
        let ([cos, sin], [long, high]) = (self.along.map(f32::abs), self.reach);
        let margin = if is_file && rng.bool() { 0.0 } else { between(rng, 4.0, 90.0) };
        self.centre = [long * cos + high * sin + margin, long * sin + high * cos + margin];
        if self.cause == "no-code" && rng.u8(..3) == 0 {
            self.centre = [400.0, 250.0];
        }
        let [width, height] = self.centre.map(|half| 2.0 * half);
        let background = if is_file && rng.u8(..3) > 0 { 255 } else { rng.u8(30..250) };
        let scene = Scene::new(width as u32, height as u32, rng.u64(..)).fill([background; 3]);
        let scene = scene.clutter(if self.cause == "no-code" {
            rng.usize(..25)
        } else {
            rng.usize(..16).saturating_sub(8)
        });
        let has_decoy = self.cause == "no-code" || rng.u8(..8) == 0;
        let scene = if has_decoy { decoy(scene, [width, height], angle, self.module, rng) } else { scene };
        if self.cause == "no-code" {
            scene
        } else {
            self.with_label(scene, label, angle, fails_check, is_file, rng)
        }
    }

    fn with_label(
        &self,
        scene: Scene,
        label: &Label,
        angle: f32,
        fails_check: bool,
        is_file: bool,
        rng: &mut Rng,
    ) -> Scene {
        let mut pose = Pose::at(self.centre[0], self.centre[1]).module(self.module).angle(angle);
        if !is_file {
            pose = pose
                .perspective(between(rng, -0.07, 0.07), between(rng, -0.04, 0.04))
                .curve(between(rng, -40.0, 50.0).max(0.0));
        }
        if self.cause == "misprint" && !fails_check {
            pose = pose.wrinkle(between(rng, -1.0, 4.0).max(0.0)).curve(between(rng, -60.0, 140.0).max(0.0));
        }
        let (mut scene, length, high) = (scene.place(label, pose), label.bars_width(), label.size()[1]);
        let place = between(rng, -0.45, 0.45) * length;
        if self.cause == "glare" {
            scene = self.reflect(scene, place, [length, high], is_file, rng);
        } else if self.cause == "covered" && !label.is_covered() {
            // A finger, or a round sticker with a price on it.
            let (radius, tone, lean) = (between(rng, 8.0, 30.0), rng.u8(60..240), between(rng, -0.5, 0.5));
            for step in -10..=10 {
                let down = 0.06 * step as f32 * (high - radius).max(0.0);
                scene = scene.disc(
                    self.at(place + lean * down, down),
                    radius * self.module,
                    [tone.saturating_add_signed(step); 3],
                );
            }
            if rng.u8(..3) == 0 {
                let [x, y] = self.at(place, 0.0).map(|it| it - 0.5 * radius * self.module);
                scene = scene.text("4.99", Font::Sans, [x, y], 0.6 * radius * self.module, [20; 3]);
            }
        }
        scene.shadow(
            [0.0, 0.0],
            self.centre.map(|half| 2.0 * half),
            if is_file { 0.0 } else { between(rng, -0.3, 0.5).max(0.0) },
        )
    }

    /// A streak of glare, a veil of it over much of the code, or many glints as on a plastic cover.
    fn reflect(
        &self,
        scene: Scene,
        place: f32,
        [length, high]: [f32; 2],
        is_file: bool,
        rng: &mut Rng,
    ) -> Scene {
        let (spots, along, across, strength) = match rng.u8(..5) {
            0 => (1, between(rng, 0.3, 0.9) * length, between(rng, 0.7, 3.0) * high, between(rng, 0.4, 1.0)),
            1 if !is_file => {
                (rng.usize(30..150), between(rng, 0.7, 2.0), between(rng, 0.7, 6.0), between(rng, 0.3, 1.5))
            }
            _ => (1, between(rng, 4.0, 22.0), between(rng, 0.5, 3.0) * high, between(rng, -0.3, 1.8).exp()),
        };
        let radii = if self.along[0].abs() > self.along[1].abs() { [along, across] } else { [across, along] };
        let scatter = if spots > 1 { [between(rng, 6.0, 20.0), 0.55 * high] } else { [0.0, 0.2 * high] };
        (0..spots).fold(scene, |scene, _| {
            let [right, down] = scatter.map(|most| between(rng, -most, most));
            scene.glare(self.at(place + right, down), radii.map(|it| it * self.module), strength)
        })
    }

    fn camera(&self, is_file: bool, rng: &mut Rng) -> Camera {
        let (sigma, angle) = (self.blur * self.module, self.along[1].atan2(self.along[0]).to_degrees());
        let streak =
            Blur::Motion { length: sigma * 12.0_f32.sqrt(), angle: angle + between(rng, -15.0, 15.0) };
        let gamma = if rng.u8(..3) == 0 { 1.0 } else { between(rng, 1.8, 2.4) };
        // As a share of white, after the gamma.
        let brightness = match self.cause {
            "dark" => between(rng, -4.0, -1.7).exp(),
            _ if is_file => 1.0,
            "glare" => between(rng, 0.55, 1.2).min(1.0),
            _ if rng.bool() => 1.0,
            _ => between(rng, 0.55, 1.0),
        };
        let noise = match self.cause {
            "dark" => between(rng, 0.0, 2.3).exp(),
            _ if is_file => 0.0,
            _ => between(rng, 0.5, 6.0),
        };
        let camera = Camera::default()
            .blur(
                [Blur::Gaussian(sigma), Blur::Gaussian(sigma), Blur::Disc(2.0 * sigma), streak]
                    [rng.usize(..4)],
            )
            .exposure(brightness.powf(gamma))
            .gamma(gamma)
            .noise(noise)
            .sharpening(if is_file { 0.0 } else { between(rng, -0.6, 0.8).max(0.0) });
        if rng.u8(..3) == 0 { camera.jpeg(rng.u8(50..95)) } else { camera }
    }

    /// Crops the picture through the bars, at one end or both.
    fn cut(&mut self, picture: &GrayImage, label: &Label, rng: &mut Rng) -> GrayImage {
        let axis = usize::from(self.along[1].abs() > self.along[0].abs());
        let span = label.bars_width() * self.module * self.along[axis].abs();
        let mut reaches = match rng.u8(..4) {
            0 => [between(rng, 0.2, 0.45), between(rng, 0.2, 0.45)],
            _ => [between(rng, -0.12, 0.42), f32::MAX],
        };
        rng.shuffle(&mut reaches);
        let (mut corner, mut size) = ([0, 0], [picture.width(), picture.height()]);
        corner[axis] = (self.centre[axis] - reaches[0] * span) as u32;
        size[axis] = size[axis].min((self.centre[axis] + reaches[1] * span) as u32) - corner[axis];
        self.centre[axis] -= corner[axis] as f32;
        crop_imm(picture, corner[0], corner[1], size[0], size[1]).to_image()
    }
}

/// Stripes that are no code: blinds, cloth, a row of spines, the edges of pages, a page of print, or a cover.
fn decoy(scene: Scene, [width, height]: [f32; 2], angle: f32, size: f32, rng: &mut Rng) -> Scene {
    match rng.u8(..11) {
        0 => {
            let (bar, space) = (between(rng, 1.0, 4.0), between(rng, 1.0, 4.0));
            let mut widths: Vec<_> = (0..2 * rng.usize(6..45) + 1).map(|run| [bar, space][run % 2]).collect();
            printing::jitter(&mut widths, between(rng, 0.0, 0.3), rng);
            let stripes = Label::stripes(widths)
                .height(between(rng, 10.0, 120.0))
                .colours([rng.u8(..140); 3], [rng.u8(150..); 3]);
            scene.place(&stripes, Pose::at(width * rng.f32(), height * rng.f32()).module(size).angle(angle))
        }
        1 => scene.moire(between(rng, 3.0, 25.0), between(rng, 0.0, 180.0), between(rng, 0.1, 0.9)),
        2 | 3 => {
            let (mut scene, mut left, thickest) = (scene, 0.0, between(rng, 1.5, 4.0).exp());
            let (top, foot, jagged) =
                (between(rng, -0.2, 0.4) * height, between(rng, 0.7, 1.2) * height, 0.3 * rng.f32());
            while left < width {
                let (thickness, top) = (between(rng, 0.3, 1.0) * thickest, top + jagged * rng.f32() * height);
                scene = scene.rectangle(
                    left..left + 0.93 * thickness,
                    top..foot,
                    [(); 3].map(|()| rng.u8(15..250)),
                );
                if thickness > 14.0 {
                    scene = scene.turned_text(
                        "Little Histories",
                        Font::Sans,
                        [left + 0.8 * thickness, top + 9.0],
                        0.6 * thickness,
                        [rng.u8(..); 3],
                    );
                }
                left += thickness;
            }
            scene
        }
        4 => {
            let (letter, font) =
                (between(rng, 1.7, 4.2).exp(), if rng.bool() { Font::Mono } else { Font::Sans });
            let rows =
                (0..rng.usize(1..30)).map(|row| 1.2 * letter * row as f32).take_while(|&top| top < height);
            rows.fold(scene.fill([rng.u8(170..); 3]), |scene, top| {
                let line: String = (0..(2.0 * width / letter) as usize)
                    .map(|_| char::from(b"0123456789IlHNMilnmu ae"[rng.usize(..23)]))
                    .collect();
                scene.text(&line, font, [letter, top], letter, [20; 3])
            })
        }
        5 => (0..rng.usize(2..4)).fold(scene, |scene, _| {
            scene.moire(between(rng, 1.0, 3.2).exp(), between(rng, 0.0, 180.0), between(rng, 0.3, 0.9))
        }),
        6 => (0..(width * height / 60.0) as usize).fold(scene, |scene, _| {
            scene.disc(
                [width * rng.f32(), height * rng.f32()],
                size * between(rng, 0.4, 2.0),
                [rng.u8(..); 3],
            )
        }),
        7..10 => (0..rng.usize(8..50))
            .fold(scene, |scene, _| design(scene, [width * rng.f32(), height * rng.f32()], rng)),
        _ => scene,
    }
}

/// A part of a book's cover in any tone: a panel, a frame, or a few lines of words.
fn design(scene: Scene, [x, y]: [f32; 2], rng: &mut Rng) -> Scene {
    let (tone, [wide, high]) = ([rng.u8(..); 3], [400.0, 200.0].map(|most| most * rng.f32()));
    let (left, top, rule) = (x - 0.5 * wide, y - 0.5 * high, between(rng, 1.0, 5.0));
    let (right, foot) = (left + wide, top + high);
    match rng.u8(..6) {
        0 => scene.rectangle(left..right, top..foot, tone),
        1 => [
            (left..right, top..top + rule),
            (left..right, foot..foot + rule),
            (left..left + rule, top..foot),
            (right..right + rule, top..foot),
        ]
        .into_iter()
        .fold(scene, |scene, (xs, ys)| scene.rectangle(xs, ys, tone)),
        _ => {
            let size = between(rng, 1.9, 3.6).exp();
            (0..rng.usize(1..5)).fold(scene, |scene, row| {
                let words: String = (0..rng.usize(8..60))
                    .map(|_| if rng.u8(..6) == 0 { ' ' } else { rng.lowercase() })
                    .collect();
                scene.text(&words, Font::Sans, [left, y + 1.4 * size * row as f32], size, tone)
            })
        }
    }
}
