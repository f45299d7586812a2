//! Ink and paper of different colours can be the same grey. One channel of the colour picture then shows the bars.

use crate::imaging::GreyView;
use crate::imaging::colour::{Channel, Colour};

/// In pixels: the distance between the short lines that are looked at, and their length.
const SPACING: usize = 32;
const LENGTH: usize = 40;
/// In grey levels: more than a colour cast and JPEG's errors give.
const MIN_CONTRAST: u8 = 40;
/// A line through bars crosses its mean tone at least so often, and so many lines must do that.
const MIN_CROSSINGS: usize = 3;
const MIN_LINES: usize = 2;

/// The red or the blue channel, if it has stripes that are much weaker in `grey`.
pub fn channel_with_stripes(colour: &dyn Colour, grey: GreyView) -> Option<Channel> {
    let starts = |side: usize| (0..side.saturating_sub(LENGTH)).step_by(SPACING);
    let contrast =
        |line: &[u8; LENGTH / 2]| line.iter().max().unwrap_or(&0) - line.iter().min().unwrap_or(&0);
    let mut striped = [(Channel::Blue, 0), (Channel::Red, 0)];
    for (x, y) in starts(grey.height).flat_map(|y| starts(grey.width).map(move |x| (x, y))) {
        for (from, step) in [([x, y + SPACING / 2], [2, 0]), ([x + SPACING / 2, y], [0, 2])] {
            let index = |[x, y]: [usize; 2]| x + y * grey.stride;
            let mut line = std::array::from_fn(|i| grey.pixels[index(from) + i * index(step)]);
            let least = MIN_CONTRAST.max(contrast(&line).saturating_mul(2));
            for (channel, lines) in striped.iter_mut().filter(|_| least < u8::MAX) {
                colour.sample(*channel, from, step, &mut line);
                *lines += usize::from(contrast(&line) > least && crossings(&line) >= MIN_CROSSINGS);
            }
        }
    }
    let (channel, lines) = striped.into_iter().max_by_key(|&(_, lines)| lines)?;
    (lines >= MIN_LINES).then_some(channel)
}

fn crossings(line: &[u8]) -> usize {
    let mean = (line.iter().map(|&tone| usize::from(tone)).sum::<usize>() / line.len()) as u8;
    line.windows(2).filter(|pair| (pair[0] > mean) != (pair[1] > mean)).count()
}
