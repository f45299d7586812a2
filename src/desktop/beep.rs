//! Sounds that can be told apart without looking. With no sound device there is silence.

use std::f32::consts::TAU;
use std::num::NonZero;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, bounded};
use rodio::buffer::SamplesBuffer;
use rodio::{DeviceSinkBuilder, MixerDeviceSink};

/// In samples a second.
const RATE: NonZero<u32> = NonZero::new(44_100).unwrap();
/// A share of full scale: loud enough across a desk, and quiet enough for a reading room.
const LOUDNESS: f32 = 0.25;
/// In seconds. A tone that starts or stops at once clicks.
const FADE: f32 = 0.005;
/// An open device keeps the sound hardware awake, so it is closed after this long without a sound.
const LINGER: Duration = Duration::from_secs(30);
/// Sounds that may wait. More would still be playing long after their books had passed.
const BACKLOG: usize = 3;
/// At the end of the program, the wait for a sound to finish. The longest takes half of it.
const LAST_SOUND: Duration = Duration::from_secs(1);

/// The outcome of a scan, as a sound or a flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    New,
    Repeat,
    Problem,
    /// The book that find mode was looking for.
    Wanted,
}

impl Signal {
    /// Pitches in hertz, 0 for a rest, and lengths in seconds.
    fn notes(self) -> &'static [(f32, f32)] {
        match self {
            Self::New => &[(1760.0, 0.08)],
            Self::Repeat => &[(1175.0, 0.05), (0.0, 0.04), (1175.0, 0.05)],
            Self::Wanted => &[(1047.0, 0.09), (1319.0, 0.09), (1568.0, 0.09), (2093.0, 0.25)],
            Self::Problem => &[(440.0, 0.15), (311.0, 0.3)],
        }
    }

    fn samples(self) -> Vec<f32> {
        let rate = RATE.get() as f32;
        let note = |&(pitch, length): &(f32, f32)| {
            let times = (0..(length * rate) as usize).map(move |i| i as f32 / rate);
            times.map(move |t| LOUDNESS * (t.min(length - t) / FADE).min(1.0) * (TAU * pitch * t).sin())
        };
        self.notes().iter().flat_map(note).collect()
    }
}

/// Plays on a thread of its own, since opening a device can take a second.
pub struct Beeper {
    signals: Option<Sender<Signal>>,
    /// Closes when the thread ends.
    ended: Receiver<()>,
}

impl Beeper {
    pub fn start() -> Self {
        let (sender, signals) = bounded(BACKLOG);
        let (alive, ended) = bounded(0);
        std::thread::spawn(move || {
            play_all(&signals);
            drop(alive);
        });
        Self { signals: Some(sender), ended }
    }

    pub fn play(&self, signal: Signal) {
        if let Some(signals) = &self.signals {
            signals.try_send(signal).ok();
        }
    }
}

/// Lets the last sound finish, but never waits long for a device that hangs.
impl Drop for Beeper {
    fn drop(&mut self) {
        self.signals = None;
        self.ended.recv_timeout(LAST_SOUND).ok();
    }
}

fn play_all(signals: &Receiver<Signal>) {
    /// Keeps two sounds in a row from being heard as one.
    const GAP: Duration = Duration::from_millis(70);
    while let Ok(first) = signals.recv() {
        let device = open_device();
        for signal in std::iter::once(first).chain(std::iter::from_fn(|| signals.recv_timeout(LINGER).ok())) {
            let Some(device) = &device else { continue };
            let samples = signal.samples();
            let length = Duration::from_secs_f32(samples.len() as f32 / RATE.get() as f32);
            device.mixer().add(SamplesBuffer::new(NonZero::<u16>::MIN, RATE, samples));
            std::thread::sleep(length + GAP);
        }
    }
}

fn open_device() -> Option<MixerDeviceSink> {
    // ALSA prints many errors when it is asked for a device on a machine with no sound at all.
    let has_sound = std::path::Path::new("/dev/snd").exists() || std::env::var_os("PULSE_SERVER").is_some();
    if cfg!(target_os = "linux") && !has_sound {
        return None;
    }
    let builder = DeviceSinkBuilder::from_default_device().ok()?.with_error_callback(|_| {});
    let mut device = builder.open_sink_or_fallback().ok()?;
    device.log_on_drop(false);
    Some(device)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sounds_differ_in_pitch_and_length_and_do_not_click() {
        let sounds = [Signal::New, Signal::Repeat, Signal::Problem].map(Signal::samples);
        let cycles =
            |sound: &[f32]| sound[..2000].windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
        for pair in sounds.windows(2) {
            assert!(4 * cycles(&pair[0]) > 5 * cycles(&pair[1]) && 3 * pair[0].len() < 2 * pair[1].len());
        }
        assert!(sounds.iter().all(|sound| sound[0].abs() < 0.01 && sound[sound.len() - 1].abs() < 0.01));
    }
}
