//! Which located book is which track. Only the place counts, never the text, so copies stay apart.

use super::Look;
use super::label::{LabelReader, Located, Track};
use super::row::TrackedRow;
use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};

/// In frame widths: how far the measured motion may be off, which matters for the thinnest books.
const MOTION_ERROR: f32 = 0.012;

/// A row's index, and a track's index in that.
type TrackId = (usize, usize);

/// Gives each located book to its track or to a new one, which reads it if that is due.
pub fn assign<R: LabelReader>(rows: &mut Vec<TrackedRow<R::Evidence>>, reader: &mut R, look: &Look) {
    let located = reader.locate();
    correct_drift(rows, &located, look);
    let owners = owners(rows, &located, look);
    let spans_two = |label: &Located| {
        let tracks = rows.iter().flat_map(|row| &row.tracks);
        let holds =
            |track: &&Track<_>| is_on(&label.outline, track.centre(), 0.45 * thickness(&label.outline));
        tracks.filter(|track| track.value().is_some()).filter(holds).count() > 1
    };
    // Two books are sometimes found as one.
    let usable: Vec<_> = (0..located.len()).filter(|&index| !spans_two(&located[index])).collect();
    for (number, row) in rows.iter_mut().enumerate() {
        for (place, track) in row.tracks.iter_mut().enumerate() {
            match usable.iter().find(|&&index| owners[index] == Some((number, place))) {
                Some(&index) => {
                    row.vacated.extend(track.see(reader, (index, located[index]), look.now));
                    row.last_seen = look.now;
                }
                None if track.corners.iter().all(|&corner| look.holds(corner)) => track.miss(),
                None => {}
            }
        }
    }
    let mut row_of: Vec<_> = owners.iter().map(|owner| owner.map(|owner| owner.0)).collect();
    for index in usable.into_iter().filter(|&index| owners[index].is_none()) {
        let label = located[index];
        let is_part = |track: &Track<_>| {
            track.misses == 0
                && is_on(&track.outline, centre(&label.corners), 0.4 * thickness(&track.outline))
        };
        if rows.iter().flat_map(|row| &row.tracks).any(is_part) {
            continue;
        }
        let x = centre(&label.corners).x;
        let on_shelf =
            located.iter().zip(&row_of).filter(|(other, row)| other.shelf == label.shelf && row.is_some());
        let beside = on_shelf.min_by_key(|(other, _)| (centre(&other.corners).x - x).abs() as u32);
        let number = beside
            .and_then(|(_, row)| *row)
            .or_else(|| level_with(rows, &label.corners))
            .unwrap_or_else(|| {
                rows.push(TrackedRow::new(look));
                rows.len() - 1
            });
        let mut track = Track::new(label, look.covers_again(&label.corners));
        track.see(reader, (index, label), look.now);
        rows[number].insert(track);
        rows[number].last_seen = look.now;
        row_of[index] = Some(number);
    }
}

/// Moves the tracks onto the books that were found. Small errors of the measured motion add up, and where the camera
/// looks along the shelf, the near side of the picture moves faster than the far side.
fn correct_drift<E>(rows: &mut [TrackedRow<E>], located: &[Located], look: &Look) {
    /// The corrections that are tried, on each side of none.
    const STEPS: i32 = 12;
    /// In books that fit: what the largest correction costs. Copies fit as well after a shift by one.
    const COST: f32 = 1.0;
    let largest_shift = 2.0 * MOTION_ERROR * look.size.x + 0.1 * look.step.abs();
    let largest_spread = 0.4 * look.step.abs();
    let side = |x: f32| (2.0 * x / look.size.x - 1.0).clamp(-1.0, 1.0);
    let pairings = |book: &Located| {
        let (place, own) = (on_axis(&book.outline, centre(&book.corners).y), thickness(&book.outline));
        let tracks = rows.iter().flat_map(|row| &row.tracks);
        let near = tracks.filter(|it| is_on(&it.outline, place, largest_shift + largest_spread + own));
        let pairing = |track: &Track<E>| {
            let (error, other) = (offset(&track.outline, place), thickness(&track.outline));
            Pairing {
                error,
                side: side(place.x - error),
                thickness: own,
                likeness: own.min(other) / own.max(other),
            }
        };
        near.map(pairing).collect::<Vec<_>>()
    };
    let books: Vec<Vec<Pairing>> = located.iter().filter(|book| !book.is_cut).map(pairings).collect();
    if books.len() < 3 {
        return;
    }
    let correction =
        |[shift, spread]: [f32; 2], side: f32| shift * largest_shift + spread * largest_spread * side;
    let merit = |[shift, spread]: [f32; 2]| {
        let fit = |it: &Pairing| it.fit(correction([shift, spread], it.side));
        let fits: f32 = books.iter().map(|book| book.iter().map(fit).fold(0.0, f32::max)).sum();
        fits - COST * (shift * shift + spread * spread)
    };
    let shares = || (-STEPS..=STEPS).map(|it| it as f32 / STEPS as f32);
    let trials = shares().flat_map(|shift| shares().map(move |spread| [shift, spread]));
    let best = trials.map(|it| (merit(it), it)).max_by(|a, b| a.0.total_cmp(&b.0));
    let best = best.map(|it| it.1).unwrap_or_default();
    for track in rows.iter_mut().flat_map(|row| &mut row.tracks) {
        let by = Point::new(correction(best, side(track.centre().x)), 0.0);
        track.corners = track.corners.map(|it| it + by);
        track.outline = track.outline.map(|it| it + by);
    }
}

/// A book that was found, and a track that may be its own.
struct Pairing {
    /// In pixels, from the track to the book.
    error: f32,
    /// From -1 at the frame's left edge to 1 at its right edge.
    side: f32,
    thickness: f32,
    /// The thinner of the two, relative to the thicker.
    likeness: f32,
}

impl Pairing {
    /// From 0 to 1, once the track is moved so far to the right.
    fn fit(&self, by: f32) -> f32 {
        self.likeness * (1.0 - ((self.error - by) / (0.3 * self.thickness)).powi(2)).max(0.0)
    }
}

/// For each located label its track, the nearest pairs first.
fn owners<E>(rows: &[TrackedRow<E>], located: &[Located], look: &Look) -> Vec<Option<TrackId>> {
    let mut pairs = Vec::new();
    for (number, row) in rows.iter().enumerate() {
        for (place, track) in row.tracks.iter().enumerate() {
            for (index, label) in located.iter().enumerate() {
                let widest = thickness(&track.outline).max(thickness(&label.outline));
                let place_on_axis = on_axis(&label.outline, centre(&label.corners).y);
                if is_on(&track.outline, place_on_axis, (widest / 2.0).max(MOTION_ERROR * look.size.x)) {
                    pairs.push((offset(&track.outline, place_on_axis).abs(), index, (number, place)));
                }
            }
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut owners = vec![None; located.len()];
    for (_, index, track) in pairs {
        if owners[index].is_none() && !owners.contains(&Some(track)) {
            owners[index] = Some(track);
        }
    }
    owners
}

/// The row that a label continues, if it is level with that row's nearest book.
fn level_with<E>(rows: &[TrackedRow<E>], corners: &Quad) -> Option<usize> {
    let place = centre(corners);
    rows.iter()
        .position(|row| row.nearest(place.x).is_some_and(|track| is_on(&track.outline, place, f32::MAX)))
}

/// Where a spine's axis crosses a height.
fn on_axis(outline: &Quad, y: f32) -> Point {
    let (top, foot) = (outline[0].lerp(outline[1], 0.5), outline[3].lerp(outline[2], 0.5));
    top.lerp(foot, (y - top.y) / (foot.y - top.y).max(1.0))
}

/// From a spine's axis to a point, to the right.
pub fn offset(outline: &Quad, point: Point) -> f32 {
    point.x - on_axis(outline, point.y).x
}

/// Whether a point is within reach of a spine's axis, and not on another shelf.
fn is_on(outline: &Quad, point: Point, reach: f32) -> bool {
    let margin = 0.2 * (outline[3].y - outline[0].y);
    offset(outline, point).abs() < reach && (outline[0].y - margin..outline[3].y + margin).contains(&point.y)
}

fn thickness(outline: &Quad) -> f32 {
    (outline[1] - outline[0]).length()
}
