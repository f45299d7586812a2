//! The window's marks, in the form that the phone's page draws. `watch` uses them too.

use eframe::egui::Color32;

use crate::barcode::Barcode;
use crate::imaging::{Point, Quad};
use crate::live::Overlay;
use crate::record::marks::{Pointer, ShelfMarks, Side, SpineMark, Standing};
use crate::source::phone::view::{Mark, Outline};
use crate::ui::preview::overlay::Caption;
use crate::ui::preview::shelf;
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::theme;

/// In characters. More does not fit on a phone, and would be sent with every frame.
const MAX_TEXT: usize = 120;

/// A read code has a solid box, an unread one only corners, and a missed one a dashed box.
pub fn of_overlay(overlay: &Overlay, caption: &dyn Fn(&Barcode) -> Caption) -> Vec<Mark> {
    let in_view = overlay.marks.iter().map(|mark| match &mark.barcode {
        Some(barcode) => captioned(&mark.corners, Outline::Solid, &caption(barcode)),
        None => bare(&mark.corners, Outline::Corners, theme::TEXT),
    });
    let missed = overlay.missed.iter().filter_map(|missed| missed.corners.as_ref()).map(|corners| Mark {
        icon: Some("warning"),
        text: Some("not read".into()),
        ..bare(corners, Outline::Dashed, theme::WARNING)
    });
    in_view.chain(missed).collect()
}

/// Each spine has a badge, and a caption if it needs attention. A place where a book belongs has a wedge.
pub fn of_shelf(marks: &ShelfMarks) -> Vec<Mark> {
    let wedge =
        |[top, bottom]: [Point; 2], caption| captioned(&[top, top, bottom, bottom], Outline::Wedge, &caption);
    let gaps = marks.gaps.iter().filter(|gap| marks.pointer != Some(Pointer::Here(gap.line)));
    let gaps = gaps.map(|gap| wedge(gap.line, shelf::gap_caption(gap)));
    let wanted_place = match marks.pointer {
        Some(Pointer::Here(line)) => Some(wedge(line, shelf::wanted_place_caption())),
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
    theme::one_line(text).chars().take(MAX_TEXT).collect()
}

fn of_spine(spine: &SpineMark) -> Mark {
    let Some(standing) = spine.standing else { return bare(&spine.corners, Outline::Corners, theme::TEXT) };
    let outline = match standing {
        Standing::InPlace => Outline::Thin,
        Standing::Unread => Outline::Dashed,
        _ => Outline::Solid,
    };
    let mark = captioned(&spine.corners, outline, &shelf::caption(spine, standing, false));
    let text = mark.text.filter(|_| standing != Standing::InPlace || spine.is_wanted);
    Mark { text, badge: true, highlight: spine.is_wanted, ..mark }
}

fn bare(corners: &Quad, outline: Outline, colour: Color32) -> Mark {
    let corners = corners.map(|corner| [corner.x.round(), corner.y.round()]);
    Mark {
        corners,
        outline,
        colour: colour.to_hex(),
        icon: None,
        badge: false,
        text: None,
        detail: None,
        highlight: false,
    }
}

fn captioned(corners: &Quad, outline: Outline, caption: &Caption) -> Mark {
    Mark {
        icon: icon_name(caption.icon),
        text: Some(line(&caption.text)),
        detail: caption.detail.as_deref().map(line),
        highlight: caption.highlight,
        ..bare(corners, outline, caption.colour)
    }
}

/// The drawings in `assets/phone/index.html`.
fn icon_name(icon: Icon) -> Option<&'static str> {
    Some(match icon {
        Icon::Cross => "cross",
        Icon::Dash => "dash",
        Icon::Left => "left",
        Icon::Lens => "lens",
        Icon::Query => "query",
        Icon::Right => "right",
        Icon::Swap => "swap",
        Icon::Tick => "tick",
        Icon::Warning => "warning",
        _ => return None,
    })
}
