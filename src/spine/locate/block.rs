//! From lines to labels, and from labels to their order on the shelves.

use super::line::TextLine;
use super::maps::Maps;
use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};

/// In capitals' heights, from one line's axis to the next.
const PITCH: std::ops::Range<f32> = 0.85..3.0;
/// Probabilities in the map of links: between two lines of a label, and beside a line whose neighbour was lost.
const LEAST_LINK: f32 = 0.3;
const LOOSE_LINK: f32 = 0.4;
/// In capitals' heights. Labels of one shelf differ less in height, and the next shelf is further away.
const SHELF_GAP: f32 = 22.0;
/// In capitals' heights. Nearer than this to the picture's edge, a character or a line may be out of sight.
const ROOM_FOR_CHARACTER: f32 = 0.7;
const ROOM_FOR_LINE: f32 = 1.0;

/// In capitals' heights, from a label to the top of its book.
const TALLEST_BOOK: f32 = 65.0;
/// Scores. Most labels have the first, and a block with less than the second is not read.
const LIKELY: f32 = 0.88;
const POSSIBLE: f32 = 0.6;

/// A located label, not yet read.
#[derive(Clone, Debug)]
pub struct Block {
    /// Clockwise from the top left as the book stands, whichever way the text runs.
    pub corners: Quad,
    /// It reaches the picture's edge.
    pub is_cut: bool,
    /// 0 is the upper shelf.
    pub shelf: usize,
    pub(in crate::spine) company: Company,
    /// Whether the maps link the first line to one before it, and the last to one after it, that was not found.
    pub(in crate::spine) lacks_line: [bool; 2],
    /// From the top, or from the right if they are turned.
    pub(in crate::spine) lines: Vec<TextLine>,
}

/// What else is on a block's spine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Company {
    Alone,
    /// A likely label is lower down, so this may be a title or a loan notice.
    AboveLabel,
    /// A likelier label is higher up, so this may be the publisher's name.
    BelowLabel,
}

impl Block {
    fn new(mut lines: Vec<TextLine>, maps: &[Maps], frame: Point) -> Self {
        // A short line's own direction and size are uncertain, and a label's lines are alike.
        let total: f32 = lines.iter().map(|line| line.length).sum();
        let axis = lines.iter().fold(Point::default(), |sum, line| sum + line.axis * line.length).unit();
        let cap = lines.iter().map(|line| line.cap * line.length).sum::<f32>() / total;
        for line in &mut lines {
            let own = line.length / (line.length + 3.0 * cap);
            (line.axis, line.cap) = (axis.lerp(line.axis, own).unit(), cap + (line.cap - cap) * own);
        }
        let right = if lines[0].is_turned { axis.perpendicular() * -1.0 } else { axis };
        let extent = |towards: Point| {
            let places = lines.iter().flat_map(|line| line.corners(0.3 * cap)).map(|it| it.dot(towards));
            places
                .fold([f32::MAX, f32::MIN], |[low, high], it| [low.min(it), high.max(it)])
                .map(|it| towards * it)
        };
        let ([left, right], [top, bottom]) = (extent(right), extent(right.perpendicular()));
        let corners = [left + top, right + top, right + bottom, left + bottom];
        let is_cut = lines.iter().any(|line| open_sides(line, frame).contains(&true));
        let lacks_line =
            [lines[0].reversed(), lines[lines.len() - 1]].map(|line| is_linked_below(&line, maps));
        Self { corners, is_cut, shelf: 0, company: Company::Alone, lacks_line, lines }
    }

    pub(in crate::spine) fn cap(&self) -> f32 {
        self.lines.iter().map(|line| line.cap).sum::<f32>() / self.lines.len() as f32
    }

    /// The locator's probability that this is a label.
    pub(in crate::spine) fn score(&self) -> f32 {
        let length: f32 = self.lines.iter().map(|line| line.length).sum();
        self.lines.iter().map(|line| line.score * line.length).sum::<f32>() / length
    }

    fn is_likely(&self) -> bool {
        self.score() > LIKELY && self.lines.iter().map(|line| line.length).sum::<f32>() > 3.0 * self.cap()
    }

    /// Where the book's axis crosses a height, which does not depend on how high the label is on a leaning book.
    pub(in crate::spine) fn place_at(&self, y: f32) -> f32 {
        let (middle, down) = (centre(&self.corners), self.corners[3] - self.corners[0]);
        middle.x + (y - middle.y) * down.x / down.y
    }
}

/// Whether the picture's edge may hide something before the line, after it, above it and below it.
pub fn open_sides(line: &TextLine, frame: Point) -> [bool; 4] {
    let along = line.axis * (line.length / 2.0 + ROOM_FOR_CHARACTER * line.cap);
    let across = line.axis.perpendicular() * ((0.5 + ROOM_FOR_LINE) * line.cap);
    let is_outside = |point: Point| point.x < 0.0 || point.y < 0.0 || point.x > frame.x || point.y > frame.y;
    [along * -1.0, along, across * -1.0, across].map(|reach| is_outside(line.centre + reach))
}

/// Chains each line to the one below it that the maps link it to best.
pub fn group(lines: &[TextLine], maps: &[Maps], frame: Point) -> Vec<Block> {
    let pairs = (0..lines.len()).flat_map(|upper| (0..lines.len()).map(move |lower| (upper, lower)));
    let mut links: Vec<_> =
        pairs.filter_map(|(a, b)| Some((link(&lines[a], &lines[b], maps)?, a, b))).collect();
    links.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut next, mut has_upper) = (vec![None; lines.len()], vec![false; lines.len()]);
    for (_, upper, lower) in links {
        if next[upper].is_none() && !has_upper[lower] {
            (next[upper], has_upper[lower]) = (Some(lower), true);
        }
    }
    let chain =
        |first| std::iter::successors(Some(first), |&line| next[line]).map(|line| lines[line]).collect();
    (0..lines.len())
        .filter(|&line| !has_upper[line])
        .map(|first| Block::new(chain(first), maps, frame))
        .collect()
}

fn is_linked_below(line: &TextLine, maps: &[Maps]) -> bool {
    let below = |along: f32| {
        line.centre + line.axis * (along * line.length) + line.axis.perpendicular() * (0.8 * line.cap)
    };
    let theirs = maps.iter().filter(|maps| maps.scale == line.scale);
    theirs
        .flat_map(|maps| [-0.4, -0.2, 0.0, 0.2, 0.4].map(|it| maps.at(below(it))))
        .flatten()
        .any(|it| it[1] > LOOSE_LINK)
}

/// How well `lower` follows `upper` on one label, if it does.
fn link(upper: &TextLine, lower: &TextLine, maps: &[Maps]) -> Option<f32> {
    let cap = (upper.cap + lower.cap) / 2.0;
    let drop = if upper.length > lower.length { upper.drop_to(lower) } else { -lower.drop_to(upper) };
    let [from, to] = upper.shared_with(lower);
    let is_alike = upper.is_turned == lower.is_turned && (upper.cap - lower.cap).abs() < 0.6 * cap;
    if !is_alike || !PITCH.contains(&(drop / cap)) || to - from < -0.2 * cap {
        return None;
    }
    let between = |(along, down): (f32, f32)| {
        upper.centre + upper.axis * (from + (to - from) * along) + upper.axis.perpendicular() * (drop * down)
    };
    let points = [(0.25, 0.5), (0.5, 0.4), (0.5, 0.6), (0.75, 0.5)].map(between);
    let theirs = maps.iter().filter(|maps| [upper.scale, lower.scale].contains(&maps.scale));
    let links: Vec<f32> =
        theirs.flat_map(|maps| points.iter().filter_map(|&it| Some(maps.at(it)?[1]))).collect();
    let linked = links.iter().sum::<f32>() / links.len().max(1) as f32;
    // Of two linked lines the nearer one follows, and of two as near, the one that lies more beside it.
    (linked > LEAST_LINK)
        .then(|| linked - 0.5 * drop / cap + 0.3 * (to - from) / upper.length.min(lower.length))
}

/// Drops the blocks that the likely labels round them speak against, and notes the company of the rest.
pub fn weed(blocks: &mut Vec<Block>) {
    let likely: Vec<Block> = blocks.iter().filter(|block| block.is_likely()).cloned().collect();
    let mut caps: Vec<f32> = likely.iter().map(Block::cap).collect();
    caps.sort_by(f32::total_cmp);
    let usual_cap = caps.get(caps.len() / 2).filter(|_| caps.len() > 2);
    blocks.retain_mut(|block| {
        let middle = centre(&block.corners);
        let drop_to = |other: &Block| centre(&other.corners).y - middle.y;
        let on_this_spine = likely.iter().filter(|other| {
            let (distance, width) = (drop_to(other).abs(), (other.corners[1] - other.corners[0]).length());
            (other.cap()..TALLEST_BOOK * other.cap()).contains(&distance)
                && (other.place_at(middle.y) - middle.x).abs() < width / 2.0 + 0.06 * distance
        });
        let is_better =
            |other: &Block| other.score() > block.score() && -drop_to(other) < SHELF_GAP * other.cap();
        if on_this_spine.clone().any(|other| drop_to(other) > 0.0) {
            block.company = Company::AboveLabel;
        } else if on_this_spine.clone().any(is_better) {
            block.company = Company::BelowLabel;
        }
        let has_odd_size = usual_cap.is_some_and(|usual| !(0.4..2.6).contains(&(block.cap() / usual)));
        let is_doubtful = block.company != Company::Alone || has_odd_size;
        block.score() > if is_doubtful { LIKELY } else { POSSIBLE }
    });
}

/// Left to right, the upper shelf first.
pub fn put_in_shelf_order(blocks: &mut [Block]) {
    let height = |block: &Block| centre(&block.corners).y;
    blocks.sort_by(|a, b| height(a).total_cmp(&height(b)));
    let on_one_shelf = |a: &Block, b: &Block| height(b) - height(a) < SHELF_GAP * a.cap().max(b.cap());
    for (shelf, blocks) in blocks.chunk_by_mut(on_one_shelf).enumerate() {
        let level = height(&blocks[blocks.len() / 2]);
        // On a shelf that slopes in the picture, a far label's axis would cross the level far from its book.
        let place = |block: &Block| {
            let reach = 4.0 * block.cap();
            block.place_at(level.clamp(height(block) - reach, height(block) + reach))
        };
        blocks.sort_by(|a, b| place(a).total_cmp(&place(b)));
        blocks.iter_mut().for_each(|block| block.shelf = shelf);
    }
}
