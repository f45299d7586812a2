//! Gives a label its entry in the shelf list, or none. A label's neighbours take no part in it, because the
//! book that is out of place is the one that we look for.

use super::alphabet::signature;
use super::ctc::Free;
use super::extras;
use super::index::CallNumberIndex;
use super::report::Refusal;
use super::view::{Excerpt, Scored, View, odds_against, ranked};

/// In nats. An entry must lead every other entry by this much.
const LEAST_LEAD: f32 = 3.9;
/// In nats. If another text leads the entry by more, the book may be one that is not on the list.
const MOST_LAG: f32 = 0.4;
/// In nats. A key that is less likely than this fits nothing, even if no other fits better.
pub const LEAST_LIKELIHOOD: f32 = -4.0;
/// How much less often a book has a given call number that is not listed than a given one that is.
const UNLISTED_PRIOR: f32 = 0.01;
/// In nats. A word whose likeliest text is less likely than this may be no text.
const UNCLEAR: f32 = -0.7;
/// How many entries are offered for a label that has none.
const LIKELIEST: usize = 5;

pub struct Match {
    pub call_number: String,
    /// The label's location and its numbering.
    pub surroundings: [String; 2],
    pub confidence: f32,
}

pub struct Mismatch {
    pub refusal: Refusal,
    pub likeliest: Vec<String>,
}

/// Tries the whole label first, and then leaves out more and more of its numbering and its location.
/// `is_partial` says that some of the text is surely out of sight.
pub fn find_entry(views: &[View], is_partial: bool, list: &CallNumberIndex) -> Result<Match, Mismatch> {
    let droppable = |view: &View| extras::location(&view.words, list).max(starts_with_emblem(view).into());
    let tries = (0..=views.iter().map(droppable).max().unwrap_or(0))
        .flat_map(|first| (0..extras::numberings(&views[0].words).len()).map(move |marks| (first, marks)));
    let (mut continued, mut near, mut refusal) = (Vec::new(), Vec::new(), Refusal::NotListed);
    for (first, marks) in tries {
        let excerpts: Vec<Excerpt> =
            views.iter().map(|view| trimmed(view, first.min(droppable(view)), marks)).collect();
        let (entries, texts) = (ranked(&excerpts, list), ranked(&excerpts, &Free));
        let Some(text) = texts.first() else { continue };
        let key = entries.first().filter(|it| it.likelihood > text.likelihood - MOST_LAG).unwrap_or(text);
        let clearest = excerpts.iter().find(|it| it.key() == key.key).unwrap_or(&excerpts[0]);
        let longer = list.continuations(&clearest.key(), &clearest.gaps());
        let may_go_on = is_partial || longer.as_ref().is_none_or(|longer| !longer.is_empty());
        refusal = match choose(&entries, text) {
            _ if may_go_on => Refusal::Cut,
            // The words that were left out may be the start of that entry.
            Ok(entry)
                if first > 0
                    && near.iter().any(|it: &Scored| it.key.ends_with(&entry.key) && it.key != entry.key) =>
            {
                Refusal::Ambiguous { margin: 0.0 }
            }
            Ok(entry) => match spelling(list, &entry.key, &clearest.text()) {
                Some(spelling) => {
                    let odds = odds_against(entry, &entries) + UNLISTED_PRIOR * odds_against(entry, &texts);
                    let (call_number, surroundings) = (spelling.to_owned(), clearest.surroundings());
                    return Ok(Match { call_number, surroundings, confidence: 1.0 / (1.0 + odds) });
                }
                None => Refusal::Ambiguous { margin: 0.0 },
            },
            Err(refusal) => refusal,
        };
        continued.extend(longer.into_iter().flatten().take(LIKELIEST - 1));
        near.extend(entries);
        // An entry that nearly fits keeps a shorter one from taking its place.
        if !matches!(refusal, Refusal::NotListed | Refusal::Illegible) {
            break;
        }
    }
    near.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood));
    let mut likeliest = Vec::new();
    for entry in continued.into_iter().chain(near.iter().flat_map(|it| list.spellings(&it.key))) {
        if likeliest.len() < LIKELIEST && !likeliest.iter().any(|it| it == entry) {
            likeliest.push(entry.to_owned());
        }
    }
    Err(Mismatch { refusal, likeliest })
}

/// A publisher's emblem next to a label can pass for a short word that fits no text well.
fn starts_with_emblem(view: &View) -> bool {
    view.words.len() > 2 && view.words[0].text.len() <= 3 && view.excerpt(0..1).clarity() < UNCLEAR
}

/// Without its first words, and without some marks of a volume or a copy at its end.
fn trimmed(view: &View, first: usize, marks: usize) -> Excerpt<'_> {
    let dropped = extras::numberings(&view.words).into_iter().take(marks + 1).max().unwrap_or(0);
    let end = view.words.len() - dropped;
    view.excerpt(first.min(end)..end)
}

/// The best entry, if it leads the next, and the best free text does not clearly beat it.
fn choose<'a>(entries: &'a [Scored], text: &Scored) -> Result<&'a Scored, Refusal> {
    let best = entries.first().ok_or(Refusal::NotListed)?;
    let lag = text.likelihood - best.likelihood;
    let lead = entries.get(1).map_or(f32::MAX, |rival| best.likelihood - rival.likelihood);
    match () {
        () if lag > LEAST_LEAD => Err(Refusal::NotListed),
        () if best.likelihood < LEAST_LIKELIHOOD => Err(Refusal::Illegible),
        () if lag > MOST_LAG => Err(Refusal::Ambiguous { margin: lag }),
        () if lead < LEAST_LEAD => Err(Refusal::Ambiguous { margin: lead }),
        () => Ok(best),
    }
}

/// The list's spelling of a key. If the key stands for different call numbers, the text must choose.
fn spelling<'a>(list: &'a CallNumberIndex, key: &'a [u8], text: &str) -> Option<&'a str> {
    let first = list.spellings(key).next()?;
    if list.spellings(key).all(|other| signature(other) == signature(first)) {
        return Some(first);
    }
    list.spellings(key).find(|other| signature(other) == signature(text))
}
