//! Why a picture, or a part of it, gave no value.

use image::GrayImage;

use crate::barcode::diagnose::{Network, conclude};
use crate::barcode::{Barcode, Diagnosis, FrameHistory, Options, Report, Scanner, Trace, Unread};
use crate::imaging::geometry::{centre, same_place};
use crate::imaging::{Point, Quad};
use crate::symbology::{Formats, Rules, Symbology};

/// How probable a code must be: in a picture that gave nothing, and beside one that was read.
const LEAST_LIKELY: (f32, f32) = (0.75, 0.995);
/// In grey levels. If no more than one pixel in a hundred is lighter, bars may be lost in the noise.
const DARK_PICTURE: u8 = 45;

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
        Scanner::new(options.clone()).scan_frame(grey.into(), || None, &mut FrameHistory::still(), &mut own)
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

    let mut suspects = trace.unwrap_or(&own).suspects.clone().unwrap_or_default();
    suspects.retain(|suspect| report.barcodes.iter().all(|read| !belongs_to(&suspect.corners, read)));
    if !report.barcodes.is_empty() {
        suspects.retain(|suspect| report.unread.iter().any(|code| code.corners == suspect.corners));
        return conclude(Network::built_in(), &suspects, LEAST_LIKELY.1);
    }
    conclude(Network::built_in(), &suspects, LEAST_LIKELY.0).or_else(|| Some(of_bare_picture(grey)))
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

fn of_bare_picture(grey: &GrayImage) -> Unread {
    let brightest = imageproc::stats::percentile(grey, 99);
    let (width, height) = (grey.width() as f32, grey.height() as f32);
    Unread {
        corners: [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)].map(|(x, y)| Point::new(x, y)),
        diagnosis: if brightest < DARK_PICTURE {
            Diagnosis::DarkPicture { brightest: brightest.into() }
        } else {
            Diagnosis::NoCode
        },
    }
}
