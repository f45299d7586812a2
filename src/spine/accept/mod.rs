//! The only place that says yes or no: to a book, to a label, and to its text or its entry. It sees no pixels.
//!
//! Each way of being wrong is a logistic model of the `signs`, with the weights in `calibration`. A label's
//! neighbours take no part in what it says, because the book that is out of place is the one that we look for.

mod calibration;
mod doubts;
#[cfg(feature = "internals")]
pub mod lessons;
mod signs;

use self::doubts::{Doubts, Listed};
pub use self::signs::{BookSigns, GapSigns, LabelSigns, Quality};
use super::extras;
use super::index::CallNumberIndex;
use super::report::{Refusal, SpineLabel};
use super::scheme::with_cutters_settled;
use super::view::{Excerpt, View, ranked};
use crate::imaging::Quad;
use crate::text::alphabet::signature;
use crate::text::ctc::Free;

/// The largest odds of error of an entry, and of a text that no entry backs. On generated shelves, more than
/// one in a hundred of the entries that a looser limit would add is wrong.
const MAX_ENTRY_ERROR: f32 = 0.01;
const MAX_TEXT_ERROR: f32 = 0.2;
/// How much less often a book has a given call number that is not listed than a given one that is.
const UNLISTED_PRIOR: f32 = 0.01;
/// In nats. An entry that lags the likeliest text by more is not what the label says.
const FARTHEST_LAG: f32 = 7.0;
/// How many entries are offered for a label that has none.
const LIKELIEST: usize = 5;

fn weigh<const N: usize>(features: [f32; N], weights: &[f32; N]) -> f32 {
    features.iter().zip(weights).map(|(feature, weight)| feature * weight).sum()
}

/// A lost book and a false one each send somebody back to the shelf, so the likelier answer wins.
pub fn is_book(signs: &BookSigns) -> bool {
    weigh(signs.features(), &calibration::BOOK) > 0.0
}

/// The log-odds that a block is a book's label. `read` is the reader's own log-odds, once it has been read.
pub fn label_odds(signs: &LabelSigns, read: Option<f32>) -> f32 {
    let weights = if read.is_some() { &calibration::READ_LABEL } else { &calibration::LOCATED_LABEL };
    weigh(signs.features(read), weights)
}

/// What one or more views of a label say. The clearest comes first.
pub fn decide(views: &[View], corners: Quad, list: Option<&CallNumberIndex>) -> SpineLabel {
    let whole: Vec<Excerpt> = views.iter().map(View::whole).collect();
    let texts = ranked(&whole, &Free);
    let Some(best) = texts.first().filter(|it| !it.key.is_empty()) else {
        return SpineLabel::unread(
            corners,
            if views[0].foreign() > 0.5 { Refusal::Script } else { Refusal::Illegible },
        );
    };
    let doubts = Doubts::of(best, &whole, &texts, None);
    let spelled = doubts.clearest;
    let error = doubts.error() + (1.0 / spelled.view.distinctness() - 1.0);
    let text = with_cutters_settled(&spelled.text());
    let mut label = if error < MAX_TEXT_ERROR {
        SpineLabel {
            text: Some(text),
            confidence: 1.0 / (1.0 + error),
            refusal: None,
            ..SpineLabel::unread(corners, Refusal::Illegible)
        }
    } else {
        SpineLabel::unread(corners, doubts.reason())
    };
    if let Some(list) = list {
        match find_entry(views, list) {
            Ok(entry) => label = entry.fill(label),
            Err(Mismatch { refusal, odds, likeliest }) => {
                let is_unlisted = label.text.is_some() && doubts.error() + odds < MAX_TEXT_ERROR;
                let otherwise = refusal.or(label.refusal).unwrap_or_else(|| doubts.reason());
                label.refusal = Some(if is_unlisted { Refusal::NotListed } else { otherwise });
                label.likeliest = likeliest;
            }
        }
    }
    label
}

struct Match {
    call_number: String,
    /// The label's words before the entry, the entry's own, and those after it.
    words: [String; 3],
    error: f32,
}

impl Match {
    fn fill(self, label: SpineLabel) -> SpineLabel {
        let [location, _, numbering] =
            if label.text.is_some() { self.words.clone() } else { Default::default() };
        let text = label.text.or_else(|| Some(with_cutters_settled(self.words.join(" ").trim())));
        let confidence = 1.0 / (1.0 + self.error);
        SpineLabel {
            text,
            call_number: Some(self.call_number),
            location,
            numbering,
            confidence,
            refusal: None,
            ..label
        }
    }
}

struct Mismatch {
    /// Why the entry that fits best was refused, if one fits at all.
    refusal: Option<Refusal>,
    /// That the book is a listed one all the same.
    odds: f32,
    likeliest: Vec<String>,
}

/// Tries the whole label first, and then leaves out more and more of its location and its numbering.
fn find_entry(views: &[View], list: &CallNumberIndex) -> Result<Match, Mismatch> {
    let mut mismatch = Mismatch { refusal: None, odds: 0.0, likeliest: Vec::new() };
    let mut near = Vec::new();
    // Entries that nearly fit more of the label, with their odds. They speak against all others.
    let mut refused: Vec<(Vec<u8>, f32)> = Vec::new();
    for trim in extras::trims(&views[0].words, list) {
        let excerpts: Vec<Excerpt> =
            views.iter().map(|view| view.excerpt(trim.range(view.words.len()))).collect();
        let (entries, texts) = (ranked(&excerpts, list), ranked(&excerpts, &Free));
        let Some(text) = texts.first() else { continue };
        let fitting = entries.first().filter(|it| it.likelihood > text.likelihood - FARTHEST_LAG);
        let doubts =
            Doubts::of(fitting.unwrap_or(text), &excerpts, &texts, Some(Listed { list, entries: &entries }));
        near.extend(doubts.longer_entries.iter().take(LIKELIEST - 1).map(|&it| (f32::MAX, it)));
        near.extend(
            entries
                .iter()
                .flat_map(|it| list.spellings(&it.key).map(|name| (it.likelihood - text.likelihood, name))),
        );
        let Some(entry) = fitting else {
            mismatch.odds += doubts.listed_rivals() / UNLISTED_PRIOR;
            continue;
        };
        let own: f32 = refused.iter().filter(|it| it.0 == entry.key).map(|it| it.1).sum();
        let error = doubts.error() + (mismatch.odds - own) * UNLISTED_PRIOR;
        let spelling = spelling(list, &entry.key, &doubts.clearest.text()).filter(|_| trim.is_safe);
        if let Some(spelling) = spelling.filter(|_| error < MAX_ENTRY_ERROR) {
            let [before, after] = doubts.clearest.surroundings();
            let words = [before, doubts.clearest.text(), after];
            return Ok(Match { call_number: spelling.to_owned(), words, error });
        }
        let odds = 1.0 / error.max(1e-3);
        mismatch.odds += odds;
        refused.push((entry.key.clone(), odds));
        let reason = if spelling.is_some() { doubts.reason() } else { Refusal::Ambiguous { margin: 0.0 } };
        mismatch.refusal.get_or_insert(reason);
    }
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, entry) in near {
        if mismatch.likeliest.len() < LIKELIEST && !mismatch.likeliest.iter().any(|it| it == entry) {
            mismatch.likeliest.push(entry.to_owned());
        }
    }
    Err(mismatch)
}

/// The list's spelling of a key. If the key stands for different call numbers, the text must choose.
fn spelling<'a>(list: &'a CallNumberIndex, key: &'a [u8], text: &str) -> Option<&'a str> {
    let first = list.spellings(key).next()?;
    if list.spellings(key).all(|other| signature(other) == signature(first)) {
        return Some(first);
    }
    list.spellings(key).find(|other| signature(other) == signature(text))
}
