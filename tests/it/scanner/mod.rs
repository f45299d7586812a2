//! The scanner on generated pictures.
//!
//! Set `BARLENS_FAILURES` to a folder to have the pictures that fail saved there.

mod blurred;
mod conditions;
mod covered;
mod demo;
mod faults;
mod hard_pictures;
#[cfg(feature = "matrix")]
mod matrix;
mod neighbours;
mod plain_labels;
mod sizes;

use std::path::PathBuf;

use barlens::Symbology::{self, *};
use barlens::internals::synth::{Blur, Camera, Label, Pose, Scene, random_text};
use barlens::{Barcode, Effort, Formats, GrayImage, Options, Scanner};
use fastrand::Rng;

const ISBN: &str = "9780306406157";
const LINEAR: [Symbology; 10] = [Ean13, UpcA, Ean8, UpcE, Code39, Code93, Code128, Codabar, Itf, Telepen];

/// A label, and how its read is written in these tests.
#[derive(Clone)]
struct Code {
    label: Label,
    value: String,
}

impl Code {
    fn new(symbology: Symbology, text: &str) -> Self {
        Self { label: Label::new(symbology, text).unwrap(), value: format!("{symbology}:{text}") }
    }

    fn random(symbology: Symbology, seed: u64) -> Self {
        Self::new(symbology, &random_text(symbology, &mut Rng::with_seed(seed)))
    }

    fn addon(self, digits: &str) -> Self {
        Self { label: self.label.addon(digits).unwrap(), value: format!("{} {digits}", self.value) }
    }

    fn with(self, change: impl FnOnce(Label) -> Label) -> Self {
        Self { label: change(self.label), ..self }
    }

    /// The label among clutter, in the middle of a picture that just holds it at this angle.
    fn scene(&self, module: f32, angle: f32, bend: impl FnOnce(Pose) -> Pose) -> Scene {
        let [width, height] = self.label.size().map(|modules| 1.25 * modules * module);
        let (sin, cos) = (angle.to_radians().sin().abs(), angle.to_radians().cos().abs());
        let (width, height) = (width * cos + height * sin + 40.0, width * sin + height * cos + 40.0);
        let pose = Pose::at(width / 2.0, height / 2.0).module(module).angle(angle);
        Scene::new(width as u32, height as u32, (width * height) as u64)
            .clutter(8)
            .place(&self.label, bend(pose))
    }

    /// Flat and in focus.
    fn picture(&self, module: f32, angle: f32) -> GrayImage {
        self.scene(module, angle, |pose| pose).grey(&Camera::webcam())
    }
}

fn written(barcode: &Barcode) -> String {
    let addon = barcode.addon.as_ref().map(|addon| format!(" {addon}")).unwrap_or_default();
    format!("{}:{}{addon}", barcode.symbology, barcode.text)
}

/// Scans pictures, and at the end reports all that went wrong.
struct Trial {
    scanner: Scanner,
    pictures: usize,
    misses: Vec<String>,
    wrong: Vec<String>,
}

impl Trial {
    fn new() -> Self {
        Self::with(Options::default())
    }

    fn with(options: Options) -> Self {
        Self { scanner: Scanner::new(options), pictures: 0, misses: Vec::new(), wrong: Vec::new() }
    }

    /// The picture must give each of `required` once, may give those of `allowed`, and nothing else.
    fn scan(&mut self, picture: &GrayImage, required: &[&str], allowed: &[&str]) -> Vec<Barcode> {
        let barcodes = self.scanner.scan(picture).barcodes;
        let mut found: Vec<String> = barcodes.iter().map(written).collect();
        let mut take = |value: &str| found.iter().position(|read| read == value).map(|at| found.remove(at));
        let missed: Vec<_> = required.iter().filter(|value| take(value).is_none()).collect();
        for value in allowed {
            take(value);
        }
        // A value without its add-on is a miss, and has been counted as one.
        for value in &missed {
            value.rsplit_once(' ').and_then(|(main, _)| take(main));
        }
        self.pictures += 1;
        self.misses.extend(missed.iter().map(|value| format!("picture {}: {value}", self.pictures)));
        self.wrong.extend(found.iter().map(|value| format!("picture {}: {value}", self.pictures)));
        if let Some(folder) = std::env::var_os("BARLENS_FAILURES").filter(|_| missed.len() + found.len() > 0)
        {
            let test = std::thread::current().name().unwrap_or_default().replace("::", "-");
            picture.save(PathBuf::from(folder).join(format!("{test}-{}.png", self.pictures))).unwrap();
        }
        barcodes
    }

    fn reads(&mut self, picture: &GrayImage, code: &Code) -> Vec<Barcode> {
        self.scan(picture, &[&code.value], &[])
    }

    #[track_caller]
    fn finish(self) {
        self.finish_missing(0);
    }

    /// Passes with no wrong read, and at most so many misses.
    #[track_caller]
    fn finish_missing(self, most: usize) {
        let Self { pictures, misses, wrong, .. } = self;
        assert!(
            pictures > 0 && wrong.is_empty() && misses.len() <= most,
            "of {pictures}, wrong: {wrong:?}, missed: {misses:?}"
        );
    }
}

/// Every default symbology must be read from the picture that `take` makes of it.
#[track_caller]
fn each_symbology(take: impl Fn(Code) -> GrayImage) {
    let mut trial = Trial::new();
    for (seed, symbology) in (0..).zip(LINEAR) {
        let code = Code::random(symbology, seed);
        trial.reads(&take(code.clone()), &code);
    }
    trial.finish();
}
