//! What `benches/spine_labels` fits the models on: the signs of generated books, whose truth is known.

use super::doubts::{key_signs, places_of_loss, rival};
use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};
use crate::spine::view::{Excerpt, Scored, View, ranked};
use crate::spine::{Book, LabelViews};
use crate::text::alphabet::{STROKES, SYMBOLS, key};
use crate::text::ctc::Free;

/// A model's name in `calibration.rs`, its features, and whether the answer is yes.
pub type Lesson = (&'static str, Vec<f32>, bool);

/// How many of a model's first weights must not be negative.
pub fn rising_features(model: &str) -> usize {
    if ["RIVAL", "TEXT"].contains(&model) { 2 } else { 0 }
}

pub fn of_candidate(book: &Book, is_book: bool) -> Lesson {
    ("BOOK", book.signs.features().into(), is_book)
}

pub fn of_blocks(book: &Book, is_on_label: impl Fn(Point) -> bool) -> Vec<Lesson> {
    book.blocks
        .iter()
        .map(|(block, signs)| ("LOCATED_LABEL", signs.features(None).into(), is_on_label(block.centre())))
        .collect()
}

/// `printed` gives the text of the label at a place, if there is one.
pub fn of_reading<'a>(evidence: &LabelViews, printed: impl Fn(Point) -> Option<&'a str>) -> Vec<Lesson> {
    let views = &evidence.views;
    let Some(quality) = views.first().map(|view| view.quality) else { return Vec::new() };
    let corners: Quad = quality.corners;
    let printed = printed(centre(&corners));
    let mut lessons =
        vec![("READ_LABEL", quality.signs.features(Some(quality.is_label)).into(), printed.is_some())];
    let excerpts: Vec<Excerpt> = views.iter().map(View::whole).collect();
    let texts = ranked(&excerpts, &Free);
    let (Some(truth), Some(best)) = (printed.map(key), texts.first()) else { return lessons };
    let clearest = excerpts.iter().find(|it| it.key() == best.key).unwrap_or(&excerpts[0]);
    let scored = |key: Vec<u8>| Scored::of(key, &excerpts);
    // A symbol that the reader saw and doubted is the TEXT model's matter, and so is another script that it saw.
    let is_unseen =
        clearest.foreign() < 0.1 && scored(truth.clone()).likelihood < best.likelihood - super::FARTHEST_LAG;
    let lost: Vec<usize> = places_of_loss(&best.key, &truth).filter(|_| is_unseen).collect();
    let gaps: Vec<_> = clearest.gaps().collect();
    let at_loss = gaps.iter().enumerate().filter(|(_, gap)| lost.contains(&gap.0));
    // Of the gaps at one place, a whole line explains a long loss unless the reader saw characters go.
    let blame = |signs: &super::GapSigns| match signs.beyond {
        Some(_) if signs.margin.is_blank() => 0.0,
        Some(beyond) if truth.len() > best.key.len() + 1 => beyond.link.max(0.05),
        Some(beyond) => beyond.link,
        None => signs.hidden,
    };
    let culprit = at_loss.max_by(|a, b| blame(&a.1.1).total_cmp(&blame(&b.1.1))).map(|it| it.0);
    for (at, (place, signs)) in gaps.iter().enumerate() {
        if best.key == truth || culprit == Some(at) || (culprit.is_some() && !lost.contains(place)) {
            let model = if signs.beyond.is_some() { "FURTHER_LINE" } else { "LINE_END" };
            lessons.push((model, signs.features().into(), culprit != Some(at)));
        }
    }
    if culprit.is_some() {
        return lessons;
    }
    for text in texts.iter().take(2).filter(|it| it.likelihood > best.likelihood - super::FARTHEST_LAG) {
        lessons.push((
            "TEXT",
            key_signs(text, rival(text, &texts), clearest).features().into(),
            text.key == truth,
        ));
    }
    // A Cyrillic `Р` is a `P` to the eye, and no list has both.
    if truth.iter().any(|&symbol| usize::from(symbol) >= SYMBOLS) {
        return lessons;
    }
    // The true key against each that is one symbol from it, and the other way round.
    let truth = scored(truth);
    for other in near_keys(&truth.key).map(scored).filter(|it| it.likelihood > truth.likelihood - 25.0) {
        for (first, second, is_right) in [(&truth, &other, true), (&other, &truth, false)] {
            if first.likelihood > best.likelihood - super::FARTHEST_LAG {
                let signs = key_signs(first, Some(second), clearest);
                lessons.push(("RIVAL", signs.features().into(), is_right));
            }
        }
    }
    lessons
}

/// With a digit for a digit, a letter for a letter, a stroke for a stroke, one symbol less, or one more.
fn near_keys(key: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..key.len()).flat_map(move |at| {
        let strokes = STROKES.into_iter().filter(move |_| STROKES.contains(&key[at]));
        let others =
            if key[at] < 10 { 0..10 } else { 10..36 }.chain(strokes).filter(move |&it| it != key[at]);
        // As many longer keys as shorter ones, since a list makes both as likely.
        let longer = vec![key[at], key[key.len() - 1 - at]];
        others
            .map(|it| vec![it])
            .chain([Vec::new(), longer])
            .map(move |middle| [&key[..at], &middle, &key[at + 1..]].concat())
    })
}
