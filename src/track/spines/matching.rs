//! Which located book is which track. Only the place counts, never the text, so copies stay apart.

use super::Look;
use super::label::{LabelReader, Located, Track};
use super::pose::Similarity;
use super::row::Row;
use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};

/// In frame widths: how far the measured motion may be off, which matters for the thinnest books.
const MOTION_ERROR: f32 = 0.012;

/// A row's index, and a track's index in that.
type TrackId = (usize, usize);

/// Gives each located book to its track or to a new one, which reads it if that is due.
pub fn assign<R: LabelReader>(rows: &mut Vec<Row<R::Evidence>>, reader: &mut R, look: &Look) {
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
                rows.push(Row::new(look));
                rows.len() - 1
            });
        let mut track = Track::new(label, look.covers_again(&label.corners));
        track.see(reader, (index, label), look.now);
        rows[number].insert(track);
        rows[number].last_seen = look.now;
        row_of[index] = Some(number);
    }
}

/// Small errors of the measured motion add up, so the tracks are moved onto the books that were found.
fn correct_drift<E>(rows: &mut [Row<E>], located: &[Located], look: &Look) {
    let pairs = located.iter().zip(owners(rows, located, look)).filter(|(book, _)| !book.is_cut);
    let error = |(book, owner): (&Located, Option<TrackId>)| {
        let (row, place) = owner?;
        Some(offset(&rows[row].tracks[place].outline, on_axis(&book.outline, centre(&book.corners).y)))
    };
    let mut errors: Vec<f32> = pairs.filter_map(error).collect();
    errors.sort_by(f32::total_cmp);
    if errors.len() > 2 {
        let shift = Similarity::shift(Point::new(errors[errors.len() / 2], 0.0));
        rows.iter_mut().for_each(|row| row.transform(shift));
    }
}

/// For each located label its track, the nearest pairs first.
fn owners<E>(rows: &[Row<E>], located: &[Located], look: &Look) -> Vec<Option<TrackId>> {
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
fn level_with<E>(rows: &[Row<E>], corners: &Quad) -> Option<usize> {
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
