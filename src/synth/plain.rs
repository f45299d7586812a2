//! Whole, readable labels in the company that hides them from a hasty search, as a hand holds them to a webcam.

use fastrand::Rng;
use image::GrayImage;

use super::printing::{between, false_ends};
use super::{Blur, Camera, Font, Label, Pose, Scene, case_rng, random_text};
use crate::symbology::{Symbology, encode};

/// Those of books and of libraries.
const SYMBOLOGIES: [Symbology; 5] =
    [Symbology::Ean13, Symbology::Codabar, Symbology::Code39, Symbology::Code128, Symbology::Itf];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Company {
    /// Two codes on one paper, 7 to 18 modules apart.
    SideBySide,
    /// A label is stuck over the end of another. Where it can, it leaves a valid shorter code.
    Overlapping,
    /// Three to five, one above the other.
    Stacked,
    OnScreen,
    /// A Code 39 or a Code 128 of one or two characters.
    Short,
    /// At any angle and out of focus, among text and pictures.
    AmongPrint,
    /// One on each spine of a row.
    OnSpines,
    /// Text, pictures and spines alone.
    NoCode,
}

impl Company {
    pub const ALL: [Self; 8] = [
        Self::SideBySide,
        Self::Overlapping,
        Self::Stacked,
        Self::OnScreen,
        Self::Short,
        Self::AmongPrint,
        Self::OnSpines,
        Self::NoCode,
    ];
}

/// What is in front of the camera, for as many frames as are asked for.
pub struct Take {
    pub symbology: Symbology,
    /// The values of the whole labels, and of one that is partly hidden.
    pub texts: Vec<String>,
    pub hidden: Option<String>,
    backdrop: Scene,
    /// Each with its middle, in modules from `centre`, along the code and along the bars.
    labels: Vec<(Label, [f32; 2])>,
    centre: [f32; 2],
    module: f32,
    angle: f32,
    /// See [`Scene::moire`].
    moire: Option<[f32; 3]>,
    camera: Camera,
    seed: u64,
}

/// Makes labels that look alike.
struct Printer {
    symbology: Symbology,
    ratio: f32,
    height: f32,
    has_text: bool,
    ink: u8,
    paper: u8,
}

impl Printer {
    fn print(&self, text: &str) -> Label {
        let label = Label::new(self.symbology, text).expect("a valid text").height(self.height);
        let has_ratio = !matches!(self.symbology, Symbology::Ean13 | Symbology::Code128);
        let label = if has_ratio { label.ratio(self.ratio) } else { label };
        if self.has_text { label } else { label.bare() }.colours([self.ink; 3], [self.paper; 3])
    }
}

impl Take {
    /// The same company, seed and index give the same frames.
    pub fn generate(company: Company, seed: u64, index: usize) -> Self {
        let rng = &mut case_rng(seed, index * Company::ALL.len() + company as usize);
        let symbology = match company {
            Company::Short => SYMBOLOGIES[2 + usize::from(index.is_multiple_of(4))],
            Company::OnSpines => SYMBOLOGIES[1 + index % 4],
            _ => SYMBOLOGIES[index % SYMBOLOGIES.len()],
        };
        let printer = Printer {
            symbology,
            ratio: between(rng, 2.0, 3.0),
            height: if company == Company::AmongPrint && index.is_multiple_of(4) {
                between(rng, 6.0, 12.0)
            } else {
                between(rng, 12.0, 36.0)
            },
            has_text: rng.u8(..5) > 0,
            ink: rng.u8(15..60),
            paper: rng.u8(190..240),
        };
        let is_busy = matches!(company, Company::AmongPrint | Company::OnSpines | Company::NoCode);
        let size = if is_busy { [1280.0, 720.0] } else { [800.0, 450.0] };
        let mut take = Self {
            symbology,
            texts: Vec::new(),
            hidden: None,
            backdrop: Scene::new(size[0] as u32, size[1] as u32, rng.u64(..)).fill([rng.u8(50..170); 3]),
            labels: Vec::new(),
            centre: size.map(|side| side * between(rng, 0.48, 0.52)),
            module: between(rng, 1.5, 3.0),
            angle: between(rng, -14.0, 14.0) + 180.0 * f32::from(rng.u8(..4) == 0),
            moire: None,
            camera: Camera::webcam(),
            seed: rng.u64(..),
        };
        take.arrange(company, &printer, size, rng);
        let reach = take.labels.iter().map(|(label, [u, _])| u.abs() + 0.5 * label.size()[0]);
        take.module = take.module.min(0.46 * size[0] / reach.fold(1.0, f32::max));
        let most_blur = match company {
            Company::AmongPrint => 1.2,
            Company::NoCode => 2.0,
            _ => 0.5,
        };
        let sigma = (take.module * between(rng, 0.1, most_blur)).max(0.5);
        let camera = take.camera.blur(Blur::Gaussian(sigma)).exposure(between(rng, 0.4, 1.0));
        take.camera = camera.noise(between(rng, 1.0, 4.0)).jpeg(rng.u8(70..92));
        take
    }

    fn arrange(&mut self, company: Company, printer: &Printer, size: [f32; 2], rng: &mut Rng) {
        match company {
            Company::SideBySide => {
                let half_gap = between(rng, 3.5, 9.0);
                // The two papers overlap a little, so that no seam shows.
                let left = self.print(printer, rng).quiet(11.0, half_gap + 1.0);
                let right = self.print(printer, rng).quiet(half_gap, 11.0);
                let widths = [left.size()[0] - 1.0, right.size()[0]];
                self.labels = vec![(left, [-0.5 * widths[1] + 0.5, 0.0]), (right, [0.5 * widths[0], 0.0])];
            }
            Company::Overlapping => self.overlap(printer, rng),
            Company::Stacked => {
                let (count, overlap) = (rng.usize(3..=5), between(rng, 0.5, 4.0));
                for row in 0..count {
                    let label = self.print(printer, rng);
                    let spacing = label.size()[1] - overlap;
                    self.module = self.module.min(0.7 * size[1] / (count as f32 * spacing)).max(1.4);
                    self.labels.push((label, [0.0, (row as f32 - 0.5 * (count - 1) as f32) * spacing]));
                }
            }
            Company::OnScreen => {
                self.backdrop = self.backdrop.clone().fill([printer.paper; 3]);
                let angle = self.angle + between(rng, -30.0, 30.0);
                self.moire = Some([between(rng, 3.0, 14.0), angle, between(rng, 0.15, 0.55)]);
                self.labels = vec![(self.print(printer, rng), [0.0; 2])];
            }
            Company::Short => {
                let text: String =
                    (0..rng.usize(1..=2)).map(|_| rng.digit(36).to_ascii_uppercase()).collect();
                self.module *= 1.6;
                self.labels = vec![(printer.print(&text), [0.0; 2])];
                self.texts = vec![text];
            }
            Company::AmongPrint => {
                self.backdrop = self.backdrop.clone().clutter(rng.usize(10..60));
                self.angle = between(rng, 0.0, 360.0);
                self.labels = vec![(self.print(printer, rng), [0.0; 2])];
            }
            Company::OnSpines => {
                self.module = between(rng, 1.3, 1.9);
                self.angle = 90.0 + between(rng, -2.0, 2.0);
                let thickness = (printer.height + between(rng, 24.0, 40.0)) * self.module;
                for middle in self.stand_spines(thickness, size, rng) {
                    let place = [between(rng, 20.0, 50.0), (self.centre[0] - middle) / self.module];
                    let label = self.print(printer, rng);
                    self.labels.push((label, place));
                }
            }
            Company::NoCode if rng.u8(..4) == 0 => {
                drop(self.stand_spines(between(rng, 30.0, 90.0), size, rng))
            }
            Company::NoCode => self.backdrop = self.backdrop.clone().clutter(rng.usize(10..60)),
        }
    }

    /// A label with a new value.
    fn print(&mut self, printer: &Printer, rng: &mut Rng) -> Label {
        printer.print(self.texts.push_mut(random_text(self.symbology, rng)))
    }

    fn overlap(&mut self, printer: &Printer, rng: &mut Rng) {
        let text = self.hidden.insert(random_text(self.symbology, rng));
        let (mut widths, plain) = (Vec::new(), encode(self.symbology, text).expect("a valid text"));
        let under = printer.print(text).widths(|printed| widths.clone_from(printed));
        let anywhere = (2 * rng.usize(plain.len() / 4..plain.len() / 2), true);
        let (bar, hides_stop) = rng.choice(false_ends(&plain, false)).unwrap_or(anywhere);
        let until = |count: usize| widths[..count].iter().sum::<f32>();
        let edge = if hides_stop { until(bar) + 1.0 } else { until(bar + 1) - 1.0 };
        // The same paper can be told only by the text, and a label without text then leaves no sign at all.
        let least_step = if printer.has_text { 0 } else { 6 };
        let top = self.print(&Printer { paper: printer.paper - rng.u8(least_step..14), ..*printer }, rng);
        let side = if hides_stop { 1.0 } else { -1.0 };
        let apart = edge - 0.5 * under.bars_width() + side * 0.5 * top.size()[0];
        let slip = if rng.bool() { 0.0 } else { between(rng, -4.0, 4.0) };
        self.labels = vec![(under, [-0.5 * apart, 0.0]), (top, [0.5 * apart, slip])];
    }

    /// Fills the picture with spines about so thick, and returns their middles.
    fn stand_spines(&mut self, thickness: f32, size: [f32; 2], rng: &mut Rng) -> Vec<f32> {
        let (mut scene, mut left, mut middles) = (self.backdrop.clone().fill([25; 3]), 10.0, Vec::new());
        while left + 1.4 * thickness < size[0] {
            let (right, top) = (left + thickness * between(rng, 1.0, 1.4), between(rng, 0.0, 90.0));
            let (cloth, ink) = if rng.bool() { (rng.u8(30..110), 220) } else { (rng.u8(130..220), 30) };
            let title: String = (0..rng.usize(6..16)).map(|_| rng.uppercase()).collect();
            let (middle, letters) = (0.5 * (left + right), between(rng, 14.0, 26.0));
            scene = scene.rectangle(left..right - 3.0, top..size[1], [cloth; 3]);
            scene = scene.turned_text(&title, Font::Sans, [middle + 10.0, top + 15.0], letters, [ink; 3]);
            middles.push(middle);
            left = right;
        }
        self.backdrop = scene;
        middles
    }

    /// In each frame the labels have moved by a pixel or two, and the noise is new.
    pub fn frame(&self, index: usize) -> GrayImage {
        let rng = &mut case_rng(self.seed, index);
        let [x, y] = self.centre.map(|place| place + between(rng, -1.5, 1.5));
        let angle = self.angle + between(rng, -0.2, 0.2);
        let (sin, cos) = angle.to_radians().sin_cos();
        let backdrop = (0..index).fold(self.backdrop.clone(), |scene, _| scene.next_frame());
        let scene = self.labels.iter().fold(backdrop, |scene, (label, place)| {
            let [u, v] = place.map(|modules| modules * self.module);
            let pose = Pose::at(x + u * cos - v * sin, y + u * sin + v * cos);
            scene.place(label, pose.module(self.module).angle(angle))
        });
        match self.moire {
            Some([period, angle, depth]) => scene.moire(period, angle, depth).grey(&self.camera),
            None => scene.grey(&self.camera),
        }
    }
}
