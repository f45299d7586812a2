//! The mark of each spine in view, as plain values. Every display of a shelf draws these.

use crate::imaging::geometry::centre;
use crate::imaging::{Point, Quad};
pub use crate::inventory::row::{Side, Standing};
use crate::inventory::{Inventory, Status, row};
use crate::lists::Spot;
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
    /// None while it is still being read.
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

impl ShelfMarks {
    /// With no inventory, only the order is checked. `wanted` is the call number of a book to point at.
    pub fn of(view: &SpineView, inventory: Option<&Inventory>, wanted: Option<&str>) -> Self {
        let (mut marks, mut pointers) = (Self::default(), Vec::new());
        let side_of = |point: Point| match point.x {
            x if x < 0.0 => Some(Side::Left),
            x => (x > view.width).then_some(Side::Right),
        };
        for labels in &view.rows {
            let texts: Vec<_> = labels.iter().map(|label| text_of(label, inventory)).collect();
            let judged =
                row::judge(&texts.iter().map(Option::as_deref).collect::<Vec<_>>(), inventory, wanted);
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
            for (place, (verdict, text)) in judged.verdicts.into_iter().zip(texts).enumerate() {
                let (label, missing) = (&labels[place], verdict.missing_before);
                let line =
                    line_before(place).filter(|line| !missing.is_empty() && side_of(line[0]).is_none());
                marks.gaps.extend(line.map(|line| Gap { line, missing }));
                if side_of(centre(&label.corners)).is_none() {
                    marks.spines.push(SpineMark {
                        corners: label.corners,
                        standing: (text.is_some() || !label.is_pending).then_some(verdict.standing),
                        text: text.unwrap_or_default(),
                        title: verdict.title,
                        advice: verdict.advice,
                        is_wanted: verdict.is_wanted,
                        spot: spot_of(label),
                    });
                }
            }
        }
        let is_in_view = marks.spines.iter().any(|spine| spine.is_wanted);
        let best = pointers.into_iter().min_by_key(|pointer| pointer.0).and_then(|pointer| pointer.1);
        Self { pointer: best.filter(|_| !is_in_view), ..marks }
    }
}

fn spot_of(label: &TrackedLabel) -> Option<Spot> {
    label.spot.map(|(row, position)| Spot { row, position })
}

/// What a label says, or what the inventory knows of an unread one that has been settled.
fn text_of(label: &TrackedLabel, inventory: Option<&Inventory>) -> Option<String> {
    let settled = || {
        let entry = inventory?.entry_at(spot_of(label)?).filter(|entry| entry.status != Status::Unread)?;
        Some(entry.listed.map_or_else(|| entry.barcode.to_owned(), |book| book.shelf_mark()))
    };
    label.value.as_deref().map(|value| with_volume(value, &label.numbering, inventory)).or_else(settled)
}
