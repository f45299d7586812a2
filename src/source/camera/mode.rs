//! A camera's modes, and which is best for scanning.

use std::cmp::Reverse;
use std::fmt;

use crate::source::PixelFormat;

/// In frames per second. Slower modes smear a moving book, and make the preview jerky.
const SMOOTH_RATE: u32 = 24;
/// In frames per second. A faster mode costs CPU and light, and reads no more.
const IDEAL_RATE: u32 = 30;
/// In frames per second. Under this, even a much larger picture is no use for aiming.
const USABLE_RATE: u32 = 10;
/// In pixels: 720p, the least that resolves an ISBN at a distance where a laptop is in focus.
const ENOUGH_PIXELS: u64 = 1280 * 720;
/// In pixels: 1080p. More costs CPU, and shows detail that a webcam's lens does not have.
const IDEAL_PIXELS: u64 = 1920 * 1080;
/// The sizes to offer where a camera lists none of its own.
pub const USUAL_SIZES: [(u32, u32); 3] = [(1920, 1080), (1280, 720), (640, 480)];

/// A size, rate and pixel format that a camera offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Mode {
    pub width: u32,
    pub height: u32,
    /// As the driver reports it, which may be 0 or 1 on Windows: measure it, and never divide by it.
    pub fps: u32,
    pub format: PixelFormat,
}

impl Mode {
    /// Smaller is better.
    fn cost(self) -> impl Ord {
        let pixels = u64::from(self.width) * u64::from(self.height);
        let rate = if cfg!(windows) && self.fps <= 1 { SMOOTH_RATE } else { self.fps };
        let tier = match (pixels >= ENOUGH_PIXELS, rate) {
            (true, SMOOTH_RATE..) => 0,
            (true, USABLE_RATE..) => 1,
            (false, USABLE_RATE..) => 2,
            _ => 3,
        };
        let too_slow = Reverse(rate.min(USABLE_RATE));
        let size = (pixels > IDEAL_PIXELS, pixels.abs_diff(IDEAL_PIXELS));
        (
            tier,
            too_slow,
            size,
            rate < SMOOTH_RATE,
            rate.abs_diff(IDEAL_RATE),
            self.format,
            self.fps,
            self.width,
        )
    }
}

/// The modes without repeats, best first.
pub fn ranked(mut modes: Vec<Mode>) -> Vec<Mode> {
    modes.sort_by_key(|mode| mode.cost());
    modes.dedup();
    modes
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}×{}, {} fps, {}", self.width, self.height, self.fps, self.format)
    }
}

#[cfg(test)]
mod tests {
    use super::PixelFormat::{Mjpeg, Yuyv};
    use super::*;

    fn best(modes: &[(u32, u32, u32, PixelFormat)]) -> String {
        let modes = modes.iter().map(|&(width, height, fps, format)| Mode { width, height, fps, format });
        ranked(modes.collect())[0].to_string()
    }

    #[test]
    fn a_laptop_camera_runs_at_720p_mjpeg_rather_than_slow_or_small_yuyv() {
        let modes =
            [(640, 480, 30, Yuyv), (1280, 720, 10, Yuyv), (1280, 720, 30, Mjpeg), (320, 180, 30, Mjpeg)];
        assert_eq!(best(&modes), "1280×720, 30 fps, MJPEG");
    }

    #[test]
    fn neither_4k_nor_60_fps_is_preferred_to_1080p_at_30() {
        let modes = [(3840, 2160, 30, Mjpeg), (1920, 1080, 60, Mjpeg), (1920, 1080, 30, Mjpeg)];
        assert_eq!(best(&modes), "1920×1080, 30 fps, MJPEG");
    }

    #[test]
    fn a_small_smooth_mode_beats_a_large_one_too_slow_to_aim() {
        assert_eq!(best(&[(3840, 2160, 2, Yuyv), (640, 480, 30, Yuyv)]), "640×480, 30 fps, YUYV");
    }

    #[test]
    fn raw_frames_win_where_all_else_is_equal() {
        assert_eq!(best(&[(1280, 720, 30, Mjpeg), (1280, 720, 30, Yuyv)]), "1280×720, 30 fps, YUYV");
    }
}
