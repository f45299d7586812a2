//! Which located label is which track. Only the place counts, never the text, so copies stay apart.

use super::Look;
use super::label::{LabelReader, Located, Track};
use super::pose::Similarity;
use super::row::Row;
use crate::imaging::geometry::{centre, contains, same_place};
use crate::imaging::{Point, Quad};

/// In frame widths: how far the measured motion may be off, which matters for the thinnest labels.
const MOTION_ERROR: f32 = 0.012;
/// In label heights. Labels are stuck on at different heights, but the next shelf is further away.
const ROW_SPREAD: f32 = 3.0;

/// A row's index, and a track's index in that.
type TrackId = (usize, usize);

/// Gives each located label to its track or to a new one, which reads it if that is due.
pub fn assign<R: LabelReader>(rows: &mut Vec<Row<R::Evidence>>, reader: &mut R, look: &Look) {
    let located = reader.locate();
    correct_drift(rows, &located, look);
    let owners = owners(rows, &located, look);
    let spans_two = |label: &Located| {
        let tracks = rows.iter().flat_map(|row| &row.tracks);
        tracks.filter(|track| track.value().is_some() && contains(&label.corners, track.centre())).count() > 1
    };
    // Two labels that touch are sometimes located as one.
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
        let is_part = |track: &Track<_>| track.misses == 0 && same_place(&track.corners, &label.corners);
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
        let mut track = Track::new(label.corners, look.covers_again(&label.corners));
        track.see(reader, (index, label), look.now);
        rows[number].insert(track);
        (rows[number].last_seen, row_of[index]) = (look.now, Some(number));
    }
}

/// Small errors of the measured motion add up, so the tracks are moved onto the labels that were located.
fn correct_drift<E>(rows: &mut [Row<E>], located: &[Located], look: &Look) {
    let errors: Vec<_> = (located.iter().zip(owners(rows, located, look)))
        .filter(|(label, _)| !label.is_cut)
        .filter_map(|(label, owner)| {
            owner.map(|(row, place)| centre(&label.corners) - rows[row].tracks[place].centre())
        })
        .collect();
    if errors.len() > 2 {
        let median = |part: fn(&Point) -> f32| {
            let mut values: Vec<_> = errors.iter().map(part).collect();
            *values.select_nth_unstable_by(errors.len() / 2, f32::total_cmp).1
        };
        let shift = Similarity::shift(Point::new(median(|error| error.x), median(|error| error.y)));
        rows.iter_mut().for_each(|row| row.transform(shift));
    }
}

/// For each located label its track, the nearest pairs first.
fn owners<E>(rows: &[Row<E>], located: &[Located], look: &Look) -> Vec<Option<TrackId>> {
    let mut pairs = Vec::new();
    for (number, row) in rows.iter().enumerate() {
        for (place, track) in row.tracks.iter().enumerate() {
            for (index, label) in located.iter().enumerate() {
                let (own, other) = (extent(&track.corners), extent(&label.corners));
                let apart = centre(&label.corners) - track.centre();
                let reach = (own.x.max(other.x) / 2.0).max(MOTION_ERROR * look.size.x);
                if apart.x.abs() < reach && apart.y.abs() < (own.y + other.y) / 2.0 {
                    pairs.push((apart.length(), index, (number, place)));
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

/// The row that a label continues, if it is level with one.
fn level_with<E>(rows: &[Row<E>], corners: &Quad) -> Option<usize> {
    let place = centre(corners);
    let distances = rows.iter().enumerate().filter_map(|(number, row)| {
        let track = row.nearest(place.x)?;
        let (apart, own, other) = (track.centre() - place, extent(corners), extent(&track.corners));
        let is_stacked = apart.x.abs() < own.x.max(other.x) / 2.0 && apart.y.abs() > own.y.max(other.y);
        (!is_stacked && apart.y.abs() < ROW_SPREAD * own.y.max(other.y))
            .then_some((apart.y.abs() as u32, number))
    });
    distances.min().map(|nearest| nearest.1)
}

/// Width and height.
fn extent(corners: &Quad) -> Point {
    Point::new((corners[1] - corners[0]).length(), (corners[3] - corners[0]).length())
}
