//! A seeded picture generator, for the tests, the benchmarks and the demo's pictures. It is not in the program.
//!
//! A [`Label`] is placed in a [`Scene`] with a [`Pose`], and a [`Camera`] takes the picture:
//!
//! ```text
//! let label = Label::new(Symbology::Ean13, "9780306406157")?.addon("52495")?;
//! let picture = Scene::new(640, 360, seed)
//!     .clutter(20)
//!     .place(&label, Pose::at(320.0, 180.0).module(2.5).angle(30.0))
//!     .grey(&Camera::webcam().blur(Blur::Disc(4.0)));
//! ```
//!
//! Light is linear until the camera's gamma, as it is in front of a real sensor.

mod blur;
mod camera;
pub mod cases;
pub mod demo;
mod label;
pub mod plain;
mod pose;
#[cfg(feature = "internals")]
pub mod printing;
mod scene;
pub mod shelf;
mod text;
pub mod unread;
mod values;

pub use blur::Blur;
pub use camera::Camera;
use fastrand::Rng;
pub use label::{Cover, Label};
pub use pose::Pose;
pub use scene::Scene;
pub use text::Font;
pub use values::random_text;

/// Red, green and blue as a screen shows them.
pub type Colour = [u8; 3];
/// Red, green and blue in linear light, where 1 is white.
type Light = [f32; 3];

/// The power that takes a screen's values to linear light.
const SCREEN_GAMMA: f32 = 2.2;

/// A page of this size, with these lines in letters `size` pixels high. The colours are the paper's and the ink's.
pub fn page(
    lines: &[impl AsRef<str>],
    [width, height]: [f32; 2],
    size: f32,
    [paper, ink]: [Colour; 2],
) -> Scene {
    let blank = Scene::new(width as u32, height as u32, 1).fill(paper);
    lines.iter().enumerate().fold(blank, |scene, (row, line)| {
        scene.text(line.as_ref(), Font::Sans, [3.0 * size, (3.0 + 1.4 * row as f32) * size], size, ink)
    })
}

/// The same seed and index give the same numbers, whatever the count of cases and the threads.
fn case_rng(seed: u64, index: usize) -> Rng {
    Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!(index as u64)).u64(..))
}

fn light(colour: Colour) -> Light {
    colour.map(|value| (f32::from(value) / 255.0).powf(SCREEN_GAMMA))
}

fn mix(from: Light, to: Light, share: f32) -> Light {
    std::array::from_fn(|i| from[i] + (to[i] - from[i]) * share)
}

/// The share of a window, `size` wide around `centre`, that lies between `from` and `to`.
fn overlap(centre: f32, size: f32, from: f32, to: f32) -> f32 {
    if centre - size > from && centre + size < to {
        return 1.0;
    }
    (((centre + size / 2.0).min(to) - (centre - size / 2.0).max(from)) / size).max(0.0)
}

#[cfg(test)]
mod tests;
