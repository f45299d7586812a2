//! Why a picture, or a part of it, gave no value.

use image::GrayImage;
use imageproc::filter::box_filter;
use imageproc::stats::percentile;

use crate::barcode::diagnose::{Suspect, conclude};
use crate::barcode::{Barcode, Diagnosis, FrameHistory, Options, Report, Scanner, Trace, Unread};
use crate::classic::reduce;
use crate::imaging::geometry::{centre, same_place};
use crate::imaging::{Point, Quad};
use crate::symbology::{Formats, Rules, Symbology};

/// How probable a code must be: in a picture that gave nothing, and beside one that was read.
const LEAST_LIKELY: (f32, f32) = (0.8, 0.995);
/// With more regions than this, each must be surer, since one of them may look like a code by chance.
const FEW_SUSPECTS: f32 = 10.0;
/// In grey levels. If no more than one pixel in a hundred is lighter, bars may be lost in the noise.
const DARK_PICTURE: u8 = 45;
/// In pixels of a picture of at most so many: the width of an edge that has a blur of σ = 2.5.
const BLURRED_EDGE: f32 = 6.6;
const WORKING_PIXELS: usize = 1280 * 720;

/// None if all was read. `report` is the chosen method's, and `trace` is that of `auto`, if that is the method.
pub fn diagnose_picture(
    grey: &GrayImage,
    options: &Options,
    report: &Report,
    trace: Option<&Trace>,
) -> Option<Unread> {
    let is_new =
        |code: &&Barcode| report.barcodes.iter().all(|read| !same_place(&read.corners, &code.corners));
    let unread = |code: &Barcode, diagnosis| Unread { corners: code.corners, diagnosis };
    let mut own = Trace::of_suspects();
    let auto = trace.is_none().then(|| {
        Scanner::new(options.clone()).scan_frame(grey.into(), None, &mut FrameHistory::still(), &mut own)
    });
    if let Some(code) = auto.iter().flat_map(|auto| &auto.barcodes).find(is_new) {
        return Some(unread(code, Diagnosis::OtherMethod(code.symbology)));
    }
    if let Some(code) = Scanner::new(left_out(options)).scan(grey).barcodes.iter().find(is_new) {
        let is_on = options.rules.formats.contains(code.symbology);
        if !is_on || (options.rules.wants(code.symbology, &code.text) && has_limits(&options.rules)) {
            return Some(unread(
                code,
                if is_on { Diagnosis::RuledOut } else { Diagnosis::FormatOff }(code.symbology),
            ));
        }
    }

    let trace = trace.unwrap_or(&own);
    if report.barcodes.is_empty() {
        let suspects = suspects(grey, options, trace);
        let doubt = (1.0 - LEAST_LIKELY.0) * (FEW_SUSPECTS / suspects.len() as f32).min(1.0);
        return conclude(&suspects, 1.0 - doubt).or_else(|| Some(of_bare_picture(grey)));
    }
    let mut suspects = trace.suspects.clone().unwrap_or_default();
    suspects.retain(|suspect| report.barcodes.iter().all(|read| !belongs_to(&suspect.corners, read)));
    suspects.retain(|suspect| report.unread().any(|code| code.corners == suspect.corners));
    conclude(&suspects, LEAST_LIKELY.1)
}

/// All that may be a code in a picture that gave nothing.
pub fn suspects(grey: &GrayImage, options: &Options, trace: &Trace) -> Vec<Suspect> {
    let known = trace.suspects.as_deref().unwrap_or_default();
    [known, &Scanner::new(options.clone()).faint_suspects(grey, known)].concat()
}

/// What the options do not read.
fn left_out(options: &Options) -> Options {
    let formats: Vec<_> = Symbology::all()
        .filter(|&it| has_limits(&options.rules) || !options.rules.formats.contains(it))
        .collect();
    Options::default().effort(options.effort).formats(Formats::of(&formats))
}

fn has_limits(rules: &Rules) -> bool {
    rules.code39_check || rules.codabar_luhn || !rules.lengths.is_empty()
}

/// Whether stripes are a part of a code that was read, or its add-on.
fn belongs_to(stripes: &Quad, read: &Barcode) -> bool {
    let length = (read.corners[1] - read.corners[0]).length();
    let is_beside = (centre(stripes) - centre(&read.corners)).length() < length
        && (stripes[1] - stripes[0]).length() < 0.7 * length;
    same_place(stripes, &read.corners) || is_beside
}

/// For a picture in which no code was located.
fn of_bare_picture(grey: &GrayImage) -> Unread {
    let (brightest, (small, factor)) = (percentile(grey, 99), reduce(grey, WORKING_PIXELS));
    let diagnosis = match sharpest_edge(&small) {
        _ if brightest < DARK_PICTURE => Diagnosis::DarkPicture { brightest: brightest.into() },
        Some(edge) if edge > BLURRED_EDGE => Diagnosis::BlurredPicture { edge: edge * factor },
        _ => Diagnosis::NoCode,
    };
    let (width, height) = (grey.width() as f32, grey.height() as f32);
    Unread {
        corners: [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)].map(|(x, y)| Point::new(x, y)),
        diagnosis,
    }
}

/// Its width in pixels: the greatest step in tone, over the steepest slope. None if the picture has no edge.
fn sharpest_edge(grey: &GrayImage) -> Option<f32> {
    /// In pixels, and in grey levels.
    const SPAN: usize = 20;
    const LEAST_STEP: f32 = 35.0;
    let (smooth, width) = (box_filter(grey, 1, 1), grey.width() as usize);
    let greatest = |tones: &[u8], apart: usize| {
        tones.iter().zip(tones.iter().skip(apart)).map(|(a, &b)| a.abs_diff(b)).max()
    };
    let step = |apart: usize| {
        let across = smooth.chunks(width).filter_map(|row| greatest(row, apart));
        f32::from(across.chain(greatest(&smooth, apart * width)).max().unwrap_or(0))
    };
    let whole = step(SPAN);
    (whole > LEAST_STEP).then(|| whole / (0.5 * step(2)))
}
