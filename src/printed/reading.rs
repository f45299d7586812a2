//! The numbers in one reading of a line: where each stands, and how sure its digits are.

use std::ops::Range;

use super::number::{self, Number};
use crate::text::alphabet::{FOREIGN, key};
use crate::text::ctc;
use crate::text::locate::TextLine;
use crate::text::read::LineReading;
use crate::text::transcript::{Step, any_of};

/// In capitals' heights, from one character's middle to the next. Two with more between them are of different columns.
const WIDEST_PITCH: f32 = 3.0;
/// In nats. The network's probabilities mean little past this.
const SUREST: f32 = 9.0;
/// In characters.
const LONGEST_NOTE: usize = 32;

/// A number as one crop of its line shows it.
#[derive(Clone, Debug)]
pub struct Sighting {
    pub number: Number,
    /// The log-odds that its digits are what is printed, and all of it.
    pub odds: f32,
    /// Its part of the line, with its word.
    pub line: TextLine,
    /// The words beside it, such as `(pbk.)`.
    pub note: String,
}

pub fn sightings(reading: &LineReading, line: &TextLine) -> Vec<Sighting> {
    let (text, steps) = spelled(reading, line);
    let numbers = number::numbers(&text);
    let sighting = |(index, number): (usize, &Number)| {
        let Range { start, end } = number.span;
        // Anything that the network nearly saw between the number and its neighbours counts against it.
        let is_symbol =
            |&at: &usize| text.as_bytes()[at].is_ascii_alphanumeric() || text.as_bytes()[at] == FOREIGN;
        let first = (0..start).rfind(is_symbol).map_or(0, |at| (steps[at] + 2).min(steps[start]));
        let last = (end..text.len()).find(is_symbol).map(|at| (steps[at] - 1).max(steps[end - 1] + 1));
        let own = &reading.transcript.steps[first..last.unwrap_or(reading.transcript.steps.len())];
        let before = if index == 0 { &text[..number.start] } else { "" };
        let after = &text[end..numbers.get(index + 1).map_or(text.len(), |next| next.start)];
        let margin = 0.5 * line.cap;
        let ends =
            [reading.place(line, steps[number.start]) - margin, reading.place(line, steps[end - 1]) + margin];
        Sighting {
            number: number.clone(),
            odds: odds(own, &number.text),
            line: line.part(ends),
            note: note([before, &text[number.start..start], after]),
        }
    };
    numbers.iter().enumerate().map(sighting).collect()
}

/// The likeliest text, and each character's step.
fn spelled(reading: &LineReading, line: &TextLine) -> (String, Vec<usize>) {
    let (mut text, mut steps, mut inked) = (String::new(), Vec::new(), None);
    let characters: Vec<(usize, u8)> = reading.transcript.characters().collect();
    for (index, &(step, character)) in characters.iter().enumerate() {
        // A letter in the midst of a number is a digit in an odd font, such as OCR-A's 6.
        let beside = |shift: isize| characters.get(index.wrapping_add_signed(shift)).map_or(b' ', |it| it.1);
        let is_of_number = |it: u8| it.is_ascii_digit() || it == b'-';
        let is_in_number = is_of_number(beside(-1))
            && (is_of_number(beside(1)) || (is_of_number(beside(-2)) && !beside(1).is_ascii_alphabetic()));
        let is_letter = character.is_ascii_alphabetic() && !character.eq_ignore_ascii_case(&b'X');
        let character = if is_letter && is_in_number {
            likeliest_digit(&reading.transcript.steps[step])
        } else {
            character
        };
        let place = reading.place(line, step);
        if character != b' '
            && inked.replace(place).is_some_and(|before| place - before > WIDEST_PITCH * line.cap)
        {
            text.push('\t');
            steps.push(step);
        }
        text.push(character.into());
        steps.push(step);
    }
    (text, steps)
}

fn likeliest_digit(step: &Step) -> u8 {
    b'0' + (0..10).max_by(|&a, &b| step.probabilities[a].total_cmp(&step.probabilities[b])).unwrap_or(0) as u8
}

/// Among all that a number can be. That a 6 may be a `b` is no doubt about an ISBN.
fn odds(steps: &[Step], digits: &str) -> f32 {
    let is_whole = 1.0 - any_of(steps.iter().map(|step| step.hidden));
    let symbols = key("0123456789X");
    let steps: Vec<Step> = steps.iter().map(|step| step.among(&symbols)).collect();
    let probability = ctc::log_likelihood(&steps, &key(digits)).exp() * is_whole;
    (probability / (1.0 - probability).max(0.0)).ln().clamp(-SUREST, SUREST)
}

/// Leaves out the word ISBN, and words in scripts that the reader does not know.
fn note(parts: [&str; 3]) -> String {
    let is_telling = |word: &&str| {
        let letters = word.replace('.', "").to_ascii_uppercase();
        !letters.contains("SBN")
            && !word.contains(char::from(FOREIGN))
            && word.contains(char::is_alphanumeric)
    };
    let words: Vec<&str> = parts.into_iter().flat_map(str::split_whitespace).filter(is_telling).collect();
    words.join(" ").chars().take(LONGEST_NOTE).collect()
}
