//! QR, Data Matrix, Aztec, PDF417 and DataBar, read by rxing.
//!
//! rxing is slow on a whole picture. It also finds an Aztec code only in the middle, and PDF417 and DataBar only when
//! they are nearly level or upright. So it is shown each patch that looks like a code, cut out and straightened.

mod decode;
mod gs1;
mod patches;
mod texture;
mod view;

use super::locate::tensor::Grid;
use super::{Barcode, Effort, Options, Report};
use crate::imaging::Quad;
use crate::imaging::geometry::{centre, contains, overlap};
use crate::imaging::pyramid::Pyramid;
use crate::symbology::{Formats, Symbology};
use patches::KINDS;
use view::View;

/// What an effort level pays for.
struct Budget {
    /// Of each kind.
    patches: usize,
    /// The views of each patch, and the further ones of a patch that is plainly a code. Another size or turn moves rxing's
    /// thresholds and sampling grid.
    views: &'static [fn(View) -> View],
    plain_views: &'static [fn(View) -> View],
    /// The views of the whole picture, for codes that make no patch.
    whole_views: &'static [fn(View) -> View],
}

const LIVE: Budget =
    Budget { patches: 4, views: &[|view| view], plain_views: &[|view| view.zoomed(1.5)], whole_views: &[] };
const MAX: Budget = Budget {
    patches: 32,
    views: &[|view| view, View::inverted, |view| view.zoomed(0.6), |view| view.zoomed(1.5)],
    plain_views: &[
        |view| view.sized(600.0, 600.0).thresholded(),
        |view| view.turned(),
        |view| view.turned().turned(),
        |view| view.zoomed(0.8),
    ],
    whole_views: &[|view| view, View::inverted, |view| view.zoomed(0.5)],
};

/// In pixels: the least and the most that the whole picture's longer side is as rxing sees it.
const WHOLE_SIDE: [f32; 2] = [200.0, 2400.0];
/// A patch is not looked at again if a code that was read covers this share of it.
const EXPLAINED_SHARE: f32 = 0.4;
/// The least share of a label's patch that its bars cover.
const LABEL_SHARE: f32 = 0.2;
/// The sizes, as factors, at which a weakly checked value may be confirmed.
const SECOND_LOOKS: [f32; 2] = [1.3, 0.8];
/// The most times that one view is searched again, with the codes found so far painted out.
const MAX_ROUNDS: usize = 64;

/// Adds these codes to the linear reader's report, and takes out the unread regions that they explain.
pub fn complete(mut report: Report, codes: Vec<Barcode>) -> Report {
    for unread in [&mut report.unread, &mut report.pieces] {
        unread.retain(|unread| !codes.iter().any(|code| contains(&code.corners, centre(&unread.corners))));
    }
    report.barcodes.extend(codes);
    report
}

/// The codes in a picture, given the cells of its levels and the linear codes that were read in it.
pub fn read(pyramid: Pyramid, grids: &[Grid], linear: &[Barcode], options: &Options) -> Vec<Barcode> {
    let formats = options.rules.formats;
    let budget = if options.effort == Effort::Live { LIVE } else { MAX };
    let mut search = Search { pyramid, found: Vec::new() };
    for kind in KINDS.iter().filter(|kind| formats.intersects(Formats::of(kind.symbologies))) {
        let patches =
            patches::find(&pyramid, grids, kind, options).filter(|patch| !is_label(linear, &patch.view));
        for patch in patches.take(budget.patches) {
            for view in budget.views.iter().chain(budget.plain_views.iter().filter(|_| patch.is_plain)) {
                if !explains(&search.found, &patch.view) {
                    search.look(view(patch.view), patch.formats);
                }
            }
        }
    }
    // DataBar's halves are read apart and weakly checked, so a view must not hold two such codes.
    let mut anywhere = formats;
    anywhere.set(Symbology::DataBar, false);
    for view in budget.whole_views {
        search.look(view(View::whole(pyramid.size()).sized(WHOLE_SIDE[0], WHOLE_SIDE[1])), anywhere);
    }
    search.found
}

fn area([a, b, _, d]: Quad) -> f32 {
    (b - a).length() * (d - a).length()
}

/// Whether a code that was read is most of a patch.
fn explains(codes: &[Barcode], patch: &View) -> bool {
    let outline = patch.outline();
    codes.iter().any(|code| {
        contains(&code.corners, centre(&outline)) && area(code.corners) >= EXPLAINED_SHARE * area(outline)
    })
}

/// Whether a patch is a linear code that was read, with its digits and its label, or a part of one.
fn is_label(linear: &[Barcode], patch: &View) -> bool {
    let outline = patch.outline();
    linear.iter().any(|code| {
        (contains(&code.corners, centre(&outline)) || contains(&outline, centre(&code.corners)))
            && area(code.corners) >= LABEL_SHARE * area(outline)
    })
}

struct Search<'a> {
    pyramid: Pyramid<'a>,
    found: Vec<Barcode>,
}

impl Search<'_> {
    /// Adds the codes in a view. rxing stops at the first of a kind, so it is asked until it has no more.
    fn look(&mut self, view: View, formats: Formats) {
        let mut picture = view.render(&self.pyramid);
        let mut painted = 0;
        for _ in 0..MAX_ROUNDS {
            for known in self.found[painted..].iter().filter(|known| known.symbology != Symbology::DataBar) {
                view.paint_out(&mut picture, &known.corners);
            }
            painted = self.found.len();
            for code in decode::all(&picture, &view, formats) {
                if self.is_new(&code) && self.is_confirmed(&code, view) {
                    self.found.push(code);
                }
            }
            if self.found.len() == painted {
                break;
            }
        }
    }

    fn is_new(&self, code: &Barcode) -> bool {
        !self.found.iter().any(|known| known.text == code.text && overlap(&known.corners, &code.corners))
    }

    /// DataBar has only a check sum, and PDF417 may have as few as two check words, so they must give
    /// the same value from other pixels. The rest have error correction enough.
    fn is_confirmed(&self, code: &Barcode, view: View) -> bool {
        !matches!(code.symbology, Symbology::DataBar | Symbology::Pdf417)
            || SECOND_LOOKS.iter().any(|&zoom| {
                let view = view.zoomed(zoom);
                let again = decode::all(&view.render(&self.pyramid), &view, Formats::of(&[code.symbology]));
                again.iter().any(|other| other.text == code.text)
            })
    }
}
