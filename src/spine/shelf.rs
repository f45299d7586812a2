//! From a row of spines to its books: finds the labels, gives each to its spine, and counts what is a book.

use super::accept::{self, BookSigns, LabelSigns};
use super::block::{self, Block};
use super::books::{BookRow, Shelves, Spine};
use super::surroundings::is_cut;
use crate::imaging::pyramid::Pyramid;
use crate::imaging::signal::median;
use crate::imaging::{Point, Quad};
use crate::text::locate::{self, BEST_CAP, Maps, Sought};
use crate::text::network::{CELL, Patch, Workspace};

/// In capitals' heights: how far above the board labels are always looked for, and how far round any other sign of one.
const USUAL_ELEVATION: f32 = 22.0;
const LABEL_REACH: f32 = 6.0;
/// In capitals' heights: how much higher they are looked for if a turned line runs out of the top of that.
const LONGER_LINE: f32 = 14.0;
/// In capitals' heights. A label may lie this far past the spines that were found.
const END_MARGIN: f32 = 10.0;
/// The finder's probability of a label, from which it is looked for.
const SIGN_OF_LABEL: f32 = 0.3;
/// In pixels. A row's labels are not looked for on a larger patch, which bounds the time and the memory.
const LARGEST_PATCH: usize = 3_000_000;
/// In frame pixels. Labels with smaller capitals cannot be read.
const SMALLEST_CAP: f32 = 3.5;
/// In capitals' heights. Less of a row than this is the foot of the shelf above, and holds no whole labels.
const LOWEST_ROW: f32 = 8.0;
/// In thicknesses, from a spine's axis to the middle of its label's lines.
const FARTHEST_ASIDE: f32 = 0.55;
/// The log-odds of a label, from which a block is read, and from which it shows a book by itself.
const WORTH_READING: f32 = -4.0;
const SURELY_LABEL: f32 = 1.5;

/// A book in a picture, not yet read.
#[derive(Clone, Debug)]
pub struct Book {
    /// Of its label, or of the part of its spine where the others have theirs. Clockwise from the top left.
    pub corners: Quad,
    /// Its spine, as far as it is in view.
    pub outline: Quad,
    /// The picture's edge may hide some of its label.
    pub is_cut: bool,
    /// 0 is the upper shelf.
    pub shelf: usize,
    /// The height of its label's capitals, in pixels.
    pub cap: f32,
    pub(super) signs: BookSigns,
    /// What may be its label, the likeliest first.
    pub(super) blocks: Vec<(Block, LabelSigns)>,
}

impl Book {
    pub(super) fn has_label(&self) -> bool {
        self.signs.label_odds > 0.0 || self.signs.found_label > 0.8
    }
}

/// The lines' maps round a row's labels. None if nothing in the row looks like one.
pub fn label_maps(row: &BookRow, pyramid: &Pyramid, workspace: &mut Workspace) -> Option<Maps> {
    let labelled: Vec<&Spine> = row.spines.iter().filter(|it| it.label_score > SIGN_OF_LABEL).collect();
    let cap = median(labelled.iter().map(|it| it.cap));
    if cap < SMALLEST_CAP || median(labelled.iter().map(|it| it.height())) < LOWEST_ROW * cap {
        return None;
    }
    let (up, frame) = (row.right.perpendicular() * -1.0, pyramid.size());
    let corners = [Point::default(), Point::new(frame.x, 0.0), frame, Point::new(0.0, frame.y)];
    let in_frame = |towards: Point, places: Vec<f32>| {
        let [first, last] = extremes(places);
        let [low, high] = extremes(corners.map(|it| (it - row.board).dot(towards)));
        [first.max(low), last.min(high)]
    };
    let heights = labelled.iter().flat_map(|it| {
        let [low, high] = it.label_ends.map(|end| row.elevation(end));
        [low - LABEL_REACH * cap, high + LABEL_REACH * cap]
    });
    let heights: Vec<f32> =
        heights.map(|it| it.max(-3.0 * cap)).chain([0.0, USUAL_ELEVATION * cap]).collect();
    let [bottom, top] = in_frame(up, heights);
    let ends = row.spines.iter().flat_map(|it| {
        [-1.0, 1.0]
            .map(|way| (it.label - row.board).dot(row.right) + way * (it.thickness / 2.0 + END_MARGIN * cap))
    });
    let [left, right] = in_frame(row.right, ends.collect());
    let scale = cap / BEST_CAP;
    let mut up_to = |top: f32| {
        let [width, height] = [right - left, top - bottom].map(|side| (side / scale) as usize);
        let origin = row.board + row.right * left + up * top;
        let patch = Patch { origin, right: row.right * scale, width, height };
        (height > CELL && (1..LARGEST_PATCH).contains(&(width * height)))
            .then(|| Maps::of(pyramid, patch, workspace))
    };
    let maps = up_to(top)?;
    let runs_out = |column| maps.vote((column, 1), Sought::Labels, 0.0).is_some_and(|vote| vote.turned > 0.5);
    let [_, higher] = in_frame(up, vec![top + LONGER_LINE * cap]);
    if higher > top + cap && (0..maps.patch.cells().0).any(runs_out) {
        up_to(higher).or(Some(maps))
    } else {
        Some(maps)
    }
}

fn extremes(values: impl IntoIterator<Item = f32>) -> [f32; 2] {
    values.into_iter().fold([f32::MAX, f32::MIN], |[low, high], it| [low.min(it), high.max(it)])
}

/// Everything in a row that may be a book, from left to right.
pub fn candidates(row: &BookRow, shelves: &Shelves, maps: &Maps, frame: Point) -> Vec<Book> {
    let owner = |point: Point| {
        let offsets = row.spines.iter().map(|spine| spine.offset_of(point).abs()).enumerate();
        offsets.filter(|it| it.1 < FARTHEST_ASIDE).min_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    };
    let mut lines = locate::find(maps, Sought::Labels);
    lines.retain(|it| (0.0..frame.x).contains(&it.centre.x) && (0.0..frame.y).contains(&it.centre.y));
    let owners: Vec<_> = lines.iter().map(|line| owner(line.centre)).collect();
    let blocks = block::group(&lines, &owners, maps);
    let likely = || blocks.iter().filter(|it| it.score() > 0.8 && it.length() > 3.0);
    let cap = likely().next().map_or(row.cap(), |_| median(likely().map(Block::cap)));
    let seen = row.spines.iter().filter(|it| it.label_score > SIGN_OF_LABEL).map(|it| it.label);
    let level = median(likely().map(Block::centre).chain(seen).map(|it| row.elevation(it)));
    let signs_of = |block: &Block| {
        let on_lines = block.lines.iter().map(|line| shelves.label_at(line.centre, cap));
        LabelSigns {
            located: block.score(),
            found: on_lines.sum::<f32>() / block.lines.len() as f32,
            length: block.length(),
            size: block.cap() / cap,
            off_level: (row.elevation(block.centre()) - level) / cap,
            is_on_spine: owner(block.centre()).is_some(),
        }
    };
    let mut blocks: Vec<(Block, LabelSigns)> = blocks.iter().map(|it| (it.clone(), signs_of(it))).collect();
    let usual_height = median(row.spines.iter().map(Spine::height));
    let is_on_shelf =
        |block: &Block| row.elevation(block.centre()) < usual_height.max(level + USUAL_ELEVATION * cap);
    blocks.retain(|it| is_on_shelf(&it.0) && accept::label_odds(&it.1, None) > WORTH_READING);
    blocks.sort_by(|a, b| accept::label_odds(&b.1, None).total_cmp(&accept::label_odds(&a.1, None)));

    let mut claims: Vec<Claim> =
        row.spines.iter().map(|&spine| Claim { spine, blocks: Vec::new() }).collect();
    for block in blocks {
        give(&mut claims, block, row);
    }
    let place = |claim: &Claim| claim.spine.at(claim.spine.foot.y + row.elevation(claim.spine.foot) - level);
    claims.sort_by(|a, b| place(a).x.total_cmp(&place(b).x));
    let is_labelled: Vec<bool> =
        claims.iter().map(|it| it.label_odds() > 0.0 || it.spine.label_score > 0.6).collect();
    let book = |(at, claim): (usize, &Claim)| {
        let (spine, y) = (&claim.spine, place(claim).y);
        let block = claim.blocks.first().filter(|_| claim.label_odds() > -1.0).map(|it| &it.0);
        let y = if spine.label_score > SIGN_OF_LABEL { spine.label.y } else { y };
        let corners = block.map_or_else(|| spine.part(y - 2.0 * cap, y + 2.0 * cap), |it| it.corners);
        let is_outside = |it: &Point| !(0.0..frame.x).contains(&it.x) || !(0.0..frame.y).contains(&it.y);
        let gap_to = |other: &Claim| {
            ((place(other).x - place(claim).x).abs() - (other.spine.thickness + spine.thickness) / 2.0) / cap
        };
        let gaps = [at.checked_sub(1), Some(at + 1)].map(|it| Some(gap_to(claims.get(it?)?)));
        let signs = BookSigns {
            ridge: [spine.score, spine.second_score],
            found_label: spine.label_score,
            label_odds: claim.label_odds(),
            thickness: spine.thickness / cap,
            height: spine.height() / usual_height,
            off_board: row.elevation(spine.foot) / cap,
            gaps,
            is_among_labels: is_labelled[..at].contains(&true) && is_labelled[at + 1..].contains(&true),
            labelled_share: is_labelled.iter().filter(|&&it| it).count() as f32 / claims.len() as f32,
        };
        Book {
            corners,
            outline: spine.part(spine.top.y, spine.foot.y),
            is_cut: block.map_or_else(|| corners.iter().any(is_outside), |it| is_cut(it, frame))
                || (claim.label_odds() < SURELY_LABEL
                    && shelves.label_at(spine.at(1.0), cap) > 0.5
                    && spine.top.y < cap),
            shelf: 0,
            cap,
            signs,
            blocks: claim.blocks.iter().take(2).cloned().collect(),
        }
    };
    claims.iter().enumerate().map(book).collect()
}

/// A spine, and the blocks on it, the likeliest first.
struct Claim {
    spine: Spine,
    blocks: Vec<(Block, LabelSigns)>,
}

impl Claim {
    fn label_odds(&self) -> f32 {
        self.blocks.first().map_or(WORTH_READING, |it| accept::label_odds(&it.1, None))
    }
}

/// A sure label shows a book that the finder missed, or took for a part of its neighbour.
fn give(claims: &mut Vec<Claim>, (block, signs): (Block, LabelSigns), row: &BookRow) {
    let middle = block.centre();
    let offsets = claims.iter().map(|claim| claim.spine.offset_of(middle).abs()).enumerate();
    let owner = offsets.filter(|it| it.1 < FARTHEST_ASIDE).min_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0);
    let width = |block: &Block| (block.corners[1] - block.corners[0]).length();
    let is_sure = accept::label_odds(&signs, None) > SURELY_LABEL;
    let is_beside = |claim: &Claim| {
        claim.blocks.first().is_some_and(|(first, _)| {
            let apart = (claim.spine.offset_of(first.centre()) - claim.spine.offset_of(middle)).abs();
            apart * claim.spine.thickness > 0.45 * (width(first) + width(&block)) + 0.3 * block.cap()
        })
    };
    let own_spine = |block: &Block, like: &Spine| {
        let shift = block.centre() - like.at(block.centre().y);
        let rise = Point::new(0.0, row.elevation(like.foot + shift) - row.elevation(like.foot));
        let (foot, top) = (like.foot + shift + rise, like.top + shift + rise);
        Spine { foot, top, thickness: width(block), label: block.centre(), ..*like }
    };
    match owner {
        Some(at) if is_sure && is_beside(&claims[at]) => {
            let whole = claims[at].spine;
            claims[at].spine = own_spine(&claims[at].blocks[0].0, &whole);
            claims.push(Claim { spine: own_spine(&block, &whole), blocks: vec![(block, signs)] });
        }
        Some(at) => claims[at].blocks.push((block, signs)),
        None => {
            let nearest = row.spines.iter().min_by_key(|it| (it.at(middle.y).x - middle.x).abs() as u32);
            let spine = nearest.map(|like| Spine {
                score: 0.0,
                second_score: 0.0,
                label_score: signs.found,
                ..own_spine(&block, like)
            });
            claims.extend(spine.map(|spine| Claim { spine, blocks: vec![(block, signs)] }));
        }
    }
}

/// The books among a row's candidates. A row that shows few whole labels is cut by the picture's edge, or is no shelf.
pub fn books(mut candidates: Vec<Book>) -> Vec<Book> {
    candidates.retain(|it| accept::is_book(&it.signs));
    let has_label = |it: &&Book| it.has_label();
    let (labelled, whole) = (candidates.iter().filter(has_label), candidates.iter().filter(|it| !it.is_cut));
    let whole_labels = whole.filter(has_label).count();
    if whole_labels == 0 || 3 * whole_labels < labelled.count() || 6 * whole_labels < candidates.len() {
        return Vec::new();
    }
    // A book with no label in view, at the picture's side, belongs to the next picture.
    candidates.retain(|it| !it.is_cut || it.signs.label_odds > 0.0 || it.signs.is_among_labels);
    candidates
}
