//! Tests that hold for every symbology alike.

mod properties;
mod refusals;
mod zint;

use super::*;

/// In modules.
const QUIET: f32 = 12.0;

fn everything() -> Rules {
    Rules { formats: "linear,msi,plessey".parse().unwrap(), ..Rules::default() }
}

/// A perfect line through the widths, with a quiet zone on each side.
fn line(widths: &[u8]) -> Vec<f32> {
    [QUIET].into_iter().chain(widths.iter().map(|&width| f32::from(width))).chain([QUIET]).collect()
}

fn read(widths: &[u8], rules: &Rules) -> Result<Value, Reject> {
    decode(&line(widths), 1, rules).map(|symbol| symbol.value)
}

fn read_text(widths: &[u8], rules: &Rules) -> Result<String, Reject> {
    read(widths, rules).map(|value| value.text)
}
