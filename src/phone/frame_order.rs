//! Gives each frame its number and time, and drops one that a newer frame has overtaken.

use std::time::Duration;

/// The most that a frame's time may be behind its arrival. A phone's clock stops while it sleeps.
const MAX_LAG: Duration = Duration::from_secs(2);

/// When a frame was taken, by the page's own clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Taken {
    /// Changes when the page is loaded again, since its clock then starts from 0.
    pub page_load: u32,
    pub time: Duration,
}

#[derive(Default)]
pub struct FrameOrder {
    /// The newest frame, and the time that it was given.
    newest: Option<(Taken, Duration)>,
    count: u64,
}

impl FrameOrder {
    /// Frames are as far apart as they were taken, since Wi-Fi delivers them in bursts and the tracker
    /// measures the camera's speed.
    pub fn admit(&mut self, taken: Taken, arrival: Duration) -> Option<(u64, Duration)> {
        let timestamp = match self.newest.filter(|newest| newest.0.page_load == taken.page_load) {
            Some((newest, _)) if taken.time <= newest.time => return None,
            Some((newest, given)) => {
                given.saturating_add(taken.time - newest.time).clamp(arrival.saturating_sub(MAX_LAG), arrival)
            }
            None => arrival,
        };
        self.newest = Some((taken, timestamp));
        self.count += 1;
        Some((self.count - 1, timestamp))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_keep_their_spacing_and_never_go_back() {
        let mut order = FrameOrder::default();
        let mut admit = |page_load, taken, arrival| {
            let taken = Taken { page_load, time: Duration::from_millis(taken) };
            order.admit(taken, Duration::from_millis(arrival)).map(|(index, time)| (index, time.as_millis()))
        };
        assert_eq!(admit(7, 500, 9000), Some((0, 9000)));
        assert_eq!([admit(7, 540, 9200), admit(7, 580, 9201)], [Some((1, 9040)), Some((2, 9080))], "a burst");
        assert_eq!([admit(7, 560, 9300), admit(7, 580, 9300)], [None, None], "overtaken, and sent twice");
        assert_eq!(admit(7, 620, 60_000), Some((3, 58_000)), "after sleep");
        assert_eq!(admit(8, 10, 61_000), Some((4, 61_000)), "after a reload");
        assert_eq!(admit(8, u64::MAX, 61_050), Some((5, 61_050)), "never in the future");
    }
}
