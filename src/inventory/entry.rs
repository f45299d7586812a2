//! What an inventory says of one book.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use crate::inventory::shelf_list::{Listed, State};
use crate::lists::Spot;
use crate::lists::text::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Found,
    Missing,
    OnLoan,
    NeedsCheckIn,
    WrongLocation,
    OutOfOrder,
    Unknown,
    NeedsUpdate,
    NotExpected,
    /// A book is there, and its spine label could not be read.
    Unread,
}

impl Status {
    pub(super) const ALL: [Self; 10] = [
        Self::Found,
        Self::Missing,
        Self::OnLoan,
        Self::NeedsCheckIn,
        Self::WrongLocation,
        Self::OutOfOrder,
        Self::Unknown,
        Self::NeedsUpdate,
        Self::NotExpected,
        Self::Unread,
    ];

    /// As in reports, where the names are a contract.
    pub fn name(self) -> &'static str {
        match self {
            Self::Found => "found",
            Self::Missing => "missing",
            Self::OnLoan => "on-loan",
            Self::NeedsCheckIn => "needs-check-in",
            Self::WrongLocation => "wrong-location",
            Self::OutOfOrder => "out-of-order",
            Self::Unknown => "unknown",
            Self::NeedsUpdate => "needs-update",
            Self::NotExpected => "not-expected",
            Self::Unread => "unread",
        }
    }

    /// Whether the book in hand needs something done.
    pub fn is_problem(self) -> bool {
        !matches!(self, Self::Found | Self::Missing | Self::OnLoan | Self::NotExpected)
    }
}

/// The books between which one belongs. There is none before the first of a location, or after the last.
#[derive(Clone, Copy, Debug)]
pub struct Destination<'a> {
    pub after: Option<&'a Listed>,
    pub before: Option<&'a Listed>,
    /// Where the two were seen.
    pub spots: [Option<Spot>; 2],
    pub(super) is_after_copies: bool,
}

/// The way to a book that stands among copies, or among unread labels.
#[derive(Clone, Copy, Debug)]
pub struct Bearing<'a> {
    /// None for the start of the row.
    pub landmark: Option<&'a Listed>,
    pub is_first_copy: bool,
    /// In books, to the right.
    pub steps: isize,
}

impl std::fmt::Display for Bearing<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Some(book) = self.landmark else { return write!(formatter, "as book {} of its row", self.steps) };
        let count =
            if self.steps.abs() == 1 { "just".into() } else { counted(self.steps.unsigned_abs(), "book") };
        let side = match self.steps {
            ..0 => "before",
            _ if self.is_first_copy => "after the first copy of",
            _ => "after",
        };
        write!(formatter, "{count} {side} {}", book.shelf_mark())
    }
}

/// What an earlier walk saw of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Past {
    /// The date is in seconds since 1970, or 0 if it is not known.
    LastSeen {
        date: u32,
        spot: Option<Spot>,
    },
    PutRight,
}

/// The local day of a time in seconds since 1970, such as `2027-01-15`. 0 stands for no time.
pub fn day(date: u32) -> Option<String> {
    let time = Timestamp::from_second(date.into()).ok().filter(|_| date > 0)?;
    Some(time.to_zoned_datetime(TimeZone::system()).date().to_string())
}

/// What showed that a book is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeenBy {
    Barcode,
    Spine,
}

impl SeenBy {
    /// As in reports.
    pub fn name(self) -> &'static str {
        ["barcode", "spine"][self as usize]
    }
}

/// Copies that have the same spine label and different statuses. Which copy has which status is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct SameLabel {
    pub copies: usize,
    /// How many of them have this entry's status.
    pub with_status: usize,
}

/// One book in an inventory.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    /// For a spine label that is not on the list, its text.
    pub barcode: &'a str,
    pub status: Status,
    pub listed: Option<&'a Listed>,
    /// For an unread label, the books between which it stands.
    pub destination: Option<Destination<'a>>,
    /// Out of order so far, but among the last few scans, which may yet prove to start another shelf.
    pub provisional: bool,
    /// The location alone does not say where it belongs.
    pub(super) names_branch: bool,
    /// Only in an inventory that has spine labels, like the fields below.
    pub seen_by: Option<SeenBy>,
    pub same_label: Option<SameLabel>,
    /// It is missing, but an unread label stands where it belongs.
    pub has_unread_label: bool,
    /// The list has its call number, but on fewer books.
    pub(super) is_extra_copy: bool,
    /// Where its label was last seen.
    pub spot: Option<Spot>,
    pub(super) bearing: Option<Bearing<'a>>,
    pub past: Option<Past>,
    /// A person has dealt with it.
    pub is_done: bool,
}

impl<'a> Entry<'a> {
    pub(super) fn unknown(barcode: &'a str) -> Self {
        Self {
            barcode,
            status: Status::Unknown,
            listed: None,
            destination: None,
            provisional: false,
            names_branch: false,
            seen_by: None,
            same_label: None,
            has_unread_label: false,
            is_extra_copy: false,
            spot: None,
            bearing: None,
            past: None,
            is_done: false,
        }
    }

    pub fn name(&self) -> &str {
        if self.status == Status::Unread {
            return "Unread label";
        }
        self.listed.map_or(self.barcode, Listed::name)
    }

    pub fn is_found(&self) -> bool {
        self.status == Status::Found
    }

    /// That of the list, or else what an unlisted spine label says.
    pub fn call_number(&self) -> Option<&'a str> {
        let is_label = self.status == Status::Unknown && self.seen_by == Some(SeenBy::Spine);
        self.listed.map(|book| &*book.call_number).or(is_label.then_some(self.barcode))
    }

    /// What spine labels leave in doubt about the status, and what earlier walks saw.
    pub fn note(&self) -> Option<String> {
        if self.status == Status::Unread {
            return Some(self.verdict());
        }
        let copies = self.same_label.map(|SameLabel { copies, with_status }| {
            let (verb, status) = (if with_status == 1 { "is" } else { "are" }, self.status.name());
            format!(
                "{with_status} of {copies} copies with this label {verb} {status}. Only barcodes tell which"
            )
        });
        let unread = self.has_unread_label.then(|| "An unread label stands where it belongs".to_owned());
        let extra = self.is_extra_copy.then(|| not_listed(true).to_owned());
        let past = self.past.map(|past| match past {
            Past::LastSeen { date, .. } => {
                format!("Last seen on {}", day(date).unwrap_or("an earlier walk".into()))
            }
            Past::PutRight => "It was misplaced, and has been put right".to_owned(),
        });
        [unread, copies, extra, past].into_iter().flatten().reduce(|all, note| format!("{all}. {note}"))
    }

    /// Whether it is sure that something must be done about this book.
    pub fn needs_attention(&self) -> bool {
        self.status.is_problem() && !self.provisional && !self.is_done
    }

    /// The status in words, with what to do about it.
    pub fn verdict(&self) -> String {
        match (self.status, self.destination) {
            (Status::Unread, _) if let Some(bearing) = self.bearing => {
                format!("Stands {bearing}. Scan its barcode")
            }
            (Status::Unread, Some(Destination { after, before, .. })) => {
                let place = match [after, before].map(|book| book.map(Listed::shelf_mark)) {
                    [Some(after), Some(before)] => format!("between {after} and {before}"),
                    [Some(after), None] => format!("after {after}"),
                    [None, Some(before)] => format!("before {before}"),
                    [None, None] => "with no known neighbour".into(),
                };
                format!("Stands {place}. Scan its barcode")
            }
            (Status::Unknown, _) => not_listed(self.is_extra_copy).into(),
            _ => self
                .note()
                .map_or_else(|| self.bare_verdict(), |note| format!("{}. {note}", self.bare_verdict())),
        }
    }

    /// For large type: without its note, and without a neighbour's title.
    pub fn brief(&self) -> String {
        let place = self
            .place(|book| if book.call_number.is_empty() { book.name().into() } else { book.shelf_mark() });
        place
            .filter(|_| self.status == Status::OutOfOrder)
            .map_or_else(|| self.bare_verdict(), |it| format!("Belongs {it}"))
    }

    fn bare_verdict(&self) -> String {
        let Some(Listed { due, location, branch, state, system_status, .. }) = self.listed else {
            return not_listed(self.is_extra_copy).into();
        };
        let due = if due.is_empty() { String::new() } else { format!(", due {due}") };
        match self.status {
            Status::Found if *state != State::OnShelf => format!("In place, but listed as {system_status}"),
            Status::Found => "In place".into(),
            Status::Missing if self.has_unread_label => "Probably here".into(),
            Status::Missing | Status::Unknown | Status::Unread => "Missing".into(),
            Status::OnLoan => format!("On loan{due}"),
            Status::NeedsCheckIn => format!("Check in: on loan{due}"),
            Status::NeedsUpdate => format!("Update the record: listed as {system_status}"),
            Status::NotExpected => format!("Not expected: {system_status}"),
            Status::WrongLocation if self.names_branch && !branch.is_empty() => {
                format!("Belongs in {branch}{}{location}", if location.is_empty() { "" } else { ", " })
            }
            Status::WrongLocation => format!("Belongs in {location}"),
            Status::OutOfOrder => {
                self.place(landmark).map_or("Out of order".into(), |place| format!("Belongs {place}"))
            }
        }
    }

    /// Where a misplaced book goes, such as `after QA76 .W4 (Early Machines)`.
    fn place(&self, landmark: fn(&Listed) -> String) -> Option<String> {
        let Destination { after, before, is_after_copies, .. } = self.destination?;
        let side = if is_after_copies { "after the last copy of" } else { "after" };
        let (side, book) = after.map(|book| (side, book)).or(before.map(|book| ("before", book)))?;
        Some(format!("{side} {}", landmark(book)))
    }

    /// The book and its verdict, for a message.
    pub fn advice(&self) -> String {
        format!("{}: {}", self.name(), self.verdict())
    }
}

pub(super) fn not_listed(is_extra_copy: bool) -> &'static str {
    if is_extra_copy { "One copy more than the shelf list has" } else { "Not on the shelf list" }
}

/// A book as someone at the shelf would look for it.
pub(super) fn landmark(book: &Listed) -> String {
    if book.call_number.is_empty() {
        book.name().into()
    } else {
        format!("{} ({})", book.shelf_mark(), book.name())
    }
}
