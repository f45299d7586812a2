//! Chooses a shorter exposure for a walk, as far as the light allows. A webcam would choose the longest that it can.

use std::time::Duration;

use crate::track::Conditions;

/// In frame widths. A longer smear reaches across the strokes of a label's print.
const LONG_SMEAR: f32 = 0.004;
/// Nothing is gained below this, and lamps flicker.
const SHORTEST: Duration = Duration::from_millis(4);
/// In grey levels, of a picture's light parts. From the first on, half the exposure is enough. Below the second, and
/// above the third, the camera should choose again.
const AMPLE: f32 = 140.0;
const SCANT: f32 = 60.0;
const BLINDING: f32 = 254.0;
/// A camera takes some frames to follow. After a limit that proved wrong, the next waits longer.
const SETTLING: Duration = Duration::from_secs(1);
const RESPITE: Duration = Duration::from_secs(20);

#[derive(Default)]
pub struct Shutter {
    /// None while the camera chooses.
    pub limit: Option<Duration>,
    not_before: Duration,
}

impl Shutter {
    /// Takes in a look at a shelf, and says whether the limit has changed.
    pub fn adjust(
        &mut self,
        Conditions { speed, smear, light }: Conditions,
        width: f32,
        now: Duration,
    ) -> bool {
        let before = self.limit;
        if now < self.not_before {
            return false;
        } else if self.limit.is_some() && !(SCANT..BLINDING).contains(&light) {
            self.limit = None;
            self.not_before = now + RESPITE;
        } else if smear > LONG_SMEAR * width && light > AMPLE {
            self.limit = Duration::try_from_secs_f32(0.5 * smear / speed).ok().map(|it| it.max(SHORTEST));
            self.not_before = now + SETTLING;
        }
        self.limit != before
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The exposures, in milliseconds, of a camera with a fixed gain that would itself choose 32.
    fn walk(speed: f32, light_at: impl Fn(u64) -> f32) -> Vec<u128> {
        let (mut shutter, mut exposures) = (Shutter::default(), Vec::new());
        for second in 0..6 {
            let exposure = shutter.limit.unwrap_or(Duration::from_millis(32)).as_secs_f32();
            exposures.push((1000.0 * exposure).round() as u128);
            let conditions =
                Conditions { speed, smear: speed * exposure, light: light_at(second) * exposure / 0.032 };
            shutter.adjust(conditions, 1280.0, Duration::from_secs(second));
        }
        exposures
    }

    #[test]
    fn the_exposure_is_halved_while_there_is_light_and_given_back_when_there_is_none() {
        assert_eq!(walk(500.0, |_| 220.0), [32, 16, 16, 16, 16, 16]);
        assert_eq!(walk(500.0, |second| if second < 3 { 220.0 } else { 90.0 }), [32, 16, 16, 16, 32, 32]);
        assert_eq!(walk(500.0, |_| 100.0), [32; 6]);
        assert_eq!(walk(50.0, |_| 220.0), [32; 6]);
    }
}
