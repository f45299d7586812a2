//! Matching for symbologies whose elements are one to four modules wide: EAN, Code 93 and Code 128.
//!
//! A character is scaled to its own width, and compared by the distances from each edge to the next
//! edge of the same sign, which ink spread leaves alone. The mean width of its bars, less the spread,
//! tells apart the few patterns that share those distances.
//!
//! A spread is the excess width in modules of a character's first, third, … element: that of the bars
//! if the character starts with one, and its negative if not.

use super::Reject;
use super::symbol::{Match, Reading};

/// In modules. Nearer than this to the border between two patterns, the choice is a toss of a coin.
const MIN_MARGIN: f32 = 0.05;
/// In modules. Beyond this, narrow spaces or narrow bars have all but vanished.
pub const MAX_SPREAD: f32 = 0.8;
/// The share by which each character moves the running estimate of the spread.
const SPREAD_RATE: f32 = 0.3;

/// A character's runs in modules.
pub struct Measured<const N: usize> {
    widths: [f32; N],
    pub module: f32,
}

impl<const N: usize> Measured<N> {
    pub fn new(runs: &[f32; N], modules: u8) -> Self {
        let module = runs.iter().sum::<f32>() / f32::from(modules);
        let scale = module.recip();
        Self { widths: runs.map(|run| run * scale), module }
    }

    fn excess(&self, pattern: &[u8; N]) -> [f32; N] {
        std::array::from_fn(|i| self.widths[i] - f32::from(pattern[i]))
    }

    /// The spread that the runs have if they are this pattern.
    pub fn spread(&self, pattern: &[u8; N]) -> f32 {
        self.excess(pattern).iter().step_by(2).sum::<f32>() / (N / 2) as f32
    }

    /// The squared distance from a pattern, whatever the spread.
    pub fn edge_distance(&self, pattern: &[u8; N]) -> f32 {
        self.excess(pattern).windows(2).map(|pair| (pair[0] + pair[1]).powi(2)).sum()
    }

    /// The nearest pattern, if it is within `max_error` modules and no other is as near.
    pub fn nearest(&self, patterns: &[[u8; N]], spread: f32, max_error: f32) -> Option<Match> {
        let distance = |pattern| self.edge_distance(pattern) + (self.spread(pattern) - spread).powi(2);
        let found = Match::nearest(patterns.iter().map(distance), self.module);
        (found.error <= max_error && found.margin >= MIN_MARGIN).then_some(found)
    }

    /// The spread, if the runs are this start pattern to within `max_error` modules.
    pub fn start_spread(&self, pattern: &[u8; N], max_error: f32) -> Option<f32> {
        (self.edge_distance(pattern) <= max_error * max_error)
            .then(|| self.spread(pattern))
            .filter(|spread| spread.abs() <= MAX_SPREAD)
    }

    /// Like [`Self::nearest`], and moves `spread` towards this character's, since light and so the
    /// apparent spread change along a long code.
    pub fn follow(&self, patterns: &[[u8; N]], spread: &mut f32, max_error: f32) -> Option<Match> {
        let found = self.nearest(patterns, *spread, max_error)?;
        *spread += SPREAD_RATE * (self.spread(&patterns[usize::from(found.index)]) - *spread);
        Some(found)
    }
}

/// Patterns from decimal numbers with one digit per element, which is how the standards print them.
pub const fn patterns<const N: usize, const COUNT: usize>(numbers: [u32; COUNT]) -> [[u8; N]; COUNT] {
    let mut table = [[0; N]; COUNT];
    let mut i = 0;
    while i < COUNT * N {
        table[i / N][i % N] = (numbers[i / N] / 10u32.pow((N - 1 - i % N) as u32) % 10) as u8;
        i += 1;
    }
    table
}

/// Passes over the bar of so many modules that ends Code 93 and Code 128.
pub fn skip_last_bar(reading: &mut Reading, modules: u8, spread: f32) -> Result<(), Reject> {
    /// In modules. Blur widens a bar that has no neighbour on one side.
    const TOLERANCE: f32 = 0.95;
    let &[bar] = reading.peek()?;
    if (bar / reading.module() - spread - f32::from(modules)).abs() <= TOLERANCE {
        reading.skip(1);
        Ok(())
    } else {
        Err(Reject::NoStop)
    }
}
