//! What is measured, and the features that the logistic models weigh. `calibration.rs` has a weight for each.

use crate::imaging::Quad;
use crate::spine::block::Beyond;
use crate::spine::surroundings::Margin;

/// Whether something in a row is a book. Lengths are in capitals' heights.
#[derive(Clone, Copy, Debug)]
pub struct BookSigns {
    /// The finder's probabilities: of its ridge on two levels, and of a label on it.
    pub ridge: [f32; 2],
    pub found_label: f32,
    /// The log-odds of its likeliest block.
    pub label_odds: f32,
    pub thickness: f32,
    /// Relative to its row's.
    pub height: f32,
    /// How high its foot is above the board.
    pub off_board: f32,
    /// To its neighbours, if it has them. Negative where they overlap.
    pub gaps: [Option<f32>; 2],
    /// Books with labels stand on both sides of it.
    pub is_among_labels: bool,
    /// Of its row.
    pub labelled_share: f32,
}

impl BookSigns {
    pub fn features(&self) -> [f32; 15] {
        let nearest = self.gaps.into_iter().flatten().fold(8.0, f32::min);
        let overlap: f32 = self.gaps.into_iter().flatten().map(|gap| (-gap).max(0.0)).sum();
        [
            1.0,
            self.ridge[0],
            self.ridge[1],
            flag(self.ridge[0] == 0.0),
            self.found_label,
            self.label_odds.min(8.0),
            self.label_odds.clamp(0.0, 3.0),
            (2.5 - self.thickness).max(0.0),
            (self.thickness / 8.0).ln().max(0.0),
            self.height.min(1.0),
            self.off_board.abs().ln_1p(),
            nearest.max(0.0).ln_1p(),
            (overlap / self.thickness).min(1.5),
            flag(self.is_among_labels),
            self.labelled_share,
        ]
    }
}

/// Whether a block is a book's label, and not a title or a sticker. Lengths are in capitals' heights.
#[derive(Clone, Copy, Debug)]
pub struct LabelSigns {
    /// The locator's probability, and the finder's.
    pub located: f32,
    pub found: f32,
    /// Of all its lines.
    pub length: f32,
    /// Of its capitals, relative to those of its row's labels.
    pub size: f32,
    /// How far it lies above those labels.
    pub off_level: f32,
    pub is_on_spine: bool,
}

impl LabelSigns {
    /// With the reader's log-odds of a label, once it has been read.
    pub fn features(&self, read: Option<f32>) -> [f32; 8] {
        [
            1.0,
            logit(self.located, 4.0),
            logit(self.found, 4.0),
            self.length.clamp(1.0, 12.0).ln(),
            self.size.ln().abs(),
            (self.off_level.abs() / 3.0).ln_1p(),
            flag(self.is_on_spine),
            read.unwrap_or(0.0).clamp(-6.0, 6.0),
        ]
    }
}

/// How well a label was seen in one picture.
#[derive(Clone, Copy, Debug)]
pub struct Quality {
    /// In pixels, and in grey levels.
    pub cap: f32,
    pub contrast: f32,
    /// The share of its worst line that glare lies on.
    pub glare: f32,
    /// The least of the locator's probabilities for its lines and for their links.
    pub weakest_line: f32,
    /// The reader's log-odds: that it is upside down, that its least likely line is a label's, and that it is one.
    pub upside_down: f32,
    pub least_label: f32,
    pub is_label: f32,
    pub signs: LabelSigns,
    pub corners: Quad,
    /// It reaches the picture's edge.
    pub is_cut: bool,
}

/// Whether a key is what is printed, and not another.
#[derive(Clone, Copy, Debug)]
pub struct KeySigns {
    /// In nats: its log-likelihood in the median view, and its lead over the other key.
    pub fit: f32,
    pub lead: f32,
    /// Its own, and the other key's.
    pub symbols: usize,
    pub other_symbols: usize,
    /// One has an `l` where the other has an `I` or a `1`, and that is all.
    pub differs_in_strokes: bool,
    /// The probability that some character is of another script.
    pub foreign: f32,
    pub quality: Quality,
}

impl KeySigns {
    /// The first two are of the lead, which can only speak for a key.
    pub fn features(&self) -> [f32; 17] {
        let (lead, quality) = (self.lead.clamp(-12.0, 25.0), &self.quality);
        [
            lead,
            lead.signum() * lead.abs().ln_1p(),
            1.0,
            (-self.fit).max(0.0).ln_1p(),
            // A label with no doubt in any character is sharp, and its lead can be trusted further.
            (1e-4 - self.fit.min(0.0)).ln(),
            (self.symbols as f32).ln_1p(),
            flag(self.symbols < self.other_symbols),
            flag(self.symbols > self.other_symbols),
            logit(self.foreign, 7.0),
            (10.0 / quality.cap).ln().max(0.0),
            (60.0 / quality.contrast.max(5.0)).ln().max(0.0),
            quality.glare.sqrt(),
            logit(quality.weakest_line, 4.0),
            quality.upside_down.clamp(-8.0, 4.0),
            quality.least_label.clamp(-4.0, 5.0),
            flag(quality.is_cut),
            flag(self.differs_in_strokes) * lead,
        ]
    }
}

/// Whether text is lost at one place: at a line's end, inside a line, or as a whole line before or after the others.
#[derive(Clone, Copy, Debug, Default)]
pub struct GapSigns {
    pub margin: Margin,
    /// The reader's probability that characters are out of sight there.
    pub hidden: f32,
    /// The log-likelihood of that line's own text.
    pub clarity: f32,
    /// For the place of a whole line.
    pub beyond: Option<Beyond>,
}

impl GapSigns {
    pub fn beyond(margin: Margin, beyond: Beyond) -> Self {
        Self { margin, hidden: 0.0, clarity: 0.0, beyond: Some(beyond) }
    }

    pub fn features(&self) -> [f32; 10] {
        let Margin { is_outside, ink, glare, unlike_paper } = self.margin;
        let (first, second) = match self.beyond {
            Some(Beyond { link, line }) => (logit(link, 7.0), logit(line, 7.0)),
            None => (logit(self.hidden, 9.0), logit(self.hidden, 9.0).max(-2.0)),
        };
        [
            1.0,
            first,
            second,
            flag(is_outside),
            ink.min(1.0).sqrt(),
            glare.sqrt(),
            unlike_paper.sqrt(),
            unlike_paper,
            flag(self.margin.is_blank()),
            (1e-3 - self.clarity.min(0.0)).ln(),
        ]
    }
}

fn flag(is_set: bool) -> f32 {
    f32::from(u8::from(is_set))
}

fn logit(probability: f32, limit: f32) -> f32 {
    let probability = probability.clamp(1e-6, 1.0 - 1e-6);
    (probability / (1.0 - probability)).ln().clamp(-limit, limit)
}
