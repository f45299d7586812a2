//! The reading network's answer: for each step along the text, how likely each symbol is.

use std::ops::Range;

use super::alphabet::{ALPHABET, FOREIGN, HIDDEN, LOOK_ALIKES, STROKES, SYMBOLS, key, symbol};
use super::ctc;

/// The index of the blank, which stands for no symbol. Spaces and signs count as blanks.
pub const BLANK: usize = SYMBOLS;

#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// By symbol, then the blank's.
    pub probabilities: [f32; SYMBOLS + 1],
    /// The likeliest character, if the likeliest class is not the network's own blank.
    character: Option<u8>,
    /// The probability of that character, case aside, against its look-alike.
    distinctness: f32,
    /// The probability that characters are out of sight here.
    pub hidden: f32,
    /// The probability of another script. No key has it, so it counts against them all.
    pub foreign: f32,
    /// The probability of `I` or `1`.
    stroke: f32,
    /// The probability that the likeliest symbol is a small letter, and not its capital or a digit.
    smallness: f32,
}

impl Step {
    const BETWEEN_LINES: Self = {
        let mut probabilities = [0.0; SYMBOLS + 1];
        probabilities[BLANK] = 1.0;
        Self {
            probabilities,
            character: Some(b' '),
            distinctness: 1.0,
            hidden: 0.0,
            foreign: 0.0,
            stroke: 0.0,
            smallness: 0.0,
        }
    };

    fn of_logits(logits: &[f32]) -> Self {
        let most = logits.iter().copied().fold(f32::MIN, f32::max);
        let shares: Vec<f32> = logits.iter().map(|logit| (logit - most).max(-40.0).exp()).collect();
        let total: f32 = shares.iter().sum();
        let classes = || ALPHABET.iter().copied().zip(shares[1..].iter().map(|share| share / total));
        let mut probabilities = [0.0; SYMBOLS + 1];
        probabilities[BLANK] = shares[0] / total;
        for (class, share) in classes().filter(|it| it.0 != FOREIGN) {
            probabilities[symbol(class).map_or(BLANK, usize::from)] += share;
        }
        let of = |wanted: u8| {
            classes().filter(|it| it.0.eq_ignore_ascii_case(&wanted)).map(|it| it.1).sum::<f32>()
        };
        // The likeliest symbol first, so that a letter in doubt between its cases still counts whole.
        let likeliest = (0..=BLANK).max_by(|&a, &b| probabilities[a].total_cmp(&probabilities[b]));
        let of_that = classes().filter(|it| Some(symbol(it.0).map_or(BLANK, usize::from)) == likeliest);
        let small: f32 = of_that.clone().filter(|it| it.0.is_ascii_lowercase()).map(|it| it.1).sum();
        let best = of_that.max_by(|a, b| a.1.total_cmp(&b.1));
        let character = best.filter(|it| likeliest != Some(BLANK) || it.1 > shares[0] / total).map(|it| it.0);
        let has_look_alike = |it: &u8| LOOK_ALIKES.iter().any(|pair| symbol(pair.0) == symbol(*it));
        let distinctness =
            character.filter(has_look_alike).zip(likeliest).map(|(it, at)| of(it) / probabilities[at]);
        let stroke = classes().filter(|it| b"I1".contains(&it.0)).map(|it| it.1).sum();
        Self {
            probabilities,
            character,
            distinctness: distinctness.unwrap_or(1.0),
            hidden: of(HIDDEN),
            foreign: of(FOREIGN),
            stroke,
            smallness: likeliest.map_or(0.0, |at| small / probabilities[at]),
        }
    }

    /// Given that it is one of these symbols, or the blank.
    pub fn among(&self, symbols: &[u8]) -> Self {
        let is_kept = |at: usize| at == BLANK || symbols.contains(&(at as u8));
        let kept: [f32; SYMBOLS + 1] =
            std::array::from_fn(|at| if is_kept(at) { self.probabilities[at] } else { 0.0 });
        let total: f32 = kept.iter().sum();
        Self { probabilities: kept.map(|it| it / total), ..*self }
    }

    fn take_strokes_for_l(&mut self, share: f32) {
        let [from, to] = STROKES.map(usize::from);
        let taken = share * std::mem::take(&mut self.stroke);
        self.probabilities[from] = (self.probabilities[from] - taken).max(f32::MIN_POSITIVE);
        self.probabilities[to] += taken;
        if matches!(self.character, Some(b'I' | b'1')) {
            (self.character, self.distinctness) = (Some(b'l'), 1.0);
        }
    }
}

/// One line, or all the lines of a label one after another.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    pub steps: Vec<Step>,
}

/// A stretch of the likeliest text between two spaces or line breaks.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    /// From the space before it to the space after it.
    pub steps: Range<usize>,
}

impl Transcript {
    /// Each step has the logits of the blank and of the alphabet.
    pub fn of_logits<'a>(steps: impl Iterator<Item = &'a [f32]>) -> Self {
        let mut transcript = Self { steps: steps.map(Step::of_logits).collect() };
        transcript.settle_small_ls();
        transcript
    }

    /// A small `l` looks like `I` in sans-serif fonts, and like `1` on a typewriter. Inside a word that has small
    /// letters it is neither, except after `Mc` or `Mac`. A dotted `i` keeps its probability.
    fn settle_small_ls(&mut self) {
        let characters: Vec<(usize, u8)> = self.characters().collect();
        for (index, &(step, character)) in characters.iter().enumerate() {
            let at = |shift: isize| characters.get(index.wrapping_add_signed(shift)).map_or(b' ', |it| it.1);
            let is_in_word = at(-1).is_ascii_alphabetic() && at(1).is_ascii_lowercase();
            // A digit may end a word, as in `c1`.
            let ends_word = at(-1).is_ascii_lowercase() && at(-2).is_ascii_alphabetic() && character != b'1';
            if b"Il1".contains(&character) && at(-1) != b'c' && (is_in_word || ends_word) {
                let end = characters.get(index + 1).map_or(self.steps.len(), |next| next.0);
                let start = step.saturating_sub(1).max(characters[index - 1].0 + 1);
                // `BIO` is `Blo` only as surely as its last letter is small.
                let small = characters[if is_in_word { index + 1 } else { index - 1 }].0;
                let share = self.steps[small].smallness;
                self.steps[start..end].iter_mut().for_each(|step| step.take_strokes_for_l(share));
            }
        }
    }

    pub fn push_line(&mut self, line: &Self) {
        self.steps.extend(&line.steps);
        self.steps.push(Step::BETWEEN_LINES);
    }

    /// The likeliest characters, each with its first step.
    pub fn characters(&self) -> impl Iterator<Item = (usize, u8)> {
        let same = |a: u8, b: u8| a == b || symbol(a).is_some() && symbol(a) == symbol(b);
        self.steps.iter().enumerate().filter_map(move |(at, step)| {
            let before = at.checked_sub(1).and_then(|at| self.steps[at].character);
            step.character
                .filter(|&it| it != HIDDEN && !before.is_some_and(|before| same(before, it)))
                .map(|it| (at, it))
        })
    }

    pub fn words(&self) -> Vec<Word> {
        let (mut words, mut is_new): (Vec<Word>, _) = (Vec::new(), true);
        for (at, character) in self.characters() {
            match words.last_mut() {
                Some(word) if character == b' ' => {
                    (word.steps.end, is_new) = (if is_new { word.steps.end } else { at }, true);
                }
                _ if character == b' ' => {}
                Some(word) if !is_new => word.text.push(character.into()),
                last => {
                    let steps = last.map_or(0, |word| word.steps.end)..self.steps.len();
                    words.push(Word { text: char::from(character).into(), steps });
                    is_new = false;
                }
            }
        }
        words
    }

    /// The likeliest text.
    pub fn text(&self) -> String {
        self.words().into_iter().map(|word| word.text).collect::<Vec<_>>().join(" ")
    }

    /// The probability that no `O` of the text is a `0`, no `I` a `1`, and the reverse.
    pub fn distinctness(&self) -> f32 {
        self.characters().map(|(at, _)| self.steps[at].distinctness).product()
    }

    /// The log-likelihood of its own likeliest text.
    pub fn clarity(&self) -> f32 {
        ctc::log_likelihood(&self.steps, &key(&self.text()))
    }

    /// For one line: the probability that characters are out of sight before each symbol of its text, and after the last.
    pub fn hidden(&self) -> Vec<f32> {
        let symbols = self.characters().filter(|it| symbol(it.1).is_some()).map(|it| it.0);
        let bounds: Vec<usize> = [0].into_iter().chain(symbols).chain([self.steps.len()]).collect();
        let between = |pair: &[usize]| any_of(self.steps[pair[0]..pair[1]].iter().map(|step| step.hidden));
        bounds.windows(2).map(between).collect()
    }
}

/// The probability of at least one of some independent events.
pub fn any_of(probabilities: impl Iterator<Item = f32>) -> f32 {
    probabilities.fold(0.0, |any, next| any + next - any * next)
}

#[cfg(test)]
impl Transcript {
    /// A sure reading of a text. `[38]` is a character in doubt: the first of the two has this share.
    pub fn of_text(text: &str, share: f32) -> Self {
        let step = |characters: &[(u8, f32)]| {
            let mut logits = vec![-12.0; ALPHABET.len() + 1];
            logits[0] = if characters.is_empty() { 0.0 } else { -12.0 };
            for &(character, share) in characters {
                logits[1 + ALPHABET.iter().position(|&it| it == character).unwrap()] = share.ln();
            }
            logits
        };
        let (mut steps, mut rest) = (vec![step(&[])], text.as_bytes());
        loop {
            let choices;
            (choices, rest) = match rest {
                [b'[', a, b, b']', rest @ ..] => (vec![(*a, share), (*b, 1.0 - share)], rest),
                [only, rest @ ..] => (vec![(*only, 1.0)], rest),
                [] => return Self::of_logits(steps.iter().map(Vec::as_slice)),
            };
            steps.extend([step(&choices), step(&[])]);
        }
    }
}
