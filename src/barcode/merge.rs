//! The codes of one picture so far: each printed code once, and the parts of a region that they leave.

use super::accept::evidence::Check;
use super::decode::Accepted;
use super::region::Region;
use super::{Report, Unread};
use crate::imaging::geometry::{centre, contains, same_place};
use crate::imaging::signal::range;
use crate::imaging::{Point, Quad};

/// In modules. Two reads of one value that are closer than this along the bars are one code, parted by a
/// streak of glare or a crease. Two labels have their digits and margins between them.
const SPLIT_GAP: f32 = 9.0;
/// In pixels: no code is lower.
const MIN_HEIGHT: f32 = 6.0;
/// In mean runs: no code is shorter.
const MIN_LENGTH: f32 = 16.0;

#[derive(Default)]
pub struct Results {
    /// Each with whether it still stands. A contradicted read keeps its place, so that no third try wins.
    reads: Vec<(Accepted, bool)>,
    /// See [`Report`].
    pub unread: Vec<Unread>,
    pub pieces: Vec<Unread>,
}

impl Results {
    pub fn len(&self) -> usize {
        self.reads.len()
    }

    pub fn footprints(&self) -> impl Iterator<Item = &Quad> + Clone {
        self.reads.iter().map(|(read, _)| &read.footprint)
    }

    /// Adds a read, unless its bars were read before. Two values for the same bars cancel each other.
    pub fn merge(&mut self, new: Accepted) {
        for (known, stands) in &mut self.reads {
            let (old, own) = (&mut known.barcode, &new.barcode);
            if (old.symbology, &old.text) == (own.symbology, &own.text) {
                if let Some(joined) = join(&old.corners, &own.corners, new.module) {
                    old.corners = joined;
                    old.addon = old.addon.take().or_else(|| own.addon.clone());
                    old.addon_pending &= old.addon.is_none();
                    known.footprint = join(&known.footprint, &new.footprint, new.module).unwrap_or(joined);
                    return;
                }
            } else if contains(&old.corners, centre(&own.corners))
                && contains(&own.corners, centre(&old.corners))
            {
                *stands = false;
                return;
            }
        }
        self.reads.push((new, true));
    }

    /// If a read from the `since`th on lies over the region: its number, and the region's parts around it.
    pub fn subtract(
        &self,
        region: &Region,
        since: usize,
    ) -> Option<(usize, impl Iterator<Item = Region> + use<>)> {
        let (half_length, half_height) = (0.5 * region.length, 0.5 * region.height);
        let (index, (start, stop), (top, bottom)) =
            self.reads.iter().enumerate().skip(since).find_map(|(index, read)| {
                let places = read.0.footprint.map(|corner| region.place_of(corner));
                let (along, up) = (range(&places.map(|place| place.x)), range(&places.map(|place| place.y)));
                let shared = |(low, high): (f32, f32), half: f32| {
                    (high.min(half) - low.max(-half)) / (high - low).min(2.0 * half)
                };
                let [start, stop] = read.0.barcode.scanline;
                // Other stripes, such as the spines that the labels are on, are a region of their own.
                let is_same = (stop - start).unit().dot(region.along).abs() > 0.85
                    && region.pitch < 8.0 * read.0.module;
                let is_within = along.1 - along.0 > 0.8 * region.length && up.1 - up.0 > 0.8 * region.height;
                ((is_same || is_within) && shared(along, half_length) > 0.5 && shared(up, half_height) > 0.5)
                    .then_some((index, along, up))
            })?;
        let (length, height) = ([-half_length, half_length], [-half_height, half_height]);
        let parts = [
            region.part([-half_length, start], height),
            region.part([stop, half_length], height),
            region.part(length, [-half_height, top]),
            region.part(length, [bottom, half_height]),
        ];
        let roomy = |part: &Region| {
            part.length > MIN_LENGTH * part.pitch && part.height > MIN_HEIGHT.max(4.0 * part.pitch)
        };
        Some((index, parts.into_iter().filter(roomy)))
    }

    /// Whether it has the bars of an EAN-13's left half, and another code lies where the right half would be.
    fn is_half_covered(&self, read: &Accepted) -> bool {
        /// In modules: the middle of that half.
        const PAST_STOP: f32 = 24.0;
        let [start, stop] = read.barcode.scanline;
        let place = read.barcode.corners[1].lerp(read.barcode.corners[2], 0.5)
            + (stop - start).unit() * (PAST_STOP * read.module);
        read.check == Check::HalfEan13
            && self.reads.iter().any(|(other, _)| contains(&other.barcode.corners, place))
    }

    /// Empties it. Codes come in reading order: by rows, and from left to right within one.
    pub fn take_report(&mut self) -> Report {
        let mut unread = std::mem::take(&mut self.unread);
        unread.retain(|unread| !self.footprints().any(|read| same_place(read, &unread.corners)));
        let mut pieces = std::mem::take(&mut self.pieces);
        let whole = || self.footprints().chain(unread.iter().map(|code| &code.corners));
        pieces.retain(|piece| !whole().any(|code| same_place(code, &piece.corners)));
        let whole = self.reads.iter().filter(|(read, stands)| *stands && !self.is_half_covered(read));
        let mut barcodes: Vec<_> = whole.map(|(read, _)| read.barcode.clone()).collect();
        self.reads.clear();
        barcodes.sort_by(|a, b| centre(&a.corners).y.total_cmp(&centre(&b.corners).y));
        let mut rest = &mut barcodes[..];
        while let Some(first) = rest.first() {
            let bottom = range(&first.corners.map(|corner| corner.y)).1;
            let count = rest.iter().take_while(|barcode| centre(&barcode.corners).y <= bottom).count();
            let (row, below) = rest.split_at_mut(count.max(1));
            row.sort_by(|a, b| centre(&a.corners).x.total_cmp(&centre(&b.corners).x));
            rest = below;
        }
        Report { barcodes, unread, pieces }
    }
}

/// The outline around two, if they are the same bars.
fn join(a: &Quad, b: &Quad, module: f32) -> Option<Quad> {
    let down = (a[3] - a[0] + (a[2] - a[1])).unit();
    let sideways = (centre(b) - centre(a)).dot(down.perpendicular()).abs();
    let heights = |quad: &Quad| range(&quad.map(|corner| corner.dot(down)));
    let ((a_top, a_bottom), (b_top, b_bottom)) = (heights(a), heights(b));
    let gap = a_top.max(b_top) - a_bottom.min(b_bottom);
    let outer = |corner: usize| {
        let outward: Point = if corner < 2 { down * -1.0 } else { down };
        if (b[corner] - a[corner]).dot(outward) > 0.0 { b[corner] } else { a[corner] }
    };
    let same_way = (a[1] - a[0]).dot(b[1] - b[0]) > 0.0;
    (same_way && sideways < 0.3 * (a[1] - a[0]).length() && gap < SPLIT_GAP * module)
        .then(|| [0, 1, 2, 3].map(outer))
}
