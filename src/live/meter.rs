//! Measured frame rate and decode time.

use std::time::{Duration, Instant};

/// Figures are averaged over this long, so that they can be read.
const PERIOD: Duration = Duration::from_secs(1);

/// How a pipeline is keeping up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stats {
    /// Frames per second from the source, scanned or not; none before a full period has passed.
    pub rate: Option<f32>,
    /// From a frame's bytes to its report.
    pub decode_time: Duration,
    /// Frames so far that the worker had no time for.
    pub skipped: u64,
    /// The frame just scanned, if its source waits for the marks, as a phone does.
    pub awaited_frame: Option<u64>,
}

#[derive(Default)]
pub struct Meter {
    stats: Stats,
    /// When the period began, and the number of the frame that began it.
    start: Option<(Instant, u64)>,
    scanned: u32,
    spent: Duration,
}

impl Meter {
    /// Counts a scanned frame, and returns the figures of the last full period.
    pub fn count(&mut self, frame: u64, spent: Duration, now: Instant) -> Stats {
        let Some((since, first)) = self.start else {
            self.start = Some((now, frame));
            self.stats.decode_time = spent;
            return self.stats;
        };
        self.scanned += 1;
        self.spent += spent;
        if now - since >= PERIOD {
            let delivered = frame.saturating_sub(first);
            let stats = Stats {
                rate: Some(delivered as f32 / (now - since).as_secs_f32()),
                decode_time: self.spent / self.scanned,
                skipped: self.stats.skipped + delivered.saturating_sub(self.scanned.into()),
                ..self.stats
            };
            *self = Self { stats, start: Some((now, frame)), ..Self::default() };
        }
        self.stats
    }

    /// Starts a new period at the next frame, so that a pause or a fault does not count as slowness.
    pub fn interrupt(&mut self) {
        *self = Self { stats: self.stats, ..Self::default() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rate_is_the_cameras_even_when_frames_are_skipped() {
        let (mut meter, start, spent) = (Meter::default(), Instant::now(), Duration::from_millis(90));
        let stats =
            (0..=10).map(|step| meter.count(step * 3, spent, start + Duration::from_millis(step * 100)));
        let stats: Vec<_> = stats.collect();
        assert_eq!(
            stats[10],
            Stats { rate: Some(30.0), decode_time: spent, skipped: 20, awaited_frame: None }
        );
    }
}
