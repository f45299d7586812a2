//! What every face says about a code or a spine: its words, its icon and its tone.

use super::marks::{Side, SpineMark, Standing, Tile};
use super::{Job, Session};
use crate::barcode::Barcode;
use crate::inventory::{Entry, Status};
use crate::lists::Code;
use crate::live::Origin;

pub const NOT_SAVED: &str = "Not saved";
pub const NOT_A_BOOK: &str = "Not a book";
pub const NO_TITLE: &str = "No title was found";
pub const PRICE_CODE: &str = "A price code, which is not stored";

/// A small drawing. `assets/phone/index.html` has those that captions use, by the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Icon {
    Bars,
    Camera,
    Chevron,
    Copy,
    Cross,
    Dash,
    Folder,
    Left,
    Lens,
    List,
    Pause,
    Phone,
    Play,
    Query,
    Right,
    Sliders,
    Swap,
    Tick,
    Up,
    Warning,
}

impl Icon {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// It points along the shelf as the picture shows it, so it turns with a mirrored one.
    pub fn arrow(side: Side, is_mirrored: bool) -> Self {
        if (side == Side::Left) != is_mirrored { Self::Left } else { Self::Right }
    }
}

/// A warning never stands alone: the icon differs too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Muted,
    Accent,
    Warning,
}

impl Tone {
    /// On a dark ground, and over the picture.
    pub const fn colour(self) -> [u8; 3] {
        match self {
            Self::Plain => [0xee, 0xf1, 0xf4],
            Self::Muted => [0xa0, 0xa9, 0xb6],
            Self::Accent => [0x3d, 0xdc, 0xa4],
            Self::Warning => [0xff, 0xc1, 0x57],
        }
    }
}

/// What is written beside a mark in the picture.
#[derive(Clone, Debug, PartialEq)]
pub struct Caption {
    pub text: String,
    /// A smaller second line.
    pub detail: Option<String>,
    pub icon: Icon,
    pub tone: Tone,
    /// The box stands out from all others.
    pub highlight: bool,
}

impl Caption {
    fn new(text: &str, detail: &str, (icon, tone): (Icon, Tone)) -> Self {
        let detail = (!detail.is_empty()).then(|| detail.to_owned());
        Self { text: text.into(), detail, icon, tone, highlight: false }
    }

    pub fn of_missed() -> Self {
        Self::new("not read", "", (Icon::Warning, Tone::Warning))
    }

    pub fn of_spine(mark: &SpineMark, standing: Standing, is_mirrored: bool) -> Self {
        Self::of_book(&mark.text, &mark.advice, standing, is_mirrored)
    }

    pub fn of_tile(Tile { text, verdict, is_done, .. }: &Tile) -> Self {
        let text = text.as_deref().unwrap_or_default();
        if *is_done {
            return Self::new(text, "Done", (Icon::Tick, Tone::Muted));
        }
        Self::of_book(text, &verdict.brief, verdict.standing, false)
    }

    fn of_book(text: &str, advice: &str, standing: Standing, is_mirrored: bool) -> Self {
        let look = match standing {
            Standing::InPlace => (Icon::Tick, Tone::Accent),
            Standing::OutOfOrder(side) => (Icon::arrow(side, is_mirrored), Tone::Warning),
            Standing::NotListed => (Icon::Cross, Tone::Warning),
            Standing::ToDesk => (Icon::Warning, Tone::Warning),
            Standing::Unread => {
                return Self::new("Unread", "Step closer, or scan its barcode", (Icon::Query, Tone::Plain));
            }
        };
        Self::new(text, advice, look)
    }

    pub fn of_gap(missing: &[String]) -> Self {
        let text = match missing.len() - 1 {
            0 => missing[0].clone(),
            more => format!("{} and {more} more", missing[0]),
        };
        Self::new(&text, "Missing", (Icon::Lens, Tone::Warning))
    }

    pub fn of_wanted_place() -> Self {
        Self::new("Not in its place", "The book belongs here", (Icon::Lens, Tone::Accent))
    }
}

impl Session {
    /// For a code's box. While a book is looked for, it alone stands out.
    pub fn caption(&self, barcode: &Barcode) -> Caption {
        if self.unsaved.iter().any(|(code, _)| code.text == barcode.text) {
            return Caption::new(&barcode.text, NOT_SAVED, (Icon::Warning, Tone::Warning));
        }
        let caption = self.status_caption(&barcode.text).unwrap_or_else(|| self.value_caption(barcode));
        let is_picked = self.picks.as_ref().is_some_and(|picks| picks.has(&barcode.into()));
        match self.wanted().map(|wanted| is_picked || wanted.has_barcode(&barcode.text)) {
            Some(true) => Caption { icon: Icon::Lens, tone: Tone::Accent, highlight: true, ..caption },
            Some(false) if caption.tone == Tone::Accent => Caption { tone: Tone::Muted, ..caption },
            _ => caption,
        }
    }

    fn value_caption(&self, barcode: &Barcode) -> Caption {
        let code = self.as_listed(&barcode.into());
        if code.is_price_code() {
            return Caption::new(&code.text, PRICE_CODE, (Icon::Dash, Tone::Muted));
        }
        if self.job == Job::Books && !code.is_book() {
            return Caption::new(&code.text, NOT_A_BOOK, (Icon::Dash, Tone::Muted));
        }
        let addon = barcode.addon.as_ref().map(|addon| format!(" +{addon}")).unwrap_or_default();
        let printed = barcode.as_printed.as_ref().map(|_| "read from print");
        let title = code.record(self.list().titles()).unwrap_or_default().full_title();
        let detail = barcode.repaired.then_some("one digit repaired").or(printed).unwrap_or(&title);
        Caption::new(&(barcode.text.clone() + &addon), detail, (Icon::Tick, Tone::Accent))
    }

    fn status_caption(&self, text: &str) -> Option<Caption> {
        let inventory = self.inventory().filter(|_| self.origin == Origin::Real)?;
        let entry = inventory.entry_in_view(text);
        // A label is read a little before its scan arrives, since scans come in shelf order.
        if entry.status == Status::Found && !inventory.has_scanned(text) {
            let place = entry.listed.map(|book| book.shelf_mark()).unwrap_or_default();
            return Some(Caption::new(entry.name(), &place, (Icon::Dash, Tone::Muted)));
        }
        Some(Caption::new(entry.name(), &verdict(&entry), look(&entry)))
    }
}

/// A code's meaning, with its add-on and anything to beware of.
pub fn describe(code: &Code) -> String {
    let meaning = code.meaning();
    let mut parts = vec![match code.isbn_warning() {
        Some(_) => "ISBN with a wrong check digit".to_owned(),
        None if code.is_title() => "A book with no ISBN".to_owned(),
        None => meaning.to_string(),
    }];
    parts.extend(code.addon.as_ref().map(|addon| format!("add-on {addon}")));
    parts.extend(code.repaired.then(|| "one digit repaired from the check digit".to_owned()));
    parts.extend(meaning.advice().map(str::to_owned));
    parts.join(" · ")
}

pub fn verdict(entry: &Entry) -> String {
    if entry.provisional { format!("New shelf? If not: {}", entry.verdict()) } else { entry.verdict() }
}

pub fn look(entry: &Entry) -> (Icon, Tone) {
    match entry.status {
        Status::Found => (Icon::Tick, Tone::Accent),
        Status::Missing | Status::OnLoan | Status::NotExpected => (Icon::Lens, Tone::Muted),
        Status::OutOfOrder if entry.provisional => (Icon::Swap, Tone::Muted),
        Status::OutOfOrder => (Icon::Swap, Tone::Warning),
        Status::Unread => (Icon::Query, Tone::Warning),
        Status::NeedsCheckIn | Status::NeedsUpdate | Status::WrongLocation | Status::Unknown => {
            (Icon::Warning, Tone::Warning)
        }
    }
}
