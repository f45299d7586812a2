//! The mark of each spine in view, as plain values. Every display of a shelf draws these.

use std::ops::Range;

use super::{Session, Wanted};
use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};
use crate::inventory::row::{JudgedRow, Verdict};
pub use crate::inventory::row::{Side, Standing};
use crate::inventory::{Status, row};
use crate::lists::{Code, Spot};
use crate::live::Origin;
use crate::record::spine::with_volume;
use crate::track::{SpineView, TrackedLabel};

/// What to draw over a frame, in its pixels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShelfMarks {
    /// In shelf order.
    pub spines: Vec<SpineMark>,
    pub gaps: Vec<Gap>,
    /// The way to the wanted book, unless it is in view.
    pub pointer: Option<Pointer>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SpineMark {
    pub corners: Quad,
    /// None while it is still being read, or its place is not known yet.
    pub standing: Option<Standing>,
    /// The call number. Empty if it is not read.
    pub text: String,
    /// Empty if the shelf list has none.
    pub title: String,
    /// What to do about it, such as `Belongs after QA76 .W4`. Empty if nothing.
    pub advice: String,
    pub is_wanted: bool,
    /// Where its scan is, once it has one.
    pub spot: Option<Spot>,
}

/// A place between two labels where books are missing.
#[derive(Clone, Debug, PartialEq)]
pub struct Gap {
    /// From the labels' top to their bottom.
    pub line: [Point; 2],
    /// Their call numbers.
    pub missing: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pointer {
    Towards(Side),
    /// It belongs at this line between two labels, and is not there.
    Here([Point; 2]),
}

/// A book of a stored walk.
#[derive(Clone, Debug)]
pub struct Tile {
    pub spot: Spot,
    /// None if it is unread.
    pub text: Option<String>,
    pub verdict: Verdict,
    pub is_done: bool,
}

impl Session {
    /// With no shelf list, only the order is checked.
    pub fn marks(&self, view: &SpineView) -> ShelfMarks {
        let (mut marks, mut pointers) = (ShelfMarks::default(), Vec::new());
        let side_of = |point: Point| match point.x {
            x if x < 0.0 => Some(Side::Left),
            x => (x > view.width).then_some(Side::Right),
        };
        let list = self.catalog_for(self.origin).list();
        let is_removed = |it: &&TrackedLabel| {
            it.value.is_none() && spot_of(it).is_some_and(|spot| list.code_at(spot).is_none())
        };
        for row in &view.rows {
            let labels: Vec<_> = row.iter().filter(|label| !is_removed(label)).collect();
            let inventory = self.inventory_for(self.origin);
            let text = |it: &TrackedLabel| {
                it.value.as_deref().map(|value| with_volume(value, &it.numbering, inventory))
            };
            let (texts, judged) =
                self.judge_row(labels.iter().map(|it| (text(it), spot_of(it))).collect(), self.origin);
            let line_before = |place: usize| {
                let (left, right) = (labels.get(place.checked_sub(1)?)?.corners, labels.get(place)?.corners);
                Some([left[1].lerp(right[0], 0.5), left[2].lerp(right[3], 0.5)])
            };
            // Of several rows, the one that has the book points, or else the one that has its place.
            pointers.extend(judged.wanted_at.map(|place| match line_before(place) {
                _ if judged.verdicts.get(place).is_some_and(|verdict| verdict.is_wanted) => {
                    (0, side_of(centre(&labels[place].corners)).map(Pointer::Towards))
                }
                Some(line) => (1, Some(side_of(line[0]).map_or(Pointer::Here(line), Pointer::Towards))),
                None => (2, Some(Pointer::Towards(if place == 0 { Side::Left } else { Side::Right }))),
            }));
            let known = known_part(&labels, &judged.verdicts, view.width);
            for (place, (verdict, text)) in judged.verdicts.into_iter().zip(texts).enumerate() {
                let (label, missing) = (&labels[place], verdict.missing_before);
                let line =
                    line_before(place).filter(|line| !missing.is_empty() && side_of(line[0]).is_none());
                let line = line.filter(|_| known.contains(&place) && place > known.start);
                marks.gaps.extend(line.map(|line| Gap { line, missing }));
                let is_unsaved =
                    self.unsaved.iter().any(|(code, _)| code.spot.is_some() && code.spot == spot_of(label));
                let is_known =
                    verdict.standing != Standing::InPlace || (known.contains(&place) && !is_unsaved);
                if side_of(centre(&label.corners)).is_none() {
                    marks.spines.push(SpineMark {
                        corners: label.corners,
                        standing: (is_known && (text.is_some() || !label.is_pending))
                            .then_some(verdict.standing),
                        text: text.unwrap_or_default(),
                        title: verdict.title,
                        advice: verdict.brief,
                        is_wanted: verdict.is_wanted,
                        spot: spot_of(label),
                    });
                }
            }
        }
        let is_in_view = marks.spines.iter().any(|spine| spine.is_wanted);
        let best = pointers.into_iter().min_by_key(|pointer| pointer.0).and_then(|pointer| pointer.1);
        ShelfMarks { pointer: best.filter(|_| !is_in_view), ..marks }
    }

    /// The books of a walk, as they stood. `walk` is a place in the walks of the list for this origin.
    pub fn tiles(&self, walk: usize, origin: Origin) -> Vec<Tile> {
        /// In books: more than a shelf holds.
        const LONGEST: usize = 500;
        let list = self.catalog_for(origin).list();
        let books = list.walks().all[walk].books.values().take(LONGEST);
        let codes: Vec<_> = books.map(|&[_, scan]| &list.scans()[scan].code).collect();
        let label = |code: &&Code| ((!code.is_unread()).then(|| code.text.clone()), code.spot);
        let (texts, judged) = self.judge_row(codes.iter().map(label).collect(), origin);
        let tiles = codes.iter().filter_map(|code| code.spot).zip(texts).zip(judged.verdicts);
        let tile = |((spot, text), verdict)| Tile {
            spot,
            text,
            verdict,
            is_done: list.walks().done.contains(&spot),
        };
        tiles.map(tile).collect()
    }

    /// Judges what the reader made of a row's labels, with what the list knows better. Returns their texts too.
    fn judge_row(
        &self,
        labels: Vec<(Option<String>, Option<Spot>)>,
        origin: Origin,
    ) -> (Vec<Option<String>>, JudgedRow) {
        let (list, inventory) = (self.catalog_for(origin).list(), self.inventory_for(origin));
        let entries: Vec<_> = labels.iter().map(|(_, spot)| inventory?.entry_at((*spot)?)).collect();
        let is_as_stored = labels.is_sorted_by_key(|label| label.1)
            && labels
                .iter()
                .zip(&entries)
                .all(|(label, entry)| entry.is_some_and(|entry| entry.spot == label.1));
        let mut texts = Vec::new();
        for ((text, spot), entry) in labels.into_iter().zip(&entries) {
            let answer = spot.and_then(|spot| list.code_at(spot)).filter(|code| code.answer.is_some());
            let is_listed =
                |text: &String| inventory.is_some_and(|it| !it.shelf().find_spine(text).items.is_empty());
            let is_settled = answer.is_some() || !text.as_ref().is_some_and(is_listed);
            let listed =
                entry.and_then(|entry| entry.listed).filter(|_| is_settled).map(|book| book.shelf_mark());
            texts.push(listed.or(answer.map(|code| code.text.clone())).or(text));
        }
        let wanted = self.wanted().and_then(Wanted::call_number);
        let mut judged =
            row::judge(&texts.iter().map(Option::as_deref).collect::<Vec<_>>(), inventory, wanted);
        let is_misplaced = |verdict: &Verdict| matches!(verdict.standing, Standing::OutOfOrder(_));
        let is_in_order = !judged.verdicts.iter().any(is_misplaced);
        for (place, verdict) in judged.verdicts.iter_mut().enumerate() {
            // The inventory also sees the rows before and after, and of two swapped books may name the other.
            match entries[place].filter(|_| is_as_stored || is_in_order) {
                Some(entry) if entry.is_found() && entry.past.is_none() && is_misplaced(verdict) => {
                    verdict.standing = Standing::InPlace;
                    verdict.advice.clear();
                    verdict.brief.clear();
                }
                Some(entry)
                    if entry.status == Status::OutOfOrder
                        && entry.needs_attention()
                        && !is_misplaced(verdict) =>
                {
                    let is_left = entry.destination.and_then(|to| to.spots[0]).zip(entry.spot);
                    let is_left = is_left
                        .filter(|(to, own)| to.row == own.row)
                        .map_or(2 * place < texts.len(), |(to, own)| to < own);
                    verdict.standing = Standing::OutOfOrder(if is_left { Side::Left } else { Side::Right });
                    verdict.advice = entry.verdict();
                    verdict.brief = entry.brief();
                }
                _ => {}
            }
            if let Some((picks, text)) = self.picks.as_ref().zip(texts[place].as_ref()) {
                verdict.is_wanted |= picks.has(&Code::spine(text));
            }
        }
        (texts, judged)
    }
}

/// The places of the labels that have enough neighbours to be called in place. Where a row goes on out of sight,
/// a book beyond a gap may be a stray, and the books of the gap may be still to come.
fn known_part(labels: &[&TrackedLabel], verdicts: &[Verdict], width: f32) -> Range<usize> {
    /// In frame widths. So much room beside the outermost label is the end of the row.
    const END_ROOM: f32 = 0.15;
    /// In books: so many in order beyond a gap show that it is one.
    const PROOF: usize = 3;
    let staying: Vec<_> =
        (0..labels.len()).filter(|&at| verdicts[at].standing == Standing::InPlace).collect();
    let share = |label: Option<&&TrackedLabel>| label.map_or(0.5, |label| centre(&label.corners).x / width);
    let (mut start, mut end) = (0, labels.len());
    if share(labels.first()) < END_ROOM {
        start = staying.get(1).copied().filter(|&second| verdicts[second].follows_gap).unwrap_or(0);
    }
    if share(labels.last()) > 1.0 - END_ROOM {
        let last = staying.iter().skip(1).rev().take(PROOF - 1);
        end = last.copied().filter(|&at| verdicts[at].follows_gap).min().unwrap_or(end);
    }
    start..end
}

fn spot_of(label: &TrackedLabel) -> Option<Spot> {
    label.spot.map(|(row, position)| Spot { row, position })
}
