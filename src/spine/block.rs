//! From lines to blocks: the lines that stand under one another on one label.

use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};
use crate::text::locate::{Maps, Sought, TextLine};

/// In capitals' heights, from one line's axis to the next.
const PITCH: std::ops::Range<f32> = 0.85..3.2;
/// In capitals' heights. A short last line may be set this far to the side of the line above it.
const FARTHEST_ASIDE: f32 = 3.0;
/// A probability in the map of links, between two lines of a label.
const LEAST_LINK: f32 = 0.3;
/// The same between two lines on one spine that are both this surely a label's.
const LEAST_LINK_ON_SPINE: f32 = 0.1;
const SURE_LINE: f32 = 0.75;

/// What may be a label, not yet read.
#[derive(Clone, Debug)]
pub struct Block {
    /// Clockwise from the top left as the book stands, whichever way the text runs.
    pub corners: Quad,
    /// From the top, or from the right if they are turned.
    pub lines: Vec<TextLine>,
    /// The weakest link between its lines.
    pub cohesion: f32,
    /// What the maps show before its first line, and after its last.
    pub beyond: [Beyond; 2],
}

/// The highest probabilities where a further line would be.
#[derive(Clone, Copy, Debug, Default)]
pub struct Beyond {
    pub link: f32,
    pub line: f32,
}

impl Block {
    fn new(mut lines: Vec<TextLine>, maps: &Maps) -> Self {
        let cohesion = lines.windows(2).map(|pair| linkage(&pair[0], &pair[1], maps)).fold(1.0, f32::min);
        // A short line's own direction and size are uncertain, and a label's lines are alike.
        let total: f32 = lines.iter().map(|line| line.length).sum();
        let axis = lines.iter().fold(Point::default(), |sum, line| sum + line.axis * line.length).unit();
        let cap = lines.iter().map(|line| line.cap * line.length).sum::<f32>() / total;
        for line in &mut lines {
            let own = line.length / (line.length + 3.0 * cap);
            line.axis = axis.lerp(line.axis, own).unit();
            line.cap = cap + (line.cap - cap) * own;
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
        let mut block = Self { corners, lines, cohesion, beyond: Default::default() };
        block.beyond = [0, 1].map(|side| {
            let link = block.places_beyond(side, 0.7..1.0).map(|it| maps.link_at(it)).fold(0.0, f32::max);
            let line = block
                .places_beyond(side, 1.2..2.4)
                .map(|it| maps.line_at(it, Sought::Labels))
                .fold(0.0, f32::max);
            Beyond { link, line }
        });
        block
    }

    pub fn centre(&self) -> Point {
        centre(&self.corners)
    }

    pub fn cap(&self) -> f32 {
        self.lines.iter().map(|line| line.cap).sum::<f32>() / self.lines.len() as f32
    }

    /// Of all its lines, in capitals' heights.
    pub fn length(&self) -> f32 {
        self.lines.iter().map(|line| line.length / line.cap).sum()
    }

    /// The locator's probability that this is a label.
    pub fn score(&self) -> f32 {
        self.lines.iter().map(|line| line.score * line.length / line.cap).sum::<f32>() / self.length()
    }

    /// Points as wide as the block, so many capitals' heights before the first line's axis (side 0) or after the last's.
    pub fn places_beyond(&self, side: usize, caps: std::ops::Range<f32>) -> impl Iterator<Item = Point> {
        const STEP: f32 = 0.15;
        let line = if side == 0 { self.lines[0].reversed() } else { self.lines[self.lines.len() - 1] };
        let places = self.corners.map(|corner| (corner - line.centre).dot(line.axis) / line.cap);
        let (first, last) = (places.into_iter().fold(0.0, f32::min), places.into_iter().fold(0.0, f32::max));
        let steps =
            |from: f32, to: f32| (0..=((to - from) / STEP) as usize).map(move |it| from + it as f32 * STEP);
        steps(caps.start, caps.end).flat_map(move |down| {
            let place = move |along: f32| {
                line.centre + (line.axis * along + line.axis.perpendicular() * down) * line.cap
            };
            steps(first + 0.3, last - 0.3).map(place)
        })
    }
}

/// Chains each line to the one below it that the maps link it to best. `books` has the spine that each lies on.
pub fn group(lines: &[TextLine], books: &[Option<usize>], maps: &Maps) -> Vec<Block> {
    let pairs = (0..lines.len()).flat_map(|upper| (0..lines.len()).map(move |lower| (upper, lower)));
    let least_link = |a: usize, b: usize| match books[a].zip(books[b]).map(|(a, b)| a == b) {
        Some(true) if lines[a].score.min(lines[b].score) > SURE_LINE => LEAST_LINK_ON_SPINE,
        // Only the spines' edges tell a turned line from the next book's.
        Some(false) if lines[a].is_turned => f32::MAX,
        _ => LEAST_LINK,
    };
    let mut links: Vec<_> = pairs
        .filter_map(|(a, b)| Some((link(&lines[a], &lines[b], least_link(a, b), maps)?, a, b)))
        .collect();
    links.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut next, mut has_upper) = (vec![None; lines.len()], vec![false; lines.len()]);
    for (_, upper, lower) in links {
        if next[upper].is_none() && !has_upper[lower] {
            next[upper] = Some(lower);
            has_upper[lower] = true;
        }
    }
    let chain =
        |first| std::iter::successors(Some(first), |&line| next[line]).map(|line| lines[line]).collect();
    (0..lines.len()).filter(|&line| !has_upper[line]).map(|first| Block::new(chain(first), maps)).collect()
}

/// How well `lower` follows `upper` on one label, if it does.
fn link(upper: &TextLine, lower: &TextLine, least: f32, maps: &Maps) -> Option<f32> {
    let cap = (upper.cap + lower.cap) / 2.0;
    let drop = if upper.length > lower.length { upper.drop_to(lower) } else { -lower.drop_to(upper) };
    let [from, to] = upper.shared_with(lower);
    let is_alike = upper.is_turned == lower.is_turned && (upper.cap - lower.cap).abs() < 0.6 * cap;
    if !is_alike || !PITCH.contains(&(drop / cap)) || from - to > FARTHEST_ASIDE * cap {
        return None;
    }
    let (linked, beside) = (linkage(upper, lower, maps), (to - from) / upper.length.min(lower.length));
    // Of two linked lines the nearer one follows, and of two as near, the one that lies more beside it.
    (linked > least).then(|| linked - 0.5 * drop / cap + 0.3 * beside.max(-1.0))
}

/// The mean of the map of links between two lines.
fn linkage(upper: &TextLine, lower: &TextLine, maps: &Maps) -> f32 {
    let ([from, to], drop) = (upper.shared_with(lower), upper.drop_to(lower));
    let between = |(along, down): (f32, f32)| {
        upper.centre + upper.axis * (from + (to - from) * along) + upper.axis.perpendicular() * (drop * down)
    };
    let points = [(0.25, 0.5), (0.5, 0.4), (0.5, 0.6), (0.75, 0.5)].map(between);
    points.iter().map(|&point| maps.link_at(point)).sum::<f32>() / points.len() as f32
}
