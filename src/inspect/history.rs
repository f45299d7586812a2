//! The last couple of seconds of a feed, within a budget of memory.

use std::collections::VecDeque;
use std::time::Duration;

const SPAN: Duration = Duration::from_millis(2500);
/// In bytes. Past it, frames are left out evenly, so that the span stays whole.
const BUDGET: usize = 256 << 20;

struct Entry<T> {
    time: Duration,
    bytes: usize,
    item: T,
}

/// Items in the order of their frames' timestamps.
pub struct History<T> {
    entries: VecDeque<Entry<T>>,
}

impl<T> History<T> {
    pub fn new() -> Self {
        Self { entries: VecDeque::new() }
    }

    /// An item that is no later than those before it replaces them: the source has changed or begun again.
    pub fn push(&mut self, time: Duration, bytes: usize, item: T) {
        self.entries.retain(|entry| entry.time < time && time - entry.time <= SPAN);
        self.entries.push_back(Entry { time, bytes, item });
        while self.entries.len() > 1 && self.entries.iter().map(|entry| entry.bytes).sum::<usize>() > BUDGET {
            let gap_left = |&index: &usize| self.entries[index + 1].time - self.entries[index - 1].time;
            self.entries.remove((1..self.entries.len() - 1).min_by_key(gap_left).unwrap_or(0));
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The item so many before the newest, and how much older it is.
    pub fn back(&self, steps: usize) -> Option<(&T, Duration)> {
        let entry = self.entries.iter().nth_back(steps)?;
        Some((&entry.item, self.entries.back()?.time - entry.time))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten seconds at 20 frames a second.
    fn filled(bytes: usize) -> History<u64> {
        let mut history = History::new();
        (0..200).for_each(|frame| history.push(Duration::from_millis(50 * frame), bytes, frame));
        history
    }

    #[test]
    fn small_frames_are_all_kept_for_two_and_a_half_seconds() {
        let history = filled(1000);
        assert_eq!(history.back(0), Some((&199, Duration::ZERO)));
        assert_eq!(history.back(50), Some((&149, Duration::from_millis(2500))));
        assert_eq!(history.back(51), None);
    }

    #[test]
    fn large_frames_are_thinned_and_still_span_two_seconds() {
        let history = filled(BUDGET / 12);
        assert!(history.len() <= 12);
        assert_eq!(history.back(0).unwrap().0, &199);
        assert!(history.back(history.len() - 1).unwrap().1 >= Duration::from_secs(2));
    }

    #[test]
    fn a_frame_over_the_budget_is_still_shown() {
        assert_eq!(filled(2 * BUDGET).len(), 1);
    }

    #[test]
    fn a_new_source_starts_afresh() {
        let mut history = filled(1000);
        history.push(Duration::ZERO, 1000, 0);
        assert_eq!(history.len(), 1);
    }
}
