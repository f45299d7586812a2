//! Notices that a walk is too fast or too dark to read, or was broken off, and knows where it went wrong.

use std::fmt;
use std::time::Duration;

use super::label::Track;
use super::row::TrackedRow;
use super::{Look, SHAKE};
use crate::spine::Refusal;

/// In grey levels, of a picture's light parts. Below the first, noise hides print. Below the second, it hides books.
const DIM: f32 = 70.0;
const DARK: f32 = 30.0;
/// In capitals' heights. A longer smear may be why labels stay unread.
const LONG_SMEAR: f32 = 0.5;
/// In frame widths a second. Below the first, a long smear comes from the long exposure that poor light needs.
/// Above the second, labels pass before they have had their looks, and the picture's motion may be lost.
const SLOW: f32 = 0.12;
const RACING: f32 = 1.2;
/// How long the advice stays after the last look that failed.
const LINGER: Duration = Duration::from_secs(4);
/// How long the advice stays after a break, if its book does not come back. The user may have gone elsewhere.
const AFTER_BREAK: Duration = Duration::from_secs(30);
/// For so long after the last book was seen, the camera is taken to be still on the shelf.
const ON_SHELF: Duration = Duration::from_secs(1);

/// Why the walk should stop, and from where it should go on.
#[derive(Clone, Debug, PartialEq)]
pub struct Setback {
    pub cause: Cause,
    /// The last book that was read before it.
    pub back_to: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    TooFast,
    TooDark,
    /// No frames came for a while, and the camera has moved.
    Break,
}

impl fmt::Display for Setback {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.back_to.as_deref().unwrap_or("the start of the shelf");
        match self.cause {
            Cause::TooFast => {
                write!(formatter, "Too fast to read. Go back to {place}, and walk more slowly.")
            }
            Cause::TooDark => write!(formatter, "Too dark to read. Add light, and go back to {place}."),
            Cause::Break => {
                write!(formatter, "There was a break. Go back to {place}, and walk on from there.")
            }
        }
    }
}

#[derive(Default)]
pub struct Lookout {
    /// With the time of the last look that failed.
    setback: Option<(Setback, Duration)>,
    last_read: Option<String>,
    /// When a book was last seen, and the height of its label's capitals.
    last_book: Option<(Duration, f32)>,
}

impl Lookout {
    pub fn setback(&self) -> Option<&Setback> {
        self.setback.as_ref().map(|it| &it.0)
    }

    /// `last` is the book that ends what was seen of the row, or the one before it if that has copies.
    pub fn note_break(&mut self, last: Option<&str>, look: &Look) {
        let walks_left = look.step > SHAKE * look.size.x;
        let back_to = last.filter(|_| !walks_left).map(str::to_owned).or(self.last_read.clone());
        self.setback = Some((Setback { cause: Cause::Break, back_to }, look.now));
    }

    pub fn note<E>(&mut self, rows: &[TrackedRow<E>], look: &Look) {
        let is_in_view = |track: &&Track<E>| track.misses == 0 && look.holds(track.centre());
        let row = rows.iter().max_by_key(|row| row.tracks.iter().filter(is_in_view).count());
        let mut in_view: Vec<&Track<E>> = row.iter().flat_map(|row| &row.tracks).filter(is_in_view).collect();
        // In the order of the walk.
        if look.step > 0.0 {
            in_view.reverse();
        }
        let is_on_shelf = self.last_book.is_some_and(|(time, _)| look.now - time < ON_SHELF);
        self.last_book = in_view.first().map(|track| (look.now, track.cap)).or(self.last_book);
        let pace = look.conditions.speed / look.size.x;
        let is_spoilt = |track: &&&Track<E>| {
            let refusal = track.label.as_ref().and_then(|label| label.refusal);
            let has_had_looks = track.tries > 1 || pace > RACING;
            has_had_looks
                && matches!(
                    refusal,
                    Some(Refusal::Illegible | Refusal::Ambiguous { .. } | Refusal::Cut | Refusal::NoLabel)
                )
        };
        let spoilt = in_view.iter().filter(is_spoilt).count();
        let is_failing =
            if in_view.is_empty() { is_on_shelf } else { spoilt > 1 && 2 * spoilt >= in_view.len() };
        let is_smeared = self.last_book.is_some_and(|(_, cap)| look.conditions.smear > LONG_SMEAR * cap);
        let cause = match look.conditions.light {
            ..DARK if is_on_shelf || self.last_book.is_none() => Some(Cause::TooDark),
            _ if !is_failing => None,
            ..DIM => Some(Cause::TooDark),
            _ if is_smeared && pace < SLOW => Some(Cause::TooDark),
            _ => (pace > RACING || (is_smeared && !in_view.is_empty())).then_some(Cause::TooFast),
        };
        // One unread label is no trouble. The first two side by side are where it began.
        let trouble = in_view.windows(2).position(|pair| pair.iter().all(|it| it.value().is_none()));
        let before_trouble = in_view.iter().take(trouble.unwrap_or(usize::MAX));
        if let Some(value) = before_trouble.filter_map(|track| track.value()).next_back() {
            self.last_read = Some(value.to_owned());
        }
        match (cause, &mut self.setback) {
            (_, Some((Setback { cause: Cause::Break, back_to }, time))) => {
                let is_back =
                    in_view.iter().any(|track| track.is_sure() && track.value() == back_to.as_deref());
                if is_back || look.now - *time > AFTER_BREAK {
                    self.setback = None;
                }
            }
            (Some(_), Some((_, time))) => *time = look.now,
            (Some(cause), None) => {
                self.setback = Some((Setback { cause, back_to: self.last_read.clone() }, look.now))
            }
            (None, setback) => drop(setback.take_if(|(_, time)| look.now - *time > LINGER)),
        }
    }
}
