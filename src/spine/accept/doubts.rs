//! The odds of each way in which a key may be wrong.

use super::signs::{GapSigns, KeySigns};
use super::{UNLISTED_PRIOR, calibration, label_odds, weigh};
use crate::spine::index::CallNumberIndex;
use crate::spine::report::Refusal;
use crate::spine::view::{Excerpt, Scored};
use crate::text::alphabet::STROKES;

/// In nats. The lead of a key that the search finds no rival for.
const UNRIVALLED: f32 = 16.0;
/// [`UNLISTED_PRIOR`] for all the texts together that a label may be misread from. Few of them are near enough to be a
/// call number too. This is twice what generated shelves give, since a real list may be denser.
const MISREAD_PRIOR: f32 = 0.003;
/// In symbols. A name or a sticker on a spine may spell an entry that is so short, and ever more rarely a longer one.
const NAME_LENGTH: f32 = 8.0;

/// A shelf list, and those of its entries that fit a label best.
#[derive(Clone, Copy)]
pub struct Listed<'a, 'list> {
    pub list: &'list CallNumberIndex,
    pub entries: &'a [Scored],
}

/// All are odds against the key.
pub struct Doubts<'a, 'list> {
    other_entry: f32,
    longer_entry: f32,
    other_text: f32,
    longer_text: f32,
    no_label: f32,
    /// The entries that the key would be with what may be lost of it.
    pub longer_entries: Vec<&'list str>,
    /// The view that shows the key best.
    pub clearest: &'a Excerpt<'a>,
}

impl<'a, 'list> Doubts<'a, 'list> {
    /// `texts` are the likeliest keys of all. With a list, what is not on it counts less.
    pub fn of(
        key: &Scored,
        excerpts: &'a [Excerpt<'a>],
        texts: &[Scored],
        listed: Option<Listed<'_, 'list>>,
    ) -> Self {
        let clearest = excerpts.iter().find(|it| it.key() == key.key).unwrap_or(&excerpts[0]);
        let against = |other, weights| (-weigh(key_signs(key, other, clearest).features(), weights)).exp();
        let entries = listed.iter().flat_map(|it| it.entries).filter(|it| it.key != key.key);
        let other_entry = entries.map(|it| against(Some(it), &calibration::RIVAL)).sum();
        let (unlisted, unlisted_text) =
            if listed.is_some() { (UNLISTED_PRIOR, MISREAD_PRIOR) } else { (1.0, 1.0) };
        let by_chance = unlisted.powf((key.key.len() as f32 / NAME_LENGTH).max(1.0));
        let quality = &clearest.view.quality;
        let mut doubts = Self {
            other_entry,
            longer_entry: 0.0,
            other_text: unlisted_text * against(rival(key, texts), &calibration::TEXT),
            longer_text: 0.0,
            no_label: by_chance * (-label_odds(&quality.signs, Some(quality.is_label))).exp(),
            longer_entries: Vec::new(),
            clearest,
        };
        let gaps = clearest.gaps().map(|(place, signs)| (place.min(key.key.len()), gap_odds(&signs)));
        // Another view may have seen what this one lost.
        let share = 1.0 / excerpts.len() as f32;
        let seen = excerpts.iter().filter(|it| it.key().len() > key.key.len() && it.clarity() > -1.0);
        let seen = seen
            .flat_map(|it| places_of_loss(&key.key, &it.key()).next())
            .map(|place| (place, share * share));
        for (place, odds) in gaps.chain(seen) {
            doubts.longer_text += unlisted * odds;
            let longer = listed.map_or(Vec::new(), |it| it.list.continuations(&key.key, place));
            for (entry, missing) in longer {
                doubts.longer_entry += odds * share_of_losses(missing);
                doubts.longer_entries.extend(Some(entry).filter(|_| odds > UNLISTED_PRIOR));
            }
        }
        doubts
    }

    pub fn error(&self) -> f32 {
        self.listed_rivals() + self.other_text + self.longer_text + self.no_label
    }

    /// The odds of the other entries together, were this key one too.
    pub fn listed_rivals(&self) -> f32 {
        self.other_entry + self.longer_entry
    }

    /// The way of being wrong that is the most likely.
    pub fn reason(&self) -> Refusal {
        let ways = [
            (self.other_entry, Refusal::Ambiguous { margin: -self.other_entry.ln() }),
            (self.longer_entry + self.longer_text, Refusal::Cut),
            (self.other_text, Refusal::Illegible),
            (self.no_label, Refusal::NoLabel),
        ];
        let likeliest = ways
            .into_iter()
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|_| self.clearest.view.foreign() < 0.5);
        likeliest.map_or(Refusal::Script, |way| way.1)
    }
}

pub fn key_signs(key: &Scored, other: Option<&Scored>, excerpt: &Excerpt) -> KeySigns {
    KeySigns {
        fit: key.fit,
        lead: other.map_or(UNRIVALLED, |it| key.likelihood - it.likelihood),
        symbols: key.key.len(),
        other_symbols: other.unwrap_or(key).key.len(),
        differs_in_strokes: other.is_some_and(|it| differ_in_strokes(&key.key, &it.key)),
        foreign: excerpt.foreign(),
        quality: excerpt.view.quality,
    }
}

fn differ_in_strokes(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a == b || STROKES.contains(a) && STROKES.contains(b))
}

/// The likeliest other key.
pub fn rival<'a>(key: &Scored, texts: &'a [Scored]) -> Option<&'a Scored> {
    texts.iter().find(|it| it.key != key.key && it.likelihood > key.likelihood - UNRIVALLED)
}

/// Of all losses at a place, about this share is of exactly so many symbols.
fn share_of_losses(symbols: usize) -> f32 {
    0.5 / symbols as f32
}

fn gap_odds(signs: &GapSigns) -> f32 {
    let weights = if signs.beyond.is_some() { &calibration::FURTHER_LINE } else { &calibration::LINE_END };
    (-weigh(signs.features(), weights)).exp()
}

/// The places in a key at which more symbols would make it the longer one.
pub fn places_of_loss(key: &[u8], longer: &[u8]) -> impl Iterator<Item = usize> + use<> {
    let start = key.iter().zip(longer).take_while(|(a, b)| a == b).count();
    let end = key.iter().rev().zip(longer.iter().rev()).take_while(|(a, b)| a == b).count();
    let is_longer = longer.len() > key.len();
    (key.len() - end..=start).rev().filter(move |_| is_longer)
}
