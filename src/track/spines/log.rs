//! What has been announced, so that a shelf is known again when the camera comes back to it.

use std::collections::{BTreeMap, HashSet};
use std::ops::Bound::{Excluded, Unbounded};
use std::time::Duration;

use super::label::Track;

/// Between the positions of two neighbours. It leaves room for labels that are found later.
pub const POSITION_STEP: i64 = 1000;
/// A shelf that has been out of view for longer is announced again.
const MEMORY: Duration = Duration::from_secs(300);

/// A row's number, and a position in it.
pub type LogPlace = (u32, i64);

#[derive(Default)]
pub struct Log {
    rows: BTreeMap<u32, LoggedRow>,
    next_row: u32,
    reviews: u32,
}

#[derive(Default)]
struct LoggedRow {
    /// By position. None for an unread label.
    values: BTreeMap<i64, Option<String>>,
    last_seen: Duration,
}

impl Log {
    pub fn new_row(&mut self) -> u32 {
        self.next_row += 1;
        self.next_row - 1
    }

    /// Reviews are numbered from the other end, so that the rows which are printed have no gaps.
    pub fn new_review(&mut self) -> u32 {
        self.reviews += 1;
        u32::MAX - self.reviews
    }

    /// The last label that was read in a row, and the spots of all its copies that stand together there.
    pub fn end(&self, row: u32) -> Option<(&str, Vec<LogPlace>)> {
        let read = self.read_backwards(row);
        let (_, last) = read.clone().next()?;
        Some((last, read.take_while(|it| it.1 == last).map(|it| (row, it.0)).collect()))
    }

    /// The last book of a row that is none of the copies at its end, from which those can be counted.
    pub fn landmark(&self, row: u32) -> Option<&str> {
        let (last, copies) = self.end(row)?;
        Some(self.read_backwards(row).nth(copies.len()).filter(|_| copies.len() > 1).map_or(last, |it| it.1))
    }

    fn read_backwards(&self, row: u32) -> impl Iterator<Item = (i64, &str)> + Clone {
        let values = self.rows.get(&row).into_iter().flat_map(|row| row.values.iter().rev());
        values.filter_map(|(&position, value)| Some((position, value.as_deref()?)))
    }

    /// The spots between two of one row, at which a label was read.
    pub fn read_between(&self, from: LogPlace, to: LogPlace) -> impl Iterator<Item = LogPlace> {
        let row = self.rows.get(&from.0).filter(|_| from.0 == to.0 && from < to);
        let values = row.into_iter().flat_map(move |row| row.values.range(from.1 + 1..to.1));
        values.filter(|(_, value)| value.is_some()).map(move |(&position, _)| (from.0, position))
    }

    pub fn value(&self, (row, position): LogPlace) -> Option<&str> {
        self.rows.get(&row)?.values.get(&position)?.as_deref()
    }

    pub fn write(&mut self, (row, position): LogPlace, value: Option<&str>, now: Duration) {
        let row = self.rows.entry(row).or_default();
        row.values.insert(position, value.map(str::to_owned));
        row.last_seen = now;
    }

    /// Keeps the rows that are in view, and forgets those that are long gone.
    pub fn refresh(&mut self, in_view: impl Iterator<Item = u32>, now: Duration) {
        for row in in_view {
            self.rows.entry(row).or_default().last_seen = now;
        }
        self.rows.retain(|_, row| now.saturating_sub(row.last_seen) < MEMORY);
    }

    /// A free position for the first of `count` new labels that stand after one position, or at the row's start.
    pub fn position(&self, row: u32, after: Option<i64>, count: usize) -> i64 {
        let Some(taken) = self.rows.get(&row).map(|row| &row.values) else { return 0 };
        let (Some(&first), Some(&last)) = (taken.keys().next(), taken.keys().next_back()) else { return 0 };
        let Some(after) = after else { return first - POSITION_STEP * count as i64 };
        match taken.range((Excluded(after), Unbounded)).next() {
            Some((&next, _)) if next - after > 1 => after + ((next - after) / (count as i64 + 1)).max(1),
            _ => last + POSITION_STEP,
        }
    }

    /// Gives their spots back to labels that were announced before, and have been tracked afresh. Two different
    /// values side by side show where they are. One alone may be a further copy.
    pub fn recognise<E>(&self, labels: &mut [&mut Track<E>], held: &mut HashSet<LogPlace>) {
        let read: Vec<_> = (0..labels.len()).filter(|&place| labels[place].value().is_some()).collect();
        for (&place, next) in read.iter().zip(read.iter().skip(1).map(Some).chain([None])) {
            let pair = next.map(|&next| ([labels[place].value(), labels[next].value()], next - place));
            let found = || pair.and_then(|(values, distance)| self.find(values, distance, held));
            let Some(seed) = labels[place].spot.or_else(found) else { continue };
            let Some(row) = self.rows.get(&seed.0) else { continue };
            let (left, right) = labels.split_at_mut(place);
            let leftwards = left.iter_mut().rev().zip(row.values.range(..seed.1).rev()).map(|pair| (1, pair));
            let rightwards = right.iter_mut().zip(row.values.range(seed.1..)).enumerate();
            let sides: [&mut dyn Iterator<Item = _>; 2] = [&mut { rightwards }, &mut { leftwards }];
            for side in sides {
                for (step, (track, (&position, value))) in side {
                    let spot = (seed.0, position);
                    let differs =
                        track.value().zip(value.as_deref()).is_some_and(|(own, logged)| own != logged);
                    if step > 0 && (track.spot.is_some() || differs || held.contains(&spot)) {
                        break;
                    }
                    if track.spot.is_none() && (track.value().is_some() || track.is_given_up()) {
                        track.spot = Some(spot);
                        held.insert(spot);
                    }
                }
            }
        }
    }

    /// The free spot of the first of two values that stand so many labels apart.
    fn find(&self, values: [Option<&str>; 2], distance: usize, held: &HashSet<LogPlace>) -> Option<LogPlace> {
        self.rows.iter().rev().filter(|_| values[0] != values[1]).find_map(|(&number, row)| {
            let mut pairs = row.values.iter().zip(row.values.values().skip(distance));
            pairs.find_map(|((&position, first), second)| {
                let is_it = [first.as_deref(), second.as_deref()] == values;
                Some((number, position)).filter(|spot| is_it && !held.contains(spot))
            })
        })
    }
}
