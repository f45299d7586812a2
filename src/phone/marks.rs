//! The marks over the picture, in the form that the phone's page draws.

use crate::imaging::{Point, Quad};
use crate::lists::Spot;
use crate::lists::text::one_line;
use crate::live::Overlay;
use crate::session::Session;
use crate::session::captions::{Caption, Tone};
use crate::session::marks::{Pointer, ShelfMarks, Side, SpineMark, Standing};
use crate::source::phone::Place;
use crate::source::phone::view::{Mark, Outline};

/// In characters. More does not fit on a phone, and would be sent with every frame.
const MAX_TEXT: usize = 200;

/// A read code has a solid box, an unread one only corners, and a missed one a dashed box.
pub fn of_overlay(overlay: &Overlay, session: &Session) -> Vec<Mark> {
    let in_view = overlay.marks.iter().map(|mark| match &mark.barcode {
        Some(barcode) => captioned(&mark.corners, Outline::Solid, &session.caption(barcode)),
        None => bare(&mark.corners, Outline::Corners, Tone::Plain),
    });
    let missed = overlay.missed.iter().filter_map(|missed| missed.corners.as_ref());
    let missed = missed.map(|corners| captioned(corners, Outline::Dashed, &Caption::of_missed()));
    in_view.chain(missed).collect()
}

/// Each spine has a badge, and a place where a book belongs has a wedge. The words are in the next step.
pub fn of_shelf(marks: &ShelfMarks) -> Vec<Mark> {
    let wedge =
        |[top, bottom]: [Point; 2], caption| captioned(&[top, top, bottom, bottom], Outline::Wedge, &caption);
    let gaps = marks.gaps.iter().filter(|gap| marks.pointer != Some(Pointer::Here(gap.line)));
    let gaps = gaps.map(|gap| Mark { text: None, ..wedge(gap.line, Caption::of_gap(&gap.missing)) });
    let wanted_place = match marks.pointer {
        Some(Pointer::Here(line)) => Some(wedge(line, Caption::of_wanted_place())),
        _ => None,
    };
    marks.spines.iter().map(of_spine).chain(gaps).chain(wanted_place).collect()
}

pub fn pointer(marks: &ShelfMarks) -> Option<&'static str> {
    let Some(Pointer::Towards(side)) = marks.pointer else { return None };
    Some(if side == Side::Left { "left" } else { "right" })
}

/// Outside text as the page shows it.
pub fn line(text: &str) -> String {
    one_line(text).chars().take(MAX_TEXT).collect()
}

pub fn css(tone: Tone) -> String {
    let [red, green, blue] = tone.colour();
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub fn place_of(spot: Spot) -> Place {
    [spot.row, spot.position]
}

pub fn spot_at([row, position]: Place) -> Spot {
    Spot { row, position }
}

fn of_spine(spine: &SpineMark) -> Mark {
    let (spot, highlight) = (spine.spot.map(place_of), spine.is_wanted);
    let Some(standing) = spine.standing else {
        return Mark { spot, highlight, ..bare(&spine.corners, Outline::Corners, Tone::Plain) };
    };
    let outline = match standing {
        Standing::InPlace => Outline::Thin,
        Standing::Unread => Outline::Dashed,
        _ => Outline::Solid,
    };
    let mark = captioned(&spine.corners, outline, &Caption::of_spine(spine, standing, false));
    Mark { text: None, detail: None, badge: true, highlight, spot, ..mark }
}

fn bare(corners: &Quad, outline: Outline, tone: Tone) -> Mark {
    let corners = corners.map(|corner| [corner.x.round(), corner.y.round()]);
    Mark { corners, outline, colour: css(tone), ..Mark::default() }
}

fn captioned(corners: &Quad, outline: Outline, caption: &Caption) -> Mark {
    Mark {
        icon: Some(caption.icon.name()),
        text: Some(line(&caption.text)),
        detail: caption.detail.as_deref().map(line),
        highlight: caption.highlight,
        ..bare(corners, outline, caption.tone)
    }
}
