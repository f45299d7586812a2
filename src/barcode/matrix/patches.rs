//! Finds the patches of a picture that are dense with edges, at each of several scales.
//!
//! It uses the linear locator's cells, but not its regions: those ask for edges that all run one way, and a matrix code
//! has two.

use super::texture::Texture;
use super::view::View;
use crate::barcode::locate::tensor::{CELL, Cell, Grid};
use crate::barcode::{Effort, Options};
use crate::imaging::Point;
use crate::imaging::geometry::centre;
use crate::imaging::pyramid::{Plane, Pyramid};
use crate::symbology::Symbology::{Aztec, DataBar, DataMatrix, Pdf417, Qr};
use crate::symbology::{Formats, Symbology};

/// The fewest cells in a patch. The smallest codes, at two pixels per module, cover this many.
const MIN_CELLS: usize = 8;
/// In cells. A shorter patch on a reduced level is found better on the level below.
const MIN_REDUCED_LENGTH: f32 = 7.0;
/// In cells. A thinner patch is an edge or a line of print.
const MIN_THICKNESS: f32 = 2.0;
/// The share of its outline that a patch must fill. Frames and lone edges fill less.
const MIN_FILL: f32 = 0.5;
/// A patch that is thinner than so many cells is mostly words, unless it fills this share.
const THIN: (f32, f32) = (6.5, 0.62);
/// In cells, and as a share of the longer side: how far a code may reach past its busy cells.
const MARGIN: [f32; 2] = [1.0, 0.08];
/// In pixels: the longer side of a patch as rxing sees it. Its threshold looks at about 40 pixels at a
/// time, so it loses large modules as well as small ones.
const SIDE: [f32; 2] = [200.0, 700.0];
/// Two patches are one if their middles and sizes differ by less than this share of the size.
const SAME: f32 = 0.2;

/// Symbologies that look alike from afar.
pub struct Kind {
    pub symbologies: &'static [Symbology],
    /// How plainly a cell shows them, in grey levels per pixel, and how much of that is only noise.
    strength: fn(&Cell) -> f32,
    noise: f32,
    /// A cell joins a patch if it has this share of the strength of the patch's strongest cell.
    join_share: f32,
    /// At live effort: the most pixels of a view to one of its patch's level. A finer code makes a patch on a finer level.
    enlargement: f32,
}

/// Square modules have corners, which the border of their label and the bars beside it lack.
pub const KINDS: [Kind; 2] = [
    Kind {
        symbologies: &[Qr, DataMatrix, Aztec],
        strength: Cell::weaker_gradient,
        noise: 3.0,
        join_share: 0.25,
        enlargement: 2.5,
    },
    Kind {
        symbologies: &[Pdf417, DataBar],
        strength: |cell| cell.energy().sqrt(),
        noise: 7.0,
        join_share: 0.45,
        enlargement: 4.0,
    },
];

pub struct Patch {
    pub view: View,
    /// The chosen symbologies that it looks like.
    pub formats: Formats,
    /// Whether it has the ink and the solid shape of a square code, which little else has.
    pub is_plain: bool,
    score: f32,
}

/// The patches of one kind, likeliest first, each turned so that its edges are level and upright. `grids` has every
/// level whole.
pub fn find(
    pyramid: &Pyramid,
    grids: &[Grid],
    kind: &Kind,
    options: &Options,
) -> impl Iterator<Item = Patch> {
    let mut patches = Vec::new();
    for (level, grid) in grids.iter().enumerate() {
        grow(grid, kind, |cells| patches.extend(outline(cells, pyramid.level(level), kind, options)));
    }
    patches.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut given: Vec<View> = Vec::new();
    patches.into_iter().filter(move |patch| {
        let is_new = !given.iter().any(|other| is_same(other, &patch.view));
        given.extend(is_new.then_some(patch.view));
        is_new
    })
}

fn is_same(a: &View, b: &View) -> bool {
    let (a, b) = (a.outline(), b.outline());
    let [size_a, size_b] = [a, b].map(|outline| (outline[2] - outline[0]).length());
    (centre(&a) - centre(&b)).length().max((size_a - size_b).abs()) < SAME * size_a.min(size_b)
}

/// Grows groups from the strongest cells down, and hands over each as columns and rows.
fn grow(grid: &Grid, kind: &Kind, mut found: impl FnMut(&[(usize, usize)])) {
    let columns = grid.columns;
    // A cell that has been taken has no strength left.
    let mut open: Vec<f32> = grid.cells.iter().map(kind.strength).collect();
    let mut seeds: Vec<(u32, usize)> =
        (0..open.len()).filter(|&i| open[i] >= 1.5 * kind.noise).map(|i| (open[i].to_bits(), i)).collect();
    seeds.sort_unstable_by_key(|seed| seed.0);
    let mut members = Vec::new();
    for (_, seed) in seeds.into_iter().rev() {
        let strongest = std::mem::take(&mut open[seed]);
        if strongest == 0.0 {
            continue;
        }
        let (least, mut next) = (kind.noise.max(kind.join_share * strongest), 0);
        members.clear();
        members.push((seed % columns, seed / columns));
        while let Some(&(x, y)) = members.get(next) {
            for (x, y) in [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)] {
                if x < columns && y < grid.rows && open[y * columns + x] >= least {
                    open[y * columns + x] = 0.0;
                    members.push((x, y));
                }
            }
            next += 1;
        }
        if members.len() >= MIN_CELLS {
            found(&members);
        }
    }
}

/// The rectangle around some cells, if they fill it and look like one of the chosen symbologies.
fn outline(cells: &[(usize, usize)], plane: Plane, kind: &Kind, options: &Options) -> Option<Patch> {
    let (chosen, effort) = (options.rules.formats, options.effort);
    // Most groups are a rule or a line of print.
    let spans = |place: fn(&(usize, usize)) -> usize| {
        cells.iter().any(|cell| place(cell).abs_diff(place(&cells[0])) > 1)
    };
    if effort == Effort::Live && !(spans(|cell| cell.0) && spans(|cell| cell.1)) {
        return None;
    }
    let texture = Texture::of(cells, plane);
    let right = texture.right;
    let [(x, width), (y, height)] = [right, right.perpendicular()].map(|axis| {
        let along = cells.iter().map(|&(x, y)| Point::new(x as f32 + 0.5, y as f32 + 0.5).dot(axis));
        let (least, most) =
            along.fold((f32::MAX, f32::MIN), |(least, most), at| (least.min(at), most.max(at)));
        ((least + most) / 2.0, most - least + 1.0)
    });
    let (count, cell_size) = (cells.len() as f32, CELL as f32 * plane.scale);
    let (fill, length) = (count / (width * height), width.max(height));
    let thickness = width.min(height);
    let is_large = plane.scale == 1.0 || length >= MIN_REDUCED_LENGTH;
    let is_solid = thickness >= THIN.0 || fill >= THIN.1;
    let mut formats = Formats::of(&[]);
    for &symbology in kind.symbologies {
        let suits = match effort {
            Effort::Live => is_large && is_solid && texture.suits(symbology, length, thickness),
            _ => thickness >= MIN_THICKNESS && (symbology != DataBar || texture.is_striped()),
        };
        formats.set(symbology, suits && chosen.contains(symbology));
    }
    let middle = (right * x + right.perpendicular() * y) * cell_size;
    let margin = (MARGIN[0] + MARGIN[1] * length) * cell_size;
    let view = View::new(middle, right, Point::new(width, height) * cell_size, margin);
    let side = if effort == Effort::Live {
        (kind.enlargement * CELL as f32 * length).clamp(SIDE[0], SIDE[1])
    } else {
        SIDE[1]
    };
    (fill >= MIN_FILL && formats.intersects(chosen)).then(|| Patch {
        view: view.sized(SIDE[0], side),
        formats,
        is_plain: texture.ink > 0.4 && fill > 0.65 && !texture.is_striped(),
        // Codes are strong, square-edged, solid and half ink, and more than a few cells large.
        score: (texture.gradient * texture.squareness).sqrt() * fill * texture.ink * count.ln(),
    })
}
