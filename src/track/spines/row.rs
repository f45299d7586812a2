//! The labels of one shelf, and whose turn it is to be announced.

use std::collections::HashSet;
use std::time::Duration;

use super::label::Track;
use super::log::{Log, LogPlace, POSITION_STEP};
use super::matching::offset;
use super::pose::Similarity;
use super::{Look, SpineScan};
use crate::imaging::Point;

/// In frame widths. A walk to the right has begun once the camera has gone this far.
const FIRST_STEP: f32 = 0.1;
/// In frame widths from the left. A label that has come this far has had many chances to be found.
const PASSED: f32 = 0.35;
/// In frame widths. So much room beside the outermost label is taken for the end of the row.
const END_ROOM: f32 = 0.25;
/// How long the camera must rest before the labels in view are announced.
const SHORT_REST: Duration = Duration::from_millis(1200);
/// The same where the walk seems to go on, and what comes later would have to be announced first.
const LONG_REST: Duration = Duration::from_secs(6);
/// In looks that do not find a label. After the first number it may have moved, and after the second it has gone.
const MISSES_IF_MOVED: u32 = 3;
const MISSES_IF_GONE: u32 = 5;
/// In labels: more than a misplaced handful.
const CONTEXT: usize = 20;
/// In books. A row in which nothing is read is announced if it has so many.
const FEWEST_UNREAD: usize = 3;
/// In books: the most that are believed to have been taken out side by side.
const WIDEST_GAP: usize = 3;
/// In labels: more than a shelf holds.
const LONGEST: usize = 400;

pub struct TrackedRow<E> {
    /// From left to right.
    pub tracks: Vec<Track<E>>,
    pub last_seen: Duration,
    /// None until a label of it is announced.
    pub number: Option<u32>,
    /// The spots of books that have been taken from their places.
    pub vacated: Vec<LogPlace>,
    /// Those of them that were lost from sight together with their neighbours, as in a blurred frame.
    lost: HashSet<LogPlace>,
    /// The spots of the books that had gone or moved at the last review.
    reviewed: Vec<LogPlace>,
    /// Where the middle of the frame was when the row came into view.
    start: Point,
    has_begun: bool,
}

impl<E> TrackedRow<E> {
    pub fn new(look: &Look) -> Self {
        let start = look.size * 0.5;
        Self {
            tracks: Vec::new(),
            last_seen: look.now,
            number: None,
            vacated: Vec::new(),
            lost: HashSet::new(),
            reviewed: Vec::new(),
            start,
            has_begun: false,
        }
    }

    pub fn transform(&mut self, motion: Similarity) {
        self.start = motion.apply(self.start);
        for track in &mut self.tracks {
            track.corners = track.corners.map(|it| motion.apply(it));
            track.outline = track.outline.map(|it| motion.apply(it));
        }
    }

    pub fn insert(&mut self, track: Track<E>) {
        let place = self.tracks.iter().position(|other| offset(&other.outline, track.centre()) < 0.0);
        self.tracks.insert(place.unwrap_or(self.tracks.len()), track);
    }

    pub fn labels(&self) -> impl DoubleEndedIterator<Item = &Track<E>> {
        self.tracks.iter().filter(|track| track.is_label())
    }

    /// The labels in view, and enough on each side to judge their order.
    pub fn labels_around(&self, look: &Look) -> impl Iterator<Item = &Track<E>> {
        let count_to = |x: f32| self.labels().take_while(|track| track.centre().x < x).count();
        self.labels().take(count_to(look.size.x) + CONTEXT).skip(count_to(0.0).saturating_sub(CONTEXT))
    }

    /// The track that is nearest to a place along the row.
    pub fn nearest(&self, x: f32) -> Option<&Track<E>> {
        let distance = |track: &&Track<E>| (!track.is_label(), (track.centre().x - x).abs() as u32);
        self.tracks.iter().min_by_key(distance)
    }

    /// Drops what is no longer there, and lets a book that has moved keep its spot.
    pub fn tidy(&mut self, log: &Log, look: &Look) {
        for place in 0..self.tracks.len() {
            let track = &self.tracks[place];
            let Some(value) = track.value().filter(|_| track.spot.is_none() && track.has_turned_up) else {
                continue;
            };
            let was_it = |other: &Track<E>| {
                track.misses == 0 && other.misses >= MISSES_IF_MOVED && other.value() == Some(value)
            };
            if let Some(old) = self.tracks.iter().position(was_it) {
                self.tracks[place].spot = self.tracks[old].forget();
                self.tracks[old].misses = MISSES_IF_GONE;
            } else if let Some(old) = self.vacated.iter().position(|&spot| log.value(spot) == Some(value)) {
                self.tracks[place].spot = Some(self.vacated.swap_remove(old));
            }
        }
        for (place, track) in self.tracks.iter().enumerate().filter(|(_, it)| it.misses >= MISSES_IF_GONE) {
            let is_seen =
                |other: &Track<E>| other.misses == 0 && other.is_sure() && look.holds(other.centre());
            let (left, right) = self.tracks.split_at(place);
            let is_gap = left.iter().rev().take(WIDEST_GAP).any(is_seen)
                && right.iter().take(WIDEST_GAP + 1).any(is_seen);
            self.lost.extend(track.spot.filter(|_| !is_gap));
        }
        let mut excess = self.tracks.len().saturating_sub(LONGEST);
        self.tracks.retain(|track| {
            let is_owed = track.spot.is_none() && track.value().is_some();
            let is_gone = track.misses >= MISSES_IF_GONE && !is_owed;
            self.vacated.extend(track.spot.filter(|_| is_gone));
            let is_outside = !look.holds(track.centre());
            let is_excess = excess > 0 && is_outside && track.spot.is_some();
            excess -= usize::from(is_excess);
            !(is_gone || is_excess || (is_outside && !track.is_label()))
        });
    }

    pub fn recognise(&mut self, log: &Log, held: &mut HashSet<LogPlace>) {
        let mut labels: Vec<_> = self.tracks.iter_mut().filter(|track| track.is_label()).collect();
        log.recognise(&mut labels, held);
        self.number = self.number.or_else(|| Some(self.tracks.iter().find_map(|track| track.spot)?.0));
    }

    /// Takes up a row that a break has cut, if this begins with the call number that ends that. How far the copies
    /// overlap is not known, so none is taken for a further one unless there are more than before.
    pub fn resume(&mut self, log: &Log, broken: u32) {
        let Some((last, spots)) = log.end(broken) else { return };
        let start = self.tracks.iter().position(|track| track.value().is_some()).unwrap_or(0);
        let copies = self.tracks[start..].iter().take_while(|track| track.value() == Some(last)).count();
        let is_counted = self.tracks.get(start + copies).is_none_or(|next| !next.is_pending());
        if copies > 0 && is_counted {
            let mut free = spots.iter().take(copies).rev().copied();
            for track in &mut self.tracks[start..start + copies] {
                track.spot = free.next();
            }
            self.number = Some(broken);
        }
    }

    /// Whether its labels are announced as the camera passes them.
    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    /// The scans that are due. Only the `leading` row is announced during the walk, so that rows do not mix.
    pub fn take_turns(&mut self, log: &mut Log, look: &Look, is_leading: bool) -> Vec<SpineScan> {
        let share = |x: f32| x / look.size.x;
        let walked = 0.5 - share(self.start.x);
        let [first, last] = [self.labels().next(), self.labels().next_back()].map(|it| it.map(Track::centre));
        let shows_start = first.is_some_and(|first| share(first.x) > END_ROOM);
        let shows_end = last.is_some_and(|last| share(last.x) < 1.0 - END_ROOM);
        // Labels come from left to right, so on a walk to the left they all wait for the row's start.
        let may_go_left = !shows_start && (walked < -FIRST_STEP || (shows_end && walked < FIRST_STEP));
        let must_wait = may_go_left || (!is_leading && walked.abs() > FIRST_STEP);
        let is_at_rest = look.rest >= if must_wait { LONG_REST } else { SHORT_REST };
        self.has_begun |= is_leading && walked > FIRST_STEP;
        let is_passing = self.has_begun && is_leading;
        if !is_at_rest && !is_passing {
            return Vec::new();
        }
        // What is found to the left of the announced labels comes out of turn anyway, so it blocks nothing.
        let announced = self.tracks.iter().rposition(|track| track.spot.is_some()).unwrap_or(0);
        let is_ready = |track: &Track<E>| match share(track.centre().x) {
            x if x < 0.0 => true,
            x if x > 1.0 => is_at_rest,
            _ if is_at_rest => !track.is_pending() || track.misses >= MISSES_IF_MOVED,
            x => x < PASSED && (track.is_sure() || !(track.is_label() || track.is_pending())),
        };
        let ready =
            self.tracks[announced..].iter().take_while(|it| it.spot.is_some() || is_ready(it)).count();
        let from = if is_at_rest { 0 } else { announced };
        let due: Vec<_> = (from..announced + ready).filter(|&place| is_ready(&self.tracks[place])).collect();
        let mut scans = self.announce(due, log, look);
        if is_at_rest {
            scans.extend(self.review(log, look));
        }
        scans
    }

    /// Everything that is still owed, when no more will be seen of the row.
    pub fn flush(&mut self, log: &mut Log, look: &Look) -> Vec<SpineScan> {
        [self.announce((0..self.tracks.len()).collect(), log, look), self.review(log, look)].concat()
    }

    /// The whole row once more, if books have surely gone from it or moved in it.
    fn review(&mut self, log: &mut Log, look: &Look) -> Vec<SpineScan> {
        if self
            .tracks
            .iter()
            .any(|track| track.is_pending() && track.spot.is_none() && look.holds(track.centre()))
        {
            return Vec::new();
        }
        let labels: Vec<_> = self.tracks.iter().filter(|track| track.is_label()).collect();
        // A book that is out of sight for the moment may be the one that has just turned up elsewhere.
        let spot = |track: &&Track<E>| track.spot.filter(|_| track.misses < MISSES_IF_MOVED);
        let Some(spots) = labels.iter().map(spot).collect::<Option<Vec<_>>>() else { return Vec::new() };
        let mut changes = Vec::new();
        for (pair, tracks) in spots.windows(2).zip(labels.windows(2)) {
            let gone: Vec<_> = log.read_between(pair[0], pair[1]).filter(|it| !spots.contains(it)).collect();
            let is_sure =
                tracks.iter().all(|it| it.is_sure()) && !gone.iter().any(|it| self.lost.contains(it));
            if !gone.is_empty() && (!is_sure || gone.len() > WIDEST_GAP) {
                return Vec::new();
            }
            changes.extend(gone);
            changes.extend((pair[0].0 == pair[1].0 && pair[0] > pair[1]).then_some(pair[1]));
        }
        if std::mem::replace(&mut self.reviewed, changes) == self.reviewed {
            return Vec::new();
        }
        let row = log.new_review();
        let scans =
            labels.iter().zip(0..).filter_map(|(track, at)| track.scan((row, at * POSITION_STEP), look));
        scans.map(|scan| SpineScan { is_review: true, ..scan }).collect()
    }

    fn announce(&mut self, places: Vec<usize>, log: &mut Log, look: &Look) -> Vec<SpineScan> {
        // A book or two with nothing read may not be on a shelf at all.
        if self.labels().count() < FEWEST_UNREAD && self.tracks.iter().all(|track| track.value().is_none()) {
            return Vec::new();
        }
        let mut scans = Vec::new();
        for place in places {
            let track = &self.tracks[place];
            let is_due = match track.spot {
                None => track.is_label(),
                Some(spot) => track.value().is_some() && track.value() != log.value(spot) && track.is_sure(),
            };
            if !is_due || track.label.is_none() {
                continue;
            }
            let spot = track.spot.unwrap_or_else(|| {
                let row = *self.number.get_or_insert_with(|| log.new_row());
                let own = |track: &Track<E>| track.spot.filter(|spot| spot.0 == row).map(|spot| spot.1);
                let after = self.tracks[..place].iter().rev().find_map(own);
                let count = self.tracks[place..].iter().take_while(|track| own(track).is_none()).count();
                (row, log.position(row, after, count))
            });
            log.write(spot, track.value(), look.now);
            scans.extend(track.scan(spot, look));
            self.tracks[place].spot = Some(spot);
        }
        scans
    }
}
