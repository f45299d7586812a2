//! When a book was seen, how it stood, and what the inventory keeps of each listed item.

use super::Status;
use super::shelf_list::State;

/// In seconds. Scans that are further apart than this belong to different visits to a shelf.
const PAUSE: i64 = 600;

/// When a scan was made. The later one is the greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct When {
    /// Since 1970, or a guess at that. All are 0 unless the latest walk decides.
    pub seconds: i64,
    /// Counts the scans of all sources as they were taken in.
    pub number: usize,
    /// A list or a file, which is one person's scans.
    pub source: usize,
    /// In seconds since 1970, or 0 if the scan has no time.
    pub date: u32,
}

impl When {
    pub fn is_same_visit(self, other: Self) -> bool {
        self.source == other.source && (self.seconds - other.seconds).abs() < PAUSE
    }
}

/// How a book stands among its neighbours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// It has no place on these shelves to be held against.
    #[default]
    Unplaced,
    Kept,
    Moves,
    /// It is among too few books of its location to be a shelf of that.
    Foreign,
    /// The last two so far, but it is among the last few scans, which may yet prove to start another shelf.
    MayMove,
    MayBeForeign,
    /// It was misplaced, and a person has said that it is no longer.
    Done,
}

impl Order {
    pub fn moves(self) -> bool {
        matches!(self, Self::Moves | Self::MayMove)
    }

    pub fn is_foreign(self) -> bool {
        matches!(self, Self::Foreign | Self::MayBeForeign)
    }

    pub fn is_wrong(self) -> bool {
        self.moves() || self.is_foreign()
    }

    pub fn is_provisional(self) -> bool {
        matches!(self, Self::MayMove | Self::MayBeForeign)
    }
}

/// What is known of a listed item. It is small, because the totals go through all items after each scan.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub status: Status,
    pub by_label: Option<Order>,
    pub by_barcode: Option<Order>,
    pub is_put_right: bool,
    /// An unread label stands where it belongs.
    pub has_unread_label: bool,
}

impl Mark {
    pub fn unseen(state: State) -> Self {
        let status = match state {
            State::OnShelf => Status::Missing,
            State::OnLoan => Status::OnLoan,
            State::Unavailable | State::Away | State::Gone => Status::NotExpected,
        };
        Self { status, by_label: None, by_barcode: None, is_put_right: false, has_unread_label: false }
    }

    /// None if it has not been seen. A barcode may be scanned with the book in hand, so the label counts first.
    pub fn order(self) -> Option<Order> {
        self.by_label.or(self.by_barcode)
    }
}
